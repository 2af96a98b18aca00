package brain

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// shot is one look at one or both hemispheres.
type shot struct {
	pose  scene.Pose
	sides []int // 0 is left, 1 right
}

var (
	fromLeft   = scene.Facing(scene.Vec{-1, 0, 0}, scene.Vec{0, 0, 1})
	fromRight  = scene.Facing(scene.Vec{1, 0, 0}, scene.Vec{0, 0, 1})
	bothSides  = []int{0, 1}
	sideLetter = [2]string{"L", "R"}

	leftLateral, leftMedial   = shot{fromLeft, []int{0}}, shot{fromRight, []int{0}}
	rightLateral, rightMedial = shot{fromRight, []int{1}}, shot{fromLeft, []int{1}}

	dorsal    = shot{scene.Facing(scene.Vec{0, 0, 1}, scene.Vec{0, 1, 0}), bothSides}
	ventral   = shot{scene.Facing(scene.Vec{0, 0, -1}, scene.Vec{0, 1, 0}), bothSides}
	anterior  = shot{scene.Facing(scene.Vec{0, 1, 0}, scene.Vec{0, 0, 1}), bothSides}
	posterior = shot{scene.Facing(scene.Vec{0, -1, 0}, scene.Vec{0, 0, 1}), bothSides}
)

// layout is a named view: rows of shots, in as many arrangements as suit pages
// of different shapes.
type layout struct {
	name         string
	arrangements [][][]shot
}

func inRow(name string, shots ...shot) layout {
	return layout{name, [][][]shot{{shots}, slices.Collect(slices.Chunk(shots, 1))}}
}

// viewNames lists each layout plain and then, if there is one, with a variant.
func viewNames(layouts []layout, variant string) []string {
	var names []string
	for _, suffix := range slices.Compact([]string{"", variant}) {
		for _, l := range layouts {
			names = append(names, l.name+suffix)
		}
	}
	return names
}

// chooseView returns the layout of a view's name; the first if it has none.
func chooseView(layouts []layout, variant, view string) (chosen layout, varied bool) {
	at := max(0, slices.Index(viewNames(layouts, variant), view))
	return layouts[at%len(layouts)], at >= len(layouts)
}

// extent is a rectangle in millimetres, as a pose sees the world.
type extent struct{ left, right, bottom, top float32 }

func (e extent) width() float32  { return e.right - e.left }
func (e extent) height() float32 { return e.top - e.bottom }

// stage draws a scene from each shot of a layout, all at one scale.
type stage struct {
	// outline returns points whose extent, with margin millimetres more, holds a shot.
	outline func(sides []int) [][]scene.Vec
	margin  float32
	scene   func(sides []int) scene.Scene
	// hit says what lies at a point, in millimetres as the pose sees them.
	// reach is how far a pointer may miss by.
	hit func(s shot, x, y, reach float32) (render.Hit, bool)
}

func (st stage) extent(s shot) extent {
	const inf = math.MaxFloat32
	e := extent{inf, -inf, inf, -inf}
	for _, points := range st.outline(s.sides) {
		for i := 0; i < len(points); i += 1 + len(points)/4000 {
			x, y := scene.Dot(points[i], s.pose.Right), scene.Dot(points[i], s.pose.Up)
			e = extent{min(e.left, x), max(e.right, x), min(e.bottom, y), max(e.top, y)}
		}
	}
	if e.left > e.right {
		e = extent{}
	}
	return extent{e.left - st.margin, e.right + st.margin, e.bottom - st.margin, e.top + st.margin}
}

// plan is an arrangement measured, in millimetres.
type plan struct {
	shots           [][]shot
	extents         [][]extent
	widths, heights []float32
}

func (st stage) measure(rows [][]shot, azimuth, elevation float64) plan {
	p := plan{widths: make([]float32, len(rows[0])), heights: make([]float32, len(rows))}
	for i, row := range rows {
		row, extents := slices.Clone(row), make([]extent, len(row))
		for j := range row {
			row[j].pose = row[j].pose.Turned(azimuth, elevation)
			extents[j] = st.extent(row[j])
			p.widths[j], p.heights[i] = max(p.widths[j], extents[j].width()), max(p.heights[i], extents[j].height())
		}
		p.shots, p.extents = append(p.shots, row), append(p.extents, extents)
	}
	return p
}

func total(lengths []float32) (sum vg.Length) {
	for _, l := range lengths {
		sum += vg.Length(l)
	}
	return sum
}

// scale returns the points to a millimetre at which the plan fills a size.
func (p plan) scale(size vg.Point) vg.Length {
	return min(size.X/total(p.widths), size.Y/total(p.heights))
}

func (st stage) draw(c render.Canvas, l layout) {
	size := c.Size()
	if !(size.X > 0 && size.Y > 0) {
		return
	}
	// The arrangement is chosen unturned, so that it holds still during a drag.
	rows, best := l.arrangements[0], vg.Length(0)
	for _, other := range l.arrangements {
		if scale := st.measure(other, 0, 0).scale(size); scale > 1.05*best {
			rows, best = other, scale
		}
	}
	p := st.measure(rows, c.Style.Azimuth, c.Style.Elevation)
	left, top, side := c.Style.Visible()
	scale := p.scale(size) / vg.Length(side)
	centre := vg.Point{X: c.Min.X + size.X*vg.Length((0.5-left)/side), Y: c.Max.Y - size.Y*vg.Length((0.5-top)/side)}
	c.Viewport(c.Rectangle)
	y := centre.Y + scale*total(p.heights)/2
	for i, row := range p.shots {
		x, height := centre.X-scale*total(p.widths)/2, scale*vg.Length(p.heights[i])
		for j, s := range row {
			e, width := p.extents[i][j], scale*vg.Length(p.widths[j])
			middle, half := vg.Point{X: x + width/2, Y: y - height/2}, vg.Point{X: vg.Length(e.width()), Y: vg.Length(e.height())}.Scale(scale/2)
			st.drawShot(c, s, e, vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)})
			x += width
		}
		y -= height
	}
}

func overlap(a, b vg.Rectangle) (vg.Rectangle, bool) {
	r := vg.Rectangle{
		Min: vg.Point{X: max(a.Min.X, b.Min.X), Y: max(a.Min.Y, b.Min.Y)},
		Max: vg.Point{X: min(a.Max.X, b.Max.X), Y: min(a.Max.Y, b.Max.Y)},
	}
	return r, r.Min.X < r.Max.X && r.Min.Y < r.Max.Y
}

// drawShot draws the part of a cell that lies on the canvas.
func (st stage) drawShot(c render.Canvas, s shot, e extent, cell vg.Rectangle) {
	shown, ok := overlap(cell, c.Rectangle)
	if !ok {
		return
	}
	mmPerPoint := e.width() / float32(cell.Size().X)
	seen := func(p vg.Point) (x, y float32) {
		return e.left + float32(p.X-cell.Min.X)*mmPerPoint, e.bottom + float32(p.Y-cell.Min.Y)*mmPerPoint
	}
	c.Raster(shown, func(width, height int) image.Image {
		camera := scene.Camera{Pose: s.pose, Width: width, Height: height, PixelsPerMM: float32(width) / (float32(shown.Size().X) * mmPerPoint)}
		camera.Left, camera.Top = seen(vg.Point{X: shown.Min.X, Y: shown.Max.Y})
		return st.scene(s.sides).Render(camera)
	})
	reach := 0.3 * float32(c.Em()) * mmPerPoint
	c.Mark(shown, func(p vg.Point) (render.Hit, bool) {
		x, y := seen(p)
		return st.hit(s, x, y, reach)
	})
	markSides(c, s, shown)
}

// markSides writes L and R in the top corners, which a brain leaves empty.
func markSides(c render.Canvas, s shot, area vg.Rectangle) {
	var letters [2]string // at the picture's left and right
	switch across := s.pose.Right[0]; {
	case len(s.sides) == 1:
		letters[s.sides[0]] = sideLetter[s.sides[0]]
	case across > 0.3:
		letters = sideLetter
	case across < -0.3:
		letters = [2]string{sideLetter[1], sideLetter[0]}
	case s.pose.Toward[0] < -0.3:
		letters[0] = sideLetter[0]
	case s.pose.Toward[0] > 0.3:
		letters[1] = sideLetter[1]
	case s.pose.Up[0] < 0: // on its side, so the letter names what is uppermost
		letters[0] = sideLetter[0] + " up"
	default:
		letters[0] = sideLetter[1] + " up"
	}
	inset := 0.04 * min(area.Size().X, area.Size().Y)
	for corner, letter := range letters {
		if letter != "" {
			at := vg.Point{X: []vg.Length{area.Min.X + inset, area.Max.X - inset}[corner], Y: area.Max.Y - inset}
			c.TryText(at, letter, render.TextStyle{Bold: true, Across: float64(corner), Up: 0.5})
		}
	}
}
