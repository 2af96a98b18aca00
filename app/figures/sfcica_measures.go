package figures

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/render"
)

const (
	sfcicaMeasureGroup = "The models compared"
	// Fewer scans than this are drawn as points alone.
	sfcicaFewScans = 6
)

func (s *sfcicaResults) violinsNote() string {
	if len(s.scans) < sfcicaFewScans {
		return " Points are scans, and lines their mean."
	}
	return " Violins show the spread over scans, with the mean and the 5th and 95th percentiles."
}

// sfcicaMeasure is a column of similarity.tsv or graph.tsv.
type sfcicaMeasure struct{ column, label string }

func (s *sfcicaResults) measureFigures() []Figure {
	figures := []Figure{
		s.measureFigure(Figure{Name: "template_similarity", Title: "Similarity to the template",
			Help: "How closely a scan's maps follow the template. A low scan may be noisy or badly aligned. Higher is not always better, since people differ from the template. The paper reports a rise with SC; simulations give a slight fall."},
			sfcicaMeasure{"template_similarity", "Mean r with the template"}, "The correlation of each map with its template, averaged over a scan's networks."),
		{
			Name: "network_similarity", Title: "Each network's similarity to the template", Group: sfcicaMeasureGroup, WidthMM: twoColumns, HeightMM: 75,
			Help: "A network far below the others was not clearly found, and its FNC deserves less trust.",
			draw: func(View) (render.Chart, string, error) {
				boxes, err := s.networkBoxes("template_similarity", "r with the template", s.everyone())
				return boxes, "The correlation, over the mask's voxels, of each network's map with its template." + s.boxesNote(), err
			},
		},
		s.measureFigure(Figure{Name: "mean_distance", Title: "Mean distance between time courses", Help: "Lower values mean that a scan's networks move together more." + sfcicaDistance},
			sfcicaMeasure{"distance", "Mean distance"}, "The distance, 2 − 2r, between two networks' time courses, averaged over a scan's pairs."),
	}
	if s.joint() {
		figures = append(figures,
			s.measureFigure(Figure{Name: "sc_similarity", Title: "Similarity of FNC to SC", Help: "How well each scan's FNC follows its own SC. A rise is no discovery: " + compareModelsCaution},
				sfcicaMeasure{"sc_similarity", "r of FNC with SC"}, "The correlation, over pairs of networks, of a scan's FNC with its SC."),
			s.measureFigure(Figure{Name: "difference_similarity", Title: "Similarity of FNC to the models' difference",
				Help: "The paper's second similarity. The difference is part of sfCICA's FNC, so sfCICA scores higher even if the difference is noise."},
				sfcicaMeasure{"difference_similarity", "r of FNC with the difference"}, "The correlation, over pairs of networks, of a scan's FNC with its FNC under sfCICA less that under CICA."))
	}
	return append(figures, s.graphMeasures())
}

// violins draws a measure by group and model. It also gives the paired test of
// the models, or "".
func (s *sfcicaResults) violins(file string, measure sfcicaMeasure) (chart render.Chart, test string, err error) {
	table, first := s.folder.Table(file)
	tests, second := s.folder.Table("models.tsv")
	if err := errors.Join(first, second); err != nil {
		return nil, "", err
	}
	values := table.Numbers(measure.column)
	if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		return render.Message{Text: "Not defined for any of these scans."}, "", nil
	}
	violins := render.Violins{CategoryLabel: s.by, Axis: render.Axis{Label: measure.label}}
	for _, g := range s.groups {
		violins.Categories = append(violins.Categories, render.Category{Label: g.name})
	}
	for m, model := range s.models {
		violins.Series = append(violins.Series, s.samples(model, len(s.groups),
			func(g int) []int { return s.groups[g].scans }, func(_, scan int) float64 { return values[scan*len(s.models)+m] }))
	}
	row := slices.Index(tests.Texts("measure"), measure.column)
	if p := tests.Numbers("p")[row]; !math.IsNaN(p) {
		test = fmt.Sprintf("t = %s, %s", render.FormatNumber(tests.Numbers("t")[row]), stated("p", p))
	}
	return violins, test, nil
}

// measureFigure is one panel of the paper's Figs. 6, 7 and 12.
func (s *sfcicaResults) measureFigure(f Figure, measure sfcicaMeasure, caption string) Figure {
	f.Group, f.WidthMM, f.HeightMM = sfcicaMeasureGroup, oneColumn, 68
	f.draw = func(View) (render.Chart, string, error) {
		chart, test, err := s.violins("similarity.tsv", measure)
		if test != "" {
			test = " sfCICA against CICA, paired over all subjects: " + test + "."
		}
		return chart, caption + s.violinsNote() + test, err
	}
	return f
}

// graphMeasures is the paper's Table 2.
func (s *sfcicaResults) graphMeasures() Figure {
	return Figure{
		Name: "graph_measures", Title: "Graph measures of FNC", Group: sfcicaMeasureGroup, WidthMM: twoColumns, HeightMM: 120,
		Help: "Sparsity is the share of weak pairs; modularity, how clearly the networks fall into groups; efficiency, how short the paths are, overall or among neighbours. " +
			"Small-worldness and non-randomness are about 1 for a random network. Efficiency rises whenever correlations do, so SC raises it by construction.",
		draw: func(View) (render.Chart, string, error) {
			grid := render.Grid{Columns: 3, Letters: true}
			caption := fmt.Sprintf("Graph measures of each scan's FNC. Sparsity is the share of pairs with r ≤ %.2f, the most cost-efficient threshold; non-randomness uses the whole matrix, and the others its positive weights.",
				s.folder.Run.Facts["sparsity_threshold"]) + s.violinsNote()
			tested := ""
			for _, measure := range []sfcicaMeasure{
				{"sparsity", "Sparsity"}, {"modularity", "Modularity (Q)"}, {"global_efficiency", "Global efficiency"},
				{"local_efficiency", "Local efficiency"}, {"small_worldness", "Small-worldness"}, {"non_randomness", "Non-randomness (L)"},
			} {
				chart, test, err := s.violins("graph.tsv", measure)
				if err != nil {
					return nil, "", err
				}
				if _, empty := chart.(render.Message); test != "" {
					tested = " Titles give the paired test of sfCICA against CICA over all subjects, uncorrected."
				} else if empty {
					test = measure.label
				}
				grid.Panels = append(grid.Panels, render.Panel{Title: test, Chart: chart})
			}
			return grid, caption + tested, nil
		},
	}
}
