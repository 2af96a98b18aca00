package render

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Key is one entry of a legend.
type Key struct {
	Label     string
	Colour    color.Color
	Selection Selection // what a click on it selects

	symbol symbol
	dashes []vg.Length
}

type symbol int

const (
	squareSymbol symbol = iota
	dotSymbol
	lineSymbol
	markSymbol
)

func networkKeys(networks []Network) []Key {
	keys := make([]Key, len(networks))
	for i, n := range networks {
		keys[i] = Key{Label: networkLabel(n.Name), Colour: n.Colour, Selection: Selection{Network: n.Name}}
	}
	return keys
}

// legend is keys laid out by rows, in columns.
type legend struct {
	keys          []Key
	labels        []paragraph
	columns       []vg.Length // their widths, with the gap after each
	width, height vg.Length
	cut           bool
}

func (c Canvas) keyGap() vg.Length  { return 0.9 * c.Em() }
func (c Canvas) keyStep() vg.Length { return 1.25 * c.fontSize(tickText) }

func (k Key) indent(c Canvas) vg.Length {
	if k.symbol == lineSymbol {
		return 1.9 * c.Em()
	}
	return 1.1 * c.Em()
}

// newLegend uses as few rows as the width allows, and shortens labels only if
// the height is not enough either. Keys without a label are dropped.
func (c Canvas) newLegend(keys []Key, width, height vg.Length) legend {
	l := legend{keys: slices.DeleteFunc(slices.Clone(keys), func(k Key) bool { return k.Label == "" })}
	n := len(l.keys)
	if n == 0 {
		return l
	}
	widths := make([]vg.Length, n)
	for i, k := range l.keys {
		widths[i] = k.indent(c) + c.TextSize(k.Label, tickText).X + c.keyGap()
	}
	mostRows := clamp(int(height/c.keyStep()), 1, n)
	for rows := 1; rows <= mostRows; rows++ {
		l.columns = make([]vg.Length, (n+rows-1)/rows)
		for i, w := range widths {
			l.columns[i%len(l.columns)] = max(l.columns[i%len(l.columns)], w)
		}
		if l.width = sum(l.columns) - c.keyGap(); l.width <= width {
			break
		}
	}
	if l.width > width {
		l.columns = l.columns[:clamp(int(width/(4*c.Em())), 1, len(l.columns))]
		narrow(l.columns, width+c.keyGap())
		l.width = width
	}
	for i, k := range l.keys {
		label := c.wrap(k.Label, tickText, l.columns[i%len(l.columns)]-k.indent(c)-c.keyGap(), 1)
		l.labels, l.cut = append(l.labels, label), l.cut || label.cut
	}
	rows := (n + len(l.columns) - 1) / len(l.columns)
	l.height, l.cut = vg.Length(min(rows, mostRows))*c.keyStep(), l.cut || rows > mostRows
	return l
}

func sum[T vg.Length | float64](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}

// narrow shrinks the widest of some widths until together they fit the room.
func narrow(widths []vg.Length, room vg.Length) {
	for i, w := range slices.Sorted(slices.Values(widths)) {
		if share := room / vg.Length(len(widths)-i); w > share {
			for j := range widths {
				widths[j] = min(widths[j], share)
			}
			return
		}
		room -= w
	}
}

// room returns the height that the legend takes, with a gap.
func (l legend) room(c Canvas) vg.Length {
	if len(l.keys) == 0 {
		return 0
	}
	return l.height + 0.5*c.Em()
}

// draw hangs the legend from its top left corner, moved to stay on the canvas.
func (l legend) draw(c Canvas, corner vg.Point) {
	corner.X = clamp(corner.X, c.Min.X, c.Max.X-l.width)
	em := c.Em()
	for i, k := range l.keys {
		column, down := i%len(l.columns), (vg.Length(i/len(l.columns))+0.5)*c.keyStep()
		if down > l.height {
			c.sheet.omitted = append(c.sheet.omitted, k.Label)
			continue
		}
		x, y := corner.X+sum(l.columns[:column]), corner.Y-down
		switch k.symbol {
		case squareSymbol:
			c.fill(k.Colour, box(x, y-0.36*em, x+0.72*em, y+0.36*em).Path())
		case dotSymbol:
			c.dot(pt(x+0.36*em, y), 0.3*em, k.Colour)
		case markSymbol:
			c.dot(pt(x+0.36*em, y), 0.17*em, k.Colour)
		case lineSymbol:
			c.stroke(k.Colour, 1.6*c.hairline(), polyline(pt(x, y), pt(x+1.55*em, y)), k.dashes...)
		}
		c.write(pt(x+k.indent(c), y), l.labels[i], tickText.litIf(c.lit(k.Selection, "")))
		if !k.Selection.Empty() {
			c.markAll(box(x, y-c.keyStep()/2, x+k.indent(c)+l.labels[i].width, y+c.keyStep()/2), Hit{Text: k.Label, Selection: k.Selection})
		}
	}
}

// Legend draws keys along the bottom, and returns the canvas that is left.
func (c Canvas) Legend(keys []Key) Canvas {
	l := c.newLegend(keys, c.width(), 0.5*c.height())
	l.draw(c, pt(c.Center().X-l.width/2, c.Min.Y+l.height))
	return c.Inset(0, l.room(c), 0, 0)
}
