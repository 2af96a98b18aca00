package scene

// A triangle's id is its number, then these bits.
const (
	secondSkin = 1 << iota
	onBorder   // its colour changes abruptly, so it is shaded more finely
	idShift    = iota
)

// Heights are stored in steps of 1/unitsPerMM, above lowest.
const (
	unitsPerMM = 1 << 14
	lowest     = -1 << 15
)

func heightKey(z float32) uint64 { return uint64(int64(z*unitsPerMM)-lowest*unitsPerMM) << 32 }

// The loops below run for every point and triangle of every frame. They keep to
// plain numbers, which the compiler holds in registers as it does not arrays.

// projectPoints fills a share of a skin's vertices.
func (f *frame) projectPoints(which, share int) {
	s, vertices := &f.skins[which], f.vertices[which]
	scale := samples * f.PixelsPerMM
	r, u, t := &f.Right, &f.Up, &f.Toward
	for i := share * len(vertices) / shares; i < (share+1)*len(vertices)/shares; i++ {
		v, p, n := &vertices[i], &s.Points[i], &s.normals[i]
		v.x = (p[0]*r[0]+p[1]*r[1]+p[2]*r[2]-f.Left)*scale - 0.5
		v.y = (f.Top-(p[0]*u[0]+p[1]*u[1]+p[2]*u[2]))*scale - 0.5
		v.z = p[0]*t[0] + p[1]*t[1] + p[2]*t[2]
		v.row = int32(firstAfter(v.y, samples*f.Height))
		v.nx, v.ny, v.nz = n[0]*r[0]+n[1]*r[1]+n[2]*r[2], n[0]*u[0]+n[1]*u[1]+n[2]*u[2], n[0]*t[0]+n[1]*t[1]+n[2]*t[2]
		v.sunk = s.sunk[i]
	}
}

// sortTriangles lists, by band, those of a share of a skin's triangles that face
// the viewer and cross a row of samples.
func (f *frame) sortTriangles(which, share int) {
	const rows = bandRows * samples
	s, vertices, lists := &f.skins[which], f.vertices[which], f.triangles[which*shares+share]
	for i := share * len(s.Triangles) / shares; i < (share+1)*len(s.Triangles)/shares; i++ {
		t := &s.Triangles[i]
		a, b, c := &vertices[t[0]], &vertices[t[1]], &vertices[t[2]]
		// With y downwards, a triangle that faces the viewer has a negative area.
		if (b.x-a.x)*(c.y-a.y) >= (b.y-a.y)*(c.x-a.x) && !s.open {
			continue
		}
		first, end := uint32(min(a.row, b.row, c.row)), uint32(max(a.row, b.row, c.row))
		if first == end {
			continue
		}
		id := uint32(i<<idShift | which)
		if s.Patches != nil && s.Patches.border[i] != 0 || s.Values != nil && s.straddles(t) {
			id |= onBorder
		}
		for band := first / rows; band*rows < end; band++ {
			lists[band] = append(lists[band], id)
		}
	}
}

// straddles reports whether a triangle has both coloured and bare corners.
func (s *Skin) straddles(t *[3]int32) bool {
	a, b, c := s.Values[t[0]], s.Values[t[1]], s.Values[t[2]]
	_, low := s.Shade(min(a, b, c))
	_, high := s.Shade(max(a, b, c))
	return low != high
}

// firstAfter returns the first whole number above v, held within 0 and limit.
func firstAfter(v float32, limit int) int { return min(max(int(v+1), 0), limit) }

// fraction is the number of bits after the point of a side's place on a row.
const fraction = 24

// side returns where the side from a down to b crosses a row, plus one, and how
// far it moves each row. Both triangles of a side get the very same integers, so
// no sample falls between them.
func side(a, b *vertex, row int) (x, step int64) {
	slope := (b.x - a.x) / (b.y - a.y + 1e-6)
	step = int64(slope * (1 << fraction))
	return int64((a.x+1+float32((float32(a.row)-a.y)*slope))*(1<<fraction)) + int64(row-int(a.row))*step, step
}

func (f *frame) fillTriangle(to *band, id uint32) {
	vertices, t := f.vertices[id&secondSkin], &f.skins[id&secondSkin].Triangles[id>>idShift]
	// Sorting integers needs no branches. Corners in one row may come in any order.
	rank := func(v int32) int64 { return int64(vertices[v].row)<<32 | int64(v) }
	i, j, k := rank(t[0]), rank(t[1]), rank(t[2])
	top, bottom := min(i, j, k), max(i, j, k)
	a, b, c := &vertices[int32(top)], &vertices[int32(i+j+k-top-bottom)], &vertices[int32(bottom)]
	area := (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x)
	if area*area < 1e-10 {
		return
	}
	perArea := unitsPerMM / area
	slopeX := ((b.z-a.z)*(c.y-a.y) - (c.z-a.z)*(b.y-a.y)) * perArea
	slopeY := ((c.z-a.z)*(b.x-a.x) - (b.z-a.z)*(c.x-a.x)) * perArea
	first, end := max(int(a.row), to.top), min(int(c.row), to.top+to.rows)
	turn, left := min(max(int(b.row), first), end), int64(a.x)

	// Keys wrap around outside the triangle, and are right again within it.
	scan := scanner{across: uint64(int64(slopeX)) << 32, down: uint64(int64(slopeY)) << 32, width: int64(to.width)}
	scan.key = heightKey(a.z+((float32(left)-a.x)*slopeX+(float32(first)-a.y)*slopeY)/unitsPerMM) - uint64(left)*scan.across + uint64(id)
	scan.long, scan.longStep = side(a, c, first)
	scan.short, scan.shortStep = side(a, b, first)
	scan.fill(to.skins[(first-to.top)*to.width : (turn-to.top)*to.width])
	scan.short, scan.shortStep = side(b, c, turn)
	scan.fill(to.skins[(turn-to.top)*to.width : (end-to.top)*to.width])
}

// scanner walks down the rows between a triangle's longest side and another.
type scanner struct {
	long, longStep, short, shortStep, width int64
	key, across, down                       uint64
}

func (s *scanner) fill(rows []uint64) {
	for start := int64(0); start < int64(len(rows)); start += s.width {
		from, until := max(min(s.long, s.short)>>fraction, 0), min(max(s.long, s.short)>>fraction, s.width)
		key := s.key + uint64(from)*s.across
		for at := start + from; at < start+until; at++ {
			rows[at], key = max(rows[at], key), key+s.across
		}
		s.long, s.short, s.key = s.long+s.longStep, s.short+s.shortStep, s.key+s.down
	}
}
