package render

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/braid/braid/render/internal/device"
)

// Canvas is a rectangle of a page. Lengths are in points and y runs upwards.
// Paths are drawn through the embedded canvas, text through [Canvas.Text].
// Nothing is clipped: a chart keeps within its Rectangle itself.
type Canvas struct {
	draw.Canvas
	Style     Style
	Selection Selection

	sheet *sheet
	// rangeIsColour keeps a style's range off the axes beside a colour scale.
	rangeIsColour bool
	letter        string // of the panel that this canvas lies in
	sharedKeys    []Key  // that a grid shows for all its panels
	sharedBar     bool
	shared        fit  // with the neighbours in a grid
	measured      *fit // if not nil, a chart only reports its fit here
}

// within returns the canvas for another rectangle of the page.
func (c Canvas) within(area vg.Rectangle) Canvas {
	c.Rectangle = area
	return c
}

// Inset returns the canvas without the given margins. Its size is never negative.
func (c Canvas) Inset(left, bottom, right, top vg.Length) Canvas {
	x, y := min(c.Min.X+left, c.Max.X), max(c.Max.Y-top, c.Min.Y)
	return c.within(box(x, min(c.Min.Y+bottom, y), max(c.Max.X-right, x), y))
}

func (c Canvas) width() vg.Length  { return c.Max.X - c.Min.X }
func (c Canvas) height() vg.Length { return c.Max.Y - c.Min.Y }
func (c Canvas) empty() bool       { return !(c.width() > 0 && c.height() > 0) }

// Em returns the size of ordinary labels, the unit for gaps and margins.
func (c Canvas) Em() vg.Length { return c.sheet.font }

// Mark says what lies under the points of an area. Later marks lie on top; one
// that returns false lets those beneath answer. hit is called after drawing.
func (c Canvas) Mark(area vg.Rectangle, hit func(vg.Point) (Hit, bool)) {
	c.sheet.marks = append(c.sheet.marks, mark{area, hit})
}

func (c Canvas) markAll(area vg.Rectangle, hit Hit) {
	c.Mark(area, func(vg.Point) (Hit, bool) { return hit, true })
}

// Viewport names an area that shows [Style.Visible] of some picture, so that
// [Picture.Zoomed] and [Picture.Panned] follow the pointer over it.
func (c Canvas) Viewport(area vg.Rectangle) {
	if size := area.Size(); size.X > 0 && size.Y > 0 {
		c.sheet.viewports = append(c.sheet.viewports, area)
	}
}

// Raster fills an area with an image that paint makes at the page's dpi. An
// *image.RGBA is quickest; it may be partly transparent.
func (c Canvas) Raster(area vg.Rectangle, paint func(width, height int) image.Image) {
	if size, _ := c.pixels(area); size.X > 0 && size.Y > 0 {
		c.DrawImage(area, paint(size.X, size.Y))
	}
}

// pixels returns the size of an area at the page's dpi, and whether the page
// really is made of those pixels.
func (c Canvas) pixels(area vg.Rectangle) (size image.Point, exact bool) {
	if !(area.Size().X > 0 && area.Size().Y > 0) {
		return image.Point{}, false
	}
	if raster, ok := c.sheet.pen.Device.(*device.Raster); ok {
		return raster.Bounds(area).Size(), true
	}
	count := func(length vg.Length) int { return int(math.Ceil(length.Dots(c.sheet.page.dpi()))) }
	return image.Pt(count(area.Size().X), count(area.Size().Y)), false
}

// dot fills a circle.
func (c Canvas) dot(centre vg.Point, radius vg.Length, colour color.Color) {
	c.sheet.pen.Dot(centre, radius, plainColour(colour))
}

// flattened is for marks too many to keep as shapes: in PDF and SVG, what draw
// puts within the area becomes one image on white.
func (c Canvas) flattened(area vg.Rectangle, draw func(Canvas)) {
	size, exact := c.pixels(area)
	if exact || size.X == 0 || size.Y == 0 {
		draw(c)
		return
	}
	raster, aside := device.NewRaster(size.X, size.Y, area.Size()), *c.sheet
	aside.pen = device.NewPen(raster)
	aside.pen.Translate(area.Min.Scale(-1))
	inner := c
	inner.sheet, inner.Canvas.Canvas = &aside, aside.pen
	draw(inner)
	c.DrawImage(area, raster.Pixels)
}

// hairline is the width of axes and outlines: 0.5 pt beside 6.5 pt text.
func (c Canvas) hairline() vg.Length { return max(0.4, c.Em()/13) }

func (c Canvas) fill(colour color.Color, path vg.Path) {
	c.SetColor(colour)
	c.Fill(path)
}

func (c Canvas) stroke(colour color.Color, width vg.Length, path vg.Path, dashes ...vg.Length) {
	c.SetColor(colour)
	c.SetLineWidth(width)
	c.SetLineDash(dashes, 0)
	c.Stroke(path)
	c.SetLineDash(nil, 0)
}

func polyline(points ...vg.Point) vg.Path {
	path := make(vg.Path, len(points), len(points)+1)
	for i, p := range points {
		path[i] = vg.PathComp{Type: vg.LineComp, Pos: p}
	}
	if len(path) > 0 {
		path[0].Type = vg.MoveComp
	}
	return path
}

func polygon(points ...vg.Point) vg.Path {
	return append(polyline(points...), vg.PathComp{Type: vg.CloseComp})
}

func pt(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: y} }

// box returns the rectangle between two corners, given in any order.
func box(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: pt(min(x0, x1), min(y0, y1)), Max: pt(max(x0, x1), max(y0, y1))}
}

func contains(r vg.Rectangle, p vg.Point) bool {
	return p.X >= r.Min.X && p.X <= r.Max.X && p.Y >= r.Min.Y && p.Y <= r.Max.Y
}

// clamp returns the nearest value within the limits; low for NaN.
func clamp[T ~float64 | ~int](v, low, high T) T {
	switch {
	case v > high:
		return max(low, high)
	case v > low:
		return v
	}
	return low
}

func finite(v float64) bool { return v-v == 0 }
