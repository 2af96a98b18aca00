package study

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
)

// The columns of the scans table that mean something to Braid. Any other
// column is a covariate.
const (
	SubjectColumn    = "subject"
	ConditionColumn  = "condition"
	FCColumn         = "fc"
	SeriesColumn     = "timeseries"
	BoldColumn       = "bold"
	SCColumn         = "sc"
	TractogramColumn = "tractogram"
	ExcludeColumn    = "exclude" // why the scan is left out; empty, 0, no or false keeps it
)

var fileColumns = []string{FCColumn, SeriesColumn, BoldColumn, SCColumn, TractogramColumn}

// IsFileColumn reports whether a column of the scans table holds paths.
func IsFileColumn(name string) bool { return slices.Contains(fileColumns, columnKey(name)) }

// columnKey is the spelling by which columns are told apart.
func columnKey(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// Table is the scans table: text cells, a row a run. Rows count from 0, and
// columns go by name, whatever its case. The zero value is an empty table.
type Table struct {
	columns []string
	rows    [][]string
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.rows) }

// Columns returns the names of the columns, in order.
func (t *Table) Columns() []string { return slices.Clone(t.columns) }

func (t *Table) index(column string) int {
	column = strings.TrimSpace(column)
	return slices.IndexFunc(t.columns, func(name string) bool { return strings.EqualFold(name, column) })
}

func (t *Table) hasFunctionalColumn() bool {
	return max(t.index(FCColumn), t.index(SeriesColumn), t.index(BoldColumn)) >= 0
}

// Cell returns a cell; "" if there is no such column.
func (t *Table) Cell(row int, column string) string {
	if i := t.index(column); i >= 0 {
		return t.rows[row][i]
	}
	return ""
}

// Set changes a cell, adding its column if need be. A path is either absolute
// or relative to the study's folder.
func (t *Table) Set(row int, column, text string) {
	text = strings.TrimSpace(text)
	if t.index(column) < 0 && (text == "" || t.AddColumn(column) != nil) {
		return
	}
	t.rows[row][t.index(column)] = text
}

// AddRow appends an empty row and returns its number.
func (t *Table) AddRow() int {
	t.rows = append(t.rows, make([]string, len(t.columns)))
	return len(t.rows) - 1
}

// RemoveRows deletes rows.
func (t *Table) RemoveRows(rows ...int) {
	for _, row := range rows {
		t.rows[row] = nil
	}
	t.rows = slices.DeleteFunc(t.rows, func(cells []string) bool { return cells == nil })
}

// AddColumn appends an empty column.
func (t *Table) AddColumn(name string) error {
	if err := t.checkFree(name); err != nil {
		return err
	}
	t.columns = append(t.columns, strings.TrimSpace(name))
	for row := range t.rows {
		t.rows[row] = append(t.rows[row], "")
	}
	return nil
}

// RenameColumn gives a column another name, and so perhaps another meaning.
func (t *Table) RenameColumn(from, to string) error {
	i := t.index(from)
	if i < 0 {
		return fmt.Errorf("the scans table has no column %q", from)
	}
	if err := t.checkFree(to); err != nil && t.index(to) != i {
		return err
	}
	t.columns[i] = strings.TrimSpace(to)
	return nil
}

func (t *Table) checkFree(name string) error {
	if columnKey(name) == "" {
		return fmt.Errorf("expected a name for the column, found %q", name)
	}
	if t.index(name) >= 0 {
		return fmt.Errorf("the scans table already has a column %q", name)
	}
	return nil
}

// RemoveColumn deletes a column, if there is one of that name.
func (t *Table) RemoveColumn(name string) {
	i := t.index(name)
	if i < 0 {
		return
	}
	t.columns = slices.Delete(t.columns, i, i+1)
	for row := range t.rows {
		t.rows[row] = slices.Delete(t.rows[row], i, i+1)
	}
}

// Exclude leaves a row out of every analysis. The reason, which may be empty,
// is kept in the table and in the results.
func (t *Table) Exclude(row int, reason string) {
	if keeps(reason) {
		reason = "yes"
	}
	t.Set(row, ExcludeColumn, reason)
}

// Include undoes Exclude.
func (t *Table) Include(row int) { t.Set(row, ExcludeColumn, "") }

// Excluded reports whether a row is left out.
func (t *Table) Excluded(row int) bool { return !keeps(t.Cell(row, ExcludeColumn)) }

func keeps(exclusion string) bool {
	return slices.Contains([]string{"", "0", "0.0", "no", "n", "false", "f", "n/a", "na", "nan", "none", "-"}, columnKey(exclusion))
}

func (t *Table) clone() *Table {
	copied := &Table{columns: slices.Clone(t.columns), rows: make([][]string, len(t.rows))}
	for i, cells := range t.rows {
		copied.rows[i] = append([]string{}, cells...)
	}
	return copied
}

// mapPaths replaces each path in the table, keeping what follows its #.
func (t *Table) mapPaths(split func(string) (path, pick string), change func(string) string) {
	for i, name := range t.columns {
		if !IsFileColumn(name) {
			continue
		}
		for _, cells := range t.rows {
			if cells[i] != "" {
				path, pick := split(cells[i])
				cells[i] = joinPick(change(path), pick)
			}
		}
	}
}

func joinPick(path, pick string) string {
	if pick == "" {
		return path
	}
	return path + "#" + pick
}

func (t *Table) encode(separator rune) []byte {
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	w.Comma = separator
	_ = w.Write(t.columns) // a buffer takes every write
	_ = w.WriteAll(t.rows)
	return text.Bytes()
}
