package study

import "context"

// Load reads and checks a study's data. It fails only when ctx is cancelled:
// whatever is wrong with the data is in the cohort's Problems.
func Load(ctx context.Context, s *Study, progress func(done, total int)) (*Cohort, error) {
	return &Cohort{Problems: []Problem{{Message: "the readers are not built yet"}}}, ctx.Err()
}

// Series is one run's time series, cleaned as the study asks.
type Series struct {
	TimePoints int
	Values     []float64 // time x the cohort's regions, by rows
}

// HasSeries reports whether every scan has time series.
func (c *Cohort) HasSeries() bool { return false }

// Series reads the runs of a scan again. It is safe for concurrent use.
func (c *Cohort) Series(ctx context.Context, scan int) ([]Series, error) { return nil, ctx.Err() }
