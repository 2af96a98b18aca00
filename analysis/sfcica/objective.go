package sfcica

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// gaussianLogCosh is the mean of log cosh over a standard normal variable.
const gaussianLogCosh = 0.3745672075

// point is one network's unmixing vector, and all that the objective needs there.
type point struct {
	w      []float64
	course []float64 // u: the time course, centred and of unit length
	length float64   // of the centred time course
	// excess is g = mean(log cosh w'Y) - gaussianLogCosh, and slope its
	// gradient. They alone need a pass over the voxels.
	excess float64
	slope  []float64
}

// place returns the point at w, not yet measured.
func (s *Scan) place(w []float64) point {
	p := point{w: w, course: make([]float64, s.series.volumes)}
	for i, weight := range w {
		floats.AddScaled(p.course, weight, s.centredMixing.Row(i))
	}
	p.length = normalise(p.course)
	return p
}

// begin starts each network at the map that is closest to its template.
func (s *Scan) begin(ctx context.Context) error {
	for l := range s.prior.Rows {
		w := slices.Clone(s.prior.Row(l))
		if normalise(w) == 0 {
			return fmt.Errorf("nothing in the scan resembles the template's map %d", l+1)
		}
		s.start = append(s.start, s.place(w))
	}
	return s.measure(ctx, s.start)
}

// measure sets the excess and slope of points, in one pass over the voxels.
func (s *Scan) measure(ctx context.Context, points []point) error {
	if len(points) == 0 {
		return ctx.Err()
	}
	w := kernel.Convert[float32](s.unmixing(points))
	means, err := s.series.meanOverVoxels(ctx, w.Rows, s.rank+1, func(sum kernel.Matrix[float64], worker, b int) {
		y := s.white(b)
		maps := s.scratch.matrix(worker, w.Rows, y.Cols)
		kernel.Mul(maps, w, y)
		for l := range maps.Rows {
			sum.Row(l)[s.rank] += kernel.TanhLogCosh(maps.Row(l))
		}
		kernel.AddDots(sum.ColRange(0, s.rank), maps, y)
	})
	if err != nil {
		return err
	}
	for l := range points {
		points[l].slope, points[l].excess = means.Row(l)[:s.rank], means.Row(l)[s.rank]-gaussianLogCosh
	}
	return nil
}

func (s *Scan) unmixing(points []point) kernel.Matrix[float64] {
	w := kernel.New[float64](len(points), s.rank)
	for l, p := range points {
		copy(w.Row(l), p.w)
	}
	return w
}

// objective is one network's C = αK + βF - γL, the others being held still.
type objective struct {
	Settings
	prior []float64 // b
	scale float64   // c, which makes K = F at the start
	// pull is γ/2 times the sum of the others' unit time courses, weighted by
	// SC. As |u - v|^2 = 2 - 2 u·v, -γL is pull·u plus a constant.
	pull []float64
}

func (s *Scan) objective(settings Settings, l int) objective {
	start := s.start[l]
	// K cannot reach an F of 1, nor leave 0 when the map is exactly Gaussian.
	similarity := min(floats.Dot(start.w, s.prior.Row(l)), 1-1e-9)
	return objective{
		Settings: settings,
		prior:    s.prior.Row(l),
		scale:    math.Tan(math.Pi/2*similarity) / max(start.excess*start.excess, 1e-16),
		pull:     make([]float64, s.series.volumes),
	}
}

func (o *objective) value(p point) float64 {
	independence := 2 / math.Pi * math.Atan(o.scale*p.excess*p.excess)
	return o.Alpha*independence + o.Beta*floats.Dot(p.w, o.prior) + floats.Dot(o.pull, p.course)
}

// gradient is that of value in all directions, not only along the unit sphere.
func (o *objective) gradient(p point, centredMixing kernel.Matrix[float64]) []float64 {
	cj := o.scale * p.excess * p.excess
	gradient := floats.ScaleTo(make([]float64, len(p.w)), o.Beta, o.prior)
	floats.AddScaled(gradient, o.Alpha*4/math.Pi*o.scale*p.excess/(1+cj*cj), p.slope)
	if p.length > 0 {
		across := floats.AddScaledTo(make([]float64, len(o.pull)), o.pull, -floats.Dot(o.pull, p.course), p.course)
		for i := range gradient {
			gradient[i] += floats.Dot(centredMixing.Row(i), across) / p.length
		}
	}
	return gradient
}

// ceiling returns a value that the objective cannot pass at an unmeasured
// trial. The second derivative of log cosh lies in (0, 1] and Y is white, so g
// lies between its tangent at from and that tangent plus |Δw|^2/2. Most trials
// fail on this alone, and save their pass over the voxels.
func (o *objective) ceiling(from, trial point) float64 {
	const rounding = 1e-6
	move := floats.SubTo(make([]float64, len(from.w)), trial.w, from.w)
	tangent := from.excess + floats.Dot(from.slope, move)
	trial.excess = max(math.Abs(tangent), math.Abs(tangent+floats.Dot(move, move)/2)) + rounding
	return o.value(trial)
}
