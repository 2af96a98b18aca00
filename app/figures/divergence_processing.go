package figures

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"sync"

	"github.com/braid/braid/analysis/divergence"
	"github.com/braid/braid/render"
)

const (
	divergenceShareLabel = "Divergent edges (%)"
	divergenceKinds      = "Centralized processing (CP) is the share of edges within networks that are divergent, and distributed processing (DP) the share of those between networks."
	divergenceKindsHelp  = "CP above DP means that a condition changes networks mostly from within; DP above CP, that it changes how they talk to each other. These describe the cohort, and have no test of their own."
	// divergenceMostPanels is how many networks can each have a legible panel.
	divergenceMostPanels = 20
)

var divergenceViolet = color.NRGBA{R: 0x7b, G: 0x4f, B: 0xa8, A: 0xff}

// divergenceBars has CP and DP for each category.
func divergenceBars(categories []render.Category, tallies func(i int) (within, between divergence.Tally)) render.Bars {
	cp, dp := render.Heights{Name: "CP", Colour: divergenceViolet}, render.Heights{Name: "DP", Colour: render.Grey()}
	for i := range categories {
		within, between := tallies(i)
		cp.Values, dp.Values = append(cp.Values, 100*within.Share()), append(dp.Values, 100*between.Share())
	}
	return render.Bars{Categories: categories, Series: []render.Heights{cp, dp}, Axis: render.Axis{Label: divergenceShareLabel}}
}

func (d *divergenceResults) categories() []render.Category {
	categories := make([]render.Category, len(d.conditions))
	for c, name := range d.conditions {
		categories[c].Label = name
	}
	return categories
}

func (d *divergenceResults) processingBars(cut *divergenceCut) (render.Bars, string) {
	bars := divergenceBars(d.categories(), func(c int) (within, between divergence.Tally) { return cut.blocks[c].Overall() })
	if len(d.networks) == 1 {
		bars.Series = []render.Heights{{Name: "All edges", Colour: divergenceViolet, Values: bars.Series[0].Values}}
		return bars, "The share of edges that are divergent. To split it into centralized and distributed processing, give the regions a network column and run again." + d.unassigned()
	}
	return bars, divergenceKinds + d.unassigned()
}

// unassigned is the sentence, if one is due, on regions that have no network.
func (d *divergenceResults) unassigned() string {
	if !slices.Contains(d.network, -1) {
		return ""
	}
	return " Edges of regions with no network are left out of these shares."
}

func (d *divergenceResults) processing() Figure {
	f := Figure{Name: "processing", Title: "Centralized and distributed processing", Group: "Processing", Help: divergenceKindsHelp, WidthMM: oneColumn, HeightMM: 70}
	if len(d.networks) == 1 {
		f.Title, f.Help = "Share of divergent edges", "Which conditions hold most of the divergent edges. Their total is fixed by the percentile, whatever the data."
	}
	return d.sliding(f, func(cut *divergenceCut, _ View) (render.Chart, string, error) {
		bars, caption := d.processingBars(cut)
		return bars, caption, nil
	})
}

// networkBars has each network's CP and DP, averaged over conditions.
func (d *divergenceResults) networkBars(cut *divergenceCut) render.Bars {
	var categories []render.Category
	for _, name := range d.networks {
		categories = append(categories, render.Category{Label: name, Network: name, Selection: render.Selection{Network: name}})
	}
	bars := divergenceBars(categories, cut.pooled().Of)
	bars.ByNetwork = true
	return bars
}

// processingByNetwork is laid out like the paper's Fig. 3.
func (d *divergenceResults) processingByNetwork() Figure {
	f := Figure{Name: "processing_by_network", Title: "Processing in each network", Group: "Processing", Help: divergenceKindsHelp, WidthMM: twoColumns, HeightMM: 80}
	const caption = "For each network, centralized processing (CP) is the share of its own edges that are divergent, and distributed processing (DP) the share of its edges to other networks."
	if len(d.conditions) == 1 || len(d.networks) > divergenceMostPanels {
		return d.sliding(f, func(cut *divergenceCut, _ View) (render.Chart, string, error) {
			bars := d.networkBars(cut)
			if len(d.conditions) > 1 {
				return bars, caption + " Conditions are averaged.", nil
			}
			return bars, caption, nil
		})
	}
	var columns int
	columns, f.HeightMM = panelGrid(len(d.networks), 1.1)
	return d.sliding(f, func(cut *divergenceCut, view View) (render.Chart, string, error) {
		grid, top := render.Grid{Columns: columns}, 1.0
		for _, k := range d.networkOrder(view) {
			categories := d.categories()
			for c := range categories {
				categories[c].Selection.Network = d.networks[k]
			}
			bars := divergenceBars(categories, func(c int) (within, between divergence.Tally) { return cut.blocks[c].Of(k) })
			bars.Axis.Max, top = &top, max(top, divergenceTallest(bars))
			grid.Panels = append(grid.Panels, render.Panel{Title: d.networks[k], Chart: bars})
		}
		return grid, caption + " All panels have one scale.", nil
	})
}

func divergenceTallest(bars render.Bars) (tallest float64) {
	for _, series := range bars.Series {
		tallest = divergenceMost(tallest, series.Values)
	}
	return math.Ceil(1.05 * tallest)
}

// divergenceMost passes over the NaN of a network with no edges.
func divergenceMost(most float64, shares []float64) float64 {
	for _, v := range shares {
		if v > most {
			most = v
		}
	}
	return most
}

// networkOrder lists the networks' numbers as the style orders them.
func (d *divergenceResults) networkOrder(view View) (order []int) {
	for _, network := range view.Style.Networks(d.edges.Networks) {
		if network.Name != "" {
			order = append(order, d.network[network.Regions[0]])
		}
	}
	return order
}

// pooled adds the conditions' tallies up, which makes each share their mean.
func (cut *divergenceCut) pooled() divergence.Blocks {
	pooled := make(divergence.Blocks, len(cut.blocks[0]))
	for a := range pooled {
		pooled[a] = make([]divergence.Tally, len(pooled))
		for _, blocks := range cut.blocks {
			for b, tally := range blocks[a] {
				pooled[a][b] = pooled[a][b].Plus(tally)
			}
		}
	}
	return pooled
}

func (d *divergenceResults) processingScatter() Figure {
	return d.sliding(Figure{
		Name: "cp_against_dp", Title: "CP against DP", Group: "Processing", Help: divergenceKindsHelp, WidthMM: oneColumn, HeightMM: 85,
	}, func(cut *divergenceCut, view View) (render.Chart, string, error) {
		chart := render.Scatter{X: render.Axis{Label: "Distributed processing (%)"}, Y: render.Axis{Label: "Centralized processing (%)"}}
		var mostCP, mostDP float64
		for _, k := range d.networkOrder(view) {
			points := render.Points{Name: d.networks[k], Network: d.networks[k], Labels: d.conditions}
			for _, blocks := range cut.blocks {
				within, between := blocks.Of(k)
				points.X, points.Y = append(points.X, 100*between.Share()), append(points.Y, 100*within.Share())
				points.Selections = append(points.Selections, render.Selection{Network: d.networks[k]})
			}
			chart.Series = append(chart.Series, points)
			mostCP, mostDP = divergenceMost(mostCP, points.Y), divergenceMost(mostDP, points.X)
		}
		caption := "Each point is one network in one condition: the share of its own edges that are divergent, against that of its edges to other networks."
		// One range for both axes would crowd the points into a corner.
		if chart.Diagonal = max(mostCP, mostDP) <= 3*min(mostCP, mostDP); chart.Diagonal {
			return chart, caption + " On the line the two are equal.", nil
		}
		return chart, caption + " The axes have different ranges.", nil
	})
}

func (d *divergenceResults) blockMatrix() Figure {
	return d.sliding(Figure{
		Name: "network_blocks", Title: "Divergent edges by pair of networks", Group: "Processing", WidthMM: oneColumn, HeightMM: 80,
		Help: "The diagonal is each network's CP, and the other cells are the DP of each pair. Small networks have few edges, so their shares jump about.",
	}, func(cut *divergenceCut, _ View) (render.Chart, string, error) {
		matrix := render.Matrix{Regions: render.Regions{Names: d.networks, Networks: d.networks}, Blocks: true, Scale: render.Scale{Label: divergenceShareLabel}}
		for _, row := range cut.pooled() {
			for _, tally := range row {
				matrix.Values = append(matrix.Values, 100*tally.Share())
			}
		}
		return matrix, "The share of edges that are divergent within each network and between each pair, averaged over conditions.", nil
	})
}

// structure is laid out like the paper's Fig. 4.
func (d *divergenceResults) structure() Figure {
	fifths := sync.OnceValues(func() (both [2]divergence.Fifths, err error) {
		for i, name := range []string{"sc_mean.npy", "search_information.npy"} {
			rows, err := edgeRows(d.folder, name)
			if err != nil {
				return both, err
			}
			both[i] = divergence.NewFifths(rows[0], i == 0)
		}
		return both, nil
	})
	kinds, meaning := []string{"CP", "DP"}, divergenceKinds+" "
	if len(d.networks) == 1 {
		kinds, meaning = []string{"All edges"}, ""
	}
	return d.sliding(Figure{
		Name: "structure", Title: "Divergence and structure", Group: "Structure", WidthMM: twoColumns, HeightMM: 10 + 60*float64(len(kinds)),
		Help: "Whether strongly wired, or easily reached, pairs of regions are the ones that diverge. The ANOVA takes conditions as independent though they share a baseline and subjects, so its p is a rough guide.",
	}, func(cut *divergenceCut, _ View) (render.Chart, string, error) {
		both, err := fifths()
		if err != nil {
			return nil, "", err
		}
		grid := render.Grid{Columns: 2, Letters: true, Panels: make([]render.Panel, 2*len(kinds))}
		for i, measure := range []string{"SC weight", "search information"} {
			within, between := both[i].Count(cut.jsd, cut.threshold, d.network)
			for k, kind := range kinds {
				grid.Panels[2*k+i] = d.structurePanel(kind, measure, []divergence.Profile{within, between}[k])
			}
		}
		test := "F and p are from a one-way ANOVA across the bins, with conditions as observations."
		if len(d.conditions) == 1 {
			test = "With one condition there is no ANOVA."
		}
		return grid, "Divergent edges in five percentile bins of mean structural (SC) weight, over connected edges, and of search information. " + meaning + test + d.unassigned(), nil
	})
}

func (d *divergenceResults) structurePanel(kind, measure string, profile divergence.Profile) render.Panel {
	bars := render.Bars{CategoryLabel: "Percentile of " + measure, Axis: render.Axis{Label: divergenceShareLabel}}
	for bin := range profile[0] {
		bars.Categories = append(bars.Categories, render.Category{Label: fmt.Sprintf("%d–%d", 20*bin, 20*bin+20)})
	}
	for c, tallies := range profile {
		series := render.Heights{Name: d.conditions[c]}
		for _, tally := range tallies {
			series.Values = append(series.Values, 100*tally.Share())
		}
		bars.Series = append(bars.Series, series)
	}
	title := kind + " by " + measure
	if f := profile.ANOVA(); !math.IsNaN(f.F) {
		title += fmt.Sprintf(": F(%d, %d) = %s, %s", f.DFBetween, f.DFWithin, render.FormatNumber(f.F), stated("p", f.P))
	}
	return render.Panel{Title: title, Chart: bars}
}
