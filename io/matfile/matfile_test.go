package matfile_test

import (
	"bytes"
	"compress/zlib"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/matfile"
	"github.com/braid/braid/resources/testdata/outside"
)

const sciPySamples = "/usr/lib/python3/dist-packages/scipy/io/matlab/tests/data"

var (
	//go:embed testdata/scipy_samples.py
	readWithSciPy string
	//go:embed testdata/write.py
	writeFiles string
)

type variable struct {
	Name   string
	Shape  []int
	Values []byte
	Text   []string
}

func sciPyReads(t *testing.T, dir string) map[string][]variable {
	var files map[string][]variable
	if err := json.Unmarshal(outside.Python(t, readWithSciPy, dir), &files); err != nil {
		t.Fatal(err)
	}
	return files
}

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// compare returns how many numeric arrays it compared.
func compare(t *testing.T, path string, want []variable) (compared int) {
	t.Helper()
	name := filepath.Base(path)
	arrays, err := matfile.Decode(read(t, path))
	if err != nil {
		if len(want) > 0 {
			t.Errorf("%s: %v", name, err)
		}
		return 0
	}
	for _, v := range want {
		at := slices.IndexFunc(arrays, func(a *array.Array) bool { return a.Name == v.Name })
		if at < 0 {
			t.Errorf("%s: no %s among %v", name, v.Name, arrays)
			continue
		}
		if v.Text != nil {
			if !slices.Equal(arrays[at].Text, v.Text) {
				t.Errorf("%s: %s is %q, want %q", name, v.Name, arrays[at].Text, v.Text)
			}
			continue
		}
		got, _ := binary.Append(nil, binary.LittleEndian, arrays[at].Float64())
		if compared++; !slices.Equal(arrays[at].Shape, v.Shape) || !bytes.Equal(got, v.Values) {
			t.Errorf("%s: %s differs from SciPy's %v: %v", name, arrays[at], v.Shape, arrays[at].Float64())
		}
	}
	return compared
}

func TestSamplesEqualSciPy(t *testing.T) {
	files := sciPyReads(t, outside.Installed(t, sciPySamples))
	compared, readable := 0, 0
	for name, want := range files {
		if want != nil {
			compared += compare(t, filepath.Join(sciPySamples, name), want)
			readable++
		}
	}
	t.Logf("%d numeric arrays in %d files", compared, readable)
	if compared < 100 {
		t.Errorf("only %d arrays were compared", compared)
	}
	// SciPy does not read v7.3; MATLAB saved the same variable in both.
	twin := files["testdouble_7.4_GLNX86.mat"]
	if compare(t, filepath.Join(sciPySamples, "testhdf5_7.4_GLNX86.mat"), twin) != 1 {
		t.Error("MATLAB's v7.3 sample was not compared")
	}
	for _, name := range []string{"corrupted_zlib_checksum.mat", "corrupted_zlib_data.mat", "malformed1.mat", "bad_miuint32.mat"} {
		if _, err := matfile.Decode(read(t, filepath.Join(sciPySamples, name))); err == nil {
			t.Errorf("%s was read", name)
		}
	}
}

func TestEveryVersionGivesTheSameVariables(t *testing.T) {
	dir := t.TempDir()
	outside.Python(t, writeFiles, dir, "20") // enough chunks for a B-tree of two levels
	files := sciPyReads(t, dir)
	if len(files) != 8 {
		t.Fatalf("%d files were written", len(files))
	}
	for name := range files {
		family, _, _ := strings.Cut(name, "-")
		path := filepath.Join(dir, name)
		if compare(t, path, files[family+"-v5.mat"]) < 5 {
			t.Errorf("%s: too little was compared", name)
		}
		data := read(t, path)
		for _, size := range []int{len(data) - 9, len(data) / 2, 600, 140} {
			if _, err := matfile.Decode(data[:size]); err == nil || !strings.Contains(err.Error(), "again") {
				t.Errorf("%s cut to %d bytes: %v", name, size, err)
			}
		}
	}
}

func words(values ...uint32) []byte {
	out, _ := binary.Append(nil, binary.LittleEndian, values)
	return out
}

func element(kind uint32, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return slices.Concat(words(kind, uint32(len(body))), body, make([]byte, -len(body)&7))
}

func matrix(class, rows, columns uint32, parts ...[]byte) []byte {
	return element(14, element(6, words(class, 0)), element(5, words(rows, columns)), element(1, []byte("a")), slices.Concat(parts...))
}

func v5(elements ...[]byte) []byte {
	return slices.Concat([]byte("MATLAB 5.0 MAT-file"+strings.Repeat(" ", 105)+"\x00\x01IM"), slices.Concat(elements...))
}

func compressed(data []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(data)
	_ = w.Close()
	return append(words(15, uint32(packed.Len())), packed.Bytes()...)
}

func boasts() map[string][]byte {
	deep := matrix(6, 1, 1, element(2, []byte{1}))
	for range 40 {
		deep = matrix(1, 1, 1, deep)
	}
	return map[string][]byte{
		"expected 1600000000 values": v5(matrix(6, 40000, 40000, element(2, []byte{1}))),
		"the limit is 2147483647":    v5(matrix(6, math.MaxInt32, math.MaxInt32)),
		"cut short":                  v5(matrix(1, 40000, 40000)),
		"claim to unpack to 3.7 GiB": v5(compressed(words(14, 4e9))),
		"nested more than 32":        v5(deep),
		"the limit is 10000 regions": v5(matrix(5, 2e9, 1, element(5), element(5, words(0, 0)), element(9))),
		"lie outside":                v5(matrix(5, 2, 1, element(5, words(7)), element(5, words(0, 1)), element(2, []byte{1}))),
		"expected 900000000 values":  append(words(0, 30000, 30000, 0, 2), "a\x00"...),
	}
}

func TestClaimsAreRefusedWithoutAllocating(t *testing.T) {
	for want, data := range boasts() {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := matfile.Decode(data)
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 1<<20 {
			t.Errorf("%s: %d bytes were allocated", want, taken)
		}
	}
}

func TestHDF5OdditiesAreReadOrNamed(t *testing.T) {
	dir := t.TempDir()
	outside.Python(t, `
import sys, os, h5py, numpy as np
os.chdir(sys.argv[1])
with h5py.File("huge", "w", userblock_size=512) as f:
    f.create_dataset("a", (40000, 40000), "f8", chunks=(10, 10))
with h5py.File("loop", "w", userblock_size=512) as f:
    a = f.create_dataset("a", (1, 1), h5py.ref_dtype)
    a[0, 0] = a.ref
with h5py.File("lzf", "w", userblock_size=512) as f:
    f.create_dataset("a", data=np.eye(9), compression="lzf")
with h5py.File("plain", "w") as f:
    f.create_dataset("a", (2, 3), ">f4", chunks=(1, 2), fillvalue=7)[0, :2] = 1, 2
`, dir)
	for name, want := range map[string]string{"huge": "claims 11.9 GiB", "loop": "nested more than", "lzf": "filter 32000"} {
		if _, err := matfile.Decode(read(t, filepath.Join(dir, name))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	arrays, err := matfile.Decode(read(t, filepath.Join(dir, "plain")))
	if err != nil || !slices.Equal(arrays[0].Shape, []int{2, 3}) || !slices.Equal(arrays[0].Single, []float32{1, 2, 7, 7, 7, 7}) {
		t.Errorf("got %v, %v", arrays, err)
	}
}

func fuzzDecode(f *testing.F, wantHDF5 bool) {
	dir := f.TempDir()
	outside.Python(f, writeFiles, dir, "2")
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	samples, _ := filepath.Glob(filepath.Join(sciPySamples, "test*_[47]*.mat"))
	for _, path := range append(paths, samples...) {
		if data := read(f, path); len(data) < 12<<10 && bytes.HasPrefix(data[min(512, len(data)):], []byte("\x89HDF")) == wantHDF5 {
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		arrays, _ := matfile.Decode(data)
		for _, a := range arrays {
			count := 1
			for _, side := range a.Shape {
				count *= side
			}
			if a.Text == nil && a.Fault == "" && count != a.Len() {
				t.Fatalf("%s has %d values", a, a.Len())
			}
		}
	})
}

func FuzzV4AndV5(f *testing.F) {
	for _, data := range boasts() {
		f.Add(data)
	}
	fuzzDecode(f, false)
}

func FuzzV73(f *testing.F) { fuzzDecode(f, true) }
