package reading

import (
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
)

// RegionsOfEdges returns the number of regions that have so many edges, or 0.
func RegionsOfEdges(edges int) int {
	n := int(math.Round((1 + math.Sqrt(1+8*float64(edges))) / 2))
	if n < 3 || connectome.EdgeCount(n) != edges {
		return 0
	}
	return n
}

func expand(n int, row []float64, byColumn bool) []float64 {
	edges := slices.Clone(row)
	if byColumn {
		for j := range n {
			for i := range j {
				edges[connectome.EdgeIndex(n, i, j)] = row[connectome.EdgeCount(j)+i]
			}
		}
	}
	return edges
}

// LikelierByColumn reports whether a row of edges that was read along the rows
// is better read down the columns, and the reverse. In the right order, strong
// edges gather on the same regions.
func LikelierByColumn(n int, edges []float64, readByColumn bool) bool {
	other := expand(n, edges, true)
	if readByColumn {
		for j := range n {
			for i := range j {
				other[connectome.EdgeCount(j)+i] = edges[connectome.EdgeIndex(n, i, j)]
			}
		}
	}
	const clearly = 1.25
	return readByColumn != (clustering(n, other) > clearly*math.Abs(clustering(n, edges)))
}

// clustering is the summed product around triangles of the centred edges, on a
// bounded sample of regions.
func clustering(n int, edges []float64) (sum float64) {
	mean := 0.0
	for _, v := range edges {
		mean += v / float64(len(edges))
	}
	m := connectome.Square(n, edges)
	step := n/100 + 1
	for i := 0; i < n; i += step {
		for j := i + step; j < n; j += step {
			for k := j + step; k < n; k += step {
				sum += (m[i*n+j] - mean) * (m[j*n+k] - mean) * (m[i*n+k] - mean)
			}
		}
	}
	return sum
}
