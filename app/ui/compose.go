package ui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/widgets"
)

const mostPanels = 12

// composition returns what the figure on show is composed of, if the user composed it.
func (p *resultsPane) composition() (figures.Composition, bool) {
	if p.figure != nil {
		for _, c := range p.current.compositions {
			if c.Name == p.figure.Name {
				return c, true
			}
		}
	}
	return figures.Composition{}, false
}

// composer is the dialog that puts figures in a grid, lettered in the order they are ticked.
type composer struct {
	pane    *resultsPane
	run     *run
	draft   figures.Composition
	choices []figures.Figure
	table   *widgets.Table
	preview *widgets.Figure
	drawing latest
	keep    *widgets.Button
	modal   *modal
}

// compose starts a composition from the figure on show, or changes the one on show.
func (p *resultsPane) compose(change bool) {
	w, r := p.window, p.current
	if r == nil || r.set == nil {
		return
	}
	c := &composer{pane: p, run: r, table: widgets.NewTable(), preview: widgets.NewFigure(w.loop.spawn), drawing: latest{loop: w.loop}}
	c.choices = r.figures[:len(r.figures)-len(r.compositions)]
	switch shown, composed := p.composition(); {
	case composed && change:
		c.draft = shown
		c.draft.Figures = slices.Clone(shown.Figures)
	case !composed && p.figure != nil:
		c.draft.Figures = []string{p.figure.Name}
	}
	c.table.SetRows(widgets.Rows{
		Columns: []string{"Use", "Panel", "Figure"}, Count: len(c.choices),
		Ticked: func(row int) bool { return c.place(row) >= 0 },
		Cell: func(row, column int) string {
			if column == 2 {
				return c.choices[row].Title
			}
			return map[bool]string{true: fmt.Sprintf("%c", 'a'+c.place(row))}[c.place(row) >= 0]
		},
		OnTick: c.tick,
	})
	title := widgets.NewEntry(c.draft.Title, "Composed figure", func(text string) { c.draft.Title = strings.TrimSpace(text); c.draw() })
	columns := widgets.NewSelect([]string{"(automatic)", "1", "2", "3", "4"}, c.draft.Columns, func(n int) { c.draft.Columns = n; c.draw() })
	left := widgets.Column(8, widgets.Row(8, widgets.Stretch(labelled("Title", title)), widgets.Wide(130, labelled("Columns", columns))),
		widgets.Stretch(widgets.Card(4, c.table)), widgets.Hint("Tick figures in the order that they should have. Each keeps its own style."))
	c.keep = widgets.NewButton("Keep it", nil, c.save).Primary()
	buttons := []*widgets.Button{widgets.NewButton("Cancel", nil, func() { c.modal.close() }), c.keep}
	if c.draft.Name != "" {
		buttons = slices.Insert(buttons, 0, widgets.NewButton("Delete it", nil, c.remove))
	}
	var body fyne.CanvasObject = widgets.Row(12, widgets.Wide(420, left), widgets.Stretch(c.preview))
	c.modal = w.showModal("Compose figures", 1150, widgets.Tall(min(w.room().Height, 800), body), buttons...)
	c.modal.closed = c.drawing.stop
	w.frame.Canvas().Focus(c.table)
	c.draw()
}

func (c *composer) place(row int) int { return slices.Index(c.draft.Figures, c.choices[row].Name) }

func (c *composer) tick(row int, ticked bool) {
	switch at := c.place(row); {
	case !ticked && at >= 0:
		c.draft.Figures = slices.Delete(slices.Clone(c.draft.Figures), at, at+1)
	case len(c.draft.Figures) == mostPanels:
		c.pane.window.ask("The grid is full", fmt.Sprintf("A composition holds at most %d figures.", mostPanels), action{label: "Close"})
	default:
		c.draft.Figures = append(slices.Clone(c.draft.Figures), c.choices[row].Name)
	}
	c.draw()
}

func (c *composer) draw() {
	c.drawing.stop()
	if c.keep.Allow(len(c.draft.Figures) > 0).Disabled() {
		c.preview.Say("Tick the figures to put side by side.")
		return
	}
	set, draft, view := c.run.set, c.draft, figures.View{Thresholds: c.run.thresholds}
	c.drawing.do(func(context.Context) func() {
		drawing, err := set.Draw(set.Preview(draft), view)
		return func() {
			if err != nil {
				c.preview.Say(sentence(err.Error()))
			} else {
				c.preview.Display(drawing.Chart, drawing.Page)
			}
		}
	})
}

func (c *composer) save() {
	c.write(func() (string, error) {
		figure, err := c.run.set.Compose(c.draft)
		return figure.Name, err
	})
}

func (c *composer) remove() {
	delete(c.run.styles, c.draft.Name)
	c.write(func() (string, error) { return "", c.run.set.RemoveComposition(c.draft.Name) })
}

func (c *composer) write(change func() (show string, err error)) {
	p, r := c.pane, c.run
	c.modal.close()
	p.window.writes.add("", func() func() {
		name, err := change()
		all, compositions := r.set.Figures(), r.set.Compositions()
		return func() {
			if r.figures, r.compositions = all, compositions; p.current == r {
				p.listEntries(name)
			}
			if err != nil {
				p.window.fail("The composition could not be saved with the run", err)
			}
		}
	})
}
