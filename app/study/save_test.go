package study

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/braid/braid/app/internal/setting"
)

var method = []setting.Section{{Name: "method", Settings: []setting.Setting{
	{Key: "components", Kind: setting.Whole, Default: "10"}, {Key: "template", Kind: setting.Path},
}}}

func contentOf(parts ...string) string { return string(must(os.ReadFile(filepath.Join(parts...)))) }

func TestMistakesInTheStudyFileAreExplainedTogether(t *testing.T) {
	for text, wants := range map[string][]string{
		"scans = \"scans.csv\"\nregoins = \"r\"\ncomponents = 3\n[methd]\n[data]\nfc_value = \"r\"\nmissing = \"skip\"\nparticipants = \"p\"": {
			`did you mean "regions"`, "move it under [method]", "did you mean [method]", `did you mean "fc_values"`, "one of stop, drop_regions", "move it above",
		},
		"format = 2\nnovelty = true":       {"format 2", "newer Braid"},
		"format = 1\nscans = scans.csv":    {"line 2", "quotes"},
		"format = \"one\"":                 {"the number 1", "no scans table"},
		"format = 1\nscans = \"lost.csv\"": {"lost.csv does not exist"},
	} {
		_, err := Open(files{FileName: text, "scans.csv": "subject,fc\n"}.writeTo(t, t.TempDir()), method)
		for _, want := range append(wants, FileName) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v\nwant %q", err, want)
			}
		}
	}
}

func TestPathsStartFromTheFileThatNamesThem(t *testing.T) {
	dir := files{
		FileName:               "scans = \"tables\\new scans.csv\"\nregions = 'tables\\names.txt'\n",
		"tables/new scans.csv": "participant_id,fc\ns1,..\\Données #2\\é 1.csv\n",
		"tables/names.txt":     strings.Join(names, "\n"), "Données #2/é 1.csv": fcOf(1, 6).csv(),
	}.writeTo(t, filepath.Join(t.TempDir(), "here"))
	moved := filepath.Join(t.TempDir(), "là bas")
	succeed(t, os.Rename(dir, moved))
	s := must(Open(moved, nil))
	expectEdges(t, &loadSound(t, s).Scans[0].FC, fcOf(1, 6))
	s.Scans.Set(0, "age", "30")
	succeed(t, s.Save())
	expectTexts(t, columnOf(loadSound(t, must(Open(moved, nil))), "age"), "30")
}

func TestSaveKeepsWhatTheUserWrote(t *testing.T) {
	const table = "My cohort\r\nsubject;fc;handedness\r\ns1;s1.csv;left\r\ns2;s2.csv;right\r\n"
	const text = "# Pilot study\nformat = 1\nscans = \"scans.csv\"\n\n[method]\n# as in 2019\ncomponents = 5 # or 6\n# the end\n"
	dir := files{FileName: text, "scans.csv": table}.writeTo(t, t.TempDir())
	s := must(Open(dir, method))
	succeed(t, s.Save())
	if got := contentOf(dir, FileName); got != text || s.Modified() {
		t.Errorf("an unchanged study became:\n%s", got)
	}
	for _, reason := range []string{"motion", "a scanner fault"} {
		s.Scans.Exclude(1, reason)
		if !s.Modified() {
			t.Error("an edit went unnoticed")
		}
		succeed(t, s.Save())
		if got := contentOf(dir, "scans-2.csv"); got != "subject,fc,handedness,exclude\ns1,s1.csv,left,\ns2,s2.csv,right,"+reason+"\n" {
			t.Errorf("the new table is:\n%s", got)
		}
	}
	if again := must(Open(dir, method)); contentOf(dir, "scans.csv") != table || !again.Scans.Excluded(1) || again.Scans.Excluded(0) || s.Modified() {
		t.Error("the user's table was changed, or the exclusion lost")
	}
}

func TestSaveAsKeepsPathsWorkingWhateverMoves(t *testing.T) {
	root := cohortOf("fc", fcOf(1, 6).csv()).writeTo(t, filepath.Join(t.TempDir(), "project", "data"))
	files{FileName: "scans = \"scans.csv\"\n[method]\ntemplate = \"s1.csv\""}.writeTo(t, root)
	project := filepath.Dir(root)
	s := must(Open(root, method))
	succeed(t, s.SaveAs(filepath.Join(project, "out", FileName)))
	expectTexts(t, []string{s.Scans.Cell(0, "fc"), s.Section("method").Text("template")}, "../data/s1.csv ../data/s1.csv")

	alone := filepath.Join(t.TempDir(), "alone")
	succeed(t, os.CopyFS(alone, os.DirFS(s.Dir())))
	loadSound(t, must(Open(alone, method)))
	succeed(t, os.Rename(project, project+"2"))
	loadSound(t, must(Open(filepath.Join(project+"2", "out"), method)))
}

func TestAFailedSaveChangesNothing(t *testing.T) {
	s := cohortOf("fc", fcOf(1, 4).csv()).open(t, "")
	s.Scans.Set(0, "age", "3")
	path := s.Path()
	if err := s.SaveAs(filepath.Join(s.Dir(), "s1.csv", FileName)); err == nil || s.Path() != path || !s.Modified() || s.Scans.Cell(0, "fc") != "s1.csv" {
		t.Errorf("got %v, and the path %s", err, s.Path())
	}
}

func TestEditsSurviveSavingAndRecovery(t *testing.T) {
	text := rapid.StringMatching(`[a-c0-9é#=";,\t ]{0,5}|Total|mean|\(years\)`)
	for seed := range 12 {
		s := New(method)
		for row := range 1 + seed%6 {
			s.Scans.AddRow()
			for i, column := range []string{"subject", "age", "note, free"} {
				s.Scans.Set(row, column, text.Example(100*seed+10*row+i))
			}
			s.Scans.Set(row, "fc", fmt.Sprint(row, ".npy"))
		}
		s.Simulated = seed%2 == 0
		if recovered := must(Restore(must(s.Snapshot()), method)); recovered.hash() != s.hash() || !recovered.Modified() {
			t.Fatalf("recovered as\n%s", recovered.Scans.encode(','))
		}
		succeed(t, s.SaveAs(filepath.Join(t.TempDir(), FileName)))
		if read, err := Open(s.Path(), method); err != nil || read.hash() != s.hash() {
			t.Fatalf("%v; saved\n%s", err, s.Scans.encode(','))
		}
	}
}

func TestTableEdits(t *testing.T) {
	table := &Table{}
	for _, id := range []string{"a", "b", "c"} {
		table.Set(table.AddRow(), "subject", id)
	}
	table.Set(2, "Age", " 40 ")
	table.Set(0, "spare", "x")
	table.RemoveRows(1, 0)
	table.RemoveColumn("SPARE")
	succeed(t, table.RenameColumn("age", "years"))
	if table.AddColumn("Years") == nil || table.RenameColumn("years", "subject") == nil || table.RenameColumn("years", " ") == nil {
		t.Error("a name that is taken or empty was accepted")
	}
	table.Exclude(0, "")
	excluded := table.Excluded(0)
	table.Include(0)
	if got := string(table.encode(',')); got != "subject,years,exclude\nc,40,\n" || !excluded {
		t.Errorf("got %q", got)
	}
}

func TestRelinkMendsAllAtOnceAndNeverMixesSubjects(t *testing.T) {
	s := files{"scans.csv": "subject,fc\na,D:\\old\\a\\fc.npy#[1]\nb,old/b/fc.npy\nc,old/c/fc.npy\n"}.open(t, `participants = "old/people.csv"`)
	p := expect(t, load(t, s).Problems, Error, "3 files are missing", "old/b/fc.npy")
	elsewhere := files{"new/a/fc.npy": fcOf(1, 4).npy(), "new/people.csv": "subject,age\na,1\nb,2\nc,3\n"}.writeTo(t, t.TempDir())
	if found, missing, err := s.Clone().Relink(t.Context(), elsewhere); found != 2 || missing != 2 || err != nil {
		t.Errorf("found %d, %d still missing, %v; b and c must not get a's file", found, missing, err)
	}
	if p.Fixes[0].Apply(s.Clone(), t.TempDir()) == nil {
		t.Error("an empty folder passed for a remedy")
	}
	files{"new/b/fc.npy": fcOf(2, 4).npy(), "new/C/FC.npy": fcOf(3, 4).npy()}.writeTo(t, elsewhere)
	s.Scans.Set(0, "fc", `D:\old\a\fc.npy`)
	c := mend(t, s, p, "Find", elsewhere)
	for i, scan := range c.Scans {
		expectEdges(t, &scan.FC, fcOf(i+1, 4))
	}
	if !slices.Equal(columnOf(c, "age"), []string{"1", "2", "3"}) {
		t.Error("the participants table was not relinked")
	}
}

func FuzzStudyFile(f *testing.F) {
	f.Add("# a\nformat = 1\nscans = \"a\\b.csv\" # b\nregions = 'c#d'\n[method] # c\ncomponents = 3\ntemplate = \"\\u00e9\"\n# d")
	f.Add("scans = \"\"\"a\n#b\"\"\"\ndata.missing = \"stop\"\nmethod = { components = 2 }")
	f.Fuzz(func(t *testing.T, text string) {
		first, second := New(method), New(method)
		if first.decode([]byte(text)) != nil {
			return
		}
		written := first.encode()
		succeed(t, second.decode(written))
		first.stored.Comments, second.stored.Comments = nil, nil
		if string(first.encode()) != string(second.encode()) {
			t.Fatalf("saved as\n%s\nand read as\n%s", written, second.encode())
		}
	})
}
