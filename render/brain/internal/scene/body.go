package scene

import (
	"image/color"
	"math"

	"github.com/braid/braid/analysis/mesh"
)

// Colour is red, green and blue from 0 to 1.
type Colour struct{ R, G, B float32 }

// ColourOf converts an opaque colour.
func ColourOf(c color.NRGBA) Colour {
	return Colour{float32(c.R) / 255, float32(c.G) / 255, float32(c.B) / 255}
}

// Mix returns the colour a fraction t of the way from a to b.
func Mix(a, b Colour, t float32) Colour {
	return Colour{a.R + t*(b.R-a.R), a.G + t*(b.G-a.G), a.B + t*(b.B-a.B)}
}

// NRGBA converts back.
func (c Colour) NRGBA() color.NRGBA {
	return color.NRGBA{R: level(c.R), G: level(c.G), B: level(c.B), A: 255}
}

func level(v float32) uint8 { return uint8(min(max(int32(255*v+0.5), 0), 255)) }

// Body is a mesh made ready to draw.
type Body struct {
	*mesh.Mesh
	normals []Vec
	// sunk runs from 0 on the crowns of gyri to 1 in the depths of sulci.
	sunk []float32
	// open says that the mesh has a rim, so that its inside can be seen.
	open bool
}

// NewBody prepares an outward mesh with the given sulcal depths.
func NewBody(m *mesh.Mesh, depth []float32) *Body {
	b := &Body{Mesh: m, normals: m.Normals(), sunk: make([]float32, len(depth))}
	squares := 0.0
	for _, d := range depth {
		squares += float64(d * d)
	}
	spread := max(math.Sqrt(squares/float64(len(depth))), 0.5)
	for v, d := range depth {
		b.sunk[v] = float32(1 / (1 + math.Exp(0.3-1.9*float64(d)/spread)))
	}
	// On a closed mesh, a point is followed by the very points that precede it.
	balance := make([]int32, len(m.Points))
	for _, t := range m.Triangles {
		for k, v := range t {
			balance[v] += t[(k+1)%3] - t[(k+2)%3]
		}
	}
	for _, sum := range balance {
		b.open = b.open || sum != 0
	}
	return b
}

// Patches divides a mesh into regions whose borders run smoothly through its
// triangles, and do not zigzag along their sides.
type Patches struct {
	labels []int32
	// border has, for a triangle with several labels, its place in claims plus one.
	border []int32
	// claims[t][k][j] is how strongly the label of corner k holds corner j.
	claims [][3][3]float32
}

// NewPatches takes the region of each point, or -1 for none.
func NewPatches(m *mesh.Mesh, labels []int32) *Patches {
	p := &Patches{labels: labels, border: make([]int32, len(m.Triangles))}
	neighbours := m.Neighbours()
	share := func(label, at int32) float32 {
		var n float32
		if labels[at] == label {
			n = 1
		}
		for _, other := range neighbours[at] {
			if labels[other] == label {
				n++
			}
		}
		return n / float32(1+len(neighbours[at]))
	}
	for i, t := range m.Triangles {
		if labels[t[0]] == labels[t[1]] && labels[t[1]] == labels[t[2]] {
			continue
		}
		var claims [3][3]float32
		for k, owner := range t {
			for j, corner := range t {
				claims[k][j] = share(labels[owner], corner)
				// A point keeps its own label, or borders would break at triangles' sides.
				if labels[owner] != labels[corner] {
					claims[k][j] = min(claims[k][j], 0.8*share(labels[corner], corner))
				}
			}
		}
		p.claims = append(p.claims, claims)
		p.border[i] = int32(len(p.claims))
	}
	return p
}

// at returns the corners whose labels come first and second at a point of a
// border triangle, given by the weights of its corners.
func (p *Patches) at(triangle int32, corners *[3]int32, u, v, w float32) (first, second int) {
	claims := &p.claims[p.border[triangle]-1]
	held := func(k int) float32 { return claims[k][0]*u + claims[k][1]*v + claims[k][2]*w }
	first, second, third := 0, 1, 2
	if held(second) > held(first) {
		first, second = second, first
	}
	if held(third) > held(first) {
		first, third = third, first
	}
	same := func(k int) bool { return p.labels[corners[k]] == p.labels[corners[first]] }
	if same(second) || !same(third) && held(third) > held(second) {
		return first, third
	}
	return first, second
}

// Spot is a point of a body's surface.
type Spot struct {
	Triangle int32
	Weights  Vec // of the triangle's corners
	Point    Vec
}

// Label returns the region at a spot of the mesh that the patches divide.
func (p *Patches) Label(m *mesh.Mesh, s Spot) int {
	corners, first := m.Triangles[s.Triangle], 0
	if p.border[s.Triangle] != 0 {
		first, _ = p.at(s.Triangle, &corners, s.Weights[0], s.Weights[1], s.Weights[2])
	}
	return int(p.labels[corners[first]])
}

// Under returns the spot nearest the viewer that lies x millimetres to the
// right and y upwards.
func (b *Body) Under(pose Pose, x, y float32) (spot Spot, found bool) {
	flat := make([][2]float32, len(b.Points))
	for v, p := range b.Points {
		flat[v] = [2]float32{Dot(p, pose.Right) - x, Dot(p, pose.Up) - y}
	}
	for i, t := range b.Triangles {
		p, q, r := flat[t[0]], flat[t[1]], flat[t[2]]
		w := Vec{q[0]*r[1] - q[1]*r[0], r[0]*p[1] - r[1]*p[0], p[0]*q[1] - p[1]*q[0]}
		area := w[0] + w[1] + w[2]
		if area == 0 || w[0]*area < 0 || w[1]*area < 0 || w[2]*area < 0 {
			continue
		}
		w = Vec{w[0] / area, w[1] / area, w[2] / area}
		point := blend(blend(b.Points[t[0]], w[0], b.Points[t[1]], w[1]), 1, b.Points[t[2]], w[2])
		if !found || Dot(point, pose.Toward) > Dot(spot.Point, pose.Toward) {
			spot, found = Spot{int32(i), w, point}, true
		}
	}
	return spot, found
}
