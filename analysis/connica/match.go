package connica

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

// A member is a run's component that belongs to a trait.
type member struct {
	run, component int
	r              float64 // with the component that the trait was gathered round
}

// correlations returns r between all the runs' components, run after run.
func (p *Profiles) correlations(ctx context.Context, runs []Run, s Settings) (single, error) {
	k := s.Components
	if !p.cohort.sharesProducts(s) {
		return p.correlationsOverEdges(ctx, runs, k)
	}
	// Each component's covariance with each scan's profile, scans by rows.
	withScans := kernel.New[float32](len(p.mean), len(runs)*k)
	err := parallel.For(ctx, len(runs), func(i int) error {
		covariances := p.covarianceWithScans(runs[i])
		for c := range k {
			for scan, v := range covariances.Row(c) {
				withScans.Row(scan)[i*k+c] = float32(v)
			}
		}
		return nil
	})
	if err != nil {
		return single{}, err
	}
	r := kernel.New[float32](len(runs)*k, len(runs)*k)
	return r, parallel.For(ctx, len(runs), func(i int) error {
		drawn := kernel.New[float32](len(runs[i].Scans), r.Cols)
		for row, scan := range runs[i].Scans {
			copy(drawn.Row(row), withScans.Row(scan))
		}
		kernel.Mul(r.RowRange(i*k, (i+1)*k), kernel.Convert[float32](runs[i].coefficients), drawn)
		return nil
	})
}

// covarianceWithScans returns a run's components x all scans, from the shared products.
func (p *Profiles) covarianceWithScans(run Run) double {
	covariances := kernel.New[float64](run.coefficients.Rows, len(p.mean))
	for _, of := range [...]*part{p.fc, p.sc} {
		withRows, offsets := kernel.New[float64](covariances.Rows, len(of.rows)), make([]float64, covariances.Rows)
		for i, scan := range run.Scans {
			row := of.rowOf[scan]
			for c := range offsets {
				weight := run.coefficients.Row(c)[i]
				floats.AddScaled(withRows.Row(c), weight, of.gram.Row(row))
				offsets[c] += weight * (of.means[row] - p.mean[scan]) * float64(of.edges)
			}
		}
		for c, offset := range offsets {
			for scan, row := range of.rowOf {
				covariances.Row(c)[scan] += (withRows.Row(c)[row] + offset*(of.means[row]-p.mean[scan])) / float64(p.edges())
			}
		}
	}
	return covariances
}

// correlationsOverEdges is for cohorts far larger than what the runs draw.
func (p *Profiles) correlationsOverEdges(ctx context.Context, runs []Run, k int) (single, error) {
	components := kernel.New[float32](len(runs)*k, p.edges())
	err := parallel.For(ctx, len(runs), func(i int) error {
		return p.combine(ctx, components.RowRange(i*k, (i+1)*k), runs[i].coefficients, runs[i].Scans, 1)
	})
	if err != nil {
		return single{}, err
	}
	products, err := kernel.ParallelGram(ctx, components, nil)
	floats.Scale(1/float64(p.edges()), products.Data)
	return kernel.Convert[float32](products), err
}

// gather returns the members of each robust trait, the most frequent first. It
// takes the component that is matched in the most runs, and of those the one
// matched most closely, with its best match in each run; and repeats without them.
func gather(ctx context.Context, r single, s Settings) ([][]member, error) {
	taken, scores := make([]bool, r.Rows), make([]float64, r.Rows)
	var traits [][]member
	for {
		err := parallel.Blocks(ctx, r.Rows, 64, func(from, to int) error {
			var members []member
			for c := from; c < to; c++ {
				if scores[c] = 0; taken[c] {
					continue
				}
				members = matches(members[:0], r.Row(c), taken, s)
				for _, m := range members {
					scores[c] += 1 + math.Abs(m.r)/float64(s.Runs+1)
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		best := floats.MaxIdx(scores)
		members := matches(nil, r.Row(best), taken, s)
		if scores[best] == 0 || float64(len(members))/float64(s.Runs) < s.MinFrequency {
			return traits, nil
		}
		for _, m := range members {
			taken[m.run*s.Components+m.component] = true
		}
		traits = append(traits, members)
	}
}

// matches appends a component's best match in each run that has one left.
func matches(members []member, r []float32, taken []bool, s Settings) []member {
	for run := range s.Runs {
		best := member{run: run}
		for c := range s.Components {
			at := run*s.Components + c
			if v := float64(r[at]); !taken[at] && math.Abs(v) > math.Abs(best.r) {
				best.component, best.r = c, v
			}
		}
		if math.Abs(best.r) >= s.Match {
			members = append(members, best)
		}
	}
	return members
}
