// Package graph measures weighted, undirected networks and draws null networks.
//
// A network of n nodes is given by its edges, in the order of package
// connectome. A weight of 0 means no edge.
package graph

import (
	"math/rand/v2"

	"github.com/braid/braid/analysis/connectome"
)

// attemptsPerSwap bounds the search in networks that allow few swaps or none.
const attemptsPerSwap = 50

// Rewire returns a copy of a network after degree-preserving swaps (Maslov and
// Sneppen 2002): a-b and c-d become a-d and c-b, and weights travel with their
// edges. It also returns how many swaps it made, which falls short of swaps when
// hardly any is possible; a complete network allows none.
func Rewire(n int, edges []float64, swaps int, rng *rand.Rand) (rewired []float64, made int) {
	weights := connectome.Square(n, edges)
	present := 0
	for _, w := range edges {
		if w != 0 {
			present++
		}
	}
	// A swap also turns two gaps into two others. Drawing from whichever kind
	// is rarer keeps most attempts successful at any density.
	drawGaps := 2*present > len(edges)
	drawable := make([]bool, n*n)
	var pairs [][2]int32
	for i := range n {
		for j := i + 1; j < n; j++ {
			if (weights[i*n+j] == 0) == drawGaps {
				drawable[i*n+j], drawable[j*n+i] = true, true
				pairs = append(pairs, [2]int32{int32(i), int32(j)})
			}
		}
	}
	exchange := func(a, b, c int) {
		weights[a*n+b], weights[a*n+c] = weights[a*n+c], weights[a*n+b]
		weights[b*n+a], weights[c*n+a] = weights[a*n+b], weights[a*n+c]
		drawable[a*n+b], drawable[b*n+a], drawable[a*n+c], drawable[c*n+a] = false, false, true, true
	}
	for attempt := 0; len(pairs) > 1 && made < swaps && attempt/attemptsPerSwap < swaps; attempt++ {
		first, second := rng.IntN(len(pairs)), rng.IntN(4*len(pairs))
		side, otherSide := second&1, second>>1&1
		second >>= 2
		a, b := int(pairs[first][side]), int(pairs[first][1-side])
		c, d := int(pairs[second][otherSide]), int(pairs[second][1-otherSide])
		if a == c || a == d || b == c || b == d || drawable[a*n+d] || drawable[c*n+b] {
			continue
		}
		exchange(a, b, d)
		exchange(c, d, b)
		pairs[first], pairs[second] = [2]int32{int32(a), int32(d)}, [2]int32{int32(c), int32(b)}
		made++
	}
	return connectome.Upper(n, weights), made
}
