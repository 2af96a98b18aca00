package element

import (
	"errors"
	"fmt"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
)

// ExpandPointers turns the pointers of a compressed sparse matrix into the
// column (or row) of each entry. It returns nil if they do not rise from 0 to
// at most stored.
func ExpandPointers(pointers []float64, stored int) []float64 {
	if len(pointers) == 0 || pointers[0] != 0 {
		return nil
	}
	out := []float64{}
	for i, end := range pointers[1:] {
		if end < pointers[i] || end > float64(stored) {
			return nil
		}
		for float64(len(out)) < end {
			out = append(out, float64(i))
		}
	}
	return out
}

// Dense returns the matrix that has values[k] at rows[k], columns[k], counted
// from 0. Repeated places add up. The shorter of the two lists ends the
// entries, since MATLAB stores spare ones.
func Dense(height, width int, rows, columns, values []float64, budget *limit.Budget) (*array.Array, error) {
	count, err := limit.Count(height, width)
	if err != nil {
		return nil, err
	}
	if count > limit.Regions*limit.Regions {
		return nil, fmt.Errorf("the sparse matrix is %d x %d, but the limit is %d regions; use a parcellation", height, width, limit.Regions)
	}
	damaged := errors.New("the indices of a sparse matrix lie outside it; the file is damaged: write it again")
	entries := min(len(rows), len(columns))
	if rows == nil || columns == nil || len(values) < entries {
		return nil, damaged
	}
	for k := range entries {
		if inside := rows[k] >= 0 && rows[k] < float64(height) && columns[k] >= 0 && columns[k] < float64(width); !inside {
			return nil, damaged
		}
	}
	if err := budget.Take(count, 8); err != nil {
		return nil, err
	}
	data := make([]float64, count)
	for k := range entries {
		data[int(rows[k])*width+int(columns[k])] += values[k]
	}
	return &array.Array{Shape: []int{height, width}, Data: data}, nil
}
