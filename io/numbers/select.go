package numbers

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/io/array"
)

var (
	indexed = regexp.MustCompile(`^(.*)[\[{]\s*(\d{1,9})\s*[\]}]$`)
	// Variables that describe the regions or the analysis.
	companion = regexp.MustCompile(`(?i)(^|[._ ])(xyz2?|coords?|coordinates|centroids?|centres|centers|cog|region_ids|dof|se)(\{\d+\})?$`)
)

// Candidates returns the arrays that could be connectivity or time series:
// matrices and stacks, but not text, single numbers, coordinates and the
// like. Vectors count only where there is no matrix. A part of the file that
// could not be read counts too, so that another is never taken in its stead.
func Candidates(arrays []*array.Array) []*array.Array {
	rank := func(a *array.Array) int {
		_, rows, columns := a.Matrices()
		switch {
		case a.Fault != "":
			return 3
		case a.Len() < 2:
			return 0
		case min(rows, columns) == 1:
			return 1
		case companion.MatchString(a.Name):
			return 2
		}
		return 3
	}
	best := 1
	for _, a := range arrays {
		best = max(best, rank(a))
	}
	return slices.DeleteFunc(slices.Clone(arrays), func(a *array.Array) bool { return rank(a) != best })
}

// Select picks from a file's arrays by what follows # in its path: NAME for a
// variable, NAME[3] for the third matrix of a stack or the third row of a
// matrix. With no name it takes the sole candidate, and otherwise lists them.
func Select(arrays []*array.Array, selector string) (*array.Array, error) {
	selector = strings.TrimSpace(selector)
	match := indexed.FindStringSubmatch(selector)
	if match == nil || find(arrays, selector) != nil {
		return named(arrays, selector)
	}
	// Cells of unequal shapes are variables of their own.
	if cell := match[1] + "{" + match[2] + "}"; find(arrays, cell) != nil {
		return named(arrays, cell)
	}
	a, err := named(arrays, match[1])
	if err != nil {
		return nil, err
	}
	position, _ := strconv.Atoi(match[2])
	if position == 0 {
		return nil, fmt.Errorf("%s: matrices are counted from 1", selector)
	}
	if _, rows, columns := a.Matrices(); len(a.Shape) == 2 && rows != columns {
		byRow := *a
		byRow.Shape, byRow.StackLast, byRow.RowNames = []int{rows, 1, columns}, false, nil
		if position > rows {
			return nil, fmt.Errorf("row %d was asked for, but %s has %d", position, a, rows)
		}
		a = &byRow
	}
	return a.Matrix(position - 1)
}

func named(arrays []*array.Array, name string) (*array.Array, error) {
	candidates := Candidates(arrays)
	a := find(arrays, name)
	switch {
	case a != nil:
	case name != "":
		return nil, fmt.Errorf("there is no variable %q; the file holds %s", name, list(append(candidates, without(arrays, candidates)...)))
	case len(candidates) == 1:
		a = candidates[0]
	case len(candidates) > 1:
		return nil, fmt.Errorf("the file holds several matrices: %s; choose one, as in FILE#%s", list(candidates), candidates[0].Name)
	case len(arrays) == 1:
		a = arrays[0]
	default:
		return nil, fmt.Errorf("expected a matrix, found %s; choose the file that holds the matrix or time series", list(arrays))
	}
	if a.Fault != "" {
		return nil, errors.New(a.Fault)
	}
	if a.Text != nil && a.Notes != nil {
		return nil, fmt.Errorf("%s: %s", a.Name, a.Notes[0])
	}
	if a.Text != nil {
		return nil, fmt.Errorf("expected numbers, found %s; choose a variable or file that holds a matrix", a)
	}
	return a, nil
}

// find prefers the exact name to one in another letter case.
func find(arrays []*array.Array, name string) *array.Array {
	at := slices.IndexFunc(arrays, func(a *array.Array) bool { return a.Name == name })
	if at < 0 {
		at = slices.IndexFunc(arrays, func(a *array.Array) bool { return strings.EqualFold(a.Name, name) })
	}
	if at < 0 {
		return nil
	}
	return arrays[at]
}

func without(arrays, unwanted []*array.Array) []*array.Array {
	drop := make(map[*array.Array]bool, len(unwanted))
	for _, a := range unwanted {
		drop[a] = true
	}
	return slices.DeleteFunc(slices.Clone(arrays), func(a *array.Array) bool { return drop[a] })
}

func list(arrays []*array.Array) string {
	const most = 40
	if len(arrays) == 0 {
		return "no variables"
	}
	var names []string
	for _, a := range arrays[:min(len(arrays), most)] {
		names = append(names, a.String())
	}
	if len(arrays) > most {
		names = append(names, fmt.Sprintf("and %d more", len(arrays)-most))
	}
	return strings.Join(names, ", ")
}
