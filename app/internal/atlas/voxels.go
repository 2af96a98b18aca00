package atlas

import (
	"cmp"
	"slices"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/analysis/volume"
)

// labelVolume says which region, by its place in some list, each voxel is in.
type labelVolume struct {
	grid    volume.Grid
	toVoxel volume.Affine
	places  []int32
}

func (v *labelVolume) at(p [3]float64) int32 {
	if index := v.grid.Nearest(v.toVoxel.Apply(p)); index >= 0 {
		return v.places[index]
	}
	return unmatched
}

// ball returns offsets on a lattice, up to a radius, the shortest first.
func ball(radius, step float64) [][3]float64 {
	var offsets [][3]float64
	n := int(radius / step)
	for i := range (2*n + 1) * (2*n + 1) * (2*n + 1) {
		along := func(stride int) float64 { return step * float64(i/stride%(2*n+1)-n) }
		if p := [3]float64{along(1), along(2*n + 1), along((2*n + 1) * (2*n + 1))}; volume.Distance(p, [3]float64{}) <= radius {
			offsets = append(offsets, p)
		}
	}
	slices.SortStableFunc(offsets, func(a, b [3]float64) int {
		return cmp.Compare(volume.Distance(a, [3]float64{}), volume.Distance(b, [3]float64{}))
	})
	return offsets
}

// nearest returns the first region at the offsets from p that is allowed.
func (v *labelVolume) nearest(p [3]float64, offsets [][3]float64, allowed []bool) int32 {
	for _, o := range offsets {
		if place := v.at([3]float64{p[0] + o[0], p[1] + o[1], p[2] + o[2]}); place != unmatched && (allowed == nil || allowed[place]) {
			return place
		}
	}
	return unmatched
}

// project gives each vertex of a hemisphere the nearest cortical region of that
// side. An atlas and a surface of different brains are some millimetres apart.
func (v *labelVolume) project(m *mesh.Mesh, side int, regions []Region) []int32 {
	const reach = 7 // millimetres
	// Voxels decide the side, since a label may be unnamed or span both hemispheres.
	all, here := make([]int, len(regions)), make([]int, len(regions))
	for at, place := range v.places {
		if place == unmatched {
			continue
		}
		if all[place]++; (v.grid.World(at)[0] < 0) == (sides[side] == left) {
			here[place]++
		}
	}
	allowed := make([]bool, len(regions))
	for i, r := range regions {
		allowed[i] = !r.IsDeep() && 5*here[i] > all[i]
	}
	offsets, places := ball(reach, 1.4), make([]int32, len(m.Points))
	for vertex, p := range m.Points {
		places[vertex] = v.nearest(widen(p), offsets, allowed)
	}
	return tidy(places, m.Neighbours())
}

// tidy rounds off the steps that voxels leave in the borders between regions.
func tidy(places []int32, neighbours [][]int32) []int32 {
	for range 3 {
		next := slices.Clone(places)
		for vertex, around := range neighbours {
			votes := func(place int32) (n int) {
				for _, other := range around {
					if places[other] == place {
						n++
					}
				}
				return n
			}
			most := votes(places[vertex]) + 1
			for _, other := range around {
				if places[other] == next[vertex] {
					continue
				}
				if n := votes(places[other]); n > most {
					next[vertex], most = places[other], n
				}
			}
		}
		places = next
	}
	return places
}
