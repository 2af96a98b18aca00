package results

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"sync"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/io/npy"
)

// Writer puts files into a run's folder, each atomically. File names use
// forward slashes. It is safe for concurrent use.
type Writer struct {
	dir   string
	mutex sync.Mutex
	wrote record
}

// record is all that a writer has been given.
type record struct {
	Sizes    map[string]int64   `json:"files"`
	Warnings []string           `json:"warnings"`
	Findings []string           `json:"findings"`
	Facts    map[string]float64 `json:"facts"`
}

func newWriter(dir string) *Writer {
	return &Writer{dir: dir, wrote: record{Sizes: map[string]int64{}, Facts: map[string]float64{}}}
}

// File writes a file of any kind.
func (w *Writer) File(name string, fill func(io.Writer) error) error {
	path := within(w.dir, name)
	if err := atomicfile.Write(path, fill); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	w.add(record{Sizes: map[string]int64{name: info.Size()}})
	return nil
}

// Array writes an .npy file of float64.
func (w *Writer) Array(name string, shape []int, values []float64) error {
	return w.File(name, func(to io.Writer) error { return npy.Write(to, shape, values) })
}

// Table writes a .tsv file.
func (w *Writer) Table(name string, table *Table) error { return w.File(name, table.WriteTSV) }

// Warn records something that the user must know before trusting the results.
func (w *Writer) Warn(format string, args ...any) {
	w.add(record{Warnings: []string{fmt.Sprintf(format, args...)}})
}

// Finding records a result, as a sentence in plain words.
func (w *Writer) Finding(format string, args ...any) {
	w.add(record{Findings: []string{fmt.Sprintf(format, args...)}})
}

// Fact records a number for Run.Facts. One that is not finite is left out.
func (w *Writer) Fact(name string, value float64) {
	if !math.IsNaN(value) && !math.IsInf(value, 0) {
		w.add(record{Facts: map[string]float64{name: value}})
	}
}

// Written returns a reader of the files so far, with no Run, Regions or Scans.
// Each reader keeps what it reads, so take a new one for each scan.
func (w *Writer) Written() *Folder { return &Folder{Dir: w.dir} }

func (w *Writer) add(more record) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	maps.Copy(w.wrote.Sizes, more.Sizes)
	maps.Copy(w.wrote.Facts, more.Facts)
	w.wrote.Findings = append(w.wrote.Findings, more.Findings...)
	for _, warning := range more.Warnings {
		if !slices.Contains(w.wrote.Warnings, warning) {
			w.wrote.Warnings = append(w.wrote.Warnings, warning)
		}
	}
}

func writeJSON[T Run | started | receipt](path string, value *T) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// readJSON returns nil for a file that is absent or unreadable.
func readJSON[T started | receipt](path string) *T {
	content, err := os.ReadFile(path)
	value := new(T)
	if err != nil || json.Unmarshal(content, value) != nil {
		return nil
	}
	return value
}
