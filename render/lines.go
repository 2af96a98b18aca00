package render

import (
	"cmp"

	"gonum.org/v1/plot/vg"
)

func (l Line) xs() []float64 {
	if l.X != nil {
		return l.X
	}
	xs := make([]float64, len(l.Y))
	for i := range xs {
		xs[i] = float64(i + 1)
	}
	return xs
}

func (l Line) key(c Canvas, i int) Key {
	key := Key{Label: l.Name, Colour: seriesColour(l.Colour, i), symbol: lineSymbol}
	if l.Dashed {
		key.dashes = []vg.Length{0.5 * c.Em(), 0.3 * c.Em()}
	}
	return key
}

// seriesKeys drops the key of a lone series, which the axis names.
func seriesKeys(keys []Key) []Key {
	if len(keys) == 1 {
		return nil
	}
	return keys
}

// Draw implements [Chart].
func (l Lines) Draw(c Canvas) {
	var xs, ys span
	var keys []Key
	for i, line := range l.Series {
		xs.add(line.xs())
		ys.add(line.Y)
		keys = append(keys, line.key(c, i))
	}
	if !xs.found || !ys.found {
		c.nothing()
		return
	}
	f := frame{Canvas: c, xAxis: l.X, yAxis: l.Y, x: newRuler(l.X, xs, false), y: c.styled(newRuler(l.Y, ys, false))}
	if !f.open(seriesKeys(keys), false) {
		return
	}
	f.close()
	var points []vg.Point
	var values []func() Hit
	for i, line := range l.Series {
		x, width := line.xs(), 2*c.hairline()
		if len(x) > 100 {
			width = 1.4 * c.hairline()
		}
		f.curve(x, line.Y, keys[i].Colour, width, keys[i].dashes...)
		for j, y := range line.Y {
			if !f.holds(valueAt(x, j), y) {
				continue
			}
			at := f.point(x[j], y)
			if alone := !finite(valueAt(line.Y, j-1)) && !finite(valueAt(line.Y, j+1)); alone || line.Points {
				c.dot(at, clamp(0.35*f.area.Size().X/vg.Length(len(x)), 0.12*c.Em(), 0.26*c.Em()), keys[i].Colour)
			}
			points = append(points, at)
			values = append(values, func() Hit {
				return Hit{Text: tooltip(line.Name, named(cmp.Or(l.X.Label, "x"), x[j]), named(cmp.Or(l.Y.Label, "y"), y))}
			})
		}
	}
	c.markPoints(f.area, points, 2*c.Em(), func(i int) Hit { return values[i]() })
}

// Controls implements [Controller].
func (Lines) Controls() Controls { return Controls{Range: true} }

// Numbers implements [Tabulator].
func (l Lines) Numbers() []Numbers {
	var t tabulation
	for _, line := range l.Series {
		xs := line.xs()
		for i, y := range line.Y {
			t.row().text("Series", line.Name).value(cmp.Or(l.X.Label, "x"), valueAt(xs, i)).value(cmp.Or(l.Y.Label, "y"), y)
		}
	}
	return append(t.tables("Lines"), referenceNumbers(l.X, l.Y)...)
}
