package freesurfer

import (
	"encoding/binary"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/braid/braid/resources/testdata/outside"
)

func TestAnnotationsEqualNibabels(t *testing.T) {
	paths, _ := filepath.Glob(outside.Shared(t, "data", "surf-fsaverage5-enigma", "*.annot"))
	var want []struct {
		Labels []int
		Names  []string
	}
	if err := json.Unmarshal(outside.Python(t, `
import sys, json, nibabel as nb
read = [nb.freesurfer.read_annot(path) for path in sys.argv[1:]]
print(json.dumps([{"Labels": labels.tolist(), "Names": [n.decode() for n in names]} for labels, _, names in read]))`, paths...), &want); err != nil || len(want) != 8 {
		t.Fatal(len(want), err)
	}
	for i, path := range paths {
		data, _ := os.ReadFile(path)
		a, err := DecodeAnnotation(data)
		if err != nil || !SniffAnnotation(data) || !slices.Equal(a.Labels, want[i].Labels) || len(a.Names) != len(want[i].Names) {
			t.Fatalf("%s differs: %v", path, err)
		}
		for entry, name := range want[i].Names {
			if a.Names[entry] != name {
				t.Errorf("%s: entry %d is %q, want %q", path, entry, a.Names[entry], name)
			}
		}
	}
}

func TestASurfaceWrittenByNibabel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lh.pial")
	outside.Python(t, `
import sys, numpy as np, nibabel as nb
info = dict(head=[2, 0, 20], valid="1  # volume info valid", filename="a.mgz", volume=[256] * 3, voxelsize=[1] * 3,
            xras=[-1, 0, 0], yras=[0, 0, -1], zras=[0, 1, 0], cras=[1.5, -18, 7])
nb.freesurfer.write_geometry(sys.argv[1], np.array([[0, 0, 0], [1.5, 0, 0], [0, -2, 9]]), np.array([[2, 0, 1]]), volume_info=info)`, path)
	data, _ := os.ReadFile(path)
	m, shift, err := DecodeSurface(data)
	if err != nil || m.Points[2] != [3]float32{0, -2, 9} || m.Triangles[0] != [3]int32{2, 0, 1} || shift != [3]float64{1.5, -18, 7} {
		t.Errorf("%+v, %v, %v", m, shift, err)
	}
}

func words(values ...int32) []byte {
	data, _ := binary.Append(nil, binary.BigEndian, values)
	return data
}

// oldAnnotation has three vertices, and a table of the first form with one entry, V1.
var oldAnnotation = words(3, 0, 0x030201, 1, 0, 2, 99, 1, 1, 0, 4, 'V'<<24|'1'<<16, 1, 2, 3, 0)

func TestOldTablesAndCutFiles(t *testing.T) {
	a, err := DecodeAnnotation(oldAnnotation)
	if err != nil || !slices.Equal(a.Labels, []int{0, -1, -1}) || a.Names[0] != "V1" {
		t.Errorf("%+v, %v", a, err)
	}
	for end := range oldAnnotation {
		if _, err := DecodeAnnotation(oldAnnotation[:end]); err == nil {
			t.Errorf("the first %d bytes passed for a whole file", end)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(oldAnnotation)
	f.Add(words(1, 0, 7, 1, -2, 1, 0, 1, 5, 4, 'V'<<24, 7, 0, 0, 0))
	f.Add(slices.Concat(triangleMagic, []byte("made\n\n"), words(1, 1, 0, 0, 0, 0, 0, 0), []byte("valid = 1\ncras = 1 2 3\n")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, _, err := DecodeSurface(data); err == nil && len(m.Normals())*12 > len(data) {
			t.Error("more points than bytes")
		}
		if a, err := DecodeAnnotation(data); err == nil && len(a.Labels)*8 > len(data) {
			t.Error("more vertices than bytes")
		}
	})
}
