package ui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// tableView shows one of a run's tables, or the numbers behind a figure.
type tableView struct {
	pane    *resultsPane
	root    fyne.CanvasObject
	widget  *widgets.Table
	choice  *fyne.Container
	note    *widgets.Text
	loading latest

	table *figures.Table // nil while it shows numbers
	part  int            // which of a figure's tables
}

func newTableView(p *resultsPane) *tableView {
	v := &tableView{pane: p, widget: widgets.NewTable(), choice: widgets.Column(0), note: widgets.Hint(""), loading: latest{loop: p.window.loop}}
	v.root = widgets.Column(6, v.choice, widgets.Stretch(widgets.Card(4, v.widget)), v.note)
	return v
}

func (v *tableView) clear(note string) {
	widgets.Fill(v.choice)
	v.widget.SetRows(widgets.Rows{})
	v.note.Set(note)
}

func (v *tableView) describe(rows int) {
	note := lists.Count(rows, "row") + ". Click a heading to sort. Numbers are rounded here, and exported in full."
	if r := v.pane.current; r != nil && r.folder.Run.Simulated {
		note = "Simulated data. " + note
	}
	v.note.Set(note)
}

func (v *tableView) load() {
	table := *v.table
	v.clear("Reading…")
	v.loading.do(func(context.Context) func() {
		content, err := table.Load()
		return func() {
			if err != nil {
				v.clear(sentence(err.Error()))
				return
			}
			rows := widgets.Rows{Columns: content.Columns, Count: len(content.Rows), Shown: readable, Cell: func(row, column int) string {
				if column >= len(content.Rows[row]) {
					return ""
				}
				return content.Rows[row][column]
			}}
			if table.Select != nil {
				rows.OnSelect = func(row int) { v.pane.pick(table.Select(row)) }
			}
			v.widget.SetRows(rows)
			v.describe(rows.Count)
		}
	})
}

func (v *tableView) showNumbers(chart render.Chart) {
	v.loading.do(func(context.Context) func() {
		parts := render.NumbersOf(chart)
		return func() {
			if len(parts) == 0 {
				v.clear("This figure has no numbers behind it.")
				return
			}
			names := make([]string, len(parts))
			for i, part := range parts {
				names[i] = part.Name
			}
			widgets.Fill(v.choice)
			if v.part = min(v.part, len(parts)-1); len(parts) > 1 {
				widgets.Fill(v.choice, widgets.NewSelect(names, v.part, func(i int) { v.part = i; v.showPart(parts[i]) }))
			}
			v.showPart(parts[v.part])
		}
	})
}

func (v *tableView) showPart(numbers render.Numbers) {
	rows := widgets.Rows{Count: numbers.Rows()}
	for _, column := range numbers.Columns {
		rows.Columns = append(rows.Columns, column.Name)
	}
	rows.Cell = func(row, column int) string {
		if c := numbers.Columns[column]; c.Text == nil {
			return results.Number(c.Values[row])
		}
		return numbers.Columns[column].Text[row]
	}
	rows.Shown = func(column int, cell string) string {
		if numbers.Columns[column].Text != nil {
			return cell
		}
		return readable(column, cell)
	}
	v.widget.SetRows(rows)
	v.describe(rows.Count)
}

func (v *tableView) save() {
	if v.table == nil {
		return
	}
	w, table := v.pane.window, *v.table
	w.pick(choice{kind: chooseSave, title: "Save the table", dir: v.pane.exportDir(), name: plaintext.FileName(table.Name) + ".tsv", extension: "tsv"}, func(path string) {
		w.writeFiles("Saving the table", func(*task) (export.Written, error) {
			content, err := table.Load()
			if err != nil {
				return export.Written{}, err
			}
			return export.Written{Files: []string{path}}, atomicfile.Write(path, content.WriteTSV)
		})
	})
}

// showOverview shows what a run found, what to beware of, and how it was done.
func (p *resultsPane) showOverview() {
	const mostListed = 50
	r, w := p.current, p.window
	manifest := &r.folder.Run
	when := fmt.Sprintf("Finished on %s with Braid %s.", manifest.Finished.Local().Format("2 January 2006 at 15:04"), manifest.Version)
	if manifest.Simulated {
		when = "Simulated data. " + when
	}
	parts := []fyne.CanvasObject{widgets.Row(8, widgets.Hint(when), widgets.NewButton("Write a report…", theme.DocumentIcon(), p.report))}
	section := func(title string, tone widgets.Tone, lines []string) {
		for i, line := range lines[:min(len(lines), mostListed)] {
			if i == 0 {
				parts = append(parts, widgets.Heading(title))
			}
			parts = append(parts, widgets.Notice(tone, sentence(line)))
		}
		if len(lines) > mostListed {
			parts = append(parts, widgets.Hint(fmt.Sprintf("And %d more, in the report.", len(lines)-mostListed)))
		}
	}
	section("Warnings", widgets.Warning, r.warnings())
	section("Findings", widgets.Plain, manifest.Findings)
	paragraph, references := r.set.Methods()
	parts = append(parts, widgets.Row(8, widgets.Heading("Methods"), widgets.NewButton("Copy", theme.ContentCopyIcon(), func() { w.copyText(paragraph) }).Quiet()),
		widgets.Paragraph(paragraph))
	for _, reference := range references {
		parts = append(parts, widgets.Hint(fmt.Sprintf("%s (%d). %s. %s.", strings.Join(reference.Authors, "; "), reference.Year, reference.Title, reference.Journal)))
	}
	section("Excluded scans", widgets.Muted, manifest.Excluded)
	section("Notes", widgets.Muted, manifest.Notes)
	var settings []string
	for _, key := range manifest.SettingKeys() {
		settings = append(settings, key+" = "+manifest.Setting(key))
	}
	widgets.Fill(p.overview, slices.Concat(parts, []fyne.CanvasObject{
		widgets.Heading("Settings"), widgets.Hint(strings.Join(settings, "\n")), widgets.Hint(release.ResearchOnly),
	})...)
}
