package graph

import "math/bits"

// Sparsity returns the share of the possible edges that are weak: at or below
// the threshold.
func Sparsity(edges []float64, threshold float64) float64 {
	weak := len(edges)
	for _, w := range edges {
		if w > threshold {
			weak--
		}
	}
	return float64(weak) / float64(len(edges))
}

// CostEfficiency returns the global efficiency minus the density of the binary
// network of the edges above the threshold (Bassett et al. 2009).
func CostEfficiency(n int, edges []float64, threshold float64) float64 {
	words := (n + 63) / 64
	neighbours := make([]uint64, n*words)
	e := 0
	for i := range n {
		for j := i + 1; j < n; j++ {
			if edges[e] > threshold {
				neighbours[i*words+j/64] |= 1 << (j % 64)
				neighbours[j*words+i/64] |= 1 << (i % 64)
			}
			e++
		}
	}
	seen, steps := make([]uint64, words), make([]int, n)
	queue := make([]int, 0, n)
	efficiency := 0.0
	for start := range n {
		clear(seen)
		seen[start/64], steps[start] = 1<<(start%64), 0
		queue = append(queue[:0], start)
		for at := 0; at < len(queue); at++ {
			from := queue[at]
			for word, near := range neighbours[from*words : (from+1)*words] {
				for fresh := near &^ seen[word]; fresh != 0; fresh &= fresh - 1 {
					to := 64*word + bits.TrailingZeros64(fresh)
					steps[to] = steps[from] + 1
					efficiency += 1 / float64(steps[to])
					queue = append(queue, to)
				}
				seen[word] |= near
			}
		}
	}
	return efficiency/float64(n*(n-1)) - (1 - Sparsity(edges, threshold))
}
