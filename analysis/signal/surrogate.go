package signal

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/internal/kernel"
)

// Surrogates makes amplitude-adjusted Fourier transform (AAFT) surrogates of a
// series (Theiler et al. 1992). Each column keeps its values exactly and its
// spectrum nearly, but gets phases of its own, which ends all correlation.
//
// The transform is a pair of matrix products on half the series. At the lengths
// of fMRI that is as quick as an FFT, and stays so when the length is prime.
type Surrogates struct {
	times    int
	cos, sin kernel.Matrix[float32] // frequencies x the first half of time
	// These have a row for each column of the series.
	sorted                     kernel.Matrix[float64]
	amplitude, a, b, even, odd kernel.Matrix[float32]
	series                     []float64
}

// NewSurrogates prepares to imitate series, which it leaves as it is.
func NewSurrogates(series []float64, columns int) *Surrogates {
	times := len(series) / columns
	half := times/2 + 1
	s := &Surrogates{times: times, sorted: kernel.Wrap(times, columns, series).Transposed(), series: make([]float64, len(series))}
	for _, m := range []*kernel.Matrix[float32]{&s.amplitude, &s.a, &s.b, &s.even, &s.odd} {
		*m = kernel.New[float32](columns, half)
	}
	s.cos, s.sin = kernel.New[float32](half, half), kernel.New[float32](half, half)
	turn := circle(times)
	for f := range half {
		for t := range half {
			s.cos.Row(f)[t], s.sin.Row(f)[t] = turn[f*t%times][0], turn[f*t%times][1]
		}
	}
	scores, ranks := normalScores(times), newRanker(times)
	for c := range columns {
		x := ranks.gaussianise(s.sorted.Row(c), scores)
		for t := range half {
			s.even.Row(c)[t] = x[t]
			if t > 0 && 2*t < times {
				s.even.Row(c)[t], s.odd.Row(c)[t] = x[t]+x[times-t], x[t]-x[times-t]
			}
		}
	}
	kernel.Mul(s.a, s.even, s.cos)
	kernel.Mul(s.b, s.odd, s.sin)
	for i, a := range s.a.Data {
		s.amplitude.Data[i] = float32(math.Hypot(float64(a), float64(s.b.Data[i])))
	}
	return s
}

// Next returns a new surrogate, shaped like the series and valid until the next call.
func (s *Surrogates) Next(rng *rand.Rand) []float64 {
	turn := phases()
	for c := range s.amplitude.Rows {
		a, b := s.a.Row(c), s.b.Row(c)
		var random uint64
		for f, amplitude := range s.amplitude.Row(c) {
			if random /= phaseSteps; f%5 == 0 {
				random = rng.Uint64() // five phases of 12 bits
			}
			phase := turn[random%phaseSteps]
			a[f], b[f] = amplitude*phase[0], amplitude*phase[1]
			if 2*f == s.times {
				// The highest frequency has no mirror image, and only a sign for a phase.
				a[f], b[f] = float32(math.Copysign(float64(amplitude/2), float64(phase[0]))), 0
			}
		}
	}
	kernel.Mul(s.even, s.a, s.cos)
	kernel.Mul(s.odd, s.b, s.sin)
	x, ranks := make([]float32, s.times), newRanker(s.times)
	for c := range s.amplitude.Rows {
		odd := s.odd.Row(c)
		for t, even := range s.even.Row(c) {
			if x[t] = even + odd[t]; t > 0 {
				x[s.times-t] = even - odd[t]
			}
		}
		sorted := s.sorted.Row(c)
		for rank, p := range ranks.sort(x) {
			s.series[int(p.time)*s.amplitude.Rows+c] = sorted[rank]
		}
	}
	return s.series
}

const phaseSteps = 4096

var phases = sync.OnceValue(func() [][2]float32 { return circle(phaseSteps) })

// circle returns the cosine and sine of n equal steps round the circle.
func circle(n int) [][2]float32 {
	turn := make([][2]float32, n)
	for i := range turn {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		turn[i] = [2]float32{float32(cos), float32(sin)}
	}
	return turn
}

// normalScores returns n evenly spaced quantiles of the normal distribution.
func normalScores(n int) []float32 {
	scores := make([]float32, n)
	for i := range scores {
		scores[i] = float32(math.Sqrt2 * math.Erfinv(float64(2*i+1)/float64(n)-1))
	}
	return scores
}

// gaussianise sorts values, and returns in their old order the score of each
// one's rank. Ties share the score of their middle rank.
func (r ranker) gaussianise(values []float64, scores []float32) []float32 {
	x, unsorted, mean := make([]float32, len(values)), slices.Clone(values), stat.Mean(values, nil)
	for t, v := range values {
		x[t] = float32(v - mean)
	}
	points := r.sort(x)
	for from, to := 0, 1; from < len(points); from, to = to, to+1 {
		for to < len(points) && points[to].value == points[from].value {
			to++
		}
		for rank := from; rank < to; rank++ {
			t := points[rank].time
			values[rank], x[t] = unsorted[t], scores[(from+to-1)/2]
		}
	}
	return x
}

type point struct {
	value float32
	time  int32
}

// ranker sorts bell-shaped values in linear time: into buckets, then by insertion.
type ranker struct {
	starts []int32
	points []point
}

func newRanker(n int) ranker { return ranker{make([]int32, 3*n+2), make([]point, n)} }

func (r ranker) sort(x []float32) []point {
	var squares float32
	for _, v := range x {
		squares += v * v
	}
	// The buckets span three standard deviations either side of zero.
	last := len(r.starts) - 2
	scale := float32(last) / (6*float32(math.Sqrt(float64(squares)/float64(len(x)))) + 1e-20)
	bucket := func(v float32) int { return min(max(int(v*scale+float32(last/2)), 0), last) }
	clear(r.starts)
	for _, v := range x {
		r.starts[bucket(v)+1]++
	}
	var before int32
	for i, count := range r.starts {
		before += count
		r.starts[i] = before
	}
	for t, v := range x {
		at := &r.starts[bucket(v)]
		r.points[*at] = point{v, int32(t)}
		*at++
	}
	for i, p := range r.points {
		for ; i > 0 && r.points[i-1].value > p.value; i-- {
			r.points[i] = r.points[i-1]
		}
		r.points[i] = p
	}
	return r.points
}
