// Package hdf5 reads the part of HDF5 that MAT v7.3 files use: groups,
// attributes, and datasets of numbers or references that are compact,
// contiguous, or chunked with deflate and shuffle.
package hdf5

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/braid/braid/io/internal/limit"
)

const signature = "\x89HDF\r\n\x1a\n"

var errDamaged = errors.New("the HDF5 structure is damaged; copy the file again, or save it again with save(..., '-v7')")

func unsupported(what string) error {
	return fmt.Errorf("the file uses %s, which MATLAB does not write and Braid does not read; save it with save(..., '-v7') or scipy.io.savemat", what)
}

// Start returns where the HDF5 superblock lies: 0, 512 after a MAT header, or
// -1 if there is none.
func Start(data []byte) int {
	for _, at := range []int{0, 512, 1024, 2048} {
		if len(data) > at && bytes.HasPrefix(data[at:], []byte(signature)) {
			return at
		}
	}
	return -1
}

// File is an open HDF5 file.
type File struct {
	// Root is the address of the top group.
	Root uint64

	data                   []byte // from the superblock on, where addresses start
	offsetSize, lengthSize int
	budget                 *limit.Budget
	stepsLeft              int
	inflater               limit.Inflater
}

// Open reads the superblock. Datasets take their memory from the budget.
func Open(data []byte, budget *limit.Budget) (*File, error) {
	start := Start(data)
	if start < 0 {
		return nil, errDamaged
	}
	f := &File{data: data[start:], budget: budget, stepsLeft: 16*limit.Variables + len(data)}
	c := f.at(uint64(len(signature)))
	version := c.uint(1)
	if version > 3 {
		return nil, unsupported(fmt.Sprintf("superblock version %d", version))
	}
	if version < 2 {
		c.skip(4)
	}
	f.offsetSize, f.lengthSize = c.int(1), c.int(1)
	for _, size := range []int{f.offsetSize, f.lengthSize} {
		if size != 4 && size != 8 {
			return nil, errDamaged
		}
	}
	c.skip([]int{9, 13, 1, 1}[version] + 2*f.offsetSize)
	end := c.address()
	if version < 2 {
		c.skip(2 * f.offsetSize)
	}
	f.Root = c.address()
	if c.failed {
		return nil, errDamaged
	}
	if end > uint64(len(data)) {
		return nil, fmt.Errorf("expected %d bytes, found %d; the file is cut short: copy or download it again", end, len(data))
	}
	return f, nil
}

// step counts work, so that structures which point back at themselves end.
func (f *File) step() bool {
	f.stepsLeft--
	return f.stepsLeft >= 0
}

// undefined is the address of what was never written.
const undefined = ^uint64(0)

// cursor reads little-endian fields. Past the end it gives zeros and is failed.
type cursor struct {
	file   *File
	rest   []byte
	failed bool
}

func (f *File) at(address uint64) *cursor {
	if address > uint64(len(f.data)) {
		return &cursor{file: f, failed: true}
	}
	return f.over(f.data[address:])
}

func (f *File) over(data []byte) *cursor { return &cursor{file: f, rest: data} }

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.rest, c.failed = nil, true
		return nil
	}
	out := c.rest[:n:n]
	c.rest = c.rest[n:]
	return out
}

func (c *cursor) skip(n int) { c.bytes(n) }

func (c *cursor) uint(size int) uint64 {
	var value uint64
	for i, b := range c.bytes(size) {
		value |= uint64(b) << (8 * i)
	}
	return value
}

func (c *cursor) int(size int) int { return int(c.uint(size)) }

func (c *cursor) length() int { return c.int(c.file.lengthSize) }

func (c *cursor) address() uint64 {
	address := c.uint(c.file.offsetSize)
	if address == undefined>>(64-8*c.file.offsetSize) {
		return undefined
	}
	return address
}

func (c *cursor) expect(magic string) {
	if string(c.bytes(len(magic))) != magic {
		c.rest, c.failed = nil, true
	}
}

func (c *cursor) err() error {
	if c.failed {
		return errDamaged
	}
	return nil
}

func padded(n int) int { return (n + 7) &^ 7 }

// terminated returns the text before the first zero byte.
func terminated(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}

// walk calls visit with each key and child at the leaves of a version 1 B-tree.
func (f *File) walk(address uint64, keySize, above int, visit func(key []byte, child uint64) error) error {
	c := f.at(address)
	c.expect("TREE")
	c.skip(1)
	level, entries := c.int(1), c.int(2)
	c.skip(2 * f.offsetSize)
	if level >= above {
		return errDamaged
	}
	for range entries {
		key, child := c.bytes(keySize), c.address()
		if c.failed || !f.step() {
			return errDamaged
		}
		var err error
		if level > 0 {
			err = f.walk(child, keySize, level, visit)
		} else {
			err = visit(key, child)
		}
		if err != nil {
			return err
		}
	}
	return c.err()
}
