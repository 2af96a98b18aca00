package sheet

import (
	"slices"
	"strings"
	"unicode"
)

// Cursor walks the cells of one line.
type Cursor struct {
	rest      string
	separator byte
	done      bool
}

// Cursor returns a cursor at the first cell of a line.
func (s *Sheet) Cursor(line Line) Cursor { return Cursor{rest: line.Text, separator: s.Separator} }

// Cells returns the cells of a line, unquoted and trimmed.
func (s *Sheet) Cells(line Line) []string { return split(line.Text, s.Separator) }

// Join is the reverse of Cells.
func (s *Sheet) Join(cells []string) string {
	written := make([]string, len(cells))
	for i, cell := range cells {
		if written[i] = cell; strings.ContainsAny(cell, `"`+string(rune(s.Separator))) || (cell == "" && s.Separator == ' ') {
			written[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
	}
	return strings.Join(written, string([]byte{s.Separator}))
}

func split(text string, separator byte) []string {
	var cells []string
	cursor := Cursor{rest: text, separator: separator}
	for cell, ok := cursor.Next(); ok; cell, ok = cursor.Next() {
		cells = append(cells, cell)
	}
	return cells
}

// padding returns the index of the first byte from at on that is not padding.
func (c *Cursor) padding(at int) int {
	for at < len(c.rest) && (c.rest[at] == ' ' || (c.rest[at] == '\t' && c.separator != '\t')) {
		at++
	}
	return at
}

// Next returns the next cell, and false at the end of the line.
func (c *Cursor) Next() (string, bool) {
	c.rest = c.rest[c.padding(0):]
	if c.done || (c.separator == ' ' && c.rest == "") {
		return "", false
	}
	quoted := ""
	if strings.HasPrefix(c.rest, `"`) {
		if closing := closingQuote(c.rest); closing > 0 {
			quoted, c.rest = strings.ReplaceAll(c.rest[1:closing], `""`, `"`), c.rest[closing+1:]
		}
	}
	end := 0
	for end < len(c.rest) && c.rest[end] != c.separator && (c.separator != ' ' || c.rest[end] != '\t') {
		end++
	}
	cell := quoted + c.rest[:end]
	c.done = end == len(c.rest)
	c.rest = c.rest[min(end+1, len(c.rest)):]
	return tidy(cell), true
}

// AppendPlain appends cells for as long as they are plain numbers, and leaves
// the first that is not to Next. Nearly all of a matrix goes this way.
func (c *Cursor) AppendPlain(values []float64, style Style) []float64 {
	if c.done {
		return values
	}
	mark := style.mark
	if mark == c.separator {
		mark = '0' // never met where a decimal mark is looked for
	}
	at := 0
	for {
		value, end := scanPlain(c.rest, c.padding(at), mark)
		if end < 0 {
			break
		}
		next := c.padding(end)
		if next == len(c.rest) {
			c.done = true
			return append(values, value)
		}
		if c.rest[next] == c.separator {
			next++
		} else if c.separator != ' ' || next == end {
			break
		}
		values, at = append(values, value), next
	}
	c.rest = c.rest[at:]
	return values
}

// Filled returns cells without the empty ones at the end.
func Filled(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Count returns how many cells pass a test.
func Count(cells []string, test func(string) bool) int {
	count := 0
	for _, cell := range cells {
		if test(cell) {
			count++
		}
	}
	return count
}

// HasContent reports whether a cell is not empty.
func HasContent(cell string) bool { return cell != "" }

// Distinct reports whether no two cells are equal.
func Distinct(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells)
}

// Key reduces a column's name to its lower-case letters and digits.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// IsTotal reports whether a row is a summary below the data.
func IsTotal(cells []string) bool {
	first := slices.IndexFunc(cells, HasContent)
	return first >= 0 && slices.Contains([]string{"total", "totals", "grandtotal", "sum", "mean", "average"}, Key(cells[first]))
}

// Sample returns at most count lines, spread evenly from first to last.
func Sample(lines []Line, count int) []Line {
	if len(lines) <= count {
		return lines
	}
	sample := make([]Line, count)
	for i := range sample {
		sample[i] = lines[i*(len(lines)-1)/(count-1)]
	}
	return sample
}

// Commonest returns the most frequent value, the earliest among equals, and
// how often it occurs.
func Commonest(values []int) (value, count int) {
	counts := map[int]int{}
	for _, v := range values {
		counts[v]++
	}
	for _, v := range values {
		if counts[v] > count {
			value, count = v, counts[v]
		}
	}
	return value, count
}
