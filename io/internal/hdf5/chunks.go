package hdf5

import (
	"fmt"
	"slices"

	"github.com/braid/braid/io/internal/limit"
)

const (
	deflateFilter  = 1
	shuffleFilter  = 2
	checksumFilter = 3
)

func (o *Object) filters() ([]int, error) {
	if !o.has(filterMessage) {
		return nil, nil
	}
	c := o.message(filterMessage)
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.skip(6)
	}
	var filters []int
	for range count {
		id, nameSize := c.int(2), 0
		if version == 1 || id >= 256 {
			nameSize = c.int(2)
		}
		c.skip(2)
		values := c.int(2)
		if version == 1 {
			values += values % 2
		}
		if c.skip(nameSize + 4*values); c.failed || slices.Contains(filters, id) {
			return nil, errDamaged
		}
		if id < deflateFilter || id > checksumFilter {
			return nil, unsupported(fmt.Sprintf("compression filter %d", id))
		}
		filters = append(filters, id)
	}
	return filters, nil
}

// readChunks copies every chunk of a B-tree to its place in raw.
func (o *Object) readChunks(tree uint64, raw []byte, shape, chunk []int, size int) error {
	f := o.file
	filters, err := o.filters()
	if err != nil {
		return err
	}
	count, err := limit.Count(chunk...)
	if err != nil || count == 0 {
		return errDamaged
	}
	// Chunks do not share bytes, so together they are no larger than the file.
	storedLeft := len(f.data)
	origin := make([]int, len(shape))
	return f.walk(tree, 8+8*(len(shape)+1), limit.Nesting, func(key []byte, child uint64) error {
		c := f.over(key)
		stored, skipped := c.int(4), c.int(4)
		for i := range origin {
			if origin[i] = c.int(8); origin[i] < 0 || origin[i] >= shape[i] {
				return errDamaged
			}
		}
		if storedLeft -= stored; storedLeft < 0 {
			return errDamaged
		}
		values, err := f.unfilter(f.at(child).bytes(stored), filters, skipped, count, size)
		if err == nil {
			place(raw, values, shape, chunk, origin, size)
		}
		return err
	})
}

func (f *File) unfilter(data []byte, filters []int, skipped, count, size int) ([]byte, error) {
	const checksumSize = 4
	for i, id := range slices.Backward(filters) {
		switch {
		case skipped>>i&1 != 0:
		case id == checksumFilter:
			data = data[:max(0, len(data)-checksumSize)]
		case id == shuffleFilter:
			data = unshuffle(data, size)
		default:
			want := count * size
			if slices.Contains(filters[:i], checksumFilter) {
				want += checksumSize
			}
			scratch := *f.budget // a chunk is freed once it is placed
			var err error
			if data, err = f.inflater.Inflate(data, want, &scratch); err != nil {
				return nil, err
			}
		}
	}
	if len(data) != count*size {
		return nil, errDamaged
	}
	return data, nil
}

// unshuffle undoes storing all first bytes, then all second bytes, and so on.
func unshuffle(data []byte, size int) []byte {
	out := slices.Clone(data)
	count := len(data) / size
	for b := range size {
		for i, value := range data[b*count:][:count] {
			out[i*size+b] = value
		}
	}
	return out
}

// place copies a chunk, less what overhangs the dataset, one row at a time.
func place(raw, values []byte, shape, chunk, origin []int, size int) {
	rows := min(chunk[0], shape[0]-origin[0])
	if len(shape) == 1 {
		copy(raw[origin[0]*size:], values[:rows*size])
		return
	}
	outer, inner := len(raw)/shape[0], len(values)/chunk[0]
	for i := range rows {
		place(raw[(origin[0]+i)*outer:][:outer], values[i*inner:][:inner], shape[1:], chunk[1:], origin[1:], size)
	}
}
