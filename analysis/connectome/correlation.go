package connectome

import (
	"math"

	"github.com/braid/braid/analysis/internal/kernel"
)

// Functional returns the Pearson correlation of each pair of regions, as edges.
// series is time x regions, by rows. The edges of a region whose series is
// constant or holds a NaN are NaN.
func Functional(timePoints, regions int, series []float64) []float64 {
	byRegion := kernel.Wrap(timePoints, regions, series).Transposed()
	for i := range regions {
		standardise(byRegion.Row(i))
	}
	edges := Upper(regions, kernel.Gram(byRegion).Data)
	for e, r := range edges {
		edges[e] = max(-1, min(1, r))
	}
	return edges
}

// standardise gives x a mean of 0 and a length of 1.
func standardise(x []float64) {
	if len(x) == 0 {
		return
	}
	// Measuring from the first value makes a constant series exactly zero.
	origin, mean, squares := x[0], 0.0, 0.0
	for _, v := range x {
		mean += v - origin
	}
	mean /= float64(len(x))
	for t, v := range x {
		x[t] = v - origin - mean
		squares += x[t] * x[t]
	}
	scale := 1 / math.Sqrt(squares)
	for t := range x {
		x[t] *= scale
	}
}

// LogWeights replaces each streamline count by its weight, log10(1 + count).
func LogWeights(counts []float64) {
	for e, count := range counts {
		if count != 0 {
			counts[e] = math.Log10(1 + count)
		}
	}
}

// StructuralCorrelation returns, for each edge (i, j) of n regions, the Pearson
// correlation of rows i and j of the weights with columns i and j left out. It
// is 0 where either row is then constant.
func StructuralCorrelation(n int, weights []float64) []float64 {
	// What is left of a constant row's variance is rounding, of about this
	// share of its sum of squares.
	const rounding = 1e-13
	w := kernel.Wrap(n, n, Square(n, weights))
	products := kernel.Gram(w)
	sums, squares := make([]float64, n), make([]float64, n)
	for i := range n {
		for _, v := range w.Row(i) {
			sums[i] += v
		}
		squares[i] = products.Row(i)[i]
	}
	share := 1 / float64(n-2)
	r := make([]float64, len(weights))
	e := 0
	for i := range n {
		row := products.Row(i)
		for j := i + 1; j < n; j++ {
			own := weights[e]
			sumI, sumJ := sums[i]-own, sums[j]-own
			spreadI := squares[i] - own*own - sumI*sumI*share
			spreadJ := squares[j] - own*own - sumJ*sumJ*share
			if spreadI > rounding*squares[i] && spreadJ > rounding*squares[j] {
				r[e] = max(-1, min(1, (row[j]-sumI*sumJ*share)/math.Sqrt(spreadI*spreadJ)))
			}
			e++
		}
	}
	return r
}
