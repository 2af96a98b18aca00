package render

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/braid/braid/render/internal/device"
)

// drawing lets a function be a chart.
type drawing func(Canvas)

func (d drawing) Draw(c Canvas) { d(c) }

// laidOut draws a chart on no device.
func laidOut(t rapid.TB, chart Chart, page Page) *sheet {
	t.Helper()
	page.DPI = 2
	s, err := page.draw(chart, device.Blank{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *sheet) texts() (texts []string) {
	for _, label := range s.pen.Labels {
		texts = append(texts, label.Text)
	}
	return texts
}

// shows reports whether the whole of a text is written, on one line or several.
func (s *sheet) shows(text string) bool {
	squeeze := func(t string) string { return strings.ReplaceAll(t, " ", "") }
	return strings.Contains(squeeze(strings.Join(s.texts(), "")), squeeze(text))
}

// journalPages returns every width of every preset, at its smallest and largest
// text, as high as height says.
func journalPages(height func(Preset, float64) float64) (pages []Page) {
	for _, preset := range Presets() {
		for _, width := range preset.Widths {
			for _, font := range slices.Compact([]float64{preset.MinFont, preset.MaxFont}) {
				pages = append(pages, Page{
					WidthMM: width, HeightMM: min(height(preset, width), preset.MaxHeight), Preset: preset,
					Style: Style{FontSize: font}, Title: "Trait 1 of the cohort", Notice: "Simulated data",
				})
			}
		}
	}
	return pages
}

func describe(page Page) string {
	return fmt.Sprintf("%s %g x %g mm at %g pt", page.Preset.Name, page.WidthMM, page.HeightMM, page.Style.FontSize)
}

// flat returns a matrix whose values cost nothing to make.
func flat(r Regions) Matrix {
	n := len(r.Names)
	m := Matrix{Regions: r, Values: make([]float64, n*(n-1)/2), Scale: Scale{Label: "FC weight", Signed: true, Min: -0.25, Max: 0.25}}
	m.Values[0] = 0.1
	return m
}

func cohortCharts(r Regions) []sample {
	split, mask := flat(r), flat(r)
	split.Lower, split.Marked, split.MarkLabel = &Triangle{Values: split.Values, Scale: Scale{Label: "t", Signed: true}}, []bool{true}, "q < 0.05"
	mask.ByNetwork = true
	return []sample{{"matrix", flat(r)}, {"split", split}, {"mask", mask}, {"bars", regionBars(r)}}
}

func TestEveryLabelIsWholeAndClearAtJournalSizes(t *testing.T) {
	// Names of 40 characters need the page's whole height; short ones do not.
	pages := map[bool][]Page{
		false: journalPages(func(_ Preset, width float64) float64 { return max(width, 125) }),
		true:  journalPages(func(p Preset, _ float64) float64 { return p.MaxHeight }),
	}
	for _, n := range []int{16, 70, 374, 1000} {
		for _, networks := range []int{0, 1, 8, 17} {
			for _, long := range []bool{false, true} {
				regions := someRegions(n, min(networks, n), long)
				names := slices.Compact(slices.Sorted(slices.Values(regions.Networks)))
				for _, chart := range cohortCharts(regions) {
					for _, page := range pages[long] {
						where := fmt.Sprintf("%s of %d regions in %d networks, long names %t, %s", chart.name, n, networks, long, describe(page))
						s := laidOut(t, chart.chart, page)
						if clashes := s.clashes(); clashes != nil {
							t.Errorf("%s: %v", where, clashes)
						}
						// At 12 pt one such name is wider than a page of 67 mm, and at 8 pt
						// it leaves a bar no room.
						if long && page.WidthMM == 67 && (page.Style.FontSize == 12 || chart.name == "bars") {
							continue
						}
						if warnings := s.warnings(); warnings != nil {
							t.Errorf("%s: %v", where, warnings)
						} else if at := slices.IndexFunc(names, func(name string) bool { return !s.shows(name) }); at >= 0 {
							t.Errorf("%s: network %q is not named", where, names[at])
						}
					}
				}
			}
		}
	}
}

func TestEveryChartFitsEveryPreset(t *testing.T) {
	var long []string
	for _, task := range tasks {
		long = append(long, lengthened(task))
	}
	charts := append(gallery(), sample{"long violins", someViolins(long, 20, lengthened("CICA"), "sfCICA")}, sample{"long bars", groupedBars(long)})
	for _, chart := range charts {
		for _, page := range journalPages(func(_ Preset, width float64) float64 { return max(0.8*width, 125) }) {
			s := laidOut(t, chart.chart, page)
			if clashes := s.clashes(); clashes != nil {
				t.Errorf("%s, %s: %v", chart.name, describe(page), clashes)
			}
			if warnings := s.warnings(); warnings != nil && (page.WidthMM > 67 || page.Style.FontSize < 12) {
				t.Errorf("%s, %s: %v", chart.name, describe(page), warnings)
			}
		}
	}
}

func TestNestedGridsFitTheWidestPageOfEveryPreset(t *testing.T) {
	for _, networks := range []int{0, 8, 17} {
		for _, preset := range Presets() {
			s := laidOut(t, paperFigure(someRegions(100, networks, false)), preset.Page(183, 160))
			if problems := append(s.clashes(), s.warnings()...); problems != nil {
				t.Errorf("%d networks, %s: %v", networks, preset.Name, problems)
			}
		}
	}
}

func TestAnyPageAndStyleIsFreeOfClashes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		regions := someRegions(rapid.IntRange(18, 60).Draw(t, "regions"), rapid.IntRange(0, 17).Draw(t, "networks"), rapid.Bool().Draw(t, "long"))
		page := Page{
			WidthMM: rapid.Float64Range(1, 250).Draw(t, "width"), HeightMM: rapid.Float64Range(1, 250).Draw(t, "height"),
			Preset: rapid.SampledFrom(append(Presets(), Preset{})).Draw(t, "preset"), Notice: "Simulated data",
			Style: Style{
				Title: rapid.String().Draw(t, "title"), FontSize: rapid.Float64Range(0, 40).Draw(t, "font"),
				Zoom: rapid.Float64Range(0, 20).Draw(t, "zoom"), PanX: rapid.Float64Range(-1, 1).Draw(t, "pan"),
				View: rapid.SampledFrom([]string{"", fileView, boxView}).Draw(t, "view"),
			},
		}
		for _, chart := range append(cohortCharts(regions), sample{"grid", paperFigure(regions)}, sample{"scatter", someScatter()}, sample{"table", someTable()}) {
			if clashes := laidOut(t, chart.chart, page).clashes(); clashes != nil {
				t.Fatalf("%s: %v", chart.name, clashes)
			}
		}
	})
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	odd := rapid.SampledFrom([]float64{0, 1, 1, -1, 1 + 1e-15, 1e15, 5e-324, -1e-200, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1)})
	rapid.Check(t, func(t *rapid.T) {
		list := func(least, most int) []float64 {
			return rapid.SliceOfN(rapid.OneOf(odd, rapid.Float64()), least, most).Draw(t, "values")
		}
		axis := Axis{Integer: rapid.Bool().Draw(t, "integer"), References: []Reference{{odd.Draw(t, "reference"), "Line"}}}
		page := Page{WidthMM: 80, HeightMM: 60, DPI: 20, Style: Style{Min: rapid.Ptr(odd, true).Draw(t, "min"), Max: rapid.Ptr(odd, true).Draw(t, "max")}}
		for _, chart := range []Chart{
			Matrix{Regions: Regions{Names: tasks[:3]}, Values: list(3, 3), Scale: Scale{Signed: rapid.Bool().Draw(t, "signed")}, Lower: &Triangle{Values: list(9, 9)}},
			Violins{Categories: labelled("a", "b", "c"), Axis: axis, Boxes: axis.Integer, Series: []Samples{{Values: [][]float64{list(0, 9), list(6, 40)}}}},
			Bars{Categories: labelled("a", "b"), Axis: axis, Series: []Heights{{Values: list(0, 3), Low: list(0, 2), High: list(2, 2)}, {Values: list(2, 2)}}},
			Lines{X: axis, Y: axis, Series: []Line{{X: list(0, 5), Y: list(0, 5), Dashed: true}}},
			Histogram{X: axis, Y: axis, Series: []Counts{{Values: list(0, 9)}}},
			Scatter{X: axis, Y: axis, Diagonal: axis.Integer, Series: []Points{{X: list(0, 5), Y: list(0, 5), Fit: true}}},
		} {
			picture, err := Paint(chart, page)
			if err != nil {
				t.Fatalf("%T: %v", chart, err)
			}
			if clashes := picture.Clashes(); clashes != nil {
				t.Fatalf("%T: %v", chart, clashes)
			}
			for i := range 20 {
				picture.At(float64(3*i), float64(2*i))
			}
			for _, table := range NumbersOf(chart) {
				for _, column := range table.Columns {
					if len(column.Text)+len(column.Values) != table.Rows() {
						t.Fatalf("%T: column %s is ragged", chart, column.Name)
					}
				}
			}
		}
	})
}

func TestEmptyChartsSaySo(t *testing.T) {
	for _, chart := range []Chart{Matrix{}, Violins{}, Bars{}, Lines{}, Histogram{}, Scatter{}, Table{}, Lines{Series: []Line{{Y: []float64{math.NaN()}}}}} {
		if s := laidOut(t, Grid{Panels: []Panel{{Chart: chart}, {Chart: Grid{}}, {}}}, Page{WidthMM: 150, HeightMM: 60}); !slices.Equal(s.texts(), []string{"No values to show"}) {
			t.Errorf("%T shows %q", chart, s.texts())
		}
	}
}

func TestReviewFindsEachKindOfFault(t *testing.T) {
	warnings, clashes, err := Review(drawing(func(c Canvas) {
		c.sheet.pen.Write(c.label(pt(20, 20), "level", TextStyle{}))
		c.sheet.pen.Write(c.label(pt(25, 10), "slanted", TextStyle{Angle: 45}))
		c.sheet.pen.Write(c.label(pt(33, 10), "beside", TextStyle{Angle: -45, Up: 0.5, Across: 0}))
		c.sheet.pen.Write(c.label(pt(-5, 80), "outside", TextStyle{}))
		c.sheet.pen.Write(c.label(pt(60, 60), c.Shorten("a very long name indeed", TextStyle{}, 40)+"日", TextStyle{}))
		c.Translate(pt(90, 30))
		c.Scale(2, 2)
		c.sheet.pen.Write(c.label(vg.Point{}, "big", TextStyle{}))
	}), Page{WidthMM: 60, HeightMM: 40, Preset: Presets()[0]})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"slanted" overlaps "level"`, `"outside" leaves the page`, `"big" is set at 13 pt`, "was shortened", `lacks the characters "日"`} {
		if !slices.ContainsFunc(slices.Concat(warnings, clashes), func(got string) bool { return strings.Contains(got, want) }) {
			t.Errorf("no %s among %q and %q", want, warnings, clashes)
		}
	}
}

func TestTooSmallAPageIsWarnedOf(t *testing.T) {
	for _, chart := range []Chart{flat(someRegions(374, 17, true)), paperFigure(someRegions(20, 4, false)), someTable()} {
		if warnings := laidOut(t, chart, Page{WidthMM: 30, HeightMM: 20}).warnings(); warnings == nil {
			t.Errorf("%T: no warning", chart)
		}
	}
}

func TestRoomyGrowsAPageOnlyAsFarAsNeeded(t *testing.T) {
	for _, preset := range Presets() {
		page := preset.Page(89, 50)
		if got := page.Roomy(someLines()); got.WidthMM != page.WidthMM || got.HeightMM != page.HeightMM {
			t.Errorf("%s grew to %s for nothing", describe(page), describe(got))
		}
		crowded := cohortCharts(someRegions(374, 17, true))[1].chart
		roomy := page.Roomy(crowded)
		if s := laidOut(t, crowded, roomy); s.warnings() != nil || s.viewports[0].Size().X < 11*s.font || preset.Check(roomy) != nil {
			t.Errorf("%s became %s", describe(page), describe(roomy))
		}
	}
}

func TestRoomyCutsOffBlankPaper(t *testing.T) {
	page, m := Presets()[0].Page(89, 160), flat(someRegions(374, 8, false))
	trimmed := page.Roomy(m)
	before, after := laidOut(t, m, page).viewports[0].Size().X, laidOut(t, m, trimmed).viewports[0].Size().X
	if trimmed.HeightMM > 100 || after < 0.95*before {
		t.Errorf("%s, with a matrix of %.0f pt instead of %.0f", describe(trimmed), after, before)
	}
}

func TestMatricesOnOneScaleShareABar(t *testing.T) {
	same := flat(someRegions(20, 4, false))
	other := same
	other.Scale.Max = 1
	for i, second := range []Matrix{same, other} {
		texts := laidOut(t, Grid{Panels: []Panel{{Chart: same}, {Chart: second}}}, Page{WidthMM: 183, HeightMM: 80}).texts()
		if bars := strings.Count(strings.Join(texts, "|"), "FC weight"); bars != i+1 {
			t.Errorf("%d colour bars, want %d", bars, i+1)
		}
	}
}

func TestSmallMultiplesShareALegend(t *testing.T) {
	regions := someRegions(40, 4, true)
	for label, chart := range map[string]Chart{"Distributed": groupedBars(tasks[:2]), regions.Networks[0]: maskMatrix(regions)} {
		grid := Grid{Columns: 3, Panels: slices.Repeat([]Panel{{Chart: chart}}, 3)}
		if count := strings.Count(strings.Join(laidOut(t, grid, Page{WidthMM: 183, HeightMM: 70}).texts(), "|"), label); count != 1 {
			t.Errorf("%q is written %d times", label, count)
		}
	}
}

func TestThePeakOfManyBarsIsNamed(t *testing.T) {
	bars := regionBars(someRegions(374, 8, false))
	bars.Series[0].Values[200] = 40
	if s := laidOut(t, bars, Presets()[0].Page(183, 60)); !slices.Contains(s.texts(), bars.Categories[200].Label) {
		t.Errorf("shows %q", s.texts())
	}
}

func TestViolinsLieDownWhenAsked(t *testing.T) {
	violins := someViolins([]string{"A", "B"}, 20, "")
	for _, violins.Horizontal = range []bool{false, true} {
		s := laidOut(t, violins, small)
		if title := s.pen.Labels[slices.Index(s.texts(), "Trait weight")]; (title.Angle == 0) != violins.Horizontal {
			t.Errorf("Horizontal is %t, and the axis's title is turned by %g", violins.Horizontal, title.Angle)
		}
	}
}

func TestPanelLetters(t *testing.T) {
	pair := Grid{Letters: true, Columns: 2, Panels: []Panel{{Chart: Message{}}, {Chart: Message{}}}}
	page := Page{WidthMM: 120, HeightMM: 80}
	for want, grid := range map[string]Grid{
		"a b c d":   {Panels: []Panel{{Chart: pair}, {Chart: pair}}},
		"a b b1 b2": {Letters: true, Panels: []Panel{{Chart: Message{}}, {}, {Chart: pair}}},
	} {
		if got := strings.Join(laidOut(t, grid, page).texts(), " "); got != want {
			t.Errorf("letters %q, want %q", got, want)
		}
	}
	if got := panelLetter(27); got != "ab" {
		t.Errorf("panel 28 is %q", got)
	}
}

func TestSpreadMovesLabelsLeast(t *testing.T) {
	got := spread([]vg.Length{1, 10, 11, 30}, []vg.Length{4, 4, 4, 4}, 30)
	if want := []vg.Length{2, 8.5, 12.5, 28}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
