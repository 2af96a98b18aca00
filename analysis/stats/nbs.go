package stats

import (
	"math"
	"slices"
)

// Component is a connected set of edges whose |t| passes a threshold: the unit
// of the network-based statistic (Zalesky, Fornito and Bullmore 2010).
type Component struct {
	Edges []int
	// P compares its number of edges with each permutation's largest component.
	// It is NaN with no permutations.
	P float64
}

func components(regions int, t []float64, threshold float64) []Component {
	ends, f := edgeEnds(regions), newForest(regions)
	var passed []int
	for e, v := range t {
		if math.Abs(v) > threshold {
			passed = append(passed, e)
			f.join(ends[e])
		}
	}
	var found []Component
	place := map[int32]int{}
	for _, e := range passed {
		root := f.root(ends[e][0])
		if _, ok := place[root]; !ok {
			place[root], found = len(found), append(found, Component{P: math.NaN()})
		}
		found[place[root]].Edges = append(found[place[root]].Edges, e)
	}
	slices.SortStableFunc(found, func(a, b Component) int { return len(b.Edges) - len(a.Edges) })
	return found
}

func edgeEnds(regions int) (ends [][2]int32) {
	for i := range int32(regions) {
		for j := i + 1; j < int32(regions); j++ {
			ends = append(ends, [2]int32{i, j})
		}
	}
	return ends
}

// forest is a union-find over regions that counts each component's edges.
type forest struct {
	parent, edges []int32
	largest       int32
}

func newForest(regions int) forest {
	f := forest{parent: make([]int32, regions), edges: make([]int32, regions)}
	for i := range f.parent {
		f.parent[i] = int32(i)
	}
	return f
}

func (f *forest) root(region int32) int32 {
	for f.parent[region] != region {
		f.parent[region] = f.parent[f.parent[region]]
		region = f.parent[region]
	}
	return region
}

func (f *forest) join(ends [2]int32) {
	a, b := f.root(ends[0]), f.root(ends[1])
	if a != b {
		f.parent[b] = a
		f.edges[a] += f.edges[b]
	}
	f.edges[a]++
	f.largest = max(f.largest, f.edges[a])
}
