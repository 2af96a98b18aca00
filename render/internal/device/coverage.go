package device

import (
	"image"
	"image/color"
	"math"
)

// coverage fills polygons with exact anti-aliasing. Each side adds signed areas
// to the pixels it crosses, and a running sum along a row gives the covered part
// of each pixel. Unlike x/image/vector it visits only the stretch of each row
// that was touched, which makes thousands of long thin lines cheap.
type coverage struct {
	width, height int
	rows          []coverageRow
	top, bottom   int // the rows touched
}

type coverageRow struct {
	areas    []float32
	from, to int
}

func newCoverage(width, height int) coverage {
	return coverage{width: width, height: height, rows: make([]coverageRow, height), top: height}
}

func (c *coverage) polygon(points ...Point) {
	for i, p := range points {
		c.side(p, points[(i+1)%len(points)])
	}
}

func (c *coverage) side(a, b Point) {
	sign := 1.0
	if a.Y > b.Y {
		a, b, sign = b, a, -1
	}
	top, bottom := max(a.Y, 0), min(b.Y, float64(c.height))
	if bottom-top < 1e-9 {
		return
	}
	slope := (b.X - a.X) / (b.Y - a.Y)
	c.top, c.bottom = min(c.top, int(top)), max(c.bottom, int(math.Ceil(bottom)))
	for y := int(top); float64(y) < bottom; y++ {
		upper, lower := max(top, float64(y)), min(bottom, float64(y+1))
		c.cross(&c.rows[y], a.X+(upper-a.Y)*slope, a.X+(lower-a.Y)*slope, sign*(lower-upper))
	}
}

// cross adds the part of a side that runs from x0 to x1 within one row.
func (c *coverage) cross(row *coverageRow, x0, x1, height float64) {
	if row.areas == nil {
		row.areas, row.from = make([]float32, c.width+2), c.width
	}
	if x0 > x1 {
		x0, x1 = x1, x0
	}
	x0, x1 = max(0, min(x0, float64(c.width))), max(0, min(x1, float64(c.width)))
	first, last := int(x0), int(x1)
	row.from, row.to = min(row.from, first), max(row.to, last+2)
	for x := first; x <= last; x++ {
		left, right, share := x0, x1, height
		if first != last {
			left, right = max(x0, float64(x)), min(x1, float64(x+1))
			share *= (right - left) / (x1 - x0)
		}
		middle := (left+right)/2 - float64(x)
		row.areas[x] += float32(share * (1 - middle))
		row.areas[x+1] += float32(share * middle)
	}
}

// paint lays a colour over an opaque image where polygons were added, and
// forgets them.
func (c *coverage) paint(img *image.RGBA, colour color.NRGBA) {
	opacity := float32(colour.A)
	for y := c.top; y < c.bottom; y++ {
		row, pixels := &c.rows[y], img.Pix[y*img.Stride:]
		if row.to <= row.from {
			continue
		}
		var sum float32
		for x := row.from; x < min(row.to, c.width); x++ {
			sum += row.areas[x]
			covered := sum
			if covered < 0 {
				covered = -covered
			}
			if covered > 0.002 {
				if covered > 1 {
					covered = 1
				}
				blend(pixels[4*x:4*x+3], colour, uint32(covered*opacity+0.5))
			}
		}
		clear(row.areas[row.from:row.to])
		row.from, row.to = c.width, 0
	}
	c.top, c.bottom = c.height, 0
}

func blend(pixel []uint8, colour color.NRGBA, alpha uint32) {
	rest := 255 - alpha
	pixel[2] = uint8((uint32(colour.B)*alpha + uint32(pixel[2])*rest + 127) / 255)
	pixel[1] = uint8((uint32(colour.G)*alpha + uint32(pixel[1])*rest + 127) / 255)
	pixel[0] = uint8((uint32(colour.R)*alpha + uint32(pixel[0])*rest + 127) / 255)
}

// line adds the outline of a line through points, with butt ends. All its
// pieces wind the same way, so that they add up where they meet.
func (c *coverage) line(points []Point, closed bool, width float64) {
	if closed {
		points = append(points, points[0])
	}
	var first, previous Point // half-width normals
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		along := b.minus(a)
		length := along.length()
		if length < 1e-9 {
			continue
		}
		normal := Point{-along.Y, along.X}.times(width / 2 / length)
		c.polygon(a.plus(normal), b.plus(normal), b.minus(normal), a.minus(normal))
		if previous == (Point{}) {
			first = normal
		} else {
			c.corner(a, previous, normal)
		}
		previous = normal
	}
	if closed && previous != (Point{}) {
		c.corner(points[0], previous, first)
	}
}

// corner fills the wedge on the outside of a turn between two normals.
func (c *coverage) corner(at, before, after Point) {
	square := before.dot(before)
	cosine := before.dot(after) / square
	if cosine > 0.98 {
		return
	}
	if before.X*after.Y-before.Y*after.X > 0 {
		before, after = after.times(-1), before.times(-1)
	}
	tip := before.plus(after).times(0.5)
	if 1+cosine >= 2.0/(mitreLimit*mitreLimit) {
		tip = tip.times(2 / (1 + cosine))
	}
	c.polygon(at, at.plus(before), at.plus(tip), at.plus(after))
}

// dashed adds a line as dashes and gaps of the given lengths.
func (c *coverage) dashed(points []Point, closed bool, width float64, pattern []float64) {
	if closed {
		points = append(points, points[0])
	}
	dash, step, left := []Point{points[0]}, 0, pattern[0]
	for _, to := range points[1:] {
		for {
			from := dash[len(dash)-1]
			length := to.minus(from).length()
			if length <= left {
				dash, left = append(dash, to), left-length
				break
			}
			end := from.plus(to.minus(from).times(left / length))
			if step%2 == 0 {
				c.line(append(dash, end), false, width)
			}
			step++
			dash, left = append(dash[:0], end), pattern[step%len(pattern)]
		}
	}
	if step%2 == 0 {
		c.line(dash, false, width)
	}
}

// appendCurve adds a cubic curve from the last of points, as lines that stray
// from it by about a twentieth of a pixel at most.
func appendCurve(points []Point, b, c, d Point) []Point {
	a := points[len(points)-1]
	bend := max(a.plus(c).minus(b.times(2)).length(), b.plus(d).minus(c.times(2)).length())
	steps := min(math.Ceil(math.Sqrt(15*bend)), 200)
	for i := 1.0; i < steps; i++ {
		t, u := i/steps, 1-i/steps
		points = append(points, a.times(u*u*u).plus(b.times(3*u*u*t)).plus(c.times(3*u*t*t)).plus(d.times(t*t*t)))
	}
	return append(points, d)
}
