package sfcica

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
	"gonum.org/v1/gonum/floats"
)

// The line search and its ends are GIFT's, so that CICA gives GIFT's numbers.
const (
	maxSweeps      = 100
	sufficientRise = 0.02
	tolerance      = 1e-5 // on the squares of the step and of the move
)

// Settings weigh the three terms of C = αK + βF - γL. The paper sets each to 1/3.
type Settings struct {
	Alpha float64 // of independence, K
	Beta  float64 // of similarity to the template, F
	Gamma float64 // of the SC-weighted distance between time courses, L
}

// Networks is one model's estimate for one scan.
type Networks struct {
	// Courses is volumes x networks, in the units of the scan.
	Courses []float64
	// Similarity is the correlation of each map with its template.
	Similarity []float64
	// Sweeps counts the steps tried by the slowest network. Converged is false
	// if that one was stopped by the limit of 100.
	Sweeps    int
	Converged bool

	scan     *Scan
	unmixing kernel.Matrix[float32]
}

// climber is the state of one network's ascent.
type climber struct {
	objective
	at   point
	step float64 // μ; 0 once the network has arrived
	goal float64 // the value that the current trial must reach
}

func (c *climber) live() bool { return c.step*c.step >= tolerance }

// Fit estimates the networks. sc holds the edges of the structural connectivity
// between them, in any unit; nil, or a Gamma of 0, gives CICA. Calls on one Scan
// must not overlap.
func (s *Scan) Fit(ctx context.Context, settings Settings, sc []float64) (*Networks, error) {
	coupling, err := couplingOf(len(s.start), sc)
	if err != nil {
		return nil, err
	}
	climbers := make([]climber, len(s.start))
	for l, start := range s.start {
		climbers[l] = climber{objective: s.objective(settings, l), at: start, step: 1}
	}
	live := func(c climber) bool { return c.live() }
	sweeps := 0
	for ; sweeps < maxSweeps && slices.ContainsFunc(climbers, live); sweeps++ {
		if err := s.sweep(ctx, climbers, coupling); err != nil {
			return nil, err
		}
	}
	found := &Networks{Sweeps: sweeps, Converged: !slices.ContainsFunc(climbers, live), scan: s}
	points := make([]point, len(climbers))
	for l, c := range climbers {
		points[l] = c.at
		found.Similarity = append(found.Similarity, floats.Dot(c.at.w, c.prior))
	}
	w := s.unmixing(points)
	courses := kernel.New[float64](len(points), s.series.volumes)
	kernel.Mul(courses, w, s.mixing)
	found.Courses, found.unmixing = courses.Transposed().Data, kernel.Convert[float32](w)
	return found, nil
}

// couplingOf returns M: SC divided by its largest row sum.
func couplingOf(n int, sc []float64) (kernel.Matrix[float64], error) {
	if sc == nil {
		return kernel.New[float64](n, n), nil
	}
	if len(sc) != connectome.EdgeCount(n) {
		return kernel.Matrix[float64]{}, fmt.Errorf("expected the %d SC edges of %d networks, found %d", connectome.EdgeCount(n), n, len(sc))
	}
	if at := slices.IndexFunc(sc, func(w float64) bool { return !(w >= 0) || math.IsInf(w, 1) }); at >= 0 {
		return kernel.Matrix[float64]{}, fmt.Errorf("expected SC weights of 0 or more, found %g", sc[at])
	}
	m := kernel.Wrap(n, n, connectome.Square(n, sc))
	largest := 0.0
	for l := range n {
		largest = max(largest, floats.Sum(m.Row(l)))
	}
	if largest > 0 {
		floats.Scale(1/largest, m.Data)
	}
	return m, nil
}

// sweep lets each live network try one step. All see the others as they were
// before the sweep, so their order does not matter.
func (s *Scan) sweep(ctx context.Context, climbers []climber, coupling kernel.Matrix[float64]) error {
	var hopeful []*climber
	var trials []point
	for l := range climbers {
		c := &climbers[l]
		if !c.live() {
			continue
		}
		clear(c.pull)
		for j, weight := range coupling.Row(l) {
			if weight != 0 {
				floats.AddScaled(c.pull, c.Gamma/2*weight, climbers[j].at.course)
			}
		}
		w := c.gradient(c.at, s.centredMixing)
		c.goal = c.value(c.at) + sufficientRise*c.step*normalise(w)
		normalise(floats.AddScaledTo(w, c.at.w, c.step, w))
		if trial := s.place(w); c.ceiling(c.at, trial) >= c.goal {
			hopeful, trials = append(hopeful, c), append(trials, trial)
		} else {
			c.step /= 2
		}
	}
	if err := s.measure(ctx, trials); err != nil {
		return err
	}
	for i, c := range hopeful {
		if !(c.value(trials[i]) >= c.goal) {
			c.step /= 2
			continue
		}
		if move := floats.Distance(trials[i].w, c.at.w, 2); move*move < tolerance {
			c.step = 0
		}
		c.at = trials[i]
	}
	return nil
}

// Maps returns W'Y, networks x voxels, in room if that is large enough. Each map
// has a mean of 0 and a mean square of 1.
func (n *Networks) Maps(ctx context.Context, room []float32) ([]float32, error) {
	series := n.scan.series
	size := n.unmixing.Rows * series.voxels
	maps := kernel.Wrap(n.unmixing.Rows, series.voxels, slices.Grow(room[:0], size)[:size])
	return maps.Data, parallel.For(ctx, series.blocks(), func(b int) error {
		kernel.Mul(series.columns(maps, b), n.unmixing, n.scan.white(b))
		return nil
	})
}
