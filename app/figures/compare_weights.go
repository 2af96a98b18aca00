package figures

import (
	"fmt"

	"github.com/braid/braid/render"
)

// addWeights describes the test of a connICA run's weights.
func (c *compareResults) addWeights(made *contents) error {
	table, err := c.folder.Table("traits.tsv")
	if err != nil {
		return err
	}
	traits, tests := table.Texts("trait"), compareTestsIn(table)
	verdict := func(view View) string {
		count := 0
		for _, test := range tests {
			if test.q <= view.Threshold(c.q) {
				count++
			}
		}
		return compareSurvivors(count, len(tests), "trait", view.Threshold(c.q))
	}
	columns, height := panelGrid(len(traits), 0.8)
	weights := Figure{
		Name: "weights", Title: "Trait weights by " + c.variable, Group: "Traits", WidthMM: twoColumns, HeightMM: height, Sliders: []Slider{c.q},
		Help: "How strongly each subject shows each connICA trait. What a trait is made of is in the connICA run; a weight's sign means something only beside that.",
		draw: func(view View) (render.Chart, string, error) {
			grid := render.Grid{Columns: columns}
			for i, trait := range traits {
				values, err := c.column("values.npy", i)
				if err != nil {
					return nil, "", err
				}
				grid.Panels = append(grid.Panels, render.Panel{Chart: c.spread(values, "Weight", "Trait "+trait, tests[i].q)})
			}
			return grid, fmt.Sprintf("Weights on each connICA trait (%s). %s %s", c.model(), verdict(view), c.spreadLegend()), nil
		},
	}
	effects := Figure{
		Name: "effects", Title: "Effect on each trait, " + c.contrast(), Group: "Traits", WidthMM: oneColumn, HeightMM: 65, Sliders: []Slider{c.q},
		Help: "The size of the effect on each trait's weights. The intervals are not corrected for the number of traits; q is.",
		draw: func(view View) (render.Chart, string, error) {
			bars, series := render.Bars{Axis: render.Axis{Label: "Weight, " + c.contrast()}}, render.Heights{Name: "Estimate"}
			for i, test := range tests {
				bars.Categories = append(bars.Categories, render.Category{Label: "Trait " + traits[i], Note: stated("q", test.q)})
				series.Values, series.Low, series.High = append(series.Values, test.estimate), append(series.Low, test.low), append(series.High, test.high)
			}
			bars.Series = []render.Heights{series}
			return bars, fmt.Sprintf("The estimated effect on each connICA trait's weights, with its 95%% confidence interval (%s). %s", c.model(), verdict(view)), nil
		},
	}
	made.figures = append(made.figures, weights, effects)
	made.tables = append(made.tables, fileTable(c.folder, "traits", "Traits",
		fmt.Sprintf("estimate is %s, with its 95%% interval; effect_size is %s. q and p_fwe are corrected for the number of traits.", c.contrast(), c.effectName())))
	return nil
}
