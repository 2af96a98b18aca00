package numbers

import (
	"regexp"
	"slices"
	"strings"

	"github.com/braid/braid/io/array"
)

var (
	// listName splits a variable that names regions into its atlas or struct
	// and the rest.
	listName = regexp.MustCompile(`(?i)^(.*?)((region|roi|node|parcel|area)s?_?)?(names?|labels?)$|^(.*[._])?(regions|rois|nodes|parcels)$`)
	// otherList marks the lists that name something else.
	otherList = regexp.MustCompile(`(?i)(sub(j|ject)?|file|scan|condition|group|network|participant)s?_?(names?|labels?)$`)
)

// attachNames names the rows and columns of a container's matrices from the
// lists of text beside them, as CONN, DSI Studio and QSIRecon keep them.
func attachNames(arrays []*array.Array) {
	const mostLists = 1000
	var lists []nameList
	for _, a := range arrays {
		if len(lists) < mostLists && a.Text != nil && listName.MatchString(a.Name) && !otherList.MatchString(a.Name) {
			parts := listName.FindStringSubmatch(a.Name)
			lists = append(lists, nameList{parts[1] + parts[5], namesIn(a)})
		}
	}
	targets := find(arrays, "names2") // CONN's columns
	for _, a := range arrays {
		if a.Name == "Z" && targets != nil && len(a.Shape) == 3 {
			a.StackLast = true // also with as many subjects as targets
		}
		count, rows, columns := a.Matrices()
		if count == 0 {
			continue
		}
		a.RowNames, a.ColumnNames = namesFor(a, rows, lists), namesFor(a, columns, lists)
		if a.RowNames != nil && targets != nil && len(targets.Text) == columns {
			a.ColumnNames = targets.Text
		}
	}
}

type nameList struct {
	prefix string
	names  []string
}

func namesIn(list *array.Array) []string {
	if len(list.Text) != 1 {
		return list.Text
	}
	return strings.FieldsFunc(list.Text[0], func(r rune) bool { return r == '\n' || r == '\r' })
}

// namesFor returns the list of that length whose name shares the longest
// prefix with the matrix's, unless two lists tie and differ.
func namesFor(a *array.Array, length int, lists []nameList) []string {
	var best []string
	longest := -1
	for _, list := range lists {
		if length < 2 || len(list.names) != length || !strings.HasPrefix(a.Name, list.prefix) {
			continue
		}
		if len(list.prefix) > longest {
			best, longest = list.names, len(list.prefix)
		} else if len(list.prefix) == longest && !slices.Equal(best, list.names) {
			best = nil
		}
	}
	return best
}
