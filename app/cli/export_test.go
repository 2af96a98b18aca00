package cli

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/resources/testdata/outside"
)

// journal restates a journal's rules, apart from the presets that they test.
type journal struct {
	name              string
	widths            []float64 // or nil for any from 67 to 190.5
	height            float64
	leastPt, mostPt   float64
	leastDPI, mostDPI float64
}

var (
	nature   = journal{"nature", []float64{89, 183}, 170, 5, 7, 450, 450}
	elsevier = journal{"elsevier", []float64{90, 140, 190}, 240, 7, 7, 500, 500}
	plos     = journal{"plos", nil, 222, 8, 12, 300, 600}
)

func (j journal) checkSize(t *testing.T, path string, width, height float64) {
	t.Helper()
	slack := 25.4 / j.leastDPI // a pixel
	allowed := slices.ContainsFunc(j.widths, func(w float64) bool { return math.Abs(w-width) < slack })
	if j.widths == nil {
		allowed = width > 67-slack && width < 190.5+slack
	}
	if !allowed || height > j.height+slack {
		t.Errorf("%s is %.2f x %.2f mm, which %s does not take", path, width, height, j.name)
	}
}

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(outside.Tool(t, name), args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func numbersIn(t *testing.T, pattern, text string) []float64 {
	t.Helper()
	var numbers []float64
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		for _, spelled := range match[1:] {
			v, err := strconv.ParseFloat(spelled, 64)
			must(t, err)
			numbers = append(numbers, v)
		}
	}
	if len(numbers) == 0 {
		t.Fatalf("no %s in %.500s", pattern, text)
	}
	return numbers
}

func (j journal) checkPDF(t *testing.T, path string) {
	size := numbersIn(t, `Pages: +1\n(?s:.*)Page size: +([\d.]+) x ([\d.]+) pts`, tool(t, "pdfinfo", path))
	j.checkSize(t, path, size[0]/72*25.4, size[1]/72*25.4)
	for _, font := range strings.Split(strings.TrimSpace(tool(t, "pdffonts", path)), "\n")[2:] {
		if !regexp.MustCompile(`(?i)sans.* yes +\w+ +yes `).MatchString(font) {
			t.Errorf("%s: not an embedded sans-serif font with Unicode: %s", path, font)
		}
	}
	wantAll(t, tool(t, "pdftotext", path, "-"), "Simulated data")
}

func (j journal) checkSVG(t *testing.T, path string) {
	content := read(t, path)
	size := numbersIn(t, `<svg[^>]* width="([\d.]+)mm" height="([\d.]+)mm"`, content)
	j.checkSize(t, path, size[0], size[1])
	if points := numbersIn(t, `font-size="([\d.]+)`, content); slices.Min(points) < j.leastPt || slices.Max(points) > j.mostPt {
		t.Errorf("%s has text of %v to %v pt", path, slices.Min(points), slices.Max(points))
	}
	wantAll(t, content, ">Simulated data</text>")
	tool(t, "rsvg-convert", "--width", "200", "--output", path+".png", path)
}

func (j journal) checkRaster(t *testing.T, path string) {
	facts := tool(t, "identify", "-ping", "-units", "PixelsPerInch", "-format", "%w %h %x %C %A", path)
	v := numbersIn(t, `^(\d+) (\d+) ([\d.]+)`, facts)
	dpi := math.Round(v[2])
	j.checkSize(t, path, v[0]/dpi*25.4, v[1]/dpi*25.4)
	if dpi < j.leastDPI || dpi > j.mostDPI {
		t.Errorf("%s has %v dpi", path, v[2])
	}
	if info, _ := os.Stat(path); filepath.Ext(path) == ".tiff" && (!regexp.MustCompile(`LZW (False|Undefined)$`).MatchString(facts) || info.Size() >= 10e6) {
		t.Errorf("%s: want LZW, no alpha and under 10 MB; got %s, %d bytes", path, facts, info.Size())
	}
}

func TestEveryFigureInEveryFormatMeetsItsJournalsRules(t *testing.T) {
	slow(t)
	for _, run := range exampleRuns {
		for _, c := range []struct {
			format  string
			journal journal
			check   func(journal, *testing.T, string)
		}{
			{"pdf", nature, journal.checkPDF}, {"svg", elsevier, journal.checkSVG},
			{"png", nature, journal.checkRaster}, {"tiff", plos, journal.checkRaster},
		} {
			t.Run(run.name+"/"+c.format, func(t *testing.T) {
				t.Parallel()
				out := t.TempDir()
				args := []string{"export", run.results(t), "--out", out, "--format", c.format, "--preset", c.journal.name}
				// Brains at print resolution take a second each, so only one format has them.
				if c.format != "tiff" {
					args = append(args, "--dpi", "72")
					c.journal.leastDPI, c.journal.mostDPI = 72, 72
				}
				succeed(t, args...)
				set, err := figures.Open(run.results(t))
				must(t, err)
				if files := digests(t, out); len(files) != len(set.Figures()) || len(files) == 0 {
					t.Fatalf("%d files for %d figures", len(files), len(set.Figures()))
				}
				for _, figure := range set.Figures() {
					c.check(c.journal, t, filepath.Join(out, figure.Name+"."+c.format))
				}
			})
		}
	}
}

func TestEachPresetHasItsJournalsResolution(t *testing.T) {
	results := runSmall(t, "connica", smallStudy{16, 2, plainName}.write(t))
	for _, j := range []journal{nature, elsevier, plos} {
		for _, format := range []string{"png", "tiff"} {
			out := t.TempDir()
			succeed(t, "export", results, "--out", out, "--format", format, "--preset", j.name, "--figure", "variance")
			j.checkRaster(t, filepath.Join(out, "variance."+format))
		}
	}
}

func TestExportRedrawsSavedStylesAndCompositions(t *testing.T) {
	dir := runSmall(t, "connica", smallStudy{16, 2, plainName}.write(t))
	set, err := figures.Open(dir)
	must(t, err)
	all := set.Figures()
	figure := all[slices.IndexFunc(all, func(f figures.Figure) bool { return len(f.Sliders) > 0 })]
	view := set.View(figure).WithThreshold(figure.Sliders[0].Key, 83.5)
	view.Style.Title = "Größe of γ − α"
	must(t, set.SaveView(figure, view))
	composed, err := set.Compose(figures.Composition{Title: "Mine", Figures: []string{figure.Name, "variance"}})
	must(t, err)

	out := t.TempDir()
	succeed(t, "export", dir, "--out", out, "--figure", figure.Name, "--figure", composed.Name, "--captions", "--width", "150", "--height", "100")
	for _, name := range []string{figure.Name, composed.Name} {
		wantAll(t, tool(t, "pdftotext", filepath.Join(out, name+".pdf"), "-"), view.Style.Title)
		wantAll(t, read(t, filepath.Join(out, name+"_caption.txt")), "Simulated data", "83.5")
		wantAll(t, tool(t, "pdfinfo", filepath.Join(out, name+".pdf")), fmt.Sprintf("%.1f x %.2f", 150/25.4*72, 100/25.4*72))
	}
}

func hostileName(kind string, i int) string {
	return []string{"=1+1", "<b>", "../x"}[i%3] + plainName(kind, i)
}

const cellKinds = `
import glob, sys, openpyxl
cells = [c for f in glob.glob(sys.argv[1] + "/*.xlsx") for s in openpyxl.load_workbook(f) for r in s.rows for c in r]
print(sorted({c.data_type for c in cells if str(c.value).startswith("=1+1")}), end="")`

func TestUsersTextStaysText(t *testing.T) {
	slow(t)
	study := smallStudy{16, 3, hostileName}.write(t)
	for _, method := range matrixMethods {
		results, parent := runSmall(t, method, study), t.TempDir()
		out := filepath.Join(parent, "figures")
		succeed(t, "export", results, "--out", out, "--format", "svg", "--dpi", "40", "--numbers", "tsv")
		succeed(t, "export", results, "--out", out, "--format", "svg", "--dpi", "40", "--numbers", "xlsx")
		succeed(t, "report", results, "--out", filepath.Join(out, "report.html"))
		for _, dir := range []string{parent, results} {
			for name := range digests(t, dir) {
				content, extension := read(t, filepath.Join(dir, name)), filepath.Ext(name)
				switch {
				case dir == parent && (filepath.Dir(name) != "figures" || strings.ContainsAny(name, "<>=")):
					t.Errorf("%s wrote %s", method, name)
				case (extension == ".svg" || extension == ".html") && strings.Contains(content, "<b>"):
					t.Errorf("%s of %s has a user's markup", name, method)
				case extension == ".tsv" && regexp.MustCompile(`(?m)(^|\t)"?=`).MatchString(content):
					t.Errorf("%s of %s has a formula", name, method)
				}
			}
		}
		wantAll(t, read(t, filepath.Join(out, "report.html")), "&lt;b&gt;condition1")
		if kinds := string(outside.Python(t, cellKinds, out)); kinds != "['s']" {
			t.Errorf("%s: cells that start with = have the types %s, want only strings", method, kinds)
		}
	}
}

func TestTheReportStandsAlone(t *testing.T) {
	study := smallStudy{16, 2, plainName}.write(t)
	dir := filepath.Dir(study)
	scans := strings.ReplaceAll(read(t, filepath.Join(dir, "scans.csv")), "\n", ",\n")
	write(t, filepath.Join(dir, "scans.csv"), strings.Replace(strings.Replace(scans, ",\n", ",exclude\n", 1), ",\n", ",moved too much\n", 1))
	results, path := t.TempDir(), filepath.Join(t.TempDir(), "report.html")
	succeed(t, "run", "connica", study, "--out", results, "--set", "seed=77", "--set", "runs=6")
	must(t, os.RemoveAll(dir))
	succeed(t, "report", results, "--out", path)

	html := read(t, path)
	wantAll(t, html, "Simulated data", "moved too much", "23 scans of 12 subjects", "random seed 77", "streamline count", "@article{amico2018", "connica.runs</td><td>6", "not for diagnosis")
	set, err := figures.Open(results)
	must(t, err)
	if pictures := strings.Count(html, `src="data:image/png`); pictures != len(set.Figures()) || strings.Count(html, "src=") != pictures {
		t.Errorf("%d pictures within, for %d figures", pictures, len(set.Figures()))
	}
}
