package ui

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// form edits one section of the open study, as its settings are declared.
type form struct {
	window  *window
	section string
	reread  bool // the settings bear on the data
	root    *fyne.Container
	fields  []*field

	advanced *fyne.Container
	more     *widgets.Button
}

type field struct {
	setting.Setting
	control   *fyne.Container
	complaint *widgets.Text
	// shows is what the control was built for. A control is built again only if
	// that changes by other hands than the user's, so that it keeps the focus.
	shows string
}

func newForm(w *window, section setting.Section, reread bool) *form {
	f := &form{window: w, section: section.Name, reread: reread, root: widgets.Column(12), advanced: widgets.Column(12)}
	for _, declared := range section.Settings {
		fd := &field{Setting: declared, control: widgets.Column(0), complaint: widgets.Hint("").Toned(widgets.Bad)}
		f.fields = append(f.fields, fd)
		label, help := declared.Label, declared.Help
		if declared.Unit != "" {
			label += " (" + declared.Unit + ")"
		}
		if declared.Paper != "" {
			help += " In the paper: " + cmp.Or(map[string]string{"true": "yes", "false": "no"}[declared.Paper], declared.Paper) + "."
		}
		row := settingRow(label, widgets.Column(2, fd.control, fd.complaint), help)
		if declared.Advanced {
			f.advanced.Add(row)
		} else {
			f.root.Add(row)
		}
	}
	if len(f.advanced.Objects) > 0 {
		f.advanced.Hide()
		f.more = widgets.NewButton("Advanced", theme.MenuExpandIcon(), func() { f.showAdvanced(!f.advanced.Visible()) }).Quiet()
		reset := widgets.NewButton("Restore the defaults", nil, f.restoreDefaults).Quiet()
		f.root.Add(widgets.Row(0, f.more, widgets.Stretch(), reset))
		f.root.Add(f.advanced)
	}
	return f
}

func settingRow(label string, control fyne.CanvasObject, help string) fyne.CanvasObject {
	return widgets.Row(12,
		widgets.Wide(140, widgets.Column(0, widgets.Pad(0, 5, widgets.Paragraph(label)))),
		widgets.Wide(220, widgets.Column(0, control)),
		widgets.Stretch(widgets.Column(0, widgets.Hint(help))))
}

func (f *form) showAdvanced(shown bool) {
	widgets.Reveal(f.advanced, shown)
	f.more.SetIcon(map[bool]fyne.Resource{false: theme.MenuExpandIcon(), true: theme.MenuDropDownIcon()}[shown])
	f.window.update()
}

func (f *form) values() *setting.Values { return f.window.doc.study.Section(f.section) }

func (f *form) restoreDefaults() {
	for _, fd := range f.fields {
		fd.shows = ""
	}
	_ = f.window.edit("", f.reread, func(s *study.Study) error {
		*s.Section(f.section) = *setting.NewValues(s.Section(f.section).Section())
		return nil
	})
}

// mistake names the first entry whose text was refused, and so is not what a run would use.
func (f *form) mistake() error {
	for _, fd := range f.fields {
		if fd.complaint.Text != "" {
			if fd.Advanced {
				f.showAdvanced(true)
			}
			return fmt.Errorf("%s: %s", fd.Label, fd.complaint.Text)
		}
	}
	return nil
}

// sync makes the controls show the study as it is now.
func (f *form) sync() {
	if f.window.doc == nil {
		return
	}
	for _, fd := range f.fields {
		options := f.options(fd)
		if shows := f.state(fd, options); shows != fd.shows {
			fd.shows = shows
			fd.complaint.Set("")
			widgets.Fill(fd.control, f.control(fd, options))
		}
	}
}

func (f *form) state(fd *field, options []string) string {
	return fmt.Sprintf("%q %q", f.values().Text(fd.Key), options)
}

// options lists what a setting can be picked from.
func (f *form) options(fd *field) []string {
	const mostLevels = 200
	cohort := f.window.doc.cohort
	switch {
	case fd.Kind == setting.Choice:
		return fd.Choices
	case cohort == nil:
	case fd.Kind == setting.Column || fd.Kind == setting.Columns:
		return slices.DeleteFunc(slices.Clone(cohort.Columns), func(name string) bool {
			values, _ := cohort.Column(name)
			return !slices.ContainsFunc(values, func(value string) bool { return value != "" })
		})
	case fd.Kind == setting.Level:
		column := fd.LevelOf
		if of, err := f.values().Section().Find(column); err == nil && of.Kind == setting.Column {
			column = f.values().Text(column)
		}
		values, _ := cohort.Column(column)
		levels := map[string]bool{}
		for _, value := range values {
			levels[value] = true
		}
		delete(levels, "")
		return slices.Sorted(maps.Keys(levels))[:min(len(levels), mostLevels)]
	}
	return nil
}

// set gives a setting a value that its control already shows.
func (f *form) set(fd *field, assign func(*setting.Values) error) {
	err := f.window.edit(f.section+"."+fd.Key, f.reread, func(s *study.Study) error {
		values := s.Section(f.section)
		before := values.Text(fd.Key)
		if err := assign(values); err != nil {
			return err
		}
		for _, other := range f.fields {
			// A level of the column that was chosen before means nothing in this one.
			if fd.Kind == setting.Column && other.LevelOf == fd.Key && values.Text(fd.Key) != before {
				_ = values.Set(other.Key, "")
			}
		}
		fd.shows = fmt.Sprintf("%q %q", values.Text(fd.Key), f.options(fd))
		return nil
	})
	if fd.complaint.Set(""); err != nil {
		fd.complaint.Set("Expected " + fd.Expected() + ".")
	}
	f.window.update()
}

func (f *form) setText(fd *field, text string) {
	f.set(fd, func(v *setting.Values) error { return v.Set(fd.Key, text) })
}

func (f *form) control(fd *field, options []string) fyne.CanvasObject {
	text := f.values().Text(fd.Key)
	switch fd.Kind {
	case setting.Flag:
		return widgets.Row(0, widgets.NewCheck("", f.values().Flag(fd.Key), func(on bool) { f.setText(fd, fmt.Sprint(on)) }))
	case setting.Choice, setting.Column, setting.Level:
		return f.selector(fd, options, text)
	case setting.Columns:
		return f.checklist(fd, options)
	case setting.Path, setting.Folder:
		return f.window.pathControl(fd.Setting, text, func(path string) {
			_ = f.window.edit("", f.reread, func(s *study.Study) error { return s.Section(f.section).Set(fd.Key, path) })
		})
	default:
		return widgets.NewEntry(text, fd.Default+fd.Unset, func(typed string) {
			if fd.Kind == setting.Number {
				typed = withPoint(typed)
			}
			f.setText(fd, typed)
		})
	}
}

func (f *form) selector(fd *field, options []string, text string) fyne.CanvasObject {
	values, labels := slices.Clone(options), slices.Clone(options)
	if fd.Default == "" {
		values, labels = slices.Insert(values, 0, ""), slices.Insert(labels, 0, "("+unsetLabel(fd.Setting)+")")
	}
	at := slices.Index(values, text)
	if at < 0 {
		at = slices.IndexFunc(values, func(value string) bool { return strings.EqualFold(value, text) })
	}
	if at < 0 {
		at, values, labels = len(values), append(values, text), append(labels, text+f.absent())
	}
	return widgets.NewSelect(labels, at, func(i int) { f.setText(fd, values[i]) })
}

func (f *form) absent() string {
	if f.window.doc.cohort == nil {
		return ""
	}
	return " (not in the data)"
}

func unsetLabel(s setting.Setting) string { return cmp.Or(s.Unset, "none") }

// checklist picks columns. A participants table may have hundreds, so a long list scrolls.
func (f *form) checklist(fd *field, options []string) fyne.CanvasObject {
	const mostInView = 6
	chosen, list := f.values().List(fd.Key), widgets.Column(0)
	same := func(a string) func(string) bool { return func(b string) bool { return strings.EqualFold(a, b) } }
	add := func(name, label string) {
		list.Add(widgets.Tall(26, widgets.NewCheck(label, slices.ContainsFunc(chosen, same(name)), func(on bool) {
			items := slices.DeleteFunc(f.values().List(fd.Key), same(name))
			if on {
				items = append(items, name)
			}
			f.set(fd, func(v *setting.Values) error { return v.SetList(fd.Key, items) })
		})))
	}
	for _, name := range chosen {
		if !slices.ContainsFunc(options, same(name)) {
			add(name, name+f.absent())
		}
	}
	for _, name := range options {
		if name != study.SubjectColumn || slices.Contains(chosen, name) {
			add(name, name)
		}
	}
	switch {
	case len(list.Objects) == 0:
		return widgets.Pad(0, 6, widgets.Hint("The study has no columns to pick from."))
	case len(list.Objects) > mostInView:
		return widgets.Card(2, widgets.Tall(26*mostInView, scroller(list)))
	default:
		return list
	}
}

// pathControl shows a file or folder, with a menu to choose another or none.
func (w *window) pathControl(s setting.Setting, path string, set func(string)) fyne.CanvasObject {
	shown := widgets.Paragraph(filepath.Base(path))
	if shown.MaxLines = 2; path == "" {
		shown.Toned(widgets.Muted).Set(unsetLabel(s))
	}
	choose := func(kind choiceKind) func() {
		return func() { w.pick(choice{kind: kind, title: "Choose: " + s.Label}, set) }
	}
	return widgets.Row(4, shown, w.menuButton("Choose", func() []action {
		actions := []action{{"A file…", choose(chooseFile)}, {"A folder…", choose(chooseFolder)}, {label: "None"}}
		if path != "" {
			actions[2].do = func() { set("") }
		}
		if s.Kind != setting.Folder {
			return actions
		}
		// A setting that wants a folder most often wants an earlier run.
		var runs []action
		for _, r := range w.results.runs {
			runs = append(runs, action{"The run " + r.name, func() { set(r.folder.Dir) }})
		}
		return append(runs, actions[1:]...)
	}))
}
