package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
)

const v5HeaderSize = 128

// The kinds of data element, beside those in v5Types.
const (
	matrixElement     = 14
	compressedElement = 15
	utf8Element       = 16
)

// The classes of array; those between sparse and function are numbers.
const (
	cellClass     = 1
	structClass   = 2
	objectClass   = 3
	charClass     = 4
	sparseClass   = 5
	functionClass = 16
	opaqueClass   = 17

	logicalFlag = 0x200
	complexFlag = 0x800
)

var v5Types = map[int]element.Type{
	1: {Kind: element.Signed, Size: 1}, 2: {Kind: element.Unsigned, Size: 1},
	3: {Kind: element.Signed, Size: 2}, 4: {Kind: element.Unsigned, Size: 2},
	5: {Kind: element.Signed, Size: 4}, 6: {Kind: element.Unsigned, Size: 4},
	7: {Kind: element.Float, Size: 4}, 9: {Kind: element.Float, Size: 8},
	12: {Kind: element.Signed, Size: 8}, 13: {Kind: element.Unsigned, Size: 8},
	16: {Kind: element.Unsigned, Size: 1}, 17: {Kind: element.Unsigned, Size: 2}, 18: {Kind: element.Unsigned, Size: 4},
}

var errDamaged = errors.New("the MAT file is damaged; copy or save it again")

func isV5(data []byte) bool {
	if len(data) < v5HeaderSize {
		return bytes.HasPrefix(data, []byte("MATLAB 5.0 MAT-file"))
	}
	mark := string(data[v5HeaderSize-4 : v5HeaderSize])
	return mark == "\x00\x01IM" || mark == "\x01\x00MI" || bytes.HasPrefix(data, []byte("MATLAB 7.3 MAT-file"))
}

// v5Reader reads data elements one after another. After its first error it
// returns empty ones.
type v5Reader struct {
	rest      []byte
	bigEndian bool
	budget    *limit.Budget
	err       error
}

func readV5(data []byte, budget *limit.Budget) ([]field, error) {
	if len(data) < v5HeaderSize {
		return nil, errors.New("the MAT file is cut short within its header; copy or save it again")
	}
	r := &v5Reader{rest: data[v5HeaderSize:], bigEndian: data[v5HeaderSize-1] == 'I', budget: budget}
	var inflater limit.Inflater
	var variables []field
	for len(bytes.TrimLeft(r.rest, "\x00")) > 0 {
		source := r
		if len(r.rest) >= 8 && r.word(r.rest, 0) == compressedElement {
			source = r.inflate(&inflater)
		}
		variable := source.matrix(0)
		if source.err != nil {
			return nil, inVariable(variable.name, source.err)
		}
		if variable.name != "" { // the nameless one is MATLAB's store of objects
			variables = append(variables, variable)
		}
	}
	return variables, nil
}

func (r *v5Reader) fail(err error) {
	if r.err == nil && err != nil {
		r.err, r.rest = err, nil
	}
}

func (r *v5Reader) within(data []byte) *v5Reader {
	return &v5Reader{data, r.bigEndian, r.budget, r.err}
}

func (r *v5Reader) word(data []byte, i int) int {
	return int(element.Type{Size: 4, BigEndian: r.bigEndian}.Bits(data, i))
}

func (r *v5Reader) element() (kind int, body []byte) {
	if len(r.rest) < 8 {
		r.fail(errors.New("the MAT file is cut short or damaged; copy or save it again"))
		return 0, nil
	}
	kind, size, start := r.word(r.rest, 0), r.word(r.rest, 1), 8
	if small := kind >> 16; small != 0 { // up to four bytes share the tag
		kind, size, start = kind&0xffff, min(small, 4), 4
	}
	if size > len(r.rest)-start {
		r.fail(fmt.Errorf("expected %d more bytes, found %d; the file is cut short or damaged: copy or save it again", size, len(r.rest)-start))
		return 0, nil
	}
	body, end := r.rest[start:start+size], start+size
	if kind != compressedElement {
		end = min(max(8, (end+7)&^7), len(r.rest))
	}
	r.rest = r.rest[end:]
	return kind, body
}

func (r *v5Reader) inflate(inflater *limit.Inflater) *v5Reader {
	_, packed := r.element()
	tag := make([]byte, 8)
	if r.fail(inflater.Peek(packed, tag)); r.err != nil {
		return r
	}
	data, err := inflater.Inflate(packed, len(tag)+r.word(tag, 1), r.budget)
	r.fail(err)
	return r.within(data)
}

func (r *v5Reader) typed() (element.Type, []byte) {
	kind, body := r.element()
	stored, ok := v5Types[kind]
	if !ok {
		r.fail(errDamaged)
		return v5Types[1], nil
	}
	stored.BigEndian = r.bigEndian
	return stored, body
}

func (r *v5Reader) list(stored element.Type, body []byte) []float64 {
	a, err := stored.Array(body, []int{len(body) / stored.Size}, false, r.budget)
	if r.fail(err); err != nil {
		return nil
	}
	return a.Float64()
}

func (r *v5Reader) name() string {
	_, body := r.element()
	return cleanName(body)
}

func cleanName(padded []byte) string {
	name, _, _ := bytes.Cut(padded, []byte{0})
	return strings.ToValidUTF8(string(name), "?")
}

// matrix reads one array with its name.
func (r *v5Reader) matrix(depth int) field {
	kind, body := r.element()
	if kind != matrixElement {
		r.fail(errDamaged)
	}
	r.fail(limit.Depth(depth))
	r.fail(r.budget.Items(1))
	if r.err != nil || len(body) == 0 {
		return field{value: empty()}
	}
	inner := r.within(body)
	out := inner.content(depth)
	r.fail(inner.err)
	return out
}

func (r *v5Reader) content(depth int) field {
	_, flagBytes := r.element()
	if len(flagBytes) < 4 {
		r.fail(errDamaged)
		return field{}
	}
	flags := r.word(flagBytes, 0)
	class := flags & 0xff
	if class == opaqueClass {
		name, _, class := r.name(), r.name(), r.name()
		return field{name, object(class)}
	}
	sides := r.list(r.typed())
	out := field{name: r.name()}
	if len(sides) < 2 || len(sides) > limit.Axes {
		r.fail(errDamaged)
		return out
	}
	shape := make([]int, len(sides))
	for i, side := range sides {
		shape[i] = int(side)
	}
	count, err := limit.Count(shape...)
	if r.fail(err); r.err != nil {
		return out
	}
	switch class {
	case cellClass:
		for i := 0; i < count && r.err == nil; i++ {
			out.value.cells = append(out.value.cells, r.matrix(depth+1).value)
		}
	case objectClass:
		r.name()
		fallthrough
	case structClass:
		out.value = r.structure(count, depth)
	case charClass:
		out.value = r.characters(shape, count)
	case sparseClass:
		out.value = r.sparse(shape, flags)
	case functionClass:
		out.value = object("function handle")
	default:
		out.value.leaf = r.numbers(shape)
		if flags&complexFlag != 0 {
			if im := r.numbers(shape); r.err == nil {
				out.value = complexValue(out.value.leaf, im)
			}
		}
	}
	return out
}

func (r *v5Reader) numbers(shape []int) *array.Array {
	stored, body := r.typed()
	a, err := numeric(stored, body, shape, r.budget)
	if r.fail(err); err == nil && len(body) != a.Len()*stored.Size {
		r.fail(errDamaged)
	}
	return a
}

// structure reads a struct. Each field of a struct array becomes a cell array.
func (r *v5Reader) structure(count, depth int) value {
	width := r.list(r.typed())
	_, names := r.element()
	if len(width) != 1 || r.err != nil {
		r.fail(errDamaged)
		return value{}
	}
	var fields []field
	for size := int(width[0]); size > 0 && len(names) >= size && r.err == nil; names = names[size:] {
		r.fail(r.budget.Items(1))
		fields = append(fields, field{name: cleanName(names[:size])})
	}
	for i := 0; i < count*len(fields) && r.err == nil; i++ {
		member, into := r.matrix(depth+1).value, &fields[i%len(fields)].value
		if count == 1 {
			*into = member
		} else {
			into.cells = append(into.cells, member)
		}
	}
	return value{fields: fields}
}

func (r *v5Reader) characters(shape []int, count int) value {
	var letters []float64
	if count > 0 {
		isUTF8 := len(r.rest) >= 8 && r.word(r.rest, 0)&0xffff == utf8Element
		stored, body := r.typed()
		if stored.Size == 1 {
			stored.Kind = element.Unsigned
		}
		letters = r.list(stored, body)
		if isUTF8 && r.err == nil && (shape[0] == 1 || utf8.RuneCount(body) == count) {
			letters = letters[:0]
			for _, letter := range string(body) {
				letters = append(letters, float64(letter))
			}
		}
	}
	if len(letters) != count { // writers differ in how they count beyond ASCII
		shape = []int{1, len(letters)}
	}
	v, err := text(element.FromFortran(letters, shape), shape, r.budget)
	r.fail(err)
	return v
}

func (r *v5Reader) sparse(shape []int, flags int) value {
	rows := r.list(r.typed())
	columns := element.ExpandPointers(r.list(r.typed()), len(rows))
	stored, body := r.typed()
	if flags&logicalFlag != 0 && len(body) < len(columns)*stored.Size {
		stored = v5Types[2] // MATLAB tags these bytes as doubles
	}
	re := r.list(stored, body)
	var im []float64
	if flags&complexFlag != 0 {
		im = r.list(r.typed())
	}
	if r.err != nil {
		return value{}
	}
	v, err := sparse(shape[0], shape[1], rows, columns, re, im, r.budget)
	r.fail(err)
	return v
}
