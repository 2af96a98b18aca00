package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/device"
)

// Beyond this many marks, cells too small to hold a dot are blackened instead.
const mostLooseMarks = 2000

// colourAt returns the colour of a cell of the view.
func (v *matrixView) colourAt(row, column int) color.NRGBA {
	l, i, j := v.layerAt(row, column), v.rows[row], v.columns[column]
	switch {
	case l == nil || v.ByNetwork && !inMask(l.value(i, j)):
		return white
	case !v.ByNetwork:
		return l.colours.At(l.value(i, j))
	case v.groups == nil:
		return SeriesColour(0)
	case v.Regions.Networks[i] == v.Regions.Networks[j]:
		return v.tints[i]
	}
	return grey
}

// standout returns the most extreme cell among some rows and columns: the
// farthest from zero if values are signed, or else the largest.
func (v *matrixView) standout(rows, columns [2]int) (row, column int) {
	row, column = rows[0], columns[0]
	if rows[1]-row == 1 && columns[1]-column == 1 {
		return row, column
	}
	most := math.Inf(-1)
	for r := rows[0]; r < rows[1]; r++ {
		for k := columns[0]; k < columns[1]; k++ {
			if l := v.layerAt(r, k); l != nil {
				size := l.value(v.rows[r], v.columns[k])
				if l.Scale.Signed || v.ByNetwork {
					size = math.Abs(size)
				}
				if size > most {
					row, column, most = r, k, size
				}
			}
		}
	}
	return row, column
}

// cellsOf returns the cells that a pixel shows: the one under its middle or,
// where cells are smaller than pixels, all whose middles it holds.
func cellsOf(pixel, pixels, cells int) [2]int {
	if pixels >= cells {
		under := (2*pixel + 1) * cells / (2 * pixels)
		return [2]int{under, under + 1}
	}
	return [2]int{(2*pixel*cells + pixels - 1) / (2 * pixels), (2*(pixel+1)*cells + pixels - 1) / (2 * pixels)}
}

// imageSize returns the pixels of the cells' image. In PDF and SVG each cell
// gets a whole number of them, enough for viewers not to smooth it.
func (v *matrixView) imageSize() image.Point {
	size, exact := v.pixels(v.area)
	if n := len(v.rows); !exact {
		size.X = n * ((size.X + n - 1) / n)
		size.Y = size.X
	}
	return size
}

// cellShownAt returns the cell whose colour is painted at a point.
func (v *matrixView) cellShownAt(at vg.Point) (row, column int, ok bool) {
	raster, ok := v.sheet.pen.Device.(*device.Raster)
	if !ok || !raster.PixelAt(at).In(raster.Bounds(v.area)) {
		return 0, 0, false
	}
	bounds, n := raster.Bounds(v.area), len(v.rows)
	pixel := raster.PixelAt(at).Sub(bounds.Min)
	row, column = v.standout(cellsOf(pixel.Y, bounds.Dy(), n), cellsOf(pixel.X, bounds.Dx(), n))
	return row, column, true
}

// drawCells draws one image. A pixel that holds several cells shows the most
// extreme, so that a single strong edge is never lost.
func (v *matrixView) drawCells() {
	size, n := v.imageSize(), len(v.rows)
	if size.X == 0 || size.Y == 0 || v.sheet.pen.Device == (device.Blank{}) {
		return
	}
	img := image.NewRGBA(image.Rectangle{Max: size})
	columns := make([][2]int, size.X)
	for x := range columns {
		columns[x] = cellsOf(x, size.X, n)
	}
	var mask []image.Point
	var blank []bool
	if v.ByNetwork {
		mask = v.maskCells()
		blank = blankPixels(mask, size, n)
	}
	for y := range size.Y {
		line, rows := img.Pix[y*img.Stride:][:img.Stride], cellsOf(y, size.Y, n)
		if y > 0 && rows == cellsOf(y-1, size.Y, n) {
			copy(line, img.Pix[(y-1)*img.Stride:])
			continue
		}
		var colour color.NRGBA
		for x := range columns {
			if blank != nil && blank[y*size.X+x] {
				colour = white
			} else if x == 0 || columns[x] != columns[x-1] {
				colour = v.colourAt(v.standout(rows, columns[x]))
			}
			line[4*x], line[4*x+1], line[4*x+2], line[4*x+3] = colour.R, colour.G, colour.B, 255
		}
	}

	marks := v.marks()
	if v.cellSize() < 0.3*v.Em() && len(marks) > mostLooseMarks {
		for _, mark := range marks {
			for y := mark.Y * size.Y / n; y < max((mark.Y+1)*size.Y/n, mark.Y*size.Y/n+1); y++ {
				for x := mark.X * size.X / n; x < max((mark.X+1)*size.X/n, mark.X*size.X/n+1); x++ {
					img.SetRGBA(x, y, color.RGBA(ink))
				}
			}
		}
		marks = nil
	}
	v.sheet.pen.DrawCells(v.area, img)
	v.enlargeSparseEdges(mask)
	radius := clamp(0.17*v.cellSize(), 0.08*v.Em(), 0.22*v.Em())
	for _, mark := range marks {
		cell := v.cells(mark.Y, mark.X, 1, 1)
		centre := cell.Min.Add(cell.Size().Scale(0.5))
		if dark(v.colourAt(mark.Y, mark.X)) && radius < 0.3*v.cellSize() {
			v.dot(centre, 1.55*radius, white)
		}
		v.dot(centre, radius, ink)
	}
}

// marks returns the marked cells of the view, as column and row.
func (v *matrixView) marks() (marks []image.Point) {
	if !v.anyMarked() {
		return nil
	}
	for row, i := range v.rows {
		for column, j := range v.columns {
			if l := v.layerAt(row, column); l != nil && l.marked(i, j) {
				marks = append(marks, image.Pt(column, row))
			}
		}
	}
	return marks
}

func (v *matrixView) anyMarked() bool {
	return slices.ContainsFunc(v.parts, func(l *layer) bool { return slices.Contains(l.Marked, true) })
}

// drawBoundaries rules off the networks, and frames the matrix.
func (v *matrixView) drawBoundaries() {
	colour := translucent(ink, 0.45)
	if v.ByNetwork {
		colour = translucent(ink, 0.25)
	} else if dark(v.parts[0].colours.At(0)) {
		colour = translucent(white, 0.6)
	}
	var path vg.Path
	if !v.Blocks && !scattered(v.rowBands) && !scattered(v.columnBands) {
		for _, b := range v.rowBands[min(1, len(v.rowBands)):] {
			line := v.cells(b.first, 0, 0, len(v.rows))
			path = append(path, polyline(line.Min, line.Max)...)
		}
		for _, b := range v.columnBands[min(1, len(v.columnBands)):] {
			line := v.cells(0, b.first, len(v.rows), 0)
			path = append(path, polyline(line.Min, line.Max)...)
		}
	}
	v.stroke(colour, max(0.25, 0.6*v.hairline()), path)
	// The frame lies outside, where it hides no cell.
	v.stroke(ink, v.hairline(), grown(v.area, v.hairline()/2).Path())
}

func grown(r vg.Rectangle, by vg.Length) vg.Rectangle {
	return box(r.Min.X-by, r.Min.Y-by, r.Max.X+by, r.Max.Y+by)
}

// runs returns the first place and the length of each run of chosen regions.
func runs(regions []int, chosen func(region int) bool) (found [][2]int) {
	for at, region := range regions {
		switch last := len(found) - 1; {
		case !chosen(region):
		case last >= 0 && found[last][0]+found[last][1] == at:
			found[last][1]++
		default:
			found = append(found, [2]int{at, 1})
		}
	}
	return found
}

// drawSelection outlines the selected rows, columns, blocks and edge.
func (v *matrixView) drawSelection() {
	s, n := v.Selection, len(v.rows)
	var areas []vg.Rectangle
	crossings := func(a, b func(int) bool, reach vg.Length) {
		for _, pair := range [][2]func(int) bool{{a, b}, {b, a}} {
			for _, rows := range runs(v.rows, pair[0]) {
				for _, columns := range runs(v.columns, pair[1]) {
					areas = append(areas, grown(v.cells(rows[0], columns[0], rows[1], columns[1]), reach))
				}
			}
		}
	}
	inNetwork := func(name string) func(int) bool {
		return func(i int) bool { return name != "" && v.Regions.Networks[i] == name }
	}
	everywhere, rim := func(int) bool { return true }, 1.2*v.hairline()
	crossings(inNetwork(s.Network), everywhere, 0)
	if s.Block != nil {
		crossings(inNetwork(s.Block[0]), inNetwork(s.Block[1]), 0)
	}
	switch {
	case !v.Blocks:
		crossings(func(i int) bool { return slices.Contains(s.Regions, i) }, everywhere, rim)
		if s.Edge != nil {
			crossings(func(i int) bool { return i == s.Edge[0] }, func(i int) bool { return i == s.Edge[1] }, max(rim, 0.45*v.Em()-v.cellSize()/2))
		}
	case s.Edge != nil:
		crossings(inNetwork(itemAt(v.sheet.page.Networks, s.Edge[0])), inNetwork(itemAt(v.sheet.page.Networks, s.Edge[1])), 0)
	}
	// A network that the file's order scatters would bury the matrix in outlines.
	areas = areas[:min(len(areas), 4*n)]
	var path vg.Path
	for _, area := range areas {
		path = append(path, area.Path()...)
	}
	v.stroke(glow, 3.4*v.hairline(), path)
	v.stroke(ink, 1.3*v.hairline(), path)
}
