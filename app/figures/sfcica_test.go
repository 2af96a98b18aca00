package figures

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain"
	"github.com/braid/braid/resources/testdata/outside"
)

// sfcicaOfRealScans runs some of the public scans, and opens their figures.
func sfcicaOfRealScans(t *testing.T, withSC bool, ids ...string) *Set {
	t.Helper()
	data, dir := outside.Shared(t, "data"), t.TempDir()
	s := study.New(pipeline.Sections())
	for i, id := range ids {
		row := s.Scans.AddRow()
		s.Scans.Set(row, "subject", id)
		s.Scans.Set(row, "group", []string{"control", "patient"}[i%2])
		s.Scans.Set(row, "bold", filepath.Join(data, "gift-fmri", "sub-"+id+"_lowres.nii"))
		if withSC {
			s.Scans.Set(row, "tractogram", filepath.Join(data, "tractogram-niivue", "stroke.trk.gz"))
		}
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.WriteFile(filepath.Join(dir, "domains.txt"), []byte("VI, 1, 2, 3\nDM, 4\nCB, 5\nSM, 6, 7\nCC, 8, 9, 10"), 0o600))
	must(s.Section("sfcica").Set("labels", filepath.Join(dir, "domains.txt")))
	must(s.Section("sfcica").Set("template", filepath.Join(data, "icn-smith10", "rPNAS_Smith09.nii.gz")))
	cohort, err := study.Load(t.Context(), s, func(_, _ int) {})
	must(err)
	method, err := pipeline.MethodNamed("sfcica")
	must(err)
	outcome, err := method.Run(t.Context(), pipeline.Request{Study: s, Cohort: cohort, Parent: dir})
	must(err)
	set, err := Open(outcome.Dir)
	must(err)
	return set
}

func sfcicaDraw(t *testing.T, set *Set, name string, view View) Drawing {
	t.Helper()
	figure, ok := set.Figure(name)
	if !ok {
		t.Fatalf("no figure %s", name)
	}
	drawing, err := set.Draw(figure, view)
	if err != nil {
		t.Fatal(err)
	}
	return drawing
}

func TestSfcicaFiguresDrawForSmallRuns(t *testing.T) {
	for want, set := range map[string]*Set{
		"Du and Fan 2013":          sfcicaOfRealScans(t, false, "007", "018"),
		"Fouladivanda et al. 2024": sfcicaOfRealScans(t, true, "007"),
	} {
		for _, figure := range set.Figures() {
			for _, selection := range []render.Selection{{}, {Edge: &[2]int{9, 3}}, {Network: "CB"}, {Regions: []int{99}}} {
				d := sfcicaDraw(t, set, figure.Name, View{Selection: selection})
				if d.Caption == "" || figure.Help == "" || strings.Contains(d.Caption, "NaN") || strings.Contains(d.Caption, "%!") {
					t.Errorf("%s of %s: caption %q", figure.Name, set.Title, d.Caption)
				}
			}
		}
		if methods, _ := set.Methods(); !strings.Contains(methods, want) || strings.Contains(methods, "sfCICA") != (set.Title == "sfCICA") {
			t.Errorf("the Methods of %s: %s", set.Title, methods)
		}
	}
}

func TestSfcicaFiguresShowTheRunsNumbers(t *testing.T) {
	set := sfcicaOfRealScans(t, true, "007", "018", "067", "107")
	fnc, err := edgeRows(set.Folder, "fnc_sfcica.npy")
	if err != nil {
		t.Fatal(err)
	}
	matrix := sfcicaDraw(t, set, "mean_fnc", View{}).Chart.(render.Grid).Panels[1].Chart.(render.Matrix)
	if want := (fnc[0][7] + fnc[1][7] + fnc[2][7] + fnc[3][7]) / 4; math.Abs(matrix.Values[7]-want) > 1e-12 {
		t.Errorf("mean FNC %g, expected %g", matrix.Values[7], want)
	}

	graph, err := set.Folder.Table("graph.tsv")
	if err != nil {
		t.Fatal(err)
	}
	patients := sfcicaDraw(t, set, "graph_measures", View{}).Chart.(render.Grid).Panels[1].Chart.(render.Violins).Series[1]
	if q := graph.Numbers("modularity"); patients.Name != "sfCICA" || !slices.Equal(patients.Values[1], []float64{q[3], q[7]}) || patients.Labels[1][1] != "107" {
		t.Errorf("the patients' modularity is drawn as %+v", patients)
	}

	// Smith's map 9 is the right frontoparietal network, and 10 the left.
	for network, side := range map[int]float64{8: 1, 9: -1} {
		d := sfcicaDraw(t, set, "maps", View{Selection: render.Selection{Regions: []int{network}}}.WithThreshold("scan", 2))
		panels := d.Chart.(render.Grid).Panels
		maps := panels[0].Chart.(brain.Slices)
		for row, values := range maps.Volumes {
			x := 0.0
			for index, z := range values {
				if z > 3 {
					x += maps.Grid.World(index)[0]
				}
			}
			if x*side <= 0 {
				t.Errorf("%s: network %d lies on the wrong side", maps.Labels[row], network+1)
			}
		}
		if lines := panels[1].Chart.(render.Lines); len(maps.Volumes) != 3 || len(lines.Series[1].Y) != 50 || !strings.Contains(d.Caption, "scan 018") {
			t.Errorf("%d maps; caption %q", len(maps.Volumes), d.Caption)
		}
	}
}
