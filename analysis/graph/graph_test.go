package graph

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/resources/testdata/outside"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func network(n int, weight func(i, j int) float64) (edges []float64) {
	for i := range n {
		for j := i + 1; j < n; j++ {
			edges = append(edges, weight(i, j))
		}
	}
	return edges
}

func when(condition bool, weight float64) float64 {
	if condition {
		return weight
	}
	return 0
}

func randomNetwork(n int, density float64, rng *rand.Rand) []float64 {
	return network(n, func(_, _ int) float64 { return when(rng.Float64() < density, 0.1+rng.Float64()) })
}

func degrees(n int, edges []float64) []int {
	counts := make([]int, n)
	for at, w := range connectome.Square(n, edges) {
		counts[at/n] += int(when(w != 0, 1))
	}
	return counts
}

func TestRewiringKeepsDegreesAndWeights(t *testing.T) {
	for seed := range uint64(200) {
		rng := seeded(seed)
		n := 1 + rng.IntN(30)
		edges := randomNetwork(n, 1.2*rng.Float64()-0.1, rng)
		rewired, _ := Rewire(n, edges, 200, rng)
		if !slices.Equal(degrees(n, edges), degrees(n, rewired)) || !slices.Equal(slices.Sorted(slices.Values(edges)), slices.Sorted(slices.Values(rewired))) {
			t.Fatalf("seed %d: degrees or weights changed", seed)
		}
	}
}

func TestRewiringForgetsTheNetworkAtAnyDensity(t *testing.T) {
	for _, density := range []float64{0.05, 0.5, 0.95} {
		edges := randomNetwork(100, density, seeded(1))
		rewired, made := Rewire(100, edges, 50_000, seeded(2))
		var rare, kept float64
		for e := range edges {
			if (edges[e] != 0) == (density <= 0.5) {
				rare, kept = rare+1, kept+when((edges[e] != 0) == (rewired[e] != 0), 1)
			}
		}
		if chance := min(density, 1-density); made != 50_000 || math.Abs(kept/rare-chance) > 0.06 {
			t.Errorf("density %g: %d swaps left %.2f in place", density, made, kept/rare)
		}
	}
	star := network(20, func(i, _ int) float64 { return when(i == 0, 1) })
	for _, rigid := range [][]float64{star, randomNetwork(20, 1, seeded(1))} {
		if rewired, made := Rewire(20, rigid, 1000, seeded(2)); made != 0 || !slices.Equal(rewired, rigid) {
			t.Errorf("made %d swaps where none is possible", made)
		}
	}
}

// The expected values are those of the Brain Connectivity Toolbox (2019) and GIFT.
func TestRealConnectome(t *testing.T) {
	const n = 74
	var edges []float64
	err := json.Unmarshal(outside.Python(t, `
import sys, numpy as np, scipy.io
stack, = (v for k, v in scipy.io.loadmat(sys.argv[1]).items() if k[0] != "_")
print(stack[..., 0][np.triu_indices(74, 1)].tolist())`, outside.Shared(t, "data", "nbs-schizophrenia", "matrices.mat")), &edges)
	if err != nil {
		t.Fatal(err)
	}
	q, modules, err := Modularity(t.Context(), n, edges)
	if err != nil || slices.Max(modules) != 1 {
		t.Errorf("%d modules, %v", slices.Max(modules)+1, err)
	}
	for name, pair := range map[string][2]float64{
		"global efficiency": {GlobalEfficiency(n, edges), 0.464560783},
		"local efficiency":  {LocalEfficiency(n, edges), 0.424789264},
		"clustering":        {clustering(n, edges), 0.422731493},
		"path length":       {pathLength(n, edges), 2.406642355},
		"modularity":        {q, 0.07636662},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-8) {
			t.Errorf("%s is %.9f, expected %.9f", name, pair[0], pair[1])
		}
	}
	reference, err := NewRandomMatrices(t.Context(), n, 10_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	// 10,000 draws leave an SD of 1.4%, and GIFT keeps a bias of 0.8%.
	l, err := reference.NonRandomness(t.Context(), edges)
	if t.Logf("non-randomness %.2f", l); err != nil || !(math.Abs(l/64.5-1) < 0.04) {
		t.Errorf("non-randomness is %g, GIFT gives 64 to 66; %v", l, err)
	}
}

func TestTwoCliques(t *testing.T) {
	edges := network(10, func(i, j int) float64 { return when(i/5 == j/5, 1) - 0.5 })
	q, modules, err := Modularity(t.Context(), 10, edges)
	if err != nil || math.Abs(q-0.5) > 1e-12 || modules[0] != modules[4] || modules[4] == modules[5] {
		t.Errorf("Q = %g, modules %v, %v", q, modules, err)
	}
	got := []float64{GlobalEfficiency(10, edges), LocalEfficiency(10, edges), clustering(10, edges), pathLength(10, edges), Sparsity(edges, 0), Sparsity(edges, 0.5)}
	want := []float64{0.5 * 20 / 45, 0.5, 0.5, 2, 25.0 / 45, 1}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Errorf("measures %v, expected %v", got, want)
	}
}

func TestCostEfficiencyIsBinaryEfficiencyLessDensity(t *testing.T) {
	for _, n := range []int{2, 9, 64, 130} {
		edges := randomNetwork(n, 6/float64(n), seeded(3))
		binary, strong := make([]float64, len(edges)), 0.0
		for e, w := range edges {
			binary[e] = when(w > 0.6, 1)
			strong += binary[e]
		}
		if got, want := CostEfficiency(n, edges, 0.6), GlobalEfficiency(n, binary)-strong/float64(len(edges)); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%d nodes: %g, expected %g", n, got, want)
		}
	}
}

func TestSmallWorldness(t *testing.T) {
	rng := seeded(4)
	ring := network(80, func(i, j int) float64 { return when(min(j-i, 80+i-j) <= 3 || rng.Float64() < 0.01, 1) })
	small, _ := SmallWorldness(t.Context(), 80, ring, 10, rng)
	random, _ := SmallWorldness(t.Context(), 80, randomNetwork(80, 0.3, rng), 10, rng)
	empty, _ := SmallWorldness(t.Context(), 5, make([]float64, 10), 10, rng)
	if !(small > 4) || !(math.Abs(random-1) < 0.05) || !math.IsNaN(empty) {
		t.Errorf("a ring with shortcuts has %g, a random network %g, an empty one %g", small, random, empty)
	}
}

// The shortcut through tridiagonal matrices must give what whole matrices give.
func TestNonRandomnessAgreesWithPlainSampling(t *testing.T) {
	edges := network(12, func(i, j int) float64 { return when(i/4 == j/4, 0.5) + 0.1*math.Sin(float64(i*j+j)) })
	given, _ := json.Marshal(connectome.Square(12, edges))
	var want float64
	err := json.Unmarshal(outside.Python(t, `
import json, sys, numpy as np
m = np.reshape(json.loads(sys.argv[1]), (12, 12)) + np.eye(12)
upper = np.triu(np.random.default_rng(1).normal(m.mean(), m.std(ddof=1), (20000, 12, 12)), 1)
spectra = np.sort(abs(np.linalg.eigvalsh(upper + upper.transpose(0, 2, 1) + np.eye(12))))
z = np.sort(abs(np.linalg.eigvalsh(m))) - spectra.mean(0)
print(z @ np.linalg.solve(np.cov(spectra.T), z) / 12)`, string(given)), &want)
	if err != nil {
		t.Fatal(err)
	}
	reference, err := NewRandomMatrices(t.Context(), 12, 20_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := reference.NonRandomness(t.Context(), edges); err != nil || !(math.Abs(got/want-1) < 0.05) {
		t.Errorf("L = %g, NumPy %g; %v", got, want, err)
	}
}

func BenchmarkRewire(b *testing.B) {
	edges := randomNetwork(374, 0.3, seeded(1))
	for b.Loop() {
		Rewire(374, edges, 50_000, seeded(2))
	}
}

func BenchmarkNonRandomness(b *testing.B) {
	edges := randomNetwork(53, 0.5, seeded(1))
	reference, err := NewRandomMatrices(b.Context(), 53, 1000, 1)
	for err == nil && b.Loop() {
		_, err = reference.NonRandomness(b.Context(), edges)
	}
	if err != nil {
		b.Fatal(err)
	}
}
