// Package stats holds the statistics that Braid's methods share: percentiles,
// analysis of variance, the general linear model and its permutation tests.
//
// Groups and subjects are given as small non-negative integers, which Codes
// makes from text.
package stats

import (
	"math"
	"slices"
)

// Percentile returns the p-th percentile, 0 <= p <= 100, as MATLAB's prctile
// and NumPy's "hazen" method define it: the i-th smallest of n values is the
// percentile 100(i - 0.5)/n. NaNs are left out, and no values give NaN.
func Percentile(values []float64, p float64) float64 {
	return Percentiles(values, p)[0]
}

// Percentiles is Percentile for several percentiles at once. It leaves values
// as they are and takes linear time for each percentile.
func Percentiles(values []float64, ps ...float64) []float64 {
	pool := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	found := make([]float64, len(ps))
	for i, p := range ps {
		if len(pool) == 0 || math.IsNaN(p) {
			found[i] = math.NaN()
			continue
		}
		last := float64(len(pool) - 1)
		whole, part := math.Modf(min(max(p*float64(len(pool))/100-0.5, 0), last))
		k := int(whole)
		placeRank(pool, k)
		found[i] = pool[k]
		if part > 0 {
			// Tied neighbours must give their own value, not a rounded blend.
			if next := slices.Min(pool[k+1:]); next != pool[k] {
				found[i] += part * (next - pool[k])
			}
		}
	}
	return found
}

// placeRank moves the k-th smallest value to index k, with nothing larger
// before it and nothing smaller after it (Hoare's selection).
func placeRank(v []float64, k int) {
	// Sorting what is left after many rounds bounds the worst case.
	for range 64 {
		if len(v) < 16 {
			break
		}
		a, b, c := v[0], v[len(v)/2], v[len(v)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := 0, len(v)-1
		for i <= j {
			for v[i] < pivot {
				i++
			}
			for v[j] > pivot {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case k <= j:
			v = v[:j+1]
		case k >= i:
			v, k = v[i:], k-i
		default:
			return
		}
	}
	slices.Sort(v)
}
