package pipeline

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
)

// origin is what a run is made from.
type origin struct {
	inputs      []results.Input
	streamed    []string
	fingerprint string
}

func (m *Method) origin(ctx context.Context, j *job) (*origin, error) {
	o, hashes := &origin{}, map[string]string{}
	for _, input := range j.Cohort.Inputs {
		hashes[input.Path] = input.Hash
		o.inputs = append(o.inputs, results.Input{Path: portable(j.Study.Dir(), input.Path), Size: input.Size, Hash: input.Hash})
	}
	for _, path := range listed(m.inputs, &j.task, hashes) {
		input, err := j.digest(ctx, path)
		if err != nil {
			return nil, err
		}
		hashes[path], o.inputs = input.Hash, append(o.inputs, input)
	}
	o.streamed = listed(m.streamed, &j.task, hashes)
	for _, path := range o.streamed {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		hashes[path], _ = filehash.Sample(path) // an unreadable scan fails alone, in its step
	}
	o.fingerprint = m.fingerprint(j.Study, hashes)
	return o, nil
}

// listed returns the distinct files of a list that are not yet known.
func listed(list func(*task) []string, t *task, known map[string]string) []string {
	if list == nil {
		return nil
	}
	paths := slices.DeleteFunc(slices.Clone(list(t)), func(path string) bool { return path == "" || known[path] != "" })
	slices.Sort(paths)
	return slices.Compact(paths)
}

// fingerprint goes by files' contents, not their places, so that a moved study
// resumes; and leaves defaults out, so that a later Braid with more settings does.
func (m *Method) fingerprint(s *study.Study, hashes map[string]string) string {
	content := func(cell string) string {
		if hash := hashes[s.Resolve(cell)]; hash != "" {
			return hash
		}
		if at := strings.LastIndex(cell, "#"); at >= 0 {
			return hashes[s.Resolve(cell[:at])] + cell[at:]
		}
		return ""
	}
	text := fmt.Appendln(nil, m.Name, s.Simulated, slices.Compact(slices.Sorted(maps.Values(hashes))))
	for _, values := range m.sections(s) {
		for _, declared := range values.Section().Settings {
			value := values.Text(declared.Key)
			if value == declared.Default {
				continue
			}
			if declared.Kind == setting.Path || declared.Kind == setting.Folder {
				value = content(value)
			}
			text = fmt.Appendf(text, "%s.%s=%q\n", values.Section().Name, declared.Key, value)
		}
	}
	for _, column := range s.Scans.Columns() {
		for row := range s.Scans.Len() {
			cell := s.Scans.Cell(row, column)
			if study.IsFileColumn(column) {
				cell = content(cell)
			}
			text = fmt.Appendf(text, "%q=%q\n", column, cell)
		}
	}
	return filehash.Bytes(text)
}

// sections returns the settings that bear on the method's results.
func (m *Method) sections(s *study.Study) []*setting.Values {
	return []*setting.Values{s.Section(study.Settings.Name), s.Section(atlas.Settings.Name), s.Section(m.Name)}
}

func (m *Method) settingsUsed(s *study.Study) map[string]map[string]json.RawMessage {
	used := map[string]map[string]json.RawMessage{}
	for _, values := range m.sections(s) {
		used[values.Section().Name] = values.JSON()
	}
	return used
}

// allInputs adds the streamed files, but for those that cannot be read.
func (o *origin) allInputs(ctx context.Context, j *job) []results.Input {
	inputs := append([]results.Input{}, o.inputs...)
	for _, path := range o.streamed {
		if input, err := j.digest(ctx, path); err == nil {
			inputs = append(inputs, input)
		}
	}
	return inputs
}

// confirm reads the streamed files whole, since the fingerprint only samples them.
func (o *origin) confirm(ctx context.Context, j *job, finished *results.Folder) error {
	if j.sharded() {
		return nil
	}
	recorded := map[string]bool{}
	for _, input := range finished.Run.Inputs {
		recorded[input.Hash] = true
	}
	for _, input := range o.allInputs(ctx, j) {
		if !recorded[input.Hash] {
			return fmt.Errorf("%s holds a run made before %s changed. Choose a new folder, or replace that run with --overwrite", finished.Dir, input.Path)
		}
	}
	return ctx.Err()
}

// portable names a file within dir relatively, so that the two can move together.
func portable(dir, path string) string {
	if inside, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(inside) {
		path = inside
	}
	return filepath.ToSlash(path)
}

// relative leads from dir to path, or is path itself across Windows drives.
func relative(dir, path string) string {
	if between, err := filepath.Rel(absolute(dir), absolute(path)); err == nil {
		path = between
	}
	return filepath.ToSlash(path)
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
