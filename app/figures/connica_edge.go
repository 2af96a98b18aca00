package figures

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/render"
)

// oneEdge shows the selected edge: its FC in each group, and its place in each trait.
func (c *connicaResults) oneEdge() Figure {
	means := sync.OnceValues(func() ([][]float64, error) { return edgeRows(c.folder, "fc_mean.npy") })
	spreads := sync.OnceValues(func() ([][]float64, error) { return edgeRows(c.folder, "fc_sd.npy") })
	return Figure{
		Name: "edge", Title: "One edge", Group: connicaMain, Follows: true, WidthMM: oneColumn, HeightMM: 100,
		Help: "Click an edge in any figure to see it here. For a block or a region, this is its strongest edge in the leading traits. It is a description and no test.",
		draw: func(view View) (render.Chart, string, error) {
			mean, noMean := means()
			sd, noSD := spreads()
			patterns, noPatterns := c.patterns()
			groups, noGroups := c.folder.Table("groups.tsv")
			if err := errors.Join(noMean, noSD, noPatterns, noGroups); err != nil {
				return nil, "", err
			}
			leading := c.leading()
			edge := c.edges.chosen(view.Selection, func(e int) (size float64) {
				for _, t := range leading {
					size = max(size, math.Abs(patterns[t.index].FC[e]))
				}
				return size
			})
			byGroup, fc := render.Bars{Axis: render.Axis{Label: "FC (r)"}}, render.Heights{Name: "Mean FC"}
			_, names := stats.Codes(groups.Texts("group"))
			for g, name := range names {
				m, spread := mean[g][edge], sd[g][edge]
				byGroup.Categories = append(byGroup.Categories, render.Category{Label: cmp.Or(name, "All scans")})
				fc.Values, fc.Low, fc.High = append(fc.Values, m), append(fc.Low, m-spread), append(fc.High, m+spread)
			}
			byGroup.Series = []render.Heights{fc}
			byTrait := render.Bars{CategoryLabel: "Trait", Axis: render.Axis{Label: "Trait value (SD)"}, Series: []render.Heights{{Name: "FC part"}}}
			for t, pattern := range patterns {
				byTrait.Categories = append(byTrait.Categories, render.Category{Label: fmt.Sprint(t + 1)})
				byTrait.Series[0].Values = append(byTrait.Series[0].Values, pattern.FC[edge])
			}
			s := connicaSheet{grid: render.Grid{Columns: 1, Heights: []float64{3, 2}}}
			s.add(connicaFixed(c.edges.name(edge), byGroup), view, 1, "Its measured FC: the mean over each group's scans, ± 1 SD.")
			s.add(connicaFixed("Its part in each trait", byTrait), view, 1, "Its value in the FC part of each trait.")
			return s.finish("The edge " + c.edges.name(edge) + ".")
		},
	}
}
