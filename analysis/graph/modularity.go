package graph

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/analysis/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// Modularity returns Newman's (2006) Q and each node's module, from 0. Modules
// are split by the leading eigenvector of their modularity matrix, and each
// split is refined as Kernighan and Lin do. Q is NaN without a positive edge.
func Modularity(ctx context.Context, n int, edges []float64) (q float64, modules []int, err error) {
	b := kernel.Wrap(n, n, positive(n, edges))
	modules = make([]int, n)
	strength, everyone := make([]float64, n), make([]int, n)
	for i := range n {
		strength[i], everyone[i] = floats.Sum(b.Row(i)), i
	}
	total := floats.Sum(strength)
	if total == 0 {
		return math.NaN(), modules, nil
	}
	for i := range n {
		floats.AddScaled(b.Row(i), -strength[i]/total, strength)
	}
	found := 0
	for open := [][]int{everyone}; len(open) > 0; open = open[1:] {
		halves, err := split(ctx, b, open[0])
		if err != nil {
			return 0, nil, err
		}
		if len(halves[0]) > 0 && len(halves[1]) > 0 {
			open = append(open, halves[:]...)
			continue
		}
		for _, i := range open[0] {
			modules[i] = found
			for _, j := range open[0] {
				q += b.Row(i)[j] / total
			}
		}
		found++
	}
	return q, modules, nil
}

// split divides a module in two, or leaves a half empty if no division raises Q.
func split(ctx context.Context, b kernel.Matrix[float64], members []int) (halves [2][]int, err error) {
	within := kernel.New[float64](len(members), len(members))
	for a, i := range members {
		row := within.Row(a)
		for c, j := range members {
			row[c] = b.Row(i)[j]
		}
		row[a] -= floats.Sum(row)
	}
	_, vectors, err := kernel.Eigen(ctx, within)
	if err != nil {
		return halves, err
	}
	sides := vectors.Row(0)
	for a, v := range sides {
		sides[a] = math.Copysign(1, v)
	}
	gain := 0.0
	for a, side := range sides {
		gain += side * floats.Dot(within.Row(a), sides)
	}
	if gain <= 1e-10 {
		return halves, nil
	}
	for a, side := range refine(within, sides) {
		half := int(side+1) / 2
		halves[half] = append(halves[half], members[a])
	}
	return halves, nil
}

// refine moves each node across once, the most rewarding first, and returns the
// best division met on the way.
func refine(within kernel.Matrix[float64], sides []float64) []float64 {
	best := slices.Clone(sides)
	moved := make([]bool, len(sides))
	var gain, bestGain float64
	for range sides {
		next, nextGain := 0, math.Inf(-1)
		for a, side := range sides {
			row := within.Row(a)
			if g := 4 * (row[a] - side*floats.Dot(row, sides)); !moved[a] && g > nextGain {
				next, nextGain = a, g
			}
		}
		sides[next], moved[next] = -sides[next], true
		if gain += nextGain; gain > bestGain {
			bestGain = gain
			copy(best, sides)
		}
	}
	return best
}
