// Package discover works out a study from a folder of files.
//
// Look finds what each file holds. Propose then reads the names: it finds the
// part that is the subject, sorts the other parts into conditions, runs, groups
// and variants by their words and by how they vary within a subject, takes one
// variant of FC and one of SC, pairs them, and adds the tables and images that fit.
package discover

import (
	"fmt"
	"slices"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/table"
)

// Survey is what some files hold. Propose does not change it.
type Survey struct {
	Root  string // the deepest folder that holds all the paths
	files []*file
}

// Plan is a proposed study. Its paths are absolute.
type Plan struct {
	Columns []string
	Rows    []map[string]string
	// Table is a scans table that was found, and stands in for Rows.
	Table                 string
	Participants, Regions string
	Listed                []atlas.Region // regions put together from several files
	Simulated             bool
	Settings              []Setting
	Taken                 []string
	Left                  []LeftOut
	Questions             []Question
}

// Setting is a value for the study file.
type Setting struct{ Section, Key, Value string }

// LeftOut is a file that is not used.
type LeftOut struct{ Path, Reason string }

// Question is something that the files leave open.
type Question struct {
	Key, Text string
	Choices   []string
	Answer    string
}

// planner holds one Propose's work.
type planner struct {
	*Survey
	*Plan
	answers map[string]string
	used    map[*file]bool
	reasons map[*file]string

	scans       []*item // the functional ones, a row each
	regions     int     // their number of regions, or 0
	people      *table.Table
	groupColumn string  // holds the labels that differ between subjects
	loneMaps    []*file // 4D images that seem to be templates
}

// Propose returns the likeliest study, given the answers to earlier questions.
func (s *Survey) Propose(answers map[string]string) *Plan {
	p := &planner{Survey: s, Plan: &Plan{}, answers: answers, used: map[*file]bool{}, reasons: map[*file]string{}}
	p.Simulated = slices.ContainsFunc(s.files, func(f *file) bool { return f.simulated })
	p.takeScans()
	if len(p.scans) > 0 {
		p.takeParticipants()
		p.takeRegions()
		p.takeImages()
	}
	if p.takeTable(); len(p.scans) > 0 {
		p.chooseContrast()
	}
	for _, f := range s.files {
		if reason := p.reasons[f]; !p.used[f] {
			if reason == "" {
				reason = f.whyUnused()
			}
			p.Left = append(p.Left, LeftOut{f.name, reason})
		}
	}
	return p.Plan
}

// ask returns the index of the answer. The first choice is assumed, and one
// choice is no question.
func (p *planner) ask(key, text string, choices []string) int {
	choices = slices.Clone(choices)
	for i, choice := range choices {
		if slices.Contains(choices[:i], choice) {
			choices[i] = fmt.Sprintf("%s, no. %d", choice, i+1)
		}
	}
	answer := max(0, slices.Index(choices, p.answers[key]))
	if len(choices) > 1 {
		p.Questions = append(p.Questions, Question{key, text, choices, choices[answer]})
	}
	return answer
}

// pick asks which of some files to use, and uses it; nil if there is none.
func (p *planner) pick(key, text string, files []*file) *file {
	if len(files) == 0 {
		return nil
	}
	chosen := files[p.ask(key, text, lists.Map(files, func(f *file) string { return f.name }))]
	for _, f := range files {
		p.reasons[f] = chosen.name + " was taken instead"
	}
	p.used[chosen] = true
	return chosen
}

func (p *planner) say(format string, values ...any) {
	p.Taken = append(p.Taken, fmt.Sprintf(format, values...))
}

func (p *planner) set(section, key, value string) {
	p.Settings = append(p.Settings, Setting{section, key, value})
}

func (p *planner) leave(items []*item, reason string) {
	for _, it := range items {
		p.reasons[it.file] = reason
	}
}

// holding returns the unused files of a kind that satisfy holds.
func (p *planner) holding(k kind, holds func(*file) bool) []*file {
	return lists.Filter(p.files, func(f *file) bool { return f.kind == k && !p.used[f] && holds(f) })
}

// addColumn gives every row a value, unless all are empty.
func (p *planner) addColumn(name string, value func(row int) string) {
	for row, cells := range p.Rows {
		if cells[name] = value(row); cells[name] != "" && !slices.Contains(p.Columns, name) {
			p.Columns = append(p.Columns, name)
		}
	}
}

func (p *planner) column(name string) []string {
	return lists.Map(p.Rows, func(cells map[string]string) string { return cells[name] })
}
