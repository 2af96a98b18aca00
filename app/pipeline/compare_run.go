package pipeline

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/npy"
)

// compareAlpha is the level of every test but the false discovery rate's.
const compareAlpha = 0.05

var compareColumns = []string{"estimate", "ci_low", "ci_high", "effect_size", "t", "p", "q", "p_fwe"}

func compareCells(fit *stats.Fit, i int) []string {
	return numberCells(fit.Estimate[i], fit.Low[i], fit.High[i], fit.EffectSize[i], fit.T[i], fit.P[i], fit.Q[i], fit.FamilyP[i])
}

type compareRun struct {
	*job
	plan *comparePlan
}

func runCompare(ctx context.Context, j *job) error {
	r := compareRun{j, planCompare(&j.task)}
	if err := (Readiness{Problems: r.plan.problems}).Err(); err != nil {
		return err // the source has changed since the check
	}
	j.Scans = nil
	for _, cell := range r.plan.design.Cells {
		for _, place := range cell.Scans {
			j.Scans = append(j.Scans, r.plan.scans[place])
		}
	}
	slices.Sort(j.Scans)
	if err := r.writeDesign(); err != nil {
		return err
	}
	if r.plan.source == nil {
		return r.testConnectomes(ctx, 1)
	}
	j.Preparation = r.plan.source.Run.Preparation
	if r.plan.source.Run.Method == "sfcica" {
		j.Regions, j.Atlas = r.plan.source.Regions, nil
	}
	switch {
	case r.plan.source.Run.Method == "connica":
		return r.testWeights(ctx)
	case !j.Values.Flag("maps"):
		return r.testConnectomes(ctx, 1)
	}
	if err := r.testConnectomes(ctx, 0.1); err != nil {
		return err
	}
	return r.testMaps(ctx, j.stage("Testing the maps", 0.9))
}

func (r compareRun) writeDesign() error {
	model, design := r.plan.model, r.plan.design
	source, kind := "fc", "between subjects"
	if r.plan.source != nil {
		source = r.plan.source.Run.Method
	}
	if design.Within {
		kind = "within subjects"
	}
	summary := results.NewTable("tested", "variable", "reference", "level", "design", "subjects", "df", "adjusted_for")
	summary.Add(source, model.Variable.Name, model.Reference, model.Level, kind, strconv.Itoa(design.Subjects), strconv.Itoa(design.DF), strings.Join(design.Adjusted, ", "))
	observations := results.NewTable("subject", "value", "scans")
	for _, cell := range design.Cells {
		value := results.Number(cell.Value)
		if model.Reference != "" {
			value = model.Variable.Values[cell.Scans[0]]
		}
		observations.Add(cell.Subject, value, strconv.Itoa(len(cell.Scans)))
	}
	return errors.Join(r.Out.Table("design.tsv", summary), r.Out.Table("observations.tsv", observations))
}

// contrast says what is tested, to follow "edges" in a sentence.
func (r compareRun) contrast() string {
	if m := r.plan.model; m.Reference != "" {
		return "differ between " + m.Level + " and " + m.Reference
	}
	return "vary with " + r.plan.model.Variable.Name
}

func (r compareRun) options(progress func(done, total int)) stats.Options {
	return stats.Options{Permutations: r.Values.Int("permutations"), Seed: uint64(r.Values.Int("seed")), KeepCells: true, Progress: progress}
}

// writeValues keeps what was tested, so that figures can show it without the inputs.
func (r compareRun) writeValues(name string, fit *stats.Fit) error {
	return r.Out.File(name, func(w io.Writer) error {
		return npy.Write32(w, []int{len(r.plan.design.Cells), len(fit.T)}, fit.Cells)
	})
}

func (r compareRun) testWeights(ctx context.Context) error {
	weights, err := r.plan.source.weights()
	if err != nil {
		return err
	}
	fit, err := r.plan.design.Test(ctx, weights, r.options(r.stage("Testing the weights", 1)))
	if err != nil {
		return err
	}
	table := results.NewTable(append([]string{"trait"}, compareColumns...)...)
	var survivors []string
	for i, column := range r.plan.source.traits() {
		trait := strings.TrimPrefix(column, "trait_")
		table.Add(append([]string{trait}, compareCells(fit, i)...)...)
		if fit.Q[i] <= r.Values.Float("q") {
			survivors = append(survivors, trait)
		}
	}
	if survivors == nil {
		r.Out.Finding("Nothing survives correction: no trait's weights %s at q ≤ %s. That is no proof that there is no effect.", r.contrast(), r.Values.Text("q"))
	} else {
		r.Out.Finding("The weights of %d of %d traits %s at q ≤ %s: trait %s.", len(survivors), len(fit.T), r.contrast(), r.Values.Text("q"), someOf(survivors))
	}
	return errors.Join(r.Out.Table("traits.tsv", table), r.writeValues("values.npy", fit))
}
