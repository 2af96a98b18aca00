package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/braid/braid/io/internal/limit"
)

// OpenZip lists a zip archive, and refuses it if its members claim more than
// they could hold or than the budget allows.
func OpenZip(data []byte, budget *limit.Budget) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("the workbook or archive is cut short or damaged; copy or save it again")
	}
	if err := budget.Items(len(archive.File)); err != nil {
		return nil, err
	}
	possible := uint64(len(data)) * limit.DeflateRatio
	for _, member := range archive.File {
		if member.UncompressedSize64 > possible {
			return nil, fmt.Errorf("the member %s claims %s, more than a file of %s can hold; the file is damaged: copy or save it again",
				Quote(member.Name), limit.Size(float64(member.UncompressedSize64)), limit.Size(float64(len(data))))
		}
		possible -= member.UncompressedSize64
		if err := budget.Take(int(member.UncompressedSize64), 1); err != nil {
			return nil, err
		}
	}
	return archive, nil
}

func openWorkbook(data []byte) (sheets []*Sheet, err error) {
	var budget limit.Budget
	archive, err := OpenZip(data, &budget)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }) {
		return nil, errors.New("this is a zip archive, but no .xlsx workbook or .npz file; unpack it, or if it is a spreadsheet save it as .xlsx or CSV")
	}
	damaged := errors.New("the workbook is damaged; open it in a spreadsheet program and save it again")
	defer func() {
		if recover() != nil { // excelize trusts indices in the file
			sheets, err = nil, damaged
		}
	}()
	// Equal limits keep excelize from writing temporary files.
	workbook, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: limit.Memory(), UnzipXMLSizeLimit: limit.Memory()})
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", damaged, err)
	}
	defer workbook.Close()
	for _, name := range workbook.GetSheetList() {
		s, err := readSheet(workbook, name, &budget)
		if err != nil {
			return nil, fmt.Errorf("sheet %s: %w", name, err)
		}
		if len(s.Lines) > 0 {
			sheets = append(sheets, s)
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("every sheet of the workbook is empty; fill it in and save it again")
	}
	return sheets, nil
}

// readSheet turns a sheet into tab-separated lines of one width, so that
// workbooks and text are read by the same rules.
func readSheet(workbook *excelize.File, name string, budget *limit.Budget) (*Sheet, error) {
	rows, err := workbook.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	s := &Sheet{Name: name, Separator: '\t', Workbook: true}
	var lines []Line
	var widths []int
	for number := 1; rows.Next(); number++ {
		if number > excelize.TotalRows {
			return nil, excelize.ErrMaxRows
		}
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		for i, cell := range cells {
			if err := book(budget, len(cell)+1, 0); err != nil {
				return nil, err
			}
			cells[i] = asText(cell)
		}
		lines = append(lines, Line{number, s.Join(cells)})
		widths = append(widths, max(len(cells), 1))
	}
	if err := rows.Error(); err != nil {
		return nil, err
	}
	width := slices.Max(append(widths, 1))
	if err := book(budget, width*len(lines), len(lines)); err != nil {
		return nil, err
	}
	for i, line := range lines {
		line.Text += strings.Repeat("\t", width-widths[i])
		s.add(line)
	}
	s.unwrap()
	return s, nil
}

// asText writes a cell as in a text file, and a number as Excel shows it:
// 34.3, which it stores as 34.299999999999997.
func asText(cell string) string {
	cell = tidy(cell)
	if len(cell) > 16 && strings.Contains(cell, ".") {
		if value, end := scanPlain(cell, 0, '.'); end == len(cell) {
			return strconv.FormatFloat(value, 'g', -1, 64)
		}
	}
	return cell
}
