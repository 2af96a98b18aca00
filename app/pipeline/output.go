package pipeline

import (
	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/results"
)

// writeEdgeStack writes rows of edges as a stack of full matrices.
func writeEdgeStack(out *results.Writer, name string, regions int, diagonal float64, rows [][]float64) error {
	stack := make([]float64, 0, len(rows)*regions*regions)
	for _, edges := range rows {
		stack = append(stack, squareWithDiagonal(regions, edges, diagonal)...)
	}
	return out.Array(name, []int{len(rows), regions, regions}, stack)
}

func squareWithDiagonal(regions int, edges []float64, diagonal float64) []float64 {
	square := connectome.Square(regions, edges)
	for i := range regions {
		square[i*regions+i] = diagonal
	}
	return square
}

func numberCells(values ...float64) []string { return lists.Map(values, results.Number) }

// someOf lists the first few of many names.
func someOf(names []string) string {
	const most = 12
	if len(names) == 0 {
		return "it has none"
	}
	return lists.Some(names, most)
}
