package ui

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// change is an edit to a study. If it fails, it leaves the study as it was.
type change func(*study.Study) error

// document is the open study, and what has been read of it.
type document struct {
	study    *study.Study
	modified bool
	history  history[*study.Study]

	// cohort is nil until read. While loading, it is that of an earlier state of the study.
	cohort   *study.Cohort
	checks   *study.Checks
	problems []study.Problem // of both, the gravest first
	scanOf   map[int]int     // by row of the scans table
	loading  *task
	// stale says that the study changed during the load, which is then done again.
	stale bool

	// rewriting is a slow edit of a copy; meanwhile holds the quick ones to repeat on it.
	rewriting *task
	meanwhile []change
}

func studyName(path string) string {
	if base := filepath.Base(path); base != study.FileName {
		return strings.TrimSuffix(base, filepath.Ext(base))
	}
	return filepath.Base(filepath.Dir(path))
}

func (d *document) name() string       { return studyName(d.study.Path()) }
func (d *document) resultsDir() string { return filepath.Join(d.study.Dir(), "results") }

// ready reports whether the cohort is that of the study as it is now.
func (d *document) ready() bool { return d != nil && d.cohort != nil && d.loading == nil }

func (d *document) count(severity study.Severity) (n int) {
	for _, p := range d.problems {
		if p.Severity == severity {
			n++
		}
	}
	return n
}

// setStudy makes a study the open one; nil leaves none open.
func (w *window) setStudy(s *study.Study) {
	if old := w.doc; old != nil {
		for _, t := range []*task{old.loading, old.rewriting, w.pipeline.running} {
			if t != nil {
				t.cancel()
			}
		}
	}
	w.doc = nil
	w.importer.clear()
	w.status.say(widgets.Plain, "")
	dir := ""
	if s != nil {
		w.doc = &document{study: s}
		dir = w.doc.resultsDir()
		w.session.log.Info("opened", "study", s.Path())
		w.welcome.remember(s.Path())
	}
	w.results.setDir(dir)
	w.data.reset()
	w.pipeline.reset()
	w.edited(true)
}

// edit changes the open study. key joins edits for undo; reread says that the
// edit bears on the data, and not only on a method.
func (w *window) edit(key string, reread bool, edit change) error {
	d := w.doc
	if d == nil {
		return errors.New("no study is open")
	}
	before := d.study.Clone()
	if err := edit(d.study); err != nil {
		return err
	}
	if d.rewriting != nil {
		d.meanwhile = append(d.meanwhile, edit)
	}
	d.history.record(key, before)
	w.edited(reread)
	return nil
}

func (w *window) travel(way direction) {
	if d := w.doc; d != nil && d.rewriting == nil && d.history.leads(way) {
		d.history.travel(way, func(s *study.Study) *study.Study {
			s, d.study = d.study, s
			return s
		})
		w.edited(true)
	}
}

// edited follows every change of the study.
func (w *window) edited(reread bool) {
	var unsaved *study.Study
	w.edits++
	if d := w.doc; d != nil {
		if d.modified = d.study.Modified(); d.modified {
			unsaved = d.study.Clone()
		}
	}
	w.keepEdits(unsaved)
	if reread {
		w.reload()
	} else {
		w.pipeline.check()
	}
	w.update()
}

// keepEdits puts unsaved edits where the next session finds them after a crash.
func (w *window) keepEdits(unsaved *study.Study) {
	w.writes.add("edits", func() func() {
		var snapshot []byte
		if unsaved != nil {
			snapshot, _ = unsaved.Snapshot() // a study is only text
		}
		w.session.keep(snapshot)
		return nil
	})
}

// reload reads and checks the study's files, one load at a time.
func (w *window) reload() {
	d := w.doc
	if d == nil {
		return
	}
	defer w.cohortChanged()
	if d.stale = d.loading != nil; d.stale {
		d.loading.cancel()
		return
	}
	s := d.study.Clone()
	d.loading = w.startTask("Reading the data", func(t *task) func() {
		var cohort *study.Cohort
		var checks *study.Checks
		// Even after a fault, the load must be seen to end.
		fault := w.loop.guarded(func() func() {
			if cohort, _ = study.Load(t.ctx, s, t.count); cohort != nil { // it fails only if cancelled
				checks, _ = study.Review(t.ctx, cohort)
			}
			return nil
		})
		return func() {
			if d.loading = nil; fault != nil {
				fault()
			}
			switch {
			case d != w.doc || w.closing:
			case d.stale:
				w.reload()
			default:
				d.setCohort(cohort, checks)
				w.cohortChanged()
			}
		}
	})
}

func (d *document) setCohort(cohort *study.Cohort, checks *study.Checks) {
	d.cohort, d.checks, d.problems, d.scanOf = cohort, checks, nil, map[int]int{}
	if cohort == nil {
		return
	}
	if d.problems = slices.Clone(cohort.Problems); checks != nil {
		d.problems = append(d.problems, checks.Problems...)
	}
	slices.SortStableFunc(d.problems, func(a, b study.Problem) int { return int(a.Severity - b.Severity) })
	for i, scan := range cohort.Scans {
		for _, row := range scan.Rows {
			d.scanOf[row] = i
		}
	}
}

func (w *window) cohortChanged() {
	w.data.refresh()
	w.pipeline.check()
	w.update()
}

// rewrite makes an edit that touches files, on a copy and in the background.
// done gets the study as it was before.
func (w *window) rewrite(label string, edit func(context.Context, *study.Study) error, done func(before *study.Study), offers ...action) {
	d := w.doc
	if d == nil {
		return
	}
	if d.rewriting != nil {
		w.status.say(widgets.Warning, d.rewriting.label+" is not finished; try again in a moment.")
		return
	}
	s := d.study.Clone()
	d.rewriting = w.startTask(label, func(t *task) func() {
		var err error
		fault := w.loop.guarded(func() func() { err = edit(t.ctx, s); return nil })
		return func() {
			meanwhile := d.meanwhile
			d.rewriting, d.meanwhile = nil, nil
			switch {
			case fault != nil:
				fault()
			case d != w.doc || errors.Is(err, context.Canceled):
			case err != nil:
				w.fail(label+" failed", err, offers...)
			default:
				for _, again := range meanwhile {
					_ = again(s) // it has worked once, on the same table and settings
				}
				s, d.study = d.study, s
				done(s)
			}
		}
	})
	d.rewriting.writes = true
}

// mend is rewrite for an edit that can be undone.
func (w *window) mend(label string, edit func(context.Context, *study.Study) error, then func()) {
	w.rewrite(label, edit, func(before *study.Study) {
		w.doc.history.record("", before)
		if w.edited(true); then != nil {
			then()
		}
	})
}

func (w *window) applyFix(fix study.Fix) {
	apply := func(picked string) {
		w.mend("Mending the study", func(_ context.Context, s *study.Study) error { return fix.Apply(s, picked) }, nil)
	}
	switch title := strings.TrimSuffix(fix.Label, "…"); fix.Pick {
	case study.PickFile:
		w.pick(choice{kind: chooseFile, title: title}, apply)
	case study.PickFolder:
		w.pick(choice{kind: chooseFolder, title: title}, apply)
	default:
		apply("")
	}
}

func (w *window) relink() {
	w.pick(choice{kind: chooseFolder, title: "Choose the folder that the files are in now"}, func(folder string) {
		var found, missing int
		w.mend("Looking for the files", func(ctx context.Context, s *study.Study) (err error) {
			found, missing, err = s.Relink(ctx, folder)
			return err
		}, func() {
			w.status.say(widgets.Plain, fmt.Sprintf("Found %s; %d still missing.", lists.Count(found, "moved file"), missing))
		})
	})
}

// save writes the study, and then runs then, if not nil.
func (w *window) save(then func()) { w.saveTo(w.doc.study.Path(), then) }

func (w *window) saveAs(then func()) {
	c := choice{kind: chooseSave, title: "Save the study", dir: w.doc.study.Dir(), name: study.FileName, extension: "toml"}
	w.pick(c, func(path string) { w.saveTo(path, then) })
}

func (w *window) saveTo(path string, then func()) {
	w.rewrite("Saving the study", func(_ context.Context, s *study.Study) error { return s.SaveAs(path) }, func(before *study.Study) {
		// Earlier states remember an earlier file, and would be taken for saved.
		w.doc.history = history[*study.Study]{}
		if before.Dir() != w.doc.study.Dir() {
			w.results.setDir(w.doc.resultsDir())
		}
		w.welcome.remember(path)
		w.session.log.Info("saved", "study", path)
		w.status.say(widgets.Plain, "Saved "+path)
		// The saved table is one of the inputs by which a run is judged stale.
		if w.edited(true); then != nil {
			then()
		}
	}, action{"Save elsewhere…", func() { w.saveAs(then) }})
}
