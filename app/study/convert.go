package study

import (
	"context"
	"fmt"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/io/numbers"
)

// Convert returns the numbers of FILE, FILE#NAME or FILE#NAME[3] as Braid reads
// them, by rows, with what it noted. as is "fc" (r) or "sc" (counts), for a
// symmetric matrix with a zero diagonal; "timeseries", for time x regions; or
// "array", for what is stored. data holds [data] settings, and may be nil.
func Convert(ctx context.Context, file, as string, data *setting.Values) (shape []int, values []float64, notes []Problem, err error) {
	s := New(nil)
	if data != nil {
		*s.Section(dataSection) = *data.Clone()
	}
	path, pick := s.split(file)
	if as == "array" || !exists(s.Resolve(path)) {
		return convertArray(path, pick)
	}
	if !slices.Contains([]string{FCColumn, SCColumn, SeriesColumn}, as) {
		return nil, nil, nil, fmt.Errorf("expected fc, sc, timeseries or array, found %q", as)
	}
	c, matrix, err := loadOne(ctx, s, file, as)
	if err == nil && as == FCColumn && matrix == nil {
		// FC of a time series is its correlations.
		if fromSeries, correlations, _ := loadOne(ctx, s, file, SeriesColumn); correlations != nil && correlations.Series.TimePoints >= 2*correlations.Regions {
			c, matrix = fromSeries, correlations
			c.Problems = append(c.Problems, Problem{Severity: Note, File: file, Message: "this is a time series; FC is the correlation of its regions"})
		}
	}
	if err == nil {
		err = c.Err()
	}
	if err != nil {
		return nil, nil, nil, err
	}
	if as != SeriesColumn {
		n := len(c.Regions)
		return []int{n, n}, connectome.Square(n, matrix.Edges.Values()), c.Problems, nil
	}
	series, err := seriesOrigin{matrix.sourceKey, matrix.Series.Time, matrix.Regions, matrix.index}.read(ctx, c.parcellation)
	return []int{series.TimePoints, len(c.Regions)}, series.Values, c.Problems, err
}

// loadOne takes a single file through those steps of Load that need no cohort.
func loadOne(ctx context.Context, s *Study, file, column string) (*Cohort, *source, error) {
	l := newLoader(s)
	defer l.cache.Close()
	s.Scans, l.converting = &Table{}, true
	l.runs = []*run{{row: s.Scans.AddRow(), subject: "the scan"}}
	if column == SeriesColumn && isImage(s.Resolve(file)) && l.parcellationPath() != "" {
		column = BoldColumn
	}
	l.planCell(l.runs[0], column, file, map[sourceKey]*source{})
	l.readRegions()
	if err := l.readAll(ctx, nil); err != nil {
		return nil, nil, err
	}
	l.reportReading(ctx)
	l.settleFC(ctx)
	only := l.sources[0]
	if only.Connectome == nil {
		return l.cohort, nil, ctx.Err()
	}
	l.regions = nil
	l.adoptRegions(l.sources)
	l.completeRegions(ctx)
	// There are no other scans to fall back on.
	if l.data.Text("missing") == "drop_scans" {
		_ = l.data.Set("missing", "stop") // one of its choices
	}
	if isSeries(only) && only.Labels == nil && only.cleaning == (signal.Cleaning{}) && l.data.Text("missing") == "stop" {
		only.asStored = true
		if only.Range.Missing > 0 {
			l.reportOn(l.sources, Warning, "these regions are constant or have missing values: "+l.describeGap(findGap(only, only.Regions)))
		}
	} else {
		l.settleMissing(ctx)
	}
	return l.cohort, only, ctx.Err()
}

func convertArray(path, pick string) (shape []int, values []float64, notes []Problem, err error) {
	content, err := numbers.ReadFile(path)
	if err != nil {
		return nil, nil, nil, err
	}
	arrays, err := numbers.Decode(path, content)
	if err != nil {
		return nil, nil, nil, err
	}
	a, err := numbers.Select(arrays, pick)
	if err != nil {
		return nil, nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	if a.Text != nil {
		return nil, nil, nil, fmt.Errorf("%s: expected numbers, found %s; choose another variable", path, a)
	}
	return a.Shape, a.Float64(), lists.Map(a.Notes, func(note string) Problem { return Problem{Severity: Note, File: path, Message: note} }), nil
}
