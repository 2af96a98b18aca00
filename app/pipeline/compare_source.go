package pipeline

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
)

// compareSource is another run whose results are tested. The variable and
// covariates are the study's, so they can be added after that run.
type compareSource struct {
	*results.Folder
	rows []int // the source's row for each scan in play
}

// compareModel is one set of connectomes. The first model's files lie at the
// top of the results folder, and each other's in a folder of its name.
type compareModel struct {
	name, folder string
	read         func(place int, dst []float64, from int)
}

func compareCanTest(folder *results.Folder) bool {
	return folder.Run.Method == "connica" || folder.Run.Method == "sfcica"
}

func (p *comparePlan) sourceFixes() (fixes []study.Fix) {
	folders, _ := results.List(filepath.Join(p.Study.Dir(), "results"))
	for _, folder := range folders {
		if compareCanTest(folder) && len(fixes) < mostFixes {
			fixes = append(fixes, study.SetFix("Test "+folder.Name(), "compare", "source", portable(p.Study.Dir(), folder.Dir)))
		}
	}
	if p.Cohort.HasFC() {
		fixes = append(fixes, study.SetFix("Test the study's FC", "compare", "source", ""))
	}
	return fixes
}

func (p *comparePlan) openSource() {
	folder, err := results.Open(p.Study.Resolve(p.Values.Text("source")))
	switch {
	case err != nil:
		p.add(refusal("source: %v; if there is none yet, run connICA or sfCICA first.", err), p.sourceFixes()...)
		return
	case !compareCanTest(folder):
		p.add(refusal("source: expected a run of connica or sfcica, found one of %s in %s.", folder.Run.Method, folder.Dir), p.sourceFixes()...)
		return
	}
	rowOf, conditions := map[[2]string]int{}, folder.Scans.Texts("condition")
	for row, subject := range folder.Scans.Texts("subject") {
		rowOf[[2]string{subject, conditions[row]}] = row
	}
	find := func(scan int) (int, bool) {
		row, ok := rowOf[[2]string{p.Cohort.Scans[scan].Subject, p.Cohort.Scans[scan].Condition}]
		return row, ok
	}
	if !slices.ContainsFunc(p.scans, func(scan int) bool { _, ok := find(scan); return ok }) {
		p.add(refusal("source: none of this study's scans is in %s, going by subject and condition. Choose a run of this study.", folder.Dir), p.sourceFixes()...)
		return
	}
	p.keep(func(place int) bool { _, ok := find(p.scans[place]); return ok }, "the source run lacks them")
	p.source = &compareSource{Folder: folder}
	for _, scan := range p.scans {
		row, _ := find(scan)
		p.source.rows = append(p.source.rows, row)
	}
	if folder.Run.Method == "connica" && len(p.source.traits()) == 0 {
		p.add(refusal("source: %s has no robust trait, so there are no weights to test.", folder.Dir), p.sourceFixes()...)
	}
	for _, path := range p.sourceFiles() {
		if !exists(path) {
			p.add(refusal("source: %s is missing. Restore it or run %s again; or, if it is a map, set maps to false.", path, folder.Run.Method))
			return
		}
	}
}

func (p *comparePlan) sourceFiles() []string {
	s := p.source
	if s == nil {
		return nil
	}
	paths := []string{s.Path("scans.tsv"), s.Path("regions.tsv")}
	if s.Run.Method == "connica" {
		return append(paths, s.Path("weights.tsv"))
	}
	for _, model := range s.modelNames() {
		paths = append(paths, s.Path("fnc_"+model+".npy"))
		paths = append(paths, p.mapFiles(model)...)
	}
	return paths
}

func (s *compareSource) modelNames() []string {
	return slices.DeleteFunc([]string{"sfcica", "cica", "shuffled"}, func(model string) bool { return !s.Has("fnc_" + model + ".npy") })
}

func (s *compareSource) traits() []string {
	weights, err := s.Table("weights.tsv")
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(weights.Columns), func(name string) bool { return !strings.HasPrefix(name, "trait_") })
}

func (s *compareSource) weights() (stats.Measures, error) {
	table, err := s.Table("weights.tsv")
	if err != nil {
		return stats.Measures{}, err
	}
	if !slices.Equal(table.Texts("subject"), s.Scans.Texts("subject")) || !slices.Equal(table.Texts("condition"), s.Scans.Texts("condition")) {
		return stats.Measures{}, fmt.Errorf("%s: expected the rows of scans.tsv, in order. Restore it, or run connica again", s.Path("weights.tsv"))
	}
	var columns [][]float64
	for _, trait := range s.traits() {
		columns = append(columns, table.Numbers(trait))
	}
	return stats.Measures{Count: len(columns), Read: func(place int, dst []float64, from int) {
		for i := range dst {
			dst[i] = columns[from+i][s.rows[place]]
		}
	}}, nil
}

// models returns the study's FC, or each model's FNC of an sfcica source.
func (p *comparePlan) models(ctx context.Context) ([]compareModel, error) {
	if p.source == nil {
		return []compareModel{{name: "fc", read: func(place int, dst []float64, from int) { p.Cohort.Scans[p.scans[place]].FC.Read(dst, from) }}}, nil
	}
	var models []compareModel
	n := len(p.source.Regions)
	for _, name := range p.source.modelNames() {
		fnc, err := p.source.Array("fnc_" + name + ".npy")
		if err != nil {
			return nil, err
		}
		if want := []int{len(p.source.Scans.Rows), n, n}; !slices.Equal(fnc.Shape, want) {
			return nil, fmt.Errorf("%s: expected the shape %v, found %v. Run sfcica again", p.source.Path("fnc_"+name+".npy"), want, fnc.Shape)
		}
		values, edges := fnc.Float64(), make([][]float64, len(p.scans))
		for place, row := range p.source.rows {
			edges[place] = connectome.Upper(n, values[row*n*n:])
		}
		model := compareModel{name: name, read: func(place int, dst []float64, from int) { copy(dst, edges[place][from:]) }}
		if models != nil {
			model.folder = name + "/"
		}
		models = append(models, model)
	}
	return models, ctx.Err()
}

// fisherZ returns the model's connectomes as atanh(r).
func (m compareModel) fisherZ(place int, dst []float64, from int) {
	m.read(place, dst, from)
	for i, r := range dst {
		dst[i] = math.Log((1+r)/(1-r)) / 2
	}
}
