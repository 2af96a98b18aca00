// Package brainnet handles the text files of BrainNet Viewer (Xia, Wang and He
// 2013), which Surf Ice also opens. It reads .nv surfaces and .node lists, and
// writes .node lists and .edge matrices. Package numbers reads an .edge file as
// it does any text matrix.
package brainnet

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/mesh"
)

// Node is one line of a .node file.
type Node struct {
	Centre [3]float64
	// Colour is a module's number or any value to colour by.
	Colour, Size float64
	Name         string // "" where the file has "-" or nothing
}

// line is the words of a line that is neither blank nor a comment.
type line struct {
	number int
	words  []string
}

func lines(data []byte) iter.Seq[line] {
	text := strings.TrimPrefix(string(data), "\ufeff")
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return func(yield func(line) bool) {
		number := 0
		for whole := range strings.Lines(text) {
			number++
			words := strings.Fields(whole)
			if len(words) > 0 && words[0][0] != '#' && !yield(line{number, words}) {
				return
			}
		}
	}
}

// numbers appends the first count words of the line.
func (l line) numbers(to []float64, count int) ([]float64, error) {
	for i, word := range l.words[:count] {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, fmt.Errorf("line %d: expected a number in column %d, found %.30q", l.number, i+1, word)
		}
		to = append(to, v)
	}
	return to, nil
}

// DecodeNodes reads a .node file: x, y, z, colour, size and a name on each line.
func DecodeNodes(data []byte) ([]Node, error) {
	var nodes []Node
	for l := range lines(data) {
		if len(l.words) < 5 {
			return nil, fmt.Errorf("line %d: expected x, y, z, colour, size and a name, found %d columns", l.number, len(l.words))
		}
		v, err := l.numbers(nil, 5)
		if err != nil {
			return nil, err
		}
		node := Node{Centre: [3]float64(v), Colour: v[3], Size: v[4]}
		if name := strings.Join(l.words[5:], " "); name != "-" {
			node.Name = strings.ToValidUTF8(name, "\ufffd")
		}
		nodes = append(nodes, node)
	}
	if nodes == nil {
		return nil, errors.New("expected a line for each node, found none")
	}
	return nodes, nil
}

// DecodeMesh reads an .nv file: a count and the points, then a count and the
// triangles, whose points are numbered from 1.
func DecodeMesh(data []byte) (*mesh.Mesh, error) {
	var values []float64
	var err error
	for l := range lines(data) {
		if values, err = l.numbers(values, len(l.words)); err != nil {
			return nil, err
		}
	}
	m := &mesh.Mesh{}
	if m.Points, values, err = section[float32](values, "vertices", 0); err != nil {
		return nil, err
	}
	if m.Triangles, _, err = section[int32](values, "triangles", 1); err != nil {
		return nil, err
	}
	return m, m.Check()
}

func section[T float32 | int32](values []float64, what string, origin float64) (rows [][3]T, rest []float64, err error) {
	if len(values) == 0 || values[0] < 1 || values[0] != math.Trunc(values[0]) {
		return nil, nil, fmt.Errorf("expected a BrainNet surface (.nv), but the number of %s is missing", what)
	}
	if found := (len(values) - 1) / 3; values[0] > float64(found) {
		return nil, nil, fmt.Errorf("expected %.0f %s, found %d; the file is cut short: copy or download it again", values[0], what, found)
	}
	rows = make([][3]T, int(values[0]))
	for i := range 3 * len(rows) {
		rows[i/3][i%3] = T(values[1+i] - origin)
	}
	return rows, values[1+3*len(rows):], nil
}

// WriteNodes writes a .node file. Spaces in a name become underscores, since
// the format separates columns by them.
func WriteNodes(w io.Writer, nodes []Node) error {
	var out []byte
	for _, node := range nodes {
		out = appendRow(out, append(node.Centre[:], node.Colour, node.Size))
		out = fmt.Appendf(out, "\t%s\n", cmp.Or(strings.Join(strings.Fields(node.Name), "_"), "-"))
	}
	_, err := w.Write(out)
	return err
}

// WriteEdges writes an n x n matrix, given by rows, as an .edge file. NaN is
// written as 0, which means no edge.
func WriteEdges(w io.Writer, n int, matrix []float64) error {
	out := bufio.NewWriter(w)
	for i := range n {
		if _, err := out.Write(append(appendRow(out.AvailableBuffer(), matrix[i*n:(i+1)*n]), '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}

func appendRow(out []byte, values []float64) []byte {
	for i, v := range values {
		if i > 0 {
			out = append(out, '\t')
		}
		if math.IsNaN(v) {
			v = 0
		}
		out = strconv.AppendFloat(out, v, 'g', -1, 64)
	}
	return out
}
