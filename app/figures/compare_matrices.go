package figures

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

var compareModelTitles = map[string]string{"sfcica": "sfCICA", "cica": "CICA", "shuffled": "Shuffled SC"}

// compareModel is the test of one set of connectomes: the study's FC, or one
// model's FNC.
type compareModel struct {
	*compareResults
	name, dir string
	first     bool
	edges     edgeIndex
	brains    *brains
	stored    func() (*compareMatrices, error)
}

// compareMatrices holds edges.
type compareMatrices struct{ t, p, q, component []float64 }

func (c *compareResults) newModel(name, dir string, first bool) *compareModel {
	m := &compareModel{compareResults: c, name: name, dir: dir, first: first, edges: newEdgeIndex(c.folder), brains: brainsOf(c.folder)}
	m.stored = sync.OnceValues(func() (*compareMatrices, error) {
		var all [][]float64
		for _, file := range []string{"t.npy", "p.npy", "q.npy", "component.npy"} {
			rows, err := edgeRows(c.folder, dir+file)
			if err != nil {
				return nil, err
			}
			all = append(all, rows[0])
		}
		return &compareMatrices{all[0], all[1], all[2], all[3]}, nil
	})
	return m
}

// own names a figure after its model, where there can be several.
func (m *compareModel) own(f Figure) Figure {
	if !m.first {
		f.Name = m.name + "_" + f.Name
	}
	if title := compareModelTitles[m.name]; title != "" {
		f.Title, f.Group = title+": "+strings.ToLower(f.Title[:1])+f.Title[1:], title
	}
	return f
}

// measure is what the connectomes are called.
func (m *compareModel) measure() string {
	if m.tested == "sfcica" {
		return "FNC"
	}
	return "FC"
}

func (m *compareModel) figures() []Figure {
	figures := []Figure{m.difference(), m.means(), m.selected()}
	if m.edges.Networks != nil {
		figures = append(figures, m.blockMatrix(), m.strongestBlocks())
	}
	if m.folder.Run.Number("permutations") > 0 {
		figures = append(figures, m.components(), m.componentNull())
	}
	if m.first {
		figures = append(figures, m.onTheBrain()...)
	}
	return figures
}

func (m *compareModel) tables() []Table {
	table := func(name, title, help string) Table {
		named := m.own(Figure{Name: name, Title: title})
		return Table{Name: named.Name, Title: named.Title, Help: help, Load: func() (*results.Table, error) { return m.folder.Table(m.dir + name + ".tsv") }}
	}
	columns := fmt.Sprintf("estimate is %s, in %s, with its 95%% interval; effect_size is %s. q and p_fwe are corrected, and p is not.", m.contrast(), m.valueLabel(), m.effectName())
	return []Table{
		selectEdgeRows(table("edges", "Edges", "Every edge, the strongest effect first. "+columns)),
		table("components", "Components", "Connected sets of edges beyond the component threshold. p is corrected, and speaks for a whole set."),
		selectBlockRows(table("blocks", "Network blocks", "The same test on the mean of each network and pair of networks. "+columns)),
	}
}

// survivors marks the edges at or under the slider's q, and says how many they are.
func (m *compareModel) survivors(stored *compareMatrices, view View) (marked []bool, count int, sentence string) {
	level, tested := view.Threshold(m.q), 0
	marked = make([]bool, len(stored.q))
	for e, q := range stored.q {
		if marked[e] = q <= level; marked[e] {
			count++
		}
		if !math.IsNaN(q) {
			tested++
		}
	}
	return marked, count, compareSurvivors(count, tested, "edge", level)
}

// compareMarked explains a matrix's marks, or says on its face why it has none.
func compareMarked(matrix render.Matrix, count int, q float64) render.Chart {
	if count == 0 {
		return render.Grid{Columns: 1, Panels: []render.Panel{{Title: compareMarkLabel(count, q), Chart: matrix}}}
	}
	matrix.MarkLabel = compareMarkLabel(count, q)
	return matrix
}

func compareMarkLabel(count int, q float64) string {
	if count == 0 {
		return fmt.Sprintf("Nothing survives at q ≤ %.3g", q)
	}
	return fmt.Sprintf("q ≤ %.3g (%d)", q, count)
}

func (m *compareModel) difference() Figure {
	return m.own(Figure{
		Name: "difference", Title: "Test of each edge, " + m.contrast(), Group: "Edges", WidthMM: oneColumn, HeightMM: 80, Sliders: []Slider{m.q},
		Help: "Each cell is an edge, shown twice: how surprising its effect is above the diagonal, and its t below. Only marked cells survive correction; among thousands of edges, some look strong by chance. Click one to see its subjects.",
		draw: func(view View) (render.Chart, string, error) {
			stored, err := m.stored()
			if err != nil {
				return nil, "", err
			}
			marked, count, sentence := m.survivors(stored, view)
			surprise := make([]float64, len(stored.t))
			for e, t := range stored.t {
				surprise[e] = math.Copysign(math.Log10(max(stored.p[e], 1e-300)), t)
			}
			if count > 0 {
				sentence += " They are marked."
			}
			return compareMarked(render.Matrix{
				Regions: m.edges.Regions, Values: surprise, Marked: marked, Scale: render.Scale{Label: "Signed −log₁₀ p", Signed: true},
				Lower: &render.Triangle{Values: stored.t, Scale: render.Scale{Label: "t", Signed: true}},
			}, count, view.Threshold(m.q)), fmt.Sprintf("Linear model of each edge's %s (%s). Above the diagonal, −log₁₀ p with the sign of t; below, t(%s). %s", m.valueLabel(), m.model(), m.df, sentence), nil
		},
	})
}

// meanPanels gives each group's mean, on the scale of all groups and models.
func (m *compareModel) meanPanels() ([]render.Panel, error) {
	means, err := edgeRows(m.folder, m.dir+"means.npy")
	if err != nil {
		return nil, err
	}
	titles, largest := []string{"All " + m.subjects + " subjects"}, 0.1
	if !m.isSlope() {
		titles = m.groups()
	}
	for _, model := range m.models {
		theirs, err := edgeRows(m.folder, model.dir+"means.npy")
		if err != nil {
			return nil, err
		}
		for _, edges := range theirs {
			largest = max(largest, slices.Max(edges), -slices.Min(edges))
		}
	}
	largest = math.Ceil(10*largest) / 10
	var panels []render.Panel
	for group, edges := range means {
		panels = append(panels, render.Panel{Title: titles[group], Chart: render.Matrix{Regions: m.edges.Regions, Values: edges,
			Scale: render.Scale{Label: "Mean " + m.measure() + " (r)", Signed: true, Min: -largest, Max: largest}}})
	}
	return panels, nil
}

func (m *compareModel) means() Figure {
	f := Figure{
		Name: "means", Title: "Mean " + m.measure(), Group: "Edges", WidthMM: twoColumns, HeightMM: 84,
		Help: "The average connectome of each group, with every subject counting once. It is not adjusted for covariates, and a difference that catches the eye may be chance.",
		draw: func(View) (render.Chart, string, error) {
			panels, err := m.meanPanels()
			return render.Grid{Columns: len(panels), Panels: panels}, "Pearson r of each edge, averaged over subjects, on one colour scale.", err
		},
	}
	if m.isSlope() {
		f.WidthMM = oneColumn
	}
	return m.own(f)
}

// summary is laid out like Fig. 13 of the sfCICA paper: means above, tests below.
func (c *compareResults) summary() Figure {
	whole := Figure{Name: "summary", Title: "Overview, " + c.contrast(), Group: "Overview", WidthMM: twoColumns, HeightMM: 158,
		Help: "The mean connectomes and the test of every edge in one figure. Only marked cells survive correction."}
	models := c.models
	first := models[0]
	if len(models) > 1 {
		return multiPanel(whole, first.mean(-1), models[1].mean(-1), first.difference(), models[1].difference())
	}
	if c.isSlope() {
		whole.HeightMM = 85
		return multiPanel(whole, first.difference(), first.selected())
	}
	return multiPanel(whole, first.mean(0), first.mean(1), first.difference(), first.selected())
}

// mean is one group's mean as a panel, or with -1 everyone's.
func (m *compareModel) mean(group int) Figure {
	title := "Mean " + m.measure() + " of all subjects"
	if group >= 0 {
		title = "Mean " + m.measure() + ", " + m.groups()[group]
	}
	return m.own(Figure{Title: title, WidthMM: oneColumn, HeightMM: 68, draw: func(View) (render.Chart, string, error) {
		panels, err := m.meanPanels()
		if err != nil {
			return nil, "", err
		}
		if group >= 0 || len(panels) == 1 {
			return panels[max(group, 0)].Chart, title + ", as Pearson r.", nil
		}
		all, other := panels[0].Chart.(render.Matrix), panels[1].Chart.(render.Matrix)
		sizes, _ := m.split(make([]float64, len(m.observations.Rows)))
		share := float64(len(sizes[1])) / float64(len(m.observations.Rows))
		for e, v := range other.Values {
			all.Values[e] += share * (v - all.Values[e])
		}
		return all, title + ", as Pearson r.", nil
	}})
}
