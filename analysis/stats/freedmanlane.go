package stats

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

const (
	// batchRows is about how many rows of shuffled designs meet a tile at once.
	batchRows = 480
	// tied is how near in single precision a permutation's partial correlation
	// must come to count as reaching the real one. Small groups often draw the
	// real labels again.
	tied = 1e-5
)

// permute runs the Freedman-Lane procedure on the nuisance model's residuals r,
// of unit length. Shuffling the design's rows is the same as shuffling r's, and
// then the squared partial correlation is (e·r)² / (1 - Σ (q·r)²), with e the
// effect and q the nuisance basis: a batch of permutations is one matrix
// product. Within subjects, signs are flipped in place of shuffling.
func (d *Design) permute(ctx context.Context, tiles []kernel.Matrix[float32], options Options, fit *Fit) error {
	p := permuter{Design: d, options: options, moving: append([][]float64{d.effect}, d.nuisance...), above: float32(math.Inf(1))}
	if !d.Within {
		p.moving = slices.Delete(p.moving, 1, 2) // no shuffle moves the constant
	}
	if options.Regions != 0 {
		p.ends, p.above = edgeEnds(options.Regions), float32(d.squaredCorrelation(options.Threshold))
		fit.NullSize = make([]float64, options.Permutations)
	}
	largest := make([]float64, options.Permutations)
	var done atomic.Int64
	err := parallel.Blocks(ctx, options.Permutations, max(1, batchRows/len(p.moving)), func(from, to int) error {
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
	moving  [][]float64 // the effect, then the nuisance
	ends    [][2]int32
	above   float32 // the squared correlation that an edge of a component passes
}

// draw is what one permutation has found so far.
type draw struct {
	largest float32
	forest  forest
}

func (p permuter) batch(ctx context.Context, tiles []kernel.Matrix[float32], from, to int) ([]draw, error) {
	height := len(p.moving)
	designs := kernel.New[float32]((to-from)*height, p.Subjects)
	draws := make([]draw, to-from)
	for i := range draws {
		p.shuffle(designs.RowRange(i*height, (i+1)*height), from+i)
		draws[i].forest = newForest(p.options.Regions)
	}
	var scratch []float32
	for at, tile := range tiles {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		scratch = slices.Grow(scratch, designs.Rows*tile.Cols)
		products := kernel.Wrap(designs.Rows, tile.Cols, scratch[:cap(scratch)])
		kernel.Mul(products, designs, tile)
		for i := range draws {
			p.scan(&draws[i], products.RowRange(i*height, (i+1)*height), at*tileWidth)
		}
	}
	return draws, nil
}

func (p permuter) shuffle(dst kernel.Matrix[float32], permutation int) {
	rng := rand.New(rand.NewPCG(p.options.Seed, uint64(permutation)))
	var order []int
	if !p.Within {
		order = rng.Perm(p.Subjects)
	}
	for subject := range p.Subjects {
		from, sign := subject, float64(1-2*rng.IntN(2))
		if !p.Within {
			from, sign = order[subject], 1
		}
		for k, column := range p.moving {
			dst.Row(k)[subject] = float32(sign * column[from])
		}
	}
}

// scan looks through one permutation's products with a tile.
func (p permuter) scan(d *draw, products kernel.Matrix[float32], first int) {
	effect := products.Row(0)
	var buffer [tileWidth]float32
	left := buffer[:len(effect)]
	unexplained(left, products.RowRange(1, products.Rows))
	for i := nextAbove(effect, left, 0, min(d.largest, p.above)); i < len(effect); i = nextAbove(effect, left, i+1, min(d.largest, p.above)) {
		// Where the nuisance explains all, both parts of the ratio are rounding.
		r2 := effect[i] * effect[i] / max(left[i], 1e-5)
		d.largest = max(d.largest, r2)
		if r2 > p.above {
			d.forest.join(p.ends[first+i])
		}
	}
}

// unexplained sets left to 1 minus each column's sum of squares.
func unexplained(left []float32, nuisance kernel.Matrix[float32]) {
	for i := range left {
		left[i] = 1
	}
	k := 0
	for ; k+2 <= nuisance.Rows; k += 2 {
		a, b := nuisance.Row(k)[:len(left)], nuisance.Row(k + 1)[:len(left)]
		for i := range left {
			left[i] -= a[i]*a[i] + b[i]*b[i]
		}
	}
	if k < nuisance.Rows {
		for i, v := range nuisance.Row(k)[:len(left)] {
			left[i] -= v * v
		}
	}
}

// nextAbove finds, with no division, the next effect² / left that passes bar.
func nextAbove(effect, left []float32, from int, bar float32) int {
	left = left[:len(effect)]
	for i := from; i < len(effect); i++ {
		if effect[i]*effect[i] > bar*left[i] {
			return i
		}
	}
	return len(effect)
}
