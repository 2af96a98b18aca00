// Package brain draws results on the brain, as charts for package render:
// [Surface] and [SurfaceMaps] on the cortex, [Glass] and [Streamlines] within
// it, [Slices] through it, and the [Connectogram].
//
// It needs no graphics card, so the window and every file show the same
// picture. Coordinates are world millimetres: right, anterior, superior. A
// style's Azimuth drags the near side of a brain to the right, and its
// Elevation downwards.
package brain

import (
	"slices"
	"sync"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Hemisphere is one half of a [Cortex]. Its meshes must pass [mesh.Mesh.Check]
// and face outward, and its lists have an item for each point of Surface.
type Hemisphere struct {
	Surface  *mesh.Mesh
	Inflated *mesh.Mesh // optional, with the same points and triangles
	Depth    []float32  // sulcal depth; measured from Surface if nil
	Regions  []int32    // the region of each point, or -1; optional
	Wall     []bool     // marks the medial wall, which volumes do not colour; optional
}

// Cortex is two hemispheres, made ready to draw when first needed. Keep it for
// as many charts as possible. It is safe for concurrent use.
type Cortex struct {
	halves [2]*half
}

type half struct {
	Hemisphere
	folded, inflated, glass func() *scene.Body
	patches                 func() *scene.Patches
}

// NewCortex keeps what it is given, which must not be changed afterwards.
func NewCortex(left, right Hemisphere) *Cortex {
	return &Cortex{[2]*half{newHalf(left), newHalf(right)}}
}

func newHalf(h Hemisphere) *half {
	depth := sync.OnceValue(func() []float32 {
		if h.Depth != nil {
			return h.Depth
		}
		return h.Surface.Depth()
	})
	body := func(shape func() *mesh.Mesh) func() *scene.Body {
		return sync.OnceValue(func() *scene.Body { return scene.NewBody(shape(), depth()) })
	}
	return &half{
		Hemisphere: h,
		folded:     body(func() *mesh.Mesh { return h.Surface }),
		inflated:   body(func() *mesh.Mesh { return &mesh.Mesh{Points: h.Inflated.Points, Triangles: h.Surface.Triangles} }),
		glass:      body(func() *mesh.Mesh { return softened(h.Surface) }),
		patches: sync.OnceValue(func() *scene.Patches {
			if h.Regions == nil {
				return nil
			}
			return scene.NewPatches(h.Surface, h.Regions)
		}),
	}
}

// softened flattens the folds, so that they do not compete with what is drawn
// over them, and then gives back the size that smoothing took.
func softened(m *mesh.Mesh) *mesh.Mesh {
	soft := m.Smoothed(slices.Repeat([]float32{0.8}, min(len(m.Points)/4000, 40))...)
	for axis := range 3 {
		ends := func(points [][3]float32) (low, high float32) {
			low, high = points[0][axis], points[0][axis]
			for _, p := range points {
				low, high = min(low, p[axis]), max(high, p[axis])
			}
			return low, high
		}
		low, high := ends(m.Points)
		from, to := ends(soft.Points)
		for i := 0; i < len(soft.Points) && from < to; i++ {
			soft.Points[i][axis] = low + (soft.Points[i][axis]-from)*(high-low)/(to-from)
		}
	}
	return soft
}

func (c *Cortex) canInflate() bool {
	return c != nil && c.halves[0].Inflated != nil && c.halves[1].Inflated != nil
}

func (h *half) body(inflated bool) *scene.Body {
	if inflated {
		return h.inflated()
	}
	return h.folded()
}

func narrow(p [3]float64) scene.Vec { return scene.Vec{float32(p[0]), float32(p[1]), float32(p[2])} }

func widen(p scene.Vec) [3]float64 { return [3]float64{float64(p[0]), float64(p[1]), float64(p[2])} }
