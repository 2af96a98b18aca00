package study

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/internal/subject"
	"github.com/braid/braid/io/table"
)

const (
	// FileName is the usual name of a study file.
	FileName = "study.toml"
	format   = 1
	// A study file is a page of settings; anything this long is something else.
	maxStudyBytes = 1 << 20
)

var topKeys = []string{"format", "scans", "participants", "regions", "simulated", "saved_in"}

// Open reads a study file, or the study.toml of a folder, and its scans table.
// sections declares the methods' settings. All the file's mistakes are reported
// at once; the data files are not looked at until Load.
func Open(path string, sections []setting.Section) (*Study, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		path = filepath.Join(path, FileName)
		info, err = os.Stat(path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such study file (%w); importing a folder of data makes one", path, fs.ErrNotExist)
	}
	if err == nil && (info.Size() > maxStudyBytes || !info.Mode().IsRegular()) {
		return nil, fmt.Errorf("%s: expected a study file such as %s; to make one from data, import it", path, FileName)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	s := New(sections)
	s.stored.Path = path
	if err := s.decode(text); err != nil {
		return nil, err
	}
	if err := s.readTable(); err != nil {
		return nil, err
	}
	s.stored.StudyHash = s.hash()
	return s, nil
}

func (s *Study) decode(text []byte) error {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	text = mendWindowsPaths(text)
	var file map[string]any
	if err := toml.Unmarshal(text, &file); err != nil {
		return syntaxError(s.Path(), text, err)
	}
	// A newer format may have keys that this one lacks, so it comes first.
	if version, ok := file["format"].(int64); ok && version > format {
		return fmt.Errorf("%s: this study has format %d, and this Braid reads format %d; open it with a newer Braid", s.Path(), version, format)
	}
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(file)) {
		for _, err := range s.decodeKey(key, file[key]) {
			mistakes = append(mistakes, fmt.Errorf("%s: %w", s.Path(), err))
		}
	}
	if _, given := file["scans"]; !given {
		mistakes = append(mistakes, fmt.Errorf(`%s: no scans table is named; add a line such as scans = "scans.csv"`, s.Path()))
	}
	s.stored.Comments = readComments(text)
	return errors.Join(mistakes...)
}

func (s *Study) decodeKey(key string, value any) (mistakes []error) {
	entries, isSection := value.(map[string]any)
	if values := s.Section(key); values != nil && isSection {
		for _, name := range slices.Sorted(maps.Keys(entries)) {
			err := values.SetDecoded(name, entries[name])
			if _, unknown := values.Section().Find(name); unknown != nil && slices.Contains(topKeys, name) {
				err = fmt.Errorf("%s is under [%s]; move it above the first section", name, key)
			}
			if err != nil {
				mistakes = append(mistakes, err)
			}
		}
		return mistakes
	}
	paths := map[string]*string{"scans": &s.stored.Table, "participants": &s.Participants, "regions": &s.Regions, "saved_in": &s.stored.SavedIn}
	ok, expected := false, ""
	switch {
	case paths[key] != nil:
		*paths[key], ok = value.(string)
		ok, expected = ok && (key != "scans" || s.stored.Table != ""), "a path in quotes"
	case key == "simulated":
		s.Simulated, ok = value.(bool)
		expected = "true or false"
	case key == "format":
		ok, expected = value == int64(format), fmt.Sprint("the number ", format)
	default:
		return []error{s.unknownKey(key, isSection)}
	}
	if !ok {
		return []error{fmt.Errorf("%s: expected %s, found %#v", key, expected, value)}
	}
	return nil
}

func (s *Study) unknownKey(key string, isSection bool) error {
	var names []string
	for _, values := range s.sections {
		section := values.Section()
		if _, err := section.Find(key); err == nil && !isSection {
			return fmt.Errorf("%s is outside any section; move it under [%s]", key, section.Name)
		}
		names = append(names, section.Name)
	}
	switch {
	case isSection:
		return fmt.Errorf("there is no section [%s]; did you mean [%s]?", key, setting.Nearest(key, names))
	case slices.Contains(names, key):
		return fmt.Errorf("%s is a section; write [%s] on a line, and its settings below", key, key)
	}
	return fmt.Errorf("there is no key %q; did you mean %q?", key, setting.Nearest(key, topKeys))
}

func syntaxError(path string, text []byte, err error) error {
	reason := strings.TrimPrefix(err.Error(), "toml: ")
	var located *toml.DecodeError
	if !errors.As(err, &located) {
		return fmt.Errorf("%s: %s", path, reason)
	}
	line, _ := located.Position()
	lines := strings.Split(string(text), "\n")
	found := strings.TrimSpace(lines[min(line, len(lines))-1])
	return fmt.Errorf(`%s: line %d: expected a study file's key = value, with text in "quotes", found %.60q (%s)`, path, line, found, reason)
}

// mendWindowsPaths reads "data\new.csv" as its writer meant it. TOML would see
// a line break there, and refuse most other pasted Windows paths.
func mendWindowsPaths(text []byte) []byte {
	lines := strings.SplitAfter(string(text), "\n")
	for i, line := range lines {
		key, value, _ := strings.Cut(line, "=")
		quoted, opens := strings.CutPrefix(strings.TrimLeft(value, " \t"), `"`)
		inside, rest, closes := strings.Cut(quoted, `"`)
		if opens && closes && hasBareBackslash(inside) && !strings.Contains(key, "#") {
			lines[i] = key + `= "` + strings.ReplaceAll(inside, `\`, "/") + `"` + rest
		}
	}
	return []byte(strings.Join(lines, ""))
}

// hasBareBackslash reports a backslash that is not one of the escapes Save writes.
func hasBareBackslash(text string) bool {
	for i := 0; i < len(text)-1; i++ {
		if text[i] != '\\' {
			continue
		}
		i++
		unicode := text[i] == 'u' && i+5 <= len(text) && strings.Trim(text[i+1:i+5], "0123456789abcdefABCDEF") == ""
		if text[i] != '\\' && !unicode {
			return true
		}
	}
	return false
}

func (s *Study) readTable() error {
	path := s.Resolve(s.stored.Table)
	if !exists(path) {
		return fmt.Errorf("%s: the scans table %s does not exist; put it back, or correct the line scans = %q", s.Path(), path, s.stored.Table)
	}
	scans, err := readScans(path)
	if err != nil {
		return err
	}
	s.Scans = scans
	// On disk a path starts from the file that names it; here, from the study.
	if from := filepath.Dir(path); from != s.Dir() {
		s.Scans.mapPaths(unsplit, func(cell string) string {
			if isAbsolute(cell) {
				return cell
			}
			return relativeTo(s.Dir(), resolve(from, cell))
		})
	}
	s.stored.TableHash = filehash.Bytes(s.Scans.encode(','))
	return nil
}

// readOwnTable reads a table as Save writes it, in which no row can be a
// comment or a total whatever it looks like; nil for any other file.
func readOwnTable(path string) *Table {
	text, err := os.ReadFile(path)
	if err != nil || !bytes.HasPrefix(text, []byte(SubjectColumn+",")) || !utf8.Valid(text) {
		return nil
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil
	}
	own := &Table{}
	for _, name := range rows[0] {
		if own.AddColumn(name) != nil {
			return nil
		}
	}
	own.rows = lists.Filter(rows[1:], func(cells []string) bool { return len(lists.Given(cells)) > 0 })
	if !bytes.Equal(own.encode(','), text) || !own.hasFunctionalColumn() {
		return nil
	}
	return own
}

func readScans(path string) (*Table, error) {
	if own := readOwnTable(path); own != nil {
		return own, nil
	}
	read, err := table.Read(path)
	if err != nil {
		return nil, err
	}
	scans := &Table{}
	for i, name := range read.Header {
		if columnKey(name) == "" {
			name = fmt.Sprint("column_", i+1)
		}
		if scans.AddColumn(name) != nil {
			return nil, fmt.Errorf("%s: two columns are called %q; rename one", path, name)
		}
	}
	for _, cells := range read.Rows {
		row := scans.AddRow()
		for i, cell := range cells[:min(len(cells), len(scans.columns))] {
			scans.rows[row][i] = strings.TrimSpace(cell)
		}
	}
	if i := read.Index(subject.Headings...); i >= 0 && scans.index(SubjectColumn) < 0 {
		scans.columns[i] = SubjectColumn
	}
	if i := read.Index(SeriesColumn); i >= 0 && scans.index(SeriesColumn) < 0 {
		scans.columns[i] = SeriesColumn
	}
	return scans, nil
}
