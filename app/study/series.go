package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
	"github.com/braid/braid/app/internal/workers"
)

var timeAxes = map[string]reading.Axis{"rows": reading.Rows, "columns": reading.Columns}

// Series is one run's time series, cleaned as the study asks.
type Series struct {
	TimePoints int
	Values     []float64 // time x the cohort's regions, by rows
}

// seriesOrigin is all that is needed to read a run again.
type seriesOrigin struct {
	sourceKey
	time  reading.Axis
	count int // of the file's regions
	index []int
}

// HasSeries reports whether every scan has time series.
func (c *Cohort) HasSeries() bool { return c.all(func(s Scan) bool { return s.series != nil }) }

// Series reads the runs of a scan again. It is safe for concurrent use.
func (c *Cohort) Series(ctx context.Context, scan int) ([]Series, error) {
	origins := c.Scans[scan].series
	if origins == nil {
		return nil, fmt.Errorf("%s has an FC matrix but no time series", c.Scans[scan].Name())
	}
	runs := make([]Series, len(origins))
	for i, origin := range origins {
		if err := workers.Guard(func() (err error) {
			runs[i], err = origin.read(ctx, c.parcellation)
			return err
		}); err != nil {
			return nil, fmt.Errorf("%s: %w", origin.file.name, err)
		}
	}
	return runs, ctx.Err()
}

func (o seriesOrigin) read(ctx context.Context, p *parcellation) (Series, error) {
	again := &file{path: o.file.path}
	c := again.open()
	defer c.release()
	s, err := readSeries(ctx, o.sourceKey, c, seriesHint{o.time, o.count}, p)
	if err != nil {
		return Series{}, err
	}
	if s.Regions != o.count || again.hash != "" && again.hash != o.file.hash {
		return Series{}, errors.New("the file has changed since the study was checked; run again")
	}
	if o.index == nil {
		return Series{s.Series.TimePoints, s.Values}, nil
	}
	values := make([]float64, 0, s.Series.TimePoints*len(o.index))
	for row := range slices.Chunk(s.Values, s.Regions) {
		for _, from := range o.index {
			if from < 0 {
				return Series{}, errors.New("the file lacks one of the cohort's regions")
			}
			values = append(values, row[from])
		}
	}
	return Series{s.Series.TimePoints, values}, nil
}

func readSeries(ctx context.Context, key sourceKey, c *content, hint seriesHint, p *parcellation) (*reading.Series, error) {
	if key.column == BoldColumn || c.isDense() {
		return p.series(ctx, key.file.path, key.cleaning)
	}
	a, err := choose(c, key.pick, SeriesColumn, hint.regions)
	if err != nil {
		return nil, err
	}
	s, err := reading.Orient(a, hint.time, hint.regions)
	if err != nil || key.asStored {
		return s, err
	}
	return s, s.Clean(key.cleaning)
}

// expectedRegions returns the number of regions that the table or the matrices imply, or 0.
func (l *loader) expectedRegions() int {
	if len(l.regions) > 0 {
		return len(l.regions)
	}
	for _, role := range []func(*source) bool{isFC, isSC} {
		if matrices := l.read(role); len(matrices) > 0 {
			return lists.Commonest(matrices, regionCount).Regions
		}
	}
	return 0
}

func regionCount(s *source) int { return s.Regions }

// settleTime decides, once for the cohort, which way round the series are
// stored that no count of regions explained.
func (l *loader) settleTime(ctx context.Context) error {
	series := l.read(isSeries)
	guessed := lists.Filter(series, func(s *source) bool { return s.Series.Guessed })
	if len(guessed) == 0 {
		return nil
	}
	var hint seriesHint
	if known := lists.Filter(series, func(s *source) bool { return !s.Series.Guessed }); len(known) > 0 {
		hint.time = lists.Commonest(known, func(s *source) reading.Axis { return s.Series.Time }).Series.Time
	} else if hint = l.judgeTime(guessed); hint == (seriesHint{}) {
		return nil
	}
	wrong := lists.Filter(guessed, func(s *source) bool { return s.Series.Time != hint.time && s.Regions != hint.regions })
	return l.readSources(ctx, wrong, hint, func() {})
}

// judgeTime reasons from the series alone, and asks when they leave it open.
func (l *loader) judgeTime(series []*source) seriesHint {
	shape := lists.Commonest(series, func(s *source) [2]int { return [2]int{s.Series.Rows, s.Series.Columns} }).Series
	all := func(holds func(reading.SeriesFacts) bool) bool {
		return !slices.ContainsFunc(series, func(s *source) bool { return !holds(s.Series) })
	}
	sameRows := all(func(f reading.SeriesFacts) bool { return f.Rows == shape.Rows })
	sameColumns := all(func(f reading.SeriesFacts) bool { return f.Columns == shape.Columns })
	smoother := lists.Commonest(series, func(s *source) reading.Axis { return s.Series.Smoother }).Series.Smoother
	longer, ratio := shape.Time, float64(max(shape.Rows, shape.Columns))/float64(min(shape.Rows, shape.Columns))
	// Scans differ in length, not in regions. But one odd file proves nothing.
	lengths := len(lists.GroupBy(series, func(s *source) int { return s.Series.Rows + s.Series.Columns }))
	varying := reading.Unknown
	if sameColumns && !sameRows {
		varying = reading.Rows
	} else if sameRows && !sameColumns {
		varying = reading.Columns
	}
	// Neighbouring regions can be more alike than neighbouring moments, so smoothness
	// overrules length only where the shorter axis is long enough to be time.
	const shortestScan = 60
	contradicted := smoother != reading.Unknown && smoother != longer && (ratio < 2 || min(shape.Rows, shape.Columns) >= shortestScan)
	time, severity := reading.Unknown, Note
	switch {
	case varying != reading.Unknown && (lengths > 2 || varying == longer || varying == smoother):
		time = varying
	case ratio > 1 && smoother == longer, !contradicted && longer == reading.Rows && ratio >= 2:
		time = longer
	case !contradicted && ratio > 1 && (longer == reading.Rows || ratio >= 4), l.converting && ratio > 1:
		time, severity = longer, Warning
	}
	fixes := []Fix{
		SetFix(fmt.Sprintf("%d regions (time runs down)", shape.Columns), dataSection, "time_axis", "rows"),
		SetFix(fmt.Sprintf("%d regions (time runs across)", shape.Rows), dataSection, "time_axis", "columns"),
	}
	if time == reading.Unknown {
		if smoother == reading.Columns {
			slices.Reverse(fixes)
		}
		if !shape.LooksLikeMatrix {
			l.reportOn(series, Error, fmt.Sprintf(`with %d rows and %d columns, it is ambiguous which are the regions; set time_axis in [data] to "rows" if each row is a time point, or to "columns", or give a regions table`,
				shape.Rows, shape.Columns), fixes...)
		}
		return seriesHint{}
	}
	points, regions, other := shape.Rows, shape.Columns, fixes[1]
	if time == reading.Columns {
		points, regions, other = regions, points, fixes[0]
	}
	l.reportOn(series, severity, fmt.Sprintf("taken as %d time points of %d regions; if it is the other way round, set time_axis in [data]", points, regions), other)
	if !sameRows && !sameColumns {
		return seriesHint{regions: regions}
	}
	return seriesHint{time: time}
}
