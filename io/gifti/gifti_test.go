package gifti

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

func equalsNibabel(t *testing.T, paths ...string) {
	dir := t.TempDir()
	var want []struct {
		Arrays []string
		Names  map[int]string
	}
	if err := json.Unmarshal(outside.Python(t, `
import sys, json, numpy as np, nibabel as nb
files = []
for i, path in enumerate(sys.argv[2:]):
    image = nb.load(path); names = [f"{sys.argv[1]}/{i}_{k}.npy" for k in range(len(image.darrays))]
    for name, a in zip(names, image.darrays): np.save(name, np.ascontiguousarray(a.data).reshape(a.dims))
    files.append({"Arrays": names, "Names": image.labeltable.get_labels_as_dict()})
print(json.dumps(files))`, append([]string{dir}, paths...)...), &want); err != nil {
		t.Fatal(err)
	}
	for i, path := range paths {
		file, err := Decode(path, readFile(t, path))
		if err != nil || len(file.Arrays) != len(want[i].Arrays) || !maps.Equal(file.Names, want[i].Names) {
			t.Fatalf("%s: %v", path, err)
		}
		for k, name := range want[i].Arrays {
			theirs, err := npy.Decode(readFile(t, name))
			if err != nil {
				t.Fatal(err)
			}
			ours := file.Arrays[k]
			// Text is read in double precision, where nibabel rounds it to single.
			if !slices.Equal(ours.Shape, theirs.Shape) || !slices.EqualFunc(ours.Float64(), theirs.Float64(), func(a, b float64) bool { return a == b || float64(float32(a)) == b }) {
				t.Errorf("%s, array %d: %s differs from nibabel's %s", path, k+1, ours, theirs)
			}
		}
	}
}

func readFile(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestNibabelsSamples(t *testing.T) {
	dir := outside.Installed(t, "/usr/lib/python3/dist-packages/nibabel/gifti/tests/data")
	paths, _ := filepath.Glob(filepath.Join(dir, "*.gii"))
	if len(paths) < 8 {
		t.Fatalf("only %d samples", len(paths))
	}
	equalsNibabel(t, append(paths, filepath.Join(dir, "external.gii.gz"))...)
}

func TestPublicSurfaces(t *testing.T) {
	equalsNibabel(t, outside.Shared(t, "data", "surf-fsaverage5-enigma", "fsa5_rh.surf.gii"),
		outside.Shared(t, "data", "surf-fslr32k", "S1200.L.inflated_MSMAll.32k_fs_LR.surf.gii"))
}

var pyramid = &mesh.Mesh{Points: [][3]float32{{0, 0, 0}, {1.5, 0, 0}, {0, -2, 0}, {0, 0, 3}}, Triangles: [][3]int32{{0, 1, 2}, {0, 1, 3}, {1, 2, 3}}}

func written(t testing.TB) (surface, labels []byte) {
	var a, b bytes.Buffer
	if err := errors.Join(WriteMesh(&a, pyramid, "CortexLeft"), WriteLabels(&b, []int{0, 7, 7, 2}, map[int]string{2: "<b>&", 7: "Área"}, "CortexRight")); err != nil {
		t.Fatal(err)
	}
	return a.Bytes(), b.Bytes()
}

func TestWrittenFilesReadBackHereAndInNibabel(t *testing.T) {
	surface, labels := written(t)
	paths := []string{filepath.Join(t.TempDir(), "a.surf.gii"), filepath.Join(t.TempDir(), "a.label.gii")}
	if err := errors.Join(os.WriteFile(paths[0], surface, 0o666), os.WriteFile(paths[1], labels, 0o666)); err != nil {
		t.Fatal(err)
	}
	file, _ := Decode("a", surface)
	if m, err := file.Mesh(); err != nil || !slices.Equal(m.Points, pyramid.Points) || !slices.Equal(m.Triangles, pyramid.Triangles) || file.Structure != "CortexLeft" {
		t.Errorf("%+v, %v", m, err)
	}
	file, _ = Decode("a", labels)
	if got, err := file.Labels(); err != nil || !slices.Equal(got, []int{0, 7, 7, 2}) || file.Names[2] != "<b>&" {
		t.Errorf("%v, %v, %v", got, file.Names, err)
	}
	equalsNibabel(t, paths...)
}

func TestDamageIsNamed(t *testing.T) {
	surface, _ := written(t)
	for want, data := range map[string]string{
		"cut short": string(surface[:len(surface)/2]),
		"limit":     strings.Replace(string(surface), `Dim0="4"`, `Dim0="2000000000"`, 1),
		"found 12":  strings.Replace(string(surface), `Dim0="4"`, `Dim0="200000000"`, 1),
	} {
		if _, err := Decode("lh.gii", []byte(data)); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "lh.gii") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	surface, labels := written(f)
	f.Add(surface)
	f.Add(labels)
	f.Add([]byte(`<GIFTI><DataArray Intent="NIFTI_INTENT_POINTSET" DataType="NIFTI_TYPE_FLOAT32" ArrayIndexingOrder="ColumnMajorOrder" Dimensionality="2" Dim0="2" Dim1="3" Encoding="ASCII"><Data>1 2 3 4 5 6</Data></DataArray>` +
		`<DataArray Intent="NIFTI_INTENT_TRIANGLE" DataType="NIFTI_TYPE_UINT8" Dimensionality="2" Dim0="1" Dim1="3" Encoding="Base64Binary"><Data>AAEB</Data></DataArray></GIFTI>`))
	path := filepath.Join(f.TempDir(), "a.gii")
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Decode(path, data)
		if err != nil {
			return
		}
		_, _ = file.Labels()
		if m, err := file.Mesh(); err == nil && len(m.Outward().Depth()) != len(m.Points) {
			t.Error("a depth is missing")
		}
	})
}
