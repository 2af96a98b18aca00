package pipeline

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/study"
)

// Example is a simulated study.
type Example struct {
	Kind        string // its word after --kind
	Title       string
	Description string // a sentence
	Method      string // the method to try first

	order int
	// write fills an empty folder, always with the same bytes, and saves the
	// study there as study.FileName.
	write func(ctx context.Context, dir string, progress func(done, total int)) error
}

var examples []*Example

// registerExample is called from the init function of each example's file.
func registerExample(e *Example) {
	examples = append(examples, e)
	slices.SortFunc(examples, func(a, b *Example) int { return a.order - b.order })
}

// Examples returns every example, the usual one first. They must not be changed.
func Examples() []*Example { return slices.Clone(examples) }

// Write puts the example in dir and returns its study file. It never replaces
// a file that has other content.
func (e *Example) Write(ctx context.Context, dir string, progress func(done, total int)) (string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	scratch, err := os.MkdirTemp(absolute(dir), ".braid-example-")
	if err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	defer os.RemoveAll(scratch)
	if err := guard(func() error { return e.write(ctx, scratch, progress) }); err != nil {
		return "", err
	}
	names, err := newFiles(ctx, scratch, dir)
	if err != nil {
		return "", err
	}
	// The study file goes last, so that it never names files that are not there.
	for _, name := range append(names, study.FileName) {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return "", atomicfile.Explain(path, err)
		}
		if err := os.Rename(filepath.Join(scratch, name), path); err != nil {
			return "", atomicfile.Explain(path, err)
		}
	}
	return filepath.Join(dir, study.FileName), nil
}

// newFiles lists scratch's files, but for the study file, if none would
// replace other content in dir.
func newFiles(ctx context.Context, scratch, dir string) (names []string, err error) {
	err = filepath.WalkDir(scratch, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name := path[len(scratch)+1:]
		if name != study.FileName {
			names = append(names, name)
		}
		there := filepath.Join(dir, name)
		if !exists(there) {
			return nil
		}
		ours, _, err := filehash.File(ctx, path)
		if theirs, _, _ := filehash.File(ctx, there); err == nil && theirs != ours {
			return fmt.Errorf("%s exists and is not the example's. Give a new or empty folder", there)
		}
		return err
	})
	return names, err
}
