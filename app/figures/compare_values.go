package figures

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/render"
)

func (m *compareModel) valueLabel() string {
	if m.folder.Run.Setting("fisher_z") == "true" {
		return m.measure() + " (Fisher z)"
	}
	return m.measure() + " (r)"
}

// compareBlock is a row of blocks.tsv.
type compareBlock struct {
	compareTest
	row      int
	networks [2]string
}

func (b compareBlock) name() string { return pairOfNetworks(b.networks[0], b.networks[1]) }

// blocks returns the network blocks, the largest |t| first.
func (m *compareModel) blocks() ([]compareBlock, error) {
	table, err := m.folder.Table(m.dir + "blocks.tsv")
	if err != nil {
		return nil, err
	}
	a, b := table.Texts("network_a"), table.Texts("network_b")
	var blocks []compareBlock
	for row, test := range compareTestsIn(table) {
		blocks = append(blocks, compareBlock{test, row, [2]string{a[row], b[row]}})
	}
	slices.SortStableFunc(blocks, func(a, b compareBlock) int { return cmp.Compare(math.Abs(b.t), math.Abs(a.t)) })
	return blocks, nil
}

func (m *compareModel) edgeTest(edge int) (compareTest, error) {
	var errs []error
	ends := m.edges.ends[edge]
	test := compareTestOf(func(column int) float64 {
		matrix, err := m.folder.Array(m.dir + compareTestColumns[column] + ".npy")
		if errs = append(errs, err); err != nil {
			return math.NaN()
		}
		return storedValue(matrix, ends[0]*len(m.edges.Names)+ends[1])
	})
	return test, errors.Join(errs...)
}

func (m *compareModel) selected() Figure {
	return m.own(Figure{
		Name: "values", Title: "Subjects' values", Group: "Edges", WidthMM: oneColumn, HeightMM: 70, Follows: true,
		Help: "The subjects behind one test. Click an edge or a network block anywhere to see it here; at first it is the strongest edge. An edge picked for being strong overstates its effect.",
		draw: func(view View) (render.Chart, string, error) {
			blocks, err := m.blocks()
			if err != nil {
				return nil, "", err
			}
			wanted := view.Selection.Block
			if wanted == nil {
				wanted = &[2]string{view.Selection.Network, view.Selection.Network}
			}
			for _, block := range blocks {
				if view.Selection.Edge == nil && (block.networks == *wanted || block.networks == [2]string{wanted[1], wanted[0]}) {
					return m.spreadOf("block_values.npy", block.row, block.name(), "averaged over the block of edges "+block.name(), block.compareTest)
				}
			}
			stored, err := m.stored()
			if err != nil {
				return nil, "", err
			}
			edge := m.edges.chosen(view.Selection, func(e int) float64 { return math.Abs(stored.t[e]) })
			test, err := m.edgeTest(edge)
			if err != nil {
				return nil, "", err
			}
			which := "of the edge " + m.edges.name(edge)
			if view.Selection.Empty() {
				which += ", chosen for having the largest |t|"
			}
			return m.spreadOf("values.npy", edge, m.edges.name(edge), which, test)
		},
	})
}

func (m *compareModel) spreadOf(file string, measure int, title, which string, test compareTest) (render.Chart, string, error) {
	values, err := m.column(m.dir+file, measure)
	if err != nil {
		return nil, "", err
	}
	return m.spread(values, m.valueLabel(), title, test.q), fmt.Sprintf("%s %s. %s %s", m.measure(), which, m.spell(test), m.spreadLegend()), nil
}

func (m *compareModel) blockMatrix() Figure {
	return m.own(Figure{
		Name: "network_blocks", Title: "Test of each network block, " + m.contrast(), Group: "Networks", WidthMM: oneColumn, HeightMM: 80, Sliders: []Slider{m.q},
		Help: "The same test on the mean of the edges within each network and between each pair. Far fewer tests need correcting, but edges that change in opposite ways cancel.",
		draw: func(view View) (render.Chart, string, error) {
			blocks, err := m.blocks()
			if err != nil {
				return nil, "", err
			}
			_, names := atlas.NetworkCodes(m.folder.Regions)
			n, level, count := len(names), view.Threshold(m.q), 0
			matrix := render.Matrix{Regions: render.Regions{Names: names, Networks: names}, Blocks: true, Scale: render.Scale{Label: "t", Signed: true},
				Values: slices.Repeat([]float64{math.NaN()}, n*n), Marked: make([]bool, n*n)}
			for _, block := range blocks {
				a, b := slices.Index(names, block.networks[0]), slices.Index(names, block.networks[1])
				matrix.Values[a*n+b], matrix.Values[b*n+a] = block.t, block.t
				if block.q <= level {
					matrix.Marked[a*n+b], matrix.Marked[b*n+a] = true, true
					count++
				}
			}
			return compareMarked(matrix, count, level), fmt.Sprintf("t(%s) for the mean %s within each network and between each pair (%s). %s",
				m.df, m.valueLabel(), m.model(), compareSurvivors(count, len(blocks), "block", level)), nil
		},
	})
}

func (m *compareModel) strongestBlocks() Figure {
	return m.own(Figure{
		Name: "strongest_blocks", Title: "Network blocks with the largest effects", Group: "Networks", WidthMM: twoColumns, HeightMM: 65,
		Help: "The subjects behind the four network blocks with the largest |t|. Some block is always the largest: read q before believing it.",
		draw: func(View) (render.Chart, string, error) {
			blocks, err := m.blocks()
			if err != nil || len(blocks) == 0 {
				return render.Message{Text: "No network block could be tested."}, "No network block could be tested.", err
			}
			blocks = blocks[:min(4, len(blocks))]
			caption := fmt.Sprintf("Mean %s in the network blocks with the largest |t| (%s), with q corrected over all blocks. %s", m.measure(), m.model(), m.spreadLegend())
			grid, violins := render.Grid{Columns: len(blocks)}, m.violins("Mean "+m.valueLabel())
			for _, block := range blocks {
				values, err := m.column(m.dir+"block_values.npy", block.row)
				if err != nil {
					return nil, "", err
				}
				grid.Panels = append(grid.Panels, render.Panel{Chart: m.spread(values, violins.Axis.Label, block.name(), block.q)})
				m.addViolins(&violins, render.Category{Label: block.name(), Note: stated("q", block.q), Selection: render.Selection{Block: &block.networks}}, values)
			}
			if m.isSlope() {
				return grid, caption, nil
			}
			return violins, caption, nil
		},
	})
}
