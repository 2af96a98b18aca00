package sheet

import (
	"slices"
	"strings"
)

// separators are in order of preference: a comma may be a decimal mark, and a
// space part of a name.
var separators = []byte{'\t', ';', '|', ',', ' '}

// findSeparator prefers a separator that leaves rows of numbers, and else the
// one that gives the most lines of one width.
func findSeparator(lines []Line) byte {
	sample := Sample(lines, 15)
	for _, separator := range separators {
		numeric := 0
		for _, line := range sample {
			if partsNumbers(line.Text, separator) {
				numeric++
			}
		}
		if 2*numeric > len(sample) {
			return separator
		}
	}
	best, bestCount := byte(0), 0
	for _, separator := range separators {
		var widths []int
		for _, line := range sample {
			if cells := split(line.Text, separator); len(cells) > 1 && (separator != '\t' || len(Filled(cells)) > 1) {
				widths = append(widths, len(cells))
			}
		}
		_, count := Commonest(widths)
		// Spaces must part every line, and are no match for a real separator.
		if separator == ' ' && (best != 0 || len(widths) < len(sample)) {
			continue
		}
		if count > bestCount && 2*len(widths) >= len(sample) {
			best, bestCount = separator, count
		}
	}
	if best == 0 {
		return '\t' // one column
	}
	return best
}

// partsNumbers reports whether the start of a line falls into a name or
// number followed by numbers.
func partsNumbers(text string, separator byte) bool {
	if separator != ' ' && strings.IndexByte(text, separator) < 0 {
		return false
	}
	const enough = 24
	var cells []string
	cursor := Cursor{rest: text, separator: separator}
	for cell, ok := cursor.Next(); ok && len(cells) < enough; cell, ok = cursor.Next() {
		if cell != "" {
			cells = append(cells, cell)
		}
	}
	if len(cells) < 2 {
		return false
	}
	if separator == ' ' && !IsNumber(cells[0]) && strings.ContainsAny(cells[0], ",;|") {
		return false
	}
	return !slices.ContainsFunc(cells[1:], func(cell string) bool {
		// "0,435 123,200" is two numbers, not three.
		return IsText(cell) || (separator == ',' && strings.Contains(cell, " "))
	})
}
