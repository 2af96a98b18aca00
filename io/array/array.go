// Package array holds the numbers that the readers return.
package array

import (
	"fmt"
	"strconv"
	"strings"
)

// Array is one variable of a file: numbers of any shape, or a list of texts.
type Array struct {
	// Name is the variable, field or sheet; it is empty where a format holds
	// only one array.
	Name string
	// Shape is the size of each axis, as stored.
	Shape []int
	// Data holds the values in C order: the last index varies fastest. A
	// missing value is NaN.
	Data []float64
	// Single stands in for Data when the file stores float32.
	Single []float32
	// StackLast says that the matrices of a stack lie on the first two axes
	// (N x N x S), not on the last two (S x N x N).
	StackLast bool
	// RowNames and ColumnNames name the rows and columns of the matrix, or of
	// each matrix of a stack, where the file does.
	RowNames, ColumnNames []string
	// Text is not nil for a variable that holds text in place of numbers.
	Text []string
	// Notes say what the reader passed over or decided.
	Notes []string
	// Fault says why this part of a file could not be read, when others could.
	Fault string
}

// Len returns the number of values.
func (a *Array) Len() int { return len(a.Data) + len(a.Single) }

// Float64 returns the values: Data itself, or a widened copy of Single.
func (a *Array) Float64() []float64 {
	if a.Single == nil {
		return a.Data
	}
	wide := make([]float64, len(a.Single))
	for i, v := range a.Single {
		wide[i] = float64(v)
	}
	return wide
}

// Matrices returns how many matrices the array holds and the size of each.
// A vector counts as one row, and text as no matrix.
func (a *Array) Matrices() (count, rows, columns int) {
	axes := len(a.Shape)
	switch {
	case a.Len() == 0:
		return 0, 0, 0
	case axes < 2:
		rows, columns = 1, a.Len()
	case a.StackLast:
		rows, columns = a.Shape[0], a.Shape[1]
	default:
		rows, columns = a.Shape[axes-2], a.Shape[axes-1]
	}
	return a.Len() / (rows * columns), rows, columns
}

// Matrix returns matrix i of a stack, counted from 0, as a rows x columns
// array. It may share memory with a.
func (a *Array) Matrix(i int) (*Array, error) {
	count, rows, columns := a.Matrices()
	if i < 0 || i >= count {
		return nil, fmt.Errorf("matrix %d was asked for, but %s holds %d", i+1, a, count)
	}
	out := &Array{Name: a.Name, Shape: []int{rows, columns}, RowNames: a.RowNames, ColumnNames: a.ColumnNames, Notes: a.Notes}
	if count > 1 {
		out.Name = fmt.Sprintf("%s[%d]", a.Name, i+1)
	}
	if a.Single != nil {
		out.Single = layer(a.Single, i, count, a.StackLast)
	} else {
		out.Data = layer(a.Data, i, count, a.StackLast)
	}
	return out, nil
}

func layer[T float32 | float64](values []T, i, count int, interleaved bool) []T {
	size := len(values) / count
	if !interleaved || count == 1 {
		return values[i*size : (i+1)*size : (i+1)*size]
	}
	out := make([]T, size)
	for k := range out {
		out[k] = values[k*count+i]
	}
	return out
}

// String gives the name and shape, such as "Z (74 x 74 x 27)".
func (a *Array) String() string {
	sizes := make([]string, len(a.Shape))
	for i, size := range a.Shape {
		sizes[i] = strconv.Itoa(size)
	}
	shape := strings.Join(sizes, " x ")
	switch {
	case a.Fault != "":
		shape = "unreadable"
	case a.Text != nil:
		shape = "text"
	case len(sizes) == 0:
		shape = "one number"
	}
	if a.Name == "" {
		return "the array (" + shape + ")"
	}
	return a.Name + " (" + shape + ")"
}
