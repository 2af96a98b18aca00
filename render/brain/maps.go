package brain

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Maps is statistical volumes on one grid, drawn a row each in one colour scale.
type Maps struct {
	Grid    volume.Grid
	Volumes [][]float32
	Labels  []string // one for each volume, or nil
	// Values nearer to zero than Threshold are not shown, nor are negative ones
	// unless the scale is signed.
	Threshold float64
	Scale     render.Scale
}

// filter returns the test of whether a value is shown.
func (m Maps) filter() func(float32) bool {
	threshold, signed := m.Threshold, m.Scale.Signed
	return func(v float32) bool {
		return v > 0 && float64(v) >= threshold || v < 0 && signed && -float64(v) >= threshold
	}
}

func (m Maps) label(i int) string {
	if i < len(m.Labels) {
		return m.Labels[i]
	}
	return ""
}

// peak returns the voxel of a volume with the largest value, or the largest size
// if the scale is signed; -1 if it has none.
func (m Maps) peak(values []float32) int {
	at, largest := -1, float32(0)
	for i, v := range values {
		if v < 0 && m.Scale.Signed {
			v = -v
		}
		if v > largest && v <= math.MaxFloat32 {
			at, largest = i, v
		}
	}
	return at
}

// shader draws the colour bar. It returns the rest of the canvas, and a function
// that colours the values to be shown.
func (m Maps) shader(c render.Canvas) (render.Canvas, func(float32) (scene.Colour, bool)) {
	ends := []float64{m.Threshold}
	for _, values := range m.Volumes {
		if at := m.peak(values); at >= 0 && m.filter()(values[at]) {
			ends = append(ends, float64(values[at]))
		}
	}
	colours := c.Colours(paleFirst(m.Scale), ends)
	shows := m.filter()
	return c.ColourBar(colours), func(v float32) (scene.Colour, bool) {
		if !shows(v) {
			return scene.Colour{}, false
		}
		return scene.ColourOf(colours.At(float64(v))), true
	}
}

// sampler returns the value of a volume at a point of the world.
func sampler(grid volume.Grid, values []float32) func([3]float64) float32 {
	toVoxel, ok := grid.Affine.Inverse()
	return func(p [3]float64) float32 {
		if !ok {
			return 0
		}
		return volume.Interpolate(values, grid, toVoxel.Apply(p))
	}
}

func (m Maps) describe(row int, p [3]float64, value float32) string {
	text := fmt.Sprintf("x %s, y %s, z %s mm\n%s", millimetres(p[0]), millimetres(p[1]), millimetres(p[2]), valueText(m.Scale.Label, float64(value)))
	if m.label(row) != "" {
		text = m.label(row) + "\n" + text
	}
	return text
}

func millimetres(v float64) string { return render.FormatNumber(math.Round(v)) }

// labelRoom returns the width that the rows' labels take.
func (m Maps) labelRoom(c render.Canvas) vg.Length {
	if m.Labels == nil {
		return 0
	}
	return 1.5 * c.Em()
}

// writeLabel writes a row's label upwards, just left of its area.
func (m Maps) writeLabel(c render.Canvas, row int, area vg.Rectangle) {
	if style := (render.TextStyle{Angle: 90, Across: 0.5}); m.label(row) != "" {
		c.TryText(vg.Point{X: area.Min.X - 0.85*c.Em(), Y: (area.Min.Y + area.Max.Y) / 2}, c.Shorten(m.label(row), style, area.Size().Y), style)
	}
}

// Numbers implements [render.Tabulator] for the charts of maps: where each one
// peaks, and how many of its voxels are shown.
func (m Maps) Numbers() []render.Numbers {
	table := render.Numbers{Name: "peaks", Columns: []render.Column{
		{Name: "map", Text: []string{}}, {Name: "x"}, {Name: "y"}, {Name: "z"}, {Name: "peak " + cmp.Or(m.Scale.Label, "value")}, {Name: "voxels shown"},
	}}
	for i, values := range m.Volumes {
		row := []float64{math.NaN(), math.NaN(), math.NaN(), math.NaN(), 0}
		if at := m.peak(values); at >= 0 {
			p := m.Grid.World(at)
			row = []float64{p[0], p[1], p[2], float64(values[at]), 0}
		}
		shows := m.filter()
		for _, v := range values {
			if shows(v) {
				row[4]++
			}
		}
		table.Columns[0].Text = append(table.Columns[0].Text, cmp.Or(m.label(i), fmt.Sprint(i+1)))
		for k, v := range row {
			table.Columns[1+k].Values = append(table.Columns[1+k].Values, v)
		}
	}
	return []render.Numbers{table}
}

// SurfaceMaps shows volumes where they meet the cortex.
type SurfaceMaps struct {
	Cortex *Cortex
	Maps
}

// Draw implements [render.Chart].
func (s SurfaceMaps) Draw(c render.Canvas) {
	c, shade := s.shader(c)
	rows := c.Inset(s.labelRoom(c), 0, 0, 0)
	height := rows.Size().Y / vg.Length(len(s.Volumes))
	for row, values := range s.Volumes {
		area := rows.Inset(0, height*vg.Length(len(s.Volumes)-1-row), 0, height*vg.Length(row))
		s.writeLabel(c, row, area.Rectangle)
		at := sampler(s.Grid, values)
		var sampled [2][]float32
		scene.Share(len(sampled), func(side int) { sampled[side] = s.Cortex.halves[side].sample(at) })
		s.Cortex.draw(area, func(side int, skin *scene.Skin) {
			skin.Values, skin.Shade = sampled[side], shade
		}, func(side int, spot scene.Spot) (render.Hit, bool) {
			var p [3]float64
			surface := s.Cortex.halves[side].Surface
			for k, corner := range surface.Triangles[spot.Triangle] {
				for axis, v := range surface.Points[corner] {
					p[axis] += float64(spot.Weights[k] * v)
				}
			}
			return render.Hit{Text: s.describe(row, p, at(p))}, true
		})
	}
}

func (h *half) sample(at func([3]float64) float32) []float32 {
	values := make([]float32, len(h.Surface.Points))
	for i, p := range h.Surface.Points {
		if h.Wall == nil || !h.Wall[i] {
			values[i] = at(widen(p))
		}
	}
	return values
}

// Controls implements [render.Controller].
func (s SurfaceMaps) Controls() render.Controls {
	return render.Controls{Zoom: true, Rotate: true, Colours: true, Range: true, Views: viewNames(surfaceLayouts, s.Cortex.variant())}
}
