// Package study keeps the study file and its scans table, proposes one from a
// folder of data, and reads and checks the cohort that it describes.
package study

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/setting"
)

// Study says where a cohort's files are and how to analyse them. Every path in
// it is absolute or relative to Dir. It is not safe for concurrent use: give
// another goroutine a Clone.
type Study struct {
	Scans        *Table
	Participants string // a table with a row a subject, or ""
	Regions      string // a table, label list or atlas with a row a region, or ""
	Simulated    bool

	sections []*setting.Values
	// listed stands in for Regions until Save writes it to a table.
	listed []atlas.Region
	stored stored
}

// stored is what is known of a study's files on disk.
type stored struct {
	Path    string // the study file, absolute; "" until it is saved
	SavedIn string // the folder that it was in when saved, if it points outside
	Table   string // the scans table, relative to Dir or absolute
	// TableHash is of the table's content when it was read or written, and
	// StudyHash of the whole study's.
	TableHash, StudyHash string
	Comments             map[string]comment
}

// New returns an empty study. It has [data], [brain] and the sections given.
func New(sections []setting.Section) *Study {
	s := &Study{Scans: &Table{columns: []string{SubjectColumn}}}
	for _, section := range append([]setting.Section{Settings, atlas.Settings}, sections...) {
		if s.Section(section.Name) == nil {
			s.sections = append(s.sections, setting.NewValues(section))
		}
	}
	s.stored.StudyHash = s.hash()
	return s
}

// Section returns a section's values, to read or change; nil if there is none.
func (s *Study) Section(name string) *setting.Values {
	for _, values := range s.sections {
		if values.Section().Name == name {
			return values
		}
	}
	return nil
}

// Path returns the study file; "" if the study has never been saved.
func (s *Study) Path() string { return s.stored.Path }

// Dir returns the folder that relative paths start from: the study file's, or
// "" for the working directory.
func (s *Study) Dir() string {
	if s.stored.Path == "" {
		return ""
	}
	return filepath.Dir(s.stored.Path)
}

// Clone returns an independent copy.
func (s *Study) Clone() *Study {
	copied := *s
	copied.Scans, copied.sections = s.Scans.clone(), slices.Clone(s.sections)
	for i, values := range s.sections {
		copied.sections[i] = values.Clone()
	}
	return &copied
}

// Modified reports whether the study has edits that are not saved.
func (s *Study) Modified() bool { return s.hash() != s.stored.StudyHash }

func (s *Study) hash() string {
	return filehash.Bytes(slices.Concat(s.encode(), s.Scans.encode(','), encodeRegions(s.listed)))
}

// Resolve returns the absolute path that a path in the study stands for; ""
// for "". Either kind of slash separates folders.
func (s *Study) Resolve(path string) string {
	if path == "" {
		return ""
	}
	here := resolve(s.Dir(), path)
	// A study folder that has moved without its data still finds them.
	if s.stored.SavedIn != "" && strings.HasPrefix(path, "..") && !exists(here) {
		if there := resolve(s.stored.SavedIn, path); exists(there) {
			return there
		}
	}
	return here
}

func resolve(dir, path string) string {
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if isAbsolute(path) {
		return filepath.Clean(path)
	}
	if absolute, err := filepath.Abs(filepath.Join(dir, path)); err == nil {
		return absolute
	}
	return path
}

// isAbsolute also knows the absolute paths of other systems, which can only be relinked.
func isAbsolute(path string) bool {
	return filepath.IsAbs(path) || strings.IndexAny(path, `/\`) == 0 || len(path) > 2 && path[1] == ':' && strings.ContainsAny(path[2:3], `/\`)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// split parts FILE#NAME. A # can also belong to the name of a file or folder.
func (s *Study) split(cell string) (path, pick string) {
	at := strings.LastIndexByte(cell, '#')
	if at < 0 || exists(s.Resolve(cell)) {
		return cell, ""
	}
	if strings.ContainsAny(cell[at:], `/\`) && !exists(s.Resolve(cell[:at])) {
		return cell, ""
	}
	return cell[:at], cell[at+1:]
}

// mapPaths replaces every path in the study.
func (s *Study) mapPaths(change func(path string) string) {
	changed := func(cell string) string {
		if cell == "" {
			return ""
		}
		path, pick := s.split(cell)
		return joinPick(change(path), pick)
	}
	s.Scans.mapPaths(s.split, change)
	s.Participants, s.Regions = changed(s.Participants), changed(s.Regions)
	for _, values := range s.sections {
		for _, declared := range values.Section().Settings {
			if (declared.Kind == setting.Path || declared.Kind == setting.Folder) && values.IsSet(declared.Key) {
				_ = values.Set(declared.Key, changed(values.Text(declared.Key))) // any text is a path
			}
		}
	}
}
