package ui

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// qualityView shows how like the group each scan is, as a plot and as a table with ticks.
type qualityView struct {
	pane  *dataPane
	root  fyne.CanvasObject
	plot  *widgets.Figure
	lines *widgets.Text
	table *widgets.Table
}

func newQualityView(pane *dataPane) *qualityView {
	v := &qualityView{pane: pane, plot: widgets.NewFigure(pane.window.loop.spawn), lines: widgets.Hint(""), table: widgets.NewTable()}
	v.lines.MaxLines = 4
	// A point's selection carries its row of the scans table.
	v.plot.OnPick = func(hit render.Hit) {
		if len(hit.Selection.Regions) == 1 {
			v.table.SelectRow(hit.Selection.Regions[0])
		}
	}
	v.root = widgets.Column(8, widgets.Stretch(v.plot), v.lines, widgets.Stretch(widgets.Card(4, v.table)))
	return v
}

func (v *qualityView) refresh() {
	d := v.pane.window.doc
	if d.checks == nil || len(d.checks.Scans) != len(d.cohort.Scans) {
		v.plot.Say("The scans are compared once they have been read without errors.")
		v.lines.Set("")
		v.table.SetRows(widgets.Rows{})
		return
	}
	v.lines.Set(strings.Join(d.checks.Lines(), " "))
	v.drawPlot(d)
	scans, scanOf, checks := d.study.Clone().Scans, d.scanOf, d.checks.Scans
	v.table.SetRows(widgets.Rows{
		Columns: []string{"Exclude", "Scan", "FC similarity", "SC similarity", "SC density", "FC–SC agreement", "Flag"},
		Count:   scans.Len(), Ticked: scans.Excluded,
		Cell: func(row, column int) string {
			scan, included := scanOf[row]
			switch {
			case column == 1:
				return strings.TrimSpace(scans.Cell(row, study.SubjectColumn) + " " + scans.Cell(row, study.ConditionColumn))
			case column == 6 && scans.Excluded(row):
				return "excluded"
			case column == 6 && included && checks[scan].Outlier:
				return "outlier"
			case column == 6:
				return ""
			case !included:
				return "NaN"
			}
			c := checks[scan]
			return strconv.FormatFloat([]float64{c.Similarity, c.SCSimilarity, c.Density, c.Agreement}[column-2], 'f', 3, 64)
		},
		Shown: func(column int, cell string) string {
			return map[bool]string{true: "–", false: cell}[column > 1 && cell == "NaN"]
		},
		Tone: func(row int) widgets.Tone {
			if scan, included := scanOf[row]; !included {
				return widgets.Muted
			} else if checks[scan].Outlier {
				return widgets.Bad
			}
			return widgets.Plain
		},
		OnSelect: v.pane.selectRow, OnTick: v.pane.scans.exclude,
	})
}

func (v *qualityView) drawPlot(d *document) {
	usual := render.Points{Name: "Scans", Colour: render.SeriesColour(0)}
	odd := render.Points{Name: "Outliers", Colour: outlierColour, ShowLabels: true}
	for i, check := range d.checks.Scans {
		if math.IsNaN(check.Similarity) {
			continue
		}
		points, scan := &usual, d.cohort.Scans[i]
		if check.Outlier {
			points = &odd
		}
		points.X, points.Y = append(points.X, float64(scan.Rows[0]+1)), append(points.Y, check.Similarity)
		points.Labels = append(points.Labels, scan.Name())
		points.Selections = append(points.Selections, render.Selection{Regions: scan.Rows[:1]})
	}
	series := slices.DeleteFunc([]render.Points{usual, odd}, func(p render.Points) bool { return len(p.X) == 0 })
	if len(series) == 0 {
		v.plot.Say("Similarity to the group needs FC matrices of several scans.")
		return
	}
	v.plot.Display(render.Scatter{
		X: render.Axis{Label: "Row of the scans table", Integer: true}, Y: render.Axis{Label: "FC similarity to the group (r)"}, Series: series,
	}, cohortPage(d.cohort))
}

var outlierColour = color.NRGBA{R: 0xd5, G: 0x5e, A: 0xff}

// summaryView is the cohort table: who is in each group.
type summaryView struct {
	window *window
	root   fyne.CanvasObject
	by     string
	choice *fyne.Container
	table  *widgets.Table
	rows   [][]string
	cohort *study.Cohort
}

func newSummaryView(w *window) *summaryView {
	v := &summaryView{window: w, choice: widgets.Column(0), table: widgets.NewTable()}
	copyTable := widgets.NewButton("Copy the table", nil, func() { w.copyText(tabbed(v.rows)) })
	v.root = widgets.Column(8, widgets.Row(8, widgets.Wide(64, widgets.Row(0, widgets.Paragraph("Group by"))), widgets.Wide(220, v.choice), widgets.Stretch(), copyTable),
		widgets.Stretch(widgets.Card(4, v.table)))
	return v
}

// tabbed spells rows as a spreadsheet pastes them, with no cell taken for a formula.
func tabbed(rows [][]string) string {
	var text strings.Builder
	for _, row := range rows {
		for i, cell := range row {
			text.WriteString(plaintext.Cell(cell) + map[bool]string{true: "\n", false: "\t"}[i == len(row)-1])
		}
	}
	return text.String()
}

func (v *summaryView) refresh() {
	if v.cohort == v.window.doc.cohort {
		return
	}
	groupings := []string{""}
	if v.cohort = v.window.doc.cohort; v.cohort != nil {
		groupings = append(v.cohort.Groupings(), "")
	}
	at := slices.Index(groupings, v.by)
	if at < 0 || v.by == "" {
		at = 0
	}
	labels := append(slices.Clone(groupings[:len(groupings)-1]), "(everyone)")
	widgets.Fill(v.choice, widgets.NewSelect(labels, at, func(i int) { v.group(groupings[i]) }))
	v.group(groupings[at])
}

func (v *summaryView) group(by string) {
	if v.by, v.rows = by, nil; v.cohort != nil {
		v.rows = v.cohort.Summary(by)
	}
	v.table.SetRows(widgets.Rows{})
	if rows := v.rows; len(rows) > 0 {
		v.table.SetRows(widgets.Rows{Columns: rows[0], Count: len(rows) - 1, Cell: func(row, column int) string { return rows[row+1][column] }})
	}
}
