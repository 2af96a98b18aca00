package widgets

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// Fyne's controls swallow Escape and the function keys, and may take the focus
// while scrolled out of sight. These mend both, so that the keyboard is enough.

// passUp hands Escape, the page keys and the function keys to the window, and reports whether it did.
func passUp(object fyne.CanvasObject, key *fyne.KeyEvent) bool {
	if !slices.Contains([]fyne.KeyName{fyne.KeyEscape, fyne.KeyF1, fyne.KeyF2, fyne.KeyF5, fyne.KeyF6, fyne.KeyPageUp, fyne.KeyPageDown}, key.Name) {
		return false
	}
	if c := fyne.CurrentApp().Driver().CanvasForObject(object); c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(key)
	}
	return true
}

func isEnter(key *fyne.KeyEvent) bool { return key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter }

type focusable interface {
	fyne.CanvasObject
	fyne.Focusable
}

func takeFocus(object focusable) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(object); c != nil {
		c.Focus(object)
	}
}

func scrollIntoView(object fyne.CanvasObject) {
	c := fyne.CurrentApp().Driver().CanvasForObject(object)
	if c == nil {
		return
	}
	root := c.Content()
	if dialog, ok := c.Overlays().Top().(*widget.PopUp); ok {
		root = dialog.Content
	}
	scrollTo(root, object)
}

// scrollTo moves every scroller between root and target, and returns the top of target within root.
func scrollTo(root, target fyne.CanvasObject) (top float32, found bool) {
	var children []fyne.CanvasObject
	switch parent := root.(type) {
	case *fyne.Container:
		children = parent.Objects
	case *container.Split:
		children = []fyne.CanvasObject{parent.Leading, parent.Trailing}
	case *container.Scroll:
		if top, found = scrollTo(parent.Content, target); found {
			const margin = 24
			y := min(max(parent.Offset.Y, top+target.Size().Height+margin-parent.Size().Height), top-margin)
			parent.ScrollToOffset(fyne.NewPos(parent.Offset.X, max(0, y)))
		}
		return top - parent.Offset.Y, found
	}
	for _, child := range children {
		if top, found := scrollTo(child, target); found {
			return top + child.Position().Y, true
		}
	}
	return 0, root == target
}

// Button is a button that Enter presses too.
type Button struct{ widget.Button }

// NewButton returns a button; icon may be nil.
func NewButton(label string, icon fyne.Resource, tapped func()) *Button {
	b := &Button{}
	b.Text, b.Icon, b.OnTapped = label, icon, tapped
	b.ExtendBaseWidget(b)
	return b
}

// Primary makes the button stand out, and returns it.
func (b *Button) Primary() *Button {
	b.Importance = widget.HighImportance
	return b
}

// Quiet takes the button's ground away, and returns it.
func (b *Button) Quiet() *Button {
	b.Importance = widget.LowImportance
	return b
}

// Allow enables or disables the button, and returns it.
func (b *Button) Allow(allowed bool) *Button {
	switch {
	case allowed && b.Disabled():
		b.Enable()
	case !allowed && !b.Disabled():
		b.Disable()
	}
	return b
}

// MinSize leaves more room beside a label than the compact theme would.
func (b *Button) MinSize() fyne.Size {
	if b.Text == "" {
		return b.Button.MinSize()
	}
	return b.Button.MinSize().AddWidthHeight(12, 0)
}

// FocusGained implements fyne.Focusable.
func (b *Button) FocusGained() {
	b.Button.FocusGained()
	scrollIntoView(b)
}

// TypedKey implements fyne.Focusable.
func (b *Button) TypedKey(key *fyne.KeyEvent) {
	if isEnter(key) {
		b.Tapped(nil)
	} else if !passUp(b, key) {
		b.Button.TypedKey(key)
	}
}

// Entry is one line of typed text.
type Entry struct{ widget.Entry }

// NewEntry returns an entry; changed may be nil.
func NewEntry(text, placeholder string, changed func(string)) *Entry {
	e := &Entry{}
	e.Text, e.PlaceHolder, e.OnChanged = text, placeholder, changed
	e.CursorColumn = len([]rune(text))
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	return e
}

// FocusGained implements fyne.Focusable.
func (e *Entry) FocusGained() {
	e.Entry.FocusGained()
	scrollIntoView(e)
}

// TypedKey implements fyne.Focusable.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	if !passUp(e, key) {
		e.Entry.TypedKey(key)
	}
}

// Select is a choice among options, told by position because users' names may repeat.
type Select struct{ widget.Select }

// NewSelect returns a choice with one option selected, or none if selected is -1.
func NewSelect(options []string, selected int, changed func(int)) *Select {
	s := &Select{}
	s.PlaceHolder = "Choose…"
	seen := map[string]bool{}
	for _, option := range options {
		for seen[option] || option == "" {
			option += " "
		}
		seen[option] = true
		s.Options = append(s.Options, option)
	}
	if selected >= 0 && selected < len(options) {
		s.Selected = s.Options[selected]
	}
	s.OnChanged = func(string) {
		if i := s.SelectedIndex(); i >= 0 {
			changed(i)
		}
	}
	s.ExtendBaseWidget(s)
	return s
}

// FocusGained implements fyne.Focusable.
func (s *Select) FocusGained() {
	s.Select.FocusGained()
	scrollIntoView(s)
}

// TypedKey implements fyne.Focusable.
func (s *Select) TypedKey(key *fyne.KeyEvent) {
	if isEnter(key) {
		s.Tapped(nil)
	} else if !passUp(s, key) {
		s.Select.TypedKey(key)
	}
}

// Check is a box to tick.
type Check struct{ widget.Check }

// NewCheck returns a box with a label.
func NewCheck(label string, ticked bool, changed func(bool)) *Check {
	c := &Check{}
	c.Text, c.Checked, c.OnChanged = label, ticked, changed
	c.ExtendBaseWidget(c)
	return c
}

// FocusGained implements fyne.Focusable.
func (c *Check) FocusGained() {
	c.Check.FocusGained()
	scrollIntoView(c)
}

// TypedKey implements fyne.Focusable.
func (c *Check) TypedKey(key *fyne.KeyEvent) { passUp(c, key) }
