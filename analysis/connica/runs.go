package connica

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

// Settings says how traits are sought. The paper's values are in brackets.
type Settings struct {
	Components   int     // sought in each run (10)
	Variance     float64 // the share that PCA keeps (0.9)
	Runs         int     // (100)
	PerCondition int     // scans drawn of each condition (10)
	Match        float64 // the |r| at which two components are one trait (0.5)
	MinFrequency float64 // the share of runs that must find a trait (0.5)
	Tanh         bool    // use tanh as the nonlinearity, not the cube (false)
	Seed         uint64
}

// Run is one draw of scans and its FastICA.
type Run struct {
	Scans      []int
	Variance   Variance
	Dimensions int // principal components kept
	Steps      int
	Converged  bool

	// coefficients makes the components, of unit variance, from the profiles of Scans.
	coefficients double
}

func (c Cohort) check(s Settings) error {
	most, _ := c.PerCondition()
	switch drawn := c.drawn(s); {
	case s.PerCondition < 1 || s.PerCondition > most:
		return fmt.Errorf("expected from 1 to %d scans per condition, found %d", most, s.PerCondition)
	case s.Components < 1 || s.Components > drawn:
		return fmt.Errorf("expected from 1 to %d components, found %d", drawn, s.Components)
	case s.Runs < 1 || !(s.Match > 0 && s.Match <= 1):
		return fmt.Errorf("expected at least 1 run and a match above 0 and at most 1, found %d and %g", s.Runs, s.Match)
	}
	return nil
}

func (c Cohort) drawn(s Settings) int {
	conditions := 0
	for _, condition := range c.Condition {
		conditions = max(conditions, condition+1)
	}
	return conditions * s.PerCondition
}

// sharesProducts reports whether one table of all the scans' products is less
// work than a table for each run and one for the components.
func (c Cohort) sharesProducts(s Settings) bool {
	scans, drawn, components := float64(len(c.FC)), float64(c.drawn(s)), float64(s.Runs*s.Components)
	return scans*scans <= float64(s.Runs)*drawn*drawn+components*components
}

// spread returns how many runs go on at once, and how many cores each gets.
// Large runs share the cores, so that memory does not grow with their number.
func spread(runs, drawn, edges int) (atOnce, each int) {
	const budget = 512 << 20
	atOnce = parallel.Workers(min(runs, budget/(4*drawn*edges)))
	return atOnce, (parallel.Workers(math.MaxInt) + atOnce - 1) / atOnce
}

// Memory estimates the bytes that an analysis needs beyond the cohort, when so
// many SC edges are shared.
func (c Cohort) Memory(s Settings, shared int) int64 {
	scans, drawn, components := int64(len(c.FC)), int64(c.drawn(s)), int64(s.Runs*s.Components)
	edges := int64(connectome.EdgeCount(c.Regions) + shared)
	atOnce, _ := spread(s.Runs, int(drawn), int(edges))
	bytes := int64(atOnce)*(4*drawn*edges+48*drawn*drawn) + 4*components*components + 16*int64(s.Components)*edges
	distinct := map[*connectome.Edges]bool{}
	for _, sc := range c.SC {
		distinct[sc] = true
	}
	bytes += 4 * int64(len(distinct)*shared)
	for _, fc := range c.FC {
		if singleBytes := 4 * int64(fc.Len()); fc.Bytes() > singleBytes {
			bytes += singleBytes
		}
	}
	if c.sharesProducts(s) {
		return bytes + 8*(scans*scans+int64(len(distinct)*len(distinct))+components*scans)
	}
	return bytes + components*(4*edges+8*components)
}

// runAll does the runs. each, if not nil, is called as each ends, on its
// goroutine, with the number of cores that it may use.
func (p *Profiles) runAll(ctx context.Context, s Settings, progress func(done, total int), each func(i int, run Run, cores int) error) ([]Run, error) {
	if err := p.cohort.check(s); err != nil {
		return nil, err
	}
	const whole = 1000
	preparing := 0
	if p.cohort.sharesProducts(s) {
		if p.fc.gram.Rows == 0 {
			preparing = whole / 7
		}
		if err := p.fc.share(ctx, within(progress, 0, preparing, whole)); err != nil {
			return nil, err
		}
		if err := p.sc.share(ctx, nil); err != nil {
			return nil, err
		}
	}
	atOnce, cores := spread(s.Runs, p.cohort.drawn(s), p.edges())
	runs, spaces := make([]Run, s.Runs), make([]whitened, atOnce)
	count := parallel.Counter(s.Runs, within(progress, preparing, whole, whole))
	return runs, parallel.ForWorkers(ctx, s.Runs, atOnce, func(worker, i int) (err error) {
		defer count()
		spaces[worker].workers = cores
		if runs[i], err = p.run(ctx, s, &spaces[worker], rand.New(rand.NewPCG(s.Seed, uint64(i)))); err != nil || each == nil {
			return err
		}
		return each(i, runs[i], cores)
	})
}

func (p *Profiles) run(ctx context.Context, s Settings, z *whitened, rng *rand.Rand) (Run, error) {
	run := Run{Scans: p.cohort.drawScans(s.PerCondition, rng)}
	whitening, variance, err := p.principalAxes(ctx, run.Scans, s)
	if err != nil {
		return run, err
	}
	if err := z.fill(ctx, p, run.Scans, whitening); err != nil {
		return run, err
	}
	var unmixing double
	if unmixing, run.Steps, run.Converged, err = z.fastICA(ctx, s.Components, s.Tanh, rng); err != nil {
		return run, err
	}
	run.Variance, run.Dimensions = variance, whitening.Rows
	run.coefficients = kernel.New[float64](s.Components, len(run.Scans))
	kernel.Mul(run.coefficients, unmixing, whitening)
	return run, nil
}

// within reports a part's progress as lying between from and to, of whole.
func within(progress func(done, total int), from, to, whole int) func(done, total int) {
	if progress == nil {
		return nil
	}
	return func(done, total int) { progress(from+(to-from)*done/total, whole) }
}
