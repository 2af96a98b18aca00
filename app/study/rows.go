package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/setting"
)

func (l *loader) tableName() string {
	if l.study.stored.Table == "" {
		return "the scans table"
	}
	return l.study.stored.Table
}

func (l *loader) checkColumns() bool {
	scans, found := l.study.Scans, len(l.cohort.Problems)
	lacks := func(column, expected string) {
		p := Problem{File: l.tableName(), Message: fmt.Sprintf("expected %s, found the columns %s", expected, listed(scans.columns))}
		others := lists.Filter(scans.columns, func(name string) bool { return !IsFileColumn(name) && columnKey(name) != SubjectColumn })
		if nearest := setting.Nearest(column, others); nearest != "" {
			p.Message += fmt.Sprintf("; rename the right one, perhaps %q", nearest)
			p.Fixes = []Fix{{Label: fmt.Sprintf("Rename %s to %s", nearest, column), apply: func(s *Study, _ string) error {
				return s.Scans.RenameColumn(nearest, column)
			}}}
		}
		l.report(p)
	}
	switch {
	case scans.Len() == 0:
		l.report(Problem{File: l.tableName(), Message: "there are no scans; import a folder, or add a row for each scan"})
		return false
	case len(l.runs) == 0:
		l.report(Problem{File: l.tableName(), Message: "every scan is excluded; clear the exclude column of those to analyse"})
		return false
	case scans.index(SubjectColumn) < 0:
		lacks(SubjectColumn, "a column called subject")
	}
	if !scans.hasFunctionalColumn() {
		lacks(FCColumn, "a column called fc, timeseries or bold")
	}
	return len(l.cohort.Problems) == found
}

// reportRows reports a fault of some rows of the scans table.
func (l *loader) reportRows(runs []*run, severity Severity, message string, fixes ...Fix) {
	if len(runs) == 0 {
		return
	}
	place := "row "
	if len(runs) > 1 {
		place = "rows "
	}
	place += lists.Name(runs, mostNamed/2, func(r *run) string {
		return strings.TrimSuffix(fmt.Sprintf("%d (%s)", r.row+1, r.name()), " ()")
	})
	l.report(Problem{Severity: severity, File: l.tableName(), Message: place + ": " + message, Rows: runRows(runs), Fixes: fixes})
}

func (l *loader) checkRows() {
	given := func(r *run) []string {
		return lists.Filter([]string{FCColumn, SeriesColumn, BoldColumn}, func(column string) bool { return l.cell(r.row, column) != "" })
	}
	refuse := func(reason, message string, fault func(*run) bool) {
		faulty := lists.Filter(l.runs, fault)
		l.reportRows(faulty, Error, message, ExcludeFix(runRows(faulty), reason))
	}
	refuse("no subject", "the subject is empty; fill it in", func(r *run) bool { return r.subject == "" })
	refuse("no functional data", "expected a file under fc, timeseries or bold, found none; fill one in, or exclude the scan",
		func(r *run) bool { return len(given(r)) == 0 })
	if slices.ContainsFunc(l.runs, func(r *run) bool { return r.condition != "" }) {
		refuse("no condition", "the condition is empty, though other rows have one; fill it in", func(r *run) bool { return r.condition == "" })
	}
	if doubled := lists.Filter(l.runs, func(r *run) bool { return len(given(r)) > 1 }); len(doubled) > 0 {
		var fixes []Fix
		for _, column := range given(doubled[0]) {
			fixes = append(fixes, keepOnlyFix(column))
		}
		l.reportRows(doubled, Error, "expected one of fc, timeseries and bold, found "+strings.Join(given(doubled[0]), " and ")+"; keep one", fixes...)
	}
	images := lists.Filter(l.runs, func(r *run) bool { return l.cell(r.row, BoldColumn) != "" })
	if len(images) > 0 && l.parcellationPath() == "" && slices.ContainsFunc(l.runs, func(r *run) bool { return len(given(r)) > 0 && l.cell(r.row, BoldColumn) == "" }) {
		l.reportRows(images, Error, "these are images, and other rows are matrices or series; set parcellation in [data] to a label volume, or make two studies",
			parcellationFix(), ExcludeFix(runRows(images), "an image among matrices"))
	}
}

func parcellationFix() Fix { return PathFix("Choose a parcellation…", dataSection, "parcellation") }

func keepOnlyFix(kept string) Fix {
	return Fix{Label: "Use " + kept, apply: func(s *Study, _ string) error {
		for row := range s.Scans.Len() {
			for _, column := range []string{FCColumn, SeriesColumn, BoldColumn} {
				if column != kept && s.Scans.Cell(row, kept) != "" {
					s.Scans.Set(row, column, "")
				}
			}
		}
		return nil
	}}
}

func (l *loader) reportLostFiles() {
	var lost []*file
	var rows []int
	for _, f := range l.files {
		if f.lost {
			lost, rows = append(lost, f), append(rows, f.rows...)
		}
	}
	if lost == nil {
		return
	}
	slices.SortFunc(lost, func(a, b *file) int { return strings.Compare(a.name, b.name) })
	slices.Sort(rows)
	p := Problem{Rows: slices.Compact(rows), Fixes: []Fix{relinkFix()}}
	if len(p.Rows) < len(l.runs) {
		p.Fixes = append(p.Fixes, ExcludeFix(p.Rows, "file not found"))
	}
	if len(lost) == 1 {
		p.File = lost[0].name
		p.Message = fmt.Sprintf("the file is missing (row %d of %s; not found at %s); relink it, correct the path or exclude the scan", rows[0]+1, l.tableName(), lost[0].path)
	} else {
		p.Message = fmt.Sprintf("%d files are missing (%s; the first was not found at %s); relink them to the folder that holds them now, or correct the paths in %s",
			len(lost), lists.Name(lost, mostNamed, func(f *file) string { return f.name }), lost[0].path, l.tableName())
	}
	l.report(p)
}
