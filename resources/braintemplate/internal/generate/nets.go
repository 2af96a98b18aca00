package main

import "github.com/braid/braid/analysis/mesh"

// boundary returns the surface around a field's positive values by surface nets
// (Gibson 1998): a point in each cell of a lattice that the surface crosses, and
// two triangles across each side of the lattice that it cuts.
func boundary(f field, spacing float64) *mesh.Mesh {
	lattice := field{grid: f.grid}
	for axis, size := range f.grid.Size {
		lattice.grid.Size[axis], lattice.grid.Affine[axis][axis] = int(float64(size-1)/spacing), spacing
	}
	lattice.values = make([]float32, lattice.grid.Len())
	lattice = lattice.mapped(func(_ float32, p point) float32 { return f.at(p) })

	m, strides := &mesh.Mesh{}, lattice.strides()
	pointOf, diagonal := make([]int32, len(lattice.values)), strides[0]+strides[1]+strides[2]
	for cell := diagonal; cell < len(pointOf)-diagonal; cell++ {
		p, crossed := crossing(lattice, cell)
		if !crossed {
			continue
		}
		pointOf[cell], m.Points = int32(len(m.Points)), append(m.Points, p)
		for axis, stride := range strides {
			inside := lattice.values[cell] > 0
			if inside == (lattice.values[cell+stride] > 0) {
				continue
			}
			u, v := strides[(axis+1)%3], strides[(axis+2)%3]
			if !inside {
				u, v = v, u
			}
			addQuad(m, [4]int32{pointOf[cell], pointOf[cell-u], pointOf[cell-u-v], pointOf[cell-v]})
		}
	}
	return m
}

// crossing returns the mean of the places where the field is 0 on a cell's sides.
func crossing(lattice field, cell int) (mean [3]float32, crossed bool) {
	var sum point
	strides, count := lattice.strides(), 0.0
	for corner := range 8 {
		from := cell + corner&1*strides[0] + corner>>1&1*strides[1] + corner>>2*strides[2]
		for axis, stride := range strides {
			if corner>>axis&1 == 1 {
				continue
			}
			if a, b := lattice.values[from], lattice.values[from+stride]; (a > 0) != (b > 0) {
				p := lattice.grid.World(from)
				p[axis] += float64(a/(a-b)) * lattice.grid.Affine[axis][axis]
				sum, count = point{sum[0] + p[0], sum[1] + p[1], sum[2] + p[2]}, count+1
			}
		}
	}
	return [3]float32{float32(sum[0] / count), float32(sum[1] / count), float32(sum[2] / count)}, count > 0
}

// addQuad splits a quadrilateral along its shorter diagonal.
func addQuad(m *mesh.Mesh, q [4]int32) {
	apart := func(a, b int32) (squared float32) {
		for axis, v := range m.Points[a] {
			squared += (v - m.Points[b][axis]) * (v - m.Points[b][axis])
		}
		return squared
	}
	if apart(q[0], q[2]) > apart(q[1], q[3]) {
		q = [4]int32{q[1], q[2], q[3], q[0]}
	}
	m.Triangles = append(m.Triangles, [3]int32{q[0], q[1], q[2]}, [3]int32{q[0], q[2], q[3]})
}

// largestPiece drops the cavities within a surface and the specks around it.
func largestPiece(m *mesh.Mesh) *mesh.Mesh {
	pieces := m.Pieces()
	sizes, largest := make([]int, len(pieces)), int32(0)
	for _, piece := range pieces {
		if sizes[piece]++; sizes[piece] > sizes[largest] {
			largest = piece
		}
	}
	return m.Part(func(t [3]int32) bool { return pieces[t[0]] == largest })
}
