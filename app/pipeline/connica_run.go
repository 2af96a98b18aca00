package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/connica"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
)

type connicaRun struct {
	*job
	plan     *connicaPlan
	profiles *connica.Profiles
	result   *connica.Result
	names    []string // of the traits' columns
}

func runConnica(ctx context.Context, j *job) (err error) {
	r := &connicaRun{job: j, plan: planConnica(&j.task)}
	j.Scans = r.plan.scans
	// Rough costs, with one analysis as 1.
	const preparing, saving = 0.08, 0.07
	var sweeping, rewiring float64
	if from, to := r.plan.sweepFrom, r.plan.sweepTo; to > 0 {
		sweeping = float64((to-from+1)*(from+to)) / float64(2*r.plan.settings.Components)
	}
	if j.Values.Flag("null") && r.hybrid() {
		rewiring = 1.6
	}
	total := preparing + sweeping + 1 + rewiring + saving

	j.stage("Building the scans' profiles", preparing/total)
	if r.profiles, err = connica.NewProfiles(ctx, r.plan.cohort, r.plan.shared); err != nil {
		return err
	}
	if sweeping > 0 {
		if err := r.sweep(ctx, j.stage("Trying each number of components", sweeping/total)); err != nil {
			return err
		}
	}
	if r.result, err = r.profiles.Traits(ctx, r.plan.settings, j.stage("Finding the traits", 1/total)); err != nil {
		return err
	}
	for t := range r.result.Traits {
		r.names = append(r.names, fmt.Sprintf("trait_%d", t+1))
	}
	j.stage("Testing the traits", saving/total)
	if err := errors.Join(r.testTraits(ctx), r.writePatterns(), r.writeWeights(), r.writeGroupFC(ctx), r.writeRuns()); err != nil || !r.hybrid() {
		return err
	}
	structure := [][]float64{r.plan.cohort.SC[0].Values()}
	if rewiring > 0 && len(r.names) > 0 {
		rewired, err := r.null(ctx, j.stage("Repeating with rewired SC", rewiring/total))
		if err != nil {
			return err
		}
		structure = append(structure, rewired)
	}
	return r.writeStructure(structure)
}

func (r *connicaRun) hybrid() bool { return len(r.plan.shared) > 0 }

// onEdges returns all the edges, 0 but for the listed ones, which get values or else 1.
func (r *connicaRun) onEdges(listed []int, values []float64) []float64 {
	edges := make([]float64, connectome.EdgeCount(len(r.Regions)))
	for i, e := range listed {
		if edges[e] = 1; values != nil {
			edges[e] = values[i]
		}
	}
	return edges
}

func (r *connicaRun) writeStack(name string, row func(trait int) []float64) error {
	rows := make([][]float64, len(r.names))
	for t := range rows {
		rows[t] = row(t)
	}
	return writeEdgeStack(r.Out, name, len(r.Regions), 0, rows)
}

// writeByTrait writes the leading columns, then one for each trait.
func (r *connicaRun) writeByTrait(name string, leading []string, rows int, lead func(row int) []string, columns [][]float64) error {
	table := results.NewTable(slices.Concat(leading, r.names)...)
	for row := range rows {
		cells := lead(row)
		for _, column := range columns {
			cells = append(cells, results.Number(column[row]))
		}
		table.Add(cells...)
	}
	return r.Out.Table(name, table)
}

func (r *connicaRun) writePatterns() error {
	traits := r.result.Traits
	masks, strengths := make([][]int, len(traits)), make([][]float64, len(traits))
	for t, trait := range traits {
		masks[t] = trait.Mask(r.Values.Float("percentile"))
		strengths[t] = connica.NodalStrength(len(r.Regions), masks[t])
	}
	mask := func(t int) []float64 { return r.onEdges(masks[t], nil) }
	err := errors.Join(
		r.writeStack("traits_fc.npy", func(t int) []float64 { return traits[t].FC }),
		r.writeByTrait("nodal_strength.tsv", []string{"region"}, len(r.Regions), func(i int) []string { return []string{r.Regions[i].Name} }, strengths),
	)
	if !r.hybrid() {
		return errors.Join(err, r.writeStack("fc_masks.npy", mask))
	}
	return errors.Join(err, r.writeStack("joint_masks.npy", mask),
		r.writeStack("traits_sc.npy", func(t int) []float64 { return r.onEdges(r.plan.shared, traits[t].SC) }))
}

func (r *connicaRun) writeWeights() error {
	var weights [][]float64
	for _, trait := range r.result.Traits {
		weights = append(weights, trait.Weights)
	}
	groups := results.NewTable("subject", "condition", "group")
	for place, scan := range r.Scans {
		groups.Add(r.Cohort.Scans[scan].Subject, r.Cohort.Scans[scan].Condition, r.plan.conditions[r.plan.cohort.Condition[place]])
	}
	scan := func(place int) []string { return slices.Clone(groups.Rows[place][:2]) }
	return errors.Join(r.Out.Table("groups.tsv", groups), r.writeByTrait("weights.tsv", groups.Columns[:2], len(r.Scans), scan, weights))
}

// Beyond this many groups, their mean FC is too large to keep and too much to draw.
const connicaMostGroups = 40

func (r *connicaRun) writeGroupFC(ctx context.Context) error {
	if len(r.plan.conditions) > connicaMostGroups {
		return nil
	}
	mean, sd, err := r.plan.cohort.ConditionFC(ctx)
	if err != nil {
		return err
	}
	return errors.Join(writeEdgeStack(r.Out, "fc_mean.npy", len(r.Regions), 0, mean), writeEdgeStack(r.Out, "fc_sd.npy", len(r.Regions), 0, sd))
}

// writeStructure writes the shared edges, and each of some SC weights followed
// by its structural correlation.
func (r *connicaRun) writeStructure(weights [][]float64) error {
	n := len(r.Regions)
	var rows [][]float64
	for _, w := range weights {
		rows = append(rows, w, connectome.StructuralCorrelation(n, w))
	}
	r.Out.Fact("sc_edges", float64(len(r.plan.shared)))
	return errors.Join(writeEdgeStack(r.Out, "first_scan_sc.npy", n, 0, rows),
		r.Out.Array("kept_edges.npy", []int{n, n}, connectome.Square(n, r.onEdges(r.plan.shared, nil))))
}

func (r *connicaRun) writeRuns() error {
	runs := r.result.Runs
	table := results.NewTable("run", "pca_components", "steps", "converged")
	drawn, unconverged := len(runs[0].Scans), 0
	whole, fc, sc, dimensions := make([]float64, drawn), make([]float64, drawn), make([]float64, drawn), make([]float64, len(runs))
	for i, run := range runs {
		table.Add(strconv.Itoa(i+1), strconv.Itoa(run.Dimensions), strconv.Itoa(run.Steps), strconv.FormatBool(run.Converged))
		if dimensions[i] = float64(run.Dimensions); !run.Converged {
			unconverged++
		}
		floats.AddScaled(whole, 1/float64(len(runs)), run.Variance.Whole)
		floats.AddScaled(fc, 1/float64(len(runs)), run.Variance.FC)
		floats.AddScaled(sc[:len(run.Variance.SC)], 1/float64(len(runs)), run.Variance.SC)
	}
	variance := results.NewTable("pca_components", "variance", "fc_variance", "sc_variance")
	for i := range drawn {
		if !r.hybrid() {
			sc[i] = math.NaN()
		}
		variance.Add(numberCells(float64(i+1), whole[i], fc[i], sc[i])...)
	}
	if unconverged > 0 {
		r.Out.Warn("FastICA did not converge in %d of %d runs. Their components were matched like the others, and may lower the frequencies. Fewer components usually cure this.", unconverged, len(runs))
	}
	kept := stats.Percentile(dimensions, 50)
	if edges := r.plan.cohort.FC[0].Len() + len(r.plan.shared); float64(edges) < 10*kept {
		r.Out.Warn("PCA kept about %.0f components for only %d edges. With so few edges to a component, ICA tends to single out edges and miss patterns. Lower variance or per_condition, or use more regions.", kept, edges)
	}
	r.Out.Fact("unconverged_runs", float64(unconverged))
	r.Out.Fact("components", float64(r.plan.settings.Components))
	r.Out.Fact("per_condition", float64(r.plan.settings.PerCondition))
	r.Out.Fact("scans_drawn", float64(drawn))
	r.Out.Fact("pca_components", kept)
	return errors.Join(r.Out.Table("runs.tsv", table), r.Out.Table("variance.tsv", variance))
}
