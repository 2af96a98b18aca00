package ui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/docs"
	"github.com/braid/braid/widgets"
)

// showManual shows the built-in manual at a page, or at its contents.
func (w *window) showManual(file string) {
	pages, text := docs.Pages(), widgets.Column(10)
	scroll := container.NewVScroll(widgets.Pad(18, 14, text))
	var list *widgets.List
	var turnTo func(file string)
	show := func(i int) {
		widgets.Fill(text, markdown(pages[i].Markdown, turnTo)...)
		scroll.ScrollToTop()
		w.update()
	}
	turnTo = func(link string) {
		file, _, _ := strings.Cut(link, "#")
		at := max(0, slices.IndexFunc(pages, func(page docs.Page) bool { return page.File == file }))
		list.SetCurrent(at)
		show(at)
	}
	list = widgets.NewList(show)
	items := make([]widgets.Item, len(pages))
	for i, page := range pages {
		items[i].Text = page.Title
	}
	list.SetItems(items)
	m := w.showSheet("Manual", 1120, widgets.Row(10, widgets.Wide(230, widgets.Card(4, list)), widgets.Stretch(widgets.Card(1, scroll))),
		widgets.NewButton("Open in a browser", nil, w.browseManual))
	m.scroll = scroll
	w.frame.Canvas().Focus(list)
	turnTo(file)
}

// browseManual gives the whole manual to a browser, where it can be searched and printed.
func (w *window) browseManual() {
	path := filepath.Join(w.host.state, "manual.html")
	w.loop.spawn(func() func() {
		page, err := docs.HTML()
		if err == nil {
			err = atomicfile.WriteBytes(path, page)
		}
		return func() {
			if err != nil {
				w.fail("The manual could not be written", err)
			} else {
				w.launch(path)
			}
		}
	})
}

func (w *window) showLog() {
	const mostShown = 12000
	content, err := os.ReadFile(w.session.logPath())
	if err != nil {
		w.fail("The log cannot be read", err)
		return
	}
	text := strings.ToValidUTF8(string(content[max(0, len(content)-mostShown):]), "")
	scroll := scroller(widgets.Hint(text).Toned(widgets.Plain))
	m := w.showSheet("The log", 900, widgets.Column(6, widgets.Hint("The end of "+w.session.logPath()), widgets.Stretch(widgets.Card(8, scroll))),
		widgets.NewButton("Copy all", nil, func() { w.copyText(string(content)) }))
	m.scroll = scroll
	m.arrange()
	scroll.ScrollToBottom()
}

func (w *window) showAbout() {
	var m *modal
	m = w.showModal("About Braid", 500, widgets.Row(16, widgets.Wide(72, widgets.Column(0, logo(72))), widgets.Stretch(widgets.Column(8,
		widgets.Strong("Braid "+release.Version),
		widgets.Paragraph("Structural and functional brain connectivity, from your files to a journal's figures."),
		widgets.Strong(release.ResearchOnly),
		widgets.Hint("Each run's Methods paragraph names the papers to cite. The manual credits the built-in brain and the atlases.")))),
		widgets.NewButton("Close", nil, func() { m.close() }).Primary())
}
