package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// twoSidedP returns the two-sided p of Student's t on df degrees of freedom.
func twoSidedP(t float64, df int) float64 {
	if math.IsNaN(t) || df < 1 {
		return math.NaN()
	}
	n := float64(df)
	return mathext.RegIncBeta(n/2, 0.5, n/(n+t*t))
}

// PairedT tests the mean of a - b against zero, on len(a) - 1 degrees of
// freedom. Both results are NaN for fewer than two pairs or when a equals b.
func PairedT(a, b []float64) (t, p float64) {
	if len(a) < 2 {
		return math.NaN(), math.NaN()
	}
	differences := make([]float64, len(a))
	for i := range a {
		differences[i] = a[i] - b[i]
	}
	mean, sd := stat.MeanStdDev(differences, nil)
	t = mean / sd * math.Sqrt(float64(len(a)))
	return t, twoSidedP(t, len(a)-1)
}

// BenjaminiHochberg returns the false-discovery-rate q of each p. A NaN is no
// test: it stays NaN and does not count against the others.
func BenjaminiHochberg(p []float64) []float64 {
	type test struct {
		p  float64
		at int
	}
	q := slices.Clone(p)
	tests := make([]test, 0, len(p))
	for i, v := range p {
		if !math.IsNaN(v) {
			tests = append(tests, test{v, i})
		}
	}
	slices.SortFunc(tests, func(a, b test) int { return cmp.Compare(a.p, b.p) })
	least := 1.0
	for rank, t := range slices.Backward(tests) {
		least = min(least, t.p*float64(len(tests))/float64(rank+1))
		q[t.at] = least
	}
	return q
}
