package limit

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"
)

// Inflater unpacks zlib streams one after another, reusing its tables. The
// zero value is ready.
type Inflater struct{ stream io.ReadCloser }

// Peek fills head with the first bytes that packed unpacks to.
func (z *Inflater) Peek(packed, head []byte) (err error) {
	if reusable, ok := z.stream.(zlib.Resetter); ok {
		err = reusable.Reset(bytes.NewReader(packed), nil)
	} else {
		z.stream, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err == nil {
		_, err = io.ReadFull(z.stream, head)
	}
	if err != nil {
		return damagedStream(err)
	}
	return nil
}

// Inflate unpacks a stream that claims to hold size bytes, and checks that it
// does.
func (z *Inflater) Inflate(packed []byte, size int, budget *Budget) ([]byte, error) {
	if size/DeflateRatio > len(packed) {
		return nil, damagedStream(fmt.Errorf("%s claim to unpack to %s", Size(float64(len(packed))), Size(float64(size))))
	}
	if err := budget.Take(size, 1); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	if err := z.Peek(packed, data); err != nil {
		return nil, err
	}
	// The checksum comes after the data, and after padding with some writers.
	const padding = 8
	if _, err := io.CopyN(io.Discard, z.stream, padding); err == nil {
		return nil, damagedStream(errors.New("it is longer than it claims"))
	} else if !errors.Is(err, io.EOF) {
		return nil, damagedStream(err)
	}
	return data, nil
}

func damagedStream(cause error) error {
	return fmt.Errorf("the compressed data is cut short or damaged (%w); copy or download the file again", cause)
}
