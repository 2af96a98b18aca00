package cli

import (
	"bytes"
	"context"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/braid/braid/app/internal/cache"
	"github.com/braid/braid/app/internal/filehash"
)

// asProgram makes the test binary act as braid-cli, for tests that kill it.
const asProgram = "BRAID_TEST_AS_PROGRAM"

// workshop holds the examples and their runs, which several tests read.
var workshop string

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
	}
	var err error
	if workshop, err = os.MkdirTemp("", "braid étude "); err != nil {
		panic(err)
	}
	defer os.RemoveAll(workshop)
	if err := os.Setenv(cache.Variable, "off"); err != nil {
		panic(err)
	}
	m.Run()
}

func call(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, complaints bytes.Buffer
	code = Main(t.Context(), args, &out, &complaints)
	return code, out.String(), complaints.String()
}

func succeed(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	code, stdout, stderr := call(t, args...)
	if code != 0 {
		t.Fatalf("%q exited with %d:\n%s", args, code, stderr)
	}
	return stdout, stderr
}

func program(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return cmd
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}

// digests maps each file under dir to its hash, leaving out Braid's bookkeeping.
func digests(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(name, ".braid/") {
			return err
		}
		found[name], _, err = filehash.File(t.Context(), filepath.Join(dir, name))
		return err
	}))
	return found
}

// numbersOf is digests without run.json, which holds the time of day.
func numbersOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := digests(t, dir)
	if found["run.json"] == "" {
		t.Fatalf("%s is unfinished", dir)
	}
	delete(found, "run.json")
	return found
}

func wantSameFiles(t *testing.T, got, want map[string]string) {
	t.Helper()
	for _, name := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
		if got[name] != want[name] {
			t.Fatalf("%s: got %q, want %q", name, got[name], want[name])
		}
	}
}

// exampleRun is one method on one example, set to give all of its figures.
type exampleRun struct {
	name, method, kind string
	settings           []string
	source             string // the run that it compares
}

var exampleRuns = []exampleRun{
	{name: "connica", method: "connica", kind: "tasks", settings: []string{"runs=12", "sweep=true", "sweep_from=2", "sweep_to=3", "null=true", "swaps=2000"}},
	{name: "divergence", method: "divergence", kind: "tasks", settings: []string{"permutations=100", "surrogates=2"}},
	{name: "sfcica", method: "sfcica", kind: "bold", settings: []string{"shuffle_sc=true", "rewirings=2", "random_matrices=100"}},
	{name: "compare", method: "compare", kind: "tasks", settings: []string{"permutations=200"}},
	{name: "compare-connica", method: "compare", kind: "tasks", settings: []string{"permutations=200"}, source: "connica"},
	{name: "compare-sfcica", method: "compare", kind: "bold", settings: []string{"permutations=100"}, source: "sfcica"},
}

var workshopLock sync.Mutex

func runNamed(name string) exampleRun {
	return exampleRuns[slices.IndexFunc(exampleRuns, func(r exampleRun) bool { return r.name == name })]
}

// makeOnce calls a command unless the file that it makes is there.
func makeOnce(t *testing.T, file string, args ...string) {
	t.Helper()
	workshopLock.Lock()
	defer workshopLock.Unlock()
	if _, err := os.Stat(file); err != nil {
		succeed(t, args...)
	}
}

func exampleStudy(t *testing.T, kind string) string {
	t.Helper()
	path := filepath.Join(workshop, kind, "study.toml")
	makeOnce(t, path, "demo", filepath.Dir(path), "--kind", kind)
	return path
}

func (r exampleRun) command(t *testing.T, out string) []string {
	t.Helper()
	args := []string{"run", r.method, exampleStudy(t, r.kind), "--out", out}
	for _, setting := range r.settings {
		args = append(args, "--set", setting)
	}
	if r.source != "" {
		args = append(args, "--set", "source="+runNamed(r.source).results(t))
	}
	return args
}

// results returns the run's folder, which a test must not change.
func (r exampleRun) results(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(workshop, "results", r.name)
	makeOnce(t, filepath.Join(dir, "run.json"), r.command(t, dir)...)
	return dir
}

func copyOf(t *testing.T, dir string) string {
	t.Helper()
	to := filepath.Join(t.TempDir(), "copy")
	must(t, os.CopyFS(to, os.DirFS(dir)))
	return to
}

// slow marks a test that adds time but no concurrency, so that -short leaves it out.
func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
