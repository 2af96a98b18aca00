// Package sheet cuts delimited text and workbooks into lines and cells, and
// reads the numbers in them however they are spelled.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/limit"
)

// Line is one record of a sheet. A quoted cell may carry it over a line end.
type Line struct {
	// Number counts from 1, as an editor or spreadsheet does.
	Number int
	Text   string
}

// Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	// Name is the sheet's name in its workbook.
	Name string
	// Lines hold the content, Comments what began with # or %, and Bare the
	// lines of nothing but separators.
	Lines, Comments, Bare []Line
	// Separator is a space where any run of white space parts the cells.
	Separator byte
	// Workbook says that the sheet came from an .xlsx file.
	Workbook bool
	// Unfinished says that the last line has no line end.
	Unfinished bool
	Notes      []string
}

// Open returns the sheets that hold anything: one for text, which may be
// gzipped. They may share memory with data.
func Open(data []byte) ([]*Sheet, error) {
	data, err := limit.Gunzip(data)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return openWorkbook(data)
	}
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("this is an Excel 97-2003 workbook, a workbook with a password, or another Office file; save it as .xlsx or CSV, without a password")
	}
	if bytes.HasPrefix(data, []byte("version https://git-lfs")) || bytes.HasPrefix(data, []byte("/annex/objects/")) {
		return nil, errors.New("this is a placeholder for a file that was not downloaded; fetch it with git lfs pull or datalad get")
	}
	text, notes, err := decodeText(data)
	if err != nil {
		return nil, err
	}
	if err := book(new(limit.Budget), len(text), strings.Count(text, "\n")); err != nil {
		return nil, err
	}
	s := &Sheet{Notes: notes}
	s.cutLines(text)
	if len(s.Lines) == 0 {
		return nil, errors.New("the file is empty, or holds only comments; export or copy it again")
	}
	if s.Separator == 0 {
		s.Separator = findSeparator(s.Lines)
		s.unwrap()
	}
	if s.Separator != ';' && strings.HasSuffix(s.Lines[0].Text, ";") { // as MATLAB ends a row
		for i, line := range s.Lines {
			s.Lines[i].Text = strings.TrimSuffix(line.Text, ";")
		}
	}
	return []*Sheet{s}, nil
}

// book takes from the budget what text of that size can grow to as cells.
func book(budget *limit.Budget, size, lines int) error {
	if err := budget.Take(size, 16); err != nil {
		return err
	}
	return budget.Take(lines, 128)
}

func (s *Sheet) cutLines(text string) {
	for number := 1; text != ""; {
		end := lineEnd(text)
		line := Line{number, text[:end]}
		number += 1 + strings.Count(line.Text, "\n")
		s.Unfinished = end == len(text)
		text = text[min(end+1, len(text)):]
		s.add(line)
	}
}

func (s *Sheet) add(line Line) {
	trimmed := strings.TrimSpace(line.Text)
	declared, isDeclared := strings.CutPrefix(strings.Trim(line.Text, `" `), "sep=")
	switch {
	case strings.TrimLeft(trimmed, ",;|\t \"\x00") == "":
		if strings.ContainsAny(line.Text, ",;|\t") {
			s.Bare = append(s.Bare, line)
		}
	case strings.HasPrefix(trimmed, "```"):
	case isDeclared && len(declared) == 1 && strings.Contains(",;|:\t", declared) && len(s.Lines) == 0:
		s.Separator = declared[0]
	case isComment(trimmed):
		s.Comments = append(s.Comments, line)
	default:
		s.Lines = append(s.Lines, line)
	}
}

func isComment(line string) bool {
	if line[0] == '#' {
		return !slices.ContainsFunc(spreadsheetErrors, func(e string) bool { return strings.HasPrefix(line, e) })
	}
	return line[0] == '%' || strings.HasPrefix(line, "//")
}

// lineEnd returns the index of the first line end outside quotes.
func lineEnd(text string) int {
	endFrom := func(at int) int {
		if end := strings.IndexByte(text[at:], '\n'); end >= 0 {
			return at + end
		}
		return len(text)
	}
	end := endFrom(0)
	if end > 0 && isComment(text) {
		return end
	}
	for at := 0; ; at++ {
		quote := strings.IndexByte(text[at:end], '"')
		if quote < 0 {
			return end
		}
		at += quote
		if at > 0 && !isBoundary(text[at-1]) {
			continue
		}
		at += closingQuote(text[at:])
		if at > end {
			end = endFrom(at)
		}
	}
}

func isBoundary(c byte) bool { return strings.IndexByte(",;|\t \n", c) >= 0 }

// closingQuote returns the index of the quote that ends the cell which text
// opens, or 0 if the opening quote is a stray one.
func closingQuote(text string) int {
	for at := 1; ; at += 2 {
		quote := strings.IndexByte(text[at:], '"')
		if quote < 0 {
			return 0
		}
		at += quote
		if at+1 == len(text) || isBoundary(text[at+1]) {
			return at
		}
		if text[at+1] != '"' {
			return 0
		}
	}
}

// Place names a line for a message: "line 3", or "row 3 of sheet FC".
func (s *Sheet) Place(number int) string {
	if s.Workbook {
		return fmt.Sprintf("row %d of sheet %s", number, s.Name)
	}
	return fmt.Sprintf("line %d", number)
}

// Note records something that the reader decided or passed over.
func (s *Sheet) Note(format string, values ...any) {
	const most = 20
	if len(s.Notes) < most {
		s.Notes = append(s.Notes, fmt.Sprintf(format, values...))
	}
}

// Skip notes that a line was passed over, and as what.
func (s *Sheet) Skip(line Line, as string) {
	s.Note("%s was skipped as %s: %s", s.Place(line.Number), as, Quote(strings.Trim(line.Text, ",;|\t ")))
}

// Quote shortens and quotes a user's text for a message.
func Quote(text string) string {
	const most = 40
	if letters := []rune(text[:min(len(text), 4*most+4)]); len(letters) > most {
		text = string(letters[:most]) + "…"
	}
	return fmt.Sprintf("%q", strings.ReplaceAll(text, "\t", " "))
}

// CommentAbove returns the cells of the last comment above a line, without
// their comment signs, since NumPy and AFNI write their headers there.
func (s *Sheet) CommentAbove(number int) (cells []string, line Line) {
	for _, comment := range s.Comments {
		if comment.Number < number {
			line = comment
		}
	}
	separator := s.Separator
	if separator == '\t' && !strings.Contains(line.Text, "\t") {
		separator = ' '
	}
	cells = split(strings.TrimLeft(line.Text, "#%/ "), separator)
	for i, cell := range cells {
		cells[i] = strings.TrimPrefix(cell, "#")
	}
	return cells, line
}
