package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// What the middle of the Results pane can show.
const (
	figureStage = iota
	tableStage
	overviewStage
)

// entry is a line of the list: a figure, a table, or neither for the overview and headings.
type entry struct {
	figure *figures.Figure
	table  *figures.Table
}

// resultsPane lists a study's runs and their figures, and shows one large.
type resultsPane struct {
	window *window
	root   *fyne.Container

	dir, wanted            string
	outside                []string // results folders that were opened from elsewhere
	runs                   []*run
	unopened               []error
	current, beside        *run
	listing, checkingStale latest

	entries []entry
	figure  *figures.Figure // nil unless a figure is on show
	// lastFigure is looked for in the next run, so that runs can be flipped through.
	lastFigure string
	lastExport string // a folder

	runChoice, stage, sliders *fyne.Container
	list                      *widgets.List
	title                     *widgets.Text
	mode                      *widgets.Tabs
	warnings, exportButton    *widgets.Button
	saveTable                 *widgets.Button
	main, other               *figureView
	pair                      [2]*widgets.Text
	otherBox                  fyne.CanvasObject
	tables                    *tableView
	overview                  *fyne.Container
	scroll                    *container.Scroll
	side                      *sidePanel
}

func newResultsPane(w *window) *resultsPane {
	p := &resultsPane{
		window: w, listing: latest{loop: w.loop}, checkingStale: latest{loop: w.loop},
		runChoice: widgets.Column(0), sliders: widgets.Column(0), overview: widgets.Column(10), title: widgets.Heading("").OneLine(),
		pair: [2]*widgets.Text{widgets.Strong("").OneLine(), widgets.Strong("").OneLine()},
	}
	p.list = widgets.NewList(p.selectEntry)
	p.main, p.other, p.tables, p.side = newFigureView(p), newFigureView(p), newTableView(p), newSidePanel(p)
	p.main.drawn = p.drawn
	p.mode = widgets.NewTabs([]string{"Figure", "Numbers"}, func(int) { p.showStage() })
	p.warnings = widgets.NewButton("", theme.NewWarningThemedResource(theme.WarningIcon()), func() { p.showEntry(0) }).Quiet()
	p.exportButton = widgets.NewButton("Export…", theme.DownloadIcon(), p.export).Primary()
	p.saveTable = widgets.NewButton("Save the table…", theme.DownloadIcon(), p.tables.save).Primary()

	p.scroll = scroller(p.overview)
	p.otherBox = widgets.Stretch(widgets.Column(4, p.pair[1], widgets.Stretch(p.other.widget)))
	p.stage = widgets.Stretch(widgets.Row(8, widgets.Stretch(widgets.Column(4, p.pair[0], widgets.Stretch(p.main.widget))), p.otherBox),
		p.tables.root, widgets.Card(16, p.scroll))
	compose := widgets.NewButton("Compose figures…", theme.GridIcon(), func() { p.compose(false) })
	left := widgets.Column(8, widgets.Row(4, widgets.Stretch(p.runChoice), w.menuButton("", p.runActions)), widgets.Stretch(widgets.Card(4, p.list)), compose)
	toolbar := widgets.Tall(31, widgets.Row(6, p.title, p.warnings, p.mode.Container, p.exportButton, p.saveTable))
	body := widgets.Row(10, widgets.Wide(230, left), widgets.Stretch(widgets.Column(8, toolbar, p.stage, p.sliders)), p.side.root)
	p.root = widgets.Stretch(placeholder("No results yet", "Run a method, and its figures appear here. You can also drop a results folder on this window.",
		widgets.NewButton("Choose a method", theme.NavigateNextIcon(), func() { w.show(pipelinePage) }).Primary(),
		widgets.NewButton("Open a results folder…", nil, w.pickResults)), widgets.Pad(10, 10, body))
	widgets.ShowOnly(p.root, 0)
	return p
}

func (p *resultsPane) state() (string, widgets.Tone) {
	switch {
	case len(p.runs) == 0:
		return "", widgets.Muted
	case p.current != nil && len(p.current.changed) > 0:
		return lists.Count(len(p.runs), "run") + "\nstale", widgets.Warning
	default:
		return lists.Count(len(p.runs), "run"), widgets.Good
	}
}

func (p *resultsPane) showRuns() {
	runs := p.runs
	labels := make([]string, len(runs))
	for i, r := range runs {
		labels[i] = r.label()
	}
	widgets.Fill(p.runChoice, widgets.NewSelect(labels, slices.Index(runs, p.current), func(i int) { p.turnTo(runs[i]) }))
	widgets.ShowOnly(p.root, map[bool]int{true: 1}[len(runs) > 0 || p.wanted != ""])
}

func (p *resultsPane) selectRun(r *run) {
	p.turnTo(r)
	p.showRuns()
}

func (p *resultsPane) turnTo(r *run) {
	p.current, p.beside, p.figure, p.entries = r, nil, nil, nil
	p.list.SetItems(nil)
	p.title.Set("")
	p.main.say("Opening…")
	if p.side.tabs.Selected == selectionTab {
		p.side.tabs.Select(aboutTab)
	}
	p.showStage()
	if r == nil {
		return
	}
	p.load(r, func(err error) {
		switch {
		case p.current != r:
		case err != nil:
			p.main.say(sentence(err.Error()))
		default:
			p.listEntries(p.lastFigure)
		}
	})
}

// listEntries lists the run's figures under their groups, and shows the one named, or else the first.
func (p *resultsPane) listEntries(figure string) {
	r := p.current
	items := []widgets.Item{{Text: "Findings and methods"}}
	p.entries = []entry{{}}
	add := func(item widgets.Item, e entry) { items, p.entries = append(items, item), append(p.entries, e) }
	var groups []string
	for _, f := range r.figures {
		if !slices.Contains(groups, f.Group) {
			groups = append(groups, f.Group)
		}
	}
	shown := 0
	for _, group := range groups {
		add(widgets.Item{Text: cmp.Or(group, "Figures"), Heading: true}, entry{})
		for _, f := range r.figures {
			if f.Group != group {
				continue
			}
			if shown == 0 || f.Name == figure {
				shown = len(items)
			}
			add(widgets.Item{Text: listedTitle(f)}, entry{figure: &f})
		}
	}
	for i, table := range r.set.Tables {
		if i == 0 {
			add(widgets.Item{Text: "Tables", Heading: true}, entry{})
		}
		add(widgets.Item{Text: table.Title}, entry{table: &table})
	}
	p.list.SetItems(items)
	p.showEntry(shown)
}

// listedTitle drops what the heading above a figure already says, since the list is narrow.
func listedTitle(f figures.Figure) string {
	if rest, found := strings.CutPrefix(f.Title, f.Group+": "); found {
		return capital(rest)
	}
	return f.Title
}

func (p *resultsPane) showEntry(i int) {
	if i >= 0 && i < len(p.entries) {
		p.list.SetCurrent(i)
		p.selectEntry(i)
	}
}

func (p *resultsPane) showFigure(name string) {
	p.showEntry(slices.IndexFunc(p.entries, func(e entry) bool { return e.figure != nil && e.figure.Name == name }))
}

func (p *resultsPane) selectEntry(i int) {
	e := p.entries[i]
	p.figure, p.tables.table = e.figure, e.table
	switch {
	case e.figure != nil:
		p.lastFigure = e.figure.Name
		p.title.Set(e.figure.Title)
	case e.table != nil:
		p.title.Set(e.table.Title)
		p.tables.load()
	default:
		p.title.Set(p.current.set.Title + ": " + p.current.name)
	}
	p.showSliders()
	p.showStage()
}

// showStage shows the figure, its numbers, a table or the overview, with the controls that go with it.
func (p *resultsPane) showStage() {
	stage := figureStage
	switch {
	case len(p.entries) == 0:
		p.tables.table = nil
		widgets.Fill(p.sliders)
	case p.tables.table != nil || p.figure != nil && p.mode.Selected == 1:
		stage = tableStage
	case p.figure == nil:
		stage = overviewStage
	}
	widgets.Reveal(p.mode.Container, p.figure != nil)
	widgets.Reveal(p.exportButton, p.figure != nil)
	widgets.Reveal(p.saveTable, p.tables.table != nil)
	widgets.Reveal(p.otherBox, p.beside != nil)
	widgets.ShowOnly(p.stage, stage)
	p.showWarnings()
	p.side.refresh()
	widgets.Arrange(p.root)
	p.redraw()
}

func (p *resultsPane) showWarnings() {
	var warnings []string
	if p.current != nil && p.current.set != nil {
		warnings = p.current.warnings()
	}
	widgets.Reveal(p.warnings, len(warnings) > 0 && !p.stage.Objects[overviewStage].Visible())
	if p.warnings.SetText(lists.Count(len(warnings), "warning")); len(warnings) > 0 && len(p.current.changed) > 0 {
		p.warnings.SetText("Stale")
	}
	if p.stage.Objects[overviewStage].Visible() {
		p.showOverview()
	}
}

// redraw draws all that is on show again, after a change of style, selection or threshold.
func (p *resultsPane) redraw() {
	if p.window.page != resultsPage {
		return
	}
	p.side.redraw()
	p.pair[0].Set("")
	r, figure := p.current, p.figure
	if figure == nil {
		return
	}
	p.main.show(r, *figure)
	if p.beside == nil {
		return
	}
	p.pair[0].Set(r.label())
	p.pair[1].Set(p.beside.label())
	if twin := p.beside.figure(figure.Name); twin != nil {
		p.other.show(p.beside, *twin)
	} else {
		p.other.say("That run has no such figure.")
	}
	widgets.Arrange(p.stage)
}

func (p *resultsPane) drawn(drawing figures.Drawing) {
	p.side.drawn(drawing)
	if p.figure != nil && p.mode.Selected == 1 {
		p.tables.showNumbers(drawing.Chart)
	}
}

func (p *resultsPane) setBeside(other *run) {
	p.beside = other
	p.side.open(aboutTab)
	p.showStage()
}

// pick follows a click in any figure or table: all of them light what it selected.
func (p *resultsPane) pick(selection render.Selection) {
	r := p.current
	if r == nil || r.set == nil || selection.Empty() && r.selection.Empty() {
		return
	}
	r.selection = selection
	// A figure that is about the selection is exported as it would now be shown.
	for _, figure := range r.figures {
		if figure.Follows {
			p.saveView(r, figure)
		}
	}
	p.side.selected()
	p.redraw()
}

func (p *resultsPane) typedKey(key *fyne.KeyEvent) {
	turnPage(p.scroll, key)
	turnPage(p.side.scroll, key)
	switch key.Name {
	case fyne.KeyEscape:
		p.pick(render.Selection{})
	case fyne.KeyF2:
		if p.current != nil {
			p.rename()
		}
	case fyne.KeyF6:
		if p.figure != nil && p.mode.Selected == 0 {
			p.window.frame.Canvas().Focus(p.main.widget)
		}
	case fyne.KeyDown:
		p.list.Step(1)
	case fyne.KeyUp:
		p.list.Step(-1)
	}
}
