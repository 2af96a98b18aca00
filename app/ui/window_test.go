package ui

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/docs"
	"github.com/braid/braid/widgets"
)

func TestCommandLine(t *testing.T) {
	t.Setenv("DISPLAY", "")
	for arg, want := range map[string]struct {
		status int
		says   string
	}{"--version": {0, "braid " + release.Version}, "--help": {0, "Usage"}, "--what": {2, "unknown option"}, "study.toml": {1, "braid-cli"}} {
		var said strings.Builder
		if status := Main([]string{arg}, &said, &said, nil); status != want.status || !strings.Contains(said.String(), want.says) {
			t.Errorf("%s: exit %d, saying %q", arg, status, &said)
		}
	}
}

func TestClosingAsksAboutEditsAndARun(t *testing.T) {
	d, _ := withStudy(t)
	d.compareGroups()
	d.click("Advanced")
	d.enter("Permutations", "1000000")
	d.press("Run")
	d.quit()
	d.quit()
	d.expect("Stop the run?")
	d.press("Keep running")
	if d.closed || len(d.modals) > 0 || d.pipeline.running.cancelled() {
		t.Fatal("the run did not go on undisturbed")
	}
	d.quit()
	d.press("Stop it")
	d.expect("Save your edits?")
	d.look("closing")
	d.click("Save")
	if !d.closed || !strings.Contains(readFile(t, d.doc.study.Path()), "permutations = 1000000") {
		t.Errorf("closed is %v, and the study reads:\n%s", d.closed, readFile(t, d.doc.study.Path()))
	}
	if folders, _ := results.List(d.doc.resultsDir()); d.pipeline.running != nil || len(folders) > 0 {
		t.Error("the window closed before the run had stopped")
	}
}

func TestEditsAreRecoveredAfterACrash(t *testing.T) {
	home := t.TempDir()
	first := newDriverAt(t, home)
	first.drop(writeCohort(t))
	first.click("Create the study")
	first.focusTable()
	first.keys(fyne.KeyDown, fyne.KeySpace)

	second := newDriverAt(t, home)
	second.start(nil)
	second.expectNo("Recover")

	// The system releases a dead program's lock, and the runtime leaves its last words.
	writeFile(t, first.session.stem+crashSuffix, "panic: planted\n")
	if err := first.session.lock.Unlock(); err != nil {
		t.Fatal(err)
	}
	second.start(nil)
	second.look("recover")
	second.click("Recover")
	second.expect("1 excluded")
	if !second.doc.modified || exists(first.session.stem+editsSuffix) || !exists(second.session.stem+editsSuffix) {
		t.Error("the edits have not passed, unsaved, to the new session")
	}
	second.menu("Save")
	second.menu("Show the log")
	second.expect("an earlier session crashed", "panic: planted")
	if exists(second.session.stem + editsSuffix) {
		t.Error("saved edits are still kept for recovery")
	}
}

func TestFailedSaveKeepsTheEditsAndOffersAnotherPlace(t *testing.T) {
	d, _ := withStudy(t)
	d.focusTable()
	d.keys(fyne.KeyDown, fyne.KeySpace)
	// A file where the folder was stops even root from writing.
	if err := os.RemoveAll(d.doc.study.Dir()); err != nil {
		t.Fatal(err)
	}
	writeFile(t, d.doc.study.Dir(), "")
	d.quit()
	d.click("Save")
	d.expect("Saving the study failed")
	elsewhere := filepath.Join(t.TempDir(), "rescued.toml")
	d.answers = []string{elsewhere}
	if d.click("Save elsewhere"); !exists(elsewhere) || !d.closed {
		t.Errorf("the study was not rescued before closing:\n%s", d.screen())
	}
}

func TestEditDuringASaveIsKept(t *testing.T) {
	d, _ := withStudy(t)
	d.data.scans.exclude(0, true)
	d.save(nil)
	d.data.scans.exclude(1, true)
	d.settle()
	if d.expect("2 excluded"); !d.doc.modified {
		t.Error("the later edit is taken for saved")
	}
}

func TestPanicInTheBackgroundLeavesTheWindowWorking(t *testing.T) {
	d := newDriver(t)
	d.loop.fault = d.fault
	d.startTask("Failing", func(*task) func() { panic("planted") })
	d.settle()
	d.expect("Something went wrong", "planted")
	if d.click("Close"); len(d.status.tasks) > 0 || !strings.Contains(readFile(t, d.session.logPath()), "window_test.go") {
		t.Error("the task lingers, or the log lacks its stack")
	}
}

func TestLatestDropsOutdatedWork(t *testing.T) {
	d := newDriver(t)
	l := latest{loop: d.loop}
	var applied []int
	for i := range 4 {
		l.do(func(context.Context) func() { return func() { applied = append(applied, i) } })
	}
	if d.settle(); !slices.Equal(applied, []int{3}) {
		t.Errorf("applied %v", applied)
	}
}

func TestProgressShowsTimeLeft(t *testing.T) {
	d, proceed := newDriver(t), make(chan bool)
	defer close(proceed)
	running := d.startTask("Counting", func(*task) func() { <-proceed; return nil })
	running.start = time.Now().Add(-2 * time.Minute)
	running.count(1, 4)
	d.status.update()
	d.expect("Counting", "25%, about 6 min left", "Cancel")
}

func TestTypedNumbers(t *testing.T) {
	for text, want := range map[string]float64{"0,5": 0.5, "−1.5": -1.5, "0,001": 0.001, " 2 ": 2, "12,25": 12.25} {
		if got, err := typedNumber(text); err != nil || *got != want {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,000", "NaN", "inf", "1,2,3"} {
		if got, err := typedNumber(text); err == nil {
			t.Errorf("%q was taken for %g", text, *got)
		}
	}
}

func TestManualShowsEveryPage(t *testing.T) {
	d := newDriver(t)
	d.keys(fyne.KeyF1)
	d.look("manual")
	seen[*widget.RichText](d)[0].Segments[0].(*widget.HyperlinkSegment).OnTapped()
	d.look("manual-page")
	d.expect(docs.Pages()[1].Title)
	d.expectNo(docs.Pages()[0].Title)
	d.keys(fyne.KeyHome)
	for _, page := range docs.Pages() {
		d.expect(strings.ReplaceAll(page.Title, "`", ""))
		d.expectNo("|---")
		d.keys(fyne.KeyDown)
	}
	d.keys(fyne.KeyEscape)
	d.menu("About Braid")
	d.expect(release.Version, release.ResearchOnly)
	d.look("about")
}

// Nothing may reach past the window's edge unless it scrolls, down to the smallest size.
func TestPanesFitTheWindow(t *testing.T) {
	d, _ := withRun(t)
	for _, size := range []fyne.Size{{Width: 1366, Height: 680}, d.frame.Content().MinSize()} {
		d.frame.Resize(size)
		for _, way := range [][]string{{"Start"}, {"Data", "Scans"}, {"Quality"}, {"Regions"}, {"Settings"}, {"Pipeline"}, {"Results", "Style"}, {"Export"}} {
			d.click(way...)
			d.look("fit-" + spellNumber(float64(size.Width)) + way[0])
			for _, row := range seen[*fyne.Container](d) {
				for _, child := range row.Objects {
					if _, isText := child.(*widgets.Text); child.Visible() && !isText && child.Position().X+child.Size().Width > row.Size().Width+1 {
						t.Errorf("%v at %v: a %T %q sticks out", way, size, child, wording(child))
					}
				}
			}
		}
		d.keys(fyne.KeyEscape)
	}
}
