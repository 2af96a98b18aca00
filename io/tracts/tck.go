package tracts

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/stream"
)

const (
	tckMagic     = "mrtrix tracks"
	maxTCKHeader = 1 << 24
)

var tckTypes = map[string]element.Type{
	"":          {Kind: element.Float, Size: 4},
	"float32":   {Kind: element.Float, Size: 4},
	"float32le": {Kind: element.Float, Size: 4},
	"float32be": {Kind: element.Float, Size: 4, BigEndian: true},
	"float64":   {Kind: element.Float, Size: 8},
	"float64le": {Kind: element.Float, Size: 8},
	"float64be": {Kind: element.Float, Size: 8, BigEndian: true},
}

func (r *Reader) startTCK() error {
	keys, length, err := r.readTCKHeader()
	if err != nil {
		return err
	}
	number, ok := tckTypes[strings.ToLower(keys["datatype"])]
	if !ok {
		return fmt.Errorf("expected points stored as Float32 or Float64, found %q", keys["datatype"])
	}
	if where, given := keys["file"]; given {
		offset, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(where, ".")))
		if err != nil || offset < length {
			return fmt.Errorf("the header is damaged: expected \"file: . OFFSET\" with an offset past the header, found %q", where)
		}
		if _, err := r.in.Discard(offset - length); err != nil {
			return stream.Damaged("the header", err)
		}
	}
	if count, err := strconv.Atoi(keys["count"]); err == nil && count > 0 {
		r.Count = count
	}
	r.next = func() error { return r.nextTCK(number) }
	return nil
}

func (r *Reader) readTCKHeader() (keys map[string]string, length int, err error) {
	keys = map[string]string{}
	for length < maxTCKHeader {
		// A command history can be longer than the buffer; its pieces match no key.
		line, err := r.in.ReadSlice('\n')
		length += len(line)
		key, value, _ := strings.Cut(strings.TrimSpace(string(line)), ":")
		switch key {
		case "END":
			return keys, length, nil
		case "datatype", "file", "count":
			keys[key] = strings.TrimSpace(value)
		}
		if err != nil && len(line) < r.in.Size() {
			break
		}
	}
	return nil, 0, errors.New("the header has no END line; the file is cut short or damaged, so copy or write it again")
}

// nextTCK reads up to a point of NaN, which ends a streamline, or of Inf, which
// ends the file.
func (r *Reader) nextTCK(number element.Type) error {
	for len(r.points) < maxPoints {
		raw, err := r.take(3 * number.Size)
		if errors.Is(err, io.EOF) && len(raw)+len(r.points) == 0 && r.done >= r.Count {
			r.ended = true
			return nil
		}
		if err != nil {
			return err
		}
		x := number.At(raw, 0)
		if math.IsNaN(x) || math.IsInf(x, 0) {
			r.ended = !math.IsNaN(x)
			return nil
		}
		r.points = append(r.points, [3]float32{float32(x), float32(number.At(raw, 1)), float32(number.At(raw, 2))})
	}
	return fmt.Errorf("it has more than %d points", maxPoints)
}
