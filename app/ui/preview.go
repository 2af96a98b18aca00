package ui

import (
	"context"
	"fmt"
	"image"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// preview shows an export's page as large as it will be printed.
type preview struct {
	window        *window
	root          fyne.CanvasObject
	image         *canvas.Image
	scroll        *container.Scroll
	size, remarks *widgets.Text
	drawing       latest
}

func newPreview(w *window) *preview {
	v := &preview{
		window: w, image: &canvas.Image{ScaleMode: canvas.ImageScalePixels}, drawing: latest{loop: w.loop},
		size: widgets.Hint("Drawing…").OneLine(), remarks: widgets.Hint("").Toned(widgets.Warning),
	}
	v.remarks.MaxLines, v.image.Hidden = 3, true
	v.scroll = container.NewScroll(widgets.Pad(8, 8, container.NewCenter(v.image)))
	v.root = widgets.Column(4, widgets.Stretch(widgets.Band(v.scroll)), v.size, v.remarks)
	return v
}

func (v *preview) complain(err error) {
	v.drawing.stop()
	v.remarks.Toned(widgets.Bad).Set(sentence(err.Error()))
}

func (v *preview) show(set *figures.Set, figure figures.Figure, view figures.View, options export.Options) {
	const inch, usualDPI = 25.4, 96
	scale := v.window.pixelScale()
	dpi, claim := inch*v.window.host.pixelsPerMM(), "shown at true size"
	if dpi == 0 {
		dpi, claim = usualDPI*float64(scale), "shown at about true size: this screen does not tell its own"
	}
	v.drawing.do(func(context.Context) func() {
		picture, page, remarks, err := paintPreview(set, figure, view, options, dpi)
		return func() {
			if err != nil {
				v.complain(err)
				return
			}
			pixels := picture.Bounds().Size()
			v.image.Image, v.image.Hidden = picture, false
			v.image.SetMinSize(fyne.NewSize(float32(pixels.X)/scale, float32(pixels.Y)/scale))
			v.scroll.Refresh()
			width, height := page.Pixels()
			size := fmt.Sprintf("%.4g × %.0f mm", page.WidthMM, page.HeightMM)
			if options.Format == "png" || options.Format == "tiff" {
				size += fmt.Sprintf(" (%d × %d pixels)", width, height)
			}
			v.size.Set(size + ", " + claim + ".")
			v.remarks.Toned(widgets.Warning).Set(strings.Join(remarks, " "))
		}
	})
}

// paintPreview paints the page that an export would write, but at the screen's dpi.
func paintPreview(set *figures.Set, figure figures.Figure, view figures.View, options export.Options, dpi float64) (image.Image, render.Page, []string, error) {
	drawing, err := set.Draw(figure, view)
	if err != nil {
		return nil, render.Page{}, nil, err
	}
	page, err := options.Page(drawing.Page)
	if err != nil {
		return nil, page, nil, err
	}
	if options.WidthMM == 0 && options.HeightMM == 0 {
		page = page.Roomy(drawing.Chart)
	}
	onScreen := page
	onScreen.DPI = dpi
	picture, err := render.Paint(drawing.Chart, onScreen)
	if err != nil {
		return nil, page, nil, err
	}
	var remarks []string
	if broken := page.Preset.Check(page); broken != nil {
		remarks = append(remarks, sentence(broken.Error()))
	}
	for _, warning := range picture.Warnings() {
		remarks = append(remarks, sentence(warning))
	}
	return picture.Image, page, remarks, nil
}
