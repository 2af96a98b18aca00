package pipeline

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/resources/testdata/outside"
)

func TestDivergenceOfTheSchizophreniaCohort(t *testing.T) {
	folder := mustRun(t, "divergence", schizophreniaStudy(t), "by=group")
	jsd, conditions := storedEdges(t, folder, "jsd.npy"), storedTable(t, folder, "conditions.tsv")
	expectNear(t, "mean divergence", stat.Mean(jsd, nil), 0.134580368, 1e-9)
	expectNear(t, "largest divergence", slices.Max(jsd), 0.552529813, 1e-9)
	expectNear(t, "mean with shuffled labels", conditions.Numbers("shuffled_mean_jsd")[0], 0.122, 0.003)
	if got := conditions.Texts("condition"); !slices.Equal(got, []string{"patient"}) {
		t.Errorf("the conditions are %v", got)
	}
	expectSaid(t, folder.Run.Findings, "No further from control than chance")
	expectSaid(t, folder.Run.Warnings, "Only 12 subjects have group = patient")
	if folder.Has("structure.tsv") {
		t.Error("there is a structure table with no SC")
	}
}

// The oracle reads the example's files, and then the run's.
const divergenceOracle = `
import csv, json, sys, numpy as np, reference as ref
from scipy import stats
study, out = sys.argv[1:]
rows = lambda path, sep="\t": list(csv.DictReader(open(path), delimiter=sep))
scans = rows(study + "/scans.csv", ",")
fc = np.array([ref.upper(np.corrcoef(np.load(study + "/" + s["timeseries"]).T)) for s in scans])
label = np.array([s["condition"] for s in scans])
listed = rows(out + "/conditions.tsv")
names = [c["condition"] for c in listed]
jsd = np.array([ref.jsd(fc[label == "REST"], fc[label == c]) for c in names])
divergent = jsd >= np.percentile(jsd, 95, method="hazen") - 1e-12
sc = np.mean([np.log10(1 + np.load(study + "/" + f)) for f in {s["sc"] for s in scans}], 0)
measures = dict(sc=ref.upper(sc), search_information=ref.upper(ref.search_information(sc)))
network = np.array([r["network"] for r in rows(study + "/regions.tsv")])
a, b = network[np.array(np.triu_indices(len(network), 1))]
def fifth(row, k):
    v = measures[row["measure"]]
    bins = np.searchsorted(np.percentile(v[v > 0], [20, 40, 60, 80], method="hazen"), v, "right")
    return (v > 0) & (bins == k) & ((a == b) == (row["processing"] == "centralized"))
block = lambda r: (a == r["network_a"]) & (b == r["network_b"]) | (b == r["network_a"]) & (a == r["network_b"])
def counts(r, edges):
    return abs(edges.sum() - int(r["edges"])) + abs(divergent[names.index(r["condition"]), edges].sum() - int(r["divergent"]))
worst = lambda errors: float(np.max(np.abs(errors)))
print(json.dumps(dict(
    jsd=worst(ref.upper(np.load(out + "/jsd.npy")) - jsd),
    search=worst(ref.upper(np.load(out + "/search_information.npy")) - measures["search_information"]),
    conditions=worst(divergent.sum(1) - [int(c["divergent_edges"]) for c in listed]),
    processing=worst([counts(r, block(r)) for r in rows(out + "/processing.tsv")]),
    structure=worst([counts(r, fifth(r, int(r["bin"]) - 1)) for r in rows(out + "/structure.tsv")]),
    anova=worst([stats.f_oneway(*[divergent[:, fifth(r, k)].mean(1) for k in range(5)]).pvalue - float(r["p"]) for r in rows(out + "/anova.tsv")]))))
`

func TestDivergenceOfTheExample(t *testing.T) {
	dir, path := tasksExample(t)
	folder := mustRun(t, "divergence", path, "permutations=99", "surrogates=1")
	conditions := storedTable(t, folder, "conditions.tsv")
	if p := conditions.Numbers("p"); len(p) != 7 || slices.Max(p) != 0.01 {
		t.Errorf("the seven tasks have p = %v", p)
	}
	if most := slices.Max(conditions.Numbers("surrogate_high")); !(most < slices.Min(conditions.Numbers("divergent_edges"))/10) {
		t.Errorf("the surrogates have up to %v divergent edges", most)
	}
	for name, rows := range map[string]int{"processing.tsv": 7 * 36, "structure.tsv": 7 * 20, "anova.tsv": 4} {
		if got := len(storedTable(t, folder, name).Rows); got != rows {
			t.Errorf("%s has %d rows, want %d", name, got, rows)
		}
	}
	var differences map[string]float64
	if err := json.Unmarshal(outside.Oracle(t, divergenceOracle, dir, folder.Dir), &differences); err != nil {
		t.Fatal(err)
	}
	for what, difference := range differences {
		expectNear(t, what+" against the oracle", difference, 0, 1e-10)
	}
}

func TestDivergenceWithoutPermutationsHasNoP(t *testing.T) {
	folder := mustRun(t, "divergence", smallStudy(t, nil), "by=group", "permutations=0")
	if p := storedTable(t, folder, "conditions.tsv").Numbers("p"); !math.IsNaN(p[0]) || folder.Has("p.npy") {
		t.Errorf("p = %v", p)
	}
}

func TestDivergenceNamesWhatStopsIt(t *testing.T) {
	path := smallStudy(t, nil)
	expectMended(t, "divergence", path, `no scan has a value for "condition". Set by to one of: group`)
	expectMended(t, "divergence", path, `baseline: expected a value of the group column (control, patient), found "REST"`, "by=group", "baseline=REST")
	expectMended(t, "divergence", path, "Surrogates are made from time series", "by=group", "surrogates=5")
	expectRefused(t, "divergence", path, "a histogram needs at least 2", "by=age")
}
