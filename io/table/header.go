package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/sheet"
)

// headerSearch is how many lines may stand above the header.
const headerSearch = 50

// usualNames mark a row as the header where widths alone cannot.
var usualNames = strings.Fields(`participantid participant subject subjectid subid id condition session group
	diagnosis age sex gender fc sc timeseries bold tractogram index name label region roi node network hemisphere x y z`)

type row struct {
	sheet.Line
	cells []string
}

func (r row) filled() int { return sheet.Count(r.cells, sheet.HasContent) }

func (r row) usual() int {
	return sheet.Count(r.cells, func(cell string) bool { return slices.Contains(usualNames, sheet.Key(cell)) })
}

func rowsOf(s *sheet.Sheet, lines []sheet.Line) []row {
	rows := make([]row, len(lines))
	for i, line := range lines {
		rows[i] = row{line, s.Cells(line)}
	}
	return rows
}

// familiarity counts the usual names in a sheet's likeliest header.
func familiarity(s *sheet.Sheet) int {
	most := 0
	for _, r := range rowsOf(s, s.Lines[:min(len(s.Lines), headerSearch)]) {
		most = max(most, r.usual())
	}
	return most
}

// findHeader returns the header and the rows below it.
func findHeader(s *sheet.Sheet) (header row, body []row, err error) {
	rows := rowsOf(s, s.Lines)
	at := headerIndex(rows)
	header, body = rows[at], rows[at+1:]
	if cells, line := s.CommentAbove(header.Number); isCommentedHeader(row{line, cells}, header) {
		header, body = row{line, cells}, rows[at:]
	} else if !slices.ContainsFunc(header.cells, sheet.IsText) {
		return header, nil, fmt.Errorf("%s: expected a header that names the columns, found only numbers; add a first row with the names", s.Place(header.Number))
	}
	for _, title := range rows[:at] {
		s.Skip(title.Line, "a title")
	}
	for _, comment := range rowsOf(s, s.Comments) {
		if comment.Number > header.Number && len(comment.cells) == len(header.cells) {
			if sheet.IsNumber(strings.TrimPrefix(comment.cells[0], "#")) { // an ID such as #12
				body = append(body, comment)
			} else {
				s.Skip(comment.Line, "a comment")
			}
		}
	}
	slices.SortStableFunc(body, func(a, b row) int { return a.Number - b.Number })
	if hasUnnamedRowNames(header, body) {
		header.cells = slices.Insert(header.cells, 0, "")
	}
	return header, body, nil
}

// headerIndex picks, among the first rows that are about as full as the data,
// the one with the most usual names, or else the first.
func headerIndex(rows []row) int {
	fills := make([]int, len(rows))
	for i, r := range rows {
		fills[i] = r.filled()
	}
	typical := slices.Sorted(slices.Values(fills))[len(fills)/2]
	best := -1
	for i, r := range rows[:min(len(rows), headerSearch)] {
		if fills[i] < max(typical-1, min(typical, 2)) && (typical > 2 || r.usual() == 0 || r.cells[0] != "") {
			continue
		}
		if best < 0 || (r.usual() > rows[best].usual() && outranks(r, rows[best:i])) || (i == best+1 && isGroupRow(rows[best], r)) {
			best = i
		}
	}
	return max(best, 0)
}

// outranks keeps a row of data that happens to hold a usual name, such as the
// group X, from pushing out the header.
func outranks(r row, above []row) bool {
	if slices.ContainsFunc(r.cells, sheet.IsNumber) {
		return false
	}
	return r.usual() > 1 || r.Number > above[len(above)-1].Number+1 || r.filled() > above[0].filled()
}

// isGroupRow recognises names that span several columns, above the real ones.
func isGroupRow(upper, lower row) bool {
	names := sheet.Filled(lower.cells)
	return upper.usual() == 0 && (upper.filled() < len(names)-1 || !sheet.Distinct(sheet.Filled(upper.cells))) &&
		sheet.Count(names, sheet.IsText) == len(names) && sheet.Distinct(names)
}

func isCommentedHeader(comment, first row) bool {
	return len(comment.cells) == len(first.cells) && first.usual() == 0 &&
		(comment.usual() > 0 || (len(first.cells) > 1 && slices.ContainsFunc(first.cells, sheet.IsNumber)))
}

// hasUnnamedRowNames recognises R's write.table, whose header has no cell
// above the row names.
func hasUnnamedRowNames(header row, body []row) bool {
	names, lastUsed := make([]string, len(body)), false
	for i, r := range body {
		if len(r.cells) != len(header.cells)+1 {
			return false
		}
		names[i], lastUsed = r.cells[0], lastUsed || r.cells[len(header.cells)] != ""
	}
	// Without quotes, the extra cell is more likely half of a decimal comma.
	return lastUsed && sheet.Distinct(names) && (strings.HasPrefix(body[0].Text, `"`) || !strings.Contains(header.Text, ","))
}

// trimBody drops the rows that are not data and makes the others as wide as
// the header.
func trimBody(s *sheet.Sheet, header row, body []row) ([]row, error) {
	body = slices.DeleteFunc(body, func(r row) bool { return r.filled() == 0 || slices.Equal(r.cells, header.cells) })
	if len(body) > 1 && isUnits(body[0], body[1:]) {
		s.Skip(body[0].Line, "a row of units")
		body = body[1:]
	}
	for ; len(body) > 1; body = body[:len(body)-1] {
		last, before := body[len(body)-1], body[len(body)-2]
		if sheet.IsTotal(last.cells) && header.filled() > 1 {
			s.Skip(last.Line, "a row of totals")
		} else if last.filled() == 1 && header.filled() > 1 && strings.Contains(last.cells[0], " ") && (last.Number > before.Number+1 || before.filled() == 1) {
			s.Skip(last.Line, "a footnote")
		} else {
			break
		}
	}
	width, named := len(header.cells), len(sheet.Filled(header.cells))
	for i, r := range body {
		if len(r.cells) < named {
			return nil, fmt.Errorf("%s: expected %d cells as in the header, found %d; the file is cut short or the row is incomplete: give every column a cell, empty or n/a if need be",
				s.Place(r.Number), named, len(r.cells))
		}
		if used := len(sheet.Filled(r.cells)); used > width {
			return nil, fmt.Errorf("%s: expected %d cells as in the header, found %d; name every column, and put quotes around a cell that holds the separator",
				s.Place(r.Number), width, used)
		}
		body[i].cells = append(r.cells, make([]string, max(0, width-len(r.cells)))...)[:width]
	}
	return body, nil
}

// isUnits recognises a row without an ID or numbers, above columns of numbers.
func isUnits(first row, rest []row) bool {
	id := first.cells[0]
	anonymous := sheet.Missing(id) || strings.ContainsAny(id[:1], "([") || slices.Contains([]string{"unit", "units"}, sheet.Key(id))
	return anonymous && !slices.ContainsFunc(first.cells, sheet.IsNumber) && slices.ContainsFunc(rest[0].cells, sheet.IsNumber)
}
