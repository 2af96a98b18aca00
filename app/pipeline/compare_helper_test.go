package pipeline

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

func savedStudy(t testing.TB, s *study.Study) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), study.FileName)
	if err := s.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func schizophreniaStudy(t testing.TB) string {
	t.Helper()
	s := study.New(Sections())
	s.Regions = outside.Shared(t, "data", "nbs-schizophrenia", "nodeLabels.txt")
	for i := range 27 {
		row := s.Scans.AddRow()
		s.Scans.Set(row, "subject", strconv.Itoa(i+1))
		s.Scans.Set(row, "group", []string{"patient", "control"}[min(i/12, 1)])
		s.Scans.Set(row, "fc", fmt.Sprintf("%s#Mat[%d]", outside.Shared(t, "data", "nbs-schizophrenia", "matrices.mat"), i+1))
	}
	return savedStudy(t, s)
}

func tasksExample(t testing.TB) (dir, path string) {
	t.Helper()
	dir = t.TempDir()
	path, err := Examples()[0].Write(t.Context(), dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	return dir, path
}

// smallStudy has 24 subjects of 10 regions, and no effect unless edit adds one.
func smallStudy(t testing.TB, edit func(subject int, edges []float64, cells map[string]string)) string {
	t.Helper()
	const regions = 10
	s, dir, rng := study.New(Sections()), t.TempDir(), rand.New(rand.NewPCG(1, 1))
	for subject := range 24 {
		edges := make([]float64, connectome.EdgeCount(regions))
		for e := range edges {
			edges[e] = math.Tanh(0.1*float64(e%7) + 0.1*rng.NormFloat64())
		}
		name := fmt.Sprintf("s%02d", subject)
		cells := map[string]string{
			"subject": name, "fc": filepath.Join(dir, name+".npy"), "group": []string{"control", "patient"}[subject%2],
			"age": strconv.Itoa(20 + subject*7%31), "site": []string{"A", "B", "C"}[subject%3],
		}
		if edit != nil {
			edit(subject, edges, cells)
		}
		err := tasksWriteFile(cells["fc"], func(w io.Writer) error {
			return npy.Write(w, []int{regions, regions}, squareWithDiagonal(regions, edges, 1))
		})
		if err != nil {
			t.Fatal(err)
		}
		row := s.Scans.AddRow()
		for _, column := range []string{"subject", "fc", "group", "age", "site"} {
			s.Scans.Set(row, column, cells[column])
		}
	}
	return savedStudy(t, s)
}

func storedEdges(t testing.TB, folder *results.Folder, name string) []float64 {
	t.Helper()
	stored, err := folder.Array(name)
	if err != nil {
		t.Fatal(err)
	}
	return connectome.Upper(len(folder.Regions), stored.Float64())
}

func storedTable(t testing.TB, folder *results.Folder, name string) *results.Table {
	t.Helper()
	table, err := folder.Table(name)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func expectNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func expectSaid(t testing.TB, sentences []string, part string) {
	t.Helper()
	if !slices.ContainsFunc(sentences, func(s string) bool { return strings.Contains(s, part) }) {
		t.Errorf("%q is not in %q", part, sentences)
	}
}

// expectRefused returns the fixes of the error that says so.
func expectRefused(t *testing.T, method, path, says string, settings ...string) (*study.Study, []study.Fix) {
	t.Helper()
	m, request := requestFor(t, method, path, settings...)
	problems := m.Check(t.Context(), request.Study, request.Cohort).Problems
	for _, p := range problems {
		if p.Severity == study.Error && strings.Contains(p.Message, says) {
			return request.Study, p.Fixes
		}
	}
	t.Fatalf("no error says %q: %v", says, problems)
	return nil, nil
}

// expectMended also demands that each fix offered lets the method run.
func expectMended(t *testing.T, method, path, says string, settings ...string) {
	t.Helper()
	s, fixes := expectRefused(t, method, path, says, settings...)
	if len(fixes) == 0 {
		t.Fatalf("%q has no fix", says)
	}
	m, _ := MethodNamed(method)
	for _, fix := range fixes {
		mended := s.Clone()
		if err := fix.Apply(mended, ""); err != nil {
			t.Fatal(err)
		}
		cohort, err := study.Load(t.Context(), mended, func(_, _ int) {})
		if err != nil {
			t.Fatal(err)
		}
		if err := m.Check(t.Context(), mended, cohort).Err(); err != nil {
			t.Errorf("after %q: %v", fix.Label, err)
		}
	}
}
