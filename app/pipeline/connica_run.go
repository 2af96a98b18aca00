package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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
	if err := errors.Join(r.testTraits(ctx), r.writePatterns(), r.writeWeights(), r.writeRuns()); err != nil || !r.hybrid() {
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
	r.Out.Fact("unconverged_runs", float64(unconverged))
	r.Out.Fact("components", float64(r.plan.settings.Components))
	r.Out.Fact("per_condition", float64(r.plan.settings.PerCondition))
	r.Out.Fact("scans_drawn", float64(drawn))
	r.Out.Fact("pca_components", stats.Percentile(dimensions, 50))
	return errors.Join(r.Out.Table("runs.tsv", table), r.Out.Table("variance.tsv", variance))
}

func (r *connicaRun) testTraits(ctx context.Context) (err error) {
	traits, cohort := r.result.Traits, r.plan.cohort
	icc, p := make([]float64, len(traits)), make([]float64, len(traits))
	for t, trait := range traits {
		icc[t], p[t], err = stats.ICCTest(ctx, trait.Weights, cohort.Condition, cohort.Subject, r.Values.Int("permutations"), r.plan.settings.Seed)
		if err != nil {
			return err
		}
	}
	q := stats.BenjaminiHochberg(p)
	table := results.NewTable("trait", "frequency", "icc", "p", "top_subject_share", "top_subject", "q", "fc_share", "mask_edges")
	var personal []string
	for t, trait := range traits {
		subject := r.plan.subjects[trait.TopSubject]
		fcShare := floats.Dot(trait.FC, trait.FC) / float64(len(trait.FC)+len(trait.SC))
		table.Add(slices.Concat(numberCells(float64(t+1), trait.Frequency, icc[t], p[t], trait.TopShare), []string{subject},
			numberCells(q[t], fcShare, float64(len(trait.Mask(r.Values.Float("percentile"))))))...)
		if trait.TopShare > 0.5 {
			personal = append(personal, strconv.Itoa(t+1))
			r.Out.Warn("Trait %d is mostly one person: subject %s holds %.0f%% of the variation in its weights. Do not read it as a trait of the cohort. Check that subject's data, and consider running without them.", t+1, subject, 100*trait.TopShare)
		}
	}
	r.reportTraits(icc, q, personal)
	return r.Out.Table("traits.tsv", table)
}

func (r *connicaRun) reportTraits(icc, q []float64, personal []string) {
	s, by := r.plan.settings, r.Values.Text("by")
	if len(icc) == 0 {
		r.Out.Finding("No pattern came back in %.4g%% of the runs, so there is no robust trait.", 100*s.MinFrequency)
		r.Out.Warn("No robust trait was found. Try fewer components, or lower min_frequency or match.")
		return
	}
	r.Out.Finding("Robust traits, found in at least %.4g%% of %d runs: %d, from %d components a run.", 100*s.MinFrequency, s.Runs, len(icc), s.Components)
	if personal != nil {
		r.Out.Finding("Traits that describe one person and not the cohort: %s.", someOf(personal))
	}
	// Within subjects even a trifling difference can be beyond chance. The paper
	// counted an ICC of 0.16 as no sensitivity.
	const notable = 0.2
	var sensitive, slight []string
	for t := range icc {
		if q[t] <= 0.05 && icc[t] >= notable {
			sensitive = append(sensitive, fmt.Sprintf("trait %d (ICC = %.2f, q = %.2g)", t+1, icc[t], q[t]))
		} else if q[t] <= 0.05 {
			slight = append(slight, strconv.Itoa(t+1))
		}
	}
	if sensitive != nil {
		r.Out.Finding("The weights follow %s for %s. An ICC near 1 means that %[1]s explains nearly all of a trait's variation, and near 0 almost none.", by, someOf(sensitive))
	}
	switch best := floats.MaxIdx(icc); {
	case slight != nil:
		r.Out.Finding("Traits that differ by %s beyond chance, but little beside the differences between people (ICC below %g): %s.", by, notable, someOf(slight))
	case sensitive != nil:
	case !math.IsNaN(q[best]):
		r.Out.Finding("No trait's weights differ by %s more than chance allows. The highest ICC is %.2f, for trait %d (q = %.2g).", by, icc[best], best+1, q[best])
	case !math.IsNaN(icc[best]):
		r.Out.Finding("Trait %d follows %s most closely (ICC = %.2f). With no permutations there is no p.", best+1, by, icc[best])
	}
}

func (r *connicaRun) sweep(ctx context.Context, progress func(done, total int)) error {
	from, to := r.plan.sweepFrom, r.plan.sweepTo
	points, best, err := r.profiles.Sweep(ctx, r.plan.settings, from, to, progress)
	if err != nil {
		return err
	}
	table := results.NewTable("components", "robust_traits", "mean_icc", "score")
	for _, point := range points {
		table.Add(numberCells(float64(point.Components), float64(point.Traits), point.MeanICC, point.Score)...)
	}
	if best > 0 {
		r.plan.settings.Components = best
		r.Out.Fact("sweep_choice", float64(best))
		r.Out.Finding("Of %d to %d components, %d gave the most robust traits times their mean ICC, and were used. As the ICC chose them, its p values are somewhat optimistic.", from, to, best)
	} else if len(r.plan.conditions) > 1 {
		r.Out.Warn("No number of components from %d to %d gave traits with a mean ICC above 0, so the sweep chose none and %d were used.", from, to, r.plan.settings.Components)
	}
	return r.Out.Table("sweep.tsv", table)
}

// null runs the test against rewired SC, and returns the first scan's rewired weights.
func (r *connicaRun) null(ctx context.Context, progress func(done, total int)) ([]float64, error) {
	null, err := r.profiles.Null(ctx, r.result, r.Values.Int("swaps"), r.Values.Float("percentile"), progress)
	if err != nil {
		return nil, err
	}
	runs := results.NewTable("trait", "run", "real_edges", "rewired_edges", "fc_likeness")
	summary := results.NewTable("trait", "real_median", "rewired_median", "share_real_larger", "mean_fc_likeness")
	var larger []string
	for t, trait := range null.Traits {
		wins := 0
		for i, run := range trait.Runs {
			runs.Add(numberCells(float64(t+1), float64(run+1), trait.Real[i], trait.Rewired[i], trait.Likeness[i])...)
			if trait.Real[i] > trait.Rewired[i] {
				wins++
			}
		}
		ours, theirs, share := stats.Percentile(trait.Real, 50), stats.Percentile(trait.Rewired, 50), float64(wins)/float64(len(trait.Runs))
		summary.Add(numberCells(float64(t+1), ours, theirs, share, stat.Mean(trait.Likeness, nil))...)
		if share >= 0.95 {
			larger = append(larger, fmt.Sprintf("trait %d (median %g edges against %g)", t+1, ours, theirs))
		}
	}
	if larger != nil {
		r.Out.Finding("The joint mask is larger with the real SC than with rewired SC in at least 95%% of runs for %s.", someOf(larger))
	} else {
		r.Out.Finding("No trait's joint mask is larger with the real SC than with rewired SC in 95%% of runs, so these circuits may owe little to the anatomy.")
	}
	if null.Moved < 0.25 {
		r.Out.Warn("Rewiring moved only %.0f%% of the SC edges, so the null is much like the real SC and a weak test. Dense connectomes leave edges nowhere to go; with sparse ones, raise swaps.", 100*null.Moved)
	}
	if null.Unconverged > 0 {
		r.Out.Warn("With rewired SC, FastICA did not converge in %d of %d runs.", null.Unconverged, len(r.result.Runs))
	}
	r.Out.Fact("moved_edges", null.Moved)
	return null.Rewired, errors.Join(r.Out.Table("null_runs.tsv", runs), r.Out.Table("null.tsv", summary),
		r.writeStack("null_fc.npy", func(t int) []float64 { return null.Traits[t].FC }),
		r.writeStack("null_sc.npy", func(t int) []float64 { return r.onEdges(r.plan.shared, null.Traits[t].SC) }))
}
