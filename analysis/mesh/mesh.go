// Package mesh holds triangle surfaces, such as a hemisphere's cortex, and
// measures their shape.
package mesh

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Mesh is a surface. Points are in world millimetres (right, anterior,
// superior); a triangle gives the numbers, from 0, of its three points.
type Mesh struct {
	Points    [][3]float32
	Triangles [][3]int32
}

// Check returns an error unless the mesh has triangles, each of them names
// points that exist, and every point is finite. The other methods assume so.
func (m *Mesh) Check() error {
	if len(m.Triangles) == 0 {
		return errors.New("expected a surface, found no triangles")
	}
	for i, p := range m.Points {
		for _, v := range p {
			if !(v > -1e6 && v < 1e6) {
				return fmt.Errorf("vertex %d is at %v: expected millimetres", i+1, p)
			}
		}
	}
	for i, t := range m.Triangles {
		for _, v := range t {
			if v < 0 || int(v) >= len(m.Points) {
				return fmt.Errorf("triangle %d uses vertex %d, but there are %d", i+1, int(v)+1, len(m.Points))
			}
		}
	}
	return nil
}

// Centre returns the mean of the points.
func (m *Mesh) Centre() [3]float64 {
	var sum [3]float64
	for _, p := range m.Points {
		for axis, v := range p {
			sum[axis] += float64(v) / float64(len(m.Points))
		}
	}
	return sum
}

// Volume returns the volume enclosed, which is negative if the triangles run
// clockwise when seen from outside.
func (m *Mesh) Volume() float64 {
	centre, sum := m.Centre(), 0.0
	for _, t := range m.Triangles {
		for axis, v := range m.across(t) {
			sum += float64(v) * (float64(m.Points[t[0]][axis]) - centre[axis])
		}
	}
	return sum / 6
}

// Outward returns the mesh with its triangles anticlockwise from outside.
func (m *Mesh) Outward() *Mesh {
	if m.Volume() >= 0 {
		return m
	}
	turned := &Mesh{Points: m.Points, Triangles: slices.Clone(m.Triangles)}
	for i, t := range turned.Triangles {
		turned.Triangles[i] = [3]int32{t[0], t[2], t[1]}
	}
	return turned
}

// across returns a triangle's normal, with a length of twice its area.
func (m *Mesh) across(t [3]int32) [3]float32 {
	u, v := minus(m.Points[t[1]], m.Points[t[0]]), minus(m.Points[t[2]], m.Points[t[0]])
	return [3]float32{u[1]*v[2] - u[2]*v[1], u[2]*v[0] - u[0]*v[2], u[0]*v[1] - u[1]*v[0]}
}

// Areas returns each point's share of the surface: a third of every triangle
// that it belongs to.
func (m *Mesh) Areas() []float32 {
	areas := make([]float32, len(m.Points))
	for _, t := range m.Triangles {
		share := length(m.across(t)) / 6
		for _, v := range t {
			areas[v] += share
		}
	}
	return areas
}

// Normals returns the unit normal at each point, weighted by triangle area.
func (m *Mesh) Normals() [][3]float32 {
	normals := make([][3]float32, len(m.Points))
	for _, t := range m.Triangles {
		n := m.across(t)
		for _, v := range t {
			normals[v] = [3]float32{normals[v][0] + n[0], normals[v][1] + n[1], normals[v][2] + n[2]}
		}
	}
	for i, n := range normals {
		if size := length(n); size > 0 {
			normals[i] = [3]float32{n[0] / size, n[1] / size, n[2] / size}
		}
	}
	return normals
}

// Neighbours returns, for each point, the points that share a side with it.
func (m *Mesh) Neighbours() [][]int32 {
	const usual = 7
	pool := make([]int32, usual*len(m.Points))
	neighbours := make([][]int32, len(m.Points))
	for i := range neighbours {
		neighbours[i] = pool[usual*i : usual*i : usual*(i+1)]
	}
	for _, t := range m.Triangles {
		for k, v := range t {
			neighbours[v] = append(neighbours[v], t[(k+1)%3])
		}
	}
	for v := range neighbours {
		// On a closed surface each side has been met from both ends already.
		for _, other := range neighbours[v] {
			if !slices.Contains(neighbours[other], int32(v)) {
				neighbours[other] = append(neighbours[other], int32(v))
			}
		}
	}
	return neighbours
}

func minus(a, b [3]float32) [3]float32 { return [3]float32{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func length(v [3]float32) float32 {
	return float32(math.Sqrt(float64(v[0]*v[0] + v[1]*v[1] + v[2]*v[2])))
}
