package render

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// matrixPlan is one way to arrange what surrounds a matrix.
type matrixPlan struct {
	// The choices.
	regionNames bool
	inLegend    bool      // networks are named in the legend, not by their strips
	barSide     side      // of a single colour bar
	nameWidth   vg.Length // the most that names at the left may take

	// What follows from them.
	square             vg.Length // the matrix's side
	margins            [4]vg.Length
	names              vg.Length // the width of the regions' names
	columnNames        bool
	rowBands, topBands bandLabels
	numbers            ruler // counts regions where nothing else labels them
	bars               []colourBar
	legend             legend
	fits, cut          bool
}

// worth ranks plans: a large matrix, but names count for much, and whole ones more.
func (p matrixPlan) worth() vg.Length {
	worth := p.square
	for _, factor := range []struct {
		applies bool
		by      vg.Length
	}{{p.regionNames, 1.7}, {p.inLegend, 0.75}, {p.barSide == bottomSide, 0.88}, {p.cut, 0.45}, {!p.fits, 0.01}} {
		if factor.applies {
			worth *= factor.by
		}
	}
	return worth
}

func (v *matrixView) bestPlan() matrixPlan {
	var plans []matrixPlan
	most := min(v.width(), v.height())
	if v.shared.square > 0 {
		most = min(most, v.shared.square)
	}
	namedByGrid := v.groups != nil && len(v.unshared(networkKeys(v.groups))) == 0
	for _, regionNames := range []bool{true, false} {
		if regionNames && (v.Blocks || most < v.nameStep()*vg.Length(len(v.rows))) {
			continue
		}
		// Most plans cannot beat one that is already made.
		hopeless := func(p matrixPlan) bool {
			p.square, p.fits = most, true
			return slices.ContainsFunc(plans, func(made matrixPlan) bool { return made.worth() >= p.worth() })
		}
		for _, inLegend := range []bool{false, true} {
			for _, barSide := range []side{rightSide, bottomSide} {
				for _, share := range []vg.Length{0.5, 0.3, 0.2} {
					p := matrixPlan{regionNames: regionNames, inLegend: inLegend, barSide: barSide, nameWidth: share * v.width()}
					if (inLegend && v.groups != nil || !inLegend && !namedByGrid) && !hopeless(p) {
						plans = append(plans, v.solve(p, most))
					}
				}
			}
		}
	}
	return slices.MaxFunc(plans, func(a, b matrixPlan) int { return cmp.Compare(a.worth(), b.worth()) })
}

// nameStep is the least height of a row that has its name beside it.
func (v *matrixView) nameStep() vg.Length { return 1.02 * v.fontSize(tickText) }

// solve finds the largest side, up to most, at which a plan's labels have room.
// They depend on the side, so it shrinks until they agree.
func (v *matrixView) solve(p matrixPlan, most vg.Length) matrixPlan {
	p.square = most
	for range 6 {
		v.surround(&p)
		room := min(v.width()-p.margins[leftSide]-p.margins[rightSide], v.height()-p.margins[topSide]-p.margins[bottomSide])
		if room >= p.square-1e-6 || room <= 0 {
			p.square = max(0, min(p.square, room))
			break
		}
		p.square = room
	}
	// Columns repeat the rows' labels only where that costs little.
	spare := v.height() - p.margins[topSide] - p.margins[bottomSide] - p.square
	if smaller := min(p.square, p.square+spare-p.names-v.nameGap()); p.regionNames && smaller >= max(0.85*p.square, v.nameStep()*vg.Length(len(v.rows))) {
		roomier := p
		roomier.columnNames, roomier.square = true, smaller
		if v.surround(&roomier); roomier.fits == p.fits && roomier.cut == p.cut &&
			roomier.margins[topSide]+roomier.margins[bottomSide]+smaller <= v.height()+1e-6 &&
			roomier.margins[leftSide]+roomier.margins[rightSide]+smaller <= v.width()+1e-6 {
			return roomier
		}
	}
	return p
}

// name sets a region's name, on two lines if its row is high enough.
func (v *matrixView) name(region int, p *matrixPlan) paragraph {
	lines := v.linesIn(p.square/vg.Length(len(v.rows))-0.4*v.Em(), tickText)
	return v.wrap(v.Regions.Names[region], tickText, p.nameWidth, clamp(lines, 1, 3))
}

func (v *matrixView) nameGap() vg.Length { return 0.3 * v.Em() }

// surround lays out all that surrounds a matrix of the plan's side.
func (v *matrixView) surround(p *matrixPlan) {
	c, em := v.Canvas, v.Em()
	p.margins = [4]vg.Length{c.hairline(), c.hairline(), c.hairline(), c.hairline()}
	p.fits, p.cut, p.rowBands, p.topBands, p.bars = true, false, bandLabels{}, bandLabels{}, nil
	if v.groups != nil {
		p.margins[leftSide], p.margins[topSide] = c.stripRoom(), c.stripRoom()
	}
	if p.regionNames {
		// All names are measured, so that panning does not move the matrix.
		p.names = 0
		for region := range v.Regions.Names {
			name := v.name(region, p)
			p.names, p.cut = max(p.names, name.width), p.cut || name.cut
		}
		p.fits = p.square >= v.nameStep()*vg.Length(len(v.rows))
		p.margins[leftSide] += v.nameGap() + p.names
		if p.columnNames {
			p.margins[bottomSide] += v.nameGap() + p.names
		}
	}
	switch {
	case v.groups == nil && !p.regionNames:
		n := float64(len(v.rows))
		p.numbers = ruler{low: float64(v.top) + 0.5, high: float64(v.top) + n + 0.5, integer: true}.ticked(c, p.square, true)
		p.margins[leftSide], p.margins[topSide] = p.numbers.depth(c, leftSide)+c.titleRoom(v.numbersTitle()), em/2
		p.margins[bottomSide], p.margins[rightSide] = p.numbers.depth(c, bottomSide), c.widest(tickText, strconv.Itoa(len(v.Regions.Names)))/2
	case v.groups == nil || p.inLegend:
	case p.regionNames:
		p.topBands = c.newBandLabels(v.columnBands, topSide, p.square, 0.25*v.height())
		p.fits, p.cut = p.fits && p.topBands.fits && !v.rowsUnnamed(), p.cut || p.topBands.cut
	default:
		p.rowBands = c.newBandLabels(v.rowBands, leftSide, p.square, p.nameWidth)
		p.fits, p.cut = p.rowBands.fits, p.rowBands.cut
		// Columns are named where that is cheap, or where they show other networks than the rows.
		spare := max(2.2*em, v.height()-v.width()+p.rowBands.depth-c.stripRoom())
		if v.Blocks {
			spare = max(spare, 0.25*v.height())
		}
		if top := c.newBandLabels(v.columnBands, topSide, p.square, spare); top.fits && !top.cut && (v.Blocks || !top.turned) && !top.leaders {
			p.topBands = top
		} else if v.top != v.left {
			p.topBands = c.newBandLabels(v.columnBands, topSide, p.square, 0.3*v.height())
			p.fits, p.cut = p.fits && p.topBands.fits, p.cut || p.topBands.cut
		}
	}
	p.margins[leftSide] += p.rowBands.depth
	p.margins[topSide] += p.topBands.depth
	for i, l := range v.parts {
		s := p.barSide
		if len(v.parts) > 1 {
			s = []side{rightSide, bottomSide}[i]
		}
		if !v.ByNetwork && !v.sharedBar {
			bar := c.newColourBar(l.colours, s, p.square, max(p.square, min(12*em, 0.8*v.height(), 0.8*v.width())))
			p.bars, p.cut = append(p.bars, bar), p.cut || bar.title.cut
			if s == rightSide {
				p.margins[s] = 0
			}
			p.margins[s] += bar.depth(c)
		}
	}
	p.legend = c.newLegend(v.keys(p.inLegend), v.width(), 0.6*v.height())
	p.margins[bottomSide] += p.legend.room(c)
	p.cut = p.cut || p.legend.cut
}

// rowsUnnamed reports whether the rows show a network that the columns do not.
func (v *matrixView) rowsUnnamed() bool {
	return slices.ContainsFunc(v.rowBands, func(row band) bool {
		return !slices.ContainsFunc(v.columnBands, func(column band) bool { return column.network == row.network })
	})
}

func (v *matrixView) numbersTitle() paragraph { return v.axisTitle("Region", v.height()) }

func (v *matrixView) keys(networks bool) (keys []Key) {
	if networks {
		keys = networkKeys(v.groups)
	}
	if v.ByNetwork {
		keys = append(keys, maskKeys(v.groups)...)
	}
	if v.anyMarked() {
		keys = append(keys, Key{Label: v.MarkLabel, Colour: ink, symbol: markSymbol})
	}
	return v.unshared(keys)
}

func maskKeys(networks []Network) []Key {
	if len(networks) < 2 {
		return nil
	}
	return []Key{{Label: "Between networks", Colour: grey}}
}

// drawLabels places the matrix, and draws all that surrounds it.
func (v *matrixView) drawLabels(p matrixPlan) {
	c := v.Canvas
	spare := v.width() - p.margins[leftSide] - p.margins[rightSide] - p.square
	left, top := v.Min.X+p.margins[leftSide]+spare/2, v.Max.Y-p.margins[topSide]
	v.area = box(left, top, left+p.square, top-p.square)
	c.drawStrip(v.rowBands, v.area, leftSide)
	c.drawStrip(v.columnBands, v.area, topSide)
	p.rowBands.draw(c, v.area, leftSide)
	p.topBands.draw(c, v.area, topSide)
	if p.regionNames {
		v.drawNames(v.rows, leftSide, &p)
	}
	if p.columnNames {
		v.drawNames(v.columns, bottomSide, &p)
	}
	if numbers := p.numbers; numbers.ticks != nil {
		numbers.from, numbers.to = leftSide.reading(v.area)
		numbers.drawTicks(c, v.area, leftSide)
		c.drawTitle(v.numbersTitle(), v.area, leftSide, numbers.depth(c, leftSide))
		numbers.low, numbers.high = numbers.low+float64(v.left-v.top), numbers.high+float64(v.left-v.top)
		numbers.from, numbers.to = bottomSide.reading(v.area)
		numbers.ticked(c, p.square, false).drawTicks(c, v.area, bottomSide)
	}
	floor := v.area.Min.Y - p.margins[bottomSide]
	for _, bar := range p.bars {
		beside := v.area
		if bar.side == bottomSide {
			beside.Min.Y = floor + p.legend.room(c) + bar.depth(c)
		}
		bar.draw(c, beside)
	}
	p.legend.draw(c, pt(left+p.square/2-p.legend.width/2, floor+p.legend.height))
}

func (v *matrixView) drawNames(regions []int, s side, p *matrixPlan) {
	from, to := s.reading(v.area)
	step, near, style := (to-from)/vg.Length(len(regions)), v.nameGap(), tickText.anchored(1, 0)
	if s == bottomSide {
		style.Angle = 90
	} else if v.groups != nil {
		near += v.stripRoom()
	}
	for at, region := range regions {
		start := from + step*vg.Length(at)
		v.write(s.point(v.area, start+step/2, near), v.name(region, p), style.litIf(v.Selection.HasRegion(region, "")))
		v.markAll(s.strip(v.area, start, start+step, near, near+p.names), v.regionHit(region))
	}
}
