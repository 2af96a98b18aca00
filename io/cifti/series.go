package cifti

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/nifti"
)

// RegionSeries reads a dense time series (.dtseries.nii) a grayordinate at a
// time, and returns time x regions: the mean over the grayordinates that the
// parcellation's first map gives each of labels. Grayordinates are paired by
// structure and vertex, or by a voxel's place, so either file may leave out the
// medial wall. Those with a NaN are left out; a region with none left is NaN.
func RegionSeries(ctx context.Context, path string, p *Parcellation, labels []int) (*array.Array, error) {
	r, err := nifti.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	times, columns, err := pairGrayordinates(&r.Header, p, labels)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	sums, counts := make([]float64, len(labels)*times), make([]int, len(labels))
	series := make([]float32, times)
	for _, column := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := r.Next(series); err != nil {
			return nil, err
		}
		if column < 0 || slices.ContainsFunc(series, func(v float32) bool { return math.IsNaN(float64(v)) }) {
			continue
		}
		counts[column]++
		sum := sums[column*times:][:times]
		for t, v := range series {
			sum[t] += float64(v)
		}
	}
	a := &array.Array{Shape: []int{times, len(labels)}, Data: make([]float64, len(sums))}
	for column, label := range labels {
		a.ColumnNames = append(a.ColumnNames, p.Maps[0].Names[label])
		for t := range times {
			a.Data[t*len(labels)+column] = sums[column*times+t] / float64(counts[column])
		}
	}
	return a, nil
}

// place identifies a grayordinate across files.
type place struct {
	surface string
	at      [3]int // a vertex, or tenths of a millimetre
}

func places(structures []Structure) map[place]int {
	index := map[place]int{}
	for _, s := range structures {
		for i, vertex := range s.Vertices {
			index[place{s.Name, [3]int{vertex}}] = s.First + i
		}
		for i, p := range s.Voxels {
			index[place{at: [3]int{int(math.Round(10 * p[0])), int(math.Round(10 * p[1])), int(math.Round(10 * p[2]))}}] = s.First + i
		}
	}
	return index
}

// pairGrayordinates returns the column of each grayordinate of a series, or -1.
func pairGrayordinates(header *nifti.Header, p *Parcellation, labels []int) (times int, columns []int, err error) {
	both, err := axes(header)
	if err != nil {
		return 0, nil, err
	}
	if both[0].kind() == denseAxis || both[1].kind() != denseAxis {
		return 0, nil, fmt.Errorf("expected a dense time series (.dtseries.nii), found a CIFTI file of the kind %s", Kind(header))
	}
	structures, err := both[1].structures()
	if err != nil {
		return 0, nil, err
	}
	for _, ours := range structures {
		for _, theirs := range p.Structures {
			if ours.Name == theirs.Name && ours.SurfaceSize != theirs.SurfaceSize {
				return 0, nil, fmt.Errorf("%s has %d vertices here and %d in the parcellation; use a parcellation of the same surface",
					ours.Name, ours.SurfaceSize, theirs.SurfaceSize)
			}
		}
	}
	var budget limit.Budget
	if err := errors.Join(budget.Take(both[0].length, 16*len(labels)+4), budget.Take(both[1].length, 8)); err != nil {
		return 0, nil, err
	}
	columnOf := map[int]int{}
	for column, label := range labels {
		columnOf[label] = column
	}
	columns = slices.Repeat([]int{-1}, both[1].length)
	labelled := places(p.Structures)
	for where, index := range places(structures) {
		if theirs, ok := labelled[where]; ok {
			if column, ok := columnOf[p.Maps[0].Labels[theirs]]; ok {
				columns[index] = column
			}
		}
	}
	return both[0].length, columns, nil
}
