// Package matfile reads MATLAB's MAT files: v4, v5 (which -v6 and -v7 write)
// and v7.3.
package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/hdf5"
	"github.com/braid/braid/io/internal/limit"
)

// Sniff reports whether data begins like a MAT file, or an HDF5 file. Its
// first 4096 bytes are enough.
func Sniff(data []byte) bool { return hdf5.Start(data) >= 0 || isV5(data) || isV4(data) }

// Decode returns a file's variables, with MATLAB's shapes and in C order.
//
// The fields of a struct are named s.field. A cell array, or a field of a
// struct array, becomes one stack (S x N x N) if its members have one shape,
// one list if they are texts, and otherwise variables named c{1}, c{2} and so
// on. Sparse matrices become dense, and complex ones z.real and z.imag.
// Objects and function handles are listed without content. The arrays may
// share memory with data.
func Decode(data []byte) ([]*array.Array, error) {
	var budget limit.Budget
	var variables []field
	var err error
	switch {
	case hdf5.Start(data) >= 0:
		variables, err = readV73(data, &budget)
	case bytes.HasPrefix(data, []byte("MATLAB 7.3")):
		err = errors.New("the MAT v7.3 file ends after its header, or is damaged there; copy or save it again")
	case isV5(data):
		variables, err = readV5(data, &budget)
	case isV4(data):
		variables, err = readV4(data, &budget)
	default:
		err = errors.New("this is not a MAT file")
	}
	if err != nil {
		return nil, err
	}
	out := flattener{budget: &budget}
	for _, variable := range variables {
		if err := out.add(variable.name, variable.value); err != nil {
			return nil, inVariable(variable.name, err)
		}
	}
	if len(out.arrays) == 0 {
		return nil, errors.New("the MAT file holds no variables; save it again with the matrix in it")
	}
	return out.arrays, nil
}

func inVariable(name string, err error) error {
	if name == "" {
		return err
	}
	return fmt.Errorf("variable %s: %w", name, err)
}

// value is a MATLAB value; at most one of its parts is set.
type value struct {
	leaf   *array.Array // numbers or text
	cells  []value
	fields []field
}

type field struct {
	name  string
	value value
}

func empty() value { return value{leaf: &array.Array{Shape: []int{0, 0}}} }

// complexValue drops an imaginary part that is all zero.
func complexValue(re, im *array.Array) value {
	if !slices.ContainsFunc(im.Float64(), func(v float64) bool { return v != 0 }) {
		return value{leaf: re}
	}
	return value{fields: []field{{"real", value{leaf: re}}, {"imag", value{leaf: im}}}}
}

// object stands for a value whose content only MATLAB can read.
func object(class string) value {
	if class == "table" {
		return value{leaf: &array.Array{Fault: "a MATLAB table cannot be read; save table2array(T) instead, or use writetable"}}
	}
	return value{leaf: &array.Array{Text: []string{}, Notes: []string{"a MATLAB " + class + " cannot be read; save plain numbers, or text as cellstr"}}}
}

// text returns the rows of a character array, whose UTF-16 units or code
// points come in C order.
func text(letters []float64, shape []int, budget *limit.Budget) (value, error) {
	lines := []string{""}
	if len(letters) > 0 && len(shape) > 0 {
		width := shape[len(shape)-1]
		if err := budget.Items(len(letters) / width); err != nil {
			return value{}, err
		}
		lines = lines[:0]
		for row := range slices.Chunk(letters, width) {
			var units []uint16
			for _, letter := range row {
				if letter < 1<<16 {
					units = append(units, uint16(letter))
				} else {
					units = utf16.AppendRune(units, rune(letter))
				}
			}
			lines = append(lines, strings.TrimRight(string(utf16.Decode(units)), " \x00"))
		}
	}
	return value{leaf: &array.Array{Shape: []int{len(lines)}, Text: lines}}, nil
}

// flattener turns nested values into a list of named arrays.
type flattener struct {
	arrays []*array.Array
	budget *limit.Budget
}

func (f *flattener) add(name string, v value) error {
	if err := f.budget.Take(len(name), 1); err != nil {
		return err
	}
	if v.leaf != nil {
		v.leaf.Name = name
		f.arrays = append(f.arrays, v.leaf)
		return nil
	}
	for _, member := range v.fields {
		if err := f.add(name+"."+member.name, member.value); err != nil {
			return err
		}
	}
	joined, err := f.join(v.cells)
	if err != nil {
		return err
	}
	if joined != nil {
		return f.add(name, value{leaf: joined})
	}
	for i, cell := range v.cells {
		if err := f.add(fmt.Sprintf("%s{%d}", name, i+1), cell); err != nil {
			return err
		}
	}
	return nil
}

// join returns cells of one kind and shape as one array, and otherwise nil.
func (f *flattener) join(cells []value) (*array.Array, error) {
	if len(cells) == 0 || slices.ContainsFunc(cells, func(c value) bool { return c.leaf == nil }) {
		return nil, nil
	}
	first := cells[0].leaf
	if !slices.ContainsFunc(cells, func(c value) bool { return len(c.leaf.Text) != 1 }) {
		texts := make([]string, len(cells))
		for i, cell := range cells {
			texts[i] = cell.leaf.Text[0]
		}
		return &array.Array{Shape: []int{len(cells)}, Text: texts}, nil
	}
	differs := func(c value) bool { return c.leaf.Len() == 0 || !slices.Equal(c.leaf.Shape, first.Shape) }
	if len(first.Shape) != 2 || slices.ContainsFunc(cells, differs) {
		return nil, nil
	}
	shape := append([]int{len(cells)}, slices.DeleteFunc(slices.Clone(first.Shape), func(side int) bool { return side == 1 })...)
	count, err := limit.Count(shape...)
	if err == nil {
		err = f.budget.Take(count, 8)
	}
	if err != nil {
		return nil, err
	}
	data := make([]float64, 0, count)
	for _, cell := range cells {
		data = append(data, cell.leaf.Float64()...)
	}
	return &array.Array{Shape: shape, Data: data}, nil
}

// numeric reads numbers that MATLAB stored column by column.
func numeric(stored element.Type, raw []byte, shape []int, budget *limit.Budget) (*array.Array, error) {
	a, err := stored.Array(raw, shape, true, budget)
	if err != nil {
		return nil, err
	}
	element.FindStack(a, true)
	return a, nil
}

// sparse returns the dense value of a matrix given by its entries; im is nil
// for a real one.
func sparse(height, width int, rows, columns, re, im []float64, budget *limit.Budget) (value, error) {
	realPart, err := element.Dense(height, width, rows, columns, re, budget)
	if err != nil || im == nil {
		return value{leaf: realPart}, err
	}
	imaginaryPart, err := element.Dense(height, width, rows, columns, im, budget)
	if err != nil {
		return value{}, err
	}
	return complexValue(realPart, imaginaryPart), nil
}
