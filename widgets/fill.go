package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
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
