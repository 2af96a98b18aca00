package ui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

const excludedByHand = "excluded by the user"

// extraColumn is shown beside the scans table, but is no part of it.
type extraColumn struct {
	name string
	cell func(row int) string
}

// scansEditor edits a scans table: the open study's, or that of an import.
type scansEditor struct {
	window *window
	root   *fyne.Container
	table  *widgets.Table
	study  func() *study.Study
	edit   func(change) error

	columns  []string // those of the study that are on show, after the ticks
	extras   []extraColumn
	tone     func(row int) widgets.Tone
	selected func(row int)
}

func newScansEditor(w *window, current func() *study.Study, edit func(change) error) *scansEditor {
	e := &scansEditor{window: w, table: widgets.NewTable(), study: current, edit: edit}
	hint := widgets.Hint("Click a cell twice to change it, or a heading to sort.").OneLine()
	e.root = widgets.Column(8, widgets.Stretch(widgets.Card(4, e.table)), widgets.Row(8,
		widgets.NewButton("Add a scan", theme.ContentAddIcon(), e.addScan),
		widgets.NewButton("Remove", theme.DeleteIcon(), e.removeScan),
		w.menuButton("Columns", e.columnActions), hint))
	return e
}

func (e *scansEditor) refresh() {
	s := e.study()
	if s == nil {
		e.table.SetRows(widgets.Rows{})
		return
	}
	// The table draws at any time, so it gets a copy that no edit can change under it.
	scans, extras := s.Clone().Scans, e.extras
	columns := slices.DeleteFunc(scans.Columns(), func(name string) bool { return strings.EqualFold(name, study.ExcludeColumn) })
	e.columns = columns
	names := append([]string{"Exclude"}, columns...)
	for _, extra := range extras {
		names = append(names, extra.name)
	}
	e.table.SetRows(widgets.Rows{
		Columns: names, Count: scans.Len(), Ticked: scans.Excluded,
		Cell: func(row, column int) string {
			if column > len(columns) {
				return extras[column-1-len(columns)].cell(row)
			}
			return scans.Cell(row, columns[column-1])
		},
		Shown: func(column int, cell string) string {
			if study.IsFileColumn(names[column]) {
				return shortPath(cell)
			}
			return cell
		},
		Tone: func(row int) widgets.Tone {
			if scans.Excluded(row) || e.tone == nil {
				return map[bool]widgets.Tone{true: widgets.Muted}[scans.Excluded(row)]
			}
			return e.tone(row)
		},
		OnSelect: e.selected, OnTick: e.exclude, OnEdit: e.editCell,
	})
}

// change edits the table, unless the row that the user pointed at has gone.
func (e *scansEditor) change(row int, edit func(*study.Table) error) error {
	return e.edit(func(s *study.Study) error {
		if row >= s.Scans.Len() {
			return errors.New("that scan is no longer in the table")
		}
		return edit(s.Scans)
	})
}

func (e *scansEditor) exclude(row int, excluded bool) {
	_ = e.change(row, func(t *study.Table) error {
		if t.Include(row); excluded {
			t.Exclude(row, excludedByHand)
		}
		return nil
	})
}

func (e *scansEditor) editCell(row, column int) {
	w := e.window
	if column > len(e.columns) {
		w.status.say(widgets.Plain, "That column comes from the participants table or from the data, and is not edited here.")
		return
	}
	scans, name := e.study().Scans, e.columns[column-1]
	old, rows := scans.Cell(row, name), []int{row}
	var alike []int
	for other := range scans.Len() {
		if scans.Cell(other, name) == old {
			alike = append(alike, other)
		}
	}
	set := func(text string) error {
		return e.change(slices.Max(rows), func(t *study.Table) error {
			for _, row := range rows {
				t.Set(row, name, text)
			}
			return nil
		})
	}
	var m *modal
	extra := widgets.Column(4)
	if len(alike) > 1 {
		label := fmt.Sprintf("Change all %d rows that have this value", len(alike))
		extra.Add(widgets.NewCheck(label, false, func(all bool) { rows = map[bool][]int{false: {row}, true: alike}[all] }))
	}
	if study.IsFileColumn(name) {
		extra.Add(widgets.Row(0, widgets.NewButton("Choose a file…", theme.FolderOpenIcon(), func() {
			w.pick(choice{kind: chooseFile, title: "Choose the " + name + " file"}, func(path string) { m.close(); _ = set(path) })
		})))
	}
	m = w.prompt(strings.TrimSpace(name+" of "+scans.Cell(row, study.SubjectColumn)), old, set, extra)
}

func (e *scansEditor) addScan() {
	e.window.prompt("The new scan's subject", "", func(subject string) error {
		if strings.TrimSpace(subject) == "" {
			return errors.New("expected the subject's name or number")
		}
		err := e.change(-1, func(t *study.Table) error {
			t.Set(t.AddRow(), study.SubjectColumn, subject)
			if !slices.ContainsFunc(t.Columns(), study.IsFileColumn) {
				return t.AddColumn(study.FCColumn)
			}
			return nil
		})
		if err == nil {
			e.table.SelectRow(e.study().Scans.Len() - 1)
		}
		return err
	}, widgets.Hint("Then click the new row's cells to give its files."))
}

func (e *scansEditor) removeScan() {
	row := e.table.SelectedRow()
	if row < 0 {
		e.window.status.say(widgets.Plain, "Select the row to remove first.")
		return
	}
	subject := e.study().Scans.Cell(row, study.SubjectColumn)
	if e.change(row, func(t *study.Table) error { t.RemoveRows(row); return nil }) == nil {
		e.window.status.say(widgets.Plain, "Removed a row of "+subject+" from the table; its files are untouched. Edit > Undo brings it back.")
	}
}

const columnHint = "The columns condition, fc, timeseries, bold, sc and tractogram have a meaning to Braid. Any other is a covariate."

func (e *scansEditor) columnActions() []action {
	w := e.window
	actions := []action{{"Add a column…", func() {
		w.prompt("The new column's name", "", func(name string) error {
			return e.change(-1, func(t *study.Table) error { return t.AddColumn(name) })
		}, widgets.Hint(columnHint))
	}}}
	for _, name := range e.columns {
		actions = append(actions, action{"Rename or remove " + name + "…", func() {
			var m *modal
			remove := widgets.NewButton("Remove this column", theme.DeleteIcon(), func() {
				m.close()
				_ = e.change(-1, func(t *study.Table) error { t.RemoveColumn(name); return nil })
			}).Allow(name != study.SubjectColumn)
			m = w.prompt("Rename the column "+name, name, func(to string) error {
				return e.change(-1, func(t *study.Table) error { return t.RenameColumn(name, to) })
			}, widgets.Hint(columnHint), widgets.Row(0, remove))
		}})
	}
	return actions
}
