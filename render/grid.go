package render

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/device"
)

// cell is a panel in its place.
type cell struct {
	Panel
	row, column   int
	whole, canvas Canvas // with and without the heading
	heading       paragraph
	letter        string
	fit           fit
}

// place fills rows of the given length with the panels.
func (g Grid) place(columns int) (cells []cell, rows int) {
	column := columns
	for _, panel := range g.Panels {
		panel.Span = clamp(panel.Span, 1, columns)
		if column+panel.Span > columns {
			rows, column = rows+1, 0
		}
		cells = append(cells, cell{Panel: panel, row: rows - 1, column: column})
		column += panel.Span
	}
	return cells, rows
}

// columnsFor returns the number of columns that gives the roomiest cells.
func (g Grid) columnsFor(c Canvas) int {
	if g.Columns > 0 {
		return g.Columns
	}
	best, most := 1, vg.Length(0)
	for columns := 1; columns <= len(g.Panels); columns++ {
		_, rows := g.place(columns)
		if room := min(c.width()/vg.Length(columns)/1.25, c.height()/vg.Length(rows)); room > most {
			best, most = columns, room
		}
	}
	return best
}

// tracks returns where each of n columns or rows starts, and one more start
// beyond the last, when they share a length with gaps between them.
func tracks(weights []float64, n int, length, gap vg.Length) []vg.Length {
	shares := make([]float64, n)
	for i := range shares {
		if shares[i] = valueAt(weights, i); !(shares[i] > 0 && finite(shares[i])) {
			shares[i] = 1
		}
	}
	starts := make([]vg.Length, n+1)
	for i, share := range shares {
		starts[i+1] = starts[i] + gap + max(0, length-gap*vg.Length(n-1))*vg.Length(share/sum(shares))
	}
	return starts
}

// Draw implements [Chart].
func (g Grid) Draw(c Canvas) {
	columns := g.columnsFor(c)
	c = g.shareKeys(c, columns)
	cells, rows := g.place(columns)
	gap := 1.2 * c.Em()
	xs, ys := tracks(g.Widths, columns, c.width(), gap), tracks(g.Heights, rows, c.height(), gap)
	cells = slices.DeleteFunc(cells, func(k cell) bool { return k.Chart == nil })
	headings := make([]vg.Length, rows)
	for i := range cells {
		k := &cells[i]
		k.canvas = c.Inset(xs[k.column], max(0, c.height()-ys[k.row+1]+gap), max(0, c.width()-xs[k.column+k.Span]+gap), ys[k.row])
		k.canvas.shared = fit{}
		k.prepare(g.Letters, i)
		headings[k.row] = max(headings[k.row], k.headingRoom())
	}
	for i := range cells {
		k := &cells[i]
		k.whole = k.canvas
		// A grid within starts with headings of its own, which line up with these.
		if _, nested := k.Chart.(Grid); !nested || k.headingRoom() > 0 {
			k.canvas = k.canvas.Inset(0, 0, 0, headings[k.row])
		}
		k.fit = k.canvas.measure(k.Chart)
	}
	for _, k := range cells {
		k.drawHeading()
		k.canvas.shared = k.sharedFit(cells)
		if k.canvas.empty() {
			c.sheet.cramped++
		} else {
			k.Chart.Draw(k.canvas)
		}
	}
}

// prepare gives the cell its style, letter and heading. Letters run on through
// the page; within a lettered panel they become b1, b2 and so on.
func (k *cell) prepare(lettered bool, index int) {
	c := &k.canvas
	if k.Style != nil {
		c.Style, c.rangeIsColour = *k.Style, ControlsOf(k.Chart).Colours
		if k.Title = cmp.Or(k.Style.Title, k.Title); k.Style.HideTitle {
			k.Title = ""
		}
	}
	switch {
	case lettered && c.letter != "":
		k.letter = c.letter + strconv.Itoa(index+1)
		c.letter = k.letter + "."
	case lettered:
		k.letter = panelLetter(c.sheet.letters)
		c.letter = k.letter
		c.sheet.letters++
	}
	k.heading = c.wrap(k.Title, TextStyle{}, c.width()-k.indent(), 3)
}

// panelLetter counts a to z, then aa, ab and so on.
func panelLetter(i int) string {
	if i < 26 {
		return string(rune('a' + i))
	}
	return panelLetter(i/26-1) + panelLetter(i%26)
}

func (k *cell) indent() vg.Length {
	if k.letter == "" {
		return 0
	}
	return k.canvas.TextSize(k.letter, letterText).X + 0.6*k.canvas.Em()
}

// drop is how far the title is lowered to share the letter's baseline.
func (k *cell) drop() vg.Length {
	if k.letter == "" {
		return 0
	}
	return (1 - device.Descent) * (k.canvas.fontSize(letterText) - k.canvas.Em())
}

func (k *cell) headingRoom() vg.Length {
	if k.letter == "" && k.heading.height == 0 {
		return 0
	}
	return k.drop() + max(k.heading.height, k.canvas.Em()) + 0.45*k.canvas.Em()
}

// drawHeading sets a title after its letter or, without one, in the middle.
func (k *cell) drawHeading() {
	c := k.whole
	if k.letter == "" {
		middle := clamp(c.Center().X+k.fit.offset, c.Min.X+k.heading.width/2, c.Max.X-k.heading.width/2)
		c.write(pt(middle, c.Max.Y), k.heading, TextStyle{Across: 0.5, Up: 0.5})
		return
	}
	c.put(pt(c.Min.X, c.Max.Y), k.letter, letterText.anchored(0, 0.5))
	c.write(pt(c.Min.X+k.indent(), c.Max.Y-k.drop()), k.heading, TextStyle{Up: 0.5})
}

// measure asks this package's charts how they would sit on the canvas.
func (c Canvas) measure(chart Chart) (f fit) {
	switch chart.(type) {
	case Matrix, Violins, Bars, Lines, Histogram, Scatter:
		if c.measured = &f; !c.empty() {
			chart.Draw(c)
		}
	}
	return f
}

// sharedFit returns the margins that line the cell up with its row and column,
// and the side of the smallest matrix in a cell of its size.
func (k *cell) sharedFit(cells []cell) fit {
	shared := k.fit
	for _, other := range cells {
		for s, aligned := range map[side]bool{
			topSide: other.row == k.row, bottomSide: other.row == k.row,
			leftSide: other.column == k.column, rightSide: other.column+other.Span == k.column+k.Span,
		} {
			if aligned && other.fit.margins[s]-k.fit.margins[s] < 4*k.canvas.Em() {
				shared.margins[s] = max(shared.margins[s], other.fit.margins[s])
			}
		}
		if other.fit.square > 0.8*k.fit.square && distance(other.canvas.Size(), k.canvas.Size()) < 2*k.canvas.Em() {
			shared.square = min(shared.square, other.fit.square)
		}
	}
	return shared
}

// Controls implements [Controller]: those of the panels that take the page's style.
func (g Grid) Controls() Controls {
	var all Controls
	for _, panel := range g.Panels {
		if panel.Style != nil {
			continue
		}
		c := ControlsOf(panel.Chart)
		all.Zoom, all.Rotate, all.Cursor = all.Zoom || c.Zoom, all.Rotate || c.Rotate, all.Cursor || c.Cursor
		all.Colours, all.Range, all.Networks = all.Colours || c.Colours, all.Range || c.Range, all.Networks || c.Networks
		for _, view := range c.Views {
			if !slices.Contains(all.Views, view) {
				all.Views = append(all.Views, view)
			}
		}
	}
	return all
}

// Numbers implements [Tabulator].
func (g Grid) Numbers() []Numbers {
	var all []Numbers
	for i, panel := range g.Panels {
		for _, table := range NumbersOf(panel.Chart) {
			table.Name = cmp.Or(panel.Title, "Panel "+strconv.Itoa(i+1)) + ": " + table.Name
			all = append(all, table)
		}
	}
	return all
}
