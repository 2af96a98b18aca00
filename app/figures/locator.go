package figures

import (
	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/render"
)

// Locator returns a glass brain that shows only where the selection lies, also
// if it is no finding. It is not among Figures. There is none if the regions
// have no places.
func (s *Set) Locator() (Figure, bool) {
	n := len(s.Folder.Regions)
	return brainsOf(s.Folder).glassFigure(Figure{Name: "locator", Title: "Where it lies"}, func(view View) (brainEdges, error) {
		return brainEdges{Weights: locatedEdge(n, view.Selection), Caption: "The selection."}, nil
	}), unplaced(s.Folder.Regions) < n
}

func locatedEdge(regions int, selection render.Selection) []float64 {
	weights := make([]float64, connectome.EdgeCount(regions))
	if edge := selection.Edge; edge != nil && edge[0] != edge[1] {
		weights[connectome.EdgeIndex(regions, edge[0], edge[1])] = 1
	}
	return weights
}
