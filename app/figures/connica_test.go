package figures_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/render"
	"github.com/braid/braid/resources/testdata/outside"
)

// connicaStudy has two traits planted in blocks: N0 with N0 and N2, and N5-N6 with N3-N7.
func connicaStudy(t testing.TB, regions int) string {
	t.Helper()
	dir := t.TempDir()
	outside.Oracle(t, `import sys, pathlib, bench; bench.write_task_study(pathlib.Path(sys.argv[1]), 3, int(sys.argv[2]), 30, 3)`, dir, fmt.Sprint(regions))
	return dir
}

func connicaFigures(t testing.TB, dir string, networks bool, settings string) *figures.Set {
	t.Helper()
	s, err := study.Open(dir, pipeline.Sections())
	if err != nil {
		t.Fatal(err)
	}
	if !networks {
		s.Regions = ""
	}
	for setting := range strings.FieldsSeq("runs=12 components=4 " + settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := s.Section("connica").Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	cohort, err := study.Load(t.Context(), s, func(_, _ int) {})
	if err != nil {
		t.Fatal(err)
	}
	method, _ := pipeline.MethodNamed("connica")
	outcome, err := method.Run(t.Context(), pipeline.Request{Study: s, Cohort: cohort, Out: filepath.Join(t.TempDir(), "results")})
	if err != nil {
		t.Fatal(err)
	}
	set, err := figures.Open(outcome.Dir)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func connicaDrawing(t testing.TB, set *figures.Set, name string, view figures.View) figures.Drawing {
	t.Helper()
	figure, ok := set.Figure(name)
	if !ok {
		t.Fatalf("there is no figure %s", name)
	}
	drawing, err := set.Draw(figure, view)
	if err != nil {
		t.Fatal(err)
	}
	return drawing
}

func TestEveryConnicaFigureDrawsForEveryKindOfRun(t *testing.T) {
	dir := connicaStudy(t, 40)
	for _, test := range []struct {
		networks              bool
		settings, says, lacks string
	}{
		{true, "null=true swaps=500 sweep=true sweep_to=4", "500 degree-preserving swaps", "Amico et al."},
		{false, "condition=REST sweep=true sweep_to=3", "hybrid connICA", "ICC"},
		{true, "use_sc=false permutations=0 nonlinearity=tanh", "tanh", "structural"},
		{true, "match=0.999", "0 robust traits", "null"},
	} {
		set := connicaFigures(t, dir, test.networks, test.settings)
		if methods, _ := set.Methods(); !strings.Contains(methods, test.says) || strings.Contains(methods, test.lacks) {
			t.Errorf("%s: expected %q and not %q in: %s", test.settings, test.says, test.lacks, methods)
		}
		for _, figure := range set.Figures() {
			d := connicaDrawing(t, set, figure.Name, figures.View{})
			_, clashes, err := render.Review(d.Chart, d.Page)
			if err != nil || clashes != nil || figure.Help == "" || d.Caption == "" || strings.Contains(d.Caption, "NaN") || strings.Contains(d.Caption, "%!") {
				t.Errorf("%s: %s: error %v, clashes %v, caption %q", test.settings, figure.Name, err, clashes, d.Caption)
			}
		}
		for _, table := range set.Tables {
			if _, err := table.Load(); err != nil {
				t.Errorf("%s: %v", test.settings, err)
			}
		}
	}
}

func TestConnicaFiguresShowThePlantedBlocksAndFollowTheSlider(t *testing.T) {
	dir := connicaStudy(t, 64)
	set := connicaFigures(t, dir, true, "")
	var strongest []string
	for _, panel := range connicaDrawing(t, set, "overview", figures.View{}).Chart.(render.Grid).Panels {
		if strings.Contains(panel.Title, "FC blocks") {
			blocks := panel.Chart.(render.Violins).Categories
			strongest = append(strongest, blocks[0].Label, blocks[1].Label)
		}
	}
	if slices.Sort(strongest); !slices.Equal(strongest, []string{"N0", "N0–N2", "N3–N7", "N5–N6"}) {
		t.Errorf("the strongest blocks are %v", strongest)
	}
	for percentile, run := range map[float64]*figures.Set{95: set, 80: connicaFigures(t, dir, true, "percentile=80")} {
		table, err := run.Folder.Table("nodal_strength.tsv")
		if err != nil {
			t.Fatal(err)
		}
		drawn := connicaDrawing(t, set, "trait_1_strength", figures.View{}.WithThreshold("percentile", percentile)).Chart.(render.Bars).Series[0].Values
		if want := table.Numbers("trait_1"); !slices.Equal(drawn, want) || floats.Sum(want) == 0 {
			t.Errorf("the slider at %v gives %v, and a run at that percentile %v", percentile, drawn, want)
		}
	}
}

func BenchmarkConnicaSlider(b *testing.B) {
	set := connicaFigures(b, connicaStudy(b, 374), true, "")
	connicaDrawing(b, set, "trait_1_mask", figures.View{})
	for i := 0; b.Loop(); i++ {
		d := connicaDrawing(b, set, "trait_1_mask", figures.View{}.WithThreshold("percentile", 90+float64(i%8)))
		d.Page.DPI = 220
		if _, err := render.Paint(d.Chart, d.Page); err != nil {
			b.Fatal(err)
		}
	}
}
