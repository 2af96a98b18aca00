package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

type page int

// The pages. All but the last have a stop on the rail.
const (
	welcomePage page = iota
	dataPage
	pipelinePage
	resultsPage
	importPage
)

// window is the one window, with the study and the runs that it shows.
type window struct {
	app     fyne.App
	frame   fyne.Window
	host    host
	loop    *loop
	writes  writes
	session *session

	doc     *document // nil until a study is open
	edits   int       // counts the changes made to it
	opening *task     // the last thing that the user asked to open

	page     page
	rail     []*widgets.Tile
	deck     *fyne.Container
	status   *statusBar
	commands []command
	modals   []*modal

	welcome  *welcomePane
	importer *importPane
	data     *dataPane
	pipeline *pipelinePane
	results  *resultsPane

	lastDir           string
	choosing, closing bool
}

func newWindow(app fyne.App, h host) *window {
	w := &window{app: app, host: h, session: beginSession(h.state), status: newStatusBar()}
	w.loop = &loop{post: h.post, fault: w.fault, settled: w.update}
	w.writes.loop = w.loop
	w.applyAppearance()
	w.frame = app.NewWindow("Braid")
	w.welcome, w.importer = newWelcomePane(w), newImportPane(w)
	w.data, w.pipeline, w.results = newDataPane(w), newPipelinePane(w), newResultsPane(w)
	w.deck = widgets.Stretch(w.welcome.root, w.data.root, w.pipeline.root, w.results.root, w.importer.root)
	w.frame.SetPadded(false)
	w.frame.SetMainMenu(w.mainMenu())
	// The panes fit the smallest size by themselves; Fyne would grow the window for any that did not.
	frame := container.New(leastSize{fyne.NewSize(1160, 560)}, widgets.Column(0, widgets.Stretch(widgets.Row(0, w.newRail(), w.deck)), w.status.root))
	w.frame.SetContent(frame)
	w.frame.SetMaster()
	w.frame.SetCloseIntercept(w.quit)
	w.frame.SetOnDropped(func(_ fyne.Position, uris []fyne.URI) { w.dropped(uris) })
	w.frame.Canvas().SetOnTypedKey(w.typedKey)
	w.frame.Resize(fyne.NewSize(1320, 690))
	w.show(welcomePage)
	return w
}

// leastSize is a stack whose smallest size is fixed, which also saves measuring the whole window.
type leastSize struct{ size fyne.Size }

func (l leastSize) MinSize([]fyne.CanvasObject) fyne.Size { return l.size }

func (leastSize) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	for _, object := range objects {
		object.Resize(size)
	}
}

func (w *window) newRail() fyne.CanvasObject {
	stops := widgets.Column(4)
	icons := []fyne.Resource{theme.HomeIcon(), theme.StorageIcon(), theme.MediaPlayIcon(), theme.GridIcon()}
	for i, title := range []string{"Start", "Data", "Pipeline", "Results"} {
		tile := widgets.NewRailTile(icons[i], title, func() { w.show(page(i)) })
		w.rail = append(w.rail, tile)
		stops.Add(tile)
	}
	stops.Add(widgets.Stretch())
	stops.Add(widgets.NewRailTile(theme.HelpIcon(), "Help", func() { w.showManual("") }))
	return widgets.Wide(100, widgets.Band(widgets.Pad(6, 8, stops)))
}

// show turns to a page. While an import waits for the user, it stands in for Data.
func (w *window) show(p page) {
	if p == dataPage && w.importer.proposal != nil {
		p = importPage
	}
	if p != w.page {
		w.frame.Canvas().Unfocus()
	}
	w.page = p
	switch p {
	case welcomePage:
		w.welcome.listRecent()
	case resultsPage:
		w.results.entered()
	}
	widgets.ShowOnly(w.deck, int(p))
	w.update()
}

// update brings the title, the rail and the layout up to date. It is cheap, and follows every change.
func (w *window) update() {
	title := "Braid"
	switch {
	case w.doc != nil && w.doc.modified:
		title = w.doc.name() + " (edited) – Braid"
	case w.doc != nil:
		title = w.doc.name() + " – Braid"
	}
	if w.frame.Title() != title {
		w.frame.SetTitle(title)
	}
	for i, tile := range w.rail {
		tile.SetSelected(page(i) == w.page || page(i) == dataPage && w.page == importPage)
	}
	w.rail[dataPage].SetState(w.dataState())
	w.rail[pipelinePage].SetState(w.pipeline.state())
	w.rail[resultsPage].SetState(w.results.state())
	w.data.updateButtons()
	w.enableCommands()
	widgets.Arrange(w.frame.Content())
	for _, m := range w.modals {
		m.arrange()
	}
	w.dropLostFocus()
}

// dropLostFocus keeps keys from reaching a control that has been hidden or replaced.
func (w *window) dropLostFocus() {
	switch focused := w.frame.Canvas().Focused().(type) {
	case *widgets.Entry, *widgets.Button, *widgets.Select, *widgets.Check, *widgets.Table, *widgets.Figure:
		// Fyne gives what it cannot find the position of the window's corner.
		if at := w.app.Driver().AbsolutePositionForObject(focused.(fyne.CanvasObject)); at.X <= 0 && at.Y <= 0 {
			w.frame.Canvas().Unfocus()
		}
	}
}

func (w *window) dataState() (string, widgets.Tone) {
	switch d := w.doc; {
	case w.importer.proposal != nil:
		return "importing", widgets.Warning
	case d == nil:
		return "no study", widgets.Muted
	case d.loading != nil:
		return "reading…", widgets.Muted
	case d.cohort == nil:
		return "not read", widgets.Warning
	case d.count(study.Error) > 0:
		return lists.Count(d.count(study.Error), "error"), widgets.Bad
	case d.count(study.Warning) > 0:
		return lists.Count(len(d.cohort.Scans), "scan") + "\n" + lists.Count(d.count(study.Warning), "warning"), widgets.Warning
	default:
		return lists.Count(len(d.cohort.Scans), "scan"), widgets.Good
	}
}

func (w *window) typedKey(key *fyne.KeyEvent) {
	switch {
	case len(w.modals) > 0:
		top := w.modals[len(w.modals)-1]
		if turnPage(top.scroll, key); key.Name == fyne.KeyEscape {
			top.escape()
		}
	case key.Name == fyne.KeyF1:
		w.showManual("")
	case key.Name == fyne.KeyF5:
		w.reload()
	case w.page == resultsPage:
		w.results.typedKey(key)
	case w.page == pipelinePage:
		turnPage(w.pipeline.scroll, key)
	case w.page == dataPage:
		turnPage(w.data.scroll, key)
	case w.page == importPage:
		turnPage(w.importer.scroll, key)
	}
}

// fault reports a panic in background work, which leaves the window usable.
func (w *window) fault(err error) {
	w.session.log.Error("fault", "error", err)
	cause, _, _ := strings.Cut(err.Error(), "\n")
	w.ask("Something went wrong in Braid", fmt.Sprintf("Your data is untouched. The log has the details, for a report to the developers.\n\n%s", cause),
		action{"Show the log", w.showLog}, action{label: "Close"})
}

// leaveStudy runs then once the user has dealt with a live run and unsaved edits.
func (w *window) leaveStudy(then func()) {
	if run := w.pipeline.running; w.pipeline.live() {
		w.ask("Stop the run?", run.label+" is still under way. Earlier results stay whole, and the steps that it has finished are kept for the next run.",
			action{"Stop it", func() { run.cancel(); w.leaveStudy(then) }}, action{label: "Keep running"})
		return
	}
	if w.doc == nil || !w.doc.modified {
		then()
		return
	}
	w.ask("Save your edits?", "The study "+w.doc.name()+" has edits that are not saved.",
		action{"Discard them", then}, action{label: "Cancel"}, action{"Save", func() { w.save(then) }})
}

// quit closes the window, after asking about all that would be lost.
func (w *window) quit() {
	if w.choosing || w.closing || slices.ContainsFunc(w.modals, func(m *modal) bool { return m.quitting }) {
		return
	}
	open := len(w.modals)
	w.leaveImport(func() { w.leaveStudy(func() { w.leaveWriting(w.shutDown) }) })
	for _, m := range w.modals[min(open, len(w.modals)):] {
		m.quitting = true
	}
}

func (w *window) leaveWriting(then func()) {
	at := slices.IndexFunc(w.status.tasks, func(t *task) bool { return t.writes && !t.cancelled() })
	if at < 0 {
		then()
		return
	}
	w.ask("Close now?", w.status.tasks[at].label+" is not finished.", action{"Stop and close", then}, action{label: "Wait"})
}

// shutDown lets whatever writes files stop cleanly before the window goes.
func (w *window) shutDown() {
	w.closing = true
	for _, t := range w.status.tasks {
		t.cancel()
	}
	w.showModal("Closing", 320, widgets.Paragraph("Finishing what is being written…")).escape = func() {}
	w.loop.settled = func() {
		if !w.writes.busy && !slices.ContainsFunc(w.status.tasks, func(t *task) bool { return t.writes }) {
			w.loop.settled = func() {}
			w.frame.Close()
		}
	}
	w.loop.settled()
}
