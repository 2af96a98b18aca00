package sheet

import (
	"fmt"
	"math"
	"strings"
)

// Clues gathers what cells reveal about their decimal mark. Only a number
// such as 1.234 or 1,234 can be read both ways, and its neighbours settle it.
type Clues struct {
	sheet   *Sheet
	certain Style
	// doubtful holds the first number that could be read both ways, for the
	// point and for the comma.
	doubtful [2]struct {
		cell string
		line int
	}
	padded    bool // a doubtful number ends in 0
	whole     bool // a number other than 0 has no mark
	ungrouped bool // a number of 1000 or more has no mark
	// small lists the whole numbers met below 1000, and columns which columns
	// have had one of them and which a doubtful number.
	small   [1000]bool
	columns [256]struct{ small, doubtful bool }
}

// Clues starts a search for the decimal mark.
func (s *Sheet) Clues() *Clues { return &Clues{sheet: s} }

// Settled reports whether more cells can change nothing.
func (c *Clues) Settled() bool {
	// A workbook's own numbers have points, whatever its text cells have.
	return c.certain == point || (c.certain == comma && !c.sheet.Workbook)
}

// Add looks at one cell.
func (c *Clues) Add(cell string, line, column int) {
	if c.Settled() {
		return
	}
	seen := &c.columns[min(uint(column), uint(len(c.columns)-1))]
	asPoint, fitsPoint := point.Number(cell)
	if !strings.ContainsAny(cell, ".,，．") {
		if size := math.Abs(asPoint); fitsPoint && size >= 1 && !math.IsInf(size, 0) {
			c.whole, c.ungrouped = true, c.ungrouped || size >= 1000
			if size < 1000 {
				c.small[int(size)], seen.small = true, true
			}
		}
		return
	}
	asComma, fitsComma := comma.Number(cell)
	hasComma := strings.ContainsAny(cell, ",，")
	switch {
	case fitsPoint && (!fitsComma || (c.sheet.Workbook && !hasComma && math.Abs(asPoint-asComma) > 0)):
		c.certain = point
	case fitsComma && !fitsPoint:
		c.certain = comma
	case fitsPoint && math.Abs(asPoint-asComma) > 0:
		seen.doubtful = true
		first := &c.doubtful[0]
		if hasComma {
			first = &c.doubtful[1]
			c.padded = c.padded || strings.HasSuffix(cell, "0")
		}
		if first.cell == "" {
			first.cell, first.line = cell, line
		}
	}
}

// areCounts reports whether doubtful numbers stand among many whole ones, in
// several columns. Were they decimals, hardly any number would be whole.
func (c *Clues) areCounts() bool {
	const fewestValues, fewestColumns = 8, 3
	values, columns := 0, 0
	for _, met := range c.small {
		if met {
			values++
		}
	}
	for _, column := range c.columns {
		if column.small && column.doubtful {
			columns++
		}
	}
	return values >= fewestValues && columns >= fewestColumns && !c.ungrouped
}

// Certain reports whether a cell has shown the decimal mark.
func (c *Clues) Certain() bool { return c.certain != Style{} }

// Adopt takes the decimal mark from a wider search, if it found one.
func (c *Clues) Adopt(wider *Clues) { c.certain = wider.certain }

// Style returns the decimal mark. Where it is likely but not shown, a note
// says how the numbers were read; where it is open, that is an error.
func (c *Clues) Style() (style Style, note string, err error) {
	withPoint, withComma := c.doubtful[0], c.doubtful[1]
	semicolons := c.sheet.Separator == ';'
	first := withComma
	if first.cell == "" {
		first = withPoint
	}
	switch {
	case c.Certain():
		return c.certain, "", nil
	case first.cell == "":
		return point, "", nil
	case withComma.cell == "" && (c.ungrouped || !c.whole || c.sheet.Separator == ',' || c.sheet.Separator == ' '):
		return point, "", nil
	case withComma.cell == "" && c.areCounts():
		style = comma
	case withComma.cell == "" && !semicolons, withPoint.cell == "" && c.areCounts():
		style = point
	case withPoint.cell == "" && (c.ungrouped || (semicolons && !c.whole)):
		style = comma
	case withPoint.cell == "" && !semicolons && c.whole && c.padded:
		style = point // what drops the zeros of 12,000 would drop that of 1,230
	}
	asPoint, _ := point.Number(first.cell)
	asComma, _ := comma.Number(first.cell)
	if style == (Style{}) {
		return style, "", fmt.Errorf("%s: %s could be %g or %g, and no other number settles it; save the file without thousands separators, or with another number of decimals than three",
			c.sheet.Place(first.line), Quote(first.cell), min(asPoint, asComma), max(asPoint, asComma))
	}
	value, _ := style.Number(first.cell)
	return style, fmt.Sprintf("%s: %s was read as %g, and numbers like it in the same way; if that is wrong, save the file without thousands separators and with decimal points",
		c.sheet.Place(first.line), Quote(first.cell), value), nil
}
