package figures

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connica"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
)

// connicaCaption says whether a caption stands alone, or is a panel's and
// leaves the trait and the mask's rule to the whole figure's.
type connicaCaption bool

const (
	connicaAlone connicaCaption = true
	connicaBare  connicaCaption = false
)

const connicaStrengthHelp = "Nodal strength counts the mask's edges at each region, so it shows the hubs of a trait. It ignores the edges' signs and sizes, and is no test."

func (c *connicaResults) maskName() string {
	if c.hybrid {
		return "joint mask"
	}
	return "mask"
}

func (c *connicaResults) maskHelp() string {
	if c.hybrid {
		return "The joint mask is the circuit where a trait is extreme in both function and structure. It is a threshold and no test: unrelated FC and SC overlap in some edges too."
	}
	return "The mask is a trait's most extreme edges. It is a threshold and no test: every trait has the same number."
}

func (c *connicaResults) maskRule(view View) string {
	upper := view.Threshold(c.percentile)
	if c.hybrid {
		return fmt.Sprintf("A joint mask holds the edges whose FC value and SC value each lie outside percentiles %.4g to %.4g of their own part.", 100-upper, upper)
	}
	return fmt.Sprintf("A mask holds the edges whose value lies outside percentiles %.4g to %.4g of the trait.", 100-upper, upper)
}

func (c *connicaResults) aboutMaskColours() string {
	if c.edges.Networks == nil {
		return "The " + c.maskName() + ", with regions in the order of the data."
	}
	return "The " + c.maskName() + ". Edges within a network have its colour, and those between two are grey."
}

// masked gives a figure the slider.
func (t connicaTrait) masked(suffix, title, help string) Figure {
	f := t.figure(suffix, title, help)
	f.Sliders = []Slider{t.percentile}
	return f
}

func (t connicaTrait) mask(view View) ([]int, error) {
	p, err := t.pattern()
	if err != nil {
		return nil, err
	}
	return p.Mask(view.Threshold(t.percentile)), nil
}

func (t connicaTrait) maskCaption(kind connicaCaption, view View, mask []int, about string) string {
	if kind == connicaBare {
		return about
	}
	return sentences(t.introduction(), about, t.maskRule(view), "This one has "+lists.Count(len(mask), "edge")+".")
}

func (c *connicaResults) ones(mask []int) []float64 {
	return c.spread(mask, func(int) float64 { return 1 }, 0)
}

func (c *connicaResults) maskChart(mask []int) render.Chart {
	return render.Matrix{Regions: c.edges.Regions, Values: c.ones(mask), ByNetwork: true, Scale: render.Scale{Label: "In the " + c.maskName()}}
}

func (t connicaTrait) maskMatrix() Figure {
	f := t.masked("mask", t.maskName(), t.maskHelp())
	f.WidthMM, f.HeightMM = oneColumn, 80
	f.draw = func(view View) (render.Chart, string, error) {
		mask, err := t.mask(view)
		return t.maskChart(mask), t.maskCaption(connicaAlone, view, mask, t.aboutMaskColours()), err
	}
	return f
}

func (t connicaTrait) strength(kind connicaCaption) Figure {
	f := t.masked("strength", "nodal strength", connicaStrengthHelp)
	f.WidthMM, f.HeightMM = twoColumns, 60
	f.draw = func(view View) (render.Chart, string, error) {
		mask, err := t.mask(view)
		strength := connica.NodalStrength(len(t.edges.Names), mask)
		chart := render.Bars{
			CategoryLabel: "Region", ByNetwork: t.edges.Networks != nil,
			Axis: render.Axis{Label: "Nodal strength (edges)", Integer: true}, Series: []render.Heights{{Name: "Nodal strength", Values: strength}},
		}
		for i, name := range t.edges.Names {
			chart.Categories = append(chart.Categories, render.Category{Label: name, Network: t.edges.Network(i), Selection: render.Selection{Regions: []int{i}}})
		}
		return chart, t.maskCaption(kind, view, mask, sentences("The number of the "+t.maskName()+"'s edges at each region.", t.hubs(strength))), err
	}
	return f
}

// hubs names the strongest regions, which a chart of hundreds cannot label.
func (c *connicaResults) hubs(strength []float64) string {
	var order []int
	for region, edges := range strength {
		if edges > 0 {
			order = append(order, region)
		}
	}
	if order == nil {
		return "The mask is empty."
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(strength[b], strength[a]) })
	var named []string
	for _, region := range order[:min(3, len(order))] {
		named = append(named, fmt.Sprintf("%s (%g)", c.edges.Names[region], strength[region]))
	}
	return "Among the strongest: " + strings.Join(named, ", ") + "."
}

func (t connicaTrait) surface(kind connicaCaption) Figure {
	return t.brains.surfaceFigure(t.masked("surface", "nodal strength on the cortex", connicaStrengthHelp), func(view View) (brainValues, error) {
		mask, err := t.mask(view)
		return brainValues{
			Values: connica.NodalStrength(len(t.edges.Names), mask), Scale: render.Scale{Label: "Nodal strength (edges)"},
			Caption: t.maskCaption(kind, view, mask, "Nodal strength, the number of the "+t.maskName()+"'s edges at each region."),
		}, err
	})
}

// circuit returns the glass brain, the connectogram and perhaps the streamlines.
func (t connicaTrait) circuit(kind connicaCaption) []Figure {
	return t.brains.circuitFigures(t.masked("circuit", "circuit", t.maskHelp()), func(view View) (brainEdges, error) {
		mask, err := t.mask(view)
		return brainEdges{
			Weights: t.ones(mask), Scale: render.Scale{Label: "In the " + t.maskName()},
			Caption: t.maskCaption(kind, view, mask, "The edges of the "+t.maskName()+"."),
		}, err
	})
}
