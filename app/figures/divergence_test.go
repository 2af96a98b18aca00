package figures

import (
	"fmt"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/render"
)

func TestDivergenceFiguresAreLegibleForEveryKindOfStudy(t *testing.T) {
	cohort := groupsCohort{regions: 16, subjects: 12, conditions: 3, effect: 0.3}
	for _, cohort.bare = range []bool{false, true} {
		expectLegible(t, cohort.run(t, "divergence", "permutations=0"))
		expectLegible(t, cohort.run(t, "divergence", "permutations=49", "by=group"))
	}
}

func TestThePercentileSliderEqualsARerun(t *testing.T) {
	cohort := groupsCohort{regions: 16, subjects: 12, conditions: 3, effect: 0.3}
	slid, rerun := cohort.run(t, "divergence", "permutations=0"), cohort.run(t, "divergence", "permutations=0", "percentile=80")
	view := View{}.WithThreshold("percentile", 80)
	for _, name := range []string{"divergent_edges", "processing", "processing_by_network", "structure"} {
		text := func(set *Set, view View) string {
			return fmt.Sprint(render.NumbersOf(drawNamed(t, set, name, view).Chart))
		}
		if text(slid, view) != text(rerun, View{}) || text(slid, view) == text(slid, View{}) {
			t.Errorf("%s does not follow the slider as a rerun would", name)
		}
	}
	table, err := rerun.Folder.Table("processing.tsv")
	if err != nil {
		t.Fatal(err)
	}
	// The first network's own edges are the first of ten blocks in each condition.
	shares := table.Numbers("share")
	bars := drawNamed(t, slid, "processing_by_network", view).Chart.(render.Grid).Panels[0].Chart.(render.Bars)
	if want := []float64{100 * shares[0], 100 * shares[10]}; !reflect.DeepEqual(bars.Series[0].Values, want) {
		t.Errorf("CP of the first network is %v, want %v", bars.Series[0].Values, want)
	}
}

func TestHistogramsAreThoseOfTheSelectedEdge(t *testing.T) {
	set := groupsCohort{regions: 16, subjects: 12, conditions: 3, effect: 0.3}.run(t, "divergence", "permutations=19")
	jsd, err := set.Folder.Array("jsd.npy")
	if err != nil {
		t.Fatal(err)
	}
	d := drawNamed(t, set, "edge_histograms", View{Selection: render.Selection{Edge: &[2]int{11, 3}}})
	expectCaption(t, d, "r3 – r11", "by permutation")
	for c, panel := range d.Chart.(render.Grid).Panels[0].Chart.(render.Grid).Panels {
		series := panel.Chart.(render.Histogram).Series
		const natsInPercentPerBit = 69.31471805599453
		got, want := stat.JensenShannon(series[0].Heights, series[1].Heights)/natsInPercentPerBit, storedValue(jsd, (c*16+3)*16+11)
		if got-want > 1e-9 || want-got > 1e-9 {
			t.Errorf("condition %d: the histograms diverge by %v, and jsd.npy has %v", c+1, got, want)
		}
	}
}

func BenchmarkThresholdSliders(b *testing.B) {
	cohort := groupsCohort{regions: 374, subjects: 8, conditions: 8, effect: 0.1}
	divergence, compare := cohort.run(b, "divergence", "permutations=0"), cohort.run(b, "compare", "permutations=0")
	for name, set := range map[string]*Set{"divergent_edges": divergence, "divergent_in_task1": divergence, "structure": divergence, "difference": compare} {
		b.Run(name, func(b *testing.B) {
			for step := 0; b.Loop(); step++ {
				d := drawNamed(b, set, name, View{Thresholds: map[string]float64{"percentile": 90 + float64(step%9), "q": 0.01 * float64(1+step%9)}})
				d.Page.DPI = 110
				if _, err := render.Paint(d.Chart, d.Page); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestRegionsWithNoNetworkAreMentioned(t *testing.T) {
	some, all := &divergenceResults{network: []int{0, -1}}, &divergenceResults{network: []int{0, 1}}
	if some.unassigned() == "" || all.unassigned() != "" {
		t.Errorf("got %q and %q", some.unassigned(), all.unassigned())
	}
}
