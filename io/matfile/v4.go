package matfile

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
)

const (
	v4Text   = 1
	v4Sparse = 2
)

var v4Types = []element.Type{
	{Kind: element.Float, Size: 8}, {Kind: element.Float, Size: 4}, {Kind: element.Signed, Size: 4},
	{Kind: element.Signed, Size: 2}, {Kind: element.Unsigned, Size: 2}, {Kind: element.Unsigned, Size: 1},
}

// DSI Studio stores these texts as bytes, without the flag for text.
var unflaggedText = regexp.MustCompile(`(?i)(names?|labels?|report|steps|atlas)$`)

type v4Header struct {
	name    string
	stored  element.Type
	class   int
	shape   []int
	complex bool
}

func isV4(data []byte) bool {
	_, _, ok := readV4Header(data)
	return ok
}

func readV4Header(data []byte) (h v4Header, rest []byte, ok bool) {
	const size, longestName = 20, 1024
	if len(data) < size {
		return h, nil, false
	}
	// The first word's decimal digits give byte order, 0, type and class.
	word := element.Type{Kind: element.Signed, Size: 4, BigEndian: data[0] == 0 && data[1] == 0 && data[2] != 0}
	at := func(i int) int { return int(word.At(data, i)) }
	code, nameSize := at(0), at(4)
	if word.BigEndian {
		code -= 1000
	}
	if code < 0 || code/10 >= len(v4Types) || code%10 > v4Sparse || at(1) < 0 || at(2) < 0 || at(3)&^1 != 0 ||
		nameSize < 2 || nameSize > min(longestName, len(data)-size) || data[size] < ' ' || data[size+nameSize-1] != 0 {
		return h, nil, false
	}
	name := strings.ToValidUTF8(string(bytes.TrimRight(data[size:size+nameSize], "\x00")), "?")
	h = v4Header{name, v4Types[code/10], code % 10, []int{at(1), at(2)}, at(3) == 1}
	h.stored.BigEndian = word.BigEndian
	return h, data[size+nameSize:], true
}

func readV4(data []byte, budget *limit.Budget) ([]field, error) {
	var variables []field
	for len(data) > 0 {
		h, rest, ok := readV4Header(data)
		if !ok {
			return nil, errors.New("the file is cut short or damaged after the variable " + variables[len(variables)-1].name + "; copy or save it again")
		}
		if err := budget.Items(1); err != nil {
			return nil, err
		}
		v, used, err := h.read(rest, budget)
		if err != nil {
			return nil, inVariable(h.name, err)
		}
		variables, data = append(variables, field{h.name, v}), rest[used:]
	}
	return variables, nil
}

func (h v4Header) read(data []byte, budget *limit.Budget) (v value, used int, err error) {
	re, err := numeric(h.stored, data, h.shape, budget)
	if err != nil {
		return v, 0, err
	}
	used = re.Len() * h.stored.Size
	switch {
	case h.class == v4Sparse:
		v, err = readV4Sparse(re, budget)
	case h.complex:
		im, err := numeric(h.stored, data[used:], h.shape, budget)
		if err != nil {
			return v, 0, err
		}
		return complexValue(re, im), 2 * used, nil
	case h.stored.Size == 1 && min(h.shape[0], h.shape[1]) == 1 && (h.class == v4Text || unflaggedText.MatchString(h.name)) && isPrintable(data[:used]):
		v.leaf = &array.Array{Shape: []int{1}, Text: []string{strings.TrimRight(string(data[:used]), " \x00")}}
	case h.class == v4Text:
		v, err = text(re.Float64(), h.shape, budget)
	default:
		v.leaf = re
	}
	return v, used, err
}

func isPrintable(data []byte) bool {
	return !bytes.ContainsFunc(bytes.TrimRight(data, "\x00"), func(r rune) bool {
		return r == '\uFFFD' || (r < ' ' && r != '\n' && r != '\r' && r != '\t')
	})
}

// readV4Sparse reads rows of row, column, value and perhaps imaginary part.
// The last row gives the size.
func readV4Sparse(stored *array.Array, budget *limit.Budget) (value, error) {
	entries, width := stored.Shape[0]-1, stored.Shape[1]
	if entries < 0 || width < 3 || width > 4 {
		return value{}, errDamaged
	}
	values := stored.Float64()
	var parts [4][]float64
	for p := range width {
		parts[p] = make([]float64, entries)
		for k := range entries {
			if parts[p][k] = values[k*width+p]; p < 2 {
				parts[p][k]--
			}
		}
	}
	return sparse(int(values[entries*width]), int(values[entries*width+1]), parts[0], parts[1], parts[2], parts[3], budget)
}
