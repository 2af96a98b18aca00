package pipeline

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
)

// sfcicaModel is one model's results, a row or value for each scan that was fitted.
type sfcicaModel struct {
	name                  string
	fnc                   [][]float64 // edges
	similarity, distances [][]float64 // a value a network
	measures              map[string][]float64
}

// gather reads back what the steps saved, so that a sharded or resumed run ends
// exactly as a plain one, and evaluates it.
func (f *sfcicaFitter) gather(ctx context.Context) error {
	runtime.GC() // the last scans make room for the mean maps
	j := f.job
	if err := f.listScans(); err != nil {
		return err
	}
	// The rest of the atlas, and the cohort's preparation, are a parcellation's.
	j.Regions, j.Atlas = f.networks, j.Atlas.SurfacesOnly()
	j.Preparation = nil
	e := &sfcicaEvaluation{plan: f.sfcicaPlan, out: j.Out, n: len(f.networks)}
	for _, name := range f.models {
		e.models = append(e.models, &sfcicaModel{name: name, measures: map[string][]float64{}})
	}
	progress := j.stage("Gathering the scans", 0.01)
	var subjects []string
	for at, i := range j.Scans {
		if err := errors.Join(ctx.Err(), e.readScan(j.Cohort.Scans[i], f.folders[i])); err != nil {
			return err
		}
		subjects = append(subjects, j.Cohort.Scans[i].Subject)
		progress(at+1, len(j.Scans))
	}
	e.subjectOf, e.subjects = stats.Codes(subjects)
	j.Out.Fact("random_matrices", float64(f.draws()))

	images := []func() error{
		func() error { return e.evaluate(ctx) },
		func() error { return f.saveMaps(ctx, j.Out, "template.nii.gz", f.survey.prior.Maps) },
		func() error {
			return f.saveMaps(ctx, j.Out, "mask.nii.gz", slices.Repeat([]float32{1}, len(f.survey.mask.Voxels)))
		},
	}
	for model, mean := range f.means {
		images = append(images, func() error { return f.saveMaps(ctx, j.Out, "mean_"+model+"_maps.nii.gz", mean.maps()) })
	}
	return sfcicaEach(ctx, len(images), sfcicaReaders(), j.stage("Evaluating the models", 0.03), func(_ context.Context, _, i int) error { return images[i]() })
}

// listScans leaves the failed scans out of the job, and says where the others are.
func (f *sfcicaFitter) listScans() error {
	j := f.job
	j.Scans = slices.DeleteFunc(j.Scans, func(i int) bool { return f.failures[i] != nil })
	if len(j.Scans) == 0 {
		return fmt.Errorf("no scan could be analysed. %w", f.failures[0])
	}
	folders, failed := results.NewTable("subject", "condition", "folder"), results.NewTable("subject", "condition", "reason")
	if f.donor != nil {
		folders.Columns = append(folders.Columns, "shuffled_sc_from")
	}
	for i, scan := range j.Cohort.Scans {
		if f.failures[i] != nil {
			reason := strings.ReplaceAll(f.failures[i].Error(), j.Study.Dir()+string(filepath.Separator), "")
			failed.Add(scan.Subject, scan.Condition, reason)
			j.Out.Warn("Scan %s failed and is left out of all results: %s.", scan.Name(), reason)
			continue
		}
		row := []string{scan.Subject, scan.Condition, strings.TrimSuffix(f.folders[i], "/")}
		if f.donor != nil {
			row = append(row, j.Cohort.Scans[f.donor[i]].Subject)
		}
		folders.Add(row...)
	}
	if len(failed.Rows) > 0 {
		if err := j.Out.Table("failed_scans.tsv", failed); err != nil {
			return err
		}
	}
	return j.Out.Table("scan_folders.tsv", folders)
}

func (e *sfcicaEvaluation) readScan(scan study.Scan, folder string) error {
	saved, size := e.out.Written(), e.n*e.n
	fnc, err := saved.Array(folder + "fnc.npy")
	if err != nil {
		return err
	}
	measures, err := saved.Table(folder + "measures.tsv")
	if err != nil {
		return err
	}
	for m, model := range e.models {
		model.fnc = append(model.fnc, connectome.Upper(e.n, fnc.Data[m*size:(m+1)*size]))
		similarity := make([]float64, e.n)
		for l := range similarity {
			similarity[l] = measures.Numbers(sfcicaSimilarityColumn(l))[m]
		}
		model.similarity = append(model.similarity, similarity)
		for _, name := range sfcicaGraphMeasures {
			model.measures[name] = append(model.measures[name], measures.Numbers(name)[m])
		}
	}
	e.scans = append(e.scans, scan)
	if slices.Contains(measures.Texts("converged"), "false") {
		e.unconverged = append(e.unconverged, scan.Name())
	}
	if measures.Texts("low_passed")[0] == "true" {
		e.lowPassed++
	}
	if len(e.models) == 1 {
		return nil
	}
	sc, err := saved.Array(folder + "sc.npy")
	if err == nil {
		e.sc = append(e.sc, connectome.Upper(e.n, sc.Data))
	}
	return err
}
