package pipeline

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/simulate"
	"github.com/braid/braid/app/results"
)

func TestCompareTheSchizophreniaCohort(t *testing.T) {
	path := schizophreniaStudy(t)
	folder := mustRun(t, "compare", path, "fisher_z=false")
	values, components := storedEdges(t, folder, "t.npy"), storedTable(t, folder, "components.tsv")
	expectNear(t, "smallest t", slices.Min(values), -4.585051760, 1e-8)
	expectNear(t, "largest t", slices.Max(values), 2.159991543, 1e-8)
	expectNear(t, "edges with p < 0.05", float64(countAtMost(storedEdges(t, folder, "p.npy"), 0.05)), 382, 0)
	expectNear(t, "edges with q < 0.05", float64(countAtMost(storedEdges(t, folder, "q.npy"), 0.05)), 0, 0)
	if sizes := components.Numbers("edges"); !slices.Equal(sizes, []float64{40}) {
		t.Errorf("the components have %v edges, want one of 40", sizes)
	}
	// bctpy's 1,000 permutations have a standard error of 0.0075.
	expectNear(t, "the component's p", components.Numbers("p")[0], 0.06, 0.02)
	expectNear(t, "t of the first row of edges.tsv", storedTable(t, folder, "edges.tsv").Numbers("t")[0], -4.585051760, 1e-8)

	folder = mustRun(t, "compare", path, "permutations=0")
	expectNear(t, "smallest t on Fisher z", slices.Min(storedEdges(t, folder, "t.npy")), -4.988564992, 1e-8)
	expectNear(t, "smallest q on Fisher z", slices.Min(storedEdges(t, folder, "q.npy")), 0.103692196, 1e-8)
	expectSaid(t, folder.Run.Findings, "Nothing survives correction")
}

// expectCircuit demands that the edges at a family-wise 5% are many, have one
// sign, and all but a few lie in the planted circuits.
func expectCircuit(t *testing.T, folder *results.Folder, sign float64, circuits ...[]float64) {
	t.Helper()
	edges := storedTable(t, folder, "edges.tsv")
	a, b, values := edges.Numbers("index_a"), edges.Numbers("index_b"), edges.Numbers("t")
	found, right := 0, 0
	for row, p := range edges.Numbers("p_fwe") {
		if p > 0.05 {
			continue
		}
		found++
		if values[row]*sign > 0 && slices.ContainsFunc(circuits, func(c []float64) bool { return c[int(a[row])-1]*c[int(b[row])-1] > 0 }) {
			right++
		}
	}
	if right < 40 || found-right > 2 {
		t.Errorf("%d edges were found, %d of them planted", found, right)
	}
}

func TestCompareFindsWhatTheExamplePlants(t *testing.T) {
	_, path := tasksExample(t)
	circuits := simulate.Tasks(1).Circuits()
	design := func(folder *results.Folder, want ...string) {
		t.Helper()
		if got := storedTable(t, folder, "design.tsv").Rows[0]; !slices.Equal(got[4:], want) {
			t.Errorf("the design is %q, want %q", got, want)
		}
	}
	groups := mustRun(t, "compare", path, "permutations=200")
	design(groups, "between subjects", "40", "36", "age, sex")
	expectCircuit(t, groups, -1, circuits[2])
	blocks := storedTable(t, groups, "blocks.tsv")
	if row := blocks.Rows[floats.MinIdx(blocks.Numbers("t"))]; row[0] != "Somatomotor" {
		t.Errorf("the strongest block is %v", row)
	}

	expectCircuit(t, mustRun(t, "compare", path, "permutations=200", "variable=score"), 1, circuits[2])

	paired := mustRun(t, "compare", path, "permutations=200", "variable=condition", "reference=rest", "level=EMOTION")
	design(paired, "within subjects", "40", "39", "")
	expectCircuit(t, paired, 1, circuits[0], circuits[1])
	if len(paired.Scans.Rows) != 80 {
		t.Errorf("scans.tsv has %d rows, want the 80 that were used", len(paired.Scans.Rows))
	}
}

func TestCompareNamesWhatStopsIt(t *testing.T) {
	type cells = map[string]string
	path := smallStudy(t, func(subject int, _ []float64, c cells) {
		if c["site"] = "site of " + c["group"]; subject == 5 {
			c["age"] = "n/a"
		}
	})
	expectMended(t, "compare", path, "The covariate age is missing for s05", "covariates=age")
	expectMended(t, "compare", path, "The covariate site is confounded with group", "covariates=site")
	expectMended(t, "compare", path, `did you mean "age"?`, "covariates=agee")
	expectMended(t, "compare", path, `the study has no column "diagnosis"`, "variable=diagnosis")
	expectMended(t, "compare", path, `reference: expected a value of the group column (control, patient), found "HC"`, "reference=HC")
	expectMended(t, "compare", path, "level and reference are both control", "reference=control", "level=control")
	expectMended(t, "compare", path, "run connICA or sfCICA first", "source=results/none")
	expectRefused(t, "compare", smallStudy(t, func(subject int, _ []float64, c cells) {
		if subject > 3 {
			c["group"] = "control"
		}
	}), "Too few subjects have group = patient")
}

func TestCompareNamesEdgesThatCannotBeTested(t *testing.T) {
	folder := mustRun(t, "compare", smallStudy(t, func(subject int, edges []float64, _ map[string]string) {
		if edges[0] = 0.25; subject == 3 {
			edges[1] = 1
		}
	}), "permutations=50")
	name := func(i int) string { return folder.Regions[0].Name + " – " + folder.Regions[i].Name + "." }
	expectSaid(t, folder.Run.Warnings, "constant across subjects or within each group: "+name(1))
	expectSaid(t, folder.Run.Warnings, "has no Fisher z: "+name(2))
	if untested := floats.Count(math.IsNaN, storedEdges(t, folder, "q.npy")); untested != 2 {
		t.Errorf("%d edges are untested, want 2", untested)
	}
}

func TestCompareTakesNumberedGroupsAsGroups(t *testing.T) {
	path := smallStudy(t, func(subject int, edges []float64, cells map[string]string) {
		cells["group"] = strconv.Itoa(3 - subject%3)
		edges[0] = []float64{0.1, 0.6, 0.1}[subject%3] + edges[0]/10
	})
	folder := mustRun(t, "compare", path, "reference=1", "level=2", "fisher_z=false", "permutations=0")
	expectNear(t, "group 2 minus group 1", storedEdges(t, folder, "estimate.npy")[0], 0.5, 0.02)
	expectNear(t, "the slope", storedEdges(t, mustRun(t, "compare", path, "permutations=0"), "estimate.npy")[0], 0, 0.02)
}
