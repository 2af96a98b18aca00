package cli

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

// testdata/format1 was written by Braid 1.0.0 from simulated data. Every later
// version must pass these tests with those very files.
var format1Runs = []struct {
	study, method, array string
	figures              int
}{
	{"matrices", "connica", "", 30},
	{"matrices", "divergence", "jsd.npy", 16},
	{"matrices", "compare", "t.npy", 13},
	{"images", "sfcica", "fnc_sfcica.npy", 25},
	{"images", "compare", "t.npy", 18},
}

func TestFormat1ResultsOpenWhole(t *testing.T) {
	for _, c := range format1Runs {
		dir := filepath.Join("testdata", "format1", c.study, "results", c.method)
		set, err := figures.Open(dir)
		must(t, err)
		if changed, err := set.Folder.ChangedInputs(t.Context()); err != nil || len(changed)+len(set.Warnings) > 0 {
			t.Errorf("%s: stale %q, warnings %q, %v", dir, changed, set.Warnings, err)
		}
		if len(set.Figures()) < c.figures {
			t.Errorf("%s has %d figures, and had %d", dir, len(set.Figures()), c.figures)
		}
		for _, table := range set.Tables {
			_, err := table.Load()
			must(t, err)
		}
		succeed(t, "export", dir, "--out", t.TempDir(), "--format", "png", "--dpi", "30")
	}
}

func TestFormat1EditsAreKept(t *testing.T) {
	set, err := figures.Open(filepath.Join("testdata", "format1", "matrices", "results", "compare"))
	must(t, err)
	difference, _ := set.Figure("difference")
	values, _ := set.Figure("values")
	composed, _ := set.Figure("composed_1")
	view := set.View(difference)
	if view.Style.Title != "Patients − controls" || *view.Style.Max != 4 || view.Threshold(difference.Sliders[0]) != 0.1 ||
		*set.View(values).Selection.Edge != [2]int{0, 5} || set.Folder.Name() != "First try" {
		t.Errorf("read %+v and %+v", view, set.View(values))
	}
	drawing, err := set.Draw(composed, set.View(composed))
	must(t, err)
	if grid, _ := drawing.Chart.(render.Grid); len(grid.Panels) != 2 {
		t.Errorf("the composition is %+v", drawing.Chart)
	}
}

func TestFormat1StudiesGiveWhatTheyGave(t *testing.T) {
	root := copyOf(t, filepath.Join("testdata", "format1"))
	for _, c := range format1Runs {
		study, saved, fresh := filepath.Join(root, c.study, "study.toml"), filepath.Join(root, c.study, "results", c.method), t.TempDir()
		_, stderr := succeed(t, "run", c.method, study, "--out", saved)
		wantAll(t, stderr, "already holds these results")

		succeed(t, "run", c.method, study, "--out", fresh)
		then, err := results.Open(saved)
		must(t, err)
		now, err := results.Open(fresh)
		must(t, err)
		for _, name := range then.Run.Files {
			if !now.Has(name) {
				t.Errorf("%s no longer writes %s", c.method, name)
			} else if filepath.Ext(name) == ".tsv" && c.array != "" {
				wantColumns(t, then, now, name)
			}
		}
		// connICA's random starts may end elsewhere on another processor.
		if c.array != "" && !floats.EqualFunc(valuesOf(t, then, c.array), valuesOf(t, now, c.array), func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
			t.Errorf("%s of %s has changed", c.array, c.method)
		}
	}
}

func wantColumns(t *testing.T, then, now *results.Folder, name string) {
	t.Helper()
	was, err := then.Table(name)
	must(t, err)
	is, err := now.Table(name)
	must(t, err)
	for _, column := range was.Columns {
		if !slices.Contains(is.Columns, column) {
			t.Errorf("%s has lost its column %s", name, column)
		}
	}
}

func valuesOf(t *testing.T, folder *results.Folder, name string) []float64 {
	t.Helper()
	array, err := folder.Array(name)
	must(t, err)
	return array.Float64()
}
