package render

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// lanes is a plot with a lane for each category and one numeric axis. Lanes
// stand side by side, or lie one under another where labels need it.
type lanes struct {
	Canvas
	categories []Category // in the order drawn
	order      []int      // their places in the chart
	networks   []Network
	axis       Axis
	values     ruler
	series     []Key
	horizontal bool // wanted, whatever the labels

	area   vg.Rectangle
	labels laneLabels
	anyLit bool
}

func (c Canvas) newLanes(categories []Category, byNetwork bool, axis Axis, values ruler, series []Key) *lanes {
	l := &lanes{Canvas: c, axis: axis, values: c.styled(values), series: series}
	names := make([]string, len(categories))
	for i, category := range categories {
		names[i] = category.Network
	}
	l.networks, l.order = c.Networks(names), sortedBy(nil, len(categories))
	if byNetwork {
		l.order = sortedBy(l.networks, len(categories))
	}
	for _, i := range l.order {
		l.categories = append(l.categories, categories[i])
		l.anyLit = l.anyLit || l.isLit(len(l.categories)-1)
	}
	return l
}

func (l *lanes) isLit(lane int) bool {
	return l.lit(l.categories[lane].Selection, l.categories[lane].Network)
}

// colour returns the colour of a series in a lane, paler if others are selected.
func (l *lanes) colour(lane, series int) color.NRGBA {
	colour := plainColour(l.series[series].Colour)
	if len(l.series) == 1 && l.networks != nil {
		colour = l.sheet.networkColour(l.categories[lane].Network, l.Style)
	}
	if l.anyLit && !l.isLit(lane) {
		return mix(colour, white, 0.55)
	}
	return colour
}

// keys explains the series and references and, unless labels do, the networks.
func (l *lanes) keys(networks bool) []Key {
	keys := slices.Clone(seriesKeys(l.series))
	if networks {
		keys = append(keys, networkKeys(l.networks)...)
	}
	return append(keys, l.referenceKeys(l.axis.References, 0)...)
}

// open lays the plot out and draws all its text. It reports whether to go on.
func (l *lanes) open(categoryLabel string) bool {
	c, em := l.Canvas, l.Em()
	unexplained := len(l.series) == 1 && slices.ContainsFunc(l.categories, func(k Category) bool {
		return k.Network != "" && k.Network != k.Label && k.Selection.Block == nil
	})
	legend := c.newPlotLegend(l.keys(unexplained))
	// The room for lanes and their labels, were they to stand upright.
	room := func() (width, height vg.Length) {
		m := legend.margins(c)
		height = c.height() - m[topSide]
		axis := l.values.ticked(c, height, true).depth(c, leftSide) + c.titleRoom(c.axisTitle(l.axis.Label, height-em))
		return c.width() - m[rightSide] - axis - em, height
	}
	width, height := room()
	l.labels = c.chooseLabels(l.categories, width, height, l.horizontal)

	var bands []band
	var bandNames bandLabels
	if !l.labels.fits {
		bands = bandsOf(l.order, l.networks)
		legend = c.newPlotLegend(l.keys(false))
		width, height = room()
		if bandNames = c.newBandLabels(bands, bottomSide, width, 0.4*height); !bandNames.fits || bandNames.cut {
			if all := c.newPlotLegend(l.keys(true)); !bandNames.fits || !all.cut {
				legend, bandNames = all, bandLabels{}
			}
		}
		if l.labels = (laneLabels{side: bottomSide, depth: c.stripRoom() + bandNames.depth - c.tickRoom()}); bands == nil {
			l.labels = c.sparseLabels(l.categories, width, 0.3*height)
		}
	}

	margins, laneSide, valueSide := legend.margins(c), l.labels.side, l.valueSide()
	titleRoom := map[bool]vg.Length{true: c.height() - margins[topSide] - em, false: c.width() - 3*em}
	laneTitle, valueTitle := c.axisTitle(categoryLabel, titleRoom[laneSide.upright()]), c.axisTitle(l.axis.Label, titleRoom[valueSide.upright()])
	margins[laneSide] = c.tickRoom() + l.labels.depth + c.titleRoom(laneTitle)
	if l.labels.noteDepth > 0 {
		margins[laneSide.opposite()] += l.labels.noteDepth
	}
	if valueSide.upright() {
		l.values = l.values.ticked(c, c.height()-margins[bottomSide]-margins[topSide], true)
	} else {
		length := c.width() - margins[leftSide] - margins[rightSide] - em
		l.values = l.values.ticked(c, length, false)
		margins[rightSide] = max(margins[rightSide], l.values.overhang(c, length))
	}
	margins[valueSide] = max(l.values.depth(c, valueSide)+c.titleRoom(valueTitle), l.labels.overhang)

	var ok bool
	if l.area, ok = c.plotArea(margins); !ok {
		return false
	}
	l.values.from, l.values.to = valueSide.ends(l.area)
	legend.drawBy(c, l.area)
	l.values.drawTicks(c, l.area, valueSide)
	c.drawStrip(bands, l.area, laneSide)
	bandNames.draw(c, l.area, laneSide)
	l.drawLabels()
	c.drawTitle(laneTitle, l.area, laneSide, c.tickRoom()+l.labels.depth)
	c.drawTitle(valueTitle, l.area, valueSide, l.values.depth(c, valueSide))
	return true
}

func (l *lanes) valueSide() side { return leftSide + bottomSide - l.labels.side }

func (l *lanes) drawLabels() {
	s := l.labels.side
	for lane, category := range l.categories {
		middle, lit := l.along(lane, 0.5), l.isLit(lane)
		if lit {
			reach := max(l.breadth()/2, 0.15*l.Em())
			l.fill(mix(glow, white, 0.55), l.box(middle-reach, middle+reach, l.values.low, l.values.high).Path())
		}
		if l.labels.every == 0 || lane%l.labels.every != 0 {
			continue
		}
		at, style := s.point(l.area, middle, l.tickRoom()), l.labels.labelStyle().litIf(lit)
		if l.labels.every == 1 {
			l.write(at, l.labels.labels[lane], style)
			l.markAll(s.strip(l.area, l.along(lane, 0), l.along(lane, 1), 0, l.tickRoom()+l.labels.depth),
				Hit{Text: category.Label, Selection: category.Selection})
		} else if !l.TryText(at, category.Label, style) {
			continue
		}
		l.stroke(ink, l.hairline(), polyline(s.point(l.area, middle, 0), s.point(l.area, middle, l.tickLength())))
		if l.labels.notes != nil {
			l.write(s.opposite().point(l.area, middle, 0.2*l.Em()), l.labels.notes[lane], l.labels.noteStyle())
		}
	}
}

// close draws what lies over the data.
func (l *lanes) close() {
	l.drawReferences(l.axis.References, 0, l.values, l.area, l.valueSide())
	l.drawSpines(l.area)
}

// along returns the place a fraction of the way across a lane.
func (l *lanes) along(lane int, fraction float64) vg.Length {
	from, to := l.labels.side.reading(l.area)
	return from + (to-from)*vg.Length((float64(lane)+fraction)/float64(len(l.categories)))
}

// breadth returns how wide a lane is.
func (l *lanes) breadth() vg.Length {
	step := l.along(1, 0) - l.along(0, 0)
	return max(step, -step)
}

// slot returns the middle and half the width of one of several marks that
// share a part of a lane. No mark is wider than the limit.
func (l *lanes) slot(lane, mark, marks int, part float64, limit vg.Length) (middle, half vg.Length) {
	share := min(part/float64(marks), float64(limit/l.breadth()))
	return l.along(lane, 0.5+share*(float64(mark)-float64(marks-1)/2)), l.breadth() * vg.Length(share) / 2
}

func (l *lanes) point(along vg.Length, value float64) vg.Point {
	if l.labels.side.upright() {
		return pt(l.values.at(value), along)
	}
	return pt(along, l.values.at(value))
}

func (l *lanes) box(from, to vg.Length, low, high float64) vg.Rectangle {
	a, b := l.point(from, low), l.point(to, high)
	return box(a.X, a.Y, b.X, b.Y)
}

// whisker draws a line between two values, with caps of the given half width.
func (l *lanes) whisker(middle, half vg.Length, low, high float64) {
	path := polyline(l.point(middle, low), l.point(middle, high))
	for _, end := range []float64{low, high} {
		if l.values.holds(end) {
			path = append(path, polyline(l.point(middle-half, end), l.point(middle+half, end))...)
		}
	}
	l.stroke(ink, 1.2*l.hairline(), path)
}

// hit describes a mark in a lane.
func (l *lanes) hit(lane int, lines ...string) Hit {
	category := l.categories[lane]
	if category.Selection.Block != nil {
		category.Network = ""
	}
	return Hit{Text: tooltip(slices.Concat([]string{category.Label, category.Network}, lines, []string{category.Note})...), Selection: category.Selection}
}

func hasNetworks(categories []Category) bool {
	return slices.ContainsFunc(categories, func(k Category) bool { return k.Network != "" })
}

// categoryRow starts a row of numbers.
func (t *tabulation) categoryRow(heading string, category Category, series string) *tabulation {
	return t.row().text(cmp.Or(heading, "Category"), category.Label).text("Network", category.Network).text("Series", series)
}
