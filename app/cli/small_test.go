package cli

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/io/npy"
)

// smallStudy is twelve made-up subjects at rest and in a task, with a block of
// edges that the task raises and patients lack.
type smallStudy struct {
	regions, networks int
	// name spells each of the study's texts, given what it is and its number.
	name func(kind string, i int) string
}

func plainName(kind string, i int) string { return fmt.Sprint(kind, i) }

func (s smallStudy) write(t *testing.T) string {
	t.Helper()
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	matrix := func(name string, edge func(i, j int) float64) {
		var edges []float64
		for i := range s.regions {
			for j := i + 1; j < s.regions; j++ {
				edges = append(edges, edge(i, j))
			}
		}
		var content bytes.Buffer
		must(t, npy.Write(&content, []int{s.regions, s.regions}, connectome.Square(s.regions, edges)))
		write(t, filepath.Join(dir, name), content.String())
	}
	near := func(i, j int) float64 { return math.Exp(-4 * float64(j-i) / float64(s.regions)) }

	scans := "subject,condition,fc,sc,group,age\n"
	for subject := range 12 {
		sc := fmt.Sprintf("%d_sc.npy", subject)
		matrix(sc, func(i, j int) float64 {
			if (i*7+j*3)%5 > 1 && j > i+1 {
				return 0
			}
			return math.Ceil(200 * near(i, j) * math.Exp(random.NormFloat64()/3))
		})
		for condition := range 2 {
			fc := fmt.Sprintf("%d_%d.npy", subject, condition)
			matrix(fc, func(i, j int) float64 {
				z := 0.4*near(i, j) + 0.08*random.NormFloat64()
				if j < s.regions/3 {
					z += 0.5*float64(condition) - 0.35*float64(subject%2)
				}
				return math.Tanh(z)
			})
			scans += fmt.Sprintf("%s,%s,%s,%s,%s,%d\n", s.name("subject", subject), s.name("condition", condition), fc, sc, s.name("group", subject%2), 20+random.IntN(40))
		}
	}
	write(t, filepath.Join(dir, "scans.csv"), scans)

	regions := "name,network,x,y,z\n"
	for i := range s.regions {
		regions += fmt.Sprintf("%s,%s,%d,%d,%d\n", s.name("region", i), s.name("network", i*s.networks/s.regions),
			(i%2*2-1)*(10+random.IntN(45)), random.IntN(130)-80, random.IntN(70)-10)
	}
	write(t, filepath.Join(dir, "regions.csv"), regions)

	return write(t, filepath.Join(dir, "study.toml"), fmt.Sprintf(`format = 1
scans = "scans.csv"
regions = "regions.csv"
simulated = true
[connica]
components = 2
runs = 4
permutations = 20
[divergence]
baseline = %q
permutations = 20
[compare]
reference = %q
covariates = ["age"]
permutations = 20
`, s.name("condition", 0), s.name("group", 0)))
}

var matrixMethods = []string{"connica", "divergence", "compare"}

func runSmall(t *testing.T, method, study string) string {
	t.Helper()
	out := filepath.Join(filepath.Dir(study), "results", method)
	succeed(t, "run", method, study, "--out", out)
	return out
}
