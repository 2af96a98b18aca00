package kernel

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"
)

// Eigen returns the eigenvalues of the symmetric matrix a, largest first, and
// the unit eigenvectors as the rows of a matrix. It leaves a unchanged.
func Eigen(ctx context.Context, a Matrix[float64]) ([]float64, Matrix[float64], error) {
	n := a.Rows
	var e mat.EigenSym
	if !e.Factorize(mat.NewSymDense(n, Convert[float64](a).Data), true) {
		return nil, Matrix[float64]{}, errors.New("the eigendecomposition did not converge")
	}
	values, vectors := make([]float64, n), New[float64](n, n)
	for i := range n {
		values[i] = e.RawValues()[n-1-i]
		mat.Col(vectors.Row(i), n-1-i, e.RawQ())
	}
	return values, vectors, ctx.Err()
}
