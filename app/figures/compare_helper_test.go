package figures

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/render"
)

// groupsCohort describes a study in which the edges among the first quarter of
// the regions, network N0, rise in patients and in each later condition.
type groupsCohort struct {
	regions, subjects, conditions int
	effect                        float64
	bare                          bool // no networks and no SC
}

// run analyses the cohort, and deletes its files before the results are opened.
func (c groupsCohort) run(t testing.TB, method string, settings ...string) *Set {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := filepath.Join(t.TempDir(), "study")
	must(os.Mkdir(dir, 0o777))
	s := c.write(dir, must)
	for _, text := range settings {
		key, value, _ := strings.Cut(text, "=")
		must(s.Section(method).Set(key, value))
	}
	must(s.SaveAs(filepath.Join(dir, study.FileName)))
	cohort, err := study.Load(t.Context(), s, func(_, _ int) {})
	must(err)
	m, err := pipeline.MethodNamed(method)
	must(err)
	outcome, err := m.Run(t.Context(), pipeline.Request{Study: s, Cohort: cohort, Out: t.TempDir()})
	must(err)
	must(os.RemoveAll(dir))
	set, err := Open(outcome.Dir)
	must(err)
	return set
}

func (c groupsCohort) write(dir string, must func(error)) *study.Study {
	s, rng := study.New(pipeline.Sections()), rand.New(rand.NewPCG(1, 1))
	matrix := func(name string, of func(planted bool) float64) string {
		var edges []float64
		for i := range c.regions {
			for j := i + 1; j < c.regions; j++ {
				edges = append(edges, of(j < c.regions/4))
			}
		}
		file, err := os.Create(filepath.Join(dir, name+".npy"))
		must(err)
		must(npy.Write(file, []int{c.regions, c.regions}, connectome.Square(c.regions, edges)))
		must(file.Close())
		return file.Name()
	}
	regions, sc := "name,network\n", matrix("sc", func(bool) float64 { return float64(rng.IntN(2) * rng.IntN(500)) })
	for i := range c.regions {
		regions += fmt.Sprintf("r%d,N%d\n", i, 4*i/c.regions)
	}
	if !c.bare {
		s.Regions = filepath.Join(dir, "regions.csv")
		must(os.WriteFile(s.Regions, []byte(regions), 0o666))
	}
	for subject := range c.subjects {
		for condition := range c.conditions {
			row := s.Scans.AddRow()
			s.Scans.Set(row, "subject", fmt.Sprint("s", subject))
			s.Scans.Set(row, "condition", fmt.Sprint("task", condition))
			s.Scans.Set(row, "group", []string{"control", "patient"}[subject%2])
			s.Scans.Set(row, "score", strconv.Itoa(subject+20*(subject%2)))
			s.Scans.Set(row, "fc", matrix(strconv.Itoa(row), func(planted bool) float64 {
				if planted {
					return math.Tanh(0.15*rng.NormFloat64() + c.effect*float64(subject%2+condition))
				}
				return math.Tanh(0.15 * rng.NormFloat64())
			}))
			if !c.bare {
				s.Scans.Set(row, "sc", sc)
			}
		}
	}
	return s
}

func drawNamed(t testing.TB, set *Set, name string, view View) Drawing {
	t.Helper()
	figure, ok := set.Figure(name)
	if !ok {
		t.Fatalf("there is no figure %q", name)
	}
	drawing, err := set.Draw(figure, view)
	if err != nil {
		t.Fatal(err)
	}
	return drawing
}

func expectCaption(t *testing.T, d Drawing, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(d.Caption, part) {
			t.Errorf("%q is not in the caption %q", part, d.Caption)
		}
	}
}

// expectLegible draws every figure and loads every table.
func expectLegible(t *testing.T, set *Set) {
	t.Helper()
	methods, _ := set.Methods()
	texts := []string{methods}
	for _, figure := range set.Figures() {
		for _, selection := range []render.Selection{{}, {Edge: &[2]int{9, 2}}, {Block: &[2]string{"N3", "N1"}}, {Regions: []int{99}, Network: "none"}} {
			if !selection.Empty() && !figure.Follows {
				continue
			}
			d := drawNamed(t, set, figure.Name, View{Selection: selection})
			if _, clashes, err := render.Review(d.Chart, d.Page); err != nil || len(clashes) > 0 {
				t.Errorf("%s: %v %v", figure.Name, clashes, err)
			}
			texts = append(texts, d.Caption, figure.Title)
		}
		if figure.Help == "" {
			t.Errorf("%s has no help", figure.Name)
		}
	}
	for _, table := range set.Tables {
		if _, err := table.Load(); err != nil {
			t.Error(err)
		}
	}
	for _, text := range texts {
		if text == "" || strings.Contains(text, "NaN") || strings.Contains(text, "%!") || strings.Contains(text, "no value") {
			t.Errorf("a reader would be shown %q", text)
		}
	}
}
