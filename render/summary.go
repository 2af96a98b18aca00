package render

import (
	"math"
	"slices"
)

// summary describes the finite values of a sample.
type summary struct {
	count                                 int
	least, most, mean                     float64
	p5, quartile1, median, quartile3, p95 float64
}

// summarise takes linear time for most samples, where sorting a block of edges
// would be too slow for a slider: it deals values into bins, and sorts only the
// bins that hold a percentile.
func summarise(values []float64) summary {
	var data span
	s := summary{}
	for _, v := range values {
		if finite(v) {
			data.include(v)
			s.count++
			s.mean += v
		}
	}
	if s.count == 0 {
		nan := math.NaN()
		return summary{0, nan, nan, nan, nan, nan, nan, nan, nan}
	}
	s.least, s.most, s.mean = data.low, data.high, s.mean/float64(s.count)

	bins := 1 + s.count/32
	scale := float64(bins) / (s.most - s.least)
	bin := func(v float64) int { return int(clamp((v-s.least)*scale, 0, float64(bins-1))) }
	starts := make([]int, bins+1)
	for _, v := range values {
		if finite(v) {
			starts[bin(v)]++
		}
	}
	for i := range bins {
		starts[i+1] += starts[i]
	}
	dealt := make([]float64, s.count)
	for _, v := range values {
		if finite(v) {
			b := bin(v)
			starts[b]--
			dealt[starts[b]] = v
		}
	}
	at := func(p float64) float64 {
		below := int(hazenRank(s.count, p))
		for _, v := range []float64{dealt[below], dealt[min(below+1, s.count-1)]} {
			slices.Sort(dealt[starts[bin(v)]:starts[bin(v)+1]])
		}
		return percentile(dealt, p)
	}
	s.p5, s.quartile1, s.median, s.quartile3, s.p95 = at(5), at(25), at(50), at(75), at(95)
	return s
}

// densitySteps is the number of steps along a violin's outline.
const densitySteps = 96

// density returns a Gaussian kernel estimate of places between 0 and 1, at
// densitySteps + 1 even steps, scaled to a peak of 1. NaN is left out.
func density(places []float64) []float64 {
	s := summarise(places)
	var squares float64
	binned := make([]float64, densitySteps+2)
	for _, v := range places {
		if finite(v) {
			squares += (v - s.mean) * (v - s.mean)
			at := clamp(v, 0, 1) * densitySteps
			i := int(at)
			binned[i] += 1 - (at - float64(i))
			binned[i+1] += at - float64(i)
		}
	}
	// Silverman's rule of thumb.
	deviation := math.Sqrt(squares / float64(s.count-1))
	if spread := (s.quartile3 - s.quartile1) / 1.34; spread > 0 {
		deviation = min(deviation, spread)
	}
	bandwidth := clamp(0.9*deviation*math.Pow(float64(s.count), -0.2)*densitySteps, 1, densitySteps)
	var kernel [densitySteps + 1]float64
	for i := range kernel {
		kernel[i] = math.Exp(-0.5 * float64(i*i) / (bandwidth * bandwidth))
	}
	heights := make([]float64, densitySteps+1)
	for i := range heights {
		for j := range heights {
			heights[i] += binned[j] * kernel[max(i-j, j-i)]
		}
	}
	peak := slices.Max(heights)
	for i := range heights {
		heights[i] /= peak
	}
	return heights
}
