package signal

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"
)

// columnOf reads a series of three regions.
func columnOf(series []float64, c int) (column []float64) {
	for at := c; at < len(series); at += 3 {
		column = append(column, series[at])
	}
	return column
}

// logSpectrum is that of the ranks' normal scores, in bands of 8 frequencies.
func logSpectrum(x []float64) []float64 {
	var scores []float64
	for _, score := range newRanker(len(x)).gaussianise(slices.Clone(x), normalScores(len(x))) {
		scores = append(scores, float64(score))
	}
	var bands []float64
	for band := range slices.Chunk(fourier.NewFFT(len(x)).Coefficients(nil, scores)[1:], 8) {
		power := 0.0
		for _, c := range band {
			power += cmplx.Abs(c * c)
		}
		bands = append(bands, math.Log(power))
	}
	return bands
}

func TestSurrogatesKeepValuesAndSpectrumButNoCorrelation(t *testing.T) {
	for _, times := range []int{256, 257} {
		rng := rand.New(rand.NewPCG(1, uint64(times)))
		// Two copies of a skewed, resonant series, and a flat one.
		var series []float64
		var last, before float64
		for range times {
			last, before = 0.6*last-0.6*before+rng.NormFloat64(), last
			series = append(series, math.Exp(last), math.Exp(last), 7)
		}
		original, maker := columnOf(series, 0), NewSurrogates(series, 3)
		var between, withOriginal []float64
		for range 100 {
			surrogate := maker.Next(rng)
			x := columnOf(surrogate, 0)
			if !slices.Equal(slices.Sorted(slices.Values(x)), slices.Sorted(slices.Values(original))) || slices.Min(columnOf(surrogate, 2)) != 7 {
				t.Fatal("the values changed")
			}
			if r := stat.Correlation(logSpectrum(x), logSpectrum(original), nil); r < 0.97 {
				t.Fatalf("%d points: the spectra correlate at %.3f", times, r)
			}
			between, withOriginal = append(between, stat.Correlation(x, columnOf(surrogate, 1), nil)), append(withOriginal, stat.Correlation(x, original, nil))
		}
		if a, b := stat.Mean(between, nil), stat.Mean(withOriginal, nil); math.Abs(a) > 0.03 || math.Abs(b) > 0.03 {
			t.Errorf("%d points: mean r is %.3f between copies and %.3f with the original", times, a, b)
		}
	}
}
