package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/braid/braid/app/internal/atomicfile"
)

// Braid's own bookkeeping within a results folder.
const (
	privateDir  = ".braid"
	startedFile = privateDir + "/started.json"
	stepsDir    = privateDir + "/steps"
)

// started marks a folder as Braid's own, from before its first result.
type started struct {
	Format      int    `json:"format"`
	Method      string `json:"method"`
	Fingerprint string `json:"fingerprint"`
}

// Claim says what is about to be written to a folder.
type Claim struct {
	Method      string
	Fingerprint string
	// Overwrite allows replacing other results of Braid's, or the same ones.
	Overwrite bool
	// Shard names a share of the steps. Different shards may write together.
	Shard string
}

// Begin locks dir for a run. New and resumed runs write in place. A run that
// replaces other results writes beside them until it has finished.
func Begin(dir string, claim Claim) (*Draft, error) {
	dir, err := realPath(dir)
	if err != nil {
		return nil, err
	}
	restoreInterruptedSwap(dir)
	if err := refuseForeign(dir); err != nil {
		return nil, err
	}
	d := &Draft{Writer: newWriter(dir), target: dir, claim: claim, made: !exists(dir), steps: map[string]record{}}
	if err := d.take(); err != nil {
		d.unlock()
		return nil, err
	}
	return d, nil
}

func (d *Draft) take() error {
	if err := d.lock(d.target); err != nil {
		return err
	}
	// Shards start together: one at a time looks at the folder and marks it.
	turn := flock.New(filepath.Join(d.target, privateDir, "turn.lock"))
	if err := turn.Lock(); err != nil {
		return atomicfile.Explain(d.target, err)
	}
	defer turn.Close()

	finished := exists(filepath.Join(d.target, runFile))
	held := fingerprintOf(d.target)
	same := held == d.claim.Fingerprint
	switch {
	case !finished && (same || d.holdsNothing()):
	case d.claim.Overwrite:
		if err := d.moveBeside(); err != nil {
			return err
		}
	case !same:
		return fmt.Errorf("%s holds a run with other inputs or settings. Choose a new folder, or replace that run with --overwrite", d.target)
	default:
		d.finished = true
		return nil
	}
	return writeJSON(filepath.Join(d.dir, startedFile), &started{format, d.claim.Method, d.claim.Fingerprint})
}

// holdsNothing reports whether an unfinished folder can be taken over. A shard
// may have company that has yet to finish its first step.
func (d *Draft) holdsNothing() bool {
	if d.claim.Shard != "" {
		return fingerprintOf(d.target) == ""
	}
	return len(receipts(d.target)) == 0
}

func (d *Draft) moveBeside() error {
	d.dir = beside(d.target, "next")
	if fingerprintOf(d.dir) != d.claim.Fingerprint || exists(filepath.Join(d.dir, runFile)) {
		if err := os.RemoveAll(d.dir); err != nil {
			return atomicfile.Explain(d.dir, err)
		}
	}
	return d.lock(d.dir)
}

// lock uses the system's file locks, which end with the process, however it dies.
func (d *Draft) lock(dir string) error {
	private := filepath.Join(dir, privateDir)
	if err := os.MkdirAll(private, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	whole := flock.New(filepath.Join(private, "run.lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	d.locks = append(d.locks, whole)
	attempts := []func() (bool, error){whole.TryLock}
	if d.claim.Shard != "" {
		share := flock.New(within(private, d.claim.Shard+".lock"))
		d.locks = append(d.locks, share)
		attempts = []func() (bool, error){whole.TryRLock, share.TryLock}
	}
	for _, attempt := range attempts {
		if got, err := attempt(); err != nil {
			return atomicfile.Explain(dir, err)
		} else if !got {
			return fmt.Errorf("another Braid is writing %s. Wait until it ends, or choose another folder", d.target)
		}
	}
	return nil
}

func (d *Draft) unlock() {
	for _, lock := range d.locks {
		_ = lock.Close() // the process's end would release it too
	}
	d.locks = nil
}

func fingerprintOf(dir string) string {
	if run, err := readRun(dir); err == nil {
		return run.Fingerprint
	}
	if mark := readJSON[started](filepath.Join(dir, startedFile)); mark != nil {
		return mark.Fingerprint
	}
	return ""
}

func refuseForeign(dir string) error {
	if exists(filepath.Join(dir, runFile)) {
		// A damaged run.json in a folder with Braid's mark can be written again.
		if _, err := readRun(dir); err == nil || errors.Is(err, errNewer) || !exists(filepath.Join(dir, startedFile)) {
			return err
		}
	}
	// Listed first: a shard that starts alongside marks the folder before it fills it.
	entries, err := os.ReadDir(dir)
	if mark := readJSON[started](filepath.Join(dir, startedFile)); mark != nil {
		if mark.Format > format {
			return fmt.Errorf("%s has format %d, from a newer Braid; this one writes format %d. Choose a new folder", dir, mark.Format, format)
		}
		return nil
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s cannot hold results (%w). Give a new or empty folder", dir, err)
	}
	for _, entry := range entries {
		if !slices.Contains([]string{privateDir, ".DS_Store", "Thumbs.db", "desktop.ini"}, entry.Name()) {
			return fmt.Errorf("%s holds files that are not Braid's results, such as %s; Braid never overwrites those. Give a new or empty folder", dir, entry.Name())
		}
	}
	return nil
}

func realPath(dir string) (string, error) {
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return filepath.Abs(dir)
}

// Unfinished returns the folder directly under parent that holds a stopped run
// with this fingerprint, or "".
func Unfinished(parent, fingerprint string) string {
	entries, _ := os.ReadDir(parent) // no folder yet means no runs yet
	for _, entry := range entries {
		dir := filepath.Join(parent, entry.Name())
		if entry.Name()[0] != '.' && !exists(filepath.Join(dir, runFile)) && fingerprintOf(dir) == fingerprint {
			return dir
		}
	}
	return ""
}
