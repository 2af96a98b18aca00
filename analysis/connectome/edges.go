// Package connectome builds and reshapes connectivity matrices.
//
// An edge is a pair of regions i < j. Edges are numbered along the rows of the
// upper triangle, as NumPy's triu_indices numbers them.
package connectome

import "math"

// EdgeCount returns the number of edges between n regions.
func EdgeCount(n int) int { return n * (n - 1) / 2 }

// EdgeIndex returns the number of the edge between regions i and j, of n.
func EdgeIndex(n, i, j int) int {
	if i > j {
		i, j = j, i
	}
	return i*(2*n-i-1)/2 + j - i - 1
}

// Square returns the symmetric n x n matrix, by rows, that has the given edges
// and a zero diagonal.
func Square(n int, edges []float64) []float64 {
	m := make([]float64, n*n)
	e := 0
	for i := range n {
		for j := i + 1; j < n; j++ {
			m[i*n+j], m[j*n+i] = edges[e], edges[e]
			e++
		}
	}
	return m
}

// Upper returns the edges of an n x n matrix stored by rows.
func Upper(n int, m []float64) []float64 {
	edges := make([]float64, 0, EdgeCount(n))
	for i := range n {
		edges = append(edges, m[i*n+i+1:(i+1)*n]...)
	}
	return edges
}

// Edges holds one connectome's edge values, read-only. It keeps single
// precision where that loses nothing, which halves a cohort's memory without
// rounding a user's number across a histogram's bin edge.
type Edges struct {
	single []float32
	double []float64
}

// NewEdges takes ownership of values.
func NewEdges(values []float64) Edges {
	for _, v := range values {
		if float64(float32(v)) != v && !math.IsNaN(v) {
			return Edges{double: values}
		}
	}
	e := Edges{single: make([]float32, len(values))}
	convert(e.single, values)
	return e
}

// NewEdges32 takes ownership of values.
func NewEdges32(values []float32) Edges { return Edges{single: values} }

// Len returns the number of edges; 0 for the zero value.
func (e Edges) Len() int { return len(e.single) + len(e.double) }

// Bytes returns the memory that the edges take.
func (e Edges) Bytes() int64 { return int64(4*len(e.single) + 8*len(e.double)) }

// At returns the value of edge i.
func (e Edges) At(i int) float64 {
	if e.single != nil {
		return float64(e.single[i])
	}
	return e.double[i]
}

// Read fills dst with the edges from index from on.
func (e Edges) Read(dst []float64, from int) {
	if e.single != nil {
		convert(dst, e.single[from:from+len(dst)])
		return
	}
	copy(dst, e.double[from:from+len(dst)])
}

// Values returns a copy of all the edges.
func (e Edges) Values() []float64 {
	values := make([]float64, e.Len())
	e.Read(values, 0)
	return values
}

// Single returns the edges in single precision. It copies only if they are
// stored in double precision; the caller must not write to the result.
func (e Edges) Single() []float32 {
	if e.double == nil {
		return e.single
	}
	values := make([]float32, len(e.double))
	convert(values, e.double)
	return values
}

func convert[To, From float32 | float64](dst []To, src []From) {
	for i, v := range src {
		dst[i] = To(v)
	}
}
