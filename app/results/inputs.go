package results

import (
	"context"
	"path/filepath"

	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/lists"
)

// Input is a file that a run read.
type Input struct {
	// Path is relative to the study file's folder, if it lies within it.
	Path string `json:"path"`
	Size int64  `json:"size"`
	Hash string `json:"hash"`
}

// StudyPath returns where the run's study file should be, or "" if it had none.
func (f *Folder) StudyPath() string {
	if f.Run.Study == "" {
		return ""
	}
	return resolve(f.Dir, f.Run.Study)
}

// ChangedInputs returns the inputs whose content is no longer what the run
// read, which makes the results stale. A file that is gone is not listed:
// results outlive their data.
func (f *Folder) ChangedInputs(ctx context.Context) ([]string, error) {
	var changed []string
	for _, input := range f.Run.Inputs {
		hash, _, err := filehash.File(ctx, resolve(filepath.Dir(f.StudyPath()), input.Path))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err == nil && hash != input.Hash {
			changed = append(changed, input.Path)
		}
	}
	return changed, nil
}

// StaleWarning words what ChangedInputs found; it is empty if nothing changed.
func StaleWarning(changed []string) []string {
	const mostNamed = 3
	if len(changed) == 0 {
		return nil
	}
	return []string{"These results are stale: " + lists.Some(changed, mostNamed) + " changed after the run. Run the analysis again to bring them up to date."}
}

func resolve(dir, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}
