// Package graph measures weighted, undirected networks and draws null networks.
//
// A network of n nodes is given by its edges, in the order of package
// connectome. A weight of 0 means no edge.
package graph

import (
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/analysis/connectome"
)

// attemptsPerSwap bounds the search in networks that allow few swaps or none.
const attemptsPerSwap = 50

// Rewire returns a copy of a network after degree-preserving swaps (Maslov and
// Sneppen 2002): a-b and c-d become a-d and c-b, and weights travel with their
// edges. It also returns how many swaps it made, which falls short of swaps when
// hardly any is possible; a complete network allows none.
func Rewire(n int, edges []float64, swaps int, rng *rand.Rand) (rewired []float64, made int) {
	rewired = slices.Clone(edges)
	present := 0
	for _, w := range edges {
		if w != 0 {
			present++
		}
	}
	// A swap also turns two gaps into two others. Drawing from whichever kind
	// is rarer keeps most attempts successful at any density.
	drawGaps := 2*present > len(edges)
	drawable := make([]bool, len(edges))
	var pairs [][2]int32
	for i := range n {
		for j := i + 1; j < n; j++ {
			if e := connectome.EdgeIndex(n, i, j); (edges[e] == 0) == drawGaps {
				drawable[e] = true
				pairs = append(pairs, [2]int32{int32(i), int32(j)})
			}
		}
	}
	edge := func(i, j int) int { return connectome.EdgeIndex(n, min(i, j), max(i, j)) }
	exchange := func(old, fresh int) {
		rewired[old], rewired[fresh] = rewired[fresh], rewired[old]
		drawable[old], drawable[fresh] = false, true
	}
	for attempt := 0; len(pairs) > 1 && made < swaps && attempt/attemptsPerSwap < swaps; attempt++ {
		first, second := rng.IntN(len(pairs)), rng.IntN(4*len(pairs))
		side, otherSide := second&1, second>>1&1
		second >>= 2
		a, b := int(pairs[first][side]), int(pairs[first][1-side])
		c, d := int(pairs[second][otherSide]), int(pairs[second][1-otherSide])
		if a == c || a == d || b == c || b == d || drawable[edge(a, d)] || drawable[edge(c, b)] {
			continue
		}
		exchange(edge(a, b), edge(a, d))
		exchange(edge(c, d), edge(c, b))
		pairs[first], pairs[second] = [2]int32{int32(a), int32(d)}, [2]int32{int32(c), int32(b)}
		made++
	}
	return rewired, made
}
