package widgets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Tile is a large button with a title, a sentence and a state: a card of the
// welcome page or the pipeline, a stop of the rail, or a tab.
type Tile struct {
	widget.BaseWidget
	Title, Detail, State *Text
	OnTapped             func()

	content                    fyne.CanvasObject
	flat                       bool
	selected, hovered, focused bool
}

func newTile(title, detail string, tapped func()) *Tile {
	t := &Tile{Title: Strong(title), Detail: Paragraph(detail).Toned(Muted), State: Hint(""), OnTapped: tapped}
	t.ExtendBaseWidget(t)
	return t
}

// NewCardTile returns a tile on a raised surface; icon may be nil.
func NewCardTile(icon fyne.Resource, title, detail string, tapped func()) *Tile {
	t := newTile(title, detail, tapped)
	t.Title.size = theme.SizeNameSubHeadingText
	row := Row(14, Stretch(Column(3, t.Title, t.Detail, t.State)))
	if icon != nil {
		row.Objects = append([]fyne.CanvasObject{sizedIcon(theme.NewPrimaryThemedResource(icon), 32)}, row.Objects...)
	}
	t.content = Pad(14, 12, row)
	return t
}

// NewLineTile returns a flat tile of two short lines, for a list.
func NewLineTile(title, detail string, tapped func()) *Tile {
	t := newTile(title, "", tapped)
	t.State.Text = detail
	t.flat, t.content = true, Pad(10, 5, Column(0, t.Title.OneLine(), t.State.OneLine()))
	return t
}

// NewRailTile returns a flat tile with its icon above its title and state.
func NewRailTile(icon fyne.Resource, title string, tapped func()) *Tile {
	t := newTile(title, "", tapped)
	t.Title.centred, t.State.centred, t.State.MaxLines = true, true, 2
	t.flat, t.content = true, Pad(2, 9, Column(1, container.NewCenter(sizedIcon(icon, 24)), t.Title, t.State))
	return t
}

func sizedIcon(icon fyne.Resource, side float32) fyne.CanvasObject {
	return container.NewGridWrap(fyne.NewSquareSize(side), widget.NewIcon(icon))
}

// SetSelected marks the tile as the current one of its kind.
func (t *Tile) SetSelected(selected bool) {
	if t.selected != selected {
		t.selected = selected
		t.Refresh()
	}
}

// SetState replaces the last line.
func (t *Tile) SetState(text string, tone Tone) {
	if t.State.Text != text || t.State.Tone != tone {
		t.State.Text, t.State.Tone = text, tone
		t.Refresh()
	}
}

// CreateRenderer implements fyne.Widget.
func (t *Tile) CreateRenderer() fyne.WidgetRenderer {
	ground, tint := &canvas.Rectangle{CornerRadius: 8}, &canvas.Rectangle{CornerRadius: 8}
	return newRenderer(container.NewStack(ground, tint, t.content), func() {
		ground.FillColor, tint.FillColor, tint.StrokeColor, tint.StrokeWidth = color.Transparent, color.Transparent, color.Transparent, 1
		if !t.flat {
			ground.FillColor, tint.StrokeColor = theme.Color(surfaceColour), theme.Color(theme.ColorNameSeparator)
		}
		switch {
		case t.selected:
			tint.FillColor = theme.Color(theme.ColorNameSelection)
		case t.hovered:
			tint.FillColor = theme.Color(theme.ColorNameHover)
		}
		if t.focused || t.selected && !t.flat {
			tint.StrokeColor = theme.Color(theme.ColorNamePrimary)
		}
		if t.focused {
			tint.StrokeWidth = 2
		}
	})
}

// Tapped implements fyne.Tappable.
func (t *Tile) Tapped(*fyne.PointEvent) { t.OnTapped() }

// Cursor implements desktop.Cursorable.
func (t *Tile) Cursor() desktop.Cursor { return desktop.PointerCursor }

// MouseIn implements desktop.Hoverable.
func (t *Tile) MouseIn(*desktop.MouseEvent) { t.hovered = true; t.Refresh() }

// MouseMoved implements desktop.Hoverable.
func (t *Tile) MouseMoved(*desktop.MouseEvent) {}

// MouseOut implements desktop.Hoverable.
func (t *Tile) MouseOut() { t.hovered = false; t.Refresh() }

// FocusGained implements fyne.Focusable.
func (t *Tile) FocusGained() { t.focused = true; t.Refresh(); scrollIntoView(t) }

// FocusLost implements fyne.Focusable.
func (t *Tile) FocusLost() { t.focused = false; t.Refresh() }

// TypedRune implements fyne.Focusable.
func (t *Tile) TypedRune(rune) {}

// TypedKey implements fyne.Focusable.
func (t *Tile) TypedKey(key *fyne.KeyEvent) {
	if !passUp(t, key) && (isEnter(key) || key.Name == fyne.KeySpace) {
		t.OnTapped()
	}
}

// Tabs is a row of titles, one of them selected. Its owner shows what goes with it.
type Tabs struct {
	*fyne.Container
	Selected int

	tiles   []*Tile
	changed func(int)
}

// NewTabs returns tabs with the first selected.
func NewTabs(titles []string, changed func(int)) *Tabs {
	tabs := &Tabs{Container: Row(2), changed: changed}
	for i, title := range titles {
		t := newTile(title, "", func() { tabs.Select(i) })
		t.Title.centred, t.flat, t.selected = true, true, i == 0
		t.content = Pad(0, 6, Wide(t.Title.face().width(title)+22, t.Title.OneLine()))
		tabs.tiles = append(tabs.tiles, t)
		tabs.Objects = append(tabs.Objects, t)
	}
	return tabs
}

// Select selects a tab as a click would.
func (t *Tabs) Select(i int) {
	t.Selected = i
	for j, tile := range t.tiles {
		tile.SetSelected(i == j)
	}
	t.changed(i)
}

// Notice returns a problem, warning or finding: an icon, its text, and beneath
// them the controls that mend it.
func Notice(tone Tone, text string, actions ...fyne.CanvasObject) *fyne.Container {
	body := Column(6, Paragraph(text))
	body.Objects = append(body.Objects, actions...)
	return Row(8, Wide(18, Column(0, sizedIcon(tone.icon(), 18))), Stretch(body))
}
