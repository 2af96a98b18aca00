package render

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// dot is a point of a scatter plot that lies within its axes.
type dot struct {
	series *Points
	index  int
	colour color.NRGBA
	radius vg.Length
	lit    bool
}

func (p *Points) selection(i int) Selection {
	if i < len(p.Selections) {
		return p.Selections[i]
	}
	return Selection{Network: p.Network}
}

// Draw implements [Chart].
func (s Scatter) Draw(c Canvas) {
	var xs, ys span
	var keys []Key
	for i, p := range s.Series {
		xs.add(p.X)
		ys.add(p.Y)
		if s.Diagonal {
			xs.add(p.Y)
			ys.add(p.X)
		}
		key := Key{Label: p.Name, Colour: seriesColour(p.Colour, i), Selection: Selection{Network: p.Network}, symbol: dotSymbol}
		if p.Colour == nil && p.Network != "" {
			key.Label, key.Colour = cmp.Or(p.Name, p.Network), c.sheet.networkColour(p.Network, c.Style)
		}
		keys = append(keys, key)
	}
	if !xs.found || !ys.found {
		c.nothing()
		return
	}
	f := frame{Canvas: c, xAxis: s.X, yAxis: s.Y, x: newRuler(s.X, xs, false), y: c.styled(newRuler(s.Y, ys, false))}
	if s.Diagonal {
		f.x = c.styled(f.x)
	}
	// A series whose points carry their own names needs no key.
	shown := slices.Clone(keys)
	for i, p := range s.Series {
		if p.ShowLabels && len(p.X) == 1 && itemAt(p.Labels, 0) == p.Name {
			shown[i].Label = ""
		}
	}
	if !f.open(seriesKeys(shown), s.Diagonal) {
		return
	}
	dots, places := s.dots(&f, keys)
	if len(dots) > mostShapes {
		c.flattened(f.area, func(c Canvas) { c.drawDots(dots, places) })
	} else {
		c.drawDots(dots, places)
	}
	f.close()
	if ends := []float64{min(f.x.low, f.y.low), max(f.x.high, f.y.high)}; s.Diagonal {
		f.curve(ends, ends, grey, c.hairline(), 0.45*c.Em(), 0.25*c.Em())
	}
	for i, p := range s.Series {
		if p.Fit {
			x, y := leastSquares(p.X, p.Y)
			f.curve(x, y, mix(plainColour(keys[i].Colour), ink, 0.35), 2*c.hairline())
		}
	}
	f.labelDots(dots, places)
	c.markPoints(f.area, places, 0.7*c.Em(), func(i int) Hit {
		p, j := dots[i].series, dots[i].index
		return Hit{
			Text:      tooltip(itemAt(p.Labels, j), p.Name, named(cmp.Or(s.X.Label, "x"), p.X[j]), named(cmp.Or(s.Y.Label, "y"), p.Y[j])),
			Selection: p.selection(j),
		}
	})
}

// dots returns the points within the axes. The more a series has, the smaller
// and fainter they are.
func (s Scatter) dots(f *frame, keys []Key) (dots []dot, places []vg.Point) {
	for i := range s.Series {
		p := &s.Series[i]
		crowd := float64(len(p.X))
		colour := translucent(plainColour(keys[i].Colour), clamp(2.2/math.Pow(crowd, 0.22), 0.3, 1))
		radius := f.Em() * vg.Length(clamp(0.6/math.Pow(crowd, 0.2), 0.1, 0.32))
		dots, places = slices.Grow(dots, len(p.X)), slices.Grow(places, len(p.X))
		for j, x := range p.X {
			if y := valueAt(p.Y, j); f.holds(x, y) {
				dots = append(dots, dot{p, j, colour, radius, (p.Selections != nil || p.Network != "") && f.lit(p.selection(j), p.Network)})
				places = append(places, f.point(x, y))
			}
		}
	}
	return dots, places
}

// Beyond this many points a PDF or SVG would be too heavy to edit.
const mostShapes = 10_000

func (c Canvas) drawDots(dots []dot, places []vg.Point) {
	faded := slices.ContainsFunc(dots, func(d dot) bool { return d.lit })
	for i, d := range dots {
		if faded {
			d.colour.A = d.colour.A/3 + 10
		}
		c.sheet.pen.Dot(places[i], d.radius, d.colour)
	}
	for i, d := range dots {
		if d.lit {
			c.dot(places[i], 1.2*d.radius+1.5*c.hairline(), ink)
			c.dot(places[i], 1.2*d.radius, translucent(d.colour, 1))
		}
	}
}

// labelDots writes each name on the first side of its point where it hides no
// other name and, if possible, no other point.
func (f *frame) labelDots(dots []dot, places []vg.Point) {
	plot := f.within(f.area)
	for i, d := range dots {
		text := itemAt(d.series.Labels, d.index)
		if !d.series.ShowLabels || text == "" {
			continue
		}
		radius := d.radius
		size, gap, own := f.TextSize(text, tickText), radius+0.25*f.Em(), vg.Rectangle{Min: places[i], Max: places[i]}
		try := func(s side, careful bool) bool {
			at, style := s.point(own, places[i].X, gap), s.outside(tickText).litIf(d.lit)
			if s.upright() {
				at = s.point(own, places[i].Y, gap)
			}
			corner := at.Sub(pt(size.X*vg.Length(style.Across), size.Y*vg.Length(style.Up+0.5)))
			taken := box(corner.X-radius, corner.Y-radius, corner.X+size.X+radius, corner.Y+size.Y+radius)
			return !(careful && slices.ContainsFunc(places, func(p vg.Point) bool { return contains(taken, p) })) && plot.TryText(at, text, style)
		}
		sides := []side{rightSide, leftSide, topSide, bottomSide}
		if !slices.ContainsFunc(sides, func(s side) bool { return try(s, true) }) &&
			!slices.ContainsFunc(sides, func(s side) bool { return try(s, false) }) {
			f.sheet.omitted = append(f.sheet.omitted, text)
		}
	}
}

// leastSquares returns points along the line that best predicts y from x, over
// the range of x; NaN if there is no such line.
func leastSquares(xs, ys []float64) (lineX, lineY []float64) {
	var n, meanX, meanY, squares, products float64
	var reach span
	for i, x := range xs {
		if y := valueAt(ys, i); finite(x) && finite(y) {
			n++
			step := x - meanX
			meanX, meanY = meanX+step/n, meanY+(y-meanY)/n
			squares, products = squares+step*(x-meanX), products+step*(y-meanY)
			reach.include(x)
		}
	}
	const steps = 32 // it bends on a logarithmic axis
	for i := range steps + 1 {
		x := reach.low + (reach.high-reach.low)*float64(i)/steps
		lineX, lineY = append(lineX, x), append(lineY, meanY+products/squares*(x-meanX))
	}
	return lineX, lineY
}

// Controls implements [Controller].
func (s Scatter) Controls() Controls {
	return Controls{Range: true, Networks: slices.ContainsFunc(s.Series, func(p Points) bool { return p.Network != "" })}
}

// Numbers implements [Tabulator].
func (s Scatter) Numbers() []Numbers {
	var t tabulation
	for _, p := range s.Series {
		for i, x := range p.X {
			t.row().text("Series", cmp.Or(p.Name, p.Network)).text("Label", itemAt(p.Labels, i)).
				value(cmp.Or(s.X.Label, "x"), x).value(cmp.Or(s.Y.Label, "y"), valueAt(p.Y, i))
		}
	}
	return append(t.tables("Points"), referenceNumbers(s.X, s.Y)...)
}
