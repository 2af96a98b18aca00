package ui

import (
	"context"
	"image"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

func chartRegions(regions []atlas.Region) render.Regions {
	var chart render.Regions
	for _, region := range regions {
		chart.Names, chart.Networks = append(chart.Names, region.Name), append(chart.Networks, region.Network)
	}
	return chart
}

// scanMatrix returns a scan's FC or SC, or says why there is none.
func scanMatrix(cohort *study.Cohort, index int, structural bool) (matrix render.Matrix, missing string) {
	scan := cohort.Scans[index]
	edges := &scan.FC
	matrix.Scale = render.Scale{Label: "r", Signed: true, Min: -1, Max: 1}
	if structural {
		if edges, matrix.Scale = scan.SC, (render.Scale{Label: "SC weight"}); edges == nil {
			edges = scan.NetworkSC
		}
	}
	switch {
	case edges != nil && edges.Len() > 0:
	case structural && scan.Tractogram != "":
		return matrix, "This scan's SC is counted from its tractogram during a run."
	case structural:
		return matrix, "This scan has no SC."
	case scan.Bold != "":
		return matrix, "This scan is an image. It has an FC matrix once you choose a parcellation, under Settings."
	default:
		return matrix, "This scan's FC could not be read."
	}
	matrix.Values, matrix.Regions = edges.Values(), chartRegions(cohort.Regions)
	if connectome.EdgeCount(len(cohort.Regions)) != edges.Len() {
		matrix.Regions = render.Regions{}
		for i := 1; connectome.EdgeCount(i) <= edges.Len(); i++ {
			matrix.Regions.Names = append(matrix.Regions.Names, spellNumber(float64(i)))
		}
	}
	return matrix, ""
}

// thumbnail is a matrix with no labels, in the order and colours of the large one.
type thumbnail struct{ render.Matrix }

func (t thumbnail) Draw(c render.Canvas) {
	n, colours := len(t.Regions.Names), c.Colours(t.Scale, t.Values)
	var order []int
	for _, network := range c.Networks(t.Regions.Networks) {
		order = append(order, network.Regions...)
	}
	for i := len(order); i < n; i++ {
		order = append(order, i)
	}
	c.Raster(c.Rectangle, func(width, height int) image.Image {
		picture := image.NewNRGBA(image.Rect(0, 0, width, height))
		under := func(pixel, of int) []int { return order[pixel*n/of : max(pixel*n/of+1, (pixel+1)*n/of)] }
		for y := range height {
			for x := range width {
				picture.SetNRGBA(x, y, colours.At(t.mean(under(y, height), under(x, width))))
			}
		}
		return picture
	})
}

func (t thumbnail) mean(rows, columns []int) float64 {
	sum, count := 0.0, 0.0
	for _, i := range rows {
		for _, j := range columns {
			if i == j {
				continue
			}
			if v := t.Values[connectome.EdgeIndex(len(t.Regions.Names), min(i, j), max(i, j))]; !math.IsNaN(v) {
				sum, count = sum+v, count+1
			}
		}
	}
	return sum / count
}

const thumbnailSide = 100

// thumbnails shows every scan's matrix. Only those in view are painted.
type thumbnails struct {
	pane *dataPane
	root fyne.CanvasObject
	grid *thumbnailGrid

	cohort     *study.Cohort
	checks     *study.Checks
	structural bool
	painted    map[int]image.Image // nil for a scan without a matrix
	wanted     []int
	painting   latest
	shows      map[*thumbnailTile]int
}

// thumbnailGrid keeps its renderer while hidden, for the reason that widgets.Table does.
type thumbnailGrid struct {
	widget.GridWrap
	renderer fyne.WidgetRenderer
}

func (g *thumbnailGrid) CreateRenderer() fyne.WidgetRenderer {
	if g.renderer == nil {
		g.renderer = g.GridWrap.CreateRenderer()
	}
	return g.renderer
}

type thumbnailTile struct {
	widget.BaseWidget
	picture *canvas.Image
	name    *widgets.Text
}

func (t *thumbnailTile) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(widgets.Pad(4, 4, widgets.Wide(thumbnailSide, widgets.Column(2, widgets.Tall(thumbnailSide, t.picture), t.name))))
}

func newThumbnails(pane *dataPane) *thumbnails {
	t := &thumbnails{pane: pane, painting: latest{loop: pane.window.loop}, shows: map[*thumbnailTile]int{}}
	t.grid = &thumbnailGrid{}
	t.grid.ExtendBaseWidget(t.grid)
	t.grid.Length = t.count
	t.grid.CreateItem = func() fyne.CanvasObject {
		tile := &thumbnailTile{picture: &canvas.Image{ScaleMode: canvas.ImageScaleFastest}, name: widgets.Hint("name").OneLine()}
		tile.ExtendBaseWidget(tile)
		return tile
	}
	t.grid.UpdateItem = func(scan widget.GridWrapItemID, object fyne.CanvasObject) { t.fill(object.(*thumbnailTile), scan) }
	t.grid.OnSelected = func(scan widget.GridWrapItemID) {
		if scan < t.count() {
			pane.selectRow(t.cohort.Scans[scan].Rows[0])
		}
	}
	t.root = widgets.Column(8, widgets.Stretch(widgets.Card(6, t.grid)),
		widgets.Hint("All FC matrices share one colour scale. Look for any that is washed out, striped or unlike its neighbours. Switch between FC and SC at the right."))
	return t
}

func (t *thumbnails) count() int {
	if t.cohort == nil {
		return 0
	}
	return len(t.cohort.Scans)
}

func (t *thumbnails) refresh() {
	d, structural := t.pane.window.doc, t.pane.kind.Selected == 1
	if d == nil || t.pane.tabs.Selected != thumbnailsTab || d.cohort == t.cohort && structural == t.structural {
		return
	}
	t.painting.stop()
	t.cohort, t.checks, t.structural, t.painted, t.wanted = d.cohort, d.checks, structural, map[int]image.Image{}, nil
	t.grid.UnselectAll()
	t.grid.Refresh()
}

var blankThumbnail = image.NewNRGBA(image.Rect(0, 0, 1, 1))

func (t *thumbnails) fill(tile *thumbnailTile, scan int) {
	if scan >= t.count() {
		return
	}
	t.shows[tile] = scan
	name, tone := t.cohort.Scans[scan].Name(), widgets.Muted
	if t.checks != nil && scan < len(t.checks.Scans) && t.checks.Scans[scan].Outlier {
		name, tone = "Outlier: "+name, widgets.Bad
	}
	tile.name.Toned(tone).Set(name)
	picture, known := t.painted[scan]
	if tile.picture.Image = picture; !known {
		tile.picture.Image = blankThumbnail
		t.want(scan)
	}
	tile.picture.Refresh()
}

// want queues a scan. Those asked for long ago have scrolled out of view, and are dropped.
func (t *thumbnails) want(scan int) {
	if slices.Contains(t.wanted, scan) {
		return
	}
	t.wanted = append(t.wanted, scan)
	if len(t.wanted) > 2*len(t.shows) {
		t.wanted = slices.DeleteFunc(t.wanted, func(scan int) bool { return !t.inView(scan) })
		t.paintNext()
	} else if len(t.wanted) == 1 {
		t.paintNext()
	}
}

func (t *thumbnails) inView(scan int) bool {
	for _, shown := range t.shows {
		if shown == scan {
			return true
		}
	}
	return false
}

func (t *thumbnails) paintNext() {
	const mostKept, batch = 800, 8
	if len(t.wanted) == 0 {
		return
	}
	cohort, structural, scans := t.cohort, t.structural, slices.Clone(t.wanted[:min(len(t.wanted), batch)])
	pixels := float64(thumbnailSide * t.pane.window.pixelScale())
	t.painting.do(func(context.Context) func() {
		pictures := map[int]image.Image{}
		for _, scan := range scans {
			pictures[scan] = blankThumbnail
			if matrix, missing := scanMatrix(cohort, scan, structural); missing == "" {
				if picture, err := render.Paint(thumbnail{matrix}, render.Page{WidthMM: 25.4, HeightMM: 25.4, DPI: pixels}); err == nil {
					pictures[scan] = picture.Image
				}
			}
		}
		return func() {
			if len(t.painted) > mostKept {
				clear(t.painted)
			}
			for tile, scan := range t.shows {
				if picture, ok := pictures[scan]; ok {
					t.painted[scan] = picture
					t.fill(tile, scan)
				}
			}
			t.wanted = slices.DeleteFunc(t.wanted, func(scan int) bool { return pictures[scan] != nil })
			t.paintNext()
		}
	})
}

// pixelScale returns the pixels in one of Fyne's units.
func (w *window) pixelScale() float32 {
	pixels, _ := w.frame.Canvas().PixelCoordinateForPosition(fyne.NewPos(1000, 0))
	return float32(pixels) / 1000
}
