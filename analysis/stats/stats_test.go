package stats

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/resources/testdata/outside"
)

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: value %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestBasicsMatchSciPy(t *testing.T) {
	var want struct {
		X, Y, Percentiles, ANOVA, Paired []float64
		Groups                           []int
		ICC                              float64
	}
	out := outside.Oracle(t, `
import json, numpy as np, reference
from scipy import stats
rng = np.random.default_rng(2)
g = rng.integers(0, 4, 97)
x, y = (rng.standard_normal(97) + 0.4 * g).round(1), rng.standard_normal(97)
print(json.dumps(dict(X=x.tolist(), Y=y.tolist(), Groups=g.tolist(), ICC=reference.icc(x, g),
    Percentiles=np.percentile(x, [0, 0.3, 5, 50, 77.7, 95, 100], method="hazen").tolist(),
    ANOVA=list(stats.f_oneway(*[x[g == k] for k in range(4)])), Paired=list(stats.ttest_rel(x, y)))))`)
	if err := json.Unmarshal(out, &want); err != nil {
		t.Fatal(err)
	}
	near(t, "percentiles", Percentiles(want.X, 0, 0.3, 5, 50, 77.7, 95, 100), want.Percentiles, 1e-12)
	f := ANOVA(want.X, want.Groups)
	near(t, "ANOVA", []float64{f.F, f.P, ICC(want.X, want.Groups)}, append(want.ANOVA, want.ICC), 1e-10)
	statistic, p := PairedT(want.X, want.Y)
	near(t, "paired t", []float64{statistic, p}, want.Paired, 1e-10)
}

func TestPercentileOfARankIsThatValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		values := make([]float64, 1+rng.IntN(400))
		distinct := 1 + rng.IntN(500)
		for i := range values {
			values[i] = float64(rng.IntN(distinct))
		}
		k := rng.IntN(len(values))
		got := Percentile(values, 100*(float64(k)+0.5)/float64(len(values)))
		slices.Sort(values)
		near(t, "percentile", []float64{got}, values[k:k+1], 1e-9)
	}
}

func TestBenjaminiHochbergStepsUpAndSkipsNaN(t *testing.T) {
	q := BenjaminiHochberg([]float64{0.04, 0.01, 0.03, 0.9, math.NaN()})
	near(t, "q", q[:4], []float64{0.16 / 3, 0.04, 0.16 / 3, 0.9}, 1e-15)
	if !math.IsNaN(q[4]) {
		t.Errorf("an untested value got q = %v", q[4])
	}
}

func TestShufflerKeepsRepeatsTogether(t *testing.T) {
	// Subject 0 is paired, with two scans a label; 1 and 2 have one label each.
	subjects := []int{0, 0, 0, 0, 1, 1, 2}
	shuffler := NewShuffler([]int{0, 0, 1, 1, 0, 0, 1}, subjects)
	rng := rand.New(rand.NewPCG(1, 2))
	seen := map[[7]int]bool{}
	for range 100 {
		var l [7]int
		shuffler.Shuffle(l[:], rng)
		if l[0] != l[1] || l[2] != l[3] || l[0] == l[2] || l[4] != l[5] || l[4] == l[6] {
			t.Fatalf("relabelled as %v", l)
		}
		seen[l] = true
	}
	if len(seen) != 4 {
		t.Errorf("%d of the 4 relabellings were made", len(seen))
	}
}
