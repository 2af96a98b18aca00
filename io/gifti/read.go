// Package gifti reads and writes GIFTI files: surfaces, and labels or values
// for their vertices.
package gifti

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
)

// File is the content of a GIFTI file.
type File struct {
	// Arrays are named by their intent, such as NIFTI_INTENT_POINTSET.
	Arrays []*array.Array
	// Names gives the name of each label value.
	Names map[int]string
	// Structure is what the file says it covers, such as CortexLeft, or "".
	Structure string
}

const (
	intentPoints    = "NIFTI_INTENT_POINTSET"
	intentTriangles = "NIFTI_INTENT_TRIANGLE"
	intentLabels    = "NIFTI_INTENT_LABEL"
	structureKey    = "AnatomicalStructurePrimary"
)

type document struct {
	XMLName xml.Name `xml:"GIFTI"`
	Meta    []entry  `xml:"MetaData>MD"`
	Labels  []struct {
		Key   *int   `xml:",attr"`
		Index int    `xml:",attr"` // what early writers called Key
		Name  string `xml:",chardata"`
	} `xml:"LabelTable>Label"`
	Arrays []stored `xml:"DataArray"`
}

type entry struct{ Name, Value string }

type stored struct {
	Attributes []xml.Attr `xml:",any,attr"`
	Meta       []entry    `xml:"MetaData>MD"`
	Data       []byte
}

// Sniff reports whether uncompressed data starts like a GIFTI file.
func Sniff(data []byte) bool { return bytes.Contains(data[:min(len(data), 1024)], []byte("<GIFTI")) }

// Decode reads a GIFTI file, gzipped or not, in any of its encodings. Errors
// name path, and numbers kept in an external file are looked for beside it.
func Decode(path string, data []byte) (*File, error) {
	file, err := decode(filepath.Dir(path), data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return file, nil
}

func decode(dir string, data []byte) (*File, error) {
	data, err := limit.Gunzip(data)
	if err != nil {
		return nil, err
	}
	var doc document
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = recode
	if err := decoder.Decode(&doc); err != nil {
		return nil, fmt.Errorf("expected a GIFTI file, but its XML is cut short or damaged (%w); copy or download it again", err)
	}
	file := &File{Names: map[int]string{}}
	for _, label := range doc.Labels {
		if label.Key != nil {
			label.Index = *label.Key
		}
		file.Names[label.Index] = strings.TrimSpace(label.Name)
	}
	var budget limit.Budget
	for i, s := range doc.Arrays {
		a, err := s.read(dir, &budget)
		if err != nil {
			return nil, fmt.Errorf("data array %d: %w", i+1, err)
		}
		a.Name = s.attribute("Intent")
		file.Arrays, doc.Meta = append(file.Arrays, a), append(doc.Meta, s.Meta...)
	}
	for _, e := range doc.Meta {
		if strings.TrimSpace(e.Name) == structureKey {
			file.Structure = strings.TrimSpace(e.Value)
		}
	}
	return file, nil
}

func recode(charset string, input io.Reader) (io.Reader, error) {
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return nil, err
	}
	return encoding.NewDecoder().Reader(input), nil
}

func (s stored) attribute(name string) string {
	for _, a := range s.Attributes {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (s stored) shape() ([]int, error) {
	axes, err := strconv.Atoi(s.attribute("Dimensionality"))
	if err != nil || axes < 1 || axes > 6 {
		return nil, fmt.Errorf("expected a Dimensionality of 1 to 6, found %q", s.attribute("Dimensionality"))
	}
	shape := make([]int, axes)
	for i := range shape {
		name := "Dim" + strconv.Itoa(i)
		if shape[i], err = strconv.Atoi(s.attribute(name)); err != nil {
			return nil, fmt.Errorf("expected a whole number as %s, found %q", name, s.attribute(name))
		}
	}
	return shape, nil
}

func (s stored) numberType() (element.Type, error) {
	name := strings.TrimPrefix(s.attribute("DataType"), "NIFTI_TYPE_")
	family := strings.TrimRight(name, "0123456789")
	bits, _ := strconv.Atoi(name[len(family):])
	kind := map[string]element.Kind{"INT": element.Signed, "UINT": element.Unsigned, "FLOAT": element.Float}[family]
	t := element.Type{Kind: kind, Size: bits / 8, BigEndian: strings.Contains(strings.ToLower(s.attribute("Endian")), "big")}
	if !t.Valid() {
		return t, fmt.Errorf("expected integers or floats, found the type %q", s.attribute("DataType"))
	}
	return t, nil
}

func (s stored) read(dir string, budget *limit.Budget) (*array.Array, error) {
	shape, err := s.shape()
	if err != nil {
		return nil, err
	}
	count, err := limit.Count(shape...)
	if err != nil {
		return nil, err
	}
	numbers, err := s.numberType()
	if err != nil {
		return nil, err
	}
	fortran := s.attribute("ArrayIndexingOrder") == "ColumnMajorOrder"
	var raw []byte
	switch encoding := s.attribute("Encoding"); encoding {
	case "ASCII", "GIFTI_ENCODING_ASCII":
		return s.text(shape, count, fortran)
	case "Base64Binary", "GIFTI_ENCODING_B64BIN":
		raw, err = s.bytes()
	case "GZipBase64Binary", "GIFTI_ENCODING_B64GZ":
		raw, err = s.unpacked(int64(count)*int64(numbers.Size), budget)
	case "ExternalFileBinary", "GIFTI_ENCODING_EXTBIN":
		raw, err = s.external(dir, budget)
	default:
		err = fmt.Errorf("expected ASCII, Base64Binary, GZipBase64Binary or ExternalFileBinary, found the encoding %q", encoding)
	}
	if err != nil {
		return nil, err
	}
	return numbers.Array(raw, shape, fortran, budget)
}

func (s stored) text(shape []int, count int, fortran bool) (*array.Array, error) {
	var values []float64
	for word := range bytes.FieldsSeq(s.Data) {
		v, err := strconv.ParseFloat(string(word), 64)
		if err != nil {
			return nil, fmt.Errorf("expected a number as value %d, found %.20q", len(values)+1, word)
		}
		values = append(values, v)
	}
	if len(values) != count {
		return nil, fmt.Errorf("expected %d values for the shape %v, found %d", count, shape, len(values))
	}
	if fortran {
		values = element.FromFortran(values, shape)
	}
	return &array.Array{Shape: shape, Data: values}, nil
}

func (s stored) bytes() ([]byte, error) {
	raw, err := base64.RawStdEncoding.AppendDecode(nil, bytes.TrimRight(bytes.Join(bytes.Fields(s.Data), nil), "="))
	if err != nil {
		return nil, fmt.Errorf("the numbers are damaged (%w); copy or download the file again", err)
	}
	return raw, nil
}

// unpacked takes zlib streams, which the standard means, and gzip, which it names.
func (s stored) unpacked(size int64, budget *limit.Budget) ([]byte, error) {
	packed, err := s.bytes()
	if err != nil {
		return nil, err
	}
	var stream io.Reader
	if bytes.HasPrefix(packed, []byte{0x1f, 0x8b}) {
		stream, err = gzip.NewReader(bytes.NewReader(packed))
	} else {
		stream, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		return nil, fmt.Errorf("the compressed numbers are damaged (%w); copy or download the file again", err)
	}
	// One byte more reaches the checksum.
	return budget.ReadAll(io.LimitReader(stream, size+1))
}

func (s stored) external(dir string, budget *limit.Budget) ([]byte, error) {
	// The standard keeps the file in the same folder, so no other is opened.
	name := filepath.Base(strings.ReplaceAll(s.attribute("ExternalFileName"), `\`, "/"))
	raw, err := limit.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return nil, err
	}
	offset, _ := strconv.Atoi(s.attribute("ExternalFileOffset"))
	if offset < 0 || offset > len(raw) {
		return nil, fmt.Errorf("its numbers should start at byte %d of %s, which has %d", offset, name, len(raw))
	}
	return raw[offset:], budget.Take(len(raw), 1)
}

func (f *File) find(intent string) *array.Array {
	for _, a := range f.Arrays {
		if a.Name == intent {
			return a
		}
	}
	return nil
}

// Mesh returns the file's surface.
func (f *File) Mesh() (*mesh.Mesh, error) {
	points, triangles := f.find(intentPoints), f.find(intentTriangles)
	if points == nil || triangles == nil {
		return nil, errors.New("expected a surface (.surf.gii), found a GIFTI file without points and triangles")
	}
	m := &mesh.Mesh{Points: triples[float32](points), Triangles: triples[int32](triangles)}
	if m.Points == nil || m.Triangles == nil {
		return nil, fmt.Errorf("expected three columns of points and of triangles, found the shapes %v and %v", points.Shape, triangles.Shape)
	}
	return m, m.Check()
}

func triples[T float32 | int32](a *array.Array) [][3]T {
	if len(a.Shape) != 2 || a.Shape[1] != 3 {
		return nil
	}
	rows := make([][3]T, a.Shape[0])
	for i, v := range a.Float64() {
		rows[i/3][i%3] = T(v)
	}
	return rows
}

// Labels returns the label of each vertex, from the file's first label array,
// or from its only array if that holds whole numbers.
func (f *File) Labels() ([]int, error) {
	a := f.find(intentLabels)
	if a == nil && len(f.Arrays) == 1 {
		a = f.Arrays[0]
	}
	if a == nil {
		return nil, errors.New("expected labels (.label.gii), found a GIFTI file without any")
	}
	labels := make([]int, a.Len())
	for i, v := range a.Float64() {
		if !(math.Abs(v-math.Round(v)) < 0.01 && math.Abs(v) <= math.MaxInt32) {
			return nil, fmt.Errorf("expected labels (.label.gii), found the value %g at vertex %d", v, i+1)
		}
		labels[i] = int(math.Round(v))
	}
	return labels, nil
}
