package study

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
)

// gather makes a scan of each subject and condition, averaging its runs.
func (l *loader) gather(ctx context.Context) {
	groups := lists.GroupBy(l.runs, func(r *run) [2]string { return [2]string{r.subject, r.condition} })
	var several []*source
	for _, runs := range groups {
		if ctx.Err() != nil {
			return
		}
		scan := Scan{Subject: runs[0].subject, Condition: runs[0].condition, Rows: runRows(runs), Bold: runs[0].bold, Tractogram: runs[0].tractogram}
		functional := usable(runs, func(r *run) *source { return r.functional })
		if functional != nil {
			scan.FC = meanEdges(functional)
		}
		if functional != nil && !slices.ContainsFunc(functional, isFC) {
			scan.series = lists.Map(functional, func(s *source) seriesOrigin { return seriesOrigin{s.sourceKey, s.Series.Time, s.Regions, s.index} })
		}
		if structural := lists.Distinct(usable(runs, func(r *run) *source { return r.sc })); len(structural) == 1 && len(l.regions) > 0 {
			scan.SC = &structural[0].Edges
		} else if len(structural) > 1 && len(l.regions) > 0 {
			scan.SC, several = new(meanEdges(structural)), append(several, structural...)
		}
		if sc := runs[0].sc; scan.Bold != "" && sc != nil && sc.Connectome != nil {
			scan.NetworkSC = &sc.whole
		}
		l.cohort.Scans = append(l.cohort.Scans, scan)
	}
	l.reportOn(several, Note, "runs of one scan name different SC files; the mean of their weights was taken")
	l.gatherColumns(groups)
	l.reportRuns(lists.Filter(groups, func(runs []*run) bool { return len(runs) > 1 }))
	l.joinParticipants()
	l.checkSpellings()
	l.checkMissingCodes()
}

// usable returns each run's array, or nil if any is unread or does not fit.
func usable(runs []*run, of func(*run) *source) []*source {
	sources := lists.Map(runs, of)
	if slices.ContainsFunc(sources, func(s *source) bool { return s == nil || s.Connectome == nil || s.unfit }) {
		return nil
	}
	return sources
}

func meanEdges(sources []*source) connectome.Edges {
	if len(sources) == 1 {
		return sources[0].Edges
	}
	sum := sources[0].Edges.Values()
	run := make([]float64, len(sum))
	for _, s := range sources[1:] {
		s.Edges.Read(run, 0)
		for e, v := range run {
			sum[e] += v
		}
	}
	for e := range sum {
		sum[e] /= float64(len(sources))
	}
	return connectome.NewEdges(sum)
}

func (l *loader) covariates() []string {
	return lists.Filter(l.study.Scans.columns, func(name string) bool {
		return !IsFileColumn(name) && !slices.Contains([]string{SubjectColumn, ConditionColumn, ExcludeColumn}, columnKey(name))
	})
}

func (c *Cohort) setColumn(name string, values []string) {
	if _, present := c.columns[columnKey(name)]; !present {
		c.Columns = append(c.Columns, name)
	}
	c.columns[columnKey(name)] = values
}

func (l *loader) gatherColumns(groups [][]*run) {
	c := l.cohort
	c.columns = map[string][]string{}
	c.setColumn(SubjectColumn, lists.Map(c.Scans, func(s Scan) string { return s.Subject }))
	c.setColumn(ConditionColumn, lists.Map(c.Scans, func(s Scan) string { return s.Condition }))
	for _, name := range l.covariates() {
		at := l.study.Scans.index(name)
		cells := plainColumn(lists.Map(l.study.Scans.rows, func(cells []string) string { return cells[at] }))
		c.setColumn(name, lists.Map(groups, func(runs []*run) string {
			return merge(lists.Map(runs, func(r *run) string { return cells[r.row] }), !namesRuns(name) && !namesVisits(name))
		}))
	}
}

// merge gives one value for a scan's runs: the mean of numbers, or all the texts.
func merge(cells []string, averaged bool) string {
	given := lists.Given(cells)
	if different := lists.Distinct(given); len(different) < 2 || !averaged || !allNumbers(given) {
		slices.Sort(different)
		return strings.Join(different, "+")
	}
	sum := 0.0
	for _, cell := range given {
		v, _ := strconv.ParseFloat(cell, 64)
		sum += v
	}
	return strconv.FormatFloat(sum/float64(len(given)), 'g', 12, 64)
}

func allNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, err := strconv.ParseFloat(cell, 64)
		return cell != "" && err != nil
	})
}

func namesRuns(column string) bool {
	return slices.Contains([]string{"run", "dir", "direction", "acq", "acquisition", "echo", "phase_encoding"}, columnKey(column))
}

func namesVisits(column string) bool {
	return slices.Contains([]string{"session", "ses", "visit", "time", "timepoint", "wave"}, columnKey(column))
}

// reportRuns says that runs were averaged, and warns where they seem to be more than runs.
func (l *loader) reportRuns(repeated [][]*run) {
	if len(repeated) == 0 {
		return
	}
	apart, averaged, suspect := "run", []string{}, false
	for _, name := range l.covariates() {
		cellsOf := func(runs []*run) []string {
			return lists.Distinct(lists.Given(lists.Map(runs, func(r *run) string { return l.cell(r.row, name) })))
		}
		differing := lists.Filter(repeated, func(runs []*run) bool { return len(cellsOf(runs)) > 1 })
		switch {
		case len(differing) == 0:
		case namesRuns(name):
			apart = name
		case !namesVisits(name) && allNumbers(plainColumn(cellsOf(differing[0]))):
			averaged = append(averaged, name)
		case repeated[0][0].bold == "":
			suspect = true
			l.reportRows(slices.Concat(differing...), Warning, fmt.Sprintf("these were averaged as runs of one subject and condition, though they differ in %s (%s); to keep them apart, give them different conditions",
				name, listed(cellsOf(differing[0]))), keepApartFix(name))
		default:
			apart = name
		}
	}
	runs := slices.Concat(repeated...)
	switch {
	case runs[0].bold != "" && runs[0].functional == nil:
		l.reportRows(runs, Error, "images of one subject and condition cannot be averaged; give them different conditions, or exclude all but one", keepApartFix(apart))
	case runs[0].bold != "":
		l.reportRows(runs, Warning, "runs of one subject and condition were averaged as FC, but sfCICA takes only the first of each; give them different conditions to use all", keepApartFix(apart))
	case !suspect:
		p := Problem{Severity: Note, Rows: runRows(runs), Fixes: []Fix{keepApartFix(apart)},
			Message: fmt.Sprintf("%d runs were averaged as FC matrices into %s, one for each subject and condition", len(runs), lists.Count(len(repeated), "scan"))}
		if len(averaged) > 0 {
			p.Message += ", and so were their values of " + listed(averaged)
		}
		l.report(p)
	}
}

// keepApartFix adds a column's value to each condition, or else the run's number.
func keepApartFix(column string) Fix {
	return Fix{Label: "Keep each " + column + " apart", apply: func(s *Study, _ string) error {
		seen := map[[2]string]int{}
		for row := range s.Scans.Len() {
			condition, value := s.Scans.Cell(row, ConditionColumn), s.Scans.Cell(row, column)
			key := [2]string{s.Scans.Cell(row, SubjectColumn), condition}
			if seen[key]++; value == "" {
				value = strconv.Itoa(seen[key])
			}
			if allNumbers([]string{value}) {
				value = column + value
			}
			s.Scans.Set(row, ConditionColumn, strings.TrimPrefix(condition+"_"+value, "_"))
		}
		return nil
	}}
}

// checkSpellings finds levels such as "Patient" and "patient", which would count as two groups.
func (l *loader) checkSpellings() {
	for _, name := range l.cohort.Columns {
		for _, spellings := range lists.GroupBy(lists.Distinct(l.cohort.columns[columnKey(name)]), looseSpelling) {
			if len(spellings) > 1 {
				l.report(Problem{Severity: Warning, Message: fmt.Sprintf("the column %s has both %q and %q, which count as different; if they are the same, spell them alike", name, spellings[0], spellings[1])})
				break
			}
		}
	}
}

func looseSpelling(level string) string {
	loose := strings.Join(strings.Fields(strings.TrimRight(strings.ToLower(norm.NFKC.String(level)), ".,;")), " ")
	if loose == "female" || loose == "male" {
		return loose[:1]
	}
	return loose
}
