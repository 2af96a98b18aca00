package divergence

import (
	"math"
	"slices"

	"github.com/braid/braid/analysis/stats"
)

// Threshold returns a percentile of the divergences of all conditions together.
func Threshold(jsd [][]float64, percentile float64) float64 {
	return stats.Percentile(slices.Concat(jsd...), percentile)
}

// Divergent reports whether a divergence is at or above the threshold, and above 0.
func Divergent(jsd, threshold float64) bool { return jsd >= threshold && jsd > 0 }

// Tally counts the divergent edges among some edges.
type Tally struct{ Edges, Divergent int }

// Share returns divergent edges / edges, or NaN if there are none.
func (t Tally) Share() float64 { return float64(t.Divergent) / float64(t.Edges) }

// Plus returns the tally of both sets of edges.
func (t Tally) Plus(u Tally) Tally { return Tally{t.Edges + u.Edges, t.Divergent + u.Divergent} }

// Count tallies one condition's edges.
func Count(jsd []float64, threshold float64) Tally {
	var t Tally
	for _, v := range jsd {
		t.add(v, threshold)
	}
	return t
}

func (t *Tally) add(jsd, threshold float64) {
	t.Edges++
	if Divergent(jsd, threshold) {
		t.Divergent++
	}
}

// Blocks tallies each pair of networks, as a symmetric table. The diagonal is
// centralized processing (CP), and the rest distributed processing (DP).
type Blocks [][]Tally

// CountBlocks tallies one condition. network numbers each region's network from
// 0; the edges of a region with -1 are left out.
func CountBlocks(jsd []float64, threshold float64, network []int) Blocks {
	blocks := make(Blocks, slices.Max(network)+1)
	for k := range blocks {
		blocks[k] = make([]Tally, len(blocks))
	}
	eachEdge(network, func(e, a, b int) { blocks[min(a, b)][max(a, b)].add(jsd[e], threshold) })
	for a := range blocks {
		for b := range a {
			blocks[a][b] = blocks[b][a]
		}
	}
	return blocks
}

// Of returns the edges within one network, and those between it and the others.
func (blocks Blocks) Of(network int) (within, between Tally) {
	for other, t := range blocks[network] {
		if other != network {
			between = between.Plus(t)
		}
	}
	return blocks[network][network], between
}

// Overall returns the edges within any network, and those between networks.
func (blocks Blocks) Overall() (within, between Tally) {
	for a, row := range blocks {
		within = within.Plus(row[a])
		for _, t := range row[:a] {
			between = between.Plus(t)
		}
	}
	return within, between
}

func eachEdge(network []int, visit func(e, a, b int)) {
	e := 0
	for i, a := range network {
		for _, b := range network[i+1:] {
			if a >= 0 && b >= 0 {
				visit(e, a, b)
			}
			e++
		}
	}
}

// Fifths sorts edges into five percentile bins of a structural measure.
type Fifths struct {
	// Bounds are the percentiles 0, 20, ... 100. A bin is [a, b), the last closed.
	Bounds []float64
	bin    []int8 // -1 for an edge that is left out
}

// NewFifths bins the edges whose measure is finite and, if positiveOnly, above 0.
func NewFifths(measure []float64, positiveOnly bool) Fifths {
	leftOut := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) || positiveOnly && v <= 0 }
	f := Fifths{bin: make([]int8, len(measure))}
	f.Bounds = stats.Percentiles(slices.DeleteFunc(slices.Clone(measure), leftOut), 0, 20, 40, 60, 80, 100)
	for e, v := range measure {
		if leftOut(v) {
			f.bin[e] = -1
			continue
		}
		for _, bound := range f.Bounds[1:5] {
			if v >= bound {
				f.bin[e]++
			}
		}
	}
	return f
}

// Profile is one kind of processing: a tally for each condition and fifth.
type Profile [][5]Tally

// Count returns CP and DP by fifth. network is as for CountBlocks.
func (f Fifths) Count(jsd [][]float64, threshold float64, network []int) (within, between Profile) {
	within, between = make(Profile, len(jsd)), make(Profile, len(jsd))
	for c, values := range jsd {
		eachEdge(network, func(e, a, b int) {
			switch bin := f.bin[e]; {
			case bin < 0:
			case a == b:
				within[c][bin].add(values[e], threshold)
			default:
				between[c][bin].add(values[e], threshold)
			}
		})
	}
	return within, between
}

// ANOVA compares the fifths that hold edges, with conditions as observations.
// With a single condition its F and p are NaN.
func (p Profile) ANOVA() stats.FTest {
	var shares []float64
	var bins []int
	for _, condition := range p {
		for bin, t := range condition {
			if t.Edges > 0 {
				shares, bins = append(shares, t.Share()), append(bins, bin)
			}
		}
	}
	return stats.ANOVA(shares, bins)
}
