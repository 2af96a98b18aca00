// Package outside gives tests what lies outside the project: the public data
// and oracle in ../shared, NumPy, and other programs. It sits under testdata
// because every tree's tests need it and it is no part of the public API.
package outside

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Debian's interpreter is the one that sees Debian's NumPy.
const python = "/usr/bin/python3"

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for !exists(filepath.Join(dir, "go.mod")) {
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod above the working directory")
		}
		dir = parent
	}
	return dir
}

// Shared returns a path under ../shared, and skips the test where that folder
// is absent.
func Shared(t testing.TB, parts ...string) string {
	t.Helper()
	shared := filepath.Join(Root(t), "..", "shared")
	if !exists(shared) {
		t.Skip("../shared is absent")
	}
	return filepath.Join(append([]string{shared}, parts...)...)
}

// Tool returns the path of an installed program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name)
	}
	return path
}

// Installed returns path, a file or folder of a Debian package.
func Installed(t testing.TB, path string) string {
	t.Helper()
	if !exists(path) {
		missing(t, path)
	}
	return path
}

// Python runs a script with NumPy, SciPy and nibabel at hand and returns what
// it printed. A script that imports reference or cohorts needs Oracle.
func Python(t testing.TB, script string, args ...string) []byte {
	t.Helper()
	return runPython(t, "", script, args)
}

// Oracle is Python with ../shared/reference on the module path.
func Oracle(t testing.TB, script string, args ...string) []byte {
	t.Helper()
	return runPython(t, Shared(t, "reference"), script, args)
}

func runPython(t testing.TB, modules, script string, args []string) []byte {
	t.Helper()
	cmd := exec.Command(Tool(t, python), append([]string{"-B", "-c", script}, args...)...)
	cmd.Env = append(os.Environ(), "PYTHONPATH="+modules, "OPENBLAS_NUM_THREADS=1")
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil && bytes.Contains(complaints.Bytes(), []byte("ModuleNotFoundError")) {
		missing(t, "a Python module: "+complaints.String())
	}
	if err != nil {
		t.Fatalf("python: %v\n%s", err, &complaints)
	}
	return out
}

// missing skips on a user's machine, but fails in CI, which installs everything.
func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("not installed: %s", what)
	}
	t.Skipf("not installed: %s", what)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
