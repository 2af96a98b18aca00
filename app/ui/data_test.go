package ui

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

func (d *driver) focusTable() { d.frame.Canvas().Focus(seen[*widgets.Table](d)[0]) }

func (d *driver) answer(text string) {
	d.t.Helper()
	d.frame.Canvas().Focused().(*widgets.Entry).SetText(text)
	d.keys(fyne.KeyReturn)
}

func TestStudyIsBuiltEditedSavedAndReopened(t *testing.T) {
	d, data := newDriver(t), writeCohort(t)
	original := contents(t, data)
	d.look("welcome")
	d.answers = []string{data}
	d.click("Import my data")
	d.expect("Is this your study?", "16 rows", "What it left out")
	d.look("import")
	if exists(d.host.studies) {
		t.Error("something was written before the proposal was accepted")
	}
	d.focusTable()
	d.keys(fyne.KeyEnd, fyne.KeySpace)
	d.click("Create the study")
	d.expect("15 scans of 15 subjects", "12 regions", "1 excluded", "No problems found")
	d.look("data")

	d.click("Columns", "Add a column")
	d.answer("site")
	d.focusTable()
	d.keys(fyne.KeyHome)
	for range slices.Index(d.data.scans.columns, "site") + 1 {
		d.keys(fyne.KeyRight)
	}
	d.keys(fyne.KeyReturn)
	d.click("Change all 16 rows")
	after[*widgets.Entry](d, "site of").SetText("Oslo")
	d.click("OK", "Settings")
	d.choose("Missing values", "drop_scans")
	d.look("data-settings")
	if !strings.Contains(d.frame.Title(), "(edited)") {
		t.Errorf("the title is %q after edits", d.frame.Title())
	}
	d.menu("Save")

	saved, err := study.Open(filepath.Join(d.host.studies, "my_données"), pipeline.Sections())
	if err != nil {
		t.Fatal(err)
	}
	if !saved.Scans.Excluded(15) || saved.Scans.Cell(7, "site") != "Oslo" || saved.Section("data").Text("missing") != "drop_scans" {
		t.Errorf("the edits were not saved: %v", contents(t, saved.Dir()))
	}
	d.setStudy(nil)
	d.click("Start", "my_données")
	d.expect("15 scans of 15 subjects")
	if !maps.Equal(contents(t, data), original) {
		t.Error("the data folder was written to")
	}
}

func TestEveryDataTabShowsTheCohort(t *testing.T) {
	d, data := newDriver(t), writeCohort(t)
	// One scan whose regions are in another order stands out from the group.
	rows := strings.Split(strings.TrimSpace(matrixText(99, testRegions, 0)), "\n")
	var shuffled strings.Builder
	for i := range rows {
		cells := strings.Split(rows[i*5%testRegions], ",")
		for j := range cells {
			shuffled.WriteString(cells[j*5%testRegions] + map[bool]string{true: "\n", false: ","}[j == testRegions-1])
		}
	}
	writeFile(t, matrixPath(data, 6), shuffled.String())
	d.drop(data)
	d.click("Create the study", "Thumbnails")
	if painted := len(d.data.thumbnails.painted); painted != testSubjects {
		t.Errorf("%d thumbnails of %d scans", painted, testSubjects)
	}
	d.look("data-thumbnails")
	d.click("Cohort")
	if !slices.ContainsFunc(d.data.summary.rows[0], func(heading string) bool { return strings.Contains(heading, "patient") }) {
		t.Errorf("the cohort table is not by group: %q", d.data.summary.rows)
	}
	d.look("data-cohort")
	d.click("Regions")
	d.focusTable()
	if d.keys(fyne.KeyDown, fyne.KeyDown); !slices.Equal(d.data.regions.page.Selection.Regions, []int{1}) || d.data.regions.brain.Picture() == nil {
		t.Error("the second region is not lit on a brain")
	}
	d.look("data-regions")
	d.click("Quality")
	d.look("data-quality")
	d.click("Exclude this scan")
	if !d.doc.study.Scans.Excluded(5) {
		t.Errorf("the outlier is not the scan excluded:\n%s", d.screen())
	}
	d.expect("1 excluded")
	d.menu("Undo")
	d.expectNo("1 excluded")
}

func TestProblemsAreMendedByTheirButtons(t *testing.T) {
	d, data := withStudy(t)
	writeFile(t, matrixPath(data, 3), matrixText(3, testRegions-1, 0))
	d.click("Read again")
	d.expect("1 error", "sub-03_fc.csv")
	d.look("data-problem")
	d.menu("Pipeline")
	d.expect("Cannot run yet", "none can run")
	d.click("Go to the data's problems", "Exclude this scan")
	d.expect("No problems found", "1 excluded")
}

func TestMovedFilesAreRelinkedInOneStep(t *testing.T) {
	d, data := withStudy(t)
	moved := filepath.Join(t.TempDir(), "elsewhere")
	if err := os.Rename(data, moved); err != nil {
		t.Fatal(err)
	}
	d.keys(fyne.KeyF5)
	d.expect("error")
	d.answers = []string{moved}
	d.menu("Find moved files…")
	d.expect("No problems found", "16 scans", "0 still missing")
}

func TestDroppedTableJoinsTheOpenStudy(t *testing.T) {
	d, data := withStudy(t)
	table := filepath.Join(t.TempDir(), "clinic.tsv")
	writeFile(t, table, strings.Replace(readFile(t, filepath.Join(data, "participants.tsv")), "age", "score", 1))
	d.drop(table)
	d.click("Participants")
	if _, joined := d.doc.cohort.Column("score"); !joined {
		t.Errorf("the cohort has the columns %q", d.doc.cohort.Columns)
	}
}

func TestBadThingsToOpenLeaveTheStudyOpen(t *testing.T) {
	d, _ := withStudy(t)
	newer := filepath.Join(t.TempDir(), "study.toml")
	writeFile(t, newer, "format = 99\n")
	for path, complaint := range map[string]string{newer: "format 99", newer + ".gone": "no file or folder", t.TempDir(): "failed"} {
		d.drop(path)
		d.expect(complaint)
		d.keys(fyne.KeyEscape)
		d.expect("16 scans of 16 subjects")
	}
}

func TestOnlyOneFileDialogOpensAtATime(t *testing.T) {
	d := newDriver(t)
	d.pickData()
	d.pickStudy()
	d.fail("A run failed meanwhile", errors.New("planted"))
	d.settle()
	d.expect("A run failed meanwhile")
	if d.click("Close"); len(d.asked) != 1 || d.frame.Canvas().Overlays().Top() != nil {
		t.Errorf("%d file dialogs were opened, and the window shows:\n%s", len(d.asked), d.screen())
	}
}

func TestLibraryShowsLicencesAndFailsKindly(t *testing.T) {
	d, _ := withStudy(t)
	d.menu("Atlas library…")
	d.expect("Licence: ", "Credit: ")
	d.look("library")
	d.click("Download and use")
	d.expect("could not be fetched", "Use a local copy")
	if d.doc.modified {
		t.Error("a failed download changed the study")
	}
}

// largeStudy has as many scans as asked, all of one stack of matrices.
func largeStudy(t testing.TB, scans int) string {
	dir := t.TempDir()
	s, rows := study.New(pipeline.Sections()), strings.Builder{}
	random := rand.New(rand.NewPCG(1, 2))
	for scan := range scans {
		for edge := range 15 {
			fmt.Fprintf(&rows, "%.3f ", float64(edge)/20+0.1*random.Float64())
		}
		rows.WriteString("\n")
		row := s.Scans.AddRow()
		s.Scans.Set(row, study.SubjectColumn, fmt.Sprintf("s%05d", scan))
		s.Scans.Set(row, study.FCColumn, fmt.Sprintf("%s#[%d]", filepath.Join(dir, "edges.txt"), scan+1))
	}
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "edges.txt"), []byte(rows.String()), 0o666), s.SaveAs(filepath.Join(dir, study.FileName))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestTenThousandScansCostOnlyWhatIsInView(t *testing.T) {
	d := newDriver(t)
	d.drop(largeStudy(t, 10_000))
	d.expect("10000 scans")
	d.focusTable()
	d.keys(fyne.KeyEnd)
	d.expect("s09999")
	d.click("Thumbnails")
	if painted := len(d.data.thumbnails.painted); painted == 0 || painted > 100 {
		t.Errorf("%d thumbnails were painted", painted)
	}
}

// BenchmarkTickAmongTenThousand times what holds the UI thread; the files are read again in the background.
func BenchmarkTickAmongTenThousand(b *testing.B) {
	d := newDriver(b)
	d.drop(largeStudy(b, 10_000))
	for i := 0; b.Loop(); i++ {
		d.data.scans.exclude(7, i%2 == 0)
	}
}
