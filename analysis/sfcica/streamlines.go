package sfcica

import (
	"math"

	"github.com/braid/braid/analysis/volume"
)

const (
	// ownZ is the z above which a voxel can belong to a network.
	ownZ = 3
	// reach is how far from a network, in millimetres, a streamline may end.
	reach = 4.0
)

// Territories says which network each voxel belongs to: the one with the largest
// z there, if that is above 3. Add all maps first; then it is safe for
// concurrent use.
type Territories struct {
	grid    volume.Grid
	toVoxel volume.Affine
	size    [3]float64 // of a voxel
	owner   []int32    // 1 + the network, or 0
	largest []float32
}

// NewTerritories starts with no voxel owned. The grid's affine must have an inverse.
func NewTerritories(grid volume.Grid) *Territories {
	toVoxel, _ := grid.Affine.Inverse()
	return &Territories{grid, toVoxel, grid.Affine.VoxelSize(), make([]int32, grid.Len()), make([]float32, grid.Len())}
}

// Add offers each voxel to a network, counted from 0, by its map of z.
func (t *Territories) Add(network int, z []float32) {
	for index, v := range z {
		if v > ownZ && v > t.largest[index] {
			t.owner[index], t.largest[index] = int32(network+1), v
		}
	}
}

// Voxels returns how many voxels each of the networks owns.
func (t *Territories) Voxels(networks int) []int {
	counts := make([]int, 1+networks)
	for _, owner := range t.owner {
		counts[owner]++
	}
	return counts[1:]
}

// At returns the network in which a streamline ends: the owner of the voxel at
// that point of the world, or else of the nearest owned voxel whose centre is
// within 4 mm. It is -1 if there is none.
func (t *Territories) At(end [3]float64) int {
	p := t.toVoxel.Apply(end)
	if index := t.grid.Nearest(p); index >= 0 && t.owner[index] > 0 {
		return int(t.owner[index]) - 1
	}
	var from, to [3]int
	for axis, v := range p {
		radius, last := reach/t.size[axis], float64(t.grid.Size[axis]-1)
		if !(v >= -radius && v <= last+radius) {
			return -1
		}
		from[axis], to[axis] = int(math.Ceil(max(0, v-radius))), int(min(last, v+radius))
	}
	network, nearest := -1, math.Nextafter(reach, math.Inf(1))
	for k := from[2]; k <= to[2]; k++ {
		for j := from[1]; j <= to[1]; j++ {
			for i := from[0]; i <= to[0]; i++ {
				owner := t.owner[t.grid.Index(i, j, k)]
				if owner == 0 {
					continue
				}
				if d := volume.Distance(end, t.grid.Affine.Apply([3]float64{float64(i), float64(j), float64(k)})); d < nearest {
					network, nearest = int(owner)-1, d
				}
			}
		}
	}
	return network
}
