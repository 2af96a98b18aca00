package gifti

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/braid/braid/analysis/mesh"
)

// WriteMesh writes a surface. The structure is CortexLeft, CortexRight or
// another of GIFTI's names.
func WriteMesh(w io.Writer, m *mesh.Mesh, structure string) error {
	var out bytes.Buffer
	begin(&out, 2, structure)
	out.WriteString("<LabelTable/>\n")
	var points, triangles []byte
	for _, p := range m.Points {
		points, _ = binary.Append(points, binary.LittleEndian, p[:])
	}
	for _, t := range m.Triangles {
		triangles, _ = binary.Append(triangles, binary.LittleEndian, t[:])
	}
	writeArray(&out, intentPoints, "FLOAT32", structure, points, len(m.Points), 3)
	writeArray(&out, intentTriangles, "INT32", "", triangles, len(m.Triangles), 3)
	return end(w, &out)
}

// WriteLabels writes a label for each vertex, and the names of the labels.
func WriteLabels(w io.Writer, labels []int, names map[int]string, structure string) error {
	var out bytes.Buffer
	begin(&out, 1, structure)
	out.WriteString("<LabelTable>\n")
	for _, key := range slices.Sorted(maps.Keys(names)) {
		// Viewers need a colour for each label; these steps keep neighbours apart.
		part := func(step int) float64 { return float64((max(key, 0)*step+128)%256) / 255 }
		fmt.Fprintf(&out, `<Label Key="%d" Red="%.3f" Green="%.3f" Blue="%.3f" Alpha="1">%s</Label>`+"\n",
			key, part(97), part(57), part(157), escape(names[key]))
	}
	out.WriteString("</LabelTable>\n")
	raw := make([]byte, 0, 4*len(labels))
	for _, label := range labels {
		raw = binary.LittleEndian.AppendUint32(raw, uint32(label))
	}
	writeArray(&out, intentLabels, "INT32", "", raw, len(labels))
	return end(w, &out)
}

func begin(out *bytes.Buffer, arrays int, structure string) {
	fmt.Fprintf(out, "%s<GIFTI Version=\"1.0\" NumberOfDataArrays=\"%d\">\n%s\n", xml.Header, arrays, metadata(structure))
}

func end(w io.Writer, out *bytes.Buffer) error {
	out.WriteString("</GIFTI>\n")
	_, err := out.WriteTo(w)
	return err
}

func metadata(structure string) string {
	if structure == "" {
		return "<MetaData/>"
	}
	return "<MetaData><MD><Name>" + structureKey + "</Name><Value>" + escape(structure) + "</Value></MD></MetaData>"
}

func escape(text string) string {
	var out bytes.Buffer
	_ = xml.EscapeText(&out, []byte(text)) // writing to memory cannot fail
	return out.String()
}

func writeArray(out *bytes.Buffer, intent, numbers, structure string, raw []byte, shape ...int) {
	fmt.Fprintf(out, `<DataArray Intent="%s" DataType="NIFTI_TYPE_%s" ArrayIndexingOrder="RowMajorOrder" Dimensionality="%d"`, intent, numbers, len(shape))
	for axis, size := range shape {
		fmt.Fprintf(out, ` Dim%d="%d"`, axis, size)
	}
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	_, _ = packer.Write(raw) // writing to memory cannot fail
	_ = packer.Close()
	fmt.Fprintf(out, ` Encoding="GZipBase64Binary" Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="">`+"\n%s\n<Data>%s</Data>\n</DataArray>\n",
		metadata(structure), base64.StdEncoding.EncodeToString(packed.Bytes()))
}
