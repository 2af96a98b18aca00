package divergence

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
)

// layouts give the conditions of each subject's scans.
var layouts = map[string]func(subject int) []int{
	"groups":              func(s int) []int { return []int{min(s%3, 1)} },
	"paired":              func(int) []int { return []int{0, 1} },
	"partly paired":       func(s int) []int { return [][]int{{0, 1}, {1, 0}, {0}, {1}}[s%4] },
	"groups with repeats": func(s int) []int { return slices.Repeat([]int{s % 2}, 1+s/2%3) },
	"paired with repeats": func(s int) []int { return [][]int{{0, 0, 1, 1}, {0, 1, 1}}[s%2] },
}

// simulated has large differences between subjects, and an effect on the first
// fifth of the edges.
func simulated(rng *rand.Rand, layout func(int) []int, subjects, edges int, effect float64) Cohort {
	c := Cohort{BinWidth: 0.2}
	own := make([]float64, edges)
	for subject := range subjects {
		for e := range own {
			own[e] = 0.3 + 0.2*rng.NormFloat64()
		}
		for _, condition := range layout(subject) {
			fc := make([]float64, edges)
			for e := range fc {
				z := own[e] + 0.12*rng.NormFloat64()
				if e < edges/5 {
					z += effect * float64(min(condition, 1))
				}
				fc[e] = float64(float32(math.Tanh(z)))
			}
			c.add(subject, condition, fc...)
		}
	}
	return c
}

func mustShuffle(t testing.TB, c Cohort, null Null) []Shuffled {
	t.Helper()
	shuffled, err := c.Shuffle(t.Context(), null)
	if err != nil {
		t.Fatal(err)
	}
	return shuffled
}

func TestBitCountsEqualRelabellingAndMeasuringAgain(t *testing.T) {
	for name, layout := range layouts {
		// One word of bits and two batches; then several words.
		for subjects, draws := range map[int]int{9: 530, 150: 12} {
			c := simulated(rand.New(rand.NewPCG(1, 1)), layout, subjects, 140, 0.1)
			observed := mustMeasure(t, c).JSD[0]
			threshold := Threshold([][]float64{observed}, 80)
			got := mustShuffle(t, c, Null{Draws: draws, Seed: 4, Threshold: threshold})[0]

			shuffler, rng := stats.NewShuffler(c.Condition, c.Subject), rand.New(rand.NewPCG(4, 1))
			alone, family, overall := make([]int, len(observed)), make([]int, len(observed)), 0
			for i := range draws {
				shuffler.Shuffle(c.Condition, rng)
				jsd := mustMeasure(t, c).JSD[0]
				mean, largest := stat.Mean(jsd, nil), slices.Max(jsd)
				if math.Abs(got.MeanJSD[i]-mean) > 1e-9 || int(got.Divergent[i]) != Count(jsd, threshold).Divergent {
					t.Fatalf("%s, shuffle %d: mean %v and %v edges, want %v and %v", name, i, got.MeanJSD[i], got.Divergent[i], mean, Count(jsd, threshold))
				}
				overall += reaches(mean, stat.Mean(observed, nil))
				for e, v := range observed {
					alone[e], family[e] = alone[e]+reaches(jsd[e], v), family[e]+reaches(largest, v)
				}
			}
			for e := range observed {
				if got.P != stats.PermutationP(overall, draws) || got.EdgeP[e] != stats.PermutationP(alone[e], draws) || got.FamilyP[e] != stats.PermutationP(family[e], draws) {
					t.Fatalf("%s, edge %d: p = %v, %v, %v; want counts %d, %d, %d", name, e, got.P, got.EdgeP[e], got.FamilyP[e], overall, alone[e], family[e])
				}
			}
		}
	}
}

func reaches(v, target float64) int {
	if v >= target-1e-10 {
		return 1
	}
	return 0
}

func TestNullCohortsAreRejectedOnceInTwenty(t *testing.T) {
	const cohorts = 1000
	for name, layout := range layouts {
		var rejected [3]int
		for seed := range uint64(cohorts) {
			s := mustShuffle(t, simulated(rand.New(rand.NewPCG(seed, 7)), layout, 36, 15, 0), Null{Draws: 99, Seed: seed})[0]
			for i, p := range []float64{s.P, s.EdgeP[0], slices.Min(s.FamilyP)} {
				rejected[i] += reaches(0.05, p)
			}
		}
		t.Logf("%s: condition, one edge, family-wise: %v of %d", name, rejected, cohorts)
		for _, count := range rejected {
			// Chance passes 3.3 binomial standard errors once in 1,000.
			if math.Abs(float64(count)-0.05*cohorts) > 3.3*math.Sqrt(0.05*0.95*cohorts) {
				t.Errorf("%s: %v of %d cohorts with no effect are rejected", name, rejected, cohorts)
			}
		}
	}
}

func TestPlantedEdgesAreFound(t *testing.T) {
	for name, layout := range layouts {
		c := simulated(rand.New(rand.NewPCG(3, 3)), layout, 40, 100, 0.9)
		jsd, s := mustMeasure(t, c).JSD, mustShuffle(t, c, Null{Draws: 199})[0]
		if found := Count(jsd[0][:20], Threshold(jsd, 80)); found.Divergent != 20 || s.P != 0.005 || slices.Max(s.FamilyP[:20]) > 0.05 {
			t.Errorf("%s: %d of 20 planted edges are divergent, p = %v, family-wise %v", name, found.Divergent, s.P, s.FamilyP[:20])
		}
	}
}

func TestShufflingIsTheSameOnAnyNumberOfCores(t *testing.T) {
	c := simulated(rand.New(rand.NewPCG(3, 3)), func(int) []int { return []int{2, 0, 1} }, 12, 900, 0.2)
	null := Null{Draws: 50, Threshold: 0.3}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := mustShuffle(t, c, null)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, mustShuffle(t, c, null)) {
		t.Error("one core and five disagree")
	}
	ctx, cancel := context.WithCancel(t.Context())
	null.Progress = func(_, _ int) { cancel() }
	if _, err := c.Shuffle(ctx, null); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

// One condition of the paper's cohort: 100 pairs of scans of 374 regions.
func BenchmarkCondition(b *testing.B) {
	c := simulated(rand.New(rand.NewPCG(1, 1)), layouts["paired"], 100, connectome.EdgeCount(374), 0.2)
	b.Run("measure", func(b *testing.B) {
		for b.Loop() {
			mustMeasure(b, c)
		}
	})
	b.Run("1000 permutations", func(b *testing.B) {
		for b.Loop() {
			mustShuffle(b, c, Null{Draws: 1000, Threshold: 0.2})
		}
	})
}

func BenchmarkSurrogates(b *testing.B) {
	const regions, times = 114, 200
	rng := rand.New(rand.NewPCG(1, 1))
	c, series := simulated(rng, layouts["paired"], 20, connectome.EdgeCount(regions), 0), make([]float64, regions*times)
	for i := range series {
		series[i] = rng.NormFloat64()
	}
	for b.Loop() {
		if _, err := c.Surrogates(b.Context(), regions, func(int) ([][]float64, error) { return [][]float64{series}, nil }, Null{Draws: 10}); err != nil {
			b.Fatal(err)
		}
	}
}
