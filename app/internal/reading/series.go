package reading

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/numbers"
)

// Axis is the direction in which time runs through a stored series.
type Axis int

// The axes.
const (
	Unknown Axis = iota
	Rows         // a row a time point
	Columns
)

// SeriesFacts describes the array that a connectome was computed from.
type SeriesFacts struct {
	Rows, Columns int
	Time          Axis
	// Guessed says that neither a setting, a region count nor names gave Time.
	// Smoother is then the axis along which values clearly change more slowly.
	Guessed    bool
	Smoother   Axis
	TimePoints int // those used
	Censored   int // time points with no value at all, left out
	// LooksLikeMatrix says that the array is square and symmetric.
	LooksLikeMatrix bool
}

// Series is time x regions, by rows.
type Series struct {
	Facts
	Values []float64
}

// Orient copies an array so that time runs down its rows. If time is Unknown,
// it is found from the number of regions, if that is not 0, then from names,
// and last guessed to be the longer axis.
func Orient(a *array.Array, time Axis, regions int) (*Series, error) {
	_, rows, columns := a.Matrices()
	values := a.Float64()
	facts := SeriesFacts{Rows: rows, Columns: columns, LooksLikeMatrix: rows == columns && mirrors(values, rows, rows)}
	namedColumns, namedRows := areRegionNames(a.ColumnNames), areRegionNames(a.RowNames)
	// ABIDE's header is #1, #2...; pandas counts from 0, and R writes V1.
	namedColumns = namedColumns || a.RowNames == nil && len(a.ColumnNames) > 0 && a.ColumnNames[0] == "1"
	switch {
	case time != Unknown:
	case rows != columns && columns == regions:
		time = Rows
	case rows != columns && rows == regions:
		time = Columns
	case namedColumns && !namedRows:
		time = Rows
	case namedRows && !namedColumns:
		time = Columns
	default:
		time, facts.Guessed, facts.Smoother = Rows, true, smoother(values, rows, columns)
		if columns > rows {
			time = Columns
		}
	}
	facts.Time = time
	s := &Series{Facts: Facts{Layout: FromSeries, Regions: columns, Names: a.ColumnNames, Notes: a.Notes}}
	if time == Columns {
		s.Regions, s.Names = rows, a.RowNames
	}
	if s.Regions < 2 || s.Regions > numbers.MaxRegions {
		return nil, fmt.Errorf("expected time series of 2 to %d regions, found %d rows and %d columns; average voxels or vertices within regions first, or give a parcellation", numbers.MaxRegions, rows, columns)
	}
	s.Names, s.Values = cloneNames(s.Names, s.Regions), slices.Clone(values)
	if time == Columns {
		for i := range rows {
			for t, v := range values[i*columns : (i+1)*columns] {
				s.Values[t*rows+i] = v
			}
		}
	}
	facts.TimePoints = len(values) / s.Regions
	s.Series = facts
	return s, nil
}

// areRegionNames is false for what programs number an axis with: 0, 1, 2 or V1, V2, V3.
func areRegionNames(names []string) bool {
	return len(names) > 0 && (!OnlyNumbered(names) || regionStem.MatchString(names[0]))
}

var regionStem = regexp.MustCompile(`(?i)^(#|roi|region|parcel|node|label|area|mean_)`)

// OnlyNumbered reports whether names are one text followed by 0, 1, 2... or 1, 2, 3...
func OnlyNumbered(names []string) bool {
	stem, first := cutNumber(names[0])
	for i, name := range names {
		if text, n := cutNumber(name); text != stem || n != first+i {
			return false
		}
	}
	return first == 0 || first == 1
}

// cutNumber parts a name from the number that ends it, which is -1 if none does.
func cutNumber(name string) (stem string, n int) {
	end := len(name)
	for scale := 1; end > 0 && '0' <= name[end-1] && name[end-1] <= '9' && scale < 1e9; scale *= 10 {
		end--
		n += scale * int(name[end]-'0')
	}
	if end == len(name) {
		return name, -1
	}
	return name[:end], n
}

// smoother compares the lag-one autocorrelation along the two axes, after
// removing the means of both rows and columns.
func smoother(values []float64, rows, columns int) Axis {
	rowMeans, columnMeans, mean := make([]float64, rows), make([]float64, columns), 0.0
	for at, v := range values {
		if math.Abs(v) <= math.MaxFloat64 {
			rowMeans[at/columns] += v / float64(columns)
			columnMeans[at%columns] += v / float64(rows)
			mean += v / float64(len(values))
		}
	}
	centred := func(i, j int) float64 { return values[i*columns+j] - rowMeans[i] - columnMeans[j] + mean }
	var down, across, squares float64
	for i := 1; i < rows; i++ {
		for j := 1; j < columns; j++ {
			v := centred(i, j)
			if above, left := v*centred(i-1, j), v*centred(i, j-1); !math.IsNaN(above + left) {
				down, across, squares = down+above, across+left, squares+v*v
			}
		}
	}
	clearly := 0.2 + 2/math.Sqrt(float64(len(values)))
	switch {
	case down-max(across, 0) > clearly*squares:
		return Rows
	case across-max(down, 0) > clearly*squares:
		return Columns
	}
	return Unknown
}

const fewestTimePoints = 3

// Clean leaves out censored time points, makes a region with any other gap
// constant so that it counts as missing, and applies the cleaning.
func (s *Series) Clean(cleaning signal.Cleaning) error {
	n, kept := s.Regions, 0
	gap := func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }
	broken := make([]bool, n)
	for row := range slices.Chunk(s.Values, n) {
		if !slices.ContainsFunc(row, func(v float64) bool { return !gap(v) }) {
			continue
		}
		for region, v := range row {
			broken[region] = broken[region] || gap(v)
		}
		kept += copy(s.Values[kept:], row)
	}
	s.Series.Censored, s.Series.TimePoints, s.Values = (len(s.Values)-kept)/n, kept/n, s.Values[:kept]
	if s.Series.TimePoints < fewestTimePoints {
		return fmt.Errorf("expected at least %d time points with values, found %d; check the file, and time_axis in [data]", fewestTimePoints, s.Series.TimePoints)
	}
	if s.Series.Censored > 0 && cleaning.Low+cleaning.High > 0 {
		return errors.New("some time points have no values, and a filter cannot run across gaps; unset high_pass and low_pass in [data], or give the series before censoring")
	}
	for region := range n {
		for at := region; broken[region] && at < kept; at += n {
			s.Values[at] = 0
		}
	}
	return cleaning.Apply(s.Values, n)
}

// Connectome returns the series' Pearson correlations.
func (s *Series) Connectome() *Connectome {
	c := &Connectome{Facts: s.Facts}
	c.setEdges(connectome.Functional(s.Series.TimePoints, s.Regions, s.Values))
	return c
}
