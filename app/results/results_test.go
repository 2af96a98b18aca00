package results

import (
	"encoding/json"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/filehash"
)

var someRegions = []atlas.Region{
	{Name: "=1+1", Network: "<b>", Hemisphere: "L", Centre: [3]float64{-0.1, 2, 1e-9}, Placed: true},
	{Name: "tab\tand \"quote\"\nand line"},
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func begin(t *testing.T, dir string, claim Claim) *Draft {
	t.Helper()
	claim.Method = "m"
	d, err := Begin(dir, claim)
	must(t, err)
	t.Cleanup(d.unlock)
	return d
}

func fill(t *testing.T, d *Draft, value float64) {
	t.Helper()
	must(t, d.Array("values.npy", []int{1}, []float64{value}))
	must(t, d.Regions(someRegions))
	must(t, d.Table(scansFile, &Table{Columns: []string{"subject", "condition"}, Rows: [][]string{{"007", ""}}}))
}

func finished(t *testing.T, dir string, claim Claim, value float64) {
	t.Helper()
	d := begin(t, dir, claim)
	defer d.Close()
	fill(t, d, value)
	must(t, d.Finish(Run{}))
}

func valueIn(t *testing.T, dir string) float64 {
	t.Helper()
	f, err := Open(dir)
	must(t, err)
	a, err := f.Array("values.npy")
	must(t, err)
	return a.Float64()[0]
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error with %q", err, words)
	}
}

func namesIn(dir string) []string {
	names, _ := fs.Glob(os.DirFS(dir), "*")
	return names
}

func TestAFolderReadsBackAsWritten(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "résultats de l'étude")
	finished(t, dir, Claim{Fingerprint: "a"}, math.Pi)
	f, err := Open(dir)
	must(t, err)
	if !reflect.DeepEqual(f.Regions, someRegions) || f.Scans.Texts("subject")[0] != "007" || valueIn(t, dir) != math.Pi {
		t.Errorf("read back %+v, %+v", f.Regions, f.Scans)
	}
	if raw, _ := f.ReadFile(regionsFile); !strings.Contains(string(raw), "\n'=1+1\t") {
		t.Errorf("a spreadsheet would run the name in\n%s", raw)
	}
	must(t, f.Rename("first try"))
	if f.Name() != "first try" || f.Path("../../x") != filepath.Join(dir, "x") {
		t.Errorf("name %q, path %q", f.Name(), f.Path("../../x"))
	}
}

func TestOtherContentIsRefused(t *testing.T) {
	ours, theirs := t.TempDir(), t.TempDir()
	finished(t, ours, Claim{Fingerprint: "a"}, 1)
	_, err := Begin(ours, Claim{Method: "m", Fingerprint: "b"})
	wantError(t, err, "--overwrite")

	for _, name := range []string{"thesis.docx", runFile} {
		must(t, os.WriteFile(filepath.Join(theirs, name), []byte("{}"), 0o600))
		_, err = Begin(theirs, Claim{Method: "m", Fingerprint: "b", Overwrite: true})
		wantError(t, err, "not Braid's")
	}
	if got := namesIn(theirs); len(got) != 2 {
		t.Errorf("the user's folder now holds %q", got)
	}
}

func TestOldResultsStayWholeUntilTheNewOnesAre(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "run")
	old := begin(t, dir, Claim{Fingerprint: "a"})
	fill(t, old, 1)
	must(t, old.Array("only_old.npy", []int{1}, []float64{1}))
	must(t, old.Finish(Run{}))
	old.Close()
	must(t, os.MkdirAll(filepath.Join(dir, "figures"), 0o700))
	must(t, os.WriteFile(filepath.Join(dir, "figures", "mine.pdf"), nil, 0o600))

	for _, finish := range []bool{false, true} {
		d := begin(t, dir, Claim{Fingerprint: "b", Overwrite: true})
		fill(t, d, 2)
		if valueIn(t, dir) != 1 {
			t.Fatal("the old results changed early")
		}
		if finish {
			must(t, d.Finish(Run{}))
		}
		d.Close()
	}
	if valueIn(t, dir) != 2 || !exists(filepath.Join(dir, "figures", "mine.pdf")) || exists(filepath.Join(dir, "only_old.npy")) || len(namesIn(parent)) != 1 {
		t.Errorf("left %q beside %q", namesIn(dir), namesIn(parent))
	}
}

func TestAKillBetweenTwoRenamesIsUndone(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	finished(t, dir, Claim{Fingerprint: "a"}, 1)
	must(t, os.Rename(dir, beside(dir, "old")))
	must(t, os.Mkdir(beside(dir, "next"), 0o700))
	if begin(t, dir, Claim{Fingerprint: "a"}).Finished() == nil {
		t.Error("the old results did not come back")
	}
}

func TestOnlyDifferentShardsWriteTogether(t *testing.T) {
	dir := t.TempDir()
	whole := begin(t, dir, Claim{Fingerprint: "a"})
	for _, shard := range []string{"", "one"} {
		_, err := Begin(dir, Claim{Fingerprint: "a", Shard: shard})
		wantError(t, err, "another Braid is writing")
	}
	whole.Close()

	begin(t, dir, Claim{Fingerprint: "a", Shard: "one"})
	begin(t, dir, Claim{Fingerprint: "a", Shard: "two"})
	for _, shard := range []string{"", "one"} {
		_, err := Begin(dir, Claim{Fingerprint: "a", Shard: shard})
		wantError(t, err, "another Braid is writing")
	}
	_, err := Begin(dir, Claim{Fingerprint: "b", Shard: "three"})
	wantError(t, err, "other inputs or settings")
}

func TestAStepIsKeptOnlyWhileItsKeyAndFilesAre(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "run")
	first := begin(t, dir, Claim{Fingerprint: "a"})
	for _, name := range []string{"kept", "cut", "changed", "uncommitted"} {
		step := first.Step(name, "key")
		must(t, step.Array("scans/"+name+".npy", []int{1}, []float64{1}))
		step.Warn("about %s", name)
		if name != "uncommitted" {
			must(t, step.Commit())
		}
	}
	first.Close()
	must(t, os.Truncate(filepath.Join(dir, "scans", "cut.npy"), 10))
	_, err := Open(dir)
	wantError(t, err, "unfinished")
	if Unfinished(parent, "a") != dir || Unfinished(parent, "b") != "" {
		t.Error("the stopped run is not found by its fingerprint alone")
	}

	second := begin(t, dir, Claim{Fingerprint: "a"})
	done := []bool{second.Step("kept", "key").Done, second.Step("cut", "key").Done, second.Step("changed", "other").Done, second.Step("uncommitted", "key").Done}
	if !slices.Equal(done, []bool{true, false, false, false}) {
		t.Errorf("done: %v", done)
	}
	fill(t, second, 1)
	must(t, second.Finish(Run{}))
	f, err := Open(dir)
	must(t, err)
	if !f.Has("scans/kept.npy") || !slices.Equal(f.Run.Warnings, []string{"about kept"}) {
		t.Errorf("files %q, warnings %q", f.Run.Files, f.Run.Warnings)
	}
}

func TestAFailedRunWithNoStepsLeavesNothing(t *testing.T) {
	parent := t.TempDir()
	d := begin(t, filepath.Join(parent, "run"), Claim{Fingerprint: "a"})
	must(t, d.Array("deep/er/values.npy", []int{1}, []float64{1}))
	d.Close()
	if got := namesIn(parent); len(got) != 0 {
		t.Errorf("left %q", got)
	}
}

func TestANewerFormatIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	finished(t, dir, Claim{Fingerprint: "a"}, 1)
	must(t, os.WriteFile(filepath.Join(dir, runFile), []byte(`{"format": 7, "method": {"new": "shape"}}`), 0o600))
	_, err := Open(dir)
	wantError(t, err, "format 7")
	_, err = Begin(dir, Claim{Fingerprint: "a", Overwrite: true})
	wantError(t, err, "format 7")
}

func TestChangedInputsAreFoundAfterAMove(t *testing.T) {
	home := filepath.Join(t.TempDir(), "before")
	d := begin(t, filepath.Join(home, "results", "run"), Claim{Fingerprint: "a"})
	fill(t, d, 1)
	run := Run{Study: "../../study.toml"}
	for name, now := range map[string]string{"same.txt": "1 2", "changed.txt": "1 3", "gone.txt": ""} {
		run.Inputs = append(run.Inputs, Input{Path: name, Hash: filehash.Bytes([]byte("1 2"))})
		if now != "" {
			must(t, os.WriteFile(filepath.Join(home, name), []byte(now), 0o600))
		}
	}
	must(t, d.Finish(run))
	d.Close()
	must(t, os.Rename(home, home+" moved"))
	f, err := Open(filepath.Join(home+" moved", "results", "run"))
	must(t, err)
	if changed, err := f.ChangedInputs(t.Context()); err != nil || !slices.Equal(changed, []string{"changed.txt"}) {
		t.Errorf("got %q, %v", changed, err)
	}
}

func TestDifferencesListOnlyWhatDiffers(t *testing.T) {
	var a, b Run
	must(t, json.Unmarshal([]byte(`{"method": "m", "settings": {"m": {"k": 5, "by": "group", "with": ["age", "sex"]}}}`), &a))
	must(t, json.Unmarshal([]byte(`{"method": "m", "settings": {"m": {"k": 6, "by": "group"}}}`), &b))
	if got, want := Differences(&a, &b), []Difference{{"m.k", "5", "6"}, {"m.with", "age, sex", ""}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
