package figures

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
	"gonum.org/v1/gonum/floats"
)

var sfcicaQ = Slider{Key: "q", Label: "False discovery rate", Min: 0.001, Max: 0.2, Step: 0.001, Default: 0.05, Help: "Cells with q at or below this are marked."}

const sfcicaMatrixGroup = "FNC and SC"

func (s *sfcicaResults) matrixFigures() []Figure {
	figures := []Figure{s.meanFNC()}
	if _, domains := stats.Codes(s.edges.Networks); len(domains) > 1 {
		figures = append(figures, s.byDomain())
	}
	if !s.joint() {
		return figures
	}
	return append(figures, s.meanSC(false), s.meanSC(true), s.fncDifference(), s.pairedTest("fnc", "FNC"), s.pairedTest("fnc_absolute", "|FNC|"))
}

func (s *sfcicaResults) overScans() string { return "mean over " + lists.Count(len(s.scans), "scan") }

// meanFNCs returns each saved model's mean FNC, and a scale for them all.
func (s *sfcicaResults) meanFNCs(summarise func(edges []float64) []float64) (means [][]float64, scale render.Scale, err error) {
	scale = render.Scale{Label: "FNC (r)", Signed: true}
	for _, model := range s.mapped() {
		fnc, err := model.fnc()
		if err != nil {
			return nil, scale, err
		}
		means = append(means, summarise(s.everyone().mean(fnc)))
	}
	for _, r := range slices.Concat(means...) {
		if math.Abs(r) > scale.Max {
			scale.Min, scale.Max = -math.Abs(r), math.Abs(r)
		}
	}
	return means, scale, nil
}

// meanFNC is the paper's Fig. 13 a and b.
func (s *sfcicaResults) meanFNC() Figure {
	return Figure{
		Name: "mean_fnc", Title: "Mean FNC", Group: sfcicaMatrixGroup, WidthMM: []float64{oneColumn, twoColumns}[len(s.mapped())-1], HeightMM: 86,
		Help: "Functional network connectivity (FNC) is the correlation between two networks' time courses. Click a cell or a name to follow it in the other figures. To test a group difference, run Compare with these results as its source.",
		draw: func(View) (render.Chart, string, error) {
			means, scale, err := s.meanFNCs(slices.Clone)
			grid := render.Grid{Columns: len(means), Letters: s.joint()}
			for m, mean := range means {
				grid.Panels = append(grid.Panels, render.Panel{Title: s.models[m].title, Chart: render.Matrix{Regions: s.edges.Regions, Values: mean, Scale: scale}})
			}
			return grid, fmt.Sprintf("Pearson correlation between the networks' time courses, %s, %s.", s.overScans(), s.underModels()), err
		},
	}
}

func (s *sfcicaResults) underModels() string {
	if s.joint() {
		return "under (a) CICA and (b) sfCICA"
	}
	return "under CICA"
}

func (s *sfcicaResults) byDomain() Figure {
	domainOf, domains := stats.Codes(s.edges.Networks)
	blockMeans := func(edges []float64) []float64 {
		sums, counts := make([]float64, len(domains)*len(domains)), make([]float64, len(domains)*len(domains))
		for edge, ends := range s.edges.ends {
			for side := range ends {
				at := domainOf[ends[side]]*len(domains) + domainOf[ends[1-side]]
				sums[at], counts[at] = sums[at]+edges[edge], counts[at]+1
			}
		}
		return floats.DivTo(sums, sums, counts)
	}
	panel := func(title string, values []float64, scale render.Scale) render.Panel {
		return render.Panel{Title: title, Chart: render.Matrix{Regions: render.Regions{Names: domains}, Blocks: true, Values: values, Scale: scale}}
	}
	f := Figure{
		Name: "by_domain", Title: "Means by domain", Group: sfcicaMatrixGroup, WidthMM: oneColumn, HeightMM: 80,
		Help: "The mean over all pairs of networks within a domain, or between two. A domain of one network has no pair within it, and is grey there.",
		draw: func(View) (render.Chart, string, error) {
			means, scale, err := s.meanFNCs(blockMeans)
			grid, caption := render.Grid{Columns: min(2, len(means)), Letters: s.joint()}, fmt.Sprintf("FNC within and between domains, %s, %s.", s.overScans(), s.underModels())
			for m, mean := range means {
				grid.Panels = append(grid.Panels, panel(s.models[m].title, mean, scale))
			}
			if err != nil || !s.joint() {
				return grid, caption, err
			}
			sc, err := s.sc()
			if err != nil {
				return nil, "", err
			}
			grid.Panels = append(grid.Panels,
				panel("sfCICA − CICA", floats.SubTo(make([]float64, len(means[0])), means[1], means[0]), render.Scale{Label: "Difference in r", Signed: true}),
				panel("SC", blockMeans(s.everyone().mean(sc)), render.Scale{Label: s.scUnit()}))
			return grid, caption + " (c) Their difference. (d) Mean SC of a pair of networks.", nil
		},
	}
	if s.joint() {
		f.WidthMM, f.HeightMM = twoColumns, 150
	}
	return f
}

func (s *sfcicaResults) scUnit() string {
	if s.folder.Run.Setting("data.sc_values") == "as_is" && s.folder.Run.Facts["tractogram_scans"] == 0 {
		return "SC weight"
	}
	return "Streamlines"
}

// meanSC is the paper's Fig. 11 c or d.
func (s *sfcicaResults) meanSC(logarithm bool) Figure {
	f := Figure{
		Name: "mean_sc", Title: "Mean SC", Group: sfcicaMatrixGroup, WidthMM: oneColumn, HeightMM: 80,
		Help: "The structural connectivity (SC) that sfCICA was given. Only the ratios within a scan matter to it. Streamline counts favour large networks that lie close together.",
	}
	scale, caption := render.Scale{Label: s.scUnit()}, "SC between the networks, "+s.overScans()+"."
	if logarithm {
		f.Name, f.Title = "mean_sc_log", "Mean SC, logarithmic"
		scale.Label, caption = "log₁₀(1 + "+strings.Replace(s.scUnit(), "Str", "str", 1)+")", strings.TrimSuffix(caption, ".")+", on a logarithmic scale."
	}
	f.draw = func(View) (render.Chart, string, error) {
		sc, err := s.sc()
		if err != nil {
			return nil, "", err
		}
		mean := s.everyone().mean(sc)
		if logarithm {
			connectome.LogWeights(mean)
		}
		return render.Matrix{Regions: s.edges.Regions, Values: mean, Scale: scale}, caption, nil
	}
	return f
}

// change returns the mean FNC of sfCICA less that of CICA.
func (s *sfcicaResults) change() ([]float64, error) {
	means, _, err := s.meanFNCs(slices.Clone)
	if err != nil {
		return nil, err
	}
	return floats.SubTo(means[1], means[1], means[0]), nil
}

func (s *sfcicaResults) fncDifference() Figure {
	return Figure{
		Name: "fnc_difference", Title: "FNC, sfCICA − CICA", Group: sfcicaMatrixGroup, WidthMM: oneColumn, HeightMM: 80,
		Help: "How far SC moved each correlation. It should resemble SC: " + compareModelsCaution,
		draw: func(View) (render.Chart, string, error) {
			change, err := s.change()
			return render.Matrix{Regions: s.edges.Regions, Values: change, Scale: render.Scale{Label: "Difference in r", Signed: true}},
				"FNC under sfCICA less FNC under CICA, " + s.overScans() + ".", err
		},
	}
}

// pairedTest is the paper's Fig. 11 a or b.
func (s *sfcicaResults) pairedTest(stem, measure string) Figure {
	return Figure{
		Name: stem + "_t", Title: "Paired t on " + measure, Group: sfcicaMatrixGroup, WidthMM: oneColumn, HeightMM: 84, Sliders: []Slider{sfcicaQ},
		Help: "Where " + measure + " is higher (positive) or lower under sfCICA than under CICA. Both models see the same data, so t is large even for tiny differences, and it does not say which model is right.",
		draw: func(view View) (render.Chart, string, error) {
			t, first := edgeRows(s.folder, stem+"_t.npy")
			q, second := edgeRows(s.folder, stem+"_q.npy")
			if err := errors.Join(first, second); err != nil {
				return nil, "", err
			}
			if floats.Count(math.IsNaN, t[0]) == len(t[0]) {
				const why = "There is no paired test: it needs two subjects or more, and models that differ."
				return render.Message{Text: why}, why, nil
			}
			level, marked, count := view.Threshold(sfcicaQ), make([]bool, len(q[0])), 0
			for edge, q := range q[0] {
				if marked[edge] = q <= level; marked[edge] {
					count++
				}
			}
			_, subjects := stats.Codes(s.folder.Scans.Texts("subject"))
			return render.Matrix{Regions: s.edges.Regions, Values: t[0], Scale: render.Scale{Label: "t, sfCICA − CICA", Signed: true}, Marked: marked, MarkLabel: compareMarkLabel(count, level)},
				fmt.Sprintf("Paired t(%d) on %s, sfCICA against CICA. Marks show the %d of %d cells with q ≤ %.3g.", len(subjects)-1, measure, count, len(marked), level), nil
		},
	}
}
