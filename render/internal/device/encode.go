package device

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"math"
	"slices"

	"github.com/hhrutter/lzw"
)

// PNG encodes an opaque image with its resolution, which image/png leaves out.
func PNG(img *image.RGBA, dpi float64) ([]byte, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		return nil, err
	}
	const (
		headerEnd = 33 // the signature and the IHDR chunk
		inMetres  = 1
	)
	// Rounding up keeps 300 dpi from being read back as 299.999.
	perMetre := uint32(math.Ceil(dpi / 0.0254))
	order := binary.BigEndian
	chunk := append(order.AppendUint32(order.AppendUint32([]byte("\x00\x00\x00\x09pHYs"), perMetre), perMetre), inMetres)
	chunk = order.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	return slices.Insert(file.Bytes(), headerEnd, chunk...), nil
}

// The field types of TIFF 6.0.
const (
	tiffShort    = 3
	tiffLong     = 4
	tiffRational = 5
)

// TIFF encodes an image as 8-bit RGB with LZW compression and its resolution;
// x/image/tiff writes neither.
func TIFF(img *image.RGBA, dpi float64) ([]byte, error) {
	const rowsPerStrip = 64
	width, height := img.Rect.Dx(), img.Rect.Dy()
	file := bytes.NewBufferString("II*\x00\x00\x00\x00\x00")
	var offsets, sizes []uint32
	row := make([]byte, 3*width)
	for top := 0; top < height; top += rowsPerStrip {
		start := file.Len()
		strip := lzw.NewWriter(file, true)
		for y := top; y < min(top+rowsPerStrip, height); y++ {
			differences(row, img.Pix[y*img.Stride:])
			if _, err := strip.Write(row); err != nil {
				return nil, err
			}
		}
		if err := strip.Close(); err != nil {
			return nil, err
		}
		offsets, sizes = append(offsets, uint32(start)), append(sizes, uint32(file.Len()-start))
	}
	resolution := []uint32{uint32(math.Round(dpi * 1000)), 1000}
	return appendDirectory(file.Bytes(), []tiffField{
		{256, tiffLong, []uint32{uint32(width)}},
		{257, tiffLong, []uint32{uint32(height)}},
		{258, tiffShort, []uint32{8, 8, 8}}, // bits per sample
		{259, tiffShort, []uint32{5}},       // compression: LZW
		{262, tiffShort, []uint32{2}},       // RGB
		{273, tiffLong, offsets},
		{277, tiffShort, []uint32{3}}, // samples per pixel
		{278, tiffLong, []uint32{rowsPerStrip}},
		{279, tiffLong, sizes},
		{282, tiffRational, resolution},
		{283, tiffRational, resolution},
		{284, tiffShort, []uint32{1}}, // samples are interleaved
		{296, tiffShort, []uint32{2}}, // resolution is per inch
		{317, tiffShort, []uint32{2}}, // predictor: horizontal differences
	}), nil
}

// differences fills row with each RGBA pixel's colour less that of its left neighbour.
func differences(row, pixels []byte) {
	var r, g, b byte
	for x := range len(row) / 3 {
		p := pixels[4*x : 4*x+3]
		row[3*x], row[3*x+1], row[3*x+2] = p[0]-r, p[1]-g, p[2]-b
		r, g, b = p[0], p[1], p[2]
	}
}

type tiffField struct {
	tag, kind uint16
	values    []uint32
}

// appendDirectory ends a file with its fields, and points its header at them.
func appendDirectory(file []byte, fields []tiffField) []byte {
	order := binary.LittleEndian
	file = append(file, make([]byte, len(file)%2)...)
	directory := order.AppendUint16(nil, uint16(len(fields)))
	for _, f := range fields {
		var value []byte
		for _, v := range f.values {
			if f.kind == tiffShort {
				value = order.AppendUint16(value, uint16(v))
			} else {
				value = order.AppendUint32(value, v)
			}
		}
		if len(value) > 4 {
			file, value = append(file, value...), order.AppendUint32(nil, uint32(len(file)))
		}
		count := len(f.values)
		if f.kind == tiffRational {
			count /= 2
		}
		directory = order.AppendUint32(order.AppendUint16(order.AppendUint16(directory, f.tag), f.kind), uint32(count))
		directory = append(directory, append(value, 0, 0)[:4]...)
	}
	order.PutUint32(file[4:], uint32(len(file)))
	return append(append(file, directory...), 0, 0, 0, 0)
}
