package scene

import "encoding/binary"

// light returns the matt and the glossy light on a unit normal. The lamp is a
// little above and left of the viewer, so that surfaces which face the viewer
// show the colours of the colour bar.
func light(x, y, z float32) (diffuse, gloss float32) {
	diffuse, gloss = unit(-0.2*x+0.33*y+0.9226*z), unit(-0.14*x+0.24*y+0.9606*z)
	gloss *= gloss
	gloss *= gloss
	gloss *= gloss
	gloss *= gloss
	return diffuse, gloss * gloss
}

func lit(c Colour, brightness, shine float32) Colour {
	return Colour{c.R*brightness + shine, c.G*brightness + shine, c.B*brightness + shine}
}

// resolve turns a band's samples into pixels. Within one smooth patch of surface
// a pixel is shaded once, at a border twice, and at an outline or a rod four times.
func (f *frame) resolve(b *band) {
	step := uint64(float32(unitsPerMM)*(0.5+3/f.PixelsPerMM)) << 32 // a greater fall in height is an outline
	for y := 0; y < b.rows; y += samples {
		upper, lower := b.skins[y*b.width:][:b.width], b.skins[(y+1)*b.width:][:b.width]
		out := f.picture.Pix[(b.top+y)/samples*f.picture.Stride:][:4*f.Width]
		for x := 0; x < b.width-1; x += samples {
			k0, k1, k2, k3 := upper[x], upper[x+1], lower[x], lower[x+1]
			var rods uint64
			if at := y*b.width + x; len(b.rods) > 0 {
				rods = b.rods[at] | b.rods[at+1] | b.rods[at+b.width] | b.rods[at+b.width+1]
			}
			union := k0 | k1 | k2 | k3
			if union|rods == 0 {
				continue
			}
			if rods != 0 || max(k0, k1, k2, k3)-min(k0, k1, k2, k3) >= step {
				binary.LittleEndian.PutUint32(out[2*x:], f.shadeSamples(b, x, y))
				continue
			}
			colour := f.shadeSkin(uint32(k0), float32(x), float32(b.top+y))
			if union&onBorder != 0 {
				colour = Mix(colour, f.shadeSkin(uint32(k3), float32(x+1), float32(b.top+y+1)), 0.5)
			}
			binary.LittleEndian.PutUint32(out[2*x:], packed(colour))
		}
	}
}

// packed returns an opaque pixel, red in the lowest byte.
func packed(c Colour) uint32 {
	return uint32(level(c.R)) | uint32(level(c.G))<<8 | uint32(level(c.B))<<16 | 0xff<<24
}

// shadeSamples returns the mean of a pixel's four samples.
func (f *frame) shadeSamples(b *band, left, top int) uint32 {
	const alternate = 0x00ff00ff // leaves room for two of the bytes to be summed at once
	var redBlue, greenCover uint32
	for i := range samples * samples {
		x, y := left+i%samples, top+i/samples
		skin, rod := b.skins[y*b.width+x], uint64(0)
		if len(b.rods) > 0 {
			rod = b.rods[y*b.width+x]
		}
		var c Colour
		switch {
		case rod != 0:
			c = f.rods[uint32(rod)].shade(float32(x), float32(b.top+y))
			// What lies deep in the brain fades a little, which shows its depth.
			if skin > rod {
				c = Mix(c, Colour{0.95, 0.95, 0.96}, 0.22*unit(float32(int64(skin-rod)>>32)/(110*unitsPerMM)))
			}
		case skin != 0:
			c = f.shadeSkin(uint32(skin), float32(x), float32(b.top+y))
		default:
			continue
		}
		pixel := packed(c)
		redBlue, greenCover = redBlue+pixel&alternate, greenCover+pixel>>8&alternate
	}
	return redBlue>>2&alternate | greenCover>>2&alternate<<8
}

func (f *frame) shadeSkin(id uint32, x, y float32) Colour {
	s, vertices := &f.skins[id&secondSkin], f.vertices[id&secondSkin]
	t := &s.Triangles[id>>idShift]
	a, b, c := &vertices[t[0]], &vertices[t[1]], &vertices[t[2]]
	perArea := 1 / ((b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x))
	if perArea > 0 { // the inside of an open mesh
		return Colour{0.7, 0.7, 0.7}
	}
	v := ((x-a.x)*(c.y-a.y) - (y-a.y)*(c.x-a.x)) * perArea
	w := ((b.x-a.x)*(y-a.y) - (b.y-a.y)*(x-a.x)) * perArea
	u := 1 - v - w
	nx, ny, nz := u*a.nx+v*b.nx+w*c.nx, u*a.ny+v*b.ny+w*c.ny, u*a.nz+v*b.nz+w*c.nz
	// The normal is nearly of unit length, so one of Newton's steps corrects it.
	perLength := 1.5 - 0.5*(nx*nx+ny*ny+nz*nz)
	diffuse, gloss := light(nx*perLength, ny*perLength, nz*perLength)
	sunk := u*a.sunk + v*b.sunk + w*c.sunk
	if s.Glass {
		rim := 1 - unit(nz*perLength)
		grey := 0.925 + 0.06*diffuse - 0.27*rim*rim*rim - 0.06*sunk
		return Colour{grey - 0.006, grey, grey + 0.012}
	}

	var paint Paint
	kept := float32(1) // by the line between regions
	switch {
	case s.Values != nil:
		if colour, ok := s.Shade(u*s.Values[t[0]] + v*s.Values[t[1]] + w*s.Values[t[2]]); ok {
			paint = Paint{Colour: colour, Cover: 1}
		}
	case id&onBorder != 0:
		first, second := s.Patches.at(int32(id>>idShift), t, u, v, w)
		paint = s.paint(s.Patches.labels[t[first]])
		claims := &s.Patches.claims[s.Patches.border[id>>idShift]-1]
		la, lb, lc := claims[first][0]-claims[second][0], claims[first][1]-claims[second][1], claims[first][2]-claims[second][2]
		// The lead of the first label, over its gradient, is the distance to the border.
		dx, dy := la*(b.y-c.y)+lb*(c.y-a.y)+lc*(a.y-b.y), la*(c.x-b.x)+lb*(a.x-c.x)+lc*(b.x-a.x)
		kept -= f.line(paint, s.paint(s.Patches.labels[t[second]]), (u*la+v*lb+w*lc)/(-perArea*sqrt(dx*dx+dy*dy+1e-12)))
	case s.Patches != nil:
		paint = s.paint(s.Patches.labels[t[0]])
	}
	bare := 0.92 - 0.2*sunk
	colour := Mix(Colour{bare, bare, bare}, paint.Colour, paint.Cover)
	shadow, shine := 1-(0.42+0.62*diffuse)*(1-0.22*sunk*sunk), 0.1*gloss*(1-sunk)
	// Paint is shaded less, so that shadow is not read as a value, and a little
	// warmly, since darkened yellow looks olive.
	return Colour{
		kept * (colour.R*(1-shadow*(1-0.33*paint.Cover)) + shine),
		kept * (colour.G*(1-shadow*(1-0.2*paint.Cover)) + shine),
		kept * (colour.B*(1-shadow*(1-0.14*paint.Cover)) + shine),
	}
}

func (s *Skin) paint(label int32) Paint {
	if label < 0 || int(label) >= len(s.Paints) {
		return Paint{}
	}
	return s.Paints[label]
}

// line returns how dark it is, some samples from the border between two regions.
func (f *frame) line(ours, theirs Paint, distance float32) float32 {
	halfWidth, darkness := 0.16*samples*f.PixelsPerMM, 0.1*(ours.Cover+theirs.Cover)
	if ours.Outlined != theirs.Outlined {
		halfWidth, darkness = 3*halfWidth+0.5, 0.92
	}
	return darkness * unit(halfWidth+0.5-distance)
}
