package connica

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/internal/kernel"
)

// Directions with less than this share of the largest variance are rounding.
const leastVariance = 1e-7

// Variance gives the share of the drawn profiles' variance that their first 1,
// 2, ... principal components hold: of the whole, and of each part. SC is nil
// for FC alone.
type Variance struct{ Whole, FC, SC []float64 }

// principalAxes returns the matrix that whitens some scans' profiles, with a
// row for each principal component kept.
func (p *Profiles) principalAxes(ctx context.Context, scans []int, s Settings) (double, Variance, error) {
	covariance, err := p.covariance(ctx, p.fc, scans)
	if err != nil {
		return double{}, Variance{}, err
	}
	structural, err := p.covariance(ctx, p.sc, scans)
	if err != nil {
		return double{}, Variance{}, err
	}
	floats.Add(covariance.Data, structural.Data)
	values, axes, err := kernel.Eigen(ctx, covariance)
	if err != nil {
		return double{}, Variance{}, err
	}
	rank := floats.Count(func(v float64) bool { return v > leastVariance*values[0] }, values)
	if rank < s.Components {
		return double{}, Variance{}, fmt.Errorf("the %d scans drawn in a run span only %d dimensions, too few for %d components: "+
			"some are copies or mixtures of others. Exclude those, or use at most %[2]d components", len(scans), rank, s.Components)
	}
	variance := Variance{Whole: cumulativeShare(values)}
	variance.FC = variance.Whole
	if p.sc.edges > 0 {
		along, ofSC := kernel.New[float64](len(scans), len(scans)), make([]float64, len(scans))
		kernel.Mul(along, axes, structural)
		for i := range ofSC {
			ofSC[i] = floats.Dot(along.Row(i), axes.Row(i))
		}
		variance.SC = cumulativeShare(ofSC)
		variance.FC = cumulativeShare(floats.SubTo(ofSC, values, ofSC))
	}
	kept := s.Components
	for kept < rank && variance.Whole[kept-1] < s.Variance {
		kept++
	}
	whitening := kernel.New[float64](kept, len(scans))
	for i := range kept {
		// The solver's sign is arbitrary, and would differ between processors.
		axis := axes.Row(i)
		floats.ScaleTo(whitening.Row(i), math.Copysign(1/math.Sqrt(values[i]), floats.Max(axis)+floats.Min(axis)), axis)
	}
	return whitening, variance, nil
}

func cumulativeShare(values []float64) []float64 {
	sums := floats.CumSum(make([]float64, len(values)), values)
	floats.Scale(1/sums[len(sums)-1], sums)
	return sums
}

// whitened is Z, principal components x edges, as one panel after another so
// that a pass over it reads memory in order. One is reused from run to run.
type whitened struct {
	dimensions, edges int
	workers           int
	panels            single
}

func (z *whitened) fill(ctx context.Context, p *Profiles, scans []int, whitening double) error {
	z.dimensions, z.edges = whitening.Rows, p.edges()
	count := (z.edges + kernel.PanelWidth - 1) / kernel.PanelWidth
	if z.panels.Rows < count*z.dimensions {
		// Other runs keep a few components more.
		z.panels = kernel.NewPadded[float32](count*min(len(scans), z.dimensions+z.dimensions/16+1), kernel.PanelWidth)
	}
	weights := kernel.Convert[float32](whitening)
	return p.eachPanel(ctx, scans, z.workers, func(from int, panel single) { kernel.Mul(z.panel(from), weights, panel) })
}

// panel returns the panel that starts at an edge; past the end it is empty.
func (z *whitened) panel(from int) single {
	if from >= z.edges {
		return single{}
	}
	top := from / kernel.PanelWidth * z.dimensions
	return z.panels.RowRange(top, top+z.dimensions).ColRange(0, min(kernel.PanelWidth, z.edges-from))
}
