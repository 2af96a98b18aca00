package ui

import (
	"context"
	"errors"
	"fmt"

	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/library"
	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// showLibrary lists what can be fetched, each with its licence and credit above its buttons.
func (w *window) showLibrary() {
	shelf, err := w.host.library()
	if err != nil {
		w.fail("The library cannot be opened", err)
		return
	}
	var m *modal
	cards := widgets.Column(8)
	for _, entry := range library.Entries() {
		usable, has := entry.Kind == library.Cohort || w.doc != nil, shelf.Has(entry)
		label, icon := "Download and use ("+machine.Size(entry.Size())+")", theme.DownloadIcon()
		if has {
			label, icon = "Use it", theme.ConfirmIcon()
		}
		buttons := widgets.Row(8, widgets.NewButton(label, icon, func() { m.close(); w.fetch(shelf, entry, "") }).Allow(usable))
		if !has {
			buttons.Add(widgets.NewButton("Use a local copy…", nil, func() { m.close(); w.copyIn(shelf, entry) }).Quiet().Allow(usable))
		}
		if !usable {
			buttons.Add(widgets.Hint("Open a study first."))
		}
		cards.Add(widgets.Card(12, widgets.Column(4, widgets.Strong(entry.Title), widgets.Paragraph(entry.Description),
			widgets.Hint("Licence: "+entry.Licence), widgets.Hint("Credit: "+entry.Credit), buttons)))
	}
	scroll := scroller(cards)
	m = w.showSheet("Atlas library", 820, widgets.Column(8,
		widgets.Paragraph("Each is downloaded once, checked, and kept on this computer. Nothing else in Braid uses the network.").Toned(widgets.Muted), widgets.Stretch(scroll)))
	m.scroll = scroll
}

func (w *window) copyIn(shelf library.Library, entry library.Entry) {
	w.pick(choice{kind: chooseFolder, title: "Choose the folder with your copy"}, func(folder string) { w.fetch(shelf, entry, folder) })
}

// fetch gets an entry from a local folder, or from the network if that is "", and puts it to use.
func (w *window) fetch(shelf library.Library, entry library.Entry, folder string) {
	d := w.doc
	w.startTask("Fetching "+entry.Title, func(t *task) func() {
		var err error
		if folder == "" {
			err = shelf.Fetch(t.ctx, entry, t.count)
		} else {
			err = shelf.Copy(t.ctx, entry, folder, t.count)
		}
		return func() {
			switch {
			case errors.Is(err, context.Canceled) || w.closing:
			case err != nil:
				w.fail(entry.Title+" could not be fetched", err, action{"Use a local copy…", func() { w.copyIn(shelf, entry) }})
			case entry.Kind == library.Cohort:
				w.openOne(shelf.Folder(entry))
			case d == w.doc:
				w.useEntry(shelf, entry)
			}
		}
	}).writes = true
}

func (w *window) useEntry(shelf library.Library, entry library.Entry) {
	err := w.edit("", true, func(s *study.Study) (err error) {
		for _, a := range shelf.Settings(entry) {
			err = errors.Join(err, s.Section(a.Section).Set(a.Key, a.Value))
		}
		return err
	})
	if err != nil {
		w.fail(entry.Title+" could not be used", err)
		return
	}
	w.status.say(widgets.Good, fmt.Sprintf("The study now uses %s.", entry.Title))
	if entry.Kind == library.Atlas && w.page == dataPage {
		w.data.tabs.Select(regionsTab)
	}
}
