// Package device turns drawing into pixels, PDF and SVG. A [Pen] is the
// gonum/plot canvas that charts draw on; it reduces everything to the few
// operations of a [Device].
package device

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/typeface"
)

// Device is a back end. Coordinates are finite, in points from the page's
// bottom left corner. It keeps no path beyond the call.
type Device interface {
	Fill(path []Segment, colour color.NRGBA)
	Stroke(path []Segment, colour color.NRGBA, width float64, dashes []float64)
	Dot(centre Point, radius float64, colour color.NRGBA)
	Text(label Label)
	// Image stretches img over an area, without smoothing it if sharp.
	Image(area vg.Rectangle, img image.Image, sharp bool)
}

// Point is a place on the page.
type Point struct{ X, Y float64 }

func (p Point) plus(q Point) Point    { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) minus(q Point) Point   { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) times(k float64) Point { return Point{p.X * k, p.Y * k} }
func (p Point) dot(q Point) float64   { return p.X*q.X + p.Y*q.Y }
func (p Point) length() float64       { return math.Sqrt(p.dot(p)) }

type operation byte

const (
	moveTo operation = iota
	lineTo
	curveTo
	closePath
)

// pointCounts gives the number of points that each operation takes.
var pointCounts = [...]int{moveTo: 1, lineTo: 1, curveTo: 3, closePath: 0}

// Segment is one step of a path: a move, a line, a cubic curve or a closing.
type Segment struct {
	op     operation
	points [3]Point
}

// Corners sharper than 60 degrees are bevelled.
const mitreLimit = 2

// Label is a line of text.
type Label struct {
	Text   string // as typeface.Clean returns it
	Origin Point  // where the baseline starts
	Size   float64
	Angle  float64 // radians, anticlockwise
	Bold   bool
	Colour color.NRGBA
}

// Descent is how far a label's box reaches below its baseline, in font sizes.
// The box is one font size high.
const Descent = 0.19

// Outline is the box of a label: its corners, in order.
type Outline [4]Point

// Outline returns the box that the label takes.
func (l Label) Outline() Outline {
	sin, cos := math.Sincos(l.Angle)
	along := Point{cos, sin}.times(l.Size * typeface.Sans(l.Bold).Width(l.Text))
	up := Point{-sin, cos}.times(l.Size)
	start := l.Origin.minus(up.times(Descent))
	return Outline{start, start.plus(along), start.plus(along).plus(up), start.plus(up)}
}

// Boxes that overlap by less than this many points only touch.
const touch = 0.01

// Overlaps reports whether two boxes share any area: whether no side of either
// separates them.
func (a Outline) Overlaps(b Outline) bool {
	for _, axis := range [...]Point{a[3].minus(a[0]), a[1].minus(a[0]), b[3].minus(b[0]), b[1].minus(b[0])} {
		lowA, highA := a.shadow(axis)
		lowB, highB := b.shadow(axis)
		if min(highA, highB)-max(lowA, lowB) <= touch*axis.length() {
			return false
		}
	}
	return true
}

func (a Outline) shadow(axis Point) (low, high float64) {
	p, q, r, s := a[0].dot(axis), a[1].dot(axis), a[2].dot(axis), a[3].dot(axis)
	return min(p, q, r, s), max(p, q, r, s)
}

// Inside reports whether the box lies wholly within an area.
func (a Outline) Inside(area vg.Rectangle) bool {
	left, right := a.shadow(Point{1, 0})
	bottom, top := a.shadow(Point{0, 1})
	return left >= float64(area.Min.X)-touch && right <= float64(area.Max.X)+touch &&
		bottom >= float64(area.Min.Y)-touch && top <= float64(area.Max.Y)+touch
}

// Blank is the device that draws nothing.
type Blank struct{}

// Fill implements [Device].
func (Blank) Fill([]Segment, color.NRGBA) {}

// Stroke implements [Device].
func (Blank) Stroke([]Segment, color.NRGBA, float64, []float64) {}

// Dot implements [Device].
func (Blank) Dot(Point, float64, color.NRGBA) {}

// Text implements [Device].
func (Blank) Text(Label) {}

// Image implements [Device].
func (Blank) Image(vg.Rectangle, image.Image, bool) {}

// appendNumbers writes each number to a thousandth, with a space after it.
func appendNumbers(text []byte, numbers ...float64) []byte {
	for _, v := range numbers {
		// Adding zero turns -0 into 0.
		text = append(strconv.AppendFloat(text, math.Round(v*1000)/1000+0, 'f', -1, 64), ' ')
	}
	return text
}
