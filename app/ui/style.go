package ui

import (
	"fmt"
	"image/color"
	"reflect"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// styleEditor offers the edits that the figure on show obeys.
type styleEditor struct {
	pane              *resultsPane
	root              fyne.CanvasObject
	fields, order     *fyne.Container
	complaint         *widgets.Text
	undo, redo, reset *widgets.Button

	controls *render.Controls // nil until the figure is drawn
	networks []string
}

func newStyleEditor(p *resultsPane) *styleEditor {
	e := &styleEditor{pane: p, fields: widgets.Column(8), order: widgets.Column(0), complaint: widgets.Hint("").Toned(widgets.Bad)}
	e.undo = widgets.NewButton("Undo", theme.ContentUndoIcon(), func() { p.travel(back) })
	e.redo = widgets.NewButton("Redo", theme.ContentRedoIcon(), func() { p.travel(forth) })
	e.reset = widgets.NewButton("Reset", nil, func() {
		e.edit("", func(s *render.Style) error { *s = render.Style{}; return nil })
		e.rebuild()
	})
	e.root = widgets.Card(10, widgets.Column(8, widgets.Stretch(scroller(e.fields)), e.complaint, widgets.Row(6, e.undo, e.redo, widgets.Stretch(), e.reset)))
	return e
}

func (e *styleEditor) forget() {
	e.controls = nil
	e.rebuild()
}

func (e *styleEditor) adapt(controls render.Controls, networks []string) {
	if e.controls == nil || !reflect.DeepEqual(controls, *e.controls) {
		e.controls, e.networks = &controls, networks
		e.rebuild()
	}
}

func (e *styleEditor) style() render.Style {
	if e.pane.figure == nil {
		return render.Style{}
	}
	return e.pane.current.styles[e.pane.figure.Name].Clone()
}

func (e *styleEditor) updateButtons() {
	r := e.pane.current
	e.undo.Allow(r != nil && r.history.leads(back))
	e.redo.Allow(r != nil && r.history.leads(forth))
	e.reset.Allow(!reflect.DeepEqual(e.style(), render.Style{}))
}

// edit changes the style, unless that would leave one that cannot be obeyed.
func (e *styleEditor) edit(key string, change func(*render.Style) error) {
	p, style := e.pane, e.style()
	err := change(&style)
	if err == nil {
		err = style.Check()
	}
	if e.complaint.Set(""); err != nil {
		e.complaint.Set(sentence(err.Error()))
	} else if p.figure != nil && !reflect.DeepEqual(style, e.style()) {
		if key != "" {
			key += " " + p.figure.Name
		}
		p.keepStyles(key, map[string]render.Style{p.figure.Name: style})
		p.redraw()
	}
	widgets.Arrange(e.root)
}

func labelled(label string, control fyne.CanvasObject) fyne.CanvasObject {
	return widgets.Column(2, widgets.Hint(label), control)
}

func (e *styleEditor) rebuild() {
	defer widgets.Arrange(e.root)
	e.updateButtons()
	e.complaint.Set("")
	if e.controls == nil || e.pane.figure == nil {
		widgets.Fill(e.fields, widgets.Hint("Choose a figure to style it."))
		return
	}
	style, c := e.style(), *e.controls
	fields := []fyne.CanvasObject{
		labelled("Title", widgets.NewEntry(style.Title, e.pane.figure.Title, func(text string) {
			e.edit("title", func(s *render.Style) error { s.Title = strings.TrimSpace(text); return nil })
		})),
		widgets.NewCheck("Show the title", !style.HideTitle, func(shown bool) {
			e.edit("", func(s *render.Style) error { s.HideTitle = !shown; return nil })
		}),
	}
	if len(c.Views) > 1 {
		fields = append(fields, labelled("View", widgets.NewSelect(c.Views, max(0, slices.Index(c.Views, style.View)), func(i int) {
			e.edit("", func(s *render.Style) error { s.View, s.Azimuth, s.Elevation = c.Views[i], 0, 0; return nil })
		})))
	}
	if c.Colours {
		maps := append([]string{""}, render.ColourMaps()...)
		fields = append(fields, labelled("Colour map", widgets.NewSelect(append([]string{"(automatic)"}, maps[1:]...), slices.Index(maps, style.ColourMap), func(i int) {
			e.edit("", func(s *render.Style) error { s.ColourMap = maps[i]; return nil })
		})))
	}
	if c.Range {
		fields = append(fields, e.rangeFields(style))
	}
	fields = append(fields, labelled("Font size (pt); a journal's preset keeps it within its rules", widgets.NewEntry(spellOptional(style.FontSize), "automatic", func(text string) {
		e.edit("font", func(s *render.Style) error {
			size, err := typedNumber(text)
			if s.FontSize = 0; size != nil {
				s.FontSize = *size
			}
			return err
		})
	})))
	if c.Zoom || c.Rotate || c.Cursor {
		fields = append(fields, e.viewButtons(c))
	}
	if c.Networks && len(style.Networks(e.networks)) > 0 {
		e.listNetworks(-1, 0)
		fields = append(fields, labelled("Networks: colour and order", e.order), widgets.NewButton("Use these in every figure", nil, e.shareNetworks))
	}
	widgets.Fill(e.fields, fields...)
}

// rangeFields sets both ends at each edit: one may be wrong only until the other is typed.
func (e *styleEditor) rangeFields(style render.Style) fyne.CanvasObject {
	var ends [2]*widgets.Entry
	for i, end := range []*float64{style.Min, style.Max} {
		ends[i] = widgets.NewEntry("", "automatic", func(string) {
			e.edit("range", func(s *render.Style) (err error) {
				if s.Min, err = typedNumber(ends[0].Text); err == nil {
					s.Max, err = typedNumber(ends[1].Text)
				}
				return err
			})
		})
		if end != nil {
			ends[i].Text = spellNumber(*end)
		}
	}
	return widgets.Row(8, widgets.Stretch(labelled("Range from", ends[0])), widgets.Stretch(labelled("to", ends[1])))
}

func (e *styleEditor) viewButtons(c render.Controls) fyne.CanvasObject {
	figure := e.pane.main.widget
	return widgets.Row(6,
		widgets.NewButton("", theme.ZoomInIcon(), func() { figure.Zoom(1.5) }).Allow(c.Zoom),
		widgets.NewButton("", theme.ZoomOutIcon(), func() { figure.Zoom(1 / 1.5) }).Allow(c.Zoom),
		widgets.NewButton("Reset the view", theme.ZoomFitIcon(), figure.ResetView))
}

func (e *styleEditor) namedNetworks() []render.Network {
	return slices.DeleteFunc(e.style().Networks(e.networks), func(n render.Network) bool { return n.Name == "" })
}

// listNetworks gives the focus to one arrow of a row, so that a network can be moved on by keyboard.
func (e *styleEditor) listNetworks(focusRow, focusStep int) {
	networks := e.namedNetworks()
	var rows []fyne.CanvasObject
	var focus *widgets.Button
	for i, network := range networks {
		arrow := func(icon fyne.Resource, step int) fyne.CanvasObject {
			button := widgets.NewButton("", icon, func() { e.moveNetwork(networks, i, step) }).Quiet().Allow(i+step >= 0 && i+step < len(networks))
			if i == focusRow && step == focusStep && !button.Disabled() {
				focus = button
			}
			return button
		}
		rows = append(rows, widgets.Row(2, swatch(network.Colour, func() { e.chooseColour(network) }),
			widgets.Paragraph(network.Name).OneLine(), arrow(theme.MoveUpIcon(), -1), arrow(theme.MoveDownIcon(), 1)))
	}
	widgets.Fill(e.order, rows...)
	if focus != nil {
		e.pane.window.frame.Canvas().Focus(focus)
	}
}

func (e *styleEditor) moveNetwork(networks []render.Network, i, step int) {
	order := make([]string, len(networks))
	for j, network := range networks {
		order[j] = network.Name
	}
	order[i], order[i+step] = order[i+step], order[i]
	e.edit("order", func(s *render.Style) error { s.NetworkOrder = order; return nil })
	e.listNetworks(i+step, step)
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func swatch(colour color.NRGBA, tapped func()) *widgets.Button {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 18 18"><rect width="18" height="18" rx="4" fill="` + hex(colour) + `"/></svg>`
	return widgets.NewButton("", fyne.NewStaticResource("swatch"+hex(colour)[1:]+".svg", []byte(svg)), tapped).Quiet()
}

func (e *styleEditor) chooseColour(network render.Network) {
	const paletteSize = 18
	set := func(text string) error {
		colours := map[string]string{network.Name: "#" + strings.TrimPrefix(strings.TrimSpace(text), "#")}
		if err := (render.Style{NetworkColours: colours}).Check(); err != nil {
			return err
		}
		e.edit("", func(s *render.Style) error {
			for name, colour := range s.NetworkColours {
				if name != network.Name {
					colours[name] = colour
				}
			}
			s.NetworkColours = colours
			return nil
		})
		e.listNetworks(-1, 0)
		return nil
	}
	var m *modal
	palette := container.NewGridWithColumns(paletteSize / 2)
	for i := range paletteSize {
		palette.Add(swatch(render.SeriesColour(i), func() { m.close(); _ = set(hex(render.SeriesColour(i))) }))
	}
	m = e.pane.window.prompt("The colour of "+network.Name, hex(network.Colour), set, palette)
}

func (e *styleEditor) shareNetworks() {
	p, styles := e.pane, map[string]render.Style{}
	for _, figure := range p.current.figures {
		style, shared := p.current.styles[figure.Name].Clone(), e.style()
		style.NetworkOrder, style.NetworkColours = shared.NetworkOrder, shared.NetworkColours
		styles[figure.Name] = style
	}
	p.keepStyles("", styles)
	p.window.status.say(widgets.Plain, "Every figure of this run now has this order and these colours.")
}
