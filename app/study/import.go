package study

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/discover"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/internal/workers"
)

// Proposal is the study that some files and folders seem to hold.
type Proposal struct {
	Study     *Study   // not yet saved
	Taken     []string // what was found, in sentences
	Left      []LeftOut
	Questions []Question

	survey   *discover.Survey
	sections []setting.Section
	answers  map[string]string
}

// LeftOut is a file or folder that the proposal does not use.
type LeftOut struct {
	Path   string // from the folder that was imported
	Reason string
}

// Question is something that the files leave open, for the whole cohort.
type Question struct {
	Key, Text string
	Choices   []string
	Answer    string // the choice that the proposal rests on
}

// Import finds the scans under files and folders, and the tables and images
// that go with them. It reads only a few files of each kind; Load checks all.
// progress may be nil.
func Import(ctx context.Context, paths []string, sections []setting.Section, progress func(done, total int)) (*Proposal, error) {
	survey, err := discover.Look(ctx, paths, progress)
	if err != nil {
		return nil, err
	}
	return propose(ctx, survey, sections, map[string]string{})
}

// Answer returns the proposal that follows from a choice, which may be given by
// its number, from 1, or by a part of its text that no other has.
func (p *Proposal) Answer(ctx context.Context, key, choice string) (*Proposal, error) {
	at := slices.IndexFunc(p.Questions, func(q Question) bool { return q.Key == key })
	if at < 0 {
		return nil, fmt.Errorf("there is no question %q; these files raise %s", key, lists.Count(len(p.Questions), "question")+
			strings.TrimSuffix(": "+lists.Name(p.Questions, mostNamed, func(q Question) string { return q.Key }), ": "))
	}
	choices := p.Questions[at].Choices
	meant := lists.Filter(choices, func(text string) bool { return strings.Contains(strings.ToLower(text), strings.ToLower(choice)) })
	if n, err := strconv.Atoi(choice); slices.Contains(choices, choice) {
		meant = []string{choice}
	} else if err == nil && n >= 1 && n <= len(choices) {
		meant = choices[n-1 : n]
	}
	if len(meant) != 1 {
		return nil, fmt.Errorf("%s: expected a number from 1 to %d or one of %q, found %q", key, len(choices), choices, choice)
	}
	answers := maps.Clone(p.answers)
	answers[key] = meant[0]
	return propose(ctx, p.survey, p.sections, answers)
}

// LeftSummary returns a line for each reason that files were left out.
func (p *Proposal) LeftSummary() []string {
	const mostListed = 8
	return lists.Map(lists.GroupBy(p.Left, func(l LeftOut) string { return l.Reason }), func(alike []LeftOut) string {
		// One of each kind of name comes first, so that a stray file is not lost among hundreds.
		var first, rest []string
		for _, named := range lists.GroupBy(alike, func(l LeftOut) string { return discover.Pattern(l.Path) }) {
			first, rest = append(first, named[0].Path), append(rest, lists.Map(named[1:], func(l LeftOut) string { return l.Path })...)
		}
		return lists.Some(append(first, rest...), max(3, min(len(first), mostListed))) + ": " + alike[0].Reason
	})
}

func propose(ctx context.Context, survey *discover.Survey, sections []setting.Section, answers map[string]string) (*Proposal, error) {
	var plan *discover.Plan
	if err := workers.Guard(func() error {
		plan = survey.Propose(answers)
		return nil
	}); err != nil {
		return nil, fmt.Errorf("%s: %w", survey.Root, err)
	}
	s := New(sections)
	p := &Proposal{
		Study: s, Taken: plan.Taken, survey: survey, sections: sections, answers: answers,
		Left:      lists.Map(plan.Left, func(l discover.LeftOut) LeftOut { return LeftOut(l) }),
		Questions: lists.Map(plan.Questions, func(q discover.Question) Question { return Question(q) }),
	}
	if len(plan.Rows) == 0 && plan.Table == "" {
		return nil, fmt.Errorf("%s: no scans were found; expected connectivity matrices, region time series or 4D BOLD images%s",
			survey.Root, strings.Join(append([]string{""}, p.LeftSummary()...), "\n  left out "))
	}
	for _, column := range plan.Columns {
		_ = s.Scans.AddColumn(column) // the subject's is there already
	}
	for _, cells := range plan.Rows {
		row := s.Scans.AddRow()
		for _, column := range plan.Columns {
			s.Scans.Set(row, column, cells[column])
		}
	}
	if plan.Table != "" {
		if owner, err := Open(filepath.Dir(plan.Table), sections); err == nil && owner.Resolve(owner.stored.Table) == plan.Table {
			owner.mapPaths(owner.Resolve)
			owner.stored = s.stored
			p.Study, p.Taken = owner, []string{p.Taken[0], "The other tables and the settings are those of the " + FileName + " beside it."}
			return p, ctx.Err()
		}
		var err error
		if s.Scans, err = readScans(plan.Table); err != nil {
			return nil, err
		}
		s.Scans.mapPaths(unsplit, func(cell string) string { return resolve(filepath.Dir(plan.Table), cell) })
	}
	s.Participants, s.Regions, s.listed, s.Simulated = plan.Participants, plan.Regions, plan.Listed, plan.Simulated
	for _, chosen := range plan.Settings {
		if values := s.Section(chosen.Section); values != nil {
			if err := values.Set(chosen.Key, chosen.Value); err != nil {
				return nil, err
			}
		}
	}
	return p, ctx.Err()
}

func unsplit(cell string) (path, pick string) { return cell, "" }
