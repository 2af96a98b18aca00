package scene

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
	return Colour{c[0]*brightness + shine, c[1]*brightness + shine, c[2]*brightness + shine}
}

// resolve turns a band's samples into pixels. Within one smooth patch of surface
// a pixel is shaded once; at an outline or a border, at each of its samples.
func (f *frame) resolve(b *band) {
	step := uint64(float32(unitsPerMM)*(0.5+2/f.PixelsPerMM)) << 32 // a greater fall in height is an outline
	for y := 0; y < b.rows; y += samples {
		upper, lower := b.skins[y*b.width:][:b.width], b.skins[(y+1)*b.width:][:b.width]
		out := f.picture.Pix[(b.top+y)/samples*f.picture.Stride:][:4*f.Width]
		for x := 0; x < b.width-1; x += samples {
			k0, k1, k2, k3 := upper[x], upper[x+1], lower[x], lower[x+1]
			var rods uint64
			if at := y*b.width + x; len(b.rods) > 0 {
				rods = b.rods[at] | b.rods[at+1] | b.rods[at+b.width] | b.rods[at+b.width+1]
			}
			union, nearest, furthest := k0|k1|k2|k3, max(k0, k1, k2, k3), min(k0, k1, k2, k3)
			if union|rods == 0 {
				continue
			}
			var red, green, blue, cover float32
			if rods == 0 && union&onBorder == 0 && nearest-furthest < step {
				red, green, blue = f.shadeSkin(uint32(k0), float32(x), float32(b.top+y))
				red, green, blue, cover = unit(red), unit(green), unit(blue), 1
			} else {
				red, green, blue, cover = f.shadeSamples(b, x, y)
			}
			pixel := out[2*x:][:4]
			pixel[0], pixel[1], pixel[2], pixel[3] = uint8(255*red+0.5), uint8(255*green+0.5), uint8(255*blue+0.5), uint8(255*cover+0.5)
		}
	}
}

// shadeSamples returns a pixel's colour, multiplied by the share of it covered.
func (f *frame) shadeSamples(b *band, left, top int) (red, green, blue, cover float32) {
	const share = 1.0 / (samples * samples)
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
				c = Mix(c, Colour{0.95, 0.95, 0.96}, 0.22*unit(float32((skin-rod)>>32)/(110*unitsPerMM)))
			}
		case skin != 0:
			c[0], c[1], c[2] = f.shadeSkin(uint32(skin), float32(x), float32(b.top+y))
		default:
			continue
		}
		red, green, blue, cover = red+share*unit(c[0]), green+share*unit(c[1]), blue+share*unit(c[2]), cover+share
	}
	return red, green, blue, cover
}

func (f *frame) shadeSkin(id uint32, x, y float32) (red, green, blue float32) {
	s, vertices := &f.skins[id&secondSkin], f.vertices[id&secondSkin]
	t := &s.Triangles[id>>idShift]
	a, b, c := &vertices[t[0]], &vertices[t[1]], &vertices[t[2]]
	perArea := 1 / ((b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x))
	v := ((x-a.x)*(c.y-a.y) - (y-a.y)*(c.x-a.x)) * perArea
	w := ((b.x-a.x)*(y-a.y) - (b.y-a.y)*(x-a.x)) * perArea
	u := 1 - v - w
	if perArea > 0 { // the inside of an open mesh
		return 0.7, 0.7, 0.7
	}
	nx := u*a.normal[0] + v*b.normal[0] + w*c.normal[0]
	ny := u*a.normal[1] + v*b.normal[1] + w*c.normal[1]
	nz := u*a.normal[2] + v*b.normal[2] + w*c.normal[2]
	perLength := 1 / sqrt(nx*nx+ny*ny+nz*nz+1e-12)
	diffuse, gloss := light(nx*perLength, ny*perLength, nz*perLength)
	sunk := u*a.sunk + v*b.sunk + w*c.sunk
	if s.Glass {
		rim := 1 - unit(nz*perLength)
		grey := 0.925 + 0.06*diffuse - 0.27*rim*rim*rim - 0.06*sunk
		return grey - 0.006, grey, grey + 0.012
	}

	bare := 0.92 - 0.2*sunk
	red, green, blue = bare, bare, bare
	brightness := (0.42 + 0.62*diffuse) * (1 - 0.22*sunk*sunk)
	var paint Paint
	var ink float32
	switch {
	case s.Values != nil:
		if colour, ok := s.Shade(u*s.Values[t[0]] + v*s.Values[t[1]] + w*s.Values[t[2]]); ok {
			paint = Paint{Colour: colour, Cover: 1}
		}
	case id&onBorder != 0:
		paint, ink = f.border(s, int32(id>>idShift), Vec{u, v, w}, Vec{b.y - c.y, c.y - a.y, a.y - b.y}, Vec{c.x - b.x, a.x - c.x, b.x - a.x}, perArea)
	case s.Patches != nil:
		paint = s.paint(s.Patches.labels[t[0]])
	}
	shine := 0.1 * gloss * (1 - sunk) * (1 - ink)
	red, green, blue = red+paint.Cover*(paint.Colour[0]-red), green+paint.Cover*(paint.Colour[1]-green), blue+paint.Cover*(paint.Colour[2]-blue)
	// Paint is shaded less, so that shadow is not read as a value, and a little
	// warmly, since darkened yellow looks olive.
	shadow := 1 - brightness
	return red*(1-shadow*(1-0.33*paint.Cover))*(1-ink) + shine,
		green*(1-shadow*(1-0.2*paint.Cover))*(1-ink) + shine,
		blue*(1-shadow*(1-0.14*paint.Cover))*(1-ink) + shine
}

func (s *Skin) paint(label int32) Paint {
	if label < 0 || int(label) >= len(s.Paints) {
		return Paint{}
	}
	return s.Paints[label]
}

// border returns the paint at a point of a triangle with several labels, and
// how dark the line between them is there. The corners' weights change by
// perArea times alongX and alongY from one sample to the next.
func (f *frame) border(s *Skin, triangle int32, weights, alongX, alongY Vec, perArea float32) (paint Paint, ink float32) {
	p, corners := s.Patches, s.Triangles[triangle]
	first, second := p.at(triangle, corners, weights)
	paint, other := s.paint(p.labels[corners[first]]), s.paint(p.labels[corners[second]])
	claims := &p.claims[p.border[triangle]-1]
	lead := blend(claims[first], 1, claims[second], -1)
	dx, dy := Dot(lead, alongX)*perArea, Dot(lead, alongY)*perArea
	distance := Dot(lead, weights) / sqrt(dx*dx+dy*dy+1e-12)
	halfWidth, darkness := 0.16*samples*f.PixelsPerMM, 0.2*max(paint.Cover, other.Cover)
	if paint.Outlined != other.Outlined {
		halfWidth, darkness = 3*halfWidth+0.5, 0.92
	}
	return paint, darkness * unit(halfWidth+0.5-distance)
}
