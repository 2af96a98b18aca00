package brain

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Connectogram sets the regions around a ring, the left hemisphere on the left
// and network by network, with a bar for each one's strength and a curve for each
// edge. It needs no coordinates.
type Connectogram struct {
	Circuit
}

const (
	viewHemispheres = "by hemisphere"
	viewNetworks    = "by network"
)

// ring is the layout of a connectogram. Angles run anticlockwise from the right.
type ring struct {
	centre vg.Point
	// Curves end at inner; the band of networks reaches band, and the bars outer.
	inner, band, outer vg.Length
	angles             []float64
	step               float64
	arcs               [][]int // runs of one network, in order of angle
	split              bool    // into hemispheres
}

func (r *ring) at(angle float64, radius vg.Length) vg.Point {
	sin, cos := math.Sincos(angle)
	return vg.Point{X: r.centre.X + radius*vg.Length(cos), Y: r.centre.Y + radius*vg.Length(sin)}
}

// arrange goes from the top down the left, through the midline regions, and up
// the right, so that the halves mirror each other.
func (d *drawing) arrange(networks []render.Network, split bool) *ring {
	n := len(d.strength)
	if networks == nil {
		networks = []render.Network{{Regions: make([]int, n)}}
		for i := range n {
			networks[0].Regions[i] = i
		}
	}
	r := &ring{angles: make([]float64, n)}
	var thirds [3][][]int // left, midline, right
	for _, network := range networks {
		var members [3][]int
		for _, i := range network.Regions {
			third := 1
			if side := d.side(i); split && side >= 0 {
				third, r.split = 2*side, true
			}
			members[third] = append(members[third], i)
		}
		slices.Reverse(members[2])
		for third, run := range members {
			if run != nil {
				thirds[third] = append(thirds[third], run)
			}
		}
	}
	slices.Reverse(thirds[2])
	r.arcs = slices.Concat(thirds[:]...)
	gap, wide := min(0.035, 0.7/float64(len(r.arcs))), 0.0
	if r.split {
		wide = 0.05
	}
	r.step = (2*math.Pi - gap*float64(len(r.arcs)) - 4*wide) / float64(n)
	angle := math.Pi/2 + gap/2
	for _, third := range thirds {
		angle += wide
		for _, run := range third {
			for _, i := range run {
				r.angles[i], angle = angle+r.step/2, angle+r.step
			}
			angle += gap
		}
	}
	return r
}

// Draw implements [render.Chart].
func (g Connectogram) Draw(c render.Canvas) {
	d, networks := g.prepare(c), c.Networks(g.Regions.Networks)
	c = c.Legend(networkKeys(networks))
	if !d.uniform {
		c = c.ColourBar(d.colours)
	}
	r, radius := d.arrange(networks, c.Style.View != viewNetworks), min(c.Size().X, c.Size().Y)/2
	if !(radius > 0) || len(r.angles) == 0 {
		return
	}
	r.centre, r.outer = c.Center(), radius
	var named []int
	if radius > 7*c.Em() {
		for i, name := range d.Regions.Names {
			r.outer = min(r.outer, reach(c, r.angles[i])-c.TextSize(name, render.TextStyle{Small: true, Bold: true}).X)
		}
		r.outer = max(r.outer, 0.5*radius)
		named = d.namedRegions(c, r)
	}
	r.band, r.inner = 0.89*r.outer, 0.84*r.outer
	colours := regionColours(networks, len(r.angles))
	d.drawCurves(c, r, colours)
	d.drawRing(c, r, colours)
	for _, i := range named {
		style := render.TextStyle{Small: true, Bold: d.selecting && d.litRegion(i), Angle: r.angles[i] * 180 / math.Pi}
		if math.Cos(r.angles[i]) < 0 {
			style.Angle, style.Across = style.Angle-180, 1
		}
		c.TryText(r.at(r.angles[i], r.outer+nameGap*c.Em()), c.Shorten(d.Regions.Names[i], style, reach(c, r.angles[i])-r.outer+1e-3), style)
	}
	if r.split {
		for side, letter := range sideLetter {
			corner := vg.Point{X: r.centre.X + vg.Length(2*side-1)*0.95*radius, Y: r.centre.Y + 0.95*radius}
			c.TryText(corner, letter, render.TextStyle{Bold: true, Across: float64(side), Up: 0.5})
		}
	}
	c.Mark(c.Rectangle, func(p vg.Point) (render.Hit, bool) { return d.underRing(r, p, 0.3*c.Em()) })
}

const nameGap = 0.3 // ems between the bars and the names

// reach returns the ring's radius plus a name's length that fit the canvas at an angle.
func reach(c render.Canvas, angle float64) vg.Length {
	sin, cos := math.Sincos(angle)
	across, up := float64(c.Size().X-c.Em())/2, float64(c.Size().Y-c.Em())/2
	return vg.Length(min(across/math.Abs(cos), up/math.Abs(sin))) - nameGap*c.Em()
}

// namedRegions chooses whose names are written: the selected regions' and then
// the strongest, as far as they keep clear of each other.
func (d *drawing) namedRegions(c render.Canvas, r *ring) (named []int) {
	const mostHubs = 30
	order := make([]int, len(r.angles))
	for i := range order {
		order[i] = i
	}
	rank := func(i int) float64 {
		if d.selecting && d.litRegion(i) {
			return d.strength[i] + d.strongest + 1
		}
		return d.strength[i]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank(b), rank(a)) })
	apart := 1.05 * float64(c.TextSize("", render.TextStyle{Small: true}).Y/r.outer)
	if apart <= r.step {
		return order
	}
	for _, i := range order {
		near := func(j int) bool { return math.Abs(math.Remainder(r.angles[i]-r.angles[j], 2*math.Pi)) < apart }
		if rank(i) > 0 && len(named) < mostHubs && !slices.ContainsFunc(named, near) {
			named = append(named, i)
		}
	}
	return named
}

// curve returns the points of an edge's cubic Bézier curve. Short edges hug the
// ring and long ones pass near the centre.
func (r *ring) curve(e edge) [4]vg.Point {
	a, b := r.angles[e.ends[0]], r.angles[e.ends[1]]
	span := math.Abs(math.Remainder(a-b, 2*math.Pi)) / math.Pi
	pull := r.inner * vg.Length(0.92-0.72*math.Sqrt(span))
	return [4]vg.Point{r.at(a, r.inner), r.at(a, pull), r.at(b, pull), r.at(b, r.inner)}
}

// drawCurves colours edges by weight or, if those are all equal, by their two networks.
func (d *drawing) drawCurves(c render.Canvas, r *ring, colours []color.NRGBA) {
	crowd := math.Sqrt(float64(len(d.drawn) + 1))
	width, opacity := float64(r.inner)*min(max(0.11/crowd, 0.004), 0.016), min(max(8/crowd, 0.6), 0.9)
	for _, e := range d.drawn {
		colour := scene.Mix(scene.ColourOf(colours[e.ends[0]]), scene.ColourOf(colours[e.ends[1]]), 0.5).NRGBA()
		if !d.uniform {
			colour = d.colours.At(e.weight)
		}
		colour.A = uint8(255 * opacity)
		thickness := width * (0.4 + 0.6*d.share(e))
		if d.selecting && d.litEdge(e) {
			colour.A, thickness = 255, 1.5*thickness
		} else if d.selecting {
			colour.A /= 7
		}
		var path vg.Path
		points := r.curve(e)
		path.Move(points[0])
		path.CubeTo(points[1], points[2], points[3])
		c.SetColor(colour)
		c.SetLineWidth(vg.Length(max(thickness, 0.25)))
		c.Stroke(path)
	}
}

func (d *drawing) drawRing(c render.Canvas, r *ring, colours []color.NRGBA) {
	sector := func(from, to float64, inner, outer vg.Length, colour color.Color) {
		var path vg.Path
		path.Move(r.at(from, inner))
		path.Arc(r.centre, inner, from, to-from)
		path.Line(r.at(to, outer))
		path.Arc(r.centre, outer, to, from-to)
		path.Close()
		c.SetColor(colour)
		c.Fill(path)
	}
	for _, run := range r.arcs {
		sector(r.angles[run[0]]-r.step/2, r.angles[run[len(run)-1]]+r.step/2, r.inner, r.band, colours[run[0]])
	}
	foot := r.band + 0.01*r.outer
	for i, angle := range r.angles {
		if d.strength[i] > 0 {
			sector(angle-0.4*r.step, angle+0.4*r.step, foot, foot+(r.outer-foot)*vg.Length(d.strength[i]/d.strongest), colours[i])
		}
		if d.selecting && d.litRegion(i) {
			sector(angle-r.step/2, angle+r.step/2, r.inner, (r.inner+r.band)/2, color.Black)
		}
	}
}

func (d *drawing) underRing(r *ring, p vg.Point, slack vg.Length) (render.Hit, bool) {
	from := p.Sub(r.centre)
	if radius := vg.Length(math.Hypot(float64(from.X), float64(from.Y))); radius >= r.inner {
		angle := math.Atan2(float64(from.Y), float64(from.X))
		i := slices.IndexFunc(r.angles, func(a float64) bool { return math.Abs(math.Remainder(a-angle, 2*math.Pi)) <= r.step/2 })
		if i < 0 || radius > 1.5*r.outer {
			return render.Hit{}, false
		}
		return d.regionHit(i), true
	}
	const pieces = 24
	nearest, least := -1, float64(slack)
	for i, e := range d.drawn {
		q := r.curve(e)
		last := q[0]
		for k := 1; k <= pieces; k++ {
			t := vg.Length(k) / pieces
			next := q[0].Scale((1 - t) * (1 - t) * (1 - t)).Add(q[1].Scale(3 * t * (1 - t) * (1 - t))).Add(q[2].Scale(3 * t * t * (1 - t))).Add(q[3].Scale(t * t * t))
			if distance := toSegment(p, last, next); distance <= least {
				nearest, least = i, distance
			}
			last = next
		}
	}
	if nearest < 0 {
		return render.Hit{}, false
	}
	return d.edgeHit(d.drawn[nearest]), true
}

func toSegment(p, from, to vg.Point) float64 {
	p, along := p.Sub(from), to.Sub(from)
	off := p.Sub(along.Scale(min(max(p.Dot(along)/(along.Dot(along)+1e-12), 0), 1)))
	return math.Sqrt(float64(off.Dot(off)))
}

// Controls implements [render.Controller].
func (g Connectogram) Controls() render.Controls {
	return render.Controls{Colours: true, Range: true, Networks: g.Regions.Networks != nil, Views: []string{viewHemispheres, viewNetworks}}
}
