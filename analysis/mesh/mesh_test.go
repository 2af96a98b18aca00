package mesh

import (
	"math"
	"slices"
	"testing"
)

// torus has radii of 40 and 15 mm, with ripples of the given height around it.
func torus(x float32, ripple float64) *Mesh {
	const long, short = 160, 60
	m := &Mesh{}
	for i := range int32(long * short) {
		u, v := 2*math.Pi*float64(i/short)/long, 2*math.Pi*float64(i%short)/short
		r := 15 + ripple*math.Cos(16*u)
		m.Points = append(m.Points, [3]float32{x + float32((40+r*math.Cos(v))*math.Cos(u)), float32((40 + r*math.Cos(v)) * math.Sin(u)), float32(r * math.Sin(v))})
		around, along := i/short*short+(i+1)%short, (i+short)%(long*short)
		both := (around + short) % (long * short)
		m.Triangles = append(m.Triangles, [3]int32{i, along, both}, [3]int32{i, both, around})
	}
	return m
}

func TestVolumeAreaAndNormalsOfATorus(t *testing.T) {
	m, area := torus(100, 0), 0.0
	for _, share := range m.Areas() {
		area += float64(share)
	}
	if volume := m.Volume(); math.Abs(volume/(2*math.Pi*math.Pi*40*15*15)-1) > 0.005 || math.Abs(area/(4*math.Pi*math.Pi*40*15)-1) > 0.005 {
		t.Errorf("volume %g, area %g", volume, area)
	}
	for i := range m.Triangles {
		slices.Reverse(m.Triangles[i][:])
	}
	if normal := m.Outward().Normals()[0]; normal[0] < 0.999 {
		t.Errorf("turned outward, the outermost point faces %v", normal)
	}
}

func TestDepthIsPositiveInGroovesOnly(t *testing.T) {
	depth := torus(0, 3).Depth()
	if crown, groove := depth[15], depth[5*60+15]; crown > -2 || groove < 2 {
		t.Errorf("ripples of 3 mm have a depth of %g on a crown and %g in a groove", crown, groove)
	}
}

func TestHalvesKeepAHemisphereThatCrossesTheMidlineWhole(t *testing.T) {
	m, other := torus(50, 0), torus(-70, 0)
	n := int32(len(m.Points))
	m.Points = append(m.Points, other.Points...)
	for _, t := range other.Triangles {
		m.Triangles = append(m.Triangles, [3]int32{t[0] + n, t[1] + n, t[2] + n})
	}
	if left, right := m.Halves(); !slices.Equal(left.Points, other.Points) || !slices.Equal(left.Triangles, other.Triangles) || len(right.Points) != int(n) {
		t.Errorf("halves of %d and %d points", len(left.Points), len(right.Points))
	}
	if left, right := torus(0, 0).Halves(); len(left.Triangles) != len(right.Triangles) || left.Centre()[0] > -20 {
		t.Errorf("one piece was cut into %d and %d triangles", len(left.Triangles), len(right.Triangles))
	}
}
