package render

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// laneLabels is one way to set the labels and notes of categories.
type laneLabels struct {
	side          side    // bottomSide, or leftSide, which lays the marks down
	angle         float64 // of the labels
	noteAngle     float64
	labels, notes []paragraph
	every         int // 1, or more where only some labels have room
	// The room taken by labels, by notes on the far side, and by slanted labels
	// to the left of the plot.
	depth, noteDepth, overhang vg.Length
	fits, cut                  bool
}

// chooseLabels returns the most readable setting for a plot that, with its
// labels, has the given size. It does not fit if the categories are too many.
func (c Canvas) chooseLabels(categories []Category, width, height vg.Length, horizontal bool) laneLabels {
	level := c.uprightLabels(categories, 0, width, 0.5*height)
	slanted := c.uprightLabels(categories, 45, width, min(0.3*height, 7*c.Em()))
	lying := c.lyingLabels(categories, 0.45*width, height-3*c.Em())
	turned := c.uprightLabels(categories, 90, width, 0.42*height)
	wide := c.lyingLabels(categories, 0.62*width, height-3*c.Em())
	deep := c.uprightLabels(categories, 90, width, 0.58*height)
	settings := []laneLabels{level, slanted, lying, turned, wide, deep}
	if horizontal {
		settings = []laneLabels{lying, wide, level, slanted, turned, deep}
	}
	for _, acceptable := range []func(laneLabels) bool{
		func(l laneLabels) bool { return !l.cut && l.noteAngle == 0 },
		func(l laneLabels) bool { return !l.cut },
	} {
		for _, l := range settings {
			if l.fits && acceptable(l) {
				return l
			}
		}
	}
	if lying.fits && (!turned.fits || lying.depth > turned.depth) {
		return lying
	}
	return turned
}

// uprightLabels sets labels under upright marks, at an angle, within a depth.
func (c Canvas) uprightLabels(categories []Category, angle float64, width, depth vg.Length) laneLabels {
	l := laneLabels{side: bottomSide, angle: angle, every: 1}
	size, n := c.fontSize(tickText), vg.Length(len(categories))
	lane := width / n
	if lane < size {
		return l
	}
	for i, category := range categories {
		var label paragraph
		switch angle {
		case 0:
			label = c.wrap(category.Label, tickText, lane-0.4*c.Em(), clamp(c.linesIn(depth, tickText), 1, 3))
			l.depth = max(l.depth, label.height)
		case 45:
			label = c.wrap(category.Label, tickText, depth*math.Sqrt2-size, 1)
			l.depth = max(l.depth, (label.width+size)/math.Sqrt2)
			l.overhang = max(l.overhang, (label.width+size)/math.Sqrt2-0.8*lane*(vg.Length(i)+0.5))
		default:
			label = c.wrap(category.Label, tickText, depth, clamp(c.linesIn(lane-0.4*c.Em(), tickText), 1, 3))
			l.depth = max(l.depth, label.width)
		}
		l.labels, l.cut = append(l.labels, label), l.cut || label.cut
	}
	lane = (width - max(0, l.overhang-3*c.Em())) / n
	l.fits = angle != 45 || lane >= 1.5*size
	for _, category := range categories {
		note := c.wrap(category.Note, tickText, lane-0.4*c.Em(), 3)
		l.notes, l.noteDepth = append(l.notes, note), max(l.noteDepth, note.height)
	}
	if slices.ContainsFunc(l.notes, func(note paragraph) bool { return note.cut }) {
		l.noteAngle = 90
		l.setNotes(c, categories, 0.6*depth, 1)
	}
	return l
}

// lyingLabels sets labels at the left of marks that lie down, within a depth.
func (c Canvas) lyingLabels(categories []Category, depth, height vg.Length) laneLabels {
	l := laneLabels{side: leftSide, every: 1}
	lane := height / vg.Length(len(categories))
	if l.fits = lane >= 1.03*c.fontSize(tickText); !l.fits {
		return l
	}
	lines := clamp(c.linesIn(lane-0.4*c.Em(), tickText), 1, 3)
	l.setNotes(c, categories, 0.5*depth, lines)
	for _, category := range categories {
		label := c.wrap(category.Label, tickText, depth-l.noteDepth/2, lines)
		l.labels, l.depth, l.cut = append(l.labels, label), max(l.depth, label.width), l.cut || label.cut
	}
	return l
}

// setNotes sets the notes in line with the marks.
func (l *laneLabels) setNotes(c Canvas, categories []Category, depth vg.Length, lines int) {
	l.notes, l.noteDepth = nil, 0
	for _, category := range categories {
		note := c.wrap(category.Note, tickText, depth, lines)
		l.notes, l.noteDepth, l.cut = append(l.notes, note), max(l.noteDepth, note.width), l.cut || note.cut
	}
}

// sparseLabels labels only some of very many categories, and none if their
// names are long: those are for hovering.
func (c Canvas) sparseLabels(categories []Category, width, depth vg.Length) laneLabels {
	l := laneLabels{side: bottomSide}
	var widest vg.Length
	for _, category := range categories {
		label := c.wrap(category.Label, tickText, depth, 1)
		if label.cut {
			return laneLabels{side: bottomSide}
		}
		l.labels, widest = append(l.labels, label), max(widest, label.width)
	}
	needed := widest + c.Em()
	if l.depth = c.fontSize(tickText); widest > 2.5*c.Em() {
		l.angle, l.depth, needed = 90, widest, 1.5*c.Em()
	}
	l.every = int(math.Ceil(float64(needed/width) * float64(len(categories))))
	return l
}

func (l laneLabels) labelStyle() TextStyle {
	switch l.angle {
	case 45:
		return tickText.turned(45).anchored(1, 0.25)
	case 90:
		return tickText.turned(90).anchored(1, 0)
	}
	return l.side.outside(tickText)
}

func (l laneLabels) noteStyle() TextStyle {
	if l.noteAngle != 0 {
		return tickText.turned(l.noteAngle)
	}
	return l.side.opposite().outside(tickText)
}

func (s side) opposite() side { return (s + 2) % 4 }
