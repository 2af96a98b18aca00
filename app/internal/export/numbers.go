package export

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

// numbers writes one workbook, or one .tsv file for each table of the chart.
func (w *Written) numbers(stem, format string, drawing figures.Drawing) error {
	tables := render.NumbersOf(drawing.Chart)
	if len(tables) == 0 {
		return nil
	}
	if format == "xlsx" {
		return w.file(stem+"_numbers.xlsx", func(to io.Writer) error { return writeWorkbook(to, tables, drawing.Caption) })
	}
	for i, table := range tables {
		path := stem + "_numbers.tsv"
		if len(tables) > 1 {
			path = fmt.Sprintf("%s_numbers_%d_%s.tsv", stem, i+1, plaintext.FileName(table.Name))
		}
		if notice := drawing.Page.Notice; notice != "" {
			table = withSource(table, notice)
		}
		if err := w.file(path, AsTable(table).WriteTSV); err != nil {
			return err
		}
	}
	return nil
}

// withSource labels every row, since a .tsv file has no place for a remark.
func withSource(table render.Numbers, source string) render.Numbers {
	labels := make([]string, table.Rows())
	for i := range labels {
		labels[i] = source
	}
	n := len(table.Columns)
	table.Columns = append(table.Columns[:n:n], render.Column{Name: "source", Text: labels})
	return table
}

// AsTable spells a chart's numbers in full precision.
func AsTable(numbers render.Numbers) *results.Table {
	table := &results.Table{Rows: make([][]string, numbers.Rows())}
	for _, column := range numbers.Columns {
		table.Columns = append(table.Columns, column.Name)
	}
	for r := range table.Rows {
		table.Rows[r] = make([]string, len(numbers.Columns))
		for c, column := range numbers.Columns {
			if column.Text != nil {
				table.Rows[r][c] = column.Text[r]
			} else {
				table.Rows[r][c] = results.Number(column.Values[r])
			}
		}
	}
	return table
}

func writeWorkbook(to io.Writer, tables []render.Numbers, caption string) error {
	book := excelize.NewFile()
	defer book.Close()
	blank := book.GetSheetName(0)
	about := render.Numbers{Name: "Caption", Columns: []render.Column{{Name: "Caption", Text: []string{caption}}}}
	for i, table := range append(tables[:len(tables):len(tables)], about) {
		if table.Rows() >= excelize.TotalRows {
			return fmt.Errorf("%q has %d rows, more than a spreadsheet holds; export the numbers as TSV", table.Name, table.Rows())
		}
		if err := writeSheet(book, sheetName(i, table.Name), table); err != nil {
			return err
		}
	}
	if err := book.DeleteSheet(blank); err != nil {
		return err
	}
	return book.Write(to)
}

// sheetName is unique by its number, and within Excel's length and alphabet.
func sheetName(index int, name string) string {
	letters := []rune(fmt.Sprintf("%d %s", index+1, strings.ReplaceAll(plaintext.FileName(name), "_", " ")))
	return strings.TrimSpace(string(letters[:min(len(letters), excelize.MaxSheetNameLength)]))
}

// writeSheet stores text as string cells, which no spreadsheet runs.
func writeSheet(book *excelize.File, name string, table render.Numbers) error {
	if _, err := book.NewSheet(name); err != nil {
		return err
	}
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	cells := make([]any, len(table.Columns))
	for r := -1; r < table.Rows(); r++ {
		for c, column := range table.Columns {
			switch {
			case r < 0:
				cells[c] = column.Name
			case column.Text != nil:
				cells[c] = column.Text[r]
			case math.IsNaN(column.Values[r]):
				cells[c] = nil
			case math.IsInf(column.Values[r], 0):
				cells[c] = results.Number(column.Values[r])
			default:
				cells[c] = column.Values[r]
			}
		}
		if err := sheet.SetRow(fmt.Sprintf("A%d", r+2), cells); err != nil {
			return err
		}
	}
	return sheet.Flush()
}
