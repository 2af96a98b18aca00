package figures

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/render"
)

func TestCompareFiguresAreLegibleInEveryDesign(t *testing.T) {
	cohort := groupsCohort{regions: 16, subjects: 20, conditions: 2, effect: 0.4}
	expectLegible(t, cohort.run(t, "compare", "permutations=99"))
	expectLegible(t, cohort.run(t, "compare", "permutations=99", "variable=score", "covariates=group"))
	cohort.bare = true
	expectLegible(t, cohort.run(t, "compare", "permutations=0", "variable=condition"))
}

func TestTheQSliderMovesTheMarks(t *testing.T) {
	set := groupsCohort{regions: 16, subjects: 20, conditions: 1, effect: 0.25}.run(t, "compare", "permutations=0")
	edges, err := set.Folder.Table("edges.tsv")
	if err != nil {
		t.Fatal(err)
	}
	var counts []int
	for _, level := range []float64{0.02, 0.25} {
		matrix := drawNamed(t, set, "difference", View{}.WithThreshold("q", level)).Chart.(render.Matrix)
		marked := len(slices.DeleteFunc(slices.Clone(matrix.Marked), func(on bool) bool { return !on }))
		if want := len(slices.DeleteFunc(edges.Numbers("q"), func(q float64) bool { return q > level })); marked != want {
			t.Errorf("%d cells are marked at %v, want %d", marked, level, want)
		}
		if most, want := slices.Max(matrix.Values), -math.Log10(edges.Numbers("p")[0]); math.Abs(most-want) > 1e-9 || slices.Max(matrix.Lower.Values) != edges.Numbers("t")[0] {
			t.Errorf("the strongest cell is %v, want %v", most, want)
		}
		counts = append(counts, marked)
	}
	if counts[0] >= counts[1] {
		t.Errorf("the marks went from %d to %d", counts[0], counts[1])
	}
}

func TestViolinsShowTheClickedRowOfATable(t *testing.T) {
	set := groupsCohort{regions: 16, subjects: 20, conditions: 2, effect: 0.3}.run(t, "compare", "permutations=0")
	for _, table := range set.Tables {
		if table.Select == nil {
			continue
		}
		rows, err := table.Load()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range []int{0, 7} {
			d := drawNamed(t, set, "values", View{Selection: table.Select(row)})
			series := d.Chart.(render.Violins).Series
			if got, want := stat.Mean(series[1].Values[0], nil)-stat.Mean(series[0].Values[0], nil), rows.Numbers("estimate")[row]; math.Abs(got-want) > 1e-6 {
				t.Errorf("%s, row %d: the violins differ by %v, and the table says %v", table.Name, row, got, want)
			}
			expectCaption(t, d, rows.Rows[row][0], fmt.Sprintf("t(18) = %s", render.FormatNumber(rows.Numbers("t")[row])))
		}
	}
}

func TestFiguresSayWhenNothingSurvives(t *testing.T) {
	set := groupsCohort{regions: 16, subjects: 20, conditions: 1}.run(t, "compare", "permutations=199", "nbs_threshold=2.5")
	for name, says := range map[string]string{"difference": "Nothing survives", "survivors": "Nothing survives", "components": "No component survives"} {
		expectCaption(t, drawNamed(t, set, name, View{}), says)
	}
	if title := drawNamed(t, set, "difference", View{}).Chart.(render.Grid).Panels[0].Title; title != "Nothing survives at q ≤ 0.05" {
		t.Errorf("the matrix is headed %q", title)
	}
	expectLegible(t, set)
}
