package brain

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Slices shows each volume as a row of sagittal, coronal and axial slices, with
// the left of the brain on the left. They cross at the style's Cursor, or else at
// the peak of the first volume that has one.
type Slices struct {
	Maps
	// Underlay is anatomy to draw beneath, from 0 (black) to 1 (white). Without
	// it, the voxels that are not zero are grey.
	Underlay     []float32
	UnderlayGrid volume.Grid
}

// plane gives the world axes that run across, up and through a slice.
type plane struct{ across, up, through int }

var planes = [3]plane{{1, 2, 0}, {0, 2, 1}, {0, 1, 2}}

// field returns the corners of the box that is shown.
func (s Slices) field() (low, high [3]float64) {
	const margin = 4 // millimetres
	grid := s.Grid
	if s.Underlay != nil {
		grid = s.UnderlayGrid
	}
	for corner := range 8 {
		var voxel [3]float64
		for axis, size := range grid.Size {
			voxel[axis] = float64(corner>>axis&1*size) - 0.5
		}
		for axis, v := range grid.Affine.Apply(voxel) {
			if corner == 0 || v-margin < low[axis] {
				low[axis] = v - margin
			}
			if corner == 0 || v+margin > high[axis] {
				high[axis] = v + margin
			}
		}
	}
	return low, high
}

func (s Slices) cursor(chosen *[3]float64) (p [3]float64) {
	for _, values := range s.Volumes {
		if chosen != nil {
			break
		}
		if at := s.peak(values); at >= 0 {
			chosen = new(s.Grid.World(at))
		}
	}
	low, high := s.field()
	for axis := range p {
		if p[axis] = (low[axis] + high[axis]) / 2; chosen != nil && !math.IsNaN(chosen[axis]) {
			p[axis] = min(max(chosen[axis], low[axis]), high[axis])
		}
	}
	return p
}

// cut is one slice and its place on the page.
type cut struct {
	plane
	area   vg.Rectangle
	corner [3]float64 // the world at the area's lower left
	scale  vg.Length  // points to a millimetre
}

func (k cut) world(p vg.Point) [3]float64 {
	world := k.corner
	world[k.across] += float64((p.X - k.area.Min.X) / k.scale)
	world[k.up] += float64((p.Y - k.area.Min.Y) / k.scale)
	return world
}

// Draw implements [render.Chart].
func (s Slices) Draw(c render.Canvas) {
	c, shade := s.shader(c)
	low, high := s.field()
	cursor, rows := s.cursor(c.Style.Cursor), vg.Length(len(s.Volumes))
	var width, height vg.Length // of a row, in millimetres
	for _, p := range planes {
		width, height = width+vg.Length(high[p.across]-low[p.across]), max(height, vg.Length(high[p.up]-low[p.up]))
	}
	gap, foot := 0.25*c.Em(), 1.3*c.Em()
	room := c.Inset(s.labelRoom(c), foot, 0, 0)
	scale := min(room.Size().X/width, (room.Size().Y-gap*(rows-1))/(rows*height))
	if !(scale > 0) || rows == 0 {
		return
	}
	top := room.Center().Y + (rows*(scale*height+gap)-gap)/2
	for row := range s.Volumes {
		k := cut{scale: scale}
		k.area.Max = vg.Point{X: room.Center().X - scale*width/2, Y: top - vg.Length(row)*(scale*height+gap)}
		k.area.Min.Y = k.area.Max.Y - scale*height
		c.SetColor(color.Black) // no seam shows between the slices
		c.Fill(vg.Rectangle{Min: vg.Point{X: k.area.Max.X, Y: k.area.Min.Y}, Max: vg.Point{X: k.area.Max.X + scale*width, Y: k.area.Max.Y}}.Path())
		for i, p := range planes {
			k.plane, k.area.Min.X = p, k.area.Max.X
			k.area.Max.X += scale * vg.Length(high[p.across]-low[p.across])
			k.corner[p.across], k.corner[p.up], k.corner[p.through] = low[p.across], (low[p.up]+high[p.up]-float64(height))/2, cursor[p.through]
			s.drawCut(c, k, row, cursor, shade)
			if i == 0 {
				s.writeLabel(c, row, k.area)
			}
			if row == len(s.Volumes)-1 {
				c.TryText(vg.Point{X: (k.area.Min.X + k.area.Max.X) / 2, Y: k.area.Min.Y - 0.75*c.Em()},
					"xyz"[p.through:p.through+1]+" = "+millimetres(cursor[p.through]), render.TextStyle{Small: true, Across: 0.5})
			}
		}
	}
}

func (s Slices) drawCut(c render.Canvas, k cut, row int, cursor [3]float64, shade func(float32) (scene.Colour, bool)) {
	value := sampler(s.Grid, s.Volumes[row])
	c.Raster(k.area, func(width, height int) image.Image { return s.paint(k, width, height, value, shade) })

	// The cross leaves its middle open, so as not to hide the voxel.
	at := k.area.Min.Add(vg.Point{X: vg.Length(cursor[k.across] - k.corner[k.across]), Y: vg.Length(cursor[k.up] - k.corner[k.up])}.Scale(k.scale))
	var cross vg.Path
	for _, way := range []vg.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		inside := func(mm vg.Length) vg.Point {
			p := at.Add(way.Scale(mm * k.scale))
			return vg.Point{X: min(max(p.X, k.area.Min.X), k.area.Max.X), Y: min(max(p.Y, k.area.Min.Y), k.area.Max.Y)}
		}
		cross.Move(inside(4))
		cross.Line(inside(16))
	}
	c.SetColor(color.NRGBA{R: 0x56, G: 0xc8, B: 0xff, A: 255})
	c.SetLineWidth(max(0.4, c.Em()/13))
	c.Stroke(cross)

	letters := sideLetter
	if k.across != 0 {
		letters = [2]string{"P", "A"}
	}
	for end, x := range []vg.Length{k.area.Min.X + 0.5*c.Em(), k.area.Max.X - 0.5*c.Em()} {
		style := render.TextStyle{Small: true, Bold: true, Colour: color.White, Across: float64(end), Up: 0.5}
		c.TryText(vg.Point{X: x, Y: k.area.Max.Y - 0.3*c.Em()}, letters[end], style)
	}
	c.Mark(k.area, func(p vg.Point) (render.Hit, bool) {
		world := k.world(p)
		world[k.across], world[k.up] = math.Round(world[k.across]), math.Round(world[k.up])
		return render.Hit{Text: s.describe(row, world, value(world)), Cursor: &world}, true
	})
}

func (s Slices) paint(k cut, width, height int, value func([3]float64) float32, shade func(float32) (scene.Colour, bool)) image.Image {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	anatomy, size := sampler(s.UnderlayGrid, s.Underlay), k.area.Size()
	scene.Share(height, func(y int) {
		row := picture.Pix[y*picture.Stride:]
		for x := range width {
			p := k.world(vg.Point{X: k.area.Min.X + size.X*(vg.Length(x)+0.5)/vg.Length(width), Y: k.area.Max.Y - size.Y*(vg.Length(y)+0.5)/vg.Length(height)})
			v := value(p)
			colour, shown := shade(v)
			switch {
			case shown:
			case s.Underlay != nil:
				grey := 0.86 * min(max(anatomy(p), 0), 1) // dimmed, so that pale colours stand out
				colour = scene.Colour{grey, grey, grey}
			case v != 0:
				colour = scene.Colour{0.35, 0.35, 0.35}
			}
			row[4*x], row[4*x+1], row[4*x+2], row[4*x+3] = uint8(255*colour[0]+0.5), uint8(255*colour[1]+0.5), uint8(255*colour[2]+0.5), 255
		}
	})
	return picture
}

// Controls implements [render.Controller].
func (s Slices) Controls() render.Controls {
	return render.Controls{Cursor: true, Colours: true, Range: true}
}
