package render

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	violinView = "violins"
	boxView    = "boxes"

	fewestForShape = 6   // smaller samples are shown as points alone
	mostPoints     = 100 // with a larger one, no points are shown
)

// Draw implements [Chart].
func (v Violins) Draw(c Canvas) {
	var data span
	var keys []Key
	for i, s := range v.Series {
		data.add(s.Values...)
		keys = append(keys, Key{Label: s.Name, Colour: seriesColour(s.Colour, i)})
	}
	if !data.found || len(v.Categories) == 0 {
		c.nothing()
		return
	}
	l := c.newLanes(v.Categories, false, v.Axis, newRuler(v.Axis, data, false), keys)
	l.horizontal = v.Horizontal
	if !l.open(v.CategoryLabel) {
		return
	}
	// Points are shown for all samples or for none.
	few := !slices.ContainsFunc(v.Series, func(s Samples) bool {
		return slices.ContainsFunc(s.Values, func(values []float64) bool { return len(values) > mostPoints })
	})
	boxes := c.Style.View == boxView || v.Boxes && c.Style.View != violinView
	for lane, i := range l.order {
		for k, s := range v.Series {
			shape := violin{lanes: l, lane: lane, series: s.Name, values: itemAt(s.Values, i), names: itemAt(s.Labels, i), tint: l.colour(lane, k)}
			shape.middle, shape.half = l.slot(lane, k, len(v.Series), 0.86, 6.5*c.Em())
			shape.draw(boxes, few)
		}
	}
	l.close()
}

// violin is one sample in its slot.
type violin struct {
	*lanes
	summary
	lane         int
	series       string
	values       []float64
	names        []string
	tint         color.NRGBA
	middle, half vg.Length
}

func (v *violin) draw(boxes, few bool) {
	v.summary = summarise(v.values)
	ruler := v.lanes.values
	v.Mark(v.box(v.middle-v.half, v.middle+v.half, ruler.low, ruler.high), func(vg.Point) (Hit, bool) {
		return v.hit(v.lane, v.series, named("n", float64(v.count)), named("Mean", v.mean), named("Median", v.median),
			"5th to 95th percentile: "+between(v.p5, v.p95)), true
	})
	if v.count == 0 || v.most < ruler.low || v.least > ruler.high {
		return
	}
	v.half *= 0.94
	shaped := v.count >= fewestForShape && v.most > v.least
	widthAt := func(float64) vg.Length { return 0.6 * v.half }
	capWidth := min(0.35*v.half, 0.4*v.Em())
	switch {
	case shaped && boxes:
		v.whisker(v.middle, capWidth, v.p5, v.p95)
		v.body(v.box(v.middle-0.8*v.half, v.middle+0.8*v.half, v.quartile1, v.quartile3).Path())
	case shaped:
		widthAt = v.drawOutline()
	}
	if v.count < fewestForShape || few && v.half > 0.45*v.Em() {
		v.drawPoints(widthAt)
	}
	level := func(value float64, half vg.Length) {
		if ruler.holds(value) {
			v.stroke(ink, 1.8*v.hairline(), polyline(v.point(v.middle-half, value), v.point(v.middle+half, value)))
		}
	}
	switch {
	case boxes:
		level(v.median, 0.8*v.half)
	case !shaped:
		level(v.mean, 0.8*v.half)
	default:
		v.whisker(v.middle, capWidth, v.p5, v.p95)
		if radius := clamp(0.35*v.half, 0.1*v.Em(), 0.24*v.Em()); ruler.holds(v.mean) {
			v.dot(v.point(v.middle, v.mean), radius+v.hairline()/2, ink)
			v.dot(v.point(v.middle, v.mean), radius-v.hairline()/2, white)
		}
	}
}

func (v *violin) body(outline vg.Path) {
	v.fill(mix(v.tint, white, 0.6), outline)
	v.stroke(v.tint, v.hairline(), outline)
}

// drawOutline draws the density between the extreme values, and returns its
// half width at any value.
func (v *violin) drawOutline() func(float64) vg.Length {
	own := ruler{low: v.least, high: v.most}
	places := make([]float64, len(v.values))
	for i, value := range v.values {
		places[i] = own.fraction(value)
	}
	heights := density(places)
	widthAt := func(value float64) vg.Length {
		return v.half * vg.Length(heights[int(clamp(own.fraction(value), 0, 1)*densitySteps+0.5)])
	}
	var left, right []vg.Point
	for i := range heights {
		if value := clamp(own.value(float64(i)/densitySteps), own.low, own.high); v.lanes.values.holds(value) {
			left, right = append(left, v.point(v.middle-widthAt(value), value)), append(right, v.point(v.middle+widthAt(value), value))
		}
	}
	slices.Reverse(right)
	v.body(polygon(append(left, right...)...))
	return widthAt
}

func (v *violin) drawPoints(widthAt func(float64) vg.Length) {
	radius := v.Em() * vg.Length(clamp(0.36/math.Pow(float64(v.count), 0.25), 0.1, 0.22))
	radius = min(radius, max(0.2*v.half, 0.1*v.Em()))
	var places []vg.Point
	var shown []int
	for i, value := range v.values {
		if v.lanes.values.holds(value) {
			// Multiples of the golden ratio scatter evenly, and alike every time.
			_, turn := math.Modf(0.5 + float64(i)*math.Phi)
			at := v.point(v.middle+vg.Length(2*turn-1)*max(0, 0.85*widthAt(value)-radius), value)
			v.dot(at, radius, translucent(mix(v.tint, ink, 0.15), 0.85))
			places, shown = append(places, at), append(shown, i)
		}
	}
	v.markPoints(v.box(v.middle-v.half, v.middle+v.half, v.least, v.most), places, max(1.5*radius, 0.25*v.Em()), func(i int) Hit {
		return v.hit(v.lane, v.series, itemAt(v.names, shown[i]), named(v.axis.Label, v.values[shown[i]]))
	})
}

// Controls implements [Controller].
func (v Violins) Controls() Controls {
	views := []string{violinView, boxView}
	if v.Boxes {
		slices.Reverse(views)
	}
	return Controls{Range: true, Networks: hasNetworks(v.Categories), Views: views}
}

// Numbers implements [Tabulator].
func (v Violins) Numbers() []Numbers {
	var summaries, values tabulation
	for i, category := range v.Categories {
		for _, series := range v.Series {
			s := summarise(itemAt(series.Values, i))
			summaries.categoryRow(v.CategoryLabel, category, series.Name).value("n", float64(s.count)).value("Mean", s.mean).
				value("5th percentile", s.p5).value("25th percentile", s.quartile1).value("Median", s.median).
				value("75th percentile", s.quartile3).value("95th percentile", s.p95).text("Note", category.Note)
			for j, value := range itemAt(series.Values, i) {
				values.categoryRow(v.CategoryLabel, category, series.Name).text("Label", itemAt(itemAt(series.Labels, i), j)).
					value(cmp.Or(v.Axis.Label, "Value"), value)
			}
		}
	}
	return slices.Concat(summaries.tables("Summary"), values.tables("Values"), referenceNumbers(v.Axis))
}
