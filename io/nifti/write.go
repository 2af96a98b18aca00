package nifti

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/braid/braid/analysis/volume"
)

// Writer streams volumes into a gzipped NIfTI-1 file (.nii.gz) of float32.
type Writer struct {
	packer *gzip.Writer
	left   int
	chunk  []byte
}

// NewWriter starts a file of the given number of volumes. Of the header it uses
// Grid, Space, TR, Intent and Description.
func NewWriter(w io.Writer, h Header, volumes int) (*Writer, error) {
	raw, err := encodeHeader(h, volumes)
	if err != nil {
		return nil, err
	}
	// Noisy floats hardly pack at any level; the empty space around them does at the fastest.
	packer, err := gzip.NewWriterLevel(w, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	_, err = packer.Write(raw)
	return &Writer{packer: packer, left: h.Grid.Len() * volumes, chunk: make([]byte, 4*chunkValues)}, err
}

// Write adds values: one volume or several.
func (w *Writer) Write(values []float32) error {
	for part := range slices.Chunk(values, chunkValues) {
		for i, v := range part {
			binary.LittleEndian.PutUint32(w.chunk[4*i:4*i+4], math.Float32bits(v))
		}
		if _, err := w.packer.Write(w.chunk[:4*len(part)]); err != nil {
			return err
		}
	}
	w.left -= len(values)
	return nil
}

// Close ends the file, but does not close what it was written to.
func (w *Writer) Close() error {
	if w.left != 0 {
		return fmt.Errorf("nifti: the header and the values written differ by %d values", w.left)
	}
	return w.packer.Close()
}

// Write writes whole volumes on h.Grid, one after another in data, as NewWriter does.
func Write(w io.Writer, h Header, data []float32) error {
	writer, err := NewWriter(w, h, len(data)/max(1, h.Grid.Len()))
	if err != nil {
		return err
	}
	if err := writer.Write(data); err != nil {
		return err
	}
	return writer.Close()
}

func encodeHeader(h Header, volumes int) ([]byte, error) {
	raw := make([]byte, headerSize1+4)
	short := func(at, v int) { binary.LittleEndian.PutUint16(raw[at:], uint16(v)) }
	floats := func(at int, values ...float64) {
		for i, v := range values {
			binary.LittleEndian.PutUint32(raw[at+4*i:], math.Float32bits(float32(v)))
		}
	}
	size := h.Grid.Size
	for i, length := range []int{min(4, 2+volumes), size[0], size[1], size[2], volumes, 1, 1, 1} {
		if length < 1 || length > math.MaxInt16 {
			return nil, fmt.Errorf("NIfTI-1 cannot hold %d volumes of %v voxels", volumes, size)
		}
		short(40+2*i, length)
	}
	short(0, headerSize1)
	short(68, h.Intent)
	short(70, typeFloat32)
	short(72, 32)
	a, step := h.Grid.Affine, h.Grid.Affine.VoxelSize()
	floats(76, math.Copysign(1, a.Determinant()), step[0], step[1], step[2], h.TR, 1, 1, 1, float64(len(raw)), 1)
	raw[123] = 2 // millimetres
	if h.TR > 0 {
		raw[123] |= 8 // seconds
	}
	copy(raw[148:227], h.Description)
	space := h.Space
	if space <= 0 {
		space = 2
	}
	short(254, space)
	floats(280, slices.Concat(a[0][:], a[1][:], a[2][:])...)
	// A qform cannot hold a shear, and one that disagrees with the sform does harm.
	q := quaternion(a)
	trial := fields{quaternion: q, pixdim: [8]float64{a.Determinant(), step[0], step[1], step[2]}}
	if largestGap(h.Grid, trial.qform()) < 0.01 {
		short(252, space)
		floats(256, q[:]...)
	}
	copy(raw[344:], "n+1")
	return raw, nil
}

// quaternion returns the qform's b, c, d and offset for an affine without shear.
func quaternion(a volume.Affine) [6]float64 {
	step := a.VoxelSize()
	step[2] = math.Copysign(step[2], a.Determinant())
	r := a.After(volume.Affine{{1 / step[0]}, {0, 1 / step[1]}, {0, 0, 1 / step[2]}})
	// Row i is 4 q[i] q; the row with the largest diagonal is the most exact.
	products := [4][4]float64{
		{1 + r[0][0] + r[1][1] + r[2][2], r[2][1] - r[1][2], r[0][2] - r[2][0], r[1][0] - r[0][1]},
		{r[2][1] - r[1][2], 1 + r[0][0] - r[1][1] - r[2][2], r[0][1] + r[1][0], r[0][2] + r[2][0]},
		{r[0][2] - r[2][0], r[0][1] + r[1][0], 1 - r[0][0] + r[1][1] - r[2][2], r[1][2] + r[2][1]},
		{r[1][0] - r[0][1], r[0][2] + r[2][0], r[1][2] + r[2][1], 1 - r[0][0] - r[1][1] + r[2][2]},
	}
	best := 0
	for i := range products {
		if products[i][i] > products[best][best] {
			best = i
		}
	}
	q := products[best]
	scale := math.Copysign(2*math.Sqrt(q[best]), q[0])
	return [6]float64{q[1] / scale, q[2] / scale, q[3] / scale, a[0][3], a[1][3], a[2][3]}
}
