package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/resources/testdata/outside"
)

func TestExitCodesTellWrongCallsFromBadData(t *testing.T) {
	study := smallStudy{16, 2, plainName}.write(t)
	out := filepath.Join(t.TempDir(), "out")
	for _, c := range []struct {
		line  string
		code  int
		words string
	}{
		{"", 2, "expected a command"},
		{"rnu", 2, "run"},
		{"run connica STUDY", 2, "--out is required"},
		{"run conica STUDY --out OUT", 2, `did you mean "connica"`},
		{"run connica STUDY --out OUT --set componnets=3", 2, `did you mean "components"`},
		{"run connica STUDY --out OUT --set components=many", 2, "a whole number"},
		{"run connica STUDY --out OUT --set missing=stop", 2, `did you mean "data.missing"`},
		{"run connica STUDY --out OUT --set components", 2, "KEY=VALUE"},
		{"run connica STUDY --out OUT --shard 1/2", 2, "cannot be sharded"},
		{"run sfcica STUDY --out OUT --shard 3/2", 2, "I/N"},
		{"demo OUT --kind eeg", 2, "tasks, bold"},
		{"convert STUDY OUT --as fc", 2, ".npy or .tsv"},
		{"convert STUDY -", 2, "--as"},
		{"export OUT --out OUT --format gif", 2, "pdf"},
		{"export OUT --out OUT --preset cell", 2, "nature"},
		{"export OUT --out OUT --dpi -3", 2, "dpi"},
		{"run connica STUDY --out OUT --set components=150", 1, "The maximum is 10"},
		{"run sfcica STUDY --out OUT", 1, "image"},
		{"check nowhere.toml", 1, "nowhere.toml"},
		{"import nowhere --out OUT", 1, "nowhere"},
		{"convert nowhere.csv - --as fc", 1, "nowhere.csv"},
		{"export OUT --out OUT", 1, "run.json"},
		{"report OUT --out OUT", 1, "run.json"},
	} {
		args := strings.Fields(c.line)
		for i, arg := range args {
			args[i] = strings.NewReplacer("STUDY", study, "OUT", out).Replace(arg)
		}
		code, stdout, stderr := call(t, args...)
		if code != c.code || stdout != "" || !strings.Contains(stderr, c.words) {
			t.Errorf("%s: want exit %d and %q; got %d, %q, %s", c.line, c.code, c.words, code, stdout, stderr)
		}
		if _, err := os.Stat(out); err == nil {
			t.Fatalf("%s left %s behind", c.line, out)
		}
	}
}

func TestAllProblemsAreNamedAtOnce(t *testing.T) {
	study := smallStudy{4, 1, plainName}.write(t)
	dir := filepath.Dir(study)
	must(t, os.Remove(filepath.Join(dir, "0_0.npy")))
	must(t, os.Truncate(filepath.Join(dir, "1_0.npy"), 150))
	write(t, filepath.Join(dir, "2_0.npy"), "1 .1 .2 .3\n.1 1 .4\n.2 .4 1 .6\n.3 .5 .6 1\n")
	write(t, filepath.Join(dir, "3_0.npy"), "1 .1 .2\n.1 1 .4\n.2 .4 1\n")
	write(t, filepath.Join(dir, "4_0.npy"), "1 .1 .2 NaN\n.1 1 .4 NaN\n.2 .4 1 NaN\nNaN NaN NaN 1\n")
	for _, args := range [][]string{{"check", study}, {"run", "connica", study, "--out", filepath.Join(dir, "out")}} {
		code, _, stderr := call(t, args...)
		if code != 1 {
			t.Errorf("%s exited with %d", args[0], code)
		}
		wantAll(t, stderr, "0_0.npy", "1_0.npy", "2_0.npy", "3_0.npy", "subject4")
	}
}

func TestCheckFailsOnABadSettingButNotOnAMethodThatDoesNotApply(t *testing.T) {
	study := smallStudy{16, 2, plainName}.write(t)
	stdout, _ := succeed(t, "check", study)
	wantAll(t, stdout, "connica can run", "sfcica cannot run")
	if code, _, stderr := call(t, "check", study, "--set", "connica.components=150"); code != 1 || !strings.Contains(stderr, "The maximum is 10") {
		t.Errorf("exit %d: %s", code, stderr)
	}
}

func TestConvertMirrorsAndNeverWritesOverItsInput(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "counts.tsv"), "7;2;0,5\r\n0;7;3\r\n0;0;7\r\n")
	if stdout, _ := succeed(t, "convert", path, "-", "--as", "sc"); stdout != "0\t2\t0.5\n2\t0\t3\n0.5\t3\t0\n" {
		t.Errorf("got %q", stdout)
	}
	out := filepath.Join(t.TempDir(), "counts.npy")
	succeed(t, "convert", path, out, "--as", "array")
	if got := outside.Python(t, "import sys, numpy; print(numpy.load(sys.argv[1]).tolist(), end='')", out); string(got) != "[[7.0, 2.0, 0.5], [0.0, 7.0, 3.0], [0.0, 0.0, 7.0]]" {
		t.Errorf("NumPy read %s", got)
	}
	if code, _, _ := call(t, "convert", path, path, "--as", "sc"); code != 2 || !strings.HasPrefix(read(t, path), "7;2") {
		t.Errorf("exit %d, and the input is now %q", code, read(t, path))
	}
}

func TestDemoKeepsWhatIsNotItsOwn(t *testing.T) {
	dir := t.TempDir()
	path := write(t, filepath.Join(dir, "study.toml"), "# mine")
	if code, _, _ := call(t, "demo", dir); code != 1 || read(t, path) != "# mine" || len(digests(t, dir)) != 1 {
		t.Errorf("exit %d, leaving %v", code, digests(t, dir))
	}
	succeed(t, "demo", filepath.Dir(exampleStudy(t, "tasks")))
}

func TestARealFolderGoesFromImportToFigures(t *testing.T) {
	slow(t)
	dir := t.TempDir()
	study, results := filepath.Join(dir, "study.toml"), filepath.Join(dir, "results")
	succeed(t, "import", outside.Shared(t, "data", "ebrains-hcp"), "--out", dir)
	stdout, _ := succeed(t, "check", study)
	wantAll(t, stdout, "1779 of 2415", "connica can run", "sfcica cannot run")
	succeed(t, "run", "connica", study, "--out", results, "--set", "components=5")
	succeed(t, "export", results, "--out", filepath.Join(dir, "figures"))
	if drawn := digests(t, filepath.Join(dir, "figures")); len(drawn) < 8 {
		t.Errorf("drew only %v", drawn)
	}
}

func TestEveryFileGivesTheSameVersion(t *testing.T) {
	stdout, _ := succeed(t, "--version")
	wantAll(t, stdout, release.Version)
	wantAll(t, read(t, filepath.Join(outside.Root(t), "FyneApp.toml")), `Version = "`+release.Version+`"`)
	wantAll(t, read(t, filepath.Join(outside.Root(t), "CITATION.cff")), "\nversion: "+release.Version+"\n")
}
