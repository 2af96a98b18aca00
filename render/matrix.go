package render

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	networkView = "by network"
	fileView    = "in the order of the file"
)

// layer is the values of a matrix or of its lower triangle.
type layer struct {
	Triangle
	n       int
	colours Colours
}

func (l *layer) square() bool { return len(l.Values) == l.n*l.n }

// index returns where a cell's value is kept, or -1 for a diagonal that is not.
func (l *layer) index(i, j int) int {
	switch {
	case l.square():
		return i*l.n + j
	case i == j:
		return -1
	case i > j:
		i, j = j, i
	}
	return i*(2*l.n-i-1)/2 + j - i - 1
}

func (l *layer) value(i, j int) float64 { return valueAt(l.Values, l.index(i, j)) }
func (l *layer) marked(i, j int) bool   { return itemAt(l.Marked, l.index(i, j)) }

// layers returns the upper layer and, for a split matrix, the lower.
func (m Matrix) layers() ([]*layer, error) {
	n := len(m.Regions.Names)
	layers := []*layer{{Triangle: Triangle{m.Values, m.Scale, m.Marked}, n: n}}
	if m.Lower != nil && !m.ByNetwork {
		layers = append(layers, &layer{Triangle: *m.Lower, n: n})
	}
	for _, l := range layers {
		if !l.square() && len(l.Values) != n*(n-1)/2 {
			return nil, fmt.Errorf("a matrix of %d regions takes %d or %d values, not %d", n, n*n, n*(n-1)/2, len(l.Values))
		}
	}
	return layers, nil
}

// networks returns one network for each row.
func (m Matrix) networks() []string {
	if m.Blocks {
		return m.Regions.Names
	}
	networks := make([]string, len(m.Regions.Names))
	copy(networks, m.Regions.Networks)
	return networks
}

// matrixView is the part of a matrix that is in view, in the order drawn.
type matrixView struct {
	Canvas
	Matrix
	parts                 []*layer
	groups                []Network
	rows, columns         []int // regions
	top, left             int   // the places of the first of them in the whole matrix
	rowBands, columnBands []band
	tints                 []color.NRGBA // of each region's network
	area                  vg.Rectangle
}

// Draw implements [Chart].
func (m Matrix) Draw(c Canvas) {
	layers, err := m.layers()
	n := len(m.Regions.Names)
	if err != nil {
		panic(err) // a fault of the caller's, which Page.draw reports
	}
	if n == 0 {
		c.nothing()
		return
	}
	m.Regions.Networks = m.networks()
	v := &matrixView{Canvas: c, Matrix: m, parts: layers, groups: c.Networks(m.Regions.Networks), tints: make([]color.NRGBA, n)}
	for i, l := range layers {
		// A style's range is for the upper triangle: the lower has other units.
		if i > 0 {
			c.Style.Min, c.Style.Max = nil, nil
		}
		if m.ByNetwork {
			l.colours = c.Colours(l.Scale) // a mask needs no range
		} else {
			l.colours = c.Colours(l.Scale, l.Values)
		}
	}
	for _, network := range v.groups {
		for _, region := range network.Regions {
			v.tints[region] = network.Colour
		}
	}
	order := sortedBy(v.groups, n)
	if c.Style.View == fileView {
		order = sortedBy(nil, n)
	}
	left, top, side := c.Style.Visible()
	count := clamp(int(math.Round(side*float64(n))), min(n, 4), n)
	first := func(edge float64) int {
		return clamp(int(math.Round((edge+side/2)*float64(n)-float64(count)/2)), 0, n-count)
	}
	v.top, v.left = first(top), first(left)
	v.rows, v.columns = order[v.top:][:count], order[v.left:][:count]
	v.rowBands, v.columnBands = bandsOf(v.rows, v.groups), bandsOf(v.columns, v.groups)

	plan := v.bestPlan()
	if c.measured != nil {
		c.measured.square, c.measured.offset = plan.square, (plan.margins[leftSide]-plan.margins[rightSide])/2
		return
	}
	if plan.square < 2*c.Em() {
		c.tooSmall()
		return
	}
	c.wish(plan.square, 12*c.Em())
	v.drawLabels(plan)
	v.drawCells()
	v.drawBoundaries()
	v.drawSelection()
	c.Viewport(v.area)
	c.Mark(grown(v.area, c.Em()), v.hit)
}

func (v *matrixView) cellSize() vg.Length { return v.area.Size().X / vg.Length(len(v.rows)) }

// cells returns the area of some rows and columns of the view.
func (v *matrixView) cells(row, column, rows, columns int) vg.Rectangle {
	size := v.cellSize()
	x, y := v.area.Min.X+size*vg.Length(column), v.area.Max.Y-size*vg.Length(row)
	return box(x, y, x+size*vg.Length(columns), y-size*vg.Length(rows))
}

// layerAt returns the layer that fills a cell of the view; nil on the diagonal
// of a split matrix.
func (v *matrixView) layerAt(row, column int) *layer {
	switch below := (v.top + row) - (v.left + column); {
	case len(v.parts) == 1 || below < 0:
		return v.parts[0]
	case below > 0:
		return v.parts[1]
	}
	return nil
}

func (v *matrixView) hit(at vg.Point) (Hit, bool) {
	row, column, ok := v.cellShownAt(at)
	if !ok {
		return Hit{}, false
	}
	i, j := v.rows[row], v.columns[column]
	hit := Hit{Selection: Selection{Edge: &[2]int{min(i, j), max(i, j)}}}
	lines := []string{v.regionHit(i).Text, v.regionHit(j).Text}
	if v.Blocks {
		hit.Selection = Selection{Block: &[2]string{v.Regions.Names[i], v.Regions.Names[j]}}
	} else if i == j {
		hit.Selection = v.regionHit(i).Selection
	}
	for _, l := range v.parts {
		if l.index(i, j) >= 0 {
			lines = append(lines, named(l.Scale.Label, l.value(i, j)))
		}
	}
	if slices.ContainsFunc(v.parts, func(l *layer) bool { return l.marked(i, j) }) {
		lines = append(lines, cmp.Or(v.MarkLabel, "Marked"))
	}
	hit.Text = tooltip(lines...)
	return hit, true
}

func (v *matrixView) regionHit(i int) Hit {
	name, network := v.Regions.Names[i], v.Regions.Network(i)
	if v.Blocks {
		return Hit{Text: name, Selection: Selection{Network: name}}
	}
	if network != "" {
		name += " (" + network + ")"
	}
	return Hit{Text: name, Selection: Selection{Regions: []int{i}}}
}

// Controls implements [Controller].
func (m Matrix) Controls() Controls {
	controls := Controls{Zoom: true, Colours: !m.ByNetwork, Range: !m.ByNetwork}
	if controls.Networks = slices.ContainsFunc(m.networks(), func(name string) bool { return name != "" }); controls.Networks && !m.Blocks {
		controls.Views = []string{networkView, fileView}
	}
	return controls
}

// Numbers implements [Tabulator]: a row for each edge, or for each of a mask's.
// A matrix that is not symmetric has a row for each cell.
func (m Matrix) Numbers() []Numbers {
	layers, err := m.layers()
	if err != nil {
		return nil
	}
	kind := "Region"
	if m.Blocks {
		kind, m.Regions.Networks = "Network", nil
	}
	first, second := kind+" 1", kind+" 2"
	names, mirrored := m.Regions.Names, !slices.ContainsFunc(layers, (*layer).lopsided)
	var t tabulation
	for i := range names {
		for j := range names {
			value := layers[0].value(i, j)
			if mirrored && j < i || layers[0].index(i, j) < 0 || m.ByNetwork && !inMask(value) {
				continue
			}
			t.row().text(first, names[i]).text(second, names[j]).text("Network 1", m.Regions.Network(i)).text("Network 2", m.Regions.Network(j))
			mark := math.NaN()
			for _, l := range layers {
				t.value(cmp.Or(l.Scale.Label, "Value"), l.value(i, j))
				if l.marked(i, j) {
					mark = 1
				} else if l.Marked != nil && mark != 1 {
					mark = 0
				}
			}
			t.optional(cmp.Or(m.MarkLabel, "Marked"), mark)
		}
	}
	return t.tables("Matrix")
}

func (l *layer) lopsided() bool {
	for i := 0; i < l.n && l.square(); i++ {
		for j := range i {
			if cmp.Compare(l.value(i, j), l.value(j, i)) != 0 {
				return true
			}
		}
	}
	return false
}

func inMask(value float64) bool { return value != 0 && !math.IsNaN(value) }
