package numbers

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/sheet"
)

var errNoNumbers = errors.New("expected rows of numbers, found only text; choose the file that holds the matrix or time series")

// layout says where the numbers of a sheet lie.
type layout struct {
	*sheet.Sheet
	body       []sheet.Line
	header     []string // a cell for every column, those of names too
	headerLine int
	lead       int // columns before the numbers
	nameColumn int // which of them names the rows, or -1
	moved      int // how many of them came from after the numbers
}

func findLayout(s *sheet.Sheet) (*layout, error) {
	l := &layout{Sheet: s, nameColumn: -1}
	typical := typicalRow(s)
	if typical == nil {
		return nil, errNoNumbers
	}
	if err := l.findBody(typical); err != nil {
		return nil, err
	}
	l.trimFooter(typical)
	l.moveLastTextColumns(typical)
	l.findTextColumns()
	if l.header == nil {
		l.findCommentedHeader(typical)
	}
	return l, nil
}

// isData reports whether a row, after any names, is mostly numbers. One word
// among numbers is a mistake to report, not a header.
func isData(cells []string) bool {
	first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" && !sheet.IsText(cell) })
	if first < 0 {
		return false
	}
	texts := sheet.Count(cells[first:], sheet.IsText)
	values := sheet.Count(cells[first:], sheet.HasContent) - texts
	const mostNames = 4
	names := sheet.Count(cells[:first], sheet.HasContent)
	return values > texts && (names <= mostNames || values > names) && (names <= values || slices.ContainsFunc(cells, sheet.IsNumber))
}

// typicalRow returns a row of numbers of middling fullness, or nil.
func typicalRow(s *sheet.Sheet) []string {
	var rows [][]string
	for _, line := range sheet.Sample(s.Lines, 7) {
		if cells := s.Cells(line); isData(cells) {
			rows = append(rows, cells)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b []string) int { return len(sheet.Filled(a)) - len(sheet.Filled(b)) })
	return rows[len(rows)/2]
}

// findBody parts the lines above the numbers into titles and the header.
func (l *layout) findBody(typical []string) error {
	header := -1
	for i, line := range l.Lines {
		cells := l.Cells(line)
		if l.startsBody(cells, typical) {
			l.body = l.Lines[i:]
			for k, title := range l.Lines[:i] {
				if k != header {
					l.Skip(title, "a title")
				}
			}
			return nil
		}
		// Units below the names, or networks above them, repeat themselves.
		if !isUnits(cells) && l.couldBeHeader(i, cells, typical) && (header < 0 || distinctNames(cells) || !distinctNames(l.header)) {
			header, l.header, l.headerLine = i, cells, line.Number
		}
	}
	return errNoNumbers
}

// spans reports whether a row reaches across a typical one, or lacks only the
// corner above its name.
func spans(cells, typical []string) bool {
	width := len(sheet.Filled(typical))
	_, isNumbered := nodeNumber(typical[0])
	nearlyFull := sheet.Count(cells, sheet.HasContent) >= max(2, width-1)
	switch {
	case len(sheet.Filled(cells)) >= width:
		return true
	case len(cells) == len(typical):
		return nearlyFull && sheet.IsText(typical[width-1])
	case len(cells) == 2 && isData(cells): // such as "TR, 2"
		return false
	}
	return nearlyFull && len(cells) == len(typical)-1 && (isNumbered || sheet.IsText(typical[0]))
}

// startsBody leans towards data: a damaged first row must give an error, and
// not pass for a title.
func (l *layout) startsBody(cells, typical []string) bool {
	width, filled := len(sheet.Filled(typical)), sheet.Count(cells, sheet.HasContent)
	texts, names := sheet.Count(cells, sheet.IsText), sheet.Count(typical, sheet.IsText)
	switch {
	case !isData(cells): // but a missing region's row may hold only its name
		return names > 0 && filled == 1 && len(cells) == len(typical) && slices.Contains(l.header, sheet.Filled(cells)[len(sheet.Filled(cells))-1])
	case texts == 0 && l.header != nil && isUnits(cells):
		return false
	case texts == 0:
		return true
	case texts > names+1 && !slices.ContainsFunc(cells, hasFraction): // some atlases name areas V1, 4, 3b
		return false
	case names > 0:
		return l.header != nil || 2*filled > width
	}
	return len(sheet.Filled(cells)) >= width || filled > 3+width*3/4
}

func (l *layout) couldBeHeader(i int, cells, typical []string) bool {
	width, filled := len(sheet.Filled(typical)), sheet.Count(cells, sheet.HasContent)
	if l.Separator == ' ' { // where any sentence falls into cells
		return spans(cells, typical) && !l.standsApart(i) && (width > 2 || len(cells) <= width)
	}
	// One that is a little too short is a header too, and is reported.
	return (spans(cells, typical) && 2*filled >= width) || (filled >= 4 && 4*filled > 3*width)
}

// isUnits recognises a row that gives each column the unit "-".
func isUnits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-–—") != "" })
}

func hasFraction(cell string) bool {
	value, ok := sheet.Lenient(cell)
	return ok && math.Abs(value-math.Trunc(value)) > 0
}

func distinctNames(cells []string) bool {
	return sheet.Distinct(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" }))
}

// standsApart reports whether a blank line follows line i but not the next.
func (l *layout) standsApart(i int) bool {
	return i+2 < len(l.Lines) && l.Lines[i+1].Number > l.Lines[i].Number+1 && l.Lines[i+2].Number == l.Lines[i+1].Number+1
}

func (l *layout) trimFooter(typical []string) {
	named := slices.ContainsFunc(typical, sheet.IsText)
	for ; len(l.body) > 1; l.body = l.body[:len(l.body)-1] {
		last := l.body[len(l.body)-1]
		cells := l.Cells(last)
		apart := last.Number > l.body[len(l.body)-2].Number+1
		isWords := !isData(cells) && sheet.IsText(cells[0]) && len(sheet.Key(cells[0])) > 2 && cells[0][0] > '9'
		switch {
		case sheet.IsTotal(cells) && !slices.Contains(l.header, cells[0]):
			l.Skip(last, "a row of totals")
		case isWords && (apart || !named):
			l.Skip(last, "a footnote")
		default:
			return
		}
	}
}

// column returns cell i of each line.
func (l *layout) column(lines []sheet.Line, i int) []string {
	cells := make([]string, len(lines))
	for r, line := range lines {
		cursor := l.Cursor(line)
		for range i + 1 {
			cells[r], _ = cursor.Next()
		}
	}
	return cells
}

// moveLastTextColumns brings headed columns of text, such as names or remarks,
// from after the numbers to before them, where text is expected.
func (l *layout) moveLastTextColumns(typical []string) {
	const mostColumns, fewestNumbers = 4, 3
	if len(l.header) != len(typical) {
		return
	}
	header := l.header[:max(len(sheet.Filled(l.header)), len(sheet.Filled(typical)))]
	from := len(header)
	for from > max(len(header)-mostColumns, fewestNumbers) && !sheet.IsNumber(typical[from-1]) {
		cells := l.column(l.body, from-1)
		if !slices.ContainsFunc(cells, sheet.IsText) || slices.ContainsFunc(cells, sheet.IsNumber) {
			break
		}
		from--
	}
	if from == len(header) {
		return
	}
	l.Note("the text from column %d on was not read as values", from+1)
	move := func(cells []string) []string {
		if len(cells) < len(header) {
			cells = slices.Concat(make([]string, len(header)-from), cells) // stays short, and is reported
			return cells[:min(len(cells), len(header)-1)]
		}
		return slices.Concat(cells[from:len(header)], cells[:from], cells[len(header):])
	}
	l.header, l.body, l.moved = move(l.header), slices.Clone(l.body), len(header)-from
	for i, line := range l.body {
		l.body[i].Text = l.Join(move(l.Cells(line)))
	}
}

// findTextColumns passes over the leading columns that hold names, and over
// a margin of empty ones.
func (l *layout) findTextColumns() {
	const mostColumns = 32
	for i := range mostColumns {
		cells := l.column(l.body, i)
		switch {
		case i < l.moved:
			if sheet.Distinct(cells) {
				l.nameColumn = i
			}
		case 2*sheet.Count(cells, sheet.IsText) > len(cells):
			if l.nameColumn < 0 || sheet.Distinct(cells) {
				l.nameColumn = i
			}
		case i == l.lead && l.nameColumn < 0 && !slices.ContainsFunc(cells, sheet.HasContent) && l.heading(i) == "":
		default:
			return
		}
		l.lead = i + 1
	}
}

func (l *layout) heading(i int) string {
	if i < len(l.header) {
		return l.header[i]
	}
	return ""
}

func (l *layout) findCommentedHeader(typical []string) {
	cells, line := l.CommentAbove(l.body[0].Number)
	cells = sheet.Filled(cells)
	isRemark := strings.Contains(line.Text, ": ") || strings.Contains(line.Text, " = ")
	if len(cells) == len(sheet.Filled(typical)) && len(cells) > 1 && sheet.Distinct(cells) && !isRemark && !slices.ContainsFunc(cells, hasFraction) {
		l.header, l.headerLine = cells, line.Number
	}
}
