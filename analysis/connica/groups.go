package connica

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/analysis/internal/parallel"
)

// ConditionFC returns each condition's mean FC and its SD over scans, a value
// an edge. The SD of a single scan is NaN.
func (c Cohort) ConditionFC(ctx context.Context) (mean, sd [][]float64, err error) {
	conditions := slices.Max(c.Condition) + 1
	mean, sd = make([][]float64, conditions), make([][]float64, conditions)
	return mean, sd, parallel.For(ctx, conditions, func(condition int) error {
		edges, n := c.FC[0].Len(), 0.0
		means, squares, values := make([]float64, edges), make([]float64, edges), make([]float64, edges)
		for scan, fc := range c.FC {
			if c.Condition[scan] != condition || ctx.Err() != nil {
				continue
			}
			fc.Read(values, 0)
			n++
			share := 1 / n
			for e, v := range values {
				gap := v - means[e]
				means[e] += gap * share
				squares[e] += gap * (v - means[e])
			}
		}
		for e := range squares {
			squares[e] = math.Sqrt(squares[e] / (n - 1))
		}
		mean[condition], sd[condition] = means, squares
		return nil
	})
}
