package render

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/color"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/braid/braid/resources/testdata/outside"
)

var small = Page{WidthMM: 120, HeightMM: 90, DPI: 72}

// eachPixel visits the pixels under which something lies.
func eachPixel(p *Picture, visit func(Hit, color.NRGBA)) {
	for y := range p.Image.Rect.Dy() {
		for x := range p.Image.Rect.Dx() {
			if hit, ok := p.At(float64(x)+0.5, float64(y)+0.5); ok {
				visit(hit, color.NRGBA(p.Image.RGBAAt(x, y)))
			}
		}
	}
}

func hitTexts(t *testing.T, chart Chart) map[string]Selection {
	texts := map[string]Selection{}
	eachPixel(paint(t, chart, small), func(hit Hit, _ color.NRGBA) { texts[hit.Text] = hit.Selection })
	return texts
}

// oneEdge returns a matrix that is zero but for the edge between two regions.
func oneEdge(r Regions, i, j int) Matrix {
	m := flat(r)
	m.Values[0], m.Values[(&layer{Triangle: Triangle{Values: m.Values}, n: len(r.Names)}).index(i, j)] = 0, -0.25
	return m
}

var deepestBlue = rgb(0x053061)

func TestOneEdgeIsSeenAndPointedAtWhateverTheScale(t *testing.T) {
	for _, n := range []int{16, 70, 374, 1000} {
		for _, style := range []Style{{}, {View: fileView}, {NetworkOrder: []string{"DMN", "SM"}}} {
			regions, edge := someRegions(n, 8, false), [2]int{n/3 + 1, n - 5}
			page := small
			page.Style = style
			var seen, wrong int
			eachPixel(paint(t, oneEdge(regions, edge[0], edge[1]), page), func(hit Hit, colour color.NRGBA) {
				switch {
				case colour != deepestBlue || hit.Selection.Edge == nil:
				case *hit.Selection.Edge == edge && strings.HasSuffix(hit.Text, "FC weight: −0.250") && strings.Contains(hit.Text, regions.Names[edge[1]]):
					seen++
				default:
					wrong++
				}
			})
			if seen < 2 || wrong > 0 {
				t.Errorf("%d regions, %+v: the edge is under %d pixels of its colour, and others under %d", n, style, seen, wrong)
			}
		}
	}
}

func TestPixelsShareOutAllCells(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pixels := rapid.IntRange(1, 300).Draw(t, "pixels")
		cells := rapid.IntRange(pixels+1, 1200).Draw(t, "cells")
		next := 0
		for pixel := range pixels {
			held := cellsOf(pixel, pixels, cells)
			if held[0] != next || held[1] <= next {
				t.Fatalf("pixel %d holds %v, after %d cells", pixel, held, next)
			}
			next = held[1]
		}
		if next != cells {
			t.Fatalf("%d cells are shown", next)
		}
	})
}

func TestSplitMatrixPutsEachLayerOnItsSide(t *testing.T) {
	m := Matrix{
		Regions: Regions{Names: []string{"A", "B"}}, Values: []float64{1}, Scale: Scale{Label: "p", Signed: true},
		Lower: &Triangle{Values: []float64{-7}, Scale: Scale{Label: "t", Signed: true}}, Marked: []bool{true}, MarkLabel: "Survives",
	}
	picture := paint(t, m, small)
	area, top := picture.sheet.viewports[0], small.size().Y
	x, y, quarter := int(area.Min.X), int(top-area.Max.Y), int(area.Size().X/4)
	for where, c := range map[[2]int]color.NRGBA{{3*quarter + 9, quarter}: rgb(0x67001f), {quarter, 3 * quarter}: deepestBlue, {quarter, quarter}: white} {
		if got := color.NRGBA(picture.Image.RGBAAt(x+where[0], y+where[1])); got != c {
			t.Errorf("at %v: %v, want %v", where, got, c)
		}
	}
	if _, ok := hitTexts(t, m)["A\nB\np: 1\nt: −7\nSurvives"]; !ok {
		t.Errorf("hits: %v", hitTexts(t, m))
	}
}

func TestMaskColoursEdgesByNetwork(t *testing.T) {
	m := Matrix{Regions: Regions{Names: tasks[:4], Networks: []string{"X", "Y", "X", "Y"}}, ByNetwork: true, Values: []float64{1, 1, 0, math.NaN(), -1, 0}}
	page := small
	page.Style.NetworkColours = map[string]string{"Y": "#123456"}
	counts := map[[2]int]map[color.NRGBA]int{}
	eachPixel(paint(t, m, page), func(hit Hit, colour color.NRGBA) {
		if edge := hit.Selection.Edge; edge != nil {
			if counts[*edge] == nil {
				counts[*edge] = map[color.NRGBA]int{}
			}
			counts[*edge][colour]++
		}
	})
	for edge, want := range map[[2]int]color.NRGBA{{0, 1}: grey, {0, 2}: SeriesColour(0), {1, 3}: rgb(0x123456), {0, 3}: white, {1, 2}: white} {
		if counts[edge][want] < 1000 {
			t.Errorf("edge %v has %v, want %v", edge, counts[edge], want)
		}
	}
}

func TestALoneEdgeOfALargeMaskIsBigEnoughToPrint(t *testing.T) {
	m, page := oneEdge(someRegions(1000, 0, false), 100, 700), Presets()[0].Page(89, 80)
	m.ByNetwork = true
	blue := SeriesColour(0)
	pixels := bytes.Count(paint(t, m, page).Image.Pix, []byte{blue.R, blue.G, blue.B, 255})
	if side := math.Sqrt(float64(pixels)/2) * mmPerInch / page.DPI; side < 0.35 || side > 0.6 {
		t.Errorf("the edge is %.2f mm wide", side)
	}
}

func TestZoomKeepsTheCellUnderThePointer(t *testing.T) {
	m, page := flat(someRegions(374, 1, false)), screen
	edgeAt := func(x, y float64) [2]int {
		hit, _ := paint(t, m, page).At(x, y)
		return *hit.Selection.Edge
	}
	before := edgeAt(600, 200)
	page.Style = paint(t, m, page).Zoomed(page.Style, 600, 200, 4)
	after := edgeAt(600, 200)
	page.Style = paint(t, m, page).Panned(page.Style, 600, 200, -100, 150)
	for _, got := range [][2]int{after, edgeAt(500, 350)} {
		if math.Hypot(float64(got[0]-before[0]), float64(got[1]-before[1])) > 2 {
			t.Errorf("the pointer was on %v and is on %v", before, got)
		}
	}
	picture := paint(t, m, page)
	if back := picture.Zoomed(page.Style, 0, 0, 0.1); !reflect.DeepEqual(back, Style{}) {
		t.Errorf("zoomed out: %+v", back)
	}
	page.Style = picture.Zoomed(page.Style, 500, 350, 5)
	if name := m.Regions.Names[edgeAt(500, 350)[0]]; picture.sheet.shows(name) || !laidOut(t, m, page).shows(name) {
		t.Errorf("%s should be named only once zoomed in", name)
	}
}

func TestEveryMarkAnswers(t *testing.T) {
	block := Selection{Block: &[2]string{"X", "Y"}}
	for _, c := range []struct {
		chart Chart
		text  string
		picks Selection
	}{
		{Bars{Categories: []Category{{Label: "A"}, {Label: "X–Y", Selection: block}}, Series: []Heights{{Name: "s", Values: []float64{1, -2}, Low: []float64{0, -3}, High: []float64{2, -1}}}},
			"X–Y\ns: −2 (−3 to −1)", block},
		{Violins{Categories: labelled("A"), Series: []Samples{{Values: [][]float64{{1, 2, math.NaN(), 6}}}}},
			"A\nn: 3\nMean: 3\nMedian: 2\n5th to 95th percentile: 1 to 6", Selection{}},
		{Violins{Categories: labelled("A"), Series: []Samples{{Values: [][]float64{{1, 2}}, Labels: [][]string{{"sub-1", "sub-2"}}}}}, "A\nsub-2\nValue: 2", Selection{}},
		{Lines{Series: []Line{{Y: []float64{5, 7}}}}, "x: 2\ny: 7", Selection{}},
		{Histogram{Edges: []float64{0, 1, 2}, Series: []Counts{{Values: []float64{0, 1, 2, 3}}}}, "Bin: 1 to 2\nCount: 2", Selection{}},
		{Scatter{Series: []Points{{X: []float64{1, 2}, Y: []float64{3, 4}, Labels: tasks, Selections: []Selection{{}, block}}}}, "Emotion\nx: 2\ny: 4", block},
		{Matrix{Regions: Regions{Names: []string{"X", "Y"}}, Blocks: true, Values: []float64{1, 2, 2, 3}}, "X\nY\nValue: 2", block},
		{flat(Regions{Names: tasks[:2], Networks: []string{"X", "X"}}), "X\nRegions: 2", Selection{Network: "X"}},
		{flat(Regions{Names: tasks[:2]}), "Emotion", Selection{Regions: []int{1}}},
	} {
		texts := hitTexts(t, Grid{Panels: []Panel{{Chart: c.chart, Title: "Nested"}}})
		if picks, ok := texts[c.text]; !ok || !reflect.DeepEqual(picks, c.picks) {
			t.Errorf("%T: no %q with %+v among %v", c.chart, c.text, c.picks, texts)
		}
	}
}

func TestSelectionLightsWhatAChartShowsOfIt(t *testing.T) {
	regions := someRegions(16, 4, false) // regions 0 to 3 are in VIS, SM, DA and VA
	edge, block := Selection{Edge: &[2]int{2, 1}}, Selection{Block: &[2]string{"DA", "SM"}}
	region, network, stranger := Selection{Regions: []int{1}}, Selection{Network: "SM"}, Selection{Network: "none"}
	blocks := someViolins(tasks[:2], 20, "")
	blocks.Categories[1].Selection.Block = &[2]string{"SM", "DA"}
	points := Scatter{Series: []Points{{X: []float64{1, 2}, Y: []float64{1, 2}, Selections: []Selection{{}, {Edge: &[2]int{1, 2}}}}}}
	for _, c := range []struct {
		chart      Chart
		lit, unlit []Selection
	}{
		{flat(regions), []Selection{edge, block, region, network}, []Selection{stranger, {Regions: []int{99}}}},
		{regionBars(regions), []Selection{edge, block, region, network}, []Selection{stranger}},
		{blocks, []Selection{edge, block, network}, []Selection{stranger, region}},
		{points, []Selection{edge, block, region, network}, []Selection{stranger, {Edge: &[2]int{0, 1}}}},
	} {
		page := small
		page.Networks = regions.Networks
		plain := paint(t, c.chart, page).Image.Pix
		for i, selection := range slices.Concat(c.lit, c.unlit) {
			page.Selection = selection
			if changed := !bytes.Equal(paint(t, c.chart, page).Image.Pix, plain); changed != (i < len(c.lit)) {
				t.Errorf("%T, selection %d: changed is %t", c.chart, i, changed)
			}
		}
	}
}

func TestChartsObeyJustTheControlsTheyClaim(t *testing.T) {
	for _, s := range append(gallery(), sample{"grid", paperFigure(someRegions(20, 4, false))}) {
		controls, plain := ControlsOf(s.chart), paint(t, s.chart, small).Image.Pix
		edits := []struct {
			style  Style
			obeyed bool
		}{
			{Style{Title: "Mine"}, true},
			{Style{FontSize: 10}, true},
			{Style{ColourMap: "magma"}, controls.Colours},
			{Style{Min: new(0.1), Max: new(0.2)}, controls.Range},
			{Style{Zoom: 2}, controls.Zoom},
			{Style{NetworkColours: map[string]string{"SM": "#000000", "SMA": "#000000"}}, controls.Networks},
			{Style{NetworkOrder: []string{"SM", "SMA"}}, controls.Networks},
			{Style{View: itemAt(controls.Views, 0)}, false},
			{Style{View: itemAt(controls.Views, 1)}, controls.Views != nil},
		}
		for _, edit := range edits {
			page := small
			text, err := json.Marshal(edit.style.Clone())
			if err != nil || json.Unmarshal(text, &page.Style) != nil {
				t.Fatalf("%s does not survive JSON: %v", text, err)
			}
			if changed := !bytes.Equal(paint(t, s.chart, page).Image.Pix, plain); changed != edit.obeyed {
				t.Errorf("%s with %s: changed is %t", s.name, text, changed)
			}
		}
	}
}

func TestNoStyleHidesTheNotice(t *testing.T) {
	page := Page{WidthMM: 40, HeightMM: 30, Title: "Title", Notice: "Simulated data", Style: Style{HideTitle: true}}
	if got := laidOut(t, Message{}, page).texts(); !slices.Equal(got, []string{"Simulated data"}) {
		t.Errorf("shows %q", got)
	}
}

func TestNetworksKeepTheirColoursWhenMoved(t *testing.T) {
	var order []string
	for _, n := range (Style{NetworkOrder: []string{"Limbic", "gone"}}).Networks([]string{"", "Default", "Cont", "Vis", "Limbic", "SomMot", "DorsAttn", "Vis"}) {
		order = append(order, fmt.Sprint(n.Name, n.Regions, slices.IndexFunc(palette, func(hex uint32) bool { return rgb(hex) == n.Colour })))
	}
	if got, want := strings.Join(order, ", "), "Limbic[4] 3, Vis[3 7] 0, SomMot[5] 1, DorsAttn[6] 2, Cont[2] 4, Default[1] 5, [0] -1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestZeroStaysNeutralInALopsidedRange(t *testing.T) {
	colours := Canvas{Style: Style{Min: new(-1.0), Max: new(4.0)}}.Colours(Scale{Signed: true}, []float64{-3, 2})
	if colours.At(0) != rgb(0xf7f7f7) || colours.At(4) != rgb(0x67001f) || colours.At(-3) != colours.At(-1) || !colours.below || colours.above {
		t.Errorf("%+v", colours)
	}
}

func TestSummariesMatchNumPy(t *testing.T) {
	samples := [][]float64{{3}, {2, 1}, noise(1, 21, 0, 1), append(noise(2, 3000, 5, 1), 1e9, 5, 5, 5)}
	for _, v := range noise(3, 500, 0, 2) {
		samples[1] = append(samples[1], math.Round(v))
	}
	text, _ := json.Marshal(samples)
	var want [][]float64
	out := outside.Python(t, `import sys, json, numpy as np
print(json.dumps([[np.mean(s), *np.percentile(s, [5, 25, 50, 75, 95], method="hazen")] for s in json.loads(sys.argv[1])]))`, string(text))
	if err := json.Unmarshal(out, &want); err != nil {
		t.Fatal(err)
	}
	for i, values := range samples {
		s := summarise(append(values, math.NaN()))
		got := []float64{s.mean, s.p5, s.quartile1, s.median, s.quartile3, s.p95}
		if !slices.EqualFunc(got, want[i], func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(1, math.Abs(b)) }) {
			t.Errorf("sample %d: %v, NumPy %v", i, got, want[i])
		}
	}
}

func TestFitRecoversALine(t *testing.T) {
	x, y := leastSquares([]float64{0, 1, 2, 3, 9}, []float64{2, 2, 4, 8, math.NaN()})
	if last := len(x) - 1; x[0] != 0 || x[last] != 3 || math.Abs(y[0]-1)+math.Abs(y[last]-7) > 1e-12 {
		t.Errorf("from %g, %g to %g, %g; want y = 2x + 1", x[0], y[0], x[last], y[last])
	}
}

func TestNumbersAreWrittenForReading(t *testing.T) {
	for v, want := range map[float64]string{0: "0", -0.12345: "−0.123", 12: "12", 69751: "69,751", -1234.6: "−1235", 3e-7: "3e−7", -2.5e12: "−2.5e12", math.Inf(-1): "−∞"} {
		if got := FormatNumber(v); got != want {
			t.Errorf("%g is %q, want %q", v, got, want)
		}
	}
	for want, r := range map[string]ruler{
		"−0.2 0 0.2 0.4":       {low: -0.3, high: 0.5},
		"1 2":                  {low: 0.9, high: 2.1, integer: true},
		"1e−5 1.2e−5 1.4e−5":   {low: 0.9e-5, high: 1.5e-5},
		"0 20,000 40,000":      {low: 0, high: 55000},
		"1000.0 1000.1 1000.2": {low: 999.99, high: 1000.27},
	} {
		var labels []string
		for _, tick := range r.round(5) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("ticks %q, want %q", got, want)
		}
	}
}

func TestNumbersBehindCharts(t *testing.T) {
	three := Regions{Names: []string{"A", "B", "C"}}
	for want, chart := range map[string]Chart{
		"Matrix: Region 1[A A B] Region 2[B C C] r[1 2 3] t[4 5 6] Marked[0 1 0]": Matrix{
			Regions: three, Values: []float64{1, 2, 3}, Scale: Scale{Label: "r"}, Marked: []bool{false, true},
			Lower: &Triangle{Values: []float64{4, 5, 6}, Scale: Scale{Label: "t"}}},
		"Matrix: Region 1[B] Region 2[C] Value[3]":                     Matrix{Regions: three, Values: []float64{0, 0, 3}, ByNetwork: true},
		"Matrix: Network 1[A A B B] Network 2[A B A B] Value[1 2 3 4]": Matrix{Regions: Regions{Names: three.Names[:2]}, Values: []float64{1, 2, 3, 4}, Blocks: true},
		"Top: Bars: Category[A B] Value[1 NaN]":                        Grid{Panels: []Panel{{Chart: Message{}}, {Title: "Top", Chart: Bars{Categories: labelled("A", "B"), Series: []Heights{{Values: []float64{1}}}}}}},
		"Histogram: From[0.5 1.5 2.5] To[1.5 2.5 3.5] Count[1 0 3]":    Histogram{Series: []Counts{{Values: []float64{1, 3, 3, 3}}}},
		"Lines: x[1 2] y[5 7]; Reference lines: Line[Mean] Value[6]":   Lines{Y: Axis{References: []Reference{{6, "Mean"}}}, Series: []Line{{Y: []float64{5, 7}}}},
	} {
		var tables []string
		for _, table := range NumbersOf(chart) {
			text := table.Name + ":"
			for _, column := range table.Columns {
				text += " " + strings.ReplaceAll(fmt.Sprint(column.Name, column.Text, column.Values), " []", "")
			}
			tables = append(tables, strings.ReplaceAll(text, "[] ", ""))
		}
		if got := strings.Join(tables, "; "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
