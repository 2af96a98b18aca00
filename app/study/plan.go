package study

import (
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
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
