package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
)

var (
	nan   = math.NaN()
	names = strings.Fields("insula cuneus amygdala precuneus thalamus putamen")
)

func TestOneTriangleIsMirrored(t *testing.T) {
	fc := fcOf(1, 6)
	for _, blank := range []float64{0, nan} {
		upper := fc.with(func(i, j int, v float64) float64 { return choice(i > j, blank, v) })
		for _, m := range []matrix{upper, upper.transposed()} {
			c := loadSound(t, cohortOf("fc", m.csv()).open(t, ""))
			expectEdges(t, &c.Scans[0].FC, fc)
			expect(t, c.Problems, Note, "s1.csv", "mirrored")
		}
	}
}

func TestUnequalTrianglesAreAveragedBeforeTheLogarithm(t *testing.T) {
	sc := scOf(1, 6)
	skewed := sc.with(func(i, j int, v float64) float64 { return v + choice(i == 0 && j == 1, 30.0, 0) })
	c := loadSound(t, withSC(fcOf(1, 6).csv(), skewed.csv()).open(t, ""))
	sc[0][1] += 15
	expectEdges(t, c.Scans[0].SC, weightsOf(sc))
	expect(t, c.Problems, Warning, "sc.csv", "differ by up to 30")

	rounded := fcOf(1, 6).with(func(i, j int, v float64) float64 { return v + choice(i > j, 1e-15, 0) })
	expectCalm(t, load(t, cohortOf("fc", rounded.csv()).open(t, "")))
}

func TestDiagonalsAreIgnored(t *testing.T) {
	fc, sc := fcOf(1, 6), scOf(1, 6)
	for _, d := range []float64{0, 1, 4, 18.7, math.Inf(1), nan} {
		c := loadSound(t, withSC(fc.diagonal(d).csv(), sc.diagonal(d).csv()).open(t, "[data]\nfc_values = \"r\""))
		expectEdges(t, &c.Scans[0].FC, fc)
		expectEdges(t, c.Scans[0].SC, weightsOf(sc))
		if !math.IsInf(d, 1) {
			expectEdges(t, &loadSound(t, cohortOf("fc", fc.diagonal(d).csv()).open(t, "")).Scans[0].FC, fc)
		}
	}
}

func TestFisherZIsRecognisedForTheWholeCohort(t *testing.T) {
	weak := fcOf(1, 6).mapped(func(r float64) float64 { return r / 2 })
	strong := fcOf(2, 6)
	strong[1][3], strong[3][1] = 0.9, 0.9
	z := func(r matrix, diagonal float64) string { return r.mapped(math.Atanh).diagonal(diagonal).csv() }
	for evidence, f := range map[string]files{
		"s2.csv has the value 1.472 (row 2, column 4)": cohortOf("fc", z(weak, 0), z(strong, 0)),
		"s1.csv has an infinite diagonal":              cohortOf("fc", z(weak, math.Inf(1))),
	} {
		c := loadSound(t, f.open(t, ""))
		expectEdges(t, &c.Scans[0].FC, weak)
		expect(t, c.Problems, Note, "Fisher z", evidence)
	}

	s := cohortOf("fc", z(strong, 0)).open(t, "[data]\nfc_values = \"r\"")
	expectEdges(t, &mend(t, s, expect(t, load(t, s).Problems, Error, "expected r", "1.472"), "They are Fisher z").Scans[0].FC, strong)

	mixed := load(t, cohortOf("fc", fcOf(3, 6).csv(), fcOf(4, 6).csv(), z(strong, math.Inf(1))).open(t, ""))
	expect(t, mixed.Problems, Warning, "s3.csv", "mix r and Fisher z")
}

func TestValuesThatAreNeitherRNorZStop(t *testing.T) {
	fc := fcOf(1, 12)
	covariance := func(scale float64) matrix {
		return fc.with(func(i, j int, r float64) float64 { return scale * r * (1 + float64(i)/10) * (1 + float64(j)/10) })
	}
	tValues := fc.diagonal(0).mapped(func(r float64) float64 { return r * math.Sqrt(78/(1-r*r)) })
	for want, m := range map[string]matrix{"neither r nor Fisher z": covariance(900), "covariance": covariance(0.1), "t values": tValues, "streamline counts": scOf(1, 12)} {
		expect(t, load(t, cohortOf("fc", m.csv()).open(t, "")).Problems, Error, "s1.csv", want)
	}
}

func TestMissingRegionsAreListedAndNeverFilled(t *testing.T) {
	whole, series := fcOf(1, 6), seriesOf(2, 80, 6)
	holed := pearson(series).with(func(i, j int, v float64) float64 { return choice(i == 2 || j == 2, nan, v) })
	constant := series.with(func(_, j int, v float64) float64 { return choice(j == 2, 7.3, v) })
	for column, content := range map[string]string{"s2.csv,": holed.csv(), ",s2.csv": constant.csv()} {
		s := files{
			"scans.csv": "subject,fc,timeseries,sc\nann,s1.csv,,sc.csv\nbob," + column + ",sc.csv\n",
			"s1.csv":    whole.csv(), "s2.csv": content, "sc.csv": scOf(1, 6).csv(), "names.txt": strings.Join(names, "\n"),
		}.open(t, `regions = "names.txt"`)
		p := expect(t, load(t, s).Problems, Error, "bob", "s2.csv", "amygdala (region 3)", "drop_regions", "drop_scans")

		c := mend(t, s, p, "Drop 1 region")
		expectEdges(t, &c.Scans[0].FC, whole.ordered(0, 1, 3, 4, 5))
		expectEdges(t, &c.Scans[1].FC, pearson(series).ordered(0, 1, 3, 4, 5))
		expectEdges(t, c.Scans[1].SC, weightsOf(scOf(1, 6)).ordered(0, 1, 3, 4, 5))
		expectTexts(t, regionNames(c), "insula cuneus precuneus thalamus putamen")

		c = mend(t, s, p, "Drop 1 scan")
		expectTexts(t, columnOf(c, "subject"), "ann")
		if len(c.Regions) != 6 || len(c.Excluded) != 1 || !strings.Contains(c.Excluded[0].Reason, "amygdala") {
			t.Errorf("%d regions, excluded %v", len(c.Regions), c.Excluded)
		}
	}
	whole[1][4], whole[4][1] = nan, nan
	expect(t, load(t, cohortOf("fc", whole.csv()).open(t, "")).Problems, Error, "1 edge", "region 2 and region 5")
}

func regionNames(c *Cohort) []string {
	return lists.Map(c.Regions, func(r atlas.Region) string { return r.Name })
}

func TestUnequalRegionCountsAreNamedAndNeverTrimmed(t *testing.T) {
	s := cohortOf("fc", fcOf(1, 6).csv(), fcOf(2, 5).csv(), fcOf(3, 6).csv()).open(t, "[data]\nmissing = \"drop_regions\"")
	p := expect(t, load(t, s).Problems, Error, "s2.csv", "expected 6 regions", "found 5")
	expectTexts(t, columnOf(mend(t, s, p, "Exclude"), "subject"), "s1 s3")

	counted := cohortOf("fc", fcOf(1, 4).headed("V1", "V2", "V3", "V4"), fcOf(2, 3).headed("V1", "V2", "V3"))
	expect(t, load(t, counted.open(t, "[data]\nmissing = \"drop_regions\"")).Problems, Error, "expected 4 regions", "found 3")

	table := cohortOf("fc", fcOf(1, 5).csv(), fcOf(2, 5).csv())
	table["names.txt"] = strings.Join(names, "\n")
	expect(t, load(t, table.open(t, `regions = "names.txt"`)).Problems, Error, "names.txt", "6 regions", "has 5")
	expect(t, load(t, withSC(fcOf(1, 5).csv(), scOf(1, 6).csv()).open(t, "")).Problems, Error, "sc.csv", "SC has 6 regions and FC has 5")
}

func TestUnequalRegionCountsAreMatchedByHeader(t *testing.T) {
	a, b, kept := fcOf(1, 6), fcOf(2, 6), []int{0, 2, 3, 4, 5}
	for _, header := range [][]string{names, strings.Fields("ROI1 ROI2 ROI3 ROI4 ROI5 ROI6"), strings.Fields("#1 #2 #3 #4 #5 #6")} {
		fewer := lists.Map(kept, func(i int) string { return header[i] })
		s := cohortOf("fc", a.headed(header...), b.ordered(kept...).headed(fewer...), fcOf(3, 6).headed(header...)).open(t, "")
		c := mend(t, s, expect(t, load(t, s).Problems, Error, "s2.csv", "5 regions where the cohort has 6", "(region 2)"), "Drop 1 region")
		expectEdges(t, &c.Scans[0].FC, a.ordered(kept...))
		expectEdges(t, &c.Scans[1].FC, b.ordered(kept...))
	}
	other := append(slices.Clone(names[:5]), "caudate")
	c := load(t, cohortOf("fc", a.headed(names...), fcOf(3, 6).headed(names...), b.headed(other...)).open(t, ""))
	expect(t, c.Problems, Error, "s3.csv", "putamen")
	expect(t, c.Problems, Warning, "s3.csv", "caudate")
}

func TestRegionOrdersAreMatched(t *testing.T) {
	fc, sc, order := fcOf(1, 6), scOf(1, 6), []int{3, 5, 0, 1, 4, 2}
	shuffled := lists.Map(order, func(i int) string { return names[i] })
	centres := filled(6, 3, func(i, j int) float64 { return float64(15*i - 40 + j) })
	for name, extra := range map[string]files{
		"headers":     {"sc.csv": sc.ordered(order...).headed(shuffled...), "fc.csv": fc.headed(names...)},
		"names":       {"fc.txt": strings.Join(names, "\n"), "sc.txt": strings.ToUpper(strings.Join(shuffled, "\n"))},
		"coordinates": {"fc.txt": centres.headed("x", "y", "z"), "sc.txt": matrix(lists.Map(order, func(i int) []float64 { return centres[i] })).headed("x", "y", "z")},
	} {
		t.Run(name, func(t *testing.T) {
			f := withSC(fc.csv(), sc.ordered(order...).csv())
			for name, content := range extra {
				f[name] = content
			}
			c := loadSound(t, f.open(t, choice(name == "headers", "", "regions = \"fc.txt\"\n[data]\nsc_regions = \"sc.txt\"")))
			expectEdges(t, &c.Scans[0].FC, fc)
			expectEdges(t, c.Scans[0].SC, weightsOf(sc))
			expect(t, c.Problems, Note, "another order")
		})
	}
}

func TestSeriesAreTurnedByTheRegionCount(t *testing.T) {
	short := seriesOf(1, 30, 36)
	for _, stored := range []matrix{short, short.transposed()} {
		f := files{"scans.csv": "subject,timeseries,sc\ns1,s1.csv,sc.csv\n", "s1.csv": stored.csv(), "sc.csv": scOf(1, 36).csv()}
		c := loadSound(t, f.open(t, ""))
		expectEdges(t, &c.Scans[0].FC, pearson(short))
		expectClose(t, must(c.Series(t.Context(), 0))[0].Values, slices.Concat(short...), 0)
	}
	// Scans differ in length, not in regions.
	c := loadSound(t, cohortOf("timeseries", seriesOf(2, 40, 36).csv(), short.csv(), seriesOf(3, 36, 36).csv()).open(t, ""))
	expectEdges(t, &c.Scans[1].FC, pearson(short))

	header := make([]string, 36)
	for i := range header {
		header[i] = fmt.Sprint("#", i+1)
	}
	expectEdges(t, &loadSound(t, cohortOf("timeseries", short.headed(header...)).open(t, "")).Scans[0].FC, pearson(short))

	long := seriesOf(4, 200, 8)
	expectEdges(t, &loadSound(t, cohortOf("timeseries", long.transposed().csv()).open(t, "")).Scans[0].FC, pearson(long))
}

func TestAnAmbiguousTimeAxisIsAsked(t *testing.T) {
	for _, series := range []matrix{seriesOf(1, 36, 36), seriesOf(1, 32, 40)} {
		s := cohortOf("timeseries", series.csv()).open(t, "")
		p := expect(t, load(t, s).Problems, Error, "s1.csv", "ambiguous", "time_axis")
		expectEdges(t, &mend(t, s, p, fmt.Sprint(len(series[0]), " regions (time runs down")).Scans[0].FC, pearson(series))
		expectEdges(t, &mend(t, s, p, fmt.Sprint(len(series), " regions (time runs across")).Scans[0].FC, pearson(series.transposed()))
	}
}

func TestIDsAreTextAndMatchedWithCare(t *testing.T) {
	study := func(subjects []string, participants string) *Cohort {
		f := files{"scans.csv": "subject,fc\n", "people.tsv": "participant_id\tage\n" + participants}
		for i, id := range subjects {
			f[fmt.Sprint(i, ".csv")] = fcOf(i, 4).csv()
			f["scans.csv"] += fmt.Sprintf("%s,%d.csv\n", id, i)
		}
		return load(t, f.open(t, `participants = "people.tsv"`))
	}
	c := study([]string{"50772", "007", "50999"}, "sub-0050001\t20\n7\t33\nsub-0050772\t41,5\n")
	expectTexts(t, columnOf(c, "subject"), "50772 007 50999")
	expectTexts(t, columnOf(c, "age"), "41.5 33 ")
	expect(t, c.Problems, Warning, "no row matches", "50999")
	expect(t, c.Problems, Note, "no scan", "sub-0050001")

	exact := study([]string{"1", "01"}, "01\t20\n1\t30\n")
	expectCalm(t, exact)
	expectTexts(t, columnOf(exact, "age"), "30 20")

	expect(t, study([]string{"1"}, "sub-01\t20\nsub-001\t30\n").Problems, Error, "collide", "sub-01 or sub-001")
	expect(t, study([]string{"1", "01"}, "sub-01\t20\nsub-02\t30\n").Problems, Error, "collide", "1 and 01")
	expect(t, study([]string{"a"}, "a\t20\na\t30\n").Problems, Error, "differing rows", "a (lines 2 and 3)")
}

func TestTextInAnyFormGivesTheSameCohort(t *testing.T) {
	fc := fcOf(1, 5)
	european := "Résultats\r\n\r\n" + strings.NewReplacer(",", ";", ".", ",", "\n", ";\r\n").Replace(fc.csv()) + "\r\n"
	utf16 := func(text string) string {
		return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
	}
	for _, encode := range []func(string) string{utf16, func(text string) string { return "\ufeff" + text }} {
		c := loadSound(t, files{
			"scans.csv":           encode("Subject;FC;score\r\né 1;données\\sujet 1.csv;0,435\r\n\r\n"),
			"people.csv":          encode("participant_id;age;group\r\né 1;23,5;n/a\r\n"),
			"données/sujet 1.csv": encode(european),
		}.open(t, `participants = "people.csv"`))
		expectEdges(t, &c.Scans[0].FC, fc)
		expectTexts(t, slices.Concat(columnOf(c, "score"), columnOf(c, "age"), columnOf(c, "group")), "0.435 23.5 ")
	}
}

func TestRowsOfEdgesAreReadInEitherOrder(t *testing.T) {
	fc := fcOf(1, 30)
	var byColumn []float64
	for j, row := range fc {
		byColumn = append(byColumn, row[:j]...)
	}
	c := load(t, cohortOf("fc", matrix{fc.edges()}.csv()).open(t, ""))
	expectCalm(t, c)
	expectEdges(t, &c.Scans[0].FC, fc)

	s := cohortOf("fc", matrix{byColumn}.csv()).open(t, "")
	c = mend(t, s, expect(t, load(t, s).Problems, Warning, "the other order"), "Read down the columns")
	expectCalm(t, c)
	expectEdges(t, &c.Scans[0].FC, fc)
}

func TestMRtrixRowsAreJoinedByLabel(t *testing.T) {
	sc, labels := scOf(1, 4), []int{1, 2, 5, 7}
	stored := filled(7, 7, func(i, j int) float64 {
		if a, b := slices.Index(labels, i+1), slices.Index(labels, j+1); a >= 0 && b > a {
			return sc[a][b]
		}
		return 0
	})
	f := withSC(fcOf(1, 4).csv(), stored.text(" "))
	f["regions.csv"] = "index,name\n1,insula\n2,cuneus\n5,amygdala\n7,putamen\n"
	expectEdges(t, loadSound(t, f.open(t, `regions = "regions.csv"`)).Scans[0].SC, weightsOf(sc))
}
