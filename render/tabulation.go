package render

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// tabulation builds a table of [Numbers] row by row. Every row gives the same
// columns in the same order; those that stay empty are dropped.
type tabulation struct {
	columns []Column
	used    []bool
	next    int
}

func (t *tabulation) row() *tabulation {
	t.next = 0
	return t
}

func (t *tabulation) column(name string, used bool) *Column {
	if t.next == len(t.columns) {
		t.columns, t.used = append(t.columns, Column{Name: name}), append(t.used, false)
	}
	t.used[t.next] = t.used[t.next] || used
	t.next++
	return &t.columns[t.next-1]
}

func (t *tabulation) text(name, text string) *tabulation {
	column := t.column(name, text != "")
	column.Text = append(column.Text, text)
	return t
}

// optional adds a value to a column that is dropped if it holds only NaN.
func (t *tabulation) optional(name string, v float64) *tabulation {
	column := t.column(name, !math.IsNaN(v))
	column.Values = append(column.Values, v)
	return t
}

func (t *tabulation) value(name string, v float64) *tabulation {
	t.optional(name, v).used[t.next-1] = true
	return t
}

// tables returns the table, or none if it has no rows.
func (t *tabulation) tables(name string) []Numbers {
	table := Numbers{Name: name}
	for i, column := range t.columns {
		if t.used[i] {
			table.Columns = append(table.Columns, column)
		}
	}
	if table.Columns == nil {
		return nil
	}
	return []Numbers{table}
}

func referenceNumbers(axes ...Axis) []Numbers {
	var t tabulation
	for _, axis := range axes {
		for _, reference := range axis.References {
			if reference.Label != "" {
				t.row().text("Line", reference.Label).text("Axis", axis.Label).value("Value", reference.Value)
			}
		}
	}
	return t.tables("Reference lines")
}

// tooltip joins the lines that are not empty or repeated.
func tooltip(lines ...string) string {
	return strings.Join(slices.Compact(slices.DeleteFunc(lines, func(line string) bool { return line == "" })), "\n")
}

func named(name string, v float64) string { return cmp.Or(name, "Value") + ": " + FormatNumber(v) }

func between(low, high float64) string { return FormatNumber(low) + " to " + FormatNumber(high) }

// interval returns the ends of an error bar in brackets, or "" if there is none.
func interval(low, high float64) string {
	if math.IsNaN(low + high) {
		return ""
	}
	return " (" + between(low, high) + ")"
}
