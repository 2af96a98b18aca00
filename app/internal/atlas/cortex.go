package atlas

import (
	"math"
	"slices"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/analysis/volume"
)

// hasExtents reports whether the regions are more than their centres.
func (a *Atlas) hasExtents() bool {
	return a.volume != nil || a.vertices[0] != nil || a.vertices[1] != nil
}

// vertexRows returns the region of each vertex of a hemisphere, or unmatched.
// wall marks the vertices that are not cortex, where that is known.
func (a *Atlas) vertexRows(m *mesh.Mesh, side int, wall []bool) []int32 {
	if !a.hasExtents() {
		return nearestCentres(m, side, wall, a.Regions)
	}
	places := a.vertices[side]
	if a.volume != nil {
		places = a.volume.project(m, side, a.parcels)
	}
	rows := slices.Repeat([]int32{unmatched}, len(m.Points))
	for vertex, place := range places {
		if place != unmatched && (wall == nil || !wall[vertex]) {
			rows[vertex] = int32(a.rows[place])
		}
	}
	return rows
}

// nearestCentres gives each vertex the nearest cortical centre on its side. A
// centre's reach is limited, so that a few regions do not claim the whole brain.
func nearestCentres(m *mesh.Mesh, side int, wall []bool, regions []Region) []int32 {
	const deepest = 16 // millimetres from the cortex to the centre of a cortical region
	var rows []int32
	var centres [][3]float32
	for row, r := range regions {
		onMidline := r.sideOfCentre() == "" && r.Hemisphere != sides[1-side]
		if !r.Placed || r.IsDeep() || r.sideOfCentre() != sides[side] && !onMidline {
			continue
		}
		centre := [3]float32{float32(r.Centre[0]), float32(r.Centre[1]), float32(r.Centre[2])}
		if vertex, squared := closest(m.Points, centre); squared < deepest*deepest && (wall == nil || !wall[vertex] || squared < 25) {
			rows, centres = append(rows, int32(row)), append(centres, centre)
		}
	}
	reach := reachOf(centres)
	labels := slices.Repeat([]int32{unmatched}, len(m.Points))
	for vertex, p := range m.Points {
		if at, squared := closest(centres, p); squared < reach*reach && (wall == nil || !wall[vertex]) {
			labels[vertex] = rows[at]
		}
	}
	return labels
}

func closest(points [][3]float32, to [3]float32) (at int, squared float32) {
	squared = math.MaxFloat32
	for i, p := range points {
		if x, y, z := p[0]-to[0], p[1]-to[1], p[2]-to[2]; x*x+y*y+z*z < squared {
			at, squared = i, x*x+y*y+z*z
		}
	}
	return at, squared
}

// reachOf returns how far from a centre its region is taken to extend: twice the
// usual gap between neighbouring centres, within 20 to 40 mm.
func reachOf(centres [][3]float32) float32 {
	if len(centres) < 2 {
		return 20
	}
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(centres))
	for i, p := range centres {
		for j, q := range centres {
			if i != j {
				gaps[i] = min(gaps[i], volume.Distance(widen(p), widen(q)))
			}
		}
	}
	slices.Sort(gaps)
	return float32(min(max(2*gaps[len(gaps)/2], 20), 40))
}
