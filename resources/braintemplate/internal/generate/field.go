package main

import (
	"math"
	"slices"

	"github.com/braid/braid/analysis/volume"
)

type point = [3]float64

// field is a volume of 1 mm voxels along the world's axes.
type field struct {
	grid   volume.Grid
	values []float32
}

func (f field) voxel(p point) point {
	return point{p[0] - f.grid.Affine[0][3], p[1] - f.grid.Affine[1][3], p[2] - f.grid.Affine[2][3]}
}

func (f field) index(p point) int  { return f.grid.Nearest(f.voxel(p)) }
func (f field) at(p point) float32 { return volume.Interpolate(f.values, f.grid, f.voxel(p)) }

func (f field) strides() [3]int { return [3]int{1, f.grid.Size[0], f.grid.Size[0] * f.grid.Size[1]} }

func (f field) mapped(change func(v float32, p point) float32) field {
	values := make([]float32, len(f.values))
	for row := 0; row < len(values); row += f.grid.Size[0] {
		p := f.grid.World(row)
		for i := range f.grid.Size[0] {
			values[row+i] = change(f.values[row+i], point{p[0] + float64(i)*f.grid.Affine[0][0], p[1], p[2]})
		}
	}
	return field{f.grid, values}
}

// swept filters along each axis in turn. combine folds the voxel at each offset
// into the result, which begins as start. Rows run on into each other, which is
// harmless since the brain keeps clear of the sides.
func (f field) swept(reach int, start float32, combine func(into, from []float32, offset int)) field {
	for _, stride := range f.strides() {
		next := slices.Repeat([]float32{start}, len(f.values))
		for offset := -reach; offset <= reach; offset++ {
			shift, n := offset*stride, len(next)
			combine(next[max(0, -shift):min(n, n-shift)], f.values[max(0, shift):], offset)
		}
		f.values = next
	}
	return f
}

// blurred smooths with a Gaussian of the given standard deviation.
func (f field) blurred(sigma float64) field {
	bell := func(offset int) float64 { return math.Exp(-float64(offset*offset) / (2 * sigma * sigma)) }
	reach, sum := int(math.Ceil(2.5*sigma)), 0.0
	for offset := -reach; offset <= reach; offset++ {
		sum += bell(offset)
	}
	return f.swept(reach, 0, func(into, from []float32, offset int) {
		weight := float32(bell(offset) / sum)
		for i := range into {
			into[i] += weight * from[i]
		}
	})
}

// distances returns how far each voxel is from a positive one, up to reach.
func (f field) distances(reach int) field {
	far := float32(reach * reach)
	squares := f.mapped(func(v float32, _ point) float32 {
		if v > 0 {
			return 0
		}
		return far
	})
	return squares.swept(reach, far, func(into, from []float32, offset int) {
		for i := range into {
			if square := from[i] + float32(offset*offset); square < into[i] {
				into[i] = square
			}
		}
	}).mapped(func(v float32, _ point) float32 { return float32(math.Sqrt(float64(v))) })
}

// joined returns 1 for the positive voxels joined by their faces to a seed.
func (f field) joined(seed point) field {
	reached := field{f.grid, make([]float32, len(f.values))}
	for pending := []int{f.index(seed)}; len(pending) > 0; pending = pending[1:] {
		for _, stride := range f.strides() {
			for _, next := range [2]int{pending[0] - stride, pending[0] + stride} {
				if next >= 0 && next < len(f.values) && f.values[next] > 0 && reached.values[next] == 0 {
					reached.values[next], pending = 1, append(pending, next)
				}
			}
		}
	}
	return reached
}
