package numbers

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/sheet"
)

var (
	sourceName = regexp.MustCompile(`^(node|roi|region|var|parcel|area|label)?(source|src|from|seed|origin|row|i|u|1|a)(node|roi|region|id|name)?$`)
	targetName = regexp.MustCompile(`^(node|roi|region|var|parcel|area|label)?(target|trg|dst|to|destination|col|column|j|v|2|b)(node|roi|region|id|name)?$`)
	// These could also head the first columns of a time series or matrix.
	vagueName = regexp.MustCompile(`^[a-z]*1$|^(node|roi|region|parcel|area|label)?a$`)
)

// edgeList is a sheet with a row for each connection.
type edgeList struct {
	*sheet.Sheet
	body   []sheet.Line
	header []string
	source int // the column of one end; the other end is next to it
}

// findNamedEdgeList recognises an edge list by a header such as source,
// target, weight.
func findNamedEdgeList(s *sheet.Sheet) *edgeList {
	const titles, widest = 10, 1000
	for i, line := range s.Lines[:min(len(s.Lines)-1, titles)] {
		if len(line.Text) > widest {
			return nil
		}
		header := sheet.Filled(s.Cells(line))
		for source := range min(2, len(header)-1) {
			from, to := sheet.Key(header[source]), sheet.Key(header[source+1])
			if !sourceName.MatchString(from) || !targetName.MatchString(to) || slices.ContainsFunc(header, sheet.IsNumber) {
				continue
			}
			list := &edgeList{s, s.Lines[i+1:], header, source}
			if !vagueName.MatchString(from) || list.startsWithNames() {
				return list
			}
		}
	}
	return nil
}

func (e *edgeList) startsWithNames() bool {
	first := e.Cells(e.body[0])
	return len(first) > e.source+2 && sheet.IsText(first[e.source]) && sheet.IsText(first[e.source+1]) &&
		slices.ContainsFunc(first[e.source+2:], sheet.IsNumber)
}

// findPlainEdgeList recognises an edge list by its content: two columns of
// nodes in which no pair comes twice, and perhaps a third of weights.
func findPlainEdgeList(l *layout) *edgeList {
	list := &edgeList{Sheet: l.Sheet, body: l.body, header: sheet.Filled(l.header)}
	if len(l.body) < 3 {
		return nil
	}
	first := sheet.Filled(l.Cells(l.body[0]))
	if len(first) == 3 && first[0] == "" && first[1] == "" { // the header of pandas' stack()
		list.body, first = l.body[1:], sheet.Filled(l.Cells(l.body[1]))
	}
	if len(first) == 4 && l.header != nil && l.heading(0) == "" {
		list.source = 1 // after the row numbers of R or pandas
	}
	if width := len(first) - list.source; width < 2 || width > 3 {
		return nil
	}
	named := sheet.IsText(first[list.source]) && sheet.IsText(first[list.source+1])
	pairs, nodes := map[[2]string]bool{}, map[string]bool{}
	least, most, ascending := math.MaxInt, 0, true
	for _, line := range list.body {
		cells := l.Cells(line)
		if len(cells) < list.source+2 {
			continue // reported when the list is read
		}
		pair := [2]string(cells[list.source:])
		if !named {
			from, fromOK := nodeNumber(pair[0])
			to, toOK := nodeNumber(pair[1])
			if !fromOK || !toOK || pairs[pair] {
				return nil
			}
			least, most, ascending = min(least, from, to), max(most, from, to), ascending && from < to
		}
		pairs[pair], nodes[pair[0]], nodes[pair[1]] = true, true, true
	}
	arePositions := least <= 1 && 2*most <= 3*len(nodes)
	switch {
	case len(pairs) < len(nodes)-1: // too few to join the nodes
		return nil
	case named, len(pairs) >= 2*len(nodes), arePositions && len(pairs) > 3:
		return list
	case arePositions && ascending && isFractional(l.column(l.body, list.source+2)): // else a 3 x 3 matrix
		return list
	}
	return nil
}

func nodeNumber(cell string) (int, bool) {
	value, ok := sheet.Lenient(cell)
	return int(value), ok && value >= 0 && value < 1e9 && value == math.Trunc(value)
}

// matrices returns a matrix for each column of numbers, or of ones and zeros
// where there is no such column.
func (e *edgeList) matrices(budget *limit.Budget) ([]*array.Array, error) {
	rows := make([][]string, len(e.body))
	width := max(len(e.header), len(sheet.Filled(e.Cells(e.body[0]))), e.source+2)
	for i, line := range e.body {
		rows[i] = e.Cells(line)
		if len(rows[i]) < width || len(sheet.Filled(rows[i])) > width {
			return nil, fmt.Errorf("%s: expected %d cells as in the other rows of the edge list, found %d; the file is cut short or the row is wrong: write it again",
				e.Place(line.Number), width, len(rows[i]))
		}
	}
	style, err := findStyle(e.Sheet, e.body, e.source+2)
	if err != nil {
		return nil, err
	}
	nodes, err := e.findNodes(rows)
	if err != nil {
		return nil, err
	}
	var weights []int
	for column := e.source + 2; column < width; column++ {
		if slices.ContainsFunc(rows, func(cells []string) bool { return sheet.IsNumber(cells[column]) }) {
			weights = append(weights, column)
		}
	}
	if weights == nil {
		weights = []int{-1}
	}
	var out []*array.Array
	for _, column := range weights {
		if err := budget.Take(nodes.count*nodes.count, 9); err != nil {
			return nil, err
		}
		a, err := e.matrix(rows, nodes, column, style)
		if err != nil {
			return nil, err
		}
		if len(weights) > 1 && column < len(e.header) {
			a.Name = joinName(e.Name, e.header[column])
		}
		out = append(out, a)
	}
	return out, nil
}

// nodeSet places the nodes of an edge list in the matrix.
type nodeSet struct {
	index     map[string]int
	names     []string // nil where nodes are positions
	count     int
	described string
}

func (e *edgeList) findNodes(rows [][]string) (nodeSet, error) {
	set := nodeSet{index: map[string]int{}, described: "in the order in which they first appear"}
	for column := e.source; column < e.source+2; column++ {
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

func (e *edgeList) matrix(rows [][]string, nodes nodeSet, column int, style sheet.Style) (*array.Array, error) {
	n := nodes.count
	values, listed := make([]float64, n*n), make([]bool, n*n)
	same := func(a, b float64) bool { return a == b || (math.IsNaN(a) && math.IsNaN(b)) }
	directed := false
	for r, cells := range rows {
		weight, ok := 1.0, true
		if column >= 0 {
			weight, ok = style.Number(cells[column])
		}
		if !ok {
			return nil, fmt.Errorf("%s, column %d: %s", e.Place(e.body[r].Number), column+1, style.Expected(cells[column]))
		}
		i, j := nodes.index[cells[e.source]], nodes.index[cells[e.source+1]]
		if listed[i*n+j] && !same(values[i*n+j], weight) {
			return nil, fmt.Errorf("%s: the edge from %s to %s is listed again, with %g after %g; keep one row for each edge, and one file for each scan",
				e.Place(e.body[r].Number), sheet.Quote(cells[e.source]), sheet.Quote(cells[e.source+1]), weight, values[i*n+j])
		}
		values[i*n+j], listed[i*n+j] = weight, true
		directed = directed || (listed[j*n+i] && !same(values[j*n+i], weight))
	}
	absent := 0
	for i := range n {
		for j := range i {
			switch upper, lower := j*n+i, i*n+j; {
			case !listed[upper] && !listed[lower]:
				absent++
			case !directed && listed[upper]:
				values[lower] = values[upper]
			case !directed:
				values[upper] = values[lower]
			}
		}
	}
	note := fmt.Sprintf("read as a list of edges between %d regions, %s", n, nodes.described)
	if absent > 0 {
		note += fmt.Sprintf("; the %d pairs that it leaves out are 0", absent)
	}
	return &array.Array{Name: e.Name, Shape: []int{n, n}, Data: values, RowNames: nodes.names, ColumnNames: nodes.names,
		Notes: append(slices.Clone(e.Notes), note)}, nil
}

func joinName(outer, inner string) string {
	if outer == "" {
		return inner
	}
	return outer + "." + inner
}
