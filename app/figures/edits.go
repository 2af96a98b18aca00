package figures

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/render"
)

const editsFile = "figures.json"

// edits is the content of figures.json: what the user changed.
type edits struct {
	Styles       map[string]render.Style     `json:"styles,omitempty"`
	Selections   map[string]render.Selection `json:"selections,omitempty"`
	Thresholds   map[string]float64          `json:"thresholds,omitempty"`
	Compositions []Composition               `json:"compositions,omitempty"`

	unreadable bool
}

func (s *Set) readEdits() error {
	s.edits = edits{Styles: map[string]render.Style{}, Selections: map[string]render.Selection{}, Thresholds: map[string]float64{}}
	path := s.Folder.Path(editsFile)
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var saved edits
	if err == nil {
		err = json.Unmarshal(content, &saved)
	}
	if err == nil {
		err = saved.checkNames()
	}
	if err != nil {
		s.edits.unreadable = true
		return fmt.Errorf("%s cannot be read (%w), so figures have their first styles. Mend or remove that file", path, err)
	}
	maps.Copy(s.edits.Styles, saved.Styles)
	maps.Copy(s.edits.Selections, saved.Selections)
	maps.Copy(s.edits.Thresholds, saved.Thresholds)
	s.edits.Compositions = saved.Compositions
	return nil
}

// checkNames keeps exports in their folder, since a figure's name becomes a file's.
func (e edits) checkNames() error {
	for _, c := range e.Compositions {
		if c.Name != plaintext.FileName(c.Name) {
			return fmt.Errorf("expected a composed figure's name such as composed_1, found %q", c.Name)
		}
	}
	return nil
}

// View returns a figure's saved view, which is the one that is exported.
func (s *Set) View(figure Figure) View {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return View{
		Style:      s.edits.Styles[figure.Name].Clone(),
		Selection:  s.edits.Selections[figure.Name],
		Thresholds: maps.Clone(s.edits.Thresholds),
	}
}

// SaveView keeps a figure's style and thresholds with the run, and its
// selection if the figure Follows it. If the folder cannot be written, the
// view still holds until the set is closed.
func (s *Set) SaveView(figure Figure, view View) error {
	return s.edit(func(e *edits) {
		e.Styles[figure.Name] = view.Style.Clone()
		if figure.Follows {
			e.Selections[figure.Name] = view.Selection
		}
		for _, slider := range figure.Sliders {
			e.Thresholds[slider.Key] = view.Threshold(slider)
			// An unmoved slider must follow the setting of a run that replaces this one.
			if e.Thresholds[slider.Key] == slider.Default {
				delete(e.Thresholds, slider.Key)
			}
		}
	})
}

// Compositions returns the figures that the user composed.
func (s *Set) Compositions() []Composition {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.edits.Compositions)
}

func (s *Set) edit(change func(*edits)) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change(&s.edits)
	path := s.Folder.Path(editsFile)
	if s.edits.unreadable {
		if err := os.Rename(path, path+".unreadable"); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return atomicfile.Explain(path, err)
		}
		s.edits.unreadable = false
	}
	content, err := json.MarshalIndent(s.edits, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, append(content, '\n'))
}
