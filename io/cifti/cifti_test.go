package cifti

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

const examples = "/usr/share/doc/libcifti-dev/examples/data"

func decodeFile(t *testing.T, path string, decode func([]byte) (*array.Array, error)) *array.Array {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	a, err := decode(data)
	if err != nil {
		t.Fatal(path, err)
	}
	return a
}

func TestMatricesEqualNibabels(t *testing.T) {
	dir := t.TempDir()
	paths, _ := filepath.Glob(filepath.Join(outside.Installed(t, examples), "Conte69*.nii"))
	paths = append(paths, filepath.Join(dir, "made.pconn.nii"))
	names := strings.Split(string(outside.Python(t, `
import sys, os, numpy as np, nibabel as nb
parcels = nb.cifti2.ParcelsAxis.from_brain_models([(name, nb.cifti2.BrainModelAxis.from_surface([i], 3, "cortex_left")) for i, name in enumerate("abc")])
nb.Cifti2Image(np.arange(len(parcels) ** 2.).reshape(len(parcels), -1) / 7, (parcels, parcels)).to_filename(sys.argv[-1])
for path in sys.argv[2:]:
    image = nb.load(path); np.save(f"{sys.argv[1]}/{os.path.basename(path)}.npy", np.ascontiguousarray(image.get_fdata()))
    print("|".join(parcel.name for parcel in image.header.get_index_map(1).parcels))`, append([]string{dir}, paths...)...)), "\n")
	for i, path := range paths {
		ours, theirs := decodeFile(t, path, Decode), decodeFile(t, filepath.Join(dir, filepath.Base(path)+".npy"), npy.Decode)
		if !slices.Equal(ours.Shape, theirs.Shape) || !slices.Equal(ours.Data, theirs.Data) || strings.Join(ours.ColumnNames, "|") != names[i] {
			t.Errorf("%s: %s differs from nibabel's %s", path, ours, theirs)
		}
		if header, err := nifti.ReadHeader(path); err != nil || !strings.HasSuffix(path, "."+Kind(header)+".nii") {
			t.Errorf("%s is taken for a %q (%v)", path, Kind(header), err)
		}
	}
}

// The series covers every vertex and some voxels, where the atlas leaves out the medial wall.
func TestRegionSeriesEqualsNumPysMeans(t *testing.T) {
	dir, dlabel := t.TempDir(), outside.Shared(t, "data", "atlas-glasser", "tpl-fsLR_atlas-Glasser_den-32k_dseg.dlabel.nii")
	outside.Python(t, `
import sys, numpy as np, nibabel as nb
from nibabel.cifti2 import BrainModelAxis as Models, SeriesAxis
atlas = nb.load(sys.argv[1]); labels = np.zeros(8 + 2 * 32492)
for start, (_, part, model) in zip([8 + 32492, 8], atlas.header.get_axis(1).iter_structures()): labels[start + model.vertex] = atlas.get_fdata()[0, part]
models = Models.from_mask(np.ones((2, 2, 2)), "thalamus_left", np.eye(4)) + Models.from_mask(np.ones(32492), "cortex_right") + Models.from_mask(np.ones(32492), "cortex_left")
data = np.random.default_rng(1).normal(size=(3, len(labels))).astype("f4"); data[:, np.argmax(labels == 181)] = np.nan
nb.Cifti2Image(data, (SeriesAxis(0, 0.72, 3), models)).to_filename(sys.argv[2] + "/a.dtseries.nii")
np.save(sys.argv[2] + "/means.npy", np.stack([np.nanmean(data[:, labels == k].astype(float), 1) for k in (181, 1, 360)], 1))`, dlabel, dir)
	p, err := ReadParcellation(dlabel)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "a.dtseries.nii")
	ours, err := RegionSeries(t.Context(), path, p, []int{181, 1, 360})
	if err != nil {
		t.Fatal(err)
	}
	theirs := decodeFile(t, filepath.Join(dir, "means.npy"), npy.Decode)
	if !slices.EqualFunc(ours.Data, theirs.Data, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) || ours.ColumnNames[0] != "L_V1_ROI" {
		t.Errorf("got %v %v, want %v", ours.ColumnNames, ours.Data, theirs.Data)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := RegionSeries(stopped, path, p, []int{1}); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
	p.Structures[0].SurfaceSize = 10242
	if _, err := RegionSeries(t.Context(), path, p, []int{1}); err == nil || !strings.Contains(err.Error(), "same surface") {
		t.Errorf("with another surface: %v", err)
	}
}

const smallDescription = `<CIFTI Version="2"><Matrix>
<MatrixIndicesMap AppliesToMatrixDimension="0" IndicesMapToDataType="CIFTI_INDEX_TYPE_LABELS"><NamedMap><MapName>m</MapName><LabelTable><Label Key="2">b</Label></LabelTable></NamedMap></MatrixIndicesMap>
<MatrixIndicesMap AppliesToMatrixDimension="1" IndicesMapToDataType="CIFTI_INDEX_TYPE_BRAIN_MODELS">
<Volume><TransformationMatrixVoxelIndicesIJKtoXYZ MeterExponent="-2">-1 0 0 9 0 1 0 0 0 0 1 0 0 0 0 1</TransformationMatrixVoxelIndicesIJKtoXYZ></Volume>
<BrainModel IndexOffset="0" IndexCount="2" BrainStructure="CIFTI_STRUCTURE_CORTEX_LEFT" SurfaceNumberOfVertices="5"><VertexIndices>4 1</VertexIndices></BrainModel>
<BrainModel IndexOffset="2" IndexCount="1" BrainStructure="CIFTI_STRUCTURE_THALAMUS_LEFT"><VoxelIndicesIJK>10 2 3</VoxelIndicesIJK></BrainModel>
</MatrixIndicesMap></Matrix></CIFTI>`

// assembled is a NIfTI-2 file of bytes that count from 0.
func assembled(description string, rows, columns uint8) []byte {
	order, data := binary.LittleEndian, make([]byte, 552)
	order.PutUint32(data, 540)
	copy(data[4:], "n+2\x00\r\n\x1a\n\x02\x00\x08")
	for i, size := range []uint8{6, 1, 1, 1, 1, rows, columns, 1} {
		data[16+8*i] = size
	}
	order.PutUint64(data[168:], uint64(552+len(description)))
	data[540], data[548] = 1, 32
	order.PutUint32(data[544:], uint32(8+len(description)))
	data = append(data, description...)
	for i := range int(rows) * int(columns) {
		data = append(data, byte(i))
	}
	return data
}

func TestVoxelsOfAParcellationAreInMillimetres(t *testing.T) {
	r, err := nifti.Decode("a", assembled(smallDescription, 1, 3))
	if err != nil {
		t.Fatal(err)
	}
	p, err := parcellation(r)
	if err != nil || p.Structures[1].Voxels[0] != [3]float64{-10, 20, 30} || !slices.Equal(p.Structures[0].Vertices, []int{4, 1}) || p.Maps[0].Labels[2] != 2 {
		t.Errorf("%+v, %v", p, err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(smallDescription, uint8(1), uint8(3))
	f.Add(`<CIFTI Version="2"><Matrix><MatrixIndicesMap AppliesToMatrixDimension="0,1" IndicesMapToDataType="CIFTI_INDEX_TYPE_PARCELS"><Parcel Name="a"/></MatrixIndicesMap></Matrix></CIFTI>`, uint8(1), uint8(1))
	f.Fuzz(func(t *testing.T, description string, rows, columns uint8) {
		data := assembled(description, rows, columns)
		if a, err := Decode(data); err == nil && a.ColumnNames != nil && len(a.ColumnNames) != int(columns) {
			t.Errorf("%d names for %d columns", len(a.ColumnNames), columns)
		}
		r, err := nifti.Decode("a", data)
		if err != nil {
			return
		}
		if p, err := parcellation(r); err == nil {
			if _, paired, err := pairGrayordinates(&r.Header, p, []int{2}); err == nil && len(paired) != int(columns) {
				t.Errorf("%d of %d grayordinates paired", len(paired), columns)
			}
		}
	})
}
