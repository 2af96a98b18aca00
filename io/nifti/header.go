// Package nifti reads NIfTI-1, NIfTI-2 and Analyze images, as one file or a
// .hdr/.img pair, gzipped or not, in any real numeric type and byte order. It
// writes NIfTI-1.
package nifti

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/internal/stream"
)

// Header describes an image.
type Header struct {
	// Dims has the length of each stored axis; the first varies fastest.
	Dims []int
	// Grid is the first three axes, placed by the sform if its code is
	// positive, else by the qform, else by the voxel sizes alone.
	Grid volume.Grid
	// Space is the NIfTI code of the world that Grid is in: 0 unknown,
	// 1 scanner, 2 aligned, 3 Talairach, 4 MNI.
	Space int
	// TR is the time between volumes in seconds, or 0 if the file gives none.
	TR float64
	// Intent is the NIfTI intent code.
	Intent      int
	Description string
	Extensions  []Extension
	// Warnings are doubts about the header, as sentences without the file's name.
	Warnings []string
}

// Extension is a block of extra data after the header. CIFTI's XML has Code 32.
type Extension struct {
	Code int
	Data []byte
}

// Volumes returns the number of 3D volumes: the product of all further axes.
func (h *Header) Volumes() int {
	count := 1
	for _, length := range h.Dims[min(3, len(h.Dims)):] {
		count *= length
	}
	return count
}

// IsCIFTI reports whether the file holds a CIFTI matrix and not volumes.
func (h *Header) IsCIFTI() bool {
	for _, extension := range h.Extensions {
		if extension.Code == 32 {
			return true
		}
	}
	return h.Intent >= 3000 && h.Intent < 3100
}

const (
	headerSize1 = 348
	headerSize2 = 540
)

// Sniff reports whether uncompressed data starts like a NIfTI or Analyze header.
func Sniff(data []byte) bool {
	size, _ := headerSize(data)
	return size > 0 && len(data) >= size
}

func headerSize(data []byte) (int, binary.ByteOrder) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 4 && (order.Uint32(data) == headerSize1 || order.Uint32(data) == headerSize2) {
			return int(order.Uint32(data)), order
		}
	}
	return 0, nil
}

// fields holds what both versions of the header store, in one precision.
type fields struct {
	size                 int
	order                binary.ByteOrder
	magic                string
	dim                  [8]int64
	pixdim               [8]float64
	datatype, intent     int
	offset               int64
	slope, intercept     float64
	units                int
	description          string
	qformCode, sformCode int
	quaternion           [6]float64 // b, c, d, then the offset
	sform                volume.Affine
	origin               [3]float64 // SPM's addition to Analyze, counted from 1
}

func (f *fields) analyze() bool { return f.magic == "" }

func (f *fields) paired() bool { return f.analyze() || f.magic[1] == 'i' }

var errNotNIfTI = errors.New("expected a NIfTI image (.nii, .nii.gz or .hdr with .img), found another kind of file")

func readFields(r io.Reader) (*fields, error) {
	raw := make([]byte, headerSize2)
	if _, err := io.ReadFull(r, raw[:4]); err != nil {
		return nil, errNotNIfTI
	}
	size, order := headerSize(raw)
	if size == 0 {
		return nil, errNotNIfTI
	}
	if _, err := io.ReadFull(r, raw[4:size]); err != nil {
		return nil, stream.Damaged("the header", err)
	}
	f := &fields{size: size, order: order}
	if size == headerSize1 {
		f.parse1(raw)
		return f, nil
	}
	f.parse2(raw)
	if f.magic != "n+2" && f.magic != "ni2" {
		return nil, errNotNIfTI
	}
	return f, nil
}

func (f *fields) parse1(raw []byte) {
	short := func(at int) int { return int(int16(f.order.Uint16(raw[at:]))) }
	float := func(at int) float64 { return float64(math.Float32frombits(f.order.Uint32(raw[at:]))) }
	for i := range 8 {
		f.dim[i], f.pixdim[i] = int64(short(40+2*i)), float(76+4*i)
	}
	f.datatype, f.slope, f.intercept = short(70), float(112), float(116)
	f.offset = -1
	if offset := float(108); offset >= 0 && offset < 1<<62 {
		f.offset = int64(offset)
	}
	f.description = text(raw[148:228])
	if magic := text(raw[344:348]); magic == "n+1" || magic == "ni1" {
		f.magic = magic
	} else {
		f.origin = [3]float64{float64(short(253)), float64(short(255)), float64(short(257))}
		return
	}
	f.intent, f.units, f.qformCode, f.sformCode = short(68), int(raw[123]), short(252), short(254)
	f.parseTransforms(func(i int) float64 { return float(256 + 4*i) })
}

func (f *fields) parse2(raw []byte) {
	word := func(at int) int { return int(int32(f.order.Uint32(raw[at:]))) }
	float := func(at int) float64 { return math.Float64frombits(f.order.Uint64(raw[at:])) }
	for i := range 8 {
		f.dim[i], f.pixdim[i] = int64(f.order.Uint64(raw[16+8*i:])), float(104+8*i)
	}
	f.magic, f.datatype = text(raw[4:8]), int(f.order.Uint16(raw[12:]))
	f.offset, f.slope, f.intercept = int64(f.order.Uint64(raw[168:])), float(176), float(184)
	f.description = text(raw[240:320])
	f.qformCode, f.sformCode, f.units, f.intent = word(344), word(348), word(500), word(504)
	f.parseTransforms(func(i int) float64 { return float(352 + 8*i) })
}

func (f *fields) parseTransforms(number func(int) float64) {
	for i := range f.quaternion {
		f.quaternion[i] = number(i)
	}
	for i := range 12 {
		f.sform[i/4][i%4] = number(6 + i)
	}
}

func text(raw []byte) string {
	before, _, _ := bytes.Cut(raw, []byte{0})
	return string(bytes.ToValidUTF8(before, nil))
}

// header checks the fields and interprets them.
func (f *fields) header() (Header, error) {
	h := Header{Intent: f.intent, Description: f.description, Grid: volume.Grid{Size: [3]int{1, 1, 1}}}
	if f.dim[0] < 1 || f.dim[0] > 7 {
		return h, fmt.Errorf("the header is damaged: expected 1 to 7 axes, found %d", f.dim[0])
	}
	values := 1.0
	for axis, length := range f.dim[1 : 1+f.dim[0]] {
		if length < 1 {
			return h, fmt.Errorf("the header is damaged: axis %d has length %d", axis+1, length)
		}
		values *= float64(length)
		if values > maxValues || axis < 3 && values > maxVoxels {
			return h, fmt.Errorf("the header claims a size of %v, beyond the limit of %d voxels a volume and %d values in all; the file is probably damaged",
				f.dim[1:1+f.dim[0]], maxVoxels, int64(maxValues))
		}
		h.Dims = append(h.Dims, int(length))
	}
	copy(h.Grid.Size[:], h.Dims)
	if len(h.Dims) > 3 && f.pixdim[4] > 0 && !math.IsInf(f.pixdim[4], 0) {
		h.TR = f.seconds()
	}
	return h, nil
}

func (f *fields) seconds() float64 {
	switch unit := f.units & 0x38; {
	case unit == 16:
		return f.pixdim[4] / 1e3
	case unit == 24:
		return f.pixdim[4] / 1e6
	case unit > 24: // hertz, ppm or radians a second
		return 0
	}
	return f.pixdim[4]
}

// readExtensions reads at most room bytes after the header. Writers pad this
// space freely, so whatever is not an extension ends the list quietly.
func readExtensions(r io.Reader, order binary.ByteOrder, room int64) ([]Extension, error) {
	raw, err := io.ReadAll(io.LimitReader(r, min(room, maxExtensionBytes)))
	if err != nil {
		return nil, stream.Damaged("the header's extensions", err)
	}
	if len(raw) < 4 || raw[0] == 0 {
		return nil, nil
	}
	var extensions []Extension
	for raw = raw[4:]; len(raw) >= 8 && len(extensions) < maxExtensions; {
		size := int(order.Uint32(raw))
		if size < 8 || size > len(raw) {
			break
		}
		extensions = append(extensions, Extension{Code: int(int32(order.Uint32(raw[4:]))), Data: raw[8:size]})
		raw = raw[size:]
	}
	return extensions, nil
}
