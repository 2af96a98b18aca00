package stats

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/blas/gonum"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

const (
	// batchSize is how many permutations meet a tile at once.
	batchSize = 128
	// tied is how near in single precision a permutation's partial correlation
	// must come to count as reaching the real one. Small groups often draw the
	// real labels again.
	tied = 1e-5
)

// permute runs the Freedman-Lane procedure on the nuisance model's residuals r,
// of unit length. Shuffling the design's rows is the same as shuffling r's, and
// then the squared partial correlation is (e·r)² / (1 - Σ (q·r)²), with e the
// effect and q the nuisance basis. Within subjects, signs are flipped instead.
//
// A batch's numerators are one matrix product. Denominators cost as much again
// for each covariate, so they are found only where the numerator could matter.
func (d *Design) permute(ctx context.Context, tiles []residuals, options Options, fit *Fit) error {
	p := permuter{Design: d, options: options, above: float32(math.Inf(1))}
	if options.Regions != 0 {
		p.ends, p.above = edgeEnds(options.Regions), float32(d.squaredCorrelation(options.Threshold))
		fit.NullSize = make([]float64, options.Permutations)
	}
	largest := make([]float64, options.Permutations)
	var done atomic.Int64
	err := parallel.Blocks(ctx, options.Permutations, batchSize, func(from, to int) error {
		draws, err := p.batch(ctx, tiles, from, to)
		for i, draw := range draws {
			largest[from+i] = min(float64(draw.largest), 1-1e-7)
			if fit.NullSize != nil {
				fit.NullSize[from+i] = float64(draw.forest.largest)
			}
		}
		if options.Progress != nil {
			options.Progress(int(done.Add(int64(to-from))), options.Permutations)
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, r2 := range largest {
		fit.NullMaxT = append(fit.NullMaxT, math.Sqrt(float64(d.DF)*r2/(1-r2)))
	}
	slices.Sort(largest)
	for i, t := range fit.T {
		if !math.IsNaN(t) {
			fit.FamilyP[i] = tailP(largest, d.squaredCorrelation(t)*(1-tied))
		}
	}
	sizes := slices.Sorted(slices.Values(fit.NullSize))
	for i, c := range fit.Components {
		fit.Components[i].P = tailP(sizes, float64(len(c.Edges)))
	}
	return nil
}

func (d *Design) squaredCorrelation(t float64) float64 { return t * t / (t*t + float64(d.DF)) }

func tailP(sortedNull []float64, observed float64) float64 {
	below, _ := slices.BinarySearch(sortedNull, observed)
	return PermutationP(len(sortedNull)-below, len(sortedNull))
}

type permuter struct {
	*Design
	options Options
	ends    [][2]int32
	above   float32 // the squared correlation that an edge of a component passes
}

// draw is one permutation, and what it has found so far.
type draw struct {
	nuisance kernel.Matrix[float32]
	largest  float32
	forest   forest
}

func (p permuter) batch(ctx context.Context, tiles []residuals, from, to int) ([]draw, error) {
	draws, effects := make([]draw, to-from), kernel.New[float32](p.Subjects, to-from)
	for i := range draws {
		draws[i] = draw{nuisance: p.shuffle(effects.ColRange(i, i+1), from+i), forest: newForest(p.options.Regions)}
	}
	if len(tiles) == 0 {
		return draws, nil
	}
	// A measure matters to a permutation only if it passes that one's bar.
	products, bars := kernel.New[float32](tiles[0].Rows, len(draws)), make([]float32, len(draws))
	for at, tile := range tiles {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		kernel.Mul(products.RowRange(0, tile.Rows), tile.Matrix, effects)
		for measure, least := range tile.leastDenominator {
			row, residual := products.Row(measure), tile.Row(measure)
			for i := nextAbove(row, bars, 0, least); i < len(row); i = nextAbove(row, bars, i+1, least) {
				d := &draws[i]
				r2 := row[i] * row[i] / d.denominator(residual)
				if r2 > p.above {
					d.forest.join(p.ends[at*tileWidth+measure])
				}
				d.largest = max(d.largest, r2)
				bars[i] = min(d.largest, p.above)
			}
		}
	}
	return draws, nil
}

// shuffle fills the column effect, and returns the nuisance shuffled alike.
func (p permuter) shuffle(effect kernel.Matrix[float32], permutation int) kernel.Matrix[float32] {
	rng := rand.New(rand.NewPCG(p.options.Seed, uint64(permutation)))
	var order []int
	if !p.Within {
		order = rng.Perm(p.Subjects)
	}
	// Sdot's order of summing depends on its second vector's alignment,
	// which varies below 32 bytes.
	size := len(p.moving()) * p.Subjects
	nuisance := kernel.Wrap(len(p.moving()), p.Subjects, make([]float32, size, max(size, 8)))
	for subject := range p.Subjects {
		from, sign := subject, 1.0
		if p.Within {
			sign = float64(1 - 2*rng.IntN(2))
		} else {
			from = order[subject]
		}
		effect.Row(subject)[0] = float32(sign * p.effect[from])
		for k, column := range p.moving() {
			nuisance.Row(k)[subject] = float32(sign * column[from])
		}
	}
	return nuisance
}

// nextAbove finds the next permutation whose ratio could pass its bar.
//
//go:noinline
func nextAbove(products, bars []float32, from int, leastDenominator float32) int {
	bars = bars[:len(products)]
	for i := uint(from); i < uint(len(products)); i++ {
		if products[i]*products[i] > bars[i]*leastDenominator {
			return int(i)
		}
	}
	return len(products)
}

func (d *draw) denominator(residual []float32) float32 {
	n, left := len(residual), float32(1)
	for at := 0; at < len(d.nuisance.Data); at += n {
		along := gonum.Implementation{}.Sdot(n, residual, 1, d.nuisance.Data[at:], 1)
		left -= along * along
	}
	// Where the nuisance explains all, both parts of the ratio are rounding.
	return max(left, 1e-5)
}
