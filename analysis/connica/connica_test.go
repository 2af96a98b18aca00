package connica

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
)

// plantedCohort has sparse FC patterns in noise. The first follows the
// condition, and the others the subject.
func plantedCohort(regions, subjects, conditions, patterns int) (Cohort, [][]float64) {
	rng := rand.New(rand.NewPCG(11, 12))
	edges := connectome.EdgeCount(regions)
	sparse := func(density float64) []float64 {
		values := make([]float64, edges)
		for e := range values {
			if rng.Float64() < density {
				values[e] = 0.5 + rng.Float64()
			}
		}
		return values
	}
	backbone, planted := sparse(0.3), make([][]float64, patterns)
	for i := range planted {
		planted[i] = sparse(0.06)
	}
	c := Cohort{Regions: regions}
	for subject := range subjects {
		weights, own := slices.Clone(backbone), make([]float64, edges)
		for e := range weights {
			weights[e] *= 1 + 0.1*rng.NormFloat64()
		}
		for _, pattern := range planted[1:] {
			floats.AddScaled(own, 0.2*rng.NormFloat64(), pattern)
		}
		sc := connectome.NewEdges(weights)
		for condition := range conditions {
			fc, load := make([]float32, edges), 0.6*float64(condition)/float64(conditions)-0.3+0.03*rng.NormFloat64()
			for e := range fc {
				fc[e] = float32(0.2 + own[e] + load*planted[0][e] + 0.2*(rng.Float64()-0.5))
			}
			c.FC, c.SC = append(c.FC, connectome.NewEdges32(fc)), append(c.SC, &sc)
			c.Subject, c.Condition = append(c.Subject, subject), append(c.Condition, condition)
		}
	}
	return c, planted
}

var usual = Settings{Components: 3, Variance: 0.9, Runs: 20, PerCondition: 5, Match: 0.5, MinFrequency: 0.5, Seed: 1}

func analyse(t testing.TB, c Cohort, s Settings) (*Profiles, *Result) {
	t.Helper()
	p, err := NewProfiles(t.Context(), c, c.SharedEdges(1))
	if err != nil {
		t.Fatal(err)
	}
	result, err := p.Traits(t.Context(), s, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p, result
}

func TestPlantedPatternsComeBack(t *testing.T) {
	hybrid, planted := plantedCohort(60, 24, 3, 3)
	alone, oneCondition := hybrid, hybrid
	alone.SC, oneCondition.Condition = nil, make([]int, len(hybrid.FC))
	tanh, fifteen, few := usual, usual, usual
	tanh.Tanh, fifteen.PerCondition, few.Runs = true, 15, 8
	if !hybrid.sharesProducts(usual) || hybrid.sharesProducts(few) {
		t.Fatal("the cases no longer cover both ways of matching")
	}
	for name, test := range map[string]struct {
		Cohort
		Settings
	}{
		"hybrid": {hybrid, usual}, "FC alone": {alone, usual}, "tanh": {hybrid, tanh},
		"one condition": {oneCondition, fifteen}, "no shared products": {hybrid, few},
	} {
		_, result := analyse(t, test.Cohort, test.Settings)
		for i, pattern := range planted {
			if !slices.ContainsFunc(result.Traits, func(trait Trait) bool { return stat.Correlation(trait.FC, pattern, nil) > 0.97 }) {
				t.Errorf("%s: pattern %d is not among %d traits with its own sign", name, i, len(result.Traits))
			}
		}
		if slices.ContainsFunc(result.Runs, func(run Run) bool { return !run.Converged }) {
			t.Errorf("%s: a run did not converge", name)
		}
	}
}

func TestBothWaysOfMatchingAgree(t *testing.T) {
	c, _ := plantedCohort(40, 24, 3, 3)
	p, result := analyse(t, c, usual)
	small, err1 := p.correlations(t.Context(), result.Runs, usual)
	direct, err2 := p.correlationsOverEdges(t.Context(), result.Runs, usual.Components)
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	if !floats.EqualApprox(widened(small.Data), widened(direct.Data), 1e-4) {
		t.Error("correlations from coefficients differ from those over edges")
	}
	if r := direct.Row(0); math.Abs(float64(r[0]-1)) > 1e-4 || math.Abs(float64(r[1])) > 1e-4 {
		t.Errorf("a run's components are not white: %v", r[:2])
	}
}

func TestResultsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	c, _ := plantedCohort(170, 12, 2, 2)
	s := usual
	s.Runs, s.Components = 4, 2
	outcome := func(cores int) (*Result, *Null) {
		runtime.GOMAXPROCS(cores)
		p, result := analyse(t, c, s)
		null, err := p.Null(t.Context(), result, 2000, 95, nil)
		if err != nil || len(result.Traits) == 0 {
			t.Fatalf("%d traits; error %v", len(result.Traits), err)
		}
		return result, null
	}
	one, nullOne := outcome(1)
	many, nullMany := outcome(9)
	if !reflect.DeepEqual(one, many) || !reflect.DeepEqual(nullOne, nullMany) {
		t.Error("1 and 9 cores differ")
	}
}

func TestWithNoSwapsTheNullIsTheRealAnalysis(t *testing.T) {
	c, _ := plantedCohort(60, 24, 3, 3)
	p, result := analyse(t, c, usual)
	null, err := p.Null(t.Context(), result, 0, 90, nil)
	if err != nil || null.Moved != 0 {
		t.Fatalf("%+v; error %v", null, err)
	}
	for i, trait := range null.Traits {
		if !slices.Equal(trait.Real, trait.Rewired) || floats.Sum(trait.Real) == 0 || !floats.EqualApprox(trait.SC, result.Traits[i].SC, 1e-4) {
			t.Errorf("trait %d: real %v, rewired %v", i, trait.Real, trait.Rewired)
		}
	}
	if null, err = p.Null(t.Context(), result, 5000, 90, nil); err != nil || null.Moved < 0.5 || slices.Equal(null.Traits[0].Real, null.Traits[0].Rewired) {
		t.Errorf("5000 swaps changed little; error %v", err)
	}
}

// The plain update must stay put where the shifted one says that it converged.
func TestConvergenceIsAtAStationaryPoint(t *testing.T) {
	c, _ := plantedCohort(40, 24, 1, 4)
	s := usual
	s.Components, s.PerCondition = 6, 20
	p, _ := analyse(t, c, s)
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		scans, z := c.drawScans(s.PerCondition, rng), whitened{workers: 1}
		whitening, _, err := p.principalAxes(t.Context(), scans, s)
		if err := errors.Join(err, z.fill(t.Context(), p, scans, whitening)); err != nil {
			t.Fatal(err)
		}
		b, steps, converged, err := z.fastICA(t.Context(), s.Components, false, rng)
		if err != nil || !converged {
			t.Fatalf("seed %d: no convergence in %d steps; error %v", seed, steps, err)
		}
		g, kurtosis, _ := z.gradient(t.Context(), b, false)
		along := kernel.Dots(g, b)
		for i := range b.Rows {
			for j := range i {
				// Turning rows i and j into each other would climb by this much.
				slope := math.Copysign(1, kurtosis[i])*along.Row(i)[j] - math.Copysign(1, kurtosis[j])*along.Row(j)[i]
				if math.Abs(slope) > 0.03*(math.Abs(kurtosis[i])+math.Abs(kurtosis[j])) {
					t.Errorf("seed %d: components %d and %d still have a slope of %v", seed, i, j, slope)
				}
			}
		}
	}
}

func TestAShiftDoesNotPassForConvergence(t *testing.T) {
	old, next := kernel.Wrap(1, 2, []float64{1, 0}), kernel.Wrap(1, 2, []float64{math.Cos(0.001), math.Sin(0.001)})
	if largestTurn(old, next, []float64{1}, 0) >= tolerance || largestTurn(old, next, []float64{1}, 100) < tolerance {
		t.Error("a turn of 0.001 should count as converged with no shift, and not with a shift of 100")
	}
}

func TestDrawsAreBalancedAndRepeatNoSubject(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		conditions, subjects := 1+rng.IntN(4), 4+rng.IntN(10)
		var c Cohort
		has := make([]int, subjects) // a bit for each condition
		for scan := range subjects + rng.IntN(20) {
			subject, condition := scan%subjects, scan
			if scan >= conditions {
				condition = rng.IntN(conditions)
			}
			c.Subject, c.Condition = append(c.Subject, subject), append(c.Condition, condition)
			has[subject] |= 1 << condition
		}
		// Hall's theorem: every set of conditions needs enough subjects.
		want := subjects
		for set := 1; set < 1<<conditions; set++ {
			size, able := 0, 0
			for condition := range conditions {
				size += set >> condition & 1
			}
			for _, own := range has {
				able += min(1, own&set)
			}
			want = min(want, able/size)
		}
		most, _ := c.PerCondition()
		counts, seen := make([]int, conditions), map[int]bool{}
		for _, scan := range c.drawScans(most, rng) {
			counts[c.Condition[scan]]++
			seen[c.Subject[scan]] = true
		}
		if most != want || slices.Min(counts) != want || slices.Max(counts) != want || len(seen) != want*conditions {
			t.Fatalf("%+v: most %d, drawn %v of %d subjects, want %d each", c, most, counts, len(seen), want)
		}
	}
}

func TestThePapersCohortDrawsTen(t *testing.T) {
	c, _ := plantedCohort(5, 100, 8, 1)
	if most, usual := c.PerCondition(); most != 12 || usual != 10 {
		t.Errorf("got %d and %d", most, usual)
	}
}

func TestConsensusCountsSubjectsNotScans(t *testing.T) {
	a, b := connectome.NewEdges([]float64{1, 1, 0}), connectome.NewEdges([]float64{1, 0, 0})
	c := Cohort{SC: []*connectome.Edges{&a, &a, &a, &b}, Subject: []int{0, 0, 0, 1}}
	for consensus, want := range map[float64][]int{1: {0}, 0.7: {0}, 0.5: {0, 1}, 0: {0, 1}} {
		if got := c.SharedEdges(consensus); !slices.Equal(got, want) {
			t.Errorf("consensus %v: got %v, want %v", consensus, got, want)
		}
	}
}

func TestAnOutlierIsOnePersonsTrait(t *testing.T) {
	c, planted := plantedCohort(60, 24, 1, 3)
	odd := c.FC[7].Values()
	floats.AddScaled(odd, 2, planted[0])
	c.FC[7] = connectome.NewEdges(odd)
	s := usual
	s.PerCondition = 19
	_, result := analyse(t, c, s)
	personal := slices.DeleteFunc(result.Traits, func(trait Trait) bool { return trait.TopShare <= 0.5 })
	if len(personal) != 1 || personal[0].TopSubject != 7 {
		t.Errorf("%d traits belong to one person", len(personal))
	}
}

func TestImpossibleRequestsAreRefused(t *testing.T) {
	c, _ := plantedCohort(20, 6, 1, 2)
	c.FC[1], c.FC[2], c.SC = c.FC[0], c.FC[0], nil
	p, err := NewProfiles(t.Context(), c, nil)
	if err != nil {
		t.Fatal(err)
	}
	for want, change := range map[string]func(*Settings){
		"from 1 to 6 scans":      func(s *Settings) { s.PerCondition = 7 },
		"from 1 to 5 components": func(s *Settings) { s.Components = 6 },
		"span only 4 dimensions": func(s *Settings) { s.Components, s.PerCondition = 5, 6 },
	} {
		s := usual
		change(&s)
		if _, err := p.Traits(t.Context(), s, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := p.Traits(ctx, usual, func(_, _ int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

func BenchmarkPaperSize(b *testing.B) {
	c, _ := plantedCohort(374, 100, 8, 14)
	s := Settings{Components: 10, Variance: 0.997, Runs: 100, PerCondition: 10, Match: 0.5, MinFrequency: 0.5}
	for b.Loop() {
		_, result := analyse(b, c, s)
		b.ReportMetric(float64(result.Runs[0].Dimensions), "dimensions")
	}
}
