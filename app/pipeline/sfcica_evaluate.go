package pipeline

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/graph"
	"github.com/braid/braid/analysis/sfcica"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// sfcicaEvaluation sets the models side by side, as the paper does.
type sfcicaEvaluation struct {
	plan *sfcicaPlan
	out  *results.Writer
	n    int

	scans     []study.Scan
	subjectOf []int // by scan
	subjects  []string
	models    []*sfcicaModel // CICA; then, with SC, sfCICA; then any shuffled rerun
	sc        [][]float64    // edges, by scan

	unconverged []string
	lowPassed   int
}

var sfcicaSimilarities = []string{"template_similarity", "distance", "sc_similarity", "difference_similarity"}

func (e *sfcicaEvaluation) evaluate(ctx context.Context) error {
	threshold, err := e.threshold(ctx)
	if err != nil {
		return err
	}
	for _, model := range e.models {
		e.measure(model, threshold)
		if err := errors.Join(ctx.Err(), e.saveStack("fnc_"+model.name+".npy", model.fnc, 1),
			e.out.Array("template_similarity_"+model.name+".npy", []int{len(e.scans), e.n}, slices.Concat(model.similarity...)),
			e.out.Array("distances_"+model.name+".npy", []int{len(e.scans), e.n}, slices.Concat(model.distances...))); err != nil {
			return err
		}
	}
	graphMeasures := append([]string{"sparsity"}, sfcicaGraphMeasures...)
	e.out.Fact("sparsity_threshold", threshold)
	e.describeRun()
	err = errors.Join(
		e.out.Table("graph.tsv", e.byScan(graphMeasures)),
		e.out.Table("similarity.tsv", e.byScan(sfcicaSimilarities)),
		e.out.Table("models.tsv", e.modelsTable(slices.Concat(graphMeasures, sfcicaSimilarities))),
		e.out.Table("networks.tsv", e.networksTable()),
	)
	if err != nil || e.sc == nil {
		return err
	}
	changed, err := e.saveEdgeTests("fnc", func(r float64) float64 { return r })
	_, second := e.saveEdgeTests("fnc_absolute", math.Abs)
	e.describeModels(changed)
	return errors.Join(err, second, e.saveStack("sc.npy", e.sc, 0), e.out.Table("pairs.tsv", e.pairsTable()))
}

// threshold returns the r, in hundredths, at which the FNCs of CICA and sfCICA
// are most cost-efficient on average. One threshold serves all, as in the paper.
func (e *sfcicaEvaluation) threshold(ctx context.Context) (float64, error) {
	sums := make([]float64, 100)
	err := sfcicaEach(ctx, len(sums), runtime.GOMAXPROCS(0), nil, func(_ context.Context, _, step int) error {
		for _, model := range e.models[:min(2, len(e.models))] {
			for _, fnc := range model.fnc {
				sums[step] += graph.CostEfficiency(e.n, fnc, float64(step)/100)
			}
		}
		return nil
	})
	return float64(floats.MaxIdx(sums)) / 100, err
}

func (e *sfcicaEvaluation) measure(model *sfcicaModel, threshold float64) {
	add := func(name string, value float64) { model.measures[name] = append(model.measures[name], value) }
	for s, fnc := range model.fnc {
		model.distances = append(model.distances, sfcica.Distances(e.n, fnc))
		add("sparsity", graph.Sparsity(fnc, threshold))
		add("template_similarity", stat.Mean(model.similarity[s], nil))
		add("distance", sfcica.Distance(stat.Mean(fnc, nil)))
		if e.sc != nil {
			difference := floats.SubTo(make([]float64, len(fnc)), e.models[1].fnc[s], e.models[0].fnc[s])
			add("sc_similarity", stat.Correlation(fnc, e.sc[s], nil))
			add("difference_similarity", stat.Correlation(fnc, difference, nil))
		}
	}
}

func (e *sfcicaEvaluation) saveStack(name string, edges [][]float64, diagonal float64) error {
	return writeEdgeStack(e.out, name, e.n, diagonal, edges)
}

// measured leaves out the measures that need SC, if there is none.
func (e *sfcicaEvaluation) measured(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return e.models[0].measures[name] == nil })
}

func (e *sfcicaEvaluation) byScan(names []string) *results.Table {
	names = e.measured(names)
	table := results.NewTable(append([]string{"subject", "condition", "model"}, names...)...)
	for s, scan := range e.scans {
		for _, model := range e.models {
			row := []string{scan.Subject, scan.Condition, model.name}
			for _, name := range names {
				row = append(row, results.Number(model.measures[name][s]))
			}
			table.Add(row...)
		}
	}
	return table
}

// pairedT tests sfCICA against CICA on a value that each has for every scan. A
// subject's scans are averaged first, since they are not independent.
func (e *sfcicaEvaluation) pairedT(value func(model *sfcicaModel, scan int) float64) (t, p float64) {
	sums, counts := make([]float64, len(e.subjects)), make([]float64, len(e.subjects))
	for s, subject := range e.subjectOf {
		if difference := value(e.models[1], s) - value(e.models[0], s); !math.IsNaN(difference) {
			sums[subject] += difference
			counts[subject]++
		}
	}
	differences := slices.DeleteFunc(floats.DivTo(sums, sums, counts), math.IsNaN)
	return stats.PairedT(differences, make([]float64, len(differences)))
}

// meanSD summarises a value over the scans in which it is defined.
func (e *sfcicaEvaluation) meanSD(value func(scan int) float64) (mean, sd float64) {
	var values []float64
	for s := range e.scans {
		if v := value(s); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if values == nil {
		return math.NaN(), math.NaN()
	}
	return stat.MeanStdDev(values, nil)
}

// compareRows adds to each row of a table the models' mean and SD of its value,
// and the paired test, with q over the rows.
func (e *sfcicaEvaluation) compareRows(table *results.Table, prefix string, value func(model *sfcicaModel, scan, row int) float64) {
	for _, model := range e.models {
		table.Columns = append(table.Columns, prefix+model.name+"_mean", prefix+model.name+"_sd")
		for row := range table.Rows {
			mean, sd := e.meanSD(func(s int) float64 { return value(model, s, row) })
			table.Rows[row] = sfcicaRow(table.Rows[row], mean, sd)
		}
	}
	if e.sc == nil {
		return
	}
	table.Columns = append(table.Columns, prefix+"t", prefix+"p", prefix+"q")
	t, p := make([]float64, len(table.Rows)), make([]float64, len(table.Rows))
	for row := range table.Rows {
		t[row], p[row] = e.pairedT(func(model *sfcicaModel, s int) float64 { return value(model, s, row) })
	}
	for row, q := range stats.BenjaminiHochberg(p) {
		table.Rows[row] = sfcicaRow(table.Rows[row], t[row], p[row], q)
	}
}

func (e *sfcicaEvaluation) modelsTable(names []string) *results.Table {
	names = e.measured(names)
	table := results.NewTable("measure")
	for _, name := range names {
		table.Add(name)
	}
	e.compareRows(table, "", func(model *sfcicaModel, s, row int) float64 { return model.measures[names[row]][s] })
	return table
}

func (e *sfcicaEvaluation) networksTable() *results.Table {
	table := results.NewTable("number", "network", "domain")
	for l, network := range e.plan.networks {
		table.Add(strconv.Itoa(l+1), network.Name, network.Network)
	}
	if e.sc != nil {
		table.Columns = append(table.Columns, "sc_strength")
		mean := connectome.Square(e.n, e.meanSC())
		for l := range table.Rows {
			table.Rows[l] = sfcicaRow(table.Rows[l], floats.Sum(mean[l*e.n:(l+1)*e.n]))
		}
	}
	e.compareRows(table, "distance_", func(model *sfcicaModel, s, l int) float64 { return model.distances[s][l] })
	e.compareRows(table, "similarity_", func(model *sfcicaModel, s, l int) float64 { return model.similarity[s][l] })
	return table
}

func (e *sfcicaEvaluation) meanSC() []float64 {
	mean := make([]float64, connectome.EdgeCount(e.n))
	for _, sc := range e.sc {
		floats.Add(mean, sc)
	}
	floats.Scale(1/float64(len(e.sc)), mean)
	return mean
}

// saveEdgeTests saves the paired t, p and q of each cell of the FNC, and returns
// how many have q < 0.05.
func (e *sfcicaEvaluation) saveEdgeTests(stem string, of func(r float64) float64) (significant int, err error) {
	t, p := make([]float64, connectome.EdgeCount(e.n)), make([]float64, connectome.EdgeCount(e.n))
	for edge := range t {
		t[edge], p[edge] = e.pairedT(func(model *sfcicaModel, s int) float64 { return of(model.fnc[s][edge]) })
	}
	q, shape := stats.BenjaminiHochberg(p), []int{e.n, e.n}
	return floats.Count(func(q float64) bool { return q < 0.05 }, q), errors.Join(
		e.out.Array(stem+"_t.npy", shape, squareWithDiagonal(e.n, t, 0)),
		e.out.Array(stem+"_p.npy", shape, squareWithDiagonal(e.n, p, 1)),
		e.out.Array(stem+"_q.npy", shape, squareWithDiagonal(e.n, q, 1)),
	)
}

func (e *sfcicaEvaluation) pairsTable() *results.Table {
	mean := e.meanSC()
	edge := func(pair [2]int) int { return connectome.EdgeIndex(e.n, pair[0], pair[1]) }
	pairs := slices.Clone(e.plan.pairs)
	if pairs == nil {
		pairs = sfcicaSpreadPairs(e.n, mean)
	}
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return cmp.Compare(mean[edge(a)], mean[edge(b)]) })
	table := results.NewTable("number_a", "number_b", "network_a", "network_b", "sc")
	for _, pair := range pairs {
		a, b := pair[0], pair[1]
		table.Add(strconv.Itoa(a+1), strconv.Itoa(b+1), e.plan.networks[a].Name, e.plan.networks[b].Name, results.Number(mean[edge(pair)]))
	}
	e.compareRows(table, "distance_", func(model *sfcicaModel, s, row int) float64 { return sfcica.Distance(model.fnc[s][edge(pairs[row])]) })
	return table
}

// sfcicaSpreadPairs picks the pairs whose SC is nearest to six even steps from
// 0 to the largest. It looks at SC alone, so it cannot pick for an effect.
func sfcicaSpreadPairs(n int, sc []float64) (pairs [][2]int) {
	const steps = 6
	for step := range min(steps, len(sc)) {
		aim, nearest, gap := slices.Max(sc)*float64(step)/(steps-1), [2]int{}, math.Inf(1)
		for i := range n {
			for j := i + 1; j < n; j++ {
				if d := math.Abs(sc[connectome.EdgeIndex(n, i, j)] - aim); d < gap && !slices.Contains(pairs, [2]int{i, j}) {
					nearest, gap = [2]int{i, j}, d
				}
			}
		}
		pairs = append(pairs, nearest)
	}
	return pairs
}
