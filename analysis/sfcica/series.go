// Package sfcica estimates one person's brain networks from an fMRI scan by
// spatially constrained ICA (CICA, Du and Fan 2013), and by sfCICA (Fouladivanda
// et al. 2024), which also draws together the time courses of networks that are
// structurally connected.
//
// Fill a Series, Whiten it once against a Template, and Fit each model.
package sfcica

import (
	"context"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
	"gonum.org/v1/gonum/floats"
)

// Series holds the voxels of one scan, in blocks that fit the processor's cache.
// The zero value is empty; Reset gives it a size.
type Series struct {
	volumes, voxels int
	width           int       // voxels in a block
	data            []float32 // block after block, each volumes x its voxels
	means           []float64 // over voxels, of each volume
}

// Reset makes room for a scan, in the memory of the last one if that suffices.
func (s *Series) Reset(volumes, voxels int) {
	// Rows of an odd multiple of 64 values do not evict each other from the cache.
	const cache = 1 << 17 // values
	s.volumes, s.voxels, s.width = volumes, voxels, min(448, max(192, cache/volumes/64*64|64))
	if cap(s.data) < volumes*voxels {
		s.data = nil // so that it can be collected first
		s.data = make([]float32, volumes*voxels)
	}
	s.means = make([]float64, volumes)
}

// Set stores the voxels of volume t.
func (s *Series) Set(t int, values []float32) {
	for b := range s.blocks() {
		copy(s.block(b).Row(t), values[b*s.width:])
	}
	s.means[t] = kernel.Sum(values) / float64(s.voxels)
}

func (s *Series) blocks() int { return (s.voxels + s.width - 1) / s.width }

func (s *Series) block(b int) kernel.Matrix[float32] {
	return kernel.Wrap(s.volumes, min(s.width, s.voxels-b*s.width), s.data[b*s.width*s.volumes:])
}

// columns returns the part of a matrix of rows x voxels that lies in block b.
func (s *Series) columns(m kernel.Matrix[float32], b int) kernel.Matrix[float32] {
	return m.ColRange(b*s.width, min(s.voxels, (b+1)*s.width))
}

// centred fills dst with volume t, less its mean, from a voxel on.
func (s *Series) centred(dst []float64, t, from int) {
	for mean := s.means[t]; len(dst) > 0; {
		in := s.block(from / s.width).Row(t)[from%s.width:]
		in = in[:min(len(in), len(dst))]
		for i, v := range in {
			dst[i] = float64(v) - mean
		}
		dst, from = dst[len(in):], from+len(in)
	}
}

// lanes is the number of partial sums. It is fixed, so that the order of
// additions does not depend on the number of cores.
const lanes = 32

// meanOverVoxels returns the mean of what add puts into a rows x cols sum for
// each block. The worker, below lanes, tells add whose scratch memory to use.
func (s *Series) meanOverVoxels(ctx context.Context, rows, cols int, add func(sum kernel.Matrix[float64], worker, b int)) (kernel.Matrix[float64], error) {
	blocks := s.blocks()
	sums := make([]kernel.Matrix[float64], min(lanes, (blocks+7)/8))
	err := parallel.ForWorkers(ctx, len(sums), parallel.Workers(len(sums)), func(worker, lane int) error {
		sums[lane] = kernel.New[float64](rows, cols)
		for b := lane * blocks / len(sums); b < (lane+1)*blocks/len(sums) && ctx.Err() == nil; b++ {
			add(sums[lane], worker, b)
		}
		return nil
	})
	if err != nil {
		return kernel.Matrix[float64]{}, err
	}
	for _, sum := range sums[1:] {
		floats.Add(sums[0].Data, sum.Data)
	}
	floats.Scale(1/float64(s.voxels), sums[0].Data)
	return sums[0], nil
}

// scratch is working memory for each worker, made when first needed.
type scratch[T kernel.Float] [lanes][]T

func (s *scratch[T]) matrix(worker, rows, cols int) kernel.Matrix[T] {
	if len(s[worker]) < rows*cols {
		s[worker] = make([]T, rows*cols)
	}
	return kernel.Wrap(rows, cols, s[worker])
}
