package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/divergence"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/npy"
)

type divergenceRun struct {
	*job
	plan       *divergencePlan
	jsd        [][]float64
	threshold  float64
	shuffled   []divergence.Shuffled // nil with no permutations
	surrogates [][]float64           // nil with none
}

func runDivergence(ctx context.Context, j *job) error {
	r := &divergenceRun{job: j, plan: planDivergence(&j.task)}
	j.Scans = r.plan.scans
	// Rough costs, with the histograms as 1.
	shuffling, imitating := float64(j.Values.Int("permutations"))/100, 20*float64(j.Values.Int("surrogates"))
	total := 1 + shuffling + imitating
	j.stage("Measuring divergence", 1/total)
	measured, err := r.plan.cohort.Measure(ctx)
	if err != nil {
		return err
	}
	r.jsd, r.threshold = measured.JSD, divergence.Threshold(measured.JSD, j.Values.Float("percentile"))
	structure := make(chan error, 1)
	go func() { structure <- guard(func() error { return r.relateToStructure(ctx) }) }()
	err = errors.Join(r.writeHistograms(measured.Counts), writeEdgeStack(j.Out, "jsd.npy", len(j.Regions), 0, r.jsd), r.writeProcessing())
	if err := errors.Join(err, <-structure); err != nil {
		return err
	}
	if shuffling > 0 {
		if err := r.shuffle(ctx, j.stage("Shuffling the labels", shuffling/total)); err != nil {
			return err
		}
	}
	if imitating > 0 {
		if err := r.imitate(ctx, j.stage("Analysing surrogates", imitating/total)); err != nil {
			return err
		}
	}
	return r.conclude()
}

func (r *divergenceRun) writeHistograms(counts []uint16) error {
	values := make([]float32, len(counts))
	for i, count := range counts {
		values[i] = float32(count)
	}
	rows := results.NewTable("condition", "scans")
	for c, name := range r.plan.conditions {
		rows.Add(name, strconv.Itoa(r.plan.sizes[c]))
	}
	shape := []int{len(rows.Rows), len(r.jsd[0]), len(counts) / len(rows.Rows) / len(r.jsd[0])}
	return errors.Join(r.Out.Table("histograms.tsv", rows),
		r.Out.File("histograms.npy", func(w io.Writer) error { return npy.Write32(w, shape, values) }))
}

func (r *divergenceRun) null(key string, progress func(done, total int)) divergence.Null {
	return divergence.Null{Draws: r.Values.Int(key), Seed: uint64(r.Values.Int("seed")), Threshold: r.threshold, Progress: progress}
}

func (r *divergenceRun) shuffle(ctx context.Context, progress func(done, total int)) (err error) {
	null := r.null("permutations", progress)
	if r.shuffled, err = r.plan.cohort.Shuffle(ctx, null); err != nil {
		return err
	}
	var p, q, family [][]float64
	var counts, means []float64
	for _, s := range r.shuffled {
		p, q, family = append(p, s.EdgeP), append(q, stats.BenjaminiHochberg(s.EdgeP)), append(family, s.FamilyP)
		counts, means = append(counts, s.Divergent...), append(means, s.MeanJSD...)
	}
	n, shape := len(r.Regions), []int{len(r.jsd), null.Draws}
	return errors.Join(
		writeEdgeStack(r.Out, "p.npy", n, 1, p), writeEdgeStack(r.Out, "q.npy", n, 1, q), writeEdgeStack(r.Out, "p_fwe.npy", n, 1, family),
		r.Out.Array("shuffled_counts.npy", shape, counts), r.Out.Array("shuffled_mean_jsd.npy", shape, means),
	)
}

func (r *divergenceRun) imitate(ctx context.Context, progress func(done, total int)) (err error) {
	null := r.null("surrogates", progress)
	r.surrogates, err = r.plan.cohort.Surrogates(ctx, len(r.Regions), func(place int) (runs [][]float64, err error) {
		series, err := r.Cohort.Series(ctx, r.plan.scans[place])
		for _, run := range series {
			runs = append(runs, run.Values)
		}
		return runs, err
	}, null)
	if err != nil {
		return err
	}
	return r.Out.Array("surrogate_counts.npy", []int{len(r.jsd), null.Draws}, slices.Concat(r.surrogates...))
}

func (r *divergenceRun) conclude() error {
	table := results.NewTable("condition", "divergent_edges", "p", "mean_jsd", "shuffled_mean_jsd",
		"shuffled_median", "shuffled_low", "shuffled_high", "surrogate_median", "surrogate_low", "surrogate_high")
	var all divergence.Tally
	var differing, alike []string
	for c, name := range r.plan.conditions[1:] {
		count := divergence.Count(r.jsd[c], r.threshold)
		all = all.Plus(count)
		shuffled, surrogates := divergence.Shuffled{P: math.NaN()}, []float64(nil)
		if r.shuffled != nil {
			shuffled = r.shuffled[c]
		}
		if r.surrogates != nil {
			surrogates = r.surrogates[c]
		}
		table.Add(append([]string{name}, numberCells(slices.Concat(
			[]float64{float64(count.Divergent), shuffled.P, stat.Mean(r.jsd[c], nil), stat.Mean(shuffled.MeanJSD, nil)},
			stats.Percentiles(shuffled.Divergent, 50, 0.5, 99.5), stats.Percentiles(surrogates, 50, 0.5, 99.5),
		)...)...)...)
		if described := fmt.Sprintf("%s (p = %.2g)", name, shuffled.P); shuffled.P <= 0.05 {
			differing = append(differing, described)
		} else if r.shuffled != nil {
			alike = append(alike, described)
		}
	}
	baseline := r.plan.conditions[0]
	if differing != nil {
		r.Out.Finding("Further from %s than shuffled labels put them: %s.", baseline, someOf(differing))
	}
	if alike != nil {
		r.Out.Finding("No further from %s than chance could put them: %s. Their most divergent edges may be noise, since some edges are the most divergent whatever the data.", baseline, someOf(alike))
	}
	r.reportCount(all)
	return r.Out.Table("conditions.tsv", table)
}

func (r *divergenceRun) reportCount(all divergence.Tally) {
	r.Out.Fact("threshold", r.threshold)
	if all.Divergent == 0 {
		r.Out.Finding("No edge diverges: every histogram is the same as in %s. Narrower bins may tell them apart.", r.plan.conditions[0])
		return
	}
	r.Out.Finding("The threshold is %.3g bits, which %d of the %d divergences (%.1f%%) reach.", r.threshold, all.Divergent, all.Edges, 100*all.Share())
	if asked := 100 - r.Values.Float("percentile"); math.Abs(100*all.Share()-asked) > asked/10+100/float64(all.Edges) {
		r.Out.Warn("Many edges tie at the threshold, so %.1f%% are divergent and not %.3g%%. Small groups and wide bins do this.", 100*all.Share(), asked)
	}
}
