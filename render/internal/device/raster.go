package device

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/typeface"
)

// Raster is the [Device] for the screen, PNG and TIFF. It moves level and
// upright edges to whole pixels, so that axes and cells are crisp.
type Raster struct {
	Pixels *image.RGBA

	scale  Point // pixels per point
	cover  coverage
	points []Point
}

// NewRaster returns a white image that stands for a page of the given size.
func NewRaster(width, height int, page vg.Point) *Raster {
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	for filled := copy(img.Pix, "\xff"); filled < len(img.Pix); {
		filled += copy(img.Pix[filled:], img.Pix[:filled])
	}
	scale := Point{float64(width) / float64(page.X), float64(height) / float64(page.Y)}
	return &Raster{Pixels: img, scale: scale, cover: newCoverage(width, height)}
}

func (r *Raster) pixel(p Point) Point {
	return Point{p.X * r.scale.X, float64(r.cover.height) - p.Y*r.scale.Y}
}

// PixelAt returns the pixel in which a point lies.
func (r *Raster) PixelAt(at vg.Point) image.Point {
	p := r.pixel(Point{float64(at.X), float64(at.Y)})
	return image.Pt(int(math.Floor(p.X)), int(math.Floor(p.Y)))
}

// Bounds returns the pixels that an image drawn over an area would take.
func (r *Raster) Bounds(area vg.Rectangle) image.Rectangle {
	low := r.pixel(Point{float64(area.Min.X), float64(area.Min.Y)})
	high := r.pixel(Point{float64(area.Max.X), float64(area.Max.Y)})
	return image.Rect(int(math.Round(low.X)), int(math.Round(low.Y)), int(math.Round(high.X)), int(math.Round(high.Y)))
}

// flatten calls visit with each part of a path, as points in pixels.
func (r *Raster) flatten(path []Segment, visit func(points []Point, closed bool)) {
	finish := func(closed bool) {
		if len(r.points) > 1 {
			visit(r.points, closed)
		}
		r.points = r.points[:0]
	}
	for _, s := range path {
		switch s.op {
		case moveTo:
			finish(false)
			fallthrough
		case lineTo:
			r.points = append(r.points, r.pixel(s.points[0]))
		case curveTo:
			r.points = appendCurve(r.points, r.pixel(s.points[0]), r.pixel(s.points[1]), r.pixel(s.points[2]))
		case closePath:
			finish(true)
		}
	}
	finish(false)
}

// rectilinear reports whether each step through points is level or upright.
func rectilinear(points []Point) bool {
	for i, p := range points[1:] {
		if p.X != points[i].X && p.Y != points[i].Y {
			return false
		}
	}
	return true
}

// Fill implements [Device].
func (r *Raster) Fill(path []Segment, colour color.NRGBA) {
	r.flatten(path, func(p []Point, _ bool) {
		// Only a path's sole rectangle: one of several may be a hole.
		if len(path) > 5 || len(p) != 4 || !rectilinear(append(p, p[0])) {
			r.cover.polygon(p...)
			return
		}
		left, right := snap(p[0].X, p[2].X)
		top, bottom := snap(p[0].Y, p[2].Y)
		if left == math.Round(left) && right == math.Round(right) && top == math.Round(top) && bottom == math.Round(bottom) {
			r.block(image.Rect(int(left), int(top), int(right), int(bottom)), colour)
		} else {
			r.cover.polygon(Point{left, top}, Point{right, top}, Point{right, bottom}, Point{left, bottom})
		}
	})
	r.cover.paint(r.Pixels, colour)
}

// block fills whole pixels.
func (r *Raster) block(box image.Rectangle, colour color.NRGBA) {
	box = box.Intersect(r.Pixels.Rect)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := r.Pixels.Pix[y*r.Pixels.Stride:]
		for x := box.Min.X; x < box.Max.X; x++ {
			blend(row[4*x:4*x+3], colour, uint32(colour.A))
		}
	}
}

// snap rounds two edges to whole pixels, unless nothing would lie between them.
func snap(a, b float64) (float64, float64) {
	if math.Round(a) == math.Round(b) {
		return a, b
	}
	return math.Round(a), math.Round(b)
}

// Stroke implements [Device].
func (r *Raster) Stroke(path []Segment, colour color.NRGBA, width float64, dashes []float64) {
	var pattern []float64
	for _, length := range dashes {
		pattern = append(pattern, max(length*r.scale.X, 0.5))
	}
	r.flatten(path, func(points []Point, closed bool) {
		thickness := width * r.scale.X
		if rectilinear(points) && (!closed || rectilinear([]Point{points[0], points[len(points)-1]})) {
			whole := max(1, math.Round(thickness))
			for i, p := range points {
				points[i] = Point{math.Round(p.X-whole/2) + whole/2, math.Round(p.Y-whole/2) + whole/2}
			}
			if pattern == nil {
				// A line thinner than a pixel grows fainter instead.
				faint := colour
				faint.A = uint8(float64(colour.A) * min(1, thickness/0.75))
				r.rules(points, closed, whole/2, faint)
				return
			}
			thickness = min(whole, thickness/0.75)
		}
		if pattern == nil {
			r.cover.line(points, closed, thickness)
		} else {
			r.cover.dashed(points, closed, thickness, pattern)
		}
	})
	r.cover.paint(r.Pixels, colour)
}

// rules draws level and upright lines whose edges lie between pixels.
func (r *Raster) rules(points []Point, closed bool, half float64, colour color.NRGBA) {
	if closed {
		points = append(points, points[0])
	}
	for i, to := range points[1:] {
		from := points[i]
		r.block(image.Rect(int(min(from.X, to.X)-half), int(min(from.Y, to.Y)-half), int(max(from.X, to.X)+half), int(max(from.Y, to.Y)+half)), colour)
	}
}

// Dot implements [Device].
func (r *Raster) Dot(centre Point, radius float64, colour color.NRGBA) {
	centre, radius = r.pixel(centre), radius*r.scale.X
	// A dot below a pixel across grows fainter instead of smaller.
	opacity := float64(colour.A) * min(1, 4*radius*radius)
	reach := max(radius, 0.5) + 0.5
	box := image.Rect(int(centre.X-reach), int(centre.Y-reach), int(centre.X+reach)+1, int(centre.Y+reach)+1).Intersect(r.Pixels.Rect)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := r.Pixels.Pix[y*r.Pixels.Stride:]
		for x := box.Min.X; x < box.Max.X; x++ {
			if covered := reach - centre.minus(Point{float64(x) + 0.5, float64(y) + 0.5}).length(); covered >= 1 {
				blend(row[4*x:4*x+3], colour, uint32(opacity))
			} else if covered > 0 {
				blend(row[4*x:4*x+3], colour, uint32(covered*opacity))
			}
		}
	}
}

// Text implements [Device].
func (r *Raster) Text(label Label) {
	sin, cos := math.Sincos(label.Angle)
	unit := label.Size / typeface.UnitsPerEm
	along, down := Point{cos * r.scale.X, -sin * r.scale.Y}.times(unit), Point{sin * r.scale.X, cos * r.scale.Y}.times(unit)
	origin := r.pixel(label.Origin)
	if math.Abs(sin) < 1e-9 {
		origin.Y = math.Round(origin.Y)
	} else if math.Abs(cos) < 1e-9 {
		origin.X = math.Round(origin.X)
	}
	face := typeface.Sans(label.Bold)
	for _, character := range label.Text {
		glyph := face.Glyph(character)
		r.glyph(glyph.Outline, origin, along, down)
		origin = origin.plus(along.times(float64(glyph.Advance)))
	}
	r.cover.paint(r.Pixels, label.Colour)
}

func (r *Raster) glyph(outline sfnt.Segments, origin, along, down Point) {
	contour := r.points[:0]
	for _, s := range outline {
		var p [3]Point
		for i, arg := range s.Args {
			p[i] = origin.plus(along.times(float64(arg.X))).plus(down.times(float64(arg.Y)))
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			r.cover.polygon(contour...)
			contour = append(contour[:0], p[0])
		case sfnt.SegmentOpLineTo:
			contour = append(contour, p[0])
		case sfnt.SegmentOpQuadTo:
			pull := p[0].times(2.0 / 3)
			contour = appendCurve(contour, contour[len(contour)-1].times(1.0/3).plus(pull), p[1].times(1.0/3).plus(pull), p[1])
		case sfnt.SegmentOpCubeTo:
			contour = appendCurve(contour, p[0], p[1], p[2])
		}
	}
	r.cover.polygon(contour...)
	r.points = contour[:0]
}

// Image implements [Device].
func (r *Raster) Image(area vg.Rectangle, img image.Image, sharp bool) {
	to, from := r.Bounds(area), img.Bounds()
	excess := to.Size().Sub(from.Size())
	switch {
	case excess == image.Point{} || !sharp && max(excess.X, -excess.X, excess.Y, -excess.Y) == 1:
		// Made for this area: resampling by a pixel would only blur it.
		op := draw.Over
		if rgba, ok := img.(*image.RGBA); ok && rgba.Opaque() {
			op = draw.Src
		}
		draw.Draw(r.Pixels, to, img, from.Min, op)
	case sharp:
		draw.NearestNeighbor.Scale(r.Pixels, to, img, from, draw.Over, nil)
	default:
		draw.BiLinear.Scale(r.Pixels, to, img, from, draw.Over, nil)
	}
}
