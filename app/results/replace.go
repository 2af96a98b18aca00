package results

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/braid/braid/app/internal/atomicfile"
)

// beside names a hidden sibling of dir: on the same disk, so renames are atomic.
func beside(dir, role string) string {
	return filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+".braid-"+role)
}

// replaceTarget swaps the finished draft for the old results.
func (d *Draft) replaceTarget() error {
	if err := carryOverUsersFiles(d.target, d.dir); err != nil {
		return err
	}
	old := d.dir
	if exchange(d.dir, d.target) != nil {
		d.unlock() // Windows will not rename a folder with an open file
		old = beside(d.target, "old")
		if err := os.RemoveAll(old); err != nil {
			return err
		}
		if err := os.Rename(d.target, old); err != nil {
			return err
		}
		if err := os.Rename(d.dir, d.target); err != nil {
			restoreInterruptedSwap(d.target)
			return err
		}
	}
	_ = os.RemoveAll(old) // a later replacement clears what is left
	return nil
}

// restoreInterruptedSwap brings the old results back after a kill between
// replaceTarget's two renames.
func restoreInterruptedSwap(dir string) {
	if !exists(dir) && exists(beside(dir, "next")) {
		_ = os.Rename(beside(dir, "old"), dir) // nearly always, there is none
	}
}

// carryOverUsersFiles keeps whatever no run wrote, such as exported figures,
// notes and styles.
func carryOverUsersFiles(from, to string) error {
	braids := map[string]bool{}
	if run, err := readRun(from); err == nil {
		for _, name := range run.Files {
			braids[within(from, name)] = true
		}
	}
	for _, step := range receipts(from) {
		for name := range step.Sizes {
			braids[within(from, name)] = true
		}
	}
	return filepath.WalkDir(from, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if path == filepath.Join(from, privateDir) {
			return filepath.SkipDir
		}
		kept := filepath.Join(to, path[len(from):])
		if entry.IsDir() || braids[path] || atomicfile.IsScratch(entry.Name()) || exists(kept) {
			return nil
		}
		return linkOrCopy(path, kept)
	})
}

func linkOrCopy(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	if os.Link(from, to) == nil {
		return nil
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
