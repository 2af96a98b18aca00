// Package pack is the file format of the built-in brain: a zstd stream of
// variable-length integers, most of them differences from the one before.
package pack

import (
	"encoding/binary"
	"math"

	"github.com/klauspost/compress/zstd"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/analysis/volume"
)

// Hemisphere is one half of the cortex.
type Hemisphere struct {
	Mesh  *mesh.Mesh
	Depth []float32
	Wall  []bool
}

// The steps in which values are stored, per millimetre and per unit of brightness.
const (
	pointSteps = 128
	depthSteps = 16
	greySteps  = 63
)

type writer []byte

// list writes n values as differences.
func (w *writer) list(n int, value func(i int) float64) {
	last := int64(0)
	for i := range n {
		v := int64(math.Round(value(i)))
		*w, last = binary.AppendVarint(*w, v-last), v
	}
}

func (w *writer) numbers(values ...int) {
	w.list(len(values), func(i int) float64 { return float64(values[i]) })
}

func (w writer) packed() ([]byte, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedBestCompression), zstd.WithEncoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return encoder.EncodeAll(w, nil), encoder.Close()
}

type reader []byte

// unpack panics on bad data, which only a broken build could hold.
func unpack(data []byte) reader {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	if err != nil {
		panic(err)
	}
	defer decoder.Close()
	raw, err := decoder.DecodeAll(data, nil)
	if err != nil {
		panic(err)
	}
	return raw
}

func (r *reader) list(n int, set func(i int, value float32)) {
	last := int64(0)
	for i := range n {
		step, size := binary.Varint(*r)
		*r, last = (*r)[size:], last+step
		set(i, float32(last))
	}
}

func (r *reader) numbers(n int) []int {
	values := make([]int, n)
	r.list(n, func(i int, v float32) { values[i] = int(v) })
	return values
}

// EncodeCortex packs the left and right hemispheres.
func EncodeCortex(halves [2]Hemisphere) ([]byte, error) {
	var w writer
	for _, h := range halves {
		points, triangles := h.Mesh.Points, h.Mesh.Triangles
		w.numbers(len(points), len(triangles))
		for k := range 3 {
			w.list(len(points), func(i int) float64 { return pointSteps * float64(points[i][k]) })
			w.list(len(triangles), func(i int) float64 { return float64(triangles[i][k]) })
		}
		w.list(len(points), func(i int) float64 { return depthSteps * float64(h.Depth[i]) })
		w.list(len(points), func(i int) float64 { return map[bool]float64{true: 1}[h.Wall[i]] })
	}
	return w.packed()
}

// DecodeCortex undoes EncodeCortex.
func DecodeCortex(data []byte) (halves [2]Hemisphere) {
	r := unpack(data)
	for side := range halves {
		counts := r.numbers(2)
		m := &mesh.Mesh{Points: make([][3]float32, counts[0]), Triangles: make([][3]int32, counts[1])}
		h := Hemisphere{m, make([]float32, counts[0]), make([]bool, counts[0])}
		for k := range 3 {
			r.list(counts[0], func(i int, v float32) { m.Points[i][k] = v / pointSteps })
			r.list(counts[1], func(i int, v float32) { m.Triangles[i][k] = int32(v) })
		}
		r.list(counts[0], func(i int, v float32) { h.Depth[i] = v / depthSteps })
		r.list(counts[0], func(i int, v float32) { h.Wall[i] = v == 1 })
		halves[side] = h
	}
	return halves
}

// EncodeUnderlay packs brightnesses from 0 to 1 in 1 mm voxels along the
// world's axes, the first of which lies at origin.
func EncodeUnderlay(size, origin [3]int, values []float32) ([]byte, error) {
	var w writer
	w.numbers(append(size[:], origin[:]...)...)
	w.list(len(values), func(i int) float64 { return greySteps * float64(values[i]) })
	return w.packed()
}

// DecodeUnderlay undoes EncodeUnderlay.
func DecodeUnderlay(data []byte) (volume.Grid, []float32) {
	r := unpack(data)
	numbers := r.numbers(6)
	grid := volume.Grid{Size: [3]int(numbers)}
	for axis := range 3 {
		grid.Affine[axis][axis], grid.Affine[axis][3] = 1, float64(numbers[3+axis])
	}
	values := make([]float32, grid.Len())
	r.list(len(values), func(i int, v float32) { values[i] = v / greySteps })
	return grid, values
}
