// Package tracts streams the streamlines of MRtrix (.tck) and TrackVis (.trk)
// files, gzipped or not, in world millimetres: right, anterior, superior.
package tracts

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/braid/braid/io/internal/stream"
)

// maxPoints bounds one streamline. A metre in steps of 0.01 mm has a tenth of it.
const maxPoints = 1 << 20

// Reader streams one tractogram. Its errors name the file.
type Reader struct {
	// Count is the number of streamlines that the header gives, or 0 if it does not.
	Count int
	// Warnings are doubts about the header, as sentences without the file's name.
	Warnings []string

	file   *stream.File
	in     *bufio.Reader
	next   func() error // appends the next streamline to points
	points [][3]float32
	done   int
	ended  bool
}

// Sniff reports whether uncompressed data starts like a tractogram.
func Sniff(data []byte) bool {
	return bytes.HasPrefix(data, []byte(tckMagic)) || bytes.HasPrefix(data, []byte(trkMagic))
}

// Open starts reading the tractogram at path. Its content decides the format.
func Open(path string) (*Reader, error) {
	file, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	return start(file)
}

func start(file *stream.File) (*Reader, error) {
	r := &Reader{file: file, in: bufio.NewReaderSize(file, 1<<16)}
	magic, _ := r.in.Peek(len(tckMagic))
	err := errors.New("expected a tractogram (.tck or .trk), found another kind of file")
	if bytes.HasPrefix(magic, []byte(tckMagic)) {
		err = r.startTCK()
	} else if bytes.HasPrefix(magic, []byte(trkMagic)) {
		err = r.startTRK()
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return r, nil
}

// Next returns the points of the next streamline, which the call after it
// overwrites, or io.EOF after the last. Streamlines without points are skipped.
func (r *Reader) Next() ([][3]float32, error) {
	for r.points = r.points[:0]; len(r.points) == 0; r.done++ {
		if r.ended {
			if err := r.file.Verify(); err != nil {
				return nil, fmt.Errorf("%s: %w", r.file.Name, err)
			}
			return nil, io.EOF
		}
		if err := r.next(); err != nil {
			return nil, fmt.Errorf("%s: %w", r.file.Name, stream.Damaged(fmt.Sprintf("streamline %d", r.done+1), err))
		}
	}
	return r.points, nil
}

// Close releases the file.
func (r *Reader) Close() error { return r.file.Close() }

// take returns the next n bytes, which stay valid until the next read.
func (r *Reader) take(n int) ([]byte, error) {
	raw, err := r.in.Peek(n)
	if err != nil {
		return raw, err
	}
	_, err = r.in.Discard(n)
	return raw, err
}
