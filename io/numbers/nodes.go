package numbers

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/braid/braid/io/internal/limit"
)

// nodeSet places the nodes of an edge list in the matrix.
type nodeSet struct {
	index     map[string]int
	names     []string // nil where nodes are positions
	count     int
	described string
}

func (e *edgeList) findNodes(rows [][]string) (nodeSet, error) {
	set := nodeSet{index: map[string]int{}, described: "in the order in which they first appear"}
	for _, column := range []int{e.source, e.target} {
		for i, cells := range rows {
			if cells[column] == "" {
				return set, fmt.Errorf("%s, column %d: expected a region, found an empty cell; fill it in or remove the row", e.Place(e.body[i].Number), column+1)
			}
			if _, seen := set.index[cells[column]]; !seen {
				set.index[cells[column]] = len(set.names)
				set.names = append(set.names, cells[column])
			}
		}
	}
	set.count, set.names = len(set.names), cloned(set.names)
	set.number()
	if set.count > limit.Regions {
		return set, fmt.Errorf("the edge list has %d regions, but the limit is %d; use a parcellation", set.count, limit.Regions)
	}
	return set, nil
}

// number orders nodes that are numbers. They are positions, unless they are
// so far apart that they must be an atlas's labels.
func (s *nodeSet) number() {
	values := make(map[string]int, s.count)
	sorted := make([]int, 0, s.count)
	for _, name := range s.names {
		value, ok := nodeNumber(name)
		if !ok {
			return
		}
		values[name], sorted = value, append(sorted, value)
	}
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	first, last := min(sorted[0], 1), sorted[len(sorted)-1]
	if last <= 2*len(sorted)+8 {
		s.names, s.count, s.described = nil, last-first+1, fmt.Sprintf("numbered %d to %d", first, last)
		for name, value := range values {
			s.index[name] = value - first
		}
		return
	}
	s.names, s.count, s.described = make([]string, len(sorted)), len(sorted), "in the order of their labels"
	for name, value := range values {
		s.index[name], _ = slices.BinarySearch(sorted, value)
		s.names[s.index[name]] = strconv.Itoa(value)
	}
}
