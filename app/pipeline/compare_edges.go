package pipeline

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/results"
)

// compareEdges is one model's test of every edge.
type compareEdges struct {
	compareRun
	model compareModel
	fit   *stats.Fit
	ends  [][2]int
}

func (r compareRun) testConnectomes(ctx context.Context, share float64) error {
	models, err := r.plan.models(ctx)
	if err != nil {
		return err
	}
	n := len(r.Regions)
	e := compareEdges{compareRun: r}
	for i := range n {
		for j := i + 1; j < n; j++ {
			e.ends = append(e.ends, [2]int{i, j})
		}
	}
	counts := results.NewTable("model", "folder", "tested", "uncorrected", "fdr", "fwe", "nbs")
	for _, e.model = range models {
		measures := stats.Measures{Count: connectome.EdgeCount(n), Read: e.model.read}
		if r.Values.Flag("fisher_z") {
			measures.Read = e.model.fisherZ
		}
		options := r.options(r.stage("Testing the edges", share/float64(len(models))))
		options.Regions, options.Threshold = n, r.Values.Float("nbs_threshold")
		if e.fit, err = r.plan.design.Test(ctx, measures, options); err != nil {
			return err
		}
		blocks, err := e.testBlocks(ctx)
		if err := errors.Join(err, e.writeMatrices(), e.writeMeans(), e.writeValues(e.model.folder+"values.npy", e.fit), e.writeTables()); err != nil {
			return err
		}
		counts.Add(append([]string{e.model.name, e.model.folder}, e.conclude(blocks)...)...)
	}
	return r.Out.Table("models.tsv", counts)
}

func (e compareEdges) writeMatrices() error {
	n, fit := len(e.Regions), e.fit
	write := func(name string, edges []float64, diagonal float64) error {
		return e.Out.Array(e.model.folder+name+".npy", []int{n, n}, squareWithDiagonal(n, edges, diagonal))
	}
	return errors.Join(
		write("t", fit.T, 0), write("p", fit.P, 1), write("q", fit.Q, 1), write("p_fwe", fit.FamilyP, 1),
		write("estimate", fit.Estimate, 0), write("ci_low", fit.Low, 0), write("ci_high", fit.High, 0),
		write("effect_size", fit.EffectSize, 0), write("component", e.componentOf(), 0),
	)
}

// componentOf numbers each edge's component from 1, or is 0.
func (e compareEdges) componentOf() []float64 {
	numbers := make([]float64, len(e.ends))
	for i, component := range e.fit.Components {
		for _, edge := range component.Edges {
			numbers[edge] = float64(i + 1)
		}
	}
	return numbers
}

// writeMeans writes the mean r of the reference and of the level, or of everyone.
func (e compareEdges) writeMeans() error {
	means, sizes := [][]float64{make([]float64, len(e.ends))}, [2]float64{}
	if e.plan.model.Reference != "" {
		means = append(means, make([]float64, len(e.ends)))
	}
	one := make([]float64, len(e.ends))
	for _, cell := range e.plan.design.Cells {
		group := 0
		if len(means) == 2 {
			group = int(cell.Value)
		}
		sizes[group]++
		for _, place := range cell.Scans {
			e.model.read(place, one, 0)
			floats.AddScaled(means[group], 1/float64(len(cell.Scans)), one)
		}
	}
	for group, mean := range means {
		floats.Scale(1/sizes[group], mean)
	}
	return writeEdgeStack(e.Out, e.model.folder+"means.npy", len(e.Regions), 0, means)
}

// compareOrder lists tests by falling |t|, the untested last.
func compareOrder(fit *stats.Fit) []int {
	order := make([]int, len(fit.T))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(math.Abs(fit.T[b]), math.Abs(fit.T[a])), a-b) })
	return order
}

func (e compareEdges) writeTables() error {
	edges := results.NewTable(slices.Concat([]string{"region_a", "region_b"}, compareColumns, []string{"component", "network_a", "network_b", "index_a", "index_b"})...)
	componentOf := e.componentOf()
	for _, edge := range compareOrder(e.fit) {
		i, j := e.ends[edge][0], e.ends[edge][1]
		a, b := e.Regions[i], e.Regions[j]
		edges.Add(slices.Concat([]string{a.Name, b.Name}, compareCells(e.fit, edge),
			[]string{results.Number(componentOf[edge]), a.Network, b.Network, strconv.Itoa(i + 1), strconv.Itoa(j + 1)})...)
	}
	components := results.NewTable("component", "edges", "p", "regions", "positive", "negative")
	for i, component := range e.fit.Components {
		regions, positive := map[int]bool{}, 0
		for _, edge := range component.Edges {
			regions[e.ends[edge][0]], regions[e.ends[edge][1]] = true, true
			if e.fit.T[edge] > 0 {
				positive++
			}
		}
		size := len(component.Edges)
		components.Add(numberCells(float64(i+1), float64(size), component.P, float64(len(regions)), float64(positive), float64(size-positive))...)
	}
	null := results.NewTable("max_t", "largest_component")
	for i, t := range e.fit.NullMaxT {
		null.Add(numberCells(t, e.fit.NullSize[i])...)
	}
	return errors.Join(e.Out.Table(e.model.folder+"edges.tsv", edges), e.Out.Table(e.model.folder+"components.tsv", components), e.Out.Table(e.model.folder+"null.tsv", null))
}

// testBlocks tests the mean of the tested edges in each pair of networks.
func (e compareEdges) testBlocks(ctx context.Context) (*stats.Fit, error) {
	network, names := atlas.NetworkCodes(e.Regions)
	edgesOf := make([][]int, len(names)*len(names))
	for edge, ends := range e.ends {
		if a, b := network[ends[0]], network[ends[1]]; a >= 0 && b >= 0 && !math.IsNaN(e.fit.T[edge]) {
			block := min(a, b)*len(names) + max(a, b)
			edgesOf[block] = append(edgesOf[block], edge)
		}
	}
	var blocks []int
	for block, edges := range edgesOf {
		if edges != nil {
			blocks = append(blocks, block)
		}
	}
	meansOf := make([][]float64, len(e.plan.scans))
	for c, cell := range e.plan.design.Cells {
		values, means := e.fit.Cells[c*len(e.ends):], make([]float64, len(blocks))
		for i, block := range blocks {
			for _, edge := range edgesOf[block] {
				means[i] += float64(values[edge])
			}
			means[i] /= float64(len(edgesOf[block]))
		}
		for _, place := range cell.Scans {
			meansOf[place] = means
		}
	}
	measures := stats.Measures{Count: len(blocks), Read: func(place int, dst []float64, from int) { copy(dst, meansOf[place][from:]) }}
	fit, err := e.plan.design.Test(ctx, measures, e.options(nil))
	if err != nil {
		return nil, err
	}
	table := results.NewTable(append([]string{"network_a", "network_b", "edges"}, compareColumns...)...)
	for i, block := range blocks {
		table.Add(append([]string{names[block/len(names)], names[block%len(names)], strconv.Itoa(len(edgesOf[block]))}, compareCells(fit, i)...)...)
	}
	return fit, errors.Join(e.Out.Table(e.model.folder+"blocks.tsv", table), e.writeValues(e.model.folder+"block_values.npy", fit))
}
