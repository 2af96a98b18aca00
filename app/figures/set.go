package figures

import (
	"fmt"
	"slices"
	"sync"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

const simulatedNotice = "Simulated data"

// contents is what a method makes of its results folder. Making it should be
// quick: arrays are read when a figure is drawn.
type contents struct {
	title   string // of the method
	figures []Figure
	tables  []Table
	// methods is the Methods paragraph, from the settings really used. The
	// sentences on the data before it, and on the program after it, are added.
	methods    string
	references []Reference
}

var methods = map[string]func(*results.Folder) (contents, error){}

// register is called from the init function of each method's file.
func register(method string, describe func(*results.Folder) (contents, error)) {
	methods[method] = describe
}

// Set is the figures and tables of one run. It is safe for concurrent use.
type Set struct {
	Folder *results.Folder
	Title  string // of the method
	Tables []Table
	// Warnings says why saved styles could not be used, if so.
	Warnings []string

	own      contents
	networks []string
	mutex    sync.Mutex
	edits    edits
}

// Open reads a results folder, with the styles saved in it.
func Open(dir string) (*Set, error) {
	folder, err := results.Open(dir)
	if err != nil {
		return nil, err
	}
	describe, ok := methods[folder.Run.Method]
	if !ok {
		return nil, fmt.Errorf("%s holds results of %q, a method that this Braid lacks. Update Braid to open them", dir, folder.Run.Method)
	}
	s := &Set{Folder: folder, networks: regionsOf(folder).Networks}
	if err := s.guard(func() (err error) {
		s.own, err = describe(folder)
		return err
	}); err != nil {
		return nil, err
	}
	s.Title, s.Tables = s.own.title, s.own.tables
	if err := s.readEdits(); err != nil {
		s.Warnings = append(s.Warnings, err.Error())
	}
	return s, nil
}

// Figures returns the method's figures, then those that the user composed.
func (s *Set) Figures() []Figure {
	figures := slices.Clone(s.own.figures)
	for _, composition := range s.Compositions() {
		figures = append(figures, s.composed(composition))
	}
	return figures
}

// Figure returns the figure with a name.
func (s *Set) Figure(name string) (Figure, bool) { return named(s.Figures(), name) }

func named(figures []Figure, name string) (Figure, bool) {
	at := slices.IndexFunc(figures, func(f Figure) bool { return f.Name == name })
	if at < 0 {
		return Figure{}, false
	}
	return figures[at], true
}

// Drawing is a figure under a view, ready for package render.
type Drawing struct {
	Chart   render.Chart
	Caption string
	// Page has the size that the figure is designed at, and no preset or dpi.
	Page render.Page
}

// Draw prepares a figure. It may read files, so keep it off the UI thread.
func (s *Set) Draw(figure Figure, view View) (Drawing, error) {
	d := Drawing{Page: render.Page{
		WidthMM: figure.WidthMM, HeightMM: figure.HeightMM, Title: figure.Title,
		Style: view.Style, Selection: view.Selection, Networks: s.networks,
	}}
	if err := s.guard(func() (err error) {
		d.Chart, d.Caption, err = figure.draw(view)
		return err
	}); err != nil {
		return Drawing{}, fmt.Errorf("figure %s: %w", figure.Name, err)
	}
	if s.Folder.Run.Simulated {
		d.Page.Notice = simulatedNotice
		d.Caption = simulatedNotice + ". " + d.Caption
	}
	return d, nil
}

// guard turns a panic into an error. Results are plain files that a user may
// have edited, so that their sizes no longer agree.
func (s *Set) guard(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the files in %s do not fit together (%v). If they were edited, restore them or run the analysis again", s.Folder.Dir, cause)
		}
	}()
	return read()
}
