package brain

import (
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Streamlines shows the fibres that join the regions of a circuit's edges in a
// see-through brain, coloured by their direction or by the edge's weight.
type Streamlines struct {
	Cortex *Cortex
	Circuit
	// Bundles has the streamlines between two regions, the lower-numbered first.
	Bundles map[[2]int][][][3]float32
}

// mostStreamlines keeps the picture legible and quick to turn. Each edge has at
// least one, if its bundle does.
const mostStreamlines = 2500

// Draw implements [render.Chart].
func (s Streamlines) Draw(c render.Canvas) {
	d := s.prepare(c)
	chosen, weights := chooseView(glassLayouts, byWeight, c.Style.View)
	directions := !weights || d.uniform
	each := s.quota(d.drawn)
	var parts []part
	for _, e := range d.drawn {
		bundle := s.Bundles[e.ends]
		for _, line := range bundle[:min(len(bundle), each)] {
			for i := 1; i < len(line); i++ {
				parts = append(parts, d.edgePart(scene.Rod{From: line[i-1], To: line[i], Radius: 0.28}, e, directions))
			}
		}
	}
	d.drawInGlass(c, s.Cortex, chosen, directions, parts, 0.6)
}

// quota returns how many streamlines an edge may have.
func (s Streamlines) quota(edges []edge) int {
	for each := 2; ; each++ {
		drawn, more := 0, false
		for _, e := range edges {
			drawn, more = drawn+min(len(s.Bundles[e.ends]), each), more || len(s.Bundles[e.ends]) > each
		}
		if drawn > mostStreamlines {
			return each - 1
		}
		if !more {
			return each
		}
	}
}

// Controls implements [render.Controller].
func (s Streamlines) Controls() render.Controls { return s.controls(byWeight) }
