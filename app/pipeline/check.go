package pipeline

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/study"
)

// Readiness says whether a method can run on a study.
type Readiness struct {
	// Problems are the method's own; the cohort's are not repeated.
	Problems []study.Problem
	// Memory estimates a run's peak, in bytes; 0 if it cannot run.
	Memory int64
}

// Err returns the problems that stop a run, one a line, or nil.
func (r Readiness) Err() error {
	var errs []error
	for _, p := range r.Problems {
		if p.Severity == study.Error {
			errs = append(errs, errors.New(p.String()))
		}
	}
	return errors.Join(errs...)
}

// Check looks for what would stop or mislead a run. cohort is what study.Load
// gave for s. It may read images, so keep it off the UI thread.
func (m *Method) Check(ctx context.Context, s *study.Study, cohort *study.Cohort) Readiness {
	if cohort.Err() != nil {
		return Readiness{Problems: []study.Problem{refusal("The data has errors; mend those first.")}}
	}
	t := &task{Study: s, Cohort: cohort, Values: s.Section(m.Name)}
	var r Readiness
	if err := guard(func() error {
		if r.Problems = m.check(ctx, t); r.Err() == nil && ctx.Err() == nil {
			r.Memory = cohortBytes(cohort) + m.memory(t)
		}
		return ctx.Err()
	}); err != nil {
		return Readiness{Problems: []study.Problem{refusal("%v", err)}}
	}
	r.Problems = append(r.Problems, memoryWarning(r.Memory, machine.Memory())...)
	slices.SortStableFunc(r.Problems, func(a, b study.Problem) int { return int(a.Severity - b.Severity) })
	return r
}

// refusal is a problem that stops a run.
func refusal(format string, args ...any) study.Problem {
	return study.Problem{Severity: study.Error, Message: fmt.Sprintf(format, args...)}
}

// caution is a problem that lets a run go ahead, and is kept among its warnings.
func caution(format string, args ...any) study.Problem {
	return study.Problem{Severity: study.Warning, Message: fmt.Sprintf(format, args...)}
}

func memoryWarning(needed, installed int64) []study.Problem {
	// The system and other programs need their share.
	if installed == 0 || needed <= installed*3/4 {
		return nil
	}
	return []study.Problem{caution("This run needs about %s of memory, and this computer has %s in all. Close other programs, use fewer scans or regions, or move to a larger computer.",
		machine.Size(needed), machine.Size(installed))}
}

func cohortBytes(cohort *study.Cohort) int64 {
	var bytes int64
	for i, scan := range cohort.Scans {
		bytes += scan.FC.Bytes()
		if scan.SC != nil && (i == 0 || scan.SC != cohort.Scans[i-1].SC) {
			bytes += scan.SC.Bytes()
		}
	}
	return bytes
}

// guard turns a panic into an error, so that a mistake of ours ends a run and
// not the window.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in Braid itself stopped the work (%v). Your data is untouched; please report this:\n%s", cause, debug.Stack())
		}
	}()
	return work()
}
