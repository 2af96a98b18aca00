package graph

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// RandomMatrices is the reference for non-randomness. One set serves all the
// matrices of a size, so that chance does not come between them. It is safe for
// concurrent use.
//
// A random matrix with a unit diagonal, mean m and SD s is (1-m)I + m11' + sG.
// Each G is kept as a tridiagonal matrix in a basis that starts with the vector
// of ones, where m11' adds to the first element only. Fitting a draw to a
// matrix then costs n^2 steps instead of n^3.
type RandomMatrices struct {
	n                int
	diagonal, beside kernel.Matrix[float64] // a row a draw
}

// NewRandomMatrices draws symmetric Gaussian matrices of n nodes.
func NewRandomMatrices(ctx context.Context, n, draws int, seed uint64) (*RandomMatrices, error) {
	if n < 2 || draws < n+3 {
		return nil, fmt.Errorf("non-randomness needs 2 nodes or more and 3 more draws than nodes, found %d nodes and %d draws", n, draws)
	}
	r := &RandomMatrices{n: n, diagonal: kernel.New[float64](draws, n), beside: kernel.New[float64](draws, n-1)}
	return r, parallel.Blocks(ctx, draws, 16, func(from, to int) error {
		g, unused := kernel.New[float64](n+1, n+1), make([]float64, n)
		diagonal, beside := make([]float64, n+1), make([]float64, n)
		for draw := from; draw < to; draw++ {
			rng := rand.New(rand.NewPCG(seed, uint64(draw)))
			// A border of ones makes them the first vector of the basis.
			for i := 1; i <= n; i++ {
				row := g.Row(i)
				row[0], row[i] = 1, 0
				for j := 1; j < i; j++ {
					row[j] = rng.NormFloat64()
				}
			}
			gonum.Implementation{}.Dsytd2(blas.Lower, n+1, g.Data, n+1, diagonal, beside, unused)
			copy(r.diagonal.Row(draw), diagonal[1:])
			copy(r.beside.Row(draw), beside[1:])
		}
		return nil
	})
}

// NonRandomness returns L of Vergara et al. (2018) for the correlation matrix
// that has these edges, negative ones too, and a unit diagonal: the squared
// Mahalanobis distance of its singular values from those of random matrices
// with the mean and SD of its entries, divided by n. Random matrices give about
// 1. The upward bias of a finite number of draws is taken out.
func (r *RandomMatrices) NonRandomness(ctx context.Context, edges []float64) (float64, error) {
	n, draws := r.n, r.diagonal.Rows
	matrix := connectome.Square(n, edges)
	for i := range n {
		matrix[i*n+i] = 1
	}
	mean, sd := stat.MeanStdDev(matrix, nil)
	if !(sd > 0) {
		return math.NaN(), nil
	}
	own, _, err := kernel.Eigen(ctx, kernel.Wrap(n, n, matrix))
	if err != nil {
		return 0, err
	}
	toSingular(own)
	spectra := kernel.New[float64](draws, n)
	err = parallel.Blocks(ctx, draws, 64, func(from, to int) error {
		beside := make([]float64, n-1)
		for draw := from; draw < to; draw++ {
			values := floats.ScaleTo(spectra.Row(draw), sd, r.diagonal.Row(draw))
			floats.AddConst(1-mean, values)
			values[0] += float64(n) * mean
			gonum.Implementation{}.Dsterf(n, values, floats.ScaleTo(beside, sd, r.beside.Row(draw)))
			toSingular(values)
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return mahalanobis(own, spectra.Transposed()) / float64(n), nil
}

func toSingular(eigenvalues []float64) {
	for i, v := range eigenvalues {
		eigenvalues[i] = math.Abs(v)
	}
	slices.Sort(eigenvalues)
}

// mahalanobis returns an unbiased estimate of the squared distance of x from the
// distribution of the columns of samples. It overwrites both.
func mahalanobis(x []float64, samples kernel.Matrix[float64]) float64 {
	n, draws := samples.Rows, samples.Cols
	for i := range n {
		mean := stat.Mean(samples.Row(i), nil)
		floats.AddConst(-mean, samples.Row(i))
		x[i] -= mean
	}
	var scatter mat.Cholesky
	var solved mat.VecDense
	if !scatter.Factorize(mat.NewSymDense(n, kernel.Gram(samples).Data)) || scatter.SolveVecTo(&solved, mat.NewVecDense(n, x)) != nil {
		return math.NaN()
	}
	return float64(draws-n-2) * floats.Dot(x, solved.RawVector().Data)
}
