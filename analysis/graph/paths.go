package graph

import (
	"math"

	"github.com/braid/braid/analysis/connectome"
)

// positive returns the n x n matrix of the weights above 0.
func positive(n int, edges []float64) []float64 {
	w := connectome.Square(n, edges)
	for i, v := range w {
		if !(v > 0) {
			w[i] = 0
		}
	}
	return w
}

// distances turns an n x n matrix of weights into the lengths of its shortest
// paths, an edge being 1/weight long (Floyd and Warshall).
func distances(n int, w []float64) []float64 {
	for i, v := range w {
		w[i] = 1 / v
	}
	for i := range n {
		w[i*n+i] = 0
	}
	for k := range n {
		through := w[k*n : (k+1)*n]
		for i := range n {
			row := w[i*n : (i+1)*n]
			first := row[k]
			for j, second := range through {
				if first+second < row[j] {
					row[j] = first + second
				}
			}
		}
	}
	return w
}

// GlobalEfficiency returns the mean over pairs of nodes of 1 / distance (Latora
// and Marchiori 2001). Like all the measures it uses the positive weights only,
// an edge being 1/weight long.
func GlobalEfficiency(n int, edges []float64) float64 {
	sum := 0.0
	for _, d := range connectome.Upper(n, distances(n, positive(n, edges))) {
		sum += 1 / d
	}
	return sum / float64(len(edges))
}

// pathLength returns the mean distance between the nodes that a path joins.
func pathLength(n int, edges []float64) float64 {
	var sum, pairs float64
	for _, d := range connectome.Upper(n, distances(n, positive(n, edges))) {
		if !math.IsInf(d, 1) {
			sum, pairs = sum+d, pairs+1
		}
	}
	return sum / pairs
}

// LocalEfficiency returns the mean over nodes of the efficiency among a node's
// neighbours, in the weighted form of Wang et al. (2017): paths are found on the
// cube roots of the lengths.
func LocalEfficiency(n int, edges []float64) float64 {
	return meanOverNeighbourhoods(n, edges, distancesInverted)
}

func distancesInverted(n int, w []float64) {
	for i, d := range distances(n, w) {
		w[i] = 1 / d
	}
}

// clustering returns the mean weighted clustering coefficient (Onnela et al. 2005).
func clustering(n int, edges []float64) float64 {
	return meanOverNeighbourhoods(n, edges, func(int, []float64) {})
}

// meanOverNeighbourhoods averages, over each node u and each pair j, h of its
// neighbours, cbrt(w_uj w_uh) times how closely j and h are tied. tie makes that
// from the cube roots of the weights among the neighbours.
func meanOverNeighbourhoods(n int, edges []float64, tie func(k int, among []float64)) float64 {
	roots := make([]float64, len(edges))
	for e, w := range edges {
		roots[e] = math.Cbrt(w)
	}
	w := positive(n, roots)
	var neighbours []int
	among := make([]float64, 0, n*n)
	total := 0.0
	for u := range n {
		neighbours, among = neighbours[:0], among[:0]
		for j, weight := range w[u*n : (u+1)*n] {
			if weight > 0 {
				neighbours = append(neighbours, j)
			}
		}
		for _, j := range neighbours {
			for _, h := range neighbours {
				among = append(among, w[j*n+h])
			}
		}
		k := len(neighbours)
		tie(k, among)
		for a, j := range neighbours {
			for b, h := range neighbours[:a] {
				total += w[u*n+j] * w[u*n+h] * among[a*k+b] / float64(connectome.EdgeCount(k))
			}
		}
	}
	return total / float64(n)
}
