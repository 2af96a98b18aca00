package nifti

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/stream"
)

const (
	maxVoxels         = 1 << 28
	maxValues         = 1 << 36
	maxExtensionBytes = 1 << 28
	maxExtensions     = 1 << 12
	chunkValues       = 1 << 14
)

// Image is a whole image in memory.
type Image struct {
	Header
	// Data holds the scaled values of one volume after another.
	Data []float32
}

// Volume returns volume t, counted from 0, without copying it.
func (im *Image) Volume(t int) []float32 {
	voxels := im.Grid.Len()
	return im.Data[t*voxels : (t+1)*voxels]
}

// Read returns the image at path.
func Read(path string) (*Image, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	data, err := r.Rest()
	if err != nil {
		return nil, err
	}
	return &Image{Header: r.Header, Data: data}, nil
}

// ReadHeader returns the header of the image at path, reading no voxel.
func ReadHeader(path string) (*Header, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	header := r.Header
	return &header, r.Close()
}

// Reader streams an image's values in stored order. Its errors name the file.
type Reader struct {
	Header
	// Files lists the one or two files that hold the image.
	Files []string

	name     string
	data     *stream.File
	encoding encoding
	left     int
	chunk    []byte
}

// Open starts reading the image at path, which may name either file of a pair.
// It refuses a file too small for the size that its header claims.
func Open(path string) (*Reader, error) {
	headerPath := path
	if found, ok := partner(path, ".img", ".hdr"); ok {
		headerPath = found
	} else if found != "" {
		if _, err := os.Stat(path); err == nil {
			return nil, fmt.Errorf("%s: its header %s is missing; keep the two files together", path, filepath.Base(found))
		}
	}
	head, err := stream.Open(headerPath)
	if err != nil {
		return nil, err
	}
	return start(headerPath, head, func() (*stream.File, error) {
		found, ok := partner(headerPath, ".hdr", ".img")
		if !ok {
			return nil, errors.New("this header's voxels belong in an .img file of the same name, which is missing; keep the two files together")
		}
		return stream.Open(found)
	})
}

// Decode is Open for a single file that is already in memory. Errors call it name.
func Decode(name string, data []byte) (*Reader, error) {
	head, err := stream.FromBytes(name, data)
	if err != nil {
		return nil, err
	}
	return start(name, head, func() (*stream.File, error) {
		return nil, errors.New("expected a whole image, found only the header of a .hdr/.img pair")
	})
}

func start(name string, head *stream.File, openData func() (*stream.File, error)) (*Reader, error) {
	r := &Reader{name: name, data: head, Files: []string{name}}
	if err := r.seekData(openData); err != nil {
		r.Close()
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

func (r *Reader) seekData(openData func() (*stream.File, error)) error {
	f, err := readFields(r.data)
	if err != nil {
		return err
	}
	if r.Header, err = f.header(); err != nil {
		return err
	}
	if r.encoding, err = f.encoding(); err != nil {
		return err
	}
	if f.offset < 0 {
		return errors.New("the header is damaged: it does not say where the voxels start")
	}
	room := int64(maxExtensionBytes)
	if !f.paired() {
		f.offset = max(f.offset, int64(f.size)+4) // some writers leave it at 0
		room = f.offset - int64(f.size)
	}
	if !f.analyze() {
		if r.Extensions, err = readExtensions(r.data, f.order, room); err != nil {
			return err
		}
	}
	f.place(&r.Header)
	if f.paired() {
		data, err := openData()
		if err != nil {
			return err
		}
		r.Close()
		r.data, r.Files = data, append(r.Files, data.Name)
	}
	r.left = r.Grid.Len() * r.Volumes()
	if need := int64(r.left) * int64(r.encoding.width); need > r.data.Most()-f.offset {
		return fmt.Errorf("the file is cut short: an image of %v needs %d bytes, and it has %d; copy or download it again", r.Dims, need, r.data.Size)
	}
	if _, err := io.CopyN(io.Discard, r.data, f.offset-r.data.At); err != nil {
		return stream.Damaged("the header", err)
	}
	return nil
}

// Next fills dst with the next values: one volume, if dst has Grid.Len()
// elements. It returns io.EOF once all have been read.
func (r *Reader) Next(dst []float32) error { return next(r, dst) }

// Rest returns all the values not yet read.
func (r *Reader) Rest() ([]float32, error) { return rest[float32](r) }

// Rest64 is Rest in double precision.
func (r *Reader) Rest64() ([]float64, error) { return rest[float64](r) }

// Close releases the file.
func (r *Reader) Close() error { return r.data.Close() }

func next[T float32 | float64](r *Reader, dst []T) error {
	if len(dst) > r.left {
		return io.EOF
	}
	if r.chunk == nil {
		r.chunk = make([]byte, min(r.left, chunkValues)*r.encoding.width)
	}
	for part := range slices.Chunk(dst, chunkValues) {
		raw := r.chunk[:len(part)*r.encoding.width]
		if _, err := io.ReadFull(r.data, raw); err != nil {
			place := fmt.Sprintf("volume %d of %d", r.Volumes()-(r.left-1)/r.Grid.Len(), r.Volumes())
			return fmt.Errorf("%s: %w", r.name, stream.Damaged(place, err))
		}
		decode(part, raw, r.encoding)
		r.left -= len(part)
	}
	if r.left == 0 {
		if err := r.data.Verify(); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return nil
}

// rest lets a packed file's values arrive before it makes room for more.
func rest[T float32 | float64](r *Reader) ([]T, error) {
	var budget limit.Budget
	if err := budget.Take(r.left, binary.Size(T(0))); err != nil {
		return nil, fmt.Errorf("%s: %w", r.name, err)
	}
	var values []T
	for r.left > 0 {
		more := r.left
		if r.data.Packed {
			more = min(more, max(3*len(values), int(r.data.Size), chunkValues))
		}
		values = append(make([]T, 0, len(values)+more), values...)
		if err := next(r, values[len(values):cap(values)]); err != nil {
			return nil, err
		}
		values = values[:cap(values)]
	}
	return values, nil
}

// Files returns path and, if it is one of a .hdr/.img pair, the other.
func Files(path string) []string {
	for _, endings := range [][2]string{{".img", ".hdr"}, {".hdr", ".img"}} {
		if other, ok := partner(path, endings[0], endings[1]); ok {
			return []string{path, other}
		}
	}
	return []string{path}
}

// partner returns the other file of a pair, and whether it exists. The path is
// empty if path does not have the extension from.
func partner(path, from, to string) (string, bool) {
	stem := path
	if strings.EqualFold(filepath.Ext(stem), ".gz") {
		stem = stem[:len(stem)-len(".gz")]
	}
	if !strings.EqualFold(filepath.Ext(stem), from) {
		return "", false
	}
	stem = stem[:len(stem)-len(from)]
	for _, ending := range []string{to, to + ".gz", strings.ToUpper(to), strings.ToUpper(to + ".gz")} {
		if _, err := os.Stat(stem + ending); err == nil {
			return stem + ending, true
		}
	}
	return stem + to, false
}
