package render

import (
	"math"
	"strconv"
	"strings"
)

// FormatNumber writes a value for reading: whole numbers in full, others to
// three significant digits, with a true minus sign.
func FormatNumber(v float64) string {
	size := math.Abs(v)
	switch {
	case math.IsNaN(v):
		return "no value"
	case math.IsInf(v, 0):
		return minus(strings.TrimPrefix(strings.Replace(strconv.FormatFloat(v, 'f', 0, 64), "Inf", "∞", 1), "+"))
	case v == 0:
		return "0"
	case size >= 1e9 || size < 1e-4:
		return scientific(v, 2)
	case size >= 100 || v == math.Trunc(v):
		return fixed(v, 0)
	}
	return fixed(v, 2-int(math.Floor(math.Log10(size))))
}

func minus(text string) string { return strings.ReplaceAll(text, "-", "−") }

// fixed writes a number with the given decimals, and commas from 10,000 on.
func fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if whole := len(strings.SplitN(text, ".", 2)[0]); whole > 4 {
		for i := whole - 3; i > 0; i -= 3 {
			text = text[:i] + "," + text[i:]
		}
	}
	if v < 0 && strings.Trim(text, "0.") != "" {
		return "−" + text
	}
	return text
}

// scientific writes a number as 1.5e−7, with at most the given decimals.
func scientific(v float64, decimals int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	power, _ := strconv.Atoi(exponent)
	return minus(mantissa + "e" + strconv.Itoa(power))
}

// span is the range of the finite values added to it.
type span struct {
	low, high float64
	found     bool
}

func (s *span) include(v float64) {
	switch {
	case !finite(v):
	case !s.found:
		s.low, s.high, s.found = v, v, true
	case v < s.low:
		s.low = v
	case v > s.high:
		s.high = v
	}
}

func (s *span) add(lists ...[]float64) {
	for _, list := range lists {
		for _, v := range list {
			s.include(v)
		}
	}
}

// overridden returns a range with the ends that are given replaced. A lone end
// beyond the other pushes that one on; two in the wrong order are ignored.
func overridden(low, high float64, newLow, newHigh *float64) (float64, float64) {
	hasLow, hasHigh := newLow != nil && finite(*newLow), newHigh != nil && finite(*newHigh)
	switch {
	case hasLow && hasHigh && *newLow < *newHigh:
		return *newLow, *newHigh
	case hasLow && !hasHigh && *newLow < high:
		return *newLow, high
	case hasLow && !hasHigh:
		return *newLow, *newLow + max(high-low, math.Abs(*newLow)/10)
	case hasHigh && !hasLow && *newHigh > low:
		return low, *newHigh
	case hasHigh && !hasLow:
		return *newHigh - max(high-low, math.Abs(*newHigh)/10), *newHigh
	}
	return low, high
}

// percentile follows MATLAB's prctile (Hazen), as the methods do.
func percentile(sorted []float64, p float64) float64 {
	at := hazenRank(len(sorted), p)
	i := int(at)
	return sorted[i] + (at-float64(i))*(sorted[min(i+1, len(sorted)-1)]-sorted[i])
}

func hazenRank(n int, p float64) float64 { return clamp(p/100*float64(n)-0.5, 0, float64(n-1)) }

// valueAt returns values[i], or NaN where a series is short or absent.
func valueAt(values []float64, i int) float64 {
	if i >= 0 && i < len(values) {
		return values[i]
	}
	return math.NaN()
}

// itemAt returns items[i], or the zero value where an optional list is short.
func itemAt[T string | bool | Selection | []string | []float64](items []T, i int) (item T) {
	if i >= 0 && i < len(items) {
		return items[i]
	}
	return item
}
