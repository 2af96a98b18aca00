package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
)

// reportReading says which files could not be read, and what was done to the others.
func (l *loader) reportReading(context.Context) {
	l.reportFailures()
	laidOut := func(layout reading.Layout) []*source {
		return l.read(func(s *source) bool { return s.Layout == layout })
	}
	l.reportOn(laidOut(reading.OneTriangle), Note, "only one triangle is filled; it was mirrored")
	l.reportOn(laidOut(reading.Cropped), Note, "there are more targets than sources; the square of the sources was taken")
	for _, alike := range lists.GroupBy(laidOut(reading.Asymmetric), func(s *source) string { return s.column }) {
		worst := slices.MaxFunc(alike, func(a, b *source) int { return int(math.Copysign(1, a.Asymmetry-b.Asymmetry)) })
		l.reportOn(alike, Warning, fmt.Sprintf("asymmetric: the two triangles differ by up to %.4g, so their mean was taken. That is usual for probabilistic tractography, but not for correlations", worst.Asymmetry))
	}
	l.reportEdgeRows(laidOut(reading.EdgeRow))
	l.reportSeries(l.read(isSeries))
	noted := l.read(func(s *source) bool { return len(s.Notes) > 0 })
	groups := lists.GroupBy(noted, func(s *source) string { return listed(s.Notes) })
	for _, alike := range groups[:min(len(groups), mostNamed)] {
		for _, note := range alike[0].Notes {
			l.reportOn(alike, Note, note)
		}
	}
}

func (l *loader) reportFailures() {
	const mostReported = 100
	failed := lists.Filter(l.sources, func(s *source) bool { return s.err != nil })
	groups := lists.GroupBy(failed, func(s *source) string {
		var several *severalArrays
		if errors.As(s.err, &several) {
			return s.column + listed(several.names)
		}
		return s.column + withoutPath(s.err, s.file.path)
	})
	for _, alike := range groups[:min(len(groups), mostReported)] {
		l.reportOn(alike, Error, withoutPath(alike[0].err, alike[0].file.path), l.fixesFor(alike)...)
	}
	if len(groups) > mostReported {
		rest := slices.Concat(groups[mostReported:]...)
		l.reportOn(rest, Error, "these cannot be read either; mend the others to see why", ExcludeFix(rowsOf(rest), "unreadable file"))
	}
}

func (l *loader) fixesFor(failed []*source) (fixes []Fix) {
	first, rows := failed[0], rowsOf(failed)
	var several *severalArrays
	var stack *wholeStack
	var notSquare *reading.NotSquare
	switch {
	case errors.As(first.err, &several):
		for i, name := range several.names {
			fixes = append(fixes, pickFix("Use "+several.described[i], first.column, name, failed))
		}
		return fixes
	case errors.As(first.err, &stack) && isFunctional(first):
		return []Fix{unstackFix(first.column, stack, failed)}
	case errors.Is(first.err, errNoParcellation):
		return []Fix{parcellationFix()}
	case errors.As(first.err, &notSquare) && isFC(first) && len(l.read(isFC)) == 0:
		return []Fix{moveFix("Read as time series", FCColumn, SeriesColumn)}
	case len(rows) == len(l.runs):
		return nil
	}
	return []Fix{ExcludeFix(rows, "unreadable file")}
}

// pickFix names one variable in the cells of some sources.
func pickFix(label, column, name string, sources []*source) Fix {
	picked := map[string]string{}
	for _, s := range sources {
		picked[s.file.path+"#"+s.pick] = name + s.pick
	}
	return Fix{Label: label, apply: func(s *Study, _ string) error {
		for row := range s.Scans.Len() {
			path, pick := s.split(s.Scans.Cell(row, column))
			if chosen, ok := picked[s.Resolve(path)+"#"+pick]; ok {
				s.Scans.Set(row, column, joinPick(path, chosen))
			}
		}
		return nil
	}}
}

// unstackFix gives each matrix of a stack a row. A study's only stack holds its
// subjects; where each subject has one, it holds their conditions.
func unstackFix(column string, stack *wholeStack, sources []*source) Fix {
	stacked := map[string]bool{}
	for _, s := range sources {
		stacked[s.file.path] = true
	}
	numbered := SubjectColumn
	if len(lists.GroupBy(sources, func(s *source) string { return s.runs[0].subject })) > 1 {
		numbered = ConditionColumn
	}
	label := fmt.Sprintf("Make a %s of each of the %d", numbered, stack.count)
	return Fix{Label: label, apply: func(s *Study, _ string) error {
		var replaced []int
		for row := range s.Scans.Len() {
			path, pick := s.split(s.Scans.Cell(row, column))
			if !stacked[s.Resolve(path)] || pick != "" && pick != stack.name {
				continue
			}
			for i := 1; i <= stack.count; i++ {
				added := s.Scans.AddRow()
				copy(s.Scans.rows[added], s.Scans.rows[row])
				s.Scans.Set(added, column, fmt.Sprintf("%s#%s[%d]", path, stack.name, i))
				s.Scans.Set(added, numbered, fmt.Sprintf("%s%0*d", s.Scans.Cell(row, numbered), len(strconv.Itoa(stack.count)), i))
			}
			replaced = append(replaced, row)
		}
		s.Scans.RemoveRows(replaced...)
		return nil
	}}
}

func moveFix(label, from, to string) Fix {
	return Fix{Label: label, apply: func(s *Study, _ string) error {
		for row := range s.Scans.Len() {
			if cell := s.Scans.Cell(row, from); cell != "" {
				s.Scans.Set(row, to, cell)
			}
		}
		s.Scans.RemoveColumn(from)
		return nil
	}}
}

func (l *loader) reportEdgeRows(sources []*source) {
	if len(sources) == 0 {
		return
	}
	first, byColumn := sources[0], l.data.Text("edge_order") == "by_column"
	order, other := "along the rows", SetFix("Read down the columns", dataSection, "edge_order", "by_column")
	if byColumn {
		order, other = "down the columns", SetFix("Read along the rows", dataSection, "edge_order", "by_row")
	}
	message := fmt.Sprintf("a row of %d values was taken as the edges of %d regions, %s of the upper triangle", first.Edges.Len(), first.Regions, order)
	if reading.LikelierByColumn(first.Regions, first.Edges.Values(), byColumn) != byColumn {
		l.reportOn(sources, Warning, message+", but the other order looks more like a connectome; check edge_order in [data]", other)
		return
	}
	l.reportOn(sources, Note, message+"; edge_order in [data] changes that", other)
}

func (l *loader) reportSeries(series []*source) {
	const fewTimePoints = 30
	where := func(holds func(reading.SeriesFacts) bool) []*source {
		return lists.Filter(series, func(s *source) bool { return holds(s.Series) })
	}
	l.reportOn(where(func(f reading.SeriesFacts) bool { return f.LooksLikeMatrix }), Error,
		"expected a time series, found a symmetric matrix; list it under fc", moveFix("Read as FC matrices", SeriesColumn, FCColumn))
	l.reportOn(where(func(f reading.SeriesFacts) bool { return f.Censored > 0 }), Note, "time points with no value at all were left out")
	l.reportOn(where(func(f reading.SeriesFacts) bool { return f.Time == reading.Columns && !f.Guessed }), Note, "stored as regions x time, and turned round")
	if short := where(func(f reading.SeriesFacts) bool { return f.TimePoints < fewTimePoints }); len(short) > 0 {
		l.reportOn(short, Warning, fmt.Sprintf("with fewer than %d time points (%d in the first), correlations are mostly noise; check that the series is whole", fewTimePoints, short[0].Series.TimePoints))
	} else if len(series) > 2 {
		usual := lists.Commonest(series, func(s *source) int { return s.Series.TimePoints }).Series.TimePoints
		cut := where(func(f reading.SeriesFacts) bool { return 2*f.TimePoints < usual })
		if len(cut) > 0 && 10*len(cut) <= max(10, len(series)) {
			l.reportOn(cut, Warning, fmt.Sprintf("%d time points, where most scans have %d; check that the file is whole", cut[0].Series.TimePoints, usual), ExcludeFix(rowsOf(cut), "short series"))
		}
	}
	if cleaning := l.data.Flag("global_signal") || l.data.Float("high_pass")+l.data.Float("low_pass") > 0; cleaning {
		l.reportOn(l.read(isFC), Warning, "these are FC matrices, so the cleaning set in [data] cannot be applied to them; give time series, or unset it")
	}
}
