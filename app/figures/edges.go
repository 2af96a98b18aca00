package figures

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/render"
)

// edgeIndex finds edges by their regions, for the methods that test every edge.
type edgeIndex struct {
	render.Regions
	ends [][2]int
}

func newEdgeIndex(folder *results.Folder) edgeIndex {
	x := edgeIndex{Regions: regionsOf(folder)}
	for i := range x.Names {
		for j := i + 1; j < len(x.Names); j++ {
			x.ends = append(x.ends, [2]int{i, j})
		}
	}
	return x
}

func (x edgeIndex) name(edge int) string {
	return x.Names[x.ends[edge][0]] + " – " + x.Names[x.ends[edge][1]]
}

// chosen returns the selected edge; or else, of those that the selection
// touches, or of all, the one with the largest score.
func (x edgeIndex) chosen(s render.Selection, score func(edge int) float64) int {
	n := len(x.Names)
	if e := s.Edge; e != nil && e[0] != e[1] && min(e[0], e[1]) >= 0 && max(e[0], e[1]) < n {
		return connectome.EdgeIndex(n, e[0], e[1])
	}
	best, most := -1, math.Inf(-1)
	for edge, ends := range x.ends {
		if v := score(edge); v > most && (s.Empty() || s.HasEdge(x.Regions, ends[0], ends[1])) {
			best, most = edge, v
		}
	}
	if best < 0 && !s.Empty() {
		return x.chosen(render.Selection{}, score)
	}
	return max(best, 0)
}

// regionMeans averages each region's edges, leaving out NaN.
func (x edgeIndex) regionMeans(edges []float64) []float64 {
	sums, counts := make([]float64, len(x.Names)), make([]float64, len(x.Names))
	for edge, v := range edges {
		for _, region := range x.ends[edge] {
			if !math.IsNaN(v) {
				sums[region] += v
				counts[region]++
			}
		}
	}
	for region := range sums {
		sums[region] /= counts[region]
	}
	return sums
}

// edgeRows reads a matrix, or a stack of them, as a row of edges each.
func edgeRows(folder *results.Folder, name string) ([][]float64, error) {
	stack, err := folder.Array(name)
	if err != nil {
		return nil, err
	}
	n := len(folder.Regions)
	if len(stack.Shape) < 2 || !slices.Equal(stack.Shape[len(stack.Shape)-2:], []int{n, n}) {
		return nil, fmt.Errorf("%s: expected matrices of %d regions, found the shape %v. Run the analysis again", folder.Path(name), n, stack.Shape)
	}
	var rows [][]float64
	for matrix := range slices.Chunk(stack.Float64(), n*n) {
		rows = append(rows, connectome.Upper(n, matrix))
	}
	return rows, nil
}

// selectEdgeRows makes a click on a row with index_a and index_b select that edge.
func selectEdgeRows(t Table) Table {
	t.Select = func(row int) render.Selection {
		cells := rowCells(t, row, "index_a", "index_b")
		a, badA := strconv.Atoi(cells[0])
		b, badB := strconv.Atoi(cells[1])
		if badA != nil || badB != nil {
			return render.Selection{}
		}
		return render.Selection{Edge: &[2]int{a - 1, b - 1}}
	}
	return t
}

// selectBlockRows makes a click on a row with network_a and network_b select that block.
func selectBlockRows(t Table) Table {
	t.Select = func(row int) render.Selection {
		cells := rowCells(t, row, "network_a", "network_b")
		return render.Selection{Block: &cells}
	}
	return t
}

func rowCells(t Table, row int, a, b string) (cells [2]string) {
	table, err := t.Load()
	if err != nil || row < 0 || row >= len(table.Rows) {
		return cells
	}
	for i, column := range []string{a, b} {
		if at := slices.Index(table.Columns, column); at >= 0 {
			cells[i] = table.Rows[row][at]
		}
	}
	return cells
}

func pairOfNetworks(a, b string) string {
	if a == b {
		return "within " + a
	}
	return a + " – " + b
}

// stated spells "p = 0.012" to two significant digits, or to three where two
// would put the value on the wrong side of 0.05.
func stated(symbol string, p float64) string {
	digits := 2
	if math.Abs(p-0.05) < 0.001 {
		digits = 3
	}
	if math.IsNaN(p) {
		return "no " + symbol
	}
	text := strconv.FormatFloat(p, 'g', digits, 64)
	return symbol + " = " + strings.NewReplacer("e-0", "e−", "e-", "e−").Replace(text)
}

// panelGrid returns the columns for so many square panels across the page, and
// the height that they then need.
func panelGrid(panels int, aspect float64) (columns int, heightMM float64) {
	columns = min(panels, max(2, int(math.Ceil(math.Sqrt(1.4*float64(panels))))))
	if panels == 4 {
		columns = 4 // three would leave one alone
	}
	rows := (panels + columns - 1) / columns
	return columns, min(170, 8+float64(rows)*aspect*twoColumns/float64(max(columns, 2)))
}

// storedValue reads one number without converting a whole array.
func storedValue(a *array.Array, at int) float64 {
	if a.Single != nil {
		return float64(a.Single[at])
	}
	return a.Data[at]
}
