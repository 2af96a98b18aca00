package discover

import (
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
	"github.com/braid/braid/io/array"
)

// sampledRegions is how many regions' edges are kept, to recognise the same data in another form.
const sampledRegions = 8

// classify finds what an array is, by its values where they are plain and else
// by its name; nil if it is no scan.
func (f *file) classify(a *array.Array) *scanArray {
	count, rows, columns := a.Matrices()
	if count == 0 || wordsOf(a.Name).byProduct() != "" {
		return nil
	}
	named := hintedRole(f.name + "/" + a.Name)
	scan := &scanArray{hint: strings.Clone(a.Name), rows: rows, columns: columns}
	first := a
	if count > 1 {
		scan.layers, first = count, firstWhole(a, count)
		if len(a.Shape) == 4 && a.StackLast {
			scan.inner = a.Shape[3]
		} else if len(a.Shape) == 4 {
			scan.inner = a.Shape[1]
		}
	}
	if count == 1 && rows > 1 && areEdgeRows(a, named) {
		scan.layers, first = rows, &array.Array{Shape: []int{columns}, Data: a.Float64()[:columns]}
		f.ids = lists.Map(a.RowNames, strings.Clone)
	}
	if matrix, err := reading.FromMatrix(first, false); err == nil && matrix.Regions > 2 && scan.fromMatrix(matrix, named) {
		return scan
	}
	const fewestRegions, fewestPoints = 4, 10
	short, long := min(rows, columns), max(rows, columns)
	if short < 2 || long < fewestPoints || named != seriesRole && short < fewestRegions || wordsOf(f.base()+" "+a.Name).hasAny(listWords) && named != seriesRole {
		return nil
	}
	scan.role, scan.doubtful = seriesRole, named != seriesRole
	scan.values = values{samples: [][]float64{seriesSample(first, reading.Rows), seriesSample(first, reading.Columns)}}
	return scan
}

func (f *file) base() string { return f.name[strings.LastIndexByte(f.name, '/')+1:] }

// firstWhole passes over the subjects that a pipeline left as NaN.
func firstWhole(a *array.Array, count int) (layer *array.Array) {
	for i := range count {
		layer, _ = a.Matrix(i) // i is in range
		if slices.ContainsFunc(layer.Float64(), func(v float64) bool { return !math.IsNaN(v) && v != 0 }) {
			break
		}
	}
	return layer
}

// areEdgeRows tells a row of edges for each subject from a series that happens
// to have a triangular number of regions, such as 300.
func areEdgeRows(a *array.Array, named role) bool {
	_, rows, columns := a.Matrices()
	const fewestEdges = 10
	if rows == columns || columns < fewestEdges || reading.RegionsOfEdges(columns) == 0 || named == seriesRole {
		return false
	}
	values := a.Float64()
	if named == scRole {
		return rows < columns && slices.Min(values) >= 0
	}
	// Edges keep their own means across subjects; a series within ±3 has been centred.
	var between, total float64
	for j := range columns {
		sum := 0.0
		for i := range rows {
			if v := values[i*columns+j]; math.Abs(v) > 3 {
				return false
			} else if !math.IsNaN(v) {
				sum, total = sum+v, total+v*v
			}
		}
		between += sum * sum / float64(rows)
	}
	return between/total > min(0.6, 0.1+2/float64(rows)) || named == fcRole && columns > 3*rows
}

// spread describes a matrix's edges.
type spread struct {
	low, high, mean    float64 // the mean is of those that are not zero
	zeros, negatives   float64 // shares
	whole, onlyMissing bool
}

func spreadOf(edges []float64) spread {
	s := spread{whole: true, onlyMissing: true}
	share := 1 / float64(len(edges))
	for _, v := range edges {
		switch {
		case math.IsNaN(v):
			continue
		case v == 0:
			s.zeros += share
		case v < 0:
			s.negatives += share
		}
		s.low, s.high, s.mean = min(s.low, v), max(s.high, v), s.mean+v*share
		s.whole, s.onlyMissing = s.whole && 2*v == math.Floor(2*v), false
	}
	s.mean /= max(1-s.zeros, share)
	return s
}

// fromMatrix fills in a square matrix or row of edges; false if it is none after all.
func (a *scanArray) fromMatrix(m *reading.Connectome, named role) bool {
	const largestZ, longestFibre = 5, 400
	edges := m.Edges.Values()
	s := spreadOf(edges)
	switch {
	case m.Layout == reading.Asymmetric && (named == seriesRole || named == "" && s.negatives > 0.2 && m.Asymmetry > s.high):
		return false
	case m.Layout == reading.EdgeRow && (m.Regions < 5 || named != scRole && (s.whole || s.high > largestZ)):
		return false
	}
	unitDiagonal := m.Diagonal == reading.Ones && !m.Range.PastOne()
	switch {
	case s.high > largestZ && s.negatives < 0.05 && (named != fcRole || m.Diagonal != reading.Variances):
		a.role = scRole
	case s.negatives > 0.05 && s.zeros < 0.3 && (named != scRole || unitDiagonal), m.Diagonal == reading.Infinite:
		a.role = fcRole
	case named == fcRole || named == scRole:
		a.role = named
	case unitDiagonal, m.Diagonal == reading.ConnZ:
		a.role = fcRole
	case !s.onlyMissing && s.low == 0 && (s.whole || s.zeros > 0.2 || s.mean < s.high/8):
		a.role, a.doubtful = scRole, true
	default:
		a.role, a.doubtful = fcRole, true
	}
	a.rows, a.columns = m.Regions, m.Regions
	a.values = values{
		likeR:       unitDiagonal,
		likeLengths: !s.whole && s.high > 30 && s.high < longestFibre && s.mean > s.high/5,
		likeWeights: s.low < 0 || !s.whole && s.high < 25,
		byColumn:    m.Layout == reading.EdgeRow && reading.LikelierByColumn(m.Regions, edges, false),
	}
	var sample []float64
	for i := range min(m.Regions, sampledRegions) {
		for j := i + 1; j < min(m.Regions, sampledRegions); j++ {
			sample = append(sample, edges[connectome.EdgeIndex(m.Regions, i, j)])
		}
	}
	a.values.samples = [][]float64{sample}
	return true
}

func seriesSample(a *array.Array, time reading.Axis) []float64 {
	_, points, regions := a.Matrices()
	step, across := regions, 1
	if time == reading.Columns {
		points, regions, step, across = regions, points, 1, regions
	}
	regions = min(regions, sampledRegions)
	values, series := a.Float64(), make([]float64, 0, points*regions)
	for t := range points {
		for region := range regions {
			series = append(series, values[t*step+region*across])
		}
	}
	return connectome.Functional(points, regions, series)
}

// sameData reports whether two arrays hold one connectome, as r, z or series.
func sameData(a, b values) bool {
	agree := func(x, y []float64, change func(float64) float64) bool {
		return slices.ContainsFunc(x, func(v float64) bool { return math.Abs(v) > 0 }) &&
			slices.EqualFunc(x, y, func(u, v float64) bool { return math.Abs(change(u)-v) < 2e-3 || math.IsNaN(u) && math.IsNaN(v) })
	}
	for _, x := range a.samples {
		for _, y := range b.samples {
			if agree(x, y, func(v float64) float64 { return v }) || agree(x, y, math.Tanh) || agree(y, x, math.Tanh) {
				return true
			}
		}
	}
	return false
}
