package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/npy"
)

const nameFile = "name.txt"

var errNewer = errors.New("from a newer Braid")

// Folder is a finished results folder. Its methods are safe for concurrent
// use; what they return is shared and must not be changed.
type Folder struct {
	Dir     string
	Run     Run
	Regions []atlas.Region
	// Scans has subject, condition and the covariates of each scan used, in order.
	Scans *Table

	mutex  sync.Mutex
	arrays map[string]*array.Array
	tables map[string]*Table
}

// Open reads a results folder, given as its path or that of its run.json.
func Open(dir string) (*Folder, error) {
	if filepath.Base(dir) == runFile {
		dir = filepath.Dir(dir)
	}
	run, err := readRun(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir, Run: *run}
	if f.Scans, err = f.Table(scansFile); err != nil {
		return nil, err
	}
	regions, err := f.Table(regionsFile)
	if err != nil {
		return nil, err
	}
	f.Regions = regionsOf(regions)
	return f, nil
}

// IsFolder reports whether dir is a results folder, finished or not.
func IsFolder(dir string) bool {
	return exists(filepath.Join(dir, runFile)) || exists(filepath.Join(dir, startedFile))
}

// List opens the finished results folders directly under dir, newest first.
// It also says which others there are: unfinished, damaged or too new.
func List(dir string) (folders []*Folder, unopened []error) {
	entries, _ := os.ReadDir(dir) // no folder yet means no runs yet
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || !IsFolder(path) {
			continue
		}
		if f, err := Open(path); err != nil {
			unopened = append(unopened, err)
		} else {
			folders = append(folders, f)
		}
	}
	slices.SortStableFunc(folders, func(a, b *Folder) int { return b.Run.Finished.Compare(a.Run.Finished) })
	return folders, unopened
}

func readRun(dir string) (*Run, error) {
	path := filepath.Join(dir, runFile)
	content, err := os.ReadFile(path)
	switch {
	case err == nil:
	case exists(filepath.Join(dir, startedFile)):
		return nil, fmt.Errorf("%s: this run is unfinished. Run the same analysis again to resume it", dir)
	case errors.Is(err, fs.ErrPermission):
		return nil, err
	default:
		return nil, fmt.Errorf("%s: expected a results folder, but found no %s there. Give the folder that a run wrote", dir, runFile)
	}
	// A newer format may have changed any other field's type.
	var head struct{ Format int }
	if json.Unmarshal(content, &head) == nil && head.Format > format {
		return nil, fmt.Errorf("%s has format %d, %w; this one reads format %d. Update Braid to open it", path, head.Format, errNewer, format)
	}
	var run Run
	if err := json.Unmarshal(content, &run); err != nil {
		return nil, damaged(path, err)
	}
	if run.Format < 1 || run.Method == "" {
		return nil, fmt.Errorf("%s names no format and method, so it is not Braid's. Give the folder that a run wrote", path)
	}
	return &run, nil
}

// Name returns what the user called the run; at first, the folder's name.
func (f *Folder) Name() string {
	content, _ := os.ReadFile(f.Path(nameFile)) // absent until renamed
	if name := strings.TrimSpace(string(content)); name != "" {
		return name
	}
	if absolute, err := filepath.Abs(f.Dir); err == nil {
		return filepath.Base(absolute)
	}
	return filepath.Base(f.Dir)
}

// Rename changes Name. The folder stays where scripts expect it.
func (f *Folder) Rename(name string) error {
	return atomicfile.WriteBytes(f.Path(nameFile), []byte(strings.TrimSpace(name)+"\n"))
}

// Path returns the place of a file, named with forward slashes. No name leads
// out of the folder.
func (f *Folder) Path(name string) string { return within(f.Dir, name) }

// Has reports whether the run wrote a file.
func (f *Folder) Has(name string) bool { return slices.Contains(f.Run.Files, name) }

// ReadFile returns a file's content.
func (f *Folder) ReadFile(name string) ([]byte, error) {
	content, err := os.ReadFile(f.Path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, damaged(f.Path(name), fs.ErrNotExist)
	}
	return content, err
}

// Array returns an .npy file, and keeps it for the next call.
func (f *Folder) Array(name string) (*array.Array, error) {
	return readOnce(f, &f.arrays, name, npy.Decode)
}

// Table returns a .tsv file, and keeps it for the next call.
func (f *Folder) Table(name string) (*Table, error) {
	return readOnce(f, &f.tables, name, decodeTable)
}

func readOnce[T Table | array.Array](f *Folder, kept *map[string]*T, name string, decode func([]byte) (*T, error)) (*T, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if value, ok := (*kept)[name]; ok {
		return value, nil
	}
	content, err := f.ReadFile(name)
	if err != nil {
		return nil, err
	}
	value, err := decode(content)
	if err != nil {
		return nil, damaged(f.Path(name), err)
	}
	if *kept == nil {
		*kept = map[string]*T{}
	}
	(*kept)[name] = value
	return value, nil
}

func damaged(path string, cause error) error {
	return fmt.Errorf("%s is not as the run wrote it (%w). Restore it, or run the analysis again", path, cause)
}

func within(dir, name string) string {
	return filepath.Join(dir, filepath.Clean(string(filepath.Separator)+filepath.FromSlash(name)))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
