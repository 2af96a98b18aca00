package results

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/app/internal/plaintext"
)

// Table is the content of a .tsv file: a header and rows of text.
type Table struct {
	Columns []string
	Rows    [][]string
}

// NewTable returns a table with a header and no rows.
func NewTable(columns ...string) *Table { return &Table{Columns: columns} }

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Number spells v so that it reads back exactly. A missing value is NaN.
func Number(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Texts returns a column, or empty texts if the table has no such column.
func (t *Table) Texts(column string) []string {
	texts := make([]string, len(t.Rows))
	if at := slices.Index(t.Columns, column); at >= 0 {
		for i, row := range t.Rows {
			texts[i] = row[at]
		}
	}
	return texts
}

// Numbers returns a column, with NaN for whatever is no number.
func (t *Table) Numbers(column string) []float64 {
	numbers := make([]float64, len(t.Rows))
	for i, text := range t.Texts(column) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil {
			v = math.NaN()
		}
		numbers[i] = v
	}
	return numbers
}

// WriteTSV writes the table. Text that a spreadsheet would run as a formula
// gets a leading apostrophe, which Folder.Table takes off again.
func (t *Table) WriteTSV(w io.Writer) error {
	lines := csv.NewWriter(w)
	lines.Comma = '\t'
	cells := make([]string, len(t.Columns))
	for i, row := range append([][]string{t.Columns}, t.Rows...) {
		if len(row) != len(cells) {
			return fmt.Errorf("row %d has %d cells for %d columns", i, len(row), len(cells))
		}
		for j, text := range row {
			cells[j] = plaintext.Cell(text)
		}
		if err := lines.Write(cells); err != nil {
			return err
		}
	}
	lines.Flush()
	return lines.Error()
}

func decodeTable(content []byte) (*Table, error) {
	lines := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(content, []byte("\ufeff"))))
	lines.Comma = '\t'
	rows, err := lines.ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New("it is empty")
	}
	for _, row := range rows {
		for i, cell := range row {
			row[i] = plaintext.FromCell(cell)
		}
	}
	return &Table{Columns: rows[0], Rows: rows[1:]}, nil
}
