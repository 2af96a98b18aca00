package device

import (
	"image"
	"image/color"
	"math"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/typeface"
)

// Pen is a [vg.Canvas] that draws on a [Device] and remembers all its text.
// Images follow translation and scaling, but do not turn.
type Pen struct {
	Device   Device
	Labels   []Label
	Outlines []Outline // of the labels
	Lowest   float64   // no path, image or text lies below this height

	state
	saved []state
	path  []Segment
}

type state struct {
	origin, across, up Point // where the point 0,0 and the unit vectors go
	colour             color.NRGBA
	width              float64
	dashes             []float64
}

// NewPen returns a pen that draws black lines one point wide.
func NewPen(out Device) *Pen {
	return &Pen{Device: out, Lowest: math.Inf(1), state: state{across: Point{1, 0}, up: Point{0, 1}, colour: color.NRGBA{A: 255}, width: 1}}
}

func (s *state) vector(x, y float64) Point { return s.across.times(x).plus(s.up.times(y)) }
func (s *state) place(p vg.Point) Point    { return s.origin.plus(s.vector(float64(p.X), float64(p.Y))) }

// SetLineWidth implements [vg.Canvas].
func (p *Pen) SetLineWidth(width vg.Length) { p.width = float64(width) }

// SetLineDash implements [vg.Canvas]. Patterns always start at their beginning.
func (p *Pen) SetLineDash(pattern []vg.Length, _ vg.Length) {
	p.dashes = nil
	for _, length := range pattern {
		p.dashes = append(p.dashes, max(float64(length), 0.05))
	}
}

// SetColor implements [vg.Canvas].
func (p *Pen) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	p.colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
}

// Rotate implements [vg.Canvas].
func (p *Pen) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	p.across, p.up = p.vector(cos, sin), p.vector(-sin, cos)
}

// Translate implements [vg.Canvas].
func (p *Pen) Translate(by vg.Point) { p.origin = p.place(by) }

// Scale implements [vg.Canvas].
func (p *Pen) Scale(x, y float64) { p.across, p.up = p.across.times(x), p.up.times(y) }

// Push implements [vg.Canvas].
func (p *Pen) Push() { p.saved = append(p.saved, p.state) }

// Pop implements [vg.Canvas].
func (p *Pen) Pop() {
	last := len(p.saved) - 1
	p.state, p.saved = p.saved[last], p.saved[:last]
}

// Stroke implements [vg.Canvas].
func (p *Pen) Stroke(path vg.Path) {
	if p.width > 0 && p.trace(path) {
		p.Device.Stroke(p.path, p.colour, p.width*p.across.length(), p.dashes)
	}
}

// Fill implements [vg.Canvas].
func (p *Pen) Fill(path vg.Path) {
	if p.trace(path) {
		p.Device.Fill(p.path, p.colour)
	}
}

// Dot fills a circle, much faster than Fill would.
func (p *Pen) Dot(centre vg.Point, radius vg.Length, colour color.NRGBA) {
	if at, r := p.place(centre), float64(radius)*p.across.length(); sane(at) && r > 0 && r < 1e6 {
		p.Device.Dot(at, r, colour)
	}
}

// FillString implements [vg.Canvas], always in the one typeface.
func (p *Pen) FillString(face font.Face, at vg.Point, text string) {
	p.Write(p.Placed(Label{
		Text: typeface.Clean(text), Origin: Point{float64(at.X), float64(at.Y)},
		Size: float64(face.Font.Size), Bold: face.Font.Weight >= xfont.WeightSemiBold, Colour: p.colour,
	}))
}

// Placed returns a label moved by the pen's transform.
func (p *Pen) Placed(label Label) Label {
	label.Origin = p.origin.plus(p.vector(label.Origin.X, label.Origin.Y))
	label.Angle += math.Atan2(p.across.Y, p.across.X)
	label.Size *= p.across.length()
	return label
}

// Write draws a label that has been placed.
func (p *Pen) Write(label Label) {
	if label.Text != "" && label.Size > 0 && sane(label.Origin) {
		p.Labels, p.Outlines = append(p.Labels, label), append(p.Outlines, label.Outline())
		bottom, _ := label.Outline().shadow(Point{0, 1})
		p.Lowest = min(p.Lowest, bottom)
		p.Device.Text(label)
	}
}

// DrawImage implements [vg.Canvas].
func (p *Pen) DrawImage(area vg.Rectangle, img image.Image) { p.image(area, img, false) }

// DrawCells is DrawImage for an image whose pixels must keep hard edges.
func (p *Pen) DrawCells(area vg.Rectangle, img image.Image) { p.image(area, img, true) }

func (p *Pen) image(area vg.Rectangle, img image.Image, sharp bool) {
	low, high := p.place(area.Min), p.place(area.Max)
	if img != nil && !img.Bounds().Empty() && sane(low) && sane(high) && low.X < high.X && low.Y < high.Y {
		p.Lowest = min(p.Lowest, low.Y)
		p.Device.Image(vg.Rectangle{
			Min: vg.Point{X: vg.Length(low.X), Y: vg.Length(low.Y)},
			Max: vg.Point{X: vg.Length(high.X), Y: vg.Length(high.Y)},
		}, img, sharp)
	}
}

// sane refuses NaN, which would damage a file, and points hundreds of metres away.
func sane(p Point) bool { return math.Abs(p.X) < 1e6 && math.Abs(p.Y) < 1e6 }

// trace converts a path into p.path, and reports whether it can be drawn.
func (p *Pen) trace(path vg.Path) bool {
	p.path = p.path[:0]
	var at Point
	open := false
	reach := func(to Point) {
		op := moveTo
		if open {
			op = lineTo
		}
		p.path, at, open = append(p.path, Segment{op, [3]Point{to}}), to, true
	}
	for _, step := range path {
		to := p.place(step.Pos)
		switch {
		case step.Type == vg.CloseComp:
			if open {
				p.path, open = append(p.path, Segment{op: closePath}), false
			}
		case step.Type == vg.ArcComp:
			sin, cos := math.Sincos(step.Start)
			reach(to.plus(p.vector(cos, sin).times(float64(step.Radius))))
			at = p.arc(to, float64(step.Radius), step.Start, step.Angle)
		case step.Type == vg.CurveComp && open && len(step.Control) > 0:
			first, second := p.place(step.Control[0]), p.place(step.Control[len(step.Control)-1])
			if len(step.Control) == 1 {
				first, second = at.plus(first.minus(at).times(2.0/3)), to.plus(first.minus(to).times(2.0/3))
			}
			p.path, at = append(p.path, Segment{curveTo, [3]Point{first, second, to}}), to
		default:
			open = open && step.Type != vg.MoveComp
			reach(to)
		}
	}
	for _, s := range p.path {
		for _, point := range s.points[:pointCounts[s.op]] {
			if !sane(point) {
				return false
			}
			p.Lowest = min(p.Lowest, point.Y)
		}
	}
	return len(p.path) > 1 && p.colour.A > 0
}

// arc adds a cubic curve for each quarter turn, and returns where it ends.
func (p *Pen) arc(centre Point, radius, start, sweep float64) Point {
	sweep = max(-2*math.Pi, min(sweep, 2*math.Pi))
	pieces := math.Ceil(math.Abs(sweep)/(math.Pi/2) - 1e-9)
	handle := 4.0 / 3 * math.Tan(sweep/pieces/4)
	on := func(angle float64) (at, tangent Point) {
		sin, cos := math.Sincos(angle)
		return centre.plus(p.vector(cos, sin).times(radius)), p.vector(-sin, cos).times(radius * handle)
	}
	from, leaving := on(start)
	for i := 1.0; i <= pieces; i++ {
		to, arriving := on(start + sweep*i/pieces)
		p.path = append(p.path, Segment{curveTo, [3]Point{from.plus(leaving), to.minus(arriving), to}})
		from, leaving = to, arriving
	}
	return from
}
