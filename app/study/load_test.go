package study

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/cache"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

func TestAllProblemsComeAtOnce(t *testing.T) {
	good := fcOf(1, 6)
	f := cohortOf("fc", good.csv(), "", good.npy()[:200], good.csv()+"1,2\n", fcOf(2, 7).csv(), fcOf(3, 6).mapped(func(float64) float64 { return nan }).npy(), fcOf(4, 6).csv(), good[:4].csv())
	delete(f, "s2.csv")
	f["scans.csv"] += ",s1.csv\nnobody,\n"
	s := f.open(t, `participants = "gone.tsv"`)
	c := load(t, s)
	for _, phrases := range [][]string{
		{"s2.csv", "missing", "row 2"}, {"s3.csv"}, {"s4.csv", "line 7"}, {"s5.csv", "6 regions", "found 7"}, {"s6.csv", "every value"},
		{"s8.csv", "4 rows and 6 columns"}, {"row 9", "subject is empty"}, {"row 10 (nobody)", "found none"}, {"gone.tsv", "missing"},
	} {
		fixes := expect(t, c.Problems, Error, phrases...).Fixes
		succeed(t, fixes[len(fixes)-1].Apply(s, ""))
	}
	c = loadSound(t, s)
	expectTexts(t, columnOf(c, "subject"), "s1 s7")
	if len(c.Excluded) != 8 || c.Excluded[0] != (Exclusion{"s2", "", "file not found"}) || c.ScanOf(6) != 1 || c.ScanOf(2) != -1 {
		t.Errorf("excluded %v", c.Excluded)
	}
}

func TestMisnamedColumnsAreMended(t *testing.T) {
	s := cohortOf("fc_file", fcOf(1, 5).csv()).open(t, "")
	expectEdges(t, &mend(t, s, expect(t, load(t, s).Problems, Error, "fc, timeseries or bold", "fc_file"), "Rename").Scans[0].FC, fcOf(1, 5))
	s = cohortOf("fc", seriesOf(1, 80, 5).csv()).open(t, "")
	expectEdges(t, &mend(t, s, expect(t, load(t, s).Problems, Error, "square"), "Read as time series").Scans[0].FC, fcOf(1, 5))
	s = cohortOf("timeseries", fcOf(1, 5).csv()).open(t, "")
	expectEdges(t, &mend(t, s, expect(t, load(t, s).Problems, Error, "symmetric matrix"), "Read as FC").Scans[0].FC, fcOf(1, 5))
}

func TestRunsAreAveragedAsFC(t *testing.T) {
	lr, rl, other := seriesOf(1, 80, 5), seriesOf(2, 60, 5), seriesOf(3, 80, 5)
	f := files{
		"scans.csv": "subject,condition,run,timeseries,sc,motion\na,rest,LR,lr.csv,sc.csv,0.1\na,task,LR,other.csv,,0.5\na,rest,RL,rl.csv,sc.csv,0.2\n",
		"lr.csv":    lr.csv(), "rl.csv": rl.csv(), "other.csv": other.csv(), "sc.csv": scOf(1, 5).csv(),
	}
	c := loadSound(t, f.open(t, ""))
	expectCalm(t, c)
	second := pearson(rl)
	expectEdges(t, &c.Scans[0].FC, pearson(lr).with(func(i, j int, r float64) float64 { return (r + second[i][j]) / 2 }))
	expectTexts(t, slices.Concat(columnOf(c, "motion"), columnOf(c, "run")), "0.15 0.5 LR+RL LR")
	if runs := must(c.Series(t.Context(), 0)); len(runs) != 2 || runs[1].TimePoints != 60 || !c.HasSeries() || !c.HasSC() || c.Scans[0].SC != c.Scans[1].SC {
		t.Errorf("%d runs, SC %p and %p", len(runs), c.Scans[0].SC, c.Scans[1].SC)
	}

	f["scans.csv"] = "subject,session,timeseries\na,1,lr.csv\na,2,rl.csv\n"
	s := f.open(t, "")
	expectTexts(t, columnOf(mend(t, s, expect(t, load(t, s).Problems, Warning, "differ in session"), "Keep"), "condition"), "session1 session2")
}

func TestCleaningMatchesSciPy(t *testing.T) {
	series := seriesOf(1, 300, 6)
	f := cohortOf("timeseries", series.csv())
	f["scans.csv"] = "subject,condition,timeseries,low_pass\ns1,rest,s1.csv,\ns1,task,s1.csv,0.25\n"
	s := f.open(t, "[data]\nglobal_signal = true\nhigh_pass = 0.001\nlow_pass = 0.08\ntr = 0.72")
	want := must(npy.Decode(outside.Python(t, `
import sys, numpy as np, scipy.signal as sg
x = np.loadtxt(sys.argv[1], delimiter=",")
g = np.c_[np.ones(len(x)), x.mean(1)]
x = x - g @ np.linalg.lstsq(g, x, rcond=None)[0]
fc = [np.corrcoef(sg.filtfilt(*sg.butter(1, [0.001, high], "band", fs=1 / 0.72), x, axis=0).T)[np.triu_indices(6, 1)] for high in (0.08, 0.25)]
np.save(sys.stdout.buffer, np.array(fc))`, s.Resolve("s1.csv"))))
	c := loadSound(t, s)
	expectClose(t, slices.Concat(c.Scans[0].FC.Values(), c.Scans[1].FC.Values()), want.Data, 1e-8)
	if !strings.Contains(strings.Join(c.Preparation, " "), "0.001 to 0.25 Hz") {
		t.Errorf("preparation: %q", c.Preparation)
	}
	succeed(t, s.Section("data").Set("tr", ""))
	expect(t, load(t, s).Problems, Error, "s1.csv", "repetition time")
}

func TestCensoredTimePointsAreLeftOut(t *testing.T) {
	series := seriesOf(1, 80, 5)
	censored := series.with(func(i, _ int, v float64) float64 { return choice(i == 10, nan, v) })
	c := loadSound(t, cohortOf("timeseries", censored.npy()).open(t, ""))
	expectEdges(t, &c.Scans[0].FC, pearson(slices.Delete(series, 10, 11)))
	expect(t, c.Problems, Note, "left out")
}

func TestSCValues(t *testing.T) {
	logged := scOf(1, 6).mapped(func(v float64) float64 { return choice(v == 0, 0, math.Log(v/10)) })
	s := withSC(fcOf(1, 6).csv(), logged.csv()).open(t, "")
	expectEdges(t, mend(t, s, expect(t, load(t, s).Problems, Error, "sc.csv", "negative", "as_is"), "Use SC as it is").Scans[0].SC, logged)
	expect(t, load(t, withSC(fcOf(1, 6).csv(), weightsOf(scOf(1, 6)).csv()).open(t, "")).Problems, Warning, "small fractions")
	expect(t, load(t, withSC(fcOf(1, 6).csv(), logged.mapped(func(float64) float64 { return 0 }).csv()).open(t, "")).Problems, Error, "only zeros")

	f := withSC(fcOf(1, 6).csv(), scOf(1, 6).csv())
	f["scans.csv"], f["2.csv"] = f["scans.csv"]+"s2,2.csv,\n", fcOf(2, 6).csv()
	s = f.open(t, "")
	if c := load(t, s); c.HasSC() || !mend(t, s, expect(t, c.Problems, Warning, "s2", "no SC"), "Exclude").HasSC() {
		t.Error("SC is to count only when every scan has it")
	}
}

func TestSlowFilesAreNotParsedAgain(t *testing.T) {
	t.Setenv(cache.Variable, t.TempDir())
	header := lists.Map(make([]int, 50), func(int) string { return "" })
	for i := range header {
		header[i] = fmt.Sprint("area", 3*i+2)
	}
	s := cohortOf("fc", fcOf(1, 50).headed(header...), fcOf(2, 50).headed(header...), fcOf(3, 50).npy()).open(t, "")
	entries := func() []string { return must(filepath.Glob(filepath.Join(cache.Dir(), "parsed", "*"))) }
	loadSound(t, s)
	if len(entries()) != 2 {
		t.Fatalf("expected the two text files in the cache, found %q", entries())
	}
	again := loadSound(t, s)
	expectEdges(t, &again.Scans[0].FC, fcOf(1, 50))
	expectTexts(t, regionNames(again)[:2], "area2 area5")

	// With the two entries exchanged, the scans are too: so the files were not parsed.
	a, b := entries()[0], entries()[1]
	succeed(t, errors.Join(os.Rename(a, a+"x"), os.Rename(b, a), os.Rename(a+"x", b)))
	expectEdges(t, &loadSound(t, s).Scans[0].FC, fcOf(2, 50))

	succeed(t, errors.Join(os.Truncate(a, 100), os.Truncate(b, 3)))
	expectEdges(t, &loadSound(t, s).Scans[0].FC, fcOf(1, 50))
	files{"s1.csv": fcOf(4, 50).csv()}.writeTo(t, s.Dir())
	expectEdges(t, &loadSound(t, s).Scans[0].FC, fcOf(4, 50))
}

func TestInputsProgressCancellingAndMemory(t *testing.T) {
	f := withSC(fcOf(1, 6).csv(), scOf(1, 6).csv())
	s := f.open(t, "")
	steps := make(chan [2]int, 9)
	c := must(Load(t.Context(), s, func(done, total int) { steps <- [2]int{done, total} }))
	if len(steps) != 2 || (<-steps)[1] != 2 || len(c.Inputs) != 3 {
		t.Errorf("%d steps, inputs %v", len(steps), c.Inputs)
	}
	for _, input := range c.Inputs {
		if content := f[filepath.Base(input.Path)]; input.Hash != filehash.Bytes([]byte(content)) || input.Size != int64(len(content)) {
			t.Errorf("wrong input %v", input)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Load(ctx, s, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
	l := newLoader(s)
	l.memory.available = 100
	expect(t, must(l.load(t.Context(), nil)).Problems, Error, "memory")
}

func TestConvert(t *testing.T) {
	fc, sc, series := fcOf(1, 5), scOf(1, 5), seriesOf(1, 80, 5)
	upper := sc.with(func(i, j int, v float64) float64 { return choice(i > j, 0, v+choice(i == j, 9.0, 0)) })
	dir := files{"z.csv": fc.mapped(math.Atanh).csv(), "sc.csv": upper.csv(), "ts.csv": series.transposed().csv(), "nan.csv": fc.with(func(i, j int, v float64) float64 {
		return choice(i == 1 || j == 1, nan, v)
	}).csv()}.writeTo(t, t.TempDir())
	for _, c := range []struct {
		file, as string
		want     matrix
	}{{"z.csv", "fc", fc.diagonal(0)}, {"ts.csv", "fc", fc.diagonal(0)}, {"sc.csv", "sc", sc}, {"sc.csv", "array", upper}, {"ts.csv", "timeseries", series}, {"ts.csv#[2]", "array", series.transposed()[1:2]}} {
		shape, values, _, err := Convert(t.Context(), filepath.Join(dir, c.file), c.as, nil)
		if err != nil || !slices.Equal(shape, []int{len(c.want), len(c.want[0])}) {
			t.Fatalf("%s as %s: shape %v, %v", c.file, c.as, shape, err)
		}
		expectClose(t, values, slices.Concat(c.want...), 1e-9)
	}
	flat := series.with(func(_, j int, v float64) float64 { return choice(j == 1, 7, v) })
	_, values, notes, err := Convert(t.Context(), filepath.Join(files{"flat.csv": flat.csv()}.writeTo(t, dir), "flat.csv"), "timeseries", nil)
	succeed(t, err)
	expectClose(t, values, slices.Concat(flat...), 0)
	expect(t, notes, Warning, "constant", "region 2")
	for file, want := range map[string]string{"nan.csv": "region 2", "sc.csv": "neither r nor", "none.csv": "none.csv"} {
		if _, _, _, err := Convert(t.Context(), filepath.Join(dir, file), "fc", nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", file, err, want)
		}
	}
}

// largeStudy writes scans of float32 .npy FC, and an SC for every eight.
func largeStudy(b *testing.B, scans, regions int) *Study {
	fc, sc := fcOf(1, regions), scOf(1, regions)
	f := files{"scans.csv": "subject,condition,fc,sc\n"}
	single := func(m matrix, salt int) string {
		m[0][1], m[1][0] = float64(salt)/1e5, float64(salt)/1e5
		var file bytes.Buffer
		succeed(b, npy.Write32(&file, []int{regions, regions}, lists.Map(slices.Concat(m...), func(v float64) float32 { return float32(v) })))
		return file.String()
	}
	var table strings.Builder
	for i := range scans {
		fmt.Fprintf(&table, "s%d,c%d,fc%d.npy,sc%d.npy\n", i/8, i%8, i, i/8)
	}
	f["scans.csv"] += table.String()
	s := f.open(b, "")
	for i := range scans {
		files{fmt.Sprintf("fc%d.npy", i): single(fc, i)}.writeTo(b, s.Dir())
		if i%8 == 0 {
			files{fmt.Sprintf("sc%d.npy", i/8): single(sc, i)}.writeTo(b, s.Dir())
		}
	}
	return s
}

func BenchmarkLoad(b *testing.B) {
	for _, size := range [][2]int{{800, 374}, {10000, 20}} {
		b.Run(fmt.Sprintf("%d scans of %d regions", size[0], size[1]), func(b *testing.B) {
			s := largeStudy(b, size[0], size[1])
			b.ReportAllocs()
			for b.Loop() {
				loadSound(b, s)
			}
		})
	}
}
