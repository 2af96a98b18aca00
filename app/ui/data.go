package ui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// The tabs of the Data pane.
const (
	scansTab = iota
	thumbnailsTab
	qualityTab
	cohortTab
	regionsTab
	settingsTab
)

// dataPane shows the open study's scans, beside the selected one's matrix and the problems.
type dataPane struct {
	window          *window
	root            *fyne.Container
	title, subtitle *widgets.Text
	save            *widgets.Button
	tabs            *widgets.Tabs
	deck            *fyne.Container

	scans      *scansEditor
	thumbnails *thumbnails
	quality    *qualityView
	summary    *summaryView
	regions    *regionsView
	settings   *settingsView

	row        int // of the scans table
	kind       *widgets.Tabs
	scanName   *widgets.Text
	matrix     *widgets.Figure
	drawing    latest
	verdict    *widgets.Text
	problems   *problemList
	scroll     *container.Scroll
	readButton *widgets.Button
}

func newDataPane(w *window) *dataPane {
	p := &dataPane{
		window: w, title: widgets.Title(""), subtitle: widgets.Paragraph(""), scanName: widgets.Strong("").OneLine(),
		matrix: widgets.NewFigure(w.loop.spawn), drawing: latest{loop: w.loop}, verdict: widgets.Heading("").OneLine(), problems: newProblemList(w),
	}
	p.scans = newScansEditor(w, p.study, func(edit change) error { return w.edit("", true, edit) })
	p.scans.selected = p.selectRow
	p.thumbnails, p.quality, p.summary = newThumbnails(p), newQualityView(p), newSummaryView(w)
	p.regions, p.settings = newRegionsView(w), newSettingsView(w)
	p.deck = widgets.Stretch(p.scans.root, p.thumbnails.root, p.quality.root, p.summary.root, p.regions.root, p.settings.root)
	p.tabs = widgets.NewTabs([]string{"Scans", "Thumbnails", "Quality", "Cohort", "Regions", "Settings"}, func(int) { p.showTab() })
	p.kind = widgets.NewTabs([]string{"FC", "SC"}, func(int) { p.drawMatrix(); p.thumbnails.refresh() })
	p.save = widgets.NewButton("Save", theme.DocumentSaveIcon(), func() { w.save(nil) })
	p.readButton = widgets.NewButton("Read again", theme.ViewRefreshIcon(), w.reload).Quiet()
	p.scroll = scroller(p.problems.root)

	side := widgets.Column(8,
		widgets.Row(8, p.scanName, p.kind.Container), widgets.Stretch(p.matrix),
		widgets.Stretch(widgets.Card(10, widgets.Column(6, widgets.Row(4, p.verdict, p.readButton), widgets.Stretch(p.scroll)))))
	body := widgets.Row(12, widgets.Stretch(widgets.Column(8, p.tabs.Container, p.deck)), widgets.Wide(370, side))
	next := widgets.NewButton("Choose a method", theme.NavigateNextIcon(), func() { w.show(pipelinePage) }).Primary()
	p.root = widgets.Stretch(w.noStudy(), paneFrame(p.title, p.subtitle, body, p.save, next))
	widgets.ShowOnly(p.root, 0)
	return p
}

func (p *dataPane) study() *study.Study {
	if p.window.doc == nil {
		return nil
	}
	return p.window.doc.study
}

// reset follows the opening of another study.
func (p *dataPane) reset() {
	p.row = 0
	p.scans.table.SetRows(widgets.Rows{})
	p.scans.extras, p.scans.tone = nil, nil
	p.problems.show(nil)
	p.settings.reset()
	p.tabs.Select(scansTab)
	p.kind.Select(0)
	p.refresh()
	p.scans.table.SelectRow(0)
}

func (p *dataPane) updateButtons() { p.save.Allow(p.window.doc != nil && p.window.doc.modified) }

// refresh follows every change of the data or of what is known about it.
func (p *dataPane) refresh() {
	d := p.window.doc
	if d == nil {
		widgets.ShowOnly(p.root, 0)
		return
	}
	widgets.ShowOnly(p.root, 1)
	p.title.Set(d.name())
	p.subtitle.Set(describeCohort(d))
	p.verdict.Set(verdict(d))
	switch {
	case d.loading == nil:
		p.problems.show(d.problems)
		p.scans.extras, p.scans.tone = extraColumns(d), rowTones(d)
		p.drawMatrix()
	case d.cohort == nil:
		p.matrix.Say("Reading the data…")
	default:
		p.problems.suspend()
	}
	p.showTab()
}

// showTab brings only the tab on show up to date.
func (p *dataPane) showTab() {
	widgets.ShowOnly(p.deck, p.tabs.Selected)
	if p.window.doc == nil {
		return
	}
	[]func(){p.scans.refresh, p.thumbnails.refresh, p.quality.refresh, p.summary.refresh, p.regions.refresh, p.settings.refresh}[p.tabs.Selected]()
	widgets.Arrange(p.deck)
}

func describeCohort(d *document) string {
	var parts []string
	if d.study.Simulated {
		parts = append(parts, "Simulated data")
	}
	c := d.cohort
	if c == nil {
		return strings.Join(append(parts, lists.Count(d.study.Scans.Len(), "row")), "  ·  ")
	}
	subjects, conditions := map[string]bool{}, map[string]bool{}
	for _, scan := range c.Scans {
		subjects[scan.Subject], conditions[scan.Condition] = true, true
	}
	parts = append(parts, lists.Count(len(c.Scans), "scan")+" of "+lists.Count(len(subjects), "subject"))
	for _, part := range []struct {
		holds bool
		text  string
	}{
		{len(conditions) > 1, lists.Count(len(conditions), "condition")},
		{len(c.Regions) > 0, lists.Count(len(c.Regions), "region")},
		{c.HasBold(), "BOLD images"},
		{c.HasFC() && c.HasSC(), "FC and SC"},
		{c.HasFC() && !c.HasSC(), "FC only"},
		{len(c.Excluded) > 0, fmt.Sprintf("%d excluded", len(c.Excluded))},
	} {
		if part.holds {
			parts = append(parts, part.text)
		}
	}
	return strings.Join(parts, "  ·  ")
}

func verdict(d *document) string {
	errs, warnings := d.count(study.Error), d.count(study.Warning)
	switch {
	case d.loading != nil:
		return "Checking…"
	case d.cohort == nil:
		return "Not read"
	case errs > 0 && warnings > 0:
		return lists.Count(errs, "error") + ", " + lists.Count(warnings, "warning")
	case errs > 0:
		return lists.Count(errs, "error") + " to mend"
	case warnings > 0:
		return lists.Count(warnings, "warning")
	default:
		return "No problems found"
	}
}

// extraColumns shows the participants' covariates beside their scans.
func extraColumns(d *document) []extraColumn {
	const most = 30
	if d.cohort == nil {
		return nil
	}
	var extras []extraColumn
	own, scanOf := append(d.study.Scans.Columns(), study.ConditionColumn), d.scanOf
	for _, name := range d.cohort.Columns {
		if len(extras) == most || slices.ContainsFunc(own, func(column string) bool { return strings.EqualFold(column, name) }) {
			continue
		}
		values, _ := d.cohort.Column(name)
		extras = append(extras, extraColumn{name, func(row int) string {
			if scan, ok := scanOf[row]; ok && scan < len(values) {
				return values[scan]
			}
			return ""
		}})
	}
	return extras
}

func rowTones(d *document) func(row int) widgets.Tone {
	tones := map[int]widgets.Tone{}
	for _, problem := range slices.Backward(d.problems) {
		for _, row := range problem.Rows {
			if problem.Severity != study.Note {
				tones[row] = toneOf(problem.Severity)
			}
		}
	}
	return func(row int) widgets.Tone { return tones[row] }
}

func (p *dataPane) selectRow(row int) {
	p.row = row
	p.drawMatrix()
}

func (p *dataPane) showRow(row int) {
	p.window.show(dataPage)
	p.tabs.Select(scansTab)
	p.scans.table.SelectRow(row)
}

func (p *dataPane) drawMatrix() {
	d := p.window.doc
	p.drawing.stop()
	if d == nil || d.cohort == nil {
		p.scanName.Set("")
		p.matrix.Say("The data has not been read.")
		return
	}
	index, included := d.scanOf[p.row]
	if !included {
		p.scanName.Set("")
		p.matrix.Say(map[bool]string{true: "This scan is excluded, and is not read.", false: "Select a scan to see its matrix."}[p.row < d.study.Scans.Len()])
		return
	}
	cohort, structural := d.cohort, p.kind.Selected == 1
	p.scanName.Set(cohort.Scans[index].Name())
	widgets.Arrange(p.root)
	p.drawing.do(func(context.Context) func() {
		matrix, missing := scanMatrix(cohort, index, structural)
		return func() {
			if missing != "" {
				p.matrix.Say(missing)
			} else {
				p.matrix.Display(matrix, cohortPage(cohort))
			}
		}
	})
}

func cohortPage(cohort *study.Cohort) render.Page {
	page := render.Page{Networks: chartRegions(cohort.Regions).Networks}
	if cohort.Simulated {
		page.Notice = "Simulated data"
	}
	return page
}
