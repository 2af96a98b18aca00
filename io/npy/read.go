// Package npy reads and writes NumPy's .npy files.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
)

const magic = "\x93NUMPY"

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z?])(\d*)`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	recordType = regexp.MustCompile(`['"]descr['"]\s*:\s*\[`)

	errHeader = errors.New("the .npy header is cut short or damaged; copy or write the file again")
)

type header struct {
	stored  element.Type
	shape   []int
	fortran bool
}

// Decode reads a .npy file of booleans, integers, floats or text, in either
// byte order and in C or Fortran order. Complex numbers are read only if they
// are all real. The result may share memory with data, so that native floats
// cost nothing to read.
func Decode(data []byte) (*array.Array, error) {
	h, body, err := readHeader(data)
	if err != nil {
		return nil, err
	}
	var budget limit.Budget
	var a *array.Array
	switch h.stored.Kind {
	case 'O':
		return nil, errors.New("the array holds pickled Python objects, which are not read because they can run code; save plain numbers with numpy.save(file, numpy.asarray(x, float))")
	case 'U', 'S':
		return readText(h, body, &budget)
	case 'c':
		a, err = readComplex(h, body, &budget)
	case 'b':
		h.stored.Kind = element.Unsigned
		fallthrough
	default:
		a, err = h.stored.Array(body, h.shape, h.fortran, &budget)
	}
	if err != nil {
		return nil, err
	}
	element.FindStack(a, false)
	return a, nil
}

func readHeader(data []byte) (h header, body []byte, err error) {
	if !bytes.HasPrefix(data, []byte(magic)) {
		return h, nil, errors.New("this is not a .npy file: it does not begin with NUMPY")
	}
	if len(data) < 12 {
		return h, nil, errHeader
	}
	start, length := 10, uint64(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, uint64(binary.LittleEndian.Uint32(data[8:]))
	}
	if length > uint64(len(data)-start) {
		return h, nil, errHeader
	}
	text, body := string(bytes.TrimSpace(data[start:start+int(length)])), data[start+int(length):]
	kind, order, shape := typeField.FindStringSubmatch(text), orderField.FindStringSubmatch(text), shapeField.FindStringSubmatch(text)
	if kind == nil && recordType.MatchString(text) {
		return h, nil, errors.New("the array holds records with named fields; save one field, or a plain array of numbers")
	}
	if kind == nil || order == nil || shape == nil {
		return h, nil, errHeader
	}
	size, _ := strconv.ParseUint("0"+kind[3], 10, 24) // too large a size is refused with its type
	h.stored = element.Type{Kind: element.Kind(kind[2][0]), Size: int(size), BigEndian: kind[1] == ">"}
	h.fortran = order[1] == "True"
	h.shape = []int{}
	for field := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		side, err := strconv.Atoi(strings.TrimSuffix(field, "L"))
		if err != nil {
			return h, nil, errHeader
		}
		h.shape = append(h.shape, side)
	}
	return h, body, nil
}

func readComplex(h header, body []byte, budget *limit.Budget) (*array.Array, error) {
	part := element.Type{Kind: element.Float, Size: h.stored.Size / 2, BigEndian: h.stored.BigEndian}
	count, err := limit.Count(h.shape...)
	if err != nil {
		return nil, err
	}
	pairs, err := part.Array(body, []int{count, 2}, false, budget)
	if err != nil {
		return nil, err
	}
	values, reals := pairs.Float64(), make([]float64, count)
	for i := range reals {
		if values[2*i+1] != 0 {
			return nil, fmt.Errorf("expected real numbers, found the complex number %v; save the real part or the magnitude", complex(values[2*i], values[2*i+1]))
		}
		reals[i] = values[2*i]
	}
	if h.fortran {
		reals = element.FromFortran(reals, h.shape)
	}
	return &array.Array{Shape: h.shape, Data: reals}, nil
}

func readText(h header, body []byte, budget *limit.Budget) (*array.Array, error) {
	count, err := limit.Count(h.shape...)
	if err != nil {
		return nil, err
	}
	if err := budget.Items(count); err != nil {
		return nil, err
	}
	letter := element.Type{Kind: element.Unsigned, Size: 1, BigEndian: h.stored.BigEndian}
	if h.stored.Kind == 'U' {
		letter.Size = 4
	}
	width := h.stored.Size * letter.Size
	if len(body) < count*width {
		return nil, fmt.Errorf("expected %d bytes of text, found %d; the file is cut short: copy or write it again", count*width, len(body))
	}
	texts := make([]string, count)
	for i := range texts {
		raw := body[i*width:][:width]
		text := strings.ToValidUTF8(string(raw), "\uFFFD")
		if letter.Size == 4 {
			letters := make([]rune, h.stored.Size)
			for k := range letters {
				letters[k] = rune(letter.Bits(raw, k))
			}
			text = string(letters)
		}
		texts[i] = strings.TrimRight(text, "\x00")
	}
	if h.fortran {
		texts = element.FromFortran(texts, h.shape)
	}
	return &array.Array{Shape: h.shape, Text: texts}, nil
}
