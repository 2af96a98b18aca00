package render

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Draw implements [Chart].
func (b Bars) Draw(c Canvas) {
	var data span
	var keys []Key
	for i, s := range b.Series {
		data.add(s.Values[:min(len(s.Values), len(b.Categories))], s.Low, s.High)
		keys = append(keys, Key{Label: s.Name, Colour: seriesColour(s.Colour, i)})
	}
	if !data.found || len(b.Categories) == 0 {
		c.nothing()
		return
	}
	l := c.newLanes(b.Categories, b.ByNetwork, b.Axis, newRuler(b.Axis, data, true), keys)
	if !l.open(b.CategoryLabel) {
		return
	}
	for lane := range l.categories {
		b.drawLane(l, lane)
	}
	if l.values.low < 0 && l.values.high > 0 {
		c.stroke(ink, c.hairline(), polyline(l.point(l.along(0, 0), 0), l.point(l.along(len(l.categories), 0), 0)))
	}
	if l.labels.every != 1 && len(b.Series) == 1 {
		b.namePeaks(l)
	}
	l.close()
}

// namePeaks names the tallest of bars that are too many to name, wherever that
// hides no other bar.
func (b Bars) namePeaks(l *lanes) {
	const most = 6
	bars, plot := make([]vg.Rectangle, len(l.order)), l.within(l.area).Inset(0, 0, 0, -l.Em()/2)
	value := func(lane int) float64 { return valueAt(b.Series[0].Values, l.order[lane]) }
	for lane := range bars {
		bars[lane] = l.box(l.along(lane, 0), l.along(lane, 1), 0, value(lane))
	}
	tallest := sortedBy(nil, len(bars))
	slices.SortStableFunc(tallest, func(i, j int) int { return cmp.Compare(value(j), value(i)) })
	for _, lane := range tallest[:min(most, len(bars))] {
		// Of bars that tie with those left unnamed, none stands out.
		if !(value(lane) > 0) || len(bars) > most && value(lane) == value(tallest[most]) {
			break
		}
		text, bar := l.categories[lane].Label, bars[lane]
		size, top, gap := l.TextSize(text, tickText), pt((bar.Min.X+bar.Max.X)/2, bar.Max.Y), l.breadth()/2+0.7*l.Em()
		// A name lies level with its bar's top, and a line leads to it.
		named := func(towards vg.Length) bool {
			start := top.Add(pt(towards*gap, 0))
			taken := box(top.X+towards*0.6*l.breadth(), top.Y-size.Y/2, start.X+towards*(size.X+l.Em()), top.Y)
			hides := func(r vg.Rectangle) bool {
				return r.Max.X > taken.Min.X && r.Min.X < taken.Max.X && r.Max.Y > taken.Min.Y
			}
			if slices.ContainsFunc(bars, hides) || !plot.TryText(start, text, tickText.anchored(float64(1-towards)/2, 0).litIf(l.isLit(lane))) {
				return false
			}
			l.stroke(softInk, 0.8*l.hairline(), polyline(top, start.Sub(pt(towards*0.15*l.Em(), 0))))
			return true
		}
		// Naming a lower bar but not this one would mislead.
		if !named(1) && !named(-1) {
			break
		}
	}
}

func (b Bars) drawLane(l *lanes, lane int) {
	// Gaps between very thin bars would only shimmer.
	part := 0.74
	if l.breadth() < 0.45*l.Em() {
		part = 1
	}
	i := l.order[lane]
	describe := func(series ...Heights) func(vg.Point) (Hit, bool) {
		return func(vg.Point) (Hit, bool) {
			var lines []string
			for _, s := range series {
				lines = append(lines, named(cmp.Or(s.Name, b.Axis.Label), valueAt(s.Values, i))+interval(valueAt(s.Low, i), valueAt(s.High, i)))
			}
			return l.hit(lane, lines...), true
		}
	}
	l.Mark(l.box(l.along(lane, 0), l.along(lane, 1), l.values.low, l.values.high), describe(b.Series...))
	for k, s := range b.Series {
		middle, half := l.slot(lane, k, len(b.Series), part, 3.5*l.Em())
		if height := valueAt(s.Values, i); !math.IsNaN(height) {
			bar := l.box(middle-half, middle+half, 0, height)
			l.fill(l.colour(lane, k), bar.Path())
			l.Mark(bar, describe(s))
		}
		if low, high := valueAt(s.Low, i), valueAt(s.High, i); finite(low + high) {
			l.whisker(middle, min(half/2, 0.3*l.Em()), low, high)
		}
	}
}

// Controls implements [Controller].
func (b Bars) Controls() Controls { return Controls{Range: true, Networks: hasNetworks(b.Categories)} }

// Numbers implements [Tabulator].
func (b Bars) Numbers() []Numbers {
	var t tabulation
	for i, category := range b.Categories {
		for _, s := range b.Series {
			t.categoryRow(b.CategoryLabel, category, s.Name).value(cmp.Or(b.Axis.Label, "Value"), valueAt(s.Values, i)).
				optional("Low", valueAt(s.Low, i)).optional("High", valueAt(s.High, i)).text("Note", category.Note)
		}
	}
	return append(t.tables("Bars"), referenceNumbers(b.Axis)...)
}
