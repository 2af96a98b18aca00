package render

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// band is a run of neighbouring rows, columns or bars of one network.
type band struct {
	network      *Network
	first, count int
}

// bandsOf cuts a list of regions, in the order drawn, into bands.
func bandsOf(order []int, networks []Network) (bands []band) {
	if networks == nil {
		return nil
	}
	networkOf := map[int]*Network{}
	for i := range networks {
		for _, region := range networks[i].Regions {
			networkOf[region] = &networks[i]
		}
	}
	for i, region := range order {
		if last := len(bands) - 1; last >= 0 && bands[last].network == networkOf[region] {
			bands[last].count++
		} else {
			bands = append(bands, band{networkOf[region], i, 1})
		}
	}
	return bands
}

// sortedBy returns 0 to n-1 in the order of their networks, if there are any.
func sortedBy(networks []Network, n int) []int {
	order := make([]int, 0, n)
	for _, network := range networks {
		order = append(order, network.Regions...)
	}
	for i := len(order); i < n; i++ {
		order = append(order, i)
	}
	return order
}

// scattered reports whether some network has more than one band.
func scattered(bands []band) bool {
	seen := map[*Network]bool{}
	for _, b := range bands {
		seen[b.network] = true
	}
	return len(seen) < len(bands)
}

func bandedCount(bands []band) vg.Length {
	last := bands[len(bands)-1]
	return vg.Length(last.first + last.count)
}

// reading returns the ends of a side in reading order: left to right, or downwards.
func (s side) reading(area vg.Rectangle) (from, to vg.Length) {
	from, to = s.ends(area)
	if s.upright() {
		return to, from
	}
	return from, to
}

// stripRoom is the room that a strip of network colours takes.
func (c Canvas) stripRoom() vg.Length { return 0.75 * c.Em() }

func (c Canvas) drawStrip(bands []band, area vg.Rectangle, s side) {
	from, to := s.reading(area)
	for _, b := range bands {
		step := (to - from) / bandedCount(bands)
		strip := s.strip(area, from+step*vg.Length(b.first), from+step*vg.Length(b.first+b.count), 0.25*c.Em(), c.stripRoom())
		c.fill(b.network.Colour, strip.Path())
		c.markAll(strip, networkHit(b.network))
	}
}

func networkHit(n *Network) Hit {
	return Hit{Text: tooltip(networkLabel(n.Name), named("Regions", float64(len(n.Regions)))), Selection: Selection{Network: n.Name}}
}

// bandLabels is the names of bands, laid out along a side.
type bandLabels struct {
	bands     []band
	labels    []paragraph
	turned    bool
	sizes     []vg.Length // along the side
	leaders   bool        // some name had to leave its band, so lines lead to them
	depth     vg.Length
	fits, cut bool
}

// newBandLabels lays names along a side of the given length, within a depth.
func (c Canvas) newBandLabels(bands []band, s side, length, depth vg.Length) bandLabels {
	if len(bands) == 0 || scattered(bands) {
		return bandLabels{}
	}
	if !s.upright() {
		if level := c.arrangeBands(bands, false, true, length, length, 1); level.fits && !level.cut && level.depth <= depth {
			return level
		}
	}
	depth -= c.leaderRoom(true)
	if wrapped := c.arrangeBands(bands, !s.upright(), false, length, depth, 3); wrapped.fits {
		return wrapped
	}
	return c.arrangeBands(bands, !s.upright(), false, length, depth, 1)
}

func (c Canvas) leaderRoom(leaders bool) vg.Length {
	if leaders {
		return 1.1 * c.Em()
	}
	return 0.3 * c.Em()
}

// arrangeBands sets the names lengthwise, one after another, or else stacked.
func (c Canvas) arrangeBands(bands []band, turned, lengthwise bool, length, width vg.Length, lines int) bandLabels {
	l := bandLabels{bands: bands, turned: turned}
	for _, b := range bands {
		label := c.wrap(networkLabel(b.network.Name), tickText, width, lines)
		size, depth := label.height+0.06*c.Em(), label.width
		if len(label.lines) > 1 {
			size += 0.35 * c.Em()
		}
		if lengthwise {
			size, depth = label.width+0.45*c.Em(), label.height
		}
		l.labels, l.sizes = append(l.labels, label), append(l.sizes, size)
		l.depth, l.cut = max(l.depth, depth), l.cut || label.cut
	}
	l.fits = sum(l.sizes) <= length
	wanted, places := l.places(length)
	for i, b := range bands {
		moved := max(wanted[i]-places[i], places[i]-wanted[i])
		l.leaders = l.leaders || moved > max(0.4*length*vg.Length(b.count)/bandedCount(bands), 0.2*c.Em())
		l.fits = l.fits && !(lengthwise && moved > 2.5*c.Em())
	}
	l.depth += c.leaderRoom(l.leaders)
	return l
}

// places returns the middles of the bands, and those of their names.
func (l bandLabels) places(length vg.Length) (wanted, places []vg.Length) {
	for _, b := range l.bands {
		wanted = append(wanted, length*(vg.Length(b.first)+vg.Length(b.count)/2)/bandedCount(l.bands))
	}
	return wanted, spread(wanted, l.sizes, length)
}

// spread moves items of the given sizes as little as it can (in least squares,
// by pooling neighbours) so that they lie apart between 0 and length.
func spread(wanted, sizes []vg.Length, length vg.Length) []vg.Length {
	type pool struct{ total, count vg.Length } // of the free space wanted before each item
	var pools []pool
	var taken vg.Length
	for i, middle := range wanted {
		p := pool{middle - sizes[i]/2 - taken, 1}
		for last := len(pools) - 1; last >= 0 && pools[last].total/pools[last].count > p.total/p.count; last-- {
			p, pools = pool{p.total + pools[last].total, p.count + pools[last].count}, pools[:last]
		}
		pools, taken = append(pools, p), taken+sizes[i]
	}
	var places []vg.Length
	free := max(0, length-taken)
	taken = 0
	for _, p := range pools {
		for _, size := range sizes[len(places):][:int(p.count)] {
			places, taken = append(places, clamp(p.total/p.count, 0, free)+taken+size/2), taken+size
		}
	}
	return places
}

// draw writes the names beyond the strip on a side of area.
func (l bandLabels) draw(c Canvas, area vg.Rectangle, s side) {
	from, to := s.reading(area)
	length := max(to-from, from-to)
	along := func(offset vg.Length) vg.Length { return from + (to-from)*offset/length }
	wanted, places := l.places(length)
	near, em := c.stripRoom()+c.leaderRoom(l.leaders), c.Em()
	style := s.outside(tickText)
	if l.turned {
		style = tickText.turned(90).anchored(float64(slices.Index([]side{topSide, bottomSide}, s)), 0)
	}
	for i, b := range l.bands {
		at := along(places[i])
		if l.leaders {
			c.stroke(b.network.Colour, c.hairline(), polyline(s.point(area, along(wanted[i]), c.stripRoom()),
				s.point(area, along(wanted[i]), c.stripRoom()+0.15*em), s.point(area, at, near-0.3*em), s.point(area, at, near-0.15*em)))
		}
		c.write(s.point(area, at, near), l.labels[i], style.litIf(c.Selection.hasNetwork(b.network.Name)))
		c.markAll(s.strip(area, at-l.sizes[i]/2, at+l.sizes[i]/2, near, c.stripRoom()+l.depth), networkHit(b.network))
	}
}
