package brainnet

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/resources/testdata/outside"
)

func TestPublicFilesEqualNumPys(t *testing.T) {
	var paths []string
	var files [][]byte
	for _, name := range []string{"Node_AAL90.node", "Edge_AAL90_Weighted.edge", "BrainMesh_Ch2_smoothed.nv"} {
		paths = append(paths, outside.Shared(t, "data", "brainnet", name))
		data, _ := os.ReadFile(paths[len(paths)-1])
		files = append(files, data)
	}
	nodes, nodeErr := DecodeNodes(files[0])
	edges, edgeErr := numbers.Decode(paths[1], files[1])
	m, meshErr := DecodeMesh(files[2])
	if err := errors.Join(nodeErr, edgeErr, meshErr); err != nil || len(nodes) != 90 || !slices.Equal(edges[0].Shape, []int{90, 90}) || nodes[1].Name != "PreCG.R" {
		t.Fatal(err, len(nodes))
	}
	// Sums weighted by place, so that order counts too.
	var ours [4]float64
	for i, node := range nodes {
		ours[0] += float64(i) * (node.Centre[0] + 2*node.Centre[1] + 3*node.Centre[2] + 4*node.Colour + 5*node.Size)
	}
	for i, v := range edges[0].Float64() {
		ours[1] += float64(i) * v
	}
	for i := range 3 * len(m.Points) {
		ours[2] += float64(i) * float64(m.Points[i/3][i%3])
	}
	for i := range 3 * len(m.Triangles) {
		ours[3] += float64(i) * float64(m.Triangles[i/3][i%3])
	}
	var theirs [4]float64
	if _, err := fmt.Sscan(string(outside.Python(t, `
import sys, numpy as np
weighed = lambda a: np.arange(a.size) @ a.ravel().astype(float)
v = np.array(open(sys.argv[3]).read().split(), float); end = 1 + 3 * int(v[0])
print(weighed(np.loadtxt(sys.argv[1], usecols=range(5)) @ np.arange(1, 6)), weighed(np.loadtxt(sys.argv[2])), weighed(v[1:end].astype("f4")), weighed(v[end + 1:] - 1))`,
		paths...)), &theirs[0], &theirs[1], &theirs[2], &theirs[3]); err != nil {
		t.Fatal(err)
	}
	for i := range ours {
		if math.Abs(ours[i]/theirs[i]-1) > 1e-11 {
			t.Errorf("sums %v, NumPy's %v", ours, theirs)
		}
	}
}

const smallMesh = "# made up\n3\n0 0 0\n1.5 0 0\n0 -2 0.1\n1\n3 1 2\n"

func TestWrittenFilesReadBack(t *testing.T) {
	var nodeFile, edgeFile bytes.Buffer
	m, err := DecodeMesh([]byte(smallMesh))
	nodes := []Node{{[3]float64{-1.25, 2, 3}, 4, 0.1, "frontal\npole"}, {}}
	if err = errors.Join(err, WriteNodes(&nodeFile, nodes), WriteEdges(&edgeFile, 2, []float64{math.NaN(), 1e-9, -3, 0})); err != nil {
		t.Fatal(err)
	}
	nodes[0].Name = "frontal_pole"
	if got, err := DecodeNodes(nodeFile.Bytes()); !slices.Equal(got, nodes) {
		t.Errorf("%v, %v", got, err)
	}
	if got := edgeFile.String(); got != "0\t1e-09\n-3\t0\n" {
		t.Errorf("the edges are written as %q", got)
	}
	if !slices.Equal(m.Points, [][3]float32{{}, {1.5, 0, 0}, {0, -2, 0.1}}) || !slices.Equal(m.Triangles, [][3]int32{{2, 0, 1}}) {
		t.Errorf("the mesh is read as %v", m)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	_, nodeErr := DecodeNodes([]byte("#\n1 2 3 4 5 a\n1 two 3 4 5 b"))
	_, cutErr := DecodeMesh([]byte("4000000000\n0 0 0"))
	_, faceErr := DecodeMesh([]byte(strings.Replace(smallMesh, "3 1 2", "4 1 2", 1)))
	for want, err := range map[string]error{"line 3": nodeErr, "cut short": cutErr, "vertex 4": faceErr} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{smallMesh, "1 2 3 4 5 a\r\n", "0 1\n1 0\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = DecodeNodes(data)
		if m, err := DecodeMesh(data); err == nil {
			if left, right := m.Halves(); len(left.Triangles)+len(right.Triangles) != len(m.Triangles) {
				t.Error("the halves lost a triangle")
			}
		}
	})
}
