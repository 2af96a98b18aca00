package render

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// ruler maps numbers to a stretch of the page.
type ruler struct {
	low, high float64
	integer   bool
	from, to  vg.Length
	ticks     []tick
}

type tick struct {
	value float64
	label string
}

// Numbers beyond these are drawn as if they were these, so that sums stay finite.
const (
	hugeNumber = 1e300
	tinyNumber = 1e-300
)

// newRuler returns an axis that holds data and its references with a margin.
// Bars and histograms are grounded: they start from zero, with no margin there.
func newRuler(axis Axis, data span, grounded bool) ruler {
	for _, reference := range axis.References {
		data.include(reference.Value)
	}
	r := ruler{integer: axis.Integer}
	if grounded {
		data.include(0)
	}
	low, high := clamp(data.low, -hugeNumber, hugeNumber), clamp(data.high, -hugeNumber, hugeNumber)
	margin := 0.04 * (high - low)
	if size := max(-low, high); high-low <= max(1e-12*size, tinyNumber) {
		if margin = size / 10; size <= tinyNumber || r.integer && margin < 1 {
			margin = 1
		}
	}
	r.low, r.high = low-margin, high+margin
	if grounded && low == 0 {
		r.low = 0
	} else if grounded && high == 0 {
		r.high = 0
	}
	return r.limited(axis.Min, axis.Max)
}

// limited returns the ruler with the given ends, where it can show them.
func (r ruler) limited(low, high *float64) ruler {
	if l, h := overridden(r.low, r.high, low, high); finite(h-l) && h > l {
		r.low, r.high = l, h
	}
	return r
}

// fraction returns how far along the ruler a value lies, or NaN.
func (r ruler) fraction(v float64) float64 { return (v - r.low) / (r.high - r.low) }

// value is the inverse of fraction.
func (r ruler) value(fraction float64) float64 { return r.low + fraction*(r.high-r.low) }

func (r ruler) holds(v float64) bool { return v >= r.low && v <= r.high }

// at returns the place of a value; the nearer end's if it lies beyond.
func (r ruler) at(v float64) vg.Length {
	return r.from + (r.to-r.from)*vg.Length(clamp(r.fraction(v), 0, 1))
}

// ticked returns the ruler with as many round ticks as suit a length.
func (r ruler) ticked(c Canvas, length vg.Length, upright bool) ruler {
	spacing := 4 * c.Em()
	if upright {
		spacing = 2.4 * c.Em()
	}
	r.ticks = nil
	// Start from a comfortable number, and take more only to get three of them.
	wanted := clamp(int(length/spacing), 2, 7)
	for most := wanted; most >= 1 && r.ticks == nil; most-- {
		if ticks := r.round(most); r.legible(c, ticks, length, upright) {
			r.ticks = ticks
		}
	}
	for most := wanted + 1; most <= wanted+4 && len(r.ticks) < 3; most++ {
		if ticks := r.round(most); r.legible(c, ticks, length, upright) {
			r.ticks = ticks
		}
	}
	return r
}

func (r ruler) legible(c Canvas, ticks []tick, length vg.Length, upright bool) bool {
	for i := 1; i < len(ticks); i++ {
		needed := 1.25 * c.fontSize(tickText)
		if !upright {
			needed = c.widest(tickText, ticks[i-1].label, ticks[i].label) + 0.6*c.Em()
		}
		if length*vg.Length(r.fraction(ticks[i].value)-r.fraction(ticks[i-1].value)) < needed {
			return false
		}
	}
	return true
}

// round returns the multiples of 1, 2 or 5 times a power of ten that cut the
// range into at most the given number of steps.
func (r ruler) round(steps int) []tick {
	least := max((r.high-r.low)/float64(steps), 1e-14*max(-r.low, r.high), tinyNumber)
	if r.integer {
		least = max(least, 1)
	}
	power := math.Floor(math.Log10(least))
	step := math.Pow(10, power)
	switch ratio := least / step; {
	case ratio > 5.0001:
		step, power = 10*step, power+1
	case ratio > 2.0001:
		step *= 5
	case ratio > 1.0001:
		step *= 2
	}
	var ticks []tick
	for i := math.Ceil(r.low/step - 1e-9); i*step <= r.high+1e-9*step && len(ticks) <= steps; i++ {
		v, size := i*step, max(-r.low, r.high)
		label := fixed(v, max(0, -int(power)))
		if v == 0 {
			label = "0"
		} else if size >= 1e7 || size < 1e-3 {
			label = scientific(v, max(0, int(math.Log10(math.Abs(v))-power+1e-9)))
		}
		ticks = append(ticks, tick{v, label})
	}
	return ticks
}

func (r ruler) widestTick(c Canvas) (width vg.Length) {
	for _, t := range r.ticks {
		width = max(width, c.TextSize(t.label, tickText).X)
	}
	return width
}

// side is one side of a rectangle, along which an axis may run.
type side int

const (
	leftSide side = iota
	bottomSide
	rightSide
	topSide
)

func (s side) upright() bool { return s == leftSide || s == rightSide }

// point returns the place that lies along a side of area, at a distance outside it.
func (s side) point(area vg.Rectangle, along, out vg.Length) vg.Point {
	switch s {
	case leftSide:
		return pt(area.Min.X-out, along)
	case rightSide:
		return pt(area.Max.X+out, along)
	case topSide:
		return pt(along, area.Max.Y+out)
	}
	return pt(along, area.Min.Y-out)
}

// strip returns the rectangle between two places along a side and two distances.
func (s side) strip(area vg.Rectangle, from, to, near, far vg.Length) vg.Rectangle {
	a, b := s.point(area, from, near), s.point(area, to, far)
	return box(a.X, a.Y, b.X, b.Y)
}

// outside anchors level text so that it lies beyond its point.
func (s side) outside(style TextStyle) TextStyle {
	return style.anchored([]float64{1, 0.5, 0, 0.5}[s], []float64{0, 0.5, 0, -0.5}[s])
}

// ends returns where a side of area begins and ends.
func (s side) ends(area vg.Rectangle) (from, to vg.Length) {
	if s.upright() {
		return area.Min.Y, area.Max.Y
	}
	return area.Min.X, area.Max.X
}

func (c Canvas) tickLength() vg.Length { return 0.35 * c.Em() }

// tickRoom is the distance from an axis to its ticks' labels.
func (c Canvas) tickRoom() vg.Length { return 0.6 * c.Em() }

// depth returns the room that the ticks and their labels take beside a side.
func (r ruler) depth(c Canvas, s side) vg.Length {
	if s.upright() {
		return c.tickRoom() + r.widestTick(c)
	}
	return c.tickRoom() + c.fontSize(tickText)
}

func (r ruler) drawTicks(c Canvas, area vg.Rectangle, s side) {
	for _, t := range r.ticks {
		at := r.at(t.value)
		c.stroke(ink, c.hairline(), polyline(s.point(area, at, 0), s.point(area, at, c.tickLength())))
		c.put(s.point(area, at, c.tickRoom()), t.label, s.outside(tickText))
	}
}

// axisTitle wraps the title of an axis that has the given room along it.
func (c Canvas) axisTitle(text string, room vg.Length) paragraph {
	return c.wrap(text, TextStyle{}, room, 3)
}

// titleRoom returns the room that an axis's title takes, with its gap.
func (c Canvas) titleRoom(title paragraph) vg.Length {
	if title.height == 0 {
		return 0
	}
	return title.height + 0.45*c.Em()
}

// drawTitle writes an axis's title beyond a depth, as near the middle of the
// side as the canvas allows.
func (c Canvas) drawTitle(title paragraph, area vg.Rectangle, s side, depth vg.Length) {
	from, to := s.ends(area)
	first, last := s.ends(c.Rectangle)
	along := clamp((from+to)/2, first+title.width/2, last-title.width/2)
	style := TextStyle{Across: 0.5}
	// A lone symbol, such as t, reads better level.
	if s.upright() && title.width > title.height {
		style.Angle = 90
	}
	c.write(s.point(area, along, depth+c.titleRoom(title)-title.height/2), title, style)
}
