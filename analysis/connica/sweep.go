package connica

import (
	"context"
	"math"

	"github.com/braid/braid/analysis/stats"
)

// SweepPoint is the outcome with one number of components.
type SweepPoint struct {
	Components, Traits int
	// MeanICC is over the robust traits; NaN with none, or with one condition.
	MeanICC float64
	// Score is Traits x MeanICC: 0 with no traits, NaN with one condition.
	Score float64
}

// Sweep tries each number of components from first to last, with the same draws
// of scans. It also returns the number with the best score, the smallest if
// several tie, or 0 if none is above 0. progress may be nil.
func (p *Profiles) Sweep(ctx context.Context, s Settings, first, last int, progress func(done, total int)) (points []SweepPoint, best int, err error) {
	// A run's time grows about as its components do.
	spent := func(k int) int { return 100 * (k - first + 1) * (first + k) }
	bestScore := 0.0
	for s.Components = first; s.Components <= last; s.Components++ {
		result, err := p.Traits(ctx, s, within(progress, spent(s.Components-1), spent(s.Components), spent(last)))
		if err != nil {
			return nil, 0, err
		}
		point := SweepPoint{Components: s.Components, Traits: len(result.Traits)}
		if p.cohort.drawn(s) == s.PerCondition {
			point.Score = math.NaN()
		}
		for _, trait := range result.Traits {
			point.Score += stats.ICC(trait.Weights, p.cohort.Condition)
		}
		point.MeanICC = point.Score / float64(point.Traits)
		if point.Score > bestScore {
			best, bestScore = point.Components, point.Score
		}
		points = append(points, point)
	}
	return points, best, nil
}
