package figures

import (
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain"
	"github.com/braid/braid/resources/braintemplate"
)

// brainMaps is volumes on one grid. Values nearer to zero than Threshold are
// not shown, nor negative ones unless the scale is signed.
type brainMaps struct {
	Grid      volume.Grid
	Labels    []string
	Maps      [][]float32
	Threshold float64
	Scale     render.Scale
	Caption   string
	Across    bool // slices: a column for each map, not a row
}

func (m brainMaps) chart() brain.Maps {
	return brain.Maps{Grid: m.Grid, Volumes: m.Maps, Labels: m.Labels, Threshold: m.Threshold, Scale: m.Scale}
}

// inTemplate reports whether enough of the voxels that are not zero lie within a
// brain in MNI space.
func (m brainMaps) inTemplate() bool {
	grid, underlay := braintemplate.Underlay()
	toVoxel, _ := grid.Affine.Inverse()
	inside, all := 0, 0
	for _, values := range m.Maps {
		for i := 0; i < len(values); i += 1 + len(values)/20011 {
			if values[i] == 0 {
				continue
			}
			all++
			if at := grid.Nearest(toVoxel.Apply(m.Grid.World(i))); at >= 0 && underlay[at] > 0 {
				inside++
			}
		}
	}
	// An unmasked scan of the whole head is about a quarter brain.
	return 6*inside >= all
}

// slicesFigure draws a row of three slices for each map.
func (b *brains) slicesFigure(f Figure, source func(View) (brainMaps, error)) Figure {
	return brainFigure(f, Figure{
		WidthMM: 140, HeightMM: 140,
		Help: "Click a slice to move the others there. The anatomy beneath is a template, not the subject's own.",
	}, source, b.slices)
}

func (b *brains) slices(m brainMaps) (render.Chart, string, error) {
	chart, note := brain.Slices{Maps: m.chart(), Across: m.Across}, "The maps do not seem to be in MNI space, so no anatomy is drawn beneath."
	if m.inTemplate() {
		chart.UnderlayGrid, chart.Underlay = braintemplate.Underlay()
		note = "The anatomy is the Colin27 brain (Holmes et al. 1998), and coordinates are MNI millimetres."
	}
	return chart, sentences(m.Caption, note, "L, left; R, right; P, posterior; A, anterior."), nil
}

// mapsFigure draws each map on the cortex.
func (b *brains) mapsFigure(f Figure, source func(View) (brainMaps, error)) Figure {
	return brainFigure(f, Figure{
		WidthMM: twoColumns, HeightMM: 105,
		Help: "Only what meets the cortical surface is shown; the slices show deeper parts. " + turningHelp,
	}, source, func(m brainMaps) (render.Chart, string, error) {
		cortex, err := b.cortex()
		if err != nil {
			return nil, "", err
		}
		if cortex.Surface == "" && !m.inTemplate() {
			return brainMessage("The maps do not seem to be in MNI space, so they cannot be drawn on the built-in brain. Give surfaces in their space, and run again.", m.Caption)
		}
		note := "The maps are interpolated at each point of " + cortex.name() + ". L, left; R, right."
		return brain.SurfaceMaps{Cortex: cortex.Cortex, Maps: m.chart()}, sentences(m.Caption, note), nil
	})
}
