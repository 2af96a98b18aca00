package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain"
)

// AtlasPreview shows, before a run, where a study's regions fall, so that a
// wrong region order can be seen. edges is the upper triangle of a connectome,
// SC for choice, or nil. It takes up to a second, so keep the chart.
func AtlasPreview(a *atlas.Atlas, edges []float64) (chart render.Chart, caption string) {
	if a == nil || unplaced(a.Regions) == len(a.Regions) {
		return render.Message{Text: noPlaces}, ""
	}
	n := len(a.Regions)
	cortex, circuit := newBrainCortex(a.Anatomy(), n), brainCircuit(a.Regions, brainEdges{})
	rows := brain.Surface{Cortex: cortex.Cortex, Regions: circuit.Regions, Values: make([]float64, n), Scale: render.Scale{Label: "Row of the matrix", Map: "viridis"}}
	for i := range rows.Values {
		rows.Values[i] = float64(i + 1)
	}
	caption = sentences("Each region is coloured by its row in the matrices.", cortex.division())
	if len(edges) != connectome.EdgeCount(n) || n < 3 {
		return rows, caption
	}
	circuit.Weights, circuit.Scale.Label = strongest(edges, min(2*n, len(edges)/5)), "Weight"
	chart = render.Grid{Columns: 1, Panels: []render.Panel{
		{Chart: rows, Title: "Where each row lies"},
		{Chart: brain.Glass{Cortex: cortex.Cortex, Circuit: circuit}, Title: "The strongest connections"},
	}}
	return chart, sentences(caption, fmt.Sprintf("The strongest connections have a median length of %.0f mm, against %.0f mm for all pairs. "+
		"In the right order they are mostly short, or join mirror regions; a wrong order gives a tangle. "+
		"Exchanged hemispheres look much the same, so check with the atlas's source which side comes first.",
		medianLength(a.Regions, circuit.Weights), medianLength(a.Regions, nil)))
}

const noPlaces = "The regions have no places yet. Add x, y and z columns (MNI millimetres) to the region table, or choose an atlas " +
	"and, if its regions cannot be matched by name, their order."

// strongest keeps the given number of the largest weights.
func strongest(weights []float64, count int) []float64 {
	order := make([]int, len(weights))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(weights[b], weights[a]), a-b) })
	kept := make([]float64, len(weights))
	for _, e := range order[:count] {
		kept[e] = weights[e]
	}
	return kept
}

// medianLength is that of the edges with a weight, or of all if weights is nil.
func medianLength(regions []atlas.Region, weights []float64) float64 {
	var lengths []float64
	for i, from := range regions {
		for j, to := range regions[:i] {
			if from.Placed && to.Placed && (weights == nil || present(weights[connectome.EdgeIndex(len(regions), i, j)])) {
				lengths = append(lengths, volume.Distance(from.Centre, to.Centre))
			}
		}
	}
	if lengths == nil {
		return math.NaN()
	}
	slices.Sort(lengths)
	return lengths[len(lengths)/2]
}
