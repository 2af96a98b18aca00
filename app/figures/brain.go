package figures

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain"
)

// brains makes the figures that put one run's results on the brain. The cortex
// is read once, when the first of them is drawn.
type brains struct {
	folder  *results.Folder
	cortex  func() (brainCortex, error)
	bundles func() (atlas.Bundles, error)
}

// brainCortex is an anatomy made ready to draw.
type brainCortex struct {
	*brain.Cortex
	atlas.Sources
	hidden int // regions with no vertex
}

func brainsOf(folder *results.Folder) *brains {
	return &brains{
		folder: folder,
		cortex: sync.OnceValues(func() (brainCortex, error) {
			anatomy, err := atlas.Open(folder.Dir, folder.Regions)
			if err != nil {
				return brainCortex{}, err
			}
			return newBrainCortex(anatomy, len(folder.Regions)), nil
		}),
		bundles: sync.OnceValues(func() (atlas.Bundles, error) { return atlas.OpenBundles(folder.Dir) }),
	}
}

func newBrainCortex(a *atlas.Anatomy, regions int) brainCortex {
	var halves [2]brain.Hemisphere
	seen, hidden := make([]bool, regions), regions
	for side := range halves {
		halves[side] = brain.Hemisphere{Surface: a.Surfaces[side], Inflated: a.Inflated[side], Depth: a.Depth[side], Regions: a.Rows[side], Wall: a.Wall[side]}
		for _, row := range a.Rows[side] {
			if row >= 0 && !seen[row] {
				seen[row], hidden = true, hidden-1
			}
		}
	}
	return brainCortex{brain.NewCortex(halves[0], halves[1]), a.Sources, hidden}
}

// name says which brain is drawn.
func (c brainCortex) name() string {
	if c.Surface == "" {
		return "the Colin27 brain (Holmes et al. 1998)"
	}
	return "the study's surfaces (" + c.Surface + ")"
}

// division says how the regions were laid on the cortex.
func (c brainCortex) division() string {
	text := "Regions are those of " + c.Atlas + ", on " + c.name() + "."
	switch {
	case c.Atlas == "":
		text = "Each point of " + c.name() + " is coloured by the nearest region centre, so the borders are not the atlas's own."
	case c.Projected:
		text = "Each point of " + c.name() + " takes the nearest label of " + c.Atlas + "."
	}
	if c.hidden > 0 {
		text += " Not shown, being off the cortex or without a place: " + lists.Count(c.hidden, "region") + "."
	}
	return text
}

// brainValues is a value for each region; NaN leaves one uncoloured. In it and
// its like, Caption says what the values are; how they are drawn is added.
type brainValues struct {
	Values  []float64
	Scale   render.Scale
	Caption string
}

const (
	turningHelp = "Drag to turn the brain, scroll to zoom, and point at it for names and values."

	noCoordinates = "The regions have no coordinates, so they cannot be drawn on a brain. Add x, y and z columns (MNI millimetres) " +
		"to the region table, or choose an atlas, your own or from the atlas library, and run again."
	noCortex = "None of the regions lies on the cortex. If they should, check that their coordinates are MNI millimetres."
)

func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// brainFigure completes a figure that draws what source gives. The help and the
// size are those of its kind.
func brainFigure[T brainValues | brainEdges | brainMaps](f, kind Figure, source func(View) (T, error), chart func(T) (render.Chart, string, error)) Figure {
	f.Brain, f.Help = true, sentences(f.Help, kind.Help)
	if f.WidthMM == 0 {
		f.WidthMM, f.HeightMM = kind.WidthMM, kind.HeightMM
	}
	f.draw = func(view View) (render.Chart, string, error) {
		content, err := source(view)
		if err != nil {
			return nil, "", err
		}
		return chart(content)
	}
	return f
}

// surfaceFigure draws regional values on the cortex.
func (b *brains) surfaceFigure(f Figure, source func(View) (brainValues, error)) Figure {
	return brainFigure(f, Figure{
		WidthMM: oneColumn, HeightMM: 64,
		Help: "A region has one colour throughout; grey cortex has no value or a count of 0, and subcortical regions are not shown. " + turningHelp,
	}, source, b.surface)
}

func (b *brains) surface(v brainValues) (render.Chart, string, error) {
	if unplaced(b.folder.Regions) == len(b.folder.Regions) {
		return brainMessage(noCoordinates, v.Caption)
	}
	cortex, err := b.cortex()
	if err != nil {
		return nil, "", err
	}
	if cortex.hidden == len(b.folder.Regions) {
		return brainMessage(noCortex, v.Caption)
	}
	chart := brain.Surface{Cortex: cortex.Cortex, Regions: regionsOf(b.folder), Values: v.Values, Scale: v.Scale}
	zeros := ""
	if !v.Scale.Signed && slices.Contains(v.Values, 0) && !slices.ContainsFunc(v.Values, func(value float64) bool { return value < 0 }) {
		chart.BareZeros, zeros = true, "Regions of 0 are left grey."
	}
	return chart, sentences(v.Caption, zeros, cortex.division(), sidesNote(b.folder.Regions)), nil
}

func brainMessage(text, caption string) (render.Chart, string, error) {
	return render.Message{Text: text}, sentences(caption, text), nil
}

func unplaced(regions []atlas.Region) int {
	return len(slices.DeleteFunc(slices.Clone(regions), func(r atlas.Region) bool { return r.Placed }))
}

// sidesNote explains the letters, and repeats the doubt if names and
// coordinates disagree, since a figure travels without the run's warnings.
func sidesNote(regions []atlas.Region) string {
	if wrong, _ := atlas.Crossed(regions); wrong != nil {
		return "L, left; R, right, by the coordinates, which contradict the names of " + lists.Count(len(wrong), "region") + "."
	}
	return "L, left; R, right."
}

func brainCircuit(regions []atlas.Region, e brainEdges) brain.Circuit {
	c := brain.Circuit{Regions: regionsOf(&results.Folder{Regions: regions}), Weights: e.Weights, Scale: e.Scale}
	for _, r := range regions {
		if !r.Placed {
			r.Centre = [3]float64{math.NaN(), math.NaN(), math.NaN()}
		}
		c.Centres, c.Hemispheres = append(c.Centres, r.Centre), append(c.Hemispheres, r.Hemisphere)
	}
	return c
}
