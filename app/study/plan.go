package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/io/table"
)

// run is a row of the scans table that is not excluded.
type run struct {
	row                int
	subject, condition string
	functional, sc     *source // nil if there is none to read
	bold, tractogram   string
}

func (r *run) name() string { return strings.TrimSpace(r.subject + " " + r.condition) }

// source is one array of a file, in one role.
type source struct {
	*reading.Connectome // nil until it is read, and if it cannot be
	sourceKey
	name  string // as the table has it
	brief string // without the folders that all the files share
	runs  []*run
	err   error
	// index gives each of the cohort's regions its place in the file, or -1;
	// nil means the same order.
	index []int
	// unfit says that it cannot be put in the cohort's region order.
	unfit bool
	whole connectome.Edges // an SC as the file has it
}

type sourceKey struct {
	file     *file
	pick     string
	column   string
	cleaning signal.Cleaning
	asStored bool // a series keeps its gaps
}

func isFC(s *source) bool         { return s.column == FCColumn }
func isSC(s *source) bool         { return s.column == SCColumn }
func isSeries(s *source) bool     { return s.column == SeriesColumn || s.column == BoldColumn }
func isFunctional(s *source) bool { return !isSC(s) }

func rowsOf(sources []*source) []int {
	var rows []int
	for _, s := range sources {
		rows = append(rows, runRows(s.runs)...)
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

func runRows(runs []*run) []int {
	rows := make([]int, len(runs))
	for i, r := range runs {
		rows[i] = r.row
	}
	return rows
}

// cell returns a cell of the scans table, with "" for n/a and its like.
func (l *loader) cell(row int, column string) string {
	if text := l.study.Scans.Cell(row, column); !table.Missing(text) {
		return text
	}
	return ""
}

// plan turns the scans table into runs and the arrays that they need.
func (l *loader) plan() {
	scans := l.study.Scans
	for row := range scans.Len() {
		r := &run{row: row, subject: scans.Cell(row, SubjectColumn), condition: scans.Cell(row, ConditionColumn)}
		if scans.Excluded(row) {
			l.cohort.Excluded = append(l.cohort.Excluded, Exclusion{r.subject, r.condition, scans.Cell(row, ExcludeColumn)})
		} else {
			l.runs = append(l.runs, r)
		}
	}
	if !l.checkColumns() {
		l.runs = nil
		return
	}
	l.checkRows()
	known := map[sourceKey]*source{}
	for _, r := range l.runs {
		for _, column := range fileColumns {
			if cell := l.cell(r.row, column); cell != "" {
				l.planCell(r, column, cell, known)
			}
		}
	}
	l.abbreviate()
	l.reportLostFiles()
	l.shareSC()
}

func (l *loader) planCell(r *run, column, cell string, known map[sourceKey]*source) {
	written, pick := l.study.split(cell)
	path := l.study.Resolve(written)
	if l.files[path] == nil {
		l.files[path] = &file{path: path, name: written, lost: !exists(path)}
	}
	f := l.files[path]
	f.rows = append(f.rows, r.row)
	if f.lost {
		return
	}
	if column == TractogramColumn {
		r.tractogram = path
		return
	}
	if column == BoldColumn {
		if r.bold = path; l.parcellationPath() == "" {
			return
		}
	}
	key := sourceKey{file: f, pick: pick, column: column}
	if column == SeriesColumn || column == BoldColumn {
		key.cleaning = l.cleaningOf(r)
	}
	if known[key] == nil {
		known[key] = &source{sourceKey: key, name: cell, brief: cell}
		l.sources = append(l.sources, known[key])
	}
	s := known[key]
	if s.runs = append(s.runs, r); column == SCColumn {
		r.sc = s
	} else if r.functional == nil {
		r.functional = s
	}
}

// abbreviate keeps lists of files readable where the data lie far from the study.
func (l *loader) abbreviate() {
	if len(l.sources) < 2 {
		return
	}
	shared := l.sources[0].file.name
	for _, s := range l.sources {
		for !strings.HasPrefix(s.file.name, shared) || shared != "" && !strings.ContainsAny(shared[len(shared)-1:], `/\`) {
			shared = shared[:len(shared)-1]
		}
	}
	if isAbsolute(shared) || strings.HasPrefix(shared, "..") {
		for _, s := range l.sources {
			s.brief = s.name[len(shared):]
		}
	}
}

func (l *loader) cleaningOf(r *run) signal.Cleaning {
	number := func(key string) float64 {
		if v, err := strconv.ParseFloat(strings.Replace(l.cell(r.row, key), ",", ".", 1), 64); err == nil && v >= 0 {
			return v
		}
		return l.data.Float(key)
	}
	cleaning := signal.Cleaning{GlobalSignal: l.data.Flag("global_signal"), Low: l.data.Float("high_pass"), High: number("low_pass")}
	if cleaning.Low+cleaning.High > 0 {
		cleaning.TR = number("tr")
	}
	cleaning.ZScore = cleaning != signal.Cleaning{}
	return cleaning
}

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

// shareSC gives a subject's only SC to those of their rows that name none.
func (l *loader) shareSC() {
	unnamed := func(r *run) bool { return l.cell(r.row, SCColumn) == "" && l.cell(r.row, TractogramColumn) == "" }
	var borrowers, without []*run
	for _, runs := range lists.GroupBy(l.runs, func(r *run) string { return r.subject }) {
		owners := lists.GroupBy(lists.Filter(runs, func(r *run) bool { return !unnamed(r) }), func(r *run) run { return run{sc: r.sc, tractogram: r.tractogram} })
		for _, r := range lists.Filter(runs, unnamed) {
			if len(owners) != 1 {
				without = append(without, r)
				continue
			}
			borrowers = append(borrowers, r)
			if r.sc, r.tractogram = owners[0][0].sc, owners[0][0].tractogram; r.sc != nil {
				r.sc.runs = append(r.sc.runs, r)
			}
		}
	}
	l.reportRows(borrowers, Note, "no SC is named, so that of the same subject's other rows is used")
	if len(without) < len(l.runs) {
		l.reportRows(without, Warning, "there is no SC, though other scans have one; an analysis uses SC only if every scan has it, so add it or exclude these scans",
			ExcludeFix(runRows(without), "no SC"))
	}
}
