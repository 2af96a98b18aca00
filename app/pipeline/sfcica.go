package pipeline

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
	"golang.org/x/sync/errgroup"
)

func init() {
	register(&Method{
		Name: "sfcica", Title: "sfCICA", order: 3, Settings: sfcicaSettings,
		Question: "Where are each person's brain networks, and how do they work together, when their streamlines are taken into account?",
		check: func(ctx context.Context, t *task) []study.Problem {
			return sfcicaPrepare(ctx, t).problems
		},
		memory:   func(t *task) int64 { return sfcicaPrepare(context.Background(), t).memory() },
		inputs:   sfcicaInputs,
		streamed: sfcicaStreamed,
		run:      sfcicaRun,
	})
}

const sfcicaThird = "0.3333333333"

var sfcicaSettings = []setting.Setting{
	{
		Key: "template", Label: "Network template", Kind: setting.Path, Unset: "none yet", Paper: "NeuroMark 1.0",
		Help: "The maps of the networks to look for: one 4D image, or a folder of 3D images, in the same space as the scans.",
	},
	{
		Key: "mask", Label: "Brain mask", Kind: setting.Path, Unset: "automatic",
		Help: "The voxels to analyse. The automatic mask takes those at or above the mean of the first volume, in every scan.",
	},
	{
		Key: "gamma", Label: "Weight of SC (γ)", Kind: setting.Number, Default: sfcicaThird, Min: 0, Max: 100, Paper: "0.33",
		Help: "How strongly streamlines draw the time courses of two networks together. At 0, sfCICA is CICA.",
	},
	{
		Key: "clean", Label: "Clean time courses", Kind: setting.Flag, Default: "true",
		Help: "Detrend, despike and low-pass the time courses at 0.15 Hz before FNC is computed. The saved time courses stay as estimated.",
	},
	{
		Key: "shuffle_sc", Label: "Rerun with shuffled SC", Kind: setting.Flag, Default: "false",
		Help: "Also fit each scan with another person's SC. A group difference that then vanishes came from SC, not from the fMRI.",
	},
	{
		Key: "by", Label: "Show groups of", Kind: setting.Column, Unset: "group, or else condition", Advanced: true,
		Help: "The column that divides the scans in the figures. It has no effect on the estimates.",
	},
	{
		Key: "labels", Label: "Network names", Kind: setting.Path, Unset: "the .txt beside the template", Advanced: true,
		Help: "NeuroMark's list of domains, a table with name and domain columns, or a name a line, in the template's order.",
	},
	{
		Key: "tractogram", Label: "Shared tractogram", Kind: setting.Path, Unset: "none", Advanced: true,
		Help: "A .tck or .trk file in the template's space. It gives the SC of every scan that has neither a matrix nor a tractogram of its own.",
	},
	{
		Key: "alpha", Label: "Weight of independence (α)", Kind: setting.Number, Default: sfcicaThird, Min: 0, Max: 100, Paper: "0.33", Advanced: true,
		Help: "How much each map is drawn towards being independent of the rest of the scan. Only the ratios of α, β and γ matter.",
	},
	{
		Key: "beta", Label: "Weight of the template (β)", Kind: setting.Number, Default: sfcicaThird, Min: 0, Max: 100, Paper: "0.33", Advanced: true,
		Help: "How much each map is held to its template.",
	},
	{
		Key: "pairs", Label: "Pairs to follow", Kind: setting.Text, Unset: "six, from weak to strong SC", Advanced: true,
		Help: "Pairs of networks, by their numbers in the template, whose distances are set against their SC: 2-4, 2-13.",
	},
	{
		Key: "rewirings", Label: "Rewired networks", Kind: setting.Whole, Default: "20", Min: 1, Max: 10_000, Advanced: true,
		Help: "How many rewired copies of each FNC small-worldness is measured against.",
	},
	{
		Key: "random_matrices", Label: "Random matrices", Kind: setting.Whole, Default: "1000", Min: 100, Max: 100_000, Advanced: true,
		Help: "How many random matrices non-randomness is measured against; at least ten for each network are drawn.",
	},
	seedSetting,
}

func sfcicaInputs(t *task) []string {
	plan := sfcicaPrepare(context.Background(), t)
	return slices.Concat(plan.template.Files, plan.survey.maskFiles, []string{plan.labels})
}

func sfcicaStreamed(t *task) (files []string) {
	plan := sfcicaPrepare(context.Background(), t)
	for i, image := range plan.survey.images {
		files = append(append(files, image.files...), plan.tractogram(i))
	}
	return files
}

func sfcicaRun(ctx context.Context, j *job) error {
	plan := sfcicaPrepare(ctx, &j.task)
	if err := (Readiness{Problems: plan.problems}).Err(); err != nil {
		return err // a file has changed since it was checked
	}
	fitter, err := newSfcicaFitter(ctx, j, plan)
	if err != nil {
		return err
	}
	if err := fitter.fitAll(ctx); err != nil || j.sharded() {
		return err
	}
	return fitter.gather(ctx)
}

// sfcicaEach calls do for each of n items on so many goroutines, and tells it
// which of them is calling. It stops at the first error or panic.
func sfcicaEach(ctx context.Context, n, workers int, progress func(done, total int), do func(ctx context.Context, worker, i int) error) error {
	var next atomic.Int64
	var counting sync.Mutex
	done := 0
	group, running := errgroup.WithContext(ctx)
	for worker := range min(workers, n) {
		group.Go(func() error {
			for i := int(next.Add(1)) - 1; i < n && running.Err() == nil; i = int(next.Add(1)) - 1 {
				if err := guard(func() error { return do(running, worker, i) }); err != nil {
					return err
				}
				counting.Lock()
				if done++; progress != nil {
					progress(done, n)
				}
				counting.Unlock()
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
