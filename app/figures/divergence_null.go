package figures

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/render"
)

func (d *divergenceResults) nulls() (figures []Figure) {
	if d.folder.Has("shuffled_counts.npy") || d.folder.Has("surrogate_counts.npy") {
		figures = append(figures, d.nullCounts())
	}
	if d.folder.Has("shuffled_mean_jsd.npy") {
		figures = append(figures, d.nullMeans())
	}
	return figures
}

// nullCounts holds the paper's Fig. 5 and Table 1.
func (d *divergenceResults) nullCounts() Figure {
	tableHeight := min(12+3.6*float64(len(d.conditions)), 100)
	width := float64(twoColumns)
	if len(d.conditions) <= 2 && d.folder.Has("shuffled_counts.npy") != d.folder.Has("surrogate_counts.npy") {
		width = oneColumn
	}
	return Figure{
		Name: "null_counts", Title: "Divergent edges, real and by chance", Group: "Against chance", WidthMM: width, HeightMM: 65 + tableHeight,
		Help: "How many edges pass the real threshold when there is nothing to find. Shuffled labels are the test to trust: surrogates have no connectivity at all, so almost any data beats them. It is drawn at the run's percentile; another needs a new run.",
		draw: func(View) (render.Chart, string, error) {
			run := &d.folder.Run
			bars := render.Bars{Categories: d.categories(), Axis: render.Axis{Label: "Divergent edges", Integer: true},
				Series: []render.Heights{{Name: "Real", Colour: divergenceViolet, Values: d.summary.Numbers("divergent_edges")}}}
			var nulls []string
			add := func(name, column, draws, what string, series render.Heights) {
				if run.Number(draws) > 0 {
					series.Name, series.Values = name, d.summary.Numbers(column+"_median")
					series.Low, series.High = d.summary.Numbers(column+"_low"), d.summary.Numbers(column+"_high")
					bars.Series, nulls = append(bars.Series, series), append(nulls, run.Setting(draws)+" "+what)
				}
			}
			add("Shuffled labels", "shuffled", "permutations", "shuffles of the labels", render.Heights{Colour: render.Grey()})
			add("Surrogates", "surrogate", "surrogates", "cohorts of AAFT surrogate time series", render.Heights{Colour: render.SeriesColour(1)})
			for c := range bars.Categories {
				// A null of no edges has no bar to show for itself.
				if !slices.ContainsFunc(bars.Series[1:], func(null render.Heights) bool { return null.High[c] > 0 }) {
					bars.Categories[c].Note = "0 by chance"
				}
			}
			return render.Grid{Columns: 1, Letters: true, Heights: []float64{60, tableHeight}, Panels: []render.Panel{{Chart: bars}, {Chart: d.nullTable(bars)}}},
				fmt.Sprintf("Edges at or above %s bits, percentile %s of the real data: in the real data, and the median and 99%% interval of %s. %s",
					render.FormatNumber(run.Facts["threshold"]), run.Setting("percentile"), strings.Join(nulls, " and of "), d.verdict()), nil
		},
	}
}

func (d *divergenceResults) nullTable(bars render.Bars) render.Table {
	table := render.Table{Header: []string{"Condition", "Real"}}
	for _, null := range bars.Series[1:] {
		table.Header = append(table.Header, null.Name+": median", "99% interval")
	}
	for c := range d.conditions {
		row := []string{d.withP(c), render.FormatNumber(bars.Series[0].Values[c])}
		for _, null := range bars.Series[1:] {
			row = append(row, fmt.Sprintf("%.0f", null.Values[c]), fmt.Sprintf("%.0f–%.0f", null.Low[c], null.High[c]))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (d *divergenceResults) nullMeans() Figure {
	return Figure{
		Name: "permutation_test", Title: "Mean divergence, real and by chance", Group: "Against chance", WidthMM: oneColumn, HeightMM: 70,
		Help: "The test behind each condition's p. Two samples of the same people never have quite the same histogram, so chance alone gives the grey bar. The p values are not corrected for the number of conditions.",
		draw: func(View) (render.Chart, string, error) {
			draws, err := d.folder.Array("shuffled_mean_jsd.npy")
			if err != nil {
				return nil, "", err
			}
			null := render.Heights{Name: "Shuffled labels", Colour: render.Grey(), Values: d.summary.Numbers("shuffled_mean_jsd")}
			categories := d.categories()
			for c, p := range d.summary.Numbers("p") {
				categories[c].Note = stated("p", p)
			}
			for means := range slices.Chunk(draws.Float64(), draws.Shape[1]) {
				ends := stats.Percentiles(means, 5, 95)
				null.Low, null.High = append(null.Low, ends[0]), append(null.High, ends[1])
			}
			return render.Bars{Categories: categories, Axis: render.Axis{Label: "Mean " + divergenceLabel},
					Series: []render.Heights{{Name: "Real", Colour: divergenceViolet, Values: d.summary.Numbers("mean_jsd")}, null}},
				fmt.Sprintf("Jensen-Shannon divergence (JSD) from %s averaged over all edges: in the real data, and the mean and 5th to 95th percentiles of %d shuffles of the labels. %s",
					d.baseline, draws.Shape[1], d.verdict()), nil
		},
	}
}
