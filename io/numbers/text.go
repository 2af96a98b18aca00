package numbers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/sheet"
)

// decodeSheet reads a text file or a sheet: one matrix, or for an edge list
// one for each column of weights, or one for each square block.
func decodeSheet(s *sheet.Sheet, budget *limit.Budget) ([]*array.Array, error) {
	if list := findNamedEdgeList(s); list != nil {
		return list.matrices(budget)
	}
	l, err := findLayout(s)
	if err != nil {
		return nil, err
	}
	if list := findPlainEdgeList(l); list != nil {
		return list.matrices(budget)
	}
	if blocks := l.squareBlocks(); blocks != nil {
		return l.matrices(blocks, budget)
	}
	l.findNumericHeader()
	l.findIndexColumns()
	a, err := l.matrix(budget)
	if err != nil {
		return nil, err
	}
	return []*array.Array{a}, nil
}

// extent counts a row's cells after its names: all, and up to the last that
// is not empty.
type extent struct{ cells, filled int }

func (l *layout) matrix(budget *limit.Budget) (*array.Array, error) {
	style, err := l.findStyle()
	if err != nil {
		return nil, err
	}
	values, extents, err := l.parse(style)
	if err != nil {
		return nil, err
	}
	a := &array.Array{Name: l.Name}
	columns, err := l.width(extents)
	if err != nil && !isTriangle(values, extents) {
		return nil, err
	}
	rows := len(extents)
	if err != nil {
		columns = rows
	}
	if columns == 0 {
		return nil, errNoNumbers
	}
	if err := budget.Take(rows*columns, 8); err != nil {
		return nil, err
	}
	if err != nil {
		a.Data = fillTriangle(values, extents)
	} else {
		a.Data = pack(values, extents, columns)
	}
	a.Shape = []int{rows, columns}
	if err := l.checkLastNumber(); err != nil {
		return nil, err
	}
	if l.nameColumn >= 0 {
		a.RowNames = cloned(l.column(l.body, l.nameColumn))
	}
	if len(l.header) >= l.lead+columns {
		a.ColumnNames = cloned(l.header[l.lead:][:columns])
	}
	l.restoreEmptyRows(a)
	a.Notes = l.Notes
	return a, nil
}

// cloned keeps a few names from holding a whole file in memory.
func cloned(names []string) []string {
	out := make([]string, len(names))
	for i, name := range names {
		out[i] = strings.Clone(name)
	}
	return out
}

func (l *layout) findStyle() (sheet.Style, error) {
	s, lines := l.Sheet, l.body
	clues := s.Clues()
	// Whole numbers alone need no decimal mark, and are common in SC.
	hasMark := func(line sheet.Line) bool {
		return strings.Contains(line.Text, ".") || strings.Contains(line.Text, "，") ||
			(strings.Contains(line.Text, ",") && (s.Separator != ',' || strings.Contains(line.Text, `"`)))
	}
	if !slices.ContainsFunc(lines, hasMark) {
		lines = nil
	}
	for i := 0; i < len(lines) && !clues.Settled(); i++ {
		cells := s.Cells(lines[i])
		for column, cell := range cells[min(l.lead, len(cells)):] {
			clues.Add(cell, lines[i].Number, column)
		}
	}
	style, note, err := clues.Style()
	if note != "" {
		s.Note("%s", note)
	}
	return style, err
}

// parse reads every cell after the names, row after row.
func (l *layout) parse(style sheet.Style) ([]float64, []extent, error) {
	size := 0
	for _, line := range l.body {
		size += len(line.Text) + 1
	}
	width := len(l.Cells(l.body[len(l.body)/2])) - l.lead
	values := make([]float64, 0, max(0, min(size, width*len(l.body))))
	extents := make([]extent, len(l.body))
	for r, line := range l.body {
		cursor := l.Cursor(line)
		for range l.lead {
			cursor.Next()
		}
		start, filled := len(values), len(values)
		for {
			before := len(values)
			if values = cursor.AppendPlain(values, style); len(values) > before {
				filled = len(values)
			}
			cell, more := cursor.Next()
			if !more {
				break
			}
			value, ok := style.Number(cell)
			if !ok {
				return nil, nil, fmt.Errorf("%s, column %d: %s", l.Place(line.Number), l.lead-l.moved+len(values)-start+1, style.Expected(cell))
			}
			if values = append(values, value); cell != "" {
				filled = len(values)
			}
		}
		extents[r] = extent{len(values) - start, filled - start}
	}
	return values, extents, nil
}

// width returns the number of columns, and refuses rows that have another.
func (l *layout) width(extents []extent) (int, error) {
	counts := make([]int, len(extents))
	for i, e := range extents {
		counts[i] = e.cells
	}
	usual, _ := sheet.Commonest(counts)
	columns := 0
	for _, e := range extents {
		if e.cells == usual {
			columns = max(columns, e.filled)
		}
	}
	if named := len(sheet.Filled(l.header)) - l.lead; l.header != nil {
		if named > usual || len(l.header)-l.lead < columns {
			return 0, fmt.Errorf("%s: expected %d values as %s names that many columns, found %d; mend the header or the rows",
				l.Place(l.body[slices.Index(counts, usual)].Number), named, l.Place(l.headerLine), columns)
		}
		columns = max(columns, named)
	} else if usual == len(extents) && columns == usual-1 && extents[columns].filled == columns && extents[0].filled == 1 {
		columns = usual // a lower triangle with a blank diagonal
	}
	for i, e := range extents {
		found, advice := e.filled, "remove the extra values, or write the file again"
		if e.cells < columns {
			found, advice = e.cells, "fill the gap (n/a marks a missing value), or write the file again"
			if i == len(extents)-1 {
				advice = "the file seems cut short: copy or write it again"
			}
		} else if e.filled <= columns {
			continue
		}
		return 0, fmt.Errorf("%s: expected %d values as in the other rows, found %d; %s", l.Place(l.body[i].Number), columns, found, advice)
	}
	return columns, nil
}

// pack closes the gaps that trailing separators left between the rows.
func pack(values []float64, extents []extent, columns int) []float64 {
	from := 0
	for r, e := range extents {
		if from != r*columns {
			copy(values[r*columns:][:columns], values[from:])
		}
		from += e.cells
	}
	return values[:len(extents)*columns]
}

// isTriangle recognises rows that grow or shrink by one value, around a
// diagonal of one value, which shows that it is the diagonal.
func isTriangle(values []float64, extents []extent) bool {
	n, from := len(extents), 0
	lower := extents[0].filled == 1
	for r, e := range extents {
		length, diagonal := n-r, from
		if lower {
			length, diagonal = r+1, from+r
		}
		if e.filled != length || !sameButForRounding(values[diagonal], values[0]) {
			return false
		}
		from += e.cells
	}
	return n > 2
}

// sameButForRounding allows for a correlation of 0.9999999 with itself.
func sameButForRounding(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || a != 0 && math.Abs(b/a-1) < 1e-6
}

// fillTriangle returns the square matrix, with zeros in the other triangle.
func fillTriangle(values []float64, extents []extent) []float64 {
	n := len(extents)
	square := make([]float64, n*n)
	for r, e := range extents {
		start := r*n + r
		if extents[0].filled == 1 {
			start = r * n
		}
		copy(square[start:], values[:e.filled])
		values = values[e.cells:]
	}
	return square
}

// checkLastNumber finds a file cut within its very last number, where all the
// others on that line have one number of decimals.
func (l *layout) checkLastNumber() error {
	line := l.body[len(l.body)-1]
	if !l.Unfinished || line != l.Lines[len(l.Lines)-1] {
		return nil
	}
	cells := l.Cells(line)
	const enough = 8
	if len(cells) < l.lead+enough {
		return nil
	}
	decimals := func(cell string) int {
		if mark := strings.IndexAny(cell, ".,"); mark >= 0 {
			return len(cell) - mark - 1
		}
		return 0
	}
	others, last := cells[l.lead:len(cells)-1], cells[len(cells)-1]
	usual := decimals(others[0])
	// Writers that drop trailing zeros also end in shorter numbers.
	padded := slices.ContainsFunc(others, func(cell string) bool { return strings.HasSuffix(cell, "0") })
	if usual > 1 && padded && decimals(last) < usual && sheet.IsNumber(last) && last != l.column(l.body[:1], l.lead)[0] &&
		!slices.ContainsFunc(others, func(cell string) bool { return decimals(cell) != usual }) {
		return fmt.Errorf("%s: expected the last number to be written like %s, found %s and no line end; the file seems cut short: copy or write it again",
			l.Place(line.Number), sheet.Quote(others[0]), sheet.Quote(last))
	}
	return nil
}

// restoreEmptyRows handles lines of bare separators among the numbers. They
// are a missing region's row if that makes the matrix square and the region's
// column is empty too, and otherwise spacing.
func (l *layout) restoreEmptyRows(a *array.Array) {
	rows, columns := a.Shape[0], a.Shape[1]
	var gaps []int
	above := 0
	for _, bare := range l.Bare {
		for above < rows && l.body[above].Number < bare.Number {
			above++
		}
		if above > 0 && above < rows {
			gaps = append(gaps, above+len(gaps))
		}
	}
	if len(gaps) == 0 {
		return
	}
	hasValue := func(column int) bool { return !math.IsNaN(a.Data[column]) }
	if a.RowNames != nil || rows+len(gaps) != columns || len(gaps) > rows || slices.ContainsFunc(gaps, hasValue) {
		l.Note("%d empty rows among the numbers were skipped", len(gaps))
		return
	}
	missing := slices.Repeat([]float64{math.NaN()}, columns)
	for _, gap := range gaps {
		a.Data = slices.Insert(a.Data, gap*columns, missing...)
	}
	a.Shape[0] = columns
}
