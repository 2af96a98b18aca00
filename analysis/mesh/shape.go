package mesh

import "slices"

// Smoothed returns the mesh after each point has moved, for each of the rates
// in turn, that fraction of the way to the mean of its neighbours. Positive
// rates flatten and shrink; alternating 0.5 and -0.53 keeps the size (Taubin 1995).
func (m *Mesh) Smoothed(rates ...float32) *Mesh {
	neighbours := m.Neighbours()
	points, next := slices.Clone(m.Points), slices.Clone(m.Points)
	for _, rate := range rates {
		for v, around := range neighbours {
			if len(around) == 0 {
				continue
			}
			var x, y, z float32
			for _, other := range around {
				p := &points[other]
				x, y, z = x+p[0], y+p[1], z+p[2]
			}
			p, stay, share := &points[v], 1-rate, rate/float32(len(around))
			next[v] = [3]float32{stay*p[0] + share*x, stay*p[1] + share*y, stay*p[2] + share*z}
		}
		points, next = next, points
	}
	return &Mesh{Points: points, Triangles: m.Triangles}
}

// Depth returns a sulcal depth for each point of an outward mesh, in
// millimetres: how far it must rise along its normal to reach the surface
// smoothed over about a centimetre. It is positive in sulci, negative on the
// crowns of gyri, and zero on average.
func (m *Mesh) Depth() []float32 {
	const reach = 100 // the variance of the smoothing, in square millimetres
	var area float32
	for _, share := range m.Areas() {
		area += share
	}
	steps := int(min(max(reach*float32(len(m.Points))/(area+1), 2), 150))
	smooth := m.Smoothed(slices.Repeat([]float32{0.9}, steps)...)
	depth, sum := make([]float32, len(m.Points)), 0.0
	for v, n := range smooth.Normals() {
		rise := minus(smooth.Points[v], m.Points[v])
		depth[v] = rise[0]*n[0] + rise[1]*n[1] + rise[2]*n[2]
		sum += float64(depth[v])
	}
	for v := range depth {
		depth[v] -= float32(sum / float64(len(depth)))
	}
	return depth
}

// Pieces returns, for each point, the lowest-numbered point that it is joined to.
func (m *Mesh) Pieces() []int32 {
	first := make([]int32, len(m.Points))
	for v := range first {
		first[v] = int32(v)
	}
	find := func(v int32) int32 {
		for first[v] != v {
			first[v] = first[first[v]]
			v = first[v]
		}
		return v
	}
	for _, t := range m.Triangles {
		for _, v := range t[1:] {
			a, b := find(t[0]), find(v)
			first[max(a, b)] = min(a, b)
		}
	}
	for v := range first {
		first[v] = find(int32(v))
	}
	return first
}

// Part returns the triangles that keep accepts, with the points they use in
// their old order.
func (m *Mesh) Part(keep func(triangle [3]int32) bool) *Mesh {
	part, number := &Mesh{}, make([]int32, len(m.Points))
	for _, t := range m.Triangles {
		if keep(t) {
			part.Triangles = append(part.Triangles, t)
			number[t[0]], number[t[1]], number[t[2]] = 1, 1, 1
		}
	}
	for v, used := range number {
		if used == 1 {
			number[v] = int32(len(part.Points))
			part.Points = append(part.Points, m.Points[v])
		}
	}
	for i, t := range part.Triangles {
		part.Triangles[i] = [3]int32{number[t[0]], number[t[1]], number[t[2]]}
	}
	return part
}

// Halves divides a mesh of a whole brain into left and right. A separate piece
// that lies mostly on one side goes there whole; others are cut at x = 0.
func (m *Mesh) Halves() (left, right *Mesh) {
	pieces := m.Pieces()
	size, onLeft := make([]int, len(pieces)), make([]int, len(pieces))
	for v, piece := range pieces {
		size[piece]++
		if m.Points[v][0] < 0 {
			onLeft[piece]++
		}
	}
	isLeft := func(t [3]int32) bool {
		piece := pieces[t[0]]
		if share := float64(onLeft[piece]) / float64(size[piece]); share < 0.2 || share > 0.8 {
			return share > 0.5
		}
		return m.Points[t[0]][0]+m.Points[t[1]][0]+m.Points[t[2]][0] < 0
	}
	return m.Part(isLeft), m.Part(func(t [3]int32) bool { return !isLeft(t) })
}
