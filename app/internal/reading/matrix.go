// Package reading turns one array of a file into a connectome's edges, and
// records what a cohort's checks need to know of it.
package reading

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/numbers"
)

// Layout is how a file held its edges.
type Layout int

// The layouts.
const (
	Symmetric   Layout = iota
	OneTriangle        // mirrored
	Asymmetric         // the triangles were averaged
	EdgeRow            // a row of N(N-1)/2 edges
	Cropped            // sources x targets, cut to the sources
	FromSeries
)

// Diagonal is what a matrix had on its diagonal.
type Diagonal int

// The diagonals that say something about the other values.
const (
	Uninformative Diagonal = iota
	Ones
	Infinite
	Large     // a stand-in for atanh(1), such as 4 or 18.7
	Variances // positive, varied, and bounding their rows as a covariance's do
	ConnZ     // NaN, in the variable that CONN keeps Fisher z in
)

// Facts is all that is kept of an array but its edges.
type Facts struct {
	Regions  int
	Names    []string // of the regions, if the file has them
	Labels   []int    // of the regions, if a parcellation made them
	Layout   Layout
	Diagonal Diagonal
	// Asymmetry is the largest difference between the triangles.
	Asymmetry float64
	Range     Range
	Series    SeriesFacts
	Notes     []string
}

// Connectome is an array as edges. A missing edge is NaN.
type Connectome struct {
	Facts
	Edges connectome.Edges
	// Digest is equal for equal edges.
	Digest uint64
}

type number interface{ float32 | float64 }

// FromMatrix reads a square matrix or a row of edges. byColumn says that such a
// row runs down the columns of the upper triangle. The result shares no memory with a.
func FromMatrix(a *array.Array, byColumn bool) (*Connectome, error) {
	_, rows, columns := a.Matrices()
	c := &Connectome{Facts: Facts{Regions: rows, Notes: a.Notes}}
	switch n := RegionsOfEdges(a.Len()); {
	case min(rows, columns) == 1 && n > 0:
		c.Regions, c.Layout = n, EdgeRow
	case rows < columns && len(a.RowNames) == rows && len(a.ColumnNames) == columns && slices.Equal(a.ColumnNames[:rows], a.RowNames):
		c.Layout = Cropped
	case rows != columns:
		return nil, &NotSquare{rows, columns}
	}
	if c.Regions < 2 || c.Regions > numbers.MaxRegions {
		return nil, fmt.Errorf("expected a matrix of 2 to %d regions, found %d x %d; Braid works on regions, not voxels or vertices", numbers.MaxRegions, rows, columns)
	}
	if c.Layout == EdgeRow {
		c.setEdges(expand(c.Regions, a.Float64(), byColumn))
		return c, nil
	}
	a = columnsInRowOrder(a, rows, columns)
	if c.Names = a.RowNames; len(a.ColumnNames) >= rows {
		c.Names = a.ColumnNames[:rows]
	}
	c.Names = cloneNames(c.Names, rows)
	if a.Single != nil {
		reduce(c, a.Single, columns, a.Name)
	} else {
		reduce(c, a.Data, columns, a.Name)
	}
	return c, nil
}

// NotSquare is the error for an array that is no connectivity matrix.
type NotSquare struct{ Rows, Columns int }

func (e *NotSquare) Error() string {
	return fmt.Sprintf("expected a square matrix, found %d rows and %d columns; check that the file is whole, or list it under timeseries if it is a time series", e.Rows, e.Columns)
}

func cloneNames(names []string, count int) []string {
	if len(names) != count {
		return nil
	}
	return strings.Split(strings.Join(names, "\x00")+"\x00", "\x00")[:count]
}

// columnsInRowOrder mends a table whose rows and columns were sorted apart.
func columnsInRowOrder(a *array.Array, rows, columns int) *array.Array {
	if rows != columns || len(a.RowNames) != rows || len(a.ColumnNames) != rows || slices.Equal(a.RowNames, a.ColumnNames) {
		return a
	}
	place := make(map[string]int, columns)
	for j, name := range a.ColumnNames {
		place[name] = j
	}
	values, sorted := a.Float64(), make([]float64, rows*rows)
	for j, name := range a.RowNames {
		from, ok := place[name]
		if !ok {
			return a
		}
		delete(place, name)
		for i := range rows {
			sorted[i*rows+j] = values[i*rows+from]
		}
	}
	return &array.Array{Name: a.Name, Shape: a.Shape, Data: sorted, ColumnNames: a.RowNames}
}

// reduce takes the edges of the leading square of m, whose rows are stride long.
func reduce[T number](c *Connectome, m []T, stride int, variable string) {
	n := c.Regions
	edges := make([]T, 0, connectome.EdgeCount(n))
	for i := range n {
		edges = append(edges, m[i*stride+i+1:i*stride+n]...)
	}
	c.Diagonal = diagonal(m, n, stride, variable)
	if mirrors(m, n, stride) {
		keep(c, edges)
		return
	}
	lower := make([]T, 0, len(edges))
	for i := range n {
		for j := i + 1; j < n; j++ {
			lower = append(lower, m[j*stride+i])
		}
	}
	filled := func(v T) bool { return v != 0 && !math.IsNaN(float64(v)) }
	switch above, below := slices.ContainsFunc(edges, filled), slices.ContainsFunc(lower, filled); {
	case above && !below:
		c.Layout = OneTriangle
		keep(c, edges)
	case below && !above:
		c.Layout = OneTriangle
		keep(c, lower)
	default:
		average(c, edges, lower)
	}
}

// mirrors compares the triangles tile by tile, which keeps both in the processor's cache.
func mirrors[T number](m []T, n, stride int) bool {
	const tile = 64
	for top := 0; top < n; top += tile {
		for left := top; left < n; left += tile {
			right := min(left+tile, n)
			for i := top; i < min(top+tile, n); i++ {
				from := max(left, i+1)
				at := from*stride + i
				for _, v := range m[i*stride+from : i*stride+right] {
					if v != m[at] {
						return false
					}
					at += stride
				}
			}
		}
	}
	return true
}

func average[T number](c *Connectome, upper, lower []T) {
	var largest, worst float64
	for e, v := range upper {
		if difference := math.Abs(float64(v) - float64(lower[e])); difference <= math.MaxFloat64 {
			if difference > worst {
				worst = difference
			}
			if size := math.Abs(float64(v)); size > largest {
				largest = size
			}
		}
	}
	// Programs compute r(i, j) and r(j, i) apart, and round them differently.
	if worst <= 2e-6*largest {
		for e, v := range lower {
			upper[e] = (upper[e] + v) / 2
		}
		keep(c, upper)
		return
	}
	mean := make([]float64, len(upper))
	for e, v := range lower {
		mean[e] = (float64(upper[e]) + float64(v)) / 2
	}
	c.Layout, c.Asymmetry = Asymmetric, worst
	c.setEdges(mean)
}

func diagonal[T number](m []T, n, stride int, variable string) Diagonal {
	values := make([]float64, 0, n)
	for i := range n {
		if v := float64(m[i*stride+i]); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		if name, _, _ := strings.Cut(variable, "["); name == "Z" {
			return ConnZ
		}
		return Uninformative
	}
	slices.Sort(values)
	low, high := values[0], values[len(values)-1]
	switch {
	case math.IsInf(high, 1) && low > 1:
		return Infinite
	case math.IsInf(high, 1) && math.IsInf(values[len(values)/2], 1):
		return Infinite
	case low > 0.99 && high < 1.01:
		return Ones
	case low > 1 && (high-low < 0.01*low || low > 17 && high < 19.1 || 2*len(slices.Compact(slices.Clone(values))) <= n):
		return Large
	case low > 0 && high-low >= 0.01*low && len(values) == n && !math.IsInf(high, 1) && boundedByDiagonal(m, n, stride):
		return Variances
	}
	return Uninformative
}

func boundedByDiagonal[T number](m []T, n, stride int) bool {
	for i := range n {
		for j := range n {
			if v := m[i*stride+j]; v*v > 1.001*m[i*stride+i]*m[j*stride+j] {
				return false
			}
		}
	}
	return true
}
