package pipeline

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
)

// Request says what to run, and where its results go.
type Request struct {
	// Study must not change during the run: give it a Clone.
	Study *study.Study
	// Cohort is what study.Load gave for Study.
	Cohort *study.Cohort
	// Out is the results folder. If it is "", the run takes a new folder under
	// Parent, or resumes a stopped run there with the same inputs and settings.
	Out, Parent string
	Overwrite   bool
	Shard       Shard
	// Progress, if set, is called from the run's goroutines, one call at a time.
	Progress func(Progress)
	// Checked, if set, is given what Check found, before anything is written.
	Checked func(Readiness)
}

// Outcome says how a run ended well.
type Outcome struct {
	Dir string
	// UpToDate says that the folder already held these results.
	UpToDate bool
}

// Run checks the study and computes one results folder. A run that fails or is
// cancelled leaves earlier results whole, and keeps the steps that it finished.
func (m *Method) Run(ctx context.Context, r Request) (outcome Outcome, err error) {
	if err := r.Cohort.Err(); err != nil {
		return Outcome{}, err
	}
	newMeter(r.Progress).stage("Checking the study", 0)
	readiness := m.Check(ctx, r.Study, r.Cohort)
	if ctx.Err() != nil {
		return Outcome{}, ctx.Err()
	}
	if err := readiness.Err(); err != nil {
		return Outcome{}, err
	}
	if r.Checked != nil {
		r.Checked(readiness)
	}
	err = guard(func() (err error) {
		outcome, err = m.runChecked(ctx, r, readiness)
		return err
	})
	return outcome, err
}

func (m *Method) runChecked(ctx context.Context, r Request, readiness Readiness) (Outcome, error) {
	j := &job{
		task:    task{Study: r.Study, Cohort: r.Cohort, Values: r.Study.Section(m.Name)},
		Regions: r.Cohort.Regions, Preparation: r.Cohort.Preparation, Atlas: r.Cohort.Atlas, shard: r.Shard,
	}
	for i := range r.Cohort.Scans {
		j.Scans = append(j.Scans, i)
	}
	origin, err := m.origin(ctx, j)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Dir: r.Out}
	if outcome.Dir == "" {
		outcome.Dir = m.folderUnder(r.Parent, origin.fingerprint)
	}
	claim := results.Claim{Method: m.Name, Fingerprint: origin.fingerprint, Overwrite: r.Overwrite, Shard: r.Shard.name()}
	if j.draft, err = results.Begin(outcome.Dir, claim); err != nil {
		return Outcome{}, err
	}
	defer j.draft.Close()
	if finished := j.draft.Finished(); finished != nil {
		outcome.UpToDate = true
		return outcome, origin.confirm(ctx, j, finished)
	}

	j.Out, j.meter = j.draft.Writer, newMeter(r.Progress)
	if err := m.run(ctx, j); ctx.Err() != nil {
		return Outcome{}, ctx.Err()
	} else if err != nil || j.sharded() {
		return outcome, err
	}
	j.stage("Saving the results", 0)
	if err := j.writeCohort(ctx); err != nil {
		return Outcome{}, err
	}
	record := m.record(j, readiness, outcome.Dir)
	record.Inputs = origin.allInputs(ctx, j)
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	return outcome, j.draft.Finish(record)
}

func (m *Method) folderUnder(parent, fingerprint string) string {
	if stopped := results.Unfinished(parent, fingerprint); stopped != "" {
		return stopped
	}
	for n := 1; ; n++ {
		if dir := filepath.Join(parent, fmt.Sprintf("%s-%d", m.Name, n)); !exists(dir) {
			return dir
		}
	}
}

// record fills the part of run.json that is known before the method runs.
func (m *Method) record(j *job, readiness Readiness, dir string) results.Run {
	run := results.Run{Simulated: j.Cohort.Simulated, Settings: m.settingsUsed(j.Study), Preparation: j.Preparation}
	if m.usesSC != nil && m.usesSC(&j.task) && j.Cohort.HasSC() {
		run.Preparation = append(slices.Clone(run.Preparation), j.Cohort.SCPreparation)
	}
	if path := j.Study.Path(); path != "" {
		run.Study = relative(dir, path)
	}
	for _, e := range j.Cohort.Excluded {
		name := study.Scan{Subject: e.Subject, Condition: e.Condition}.Name()
		run.Excluded = append(run.Excluded, strings.TrimSuffix(name+": "+e.Reason, ": "))
	}
	for _, problems := range [][]study.Problem{j.Cohort.Problems, readiness.Problems} {
		for _, p := range problems {
			if p.File != "" {
				p.File = portable(j.Study.Dir(), p.File)
			}
			if p.Severity == study.Warning {
				run.Warnings = append(run.Warnings, p.String())
			} else {
				run.Notes = append(run.Notes, p.String())
			}
		}
	}
	return run
}
