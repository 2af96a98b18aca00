package pipeline

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/results"
)

// job is a run under way, as a method sees it.
type job struct {
	task
	*meter
	Out *results.Writer
	// Regions and Scans (indices into the cohort's) become regions.tsv and
	// scans.tsv. They start as all the cohort's; a method that uses other
	// regions or fewer scans changes them.
	Regions []atlas.Region
	Scans   []int
	// Preparation starts as the cohort's. A method that does not use the
	// cohort's connectomes replaces it.
	Preparation []string
	// Atlas is saved for the brain figures, unless a method sets it to nil.
	Atlas *atlas.Atlas

	draft   *results.Draft
	shard   Shard
	digests sync.Map // path -> results.Input, of the streamed files read so far
}

// Shard is a share of a run's scans. The zero value is the whole run.
type Shard struct{ index, count int }

// ParseShard reads I/N, for a method that works scan by scan.
func (m *Method) ParseShard(text string) (Shard, error) {
	if m.streamed == nil {
		return Shard{}, fmt.Errorf("%s cannot be sharded, since it works on all the scans at once", m.Name)
	}
	index, count, _ := strings.Cut(text, "/")
	i, badIndex := strconv.Atoi(index)
	n, badCount := strconv.Atoi(count)
	if badIndex != nil || badCount != nil || i < 1 || i > n {
		return Shard{}, fmt.Errorf("expected a shard as I/N with I from 1 to N, such as 3/20; found %q", text)
	}
	return Shard{i, n}, nil
}

func (s Shard) name() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("shard-%d-of-%d", s.index, s.count)
}

// sharded reports whether this run computes only its share of the steps. It
// must then write nothing else, and return once they are done.
func (j *job) sharded() bool { return j.shard.count > 0 }

// mine reports whether step i, from 0, is this run's to compute.
func (j *job) mine(i int) bool { return !j.sharded() || i%j.shard.count == j.shard.index-1 }

// step opens a part of the run that survives a stop. files are the streamed
// inputs that it reads. Unless the step is Done, write its files through it
// and Commit it. Open every step, Done or not, for its files to be listed.
// It is safe for concurrent use.
func (j *job) step(ctx context.Context, name string, files ...string) (*results.Step, error) {
	key := ""
	for _, path := range files {
		input, err := j.digest(ctx, path)
		if err != nil {
			return nil, err
		}
		key += input.Hash + " "
	}
	return j.draft.Step(name, j.draft.Fingerprint()+" "+key), nil
}

func (j *job) digest(ctx context.Context, path string) (results.Input, error) {
	if known, ok := j.digests.Load(path); ok {
		return known.(results.Input), nil
	}
	hash, size, err := filehash.File(ctx, path)
	if err != nil {
		return results.Input{}, err
	}
	input := results.Input{Path: portable(j.Study.Dir(), path), Size: size, Hash: hash}
	j.digests.Store(path, input)
	return input, nil
}

// writeCohort writes what every results folder has.
func (j *job) writeCohort(ctx context.Context) error {
	scans := &results.Table{Columns: j.Cohort.Columns, Rows: make([][]string, len(j.Scans))}
	for _, name := range scans.Columns {
		column, _ := j.Cohort.Column(name)
		for row, scan := range j.Scans {
			scans.Rows[row] = append(scans.Rows[row], column[scan])
		}
	}
	if err := j.Out.Table("scans.tsv", scans); err != nil {
		return err
	}
	warnings, err := j.Atlas.Save(ctx, func(name string, content []byte) error {
		return j.Out.File(name, func(w io.Writer) error {
			_, err := w.Write(content)
			return err
		})
	})
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		j.Out.Warn("%s", warning)
	}
	return j.Out.Regions(j.Regions)
}
