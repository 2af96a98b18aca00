// Package element turns the bytes of binary formats into arrays.
package element

import (
	"encoding/binary"
	"fmt"
	"math"
	"unsafe"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
)

// Kind is the family of a stored number, lettered as NumPy does.
type Kind byte

// The kinds of number.
const (
	Signed   Kind = 'i'
	Unsigned Kind = 'u'
	Float    Kind = 'f'
)

// Type says how one number is stored.
type Type struct {
	Kind      Kind
	Size      int // bytes
	BigEndian bool
}

// Valid reports whether numbers of this type can be read.
func (t Type) Valid() bool {
	wide := t.Size == 2 || t.Size == 4 || t.Size == 8
	if t.Kind == Float {
		return wide
	}
	return (t.Kind == Signed || t.Kind == Unsigned) && (wide || t.Size == 1)
}

var nativeIsBig = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// Array reads raw as an array of that shape, stored in C or in Fortran order.
// The result may share memory with raw.
func (t Type) Array(raw []byte, shape []int, fortran bool, budget *limit.Budget) (*array.Array, error) {
	count, err := limit.Count(shape...)
	if err != nil {
		return nil, err
	}
	if !t.Valid() {
		return nil, fmt.Errorf("numbers of type %c%d cannot be read; save them as double precision", t.Kind, t.Size)
	}
	if len(raw)/t.Size < count {
		return nil, fmt.Errorf("expected %d values for the shape %v, found %d; the file is cut short or damaged: copy or write it again", count, shape, len(raw)/t.Size)
	}
	raw = raw[:count*t.Size]
	a := &array.Array{Shape: shape}
	if t.Kind == Float && t.Size == 4 {
		a.Single, err = arrange[float32](t, raw, shape, fortran, budget)
	} else {
		a.Data, err = arrange[float64](t, raw, shape, fortran, budget)
	}
	return a, err
}

func arrange[T float32 | float64](t Type, raw []byte, shape []int, fortran bool, budget *limit.Budget) ([]T, error) {
	size := int(unsafe.Sizeof(T(0)))
	values := view[T](t, raw)
	if values == nil {
		if err := budget.Take(len(raw)/t.Size, size); err != nil {
			return nil, err
		}
		values = make([]T, len(raw)/t.Size)
		for i := range values {
			values[i] = T(t.At(raw, i))
		}
	}
	if !fortran {
		return values, nil
	}
	if err := budget.Take(len(values), size); err != nil {
		return nil, err
	}
	return FromFortran(values, shape), nil
}

// view returns raw as numbers without copying, or nil where it cannot.
func view[T float32 | float64](t Type, raw []byte) []T {
	size := unsafe.Sizeof(T(0))
	start := unsafe.Pointer(unsafe.SliceData(raw))
	if len(raw) == 0 || t.Kind != Float || t.Size != int(size) || t.BigEndian != nativeIsBig || uintptr(start)%size != 0 {
		return nil
	}
	return unsafe.Slice((*T)(start), len(raw)/t.Size)
}

// Bits returns the bits of number i of raw.
func (t Type) Bits(raw []byte, i int) uint64 {
	raw = raw[i*t.Size:]
	switch {
	case t.Size == 1:
		return uint64(raw[0])
	case t.Size == 2 && t.BigEndian:
		return uint64(binary.BigEndian.Uint16(raw))
	case t.Size == 2:
		return uint64(binary.LittleEndian.Uint16(raw))
	case t.Size == 4 && t.BigEndian:
		return uint64(binary.BigEndian.Uint32(raw))
	case t.Size == 4:
		return uint64(binary.LittleEndian.Uint32(raw))
	case t.BigEndian:
		return binary.BigEndian.Uint64(raw)
	}
	return binary.LittleEndian.Uint64(raw)
}

// At returns number i of raw.
func (t Type) At(raw []byte, i int) float64 {
	bits := t.Bits(raw, i)
	switch {
	case t.Kind == Unsigned:
		return float64(bits)
	case t.Kind == Signed:
		spare := 64 - 8*t.Size
		return float64(int64(bits<<spare) >> spare)
	case t.Size == 8:
		return math.Float64frombits(bits)
	case t.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return half(uint16(bits))
}

func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		value = math.Inf(1)
	case exponent == 31:
		return math.NaN()
	}
	if bits>>15 == 1 {
		return -value
	}
	return value
}
