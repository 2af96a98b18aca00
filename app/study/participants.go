package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/subject"
	"github.com/braid/braid/io/table"
)

// plainColumn gives missing values as "", and numbers with a decimal point.
func plainColumn(cells []string) []string {
	single := &table.Table{Header: []string{""}, Rows: lists.Map(cells, func(cell string) []string { return []string{cell} }), Lines: make([]int, len(cells))}
	numbers, err := single.Numbers(0)
	plain := make([]string, len(cells))
	for i, cell := range cells {
		_, notPlain := strconv.ParseFloat(cell, 64)
		switch {
		case table.Missing(cell):
		case err == nil && notPlain != nil && !math.IsNaN(numbers[i]):
			plain[i] = strconv.FormatFloat(numbers[i], 'f', -1, 64)
		default:
			plain[i] = strings.TrimSpace(cell)
		}
	}
	return plain
}

func participantsFixes() []Fix {
	set := func(s *Study, path string) error {
		s.Participants = path
		return nil
	}
	return []Fix{{Label: "Choose another…", Pick: PickFile, apply: set}, {Label: "Do without it", apply: func(s *Study, _ string) error { return set(s, "") }}}
}

func (l *loader) joinParticipants() {
	name := l.study.Participants
	if name == "" || !l.checkExists(name, "participants table", participantsFixes()...) {
		return
	}
	people, err := table.Read(l.study.Resolve(name))
	if err != nil {
		l.reportError(name, err, participantsFixes()...)
		return
	}
	l.addInput(l.study.Resolve(name))
	for _, note := range people.Notes {
		l.report(Problem{Severity: Note, File: name, Message: note})
	}
	subjects := lists.Distinct(l.cohort.columns[SubjectColumn])
	key := subject.Column(people, subjects)
	if key < 0 {
		l.report(Problem{File: name, Fixes: participantsFixes(), Message: "expected a column called participant_id or subject, found " + listed(people.Header) + "; rename the one that holds the IDs"})
		return
	}
	rows := l.participantRows(people, key, subjects)
	for i, heading := range people.Header {
		if i == key || columnKey(heading) == "" || columnKey(heading) == SubjectColumn {
			continue
		}
		cells := plainColumn(people.Column(i))
		l.addCovariate(strings.TrimSpace(heading), lists.Map(rows, func(row int) string {
			if row < 0 {
				return ""
			}
			return cells[row]
		}))
	}
	for i, condition := range l.cohort.columns[ConditionColumn] {
		l.cohort.Scans[i].Condition = condition
	}
}

// participantRows returns each scan's row of the participants table, or -1.
func (l *loader) participantRows(people *table.Table, key int, subjects []string) []int {
	name, ids := l.study.Participants, lists.Map(people.Column(key), strings.TrimSpace)
	rowsByID := map[string][]int{}
	for row, id := range ids {
		rowsByID[id] = append(rowsByID[id], row)
	}
	ids = lists.Distinct(lists.Given(ids))
	matched, collisions := subject.Match(subjects, ids)
	if collisions != nil {
		l.report(Problem{File: name, Message: "IDs collide, so subjects cannot be told apart: " + lists.Name(collisions, mostNamed, func(c subject.Collision) string {
			return fmt.Sprintf("%s in the scans could be %s here", strings.Join(c.From, " and "), strings.Join(c.To, " or "))
		}) + "; write the IDs alike in both tables"})
	}
	var repeated []string
	rows := make([]int, len(l.cohort.Scans))
	for i, scan := range l.cohort.Scans {
		id, found := matched[scan.Subject]
		if rows[i] = -1; !found {
			continue
		}
		candidates := l.narrow(people, rowsByID[id], i)
		if len(candidates) == 1 {
			rows[i] = candidates[0]
		} else if len(candidates) > 1 {
			repeated = append(repeated, fmt.Sprintf("%s (lines %d and %d)", id, people.Lines[candidates[0]], people.Lines[candidates[1]]))
		}
	}
	if repeated != nil {
		l.report(Problem{File: name, Message: "expected one row for each subject, found differing rows for " + listed(lists.Distinct(repeated)) +
			"; keep one, or add a condition or session column to both tables"})
		return rows // those subjects have too many rows, and must not be said to have none
	}
	l.reportUnmatched(subjects, ids, matched, rows)
	return rows
}

// narrow picks among one subject's rows by the session or condition, and drops repeats.
func (l *loader) narrow(people *table.Table, rows []int, scan int) []int {
	if len(rows) < 2 {
		return rows
	}
	for _, headings := range [][]string{{ConditionColumn}, {"session", "session_id", "ses"}, {"visit"}, {"timepoint"}} {
		values := l.cohort.columns[headings[0]]
		if at := people.Index(headings...); at >= 0 && values != nil && values[scan] != "" {
			bare := func(text string) string { return subject.Key(strings.TrimPrefix(text, "ses-")) }
			rows = lists.Filter(rows, func(row int) bool { return bare(people.Rows[row][at]) == bare(values[scan]) })
		}
	}
	return lists.Map(lists.GroupBy(rows, func(row int) string { return strings.Join(people.Rows[row], "\x00") }), func(same []int) int { return same[0] })
}

func (l *loader) reportUnmatched(subjects, ids []string, matched map[string]string, rows []int) {
	name := l.study.Participants
	var unknown []string
	var tableRows []int
	for i, scan := range l.cohort.Scans {
		if rows[i] < 0 {
			unknown, tableRows = append(unknown, scan.Subject), append(tableRows, scan.Rows...)
		}
	}
	used := map[string]bool{}
	excluded, _ := subject.Match(lists.Distinct(lists.Map(l.cohort.Excluded, func(e Exclusion) string { return e.Subject })), ids)
	for _, pairs := range []map[string]string{matched, excluded} {
		for _, id := range pairs {
			used[id] = true
		}
	}
	unused := lists.Filter(ids, func(id string) bool { return !used[id] })
	if unknown = lists.Distinct(unknown); len(matched) == 0 && len(subjects) > 0 {
		l.report(Problem{Severity: Warning, File: name, Fixes: participantsFixes(), Message: fmt.Sprintf("none of its IDs (%s) matches a subject of the scans (%s), so its columns are empty; write the IDs alike in both tables", listed(ids), listed(subjects))})
		return
	}
	if len(unknown) > 0 {
		l.report(Problem{Severity: Warning, File: name, Rows: tableRows, Fixes: []Fix{ExcludeFix(tableRows, "not in the participants table")},
			Message: fmt.Sprintf("no row matches %s of the scans: %s; add them, or exclude their scans", lists.Count(len(unknown), "subject"), listed(unknown))})
	}
	if len(unused) > 0 {
		l.report(Problem{Severity: Note, File: name, Message: fmt.Sprintf("there is no scan of %s: %s", lists.Count(len(unused), "participant"), listed(unused))})
	}
	if respelled := lists.Filter(subjects, func(id string) bool { return matched[id] != "" && matched[id] != id }); len(respelled) > 0 {
		l.report(Problem{Severity: Note, File: name, Message: fmt.Sprintf("%s matched in spite of the spelling, such as %s with %s", lists.Count(len(respelled), "subject"), respelled[0], matched[respelled[0]])})
	}
}

// addCovariate lets the scans table's own values stand where both tables have the column.
func (l *loader) addCovariate(name string, values []string) {
	warned := false
	for i, own := range l.cohort.columns[columnKey(name)] {
		if own == "" {
			continue
		}
		if !warned && values[i] != "" && !sameValue(own, values[i]) {
			warned = true
			l.report(Problem{Severity: Warning, File: l.study.Participants, Rows: slices.Clone(l.cohort.Scans[i].Rows),
				Message: fmt.Sprintf("%s of %s is %q here but %q in the scans table, which is used; correct one, or rename a column", name, l.cohort.Scans[i].Subject, values[i], own)})
		}
		values[i] = own
	}
	l.cohort.setColumn(name, values)
}

func sameValue(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && x == y
}
