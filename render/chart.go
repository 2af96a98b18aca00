// Package render draws figures, by one path for the screen and for files.
//
// A [Chart] lays itself out on a [Canvas] from measured text. A [Page] gives it
// a size in millimetres, a [Style] and a [Selection]. [Paint] returns pixels and
// what lies under each of them; [Write] makes a PDF, SVG, PNG or TIFF file.
//
// Charts are plain values and are only read while drawn, so one chart may be
// drawn from several goroutines. NaN always means "no value".
package render

import (
	"cmp"
	"slices"
)

// Chart is anything that can be drawn. It may also be a [Tabulator] and a
// [Controller].
type Chart interface {
	Draw(Canvas)
}

// Tabulator is a chart that can give the numbers behind it.
type Tabulator interface {
	Numbers() []Numbers
}

// Numbers is one table of the numbers behind a chart.
type Numbers struct {
	Name    string   // what the table holds; a grid puts the panel's title first
	Columns []Column // all of one length
}

// Column holds Text or, if that is nil, Values.
type Column struct {
	Name   string
	Text   []string
	Values []float64
}

// Rows returns the length of the table's columns.
func (n Numbers) Rows() int {
	if len(n.Columns) == 0 {
		return 0
	}
	return max(len(n.Columns[0].Text), len(n.Columns[0].Values))
}

// NumbersOf returns the numbers behind a chart, or nil if it has none.
func NumbersOf(chart Chart) []Numbers {
	if t, ok := chart.(Tabulator); ok {
		return t.Numbers()
	}
	return nil
}

// Controller is a chart that says which parts of a [Style] it obeys.
type Controller interface {
	Controls() Controls
}

// Controls lists the gestures and edits that have an effect on a chart.
type Controls struct {
	Zoom     bool     // Style.Zoom, PanX and PanY
	Rotate   bool     // Style.Azimuth and Elevation; dragging turns instead of panning
	Cursor   bool     // Style.Cursor, set from Hit.Cursor by a click
	Colours  bool     // Style.ColourMap
	Range    bool     // Style.Min and Max
	Networks bool     // Style.NetworkOrder and NetworkColours
	Views    []string // the values of Style.View; the first is the default
}

// ControlsOf returns the controls of a chart; none if it is no [Controller].
func ControlsOf(chart Chart) Controls {
	if c, ok := chart.(Controller); ok {
		return c.Controls()
	}
	return Controls{}
}

// Regions names the rows of a connectivity matrix. Regions are numbered from 0
// in this order wherever a [Selection] speaks of them.
type Regions struct {
	Names    []string
	Networks []string // one for each region, or nil; "" where unknown
}

// Network returns the network of region i, or "".
func (r Regions) Network(i int) string {
	return itemAt(r.Networks, i)
}

// Selection is what the user has picked. Every chart lights what it shows of it.
type Selection struct {
	Regions []int      `json:"regions,omitempty"`
	Edge    *[2]int    `json:"edge,omitempty"`  // two regions, in any order
	Block   *[2]string `json:"block,omitempty"` // all edges between two networks
	Network string     `json:"network,omitempty"`
}

// Empty reports whether nothing is selected.
func (s Selection) Empty() bool {
	return len(s.Regions) == 0 && s.Edge == nil && s.Block == nil && s.Network == ""
}

// HasRegion reports whether region i, of the given network, is selected itself,
// as an end of the edge, or through its network.
func (s Selection) HasRegion(i int, network string) bool {
	return slices.Contains(s.Regions, i) || s.Edge != nil && slices.Contains(s.Edge[:], i) || s.hasNetwork(network)
}

// hasNetwork reports whether a network is selected itself or as a side of the block.
func (s Selection) hasNetwork(network string) bool {
	return network != "" && (s.Network == network || s.Block != nil && slices.Contains(s.Block[:], network))
}

// HasEdge reports whether the edge between regions i and j is selected itself,
// lies in the block, or touches a selected region or the selected network.
func (s Selection) HasEdge(regions Regions, i, j int) bool {
	a, b := regions.Network(i), regions.Network(j)
	return s.Edge != nil && samePair(*s.Edge, [2]int{i, j}) ||
		s.Block != nil && samePair(*s.Block, [2]string{a, b}) ||
		s.Network != "" && (a == s.Network || b == s.Network) ||
		slices.Contains(s.Regions, i) || slices.Contains(s.Regions, j)
}

// lit reports whether a mark or label that stands for item, in the given
// network, is selected.
func (c Canvas) lit(item Selection, network string) bool {
	s, regions := c.Selection, Regions{Networks: c.sheet.page.Networks}
	switch {
	case item.Edge != nil:
		return s.HasEdge(regions, item.Edge[0], item.Edge[1])
	case item.Block != nil:
		return s.Block != nil && samePair(*s.Block, *item.Block) ||
			s.Edge != nil && samePair(*item.Block, [2]string{regions.Network(s.Edge[0]), regions.Network(s.Edge[1])}) ||
			s.Network != "" && slices.Contains(item.Block[:], s.Network)
	case len(item.Regions) > 0:
		return slices.ContainsFunc(item.Regions, func(i int) bool { return s.HasRegion(i, cmp.Or(network, regions.Network(i))) })
	}
	return s.hasNetwork(item.Network) || s.hasNetwork(network)
}

func samePair[T comparable](a, b [2]T) bool { return a == b || a == [2]T{b[1], b[0]} }

// Hit is what lies under a point.
type Hit struct {
	Text      string      // names and value, for a tooltip; may have several lines
	Selection Selection   // what a click selects; may be empty
	Cursor    *[3]float64 // where a click moves Style.Cursor, if anywhere
}
