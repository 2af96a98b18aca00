package stats

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/resources/testdata/outside"
)

func measuresOf(rows [][]float64) Measures {
	return Measures{Count: len(rows[0]), Read: func(scan int, dst []float64, from int) { copy(dst, rows[scan][from:]) }}
}

func mustTest(t testing.TB, m Model, rows [][]float64, options Options) *Fit {
	t.Helper()
	design, remarks := m.Design()
	if design == nil {
		t.Fatal(remarks)
	}
	fit, err := design.Test(t.Context(), measuresOf(rows), options)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func TestLinearModelMatchesNumPy(t *testing.T) {
	type answer struct{ T, P, Estimate, Low, Effect []float64 }
	var data struct {
		Y                                       [][]float64
		Subject, Group, Visit, Age, Site, Drift []string
		Groups, Slope, Paired                   answer
	}
	out := outside.Oracle(t, `
import json, numpy as np, reference
from scipy import stats
rng = np.random.default_rng(3)
n = 30
subject, visit = np.repeat(np.arange(n), 2), np.tile([0, 1], n)
group, age, site = rng.integers(0, 2, n), rng.uniform(20, 70, n), rng.integers(0, 3, n)
drift = rng.standard_normal(2 * n)
y = rng.standard_normal((2 * n, 400)) + rng.standard_normal((n, 400))[subject] + (group + age / 30 + site)[subject, None] + drift[:, None]
def fit(y, *columns, effect):
    x = np.column_stack(columns).astype(float)
    t, p = reference.glm(y, x)
    beta, rss = np.linalg.lstsq(x, y, rcond=None)[:2]
    df = len(y) - x.shape[1]
    low = beta[-1] * (1 - stats.t.ppf(0.975, df) / t)
    return dict(T=t.tolist(), P=p.tolist(), Estimate=beta[-1].tolist(), Low=low.tolist(), Effect=effect(beta[-1], np.sqrt(rss / df)).tolist())
mean = y.reshape(n, 2, -1).mean(1)
nuisance = np.c_[np.ones(n), site == 1, site == 2]
rest = lambda v: v - nuisance @ np.linalg.lstsq(nuisance, v, rcond=None)[0]
text = lambda v, prefix="": [prefix + repr(x) for x in v.tolist()]
print(json.dumps(dict(Y=y.tolist(), Subject=text(subject), Group=text(group[subject], "g"), Visit=text(visit, "v"),
    Age=text(age[subject]), Site=text(site[subject], "s"), Drift=text(drift),
    Groups=fit(mean, nuisance, age, group, effect=lambda b, sd: b / sd),
    Slope=fit(mean, nuisance, age, effect=lambda *_: np.corrcoef(rest(age), rest(mean).T)[0, 1:]),
    Paired=fit(y, np.eye(n)[subject], drift, visit, effect=lambda b, sd: b / sd / np.sqrt(2)))))`)
	if err := json.Unmarshal(out, &data); err != nil {
		t.Fatal(err)
	}
	age, site := Column{"age", data.Age}, Column{"site", data.Site}
	for name, c := range map[string]struct {
		Model
		want answer
	}{
		"groups, two scans each": {Model{data.Subject, Column{"group", data.Group}, "g0", "g1", []Column{age, site}}, data.Groups},
		"slope":                  {Model{data.Subject, age, "", "", []Column{site}}, data.Slope},
		"paired":                 {Model{data.Subject, Column{"visit", data.Visit}, "v0", "v1", []Column{age, {"drift", data.Drift}}}, data.Paired},
	} {
		fit := mustTest(t, c.Model, data.Y, Options{})
		near(t, name+": t", fit.T, c.want.T, 1e-9)
		near(t, name+": p", fit.P, c.want.P, 1e-9)
		near(t, name+": estimate", fit.Estimate, c.want.Estimate, 1e-9)
		near(t, name+": interval", fit.Low, c.want.Low, 1e-7)
		near(t, name+": effect size", fit.EffectSize, c.want.Effect, 1e-9)
	}
}

// The matrix products must give what shuffling the residuals and fitting again gives.
func TestPermutationsEqualRefitting(t *testing.T) {
	const regions, threshold = 42, 2.2
	for name, draw := range map[string]func(*rand.Rand, int) (Model, [][]float64){
		"groups": nullCohorts["confounding covariate"], "paired": nullCohorts["paired, confounding covariate"], "outliers": outliersAndARareSite,
	} {
		m, rows := draw(rand.New(rand.NewPCG(5, 5)), regions)
		for i := range 2 {
			extra := Column{Name: "extra" + strconv.Itoa(i)}
			for scan := range rows {
				extra.Values = append(extra.Values, text(math.Sin(float64(scan*scan+i))))
			}
			m.Covariates = append(m.Covariates, extra)
		}
		options := Options{Permutations: 130, Seed: 9, Regions: regions, Threshold: threshold}
		fit := mustTest(t, m, rows, options)
		design, _ := m.Design()
		for permutation := 0; permutation < options.Permutations; permutation += 7 {
			again := mustTest(t, m, permutedResiduals(design, rows, rand.New(rand.NewPCG(9, uint64(permutation)))), Options{Regions: regions, Threshold: threshold})
			want := []float64{max(floats.Max(again.T), -floats.Min(again.T)), float64(len(again.Components[0].Edges))}
			near(t, name, []float64{fit.NullMaxT[permutation], fit.NullSize[permutation]}, want, 1e-4)
		}
	}
}

// outliersAndARareSite is large enough for denominators to be skipped, and is
// the case in which they must not be.
func outliersAndARareSite(rng *rand.Rand, regions int) (Model, [][]float64) {
	c := newCohort("0", "1")
	for s := range 120 {
		edges := noise(rng, regions)
		for e := s; e < len(edges); e += 200 {
			edges[e] += 40
		}
		c.add(s, float64(s%2), float64(s/119), edges)
	}
	return c.Model, c.rows
}

// permutedResiduals puts each subject's residual in the last scan of another,
// or flips its sign. It needs one scan a cell.
func permutedResiduals(d *Design, rows [][]float64, rng *rand.Rand) [][]float64 {
	to, signs := make([]int, d.Subjects), slices.Repeat([]float64{1}, d.Subjects)
	for subject := range to {
		if to[subject] = subject; d.Within {
			signs[subject] = float64(1 - 2*rng.IntN(2))
		}
	}
	if !d.Within {
		to = rng.Perm(d.Subjects)
	}
	permuted := make([][]float64, len(rows))
	for scan := range permuted {
		permuted[scan] = make([]float64, len(rows[0]))
	}
	for e := range rows[0] {
		for subject, residual := range without(d.nuisance, d.column(func(c Cell) float64 { return rows[c.Scans[0]][e] })) {
			row := d.rows[to[subject]]
			permuted[d.Cells[row.first+len(row.weights)-1].Scans[0]][e] = signs[subject] * residual
		}
	}
	return permuted
}

func TestComponentsAreSizedByEdges(t *testing.T) {
	values := make([]float64, connectome.EdgeCount(7))
	for _, e := range [][3]int{{0, 1, 4}, {1, 2, -4}, {0, 2, 5}, {4, 6, 4}, {2, 3, 3}, {5, 6, 4}} {
		values[connectome.EdgeIndex(7, e[0], e[1])] = float64(e[2])
	}
	found := components(7, values, 3)
	if len(found) != 2 || !slices.Equal(found[0].Edges, []int{0, 1, 6}) || !slices.Equal(found[1].Edges, []int{19, 20}) {
		t.Errorf("found %v, want a triangle and a path of two", found)
	}
}

// Of the 20 ways to split 6 subjects, the real one and its mirror image are the most extreme.
func TestPermutationsThatRepeatTheRealLabelsCount(t *testing.T) {
	m := Model{Subjects: []string{"a", "b", "c", "d", "e", "f"}, Variable: Column{"g", []string{"x", "x", "x", "y", "y", "y"}}, Reference: "x", Level: "y"}
	fit := mustTest(t, m, [][]float64{{0.11}, {0.13}, {0.17}, {0.71}, {0.73}, {0.79}}, Options{Permutations: 20000})
	near(t, "p", fit.FamilyP, []float64{0.1}, 0.008)
}

func TestUntestableMeasuresSpoilNoOthers(t *testing.T) {
	m, rows := nullCohorts["confounding covariate"](rand.New(rand.NewPCG(2, 2)), 5)
	clean := make([][]float64, len(rows))
	for scan, row := range rows {
		clean[scan], row[0], row[1] = row[3:], 0.3, 0
	}
	rows[4][2] = math.Inf(1)
	with, want := mustTest(t, m, rows, Options{Permutations: 200}), mustTest(t, m, clean, Options{Permutations: 200})
	for e := range 3 {
		if !math.IsNaN(with.T[e]) || !math.IsNaN(with.Q[e]) || !math.IsNaN(with.FamilyP[e]) {
			t.Errorf("measure %d was tested: t = %v", e, with.T[e])
		}
	}
	near(t, "q", with.Q[3:], want.Q, 1e-12)
	near(t, "family-wise p", with.FamilyP[3:], want.FamilyP, 0)
}

func TestFitIsTheSameOnAnyNumberOfCores(t *testing.T) {
	m, rows := nullCohorts["confounding covariate"](rand.New(rand.NewPCG(3, 3)), 50)
	options := Options{Permutations: 700, Regions: 50, Threshold: 2.5}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := mustTest(t, m, rows, options)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, mustTest(t, m, rows, options)) {
		t.Error("one core and five disagree")
	}
}

func TestPermutingStopsWhenCancelled(t *testing.T) {
	m, rows := nullCohorts["paired"](rand.New(rand.NewPCG(3, 3)), 10)
	design, _ := m.Design()
	ctx, cancel := context.WithCancel(t.Context())
	_, err := design.Test(ctx, measuresOf(rows), Options{Permutations: 100000, Progress: func(_, _ int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkPermutations(b *testing.B) {
	const regions, scans = 374, 200
	rng := rand.New(rand.NewPCG(1, 1))
	m := Model{Variable: Column{Name: "group"}, Reference: "0", Level: "1", Covariates: []Column{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "d"}}}
	var rows [][]float64
	for scan := range scans {
		m.Subjects, m.Variable.Values = append(m.Subjects, strconv.Itoa(scan)), append(m.Variable.Values, strconv.Itoa(scan%2))
		for i := range m.Covariates {
			m.Covariates[i].Values = append(m.Covariates[i].Values, text(rng.Float64()))
		}
		rows = append(rows, noise(rng, regions))
	}
	for b.Loop() {
		mustTest(b, m, rows, Options{Permutations: 5000, Regions: regions, Threshold: 3.1})
	}
}
