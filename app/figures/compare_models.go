package figures

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"sync"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/render"
)

const compareModelsCaution = "sfCICA raises FNC between connected networks by construction, so a group difference in SC can appear as one in FNC."

var compareModelColours = map[string]color.Color{"cica": render.SeriesColour(0), "sfcica": render.SeriesColour(1), "shuffled": render.Grey()}

// addModelComparison sets the models of an sfCICA run side by side.
func (c *compareResults) addModelComparison(made *contents) {
	made.figures = append(made.figures, c.cellCounts())
	made.tables = append(made.tables, fileTable(c.folder, "models", "Significant cells",
		"How many FNC cells pass p ≤ 0.05 uncorrected, the run's false discovery rate, the family-wise p, and lie in significant components."))
	if c.folder.Has("maps.tsv") {
		made.figures = append(made.figures, c.voxelShares(), c.tMaps())
		made.tables = append(made.tables, fileTable(c.folder, "maps", "Significant voxels",
			"For each network's map, the percentage of the mask's voxels with p ≤ 0.05 uncorrected, which is 5 by chance, and of those that survive the run's false discovery rate."))
	}
}

func (c *compareResults) cellCounts() Figure {
	return Figure{
		Name: "significant_cells", Title: "Significant FNC cells", Group: "Overview", WidthMM: oneColumn, HeightMM: 65, Sliders: []Slider{c.q},
		Help: "How many pairs of networks show the effect under each model. More is not truer: " + compareModelsCaution,
		draw: func(view View) (render.Chart, string, error) {
			level := view.Threshold(c.q)
			bars := render.Bars{Axis: render.Axis{Label: "Cells", Integer: true}, Categories: []render.Category{{Label: "p ≤ 0.05"}, {Label: fmt.Sprintf("q ≤ %.3g", level)}}}
			caption := fmt.Sprintf("Pairs of networks whose FNC shows the effect (%s), before and after correction.", c.model())
			for _, m := range c.models {
				stored, err := m.stored()
				if err != nil {
					return nil, "", err
				}
				_, survivors, sentence := m.survivors(stored, view)
				raw := len(slices.DeleteFunc(slices.Clone(stored.p), func(p float64) bool { return !(p <= 0.05) }))
				bars.Series = append(bars.Series, render.Heights{Name: compareModelTitles[m.name], Colour: compareModelColours[m.name], Values: []float64{float64(raw), float64(survivors)}})
				caption += " " + compareModelTitles[m.name] + ": " + sentence
			}
			if len(c.models) > 1 {
				caption += " " + compareModelsCaution
			}
			return bars, caption, nil
		},
	}
}

// voxelShares is the sfCICA paper's Table 1.
func (c *compareResults) voxelShares() Figure {
	return Figure{
		Name: "significant_voxels", Title: "Significant voxels in each map", Group: "Maps", WidthMM: twoColumns, HeightMM: 130,
		Help: "How much of each network's map shows the effect. Without correction, 5% of voxels pass by chance. Click a network to see its t map.",
		draw: func(View) (render.Chart, string, error) {
			table, err := c.folder.Table("maps.tsv")
			if err != nil {
				return nil, "", err
			}
			q := c.folder.Run.Setting("q")
			raw, corrected := c.voxelBars(table, "percent_uncorrected"), c.voxelBars(table, "percent_fdr")
			raw.Axis.References = []render.Reference{{Value: 5, Label: "By chance"}}
			caption := fmt.Sprintf("The share of the mask's voxels in which each network's map shows the effect (%s): (a) at p ≤ 0.05, uncorrected; (b) at q ≤ %s, corrected within each map.", c.model(), q)
			second := render.Panel{Title: "q ≤ " + q, Chart: corrected}
			if !slices.ContainsFunc(table.Numbers("percent_fdr"), func(share float64) bool { return share > 0 }) {
				const nothing = "Nothing survives correction in any map."
				second.Chart, caption = render.Message{Text: nothing}, caption+" "+nothing
			}
			return render.Grid{Columns: 1, Letters: true, Panels: []render.Panel{{Title: "p ≤ 0.05, uncorrected", Chart: raw}, second}}, caption, nil
		},
	}
}

func (c *compareResults) voxelBars(table *results.Table, column string) render.Bars {
	bars := render.Bars{Axis: render.Axis{Label: "Voxels (%)"}, ByNetwork: true}
	for i, network := range c.folder.Regions {
		bars.Categories = append(bars.Categories, render.Category{Label: network.Name, Network: network.Network, Selection: render.Selection{Regions: []int{i}}})
	}
	n, models, shares := len(bars.Categories), table.Texts("model"), table.Numbers(column)
	for first := 0; first < len(shares); first += n {
		bars.Series = append(bars.Series, render.Heights{Name: compareModelTitles[models[first]], Colour: compareModelColours[models[first]], Values: shares[first : first+n]})
	}
	return bars
}

func (c *compareResults) tMaps() Figure {
	models := slices.DeleteFunc(slices.Clone(c.models), func(m *compareModel) bool { return !c.folder.Has(m.dir + "t_maps.nii.gz") })
	images := sync.OnceValues(func() (images []*nifti.Image, err error) {
		for _, m := range models {
			image, err := nifti.Read(c.folder.Path(m.dir + "t_maps.nii.gz"))
			if err != nil {
				return nil, err
			}
			images = append(images, image)
		}
		return images, nil
	})
	return brainsOf(c.folder).slicesFigure(Figure{
		Name: "t_maps", Title: "Test of each voxel, " + c.contrast(), Group: "Maps", Follows: true, WidthMM: twoColumns, HeightMM: 12 + 62*float64(len(models)),
		Help: "Where one network's map shows the effect. Select a network to see its map; at first it is the one with most significant voxels. No correction is made for the number of maps.",
	}, func(view View) (brainMaps, error) {
		table, err := c.folder.Table("maps.tsv")
		if err != nil {
			return brainMaps{}, err
		}
		loaded, err := images()
		if err != nil {
			return brainMaps{}, err
		}
		network := c.chosenMap(table, view.Selection)
		name := c.folder.Regions[network].Name
		maps := brainMaps{Grid: compareFinerGrid(loaded[0].Grid), Scale: render.Scale{Label: "t", Signed: true}, Threshold: math.Inf(1)}
		maps.Caption = fmt.Sprintf("t(%s) for each voxel of the map of %s (%s), where it survives at q ≤ %s within that map.", c.df, name, c.model(), c.folder.Run.Setting("q"))
		for i, m := range models {
			least, shown := table.Numbers("t_at_fdr")[i*len(c.folder.Regions)+network], slices.Clone(loaded[i].Volume(network))
			for voxel, t := range shown {
				if !(max(t, -t) >= float32(least)) {
					shown[voxel] = 0
				}
			}
			if math.IsNaN(least) {
				maps.Caption += " Nothing survives correction under " + compareModelTitles[m.name] + "."
			} else {
				maps.Threshold = min(maps.Threshold, 0.999*least)
			}
			maps.Labels, maps.Maps = append(maps.Labels, compareModelTitles[m.name]+", "+name), append(maps.Maps, volume.Nearest(shown, loaded[i].Grid, maps.Grid))
		}
		if math.IsInf(maps.Threshold, 1) {
			maps.Threshold = 1
		}
		return maps, nil
	})
}

// compareFinerGrid splits voxels into ones of about 2 mm. Slices are
// interpolated, which would shrink a lone surviving voxel to a point.
func compareFinerGrid(g volume.Grid) volume.Grid {
	var split volume.Affine
	for axis, size := range g.Affine.VoxelSize() {
		parts := min(max(math.Round(size/2), 1), 4)
		g.Size[axis] *= int(parts)
		split[axis][axis], split[axis][3] = 1/parts, (1/parts-1)/2
	}
	g.Affine = g.Affine.After(split)
	return g
}

func (c *compareResults) chosenMap(table *results.Table, s render.Selection) int {
	corrected, raw := table.Numbers("percent_fdr"), table.Numbers("percent_uncorrected")
	var all, selected []int
	for i, network := range c.folder.Regions {
		if all = append(all, i); s.HasRegion(i, network.Network) {
			selected = append(selected, i)
		}
	}
	if selected == nil {
		selected = all
	}
	return slices.MaxFunc(selected, func(a, b int) int {
		return cmp.Or(cmp.Compare(corrected[a], corrected[b]), cmp.Compare(raw[a], raw[b]))
	})
}
