package widgets

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Item is a line of a [List].
type Item struct {
	Text    string
	Heading bool // cannot be selected
}

const itemIndent, itemMargin = 12, 2

func (item Item) style(text *Text) {
	text.Text, text.MaxLines, text.bold, text.Tone, text.size = item.Text, 2, false, Plain, theme.SizeNameText
	if item.Heading {
		text.MaxLines, text.bold, text.Tone, text.size = 1, true, Muted, theme.SizeNameCaptionText
	}
}

// List is a list with headings, in which the arrow keys select.
type List struct {
	widget.List
	items    []Item
	current  int
	focused  bool
	selected func(int)
	bottoms  []float32 // of each item, with the gap beneath it
	renderer fyne.WidgetRenderer
}

// NewList returns an empty list that calls selected when the user picks an item.
func NewList(selected func(int)) *List {
	l := &List{current: -1, selected: selected}
	l.HideSeparators = true
	l.Length = func() int { return len(l.items) }
	l.CreateItem = func() fyne.CanvasObject {
		return container.NewStack(&canvas.Rectangle{CornerRadius: 5}, Pad(itemIndent, itemMargin, Paragraph("item")))
	}
	l.UpdateItem = func(i int, object fyne.CanvasObject) {
		if i >= len(l.items) {
			return
		}
		parts := object.(*fyne.Container).Objects
		ground, text := parts[0].(*canvas.Rectangle), parts[1].(*fyne.Container).Objects[0].(*Text)
		ground.FillColor, ground.StrokeColor, ground.StrokeWidth = theme.Color(theme.ColorNameSelection), theme.Color(theme.ColorNamePrimary), 0
		if ground.Hidden = i != l.current; l.focused {
			ground.StrokeWidth = 1
		}
		padded := parts[1].(*fyne.Container)
		if padded.Layout = (boxLayout{margin: fyne.NewSize(itemIndent, itemMargin)}); l.items[i].Heading {
			padded.Layout = boxLayout{margin: fyne.NewSize(itemIndent/3, 2*itemMargin)}
		}
		l.items[i].style(text)
		object.Refresh()
	}
	// The items draw the selection, so that a heading never looks selected.
	l.OnSelected = func(i int) {
		l.UnselectAll()
		l.pick(i, 1)
	}
	l.ExtendBaseWidget(l)
	return l
}

// CreateRenderer implements fyne.Widget, and keeps its renderer as [Table] does.
func (l *List) CreateRenderer() fyne.WidgetRenderer {
	if l.renderer == nil {
		l.renderer = l.List.CreateRenderer()
	}
	return l.renderer
}

// Tapped implements fyne.Tappable, for the gaps between items, which Fyne ignores.
func (l *List) Tapped(event *fyne.PointEvent) {
	i, _ := slices.BinarySearch(l.bottoms, event.Position.Y+l.GetScrollOffset())
	takeFocus(l)
	l.pick(i, 1)
}

// SetItems replaces the items, and selects none.
func (l *List) SetItems(items []Item) {
	l.items, l.current = items, -1
	l.fit()
	l.ScrollToOffset(0)
}

// Resize implements fyne.CanvasObject.
func (l *List) Resize(size fyne.Size) {
	widened := size.Width != l.Size().Width
	if l.List.Resize(size); widened {
		l.fit()
	}
}

// fit gives a second line to the items that need one.
func (l *List) fit() {
	// Each height that is set refreshes the list, which costs nothing while it is empty.
	items, text := l.items, Paragraph("")
	line := text.face().height()
	l.items, l.bottoms = nil, nil
	var bottom float32
	for i, item := range items {
		item.style(text)
		lines := text.face().wrap(item.Text, l.Size().Width-2*itemIndent, text.MaxLines)
		height := float32(max(1, len(lines)))*line + 2*itemMargin
		l.SetItemHeight(i, height)
		bottom += height + theme.Padding()
		l.bottoms = append(l.bottoms, bottom)
	}
	l.items = items
	l.Refresh()
}

// SetCurrent marks an item and scrolls to it, without calling back.
func (l *List) SetCurrent(i int) {
	l.current = i
	if l.Size().Height > 0 {
		l.ScrollTo(i - 1)
		l.ScrollTo(i)
	}
	l.Refresh()
}

// Step selects the next item, or with -1 the one before.
func (l *List) Step(direction int) { l.pick(l.current+direction, direction) }

// pick selects the first item from i onwards that is no heading.
func (l *List) pick(i, direction int) {
	for ; i >= 0 && i < len(l.items); i += direction {
		if !l.items[i].Heading {
			l.SetCurrent(i)
			l.selected(i)
			return
		}
	}
}

// FocusGained implements fyne.Focusable.
func (l *List) FocusGained() { l.focused = true; l.Refresh() }

// FocusLost implements fyne.Focusable.
func (l *List) FocusLost() { l.focused = false; l.Refresh() }

// TypedKey implements fyne.Focusable.
func (l *List) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyDown:
		l.Step(1)
	case fyne.KeyUp:
		l.Step(-1)
	case fyne.KeyHome:
		l.pick(0, 1)
	case fyne.KeyEnd:
		l.pick(len(l.items)-1, -1)
	default:
		passUp(l, key)
	}
}
