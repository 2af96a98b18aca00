package figures

import (
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

// brains makes the figures that put one run's results on the brain.
type brains struct{ folder *results.Folder }

func brainsOf(folder *results.Folder) *brains { return &brains{folder} }

// brainValues is a value for each region; NaN leaves one uncoloured. In it and
// its like, Caption says what the values are; how they are drawn is added.
type brainValues struct {
	Values  []float64
	Scale   render.Scale
	Caption string
}

// brainEdges is a weight for each edge of the upper triangle; 0 or NaN leaves
// one out.
type brainEdges struct {
	Weights []float64
	Scale   render.Scale
	Caption string
}

// brainMaps is volumes on one grid. Values nearer to zero than Threshold are
// not shown, nor negative ones unless the scale is signed.
type brainMaps struct {
	Grid      volume.Grid
	Labels    []string
	Maps      [][]float32
	Threshold float64
	Scale     render.Scale
	Caption   string
}

func (b *brains) surfaceFigure(f Figure, source func(View) (brainValues, error)) Figure {
	return brainFigure(f, source, b.surface)
}

func (b *brains) glassFigure(f Figure, source func(View) (brainEdges, error)) Figure {
	return brainFigure(f, source, b.glass)
}

func (b *brains) connectogramFigure(f Figure, source func(View) (brainEdges, error)) Figure {
	return brainFigure(f, source, b.glass)
}

func (b *brains) circuitFigures(f Figure, source func(View) (brainEdges, error)) []Figure {
	ring := f
	ring.Name += "_connectogram"
	return []Figure{b.glassFigure(f, source), b.connectogramFigure(ring, source)}
}

func (b *brains) mapsFigure(f Figure, source func(View) (brainMaps, error)) Figure {
	return brainFigure(f, source, b.slices)
}

func (b *brains) slicesFigure(f Figure, source func(View) (brainMaps, error)) Figure {
	return brainFigure(f, source, b.slices)
}

func brainFigure[T brainValues | brainEdges | brainMaps](f Figure, source func(View) (T, error), chart func(T) (render.Chart, string, error)) Figure {
	f.Brain, f.WidthMM, f.HeightMM = true, twoColumns, 80
	f.draw = func(view View) (render.Chart, string, error) {
		content, err := source(view)
		if err != nil {
			return nil, "", err
		}
		return chart(content)
	}
	return f
}

const noCoordinates = "To see this on the brain, add x, y and z columns (MNI millimetres) to the region table, or choose an atlas, and run again."

func (b *brains) surface(v brainValues) (render.Chart, string, error) {
	return render.Message{Text: noCoordinates}, v.Caption, nil
}

func (b *brains) glass(e brainEdges) (render.Chart, string, error) {
	return render.Message{Text: noCoordinates}, e.Caption, nil
}

func (b *brains) slices(m brainMaps) (render.Chart, string, error) {
	return render.Message{Text: noCoordinates}, m.Caption, nil
}
