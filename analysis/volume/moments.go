package volume

import "math"

// Moments returns the mean and population standard deviation of a map. The
// deviation of a flat map is exactly 0.
func Moments(values []float32) (mean, sd float64) {
	for _, v := range values {
		mean += float64(v) - float64(values[0])
	}
	mean = float64(values[0]) + mean/float64(len(values))
	for _, v := range values {
		sd += (float64(v) - mean) * (float64(v) - mean)
	}
	return mean, math.Sqrt(sd / float64(len(values)))
}
