package render

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

func (t Table) columns() int {
	columns := len(t.Header)
	for _, row := range t.Rows {
		columns = max(columns, len(row))
	}
	return columns
}

func (t Table) column(j int) []string {
	cells := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		cells[i] = itemAt(row, j)
	}
	return cells
}

// numeric reports whether a column holds only numbers, alone or as in
// "0.3 ± 0.1", "< 0.001" and "12 (40%)".
func numeric(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		return cell != "n/a" && strings.Trim(cell, "0123456789 .,+-−–±%()[]<>=e*") != ""
	})
}

// Draw implements [Chart].
func (t Table) Draw(c Canvas) {
	columns := t.columns()
	if columns == 0 {
		c.nothing()
		return
	}
	gap, heading := 1.1*c.Em(), TextStyle{Bold: true}
	widths, aligns := make([]vg.Length, columns), make([]float64, columns)
	for j := range widths {
		widths[j] = max(c.widest(TextStyle{}, t.column(j)...), c.widest(heading, strings.Fields(itemAt(t.Header, j))...))
		if j > 0 && numeric(t.column(j)) {
			aligns[j] = 1
		}
	}
	// Headings wrap before cells do.
	room := max(0, c.width()-gap*vg.Length(columns-1))
	extra := make([]vg.Length, columns)
	for j := range extra {
		extra[j] = max(0, c.TextSize(itemAt(t.Header, j), heading).X-widths[j])
	}
	narrow(widths, room)
	narrow(extra, max(0, room-sum(widths)))
	for j := range widths {
		widths[j] += extra[j]
	}
	gap = min(2.5*c.Em(), gap+max(0, room-sum(widths))/vg.Length(columns))
	width := sum(widths) + gap*vg.Length(columns-1)
	left, y, padding := c.Center().X-width/2, c.Max.Y-c.hairline(), 0.25*c.Em()

	rule := func(thickness vg.Length) { c.stroke(ink, thickness, polyline(pt(left, y), pt(left+width, y))) }
	row := func(cells []string, style TextStyle, floor vg.Length) bool {
		var height vg.Length
		texts := make([]paragraph, columns)
		for j := range texts {
			texts[j] = c.wrap(itemAt(cells, j), style, widths[j], 4)
			height = max(height, texts[j].height+2*padding)
		}
		if y-height < floor {
			return false
		}
		for j, text := range texts {
			x := left + sum(widths[:j]) + gap*vg.Length(j) + widths[j]*vg.Length(aligns[j])
			c.write(pt(x, y-padding), text, style.anchored(aligns[j], 0.5))
		}
		c.markAll(box(left, y-height, left+width, y), Hit{Text: strings.Join(cells, ", ")})
		y -= height
		return true
	}
	rule(1.6 * c.hairline())
	if len(t.Header) > 0 && row(t.Header, heading, c.Min.Y) {
		rule(c.hairline())
	}
	for i, cells := range t.Rows {
		floor := c.Min.Y
		if i < len(t.Rows)-1 {
			floor += 1.5 * c.Em()
		}
		if !row(cells, TextStyle{}, floor) {
			c.put(pt(left, y-padding), fmt.Sprintf("and %d more of %d rows", len(t.Rows)-i, len(t.Rows)), TextStyle{Small: true, Colour: softInk, Up: 0.5})
			c.sheet.omitted = append(c.sheet.omitted, t.column(0)[i:]...)
			break
		}
	}
	rule(1.6 * c.hairline())
}

// Numbers implements [Tabulator].
func (t Table) Numbers() []Numbers {
	table := Numbers{Name: "Table"}
	for j := range t.columns() {
		table.Columns = append(table.Columns, Column{Name: itemAt(t.Header, j), Text: t.column(j)})
	}
	if table.Rows() == 0 {
		return nil
	}
	return []Numbers{table}
}
