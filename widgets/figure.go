package widgets

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/render"
)

// Background runs work off the UI thread, and then what it returns on it.
type Background func(work func() (then func()))

// Figure shows a chart that can be pointed at, zoomed, panned and turned, with
// the mouse or the keyboard. It paints in the background, one picture at a
// time, and always the latest that was asked for.
type Figure struct {
	widget.BaseWidget
	// OnStyle hears of each step of a gesture that changes the style.
	OnStyle func(render.Style)
	// OnPick hears of a click. The hit is empty if there was nothing under it.
	OnPick func(render.Hit)

	background         Background
	chart              render.Chart
	page               render.Page
	controls           render.Controls
	painting, outdated bool
	turning            bool
	picture            *render.Picture

	image   *canvas.Image
	message *Text
	pointer pointer
}

// NewFigure returns a blank sheet.
func NewFigure(background Background) *Figure {
	f := &Figure{background: background, image: &canvas.Image{ScaleMode: canvas.ImageScalePixels}, message: Paragraph("").Toned(Muted)}
	f.message.centred, f.image.Hidden = true, true
	f.ExtendBaseWidget(f)
	return f
}

// Display draws a chart. The page's size is the one it was designed for, of
// which the figure keeps only the rough shape; zero fills the widget.
func (f *Figure) Display(chart render.Chart, page render.Page) {
	if message, isText := chart.(render.Message); isText && (page.Title == "" || page.Style.HideTitle) {
		f.Say(message.Text)
		return
	}
	f.chart, f.page, f.controls = chart, page, render.ControlsOf(chart)
	f.repaint()
}

// Say shows a message instead of a chart.
func (f *Figure) Say(message string) {
	f.chart, f.picture, f.controls = nil, nil, render.Controls{}
	f.image.Hidden, f.message.Text = true, message
	f.Refresh()
}

// Picture returns what is on show, or nil.
func (f *Figure) Picture() *render.Picture { return f.picture }

// Resize paints the chart again for the new size.
func (f *Figure) Resize(size fyne.Size) {
	if size != f.Size() {
		f.BaseWidget.Resize(size)
		f.repaint()
	}
}

// scale returns the pixels in one of Fyne's units.
func (f *Figure) scale() float32 {
	c := fyne.CurrentApp().Driver().CanvasForObject(f)
	if c == nil {
		return 1
	}
	pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
	return max(0.1, float32(pixels)/1000)
}

const (
	sheetMargin = 4
	// draftScale coarsens a brain while it is dragged, so that it keeps up with the mouse.
	draftScale = 0.6
)

// screenPage lays the page out again for the widget, so that text keeps a
// readable size whatever the size of the window.
func (f *Figure) screenPage(scale float64) render.Page {
	const inch, looseness, smallText, largeText = 25.4, 1.3, 88, 112
	page := f.page
	width, height := float64(f.Size().Width-2*sheetMargin), float64(f.Size().Height-2*sheetMargin)
	dpi := 100.0
	if page.WidthMM > 0 && page.HeightMM > 0 {
		aspect := page.WidthMM / page.HeightMM
		shapedWidth, shapedHeight := min(width, height*aspect*looseness), min(height, width/aspect*looseness)
		dpi = min(max(0.9*inch*math.Sqrt(shapedWidth*shapedHeight/(page.WidthMM*page.HeightMM)), smallText), largeText)
		// A brain keeps its own shape, and needs all the room when it is zoomed.
		if !f.controls.Rotate {
			width, height = shapedWidth, shapedHeight
		}
	}
	page.WidthMM, page.HeightMM, page.DPI = width/dpi*inch, height/dpi*inch, dpi*scale
	return page
}

func (f *Figure) repaint() {
	if f.outdated = f.painting; f.painting || f.chart == nil || min(f.Size().Width, f.Size().Height) < 40 {
		return
	}
	f.painting = true
	scale := f.scale()
	if f.turning {
		scale = min(scale, 1) * draftScale
	}
	chart, page := f.chart, f.screenPage(float64(scale))
	page.Style = page.Style.Clone()
	f.background(func() func() {
		picture, err := paint(chart, page)
		return func() {
			f.painting = false
			if f.chart != nil {
				f.painted(picture, scale, err)
			}
			if f.outdated {
				f.repaint()
			}
		}
	})
}

func paint(chart render.Chart, page render.Page) (picture *render.Picture, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			picture, err = nil, fmt.Errorf("%v", cause)
		}
	}()
	return render.Paint(chart, page)
}

func (f *Figure) painted(picture *render.Picture, scale float32, err error) {
	f.picture, f.image.Hidden, f.message.Text = picture, err != nil, ""
	if err != nil {
		f.picture, f.message.Text = nil, "This figure could not be drawn: "+err.Error()
	} else {
		f.image.Image = picture.Image
		pixels := picture.Image.Bounds().Size()
		f.image.Resize(fyne.NewSize(float32(pixels.X)/scale, float32(pixels.Y)/scale))
	}
	f.Refresh()
}

// pixel returns the place in the picture of a position in the widget.
func (f *Figure) pixel(at fyne.Position) (x, y float64) {
	at = at.Subtract(f.image.Position())
	scale := float64(f.picture.Image.Bounds().Dx()) / float64(f.image.Size().Width)
	return float64(at.X) * scale, float64(at.Y) * scale
}

func (f *Figure) hit(at fyne.Position) (render.Hit, bool) {
	if f.picture == nil {
		return render.Hit{}, false
	}
	x, y := f.pixel(at)
	if !image.Pt(int(math.Floor(x)), int(math.Floor(y))).In(f.picture.Image.Bounds()) {
		return render.Hit{}, false
	}
	return f.picture.At(x, y)
}

// CreateRenderer implements fyne.Widget.
func (f *Figure) CreateRenderer() fyne.WidgetRenderer {
	r := &figureRenderer{figure: f, sheet: &canvas.Rectangle{CornerRadius: 8}}
	f.pointer.build()
	r.Refresh()
	return r
}

type figureRenderer struct {
	figure *Figure
	sheet  *canvas.Rectangle
}

func (r *figureRenderer) MinSize() fyne.Size { return fyne.NewSize(120, 120) }
func (r *figureRenderer) Destroy()           {}

func (r *figureRenderer) Objects() []fyne.CanvasObject {
	f := r.figure
	return []fyne.CanvasObject{r.sheet, f.image, f.message, f.pointer.ring, f.pointer.tip}
}

func (r *figureRenderer) Layout(size fyne.Size) {
	f := r.figure
	r.sheet.Resize(size)
	// Until the new picture comes, the old one must not spill out of a shrunken widget.
	shown := f.image.Size()
	if shrink := min(size.Width/shown.Width, size.Height/shown.Height); shrink < 1 && shrink > 0 {
		shown = fyne.NewSize(shown.Width*shrink, shown.Height*shrink)
		f.image.Resize(shown)
	}
	f.image.Move(fyne.NewPos(float32(int(size.Width-shown.Width)/2), float32(int(size.Height-shown.Height)/2)))
	width := min(size.Width-32, 460)
	height := heightAt(f.message, width)
	f.message.Move(fyne.NewPos((size.Width-width)/2, (size.Height-height)/2))
	f.message.Resize(fyne.NewSize(width, height))
}

func (r *figureRenderer) Refresh() {
	f := r.figure
	// A figure is a sheet of paper, also in the dark theme: it shows what will be printed.
	r.sheet.FillColor, r.sheet.StrokeColor, r.sheet.StrokeWidth = color.White, theme.Color(theme.ColorNameSeparator), 1
	if f.picture == nil {
		r.sheet.FillColor = theme.Color(surfaceColour)
	}
	if f.pointer.focused {
		r.sheet.StrokeColor = theme.Color(theme.ColorNamePrimary)
	}
	f.message.Refresh()
	r.Layout(f.Size())
	r.sheet.Refresh()
	if f.picture != nil {
		f.image.Refresh()
	}
	f.point()
}

// pointer is the mouse or the keyboard's ring, with the tooltip beside it.
type pointer struct {
	at                             fyne.Position
	active, byKeys, focused, shift bool
	ring                           *canvas.Circle
	tip                            *fyne.Container
	ground                         *canvas.Rectangle
}

func (p *pointer) build() {
	p.ring = &canvas.Circle{StrokeColor: color.NRGBA{R: 0xe0, G: 0x10, B: 0x90, A: 0xff}, StrokeWidth: 2, Hidden: true}
	p.ring.Resize(fyne.NewSquareSize(14))
	p.ground = &canvas.Rectangle{FillColor: color.NRGBA{R: 0x1d, G: 0x27, B: 0x30, A: 0xee}, CornerRadius: 5}
	p.tip = &fyne.Container{Hidden: true}
}

// point moves the tooltip. It leaves the picture alone, so hovering costs no painting.
func (f *Figure) point() {
	p := &f.pointer
	if p.tip == nil {
		return
	}
	defer canvas.Refresh(p.ground)
	defer canvas.Refresh(f)
	p.ring.Hidden = !p.active || !p.byKeys || f.picture == nil
	p.ring.Move(p.at.SubtractXY(7, 7))
	hit, ok := f.hit(p.at)
	if p.tip.Hidden = !p.active || !ok || hit.Text == ""; p.tip.Hidden {
		return
	}
	const pad, offset = 6, 16
	font, size := face{size: theme.TextSize() - 1}, fyne.NewSize(0, pad)
	p.tip.Objects = []fyne.CanvasObject{p.ground}
	for line := range strings.SplitSeq(hit.Text, "\n") {
		text := &canvas.Text{Text: font.cut(line, f.Size().Width-4*pad), TextSize: font.size, Color: color.White}
		text.Move(fyne.NewPos(pad, size.Height))
		text.Resize(text.MinSize())
		size = fyne.NewSize(max(size.Width, text.Size().Width), size.Height+font.height())
		p.tip.Objects = append(p.tip.Objects, text)
	}
	size = size.AddWidthHeight(2*pad, pad)
	at := p.at.AddXY(offset, offset)
	if at.Y+size.Height > f.Size().Height {
		at.Y = p.at.Y - offset - size.Height
	}
	p.ground.Resize(size)
	p.tip.Resize(size)
	p.tip.Move(fyne.NewPos(max(0, min(at.X, f.Size().Width-size.Width-2)), max(0, at.Y)))
}
