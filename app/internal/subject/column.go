package subject

import (
	"slices"
	"strings"

	"github.com/braid/braid/io/table"
)

// Column returns the column of a table that holds the IDs of subjects, or -1:
// the one with a usual heading, or else a first column that matches most of them.
func Column(t *table.Table, subjects []string) int {
	best, most := t.Index(Headings...), 0
	for _, heading := range Headings {
		if at := t.Index(heading); at >= 0 {
			if count := Matches(t, at, subjects); count > most {
				best, most = at, count
			}
		}
	}
	// A column that only numbers the rows would match subjects 1, 2, 3 by accident.
	if most == 0 && len(t.Header) > 1 && 2*Matches(t, 0, subjects) > len(subjects) && (t.Header[0] != "" || !countsRows(t)) {
		return 0
	}
	return best
}

// Matches returns how many subjects a column has a row for.
func Matches(t *table.Table, column int, subjects []string) int {
	ids := t.Column(column)
	for i, id := range ids {
		ids[i] = strings.TrimSpace(id)
	}
	slices.Sort(ids)
	matched, _ := Match(subjects, slices.Compact(ids))
	return len(matched)
}

func countsRows(t *table.Table) bool {
	return len(t.Rows) > 0 && (t.Rows[0][0] == "0" || t.Rows[0][0] == "1")
}
