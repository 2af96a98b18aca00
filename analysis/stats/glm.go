package stats

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

// Measures are what a design is fitted to: edges, voxels or weights.
type Measures struct {
	Count int
	// Read fills dst with a scan's measures from index from on. It must be safe
	// for concurrent use.
	Read func(scan int, dst []float64, from int)
}

// Options says what a test does beyond least squares. The zero value is nothing.
type Options struct {
	Permutations int
	Seed         uint64
	// Regions, if not 0, says that the measures are the edges between so many
	// regions, and asks for the components of the edges with |t| > Threshold.
	Regions   int
	Threshold float64
	// KeepCells asks for Fit.Cells.
	KeepCells bool
	Progress  func(done, total int)
}

// Fit holds the test of each measure. One that is not finite in some scan, or
// has no variation left to test, is NaN throughout and counts in no correction.
type Fit struct {
	// Estimate is the level minus the reference, or the slope, and Low to High
	// its 95% confidence interval.
	Estimate, Low, High []float64
	// EffectSize is Cohen's d, the estimate over the residual SD (of the
	// differences, if paired); for a slope it is the partial correlation.
	EffectSize []float64
	T, P, Q    []float64
	// FamilyP is corrected by the largest |t| of each permutation, or is NaN
	// with no permutations.
	FamilyP    []float64
	Components []Component // the largest first
	// NullMaxT and NullSize hold each permutation's largest |t| and component.
	NullMaxT, NullSize []float64
	// Cells is the design's cells x measures.
	Cells []float32
}

// tileWidth is the number of measures that are worked on together.
const tileWidth = 384

// Test fits the design to each measure by ordinary least squares.
func (d *Design) Test(ctx context.Context, measures Measures, options Options) (*Fit, error) {
	if options.Regions != 0 && connectome.EdgeCount(options.Regions) != measures.Count {
		return nil, fmt.Errorf("expected the %d edges of %d regions, found %d", connectome.EdgeCount(options.Regions), options.Regions, measures.Count)
	}
	fit := &Fit{}
	for _, values := range []*[]float64{&fit.Estimate, &fit.Low, &fit.High, &fit.EffectSize, &fit.T, &fit.P, &fit.FamilyP} {
		*values = make([]float64, measures.Count)
		floats.AddConst(math.NaN(), *values)
	}
	if options.KeepCells {
		fit.Cells = make([]float32, len(d.Cells)*measures.Count)
	}
	tiles := make([]residuals, (measures.Count+tileWidth-1)/tileWidth)
	critical := distuv.StudentsT{Sigma: 1, Nu: float64(d.DF)}.Quantile(0.975)
	scratch := make([][]float64, parallel.Workers(len(tiles)))
	err := parallel.ForWorkers(ctx, len(tiles), len(scratch), func(worker, tile int) error {
		if scratch[worker] == nil {
			scratch[worker] = make([]float64, d.Subjects*tileWidth)
		}
		from := tile * tileWidth
		y := kernel.Wrap(d.Subjects, min(tileWidth, measures.Count-from), scratch[worker])
		sizes := d.gather(y, measures, from, fit.Cells)
		d.fitTile(y, sizes, from, critical, fit)
		if options.Permutations > 0 {
			tiles[tile] = d.residualsOf(y, fit.T[from:])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	fit.Q = BenjaminiHochberg(fit.P)
	if options.Regions != 0 {
		fit.Components = components(options.Regions, fit.T, options.Threshold)
	}
	if options.Permutations > 0 {
		err = d.permute(ctx, tiles, options, fit)
	}
	return fit, err
}

// gather fills y with each subject's observation, and returns each measure's
// sum of squares over the cells.
func (d *Design) gather(y kernel.Matrix[float64], measures Measures, from int, keep []float32) []float64 {
	y.Clear()
	sizes, mean, one := make([]float64, y.Cols), make([]float64, y.Cols), make([]float64, y.Cols)
	for subject, row := range d.rows {
		for k, weight := range row.weights {
			scans := d.Cells[row.first+k].Scans
			measures.Read(scans[0], mean, from)
			for _, scan := range scans[1:] {
				measures.Read(scan, one, from)
				floats.Add(mean, one)
			}
			floats.Scale(1/float64(len(scans)), mean)
			floats.AddScaled(y.Row(subject), weight, mean)
			for i, v := range mean {
				sizes[i] += v * v
			}
			if keep != nil {
				kept := keep[(row.first+k)*measures.Count+from:]
				for i, v := range mean {
					kept[i] = float32(v)
				}
			}
		}
	}
	return sizes
}

// fitTile leaves in y the residuals on the nuisance alone.
func (d *Design) fitTile(y kernel.Matrix[float64], sizes []float64, from int, critical float64, fit *Fit) {
	along := make([]float64, y.Cols)
	project := func(q []float64) {
		clear(along)
		for subject, weight := range q {
			floats.AddScaled(along, weight, y.Row(subject))
		}
	}
	for _, q := range d.nuisance {
		project(q)
		for subject, weight := range q {
			floats.AddScaled(y.Row(subject), -weight, along)
		}
	}
	project(d.effect)
	squares := make([]float64, y.Cols)
	for subject, weight := range d.effect {
		for i, v := range y.Row(subject) {
			residual := v - weight*along[i]
			squares[i] += residual * residual
		}
	}
	df := float64(d.DF)
	for i, left := range squares {
		// Below this, what is left is rounding. NaN and infinity fail too.
		if !(left > 1e-24*sizes[i]) {
			continue
		}
		at, sd := from+i, math.Sqrt(left/df)
		t, estimate, margin := along[i]/sd, along[i]/d.spread, critical*sd/d.spread
		fit.Estimate[at], fit.Low[at], fit.High[at] = estimate, estimate-margin, estimate+margin
		fit.T[at], fit.P[at], fit.EffectSize[at] = t, twoSidedP(t, d.DF), estimate/sd
		if d.slope {
			fit.EffectSize[at] = t / math.Sqrt(t*t+df)
		}
	}
}
