package figures

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/sfcica"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
	"gonum.org/v1/gonum/floats"
)

const (
	sfcicaDistanceGroup = "Time-course distances"
	sfcicaDistance      = " The distance between two time courses is 2 − 2r: 0 if they are alike, and 2 if unrelated."
)

var sfcicaNoChange = []render.Reference{{Value: 0}}

func (s *sfcicaResults) distanceFigures() []Figure {
	if !s.joint() {
		return []Figure{s.distances()}
	}
	return []Figure{s.changeAgainstSC(), s.distances(), s.distanceDifference(), s.neighbours(), s.pairs(), s.pairByScan()}
}

// rows returns the groups that get a row of panels each: one for all, if they are many.
func (s *sfcicaResults) rows() []sfcicaGroup {
	if len(s.groups) > 3 {
		return []sfcicaGroup{s.everyone()}
	}
	return s.groups
}

// rowTitle adds a group's name to a title, if groups have rows of their own.
func (s *sfcicaResults) rowTitle(g sfcicaGroup, title string) string {
	if len(s.rows()) == 1 {
		return title
	}
	return strings.TrimSuffix(s.by+" "+g.name+": "+title, ": ")
}

func (s *sfcicaResults) boxesNote() string {
	if len(s.scans) < sfcicaFewScans {
		return " Points are scans, and lines their median."
	}
	return " Boxes show the median and quartiles over scans, and whiskers the 5th and 95th percentiles."
}

// networkBoxes draws a value that each model has for each scan and network.
func (s *sfcicaResults) networkBoxes(stem, label string, g sfcicaGroup) (render.Violins, error) {
	boxes := render.Violins{Categories: s.networks(), Axis: render.Axis{Label: label}, Boxes: true}
	for _, model := range s.mapped() {
		values, err := s.byNetwork(stem, model)
		if err != nil {
			return boxes, err
		}
		boxes.Series = append(boxes.Series, s.samples(model, len(boxes.Categories), func(int) []int { return g.scans }, func(l, scan int) float64 { return values[scan][l] }))
	}
	return boxes, nil
}

// sfcicaOneAxis gives all of a grid's box plots the same range, so that a small
// gap cannot look like a large one.
func sfcicaOneAxis(grid render.Grid) render.Grid {
	low, high := math.Inf(1), math.Inf(-1)
	for i, panel := range grid.Panels {
		if boxes, ok := panel.Chart.(render.Violins); ok {
			for _, series := range boxes.Series {
				for _, v := range slices.Concat(series.Values...) {
					low, high = min(low, v), max(high, v)
				}
			}
			boxes.Axis.Min, boxes.Axis.Max = &low, &high
			grid.Panels[i].Chart = boxes
		}
	}
	margin := max(0.04*(high-low), 0.01)
	low, high = low-margin, high+margin
	return grid
}

// distances is the paper's Fig. 3.
func (s *sfcicaResults) distances() Figure {
	return Figure{
		Name: "distances", Title: "Each network's distance to the others", Group: sfcicaDistanceGroup, WidthMM: twoColumns, HeightMM: 20 + 50*float64(len(s.rows())),
		Help: "The lower the sum, the more a network moves with the rest. sfCICA lowers it most for networks with many streamlines." + sfcicaDistance,
		draw: func(View) (render.Chart, string, error) {
			grid, caption := render.Grid{Columns: 1, Letters: s.joint() || len(s.rows()) > 1}, "The summed distance from each network's time course to those of all the others"
			for _, g := range s.rows() {
				boxes, err := s.networkBoxes("distances", "Summed distance", g)
				if err != nil {
					return nil, "", err
				}
				if grid.Panels = append(grid.Panels, render.Panel{Title: s.rowTitle(g, ""), Chart: boxes}); !s.joint() {
					continue
				}
				sc, err := s.sc()
				if err != nil {
					return nil, "", err
				}
				grid.Columns, grid.Widths = 2, []float64{5, 2}
				grid.Panels = append(grid.Panels, render.Panel{Title: "Mean SC", Chart: render.Matrix{Regions: s.edges.Regions, Values: g.mean(sc), Scale: render.Scale{Label: s.scUnit()}}})
			}
			if s.joint() {
				caption += ", beside the mean SC of the same scans"
			}
			return sfcicaOneAxis(grid), caption + "." + sfcicaDistance + s.boxesNote(), nil
		},
	}
}

// distanceDifference is the paper's Fig. 8.
func (s *sfcicaResults) distanceDifference() Figure {
	return Figure{
		Name: "distance_difference", Title: "Change in each network's distance", Group: sfcicaDistanceGroup, WidthMM: twoColumns, HeightMM: 120,
		Help: "Below the dashed line, SC drew a network towards the others. Compare with its SC beneath: a network with little is left nearly as CICA found it.",
		draw: func(View) (render.Chart, string, error) {
			plain, first := s.byNetwork("distances", s.models[0])
			joint, second := s.byNetwork("distances", s.models[1])
			table, third := s.folder.Table("networks.tsv")
			if err := errors.Join(first, second, third); err != nil {
				return nil, "", err
			}
			all := s.everyone().scans
			change := s.samples(sfcicaModel{title: "sfCICA − CICA"}, len(s.edges.Names), func(int) []int { return all }, func(l, scan int) float64 { return joint[scan][l] - plain[scan][l] })
			return render.Grid{Columns: 1, Letters: true, Heights: []float64{4, 3}, Panels: []render.Panel{
				{Title: "sfCICA − CICA", Chart: render.Violins{Categories: s.networks(), Series: []render.Samples{change}, Boxes: true, Axis: render.Axis{Label: "Change in summed distance", References: sfcicaNoChange}}},
				{Title: "SC to all other networks", Chart: render.Bars{Categories: s.networks(), Series: []render.Heights{{Name: "SC", Values: table.Numbers("sc_strength")}}, Axis: render.Axis{Label: s.scUnit()}}},
			}}, "(a) Each network's summed distance to the others under sfCICA, less that under CICA." + s.boxesNote() + " (b) Its summed SC, " + s.overScans() + ".", nil
		},
	}
}

func (s *sfcicaResults) changeAgainstSC() Figure {
	return Figure{
		Name: "change_against_sc", Title: "What SC did to each pair", Group: sfcicaDistanceGroup, WidthMM: oneColumn, HeightMM: 70,
		Help: "A point is a pair of networks. Pairs with many streamlines should come closer, and those with none should hardly move, unless they share a neighbour. This shows that the method acted, not that it is right.",
		draw: func(View) (render.Chart, string, error) {
			change, first := s.change()
			sc, second := s.sc()
			if err := errors.Join(first, second); err != nil {
				return nil, "", err
			}
			points := render.Points{Name: "Pairs", Colour: s.models[1].colour, X: s.everyone().mean(sc)}
			for edge, r := range change {
				points.Y, points.Labels = append(points.Y, sfcica.Distance(r)-sfcica.Distance(0)), append(points.Labels, s.edges.name(edge))
				points.Selections = append(points.Selections, render.Selection{Edge: &s.edges.ends[edge]})
			}
			return render.Scatter{X: render.Axis{Label: s.scUnit()}, Y: render.Axis{Label: "Change in distance, sfCICA − CICA", References: sfcicaNoChange}, Series: []render.Points{points}},
				"For each pair of networks, the change in the distance between their time courses against their SC, both as the " + s.overScans() + "." + sfcicaDistance, nil
		},
	}
}

// edgeBoxes draws the distances of some edges, each labelled with its mean SC.
func (s *sfcicaResults) edgeBoxes(edges []int, label func(edge int) string, g sfcicaGroup) (render.Violins, error) {
	boxes := render.Violins{Axis: render.Axis{Label: "Distance"}, Boxes: true}
	sc, err := s.sc()
	if err != nil {
		return boxes, err
	}
	mean := g.mean(sc)
	for _, edge := range edges {
		boxes.Categories = append(boxes.Categories, render.Category{Label: label(edge), Note: "SC " + render.FormatNumber(mean[edge]), Selection: render.Selection{Edge: &s.edges.ends[edge]}})
	}
	for _, model := range s.models {
		fnc, err := model.fnc()
		if err != nil {
			return boxes, err
		}
		boxes.Series = append(boxes.Series, s.samples(model, len(edges), func(int) []int { return g.scans }, func(c, scan int) float64 { return sfcica.Distance(fnc[scan][edges[c]]) }))
	}
	return boxes, nil
}

// neighbours is the paper's Fig. 4.
func (s *sfcicaResults) neighbours() Figure {
	const most = 5
	return Figure{
		Name: "neighbour_distances", Title: "Distances to a network's neighbours", Group: sfcicaDistanceGroup, WidthMM: twoColumns, HeightMM: 20 + 48*float64(len(s.rows())), Follows: true,
		Help: "On the left, the network with most SC, or the one that you select; on the right, the one with least. Each is set against the networks that it is best connected to." + sfcicaDistance,
		draw: func(view View) (render.Chart, string, error) {
			sc, err := s.sc()
			if err != nil {
				return nil, "", err
			}
			mean, grid := s.everyone().mean(sc), render.Grid{Columns: 2, Letters: true}
			strength := s.edges.regionMeans(mean)
			shown := []int{s.selected(view.Selection, floats.MaxIdx(strength)), floats.MinIdx(strength)}
			for _, g := range s.rows() {
				for _, l := range shown {
					other := func(edge int) string { return s.edges.Names[s.edges.ends[edge][0]+s.edges.ends[edge][1]-l] }
					boxes, err := s.edgeBoxes(s.strongestEdges(l, mean, most), other, g)
					if err != nil {
						return nil, "", err
					}
					grid.Panels = append(grid.Panels, render.Panel{Title: s.rowTitle(g, s.edges.Names[l]), Chart: boxes})
				}
			}
			return sfcicaOneAxis(grid), fmt.Sprintf("The distance from the time courses of %s (left) and %s (right) to those of the networks that each is best connected to, with their mean SC.",
				s.edges.Names[shown[0]], s.edges.Names[shown[1]]) + sfcicaDistance + s.boxesNote(), nil
		},
	}
}

// strongestEdges returns at most so many of a network's edges that have SC, or
// just one if none has.
func (s *sfcicaResults) strongestEdges(l int, sc []float64, most int) (edges []int) {
	for edge, ends := range s.edges.ends {
		if slices.Contains(ends[:], l) {
			edges = append(edges, edge)
		}
	}
	slices.SortStableFunc(edges, func(a, b int) int { return cmp.Compare(sc[b], sc[a]) })
	for edges = edges[:min(most, len(edges))]; len(edges) > 1 && sc[edges[len(edges)-1]] == 0; {
		edges = edges[:len(edges)-1]
	}
	return edges
}

// chosenEdges returns the run's pairs, from weak to strong SC.
func (s *sfcicaResults) chosenEdges() (edges []int, err error) {
	table, err := s.folder.Table("pairs.tsv")
	if err != nil {
		return nil, err
	}
	second := table.Numbers("number_b")
	for row, first := range table.Numbers("number_a") {
		edges = append(edges, connectome.EdgeIndex(len(s.edges.Names), int(first)-1, int(second[row])-1))
	}
	return edges, nil
}

// pairs is the paper's Fig. 9.
func (s *sfcicaResults) pairs() Figure {
	return Figure{
		Name: "pair_distances", Title: "Chosen pairs, from weak to strong SC", Group: sfcicaDistanceGroup, WidthMM: twoColumns, HeightMM: 75,
		Help: "The gap between the models should widen from left to right. Choose other pairs with the setting Pairs to follow." + sfcicaDistance,
		draw: func(View) (render.Chart, string, error) {
			edges, err := s.chosenEdges()
			if err != nil {
				return nil, "", err
			}
			boxes, err := s.edgeBoxes(edges, s.edges.name, s.everyone())
			return boxes, "The distance between the time courses of " + lists.Count(len(edges), "pair") + " of networks, in order of their mean SC." + sfcicaDistance + s.boxesNote(), err
		},
	}
}

// pairByScan is the paper's Fig. 5.
func (s *sfcicaResults) pairByScan() Figure {
	return Figure{
		Name: "pair_by_scan", Title: "Two pairs, scan by scan", Group: sfcicaDistanceGroup, WidthMM: twoColumns, HeightMM: 92, Follows: true,
		Help: "A point is a scan. Below the diagonal, sfCICA drew the pair closer than CICA did. On the left is the best connected of the chosen pairs, or the pair that you select; on the right, the least connected.",
		draw: func(view View) (render.Chart, string, error) {
			edges, first := s.chosenEdges()
			plain, second := s.models[0].fnc()
			joint, third := s.models[1].fnc()
			sc, fourth := s.sc()
			if err := errors.Join(first, second, third, fourth); err != nil {
				return nil, "", err
			}
			mean, shown := s.everyone().mean(sc), []int{edges[len(edges)-1], edges[0]}
			if !view.Selection.Empty() {
				shown[0] = s.edges.chosen(view.Selection, func(edge int) float64 { return mean[edge] })
			}
			grid := render.Grid{Columns: 2, Letters: true}
			for _, edge := range shown {
				scatter := render.Scatter{X: render.Axis{Label: "Distance under CICA"}, Y: render.Axis{Label: "Distance under sfCICA"}, Diagonal: true}
				for i, g := range s.groups {
					points := render.Points{Name: g.name, Colour: render.SeriesColour(2 + i)} // the first two are the models'
					for _, scan := range g.scans {
						points.X, points.Y = append(points.X, sfcica.Distance(plain[scan][edge])), append(points.Y, sfcica.Distance(joint[scan][edge]))
						points.Labels = append(points.Labels, s.scans[scan])
					}
					scatter.Series = append(scatter.Series, points)
				}
				grid.Panels = append(grid.Panels, render.Panel{Title: s.edges.name(edge) + ", SC " + render.FormatNumber(mean[edge]), Chart: scatter})
			}
			return grid, fmt.Sprintf("Each scan's distance under the two models, for (a) %s and (b) %s. The line marks no change.", s.edges.name(shown[0]), s.edges.name(shown[1])) + sfcicaDistance, nil
		},
	}
}
