// Package freesurfer reads FreeSurfer's triangle surfaces (lh.pial, rh.white)
// and annotations (.annot).
package freesurfer

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/braid/braid/analysis/mesh"
)

var triangleMagic = []byte{0xff, 0xff, 0xfe}

// SniffSurface reports whether data starts like a triangle surface.
func SniffSurface(data []byte) bool { return bytes.HasPrefix(data, triangleMagic) }

// DecodeSurface reads a surface. Its points are as stored, in FreeSurfer's
// surface space; adding shift, from the file's footer, gives scanner space.
func DecodeSurface(data []byte) (m *mesh.Mesh, shift [3]float64, err error) {
	if !SniffSurface(data) {
		return nil, shift, errors.New("expected a FreeSurfer triangle surface, such as lh.pial; convert other kinds with mris_convert")
	}
	_, body, _ := bytes.Cut(data[len(triangleMagic):], []byte("\n"))
	r := reader{rest: bytes.TrimPrefix(body, []byte("\n"))}
	points, triangles := r.count(12), r.count(12)
	m = &mesh.Mesh{Points: make([][3]float32, points), Triangles: make([][3]int32, triangles)}
	for i := range 3 * points {
		m.Points[i/3][i%3] = math.Float32frombits(uint32(r.word()))
	}
	for i := range 3 * triangles {
		m.Triangles[i/3][i%3] = r.word()
	}
	if r.short {
		return nil, shift, errShort
	}
	if err := m.Check(); err != nil {
		return nil, shift, err
	}
	return m, footerShift(r.rest), nil
}

func footerShift(footer []byte) (shift [3]float64) {
	// Tag 2 with a value of 1 says that the points are in scanner space already.
	if bytes.HasPrefix(footer, []byte{0, 0, 0, 2, 0, 0, 0, 1}) || !bytes.Contains(footer, []byte("valid = 1")) {
		return shift
	}
	_, line, _ := bytes.Cut(footer, []byte("\ncras"))
	_, err := fmt.Fscanf(bytes.NewReader(line), " = %g %g %g", &shift[0], &shift[1], &shift[2])
	if err != nil || !(math.Abs(shift[0])+math.Abs(shift[1])+math.Abs(shift[2]) < 1e4) {
		return [3]float64{}
	}
	return shift
}

// Annotation is a parcellation of one hemisphere.
type Annotation struct {
	// Labels has, for each vertex, its entry in the colour table, or -1.
	Labels []int
	// Names has the name of each entry.
	Names map[int]string
}

// SniffAnnotation reports whether data starts like an annotation: a count of
// vertices, then vertices 0 and 1.
func SniffAnnotation(data []byte) bool {
	r := reader{rest: data}
	vertices, first, _, second := r.count(8), r.word(), r.word(), r.word()
	return !r.short && vertices > 1 && first == 0 && second == 1
}

// DecodeAnnotation reads an .annot file with either form of colour table.
func DecodeAnnotation(data []byte) (*Annotation, error) {
	r := reader{rest: data}
	colours := make([]int32, r.count(8))
	for range colours {
		vertex, colour := r.word(), r.word()
		if vertex < 0 || int(vertex) >= len(colours) {
			return nil, fmt.Errorf("expected a FreeSurfer annotation, but it labels vertex %d of %d", vertex, len(colours))
		}
		colours[vertex] = colour
	}
	if r.short {
		return nil, errShort
	}
	if r.word() != 1 {
		return nil, errors.New("the annotation has no colour table, so its regions have no names; save it with one")
	}
	a := &Annotation{Labels: make([]int, len(colours)), Names: map[int]string{}}
	entryOf, err := r.colourTable(a.Names)
	if err != nil {
		return nil, err
	}
	for vertex, colour := range colours {
		entry, known := entryOf[colour]
		if !known || colour == 0 {
			entry = -1
		}
		a.Labels[vertex] = entry
	}
	return a, nil
}

// colourTable fills names, and returns the first entry that has each colour.
func (r *reader) colourTable(names map[int]string) (map[int32]int, error) {
	entries := int(r.word())
	numbered := entries < 0
	if numbered && entries != -2 {
		return nil, fmt.Errorf("expected a colour table of version 2, found version %d", -entries)
	}
	if numbered {
		r.word() // the highest entry
	}
	r.text() // the file that the table came from
	if numbered {
		entries = r.count(24)
	}
	entryOf := map[int32]int{}
	for i := 0; i < entries && !r.short; i++ {
		entry := i
		if numbered {
			entry = int(r.word())
		}
		names[entry] = r.text()
		red, green, blue, _ := r.word(), r.word(), r.word(), r.word()
		colour := red | green<<8 | blue<<16
		if _, taken := entryOf[colour]; !taken {
			entryOf[colour] = entry
		}
	}
	if r.short {
		return nil, errShort
	}
	return entryOf, nil
}

var errShort = errors.New("the file is cut short or damaged; copy or download it again")

// reader gives big-endian values, and zeros once it has run short.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) word() int32 {
	if len(r.rest) < 4 {
		r.short = true
		return 0
	}
	v := binary.BigEndian.Uint32(r.rest)
	r.rest = r.rest[4:]
	return int32(v)
}

// count reads a number of items, which the rest of the file must have room for.
func (r *reader) count(bytesEach int) int {
	n := int(r.word())
	if n < 0 || n > len(r.rest)/bytesEach {
		r.short = true
		return 0
	}
	return n
}

func (r *reader) text() string {
	n := r.count(1)
	text, _, _ := bytes.Cut(r.rest[:n], []byte{0})
	r.rest = r.rest[n:]
	return strings.ToValidUTF8(string(text), "")
}
