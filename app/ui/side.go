package ui

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// The tabs of the side panel.
const (
	aboutTab = iota
	selectionTab
	styleTab
)

// sidePanel stands beside the figure: its caption and help, the selection, and its style.
type sidePanel struct {
	pane   *resultsPane
	root   *fyne.Container
	tabs   *widgets.Tabs
	deck   *fyne.Container
	hidden bool

	about     *fyne.Container
	scroll    *container.Scroll
	caption   *widgets.Text
	gestures  *widgets.Text
	selection *selectionView
	style     *styleEditor
}

func newSidePanel(p *resultsPane) *sidePanel {
	s := &sidePanel{
		pane: p, about: widgets.Column(8), caption: widgets.Paragraph(""), gestures: widgets.Hint(""),
		selection: newSelectionView(p), style: newStyleEditor(p),
	}
	s.scroll = scroller(s.about)
	s.deck = widgets.Stretch(widgets.Card(10, s.scroll), s.selection.root, s.style.root)
	s.tabs = widgets.NewTabs([]string{"About", "Selection", "Style"}, func(tab int) {
		widgets.ShowOnly(s.deck, tab)
		s.redraw()
	})
	widgets.ShowOnly(s.deck, aboutTab)
	s.root = widgets.Wide(300, widgets.Column(8, widgets.Tall(31, s.tabs.Container), s.deck))
	return s
}

func (s *sidePanel) toggle() {
	s.hidden = !s.hidden
	s.pane.showStage()
}

func (s *sidePanel) open(tab int) {
	if s.hidden {
		s.toggle()
	}
	s.tabs.Select(tab)
}

func (s *sidePanel) focusSearch() {
	s.open(selectionTab)
	s.pane.window.frame.Canvas().Focus(s.selection.search)
}

// selected turns to the selection, unless the user is styling or comparing.
func (s *sidePanel) selected() {
	if s.tabs.Selected == aboutTab && s.pane.beside == nil && !s.pane.current.selection.Empty() {
		s.tabs.Select(selectionTab)
	}
}

func (s *sidePanel) redraw() {
	if s.tabs.Selected == selectionTab && s.root.Visible() {
		s.selection.refresh()
	}
}

// refresh follows a turn to another figure or table.
func (s *sidePanel) refresh() {
	p := s.pane
	widgets.Reveal(s.root, !s.hidden && (p.figure != nil || p.tables.table != nil))
	s.style.forget()
	s.caption.Set("Drawing…")
	s.gestures.Set("")
	var parts []fyne.CanvasObject
	switch {
	case p.figure != nil:
		parts = append(s.differences(), s.explainFigure(*p.figure)...)
	case p.tables.table != nil:
		parts = []fyne.CanvasObject{widgets.Strong("How to read it"), widgets.Paragraph(p.tables.table.Help)}
	default:
		widgets.Fill(s.about)
		return
	}
	for i, finding := range p.current.folder.Run.Findings {
		if i == 0 {
			parts = append(parts, widgets.Pad(0, 2, widgets.Strong("What this run found")))
		}
		parts = append(parts, widgets.Paragraph(finding))
	}
	widgets.Fill(s.about, parts...)
	s.scroll.ScrollToTop()
}

func (s *sidePanel) explainFigure(figure figures.Figure) []fyne.CanvasObject {
	p := s.pane
	copyCaption := widgets.NewButton("Copy", theme.ContentCopyIcon(), func() {
		p.window.copyText(export.Heading(figure, p.current.view(figure)) + ". " + s.caption.Text)
	}).Quiet()
	parts := []fyne.CanvasObject{
		widgets.Strong("How to read it"), widgets.Paragraph(figure.Help), s.gestures,
		widgets.Row(4, widgets.Strong("Caption"), copyCaption), s.caption,
	}
	for _, slider := range figure.Sliders {
		parts = append(parts, widgets.Hint(slider.Label+": "+slider.Help))
	}
	if _, composed := p.composition(); composed {
		parts = append(parts, widgets.Row(0, widgets.NewButton("Change the composition…", nil, func() { p.compose(true) })))
	}
	return parts
}

// differences lists what sets the two runs on show apart.
func (s *sidePanel) differences() []fyne.CanvasObject {
	p := s.pane
	if p.beside == nil {
		return nil
	}
	parts := []fyne.CanvasObject{widgets.Row(4, widgets.Strong("What differs"), widgets.NewButton("Show one run", nil, func() { p.setBeside(nil) }))}
	for _, d := range results.Differences(&p.current.folder.Run, &p.beside.folder.Run) {
		parts = append(parts, widgets.Column(0, widgets.Paragraph(d.Key), widgets.Hint(fmt.Sprintf("left: %s\nright: %s", cmp.Or(d.A, "not set"), cmp.Or(d.B, "not set")))))
	}
	if len(parts) == 1 {
		parts = append(parts, widgets.Paragraph("Nothing: they have the same settings and inputs."))
	}
	return append(parts, widgets.Hint("Each figure has its own scale, unless you fix a range under Style."))
}

func (s *sidePanel) drawn(drawing figures.Drawing) {
	controls := render.ControlsOf(drawing.Chart)
	hints := []string{"Point for values; click to select."}
	for _, gesture := range []struct {
		taken bool
		hint  string
	}{
		{controls.Zoom, "Scroll to zoom."}, {controls.Rotate, "Drag to turn."},
		{controls.Zoom && !controls.Rotate, "Drag to pan."}, {controls.Cursor, "Click to move the slices."},
	} {
		if gesture.taken {
			hints = append(hints, gesture.hint)
		}
	}
	s.caption.Set(drawing.Caption)
	s.gestures.Set(strings.Join(hints, " "))
	s.style.adapt(controls, drawing.Page.Networks)
}
