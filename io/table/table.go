// Package table reads tables of text, such as participants and regions, from
// delimited text in any ordinary form and from .xlsx workbooks.
package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/sheet"
)

// Table holds cells as text: trimmed, unquoted, and with accents composed.
type Table struct {
	// Path names the file in messages.
	Path string
	// Header names the columns. A column of row names may have no name.
	Header []string
	// Rows are as wide as Header, if there is one.
	Rows [][]string
	// Lines holds the line of the file on which each row begins, from 1.
	Lines []int
	// Notes say what the reader passed over or decided.
	Notes []string

	source sheet.Sheet
}

// Read reads the table in a file; see Decode.
func Read(path string) (*Table, error) {
	data, err := limit.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// Decode reads a table with a header row. Titles, comments, a row of units,
// totals and footnotes are passed over. Of a workbook it takes the sheet that
// looks most like a table of participants or regions. The path serves only to
// name the file in messages.
func Decode(path string, data []byte) (*Table, error) {
	s, err := openSheet(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	header, body, err := findHeader(s)
	if err == nil {
		body, err = trimBody(s, header, body)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t := newTable(path, s, body)
	t.Header = header.cells
	t.dropEmptyColumns()
	if named := slices.DeleteFunc(slices.Clone(t.Header), func(name string) bool { return name == "" }); !sheet.Distinct(named) {
		t.Notes = append(t.Notes, s.Place(header.Number)+" gives two columns the same name; the first of them is used")
	}
	return t, nil
}

// DecodeRows reads a file that need not have a header. Header is nil, and
// rows may differ in width. Only comments and empty lines are passed over.
func DecodeRows(path string, data []byte) (*Table, error) {
	s, err := openSheet(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	rows := rowsOf(s, s.Lines)
	for i := range rows {
		rows[i].cells = sheet.Filled(rows[i].cells)
	}
	return newTable(path, s, rows), nil
}

// DecodeLabels reads a plain list of names: one a line, or all on one line.
// A name may hold spaces and commas when it has a line to itself.
func DecodeLabels(path string, data []byte) ([]string, error) {
	s, err := openSheet(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(s.Lines) == 1 {
		return slices.DeleteFunc(s.Cells(s.Lines[0]), func(name string) bool { return name == "" }), nil
	}
	s.Separator = '\t'
	labels := make([]string, len(s.Lines))
	for i, line := range s.Lines {
		labels[i] = strings.Trim(strings.Join(s.Cells(line), " "), ",; ")
	}
	return labels, nil
}

func openSheet(data []byte) (*sheet.Sheet, error) {
	// The cells must outlive the caller's bytes.
	sheets, err := sheet.Open(slices.Clone(data))
	if err != nil {
		return nil, err
	}
	best := slices.MaxFunc(sheets, func(a, b *sheet.Sheet) int { return familiarity(a) - familiarity(b) })
	if len(sheets) > 1 {
		best.Note("the workbook has %d sheets, and %s was read; save another as a file of its own to use it", len(sheets), sheet.Quote(best.Name))
	}
	return best, nil
}

func newTable(path string, s *sheet.Sheet, rows []row) *Table {
	t := &Table{Path: path, Notes: s.Notes, source: sheet.Sheet{Name: s.Name, Separator: s.Separator, Workbook: s.Workbook}}
	for _, r := range rows {
		t.Rows, t.Lines = append(t.Rows, r.cells), append(t.Lines, r.Number)
	}
	return t
}

func (t *Table) dropEmptyColumns() {
	var kept []int
	for i, name := range t.Header {
		if name != "" || slices.ContainsFunc(t.Rows, func(cells []string) bool { return cells[i] != "" }) {
			kept = append(kept, i)
		}
	}
	keep := func(cells []string) []string {
		for to, from := range kept {
			cells[to] = cells[from]
		}
		return cells[:len(kept):len(kept)]
	}
	t.Header = keep(t.Header)
	for i, cells := range t.Rows {
		t.Rows[i] = keep(cells)
	}
}

// Index returns the column of the first of the names that the header has, or
// -1. Letter case, spaces and punctuation count only between columns that
// differ in nothing else.
func (t *Table) Index(names ...string) int {
	for _, name := range names {
		if i := slices.Index(t.Header, name); i >= 0 {
			return i
		}
		key := sheet.Key(name)
		if i := slices.IndexFunc(t.Header, func(h string) bool { return key != "" && sheet.Key(h) == key }); i >= 0 {
			return i
		}
	}
	return -1
}

// Column returns the cells of column i, empty where a row has none.
func (t *Table) Column(i int) []string {
	cells := make([]string, len(t.Rows))
	for r, row := range t.Rows {
		if i >= 0 && i < len(row) {
			cells[r] = row[i]
		}
	}
	return cells
}

// Numbers returns column i as numbers, with NaN for missing values. The
// column's own cells show its decimal mark, or else the rest of the table
// does. A cell that is no finite number, or could be either of two, is an
// error; a reading that is only likely is added to Notes.
func (t *Table) Numbers(i int) ([]float64, error) {
	cells := t.Column(i)
	clues := t.source.Clues()
	for r, cell := range cells {
		clues.Add(cell, t.line(r), i)
	}
	if !clues.Certain() {
		wider := t.source.Clues()
		for r := 0; r < len(t.Rows) && !wider.Settled(); r++ {
			for column, cell := range t.Rows[r] {
				wider.Add(cell, t.line(r), column)
			}
		}
		clues.Adopt(wider)
	}
	style, note, err := clues.Style()
	if err != nil {
		return nil, fmt.Errorf("%s: %s, %w", t.Path, t.columnName(i), err)
	}
	values := make([]float64, len(cells))
	for r, cell := range cells {
		var ok bool
		if values[r], ok = style.Number(cell); !ok {
			return nil, fmt.Errorf("%s: %s, %s: %s", t.Path, t.source.Place(t.line(r)), t.columnName(i), style.Expected(cell))
		}
		if math.IsInf(values[r], 0) {
			return nil, fmt.Errorf("%s: %s, %s: expected a finite number, found %s; correct it, or write n/a for a missing value",
				t.Path, t.source.Place(t.line(r)), t.columnName(i), sheet.Quote(cell))
		}
	}
	if note != "" && !slices.Contains(t.Notes, note) {
		t.Notes = append(t.Notes, note)
	}
	return values, nil
}

func (t *Table) line(row int) int {
	if row < len(t.Lines) {
		return t.Lines[row]
	}
	return row + 2
}

func (t *Table) columnName(i int) string {
	if i >= 0 && i < len(t.Header) && t.Header[i] != "" {
		return "column " + sheet.Quote(t.Header[i])
	}
	return fmt.Sprintf("column %d", i+1)
}

// Missing reports whether a cell stands for no value: empty, n/a, NA, NaN,
// null, a dash, a point, or a spreadsheet's error such as #DIV/0!.
func Missing(cell string) bool { return sheet.Missing(strings.TrimSpace(cell)) }
