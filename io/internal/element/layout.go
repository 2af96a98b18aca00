package element

import (
	"math"
	"slices"

	"github.com/braid/braid/io/array"
)

// FromFortran returns values, whose first index varies fastest, in C order.
func FromFortran[T float32 | float64 | string | rune](values []T, shape []int) []T {
	shape = slices.DeleteFunc(slices.Clone(shape), func(size int) bool { return size == 1 })
	if len(shape) < 2 || len(values) == 0 {
		return values
	}
	// The first and last axes trade places in tiles, so that both the reads
	// and the writes stay in the cache.
	const tile = 32
	first, last := shape[0], shape[len(shape)-1]
	middle := shape[1 : len(shape)-1]
	between := len(values) / (first * last)
	out := make([]T, len(values))
	for m := range between {
		target, rest := 0, m
		for _, size := range middle {
			target, rest = target*size+rest%size, rest/size
		}
		for i0 := 0; i0 < first; i0 += tile {
			for k0 := 0; k0 < last; k0 += tile {
				for i := i0; i < min(i0+tile, first); i++ {
					row := out[(i*between+target)*last:][:last]
					for k := k0; k < min(k0+tile, last); k++ {
						row[k] = values[(k*between+m)*first+i]
					}
				}
			}
		}
	}
	return out
}

// FindStack sets a.StackLast. The matrices lie where they are square and
// symmetric, and otherwise where the format's users put them by habit.
func FindStack(a *array.Array, lastByHabit bool) {
	axes := len(a.Shape)
	if axes < 3 || a.Len() == 0 {
		return
	}
	usual, other := a.Shape[axes-2:], a.Shape[:2]
	if lastByHabit {
		usual, other = other, usual
	}
	const shortestSeries = 10
	var against bool
	switch {
	case slices.Min(usual) == 1 || slices.Min(other) == 1:
		against = slices.Min(other) > 1
	case other[0] != other[1]:
	case usual[0] == usual[1]:
		against = asymmetry(*a, !lastByHabit) < asymmetry(*a, lastByHabit)
	default: // time series of as many subjects as regions are square too
		against = slices.Min(usual) < shortestSeries || asymmetry(*a, !lastByHabit) < 0.5
	}
	a.StackLast = lastByHabit != against
}

// asymmetry is 0 when the first matrix is symmetric or has one empty triangle,
// and about 1 when its triangles are unrelated.
func asymmetry(a array.Array, stackLast bool) float64 {
	a.StackLast = stackLast
	first, err := a.Matrix(0)
	if err != nil {
		return 1
	}
	n, values := first.Shape[0], first.Float64()
	var count, sum, upper, lower, difference float64
	for i := range n {
		for j := range i {
			u, l := values[j*n+i], values[i*n+j]
			if d := (u - l) * (u - l); d <= math.MaxFloat64 {
				count, sum, upper, lower, difference = count+2, sum+u+l, upper+u*u, lower+l*l, difference+d
			}
		}
	}
	if upper == 0 || lower == 0 || difference == 0 {
		return 0
	}
	return difference / math.Abs(upper+lower-sum*sum/count)
}
