package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// fill is a rectangle that follows the theme.
type fill struct {
	widget.BaseWidget
	colour fyne.ThemeColorName
	shape  *canvas.Rectangle
}

func newFill(colour fyne.ThemeColorName, outlined bool) *fill {
	f := &fill{colour: colour, shape: &canvas.Rectangle{}}
	if outlined {
		f.shape.StrokeWidth, f.shape.CornerRadius = 1, 8
	}
	f.ExtendBaseWidget(f)
	return f
}

func (f *fill) CreateRenderer() fyne.WidgetRenderer {
	return newRenderer(f.shape, func() {
		f.shape.FillColor, f.shape.StrokeColor = theme.Color(f.colour), theme.Color(theme.ColorNameSeparator)
	})
}

// Meter is a slim progress bar. The track of Fyne's own is so dark that it looks full.
type Meter struct {
	widget.BaseWidget
	fraction float64
}

// NewMeter returns an empty meter.
func NewMeter() *Meter {
	m := &Meter{}
	m.ExtendBaseWidget(m)
	return m
}

// Set fills a fraction of the meter.
func (m *Meter) Set(fraction float64) {
	m.fraction = max(0, min(fraction, 1))
	m.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (m *Meter) CreateRenderer() fyne.WidgetRenderer {
	const width, height = 220, 8
	track, done := &canvas.Rectangle{CornerRadius: height / 2}, &canvas.Rectangle{CornerRadius: height / 2}
	track.SetMinSize(fyne.NewSize(width, height))
	return newRenderer(container.NewStack(track, container.NewWithoutLayout(done)), func() {
		track.FillColor, done.FillColor = theme.Color(theme.ColorNameSelection), theme.Color(theme.ColorNamePrimary)
		done.Resize(fyne.NewSize(height+(width-height)*float32(m.fraction), height))
	})
}

// restyling is a renderer of one object, which update brings up to date.
type restyling struct {
	fyne.WidgetRenderer
	update func()
}

func newRenderer(object fyne.CanvasObject, update func()) fyne.WidgetRenderer {
	update()
	return &restyling{widget.NewSimpleRenderer(object), update}
}

func (r *restyling) Refresh() {
	r.update()
	r.WidgetRenderer.Refresh()
}
