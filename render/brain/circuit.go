package brain

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/render"
)

// MostEdges is how many edges of a [Circuit] are drawn: the strongest, and any
// that is selected. Strengths and the numbers behind a chart count them all.
const MostEdges = 1500

// Circuit is a set of weighted edges between regions.
type Circuit struct {
	Regions render.Regions
	// Centres has the place of each region, with NaN where that is unknown.
	Centres [][3]float64
	// Hemispheres has "L", "R" or "" for each region; where it is empty or nil,
	// the centre decides.
	Hemispheres []string
	// Weights has one for each edge of the upper triangle, by rows. Edges of 0
	// or NaN are absent.
	Weights []float64
	Scale   render.Scale
}

type edge struct {
	ends   [2]int
	weight float64
}

// edges returns those that are present, in the order of Weights.
func (c Circuit) edges() []edge {
	var edges []edge
	n, at := len(c.Regions.Names), 0
	for i := range n {
		for j := i + 1; j < n && at < len(c.Weights); j++ {
			if w := c.Weights[at]; w != 0 && !math.IsNaN(w) {
				edges = append(edges, edge{[2]int{i, j}, w})
			}
			at++
		}
	}
	return edges
}

// Strengths returns, for each region, the sum of the sizes of its edges' weights.
func (c Circuit) Strengths() []float64 { return c.strengths(c.edges()) }

func (c Circuit) strengths(edges []edge) []float64 {
	strengths := make([]float64, len(c.Regions.Names))
	for _, e := range edges {
		if !math.IsInf(e.weight, 0) {
			strengths[e.ends[0]] += math.Abs(e.weight)
			strengths[e.ends[1]] += math.Abs(e.weight)
		}
	}
	return strengths
}

// drawing is a circuit made ready for one canvas.
type drawing struct {
	Circuit
	drawn     []edge // the weakest first
	strength  []float64
	strongest float64 // of the regions
	heaviest  float64 // of the edges
	selection render.Selection
	// selecting says that the selection names something in the circuit.
	selecting bool
	colours   render.Colours
	uniform   bool // every edge has the same weight
}

func (c Circuit) prepare(canvas render.Canvas) *drawing {
	all := c.edges()
	d := &drawing{Circuit: c, strength: c.strengths(all), selection: canvas.Selection, uniform: true}
	for i, s := range d.strength {
		d.strongest, d.selecting = max(d.strongest, s), d.selecting || d.litRegion(i)
	}
	sizes := make([]float64, len(all))
	for i, e := range all {
		sizes[i], d.uniform = math.Abs(e.weight), d.uniform && e.weight == all[0].weight
	}
	least := 0.0
	if len(all) > MostEdges {
		slices.Sort(sizes)
		least = sizes[len(sizes)-MostEdges]
	}
	var rest []edge
	for _, e := range all {
		if d.selecting && len(d.drawn) < MostEdges && d.litEdge(e) && (math.Abs(e.weight) >= least || d.selection.Network == "") {
			d.drawn = append(d.drawn, e)
		} else if math.Abs(e.weight) >= least {
			rest = append(rest, e)
		}
	}
	bySize := func(a, b edge) int { return cmp.Compare(math.Abs(a.weight), math.Abs(b.weight)) }
	slices.SortStableFunc(rest, bySize)
	slices.SortStableFunc(d.drawn, bySize)
	d.drawn = append(thinned(rest, least), d.drawn...)
	weights := make([]float64, len(d.drawn))
	for i, e := range d.drawn {
		if weights[i] = e.weight; !math.IsInf(e.weight, 0) {
			d.heaviest = max(d.heaviest, math.Abs(e.weight))
		}
	}
	if len(weights) > 0 && !c.Scale.Signed && slices.Min(weights) > 0 {
		// The range starts lower, since the palest colours would vanish on white.
		weights = append(weights, max(slices.Min(weights)-0.35*(d.heaviest-slices.Min(weights)), 0))
	}
	d.colours = canvas.Colours(paleFirst(c.Scale), weights)
	return d
}

// thinned cuts sorted edges down to MostEdges. Of those that tie for the least
// weight it keeps an even sample, not the first regions' or the last's.
func thinned(edges []edge, least float64) []edge {
	excess := len(edges) - MostEdges
	if excess <= 0 {
		return edges
	}
	tied := 0
	for tied < len(edges) && math.Abs(edges[tied].weight) == least {
		tied++
	}
	var kept []edge
	for i := range max(tied-excess, 0) {
		kept = append(kept, edges[i*tied/(tied-excess)])
	}
	return append(kept, edges[tied:]...)
}

func (d *drawing) litRegion(i int) bool { return d.selection.HasRegion(i, d.Regions.Network(i)) }

func (d *drawing) litEdge(e edge) bool { return d.selection.HasEdge(d.Regions, e.ends[0], e.ends[1]) }

// share returns an edge's weight as a fraction of the heaviest.
func (d *drawing) share(e edge) float64 {
	if !(math.Abs(e.weight) < d.heaviest) {
		return 1
	}
	return math.Abs(e.weight) / d.heaviest
}

func (d *drawing) regionHit(i int) render.Hit {
	hit := regionHit(d.Regions, i)
	hit.Text += "\n" + valueText("Strength", d.strength[i])
	return hit
}

func (d *drawing) edgeHit(e edge) render.Hit {
	return render.Hit{
		Text:      d.Regions.Names[e.ends[0]] + " – " + d.Regions.Names[e.ends[1]] + "\n" + valueText(d.Scale.Label, e.weight),
		Selection: render.Selection{Edge: &e.ends},
	}
}

func (c Circuit) placed(i int) bool {
	return i < len(c.Centres) && math.Abs(c.Centres[i][0])+math.Abs(c.Centres[i][1])+math.Abs(c.Centres[i][2]) < 1e4
}

// side returns 0 for a region on the left, 1 on the right, and -1 on the midline.
func (c Circuit) side(i int) int {
	if i < len(c.Hemispheres) && c.Hemispheres[i] != "" {
		return slices.Index(sideLetter[:], c.Hemispheres[i])
	}
	return c.sideOfCentre(i)
}

func (c Circuit) sideOfCentre(i int) int {
	switch {
	case !c.placed(i) || math.Abs(c.Centres[i][0]) <= 2:
		return -1
	case c.Centres[i][0] < 0:
		return 0
	}
	return 1
}

// Numbers implements [render.Tabulator] for the charts of a circuit.
func (c Circuit) Numbers() []render.Numbers {
	all := c.edges()
	from, to, weights := make([]string, len(all)), make([]string, len(all)), make([]float64, len(all))
	for i, e := range all {
		from[i], to[i], weights[i] = c.Regions.Names[e.ends[0]], c.Regions.Names[e.ends[1]], e.weight
	}
	nodes := regionTable(c.Regions)
	nodes.Columns = append(nodes.Columns, render.Column{Name: "strength", Values: c.strengths(all)})
	for axis := 0; axis < 3 && len(c.Centres) == len(c.Regions.Names); axis++ {
		column := render.Column{Name: "xyz"[axis : axis+1], Values: make([]float64, len(c.Centres))}
		for i, centre := range c.Centres {
			column.Values[i] = centre[axis]
		}
		nodes.Columns = append(nodes.Columns, column)
	}
	return []render.Numbers{{Name: "edges", Columns: []render.Column{
		{Name: "region_a", Text: from}, {Name: "region_b", Text: to}, {Name: cmp.Or(c.Scale.Label, "weight"), Values: weights},
	}}, nodes}
}
