package results

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/release"
)

// Step is a part of a run, such as one scan, that outlives a stop: once
// committed, it is not computed again.
type Step struct {
	// Writer takes the step's files, warnings and facts.
	*Writer
	// Done says that an earlier run or a shard has committed this step.
	Done bool

	draft   *Draft
	receipt receipt
}

// receipt proves that a step was finished, and from what.
type receipt struct {
	Name    string `json:"name"`
	Key     string `json:"key"`
	Version string `json:"program_version"`
	record
}

// Step opens a step. It is Done if it was committed under the same name and
// key, by this version of Braid, and its files are still there.
func (d *Draft) Step(name, key string) *Step {
	s := &Step{Writer: newWriter(d.dir), draft: d, receipt: receipt{Name: name, Key: key, Version: release.Version}}
	old := readJSON[receipt](s.receiptPath())
	if s.Done = old != nil && old.Key == key && old.Version == release.Version && allThere(d.dir, old.Sizes); s.Done {
		d.adopt(name, old.record)
	}
	return s
}

// Commit marks the step as finished. Call it once all its files are written.
func (s *Step) Commit() error {
	s.receipt.record = s.wrote
	if err := writeJSON(s.receiptPath(), &s.receipt); err != nil {
		return err
	}
	s.draft.adopt(s.receipt.Name, s.wrote)
	return nil
}

func (s *Step) receiptPath() string {
	_, digest, _ := strings.Cut(filehash.Bytes([]byte(s.receipt.Name)), ":")
	return filepath.Join(s.dir, stepsDir, digest+".json")
}

// adopt keeps steps apart until the end, so that the order in which they
// finished leaves no trace in run.json.
func (d *Draft) adopt(name string, wrote record) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.steps[name] = wrote
}

func receipts(dir string) []*receipt {
	entries, _ := os.ReadDir(filepath.Join(dir, stepsDir)) // absent without steps
	var found []*receipt
	for _, entry := range entries {
		if r := readJSON[receipt](filepath.Join(dir, stepsDir, entry.Name())); r != nil {
			found = append(found, r)
		}
	}
	return found
}

func allThere(dir string, sizes map[string]int64) bool {
	for name, size := range sizes {
		if info, err := os.Stat(within(dir, name)); err != nil || info.Size() != size {
			return false
		}
	}
	return true
}
