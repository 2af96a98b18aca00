package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/io/internal/limit"
)

// Write writes data, in C order, as a float64 array of that shape.
func Write(w io.Writer, shape []int, data []float64) error { return write(w, "<f8", shape, data) }

// Write32 writes data, in C order, as a float32 array of that shape.
func Write32(w io.Writer, shape []int, data []float32) error { return write(w, "<f4", shape, data) }

func write[T float32 | float64](w io.Writer, stored string, shape []int, data []T) error {
	count, err := limit.Count(shape...)
	if err != nil {
		return err
	}
	if count != len(data) {
		return fmt.Errorf("expected %d values for the shape %v, found %d", count, shape, len(data))
	}
	if _, err := w.Write(headerBytes(stored, shape)); err != nil {
		return err
	}
	var buffer []byte
	for piece := range slices.Chunk(data, 1<<15) {
		if buffer, err = binary.Append(buffer[:0], binary.LittleEndian, piece); err != nil {
			return err
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
	}
	return nil
}

func headerBytes(stored string, shape []int) []byte {
	sides := make([]string, len(shape))
	for i, side := range shape {
		sides[i] = strconv.Itoa(side)
	}
	tuple := strings.Join(sides, ", ")
	if len(shape) == 1 {
		tuple += ","
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", stored, tuple)
	const preamble, alignment = 10, 64
	text += strings.Repeat(" ", alignment-1-(preamble+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(text))), text...)
}
