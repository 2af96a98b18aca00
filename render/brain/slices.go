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
	// Across sets the volumes side by side, with each one's slices in a column.
	Across bool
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
	area    vg.Rectangle
	corner  [3]float64 // the world at the area's lower left
	scale   vg.Length  // points to a millimetre
	anatomy *sheet     // sampled for the first volume, and shared with the others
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
	cursor := s.cursor(c.Style.Cursor)
	strips := s.layOut(c, cursor)
	for i, strip := range strips {
		first, last := strip[0].area, strip[len(strip)-1].area
		whole := vg.Rectangle{Min: vg.Point{X: first.Min.X, Y: last.Min.Y}, Max: vg.Point{X: last.Max.X, Y: first.Max.Y}}
		c.SetColor(color.Black) // no seam shows between the slices
		c.Fill(whole.Path())
		if style := (render.TextStyle{Across: 0.5}); s.Across && s.label(i) != "" {
			c.TryText(vg.Point{X: (whole.Min.X + whole.Max.X) / 2, Y: whole.Max.Y + 0.8*c.Em()}, c.Shorten(s.label(i), style, whole.Size().X), style)
		} else {
			s.writeLabel(c, i, whole)
		}
		for _, k := range strip {
			s.drawCut(c, k, i, cursor, shade)
			place, middle := "xyz"[k.through:k.through+1]+" = "+millimetres(cursor[k.through]), k.area.Min.Add(k.area.Max).Scale(0.5)
			if s.Across && i == 0 {
				c.TryText(vg.Point{X: k.area.Min.X - 0.75*c.Em(), Y: middle.Y}, place, render.TextStyle{Small: true, Across: 0.5, Angle: 90})
			} else if !s.Across && i == len(strips)-1 {
				c.TryText(vg.Point{X: middle.X, Y: k.area.Min.Y - 0.75*c.Em()}, place, render.TextStyle{Small: true, Across: 0.5})
			}
		}
	}
}

// layOut returns a strip of three cuts for each volume, all at one scale.
func (s Slices) layOut(c render.Canvas, cursor [3]float64) [][len(planes)]cut {
	low, high := s.field()
	var sizes [len(planes)]vg.Point // in millimetres
	var largest, sum vg.Point
	for i, p := range planes {
		sizes[i] = vg.Point{X: vg.Length(high[p.across] - low[p.across]), Y: vg.Length(high[p.up] - low[p.up])}
		largest, sum = vg.Point{X: max(largest.X, sizes[i].X), Y: max(largest.Y, sizes[i].Y)}, sum.Add(sizes[i])
	}
	// A strip is a row and the next lies below it, or a column and the next beside it.
	strip, next, room := vg.Point{X: sum.X, Y: largest.Y}, vg.Point{Y: 1}, c.Inset(s.labelRoom(c), 1.3*c.Em(), 0, 0)
	if s.Across {
		strip, next, room = vg.Point{X: largest.X, Y: sum.Y}, vg.Point{X: 1}, c.Inset(1.3*c.Em(), 0, 0, s.labelRoom(c))
	}
	more, gap := vg.Length(len(s.Volumes)-1), 0.25*c.Em()
	all, gaps := strip.Add(next.Scale(more*next.Dot(strip))), next.Scale(more*gap)
	scale := min((room.Size().X-gaps.X)/all.X, (room.Size().Y-gaps.Y)/all.Y)
	if !(scale > 0) {
		return nil
	}
	half, pitch := all.Scale(scale).Add(gaps).Scale(0.5), scale*next.Dot(strip)+gap
	strips, anatomy := make([][len(planes)]cut, len(s.Volumes)), new([len(planes)]sheet)
	for n := range strips {
		x, y := room.Center().X-half.X+vg.Length(n)*pitch*next.X, room.Center().Y+half.Y-vg.Length(n)*pitch*next.Y
		for i, p := range planes {
			size := vg.Point{X: max(sizes[i].X, largest.X*next.X), Y: max(sizes[i].Y, largest.Y*next.Y)}
			k := cut{plane: p, scale: scale, anatomy: &anatomy[i], corner: cursor}
			k.area = vg.Rectangle{Min: vg.Point{X: x, Y: y - scale*size.Y}, Max: vg.Point{X: x + scale*size.X, Y: y}}
			k.corner[p.across], k.corner[p.up] = (low[p.across]+high[p.across]-float64(size.X))/2, (low[p.up]+high[p.up]-float64(size.Y))/2
			strips[n][i], x, y = k, x+scale*size.X*next.Y, y-scale*size.Y*next.X
		}
	}
	return strips
}

func (s Slices) drawCut(c render.Canvas, k cut, row int, cursor [3]float64, shade func(float32) (scene.Colour, bool)) {
	value := sampler(s.Grid, s.Volumes[row])
	c.Raster(k.area, func(width, height int) image.Image {
		return s.paint(k, width, height, s.Volumes[row], k.anatomy, shade)
	})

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

func (s Slices) paint(k cut, width, height int, values []float32, anatomy *sheet, shade func(float32) (scene.Colour, bool)) image.Image {
	picture, overlay := image.NewRGBA(image.Rect(0, 0, width, height)), newSheet(k, width, height, s.Grid, values)
	if s.Underlay != nil && anatomy.values == nil {
		*anatomy = newSheet(k, width, height, s.UnderlayGrid, s.Underlay)
	}
	scene.Share(height, func(y int) {
		for x := range width {
			v := overlay.at(x, y)
			colour, shown := shade(v)
			switch {
			case shown:
			case s.Underlay != nil:
				grey := 0.86 * anatomy.at(x, y) // dimmed, so that pale colours stand out
				colour = scene.Colour{R: grey, G: grey, B: grey}
			case v != 0:
				colour = scene.Colour{R: 0.35, G: 0.35, B: 0.35}
			}
			picture.SetRGBA(x, y, color.RGBA(colour.NRGBA()))
		}
	})
	return picture
}

// Controls implements [render.Controller].
func (s Slices) Controls() render.Controls {
	return render.Controls{Cursor: true, Colours: true, Range: true}
}
