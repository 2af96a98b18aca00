package figures

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
	"gonum.org/v1/gonum/floats"
)

func init() { register("sfcica", describeSfcica) }

// sfcicaResults is an sfCICA run as its figures see it.
type sfcicaResults struct {
	folder *results.Folder
	edges  edgeIndex
	models []sfcicaModel // CICA; then, with SC, sfCICA; then any shuffled rerun
	scans  []string
	// by labels the column that divides the scans into groups, or "".
	by      string
	groups  []sfcicaGroup
	sc      func() ([][]float64, error) // edges, by scan
	volumes sfcicaVolumes
}

type sfcicaModel struct {
	name, title string
	colour      color.Color
	fnc         func() ([][]float64, error) // edges, by scan
}

type sfcicaGroup struct {
	name  string
	scans []int
}

func describeSfcica(folder *results.Folder) (contents, error) {
	s := &sfcicaResults{folder: folder, edges: newEdgeIndex(folder), volumes: sfcicaVolumes{folder: folder}}
	stack := func(name string) func() ([][]float64, error) {
		return sync.OnceValues(func() ([][]float64, error) { return edgeRows(folder, name) })
	}
	colours := []color.Color{render.SeriesColour(0), render.SeriesColour(1), render.Grey()}
	for i, name := range []string{"cica", "sfcica", "shuffled"} {
		if file := "fnc_" + name + ".npy"; i == 0 || folder.Has(file) {
			s.models = append(s.models, sfcicaModel{name, compareModelTitles[name], colours[i], stack(file)})
		}
	}
	s.sc = stack("sc.npy")
	s.divideScans()
	made := contents{title: "sfCICA", tables: s.tables()}
	if !s.joint() {
		made.title = "CICA"
	}
	made.figures = slices.Concat(s.mapFigures(), s.matrixFigures(), s.distanceFigures(), s.measureFigures())
	made.figures = append(made.figures, s.paperFigures(made.figures)...)
	made.methods, made.references = s.methods()
	return made, nil
}

// joint reports whether the run had SC, and so both models.
func (s *sfcicaResults) joint() bool { return len(s.models) > 1 }

func (s *sfcicaResults) divideScans() {
	const mostGroups = 8
	table := s.folder.Scans
	s.scans = table.Texts("subject")
	conditions := table.Texts("condition")
	if _, distinct := stats.Codes(conditions); len(distinct) > 1 {
		for i, condition := range conditions {
			s.scans[i] += " " + condition
		}
	}
	s.groups = []sfcicaGroup{s.everyone()}
	for _, column := range []string{s.folder.Run.Setting("by"), "group", "condition"} {
		at := slices.IndexFunc(table.Columns, func(name string) bool { return strings.EqualFold(name, column) })
		if at < 0 {
			continue
		}
		codes, levels := stats.Codes(table.Texts(table.Columns[at]))
		if len(levels) < 2 || len(levels) > mostGroups {
			continue
		}
		first, size := utf8.DecodeRuneInString(table.Columns[at])
		s.by, s.groups = string(unicode.ToUpper(first))+table.Columns[at][size:], make([]sfcicaGroup, len(levels))
		for scan, code := range codes {
			s.groups[code] = sfcicaGroup{cmp.Or(levels[code], "unknown"), append(s.groups[code].scans, scan)}
		}
		return
	}
}

func (s *sfcicaResults) everyone() sfcicaGroup {
	all := sfcicaGroup{name: "All scans"}
	for scan := range s.scans {
		all.scans = append(all.scans, scan)
	}
	return all
}

// mean averages the rows of a group's scans.
func (g sfcicaGroup) mean(rows [][]float64) []float64 {
	mean := make([]float64, len(rows[0]))
	for _, scan := range g.scans {
		floats.Add(mean, rows[scan])
	}
	floats.Scale(1/float64(len(g.scans)), mean)
	return mean
}

// samples makes one series from a value for each category and each of its scans.
func (s *sfcicaResults) samples(model sfcicaModel, categories int, scans func(category int) []int, value func(category, scan int) float64) render.Samples {
	series := render.Samples{Name: model.title, Colour: model.colour, Values: make([][]float64, categories), Labels: make([][]string, categories)}
	for c := range categories {
		for _, scan := range scans(c) {
			if v := value(c, scan); !math.IsNaN(v) {
				series.Values[c], series.Labels[c] = append(series.Values[c], v), append(series.Labels[c], s.scans[scan])
			}
		}
	}
	return series
}

// byNetwork reads an array of scans x networks.
func (s *sfcicaResults) byNetwork(stem string, model sfcicaModel) ([][]float64, error) {
	stored, err := s.folder.Array(stem + "_" + model.name + ".npy")
	if err != nil {
		return nil, err
	}
	return slices.Collect(slices.Chunk(stored.Float64(), len(s.edges.Names))), nil
}

func (s *sfcicaResults) network(l int) render.Category {
	return render.Category{Label: s.edges.Names[l], Network: s.edges.Network(l), Selection: render.Selection{Regions: []int{l}}}
}

func (s *sfcicaResults) networks() (categories []render.Category) {
	for l := range s.edges.Names {
		categories = append(categories, s.network(l))
	}
	return categories
}

// selected returns the first network that the selection names, or else fallback.
func (s *sfcicaResults) selected(selection render.Selection, fallback int) int {
	for l := range s.edges.Names {
		if selection.HasRegion(l, s.edges.Network(l)) {
			return l
		}
	}
	return fallback
}

// sfcicaNumbered selects by the 1-based numbers in two of a table's columns.
func sfcicaNumbered(t Table, a, b string) Table {
	t.Select = func(row int) render.Selection {
		cells := rowCells(t, row, a, b)
		first, _ := strconv.Atoi(cells[0])
		second, _ := strconv.Atoi(cells[1])
		switch {
		case first < 1 || second < 1:
			return render.Selection{}
		case first == second:
			return render.Selection{Regions: []int{first - 1}}
		}
		return render.Selection{Edge: &[2]int{first - 1, second - 1}}
	}
	return t
}

func (s *sfcicaResults) tables() []Table {
	all := []Table{
		fileTable(s.folder, "failed_scans", "Scans that failed", "These scans are in no figure or test. Mend or exclude them, and run again."),
		fileTable(s.folder, "models", "The models compared", "Each measure's mean and SD over scans. t, p and q test sfCICA against CICA, paired by subject; q is corrected over this table's rows."),
		sfcicaNumbered(fileTable(s.folder, "networks", "Networks", "Each network's summed SC, its summed distance to the others and its similarity to the template, with paired tests of sfCICA against CICA."), "number", "number"),
		sfcicaNumbered(fileTable(s.folder, "pairs", "Chosen pairs", "The mean SC of some pairs of networks, and the distance between their time courses under each model."), "number_a", "number_b"),
		fileTable(s.folder, "graph", "Graph measures", "The graph measures of each scan's FNC under each model. NaN marks one that a graph with too few positive edges does not have."),
		fileTable(s.folder, "similarity", "Similarities", "For each scan and model: the maps' mean r with the template, the mean distance between time courses, and the r of FNC with SC and with the models' difference."),
	}
	return slices.DeleteFunc(all, func(t Table) bool { return !s.folder.Has(t.Name + ".tsv") })
}

// paperFigures lays single figures out as the paper does.
func (s *sfcicaResults) paperFigures(singles []Figure) (made []Figure) {
	for _, layout := range []struct {
		name, title, number string
		panels              []string
	}{
		{"paper_similarity_and_distance", "Template similarity and distance", "7", []string{"template_similarity", "mean_distance"}},
		{"paper_models_and_sc", "Where the models differ, beside SC", "11", []string{"fnc_t", "fnc_absolute_t", "mean_sc", "mean_sc_log"}},
		{"paper_fnc_similarity", "What FNC takes from SC", "12", []string{"sc_similarity", "difference_similarity"}},
	} {
		var panels []Figure
		for _, name := range layout.panels {
			if panel, ok := named(singles, name); ok {
				panels = append(panels, panel)
			}
		}
		if len(panels) == len(layout.panels) {
			help := "Laid out like Fig. " + layout.number + " of Fouladivanda et al. (2024). Each panel is also a figure of its own, with its own help."
			made = append(made, multiPanel(Figure{Name: layout.name, Title: layout.title, Group: "For a paper", Help: help}, panels...))
		}
	}
	return made
}
