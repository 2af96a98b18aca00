package connica

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

const (
	mostSteps       = 1000
	tolerance       = 1e-4
	gaussianLogCosh = 0.3745672075
)

// fastICA returns orthonormal rows b for which the b Z are least Gaussian.
//
// The plain symmetric update, b = polar(G), can swing between two points for
// ever. Adding shift x b to G shortens the step and keeps the fixed points, so
// the shift is raised whenever a step fails to climb.
func (z *whitened) fastICA(ctx context.Context, components int, tanh bool, rng *rand.Rand) (b double, steps int, converged bool, err error) {
	b = kernel.New[float64](components, z.dimensions)
	for i := range b.Data {
		b.Data[i] = rng.NormFloat64()
	}
	if b, err = polar(b); err != nil {
		return b, 0, false, err
	}
	shift, height := 0.0, -1.0
	pull := make([]float64, components)
	for steps = 1; ; steps++ {
		g, contrast, err := z.gradient(ctx, b, tanh)
		if err != nil {
			return b, steps, false, err
		}
		weakest := math.Inf(1)
		for i := range components {
			floats.Scale(math.Copysign(1, contrast[i]), g.Row(i))
			// Below the sampling error of a mean, the size of a pull says nothing.
			pull[i] = max(floats.Dot(g.Row(i), b.Row(i)), 0.1/math.Sqrt(float64(z.edges)))
			weakest = min(weakest, pull[i])
		}
		previous := height
		if height = floats.Norm(contrast, 1); height <= previous {
			shift = max(2*shift, weakest)
		}
		floats.AddScaled(g.Data, shift, b.Data)
		next, err := polar(g)
		if err != nil {
			return b, steps, false, err
		}
		converged = largestTurn(b, next, pull, shift) < tolerance
		if b = next; converged || steps == mostSteps {
			return b, steps, converged, nil
		}
	}
}

// largestTurn returns the largest 1 - |cos| between old and new rows, as it
// would be with no shift: a shift shrinks the angle by pull / (pull + shift),
// which must not pass for convergence.
func largestTurn(old, next double, pull []float64, shift float64) float64 {
	largest := 0.0
	for i := range old.Rows {
		// The floor stops a step lost in rounding from counting as no step.
		turn := max(1-math.Abs(floats.Dot(old.Row(i), next.Row(i))), 1e-15)
		stretch := 1 + shift/pull[i]
		largest = max(largest, turn*stretch*stretch)
	}
	return largest
}

// gradient returns mean(f(y) z) - mean(f'(y)) b for each y = b z, and how far
// each y is from Gaussian: its excess kurtosis, or excess mean log cosh.
func (z *whitened) gradient(ctx context.Context, b double, tanh bool) (g double, contrast []float64, err error) {
	// Two more columns hold the sums of log cosh y and of tanh² y.
	k, r := b.Rows, b.Cols
	weights, sums := kernel.Convert[float32](b), make([]double, (z.edges+segmentEdges-1)/segmentEdges)
	err = parallel.ForWorkers(ctx, len(sums), z.workers, func(_, segment int) error {
		own := kernel.New[float64](k, r+2)
		f := func(_ int, y []float32) { kernel.Cube(y) }
		if tanh {
			f = func(i int, y []float32) {
				own.Row(i)[r] += kernel.TanhLogCosh(y)
				own.Row(i)[r+1] += float64(blas32.Implementation().Sdot(len(y), y, 1, y, 1))
			}
		}
		for from := segment * segmentEdges; from < min(z.edges, (segment+1)*segmentEdges); from += kernel.PanelWidth {
			kernel.AddFeedback(own.ColRange(0, r), weights, z.panel(from), z.panel(from+kernel.PanelWidth).Data, f)
		}
		sums[segment] = own
		return nil
	})
	if err != nil {
		return g, nil, err
	}
	means := kernel.New[float64](k, r+2)
	for _, own := range sums {
		floats.AddScaled(means.Data, 1/float64(z.edges), own.Data)
	}
	g, contrast = kernel.New[float64](k, r), make([]float64, k)
	for i := range k {
		mean := means.Row(i)
		if tanh {
			floats.AddScaledTo(g.Row(i), mean[:r], mean[r+1]-1, b.Row(i))
			contrast[i] = mean[r] - gaussianLogCosh
		} else {
			floats.AddScaledTo(g.Row(i), mean[:r], -3, b.Row(i))
			contrast[i] = floats.Dot(g.Row(i), b.Row(i))
		}
	}
	return g, contrast, nil
}

// polar returns the matrix with orthonormal rows that is nearest to g.
func polar(g double) (double, error) {
	var svd mat.SVD
	if size := floats.Norm(g.Data, 1); math.IsNaN(size) || math.IsInf(size, 0) ||
		!svd.Factorize(mat.NewDense(g.Rows, g.Cols, g.Data), mat.SVDThin) {
		return g, errors.New("FastICA broke down on numbers that are not finite")
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	return kernel.Dots(kernel.Wrap(g.Rows, g.Rows, u.RawMatrix().Data), kernel.Wrap(g.Cols, g.Rows, v.RawMatrix().Data)), nil
}
