package ui

import (
	"errors"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/widgets"
)

func TestExampleReachesAFigureInThreeClicks(t *testing.T) {
	d := newDriver(t)
	d.press(pipeline.Examples()[0].Title)
	for d.doc == nil {
		d.step()
	}
	// A quick user presses Run while the data is still being read.
	d.press("Choose a method")
	d.click("Run")
	if d.page != resultsPage || d.results.main.widget.Picture() == nil {
		t.Fatalf("no figure is on show:\n%s", d.screen())
	}
	d.expect("Simulated data", "How to read it")
	d.look("example")
	d.menu("Pipeline")
	d.look("example-pipeline")
}

func TestSettingsArePickedAndChecked(t *testing.T) {
	d, _ := withStudy(t)
	d.compareGroups()
	d.expect("Cannot run yet", "Ready to run")
	d.expectNo("Permutations")
	if levels := after[*widgets.Select](d, "Reference").Options; !slices.Equal(levels[1:], []string{"control", "patient"}) {
		t.Errorf("the levels on offer are %q", levels)
	}
	d.click("age", "Advanced")
	d.enter("Permutations", "1,000")
	d.expect("Expected a whole number")
	d.look("pipeline")
	d.click("Run")
	d.expect("A setting needs mending first")
	d.keys(fyne.KeyEscape)
	d.enter("Permutations", "200")
	d.enter("False discovery rate", "0,01")
	d.click("Run")
	used := d.results.current.folder.Run
	for key, want := range map[string]string{"permutations": "200", "q": "0.01", "covariates": "age", "reference": "control"} {
		if got := used.Setting(key); got != want {
			t.Errorf("the run used %s = %q, want %q", key, got, want)
		}
	}
	d.menu("Pipeline")
	if d.choose("Variable", "age"); d.doc.study.Section("compare").IsSet("reference") {
		t.Error("a level of the earlier variable is still set")
	}
}

func TestCancelLeavesNoRun(t *testing.T) {
	d, _ := withStudy(t)
	d.compareGroups()
	d.click("Advanced")
	d.enter("Permutations", "1000000")
	d.press("Run")
	d.expect("running…")
	d.click("Cancel")
	d.expect("was cancelled")
	if folders, _ := results.List(d.doc.resultsDir()); len(folders) > 0 {
		t.Errorf("a cancelled run left results in %s", folders[0].Dir)
	}
}

// clickEdge clicks the cell of an edge in the figure on show.
func (d *driver) clickEdge(a, b int) {
	d.t.Helper()
	figure := d.results.main.widget
	picture := figure.Picture()
	size := picture.Image.Bounds().Size()
	margin := figure.Size().SubtractWidthHeight(float32(size.X), float32(size.Y))
	for y := 0; y < size.Y; y += 5 {
		for x := 0; x < size.X; x += 5 {
			hit, _ := picture.At(float64(x), float64(y))
			if edge := hit.Selection.Edge; edge != nil && *edge == [2]int{a, b} {
				test.TapAt(figure, fyne.NewPos(float32(x+4)+margin.Width/2, float32(y+4)+margin.Height/2))
				d.settle()
				return
			}
		}
	}
	d.t.Fatalf("%s has no cell for the edge %d-%d", d.results.figure.Name, a, b)
}

func TestClickedEdgeShowsItsValuesAndItsRegions(t *testing.T) {
	d, _ := withRun(t)
	d.look("results")
	d.clickEdge(1, 10)
	d.expect("areaB (Visual) to areaK (Default)")
	d.look("results-selection")
	for i, linked := range d.results.side.selection.linked {
		if !linked.root.Visible() || linked.view.widget.Picture() == nil {
			t.Errorf("linked figure %d is not shown", i)
		}
	}
	brain, told := d.results.side.selection.linked[1].view.widget.Picture(), map[string]bool{}
	for at := range brain.Image.Bounds().Dx() * brain.Image.Bounds().Dy() {
		if hit, _ := brain.At(float64(at%brain.Image.Bounds().Dx()), float64(at/brain.Image.Bounds().Dx())); hit.Selection.Edge != nil {
			told[fmt.Sprint(min(hit.Selection.Edge[0], hit.Selection.Edge[1]), max(hit.Selection.Edge[0], hit.Selection.Edge[1]))] = true
		}
	}
	if len(told) != 1 || !told["1 10"] {
		t.Errorf("the brain shows the edges %v", told)
	}
	d.results.showFigure(d.results.side.selection.linked[0].view.shown.name)
	d.click("About")
	if caption := d.results.side.caption.Text; !strings.Contains(caption, "areaB") || !strings.Contains(caption, "areaK") {
		t.Errorf("the figure that follows the selection is captioned %q", caption)
	}
	if saved := savedView(t, d.results.current.folder.Dir, d.results.figure.Name).Selection; saved.Edge == nil || *saved.Edge != [2]int{1, 10} {
		t.Errorf("braid-cli would draw the selection %+v", saved)
	}
	d.menu("Find a region")
	d.answer("AREAc")
	if selected := d.results.current.selection; !slices.Equal(selected.Regions, []int{2}) {
		t.Errorf("the search selected %+v", selected)
	}
	d.keys(fyne.KeyEscape)
	d.expect("Nothing is selected")
}

func TestEveryEntryOpensByKeyboard(t *testing.T) {
	d, _ := withRun(t)
	d.frame.Canvas().Focus(d.results.list)
	d.keys(fyne.KeyHome)
	d.expect("Findings", "Methods", "16 subjects")
	d.look("results-overview")
	set := d.results.current.set
	for range set.Figures() {
		if d.keys(fyne.KeyDown); d.results.main.shown.name != d.results.figure.Name || d.results.main.widget.Picture() == nil {
			t.Errorf("%s is not drawn", d.results.figure.Name)
		}
	}
	d.keys(fyne.KeyDown)
	d.expect(set.Tables[0].Title, "Click a heading to sort")
	d.focusTable()
	// The strongest edge comes first, and is the planted one.
	d.keys(fyne.KeyDown)
	d.expect("areaB (Visual) to areaK (Default)")
	d.look("results-table")
	d.results.listEntries("")
	d.click("Numbers")
	d.expect(" rows. Click a heading")
}

func savedView(t *testing.T, dir, name string) figures.View {
	t.Helper()
	set, err := figures.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	figure, _ := set.Figure(name)
	return set.View(figure)
}

func TestStyleIsSavedWithTheRunAndUndone(t *testing.T) {
	d, _ := withRun(t)
	dir, name := d.results.current.folder.Dir, d.results.figure.Name
	plain := d.results.main.widget.Picture().Image.Pix
	d.click("Style")
	for _, typed := range []string{"M", "Mi", "Mine"} {
		after[*widgets.Entry](d, "Title").SetText(typed)
	}
	d.choose("Colour map", "viridis")
	d.enter("Range from", "x")
	d.expect("Expected a number")
	d.enter("Range from", "−2")
	d.look("results-style")
	if style := savedView(t, dir, name).Style; style.Title != "Mine" || style.ColourMap != "viridis" || *style.Min != -2 {
		t.Errorf("the saved style is %+v", style)
	}
	if slices.Equal(plain, d.results.main.widget.Picture().Image.Pix) {
		t.Error("the figure has not changed")
	}
	for !d.results.side.style.undo.Disabled() {
		d.click("Undo")
	}
	if !slices.Equal(plain, d.results.main.widget.Picture().Image.Pix) || savedView(t, dir, name).Style.Title != "" {
		t.Error("undoing did not bring the first figure back")
	}
	d.menu("Redo")
	if title := after[*widgets.Entry](d, "Title").Text; !strings.HasPrefix(title, "M") {
		t.Errorf("after a redo the title is %q", title)
	}

	d.frame.Canvas().Focus(after[*widgets.Entry](d, "Title"))
	d.menu("Next figure")
	if d.menu("Previous figure"); d.frame.Canvas().Focused() != nil {
		t.Error("an entry that is gone still takes the keys")
	}

	slider, caption := seen[*widget.Slider](d)[0], d.results.side.caption.Text
	slider.SetValue(slider.Max)
	d.settle()
	if d.results.side.caption.Text == caption || savedView(t, dir, name).Threshold(d.results.figure.Sliders[0]) != slider.Max {
		t.Error("the slider changed no caption, or was not saved")
	}
}

func TestRunsAreRenamedComparedAndMarkedStale(t *testing.T) {
	d, data := withRun(t)
	first := d.results.current.folder
	d.keys(fyne.KeyF2)
	d.answer("No covariates")
	if first.Name() != "No covariates" {
		t.Errorf("the run is called %q", first.Name())
	}
	d.menu("Pipeline")
	d.click("age", "Run")
	d.results.chooseBeside()
	d.click("No covariates")
	d.expect("What differs", "compare.covariates", "left: age")
	d.look("results-beside")
	if d.results.other.widget.Picture() == nil {
		t.Error("the other run's figure is not drawn")
	}
	d.expectNo("(stale)")
	writeFile(t, matrixPath(data, 1), matrixText(77, testRegions, 0))
	d.menu("Data")
	d.menu("Results")
	d.click("Stale")
	d.expect("(stale) ", "sub-01_fc.csv changed")
}

func TestStalenessFollowsTheScansThatARunUsed(t *testing.T) {
	d, _ := withStudy(t)
	d.data.scans.exclude(0, true)
	d.compareGroups()
	d.menu("Save")
	d.click("Run")
	d.expectNo("(stale)")
	d.data.scans.exclude(1, true)
	d.menu("Save")
	d.menu("Results")
	d.expect("(stale)")
}

func TestResultsOpenWithoutTheirStudy(t *testing.T) {
	d, data := withRun(t)
	alone := filepath.Join(t.TempDir(), "kept")
	if err := errors.Join(os.Rename(d.results.current.folder.Dir, alone), os.RemoveAll(data), os.RemoveAll(d.host.studies)); err != nil {
		t.Fatal(err)
	}
	d.start([]string{alone})
	d.settle()
	d.click("Discard them")
	if d.doc != nil || d.results.main.widget.Picture() == nil {
		t.Errorf("the results are not on show by themselves:\n%s", d.screen())
	}
}

func TestComposeAndExport(t *testing.T) {
	d, _ := withRun(t)
	out := t.TempDir()
	d.click("Compose figures")
	d.keys(fyne.KeyDown, fyne.KeyDown, fyne.KeySpace)
	d.enter("Title", "Figure 1")
	d.look("compose")
	d.click("Keep it")
	if caption := d.results.side.caption.Text; d.results.figure.Title != "Figure 1" || !strings.Contains(caption, "(b) ") {
		t.Fatalf("%q is on show, captioned %q", d.results.figure.Title, caption)
	}

	d.menu("Export figures…")
	d.choose("Format", "PNG")
	d.choose("Journal", "Elsevier")
	d.click("140 mm")
	d.look("export")
	// The test's screen has 4 pixels a millimetre.
	if width := seen[*canvas.Image](d)[0].Size().Width; width != 560 {
		t.Errorf("the preview of 140 mm is %g wide", width)
	}
	d.enter("Width (mm)", "127")
	d.expect("takes a width of 90 or 140 or 190 mm")
	d.enter("dpi", "100")
	d.choose("Also write the numbers", "XLSX")
	d.answers = []string{filepath.Join(out, "one")}
	d.click("Also write the caption", "Export this figure", "Close")
	files := contents(t, out)
	if image, err := png.DecodeConfig(strings.NewReader(files["one.png"])); err != nil || image.Width != 500 {
		t.Errorf("5 inches at 100 dpi gave %d pixels (%v)", image.Width, err)
	}
	if !strings.HasPrefix(files["one_caption.txt"], "Figure 1. ") || files["one_numbers.xlsx"] == "" {
		t.Errorf("the caption or the numbers are missing from %d files", len(files))
	}

	d.menu("Export figures…")
	d.choose("Format", "SVG")
	d.answers = []string{out}
	d.click("Export all")
	for _, figure := range d.results.current.figures {
		if !exists(filepath.Join(out, figure.Name+".svg")) {
			t.Errorf("%s was not exported", figure.Name)
		}
	}
	d.keys(fyne.KeyEscape)
	d.menu("Export figures…")
	d.answers = []string{out}
	d.click("Export all")
	d.expect("Replace the figures there?")
	d.click("Cancel", "Cancel")

	d.answers = []string{filepath.Join(out, "report.html")}
	d.menu("Write a report…")
	d.click("Open it")
	if !strings.Contains(readFile(t, <-d.launched), "Figure 1") {
		t.Error("the report lacks the composed figure")
	}
}
