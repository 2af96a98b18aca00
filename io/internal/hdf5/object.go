package hdf5

import (
	"bytes"
	"encoding/binary"

	"github.com/braid/braid/io/internal/limit"
)

// The kinds of header message that matter here.
const (
	dataspaceMessage    = 0x01
	linkInfoMessage     = 0x02
	datatypeMessage     = 0x03
	fillMessage         = 0x05
	linkMessage         = 0x06
	layoutMessage       = 0x08
	filterMessage       = 0x0b
	attributeMessage    = 0x0c
	continuationMessage = 0x10
	symbolTableMessage  = 0x11
)

// Object is a group or a dataset.
type Object struct {
	file     *File
	messages map[int][][]byte
}

// Object reads the header at an address.
func (f *File) Object(address uint64) (*Object, error) {
	o := &Object{file: f, messages: map[int][][]byte{}}
	c := f.at(address)
	modern := bytes.HasPrefix(c.rest, []byte("OHDR"))
	kindSize, spare := 2, 3
	var first []byte
	if modern {
		c.skip(5)
		flags := c.int(1)
		c.skip(flags>>5&1*16 + flags>>4&1*4) // times, attribute thresholds
		kindSize, spare = 1, flags>>2&1*2
		first = c.bytes(c.int(1 << (flags & 3)))
	} else {
		c.expect("\x01")
		c.skip(7)
		size := c.int(4)
		c.skip(4)
		first = c.bytes(size)
	}
	const mostBlocks = 1 << 12
	blocks := [][]byte{first}
	for i := 0; i < len(blocks); i++ {
		block := f.over(blocks[i])
		for len(block.rest) >= kindSize+3+spare {
			kind, size, flags := block.int(kindSize), block.int(2), block.int(1)
			block.skip(spare)
			body := block.bytes(size)
			if block.failed || !f.step() || len(blocks) > mostBlocks {
				return nil, errDamaged
			}
			if flags&2 != 0 {
				return nil, unsupported("shared header messages")
			}
			if kind != continuationMessage {
				o.messages[kind] = append(o.messages[kind], body)
				continue
			}
			pointer := f.over(body)
			target := f.at(pointer.address())
			size = pointer.length()
			if modern {
				target.expect("OCHK")
				size -= 8 // signature and checksum
			}
			if blocks = append(blocks, target.bytes(size)); target.failed || pointer.failed {
				return nil, errDamaged
			}
		}
	}
	return o, c.err()
}

func (o *Object) has(kind int) bool { return len(o.messages[kind]) > 0 }

func (o *Object) message(kind int) *cursor {
	if !o.has(kind) {
		return &cursor{file: o.file, failed: true}
	}
	return o.file.over(o.messages[kind][0])
}

// IsDataset reports whether the object holds values rather than members.
func (o *Object) IsDataset() bool { return o.has(layoutMessage) }

// Member is a named object of a group.
type Member struct {
	Name    string
	Address uint64
}

// Members lists a group.
func (o *Object) Members() ([]Member, error) {
	if !o.has(symbolTableMessage) {
		return o.links()
	}
	f, table := o.file, o.message(symbolTableMessage)
	tree, heap := table.address(), f.at(table.address())
	heap.expect("HEAP")
	heap.skip(4)
	size := heap.length()
	heap.length()
	names := f.at(heap.address()).bytes(size)
	if table.failed || heap.failed {
		return nil, errDamaged
	}
	var members []Member
	err := f.walk(tree, f.lengthSize, limit.Nesting, func(_ []byte, child uint64) error {
		node := f.at(child)
		node.expect("SNOD")
		node.skip(2)
		for range node.int(2) {
			name, address := node.address(), node.address()
			node.skip(24)
			if node.failed || name >= uint64(len(names)) || !f.step() || len(members) > limit.Variables {
				return errDamaged
			}
			const longestName = 256
			if address != undefined { // a soft link
				members = append(members, Member{terminated(names[name:min(name+longestName, uint64(len(names)))]), address})
			}
		}
		return node.err()
	})
	return members, err
}

// links lists a group of the newer kind, whose members are header messages.
func (o *Object) links() ([]Member, error) {
	if info := o.message(linkInfoMessage); !info.failed {
		info.skip(1)
		info.skip(info.int(1) & 1 * 8)
		if info.address() != undefined {
			return nil, unsupported("groups in a fractal heap")
		}
	}
	var members []Member
	for _, body := range o.messages[linkMessage] {
		c := o.file.over(body)
		c.skip(1)
		flags := c.int(1)
		if soft := flags&8 != 0 && c.int(1) != 0; soft {
			continue
		}
		c.skip(flags>>2&1*8 + flags>>4&1) // creation order, character set
		name := c.bytes(c.int(1 << (flags & 3)))
		if members = append(members, Member{string(name), c.address()}); c.failed {
			return nil, errDamaged
		}
	}
	return members, nil
}

// Attribute returns the bytes of an attribute's value, and whether it exists.
func (o *Object) Attribute(name string) ([]byte, bool) {
	for _, body := range o.messages[attributeMessage] {
		c := o.file.over(body)
		version := c.int(1)
		c.skip(1)
		nameSize, typeSize, spaceSize := c.int(2), c.int(2), c.int(2)
		switch version {
		case 1:
			nameSize, typeSize, spaceSize = padded(nameSize), padded(typeSize), padded(spaceSize)
		case 3:
			c.skip(1)
		}
		found, stored := terminated(c.bytes(nameSize)), c.bytes(typeSize)
		if c.skip(spaceSize); c.failed || found != name || len(stored) < 8 {
			continue
		}
		if stored[0]&15 == variableLengthClass {
			return o.file.heapObject(c), true
		}
		return c.bytes(int(binary.LittleEndian.Uint32(stored[4:]))), true
	}
	return nil, false
}

// Text returns an attribute that is a string, or "".
func (o *Object) Text(name string) string {
	value, _ := o.Attribute(name)
	return terminated(value)
}

// heapObject follows a pointer into the global heap, where strings of
// variable length lie.
func (f *File) heapObject(pointer *cursor) []byte {
	pointer.skip(4)
	heap := f.at(pointer.address())
	wanted := pointer.int(4)
	heap.expect("GCOL")
	heap.skip(4 + f.lengthSize)
	for !heap.failed && f.step() {
		index := heap.int(2)
		heap.skip(6)
		size := heap.length()
		if index == wanted {
			return heap.bytes(size)
		}
		if index == 0 {
			break
		}
		heap.skip(padded(size))
	}
	return nil
}
