package signal

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// Filter is a digital filter that runs forward and backward, so that it shifts
// nothing in time. It is safe for concurrent use.
type Filter struct {
	// A cascade stays stable at 0.001 Hz, where one long polynomial does not.
	sections []section
	padding  int
	passesDC bool
}

// section is (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2).
type section struct{ b0, b1, b2, a1, a2 float64 }

// Butterworth designs the filter that scipy.signal.butter does, for samples tr
// seconds apart. It passes low to high Hz: low = 0 gives a low-pass, and
// high = 0 a high-pass.
func Butterworth(order int, low, high, tr float64) (*Filter, error) {
	if err := checkBand(order, low, high, tr); err != nil {
		return nil, err
	}
	// The analogue band edges that the bilinear transform maps to low and high.
	lo, hi := math.Tan(math.Pi*low*tr), math.Tan(math.Pi*high*tr)
	f := &Filter{padding: 3 * (order + 1), passesDC: low == 0}
	if low > 0 && high > 0 {
		f.padding = 3 * (2*order + 1)
	}
	for k := range (order + 1) / 2 {
		pole := -cmplx.Rect(1, math.Pi*float64(order-1-2*k)/float64(2*order))
		single := 2*k == order-1
		switch {
		case low == 0:
			f.sections = append(f.sections, oneSided(pole*complex(hi, 0), single, 1))
		case high == 0:
			f.sections = append(f.sections, oneSided(complex(lo, 0)/pole, single, -1))
		default:
			f.sections = append(f.sections, twoSided(pole, single, lo, hi)...)
		}
	}
	return f, nil
}

func checkBand(order int, low, high, tr float64) error {
	switch {
	case order < 1:
		return fmt.Errorf("expected a filter order of 1 or more, found %d", order)
	case !(tr > 0):
		return errors.New("filtering needs the repetition time (TR) in seconds")
	case !(low >= 0 && high >= 0) || low == high || high > 0 && low > high:
		return fmt.Errorf("expected a pass band from a lower to a higher frequency, found %g to %g Hz", low, high)
	case max(low, high) >= 0.5/tr:
		return fmt.Errorf("a TR of %g s holds frequencies below %.4g Hz only, but the filter is set at %g Hz", tr, 0.5/tr, max(low, high))
	}
	return nil
}

func bilinear(s complex128) complex128 { return (1 + s) / (1 - s) }

// oneSided makes a low-pass (pass = 1) or high-pass (pass = -1) section.
func oneSided(analogue complex128, single bool, pass float64) section {
	pole := bilinear(analogue)
	if single {
		return newSection([3]float64{1, pass, 0}, pole, 0, complex(pass, 0))
	}
	return newSection([3]float64{1, 2 * pass, 1}, pole, cmplx.Conj(pole), complex(pass, 0))
}

func twoSided(prototype complex128, single bool, lo, hi float64) []section {
	half := prototype * complex((hi-lo)/2, 0)
	root := cmplx.Sqrt(half*half - complex(lo*hi, 0))
	p, q := bilinear(half+root), bilinear(half-root)
	zeros, middle := [3]float64{1, 0, -1}, bilinear(complex(0, math.Sqrt(lo*hi)))
	if single {
		return []section{newSection(zeros, p, q, middle)}
	}
	return []section{newSection(zeros, p, cmplx.Conj(p), middle), newSection(zeros, q, cmplx.Conj(q), middle)}
}

// newSection scales the numerator b for a gain of 1 at z.
func newSection(b [3]float64, p, q, z complex128) section {
	gain := cmplx.Abs((z - p) * (z - q) / (complex(b[0], 0)*z*z + complex(b[1], 0)*z + complex(b[2], 0)))
	return section{gain * b[0], gain * b[1], gain * b[2], -real(p + q), real(p * q)}
}

// Apply filters each column as scipy.signal.filtfilt does by default: the ends
// are extended by odd reflection, and each pass starts in its steady state.
func (f *Filter) Apply(series []float64, columns int) error {
	times := len(series) / columns
	if times <= f.padding {
		return fmt.Errorf("the filter needs at least %d time points, found %d", f.padding+1, times)
	}
	// A few columns at a time stay in cache and keep the recursions independent.
	const most = 32
	scratch := make([]float64, (times+2*f.padding)*min(most, columns))
	for from := 0; from < columns; from += most {
		width := min(most, columns-from)
		padded := scratch[:(times+2*f.padding)*width]
		row := func(t int) []float64 { return padded[(t+f.padding)*width:][:width] }
		for t := range times {
			copy(row(t), series[t*columns+from:])
		}
		for k := 1; k <= f.padding; k++ {
			for c := range width {
				row(-k)[c] = 2*row(0)[c] - row(k)[c]
				row(times - 1 + k)[c] = 2*row(times - 1)[c] - row(times - 1 - k)[c]
			}
		}
		for range 2 {
			for _, s := range f.sections {
				s.run(padded, width, f.passesDC)
			}
			slices.Reverse(padded)
		}
		for t := range times {
			copy(series[t*columns+from:], row(t))
		}
	}
	return nil
}

// run starts in the steady state by filtering the departure from the first row,
// which also keeps a constant column exactly constant.
func (s section) run(series []float64, columns int, passesDC bool) {
	type state struct{ start, offset, z1, z2 float64 }
	states := make([]state, columns)
	for c := range states {
		states[c].start = series[c]
		if passesDC {
			states[c].offset = series[c]
		}
	}
	for at := 0; at < len(series); at += columns {
		row := series[at : at+columns]
		for c := range row {
			z := &states[c]
			x := row[c] - z.start
			y := s.b0*x + z.z1
			z.z1, z.z2 = s.b1*x-s.a1*y+z.z2, s.b2*x-s.a2*y
			row[c] = y + z.offset
		}
	}
}
