package results

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/release"
)

// Draft is a results folder being written. Close it in every case.
type Draft struct {
	*Writer
	target   string // where the results end up; Writer.dir differs while they replace others
	claim    Claim
	made     bool // target did not exist before
	finished bool // target holds this very run, finished
	locks    []*flock.Flock
	steps    map[string]record
}

// Fingerprint returns the one that was claimed.
func (d *Draft) Fingerprint() string { return d.claim.Fingerprint }

// Finished returns the folder if it already holds this very run with all its
// files, and nil otherwise.
func (d *Draft) Finished() *Folder {
	if !d.finished {
		return nil
	}
	f, err := Open(d.target)
	if err != nil || slices.ContainsFunc(f.Run.Files, func(name string) bool { return !exists(f.Path(name)) }) {
		return nil
	}
	return f
}

// Finish completes run with what was written, and publishes the folder.
func (d *Draft) Finish(run Run) error {
	for _, name := range slices.Sorted(maps.Keys(d.steps)) {
		d.add(d.steps[name])
	}
	run.Format, run.Version, run.Finished = format, release.Version, time.Now().UTC().Truncate(time.Millisecond)
	run.Method, run.Fingerprint = d.claim.Method, d.claim.Fingerprint
	run.Files, run.Facts = slices.Sorted(maps.Keys(d.wrote.Sizes)), d.wrote.Facts
	// Empty lists are written as [], which R and MATLAB read better than null.
	run.Warnings = append(append([]string{}, run.Warnings...), d.wrote.Warnings...)
	run.Findings = append([]string{}, d.wrote.Findings...)
	run.Excluded, run.Notes = append([]string{}, run.Excluded...), append([]string{}, run.Notes...)
	run.Preparation = append([]string{}, run.Preparation...)

	removeScratch(d.dir)
	if err := writeJSON(filepath.Join(d.dir, runFile), &run); err != nil {
		return err
	}
	if d.dir != d.target {
		if err := d.replaceTarget(); err != nil {
			return atomicfile.Explain(d.target, err)
		}
	}
	d.finished = true
	return nil
}

// Close releases the folder. An unfinished run with no committed step has
// nothing to resume from, so what it wrote is taken away again.
func (d *Draft) Close() {
	if d.finished || d.claim.Shard != "" || len(receipts(d.dir)) > 0 {
		d.unlock()
		return
	}
	if d.dir != d.target {
		d.unlock()
		_ = os.RemoveAll(d.dir) // a later run clears what is left
		return
	}
	for name := range d.wrote.Sizes {
		for path := within(d.dir, name); path != d.dir && os.Remove(path) == nil; {
			path = filepath.Dir(path)
		}
	}
	removeScratch(d.dir)
	d.unlock()
	// Whatever a killed run left keeps the mark that makes the folder Braid's.
	if entries, _ := os.ReadDir(d.dir); len(entries) == 1 {
		_ = os.RemoveAll(filepath.Join(d.dir, privateDir))
		if d.made {
			_ = os.Remove(d.dir)
		}
	}
}

// removeScratch clears the half-written files of a killed run.
func removeScratch(dir string) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && atomicfile.IsScratch(entry.Name()) {
			_ = os.Remove(path) // they are hidden and harmless
		}
		return nil
	})
}
