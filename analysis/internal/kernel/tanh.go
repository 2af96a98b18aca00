package kernel

import "math"

// TanhLogCosh replaces each y by tanh y, and returns the sum of log cosh y.
// Each term is within 3e-7 of the exact value, or of 3e-7 times it if larger.
func TanhLogCosh(y []float32) float64 {
	sum := 0.0
	for i, v := range y {
		a := math.Abs(float64(v))
		e := math.Exp(-2 * a)
		sum += a + math.Log1p(e) - math.Ln2
		y[i] = float32(math.Copysign((1-e)/(1+e), float64(v)))
	}
	return sum
}
