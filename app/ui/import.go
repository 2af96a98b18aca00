package ui

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// importPane shows what an import proposes. Nothing is written until the user accepts it.
type importPane struct {
	window *window
	root   fyne.CanvasObject

	paths    []string
	proposal *study.Proposal // nil unless an import is waiting
	draft    *study.Study    // the proposal's study, with the user's edits
	history  history[*study.Study]
	dir      string // where the study will be saved

	scans           *scansEditor
	subtitle, place *widgets.Text
	findings        *fyne.Container
	scroll          *container.Scroll
	create          *widgets.Button
}

func newImportPane(w *window) *importPane {
	p := &importPane{window: w, subtitle: widgets.Paragraph(""), place: widgets.Paragraph("").OneLine(), findings: widgets.Column(10)}
	p.scans = newScansEditor(w, func() *study.Study { return p.draft }, p.edit)
	p.create = widgets.NewButton("Create the study", theme.ConfirmIcon(), p.accept).Primary()
	footer := widgets.Row(8, p.place, widgets.NewButton("Change…", nil, func() {
		w.pick(choice{kind: chooseFolder, title: "Choose a folder for the study and its results"}, p.placeIn)
	}))
	p.scroll = scroller(p.findings)
	body := widgets.Row(12, widgets.Stretch(p.scans.root), widgets.Wide(370, widgets.Card(12, p.scroll)))
	more := w.menuButton("Add more", func() []action {
		add := func(kind choiceKind) func() {
			return func() {
				w.pick(choice{kind: kind, title: "Add to the import"}, func(path string) { p.add([]string{path}) })
			}
		}
		return []action{{"A folder…", add(chooseFolder)}, {"A file…", add(chooseFile)}}
	})
	cancel := widgets.NewButton("Cancel the import", nil, func() { w.leaveImport(p.cancel) })
	p.root = paneFrame(widgets.Title("Is this your study?"), p.subtitle, widgets.Column(10, widgets.Stretch(body), widgets.Card(8, footer)), more, cancel, p.create)
	return p
}

func (p *importPane) clear() {
	p.paths, p.proposal, p.draft, p.history = nil, nil, nil, history[*study.Study]{}
	p.scans.refresh()
}

func (p *importPane) cancel() {
	p.clear()
	p.window.keepEdits(nil)
	p.window.show(welcomePage)
}

// leaveImport runs then, after asking if the user has edited a proposal.
func (w *window) leaveImport(then func()) {
	if !w.importer.history.leads(back) {
		then()
		return
	}
	w.confirm("Lose your edits to the table?", "You have edited the proposed scans table, and have not created the study yet.", "Lose them", then)
}

// add imports paths, together with those of the proposal on show.
func (p *importPane) add(paths []string) {
	all := slices.Clone(p.paths)
	for _, path := range paths {
		if !slices.Contains(all, path) {
			all = append(all, path)
		}
	}
	var answers []study.Question
	if p.proposal != nil {
		answers = p.proposal.Questions
	}
	p.window.replaceStudy("Looking for scans", func(t *task) (func(), error) {
		proposal, err := study.Import(t.ctx, all, pipeline.Sections(), t.count)
		if err != nil {
			return nil, err
		}
		proposal = answerAgain(t.ctx, proposal, answers)
		return func() { p.propose(all, proposal) }, nil
	})
}

// answerAgain carries answers over to a new proposal, so that nothing is asked twice.
func answerAgain(ctx context.Context, proposal *study.Proposal, answers []study.Question) *study.Proposal {
	for _, old := range answers {
		open := func(q study.Question) bool {
			return q.Key == old.Key && q.Answer != old.Answer && slices.Equal(q.Choices, old.Choices)
		}
		if !slices.ContainsFunc(proposal.Questions, open) {
			continue
		}
		if answered, err := proposal.Answer(ctx, old.Key, old.Answer); err == nil {
			proposal = answered
		}
	}
	return proposal
}

func (p *importPane) startEmpty() {
	p.window.replaceStudy("Starting a study", func(*task) (func(), error) {
		return func() { p.propose(nil, &study.Proposal{Study: study.New(pipeline.Sections())}) }, nil
	})
}

func (p *importPane) propose(paths []string, proposal *study.Proposal) {
	w := p.window
	continued := p.proposal != nil && len(p.paths) > 0 && len(paths) > 0
	w.setStudy(nil)
	p.paths, p.proposal, p.draft = paths, proposal, proposal.Study.Clone()
	if !continued {
		p.dir = freeDir(w.host.studies, studyNameFor(paths))
	}
	p.explain()
	p.refresh()
	w.show(importPage)
}

func studyNameFor(paths []string) string {
	if len(paths) == 0 {
		return "study"
	}
	dir := paths[0]
	if len(paths) > 1 || !isDir(dir) {
		dir = filepath.Dir(dir)
	}
	return plaintext.FileName(filepath.Base(dir))
}

// placeIn never takes a folder that already has a study: that one would be replaced.
func (p *importPane) placeIn(dir string) {
	if p.dir = dir; exists(filepath.Join(dir, study.FileName)) {
		p.dir = freeDir(dir, studyNameFor(p.paths))
	}
	p.refresh()
}

func (p *importPane) edit(edit change) error {
	if p.draft == nil {
		return nil
	}
	before := p.draft.Clone()
	if err := edit(p.draft); err != nil {
		return err
	}
	p.history.record("", before)
	p.changed()
	return nil
}

func (p *importPane) travel(way direction) {
	p.history.travel(way, func(s *study.Study) *study.Study {
		s, p.draft = p.draft, s
		return s
	})
	p.changed()
}

func (p *importPane) changed() {
	p.window.keepEdits(p.draft.Clone())
	p.refresh()
}

func (p *importPane) refresh() {
	if p.draft == nil {
		return
	}
	p.scans.refresh()
	text := "Add scans to the table, or drop files and folders on this window."
	if len(p.paths) > 0 {
		text = lists.Count(p.draft.Scans.Len(), "row") + " from " + strings.Join(p.paths, ", ")
	}
	p.subtitle.Set(text)
	p.place.Set("The study and its results will be kept in " + p.dir)
	p.create.Allow(p.draft.Scans.Len() > 0)
	p.window.update()
}

// explain lists the questions, what was taken and what was left out.
func (p *importPane) explain() {
	proposal := p.proposal
	var parts []fyne.CanvasObject
	if len(proposal.Questions) > 0 {
		parts = append(parts, widgets.Heading("Please check"))
	}
	for _, q := range proposal.Questions {
		parts = append(parts, widgets.Notice(widgets.Warning, q.Text,
			widgets.NewSelect(q.Choices, slices.Index(q.Choices, q.Answer), func(i int) { p.answer(q, q.Choices[i]) })))
	}
	parts = append(parts, widgets.Heading("What Braid took"))
	for _, taken := range proposal.Taken {
		parts = append(parts, widgets.Notice(widgets.Plain, sentence(taken)))
	}
	if len(proposal.Taken) == 0 {
		parts = append(parts, widgets.Paragraph("Nothing by itself. Use Add more, or build the table by hand.").Toned(widgets.Muted))
	}
	if len(proposal.Left) > 0 {
		parts = append(parts, widgets.Heading("What it left out"))
		lines := proposal.LeftSummary()
		for _, line := range lines[:min(len(lines), 12)] {
			parts = append(parts, widgets.Notice(widgets.Muted, line))
		}
		parts = append(parts, widgets.Row(0, widgets.NewButton("List each file", nil, func() { p.listLeft(proposal.Left) })))
	}
	widgets.Fill(p.findings, parts...)
}

func (p *importPane) listLeft(left []study.LeftOut) {
	table := widgets.NewTable()
	table.SetRows(widgets.Rows{Columns: []string{"File", "Why it was left out"}, Count: len(left), Cell: func(row, column int) string {
		return []string{shortPath(left[row].Path), left[row].Reason}[column]
	}})
	p.window.showSheet("Left out of the study", 820, widgets.Card(4, table))
}

func (p *importPane) answer(q study.Question, answer string) {
	if answer == q.Answer {
		return
	}
	w, paths, proposal := p.window, p.paths, p.proposal
	// Until the answer has been taken, the question shows the one that holds.
	p.explain()
	w.leaveImport(func() {
		w.openInBackground("Applying your answer", func(t *task) (func(), error) {
			answered, err := proposal.Answer(t.ctx, q.Key, answer)
			return func() { p.propose(paths, answered) }, err
		})
	})
}

func (p *importPane) accept() {
	if p.draft == nil {
		return
	}
	p.placeIn(p.dir)
	s, path := p.draft.Clone(), filepath.Join(p.dir, study.FileName)
	p.window.openInBackground("Creating the study", func(*task) (func(), error) {
		return func() {
			p.window.setStudy(s)
			p.window.show(dataPage)
		}, s.SaveAs(path)
	})
}
