package stats

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/connectome"
)

func text(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// noise returns edges that are correlated through their regions, as real ones are.
func noise(rng *rand.Rand, regions int) (edges []float64) {
	own := make([]float64, regions)
	for i := range own {
		own[i] = 0.5 * rng.NormFloat64()
		for _, other := range own[:i] {
			edges = append(edges, own[i]+other+rng.NormFloat64())
		}
	}
	return edges
}

// cohort gathers scans in which the covariate matters and the variable does not.
type cohort struct {
	Model
	rows [][]float64
}

func newCohort(reference, level string) *cohort {
	return &cohort{Model: Model{Variable: Column{Name: "variable"}, Reference: reference, Level: level, Covariates: []Column{{Name: "covariate"}}}}
}

func (c *cohort) add(subject int, variable, covariate float64, parts ...[]float64) {
	row := make([]float64, len(parts[0]))
	for _, part := range parts {
		floats.Add(row, part)
	}
	floats.AddConst(2*covariate, row)
	c.rows, c.Subjects = append(c.rows, row), append(c.Subjects, strconv.Itoa(subject))
	c.Variable.Values = append(c.Variable.Values, text(variable))
	c.Covariates[0].Values = append(c.Covariates[0].Values, text(covariate))
}

func (c *cohort) unadjusted() (Model, [][]float64) {
	c.Covariates = nil
	return c.Model, c.rows
}

var nullCohorts = map[string]func(rng *rand.Rand, regions int) (Model, [][]float64){
	"unequal groups, skewed noise": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("0", "1")
		for s := range 24 {
			edges := noise(rng, regions)
			for e, v := range edges {
				edges[e] = math.Exp(v / 3)
			}
			c.add(s, float64(min(s%3, 1)), 0, edges)
		}
		return c.unadjusted()
	},
	"confounding covariate": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("0", "1")
		for s := range 26 {
			c.add(s, float64(s%2), 1.5*float64(s%2)+rng.NormFloat64(), noise(rng, regions))
		}
		return c.Model, c.rows
	},
	"score, confounding covariate": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("", "")
		for s := range 26 {
			score := rng.NormFloat64()
			c.add(s, score, score+rng.NormFloat64(), noise(rng, regions))
		}
		return c.Model, c.rows
	},
	"groups with repeated scans": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("0", "1")
		for s := range 20 {
			own := noise(rng, regions)
			for range 1 + rng.IntN(3) {
				c.add(s, float64(s%2), 0, own, own, noise(rng, regions))
			}
		}
		return c.unadjusted()
	},
	"paired": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("0", "1")
		for s := range 22 {
			own := noise(rng, regions)
			// Every fifth subject lacks the second scan.
			for condition := range 1 + min(s%5, 1) {
				c.add(s, float64(condition), 0, own, own, noise(rng, regions))
			}
		}
		return c.unadjusted()
	},
	"paired, confounding covariate": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("0", "1")
		for s := range 24 {
			own := noise(rng, regions)
			for condition := range 2 {
				c.add(s, float64(condition), float64(condition)+rng.NormFloat64(), own, own, noise(rng, regions))
			}
		}
		return c.Model, c.rows
	},
	"score within subjects, own slopes": func(rng *rand.Rand, regions int) (Model, [][]float64) {
		c := newCohort("", "")
		for s := range 16 {
			slope, drift := noise(rng, regions), noise(rng, regions)
			for visit := range 4 {
				floats.Add(drift, slope)
				c.add(s, float64(visit), 0, drift, noise(rng, regions))
			}
		}
		return c.unadjusted()
	},
}

const cohorts = 1000

// checkRate allows 3.3 binomial standard errors, which chance passes once in 1,000.
func checkRate(t *testing.T, what string, rejected int) {
	t.Helper()
	t.Logf("%s: %.1f%%", what, 100*float64(rejected)/cohorts)
	if math.Abs(float64(rejected)-0.05*cohorts) > 3.3*math.Sqrt(0.05*0.95*cohorts) {
		t.Errorf("%s rejects %d of %d cohorts with no effect", what, rejected, cohorts)
	}
}

func TestNullCohortsAreRejectedOnceInTwenty(t *testing.T) {
	const regions = 18
	for name, draw := range nullCohorts {
		t.Run(name, func(t *testing.T) {
			var edge, maxT, nbs int
			for seed := range uint64(cohorts) {
				m, rows := draw(rand.New(rand.NewPCG(seed, 77)), regions)
				// At a low threshold components' sizes seldom tie, so 5% can be reached.
				fit := mustTest(t, m, rows, Options{Permutations: 99, Seed: seed, Regions: regions, Threshold: 1.5})
				edge += floats.Count(rejects, fit.P[:1])
				maxT += min(1, floats.Count(rejects, fit.FamilyP))
				if len(fit.Components) > 0 && rejects(fit.Components[0].P) {
					nbs++
				}
			}
			checkRate(t, "one edge's p", edge)
			checkRate(t, "max-t", maxT)
			checkRate(t, "NBS", nbs)
		})
	}
}

func rejects(p float64) bool { return p <= 0.05 }

func TestICCTestRejectsNullCohortsOnceInTwenty(t *testing.T) {
	for name, groupOf := range map[string]func(subject, scan int) int{
		"within subjects":  func(_, scan int) int { return scan },
		"between subjects": func(subject, _ int) int { return subject % 2 },
	} {
		rejected := 0
		for seed := range uint64(cohorts) {
			rng := rand.New(rand.NewPCG(seed, 78))
			var values []float64
			var groups, subjects []int
			for subject := range 14 {
				own := 2 * rng.NormFloat64()
				for scan := range 3 {
					values, groups, subjects = append(values, own+rng.NormFloat64()), append(groups, groupOf(subject, scan)), append(subjects, subject)
				}
			}
			if _, p, err := ICCTest(t.Context(), values, groups, subjects, 99, seed); err == nil && rejects(p) {
				rejected++
			}
		}
		checkRate(t, name, rejected)
	}
}

func TestPlantedCircuitIsFoundInEveryDesign(t *testing.T) {
	const regions, circuit = 18, 7
	for name, draw := range nullCohorts {
		m, rows := draw(rand.New(rand.NewPCG(4, 79)), regions)
		planted := map[int]bool{}
		for i := range circuit {
			for j := range i {
				planted[connectome.EdgeIndex(regions, i, j)] = true
			}
		}
		for scan, row := range rows {
			variable, _ := number(m.Variable.Values[scan])
			for e := range planted {
				row[e] += 8 * variable
			}
		}
		fit := mustTest(t, m, rows, Options{Permutations: 999, Regions: regions, Threshold: 3.1})
		if c := fit.Components[0]; !rejects(c.P) || len(c.Edges) < len(planted) {
			t.Errorf("%s: the largest component has %d edges and p = %v", name, len(c.Edges), c.P)
		}
		for e := range planted {
			if !rejects(fit.Q[e]) || !rejects(fit.FamilyP[e]) || fit.T[e] < 0 {
				t.Errorf("%s: planted edge %d has t = %v, q = %v, family-wise p = %v", name, e, fit.T[e], fit.Q[e], fit.FamilyP[e])
			}
		}
	}
}
