package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/setting"
)

// Save writes the study to its file. A scans table is written only if it was
// edited, and never over one that Braid could not write again as it is: a
// workbook, say, stays untouched, and the study takes a new table beside it.
func (s *Study) Save() error {
	if s.Path() == "" {
		return errors.New("the study has no file yet; choose one with Save As")
	}
	return s.SaveAs(s.Path())
}

// SaveAs writes the study to a file, and its tables beside it, changing paths
// so that they still lead to the same files. On failure the study is unchanged.
func (s *Study) SaveAs(path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot save the study: %w", err)
	}
	saved := s.Clone()
	saved.moveTo(path)
	if saved.Regions == "" && saved.listed != nil {
		if saved.Regions, err = writeBeside(path, "regions", ".tsv", encodeRegions(saved.listed)); err != nil {
			return err
		}
	}
	saved.listed = nil
	if err := saved.writeTable(path == s.Path()); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(path, saved.encode()); err != nil {
		return err
	}
	// Forms hold on to the table and the sections, so those keep their addresses.
	*s.Scans = *saved.Scans
	for i, values := range saved.sections {
		*s.sections[i] = *values
	}
	s.Participants, s.Regions, s.listed, s.stored = saved.Participants, saved.Regions, nil, saved.stored
	s.stored.StudyHash = s.hash()
	return nil
}

// moveTo makes the study's paths start from another study file.
func (s *Study) moveTo(path string) {
	dir, outside := filepath.Dir(path), false
	s.mapPaths(func(old string) string {
		target := s.Resolve(old)
		moved := relativeTo(dir, target)
		if target == resolve(dir, old) && !isAbsolute(old) || !filepath.IsAbs(target) {
			moved = old
		}
		outside = outside || strings.HasPrefix(moved, "..")
		return moved
	})
	s.stored.Path, s.stored.SavedIn = path, ""
	if outside {
		s.stored.SavedIn = filepath.ToSlash(dir)
	}
}

// relativeTo spells a path from dir if the two are near enough to be moved together.
func relativeTo(dir, path string) string {
	const farthest = 3
	relative, err := filepath.Rel(dir, path)
	if err != nil {
		return filepath.ToSlash(path)
	}
	relative = filepath.ToSlash(relative)
	climbs := strings.Count(relative+"/", "../")
	shared := filepath.Join(dir, strings.Repeat("../", climbs))
	if climbs > farthest || climbs > 0 && filepath.Dir(shared) == shared {
		return filepath.ToSlash(path)
	}
	return relative
}

func (s *Study) writeTable(inPlace bool) (err error) {
	text := s.Scans.encode(',')
	current := s.Resolve(s.stored.Table)
	onDisk, readErr := os.ReadFile(current)
	inPlace = inPlace && readErr == nil
	switch {
	case inPlace && filehash.Bytes(text) == s.stored.TableHash:
	case inPlace && filehash.Bytes(onDisk) == s.stored.TableHash && filepath.Dir(current) == s.Dir():
		err = atomicfile.WriteBytes(current, text)
	default:
		s.stored.Table, err = writeBeside(s.Path(), "scans", ".csv", text)
	}
	s.stored.TableHash = filehash.Bytes(text)
	return err
}

// writeBeside writes a study's table under a name that destroys nothing, and returns it.
func writeBeside(studyPath, stem, extension string, content []byte) (string, error) {
	if base := filepath.Base(studyPath); base != FileName {
		stem = strings.TrimSuffix(base, filepath.Ext(base)) + "-" + stem
	}
	for attempt := 1; ; attempt++ {
		name := stem + extension
		if attempt > 1 {
			name = fmt.Sprintf("%s-%d%s", stem, attempt, extension)
		}
		path := filepath.Join(filepath.Dir(studyPath), name)
		if !exists(path) {
			return name, atomicfile.WriteBytes(path, content)
		}
		if present, err := os.ReadFile(path); err == nil && bytes.Equal(present, content) {
			return name, nil
		}
	}
}

func (s *Study) encode() []byte {
	text := fmt.Sprintf("format = %d\n", format)
	for _, entry := range [][2]string{{"scans", s.stored.Table}, {"participants", s.Participants}, {"regions", s.Regions}, {"saved_in", s.stored.SavedIn}} {
		if entry[1] != "" {
			text += entry[0] + " = " + quote(entry[1]) + "\n"
		}
	}
	if s.Simulated {
		text += "simulated = true\n"
	}
	for _, values := range s.sections {
		section, heading := values.TOML(), "["+values.Section().Name+"]"
		if _, remarked := s.stored.Comments[heading]; section == "" && remarked {
			section = heading + "\n"
		}
		if section != "" {
			text += "\n" + section
		}
	}
	return []byte(withComments(text, s.stored.Comments))
}

func quote(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r < ' ' || r == 0x7f:
			fmt.Fprintf(&quoted, `\u%04x`, r)
		case r == '\\':
			quoted.WriteString(`\\`)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

func encodeRegions(regions []atlas.Region) []byte {
	t := &Table{}
	for _, region := range regions {
		row := t.AddRow()
		t.Set(row, "name", region.Name)
		t.Set(row, "network", region.Network)
		t.Set(row, "hemisphere", region.Hemisphere)
		for axis, name := range []string{"x", "y", "z"} {
			if region.Placed {
				t.Set(row, name, strconv.FormatFloat(region.Centre[axis], 'f', -1, 64))
			}
		}
	}
	return t.encode('\t')
}

// snapshot is a study with its unsaved edits.
type snapshot struct {
	Stored  stored
	File    string
	Columns []string
	Rows    [][]string
	Listed  []atlas.Region
}

// Snapshot returns the study with its unsaved edits, for recovery after a crash.
func (s *Study) Snapshot() ([]byte, error) {
	named := *s
	if named.stored.Table == "" {
		named.stored.Table = "scans.csv"
	}
	return json.Marshal(snapshot{s.stored, string(named.encode()), s.Scans.columns, s.Scans.rows, s.listed})
}

// Restore returns the study that a Snapshot was taken of.
func Restore(data []byte, sections []setting.Section) (*Study, error) {
	var kept snapshot
	if err := json.Unmarshal(data, &kept); err != nil {
		return nil, fmt.Errorf("the recovered study is damaged: %w", err)
	}
	s := New(sections)
	if err := s.decode([]byte(kept.File)); err != nil {
		return nil, err
	}
	s.stored, s.listed, s.Scans = kept.Stored, kept.Listed, &Table{columns: kept.Columns}
	for _, cells := range kept.Rows {
		row := s.Scans.AddRow()
		copy(s.Scans.rows[row], cells)
	}
	return s, nil
}
