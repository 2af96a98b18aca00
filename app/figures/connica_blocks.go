package figures

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/render"
)

// byNetwork reports whether there are networks enough to make blocks of.
func (c *connicaResults) byNetwork() bool {
	_, networks := stats.Codes(c.edges.Networks)
	return len(networks) > 1
}

func (c *connicaResults) aboutBlocks(view View) string {
	marks := " " + connicaMarks(view)
	if !c.byNetwork() {
		return "The trait's values on the edges of the five regions where they lie furthest, on average, from the whole-brain mean (dashed). Regions stand in for blocks, as there are no networks." + marks
	}
	return "The trait's values in the five network blocks where they lie furthest, on average, from the whole-brain mean (dashed). Blocks within a network have its colour, and those between two are grey." + marks
}

const connicaBlocksHelp = "Where the trait is concentrated. A violin far from the dashed line is a block that moves as a whole. Blocks are chosen for being extreme, so this is no test."

func (t connicaTrait) blocks(part connicaPart) Figure {
	f := t.figure("blocks", "strongest "+string(part)+" blocks", connicaBlocksHelp)
	if !t.byNetwork() {
		f.Title = f.Group + ": strongest " + string(part) + " regions"
	}
	f.WidthMM, f.HeightMM = oneColumn, 62
	f.draw = func(view View) (render.Chart, string, error) {
		values, err := t.part(part)
		if err != nil {
			return nil, "", err
		}
		return t.strongestBlocks(values), sentences(t.introduction(), t.aboutBlocks(view)), nil
	}
	return f
}

func (t connicaTrait) bothBlocks() Figure {
	f := t.figure("blocks", "where it is strongest", connicaBlocksHelp)
	f.WidthMM, f.HeightMM = twoColumns, 66
	f.draw = func(view View) (render.Chart, string, error) {
		s := connicaSheet{grid: render.Grid{Columns: 2}}
		for _, part := range []connicaPart{connicaFC, connicaSC} {
			panel := t.blocks(part)
			panel.Title = string(part)
			s.add(panel, view, 1, t.aboutBlocks(view))
		}
		return s.finish(t.introduction())
	}
	return f
}

func (c *connicaResults) strongestBlocks(edges []float64) render.Chart {
	const shown, fewestEdges = 5, 3
	network, networks := stats.Codes(c.edges.Networks)
	byNetwork, blocks := c.byNetwork(), map[int][]float64{}
	for e, v := range edges {
		switch i, j := c.edges.ends[e][0], c.edges.ends[e][1]; {
		case math.IsNaN(v):
		case byNetwork:
			block := min(network[i], network[j])*len(networks) + max(network[i], network[j])
			blocks[block] = append(blocks[block], v)
		default:
			blocks[i], blocks[j] = append(blocks[i], v), append(blocks[j], v)
		}
	}
	// Only the whole trait is centred. A part may lie off zero throughout.
	mean, sizes := stat.Mean(slices.DeleteFunc(slices.Clone(edges), math.IsNaN), nil), map[int]float64{}
	for block, values := range blocks {
		for i := 0; i < len(values) && len(values) >= fewestEdges; i++ {
			sizes[block] += math.Abs(values[i]-mean) / float64(len(values))
		}
	}
	if len(sizes) == 0 {
		return render.Message{Text: "There are too few edges to show a distribution."}
	}
	order := slices.SortedFunc(maps.Keys(sizes), func(a, b int) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), a-b) })
	chart := render.Violins{
		Axis:   render.Axis{Label: "Value (SD)", References: []render.Reference{{Value: mean, Label: "Whole-brain mean"}}},
		Series: []render.Samples{{Name: "Trait value"}},
	}
	if byNetwork {
		chart.Series[0].Colour = render.Grey()
	}
	for _, block := range order[:min(shown, len(order))] {
		var category render.Category
		if !byNetwork {
			category = render.Category{Label: c.edges.Names[block], Selection: render.Selection{Regions: []int{block}}}
		} else {
			a, b := networks[block/len(networks)], networks[block%len(networks)]
			category = render.Category{Label: cmp.Or(a, "other") + "–" + cmp.Or(b, "other"), Selection: render.Selection{Block: &[2]string{a, b}}}
			if a == b {
				category.Label, category.Network = cmp.Or(a, "other"), a
			}
		}
		chart.Categories, chart.Series[0].Values = append(chart.Categories, category), append(chart.Series[0].Values, blocks[block])
	}
	return chart
}
