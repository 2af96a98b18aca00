package render

import (
	"image"

	"gonum.org/v1/plot/vg"
)

// colourBar is a colour bar laid out beside one side of a picture.
type colourBar struct {
	colours Colours
	side    side
	length  vg.Length
	ruler   ruler
	title   paragraph
}

// newColourBar lays out a bar for a picture whose side has the given length.
// Its title may take the room given.
func (c Canvas) newColourBar(colours Colours, s side, length, room vg.Length) colourBar {
	b := colourBar{colours: colours, side: s, title: c.axisTitle(colours.Label, room)}
	b.length = max(0, min(max(0.6*length, 8*c.Em()), 18*c.Em(), length-2*c.Em()))
	b.ruler = ruler{low: colours.Min, high: colours.Max}.ticked(c, b.length, s.upright())
	return b
}

func (c Canvas) barGap() vg.Length   { return 0.8 * c.Em() }
func (c Canvas) barWidth() vg.Length { return 0.75 * c.Em() }

// depth returns the room that the bar takes, with the gap before it.
func (b colourBar) depth(c Canvas) vg.Length {
	return c.barGap() + c.barWidth() + b.ruler.depth(c, b.side) + c.titleRoom(b.title)
}

// draw centres the bar on its side of a picture.
func (b colourBar) draw(c Canvas, picture vg.Rectangle) {
	if b.length == 0 {
		return
	}
	first, last := b.side.ends(picture)
	b.ruler.from, b.ruler.to = (first+last-b.length)/2, (first+last+b.length)/2
	near, far := c.barGap(), c.barGap()+c.barWidth()
	area := b.side.strip(picture, b.ruler.from, b.ruler.to, near, far)
	c.sheet.pen.DrawCells(area, b.gradient())

	// An end comes to a point where values lie beyond it.
	var outline []vg.Point
	end := func(at, reach, near, far vg.Length, value float64, pointed bool) {
		corners := []vg.Point{b.side.point(picture, at, near), b.side.point(picture, at, far)}
		if pointed {
			corners = []vg.Point{corners[0], b.side.point(picture, at+reach, (near+far)/2), corners[1]}
			c.fill(b.colours.At(value), polygon(corners...))
		}
		outline = append(outline, corners...)
	}
	end(b.ruler.from, -c.barWidth(), near, far, b.colours.Min, b.colours.below)
	end(b.ruler.to, c.barWidth(), far, near, b.colours.Max, b.colours.above)
	c.stroke(ink, c.hairline(), polygon(outline...))
	b.ruler.drawTicks(c, area, b.side)
	c.drawTitle(b.title, area, b.side, b.ruler.depth(c, b.side))
}

func (b colourBar) gradient() image.Image {
	const steps, breadth = 256, 16
	img := image.NewNRGBA(image.Rect(0, 0, steps, breadth))
	if b.side.upright() {
		img = image.NewNRGBA(image.Rect(0, 0, breadth, steps))
	}
	for i := range steps {
		colour := b.colours.At(b.colours.Min + (b.colours.Max-b.colours.Min)*float64(i)/(steps-1))
		for j := range breadth {
			if b.side.upright() {
				img.SetNRGBA(j, steps-1-i, colour)
			} else {
				img.SetNRGBA(i, j, colour)
			}
		}
	}
	return img
}

// ColourBar draws a labelled bar at the right, and returns the canvas that is left.
func (c Canvas) ColourBar(colours Colours) Canvas {
	bar := c.newColourBar(colours, rightSide, c.height(), c.height())
	rest := c.Inset(0, 0, bar.depth(c), 0)
	bar.draw(c, rest.Rectangle)
	return rest
}
