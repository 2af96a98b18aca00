package render

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot/vg"
)

// edges returns the given edges, or about two bins for each cube root of the
// largest series (Rice's rule). Whole numbers get bins of whole widths.
func (h Histogram) edges() []float64 {
	if h.Edges != nil {
		return h.Edges
	}
	var data span
	most, whole := 0, true
	for _, s := range h.Series {
		data.add(s.Values)
		most = max(most, len(s.Values))
		whole = whole && !slices.ContainsFunc(s.Values, func(v float64) bool { return finite(v) && v != math.Trunc(v) })
	}
	if !data.found {
		return nil
	}
	bins := clamp(math.Ceil(2*math.Cbrt(float64(most))), 5, 60)
	low, high := clamp(data.low, -hugeNumber, hugeNumber), clamp(data.high, -hugeNumber, hugeNumber)
	width := (high - low) / bins
	switch size := max(-low, high); {
	case whole && size < 1e12:
		width = math.Ceil((high - low + 1) / bins)
		low, bins = low-0.5, math.Ceil((high-low+1)/width)
	case width <= max(1e-13*size, tinyNumber):
		width = max(size/10, 1e-3)
		low, bins = low-width/2, 1
	}
	edges := make([]float64, int(bins)+1)
	for i := range edges {
		edges[i] = low + float64(i)*width
	}
	// Rounding must not leave the extremes out.
	edges[0], edges[int(bins)] = min(edges[0], data.low), max(edges[int(bins)], data.high)
	return edges
}

// binOf returns the bin that holds v, or -1. Only the last holds its upper edge.
func binOf(edges []float64, v float64) int {
	if len(edges) < 2 || !(v >= edges[0] && v <= edges[len(edges)-1]) {
		return -1
	}
	return sort.Search(len(edges)-2, func(i int) bool { return v < edges[i+1] })
}

// heights returns the height of each bin, by series.
func (h Histogram) heights(edges []float64) [][]float64 {
	all := make([][]float64, len(h.Series))
	for i, s := range h.Series {
		heights := make([]float64, max(0, len(edges)-1))
		copy(heights, s.Heights)
		for _, v := range s.Values {
			if bin := binOf(edges, v); bin >= 0 {
				heights[bin]++
			}
		}
		all[i] = heights
	}
	return all
}

func (h Histogram) heightLabel() string { return cmp.Or(h.Y.Label, "Count") }

// Draw implements [Chart].
func (h Histogram) Draw(c Canvas) {
	edges := h.edges()
	heights := h.heights(edges)
	var xs, ys span
	xs.add(edges)
	ys.add(heights...)
	if !xs.found || !ys.found {
		c.nothing()
		return
	}
	var keys []Key
	for i, s := range h.Series {
		keys = append(keys, Key{Label: s.Name, Colour: mix(seriesColour(s.Colour, i), white, 0.45)})
	}
	h.Y.Label = h.heightLabel()
	h.Y.Integer = h.Y.Integer || !slices.ContainsFunc(h.Series, func(s Counts) bool { return s.Heights != nil })
	if len(h.X.References) == 0 {
		keys = seriesKeys(keys)
	}
	f := frame{Canvas: c, xAxis: h.X, yAxis: h.Y, x: newRuler(h.X, xs, false), y: c.styled(newRuler(h.Y, ys, true))}
	if !f.open(keys, false) {
		return
	}
	outlines := make([]vg.Path, len(h.Series))
	for i, s := range h.Series {
		steps := []vg.Point{f.point(edges[0], 0)}
		for bin, height := range heights[i] {
			steps = append(steps, f.point(edges[bin], height), f.point(edges[bin+1], height))
		}
		steps = append(steps, f.point(edges[len(edges)-1], 0))
		outlines[i] = polyline(steps...)
		// Empty bins leave the axis as it is.
		for j := 1; j < len(steps); j++ {
			if steps[j].Y == steps[0].Y && steps[j-1].Y == steps[0].Y {
				outlines[i][j].Type = vg.MoveComp
			}
		}
		c.fill(translucent(seriesColour(s.Colour, i), 0.35), polygon(steps...))
	}
	for i, s := range h.Series {
		c.stroke(seriesColour(s.Colour, i), 1.4*c.hairline(), outlines[i])
	}
	c.Mark(f.area, func(at vg.Point) (Hit, bool) {
		for bin := range len(edges) - 1 {
			if at.X >= f.x.at(edges[bin]) && at.X <= f.x.at(edges[bin+1]) {
				lines := []string{cmp.Or(h.X.Label, "Bin") + ": " + between(edges[bin], edges[bin+1])}
				for i, s := range h.Series {
					lines = append(lines, named(cmp.Or(s.Name, h.Y.Label), heights[i][bin]))
				}
				return Hit{Text: tooltip(lines...)}, true
			}
		}
		return Hit{}, false
	})
	f.close()
}

// Controls implements [Controller].
func (Histogram) Controls() Controls { return Controls{Range: true} }

// Numbers implements [Tabulator].
func (h Histogram) Numbers() []Numbers {
	var t tabulation
	edges := h.edges()
	for i, heights := range h.heights(edges) {
		for bin, height := range heights {
			t.row().text("Series", h.Series[i].Name).value("From", edges[bin]).value("To", edges[bin+1]).value(h.heightLabel(), height)
		}
	}
	return append(t.tables("Histogram"), referenceNumbers(h.X, h.Y)...)
}
