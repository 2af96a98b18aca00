package nifti

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/resources/testdata/outside"
)

const samples = "/usr/lib/python3/dist-packages/nibabel/tests/data"

// asNibabelReads describes each file named on the command line.
const asNibabelReads = `
import json, sys, nibabel as nib, numpy as np
def describe(path):
    image = nib.load(path)
    values = np.nan_to_num(image.get_fdata().ravel("F"), nan=-12345)
    return dict(Path=path, Dims=image.shape, Affine=image.affine[:3].tolist(), Values=values.tolist())
print(json.dumps([describe(path) for path in sys.argv[1:]]))
`

type described struct {
	Path   string
	Dims   []int
	Affine volume.Affine
	Values []float64
}

func agreeWithNibabel(t *testing.T, paths ...string) {
	t.Helper()
	var expected []described
	if err := json.Unmarshal(outside.Python(t, asNibabelReads, paths...), &expected); err != nil || len(expected) != len(paths) {
		t.Fatalf("nibabel described %d of %d files: %v", len(expected), len(paths), err)
	}
	for _, want := range expected {
		r, err := Open(want.Path)
		if err != nil {
			t.Fatal(err)
		}
		values, err := r.Rest64()
		r.Close()
		if err != nil {
			t.Fatal(err)
		}
		near := func(got, want float64) bool {
			return math.Abs(got-want) <= 1e-12*math.Abs(want) || math.IsNaN(got) && want == -12345
		}
		if !slices.Equal(r.Dims, want.Dims) || !slices.EqualFunc(values, want.Values, near) {
			t.Errorf("%s: dims %v (nibabel %v), or the values differ", want.Path, r.Dims, want.Dims)
		}
		if gap := largestGap(r.Grid, want.Affine); !(gap < 1e-3) {
			t.Errorf("%s: affine %v, nibabel %v", want.Path, r.Grid.Affine, want.Affine)
		}
	}
}

func TestNibabelSamples(t *testing.T) {
	var paths []string
	for _, name := range []string{"anatomical.nii", "functional.nii", "example4d.nii.gz", "example_nifti2.nii.gz",
		"reoriented_anat_moved.nii", "resampled_anat_moved.nii", "standard.nii.gz"} {
		paths = append(paths, filepath.Join(outside.Installed(t, samples), name))
	}
	agreeWithNibabel(t, paths...)
	cifti, err := ReadHeader(filepath.Join(samples, "row_major.dconn.nii"))
	if err != nil || !cifti.IsCIFTI() || !bytes.Contains(cifti.Extensions[0].Data, []byte("<CIFTI")) {
		t.Errorf("the CIFTI sample's XML was not found: %v", err)
	}
}

func TestEveryTypeOrderAndLayout(t *testing.T) {
	dir := t.TempDir()
	outside.Python(t, `
import sys, itertools, nibabel as nib, numpy as np
rng = np.random.default_rng(1)
affine = nib.affines.from_matvec(nib.eulerangles.euler2mat(0.3, -0.2, 2.5) @ np.diag([-2, 3, 4]), [10, -20, 30])
kinds = [(nib.Nifti1Image, ".nii"), (nib.Nifti2Image, ".nii.gz"), (nib.Nifti1Pair, ".img"), (nib.Nifti2Pair, ".img.gz")]
for (kind, ending), dtype, order, scaled in itertools.product(kinds, "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split(), "<>", (0, 1)):
    data = rng.normal(5, 50, (3, 4, 5, 2))
    if not scaled:
        data = rng.integers(0, 256, 120 * int(dtype[1]), "u1").view(dtype).reshape(data.shape) if dtype[0] != "f" else data
    image = kind(data, affine, kind.header_class(endianness=order), dtype=dtype)
    image.set_qform(affine, 1)
    image.set_sform(affine, 4 * scaled)
    nib.save(image, f"{sys.argv[1]}/{kind.__name__}_{dtype}_{ord(order)}_{scaled}{ending}")
nib.save(nib.AnalyzeImage(data.astype("i2"), np.diag([-2, 3, 4, 1])), sys.argv[1] + "/analyze.img")
`, dir)
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(paths) != 242 {
		t.Fatalf("nibabel wrote %d files", len(paths))
	}
	agreeWithNibabel(t, paths...)
}

func TestNibabelReadsWhatIsWritten(t *testing.T) {
	dir := t.TempDir()
	affines := map[string]volume.Affine{
		"ras":     {{2, 0, 0, -9}, {0, 3, 0, -8}, {0, 0, 4, -7}},
		"las":     {{-2, 0, 0, 9}, {0, 3, 0, -8}, {0, 0, 4, -7}},
		"lps":     {{-2, 0, 0, 9}, {0, -3, 0, 8}, {0, 0, 4, -7}},
		"turned":  {{0, -3, 0, 1}, {0, 0, 4, 2}, {2, 0, 0, 3}},
		"sheared": {{2, 1, 0, 1}, {0, 3, 0, 2}, {0, 0, 4, 3}},
	}
	var paths []string
	for name, affine := range affines {
		path := filepath.Join(dir, name+".nii.gz")
		save(t, path, packed(t, affine))
		image, err := Read(path)
		if err != nil || image.Grid.Affine != affine || image.TR != 0.75 || image.Space != 4 || image.Volume(1)[0] != 24 || len(image.Warnings) > 0 {
			t.Fatalf("%s came back as %+v, %v", name, image, err)
		}
		paths = append(paths, path)
	}
	agreeWithNibabel(t, paths...)
	outside.Python(t, `
import sys, nibabel as nib, numpy as np
for path in sys.argv[1:]:
    image = nib.load(path)
    qform, code = image.get_qform(coded=True)
    assert code == 0 if "sheared" in path else np.allclose(qform, image.get_sform(), atol=1e-3), path
`, paths...)
}

var upright = volume.Affine{{2, 0, 0, -9}, {0, 3, 0, -8}, {0, 0, 4, -7}}

// packed returns a file of 2 x 3 x 4 x 2 voxels that count from 0.
func packed(t testing.TB, affine volume.Affine) []byte {
	values := make([]float32, 48)
	for i := range values {
		values[i] = float32(i)
	}
	var file bytes.Buffer
	if err := Write(&file, Header{Grid: volume.Grid{Size: [3]int{2, 3, 4}, Affine: affine}, Space: 4, TR: 0.75}, values); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// plain returns that file unpacked, with bytes replaced from an offset on.
func plain(t testing.TB, at int, patch ...byte) []byte {
	unpacked, err := gzip.NewReader(bytes.NewReader(packed(t, upright)))
	if err != nil {
		t.Fatal(err)
	}
	raw, err := io.ReadAll(unpacked)
	if err != nil {
		t.Fatal(err)
	}
	copy(raw[at:], patch)
	return raw
}

func floatBytes(values ...float64) (raw []byte) {
	for _, v := range values {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(float32(v)))
	}
	return raw
}

func save(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func decodeAll(content []byte) (*Reader, []float32, error) {
	r, err := Decode("scan.nii", content)
	if err != nil {
		return nil, nil, err
	}
	values, err := r.Rest()
	return r, values, err
}

func TestOddHeaders(t *testing.T) {
	for _, c := range []struct {
		name, warning string
		content       []byte
		last, x, tr   float64
	}{
		{"slope 0", "", plain(t, 112, floatBytes(0, 5)...), 47, -9, 0.75},
		{"slope NaN", "", plain(t, 112, floatBytes(math.NaN(), 5)...), 47, -9, 0.75},
		{"slope 2", "", plain(t, 112, floatBytes(2, 5)...), 99, -9, 0.75},
		{"offset 0", "", plain(t, 108, floatBytes(0)...), 47, -9, 0.75},
		{"milliseconds", "", plain(t, 123, 2|16), 47, -9, 0.00075},
		{"metres", "", plain(t, 123, 1|8), 47, -9000, 0.75},
		{"sform shifted", "disagree by up to 10.0 mm", plain(t, 292, floatBytes(1)...), 47, 1, 0.75},
		{"sform mirrored", "left and right", plain(t, 280, floatBytes(-2)...), 47, -9, 0.75},
		{"sform flat", "degenerate", plain(t, 280, floatBytes(0, 0, 0, 5)...), 47, -9, 0.75},
		{"no form", "neither sform nor qform", plain(t, 252, 0, 0, 0, 0), 47, 1, 0.75},
	} {
		r, values, err := decodeAll(c.content)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		warnings := strings.Join(r.Warnings, " ")
		if float64(values[47]) != c.last || r.Grid.Affine[0][3] != c.x || r.TR != c.tr || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("%s: last value %g, header %+v", c.name, values[47], r.Header)
		}
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	whole, wrongSum := packed(t, upright), packed(t, upright)
	wrongSum[len(wrongSum)-6]++
	var boastful bytes.Buffer
	packer := gzip.NewWriter(&boastful)
	if _, err := packer.Write(plain(t, 42, 200, 0, 200, 0, 200, 0, 0, 10)); err != nil || packer.Close() != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for want, content := range map[string][]byte{
		"expected a NIfTI image":  []byte("1,2,3\n"),
		"cut short in the header": plain(t, 0)[:100],
		"needs 192 bytes":         plain(t, 0)[:400],
		"needs 81920000000 bytes": boastful.Bytes(),
		"cut short in volume":     whole[:len(whole)-20],
		"damaged in":              wrongSum,
		"beyond the limit":        plain(t, 42, 255, 127, 255, 127, 255, 127),
		"axis 2 has length 0":     plain(t, 44, 0, 0),
		"found complex numbers":   plain(t, 70, 32, 0),
		"only the header":         plain(t, 344, 'n', 'i'),
	} {
		if _, _, err := decodeAll(content); err == nil || !strings.HasPrefix(err.Error(), "scan.nii: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("expected %q, found %v", want, err)
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 50<<20 {
		t.Errorf("refusing took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
	lonely := filepath.Join(t.TempDir(), "lonely.img")
	save(t, lonely, []byte{1})
	if _, err := Open(lonely); err == nil || !strings.Contains(err.Error(), "lonely.hdr is missing") {
		t.Errorf("an .img alone gave %v", err)
	}
}

func TestStreamsAnHCPSizeImage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "hcp.nii")
	save(t, path, plain(t, 42, 91, 0, 109, 0, 91, 0, 0xb0, 4))
	if runtime.GOOS == "windows" || os.Truncate(path, 352+4*91*109*91*1200) != nil {
		t.Skip("no sparse files here")
	}
	r, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	first := make([]float32, r.Grid.Len())
	if err := r.Next(first); err != nil || r.Volumes() != 1200 || first[47] != 47 {
		t.Errorf("%d volumes, value %g, %v", r.Volumes(), first[47], err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(plain(f, 0))
	f.Add(plain(f, 344, 0, 0, 0, 0))
	f.Add(packed(f, upright))
	extended := slices.Insert(plain(f, 108, floatBytes(368)...), 352, 16, 0, 0, 0, 32, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8)
	extended[348] = 1
	f.Add(extended)
	second := make([]byte, 560)
	copy(second, "\x1c\x02\x00\x00n+2\x00\r\n\x1a\n\x04\x00\x10\x00\x01\x00\x00\x00\x00\x00\x00\x00\x08")
	f.Add(second)
	f.Fuzz(func(t *testing.T, content []byte) {
		r, values, err := decodeAll(content)
		if err != nil {
			return
		}
		if _, ok := r.Grid.Affine.Inverse(); !ok || len(values) != r.Grid.Len()*r.Volumes() || !errors.Is(r.Next(values), io.EOF) {
			t.Errorf("%d values for %+v", len(values), r.Header)
		}
	})
}
