package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
)

// loadStudy opens a study, applies --set and reads the data. A key without a
// section belongs to the given one.
func loadStudy(command *cobra.Command, path, section string, overrides []string) (*study.Study, *study.Cohort, error) {
	s, err := study.Open(path, pipeline.Sections())
	if err != nil {
		return nil, nil, err
	}
	if err := override(s, section, overrides); err != nil {
		return nil, nil, err
	}
	progress := newTicker(command.ErrOrStderr())
	defer progress.clear()
	cohort, err := study.Load(command.Context(), s, progress.counting("Reading the data"))
	return s, cohort, err
}

func override(s *study.Study, section string, overrides []string) error {
	for _, text := range overrides {
		if err := overrideOne(s, section, text); err != nil {
			return wrongCall{fmt.Errorf("--set %s: %w", text, err)}
		}
	}
	return nil
}

func overrideOne(s *study.Study, section, text string) error {
	key, value, ok := strings.Cut(text, "=")
	if !ok {
		return fmt.Errorf("expected KEY=VALUE, such as %s=1", key)
	}
	if named, rest, dotted := strings.Cut(strings.TrimSpace(key), "."); dotted {
		section, key = named, rest
	}
	key = strings.TrimSpace(key)
	values := s.Section(section)
	if values == nil {
		return fmt.Errorf("a study has no section [%s]; expected data.KEY, brain.KEY or METHOD.KEY", section)
	}
	declared, err := values.Section().Find(key)
	if err != nil {
		if _, elsewhere := study.Settings.Find(key); elsewhere == nil {
			return fmt.Errorf("[%s] has no setting %q; did you mean \"data.%s\"?", section, key, key)
		}
		return err
	}
	if len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' && declared.Kind != setting.Columns {
		value = value[1 : len(value)-1] // typed as in the study file
	}
	if value == "" && declared.Kind == setting.Columns {
		value = "[]"
	}
	if value != "" && (declared.Kind == setting.Path || declared.Kind == setting.Folder) {
		if value, err = typedPath(s, value); err != nil {
			return err
		}
	}
	return values.Set(key, value)
}

// typedPath finds a relative path from the study or from the working
// directory, and will not choose if each has a file of that name.
func typedPath(s *study.Study, path string) (string, error) {
	here, err := os.Stat(path)
	if err != nil {
		return path, nil
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	there, err := os.Stat(s.Resolve(path))
	switch {
	case err != nil:
		return absolute, nil
	case os.SameFile(here, there):
		return path, nil
	default:
		return "", fmt.Errorf("it could be %s or %s; give the whole path", absolute, s.Resolve(path))
	}
}
