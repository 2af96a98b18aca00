package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/widgets"
)

// command is a menu item, and when it can be used.
type command struct {
	item    *fyne.MenuItem
	enabled func() bool
}

func control(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func controlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

func always() bool { return true }

// command returns a menu item. Fyne fires a shortcut even under a dialog or for
// a disabled item, so the item checks for itself.
func (w *window) command(label string, shortcut fyne.Shortcut, enabled func() bool, do func()) *fyne.MenuItem {
	item := &fyne.MenuItem{Label: label, Shortcut: shortcut}
	item.Action = func() {
		if w.frame.Canvas().Overlays().Top() == nil && enabled() {
			do()
			w.update()
		}
	}
	w.commands = append(w.commands, command{item, enabled})
	return item
}

func (w *window) enableCommands() {
	changed := false
	for _, c := range w.commands {
		if c.item.Disabled == c.enabled() {
			c.item.Disabled, changed = !c.item.Disabled, true
		}
	}
	if changed {
		w.frame.MainMenu().Refresh()
	}
}

func (w *window) mainMenu() *fyne.MainMenu {
	r, line := w.results, fyne.NewMenuItemSeparator
	hasStudy := func() bool { return w.doc != nil }
	hasRun := func() bool { return r.current != nil && r.current.set != nil }
	hasFigure := func() bool { return w.page == resultsPage && r.figure != nil }
	turnTo := func(label string, key fyne.KeyName, p page) *fyne.MenuItem {
		return w.command(label, control(key), always, func() { w.show(p) })
	}
	examples := &fyne.MenuItem{Label: "Try an example", ChildMenu: fyne.NewMenu("")}
	for _, example := range pipeline.Examples() {
		examples.ChildMenu.Items = append(examples.ChildMenu.Items, w.command(example.Title, nil, always, func() { w.openExample(example) }))
	}
	quit := &fyne.MenuItem{Label: "Quit", IsQuit: true, Shortcut: control(fyne.KeyQ), Action: w.quit}
	return fyne.NewMainMenu(
		fyne.NewMenu("File",
			w.command("Import a folder of data…", control(fyne.KeyI), always, w.pickData),
			w.command("New empty study", control(fyne.KeyN), always, w.importer.startEmpty),
			examples, line(),
			w.command("Open a study…", control(fyne.KeyO), always, w.pickStudy),
			w.command("Open a results folder…", controlShift(fyne.KeyO), always, w.pickResults), line(),
			w.command("Save", control(fyne.KeyS), hasStudy, func() { w.save(nil) }),
			w.command("Save as…", controlShift(fyne.KeyS), hasStudy, func() { w.saveAs(nil) }), line(),
			w.command("Export figures…", control(fyne.KeyE), hasFigure, r.export),
			w.command("Write a report…", controlShift(fyne.KeyE), hasRun, r.report), line(), quit),
		fyne.NewMenu("Edit",
			w.historyCommand("Undo", &fyne.ShortcutUndo{}, back),
			w.historyCommand("Redo", &fyne.ShortcutRedo{}, forth), line(),
			w.command("Find a region", control(fyne.KeyF), hasFigure, r.side.focusSearch),
			w.command("Style the figure", control(fyne.KeyT), hasFigure, func() { r.side.open(styleTab) }),
			w.command("Compose figures…", control(fyne.KeyG), hasFigure, func() { r.compose(false) })),
		fyne.NewMenu("View",
			turnTo("Start", fyne.Key0, welcomePage), turnTo("Data", fyne.Key1, dataPage),
			turnTo("Pipeline", fyne.Key2, pipelinePage), turnTo("Results", fyne.Key3, resultsPage), line(),
			w.command("Next figure", control(fyne.KeyJ), hasRun, func() { w.show(resultsPage); r.list.Step(1) }),
			w.command("Previous figure", control(fyne.KeyK), hasRun, func() { w.show(resultsPage); r.list.Step(-1) }),
			w.command("Show or hide the side panel", control(fyne.KeyB), hasRun, r.side.toggle), line(),
			w.appearanceMenu()),
		fyne.NewMenu("Study",
			w.command("Run the chosen method", control(fyne.KeyR), hasStudy, func() { w.show(pipelinePage); w.pipeline.run() }),
			w.command("Cancel", control(fyne.KeyPeriod), func() bool { return len(w.status.tasks) > 0 }, w.status.cancelShown), line(),
			w.command("Read the files again", controlShift(fyne.KeyR), hasStudy, w.reload),
			w.command("Atlas library…", control(fyne.KeyL), always, w.showLibrary),
			w.command("Find moved files…", nil, hasStudy, w.relink),
			w.command("Show the study's folder", nil, hasStudy, func() { w.launch(w.doc.study.Dir()) })),
		fyne.NewMenu("Help",
			w.command("Manual", nil, always, func() { w.showManual("") }),
			w.command("A first analysis", nil, always, func() { w.showManual("tutorial.md") }),
			w.command("The window and its keys", nil, always, func() { w.showManual("window.md") }), line(),
			w.command("Show the log", nil, always, w.showLog),
			w.command("About Braid", nil, always, w.showAbout)),
	)
}

// historyCommand undoes or redoes typing while an entry has the focus, style
// edits among the results, and edits to the study elsewhere.
func (w *window) historyCommand(label string, shortcut fyne.Shortcut, way direction) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		switch entry, typing := w.frame.Canvas().Focused().(*widgets.Entry); {
		case typing:
			entry.TypedShortcut(shortcut)
		case len(w.modals) > 0:
		case w.page == resultsPage:
			w.results.travel(way)
		case w.page == importPage:
			w.importer.travel(way)
		case w.page != welcomePage:
			w.travel(way)
		}
	}}
}

const appearanceKey = "appearance"

func (w *window) appearanceMenu() *fyne.MenuItem {
	menu := fyne.NewMenu("")
	labels := []string{"As the desktop", "Light", "Dark"}
	for i, label := range labels {
		item := w.command(label, nil, always, func() {
			w.app.Preferences().SetInt(appearanceKey, i)
			for j, other := range menu.Items {
				other.Checked = i == j
			}
			w.frame.MainMenu().Refresh()
			w.applyAppearance()
		})
		item.Checked = i == w.app.Preferences().Int(appearanceKey)
		menu.Items = append(menu.Items, item)
	}
	return &fyne.MenuItem{Label: "Appearance", ChildMenu: menu}
}

func (w *window) applyAppearance() {
	variants := map[int]*fyne.ThemeVariant{1: new(theme.VariantLight), 2: new(theme.VariantDark)}
	w.app.Settings().SetTheme(widgets.Theme{Variant: variants[w.app.Preferences().Int(appearanceKey)]})
}
