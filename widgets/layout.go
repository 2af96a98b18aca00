package widgets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
)

// Fyne's boxes ask for a child's height before they give it a width, which is
// wrong for wrapped text. These layouts give the width first.

// heightAt returns the height that an object needs at a width.
func heightAt(object fyne.CanvasObject, width float32) float32 {
	if object.Size().Width != width {
		object.Resize(fyne.NewSize(width, object.Size().Height))
	}
	return object.MinSize().Height
}

// Column stacks objects with a gap. Those marked by [Stretch] share the spare height.
func Column(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return &fyne.Container{Layout: columnLayout{gap}, Objects: objects}
}

// Row sets objects side by side, centred in height. Texts and those marked by
// [Stretch] share the spare width; the latter also fill the height.
func Row(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return &fyne.Container{Layout: rowLayout{gap}, Objects: objects}
}

// Stretch marks objects, laid one over another, as taking the room that a
// [Row] or [Column] has to spare. With no objects it is a spacer.
func Stretch(objects ...fyne.CanvasObject) *fyne.Container {
	return &fyne.Container{Layout: boxLayout{stretch: true}, Objects: objects}
}

// Wide gives an object a fixed width. In a [Row] it fills the height.
func Wide(width float32, object fyne.CanvasObject) *fyne.Container {
	return &fyne.Container{Layout: boxLayout{width: width}, Objects: []fyne.CanvasObject{object}}
}

// Tall gives an object a fixed height.
func Tall(height float32, object fyne.CanvasObject) *fyne.Container {
	return &fyne.Container{Layout: boxLayout{height: height}, Objects: []fyne.CanvasObject{object}}
}

// Pad surrounds an object with margins.
func Pad(x, y float32, object fyne.CanvasObject) *fyne.Container {
	return &fyne.Container{Layout: boxLayout{margin: fyne.NewSize(x, y)}, Objects: []fyne.CanvasObject{object}}
}

// Card sets an object on a raised surface, within a margin.
func Card(margin float32, object fyne.CanvasObject) *fyne.Container {
	return container.NewStack(newFill(surfaceColour, true), Pad(margin, margin, object))
}

// Band sets an object on the darker ground of the rail and the status bar.
func Band(object fyne.CanvasObject) *fyne.Container {
	return container.NewStack(newFill(theme.ColorNameHeaderBackground, false), object)
}

// Fill replaces a container's objects.
func Fill(box *fyne.Container, objects ...fyne.CanvasObject) {
	box.Objects = objects
	box.Layout.Layout(objects, box.Size())
	canvas.Refresh(box)
}

// Reveal shows or hides an object.
func Reveal(object fyne.CanvasObject, shown bool) {
	switch {
	case shown && !object.Visible():
		object.Show()
		// A container that is shown again does not ask for a repaint by itself.
		object.Refresh()
	case !shown && object.Visible():
		object.Hide()
	}
}

// Arrange lays out all that is visible within an object, after a change of
// texts or of what is shown. Unlike Refresh, it redraws only what moves.
func Arrange(object fyne.CanvasObject) {
	switch o := object.(type) {
	case *fyne.Container:
		// Widths go down and heights come up, so a container is laid out on both ways.
		if o.Layout != nil {
			o.Layout.Layout(o.Objects, o.Size())
		}
		for _, child := range present(o.Objects) {
			Arrange(child)
		}
		if o.Layout != nil {
			o.Layout.Layout(o.Objects, o.Size())
		}
	case *container.Scroll:
		Arrange(o.Content)
		if size := o.Content.MinSize().Max(o.Size()); size != o.Content.Size() {
			o.Content.Resize(size)
			o.Base.Refresh()
		}
	case *container.Split:
		Arrange(o.Leading)
		Arrange(o.Trailing)
	}
}

// ShowOnly shows one of a container's objects and hides the others.
func ShowOnly(box *fyne.Container, shown int) {
	for i, object := range box.Objects {
		Reveal(object, i == shown)
	}
	Arrange(box)
}

func boxOf(object fyne.CanvasObject) (boxLayout, bool) {
	if c, ok := object.(*fyne.Container); ok {
		box, ok := c.Layout.(boxLayout)
		return box, ok
	}
	return boxLayout{}, false
}

// present leaves out what is hidden or empty, so that it makes no gap.
func present(objects []fyne.CanvasObject) []fyne.CanvasObject {
	var kept []fyne.CanvasObject
	for _, object := range objects {
		empty := false
		switch o := object.(type) {
		case *Text:
			empty = o.Text == ""
		case *fyne.Container:
			_, isBox := boxOf(o)
			empty = !isBox && len(o.Objects) == 0
		}
		if object.Visible() && !empty {
			kept = append(kept, object)
		}
	}
	return kept
}

type columnLayout struct{ gap float32 }

func (l columnLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(0, -l.gap)
	for _, object := range present(objects) {
		need := object.MinSize()
		size = fyne.NewSize(max(size.Width, need.Width), size.Height+need.Height+l.gap)
	}
	return size.Max(fyne.Size{})
}

func (l columnLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	objects = present(objects)
	heights := make([]float32, len(objects))
	spare, stretchers := size.Height+l.gap, float32(0)
	for i, object := range objects {
		if box, _ := boxOf(object); box.stretch {
			stretchers++
		} else {
			heights[i] = heightAt(object, size.Width)
		}
		spare -= heights[i] + l.gap
	}
	y := float32(0)
	for i, object := range objects {
		if box, _ := boxOf(object); box.stretch {
			heights[i] = max(0, spare/stretchers)
		}
		object.Move(fyne.NewPos(0, y))
		object.Resize(fyne.NewSize(size.Width, heights[i]))
		y += heights[i] + l.gap
	}
}

type rowLayout struct{ gap float32 }

func (l rowLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(-l.gap, 0)
	for _, object := range present(objects) {
		need := object.MinSize()
		size = fyne.NewSize(size.Width+need.Width+l.gap, max(size.Height, need.Height))
	}
	return size.Max(fyne.Size{})
}

func (l rowLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	objects = present(objects)
	widens := func(object fyne.CanvasObject) bool {
		_, isText := object.(*Text)
		box, _ := boxOf(object)
		return isText || box.stretch
	}
	spare, stretchers := size.Width+l.gap, float32(0)
	for _, object := range objects {
		if spare -= l.gap; widens(object) {
			stretchers++
		} else {
			spare -= object.MinSize().Width
		}
	}
	x := float32(0)
	for _, object := range objects {
		width, height := max(0, spare/max(1, stretchers)), size.Height
		if !widens(object) {
			width = object.MinSize().Width
		}
		if box, _ := boxOf(object); !box.stretch && box.width == 0 {
			height = heightAt(object, width)
		}
		object.Move(fyne.NewPos(x, max(0, float32(int(size.Height-height)/2))))
		object.Resize(fyne.NewSize(width, height))
		x += width + l.gap
	}
}

type boxLayout struct {
	margin        fyne.Size
	width, height float32
	stretch       bool
}

func (l boxLayout) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for _, object := range present(objects) {
		size = size.Max(object.MinSize())
	}
	if l.width > 0 {
		size.Width = l.width
	}
	if l.height > 0 {
		size.Height = l.height
	}
	return size.Add(l.margin).Add(l.margin)
}

func (l boxLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	for _, object := range present(objects) {
		object.Move(fyne.NewPos(l.margin.Width, l.margin.Height))
		object.Resize(size.Subtract(l.margin).Subtract(l.margin).Max(fyne.Size{}))
	}
}
