package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

// selectionView finds regions by name, says what is selected, and shows it in
// two small figures: its values by group, and its place on the brain.
type selectionView struct {
	pane       *resultsPane
	root       fyne.CanvasObject
	search     *widgets.Entry
	matches    *fyne.Container
	name, hint *widgets.Text
	clear      *widgets.Button
	linked     [2]*linkedFigure
}

type linkedFigure struct {
	root    *fyne.Container
	title   *widgets.Text
	enlarge *widgets.Button
	view    *figureView
}

func newSelectionView(p *resultsPane) *selectionView {
	v := &selectionView{pane: p, matches: widgets.Column(0), name: widgets.Strong("")}
	v.name.MaxLines = 4
	v.hint = widgets.Paragraph("Nothing is selected. Click a cell, region or network in a figure, or search above.").Toned(widgets.Muted)
	v.search = widgets.NewEntry("", "Find a region or network", func(string) { v.find() })
	v.search.OnSubmitted = func(string) {
		if found := v.found(); len(found) > 0 {
			v.choose(found[0].selection)
		}
	}
	v.clear = widgets.NewButton("Clear", nil, func() { p.pick(render.Selection{}) }).Quiet()
	column := widgets.Column(6, v.search, v.matches, v.hint, widgets.Row(4, v.name, v.clear))
	for i := range v.linked {
		l := &linkedFigure{title: widgets.Hint("").OneLine(), view: newFigureView(p)}
		l.view.small = true
		l.enlarge = widgets.NewButton("", theme.ViewFullScreenIcon(), func() { p.showFigure(l.view.wanted.name) }).Quiet()
		l.root = widgets.Stretch(widgets.Column(0, widgets.Tall(30, widgets.Row(0, l.title, l.enlarge)), widgets.Stretch(l.view.widget)))
		v.linked[i] = l
		column.Add(l.root)
	}
	v.root = widgets.Card(8, column)
	return v
}

type match struct {
	title, detail string
	selection     render.Selection
}

// found returns the networks and regions whose names hold every word typed, exact names first.
func (v *selectionView) found() []match {
	words := strings.Fields(strings.ToLower(v.search.Text))
	if len(words) == 0 || v.pane.current == nil {
		return nil
	}
	holds := func(name string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(strings.ToLower(name), word) })
	}
	var networks, regions []match
	for i, region := range v.pane.current.folder.Regions {
		if holds(region.Network) && !slices.ContainsFunc(networks, func(m match) bool { return m.title == region.Network }) {
			networks = append(networks, match{region.Network, "network", render.Selection{Network: region.Network}})
		}
		if holds(region.Name) {
			regions = append(regions, match{region.Name, strings.TrimSpace("region " + region.Network), render.Selection{Regions: []int{i}}})
		}
	}
	found := append(networks, regions...)
	inexact := func(m match) int {
		return map[bool]int{false: 1}[strings.EqualFold(m.title, strings.TrimSpace(v.search.Text))]
	}
	slices.SortStableFunc(found, func(a, b match) int { return inexact(a) - inexact(b) })
	return found
}

func (v *selectionView) find() {
	const most = 6
	found := v.found()
	var lines []fyne.CanvasObject
	var all render.Selection
	for i, m := range found {
		if all.Regions = append(all.Regions, m.selection.Regions...); i < most {
			lines = append(lines, widgets.NewLineTile(m.title, m.detail, func() { v.choose(m.selection) }))
		}
	}
	switch {
	case len(all.Regions) > 1:
		lines = append(lines, widgets.NewButton("Select all "+lists.Count(len(all.Regions), "region"), nil, func() { v.choose(all) }))
	case len(found) == 0 && strings.TrimSpace(v.search.Text) != "":
		lines = append(lines, widgets.Hint("No region or network has such a name."))
	}
	widgets.Fill(v.matches, lines...)
	v.refresh()
}

func (v *selectionView) choose(selection render.Selection) {
	v.search.SetText("")
	v.pane.window.frame.Canvas().Focus(v.search)
	v.pane.pick(selection)
}

func (v *selectionView) refresh() {
	r := v.pane.current
	if r == nil || r.set == nil {
		return
	}
	v.name.Set(describeSelection(r.selection, r.folder.Regions))
	widgets.Reveal(v.hint, r.selection.Empty())
	widgets.Reveal(v.clear, !r.selection.Empty())
	values := v.pane.nearest(func(f figures.Figure) bool {
		return f.Follows && !f.Brain && (r.selection.Edge != nil || r.selection.Block != nil)
	})
	place := r.locator
	if place == nil {
		// Networks that are maps have no centres, but their own figure follows the selection.
		place = v.pane.nearest(func(f figures.Figure) bool { return f.Follows && f.Brain })
	}
	for i, figure := range []*figures.Figure{values, place} {
		l := v.linked[i]
		shown := figure != nil && !r.selection.Empty() && len(v.matches.Objects) == 0
		if widgets.Reveal(l.root, shown); shown {
			l.title.Set(figure.Title)
			widgets.Reveal(l.enlarge, figure != r.locator)
			l.view.show(r, *figure)
		}
	}
	widgets.Arrange(v.root)
}

// nearest returns a figure that suits, other than the one on show. It favours
// that one's group, and small figures, since a grid of panels would not fit.
func (p *resultsPane) nearest(suits func(figures.Figure) bool) *figures.Figure {
	var shown figures.Figure
	if p.figure != nil {
		shown = *p.figure
	}
	suitable := slices.DeleteFunc(slices.Clone(p.current.figures), func(f figures.Figure) bool { return !suits(f) || f.Name == shown.Name })
	if len(suitable) == 0 {
		return nil
	}
	distance := func(f figures.Figure) float64 {
		return f.WidthMM * f.HeightMM * map[bool]float64{true: 1, false: 2}[f.Group == shown.Group]
	}
	return new(slices.MinFunc(suitable, func(a, b figures.Figure) int { return cmp.Compare(distance(a), distance(b)) }))
}

func describeSelection(s render.Selection, regions []atlas.Region) string {
	name := func(i int) string {
		switch {
		case i < 0 || i >= len(regions):
			return "?"
		case regions[i].Network == "":
			return regions[i].Name
		default:
			return regions[i].Name + " (" + regions[i].Network + ")"
		}
	}
	switch {
	case s.Edge != nil:
		return name(s.Edge[0]) + " to " + name(s.Edge[1])
	case s.Block != nil && s.Block[0] == s.Block[1]:
		return "Edges within " + s.Block[0]
	case s.Block != nil:
		return "Edges between " + s.Block[0] + " and " + s.Block[1]
	case s.Network != "":
		return "Network " + s.Network
	case len(s.Regions) == 1:
		return name(s.Regions[0])
	case len(s.Regions) > 1:
		return lists.Count(len(s.Regions), "region")
	default:
		return ""
	}
}
