package study

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/cache"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/internal/setting"
)

// loader holds one Load's work.
type loader struct {
	study  *Study
	data   *setting.Values
	cohort *Cohort
	cache  *cache.Store

	runs    []*run
	sources []*source // each array once, in the table's order
	files   map[string]*file
	// regions are the cohort's, before any is dropped.
	regions         []atlas.Region
	regionsPath     string // the file that lists them, or ""
	regionsAreImage bool
	parcellation    *parcellation

	memory         allowance
	converting     bool // the user sees the shape at once, so a guess does no harm
	fisherZ        bool
	droppedRegions int
}

// Load reads and checks a study's data. It fails only when ctx is cancelled:
// whatever is wrong with the data is in the cohort's Problems. progress may be nil.
func Load(ctx context.Context, s *Study, progress func(done, total int)) (*Cohort, error) {
	return newLoader(s.Clone()).load(ctx, progress)
}

func (l *loader) load(ctx context.Context, progress func(done, total int)) (*Cohort, error) {
	defer l.cache.Close()
	l.plan()
	l.readRegions()
	if err := l.readAll(ctx, progress); err != nil {
		return nil, err
	}
	if l.memory.exceeded() {
		l.report(l.memory.problem())
		l.runs, l.sources = nil, nil
	}
	for _, step := range []func(context.Context){
		l.reportReading, l.settleFC, l.settleSC, l.align, l.completeRegions, l.settleMissing,
		l.checkDuplicates, l.checkEmptyRegions, l.gather, l.checkOrder,
	} {
		if step(ctx); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	l.listInputs()
	l.describePreparation()
	slices.SortStableFunc(l.cohort.Problems, func(a, b Problem) int { return int(a.Severity - b.Severity) })
	return l.cohort, nil
}

func newLoader(s *Study) *loader {
	return &loader{study: s, data: s.Section(dataSection), cohort: &Cohort{Simulated: s.Simulated}, cache: cache.Open(), files: map[string]*file{},
		memory: allowance{available: machine.Memory()}, regionsAreImage: isImage(s.Resolve(s.Regions))}
}

func (l *loader) report(p Problem) { l.cohort.Problems = append(l.cohort.Problems, p) }

// reportOn reports a problem of some arrays, naming their files.
func (l *loader) reportOn(sources []*source, severity Severity, message string, fixes ...Fix) {
	if len(sources) == 0 {
		return
	}
	p := Problem{Severity: severity, Message: message, Rows: rowsOf(sources), Fixes: fixes}
	if len(sources) == 1 {
		p.File = sources[0].name
	} else {
		most := mostNamed
		if severity != Error {
			most = 3
		}
		p.Message = fmt.Sprintf("%d files (%s): %s", len(sources), lists.Name(sources, most, func(s *source) string { return s.brief }), message)
	}
	l.report(p)
}

// reportError reports a reader's error, which may start with the file's path.
func (l *loader) reportError(name string, err error, fixes ...Fix) {
	path, _ := l.study.split(name)
	l.report(Problem{File: name, Message: withoutPath(err, l.study.Resolve(path)), Fixes: fixes})
}

func withoutPath(err error, path string) string {
	if rest, ok := strings.CutPrefix(err.Error(), path); ok {
		return strings.TrimLeft(rest, ":, ")
	}
	return err.Error()
}

// addInput records a small file that another package has read.
func (l *loader) addInput(path string) {
	if hash, size, err := filehash.File(context.Background(), path); err == nil {
		l.cohort.Inputs = append(l.cohort.Inputs, Input{path, size, hash})
	}
}

func (l *loader) listInputs() {
	if l.study.stored.Table != "" && filehash.Bytes(l.study.Scans.encode(',')) == l.study.stored.TableHash {
		l.addInput(l.study.Resolve(l.study.stored.Table))
	}
	for _, f := range l.files {
		if f.hash != "" {
			l.cohort.Inputs = append(l.cohort.Inputs, Input{f.path, f.size, f.hash})
		}
	}
	slices.SortFunc(l.cohort.Inputs, func(a, b Input) int { return strings.Compare(a.Path, b.Path) })
	l.cohort.Inputs = slices.Compact(l.cohort.Inputs)
}

// read returns the arrays that were read well and satisfy holds.
func (l *loader) read(holds func(*source) bool) []*source {
	return lists.Filter(l.sources, func(s *source) bool { return s.Connectome != nil && holds(s) })
}
