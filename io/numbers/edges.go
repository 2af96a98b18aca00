package numbers

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/sheet"
)

var (
	sourceName = regexp.MustCompile(`^(node|roi|region|var|parcel|area|label)?(source|src|from|seed|origin|row|i|u|1|a)(node|roi|region|id|name)?$`)
	targetName = regexp.MustCompile(`^(node|roi|region|var|parcel|area|label)?(target|trg|dst|to|destination|col|column|j|v|2|b)(node|roi|region|id|name)?$`)
	// These could also head the first columns of a time series or matrix.
	vagueName = regexp.MustCompile(`^[a-z]*1$|^(node|roi|region|parcel|area|label)?a$`)
	// These head a narrow table of people or regions, whose cells can pass for pairs of nodes.
	attributeName = regexp.MustCompile(`^((sub|subj|subject|participant|patient)?(id)?|group|session(id)?|visit|condition|age|sex|gender|diagnosis|network|hemi(sphere)?)$`)
)

// edgeList is a sheet with a row for each connection.
type edgeList struct {
	*sheet.Sheet
	body   []sheet.Line
	header []string
	// The columns of the two ends.
	source, target int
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
		heads := func(pattern *regexp.Regexp) int {
			return slices.IndexFunc(header, func(name string) bool { return pattern.MatchString(sheet.Key(name)) })
		}
		list := &edgeList{s, s.Lines[i+1:], header, heads(sourceName), heads(targetName)}
		if list.source < 0 || list.target < 0 || slices.ContainsFunc(header, sheet.IsNumber) {
			continue
		}
		// A matrix or time series may have regions of these names.
		isPlain := len(header) <= 4 || slices.Contains([]string{"source", "from"}, sheet.Key(header[list.source]))
		if (isPlain && !vagueName.MatchString(sheet.Key(header[list.source]))) || list.hasNames() {
			list.trim()
			return list
		}
	}
	return nil
}

func (e *edgeList) hasNames() bool {
	cells := e.Cells(e.body[len(e.body)/2])
	return len(cells) >= len(e.header) && sheet.IsText(cells[e.source]) && sheet.IsText(cells[e.target]) && slices.ContainsFunc(cells, sheet.IsNumber)
}

// trim passes over a row of units and a row of totals.
func (e *edgeList) trim() {
	if len(e.body) > 1 && isUnits(e.Cells(e.body[0])) {
		e.body = e.body[1:]
	}
	if last := e.body[len(e.body)-1]; len(e.body) > 1 && sheet.IsTotal(e.Cells(last)) {
		e.Skip(last, "a row of totals")
		e.body = e.body[:len(e.body)-1]
	}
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
	list.target = list.source + 1
	if width := len(first) - list.source; width < 2 || width > 3 {
		return nil
	}
	for _, end := range []int{list.source, list.target} {
		if key := sheet.Key(l.heading(end)); key != "" && attributeName.MatchString(key) {
			return nil
		}
	}
	named := sheet.IsText(first[list.source]) && sheet.IsText(first[list.target])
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
	width := max(len(e.header), len(sheet.Filled(e.Cells(e.body[0]))), e.source+1, e.target+1)
	for i, line := range e.body {
		rows[i] = e.Cells(line)
		if len(rows[i]) < width || len(sheet.Filled(rows[i])) > width {
			return nil, fmt.Errorf("%s: expected %d cells as in the other rows of the edge list, found %d; the file is cut short or the row is wrong: write it again",
				e.Place(line.Number), width, len(rows[i]))
		}
	}
	nodes, err := e.findNodes(rows)
	if err != nil {
		return nil, err
	}
	var weights []int
	for column := range width {
		isWeight := column != e.source && column != e.target && (column >= len(e.header) || e.header[column] != "")
		if isWeight && slices.ContainsFunc(rows, func(cells []string) bool { return sheet.IsNumber(cells[column]) }) {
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
		a, err := e.matrix(rows, nodes, column)
		if err != nil {
			return nil, err
		}
		if len(weights) > 1 && column < len(e.header) {
			a.Name = joinName(e.Name, strings.Clone(e.header[column]))
		}
		out = append(out, a)
	}
	return out, nil
}

func (e *edgeList) matrix(rows [][]string, nodes nodeSet, column int) (*array.Array, error) {
	clues := e.Clues()
	for r := 0; column >= 0 && r < len(rows); r++ {
		clues.Add(rows[r][column], e.body[r].Number, column)
	}
	style, note, err := clues.Style()
	if err != nil {
		return nil, err
	}
	notes := slices.Clone(e.Notes)
	if note != "" {
		notes = append(notes, note)
	}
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
		i, j := nodes.index[cells[e.source]], nodes.index[cells[e.target]]
		if listed[i*n+j] && !same(values[i*n+j], weight) {
			return nil, fmt.Errorf("%s: the edge from %s to %s is listed again, with %g after %g; keep one row for each edge, and one file for each scan",
				e.Place(e.body[r].Number), sheet.Quote(cells[e.source]), sheet.Quote(cells[e.target]), weight, values[i*n+j])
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
	note = fmt.Sprintf("read as a list of edges between %d regions, %s", n, nodes.described)
	if absent > 0 {
		note += fmt.Sprintf("; the %d pairs that it leaves out are 0", absent)
	}
	return &array.Array{Name: e.Name, Shape: []int{n, n}, Data: values, RowNames: nodes.names, ColumnNames: nodes.names,
		Notes: append(notes, note)}, nil
}

func joinName(outer, inner string) string {
	if outer == "" {
		return inner
	}
	return outer + "." + inner
}
