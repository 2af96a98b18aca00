package connica

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/graph"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

// Null is what the same runs give when each SC is rewired.
type Null struct {
	Traits []NullTrait // one for each real trait
	// Rewired is the first scan's SC weights after rewiring.
	Rewired []float64
	// Moved is the share of all the connectomes' edges whose weight changed.
	// It is small where they are so dense that few swaps are possible.
	Moved float64
	// Unconverged counts the runs whose FastICA did not converge.
	Unconverged int
}

// NullTrait sets a trait beside its counterparts. In each run that found the
// trait, that is the component of the rewired run whose FC part is most like
// the trait's.
type NullTrait struct {
	Pattern // the mean of the counterparts, scaled like a trait
	// Runs lists those runs. Real and Rewired are the sizes of the joint masks
	// of the member and of the counterpart in each, and Likeness the |r| of the
	// counterpart's FC part with the trait's.
	Runs                    []int
	Real, Rewired, Likeness []float64
}

// Null repeats the runs of a result after so many degree-preserving swaps in
// each SC. It reads the rewired structural correlations on the real cohort's
// shared edges, since rewired connectomes share almost none. progress may be nil.
func (p *Profiles) Null(ctx context.Context, found *Result, swaps int, percentile float64, progress func(done, total int)) (*Null, error) {
	if len(p.shared) == 0 {
		return nil, errors.New("the rewired null needs SC")
	}
	null := &Null{Traits: make([]NullTrait, len(found.Traits))}
	rewired, err := p.rewire(ctx, null, swaps, found.Settings.Seed, within(progress, 0, 200, 1000))
	if err != nil {
		return nil, err
	}
	counterparts := make([][]member, len(found.Traits))
	foundIn := make([][][2]int, len(found.Runs)) // trait and member
	for t, trait := range found.Traits {
		n := len(trait.members)
		counterparts[t] = make([]member, n)
		null.Traits[t] = NullTrait{Runs: make([]int, n), Real: make([]float64, n), Rewired: make([]float64, n), Likeness: make([]float64, n)}
		for i, m := range trait.members {
			foundIn[m.run] = append(foundIn[m.run], [2]int{t, i})
		}
	}
	traitsFC := p.functionalParts(found.Traits)
	runs, err := rewired.runAll(ctx, found.Settings, within(progress, 200, 1000, 1000), func(i int, run Run, cores int) error {
		ours, theirs := kernel.New[float32](found.Settings.Components, p.edges()), kernel.New[float32](found.Settings.Components, p.edges())
		if err := errors.Join(p.combine(ctx, ours, found.Runs[i].coefficients, run.Scans, cores),
			rewired.combine(ctx, theirs, run.coefficients, run.Scans, cores)); err != nil {
			return err
		}
		likeness := correlate(traitsFC, theirs.ColRange(0, p.fc.edges))
		for _, at := range foundIn[i] {
			t, m := at[0], at[1]
			best := member{run: i}
			for c, r := range likeness.Row(t) {
				if math.Abs(r) > math.Abs(best.r) {
					best.component, best.r = c, r
				}
			}
			out := &null.Traits[t]
			counterparts[t][m], out.Runs[m], out.Likeness[m] = best, i, math.Abs(best.r)
			out.Real[m] = float64(len(p.split(widened(ours.Row(found.Traits[t].members[m].component))).Mask(percentile)))
			out.Rewired[m] = float64(len(p.split(widened(theirs.Row(best.component))).Mask(percentile)))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		if !run.Converged {
			null.Unconverged++
		}
	}
	patterns, err := rewired.average(ctx, runs, counterparts)
	if err != nil {
		return nil, err
	}
	for t := range null.Traits {
		null.Traits[t].Pattern, _ = p.standardised(patterns.Row(t))
	}
	return null, nil
}

func (p *Profiles) rewire(ctx context.Context, null *Null, swaps int, seed uint64, progress func(done, total int)) (*Profiles, error) {
	const stream = 1 << 40 // clear of the runs' streams
	var present, moved atomic.Int64
	count := parallel.Counter(len(p.sc.rows), progress)
	rewired, err := p.withStructure(ctx, func(scan int, weights []float64) []float64 {
		defer count()
		after, _ := graph.Rewire(p.cohort.Regions, weights, swaps, rand.New(rand.NewPCG(seed, stream+uint64(scan))))
		var had, lost int64
		for e, w := range weights {
			if w != 0 {
				if had++; after[e] != w {
					lost++
				}
			}
		}
		present.Add(had)
		moved.Add(lost)
		if scan == 0 {
			null.Rewired = after
		}
		return after
	})
	null.Moved = float64(moved.Load()) / float64(present.Load())
	return rewired, err
}

// functionalParts returns the traits' FC parts, each with mean 0 and length 1.
func (p *Profiles) functionalParts(traits []Trait) single {
	parts := kernel.New[float32](len(traits), p.fc.edges)
	for t, trait := range traits {
		mean, sd := stat.PopMeanStdDev(trait.FC, nil)
		for e, v := range trait.FC {
			parts.Row(t)[e] = float32((v - mean) / sd / math.Sqrt(float64(parts.Cols)))
		}
	}
	return parts
}

// correlate returns r of each row of unit, which has mean 0 and length 1, with each row of x.
func correlate(unit, x single) double {
	r := kernel.Dots(unit, x)
	for j := range x.Rows {
		sum := kernel.Sum(x.Row(j))
		length := math.Sqrt(kernel.Gram(x.RowRange(j, j+1)).Data[0] - sum*sum/float64(x.Cols))
		for i := range r.Rows {
			r.Row(i)[j] /= length
		}
	}
	return r
}
