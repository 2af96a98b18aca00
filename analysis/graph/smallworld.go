package graph

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/braid/braid/analysis/connectome"
)

// SmallWorldness returns (C / C_rand) / (L / L_rand): Onnela's clustering and
// the mean distance between joined nodes, each against its mean over so many
// rewired copies. It is NaN for a network that has no triangles to compare.
func SmallWorldness(ctx context.Context, n int, edges []float64, copies int, rng *rand.Rand) (float64, error) {
	const swapsPerEdge = 5 // a swap moves two edges, so each moves ten times
	kept := connectome.Upper(n, positive(n, edges))
	present := 0
	for _, w := range kept {
		if w > 0 {
			present++
		}
	}
	var randomClustering, randomLength float64
	for range copies {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		rewired, _ := Rewire(n, kept, swapsPerEdge*present, rng)
		randomClustering += clustering(n, rewired)
		randomLength += pathLength(n, rewired)
	}
	if randomClustering == 0 {
		return math.NaN(), nil
	}
	return clustering(n, kept) / randomClustering * randomLength / pathLength(n, kept), nil
}
