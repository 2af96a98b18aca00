package volume

import (
	"math"
	"slices"
)

// Linear returns values, a volume on from, at the voxel centres of to, by
// trilinear interpolation in world space. Voxels outside from get 0.
func Linear(values []float32, from, to Grid) []float32 {
	return resample(values, from, to, func(p [3]float64) float32 { return Interpolate(values, from, p) })
}

// Nearest is Linear for labels and masks: it never blends two values.
func Nearest(values []float32, from, to Grid) []float32 {
	return resample(values, from, to, func(p [3]float64) float32 {
		if index := from.Nearest(p); index >= 0 {
			return values[index]
		}
		return 0
	})
}

func resample(values []float32, from, to Grid, at func([3]float64) float32) []float32 {
	if from.Same(to) {
		return slices.Clone(values)
	}
	result := make([]float32, to.Len())
	toVoxel, ok := from.Affine.Inverse()
	if !ok {
		return result
	}
	across := toVoxel.After(to.Affine)
	for index := range result {
		result[index] = at(across.Apply(to.voxel(index)))
	}
	return result
}

// Interpolate returns the trilinear value of a volume at a point given in voxel
// coordinates. Border voxels keep their value to their outer face; beyond it
// the value is 0.
func Interpolate(values []float32, g Grid, p [3]float64) float32 {
	if g.Nearest(p) < 0 {
		return 0
	}
	var weights [3][2]float64
	var first [3]int
	for axis, v := range p {
		v = min(max(v, 0), float64(g.Size[axis]-1))
		// A flipped copy of a grid must give back the very same numbers.
		if whole := math.Round(v); math.Abs(v-whole) < 1e-4 {
			v = whole
		}
		first[axis] = int(v)
		beyond := v - float64(first[axis])
		weights[axis] = [2]float64{1 - beyond, beyond}
	}
	start := g.Index(first[0], first[1], first[2])
	sum := 0.0
	for corner := range 8 {
		i, j, k := corner&1, corner>>1&1, corner>>2
		if weight := weights[0][i] * weights[1][j] * weights[2][k]; weight > 0 {
			sum += weight * float64(values[start+i+g.Size[0]*(j+g.Size[1]*k)])
		}
	}
	return float32(sum)
}
