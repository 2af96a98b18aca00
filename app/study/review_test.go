package study

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/lists"
)

func TestSimilarityAndOutliers(t *testing.T) {
	var scans []matrix
	for seed := range 8 {
		scans = append(scans, pearson(seriesOf(seed, 400, 18)))
	}
	scans[5] = scans[5].ordered(rand.New(rand.NewPCG(1, 1)).Perm(18)...)
	s := cohortOf("fc", lists.Map(scans, matrix.csv)...).open(t, "")
	checks := must(Review(t.Context(), loadSound(t, s)))
	others := filled(18, 18, func(i, j int) (sum float64) {
		for _, m := range scans[1:] {
			sum += m[i][j]
		}
		return sum
	})
	expectClose(t, []float64{checks.Scans[0].Similarity}, pearson(matrix{scans[0].edges(), others.edges()}.transposed()).edges(), 1e-9)
	for i, check := range checks.Scans {
		if check.Outlier != (i == 5) {
			t.Errorf("scan %d: %+v", i, check)
		}
	}
	c := mend(t, s, expect(t, checks.Problems, Warning, "1 outlier", "s6"), "Exclude")
	if len(c.Scans) != 7 || c.Excluded[0].Subject != "s6" || must(Review(t.Context(), c)).Problems != nil {
		t.Errorf("excluded %v", c.Excluded)
	}
}

func TestDensityAndCommonEdges(t *testing.T) {
	c := loadSound(t, files{
		"scans.csv": "subject,fc,sc\na,a.csv,sa.csv\nb,b.csv,sb.csv\n", "a.csv": fcOf(1, 4).csv(), "b.csv": fcOf(2, 4).csv(),
		"sa.csv": "0,9,0,99\n9,0,40,0\n0,40,0,0\n99,0,0,0\n", "sb.csv": "0,9,0,0\n9,0,70,30\n0,70,0,5\n0,30,5,0\n",
	}.open(t, ""))
	checks := must(Review(t.Context(), c))
	agreement := pearson(matrix{fcOf(1, 4).edges(), c.Scans[0].SC.Values()}.transposed())[0][1]
	expectClose(t, []float64{checks.Scans[0].Density, checks.Scans[1].Density, checks.Scans[0].Agreement}, []float64{3. / 6, 4. / 6, agreement}, 1e-9)
	if !slices.Contains(checks.Lines(), "SC edges present in everyone: 2 of 6.") {
		t.Errorf("got %q", checks.Lines())
	}
}

func TestDuplicatesAreFoundWhateverTheFormat(t *testing.T) {
	s := cohortOf("fc", fcOf(1, 5).csv(), fcOf(2, 5).csv(), fcOf(1, 5).npy()).open(t, "")
	c := mend(t, s, expect(t, load(t, s).Problems, Warning, "duplicate", "s1.csv = s3.csv"), "Exclude the copies")
	expectTexts(t, columnOf(c, "subject"), "s1 s2")
	expectCalm(t, c)
}

func TestSummaryCountsEachSubjectOnce(t *testing.T) {
	f := files{"scans.csv": "subject,condition,fc\n", "people.csv": "subject,sex,group,age\na,F,patient,20\nb,M,patient,30\nc,F,control,40\nd,F,control,n/a\n"}
	for i, scan := range []string{"a,rest", "a,task", "b,rest", "c,rest", "d,rest"} {
		f[fmt.Sprint(i, ".csv")], f["scans.csv"] = fcOf(i, 4).csv(), f["scans.csv"]+fmt.Sprintf("%s,%d.csv\n", scan, i)
	}
	f["scans.csv"], f["people.csv"] = f["scans.csv"]+"e,rest,gone.csv\n", f["people.csv"]+"e,M,control,99\n"
	s := f.open(t, `participants = "people.csv"`)
	s.Scans.Exclude(5, "motion")
	c := loadSound(t, s)
	if c.Problems != nil {
		t.Errorf("an excluded subject is no problem:%s", describe(c.Problems))
	}
	expectTexts(t, c.Groupings(), "group condition sex")
	expectTexts(t, lists.Map(c.Summary("group"), func(row []string) string { return strings.Join(row, "|") }),
		"|patient|control|All Subjects|2|2|4 Scans|3|2|5 condition: rest|2|2|4 condition: task|1|0|1 sex: F|1|2|3 sex: M|1|0|1 "+
			"age, mean (SD)|25.0 (7.1)|40|30.0 (10.0) age: missing|0|1|1")
}
