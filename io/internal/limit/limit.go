// Package limit states how much a file may ask of the readers, and refuses
// more before any memory is set aside for it.
package limit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/pbnjay/memory"
)

// The limits lie well above real use.
const (
	// FileSize bounds, in bytes, a file that is read whole.
	FileSize = 8 << 30
	// Unpacked bounds the bytes that one file may grow to in memory.
	Unpacked = 16 << 30
	// Elements bounds the numbers in one array.
	Elements = 1<<31 - 1
	// Regions bounds the side of a connectivity matrix.
	Regions = 10_000
	// Axes bounds the dimensions of one array.
	Axes = 32
	// Nesting bounds the depth of containers within containers.
	Nesting = 32
	// Variables bounds the variables, cells and fields in one file.
	Variables = 1_000_000
	// DeflateRatio is the most by which deflate can shrink anything, so a
	// header that claims more for a gzip, zlib or zip stream is wrong.
	DeflateRatio = 1032
)

// Memory returns the bytes that one file may take when unpacked: Unpacked, or
// three quarters of this computer's memory if that is less.
func Memory() int64 { return usable() }

var usable = sync.OnceValue(func() int64 {
	if total := memory.TotalMemory(); total > 0 {
		return int64(min(Unpacked, total/4*3))
	}
	return Unpacked
})

// Count returns the number of elements of an array of that shape. It refuses
// negative sizes, more than Axes axes and more than Elements elements.
func Count(shape ...int) (int, error) {
	if len(shape) > Axes {
		return 0, fmt.Errorf("an array claims %d axes, but the limit is %d; the file is probably damaged", len(shape), Axes)
	}
	count, bound := 1, 1 // bound passes over empty axes, which must not hide absurd ones
	for _, size := range shape {
		if size < 0 || size > Elements/bound {
			return 0, fmt.Errorf("an array claims the shape %v, but the limit is %d values; the file is damaged, or must be split into smaller ones", shape, Elements)
		}
		count *= size
		bound *= max(size, 1)
	}
	return count, nil
}

// Budget counts what one file has taken so far. The zero value is ready.
type Budget struct {
	bytes int64
	items int
}

// Take books count values of size bytes each. Call it before allocating them.
func (b *Budget) Take(count, size int) error {
	if count < 0 || size < 0 || (size > 0 && int64(count) > (Memory()-b.bytes)/int64(size)) {
		return fmt.Errorf("the contents would take %s of memory, but the limit on this computer is %s; the file is damaged, or must be split into smaller ones",
			Size(float64(b.bytes)+float64(count)*float64(size)), Size(float64(Memory())))
	}
	b.bytes += int64(count) * int64(size)
	return nil
}

// Items books count variables, cells or fields.
func (b *Budget) Items(count int) error {
	if count < 0 || count > Variables-b.items {
		return fmt.Errorf("the file holds more than %d variables, cells and fields, which is the limit; save only the matrices", Variables)
	}
	b.items += count
	return nil
}

// Depth refuses containers nested deeper than Nesting.
func Depth(depth int) error {
	if depth > Nesting {
		return fmt.Errorf("the contents are nested more than %d deep, which is the limit; save the matrices as plain variables", Nesting)
	}
	return nil
}

// Size writes a number of bytes for a person to read.
func Size(n float64) string {
	if n < 1024 {
		return fmt.Sprintf("%.0f bytes", n)
	}
	for _, unit := range []string{"KiB", "MiB", "GiB"} {
		if n /= 1024; n < 1024 {
			return fmt.Sprintf("%.1f %s", n, unit)
		}
	}
	return fmt.Sprintf("%.3g TiB", n/1024)
}

// ReadFile reads a whole file of at most FileSize bytes. Its errors name the
// path, and one for a missing file matches fs.ErrNotExist.
func ReadFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fileError{path, err}
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s: expected a file, found a folder", path)
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: expected an ordinary file, found a pipe or device; save the data to a file first", path)
	}
	if most := min(FileSize, Memory()); info.Size() > most {
		return nil, fmt.Errorf("%s: the file has %s, but the limit on this computer is %s; split it into smaller files",
			path, Size(float64(info.Size())), Size(float64(most)))
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fileError{path, err}
	}
	return data, nil
}

type fileError struct {
	path  string
	cause error
}

func (e fileError) Unwrap() error { return e.cause }

func (e fileError) Error() string {
	if errors.Is(e.cause, fs.ErrNotExist) {
		if _, err := os.Readlink(e.path); err == nil {
			return e.path + ": the link points to no file; in a DataLad dataset, fetch it with datalad get"
		}
		return e.path + ": there is no such file; check its name and folder"
	}
	var inner *fs.PathError
	if errors.As(e.cause, &inner) {
		return fmt.Sprintf("%s: the file cannot be read: %v", e.path, inner.Err)
	}
	return fmt.Sprintf("%s: the file cannot be read: %v", e.path, e.cause)
}

// ReadAll reads a stream to its end, taking memory only as bytes arrive.
func (b *Budget) ReadAll(r io.Reader) ([]byte, error) {
	var pieces [][]byte
	for size := 4 << 10; ; size = min(4*size, 16<<20) {
		piece := make([]byte, size)
		var filled int
		var err error
		for filled < size && err == nil {
			var n int
			n, err = r.Read(piece[filled:])
			filled += n
		}
		// Twice, since the pieces are joined into a copy.
		if over := b.Take(filled, 2); over != nil {
			return nil, over
		}
		pieces = append(pieces, piece[:filled])
		if errors.Is(err, io.EOF) {
			whole := bytes.Join(pieces, nil)
			b.bytes -= int64(len(whole))
			return whole, nil
		}
		if err != nil {
			return nil, damagedStream(err)
		}
	}
}

// Gunzip unpacks data if it is gzipped, and otherwise returns it as it is.
func Gunzip(data []byte) ([]byte, error) {
	var budget Budget
	for depth := 1; bytes.HasPrefix(data, []byte{0x1f, 0x8b, 8}); depth++ {
		if err := Depth(depth); err != nil {
			return nil, err
		}
		stream, err := gzip.NewReader(bytes.NewReader(data))
		if err != nil {
			return nil, fmt.Errorf("the gzip header is cut short or damaged (%w); copy or download the file again", err)
		}
		if data, err = budget.ReadAll(stream); err != nil {
			return nil, err
		}
	}
	return data, nil
}
