package figures

import (
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/render"
)

const (
	divergenceLabel       = "JSD (bits)"
	divergenceMatrixHelp  = "Each cell is an edge. 0 bits means that its values are spread over the cohort just as in the baseline, and 1 that they do not overlap. It does not show whether the edge got stronger or weaker: click it to see. Small groups diverge by chance."
	divergenceEdgesHelp   = "The edges that depart most from the baseline: in a network's colour within it, and grey between networks. A fixed share of edges is picked whatever the data, so read the permutation p first."
	divergenceEdgesLegend = "Edges within a network have its colour, and those between networks are grey."
)

// divergenceScale is the colour scale that all conditions share.
func divergenceScale(jsd [][]float64) render.Scale {
	largest := 0.05
	for _, edges := range jsd {
		largest = max(largest, slices.Max(edges))
	}
	return render.Scale{Label: divergenceLabel, Max: math.Ceil(largest*20) / 20}
}

func (d *divergenceResults) allMatrices() Figure {
	if len(d.conditions) == 1 {
		return d.jsdMatrix(0, "jsd", "Edges")
	}
	columns, height := panelGrid(len(d.conditions), 1.08)
	return Figure{
		Name: "jsd", Title: "Divergence from " + d.baseline, Group: "Edges", Help: divergenceMatrixHelp, WidthMM: twoColumns, HeightMM: height,
		draw: func(View) (render.Chart, string, error) {
			jsd, err := d.jsd()
			if err != nil {
				return nil, "", err
			}
			grid, scale := render.Grid{Columns: columns}, divergenceScale(jsd)
			for c, edges := range jsd {
				grid.Panels = append(grid.Panels, render.Panel{Title: d.withP(c), Chart: render.Matrix{Regions: d.edges.Regions, Values: edges, Scale: scale}})
			}
			return grid, fmt.Sprintf("Jensen-Shannon divergence (JSD) of each edge between each condition and %s, on one colour scale. %s", d.baseline, d.verdict()), nil
		},
	}
}

func (d *divergenceResults) jsdMatrix(c int, name, group string) Figure {
	return Figure{
		Name: name, Title: "Divergence from " + d.baseline + " in " + d.withP(c), Group: group, Help: divergenceMatrixHelp, WidthMM: oneColumn, HeightMM: 80,
		draw: func(View) (render.Chart, string, error) {
			jsd, err := d.jsd()
			if err != nil {
				return nil, "", err
			}
			caption := fmt.Sprintf("Jensen-Shannon divergence (JSD) of each edge between %s and %s. The mean is %s bits", d.conditions[c], d.baseline, render.FormatNumber(d.summary.Numbers("mean_jsd")[c]))
			if shuffled := d.summary.Numbers("shuffled_mean_jsd")[c]; !math.IsNaN(shuffled) {
				caption += fmt.Sprintf(", against %s with shuffled labels (%s)", render.FormatNumber(shuffled), stated("p", d.summary.Numbers("p")[c]))
			}
			return render.Matrix{Regions: d.edges.Regions, Values: jsd[c], Scale: divergenceScale(jsd)}, caption + ".", nil
		},
	}
}

func (d *divergenceResults) mask(cut *divergenceCut, c int) render.Matrix {
	return render.Matrix{Regions: d.edges.Regions, Values: cut.divergent(c), Scale: render.Scale{Label: divergenceLabel}, ByNetwork: true}
}

func (d *divergenceResults) maskLegend() string {
	if d.edges.Networks == nil {
		return "The regions have no networks to colour them by."
	}
	return divergenceEdgesLegend
}

func (d *divergenceResults) divergentMatrix(c int, name, group string) Figure {
	return d.sliding(Figure{
		Name: name, Title: "Most divergent edges in " + d.withP(c), Group: group, Help: divergenceEdgesHelp, WidthMM: oneColumn, HeightMM: 85,
	}, func(cut *divergenceCut, _ View) (render.Chart, string, error) {
		return d.mask(cut, c), fmt.Sprintf("The edges that diverge most between %s and %s. %s", d.conditions[c], d.baseline, d.maskLegend()), nil
	})
}

// overview is laid out like the paper's Fig. 2.
func (d *divergenceResults) overview() Figure {
	columns, height := panelGrid(len(d.conditions)+1, 1.17)
	if len(d.conditions) == 1 {
		height = 85
	}
	return d.sliding(Figure{
		Name: "divergent_edges", Title: "Edges furthest from " + d.baseline, Group: "Overview", Help: divergenceEdgesHelp, WidthMM: twoColumns, HeightMM: height,
	}, func(cut *divergenceCut, _ View) (render.Chart, string, error) {
		grid := render.Grid{Columns: columns, Letters: true}
		for c := range d.conditions {
			grid.Panels = append(grid.Panels, render.Panel{Title: d.withP(c), Chart: d.mask(cut, c)})
		}
		bars, caption := d.processingBars(cut)
		last := render.Panel{Title: "Share of edges", Chart: bars}
		switch {
		case len(d.conditions) > 1:
		case len(d.networks) > 1:
			last.Chart = d.networkBars(cut)
		default:
			last = render.Panel{Title: "All edges", Chart: render.Matrix{Regions: d.edges.Regions, Values: cut.jsd[0], Scale: divergenceScale(cut.jsd)}}
			caption = "The Jensen-Shannon divergence (JSD) of every edge."
		}
		grid.Panels = append(grid.Panels, last)
		return grid, fmt.Sprintf("The edges that diverge most from %s. %s Last panel: %s", d.baseline, d.maskLegend(), caption), nil
	})
}

func (d *divergenceResults) structuralMatrices() Figure {
	return Figure{
		Name: "search_information", Title: "Structure", Group: "Structure", WidthMM: twoColumns, HeightMM: 82,
		Help: "The two measures that edges are binned by. Search information is high where the shortest structural path is hard to find among its side roads. Both are of the group's mean, and say nothing of one person.",
		draw: func(View) (render.Chart, string, error) {
			grid := render.Grid{Columns: 2, Letters: true}
			for _, panel := range [][3]string{{"sc_mean.npy", "Mean SC", "Weight"}, {"search_information.npy", "Search information", "Bits"}} {
				rows, err := edgeRows(d.folder, panel[0])
				if err != nil {
					return nil, "", err
				}
				for e, v := range rows[0] {
					if math.IsInf(v, 0) {
						rows[0][e] = math.NaN()
					}
				}
				grid.Panels = append(grid.Panels, render.Panel{Title: panel[1], Chart: render.Matrix{Regions: d.edges.Regions, Values: rows[0], Scale: render.Scale{Label: panel[2]}}})
			}
			return grid, "(a) Structural connectivity (SC) weights, averaged over subjects. (b) Search information of the shortest path between each pair of regions in that mean, averaged over both directions.", nil
		},
	}
}

func (d *divergenceResults) glass(c int, name, group string) Figure {
	return d.brains.glassFigure(Figure{Name: name, Title: "On the brain: " + d.withP(c), Group: group, Sliders: []Slider{d.percentile}}, func(view View) (brainEdges, error) {
		cut, err := d.cut(view.Threshold(d.percentile))
		if err != nil {
			return brainEdges{}, err
		}
		return brainEdges{Weights: cut.divergent(c), Scale: render.Scale{Label: divergenceLabel},
			Caption: fmt.Sprintf("The edges that diverge most between %s and %s. %s", d.withP(c), d.baseline, cut.rule())}, nil
	})
}

func (d *divergenceResults) onTheBrain() []Figure {
	over := "in " + d.conditions[0]
	if len(d.conditions) > 1 {
		over = "in any condition"
	}
	// overConditions combines each edge's divergent values.
	overConditions := func(view View, combine func(sofar, jsd float64) float64) ([]float64, string, error) {
		cut, err := d.cut(view.Threshold(d.percentile))
		if err != nil {
			return nil, "", err
		}
		edges := make([]float64, len(d.edges.ends))
		for c := range d.conditions {
			for e, v := range cut.divergent(c) {
				if v > 0 {
					edges[e] = combine(edges[e], v)
				}
			}
		}
		return edges, " " + cut.rule() + " " + d.verdict(), nil
	}
	sliders := []Slider{d.percentile}
	cortex := d.brains.surfaceFigure(Figure{Name: "cortex", Title: "Divergent edges by region", Group: "On the brain", Sliders: sliders,
		Help: "Where the divergent edges end. It does not show which way they changed."}, func(view View) (brainValues, error) {
		edges, rule, err := overConditions(view, func(sofar, _ float64) float64 { return sofar + 100/float64(len(d.conditions)) })
		return brainValues{Values: d.edges.regionMeans(edges), Scale: render.Scale{Label: "Divergent edges (%)"},
			Caption: "The share of each region's edges that diverge from " + d.baseline + ", averaged over conditions." + rule}, err
	})
	circuits := d.brains.circuitFigures(Figure{Name: "circuit", Title: "Edges divergent " + over, Group: "On the brain", Sliders: sliders}, func(view View) (brainEdges, error) {
		edges, rule, err := overConditions(view, math.Max)
		return brainEdges{Weights: edges, Scale: render.Scale{Label: divergenceLabel},
			Caption: "The edges that diverge from " + d.baseline + " " + over + ", each at its largest divergence." + rule}, err
	})
	return append([]Figure{cortex}, circuits...)
}
