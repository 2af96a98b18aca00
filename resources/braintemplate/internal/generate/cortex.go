package main

import (
	"math"
	"slices"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/resources/braintemplate/internal/pack"
)

// hemisphere makes the left (sign -1) or right (1) cortex. It finds the white
// matter's surface and grows that outwards, which keeps the sulci apart and leaves
// behind the cerebellum, the dura and the flaws of the skull stripping.
func hemisphere(t1, whiteness field, sign float64) pack.Hemisphere {
	const spacing = 1.75 // millimetres between the mesh's points
	white := whiteness.mapped(func(v float32, p point) float32 {
		switch {
		case severed(p):
			return 0
		case inCore(p, sign):
			return 1
		}
		return v
	}).joined(point{sign * 28, -15, 32})
	// Bright grey beside white matter is the thin white core of a gyrus.
	tissue := white.distances(5).mapped(func(distance float32, p point) float32 {
		switch {
		case distance == 0:
			return 1.6
		case distance == 5 || severed(p):
			return -1.6
		}
		return max(1.9-0.7*distance+min(whiteness.values[whiteness.index(p)], 0)/9, -1.6)
	})
	m := largestPiece(boundary(tissue.blurred(0.9), spacing)).Outward()
	m = grown(m.Smoothed(keepingSize(10)...), t1, float32(sign)).Smoothed(keepingSize(6)...)
	h := pack.Hemisphere{Mesh: m, Depth: m.Depth(), Wall: make([]bool, len(m.Points))}
	for i, p := range m.Points {
		h.Wall[i] = onWall(widen(p))
	}
	return h
}

func widen(p [3]float32) point { return point{float64(p[0]), float64(p[1]), float64(p[2])} }

func keepingSize(rounds int) []float32 { return slices.Repeat([]float32{0.55, -0.56}, rounds) }

// whiteness is positive in white matter. In this image grey matter is about 85
// and white 113, but both are darker in the temporal lobes than at the back.
func whiteness(t1 field) field {
	const leastTissue, scale = 65, 6
	isTissue := func(v float32, _ point) float32 { return ramp(v, leastTissue, leastTissue+1) }
	weights := t1.mapped(isTissue).blurred(scale)
	sums := t1.mapped(func(v float32, p point) float32 { return v * isTissue(v, p) }).blurred(scale)
	white := t1.blurred(0.5)
	for i := range white.values {
		around := max(sums.values[i]/(weights.values[i]+1e-6), 80)
		white.values[i] -= 98 + 0.6*(around-94)
	}
	return white
}

// grown pushes a surface out through the grey matter, as far as fluid or the midline.
func grown(m *mesh.Mesh, t1 field, sign float32) *mesh.Mesh {
	const steps, stride = 12, 0.2 // millimetres
	for range steps {
		for i, normal := range m.Normals() {
			p := &m.Points[i]
			speed := stride * (0.35 + 0.65*ramp(t1.at(widen(*p)), 50, 76))
			if sign*normal[0] < 0 {
				speed *= ramp(sign*(p[0]-0.5), 0.7, 2.5)
			}
			*p = [3]float32{p[0] + speed*normal[0], p[1] + speed*normal[1], p[2] + speed*normal[2]}
		}
		m = m.Smoothed(0.55)
	}
	return m
}

// wallOutline runs, as y and z on the midline, around the corpus callosum and
// the diencephalon.
var wallOutline = [][2]float64{
	{30, 6}, {27, 14}, {16, 22}, {-4, 27}, {-24, 27}, {-36, 23}, {-41, 15}, {-39, 8},
	{-32, 2}, {-28, -6}, {-20, -10}, {-4, -10}, {4, -5}, {14, -1}, {25, 0},
}

// fromWall returns how far outside wallOutline a point is seen from the side;
// it is negative inside.
func fromWall(p point) float64 {
	nearest, inside := math.Inf(1), false
	if p[1] < -60 || p[1] > 50 || p[2] < -30 || p[2] > 45 {
		return nearest
	}
	for i, a := range wallOutline {
		b := wallOutline[(i+1)%len(wallOutline)]
		dy, dz := b[0]-a[0], b[1]-a[1]
		t := min(max(((p[1]-a[0])*dy+(p[2]-a[1])*dz)/(dy*dy+dz*dz), 0), 1)
		nearest = min(nearest, math.Hypot(p[1]-a[0]-t*dy, p[2]-a[1]-t*dz))
		if (a[1] > p[2]) != (b[1] > p[2]) && p[1] < a[0]+dy*(p[2]-a[1])/dz {
			inside = !inside
		}
	}
	if inside {
		return -nearest
	}
	return nearest
}

// inMidbrain reports whether a point lies over the cerebral peduncles and tectum.
func inMidbrain(p point) bool { return math.Hypot(p[0]/22, (p[1]+23)/19) < 1 }

// severed marks the cuts through the commissures, the optic chiasm and the brain stem.
func severed(p point) bool {
	chiasm := math.Abs(p[0]) < 13 && p[1] > -8 && p[1] < 9 && p[2] < -11
	return math.Abs(p[0]-0.5) < 3 && fromWall(p) < 9 || chiasm || inMidbrain(p) && p[2] < -9.5
}

// deepGrey covers the ventricles, the basal ganglia, the amygdala and the
// hippocampus of the right side with balls: x, y, z and a radius.
var deepGrey = [][4]float64{
	{14, 16, 8, 10}, {15, 0, 16, 11}, {17, -16, 19, 11}, {22, -32, 17, 11}, {28, -44, 10, 9}, {28, -56, 6, 6},
	{19, 8, -1, 10}, {22, -5, 0, 10}, {17, -22, 5, 11}, {23, -4, -16, 7}, {29, -14, -16, 7}, {31, -24, -10, 7}, {30, -35, -2, 7},
}

// inCore marks what is filled so that the hemisphere is solid.
func inCore(p point, sign float64) bool {
	p[0] *= sign
	if p[0] < 0 || p[0] > 40 {
		return false
	}
	return p[0] < 16 && fromWall(p) < 0 || slices.ContainsFunc(deepGrey, func(ball [4]float64) bool {
		return volume.Distance(p, point(ball[:3])) < ball[3]
	})
}

func onWall(p point) bool {
	return math.Abs(p[0]) < 18 && fromWall(p) < 2.5 || math.Hypot(p[0]/23, (p[1]+20)/19) < 1 && p[2] < 4 && p[2] > -14.5
}
