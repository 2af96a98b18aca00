package ui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// pipelinePane has a card for each method, and the chosen one's settings.
type pipelinePane struct {
	window  *window
	root    *fyne.Container
	methods []*pipeline.Method
	chosen  int
	// picked says that the choice is the user's; until then the first method that can run is chosen.
	picked bool

	checking  latest
	readiness []pipeline.Readiness // by method; nil until known
	current   bool                 // readiness is of the study as it is now
	running   *task
	// wanted says that Run was pressed before the checks were done.
	wanted bool

	cards        []*widgets.Tile
	forms        []*form
	formDeck     *fyne.Container
	scroll       *container.Scroll
	title, notes *widgets.Text
	problems     *problemList
	toData       *widgets.Button
	runButton    *widgets.Button
}

func newPipelinePane(w *window) *pipelinePane {
	p := &pipelinePane{
		window: w, methods: pipeline.Methods(), checking: latest{loop: w.loop}, formDeck: widgets.Column(0),
		title: widgets.Heading(""), notes: widgets.Hint(""), problems: newProblemList(w),
	}
	cards := widgets.Column(8)
	for _, m := range p.methods {
		card := widgets.NewCardTile(nil, m.Title, m.Question, func() { p.choose(m.Name) })
		card.State.MaxLines = 2
		p.cards = append(p.cards, card)
		cards.Add(card)
	}
	p.notes.MaxLines = 2
	p.runButton = widgets.NewButton("Run", theme.MediaPlayIcon(), p.run).Primary()
	p.toData = widgets.NewButton("Go to the data's problems", nil, func() { w.show(dataPage) })
	manual := widgets.NewButton("About this method", theme.HelpIcon(), func() { w.showManual(p.methods[p.chosen].Name + ".md") }).Quiet()
	// The problems come below the settings, so that a field never moves while it is typed in.
	p.scroll = scroller(p.formDeck)
	detail := widgets.Card(14, widgets.Column(10, widgets.Row(8, p.title, manual), widgets.Stretch(p.scroll),
		upTo(170, widgets.Column(6, p.problems.root, widgets.Row(0, p.toData))), widgets.Row(12, p.notes, widgets.Wide(130, p.runButton))))
	body := widgets.Row(4, widgets.Wide(380, scroller(cards)), widgets.Stretch(detail))
	p.root = widgets.Stretch(w.noStudy(), paneFrame(widgets.Title("Which question do you ask?"),
		widgets.Paragraph("Choose a method, look over its settings, and run it. Every run is kept."), body))
	widgets.ShowOnly(p.root, 0)
	return p
}

// upTo shows content at its own height, and scrolls it beyond a limit.
func upTo(height float32, content fyne.CanvasObject) fyne.CanvasObject {
	return container.New(cappedLayout{height}, scroller(content))
}

type cappedLayout struct{ height float32 }

func (l cappedLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	need := objects[0].(*container.Scroll).Content.MinSize()
	return fyne.NewSize(need.Width, min(need.Height, l.height))
}

func (cappedLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// reset follows the opening of another study.
func (p *pipelinePane) reset() {
	p.checking.stop()
	p.readiness, p.current, p.wanted, p.picked, p.chosen, p.forms = nil, false, false, false, 0, make([]*form, len(p.methods))
	widgets.Fill(p.formDeck)
	p.problems.show(nil)
	p.refresh()
}

func (p *pipelinePane) choose(name string) {
	if at := slices.IndexFunc(p.methods, func(m *pipeline.Method) bool { return m.Name == name }); at >= 0 {
		p.chosen, p.picked, p.wanted = at, true, false
		p.refresh()
		p.scroll.ScrollToTop()
		p.window.update()
	}
}

// check asks every method whether it can run on the study as it is now.
func (p *pipelinePane) check() {
	d := p.window.doc
	p.current = false
	p.checking.stop()
	defer p.refresh()
	if !d.ready() {
		p.wanted = p.wanted && d != nil && d.loading != nil
		return
	}
	s, cohort := d.study.Clone(), d.cohort
	p.checking.do(func(ctx context.Context) func() {
		readiness := make([]pipeline.Readiness, len(p.methods))
		for i, m := range p.methods {
			readiness[i] = m.Check(ctx, s, cohort)
		}
		return func() {
			p.readiness, p.current = readiness, true
			if first := slices.IndexFunc(readiness, canRun); !p.picked && first >= 0 {
				p.chosen, p.picked = first, p.window.page == pipelinePage
			}
			if p.refresh(); p.wanted {
				p.run()
			}
		}
	})
}

// live reports whether a run is under way and has not been cancelled.
func (p *pipelinePane) live() bool { return p.running != nil && !p.running.cancelled() }

func canRun(r pipeline.Readiness) bool { return r.Err() == nil }

func (p *pipelinePane) state() (string, widgets.Tone) {
	ready := len(slices.DeleteFunc(slices.Clone(p.readiness), func(r pipeline.Readiness) bool { return !canRun(r) }))
	switch {
	case p.running != nil:
		return "running…", widgets.Plain
	case p.readiness == nil:
		return "", widgets.Muted
	case ready == 0:
		return "none can run", widgets.Warning
	default:
		return fmt.Sprintf("%d can run", ready), widgets.Good
	}
}

func (p *pipelinePane) refresh() {
	d := p.window.doc
	if d == nil || len(p.methods) == 0 {
		widgets.ShowOnly(p.root, 0)
		return
	}
	widgets.ShowOnly(p.root, 1)
	for i, card := range p.cards {
		card.SetSelected(i == p.chosen)
		card.SetState(p.cardState(i))
	}
	m := p.methods[p.chosen]
	if p.forms[p.chosen] == nil {
		p.forms[p.chosen] = newForm(p.window, setting.Section{Name: m.Name, Settings: m.Settings}, false)
	}
	p.title.Set(m.Title)
	p.forms[p.chosen].sync()
	widgets.Fill(p.formDeck, p.forms[p.chosen].root)
	widgets.Reveal(p.toData, d.cohort == nil && d.loading == nil || d.count(study.Error) > 0)
	notes := "Results go to " + d.resultsDir() + "."
	if p.readiness != nil {
		r := p.readiness[p.chosen]
		if p.problems.show(r.Problems); !p.current {
			p.problems.suspend()
		}
		if r.Memory > 0 {
			notes = "Needs about " + machine.Size(r.Memory) + " of memory. " + notes
		}
	}
	p.notes.Set(notes)
	p.runButton.SetText(map[bool]string{false: "Run", true: "Running…"}[p.running != nil || p.wanted])
	p.runButton.Allow(p.running == nil && !p.wanted && (d.cohort != nil || d.loading != nil) && (!p.current || canRun(p.readiness[p.chosen])))
}

func (p *pipelinePane) cardState(method int) (string, widgets.Tone) {
	switch d := p.window.doc; {
	case d.cohort == nil && d.loading == nil:
		return "The data has not been read.", widgets.Muted
	case p.readiness == nil:
		return "Checking…", widgets.Muted
	}
	for _, problem := range p.readiness[method].Problems {
		switch problem.Severity {
		case study.Error:
			return "Cannot run yet. " + sentence(problem.Message), widgets.Warning
		case study.Warning:
			return "Ready, with a warning.", widgets.Good
		}
	}
	return "Ready to run.", widgets.Good
}

// run starts the chosen method, or has it start as soon as the data is read and checked.
func (p *pipelinePane) run() {
	w, d := p.window, p.window.doc
	if d == nil || p.running != nil || len(p.methods) == 0 {
		return
	}
	defer w.update()
	defer p.refresh()
	p.picked, p.wanted = true, false
	if err := errors.Join(p.forms[p.chosen].mistake(), w.data.settings.mistake()); err != nil {
		w.ask("A setting needs mending first", err.Error(), action{label: "Close"})
		return
	}
	if !p.current {
		p.wanted = d.cohort != nil || d.loading != nil
		return
	}
	switch r, installed := p.readiness[p.chosen], machine.Memory(); {
	case !canRun(r):
		w.status.say(widgets.Warning, p.methods[p.chosen].Title+" cannot run yet; its card says why.")
	case installed > 0 && r.Memory > installed:
		start := p.starter()
		w.confirm("This computer may lack the memory", fmt.Sprintf("The run needs about %s, and this computer has %s. The system may become very slow, or close Braid.",
			machine.Size(r.Memory), machine.Size(installed)), "Run anyway", start)
	default:
		p.starter()()
	}
}

// starter fixes what is to be run: later edits do not reach it.
func (p *pipelinePane) starter() func() {
	w, d, m := p.window, p.window.doc, p.methods[p.chosen]
	request := pipeline.Request{Study: d.study.Clone(), Cohort: d.cohort, Parent: d.resultsDir()}
	return func() {
		w.session.log.Info("run started", "method", m.Name, "study", request.Study.Path())
		p.running = w.startTask(m.Title, func(t *task) func() {
			request.Progress = t.report
			var outcome pipeline.Outcome
			var err error
			fault := w.loop.guarded(func() func() { outcome, err = m.Run(t.ctx, request); return nil })
			return func() {
				p.running = nil
				if p.refresh(); fault != nil {
					fault()
				} else if d == w.doc && !w.closing {
					p.finished(t, outcome, err)
				}
			}
		})
		p.running.writes = true
		p.refresh()
		w.update()
	}
}

func (p *pipelinePane) finished(t *task, outcome pipeline.Outcome, err error) {
	w := p.window
	switch {
	case errors.Is(err, context.Canceled):
		w.session.log.Info("run cancelled")
		w.status.say(widgets.Plain, t.label+" was cancelled. Earlier results are untouched.")
	case errors.Is(err, atomicfile.ErrDisk):
		w.fail("The results could not be written", err, action{"Save the study elsewhere…", func() { w.saveAs(nil) }})
	case err != nil:
		w.fail(t.label+" failed", err)
	default:
		w.session.log.Info("run finished", "results", outcome.Dir)
		message := fmt.Sprintf("%s finished in %s.", t.label, max(time.Second, time.Since(t.start).Round(time.Second)))
		// Someone who has turned to other work meanwhile is not pulled away from it.
		if w.page == pipelinePage && len(w.modals) == 0 || w.results.current == nil && w.page == resultsPage {
			w.status.say(widgets.Good, message)
			w.results.openRun(outcome.Dir)
			return
		}
		w.results.relist("")
		w.status.say(widgets.Good, message, action{"Show the results", func() { w.results.openRun(outcome.Dir) }})
	}
}
