package hdf5

import (
	"fmt"

	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
)

const (
	integerClass        = 0
	floatClass          = 1
	compoundClass       = 6
	referenceClass      = 7
	enumerationClass    = 8
	variableLengthClass = 9
)

// Content is what the elements of a dataset are.
type Content int

// The contents that can be read. Pairs are complex numbers: real, imaginary.
const (
	Other Content = iota
	Numbers
	Pairs
	References
)

// Dataset holds a dataset's elements in C order.
type Dataset struct {
	Shape   []int
	Content Content
	// Type is that of a number, of each half of a pair, or of an address.
	Type element.Type
	// Raw is nil for Other content.
	Raw []byte
}

// Dataset reads the object's values. They may share memory with the file.
func (o *Object) Dataset() (*Dataset, error) {
	d := &Dataset{Shape: []int{}}
	space := o.message(dataspaceMessage)
	version, rank := space.int(1), space.int(1)
	space.skip(1)
	if version == 1 {
		space.skip(5)
	} else if null := space.int(1) == 2; null {
		d.Shape = []int{0}
	}
	for range rank {
		d.Shape = append(d.Shape, space.length())
	}
	stored := o.message(datatypeMessage)
	d.Content, d.Type = readType(stored, true)
	if space.failed || stored.failed {
		return nil, errDamaged
	}
	count, err := limit.Count(d.Shape...)
	if err != nil || d.Content == Other || count == 0 {
		return d, err
	}
	size := d.Type.Size
	if d.Content == Pairs {
		size *= 2
	}
	d.Raw, err = o.readLayout(d.Shape, count, size)
	return d, err
}

func readType(c *cursor, outermost bool) (Content, element.Type) {
	first, flags, size := c.int(1), c.int(3), c.int(4)
	t := element.Type{Kind: element.Unsigned, Size: size, BigEndian: flags&1 != 0}
	content := Numbers
	switch class, version := first&15, first>>4; {
	case class == integerClass && flags&8 != 0:
		t.Kind = element.Signed
	case class == integerClass:
	case class == floatClass:
		t.Kind = element.Float
	case class == referenceClass && flags&15 == 0:
		content = References
	case class == enumerationClass && outermost: // h5py's booleans
		content, t = readType(c, false)
	case class == compoundClass && outermost && flags&0xffff == 2:
		name := terminated(c.rest)
		c.skip([]int{0, padded(len(name)+1) + 32, padded(len(name)+1) + 4, len(name) + 2}[min(version, 3)])
		if content, t = readType(c, false); content != Numbers || 2*t.Size != size || (name != "real" && name != "r") {
			return Other, t
		}
		content = Pairs
	default:
		return Other, t
	}
	if !t.Valid() {
		return Other, t
	}
	return content, t
}

func (o *Object) readLayout(shape []int, count, size int) ([]byte, error) {
	const compact, contiguous, chunked = 0, 1, 2
	f, c := o.file, o.message(layoutMessage)
	version := c.int(1)
	var class, rank int
	if version < 3 {
		rank, class = c.int(1), c.int(1)
		c.skip(5)
	} else if class = c.int(1); class == chunked {
		rank = c.int(1)
	}
	switch {
	case c.failed:
		return nil, errDamaged
	case class == compact:
		c.skip(2)
		if version < 3 {
			c.skip(4*rank + 2)
		}
		return c.bytes(count * size), c.err()
	case class != contiguous && (class != chunked || version > 3):
		return nil, unsupported("a dataset layout of HDF5 1.10")
	}
	address := c.address()
	if class == contiguous && address != undefined {
		values := f.at(address)
		return values.bytes(count * size), values.err()
	}
	raw, err := o.blank(count, size)
	if err != nil || address == undefined {
		return raw, err
	}
	if rank != len(shape)+1 || len(shape) == 0 {
		return nil, errDamaged
	}
	chunk := make([]int, len(shape))
	for i := range chunk {
		chunk[i] = c.int(4)
	}
	if c.int(4) != size {
		return nil, errDamaged
	}
	return raw, o.readChunks(address, raw, shape, chunk, size)
}

// blank returns a dataset's elements before any is written.
func (o *Object) blank(count, size int) ([]byte, error) {
	if count*size/limit.DeflateRatio > len(o.file.data) {
		return nil, fmt.Errorf("an array claims %s, more than a file of %s can hold; the file is damaged or was never filled: write it again",
			limit.Size(float64(count*size)), limit.Size(float64(len(o.file.data))))
	}
	if err := o.file.budget.Take(count, size); err != nil {
		return nil, err
	}
	raw := make([]byte, count*size)
	c := o.message(fillMessage)
	c.skip([]int{0, 3, 3, 1}[c.int(1)&3])
	if c.int(4) == size {
		for at, fill := 0, c.bytes(size); at < len(raw); at += size {
			copy(raw[at:], fill)
		}
	}
	return raw, nil
}
