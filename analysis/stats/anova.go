package stats

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Codes numbers the distinct labels in order of first appearance, and returns
// each label's number and the labels so numbered.
func Codes(labels []string) (codes []int, levels []string) {
	seen := map[string]int{}
	codes = make([]int, len(labels))
	for i, label := range labels {
		code, ok := seen[label]
		if !ok {
			code = len(levels)
			seen[label] = code
			levels = append(levels, label)
		}
		codes[i] = code
	}
	return codes, levels
}

// FTest is the outcome of a one-way analysis of variance. F and P are NaN when
// there is one group, no group has two values, or all values are equal.
type FTest struct {
	F, P                float64
	DFBetween, DFWithin int
}

// ANOVA tests whether the mean of values differs between groups.
func ANOVA(values []float64, groups []int) FTest {
	test, _ := oneWay(values, groups)
	switch {
	case math.IsNaN(test.F):
		test.P = math.NaN()
	case !math.IsInf(test.F, 1):
		between, within := float64(test.DFBetween), float64(test.DFWithin)
		test.P = mathext.RegIncBeta(within/2, between/2, within/(within+between*test.F))
	}
	return test
}

// ICC returns the intraclass correlation ICC(1,1) = (F - 1) / (F + n0 - 1),
// where n0 = (n - sum n_g^2 / n) / (groups - 1). It is NaN where F is.
func ICC(values []float64, groups []int) float64 {
	test, n0 := oneWay(values, groups)
	if math.IsInf(test.F, 1) {
		return 1
	}
	return (test.F - 1) / (test.F + n0 - 1)
}

// ICCTest returns ICC and its p over permutations made by Shuffler. Subjects
// may be nil when none repeats. With no ICC or no permutations, p is NaN. The
// only error is the context's.
func ICCTest(ctx context.Context, values []float64, groups, subjects []int, permutations int, seed uint64) (icc, p float64, err error) {
	icc = ICC(values, groups)
	if math.IsNaN(icc) || permutations <= 0 {
		return icc, math.NaN(), nil
	}
	shuffler := NewShuffler(groups, subjects)
	rng := rand.New(rand.NewPCG(seed, 0))
	shuffled := make([]int, len(groups))
	reached := 0
	for range permutations {
		if err := ctx.Err(); err != nil {
			return icc, math.NaN(), err
		}
		shuffler.Shuffle(shuffled, rng)
		// Renaming the groups gives the same ICC but for rounding.
		if ICC(values, shuffled) >= icc-1e-12 {
			reached++
		}
	}
	return icc, PermutationP(reached, permutations), nil
}

// oneWay returns F, its degrees of freedom and the effective group size n0.
func oneWay(values []float64, groups []int) (test FTest, n0 float64) {
	means := make([]float64, codeCount(groups))
	sizes := make([]float64, len(means))
	n := float64(len(values))
	// Measuring from the first value makes equal values sum to exactly zero.
	var grand, between, within, squaredSizes float64
	for i, v := range values {
		means[groups[i]] += v - values[0]
		sizes[groups[i]]++
		grand += (v - values[0]) / n
	}
	present := 0
	for g, size := range sizes {
		if size > 0 {
			present++
			means[g] /= size
			between += size * (means[g] - grand) * (means[g] - grand)
			squaredSizes += size * size
		}
	}
	for i, v := range values {
		d := v - values[0] - means[groups[i]]
		within += d * d
	}
	test = FTest{F: math.NaN(), DFBetween: max(present-1, 0), DFWithin: len(values) - present}
	if test.DFBetween > 0 && test.DFWithin > 0 {
		test.F = between / float64(test.DFBetween) / (within / float64(test.DFWithin))
	}
	return test, (n - squaredSizes/n) / float64(test.DFBetween)
}

func codeCount(codes []int) int {
	count := 0
	for _, code := range codes {
		count = max(count, code+1)
	}
	return count
}
