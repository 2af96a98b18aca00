package divergence

import (
	"context"
	"math"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/parallel"
)

// SearchInformation returns, for each pair of n regions, the bits that a random
// walker with no memory needs to follow the shortest path between them: the sum
// of -log2(w / strength of the region left) over its steps, with lengths 1/w,
// averaged over both directions (Goñi et al. 2014). Weights that are not
// positive are no connection, and a pair with no path gets +Inf.
func SearchInformation(ctx context.Context, n int, weights []float64) ([]float64, error) {
	steps := stepsFrom(n, connectome.Square(n, weights))
	directed := make([]float64, n*n)
	err := parallel.For(ctx, n, func(source int) error {
		search(steps, source, directed[source*n:][:n])
		return nil
	})
	if err != nil {
		return nil, err
	}
	bits := make([]float64, 0, len(weights))
	for i := range n {
		for j := i + 1; j < n; j++ {
			bits = append(bits, (directed[i*n+j]+directed[j*n+i])/2)
		}
	}
	return bits, nil
}

type step struct {
	to           int
	length, bits float64
}

func stepsFrom(n int, weights []float64) [][]step {
	steps := make([][]step, n)
	for from := range n {
		row, strength := weights[from*n:][:n], 0.0
		for _, w := range row {
			strength += max(w, 0)
		}
		for to, w := range row {
			if w > 0 {
				steps[from] = append(steps[from], step{to, 1 / w, math.Log2(strength / w)})
			}
		}
	}
	return steps
}

// search is Dijkstra's algorithm. Group-mean connectomes are dense, so scanning
// for the nearest region costs no more than a heap would.
func search(steps [][]step, source int, bits []float64) {
	distance, open := make([]float64, len(steps)), make([]int, len(steps))
	for i := range steps {
		distance[i], bits[i], open[i] = math.Inf(1), math.Inf(1), i
	}
	distance[source], bits[source] = 0, 0
	for len(open) > 0 {
		nearest, least := -1, math.Inf(1)
		for at, region := range open {
			if distance[region] < least {
				nearest, least = at, distance[region]
			}
		}
		if nearest < 0 {
			return
		}
		from := open[nearest]
		open = append(open[:nearest], open[nearest+1:]...)
		for _, s := range steps[from] {
			if d := least + s.length; d < distance[s.to] {
				distance[s.to], bits[s.to] = d, bits[from]+s.bits
			}
		}
	}
}
