package render

import (
	"bytes"
	"encoding/xml"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/resources/testdata/outside"
)

var update = flag.Bool("update", false, "rewrite the baseline images")

func encoded(t *testing.T, format string, chart Chart, page Page) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, format, chart, page); err != nil {
		t.Error(err)
	}
	return file.Bytes()
}

func saved(t *testing.T, format string, chart Chart, page Page) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "figure."+format)
	if err := os.WriteFile(path, encoded(t, format, chart, page), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// run returns what a program prints, and fails if it complains at all.
func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(outside.Tool(t, program), args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %s", program, err, &complaints)
	}
	return string(out)
}

func decoded(t *testing.T, data string) *image.RGBA {
	t.Helper()
	img, err := png.Decode(strings.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	rgba := image.NewRGBA(img.Bounds())
	draw.Draw(rgba, rgba.Rect, img, image.Point{}, draw.Src)
	return rgba
}

// viewed returns a file as an outside program shows it.
func viewed(t *testing.T, format string, chart Chart, page Page) *image.RGBA {
	t.Helper()
	path, dpi := saved(t, format, chart, page), fmt.Sprint(page.DPI)
	switch format {
	case "pdf":
		return decoded(t, run(t, "pdftocairo", "-png", "-singlefile", "-r", dpi, path, "-"))
	case "svg":
		return decoded(t, run(t, "rsvg-convert", "-d", dpi, "-p", dpi, path))
	}
	return decoded(t, run(t, "convert", path, "png:-"))
}

// differing returns the share of tiles whose mean colours differ by more than
// a tolerance, of 255.
func differing(a, b *image.RGBA, tile int, tolerance float64) float64 {
	var tiles, different float64
	both := a.Rect.Intersect(b.Rect)
	for y := 0; y+tile <= both.Max.Y; y += tile {
		for x := 0; x+tile <= both.Max.X; x += tile {
			var sums [4]float64
			for row := y; row < y+tile; row++ {
				for i := range 4 * tile {
					sums[i%4] += float64(a.Pix[a.PixOffset(x, row)+i]) - float64(b.Pix[b.PixOffset(x, row)+i])
				}
			}
			if tiles++; max(slices.Max(sums[:]), -slices.Min(sums[:])) > tolerance*float64(tile*tile) {
				different++
			}
		}
	}
	return different / tiles
}

func TestChartsLookLikeTheirBaselines(t *testing.T) {
	for _, s := range append(gallery(), sample{"grid", paperFigure(someRegions(40, 4, false))}) {
		page := Page{WidthMM: 89, HeightMM: 66, DPI: 100, Preset: Presets()[0], Title: s.name, Notice: "Simulated data"}
		if s.name == "grid" {
			page.WidthMM, page.HeightMM, page.Selection = 140, 120, Selection{Network: "SM"}
		}
		path := filepath.Join("testdata", s.name+".png")
		if *update {
			if err := os.WriteFile(path, encoded(t, "png", s.chart, page), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		baseline, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		got, want := paint(t, s.chart, page).Image, decoded(t, string(baseline))
		if share := differing(got, want, 1, 12); got.Rect != want.Rect || share > 0.0005 {
			t.Errorf("%s: %.2f%% of pixels changed; if that is meant, run with -update and look at %s", s.name, 100*share, path)
		}
	}
}

func TestEveryFormatShowsTheSameFigure(t *testing.T) {
	crowd := Scatter{Series: []Points{{X: noise(1, mostShapes+1, 0, 1), Y: noise(2, mostShapes+1, 0, 1)}}}
	chart := paperFigure(someRegions(24, 4, false))
	chart.Panels = append(chart.Panels, Panel{Chart: someScatter()}, Panel{Chart: crowd})
	page := Page{WidthMM: 152.4, HeightMM: 165.1, DPI: 200, Preset: Presets()[0], Title: "α − é"}
	painted := paint(t, chart, page).Image
	for _, format := range Formats() {
		shown := viewed(t, format, chart, page)
		if format == "png" || format == "tiff" {
			if !bytes.Equal(shown.Pix, painted.Pix) {
				t.Errorf("%s: ImageMagick reads other pixels than were painted", format)
			}
		} else if share := differing(shown, painted, 20, 24); share > 0.002 {
			t.Errorf("%s: %.2f%% of the page differs from the painted one", format, 100*share)
		}
	}
}

var awkward = []string{"<b>", "=1+1", "../x", "a & (b) \\", "αβγ µ", "Précunéus", "−log₁₀ p", "]]>"}

func TestPDFHasItsSizeFontsAndText(t *testing.T) {
	page := Presets()[0].Page(89, 70)
	page.Title = "Pre\u0301cune\u0301us \x00<i>"
	path := saved(t, "pdf", groupedBars(awkward), page)
	if info := run(t, "pdfinfo", path); !regexp.MustCompile(`Pages: +1\n(?s:.*)Page size: +252.28 x 198.43 pts`).MatchString(info) {
		t.Errorf("expected one page of 89 x 70 mm:\n%s", info)
	}
	fonts := strings.Split(strings.TrimSpace(run(t, "pdffonts", path)), "\n")[2:]
	embedded := regexp.MustCompile(`^[A-Z]{6}\+LiberationSans(-Bold)? .* yes yes yes`)
	if len(fonts) != 2 || !embedded.MatchString(fonts[0]) || !embedded.MatchString(fonts[1]) {
		t.Errorf("expected two embedded subsets with Unicode maps: %q", fonts)
	}
	text := strings.ReplaceAll(run(t, "pdftotext", "-raw", path, "-"), " ", "")
	text = strings.ReplaceAll(text, "\n", "")
	for _, want := range append([]string{"Précunéus <i>"}, awkward...) {
		if !strings.Contains(text, strings.ReplaceAll(want, " ", "")) {
			t.Errorf("%q is not in the PDF's text: %s", want, text)
		}
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	page := Page{WidthMM: 183, HeightMM: 70, Title: "</title><script>\x01\xff 日本"}
	var svg struct {
		Width string   `xml:"width,attr"`
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(encoded(t, "svg", groupedBars(awkward), page), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range append([]string{"</title><script>\ufffd 日本"}, awkward...) {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("%q is not among %q", want, svg.Texts)
		}
	}
	if svg.Width != "183mm" {
		t.Errorf("width %s", svg.Width)
	}
}

func TestRasterFilesCarryTheirDPI(t *testing.T) {
	for preset, want := range map[string]string{"nature": "1577 450", "elsevier": "1772 500", "plos": "1559 300"} {
		p, err := PresetNamed(preset)
		if err != nil {
			t.Fatal(err)
		}
		for format, compression := range map[string]string{"png": "Zip", "tiff": "LZW"} {
			got := run(t, "identify", "-units", "PixelsPerInch", "-format", "%w %[fx:round(resolution.x)] %C %[channels] %z", saved(t, format, someLines(), p.Page(89, 25)))
			if !regexp.MustCompile("^" + want + " " + compression + ` srgb( +3\.0)? 8$`).MatchString(got) {
				t.Errorf("%s %s: ImageMagick reads %q, want %s, %s and no alpha", preset, format, got, want, compression)
			}
		}
	}
}

func TestTIFFOverTheJournalsLimitIsRefused(t *testing.T) {
	page := Page{WidthMM: 60, HeightMM: 60, DPI: 100, Preset: Preset{Name: "strict", MaxTIFFBytes: 2000}}
	var file bytes.Buffer
	if err := Write(&file, "tiff", someLines(), page); err == nil || !strings.Contains(err.Error(), "lower the dpi") || file.Len() > 0 {
		t.Errorf("got %d bytes and %v", file.Len(), err)
	}
}

func TestCellsStaySharpInViewers(t *testing.T) {
	board := Matrix{Regions: Regions{Names: tasks[:5]}, Scale: Scale{Map: "greys", Min: 0, Max: 1}}
	for i := range 25 {
		board.Values = append(board.Values, float64(i%2))
	}
	page := Page{WidthMM: 76.2, HeightMM: 50.8, DPI: 300}
	picture := paint(t, board, page)
	area := picture.sheet.viewports[0]
	y := int((page.size().Y - area.Min.Y - area.Size().Y/2).Dots(page.DPI))
	for _, format := range []string{"pdf", "svg"} {
		shown, blurred := viewed(t, format, board, page), 0
		for x := int(area.Min.X.Dots(page.DPI)) + 4; x < int(area.Max.X.Dots(page.DPI))-4; x++ {
			if level := shown.RGBAAt(x, y).G; level > 8 && level < 247 {
				blurred++
			}
		}
		if blurred > 4*2 {
			t.Errorf("%s: %d grey pixels at the 4 edges between black and white cells", format, blurred)
		}
	}
}

func TestSameFigureGivesSameBytes(t *testing.T) {
	chart := paperFigure(someRegions(20, 4, false))
	chart.Panels = append(chart.Panels, Panel{Chart: splitMatrix(someRegions(20, 4, false))}, Panel{Chart: signedMatrix(someRegions(20, 3, false))})
	page := Page{WidthMM: 183, HeightMM: 170, DPI: 50, Title: "Same"}
	for _, format := range Formats() {
		files := make([][]byte, 4)
		var writers sync.WaitGroup
		for i := range files {
			writers.Go(func() { files[i] = encoded(t, format, chart, page) })
		}
		writers.Wait()
		if len(slices.CompactFunc(files, bytes.Equal)) != 1 {
			t.Errorf("%s differs from one writing to the next", format)
		}
	}
}

func TestShapesCoverTheirArea(t *testing.T) {
	page := Page{WidthMM: 50.8, HeightMM: 50.8, DPI: 216}
	ring := vg.Path{{Type: vg.ArcComp, Pos: pt(70, 70), Radius: 30, Angle: 2 * math.Pi}, {Type: vg.CloseComp}}
	for name, c := range map[string]struct {
		area  float64
		shape drawing
	}{
		"disc":     {math.Pi * 900, func(c Canvas) { c.fill(color.Black, ring) }},
		"dot":      {math.Pi * 25, func(c Canvas) { c.dot(pt(20, 20), 5, color.Black) }},
		"ring":     {2 * math.Pi * 30 * 2, func(c Canvas) { c.stroke(color.Black, 2, ring) }},
		"mitres":   {4 * 50 * 6, func(c Canvas) { c.stroke(color.Black, 6, polygon(pt(70, 30), pt(110, 60), pt(80, 100), pt(40, 70))) }},
		"dashes":   {60 * 2, func(c Canvas) { c.stroke(color.Black, 2, polyline(pt(10, 10), pt(70, 90)), 6, 4) }},
		"off page": {20 * 20 / 2, func(c Canvas) { c.fill(color.Black, polygon(pt(-20, 10), pt(20, 10), pt(-20, 50))) }},
		"faint":    {0.4 * 50 * 20, func(c Canvas) { c.fill(color.NRGBA{A: 102}, box(10, 10, 60, 30).Path()) }},
	} {
		var inked float64
		for i, level := range paint(t, c.shape, page).Image.Pix {
			if i%4 == 0 {
				inked += float64(255-level) / 255 / 9
			}
		}
		if math.Abs(inked/c.area-1) > 0.01 {
			t.Errorf("%s covers %.1f square points, want %.1f", name, inked, c.area)
		}
	}
}

func TestBadRequestsAreNamed(t *testing.T) {
	fine := Page{WidthMM: 50, HeightMM: 50, DPI: 30}
	for want, err := range map[string]error{
		"choose one of pdf, svg, png, tiff": Write(io.Discard, "eps", Message{}, fine),
		"sides above 0":                     Write(io.Discard, "pdf", Message{}, Page{WidthMM: math.NaN(), HeightMM: 50}),
		"million pixels":                    Write(io.Discard, "png", Message{}, Page{WidthMM: 200, HeightMM: 200, DPI: 1e5}),
		"takes 9 or 3 values, not 1":        Write(io.Discard, "svg", Matrix{Regions: Regions{Names: tasks[:3]}, Values: []float64{1}}, fine),
		"89 or 183 mm, not 100":             Presets()[0].Check(Page{WidthMM: 100, HeightMM: 50}),
		"up to 240 mm":                      Presets()[1].Check(Page{WidthMM: 140, HeightMM: 241}),
		"from 67 to 190.5 mm":               Presets()[2].Check(Page{WidthMM: 60, HeightMM: 50}),
		"300 to 600 dpi":                    Presets()[2].Check(Page{WidthMM: 100, HeightMM: 50, DPI: 700}),
		"unknown colour map":                Style{ColourMap: "jet"}.Check(),
		"below its maximum":                 Style{Min: new(1.0), Max: new(1.0)}.Check(),
		"4 to 36 points":                    Style{FontSize: 2}.Check(),
		"expected #rrggbb":                  Style{NetworkColours: map[string]string{"DMN": "red"}}.Check(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPresetsChooseAPageThatTheyAllow(t *testing.T) {
	for _, preset := range Presets() {
		for _, design := range [][2]float64{{40, 30}, {89, 70}, {183, 60}, {183, 400}, {300, 100}} {
			page := preset.Page(design[0], design[1])
			if err := preset.Check(page); err != nil {
				t.Errorf("for %v: %v", design, err)
			}
		}
	}
}
