package widgets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

type cellLook struct {
	text        string
	icon        fyne.Resource // instead of text
	tone        Tone
	bold, right bool
	ground      fyne.ThemeColorName // none if empty
	outlined    bool
}

// cell is one cell of a table: far cheaper than a label, of which a
// screenful is redrawn at every scroll.
type cell struct {
	widget.BaseWidget
	look   cellLook
	height float32
}

func newCell(height float32) *cell {
	c := &cell{height: height}
	c.ExtendBaseWidget(c)
	return c
}

func (c *cell) show(look cellLook) {
	c.look = look
	c.Refresh()
}

func (c *cell) CreateRenderer() fyne.WidgetRenderer {
	r := &cellRenderer{cell: c, ground: &canvas.Rectangle{}, text: &canvas.Text{}, icon: &canvas.Image{}}
	r.Refresh()
	return r
}

type cellRenderer struct {
	cell   *cell
	ground *canvas.Rectangle
	text   *canvas.Text
	icon   *canvas.Image
}

func (r *cellRenderer) MinSize() fyne.Size { return fyne.NewSize(30, r.cell.height) }
func (r *cellRenderer) Layout(fyne.Size)   { r.Refresh() }
func (r *cellRenderer) Destroy()           {}

func (r *cellRenderer) Objects() []fyne.CanvasObject {
	if r.cell.look.icon != nil {
		return []fyne.CanvasObject{r.ground, r.icon}
	}
	return []fyne.CanvasObject{r.ground, r.text}
}

func (r *cellRenderer) Refresh() {
	look, size := r.cell.look, r.cell.Size()
	r.paintGround(look, size)
	if look.icon != nil {
		const side = 18
		r.icon.Resource = look.icon
		r.icon.Move(fyne.NewPos((size.Width-side)/2, (size.Height-side)/2))
		r.icon.Resize(fyne.NewSquareSize(side))
		r.icon.Refresh()
		return
	}
	font := face{theme.TextSize(), fyne.TextStyle{Bold: look.bold}}
	const indent = 6
	width := max(0, size.Width-indent-4)
	r.text.Text, r.text.TextSize, r.text.TextStyle, r.text.Color = font.cut(look.text, width), font.size, font.style, look.tone.colour()
	if r.text.Alignment = fyne.TextAlignLeading; look.right {
		r.text.Alignment = fyne.TextAlignTrailing
	}
	r.text.Move(fyne.NewPos(indent, 0))
	r.text.Resize(fyne.NewSize(width, size.Height))
	r.text.Refresh()
}

func (r *cellRenderer) paintGround(look cellLook, size fyne.Size) {
	r.ground.Hidden = look.ground == "" && !look.outlined
	r.ground.FillColor, r.ground.StrokeColor, r.ground.StrokeWidth = color.Transparent, theme.Color(theme.ColorNamePrimary), 0
	if look.ground != "" {
		r.ground.FillColor = theme.Color(look.ground)
	}
	if look.outlined {
		r.ground.StrokeWidth = 1
	}
	// The ground spans the gaps between cells, so that a row is lit as one.
	gap := theme.Padding()
	r.ground.Move(fyne.NewPos(-gap/2, -gap/2))
	r.ground.Resize(size.AddWidthHeight(gap, gap))
}
