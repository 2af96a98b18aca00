package matfile

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/hdf5"
	"github.com/braid/braid/io/internal/limit"
)

type v73Reader struct {
	file   *hdf5.File
	budget *limit.Budget
	// plain is an HDF5 file without MATLAB's header, whose axes are in order.
	plain bool
}

func readV73(data []byte, budget *limit.Budget) ([]field, error) {
	file, err := hdf5.Open(data, budget)
	if err != nil {
		return nil, err
	}
	root, err := file.Object(file.Root)
	if err != nil {
		return nil, err
	}
	top, err := v73Reader{file, budget, hdf5.Start(data) == 0}.group(root, 0)
	return top.fields, err
}

func (r v73Reader) value(address uint64, depth int) (value, error) {
	if err := limit.Depth(depth); err != nil {
		return value{}, err
	}
	if err := r.budget.Items(1); err != nil {
		return value{}, err
	}
	o, err := r.file.Object(address)
	if err != nil {
		return value{}, err
	}
	class := strings.ToValidUTF8(o.Text("MATLAB_class"), "?")
	if _, ok := o.Attribute("MATLAB_object_decode"); ok {
		return object(class), nil
	}
	if _, ok := o.Attribute("MATLAB_empty"); ok && class == "char" {
		return text(nil, nil, r.budget)
	} else if ok {
		return empty(), nil
	}
	if height, ok := o.Attribute("MATLAB_sparse"); ok {
		return r.sparse(o, int(binary.LittleEndian.Uint64(slices.Concat(height, make([]byte, 8)))))
	}
	if !o.IsDataset() {
		return r.group(o, depth)
	}
	d, err := o.Dataset()
	if err != nil {
		return value{}, err
	}
	switch d.Content {
	case hdf5.Other:
		return object("value of this type"), nil
	case hdf5.References:
		return r.cells(d, depth)
	}
	return r.numbers(d, class)
}

func (r v73Reader) group(o *hdf5.Object, depth int) (value, error) {
	members, err := o.Members()
	if err != nil {
		return value{}, err
	}
	var out value
	for _, member := range members {
		if strings.HasPrefix(member.Name, "#") { // what cells and objects refer to
			continue
		}
		name := cleanName([]byte(member.Name))
		v, err := r.value(member.Address, depth+1)
		if err != nil && depth == 0 {
			err = inVariable(name, err)
		}
		if err != nil {
			return value{}, err
		}
		out.fields = append(out.fields, field{name, v})
	}
	return out, nil
}

func (r v73Reader) cells(d *hdf5.Dataset, depth int) (value, error) {
	var out value
	for i := range len(d.Raw) / d.Type.Size {
		cell, err := r.value(d.Type.Bits(d.Raw, i), depth+1)
		if err != nil {
			return value{}, err
		}
		out.cells = append(out.cells, cell)
	}
	return out, nil
}

func (r v73Reader) numbers(d *hdf5.Dataset, class string) (value, error) {
	var parts []value
	for _, raw := range halves(d) {
		if r.plain && class == "" {
			a, err := d.Type.Array(raw, d.Shape, false, r.budget)
			if err != nil {
				return value{}, err
			}
			element.FindStack(a, false)
			parts = append(parts, value{leaf: a})
			continue
		}
		shape := slices.Clone(d.Shape)
		slices.Reverse(shape)
		a, err := numeric(d.Type, raw, shape, r.budget)
		if err != nil {
			return value{}, err
		}
		parts = append(parts, value{leaf: a})
	}
	switch first := parts[0].leaf; {
	case len(parts) == 2:
		return complexValue(first, parts[1].leaf), nil
	case class == "char":
		return text(first.Float64(), first.Shape, r.budget)
	}
	return parts[0], nil
}

// halves returns a dataset's bytes, real and imaginary parts apart.
func halves(d *hdf5.Dataset) [][]byte {
	if d.Content != hdf5.Pairs {
		return [][]byte{d.Raw}
	}
	parts := make([][]byte, 2)
	for i := range len(d.Raw) / d.Type.Size {
		parts[i%2] = append(parts[i%2], d.Raw[i*d.Type.Size:][:d.Type.Size]...)
	}
	return parts
}

func (r v73Reader) sparse(o *hdf5.Object, height int) (value, error) {
	members, err := o.Members()
	if err != nil {
		return value{}, err
	}
	// A matrix of zeros has neither ir nor data.
	lists := map[string][2][]float64{"ir": {{}}}
	for _, member := range members {
		part, err := r.file.Object(member.Address)
		if err != nil {
			return value{}, err
		}
		d, err := part.Dataset()
		if err != nil {
			return value{}, err
		}
		if d.Content == hdf5.Other {
			return value{}, errDamaged
		}
		var pair [2][]float64
		for i, raw := range halves(d) {
			a, err := d.Type.Array(raw, []int{len(raw) / d.Type.Size}, false, r.budget)
			if err != nil {
				return value{}, err
			}
			pair[i] = a.Float64()
		}
		lists[member.Name] = pair
	}
	rows, pointers, values := lists["ir"][0], lists["jc"][0], lists["data"]
	return sparse(height, len(pointers)-1, rows, element.ExpandPointers(pointers, len(rows)), values[0], values[1], r.budget)
}
