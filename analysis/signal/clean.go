// Package signal cleans time series and makes surrogates of them.
//
// A series is a matrix stored by rows, a row a time point and a column a region,
// voxel or network; one time course is a series of one column. All functions
// work in place.
package signal

import "math"

// flat is the share of its size below which a column's variation is rounding.
const flat = 1e-12

// Cleaning is the optional preparation of region time series. The zero value
// changes nothing.
type Cleaning struct {
	GlobalSignal bool    // regress out the mean over columns
	Low, High    float64 // edges of the pass band in Hz; 0 leaves that side open
	TR           float64 // seconds between time points; needed with a band
	ZScore       bool
}

// Apply regresses out the global signal, filters with a first-order Butterworth
// band-pass forward and backward, and z-scores, in that order. A column that is
// constant stays exactly constant.
func (c Cleaning) Apply(series []float64, columns int) error {
	if c.GlobalSignal {
		regressGlobal(series, columns)
	}
	if c.Low != 0 || c.High != 0 {
		filter, err := Butterworth(1, c.Low, c.High, c.TR)
		if err != nil {
			return err
		}
		if err := filter.Apply(series, columns); err != nil {
			return err
		}
	}
	if c.ZScore {
		ZScore(series, columns)
	}
	return nil
}

// regressGlobal replaces each column by its residual on a constant and the mean
// over columns.
func regressGlobal(series []float64, columns int) {
	global := make([]float64, len(series)/columns)
	centre(series, columns)
	for t := range global {
		for _, v := range series[t*columns : (t+1)*columns] {
			global[t] += v / float64(columns)
		}
	}
	// A global signal that was removed before leaves only rounding to regress on.
	if sumOfSquares(global)*float64(columns) > flat*sumOfSquares(series) {
		regressOut(series, columns, global)
	}
}

// Detrend removes each column's least-squares straight line.
func Detrend(series []float64, columns int) {
	ramp := make([]float64, len(series)/columns)
	for t := range ramp {
		ramp[t] = float64(t) - float64(len(ramp)-1)/2
	}
	centre(series, columns)
	if len(ramp) > 1 {
		regressOut(series, columns, ramp)
	}
}

// ZScore gives each column mean 0 and sample standard deviation 1. A constant
// column becomes 0.
func ZScore(series []float64, columns int) {
	centre(series, columns)
	scale := make([]float64, columns)
	for at := 0; at < len(series); at += columns {
		for c, v := range series[at : at+columns] {
			scale[c] += v * v
		}
	}
	for c, squares := range scale {
		if squares > 0 {
			scale[c] = math.Sqrt(float64(len(series)/columns-1) / squares)
		}
	}
	for at := 0; at < len(series); at += columns {
		for c, s := range scale {
			series[at+c] *= s
		}
	}
}

// centre removes each column's mean. It sums from the first row so that a
// constant column becomes exactly 0.
func centre(series []float64, columns int) {
	if len(series) == 0 {
		return
	}
	means := make([]float64, columns)
	for at := 0; at < len(series); at += columns {
		for c, v := range series[at : at+columns] {
			means[c] += v - series[c]
		}
	}
	for c := range means {
		means[c] = series[c] + means[c]/float64(len(series)/columns)
	}
	for at := 0; at < len(series); at += columns {
		for c, mean := range means {
			series[at+c] -= mean
		}
	}
}

func regressOut(series []float64, columns int, regressor []float64) {
	slopes := make([]float64, columns)
	size := sumOfSquares(regressor)
	for t, x := range regressor {
		x /= size
		for c, v := range series[t*columns : (t+1)*columns] {
			slopes[c] += x * v
		}
	}
	for t, x := range regressor {
		for c, slope := range slopes {
			series[t*columns+c] -= slope * x
		}
	}
}

func sumOfSquares(values []float64) (sum float64) {
	for _, v := range values {
		sum += v * v
	}
	return sum
}
