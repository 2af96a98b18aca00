package render

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// fit is how a chart sits in its cell: the margins around a plot, by side, or
// the side of a matrix. A grid shares them, so that its panels line up.
type fit struct {
	margins [4]vg.Length
	square  vg.Length
	offset  vg.Length // of the picture's middle from the cell's
	keys    []Key
}

// plotArea returns the canvas without its margins. It reports false if there is
// nothing to draw, because a grid is only measuring or the canvas is too small.
func (c Canvas) plotArea(margins [4]vg.Length) (vg.Rectangle, bool) {
	if c.measured != nil {
		c.measured.margins, c.measured.offset = margins, (margins[leftSide]-margins[rightSide])/2
		return vg.Rectangle{}, false
	}
	for s, shared := range c.shared.margins {
		if shared-margins[s] < 0.15*min(c.width(), c.height()) {
			margins[s] = max(margins[s], shared)
		}
	}
	plot := c.Inset(margins[leftSide], margins[bottomSide], margins[rightSide], margins[topSide])
	if min(plot.width(), plot.height()) < c.Em() {
		c.tooSmall()
		return vg.Rectangle{}, false
	}
	c.wish(min(plot.width(), plot.height()), 5*c.Em())
	return plot.Rectangle, true
}

// wish tells [Page.Roomy] by how much a picture falls short of a readable size.
func (c Canvas) wish(size, readable vg.Length) {
	c.sheet.shortfall += float64(max(0, readable-size) / c.Em())
}

// tooSmall stands in for a chart for which there is no room.
func (c Canvas) tooSmall() {
	c.sheet.cramped++
	c.TryText(c.Center(), "No room", TextStyle{Small: true, Colour: softInk, Across: 0.5})
}

// nothing stands in for a chart without a single number.
func (c Canvas) nothing() {
	if c.measured == nil {
		Message{"No values to show"}.Draw(c)
	}
}

// styled gives a value axis the style's range, unless that is meant for colours.
func (c Canvas) styled(r ruler) ruler {
	if c.rangeIsColour {
		return r
	}
	return r.limited(c.Style.Min, c.Style.Max)
}

// plotLegend is the legend of a plot, and the side on which it lies.
type plotLegend struct {
	legend
	side side
}

// newPlotLegend puts a long legend at the right, if it fits, and others on top.
func (c Canvas) newPlotLegend(keys []Key) plotLegend {
	if c.measured != nil {
		c.measured.keys = keys
	}
	keys = c.unshared(keys)
	above := c.newLegend(keys, c.width(), 0.45*c.height())
	if above.height > 2.5*c.keyStep() {
		var width vg.Length
		for _, k := range keys {
			width = max(width, k.indent(c)+c.TextSize(k.Label, tickText).X)
		}
		beside := c.newLegend(keys, width+0.01, c.height()-c.Em())
		if !beside.cut && (beside.width/c.width() < above.height/c.height()*1.3 || above.cut && width < c.width()/2) {
			return plotLegend{beside, rightSide}
		}
	}
	return plotLegend{above, topSide}
}

// margins returns the room that a plot leaves for the legend and for the half
// of a tick's label that overhangs its top.
func (l plotLegend) margins(c Canvas) (margins [4]vg.Length) {
	margins[topSide], margins[rightSide] = c.Em()/2, c.Em()/2
	if l.side == rightSide {
		margins[rightSide] = l.width + c.Em()
	} else if len(l.keys) > 0 {
		margins[topSide] = l.room(c) + 0.2*c.Em()
	}
	return margins
}

func (l plotLegend) drawBy(c Canvas, area vg.Rectangle) {
	if l.side == rightSide {
		l.draw(c, pt(min(c.Max.X-l.width, area.Max.X+3*c.Em()), max(area.Max.Y, c.Min.Y+l.height)))
	} else {
		l.draw(c, pt(area.Min.X, c.Max.Y))
	}
}

// referenceKey returns the look of reference i of a plot.
func (c Canvas) referenceKey(reference Reference, i int) Key {
	em := c.Em()
	patterns := [][]vg.Length{{0.45 * em, 0.25 * em}, {0.12 * em, 0.2 * em}, {0.6 * em, 0.2 * em, 0.12 * em, 0.2 * em}}
	return Key{Label: reference.Label, Colour: softInk, symbol: lineSymbol, dashes: patterns[i%len(patterns)]}
}

func (c Canvas) referenceKeys(references []Reference, first int) (keys []Key) {
	for i, reference := range references {
		if finite(reference.Value) {
			keys = append(keys, c.referenceKey(reference, first+i))
		}
	}
	return keys
}

// drawReferences draws lines across area from a ruler on one of its sides.
func (c Canvas) drawReferences(references []Reference, first int, r ruler, area vg.Rectangle, s side) {
	across := area.Size().Y
	if s.upright() {
		across = area.Size().X
	}
	for i, reference := range references {
		if r.holds(reference.Value) {
			at, key := r.at(reference.Value), c.referenceKey(reference, first+i)
			c.stroke(key.Colour, 1.3*c.hairline(), polyline(s.point(area, at, 0), s.point(area, at, -across)), key.dashes...)
			c.markAll(s.strip(area, at-1.5, at+1.5, 0, -across), Hit{Text: named(cmp.Or(reference.Label, "Reference"), reference.Value)})
		}
	}
}

func (c Canvas) drawSpines(area vg.Rectangle) {
	c.stroke(ink, c.hairline(), polyline(pt(area.Min.X, area.Max.Y), area.Min, pt(area.Max.X, area.Min.Y)))
}

// frame is a plot with two numeric axes.
type frame struct {
	Canvas
	area         vg.Rectangle
	x, y         ruler
	xAxis, yAxis Axis
}

// open draws the legend and the labels of the axes. It reports whether to go on.
func (f *frame) open(keys []Key, square bool) bool {
	c := f.Canvas
	keys = append(append(keys, c.referenceKeys(f.yAxis.References, 0)...), c.referenceKeys(f.xAxis.References, len(f.yAxis.References))...)
	legend := c.newPlotLegend(keys)
	margins := legend.margins(c)
	xTitle, yTitle := c.axisTitle(f.xAxis.Label, c.width()-3*c.Em()), c.axisTitle(f.yAxis.Label, c.height()-margins[topSide]-c.Em())
	margins[bottomSide] = f.x.depth(c, bottomSide) + c.titleRoom(xTitle)
	height := c.height() - margins[topSide] - margins[bottomSide]
	if square {
		height = min(height, c.width()-margins[rightSide]-4*c.Em())
	}
	f.y = f.y.ticked(c, height, true)
	margins[leftSide] = f.y.depth(c, leftSide) + c.titleRoom(yTitle)
	width := c.width() - margins[leftSide] - margins[rightSide] - c.Em()
	if square {
		width = min(width, height)
	}
	f.x = f.x.ticked(c, width, false)
	margins[rightSide] = max(margins[rightSide], f.x.overhang(c, width))

	var ok bool
	if f.area, ok = c.plotArea(margins); !ok {
		return false
	}
	if size := f.area.Size(); square {
		left := f.area.Min.X + max(0, size.X-size.Y)/2
		f.area = box(left, f.area.Max.Y, left+min(size.X, size.Y), f.area.Max.Y-min(size.X, size.Y))
	}
	f.x.from, f.x.to = bottomSide.ends(f.area)
	f.y.from, f.y.to = leftSide.ends(f.area)
	legend.drawBy(c, f.area)
	f.x.drawTicks(c, f.area, bottomSide)
	f.y.drawTicks(c, f.area, leftSide)
	c.drawTitle(xTitle, f.area, bottomSide, f.x.depth(c, bottomSide))
	c.drawTitle(yTitle, f.area, leftSide, f.y.depth(c, leftSide))
	return true
}

// overhang returns how far the last label reaches past the end of a level axis.
func (r ruler) overhang(c Canvas, length vg.Length) vg.Length {
	if len(r.ticks) == 0 {
		return 0
	}
	last := r.ticks[len(r.ticks)-1]
	return c.TextSize(last.label, tickText).X/2 - 0.7*length*vg.Length(1-r.fraction(last.value))
}

// close draws what lies over the data.
func (f *frame) close() {
	f.drawReferences(f.yAxis.References, 0, f.y, f.area, leftSide)
	f.drawReferences(f.xAxis.References, len(f.yAxis.References), f.x, f.area, bottomSide)
	f.drawSpines(f.area)
}

func (f *frame) point(x, y float64) vg.Point { return pt(f.x.at(x), f.y.at(y)) }
func (f *frame) holds(x, y float64) bool     { return f.x.holds(x) && f.y.holds(y) }

// curve strokes a line through points, broken at NaN and cut at the plot's edges.
func (f *frame) curve(xs, ys []float64, colour color.Color, width vg.Length, dashes ...vg.Length) {
	var path vg.Path
	for i := 1; i < min(len(xs), len(ys)); i++ {
		x, y := f.x.fraction(xs[i-1]), f.y.fraction(ys[i-1])
		dx, dy := f.x.fraction(xs[i])-x, f.y.fraction(ys[i])-y
		enterX, leaveX := crossing(x, dx)
		enterY, leaveY := crossing(y, dy)
		enter, leave := max(0, enterX, enterY), min(1, leaveX, leaveY)
		if !finite(dx+dy) || enter > leave {
			continue
		}
		place := func(t float64) vg.Point {
			return f.area.Min.Add(pt(f.area.Size().X*vg.Length(x+t*dx), f.area.Size().Y*vg.Length(y+t*dy)))
		}
		if from := place(enter); len(path) == 0 || distance(path[len(path)-1].Pos, from) > 1e-6 {
			path.Move(from)
		}
		path.Line(place(leave))
	}
	f.stroke(colour, width, path, dashes...)
}

// crossing returns the t between which start + t*step lies from 0 to 1.
func crossing(start, step float64) (enter, leave float64) {
	switch {
	case step != 0:
		return min(-start/step, (1-start)/step), max(-start/step, (1-start)/step)
	case start >= 0 && start <= 1:
		return 0, 1
	}
	return 1, 0
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

// markPoints lets the nearest of some points answer, from within a reach.
func (c Canvas) markPoints(area vg.Rectangle, points []vg.Point, reach vg.Length, hit func(i int) Hit) {
	area = box(area.Min.X-reach, area.Min.Y-reach, area.Max.X+reach, area.Max.Y+reach)
	c.Mark(area, func(at vg.Point) (Hit, bool) {
		nearest, least := -1, reach
		for i, p := range points {
			if d := distance(p, at); d <= least {
				nearest, least = i, d
			}
		}
		if nearest < 0 {
			return Hit{}, false
		}
		return hit(nearest), true
	})
}
