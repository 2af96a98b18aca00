package study

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/cache"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/npy"
)

func TestMain(m *testing.M) {
	_ = os.Setenv(cache.Variable, "off") // the name is valid
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// matrix is by rows.
type matrix [][]float64

func filled(rows, columns int, value func(i, j int) float64) matrix {
	m := make(matrix, rows)
	for i := range m {
		for j := range columns {
			m[i] = append(m[i], value(i, j))
		}
	}
	return m
}

func (m matrix) with(value func(i, j int, v float64) float64) matrix {
	return filled(len(m), len(m[0]), func(i, j int) float64 { return value(i, j, m[i][j]) })
}

func (m matrix) diagonal(d float64) matrix {
	return m.with(func(i, j int, v float64) float64 { return choice(i == j, d, v) })
}

func (m matrix) mapped(change func(float64) float64) matrix {
	return m.with(func(_, _ int, v float64) float64 { return change(v) })
}

func (m matrix) transposed() matrix {
	return filled(len(m[0]), len(m), func(i, j int) float64 { return m[j][i] })
}

// ordered keeps some regions of a square matrix, in the order given.
func (m matrix) ordered(order ...int) matrix {
	return filled(len(order), len(order), func(i, j int) float64 { return m[order[i]][order[j]] })
}

func (m matrix) edges() (edges []float64) {
	for i, row := range m {
		edges = append(edges, row[i+1:]...)
	}
	return edges
}

func (m matrix) text(separator string) string {
	var text strings.Builder
	for _, row := range m {
		text.WriteString(strings.Join(lists.Map(row, func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }), separator) + "\n")
	}
	return text.String()
}

func (m matrix) csv() string { return m.text(",") }

func (m matrix) headed(names ...string) string { return strings.Join(names, ",") + "\n" + m.csv() }

func (m matrix) npy() string {
	var file bytes.Buffer
	_ = npy.Write(&file, []int{len(m), len(m[0])}, slices.Concat(m...)) // a buffer takes every write
	return file.String()
}

func choice[T any](when bool, yes, no T) T {
	if when {
		return yes
	}
	return no
}

// seriesOf returns smooth series in which neighbouring regions share a signal.
func seriesOf(seed, points, regions int) matrix {
	rng := rand.New(rand.NewPCG(uint64(seed), 1))
	m := filled(points, regions, func(int, int) float64 { return rng.NormFloat64() })
	for t, row := range m {
		shared := [3]float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
		for j := range row {
			if row[j] += 0.6 * shared[3*j/regions]; t > 0 {
				row[j] += 0.6 * m[t-1][j]
			}
		}
	}
	return m
}

// pearson is the textbook formula, apart from the code under test.
func pearson(series matrix) matrix {
	byRegion, n := series.transposed(), float64(len(series))
	return filled(len(byRegion), len(byRegion), func(i, j int) float64 {
		var x, y, xx, yy, xy float64
		for t, a := range byRegion[min(i, j)] {
			b := byRegion[max(i, j)][t]
			x, y, xx, yy, xy = x+a, y+b, xx+a*a, yy+b*b, xy+a*b
		}
		return choice(i == j, 1, (n*xy-x*y)/math.Sqrt((n*xx-x*x)*(n*yy-y*y)))
	})
}

func fcOf(seed, regions int) matrix { return pearson(seriesOf(seed, 80, regions)) }

// scOf returns counts that are high between the regions that seriesOf couples.
func scOf(seed, regions int) matrix {
	rng := rand.New(rand.NewPCG(uint64(seed), 2))
	upper := filled(regions, regions, func(i, j int) float64 {
		return float64(choice(3*i/regions == 3*j/regions, 200+rng.IntN(3000), rng.IntN(3)*rng.IntN(20)))
	})
	return upper.with(func(i, j int, _ float64) float64 { return choice(i == j, 0, upper[min(i, j)][max(i, j)]) })
}

func weightsOf(counts matrix) matrix {
	return counts.mapped(func(v float64) float64 { return math.Log10(1 + v) })
}

// files maps a path, with forward slashes, to its content.
type files map[string]string

func (f files) writeTo(t testing.TB, dir string) string {
	t.Helper()
	for name, content := range f {
		path := filepath.Join(dir, name)
		succeed(t, os.MkdirAll(filepath.Dir(path), 0o777))
		succeed(t, os.WriteFile(path, []byte(content), 0o666))
	}
	return dir
}

// open writes the files and opens their study. settings end the study file.
func (f files) open(t testing.TB, settings string) *Study {
	t.Helper()
	dir := f.writeTo(t, t.TempDir())
	files{FileName: "format = 1\nscans = \"scans.csv\"\n" + settings}.writeTo(t, dir)
	s, err := Open(dir, nil)
	succeed(t, err)
	return s
}

// cohortOf gives subjects s1, s2... a file each, in one column.
func cohortOf(column string, contents ...string) files {
	f := files{"scans.csv": "subject," + column + "\n"}
	for i, content := range contents {
		f[fmt.Sprintf("s%d.csv", i+1)] = content
		f["scans.csv"] += fmt.Sprintf("s%d,s%d.csv\n", i+1, i+1)
	}
	return f
}

// withSC gives one subject an FC and an SC file.
func withSC(fc, sc string) files {
	return files{"scans.csv": "subject,fc,sc\ns1,fc.csv,sc.csv\n", "fc.csv": fc, "sc.csv": sc}
}

func load(t testing.TB, s *Study) *Cohort {
	t.Helper()
	c, err := Load(t.Context(), s, nil)
	succeed(t, err)
	return c
}

func loadSound(t testing.TB, s *Study) *Cohort {
	t.Helper()
	c := load(t, s)
	succeed(t, c.Err())
	return c
}

func describe(problems []Problem) string {
	return strings.Join(lists.Map(problems, func(p Problem) string { return fmt.Sprintf("\n%s: %s", p.Severity, p) }), "")
}

// expect returns the problem of a severity that has all the phrases.
func expect(t testing.TB, problems []Problem, severity Severity, phrases ...string) Problem {
	t.Helper()
	for _, p := range problems {
		if p.Severity == severity && lists.All(phrases, func(phrase string) bool { return strings.Contains(p.String(), phrase) }) {
			return p
		}
	}
	t.Fatalf("no %s with %q among:%s", severity, phrases, describe(problems))
	return Problem{}
}

func expectCalm(t testing.TB, c *Cohort) {
	t.Helper()
	if slices.ContainsFunc(c.Problems, func(p Problem) bool { return p.Severity != Note }) {
		t.Fatalf("expected notes at most:%s", describe(c.Problems))
	}
}

// mend applies the fix whose label starts with a text to a clone, and loads that.
func mend(t testing.TB, s *Study, p Problem, label string, picked ...string) *Cohort {
	t.Helper()
	at := slices.IndexFunc(p.Fixes, func(f Fix) bool { return strings.HasPrefix(f.Label, label) })
	if at < 0 {
		t.Fatalf("no fix %q among %q", label, lists.Map(p.Fixes, func(f Fix) string { return f.Label }))
	}
	s = s.Clone()
	succeed(t, p.Fixes[at].Apply(s, strings.Join(picked, "")))
	return loadSound(t, s)
}

func expectClose(t testing.TB, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d values, want %d", len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("value %d is %v, want %v", i, got[i], want[i])
		}
	}
}

func expectEdges(t testing.TB, got *connectome.Edges, want matrix) {
	t.Helper()
	if got == nil {
		t.Fatal("there are no edges")
	}
	expectClose(t, got.Values(), want.edges(), 1e-9)
}

func expectTexts(t testing.TB, got []string, want string) {
	t.Helper()
	if joined := strings.Join(got, " "); joined != want {
		t.Fatalf("got  %s\nwant %s", joined, want)
	}
}

func columnOf(c *Cohort, name string) []string {
	values, _ := c.Column(name)
	return values
}
