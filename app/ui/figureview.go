package ui

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// figureView shows one figure of a run, and passes its gestures on to the pane.
type figureView struct {
	pane    *resultsPane
	widget  *widgets.Figure
	drawing latest
	drawn   func(figures.Drawing)
	// small is for the side panel: no title, and no gesture is saved.
	small bool

	// wanted is the figure asked for, and shown the one that the widget has.
	wanted, shown subject
}

type subject struct {
	run  *run
	name string
}

func newFigureView(p *resultsPane) *figureView {
	v := &figureView{pane: p, widget: widgets.NewFigure(p.window.loop.spawn), drawing: latest{loop: p.window.loop, eager: true}}
	v.widget.OnStyle = func(style render.Style) {
		if !v.small && v.shown == v.wanted && p.figure != nil {
			p.gesture(v, style)
		}
	}
	v.widget.OnPick = func(hit render.Hit) {
		// A click on blank paper clears the selection; one on something unselectable leaves it.
		if v.shown.run != nil && p.sameRegions(v.shown.run) && (!hit.Selection.Empty() || hit.Text == "" && hit.Cursor == nil && !v.small) {
			p.pick(hit.Selection)
		}
	}
	return v
}

func (v *figureView) say(message string) {
	v.drawing.stop()
	v.wanted, v.shown = subject{}, subject{}
	v.widget.Say(message)
}

// view is the current run's also for the run beside it, so that the two are drawn alike.
func (v *figureView) view(r *run, figure figures.Figure) figures.View {
	view := v.pane.current.view(figure)
	if !v.pane.sameRegions(r) {
		view.Selection = render.Selection{}
	}
	if v.small {
		style := view.Style
		view.Style = render.Style{HideTitle: true, FontSize: 6.5, ColourMap: style.ColourMap, NetworkOrder: style.NetworkOrder, NetworkColours: style.NetworkColours}
	}
	return view
}

func (p *resultsPane) sameRegions(r *run) bool {
	return r == p.current || p.current != nil && slices.EqualFunc(r.folder.Regions, p.current.folder.Regions, func(a, b atlas.Region) bool { return a.Name == b.Name })
}

func (v *figureView) show(r *run, figure figures.Figure) {
	wanted, view := subject{r, figure.Name}, v.view(r, figure)
	v.wanted = wanted
	if v.shown.run != r {
		v.widget.Say("Drawing…")
	}
	v.drawing.do(func(context.Context) func() {
		drawing, err := r.set.Draw(figure, view)
		return func() {
			if v.wanted != wanted || v.pane.current == nil {
				return
			}
			if v.shown = wanted; err != nil {
				v.widget.Say(sentence(err.Error()))
			} else {
				// A drag may have gone on while the chart was prepared.
				drawing.Page.Style = v.view(r, figure).Style
				v.widget.Display(drawing.Chart, drawing.Page)
			}
			if v.drawn != nil {
				v.drawn(drawing)
			}
		}
	})
}

// gesture keeps a zoom, pan, turn or slice click that a view has already painted.
func (p *resultsPane) gesture(from *figureView, style render.Style) {
	r, name := p.current, p.figure.Name
	moved := !reflect.DeepEqual(r.styles[name].Cursor, style.Cursor)
	p.keepStyles("gesture "+name, map[string]render.Style{name: style})
	// What lies beneath slices depends on their cursor.
	if moved || p.beside != nil || from != p.main {
		p.redraw()
	}
}

// keepStyles changes the styles of figures, by name, so that it can be undone.
func (p *resultsPane) keepStyles(key string, styles map[string]render.Style) {
	p.current.history.record(key, p.swapStyles(styles))
	p.side.style.updateButtons()
}

func (p *resultsPane) swapStyles(styles map[string]render.Style) (before map[string]render.Style) {
	r, before := p.current, map[string]render.Style{}
	for name, style := range styles {
		if figure := r.figure(name); figure != nil {
			before[name], r.styles[name] = r.styles[name], style
			p.saveView(r, *figure)
		}
	}
	return before
}

// travel undoes or redoes a style edit, and turns to the figure that it was made to.
func (p *resultsPane) travel(way direction) {
	if p.current == nil || !p.current.history.leads(way) {
		return
	}
	var changed map[string]render.Style
	p.current.history.travel(way, func(styles map[string]render.Style) map[string]render.Style {
		changed = styles
		return p.swapStyles(styles)
	})
	for name := range changed {
		if len(changed) == 1 && (p.figure == nil || p.figure.Name != name) {
			p.showFigure(name)
		}
	}
	p.side.style.rebuild()
	p.redraw()
}

func (p *resultsPane) showSliders() {
	var rows []fyne.CanvasObject
	if p.figure != nil {
		for _, slider := range p.figure.Sliders {
			rows = append(rows, p.sliderRow(p.current, *p.figure, slider))
		}
	}
	widgets.Fill(p.sliders, rows...)
}

func (p *resultsPane) sliderRow(r *run, figure figures.Figure, s figures.Slider) fyne.CanvasObject {
	label, slider := widgets.Paragraph("").OneLine(), widget.NewSlider(s.Min, s.Max)
	slider.Step, slider.Value = s.Step, r.view(figure).Threshold(s)
	var reset *widgets.Button
	tell := func(value float64) {
		label.Set(fmt.Sprintf("%s: %s", s.Label, spellNumber(value)))
		reset.Allow(value != s.Default)
	}
	move := func(value float64) {
		tell(value)
		r.thresholds = r.view(figure).WithThreshold(s.Key, value).Thresholds
		p.saveView(r, figure)
		p.redraw()
	}
	slider.OnChanged = func(value float64) { move(tidy(value)) }
	// The default need not lie on a step, so it does not go through the slider.
	reset = widgets.NewButton("Reset", nil, func() {
		slider.Value = s.Default
		slider.Refresh()
		move(s.Default)
	}).Quiet()
	tell(slider.Value)
	return widgets.Tall(28, widgets.Row(4, widgets.Wide(230, widgets.Row(0, label)), widgets.Stretch(slider), reset))
}

// tidy removes what adding steps leaves in the last digits, as in 0.30000000000000004.
func tidy(value float64) float64 {
	if tidied, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64); err == nil && math.Abs(value) > 1e-12 {
		return tidied
	}
	return 0
}
