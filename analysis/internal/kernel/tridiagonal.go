package kernel

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// reflectionGroup reflections are applied together, as matrix products.
const reflectionGroup = 24

// reflections is the product of a group of Householder reflections, I + left' right,
// on the rows from first on.
type reflections struct {
	first       int
	left, right Matrix[float64]
}

func (r reflections) apply(strip Matrix[float64]) {
	part := strip.RowRange(r.first, strip.Rows)
	projected := NewPadded[float64](r.right.Rows, strip.Cols)
	Mul(projected, r.right, part)
	multiplyOnce(part, factor[float64]{r.left, true}, projected, true)
}

// tridiagonalise returns the diagonal of Q'aQ, the elements beside it, and the
// factors of Q' in the order that they are applied.
func tridiagonalise(ctx context.Context, a Matrix[float64]) (diagonal, beside []float64, groups []reflections, err error) {
	// Rows and columns of zeros bring every product to whole cache lines.
	const line = cacheLine / 8
	n := a.Rows
	rest := NewPadded[float64](roundUp(n, line), roundUp(n, line))
	for i := range n {
		copy(rest.Row(i), a.Row(i))
	}
	diagonal, beside = make([]float64, n), make([]float64, n)
	for first := 0; first < n; first += reflectionGroup {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, err
		}
		count := min(reflectionGroup, n-first)
		v := reduceRows(rest, diagonal[first:first+count], beside[first:first+count]).ColRange(0, n-first)
		groups = append(groups, combine(first, v))
		if first+count < n {
			rest = rest.view(count, rest.Rows, count, rest.Cols)
		}
	}
	return diagonal, beside, groups, nil
}

// reduceRows makes the first len(diagonal) rows of a tridiagonal by reflections
// I - v v', brings the rest of a up to date, and returns the v as rows.
func reduceRows(a Matrix[float64], diagonal, beside []float64) Matrix[float64] {
	count, n := len(diagonal), a.Rows
	// A reflection turns a into a + v w' + w v'. Until the end that is kept as a + vw' wv.
	vw, wv := NewPadded[float64](2*count, n), NewPadded[float64](2*count, n)
	vectors := NewPadded[float64](count, n)
	for k := range count {
		row := a.RowRange(k, k+1)
		if k > 0 {
			multiplyOnce(row, factor[float64]{vw.view(0, 2*k, k, k+1), true}, wv.RowRange(0, 2*k), true)
		}
		v, w := vectors.RowRange(k, k+1), vw.RowRange(2*k+1, 2*k+2)
		diagonal[k] = row.Data[k]
		beside[k] = householder(v.Data[k+1:], row.Data[k+1:])

		AddDots(w.ColRange(k+1, n), v, a.RowRange(k+1, n))
		AddMul(w, Dots(v, wv.RowRange(0, 2*k)), vw.RowRange(0, 2*k))
		clear(w.Data[:k+1])
		floats.AddScaled(w.Data, -Dots(v, w).Data[0]/2, v.Data)
		floats.Scale(-1, w.Data)
		copy(vw.Row(2*k), v.Data)
		copy(wv.Row(2*k), w.Data)
		copy(wv.Row(2*k+1), v.Data)
	}
	if count < n {
		multiplyOnce(a.view(count, n, count, n), factor[float64]{vw.ColRange(count, n), true}, wv.ColRange(count, n), true)
	}
	return vectors
}

// householder sets v so that (I - v v') x is zero but for its first element,
// which it returns.
func householder(v, x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	tail := floats.Norm(x[1:], 2)
	if tail < 0x1p-900 {
		return x[0]
	}
	length := math.Copysign(math.Hypot(x[0], tail), x[0])
	floats.ScaleTo(v, 1/length, x)
	v[0]++
	floats.Scale(1/math.Sqrt(v[0]), v)
	return -length
}

// combine multiplies out the reflections whose vectors are the rows of v, the first applied first.
func combine(first int, v Matrix[float64]) reflections {
	overlaps := Gram(v)
	right := NewPadded[float64](v.Rows, v.Cols)
	for k := range v.Rows {
		copy(right.Row(k), v.Row(k))
		AddMul(right.RowRange(k, k+1), overlaps.view(k, k+1, 0, k), right.RowRange(0, k))
		floats.Scale(-1, right.Row(k))
	}
	return reflections{first: first, left: v, right: right}
}
