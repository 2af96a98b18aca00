package figures

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
)

// significant returns the t of the edges in components with p ≤ 0.05, NaN for
// the others, and what there is to say of them.
func (m *compareModel) significant() (t []float64, found bool, sentence string, err error) {
	stored, err := m.stored()
	if err != nil {
		return nil, false, "", err
	}
	table, err := m.folder.Table(m.dir + "components.tsv")
	if err != nil {
		return nil, false, "", err
	}
	p, sizes, threshold := table.Numbers("p"), table.Numbers("edges"), m.folder.Run.Setting("nbs_threshold")
	var described []string
	for i := range p {
		if p[i] <= 0.05 {
			described = append(described, fmt.Sprintf("%s (%s)", lists.Count(int(sizes[i]), "edge"), stated("p", p[i])))
		}
	}
	t = make([]float64, len(stored.t))
	for e, component := range stored.component {
		if t[e] = math.NaN(); component > 0 && p[int(component)-1] <= 0.05 {
			t[e] = stored.t[e]
		}
	}
	switch {
	case len(p) == 0:
		sentence = fmt.Sprintf("There is no component: no edge has |t| above %s.", threshold)
	case described == nil:
		sentence = fmt.Sprintf("No component survives correction. The largest has %s with |t| above %s, which chance could give (%s).", lists.Count(int(sizes[0]), "edge"), threshold, stated("p", p[0]))
	default:
		sentence = fmt.Sprintf("Connected components of edges with |t| above %s that the network-based statistic finds larger than chance (%s): %s.", threshold, m.model(), strings.Join(described, "; "))
	}
	return t, described != nil, sentence, nil
}

const compareComponentsHelp = "A component is a connected set of edges with large t. Its p says that the set is larger than chance gives; it does not say that any one of its edges differs."

func (m *compareModel) components() Figure {
	return m.own(Figure{
		Name: "components", Title: "Significant components", Group: "Components", WidthMM: oneColumn, HeightMM: 80, Help: compareComponentsHelp,
		draw: func(View) (render.Chart, string, error) {
			t, found, sentence, err := m.significant()
			if !found {
				return render.Message{Text: sentence}, sentence, err
			}
			for e, v := range t {
				if math.IsNaN(v) {
					t[e] = 0
				}
			}
			return render.Matrix{Regions: m.edges.Regions, Values: t, Scale: render.Scale{Label: "t", Signed: true}}, sentence, nil
		},
	})
}

func (m *compareModel) componentNull() Figure {
	return m.own(Figure{
		Name: "permutation_test", Title: "The real data against permutations", Group: "Components", WidthMM: twoColumns, HeightMM: 65,
		Help: "What the largest t and the largest component are when the variable is shuffled. The further right the real line lies, the smaller the corrected p.",
		draw: func(View) (render.Chart, string, error) {
			null, err := m.folder.Table(m.dir + "null.tsv")
			if err != nil {
				return nil, "", err
			}
			stored, err := m.stored()
			if err != nil {
				return nil, "", err
			}
			strongest := m.edges.chosen(render.Selection{}, func(e int) float64 { return math.Abs(stored.t[e]) })
			test, err := m.edgeTest(strongest)
			if err != nil {
				return nil, "", err
			}
			components, err := m.folder.Table(m.dir + "components.tsv")
			if err != nil {
				return nil, "", err
			}
			size, p := append(components.Numbers("edges"), 0)[0], append(components.Numbers("p"), 1)[0]
			panel := func(column, label string, observed, p float64) render.Panel {
				return render.Panel{Chart: render.Histogram{
					X: render.Axis{Label: label, References: []render.Reference{{Value: observed, Label: "Real (" + stated("p", p) + ")"}}},
					Y: render.Axis{Label: "Permutations"}, Series: []render.Counts{{Name: "Permuted", Colour: render.Grey(), Values: null.Numbers(column)}},
				}}
			}
			return render.Grid{Columns: 2, Letters: true, Panels: []render.Panel{
					panel("max_t", "Largest |t|", math.Abs(test.t), test.family), panel("largest_component", "Edges in the largest component", size, p),
				}}, fmt.Sprintf("(a) The largest |t| over edges and (b) the largest connected component of edges with |t| above %s, in %d Freedman-Lane permutations. Dashed lines are the real data.",
					m.folder.Run.Setting("nbs_threshold"), len(null.Rows)), nil
		},
	})
}

// compareOrSay replaces a brain with no edges by its reason, unless there is a
// selection to place on it.
func compareOrSay(f Figure, source func(View) (brainEdges, error)) Figure {
	draw := f.draw
	f.draw = func(view View) (render.Chart, string, error) {
		edges, err := source(view)
		if err != nil || !view.Selection.Empty() || slices.ContainsFunc(edges.Weights, func(t float64) bool { return math.Abs(t) > 0 }) {
			return draw(view)
		}
		return render.Message{Text: edges.Caption}, edges.Caption, nil
	}
	return f
}

func (m *compareModel) onTheBrain() (figures []Figure) {
	const group = "On the brain"
	scale := render.Scale{Label: "t", Signed: true}
	survivors := func(view View) (brainEdges, error) {
		stored, err := m.stored()
		if err != nil {
			return brainEdges{}, err
		}
		marked, count, caption := m.survivors(stored, view)
		weights := make([]float64, len(marked))
		for e, survives := range marked {
			if survives {
				weights[e] = stored.t[e]
			}
		}
		if count > 0 {
			caption = fmt.Sprintf("t of each edge (%s). %s", m.model(), caption)
		}
		return brainEdges{Weights: weights, Scale: scale, Caption: caption}, nil
	}
	for _, f := range m.brains.circuitFigures(m.own(Figure{Name: "survivors", Title: "Edges that survive correction", Group: group, Sliders: []Slider{m.q}}), survivors) {
		figures = append(figures, compareOrSay(f, survivors))
	}
	components := func(View) (brainEdges, error) {
		t, _, sentence, err := m.significant()
		return brainEdges{Weights: t, Scale: scale, Caption: sentence}, err
	}
	if m.folder.Run.Number("permutations") > 0 {
		f := m.own(Figure{Name: "components_on_brain", Title: "Significant components on the brain", Group: group, Help: compareComponentsHelp})
		figures = append(figures, compareOrSay(m.brains.glassFigure(f, components), components))
	}
	return append(figures, m.brains.surfaceFigure(m.own(Figure{Name: "cortex", Title: "Mean t by region", Group: group,
		Help: "Where the effect leans one way. It is a description with no test: it has a pattern even when nothing survives correction."}), func(View) (brainValues, error) {
		stored, err := m.stored()
		if err != nil {
			return brainValues{}, err
		}
		return brainValues{Values: m.edges.regionMeans(stored.t), Scale: render.Scale{Label: "Mean t", Signed: true},
			Caption: fmt.Sprintf("t averaged over each region's edges (%s), with no threshold and no test.", m.model())}, nil
	}))
}
