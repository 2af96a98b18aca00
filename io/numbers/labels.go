package numbers

import (
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/sheet"
)

// indexNames head a column that counts or names the rows.
var indexNames = strings.Fields(`node nodes index idx id roi rois roiid region regions regionid label labels name parcel row
	time times timepoint timesec seconds t tr volume vol frame unnamed0 subject subjectid participant participantid`)

// series describes cells that might be labels although they are numbers.
type series struct {
	length     int
	whole      bool // all are whole numbers, and no two are equal
	increasing bool
	counting   bool // 0, 1, 2... or 1, 2, 3...
}

func describe(cells []string) series {
	s := series{length: len(cells), whole: true, increasing: true, counting: true}
	var before float64
	for i, cell := range cells {
		value, ok := sheet.Lenient(cell)
		if !ok || math.IsNaN(value) || value < 0 {
			return series{}
		}
		s.whole = s.whole && value == math.Trunc(value)
		s.increasing = s.increasing && (i == 0 || value > before)
		s.counting = s.counting && ((i == 0 && (value == 0 || value == 1)) || (i > 0 && value == before+1))
		before = value
	}
	s.whole = s.whole && (s.increasing || sheet.Distinct(cells))
	return s
}

// isFractional reports whether most values other than zero have a fraction.
func isFractional(cells []string) bool {
	fractions := sheet.Count(cells, hasFraction)
	others := sheet.Count(cells, func(cell string) bool {
		value, _ := sheet.Lenient(cell)
		return math.Abs(value) > 0 && !math.IsInf(value, 0) && !hasFraction(cell)
	})
	return fractions > 0 && fractions >= others
}

// countsOn reports whether each cell is the number after the one before, as
// when a table is simply filled with 1, 2, 3...
func countsOn(cells []string) bool {
	start, _ := sheet.Lenient(cells[0])
	for i, cell := range cells {
		if value, _ := sheet.Lenient(cell); value != start+float64(i) {
			return false
		}
	}
	return true
}

// findNumericHeader takes the first row for a header if it holds labels such
// as pandas' 0, 1, 2... or an atlas's 2001, 2002...
func (l *layout) findNumericHeader() {
	if l.header != nil || len(l.body) < 2 {
		return
	}
	all, next := l.Cells(l.body[0]), l.Cells(l.body[1])
	if l.isNumericHeader(sheet.Filled(all), next, len(all) == len(next)-1 && next[len(next)-1] != "") {
		l.header, l.headerLine, l.body = all, l.body[0].Number, l.body[1:]
		l.Note("%s was read as the columns' labels, not as values", l.Place(l.headerLine))
	}
}

func (l *layout) isNumericHeader(first, second []string, short bool) bool {
	if len(first) < l.lead+2 || len(second) < l.lead+2 {
		return false
	}
	if l.nameColumn >= 0 {
		corner := first[l.nameColumn]
		labels := describe(first[l.lead:])
		return (short && describe(first).whole) ||
			(labels.whole && (corner == "" || slices.Contains(indexNames, sheet.Key(corner)) ||
				(len(l.body) == labels.length+1 && (labels.counting || isFractional(second)))))
	}
	first, second = first[l.lead:], second[l.lead:]
	rows, fractional := len(l.body)-1, isFractional(second[1:])
	if short {
		labels := describe(first)
		return labels.whole && labels.increasing && describe(l.column(l.body[1:], l.lead)).whole && (labels.counting || fractional)
	}
	if !sheet.IsNumber(first[0]) {
		// A blank corner may also be the blank diagonal of a matrix.
		labels := describe(first[1:])
		isCorner := first[0] == "" || slices.Contains(indexNames, sheet.Key(first[0]))
		return labels.whole && !sheet.Missing(second[0]) && (fractional || labels.counting ||
			(labels.increasing && (labels.length > 4 || (isCorner && !sheet.Missing(second[1])))))
	}
	const long = 8 // too many for values to look like labels by chance
	if inner := describe(first[1:]); inner.whole && inner.increasing && rows == inner.length && (fractional || rows >= long) &&
		slices.Equal(first[1:], l.column(l.body[1:], l.lead)) {
		// A symmetric matrix also repeats its first row in its first column.
		return (inner.counting && rows > 2) || rows >= long
	}
	labels := describe(first)
	switch {
	case !labels.whole:
		return false
	case rows+1 == labels.length: // square as it stands
		return fractional && labels.increasing && labels.length >= long
	case fractional:
		return labels.length >= long || (labels.increasing && labels.length > 2) || (labels.counting && rows == labels.length)
	case !labels.increasing || countsOn(slices.Concat(first, second)):
		return false
	}
	return (rows == labels.length && (labels.length > 3 || (labels.counting && labels.length == 3))) || (labels.counting && labels.length >= long)
}

// findIndexColumns takes leading columns of numbers for labels where the
// header or their regularity says so.
func (l *layout) findIndexColumns() {
	first := l.Cells(l.body[0])
	if l.header != nil && len(l.header) == len(first)-1 && first[len(first)-1] != "" && sheet.Distinct(l.column(l.body, 0)) &&
		(l.nameColumn == 0 || describe(l.column(l.body, 0)).whole) {
		l.header = slices.Insert(l.header, 0, "") // R's write.table has no corner cell
	}
	first = sheet.Filled(first)
	const mostColumns = 3
	for range mostColumns {
		if len(first) < l.lead+2 || !l.isIndexColumn(first[l.lead:]) {
			return
		}
		if l.header == nil || sheet.IsNumber(l.heading(l.lead)) {
			l.Note("column %d was read as the rows' labels, not as values", l.lead+1)
		}
		if l.nameColumn < 0 {
			l.nameColumn = l.lead
		}
		l.lead++
		// A counter may come before the names, as pandas writes them.
		if names := l.column(l.body, l.lead); 2*sheet.Count(names, sheet.IsText) > len(names) {
			l.nameColumn = l.lead
			l.lead++
		}
	}
}

func (l *layout) isIndexColumn(first []string) bool {
	cells := l.column(l.body, l.lead)
	labels := describe(cells)
	rows, columns := len(cells), len(first)-1
	if l.header != nil {
		heading := l.heading(l.lead)
		if heading == "" {
			return l.nameColumn < 0 && (labels.whole || labels.increasing || (sheet.Distinct(cells) && rows == columns))
		}
		if slices.Contains(indexNames, sheet.Key(heading)) {
			return labels.whole || labels.increasing
		}
		if len(l.header) > l.lead && rows > 1 && slices.Equal(cells, sheet.Filled(l.header[l.lead+1:])) {
			return true
		}
	}
	const long = 8
	switch {
	case l.nameColumn >= 0 || !labels.whole || rows < 3 || rows == columns+1:
		return false
	case isFractional(first[1:]):
		return (rows == columns && labels.increasing) || rows >= long
	case !labels.increasing:
		return false
	}
	return rows == columns && (labels.counting || rows > 4) && !countsOn(slices.Concat(first, cells[1:2]))
}
