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

// FindStack sets a.StackLast. The matrices lie where they are square; in a
// cube, where they are symmetric; and otherwise where the format's users put
// them by habit.
func FindStack(a *array.Array, lastByHabit bool) {
	axes := len(a.Shape)
	if axes < 3 || a.Len() == 0 {
		return
	}
	front, back := a.Shape[:2], a.Shape[axes-2:]
	a.StackLast = lastByHabit
	switch f, b := likeness(front), likeness(back); {
	case f != b:
		a.StackLast = f > b
	case front[0] == front[1] && back[0] == back[1]:
		if f, b := asymmetry(*a, true), asymmetry(*a, false); f != b {
			a.StackLast = f < b
		}
	}
}

// likeness ranks how much two axes look like a connectivity matrix.
func likeness(sides []int) int {
	switch {
	case sides[0] == 1 || sides[1] == 1:
		return 0
	case sides[0] != sides[1]:
		return 1
	}
	return 2
}

// asymmetry is 0 when the first matrix is symmetric or has one empty
// triangle, and at most 1.
func asymmetry(a array.Array, stackLast bool) float64 {
	a.StackLast = stackLast
	first, err := a.Matrix(0)
	if err != nil {
		return 1
	}
	n, values := first.Shape[0], first.Float64()
	var upper, lower, difference float64
	for i := range n {
		for j := range i {
			u, l := values[j*n+i], values[i*n+j]
			if d := math.Abs(u - l); d <= math.MaxFloat64 {
				upper, lower, difference = upper+math.Abs(u), lower+math.Abs(l), difference+d
			}
		}
	}
	if upper == 0 || lower == 0 {
		return 0
	}
	return difference / (upper + lower)
}
