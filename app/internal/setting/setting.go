// Package setting declares each setting once. The window's forms, --set, the
// study file, validation and the manual's tables all come from the declaration.
package setting

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Kind says what a setting holds, and so how it is edited and stored.
type Kind int

// The kinds of setting.
const (
	Whole   Kind = iota // a whole number
	Number              // any finite number
	Flag                // true or false
	Choice              // one of Choices
	Text                // free text
	Path                // a file, relative to the study file
	Folder              // a folder, relative to the study file
	Column              // a column of the scans or participants table
	Columns             // a list of such columns
	Level               // a value of the column that the setting LevelOf names
)

// Setting is one declaration.
type Setting struct {
	Key   string
	Label string
	Kind  Kind
	// Default is spelled as after --set. If empty, the setting may stay
	// unset, and Unset says what that means ("automatic", "none").
	Default string
	Unset   string
	// Min and Max bound a number, inclusively, unless both are zero.
	Min, Max float64
	Choices  []string
	LevelOf  string
	Unit     string
	Help     string
	Paper    string // the value that the method's paper used
	Advanced bool
}

// Section is a table of the study file.
type Section struct {
	Name     string
	Settings []Setting
}

// Find returns the setting with a key, or an error that suggests the nearest.
func (s Section) Find(key string) (Setting, error) {
	keys := make([]string, len(s.Settings))
	for i, declared := range s.Settings {
		if declared.Key == key {
			return declared, nil
		}
		keys[i] = declared.Key
	}
	return Setting{}, fmt.Errorf("[%s] has no setting %q; did you mean %q?", s.Name, key, Nearest(key, keys))
}

// Nearest returns the candidate that takes the fewest edits to spell.
func Nearest(word string, candidates []string) string {
	best, fewest := "", math.MaxInt
	for _, candidate := range candidates {
		if edits := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate)); edits < fewest {
			best, fewest = candidate, edits
		}
	}
	return best
}

// Expected describes the values that the setting accepts.
func (s Setting) Expected() string {
	switch s.Kind {
	case Whole:
		return "a whole number" + s.bounds()
	case Number:
		return "a number" + s.bounds()
	case Flag:
		return "true or false"
	case Choice:
		return "one of " + strings.Join(s.Choices, ", ")
	case Path:
		return "a path"
	case Folder:
		return "a folder"
	case Column:
		return "a column's name"
	case Columns:
		return "a list of columns"
	case Level:
		return "a value of the " + s.LevelOf + " column"
	default:
		return "text"
	}
}

func (s Setting) bounded() bool { return s.Min != 0 || s.Max != 0 }

func (s Setting) bounds() string {
	switch {
	case !s.bounded():
		return ""
	case math.IsInf(s.Max, 1):
		return " of at least " + plain(s.Min)
	default:
		return " from " + plain(s.Min) + " to " + plain(s.Max)
	}
}

func (s Setting) admits(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (!s.bounded() || s.Min <= v && v <= s.Max)
}

// canonical checks typed text and returns its one spelling.
func (s Setting) canonical(text string) (string, bool) {
	switch s.Kind {
	case Whole:
		n, err := strconv.Atoi(text)
		return strconv.Itoa(n), err == nil && s.admits(float64(n))
	case Number:
		v, err := strconv.ParseFloat(text, 64)
		return plain(v), err == nil && s.admits(v)
	case Flag:
		on, err := strconv.ParseBool(strings.ToLower(text))
		return strconv.FormatBool(on), err == nil
	case Choice:
		return text, slices.Contains(s.Choices, text)
	case Columns:
		items, ok := parseList(text)
		return spellList(items), ok
	default:
		return text, true
	}
}

func plain(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
