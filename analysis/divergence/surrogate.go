package divergence

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/parallel"
	"github.com/braid/braid/analysis/signal"
)

// surrogateBytes bounds the histograms held at once. More surrogates than fit
// are made in batches, each of which reads the series again.
const surrogateBytes = 128 << 20

// Runs returns the runs of a scan, each time x regions by rows. It must be safe
// for concurrent use.
type Runs func(scan int) ([][]float64, error)

// Surrogates repeats the analysis on AAFT surrogates of each scan's series, with
// runs averaged as FC. For each condition but the baseline it returns every
// surrogate cohort's count of divergent edges.
func (c Cohort) Surrogates(ctx context.Context, regions int, runs Runs, null Null) ([][]float64, error) {
	members, err := c.members()
	if err != nil {
		return nil, err
	}
	s := surrogateNull{regions: regions, runs: runs, seed: null.Seed, bins: newBinning(c.BinWidth)}
	jsd := make([]float64, connectome.EdgeCount(regions))
	batch := max(1, surrogateBytes/(4*len(jsd)*s.bins.count))
	s.tick = parallel.Counter(null.Draws*len(c.FC), null.Progress)
	divergent := make([][]float64, len(members)-1)
	for first := 0; first < null.Draws; first += batch {
		last := min(null.Draws, first+batch)
		baseline, err := s.histograms(ctx, members[0], first, last)
		if err != nil {
			return nil, err
		}
		for i, scans := range members[1:] {
			other, err := s.histograms(ctx, scans, first, last)
			if err != nil {
				return nil, err
			}
			terms := newTerms(len(members[0]), len(scans))
			for k := range other {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				terms.sum(jsd, baseline[k], other[k])
				divergent[i] = append(divergent[i], float64(Count(jsd, null.Threshold).Divergent))
			}
		}
	}
	return divergent, nil
}

type surrogateNull struct {
	regions int
	runs    Runs
	seed    uint64
	bins    binning
	tick    func()
}

// histograms returns edges x bins for each of the surrogates [first, last).
func (s surrogateNull) histograms(ctx context.Context, scans []int, first, last int) ([][]uint16, error) {
	counts, locks := make([][]uint16, last-first), make([]sync.Mutex, last-first)
	for k := range counts {
		counts[k] = make([]uint16, connectome.EdgeCount(s.regions)*s.bins.count)
	}
	return counts, parallel.For(ctx, len(scans), func(i int) error {
		makers, err := s.prepare(scans[i])
		if err != nil {
			return err
		}
		for k := range counts {
			if err := ctx.Err(); err != nil {
				return err
			}
			fc := s.connect(makers, rand.New(rand.NewPCG(s.seed, uint64(scans[i]+1)<<32|uint64(first+k))))
			locks[k].Lock()
			s.bins.add(counts[k], fc)
			locks[k].Unlock()
			s.tick()
		}
		return nil
	})
}

func (s surrogateNull) prepare(scan int) ([]*signal.Surrogates, error) {
	runs, err := s.runs(scan)
	if err != nil {
		return nil, err
	}
	var makers []*signal.Surrogates
	for _, series := range runs {
		if len(series) < 3*s.regions || len(series)%s.regions != 0 {
			return nil, fmt.Errorf("scan %d: expected 3 or more time points of %d regions, found %d values", scan+1, s.regions, len(series))
		}
		makers = append(makers, signal.NewSurrogates(series, s.regions))
	}
	if makers == nil {
		return nil, fmt.Errorf("scan %d has no time series", scan+1)
	}
	return makers, nil
}

func (s surrogateNull) connect(makers []*signal.Surrogates, rng *rand.Rand) []float64 {
	var mean []float64
	for _, maker := range makers {
		series := maker.Next(rng)
		if fc := connectome.Functional(len(series)/s.regions, s.regions, series); mean == nil {
			mean = fc
		} else {
			floats.Add(mean, fc)
		}
	}
	floats.Scale(1/float64(len(makers)), mean)
	return mean
}
