package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Item is a line of a [List].
type Item struct {
	Text    string
	Heading bool // cannot be selected
}

// List is a list with headings, in which the arrow keys select.
type List struct {
	widget.List
	items    []Item
	current  int
	focused  bool
	selected func(int)
}

// NewList returns an empty list that calls selected when the user picks an item.
func NewList(selected func(int)) *List {
	l := &List{current: -1, selected: selected}
	l.HideSeparators = true
	l.Length = func() int { return len(l.items) }
	l.CreateItem = func() fyne.CanvasObject { return newCell(22) }
	l.UpdateItem = func(i int, object fyne.CanvasObject) {
		item, look := l.items[i], cellLook{indent: 14, rounded: true}
		if item.Heading {
			look = cellLook{tone: Muted, bold: true, small: true, indent: 4}
		}
		if look.text = item.Text; i == l.current {
			look.ground, look.outlined = theme.ColorNameSelection, l.focused
		}
		object.(*cell).show(look)
	}
	// The cells draw the selection, so that a heading never looks selected.
	l.OnSelected = func(i int) {
		l.UnselectAll()
		l.pick(i, 1)
	}
	l.ExtendBaseWidget(l)
	return l
}

// SetItems replaces the items, and selects none.
func (l *List) SetItems(items []Item) {
	l.items, l.current = items, -1
	l.Refresh()
	l.ScrollToOffset(0)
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
