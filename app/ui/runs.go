package ui

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// run is a results folder, and how the user is looking at it.
type run struct {
	folder  *results.Folder
	name    string
	changed []string // the inputs that make it stale

	// The rest is known once the run has been opened.
	set          *figures.Set
	figures      []figures.Figure
	compositions []figures.Composition // the last of the figures
	locator      *figures.Figure       // nil if the regions have no places
	// The set is told of each edit in the background, so these are ahead of it.
	styles     map[string]render.Style
	thresholds map[string]float64
	selection  render.Selection
	history    history[map[string]render.Style]
	unwritable bool
}

func (r *run) label() string {
	if len(r.changed) > 0 {
		return "(stale) " + r.name
	}
	return r.name
}

func (r *run) warnings() []string {
	return slices.Concat(results.StaleWarning(r.changed), r.folder.Run.Warnings, r.set.Warnings)
}

// view returns a figure as the user sees it now.
func (r *run) view(figure figures.Figure) figures.View {
	return figures.View{Style: r.styles[figure.Name].Clone(), Selection: r.selection, Thresholds: r.thresholds}
}

func (r *run) figure(name string) *figures.Figure {
	if at := slices.IndexFunc(r.figures, func(f figures.Figure) bool { return f.Name == name }); at >= 0 {
		return new(r.figures[at])
	}
	return nil
}

// setDir lists the runs of another study; "" lists none.
func (p *resultsPane) setDir(dir string) {
	p.checkingStale.stop()
	p.dir, p.runs, p.outside, p.wanted, p.unopened, p.lastExport = dir, nil, nil, "", nil, ""
	p.selectRun(nil)
	p.relist("")
}

// openRun turns to a results folder, which need not be among the study's.
func (p *resultsPane) openRun(dir string) {
	if dir = filepath.Clean(dir); filepath.Dir(dir) != p.dir && !slices.Contains(p.outside, dir) {
		p.outside = append(p.outside, dir)
	}
	p.relist(dir)
	p.window.show(resultsPage)
}

// relist reads the list of runs again, and selects the one in the folder given, if any.
func (p *resultsPane) relist(selected string) {
	if selected != "" {
		p.wanted = selected
		p.selectRun(nil)
	}
	dir, outside := p.dir, slices.Clone(p.outside)
	p.listing.do(func(context.Context) func() {
		var folders []*results.Folder
		var unopened []error
		if dir != "" {
			folders, unopened = results.List(dir)
		}
		for _, path := range outside {
			if folder, err := results.Open(path); err != nil {
				unopened = append(unopened, err)
			} else {
				folders = append(folders, folder)
			}
		}
		runs := make([]*run, len(folders))
		for i, folder := range folders {
			runs[i] = &run{folder: folder, name: folder.Name()}
		}
		return func() { p.listed(runs, unopened) }
	})
}

func (p *resultsPane) listed(runs []*run, unopened []error) {
	for i, fresh := range runs {
		for _, known := range p.runs {
			if known.folder.Dir == fresh.folder.Dir && known.folder.Run.Finished.Equal(fresh.folder.Run.Finished) {
				runs[i] = known
			}
		}
	}
	wanted := slices.IndexFunc(runs, func(r *run) bool { return filepath.Clean(r.folder.Dir) == p.wanted })
	p.runs, p.unopened, p.wanted = runs, unopened, ""
	switch {
	case len(runs) == 0:
		p.selectRun(nil)
	case wanted >= 0 || !slices.Contains(runs, p.current):
		p.selectRun(runs[max(0, wanted)])
	default:
		p.showRuns()
	}
	if p.window.page == resultsPage {
		p.checkStale(slices.Clone(runs))
	}
}

// entered looks for runs made by braid-cli and for changed inputs whenever the user turns to the pane.
func (p *resultsPane) entered() {
	p.relist("")
	p.redraw()
}

// checkStale hashes the runs' inputs in turn, the one on show first.
func (p *resultsPane) checkStale(runs []*run) {
	if len(runs) == 0 {
		return
	}
	at := max(0, slices.Index(runs, p.current))
	r := runs[at]
	p.checkingStale.do(func(ctx context.Context) func() {
		changed, _ := r.folder.ChangedInputs(ctx) // it fails only if cancelled
		return func() {
			if !slices.Equal(changed, r.changed) {
				r.changed = changed
				p.showRuns()
				p.showWarnings()
			}
			p.checkStale(slices.Delete(runs, at, at+1))
		}
	})
}

// load opens a run's figures, and then calls done.
func (p *resultsPane) load(r *run, done func(error)) {
	if r.set != nil {
		done(nil)
		return
	}
	p.window.loop.spawn(func() func() {
		set, err := figures.Open(r.folder.Dir)
		return func() {
			if err == nil && r.set == nil {
				r.set, r.styles = set, map[string]render.Style{}
				if locator, placed := set.Locator(); placed {
					r.locator = &locator
				}
				r.figures, r.compositions = set.Figures(), set.Compositions()
				for _, figure := range r.figures {
					view := set.View(figure)
					if r.styles[figure.Name], r.thresholds = view.Style, view.Thresholds; r.selection.Empty() {
						r.selection = view.Selection
					}
				}
			}
			done(err)
		}
	})
}

// saveView keeps a figure's style, thresholds and subject with the run.
func (p *resultsPane) saveView(r *run, figure figures.Figure) {
	view := r.view(figure)
	p.window.writes.add(r.folder.Dir+"\x00"+figure.Name, func() func() {
		err := r.set.SaveView(figure, view)
		return func() {
			if err != nil && !r.unwritable {
				p.window.status.say(widgets.Warning, "Style edits last only until you close this run. "+sentence(err.Error()))
			}
			r.unwritable = err != nil
		}
	})
}

func (p *resultsPane) runActions() []action {
	r, w := p.current, p.window
	if r == nil {
		return []action{{"Open a results folder…", w.pickResults}}
	}
	actions := []action{{"Rename…", p.rename}, {label: "Set beside another run…"}, {label: "Write a report…"}, {"Show its folder", func() { w.launch(r.folder.Dir) }},
		{"Open another results folder…", func() { w.pick(choice{kind: chooseFolder, title: "Open a results folder"}, p.addRun) }}}
	if r.set != nil {
		if actions[2].do = p.report; len(p.runs) > 1 {
			actions[1].do = p.chooseBeside
		}
	}
	if len(p.unopened) > 0 {
		actions = append(actions, action{lists.Count(len(p.unopened), "other folder") + " cannot be shown…", func() {
			w.ask("Runs that cannot be shown", errors.Join(p.unopened...).Error(), action{label: "Close"})
		}})
	}
	return actions
}

// addRun lists a run of another study among these, to set it beside them.
func (p *resultsPane) addRun(dir string) {
	if !results.IsFolder(dir) {
		p.window.fail("It cannot be opened", fmt.Errorf("expected a results folder, with a run.json in it; %s is none", dir))
		return
	}
	p.openRun(dir)
}

func (p *resultsPane) rename() {
	r, w := p.current, p.window
	w.prompt("Rename the run", r.name, func(name string) error {
		if name = strings.TrimSpace(name); name == "" {
			return errors.New("expected a name")
		}
		w.writes.add("", func() func() {
			err := r.folder.Rename(name)
			return func() {
				if err != nil {
					w.fail("The run could not be renamed", err)
					return
				}
				r.name = name
				p.showRuns()
				p.redraw()
			}
		})
		return nil
	})
}

func (p *resultsPane) chooseBeside() {
	w, current := p.window, p.current
	var m *modal
	list := widgets.Column(0)
	for _, other := range p.runs {
		if other == current {
			continue
		}
		var differences []string
		for _, d := range results.Differences(&current.folder.Run, &other.folder.Run) {
			differences = append(differences, d.Key+" "+d.B)
		}
		if differences == nil {
			differences = []string{"the same settings and inputs"}
		}
		list.Add(widgets.NewLineTile(other.label(), strings.Join(differences, ", "), func() {
			m.close()
			p.load(other, func(err error) {
				if err != nil {
					w.fail("That run cannot be opened", err)
				} else if p.current == current {
					p.setBeside(other)
				}
			})
		}))
	}
	m = w.showModal("Set which run beside "+current.name+"?", 520, upTo(320, list), widgets.NewButton("Cancel", nil, func() { m.close() }))
}
