package study

import (
	"errors"
	"fmt"
	"strings"

	"github.com/braid/braid/app/internal/lists"
)

// Severity says what a problem means for a run.
type Severity int

// The severities, gravest first.
const (
	Error   Severity = iota // nothing can run until it is mended
	Warning                 // a run may mislead
	Note                    // something was done to the data, rightly
)

// String returns "error", "warning" or "note".
func (s Severity) String() string { return [...]string{"error", "warning", "note"}[s] }

// Problem is something about a study that its user must know.
type Problem struct {
	Severity Severity
	File     string // the file concerned, if it is one; Message does not repeat it
	Message  string // what was found, what was expected, and what to do
	Rows     []int  // the rows of the scans table concerned, from 0
	Fixes    []Fix  // alternatives, the likeliest first
}

// String returns the file and the message.
func (p Problem) String() string {
	if p.File == "" {
		return p.Message
	}
	return p.File + ": " + p.Message
}

// Pick says what the user must choose before a fix can be applied.
type Pick int

// What a fix can ask for.
const (
	PickNothing Pick = iota
	PickFile
	PickFolder
)

// Fix is an edit to a study that mends a problem.
type Fix struct {
	Label string // for a button
	Pick  Pick
	apply func(s *Study, picked string) error
}

// Apply edits the study that the problem was found in, or a clone of it. picked
// is the path that Pick asks for. A fix that searches a folder may take a while.
func (f Fix) Apply(s *Study, picked string) error { return f.apply(s, picked) }

// SetFix returns the fix that gives a setting a value.
func SetFix(label, section, key, value string) Fix {
	return Fix{Label: label, apply: func(s *Study, _ string) error { return s.Section(section).Set(key, value) }}
}

// PathFix returns the fix that sets a setting to a file that the user picks.
func PathFix(label, section, key string) Fix {
	return Fix{Label: label, Pick: PickFile, apply: func(s *Study, path string) error { return s.Section(section).Set(key, path) }}
}

// ExcludeFix returns the fix that excludes rows of the scans table.
func ExcludeFix(rows []int, reason string) Fix {
	label := "Exclude this scan"
	if len(rows) > 1 {
		label = fmt.Sprintf("Exclude these %d scans", len(rows))
	}
	return Fix{Label: label, apply: func(s *Study, _ string) error {
		for _, row := range rows {
			if row >= s.Scans.Len() {
				return errors.New("the scans table has changed; check the study again")
			}
		}
		for _, row := range rows {
			s.Scans.Exclude(row, reason)
		}
		return nil
	}}
}

// Err returns the cohort's errors, one a line, or nil if it has none.
func (c *Cohort) Err() error {
	var lines []string
	for _, p := range c.Problems {
		if p.Severity == Error {
			lines = append(lines, p.String())
		}
	}
	if lines == nil {
		return nil
	}
	return errors.New(strings.Join(lines, "\n"))
}

// mostNamed is how many files, scans or regions a message lists.
const mostNamed = 20

func listed(names []string) string { return lists.Some(names, mostNamed) }
