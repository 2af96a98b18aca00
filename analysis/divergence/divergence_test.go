package divergence

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/resources/testdata/outside"
)

func (c *Cohort) add(subject, condition int, edges ...float64) {
	c.FC, c.Subject, c.Condition = append(c.FC, connectome.NewEdges(edges)), append(c.Subject, subject), append(c.Condition, condition)
}

func mustMeasure(t testing.TB, c Cohort) *Result {
	t.Helper()
	r, err := c.Measure(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestValuesOnABoundGoInTheBinAbove(t *testing.T) {
	for _, width := range []float64{0.2, 0.1, 0.05, 0.3, 1} {
		bins, bounds := newBinning(width), BinEdges(width)
		for i, bound := range bounds {
			if got := bins.of(bound); got != min(i, len(bounds)-2) {
				t.Errorf("width %v: %v is in bin %d", width, bound, got)
			}
			if got := bins.of(bound - 1e-9); got != max(i-1, 0) {
				t.Errorf("width %v: just under %v is in bin %d", width, bound, got)
			}
		}
	}
}

func TestDivergenceIsInBits(t *testing.T) {
	c := Cohort{BinWidth: 0.2}
	c.add(0, 0, 0.1, 0.1, 0.1)
	c.add(1, 0, 0.5, 0.1, 0.1)
	c.add(2, 1, 0.5, 0.9, 0.1)
	c.add(3, 1, 0.1, -0.9, 0.5)
	jsd := mustMeasure(t, c).JSD[0]
	if jsd[0] != 0 || jsd[1] != 1 || math.Abs(jsd[2]-(1.5-0.75*math.Log2(3))) > 1e-12 {
		t.Errorf("alike, apart and half apart give %v", jsd)
	}
}

// Groups too large for a table of terms take another path.
func TestDivergenceMatchesGonumAtAnySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, sizes := range [][2]int{{2, 3}, {40, 17}, {700, 900}} {
		c := Cohort{BinWidth: 0.25}
		shares := [2][]float64{make([]float64, 8), make([]float64, 8)}
		for condition, size := range sizes {
			for range size {
				r := math.Tanh(0.4*rng.NormFloat64() + 0.3*float64(condition))
				c.add(len(c.FC), condition, r)
				shares[condition][int((r+1)*4)] += 1 / float64(size)
			}
		}
		if got, want := mustMeasure(t, c).JSD[0][0], stat.JensenShannon(shares[0], shares[1])/math.Ln2; math.Abs(got-want) > 1e-11 {
			t.Errorf("%v scans: %v, want %v", sizes, got, want)
		}
	}
}

func TestTiesAreAllDivergentAndZerosNever(t *testing.T) {
	jsd := [][]float64{{0, 0, 0, 0.2, 0.5}, {0, 0, 0.5, 0.5, 0.1}}
	for percentile, want := range map[float64]int{95: 3, 20: 5} {
		threshold := Threshold(jsd, percentile)
		if got := Count(jsd[0], threshold).Plus(Count(jsd[1], threshold)); got != (Tally{10, want}) {
			t.Errorf("percentile %v: %+v, want %d divergent", percentile, got, want)
		}
	}
}

func TestProcessingCountsEachEdgeOnce(t *testing.T) {
	network := []int{1, 0, 1, -1, 0}
	jsd := make([]float64, 10)
	for _, e := range [][2]int{{0, 2}, {0, 1}, {2, 4}, {1, 2}, {0, 3}} {
		jsd[connectome.EdgeIndex(5, e[0], e[1])] = 1
	}
	blocks := CountBlocks(jsd, 1, network)
	within, between := blocks.Overall()
	own, out := blocks.Of(0)
	if got := []Tally{within, between, own, out}; !slices.Equal(got, []Tally{{2, 1}, {4, 3}, {1, 0}, {4, 3}}) {
		t.Errorf("got %v", got)
	}
}

func TestSearchInformationOfAPathAndAnIsland(t *testing.T) {
	// 0 -1- 1 -3- 2, with a weak short cut from 0 to 2; region 3 has only a negative weight.
	bits, err := SearchInformation(t.Context(), 4, []float64{1, 0.25, -1, 3, 0, 0})
	want := (math.Log2(1.25/1) + math.Log2(4.0/3) + math.Log2(3.25/3) + math.Log2(4.0/1)) / 2
	if err != nil || math.Abs(bits[1]-want) > 1e-12 || !math.IsInf(bits[2], 1) {
		t.Errorf("got %v, %v; want %v from 0 to 2, and no path to 3", bits, err, want)
	}
}

func TestSearchInformationMatchesTheToolbox(t *testing.T) {
	var weights []float64
	out := outside.Python(t, `
import json, sys, numpy as np
print(json.dumps(np.log10(1 + np.loadtxt(sys.argv[1]))[np.triu_indices(70, 1)].tolist()))`, outside.Shared(t, "data", "ebrains-hcp", "000", "Counts.csv"))
	if err := json.Unmarshal(out, &weights); err != nil {
		t.Fatal(err)
	}
	bits, err := SearchInformation(t.Context(), 70, weights)
	if err != nil {
		t.Fatal(err)
	}
	if mean := stat.Mean(bits, nil); math.Abs(bits[0]-10.944229578) > 1e-8 || math.Abs(mean-8.420723250) > 1e-8 {
		t.Errorf("edge (1,2) has %.9f and the mean is %.9f", bits[0], mean)
	}
}

func TestSurrogatesLoseAnEffectOnCorrelation(t *testing.T) {
	const regions, times = 6, 120
	rng := rand.New(rand.NewPCG(2, 2))
	c := Cohort{BinWidth: 0.2}
	var series [][]float64
	for scan := range 40 {
		var x []float64
		for range times {
			shared := float64(scan%2) * rng.NormFloat64()
			for range regions {
				x = append(x, shared+rng.NormFloat64())
			}
		}
		series = append(series, x)
		c.add(scan/2, scan%2, connectome.Functional(times, regions, x)...)
	}
	runs := func(scan int) ([][]float64, error) { return [][]float64{series[scan], series[scan]}, nil }
	for threshold, want := range map[float64][2]float64{slices.Min(mustMeasure(t, c).JSD[0]): {0, 0}, 1e-9: {8, 15}} {
		counts, err := c.Surrogates(t.Context(), regions, runs, Null{Draws: 5, Threshold: threshold})
		if err != nil || len(counts[0]) != 5 || slices.Min(counts[0]) < want[0] || slices.Max(counts[0]) > want[1] {
			t.Errorf("at %v bits the surrogates have %v divergent edges (%v), want within %v", threshold, counts, err, want)
		}
	}
}
