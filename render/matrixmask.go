package render

import (
	"cmp"
	"image"
	"slices"
)

// maskCells returns the cells of the view that a mask holds, as column and row,
// in no order. It goes by the values as they are stored, which is several
// times quicker than looking up each cell of a sparse mask.
func (v *matrixView) maskCells() (cells []image.Point) {
	l := v.parts[0]
	rowOf, columnOf := placesOf(v.rows, l.n), placesOf(v.columns, l.n)
	add := func(i, j int) {
		if rowOf[i] >= 0 && columnOf[j] >= 0 {
			cells = append(cells, image.Pt(columnOf[j], rowOf[i]))
		}
	}
	values := l.Values
	for i := range l.n {
		first := i + 1
		if l.square() {
			first = 0
		}
		for k, value := range values[:l.n-first] {
			if inMask(value) {
				if add(i, first+k); !l.square() {
					add(first+k, i)
				}
			}
		}
		values = values[l.n-first:]
	}
	return cells
}

func inReadingOrder(cells []image.Point) []image.Point {
	slices.SortFunc(cells, func(a, b image.Point) int { return cmp.Or(a.Y-b.Y, a.X-b.X) })
	return cells
}

// placesOf returns each region's place among those shown, or -1.
func placesOf(shown []int, regions int) []int {
	places := slices.Repeat([]int{-1}, regions)
	for place, region := range shown {
		places[region] = place
	}
	return places
}

// blankPixels says which pixels of a shrunken mask hold none of its cells. It
// is nil where cells are larger than pixels.
func blankPixels(cells []image.Point, size image.Point, n int) []bool {
	if size.X >= n || size.Y >= n {
		return nil
	}
	pixelsOf := func(pixels int) []int {
		of := make([]int, n)
		for pixel := range pixels {
			held := cellsOf(pixel, pixels, n)
			for cell := held[0]; cell < held[1]; cell++ {
				of[cell] = pixel
			}
		}
		return of
	}
	x, y, blank := pixelsOf(size.X), pixelsOf(size.Y), slices.Repeat([]bool{true}, size.X*size.Y)
	for _, cell := range cells {
		blank[y[cell.Y]*size.X+x[cell.X]] = false
	}
	return blank
}

// enlargeSparseEdges draws the few edges of a large mask bigger than their
// cells, which would be too small to see in print.
func (v *matrixView) enlargeSparseEdges(cells []image.Point) {
	reach := (0.2*v.Em() - v.cellSize()) / 2
	if reach <= 0 || len(cells) > mostLooseMarks {
		return
	}
	for _, cell := range inReadingOrder(cells) {
		v.fill(v.colourAt(cell.Y, cell.X), grown(v.cells(cell.Y, cell.X, 1, 1), reach).Path())
	}
}
