package figures

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/braid/braid/render"
)

// connicaSheet is a multi-panel figure whose caption explains each kind of panel once.
type connicaSheet struct {
	grid  render.Grid
	kinds []string // what the panels show, in order of first use
	shown map[string][]string
	err   error
}

// add draws a figure into the next cell. about is what the caption says of it.
func (s *connicaSheet) add(f Figure, view View, span int, about string) {
	chart, caption, err := f.draw(view)
	s.err = cmp.Or(s.err, err)
	if s.shown == nil {
		s.shown = map[string][]string{}
	}
	if about = cmp.Or(about, caption); s.shown[about] == nil {
		s.kinds = append(s.kinds, about)
	}
	s.shown[about] = append(s.shown[about], string(rune('a'+len(s.grid.Panels))))
	s.grid.Letters, s.grid.Panels = true, append(s.grid.Panels, render.Panel{Chart: chart, Title: f.Title, Span: span})
}

func (s *connicaSheet) finish(opening ...string) (render.Chart, string, error) {
	if len(s.grid.Panels) == 1 {
		s.grid.Letters = false
		return s.grid, sentences(append(opening, s.kinds[0])...), s.err
	}
	for _, about := range s.kinds {
		opening = append(opening, "("+strings.Join(s.shown[about], ", ")+") "+about)
	}
	return s.grid, sentences(opening...), s.err
}

func connicaIntroduce(traits []connicaTrait) string {
	var parts []string
	for _, t := range traits {
		parts = append(parts, t.introduction())
	}
	return sentences(parts...)
}

// summary lays traits out as the paper's Fig. 2 does.
func (c *connicaResults) summary(f Figure, opening string, traits ...connicaTrait) Figure {
	f.Help = "A trait is a pattern of connections that rise and fall together. The weights say how much of it each scan has, and the matrices where it lies. " +
		"The sign of a trait is a convention: read it together with the sign of the weights."
	f.WidthMM, f.HeightMM = twoColumns, min(170, 95*float64(len(traits)))
	if !c.hybrid {
		f.HeightMM = 4 + 58*float64(len(traits))
	}
	f.draw = func(view View) (render.Chart, string, error) {
		s := connicaSheet{grid: render.Grid{Columns: 6}}
		for _, t := range traits {
			s.add(t.weights(), view, 2, c.aboutWeights(view))
			s.add(t.matrix(connicaFC), view, 2, c.aboutMatrix(connicaFC))
			if !c.hybrid {
				s.add(t.blocks(connicaFC), view, 2, c.aboutBlocks(view))
				continue
			}
			s.add(t.matrix(connicaSC), view, 2, c.aboutMatrix(connicaSC))
			s.add(t.blocks(connicaFC), view, 3, c.aboutBlocks(view))
			s.add(t.blocks(connicaSC), view, 3, c.aboutBlocks(view))
			s.grid.Heights = append(s.grid.Heights, 50, 33)
		}
		for i, panel := range s.grid.Panels {
			// The rows of blocks are too low to have networks' names below them.
			if blocks, ok := panel.Chart.(render.Violins); ok && panel.Span == 3 && c.byNetwork() {
				blocks.Horizontal = true
				s.grid.Panels[i].Chart = blocks
			}
		}
		return s.finish(opening, connicaIntroduce(traits))
	}
	return f
}

func (c *connicaResults) overview() Figure {
	f := Figure{Name: "overview", Title: "The leading traits", Group: connicaMain}
	if len(c.traits) > 0 {
		return c.summary(f, c.choice(), c.leading()...)
	}
	const text = "No pattern came back in enough runs to count as a trait. Try fewer components, or a lower least frequency or match."
	f.Help, f.WidthMM, f.HeightMM = "A trait is a pattern of connections that many runs find, each from different scans.", oneColumn, 50
	f.draw = func(View) (render.Chart, string, error) { return render.Message{Text: text}, text, nil }
	return f
}

// circuits is the paper's Fig. 3.
func (c *connicaResults) circuits() Figure {
	traits := c.leading()
	f := Figure{
		Name: "circuits", Title: "The circuits of the leading traits", Group: connicaMain, Help: c.maskHelp(),
		WidthMM: twoColumns, HeightMM: 170, Sliders: []Slider{c.percentile}, Brain: c.placed,
	}
	if len(traits) == 1 {
		f.WidthMM = oneColumn
	}
	f.draw = func(view View) (render.Chart, string, error) {
		s := connicaSheet{grid: render.Grid{Columns: len(traits)}}
		for _, t := range traits {
			s.add(t.maskMatrix(), view, 1, c.aboutMaskColours())
		}
		for _, t := range traits {
			if circuit := t.circuit(connicaBare); c.placed {
				s.add(circuit[0], view, 1, "")
			} else {
				s.add(circuit[1], view, 1, "")
			}
		}
		for _, t := range traits {
			if c.placed {
				s.add(t.surface(connicaBare), view, 1, "")
			}
		}
		return s.finish(c.choice(), connicaIntroduce(traits), c.maskRule(view))
	}
	return f
}

// centrality is the paper's Fig. 4.
func (c *connicaResults) centrality() Figure {
	traits := c.leading()
	return Figure{
		Name: "nodal_strength", Title: "The regions at the centre of the leading traits", Group: connicaMain, Help: connicaStrengthHelp,
		WidthMM: twoColumns, HeightMM: 6 + 56*float64(len(traits)), Sliders: []Slider{c.percentile},
		draw: func(view View) (render.Chart, string, error) {
			s := connicaSheet{grid: render.Grid{Columns: 1}}
			for _, t := range traits {
				s.add(t.strength(connicaBare), view, 1, "")
			}
			return s.finish(c.choice(), connicaIntroduce(traits), c.maskRule(view))
		},
	}
}

func (c *connicaResults) allTraits() Figure {
	return Figure{
		Name: "all_traits", Title: "All robust traits", Group: connicaMain, WidthMM: twoColumns, HeightMM: max(60, min(170, 20+3.2*float64(len(c.traits)))),
		Help: "Frequency says how reliably a trait is found, and ICC how well it tells the conditions apart. A trait can be frequent and still belong to one person.",
		draw: func(view View) (render.Chart, string, error) {
			var s connicaSheet
			bars := func(title string, axis render.Axis, value func(connicaTrait) float64, about string) {
				chart := render.Bars{CategoryLabel: "Trait", Axis: axis, Series: []render.Heights{{Name: axis.Label}}}
				for _, t := range c.traits {
					chart.Categories = append(chart.Categories, render.Category{Label: fmt.Sprint(t.index + 1)})
					chart.Series[0].Values = append(chart.Series[0].Values, value(t))
				}
				s.add(connicaFixed(title, chart), view, 1, about)
			}
			bars("Robustness", render.Axis{Label: "Share of runs", Max: new(1.0), References: []render.Reference{{Value: c.folder.Run.Number("min_frequency"), Label: "Least for a robust trait"}}},
				func(t connicaTrait) float64 { return t.frequency }, "The share of runs that found each trait. The dashed line is the least that counts as robust.")
			if by := c.folder.Run.Setting("by"); c.hasICC() {
				bars("Sensitivity to "+by, render.Axis{Label: "ICC", Max: new(1.0)},
					func(t connicaTrait) float64 { return t.icc }, "ICC(1,1) of each trait's weights, grouped by "+by+".")
			}
			bars("Dependence on one person", render.Axis{Label: "Top subject's share", Max: new(1.0), References: []render.Reference{{Value: connicaOnePerson, Label: "One person above this"}}},
				func(t connicaTrait) float64 { return t.topShare }, "The largest share of the weights' sum of squares that one subject holds. Above the dashed line, the trait describes that person.")
			s.grid.Columns = len(s.grid.Panels)
			return s.finish()
		},
	}
}

// connicaFixed is a panel that no view changes.
func connicaFixed(title string, chart render.Chart) Figure {
	return Figure{Title: title, draw: func(View) (render.Chart, string, error) { return chart, "", nil }}
}
