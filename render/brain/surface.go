package brain

import (
	"cmp"
	"math"

	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Surface colours each region of the cortex by a value.
type Surface struct {
	Cortex  *Cortex // whose hemispheres have Regions
	Regions render.Regions
	// Values has one for each region; NaN leaves it bare. If nil, regions take
	// the colours of their networks.
	Values []float64
	Scale  render.Scale
	// BareZeros leaves regions of 0 bare as well, which suits counts.
	BareZeros bool
}

const inflatedView = ", inflated"

var surfaceLayouts = []layout{
	{"lateral and medial", [][][]shot{
		{{leftLateral, rightLateral}, {leftMedial, rightMedial}},
		{{leftLateral, leftMedial, rightMedial, rightLateral}},
	}},
	{"all sides", [][][]shot{
		{{leftLateral, dorsal, rightLateral}, {leftMedial, ventral, rightMedial}},
		{{leftLateral, rightLateral}, {leftMedial, rightMedial}, {dorsal, ventral}},
		{{leftLateral, leftMedial, dorsal, ventral, rightMedial, rightLateral}},
	}},
	inRow("lateral", leftLateral, rightLateral), inRow("medial", leftMedial, rightMedial),
	inRow("left", leftLateral, leftMedial), inRow("right", rightLateral, rightMedial),
	inRow("dorsal", dorsal), inRow("ventral", ventral), inRow("anterior", anterior), inRow("posterior", posterior),
}

// variant returns the ending of the views that this cortex adds, if any.
func (c *Cortex) variant() string {
	if c.canInflate() {
		return inflatedView
	}
	return ""
}

// draw shows the cortex in the style's view. dress colours a hemisphere, and
// describe says what lies at a spot of one.
func (c *Cortex) draw(canvas render.Canvas, dress func(side int, skin *scene.Skin), describe func(side int, spot scene.Spot) (render.Hit, bool)) {
	chosen, inflated := chooseView(surfaceLayouts, c.variant(), canvas.Style.View)
	body := func(side int) *scene.Body { return c.halves[side].body(inflated) }
	stage{
		margin: 4,
		outline: func(sides []int) (points [][]scene.Vec) {
			for _, side := range sides {
				points = append(points, body(side).Points)
			}
			return points
		},
		scene: func(sides []int) (s scene.Scene) {
			for _, side := range sides {
				skin := scene.Skin{Body: body(side)}
				dress(side, &skin)
				s.Skins = append(s.Skins, skin)
			}
			return s
		},
		hit: func(s shot, x, y, _ float32) (render.Hit, bool) {
			nearest, on := scene.Spot{}, -1
			for _, side := range s.sides {
				spot, found := body(side).Under(s.pose, x, y)
				if found && (on < 0 || scene.Dot(spot.Point, s.pose.Toward) > scene.Dot(nearest.Point, s.pose.Toward)) {
					nearest, on = spot, side
				}
			}
			if on < 0 {
				return render.Hit{}, false
			}
			return describe(on, nearest)
		},
	}.draw(canvas, chosen)
}

// Draw implements [render.Chart].
func (s Surface) Draw(c render.Canvas) {
	paints := make([]scene.Paint, len(s.Regions.Names))
	if s.Values == nil {
		networks := c.Networks(s.Regions.Networks)
		for i, colour := range regionColours(networks, len(paints)) {
			paints[i] = scene.Paint{Colour: scene.ColourOf(colour), Cover: 1}
		}
		c = c.Legend(networkKeys(networks))
	} else {
		colours := c.Colours(paleFirst(s.Scale), s.Values)
		for i, v := range s.Values {
			if !math.IsNaN(v) && (v != 0 || !s.BareZeros) {
				paints[i] = scene.Paint{Colour: scene.ColourOf(colours.At(v)), Cover: 1}
			}
		}
		c = c.ColourBar(colours)
	}
	s.light(c.Selection, paints)
	s.Cortex.draw(c, func(side int, skin *scene.Skin) {
		skin.Patches, skin.Paints = s.Cortex.halves[side].patches(), paints
	}, s.describe)
}

// paleFirst defaults to a map whose low end is pale, like the cortex and the page.
func paleFirst(scale render.Scale) render.Scale {
	if !scale.Signed {
		scale.Map = cmp.Or(scale.Map, "heat")
	}
	return scale
}

// light outlines the selected regions and fades the rest.
func (s Surface) light(selection render.Selection, paints []scene.Paint) {
	found := false
	for i := range paints {
		paints[i].Outlined = selection.HasRegion(i, s.Regions.Network(i))
		found = found || paints[i].Outlined
	}
	for i := range paints {
		if found && !paints[i].Outlined {
			paints[i].Cover *= 0.4
		}
	}
}

func (s Surface) describe(side int, spot scene.Spot) (render.Hit, bool) {
	h := s.Cortex.halves[side]
	if h.Regions == nil {
		return render.Hit{}, false
	}
	i := h.patches().Label(h.Surface, spot)
	if i < 0 || i >= len(s.Regions.Names) {
		return render.Hit{}, false
	}
	hit := regionHit(s.Regions, i)
	if s.Values != nil {
		hit.Text += "\n" + valueText(s.Scale.Label, s.Values[i])
	}
	return hit, true
}

// Controls implements [render.Controller].
func (s Surface) Controls() render.Controls {
	valued := s.Values != nil
	return render.Controls{Zoom: true, Rotate: true, Colours: valued, Range: valued, Networks: !valued, Views: viewNames(surfaceLayouts, s.Cortex.variant())}
}

// Numbers implements [render.Tabulator].
func (s Surface) Numbers() []render.Numbers {
	table := regionTable(s.Regions)
	if s.Values != nil {
		table.Columns = append(table.Columns, render.Column{Name: cmp.Or(s.Scale.Label, "value"), Values: s.Values})
	}
	return []render.Numbers{table}
}
