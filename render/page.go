package render

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/braid/braid/render/internal/device"
)

// Page is the white sheet on which a chart is drawn.
type Page struct {
	WidthMM, HeightMM float64
	DPI               float64 // of pixels, and of brains in PDF and SVG; 0 is the preset's, or 300
	Preset            Preset  // limits the text's size
	Style             Style
	Selection         Selection
	Title             string
	Notice            string // such as "Simulated data"; no style hides it
	// Networks lists the network of every region of the study, so that each
	// has the same place and colour in all figures, whichever of them they show.
	Networks []string
}

const (
	mmPerInch   = 25.4
	defaultDPI  = 300
	defaultFont = 8
	// A page of more pixels would take over a gigabyte to encode.
	mostPixels = 150e6
)

func (p Page) dpi() float64 { return cmp.Or(p.DPI, p.Preset.DPI, defaultDPI) }

// Pixels returns the size of the page as an image.
func (p Page) Pixels() (width, height int) {
	count := func(mm float64) int { return max(1, int(math.Round(mm/mmPerInch*p.dpi()))) }
	return count(p.WidthMM), count(p.HeightMM)
}

func (p Page) size() vg.Point {
	return vg.Point{X: vg.Length(p.WidthMM) * vg.Millimeter, Y: vg.Length(p.HeightMM) * vg.Millimeter}
}

func (p Page) check() error {
	if !(p.WidthMM > 0 && p.WidthMM <= 5000 && p.HeightMM > 0 && p.HeightMM <= 5000) {
		return fmt.Errorf("a page of %g x %g mm: expected sides above 0 and up to 5000 mm", p.WidthMM, p.HeightMM)
	}
	if dpi := p.dpi(); !(dpi >= 1) || p.WidthMM*p.HeightMM*dpi*dpi/(mmPerInch*mmPerInch) > mostPixels {
		return fmt.Errorf("a page of %g x %g mm at %g dpi: expected at least 1 dpi and at most %g million pixels; change the dpi or the size",
			p.WidthMM, p.HeightMM, dpi, mostPixels/1e6)
	}
	return nil
}

// sheet is what all the canvases of one page share.
type sheet struct {
	page               Page
	pen                *device.Pen
	font               vg.Length
	networks           []string // in their default order, which fixes their colours
	marks              []mark
	viewports          []vg.Rectangle
	shortened, omitted []string
	shortfall          float64 // in ems
	cramped            int     // charts that had no room at all
	letters            int     // panels lettered so far
}

type mark struct {
	area vg.Rectangle
	hit  func(vg.Point) (Hit, bool)
}

// draw is the one path by which every figure is drawn.
func (p Page) draw(chart Chart, out device.Device) (s *sheet, err error) {
	// A fault in one chart must not take the window, or an export of many, with it.
	defer func() {
		if fault := recover(); fault != nil {
			s, err = nil, fmt.Errorf("the figure could not be drawn: %v", fault)
		}
	}()
	s = &sheet{page: p, pen: device.NewPen(out)}
	s.font = s.allowed(cmp.Or(p.Style.FontSize, p.Preset.Font, defaultFont))
	s.meet(p.Networks)
	c := Canvas{
		Canvas: draw.Canvas{Canvas: s.pen, Rectangle: vg.Rectangle{Max: p.size()}},
		Style:  p.Style, Selection: p.Selection, sheet: s, rangeIsColour: ControlsOf(chart).Colours,
	}
	margin := s.font / 2
	c = c.Inset(margin, margin, margin, margin).heading(p.Title, p.Notice)
	if chart != nil && !c.empty() {
		chart.Draw(c)
	}
	return s, nil
}

// allowed returns the nearest font size that the preset allows.
func (s *sheet) allowed(points float64) vg.Length {
	preset := s.page.Preset
	return vg.Length(clamp(points, cmp.Or(preset.MinFont, smallestFont), cmp.Or(preset.MaxFont, largestFont)))
}

// Picture is a painted page.
type Picture struct {
	Image *image.RGBA // opaque
	sheet *sheet
}

// Paint draws a chart as pixels.
func Paint(chart Chart, page Page) (*Picture, error) {
	if err := page.check(); err != nil {
		return nil, err
	}
	width, height := page.Pixels()
	raster := device.NewRaster(width, height, page.size())
	s, err := page.draw(chart, raster)
	if err != nil {
		return nil, err
	}
	return &Picture{Image: raster.Pixels, sheet: s}, nil
}

// point converts from pixels, counted from the top left corner.
func (p *Picture) point(x, y float64) vg.Point {
	size, pixels := p.sheet.page.size(), p.Image.Rect.Size()
	return vg.Point{X: size.X * vg.Length(x/float64(pixels.X)), Y: size.Y * vg.Length(1-y/float64(pixels.Y))}
}

// At returns what lies under a point of the image, given in pixels from its top
// left corner.
func (p *Picture) At(x, y float64) (Hit, bool) {
	at := p.point(x, y)
	for _, m := range slices.Backward(p.sheet.marks) {
		if contains(m.area, at) {
			if hit, ok := m.hit(at); ok {
				return hit, true
			}
		}
	}
	return Hit{}, false
}

// viewport returns the zoomable area nearest to a point.
func (p *Picture) viewport(at vg.Point) vg.Rectangle {
	if len(p.sheet.viewports) == 0 {
		return vg.Rectangle{Max: p.sheet.page.size()}
	}
	distance := func(r vg.Rectangle) vg.Length {
		return max(r.Min.X-at.X, at.X-r.Max.X, r.Min.Y-at.Y, at.Y-r.Max.Y)
	}
	return slices.MinFunc(p.sheet.viewports, func(a, b vg.Rectangle) int { return cmp.Compare(distance(a), distance(b)) })
}

// Zoomed returns style magnified by a factor, so that what lies under the pixel
// x, y stays there.
func (p *Picture) Zoomed(style Style, x, y, factor float64) Style {
	at := p.point(x, y)
	area := p.viewport(at)
	across := clamp(float64((at.X-area.Min.X)/area.Size().X), 0, 1)
	down := clamp(float64((area.Max.Y-at.Y)/area.Size().Y), 0, 1)
	left, top, side := style.Visible()
	next := clamp(side/factor, 1.0/largestZoom, 1)
	return style.showing(left+across*(side-next), top+down*(side-next), next)
}

// Panned returns style with the picture under the pixel x, y dragged by dx, dy.
func (p *Picture) Panned(style Style, x, y, dx, dy float64) Style {
	from := p.point(x, y)
	move, size := p.point(x+dx, y+dy).Sub(from), p.viewport(from).Size()
	left, top, side := style.Visible()
	return style.showing(left-side*float64(move.X/size.X), top+side*float64(move.Y/size.Y), side)
}

// Clashes describes each text that overlaps another, leaves the page, or has a
// size that the preset forbids. A sound figure has none.
func (p *Picture) Clashes() []string { return p.sheet.clashes() }

// Warnings tells the user of text that had to be shortened or left out for want
// of room, and of characters that the font lacks.
func (p *Picture) Warnings() []string { return p.sheet.warnings() }
