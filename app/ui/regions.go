package ui

import (
	"context"
	"strconv"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// regionsView lists the regions in matrix order and shows them on the brain,
// where a wrong order is seen at a glance.
type regionsView struct {
	window  *window
	root    fyne.CanvasObject
	table   *widgets.Table
	brain   *widgets.Figure
	caption *widgets.Text
	drawing latest

	cohort *study.Cohort
	chart  render.Chart
	page   render.Page
}

func newRegionsView(w *window) *regionsView {
	v := &regionsView{window: w, table: widgets.NewTable(), brain: widgets.NewFigure(w.loop.spawn), caption: widgets.Hint(""), drawing: latest{loop: w.loop}}
	v.brain.OnStyle = func(style render.Style) { v.page.Style = style }
	v.brain.OnPick = func(hit render.Hit) {
		if len(hit.Selection.Regions) == 1 {
			v.table.SelectRow(hit.Selection.Regions[0])
		}
	}
	buttons := widgets.Row(8, widgets.NewButton("Atlas library…", nil, w.showLibrary),
		widgets.NewButton("Settings", nil, func() { w.data.tabs.Select(settingsTab) }))
	v.root = widgets.Row(8, widgets.Wide(290, widgets.Column(8, widgets.Stretch(widgets.Card(4, v.table)), buttons)),
		widgets.Stretch(widgets.Column(8, widgets.Stretch(v.brain), v.caption)))
	return v
}

func (v *regionsView) refresh() {
	cohort := v.window.doc.cohort
	if cohort == v.cohort && cohort != nil {
		return
	}
	v.drawing.stop()
	v.table.SetRows(widgets.Rows{})
	v.caption.Set("")
	if v.cohort, v.chart = cohort, nil; cohort == nil || len(cohort.Regions) == 0 {
		v.brain.Say("The study has no regions yet.")
		return
	}
	v.table.SetRows(widgets.Rows{
		Columns: []string{"Row", "Name", "Network", "Hemisphere", "x", "y", "z"}, Count: len(cohort.Regions),
		Cell: func(row, column int) string {
			region := cohort.Regions[row]
			switch {
			case column < 4:
				return []string{strconv.Itoa(row + 1), region.Name, region.Network, region.Hemisphere}[column]
			case region.Placed:
				return strconv.FormatFloat(region.Centre[column-4], 'f', 1, 64)
			default:
				return ""
			}
		},
		OnSelect: func(row int) {
			if v.page.Selection = (render.Selection{Regions: []int{row}}); v.chart != nil {
				v.brain.Display(v.chart, v.page)
			}
		},
	})
	v.page = cohortPage(cohort)
	v.drawing.do(func(context.Context) func() {
		chart, caption := figures.AtlasPreview(cohort.Atlas, previewEdges(cohort))
		return func() {
			v.chart = chart
			v.caption.Set(caption)
			v.brain.Display(chart, v.page)
		}
	})
}

// previewEdges prefers SC, whose strong edges are short if the order is right.
func previewEdges(cohort *study.Cohort) []float64 {
	switch {
	case cohort.HasSC():
		return cohort.Scans[0].SC.Values()
	case cohort.HasFC():
		return cohort.Scans[0].FC.Values()
	default:
		return nil
	}
}
