package ui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// start offers what a crash left, and otherwise opens the program's arguments.
func (w *window) start(paths []string) {
	wrecks := w.session.wrecks()
	for _, left := range slices.Backward(wrecks) {
		if left.edits == nil {
			continue
		}
		s, err := study.Restore(left.edits, pipeline.Sections())
		if err != nil {
			w.session.log.Error("unsaved edits could not be recovered", "error", err)
			forget(left.stem)
			continue
		}
		w.offerRecovery(left, s, func() { w.open(paths) })
		return
	}
	if len(wrecks) > 0 {
		w.status.say(widgets.Warning, "Braid did not close properly last time. No edits were lost.", action{"Show the log", w.showLog})
	}
	w.open(paths)
}

func (w *window) offerRecovery(left wreck, s *study.Study, otherwise func()) {
	name := "a study that you were importing"
	if s.Path() != "" {
		name = studyName(s.Path())
	}
	w.ask("Recover your edits?", "Braid did not close properly last time, and "+name+" had edits that were not saved. Help > Show the log says what happened.",
		action{"Discard them", func() { forget(left.stem); otherwise() }},
		action{"Recover", func() {
			if s.Path() == "" {
				w.importer.propose(nil, &study.Proposal{Study: s})
				w.importer.changed()
			} else {
				w.setStudy(s)
				w.show(dataPage)
			}
			w.writes.after(func() { forget(left.stem) })
		}})
}

func (w *window) pickData() {
	w.pick(choice{kind: chooseFolder, title: "Choose the folder with your data"}, w.openOne)
}

func (w *window) pickStudy() {
	c := choice{kind: chooseFile, title: "Open a study", extension: "toml"}
	if isDir(w.host.studies) {
		c.dir = w.host.studies
	}
	w.pick(c, w.openOne)
}

func (w *window) pickResults() {
	w.pick(choice{kind: chooseFolder, title: "Open a results folder"}, w.openOne)
}

func (w *window) dropped(uris []fyne.URI) {
	if len(w.modals) > 0 {
		return
	}
	var paths []string
	for _, uri := range uris {
		paths = append(paths, filepath.FromSlash(uri.Path()))
	}
	w.open(paths)
}

func (w *window) openOne(path string) { w.open([]string{path}) }

// open is behind every drop, dialog and argument. One path may be a study or a
// results folder; anything else is data to import.
func (w *window) open(given []string) {
	var paths []string
	for _, path := range given {
		absolute, err := filepath.Abs(path)
		if err != nil || !exists(absolute) {
			w.fail("It cannot be opened", fmt.Errorf("there is no file or folder %s. If it has moved, open it from its new place", path))
			return
		}
		paths = append(paths, absolute)
	}
	switch {
	case len(paths) == 0:
	case len(paths) > 1:
		w.importer.add(paths)
	case results.IsFolder(paths[0]) || filepath.Base(paths[0]) == "run.json":
		w.replaceStudy("Opening the results", func(*task) (func(), error) { return w.readResults(paths[0]) })
	case strings.EqualFold(filepath.Ext(paths[0]), ".toml") || exists(filepath.Join(paths[0], study.FileName)):
		w.replaceStudy("Opening the study", func(*task) (func(), error) { return w.readStudy(paths[0]) })
	case w.doc != nil && !isDir(paths[0]):
		w.offerUses(paths[0])
	default:
		w.importer.add(paths)
	}
}

// offerUses asks about a lone file, which more often belongs to the open study than begins another.
func (w *window) offerUses(path string) {
	use := func(table func(*study.Study) *string) func() {
		return func() {
			w.setTable(table, path)
			w.show(dataPage)
		}
	}
	w.ask("What is this file?", filepath.Base(path)+" can be one of the tables of "+w.doc.name()+", or the data of a new study.",
		action{label: "Cancel"}, action{"New study", func() { w.importer.add([]string{path}) }},
		action{"Regions", use(regionsTable)}, action{"Participants", use(participantsTable)})
}

// replaceStudy asks about what is open, and then reads what will take its place.
func (w *window) replaceStudy(label string, read func(*task) (show func(), err error)) {
	w.leaveImport(func() { w.leaveStudy(func() { w.openInBackground(label, read) }) })
}

func (w *window) openInBackground(label string, read func(*task) (show func(), err error)) {
	if w.opening != nil {
		w.opening.cancel()
	}
	edits := w.edits
	w.opening = w.startTask(label, func(t *task) func() {
		show, err := read(t)
		return func() {
			switch {
			case t.cancelled():
			case err != nil:
				w.fail(label+" failed", err)
			case w.edits != edits || w.pipeline.live():
				// The user has gone on working since they were asked.
				w.leaveStudy(show)
			default:
				show()
			}
		}
	})
}

func (w *window) readStudy(path string) (func(), error) {
	s, err := study.Open(path, pipeline.Sections())
	return func() {
		w.setStudy(s)
		w.show(dataPage)
	}, err
}

// readResults also opens the run's study, if that is still there.
func (w *window) readResults(path string) (func(), error) {
	folder, err := results.Open(path)
	if err != nil {
		return nil, err
	}
	var s *study.Study
	if folder.StudyPath() != "" {
		s, _ = study.Open(folder.StudyPath(), pipeline.Sections()) // results outlive their study
	}
	return func() {
		w.setStudy(s)
		w.results.openRun(folder.Dir)
	}, nil
}

// openExample writes an example among the user's studies, or opens the copy
// that is there already, with its runs.
func (w *window) openExample(example *pipeline.Example) {
	w.replaceStudy("Simulating the example", func(t *task) (func(), error) {
		name := plaintext.FileName("example-" + example.Kind)
		show, err := w.readStudy(filepath.Join(w.host.studies, name))
		if err != nil {
			path, err := example.Write(t.ctx, freeDir(w.host.studies, name), t.count)
			if err != nil {
				return nil, err
			}
			if show, err = w.readStudy(path); err != nil {
				return nil, err
			}
		}
		return func() {
			show()
			w.pipeline.choose(example.Method)
		}, nil
	})
}
