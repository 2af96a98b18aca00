package widgets

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/braid/braid/render"
)

func (f *Figure) restyle(style render.Style) {
	f.page.Style = style
	f.repaint()
	if f.OnStyle != nil {
		f.OnStyle(style)
	}
}

// Zoom magnifies the picture about the pointer, or about its centre.
func (f *Figure) Zoom(factor float64) {
	if f.picture == nil || !f.controls.Zoom {
		return
	}
	x, y := f.pixel(f.aim())
	f.restyle(f.picture.Zoomed(f.page.Style, x, y, factor))
}

// ResetView undoes zooming, panning, turning and moved slices.
func (f *Figure) ResetView() {
	if f.picture == nil {
		return
	}
	style := f.page.Style
	style.Zoom, style.PanX, style.PanY, style.Azimuth, style.Elevation, style.Cursor = 0, 0, 0, 0, 0, nil
	f.restyle(style)
}

func (f *Figure) aim() fyne.Position {
	if f.pointer.active {
		return f.pointer.at
	}
	return fyne.NewPos(f.Size().Width/2, f.Size().Height/2)
}

// drag turns a brain, and pans anything else.
func (f *Figure) drag(from fyne.Position, by fyne.Delta, turn bool) {
	const degreesPerUnit = 0.4
	switch style := f.page.Style; {
	case f.picture == nil:
	case f.controls.Rotate && turn:
		style.Azimuth = math.Remainder(style.Azimuth+degreesPerUnit*float64(by.DX), 360)
		style.Elevation = max(-90, min(90, style.Elevation+degreesPerUnit*float64(by.DY)))
		f.restyle(style)
	case f.controls.Zoom && style.Zoom > 1:
		x, y := f.pixel(from)
		toX, toY := f.pixel(from.Add(by))
		f.restyle(f.picture.Panned(style, x, y, toX-x, toY-y))
	}
}

func (f *Figure) pick(at fyne.Position) {
	if f.picture == nil {
		return
	}
	hit, _ := f.hit(at)
	if hit.Cursor != nil {
		style := f.page.Style
		style.Cursor = hit.Cursor
		f.restyle(style)
	}
	if f.OnPick != nil {
		f.OnPick(hit)
	}
}

// Tapped implements fyne.Tappable.
func (f *Figure) Tapped(event *fyne.PointEvent) {
	takeFocus(f)
	f.pick(event.Position)
}

// Scrolled implements fyne.Scrollable.
func (f *Figure) Scrolled(event *fyne.ScrollEvent) {
	f.pointer.at, f.pointer.active = event.Position, true
	f.Zoom(math.Exp(max(-0.5, min(0.5, float64(event.Scrolled.DY)/100))))
}

// Dragged implements fyne.Draggable. With Shift held, a brain is panned instead of turned.
func (f *Figure) Dragged(event *fyne.DragEvent) {
	f.pointer.active, f.turning = false, f.controls.Rotate
	f.drag(event.Position.Subtract(event.Dragged), event.Dragged, !f.pointer.shift)
}

// DragEnd implements fyne.Draggable.
func (f *Figure) DragEnd() {
	if f.turning {
		f.turning = false
		f.repaint()
	}
}

// MouseIn implements desktop.Hoverable.
func (f *Figure) MouseIn(event *desktop.MouseEvent) { f.MouseMoved(event) }

// MouseMoved implements desktop.Hoverable.
func (f *Figure) MouseMoved(event *desktop.MouseEvent) {
	f.pointer.at, f.pointer.active, f.pointer.byKeys = event.Position, true, false
	f.point()
}

// MouseOut implements desktop.Hoverable.
func (f *Figure) MouseOut() {
	f.pointer.active = false
	f.point()
}

// FocusGained implements fyne.Focusable.
func (f *Figure) FocusGained() {
	f.pointer.focused = true
	f.Refresh()
	scrollIntoView(f)
}

// FocusLost implements fyne.Focusable.
func (f *Figure) FocusLost() {
	f.pointer.focused, f.pointer.shift, f.pointer.active = false, false, false
	f.Refresh()
}

func isShift(key *fyne.KeyEvent) bool {
	return key.Name == desktop.KeyShiftLeft || key.Name == desktop.KeyShiftRight
}

// KeyDown implements desktop.Keyable.
func (f *Figure) KeyDown(key *fyne.KeyEvent) { f.pointer.shift = f.pointer.shift || isShift(key) }

// KeyUp implements desktop.Keyable.
func (f *Figure) KeyUp(key *fyne.KeyEvent) { f.pointer.shift = f.pointer.shift && !isShift(key) }

// TypedRune implements fyne.Focusable: + and - zoom, and 0 resets the view.
func (f *Figure) TypedRune(r rune) {
	switch r {
	case '+', '=':
		f.Zoom(1.5)
	case '-':
		f.Zoom(1 / 1.5)
	case '0':
		f.ResetView()
	}
}

// TypedKey implements fyne.Focusable. The arrows move a pointer from one thing
// to the next and Enter picks it; with Shift they pan or turn the picture.
func (f *Figure) TypedKey(key *fyne.KeyEvent) {
	arrows := map[fyne.KeyName]fyne.Delta{fyne.KeyLeft: {DX: -1}, fyne.KeyRight: {DX: 1}, fyne.KeyUp: {DY: -1}, fyne.KeyDown: {DY: 1}}
	switch step, isArrow := arrows[key.Name]; {
	case isArrow && f.pointer.shift && f.controls.Rotate:
		f.drag(f.aim(), fyne.NewDelta(20*step.DX, 20*step.DY), true)
	case isArrow && f.pointer.shift:
		f.drag(f.aim(), fyne.NewDelta(-40*step.DX, -40*step.DY), false)
	case isArrow:
		f.advance(step)
	case isEnter(key) || key.Name == fyne.KeySpace:
		f.pick(f.aim())
	default:
		passUp(f, key)
	}
}

// advance moves the pointer to the next thing that tells something else, or a
// short way if there is nothing near.
func (f *Figure) advance(step fyne.Delta) {
	const reach = 24
	at := f.aim()
	here, _ := f.hit(at)
	for range reach {
		next := at.Add(step)
		if next.X < 0 || next.Y < 0 || next.X >= f.Size().Width || next.Y >= f.Size().Height {
			break
		}
		at = next
		if there, ok := f.hit(at); ok && there.Text != here.Text {
			break
		}
	}
	f.pointer.at, f.pointer.active, f.pointer.byKeys = at, true, true
	f.point()
}
