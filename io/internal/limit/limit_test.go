package limit

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCount(t *testing.T) {
	if count, err := Count(1200, 91282); err != nil || count != 1200*91282 {
		t.Errorf("an HCP scan gives %d, %v", count, err)
	}
	for _, shape := range [][]int{{-1}, {1 << 32, 1 << 32}, {0, math.MaxInt}, make([]int, Axes+1)} {
		if _, err := Count(shape...); err == nil {
			t.Errorf("%v was allowed", shape)
		}
	}
}

func TestBudgetAddsUp(t *testing.T) {
	var budget Budget
	if budget.Take(math.MaxInt, 8) == nil || budget.Take(int(Memory())-1000, 1) != nil {
		t.Fatal("the first amounts were judged wrongly")
	}
	if _, err := budget.ReadAll(bytes.NewReader(make([]byte, 2000))); err == nil || !strings.Contains(err.Error(), "the limit on this computer") {
		t.Errorf("a stream beyond the budget gives %v", err)
	}
}

func TestReadFileRefusals(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "fc.csv")
	if _, err := ReadFile(path); !errors.Is(err, fs.ErrNotExist) || !strings.HasPrefix(err.Error(), path) {
		t.Errorf("a missing file gives %v", err)
	}
	if _, err := ReadFile(dir); err == nil || !strings.Contains(err.Error(), "found a folder") {
		t.Errorf("a folder gives %v", err)
	}
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, FileSize+1)); err != nil {
		t.Skip("no sparse files here:", err)
	}
	if _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), "the file has 8.0 GiB") {
		t.Errorf("too large a file gives %v", err)
	}
}

func TestGunzip(t *testing.T) {
	want := bytes.Repeat([]byte("0.25,1\n"), 5000)
	data := want
	for depth := 1; depth <= Nesting+1; depth++ {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		if _, err := w.Write(data); errors.Join(err, w.Close()) != nil {
			t.Fatal(err)
		}
		data = packed.Bytes()
		if got, err := Gunzip(data); bytes.Equal(got, want) != (depth <= Nesting) {
			t.Errorf("packed %d times: %v", depth, err)
		}
		if _, err := Gunzip(data[:len(data)-3]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("a cut stream gives %v", err)
		}
	}
}
