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

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
)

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
		if best == to && from < to && to < r.plan.settings.PerCondition*len(r.plan.conditions) {
			r.Out.Finding("The best number is the last one tried. Unless the sweep's figure shows a plateau, raise sweep_to.")
		}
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
		if share >= 0.8 {
			larger = append(larger, fmt.Sprintf("trait %d (in %.0f%% of runs; median %g edges against %g)", t+1, 100*share, ours, theirs))
		}
	}
	if larger != nil {
		r.Out.Finding("The joint mask is usually larger with the original SC than with rewired SC for %s.", someOf(larger))
	} else {
		r.Out.Finding("No trait's joint mask is larger with the original SC than with rewired SC in even 80%% of runs, so this test does not show that the circuits rest on the anatomy.")
	}
	if null.Moved < 0.25 {
		r.Out.Warn("Rewiring changed only %.0f%% of the SC edges, so the null is much like the original and a weak test. Dense connectomes leave edges nowhere to go; with sparse ones, raise swaps.", 100*null.Moved)
	}
	if null.Unconverged > 0 {
		r.Out.Warn("With rewired SC, FastICA did not converge in %d of %d runs.", null.Unconverged, len(r.result.Runs))
	}
	r.Out.Fact("moved_edges", null.Moved)
	return null.Rewired, errors.Join(r.Out.Table("null_runs.tsv", runs), r.Out.Table("null.tsv", summary),
		r.writeStack("null_fc.npy", func(t int) []float64 { return null.Traits[t].FC }),
		r.writeStack("null_sc.npy", func(t int) []float64 { return r.onEdges(r.plan.shared, null.Traits[t].SC) }))
}
