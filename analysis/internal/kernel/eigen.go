package kernel

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/braid/braid/analysis/internal/parallel"
)

// stripWidth columns of the eigenvectors are a multiple of what every path
// rotates at once, and stay in the second-level cache.
const stripWidth = 32

// Eigen returns the eigenvalues of the symmetric matrix a, largest first, and
// the unit eigenvectors as the rows of a matrix. It leaves a unchanged.
//
// The method is Householder reduction and then implicit QL steps. Reflections
// and rotations are recorded, and replayed on one strip of columns at a time,
// on all cores if the matrix is large.
func Eigen(ctx context.Context, a Matrix[float64]) ([]float64, Matrix[float64], error) {
	mustAgree(a.Rows == a.Cols)
	n := a.Rows
	diagonal, beside, reflections, err := tridiagonalise(ctx, a)
	if err != nil {
		return nil, Matrix[float64]{}, err
	}
	sweeps, err := diagonalise(diagonal, beside)
	if err != nil {
		return nil, Matrix[float64]{}, err
	}
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(diagonal[j], diagonal[i]) })

	vectors := New[float64](n, n)
	strips := (n + stripWidth - 1) / stripWidth
	err = parallel.ForWorkers(ctx, strips, parallel.Workers(strips/4), func(_, s int) error {
		left := s * stripWidth
		strip := NewPadded[float64](n, stripWidth)
		for i := left; i < min(n, left+stripWidth); i++ {
			strip.Row(i)[i-left] = 1
		}
		for _, r := range reflections {
			r.apply(strip)
		}
		rotate(strip, sweeps)
		for rank, i := range order {
			copy(vectors.Row(rank)[left:], strip.Row(i))
		}
		return nil
	})
	values := make([]float64, n)
	for rank, i := range order {
		values[rank] = diagonal[i]
	}
	return values, vectors, err
}

// A sweep is plane rotations of rows (last, last-1), then (last-1, last-2), and so on.
type sweep struct {
	last   int
	cosSin []float64
}

// diagonalise replaces d by the eigenvalues of the tridiagonal matrix that has
// e[i] beside d[i] and d[i+1], and returns the rotations that it used.
func diagonalise(d, e []float64) ([]sweep, error) {
	const epsilon, mostSteps = 0x1p-52, 60
	size := 0.0
	for i := range d {
		size = max(size, math.Abs(d[i])+math.Abs(e[i]))
	}
	if math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, errors.New("the matrix to decompose holds numbers that are not finite")
	}
	var sweeps []sweep
	for first := range d {
		for step := 0; ; step++ {
			last := first
			for last < len(d)-1 && math.Abs(e[last]) > epsilon*size {
				last++
			}
			if last == first {
				break
			}
			if step == mostSteps {
				return nil, errors.New("the eigendecomposition did not converge")
			}
			sweeps = append(sweeps, sweep{last, stepQL(d[first:last+1], e[first:last+1])})
		}
	}
	return sweeps, nil
}

// stepQL chases Wilkinson's shift up an unreduced block.
func stepQL(d, e []float64) (cosSin []float64) {
	last := len(d) - 1
	cosSin = make([]float64, 0, 2*last)
	g := (d[1] - d[0]) / (2 * e[0])
	g = d[last] - d[0] + e[0]/(g+math.Copysign(math.Hypot(g, 1), g))
	sin, cos, moved := 1.0, 1.0, 0.0
	defer func() { e[last] = 0 }()
	for i := last - 1; i >= 0; i-- {
		f, b := sin*e[i], cos*e[i]
		r := math.Hypot(f, g)
		if e[i+1] = r; r == 0 {
			d[i+1] -= moved
			return cosSin
		}
		sin, cos = f/r, g/r
		g = d[i+1] - moved
		r = (d[i]-g)*sin + 2*cos*b
		moved = sin * r
		d[i+1] = g + moved
		g = cos*r - b
		cosSin = append(cosSin, cos, sin)
	}
	d[0] -= moved
	e[0] = g
	return cosSin
}

func rotate(strip Matrix[float64], sweeps []sweep) {
	w := borrow()
	defer w.release()
	w.aRow, w.cRow = 8, -strip.strideBytes()
	for _, s := range sweeps {
		w.depth = len(s.cosSin) / 2
		if active == portable || w.depth == 0 {
			s.applyPortable(strip)
			continue
		}
		for left := 0; left < strip.Cols; left += 4 * lanesOf[float64]() {
			w.a, w.c = pointerTo(s.cosSin), strip.pointer(s.last, left)
			active.rotate(&w.tile)
		}
	}
}

func (s sweep) applyPortable(strip Matrix[float64]) {
	for k := range len(s.cosSin) / 2 {
		cos, sin := s.cosSin[2*k], s.cosSin[2*k+1]
		lower, upper := strip.Row(s.last-k), strip.Row(s.last-k-1)
		for j, v := range upper {
			lower[j], upper[j] = sin*v+cos*lower[j], cos*v-sin*lower[j]
		}
	}
}
