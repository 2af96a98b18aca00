package scene

import "slices"

// A triangle's id is its number, then these bits.
const (
	secondSkin = 1 << iota
	onBorder   // its colour changes abruptly, so every sample is shaded
	idShift    = iota
)

// Heights are stored in steps of 1/unitsPerMM, above lowest.
const (
	unitsPerMM = 1 << 14
	lowest     = -1 << 15
)

func heightKey(z float32) uint64 { return uint64(int64(z*unitsPerMM)-lowest*unitsPerMM) << 32 }

func (f *frame) addSkin(which int) {
	s := &f.skins[which]
	vertices := slices.Grow(f.vertices[which][:0], len(s.Points))[:len(s.Points)]
	f.vertices[which] = vertices
	for i := range vertices {
		v := &vertices[i]
		v.x, v.y, v.z = f.project(s.Points[i])
		v.normal, v.sunk = f.See(s.normals[i]), s.sunk[i]
	}
	var shown []bool
	for _, v := range s.Values {
		_, ok := s.Shade(v)
		shown = append(shown, ok)
	}
	for i, t := range s.Triangles {
		a, b, c := &vertices[t[0]], &vertices[t[1]], &vertices[t[2]]
		// With y downwards, a triangle that faces the viewer has a negative area.
		if (b.x-a.x)*(c.y-a.y) >= (b.y-a.y)*(c.x-a.x) && !s.open {
			continue
		}
		id := uint32(i<<idShift | which)
		if s.Patches != nil && s.Patches.border[i] != 0 || shown != nil && (shown[t[0]] != shown[t[1]] || shown[t[1]] != shown[t[2]]) {
			id |= onBorder
		}
		top, bottom := a.y, b.y
		if top > bottom {
			top, bottom = bottom, top
		}
		if c.y < top {
			top = c.y
		} else if c.y > bottom {
			bottom = c.y
		}
		enlist(f.triangles, id, top, bottom)
	}
}

// firstAfter returns the first whole number above v, held within 0 and limit.
func firstAfter(v float32, limit int) int { return min(max(int(v+1), 0), limit) }

// fillTriangle scans rows. Two triangles compute the side that they share from
// the same end, so no sample falls between them.
func (f *frame) fillTriangle(to *band, id uint32) {
	vertices, t := f.vertices[id&secondSkin], &f.skins[id&secondSkin].Triangles[id>>idShift]
	a, b, c := &vertices[t[0]], &vertices[t[1]], &vertices[t[2]]
	if a.y > b.y {
		a, b = b, a
	}
	if b.y > c.y {
		b, c = c, b
	}
	if a.y > b.y {
		a, b = b, a
	}
	area := (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x)
	if area > -1e-5 && area < 1e-5 {
		return
	}
	slopeX := ((b.z-a.z)*(c.y-a.y) - (c.z-a.z)*(b.y-a.y)) / area
	slopeY := ((c.z-a.z)*(b.x-a.x) - (b.z-a.z)*(c.x-a.x)) / area
	step := uint64(int64(slopeX*unitsPerMM)) << 32
	long, end := (c.x-a.x)/(c.y-a.y), to.top+to.rows
	from, until := a, b
	for range 2 {
		short := (until.x - from.x) / (until.y - from.y)
		for y, last := max(firstAfter(from.y, end), to.top), firstAfter(until.y, end); y < last; y++ {
			down := float32(y) - a.y
			x0, x1 := firstAfter(a.x+float32(down*long), to.width), firstAfter(from.x+float32((float32(y)-from.y)*short), to.width)
			x0, x1 = min(x0, x1), max(x0, x1)
			key := heightKey(a.z+(float32(x0)-a.x)*slopeX+down*slopeY) | uint64(id)
			row := to.skins[(y-to.top)*to.width:][x0:x1]
			for x, old := range row {
				row[x] = max(old, key)
				key += step
			}
		}
		from, until = b, c
	}
}
