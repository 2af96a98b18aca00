package figures

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/divergence"
	"github.com/braid/braid/render"
)

// divergenceEdge is one edge's histograms, as shares of scans: the baseline's first.
type divergenceEdge struct {
	edge     int
	jsd      []float64 // by condition
	shares   [][]float64
	furthest int // the condition in which it diverges most
}

func (d *divergenceResults) edge(selection render.Selection) (divergenceEdge, error) {
	jsd, err := d.jsd()
	if err != nil {
		return divergenceEdge{}, err
	}
	counts, err := d.folder.Array("histograms.npy")
	if err != nil {
		return divergenceEdge{}, err
	}
	found := divergenceEdge{edge: d.edges.chosen(selection, func(e int) (largest float64) {
		for _, edges := range jsd {
			largest = max(largest, edges[e])
		}
		return largest
	})}
	for c, edges := range jsd {
		if found.jsd = append(found.jsd, edges[found.edge]); found.jsd[c] > found.jsd[found.furthest] {
			found.furthest = c
		}
	}
	bins := counts.Shape[2]
	for c := range len(jsd) + 1 {
		shares, scans := make([]float64, bins), 0.0
		for bin := range shares {
			shares[bin] = storedValue(counts, (c*len(d.edges.ends)+found.edge)*bins+bin)
			scans += shares[bin]
		}
		for bin := range shares {
			shares[bin] *= 100 / scans
		}
		found.shares = append(found.shares, shares)
	}
	return found, nil
}

func (d *divergenceResults) histogram(e divergenceEdge, c int) render.Histogram {
	tallest := 10 * math.Ceil(slices.Max(slices.Concat(e.shares...))/10)
	return render.Histogram{
		X: render.Axis{Label: "FC (r)"}, Y: render.Axis{Label: "Scans (%)", Max: &tallest}, Edges: divergence.BinEdges(d.folder.Run.Number("bin_width")),
		Series: []render.Counts{{Name: d.baseline, Colour: render.Grey(), Heights: e.shares[0]}, {Name: d.conditions[c], Colour: render.SeriesColour(0), Heights: e.shares[c+1]}},
	}
}

// edgeTest spells the permutation test of an edge, or is "".
func (d *divergenceResults) edgeTest(edge, c int) (string, error) {
	if !d.folder.Has("p.npy") {
		return "", nil
	}
	n, ends := len(d.edges.Names), d.edges.ends[edge]
	var parts []string
	for _, test := range [][2]string{{"p.npy", "p"}, {"q.npy", "q"}, {"p_fwe.npy", "family-wise p"}} {
		values, err := d.folder.Array(test[0])
		if err != nil {
			return "", err
		}
		parts = append(parts, stated(test[1], storedValue(values, (c*n+ends[0])*n+ends[1])))
	}
	return " (by permutation, " + strings.Join(parts, ", ") + ")", nil
}

func (d *divergenceResults) edgeCaption(e divergenceEdge) (string, error) {
	test, err := d.edgeTest(e.edge, e.furthest)
	where := "In " + d.conditions[e.furthest]
	if len(d.conditions) > 1 {
		where += ", where it is furthest,"
	}
	return fmt.Sprintf("How the FC of %s is spread over scans, with %s in grey. %s it diverges by %s bits%s.",
		d.edges.name(e.edge), d.baseline, where, render.FormatNumber(e.jsd[e.furthest]), test), err
}

func (d *divergenceResults) edgeHistograms() Figure {
	columns, height := panelGrid(len(d.conditions), 0.85)
	f := Figure{
		Name: "edge_histograms", Title: "One edge's histograms", Group: "Edges", WidthMM: twoColumns, HeightMM: height, Follows: true,
		Help: "The two histograms that an edge's divergence is measured between. Click an edge in any matrix to see it here; a region or block gives its most divergent edge. The bars are of the cohort, and do not follow any one person.",
	}
	if columns == 1 {
		f.WidthMM, f.HeightMM = oneColumn, 65
	}
	f.draw = func(view View) (render.Chart, string, error) {
		e, err := d.edge(view.Selection)
		if err != nil {
			return nil, "", err
		}
		grid := render.Grid{Columns: columns}
		for c, name := range d.conditions {
			histogram := d.histogram(e, c)
			if len(d.conditions) > 1 {
				histogram.Series[1].Name = "Condition" // so that the panels share a legend
			}
			grid.Panels = append(grid.Panels, render.Panel{Title: fmt.Sprintf("%s: %.2f bits", name, e.jsd[c]), Chart: histogram})
		}
		caption, err := d.edgeCaption(e)
		return render.Grid{Columns: 1, Panels: []render.Panel{{Title: d.edges.name(e.edge), Chart: grid}}}, caption, err
	}
	return f
}

// workflow is laid out like the paper's Fig. 1.
func (d *divergenceResults) workflow() Figure {
	return d.sliding(Figure{
		Name: "workflow", Title: "From one edge to the divergent edges", Group: "Overview", WidthMM: twoColumns, HeightMM: 65, Follows: true,
		Help: "The method in three steps, for the selected edge and the condition in which it diverges most. It illustrates, and tests nothing.",
	}, func(cut *divergenceCut, view View) (render.Chart, string, error) {
		e, err := d.edge(view.Selection)
		if err != nil {
			return nil, "", err
		}
		caption, err := d.edgeCaption(e)
		return render.Grid{Columns: 3, Letters: true, Widths: []float64{0.85, 1.15, 1}, Panels: []render.Panel{
			{Title: d.edges.name(e.edge), Chart: d.histogram(e, e.furthest)},
			{Title: d.withP(e.furthest), Chart: render.Matrix{Regions: d.edges.Regions, Values: cut.jsd[e.furthest], Scale: divergenceScale(cut.jsd)}},
			{Title: "Most divergent edges", Chart: d.mask(cut, e.furthest)},
		}}, "(a) " + caption + " (b) The Jensen-Shannon divergence (JSD) of every edge in that condition. (c) Its most divergent edges. " + d.maskLegend(), err
	})
}
