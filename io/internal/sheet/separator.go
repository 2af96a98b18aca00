package sheet

import (
	"regexp"
	"slices"
	"strings"
)

// separators are in order of preference: a comma may be a decimal mark, and a
// space part of a name.
var separators = []byte{'\t', ';', '|', ',', ' '}

// twoWordHeading is the name of one column, although a space parts it.
var twoWordHeading = regexp.MustCompile(`(?i)^\s*((region|roi|label|parcel|node|area|structure) (name|label)s?|brain (region|area)s?|(subject|participant) ids?)\s*$`)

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
	best, bestCount := byte('\t'), 0 // a tab leaves one column whole
	for _, separator := range separators {
		var widths []int
		parts := false // rather than only ends the lines
		for _, line := range sample {
			if cells := split(line.Text, separator); len(cells) > 1 {
				widths, parts = append(widths, len(cells)), parts || len(Filled(cells)) > 1
			}
		}
		_, count := Commonest(widths)
		switch {
		case 2*len(widths) < len(sample):
		case separator == ' ' && (bestCount > 0 || len(widths) < len(sample)):
			// Spaces must part every line, and are no match for a real separator.
		case separator == ' ' && parts && twoWordHeading.MatchString(sample[0].Text) && IsText(split(sample[len(sample)-1].Text, ' ')[0]):
		case parts && count > bestCount:
			best, bestCount = separator, count
		case bestCount == 0:
			best = separator
		}
	}
	return best
}

// unwrap mends a CSV file that a spreadsheet opened with the wrong separator,
// so that each whole line lies in one cell.
func (s *Sheet) unwrap() {
	if s.Separator != '\t' || len(s.Lines) < 2 || slices.ContainsFunc(s.Lines, func(line Line) bool { return strings.Contains(line.Text, "\t") }) {
		return
	}
	inner := make([]Line, len(s.Lines))
	for i, line := range s.Lines {
		inner[i] = Line{line.Number, s.Cells(line)[0]}
	}
	separator := findSeparator(inner)
	isNarrow := func(line Line) bool { return len(split(line.Text, separator)) < 3 } // as 0,5 would be
	if separator != ' ' && !slices.ContainsFunc(Sample(inner, 3)[1:], isNarrow) {
		s.Lines, s.Separator = inner, separator
	}
}

// partsNumbers reports whether the start of a line falls into a name or
// number followed by numbers.
func partsNumbers(text string, separator byte) bool {
	name, _, found := strings.Cut(strings.TrimLeft(text, " "), string(rune(separator)))
	if separator != ' ' && (!found || strings.ContainsAny(strings.TrimSpace(name[strings.LastIndex(name, `"`)+1:]), "\t;|")) {
		return false // "V1;0,5" is no name V1;0 and number 5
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
	if IsText(cells[0]) && !slices.ContainsFunc(strings.Fields(cells[0]), IsText) {
		return false // numbers with spaces between them are no name
	}
	return !slices.ContainsFunc(cells[1:], func(cell string) bool {
		// "0,435 123,200" is two numbers, not three.
		return IsText(cell) || (separator == ',' && strings.Contains(cell, " "))
	})
}
