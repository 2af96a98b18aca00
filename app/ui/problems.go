package ui

import (
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

func toneOf(severity study.Severity) widgets.Tone {
	return map[study.Severity]widgets.Tone{study.Error: widgets.Bad, study.Warning: widgets.Warning, study.Note: widgets.Muted}[severity]
}

// problemList shows problems, each with the buttons that mend it.
type problemList struct {
	window  *window
	root    *fyne.Container
	buttons []*widgets.Button
}

func newProblemList(w *window) *problemList { return &problemList{window: w, root: widgets.Column(12)} }

func (l *problemList) show(problems []study.Problem) {
	const most = 40
	var notices []fyne.CanvasObject
	l.buttons = nil
	for _, p := range problems[:min(len(problems), most)] {
		notices = append(notices, widgets.Notice(toneOf(p.Severity), l.describe(p), l.actions(p)))
	}
	if len(problems) > most {
		notices = append(notices, widgets.Row(0, widgets.NewButton(fmt.Sprintf("Show all %d", len(problems)), nil, func() { l.showAll(problems) })))
	}
	widgets.Fill(l.root, notices...)
}

// suspend turns the buttons off while the study is read again: a fix names rows that may have moved.
func (l *problemList) suspend() {
	for _, button := range l.buttons {
		button.Allow(false)
	}
}

func (l *problemList) describe(p study.Problem) string {
	if relative, err := filepath.Rel(l.window.doc.study.Dir(), p.File); err == nil && !strings.HasPrefix(relative, "..") {
		p.File = relative
	}
	p.File = shortPath(p.File)
	return sentence(p.String())
}

func (l *problemList) actions(p study.Problem) fyne.CanvasObject {
	const mostButtons, longestLabel = 3, 40
	w, rows := l.window, widgets.Column(4)
	add := func(button *widgets.Button) {
		l.buttons = append(l.buttons, button)
		rows.Add(widgets.Row(0, button))
	}
	var fixes []action
	fit := len(p.Fixes) <= mostButtons
	for _, fix := range p.Fixes {
		fixes = append(fixes, action{fix.Label, func() { w.applyFix(fix) }})
		fit = fit && len([]rune(fix.Label)) <= longestLabel
	}
	if fit {
		for _, fix := range fixes {
			add(widgets.NewButton(fix.label, nil, fix.do))
		}
	} else {
		add(w.menuButton("Mend it", func() []action { return fixes }))
	}
	if len(p.Rows) > 0 {
		add(widgets.NewButton("Show the scan", nil, func() { w.data.showRow(p.Rows[0]) }).Quiet())
	}
	return rows
}

func (l *problemList) showAll(problems []study.Problem) {
	w, table, detail := l.window, widgets.NewTable(), widgets.Paragraph("Select a row to read all of it.")
	detail.MaxLines = 4
	table.SetRows(widgets.Rows{
		Columns: []string{"Kind", "File", "Problem"}, Count: len(problems),
		Cell: func(row, column int) string {
			p := problems[row]
			return []string{p.Severity.String(), shortPath(p.File), p.Message}[column]
		},
		OnSelect: func(row int) { detail.Set(problems[row].String()) },
	})
	w.showSheet(lists.Count(len(problems), "problem"), 900, widgets.Column(8, widgets.Stretch(widgets.Card(4, table)), widgets.Tall(76, detail)))
}

// showSheet shows a dialog as high as the window allows, with a Close button after any others.
func (w *window) showSheet(title string, width float32, body fyne.CanvasObject, buttons ...*widgets.Button) *modal {
	var m *modal
	m = w.showModal(title, width, widgets.Tall(min(w.room().Height, 800), body), append(buttons, widgets.NewButton("Close", nil, func() { m.close() }))...)
	return m
}
