package brain

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain/internal/scene"
)

// Glass shows a circuit in a see-through brain. Each region is a ball in its
// network's colour, whose area grows with its strength, and each edge a rod,
// coloured by its weight or its direction.
type Glass struct {
	Cortex *Cortex
	Circuit
}

const (
	byDirection = ", by direction"
	byWeight    = ", by weight"
)

var glassLayouts = []layout{
	{"three sides", [][][]shot{{{leftLateral, dorsal, rightLateral}}}},
	{"four sides", [][][]shot{
		{{leftLateral, rightLateral}, {dorsal, posterior}},
		{{leftLateral, dorsal, posterior, rightLateral}},
	}},
	inRow("dorsal", dorsal), inRow("left", shot{fromLeft, bothSides}), inRow("right", shot{fromRight, bothSides}),
	inRow("ventral", ventral), inRow("anterior", anterior), inRow("posterior", posterior),
}

// part is a rod that stands for an edge or, if both ends are one, for a region.
type part struct {
	scene.Rod
	of edge
}

func (p part) isRegion() bool { return p.of.ends[0] == p.of.ends[1] }

// Draw implements [render.Chart].
func (g Glass) Draw(c render.Canvas) {
	d := g.prepare(c)
	chosen, directions := chooseView(glassLayouts, byDirection, c.Style.View)
	directions = directions || d.uniform
	// Rods thin out as they grow in number, to keep the ink about the same.
	radius := min(max(9/math.Sqrt(float64(len(d.drawn)+1)), 0.22), 1.1)
	var parts []part
	for _, e := range d.drawn {
		if g.placed(e.ends[0]) && g.placed(e.ends[1]) {
			rod := scene.Rod{From: narrow(g.Centres[e.ends[0]]), To: narrow(g.Centres[e.ends[1]]), Radius: float32(radius * (0.4 + 0.6*d.share(e)))}
			parts = append(parts, d.edgePart(rod, e, directions))
		}
	}
	d.drawInGlass(c, g.Cortex, chosen, directions, parts, 1)
}

// Controls implements [render.Controller].
func (g Glass) Controls() render.Controls { return g.controls(byDirection) }

func (c Circuit) controls(variant string) render.Controls {
	return render.Controls{Zoom: true, Rotate: true, Colours: true, Range: true, Networks: c.Regions.Networks != nil, Views: viewNames(glassLayouts, variant)}
}

var faded = scene.Colour{R: 0.93, G: 0.93, B: 0.94}

func (d *drawing) edgePart(rod scene.Rod, e edge, directions bool) part {
	if rod.Colour = scene.ColourOf(d.colours.At(e.weight)); directions {
		rod.Colour = directionColour(rod.From, rod.To)
	}
	if d.selecting && d.litEdge(e) {
		rod.Radius = 1.2*rod.Radius + 0.1
	} else if d.selecting {
		rod.Colour, rod.Radius = scene.Mix(rod.Colour, faded, 0.85), 0.5*rod.Radius
	}
	return part{rod, e}
}

// directionColour is red for left-right, green for front-back and blue for up-down.
func directionColour(from, to scene.Vec) scene.Colour {
	length := volume.Distance(widen(from), widen(to)) + 1e-9
	along := func(axis int) float32 { return float32(math.Abs(float64(to[axis]-from[axis])) / length) }
	return scene.Colour{R: 0.06 + 0.88*along(0), G: 0.06 + 0.72*along(1), B: 0.06 + 0.92*along(2)}
}

func directionKeys() []render.Key {
	keys := []render.Key{{Label: "Left–right edges"}, {Label: "Front–back"}, {Label: "Up–down"}}
	for axis := range keys {
		var to scene.Vec
		to[axis] = 1
		keys[axis].Colour = directionColour(scene.Vec{}, to).NRGBA()
	}
	return keys
}

// balls returns a part for each region that has a place. size scales them all.
func (d *drawing) balls(networks []render.Network, size float64) []part {
	joined := 0
	for _, s := range d.strength {
		if s > 0 {
			joined++
		}
	}
	largest := size * min(max(42/math.Sqrt(float64(joined+1)), 2.4), 5.5)
	var parts []part
	for i, colour := range regionColours(networks, len(d.strength)) {
		if !d.placed(i) {
			continue
		}
		ball := scene.Rod{From: narrow(d.Centres[i]), To: narrow(d.Centres[i]), Colour: scene.ColourOf(colour)}
		switch {
		case d.strongest == 0: // with no edges, the regions are the picture
			ball.Radius = float32(min(max(28/math.Sqrt(float64(len(d.strength))), 1.3), 4))
		case d.strength[i] == 0:
			ball.Radius, ball.Colour = float32(0.7*size), scene.Mix(ball.Colour, faded, 0.6)
		default:
			ball.Radius = float32(largest * math.Sqrt(0.06+0.94*d.strength[i]/d.strongest))
		}
		if d.selecting && d.litRegion(i) {
			ball.Radius, ball.Colour = max(1.15*ball.Radius, 2.2), scene.ColourOf(colour)
		} else if d.selecting {
			ball.Colour = scene.Mix(ball.Colour, faded, 0.7)
		}
		parts = append(parts, part{ball, edge{ends: [2]int{i, i}}})
	}
	return parts
}

// drawInGlass adds the regions, the keys and the brain to the parts of edges.
func (d *drawing) drawInGlass(c render.Canvas, cortex *Cortex, chosen layout, directions bool, parts []part, ballSize float64) {
	networks := c.Networks(d.Regions.Networks)
	c = c.Legend(networkKeys(networks))
	if directions && parts != nil {
		c = c.Legend(directionKeys())
	} else if parts != nil {
		c = c.ColourBar(d.colours)
	}
	parts = append(parts, d.balls(networks, ballSize)...)
	// A shot of one hemisphere leaves out whatever reaches the other.
	within := func(sides []int, region int) bool { return len(sides) == 2 || d.sideOfCentre(region) != 1-sides[0] }
	shown := func(sides []int, p *part) bool { return within(sides, p.of.ends[0]) && within(sides, p.of.ends[1]) }
	stage{
		margin: 6,
		outline: func(sides []int) [][]scene.Vec {
			points := make([][]scene.Vec, 1)
			for i := range d.strength {
				if d.placed(i) && within(sides, i) {
					points[0] = append(points[0], narrow(d.Centres[i]))
				}
			}
			for _, side := range sides {
				points = append(points, cortex.halves[side].Surface.Points)
			}
			return points
		},
		scene: func(sides []int) scene.Scene {
			s := scene.Scene{Rods: make([]scene.Rod, 0, len(parts))}
			for _, side := range sides {
				s.Skins = append(s.Skins, scene.Skin{Body: cortex.halves[side].glass(), Glass: true})
			}
			for i := range parts {
				if shown(sides, &parts[i]) {
					s.Rods = append(s.Rods, parts[i].Rod)
				}
			}
			return s
		},
		hit: func(s shot, x, y, reach float32) (render.Hit, bool) {
			return d.nearestPart(slices.DeleteFunc(slices.Clone(parts), func(p part) bool {
				return !shown(s.sides, &p) || p.Distance(s.pose, x, y) > reach
			}), s.pose, x, y)
		},
	}.draw(c, chosen)
}

// nearestPart prefers the foremost ball under the pointer, then whatever is closest.
func (d *drawing) nearestPart(parts []part, pose scene.Pose, x, y float32) (render.Hit, bool) {
	if len(parts) == 0 {
		return render.Hit{}, false
	}
	rank := func(p part) float32 {
		distance := p.Distance(pose, x, y)
		if p.isRegion() && distance <= 0 {
			return -1e5 - scene.Dot(p.From, pose.Toward)
		}
		return distance
	}
	best := slices.MinFunc(parts, func(a, b part) int { return cmp.Compare(rank(a), rank(b)) })
	if best.isRegion() {
		return d.regionHit(best.of.ends[0]), true
	}
	return d.edgeHit(best.of), true
}
