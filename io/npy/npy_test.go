package npy_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

func sameNumber(a, b float64) bool { return a == b || (math.IsNaN(a) && math.IsNaN(b)) }

func TestDecodeEqualsNumPyForEveryTypeAndOrder(t *testing.T) {
	dir := t.TempDir()
	outside.Python(t, `
import sys, numpy as np
rng = np.random.default_rng(1)
for kind in "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 c8 c16".split():
    for version, (order, layout) in enumerate(["<C", ">C", "<F", ">F"]):
        x = rng.normal(size=(35, 2, 3, 37)) * 40
        if kind[0] in "fc":
            x.flat[:4] = np.nan, np.inf, -np.inf, 1e-7
        x = np.asarray((x > 0) if kind == "b1" else abs(x) if kind[0] == "u" else x, order + kind, order=layout)
        name = f"{sys.argv[1]}/{kind}-{version}"
        with open(name + ".npy", "wb") as f:
            np.lib.format.write_array(f, x, version=(version % 3 + 1, 0))
        x.real.astype("<f8").tofile(name + ".want")
`, dir)
	paths, _ := filepath.Glob(filepath.Join(dir, "*.npy"))
	if len(paths) != 56 {
		t.Fatalf("NumPy wrote %d files", len(paths))
	}
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		raw, _ := os.ReadFile(strings.TrimSuffix(path, "npy") + "want")
		want := make([]float64, len(raw)/8)
		if _, err := binary.Decode(raw, binary.LittleEndian, want); err != nil {
			t.Fatal(err)
		}
		misaligned := append([]byte{0}, data...)[1:]
		for _, data := range [][]byte{data, misaligned} {
			a, err := npy.Decode(data)
			if err != nil {
				t.Fatalf("%s: %v", path, err)
			}
			if !slices.Equal(a.Shape, []int{35, 2, 3, 37}) || !slices.EqualFunc(a.Float64(), want, sameNumber) {
				t.Errorf("%s differs from NumPy", filepath.Base(path))
			}
		}
	}
}

func TestNumPyReadsWhatIsWritten(t *testing.T) {
	var double, single, vector bytes.Buffer
	for _, err := range []error{
		npy.Write(&double, []int{2, 3}, []float64{1, 2, 3, 4, 0.1, math.NaN()}),
		npy.Write32(&single, []int{1, 2, 1}, []float32{0.5, -2}),
		npy.Write(&vector, []int{0}, nil),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "three.npy")
	if err := os.WriteFile(path, slices.Concat(double.Bytes(), single.Bytes(), vector.Bytes()), 0o600); err != nil {
		t.Fatal(err)
	}
	got := outside.Python(t, `
import sys, numpy as np
f = open(sys.argv[1], "rb")
for x in np.load(f), np.load(f), np.load(f):
    print(x.dtype, x.tolist())
`, path)
	if want := "float64 [[1.0, 2.0, 3.0], [4.0, 0.1, nan]]\nfloat32 [[[0.5], [-2.0]]]\nfloat64 []\n"; string(got) != want {
		t.Errorf("NumPy read\n%swant\n%s", got, want)
	}
	if npy.Write(&double, []int{2, 2}, []float64{1}) == nil {
		t.Error("a shape that does not fit the values was written")
	}
}

func file(kind, shape, body string) []byte {
	header := "{'descr': " + kind + ", 'fortran_order': False, 'shape': " + shape + ", }\n"
	return slices.Concat([]byte("\x93NUMPY\x01\x00"), []byte{byte(len(header)), 0}, []byte(header+body))
}

var refused = map[string][]byte{
	"expected 4 values for the shape [2 2], found 1": file("'<f8'", "(2, 2)", "12345678"),
	"expected 1600000000 values":                     file("'<f8'", "(40000, 40000)", ""),
	"the limit is 2147483647":                        file("'<f8'", "(4294967296, 4294967296)", ""),
	"pickled":                                        file("'|O'", "(1,)", ""),
	"named fields":                                   file("[('a', '<f8')]", "(1,)", ""),
	"complex number":                                 file("'<c8'", "(1,)", "12345678"),
	"type M8":                                        file("'<M8[ns]'", "(1,)", "12345678"),
	"header is cut short":                            file("'<f8'", "(1,)", "")[:30],
	"not a .npy file":                                []byte("1,2\n"),
}

func TestRefusalsSayWhy(t *testing.T) {
	for want, data := range refused {
		if _, err := npy.Decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestText(t *testing.T) {
	a, err := npy.Decode(file("'<U2'", "(2,)", "\xe9\x00\x00\x00\x00\x00\x00\x00V\x00\x00\x001\x00\x00\x00"))
	if err != nil || !slices.Equal(a.Text, []string{"é", "V1"}) {
		t.Errorf("got %+v, %v", a, err)
	}
}

func float32File(t testing.TB, n int) []byte {
	var out bytes.Buffer
	if err := npy.Write32(&out, []int{n, n}, make([]float32, n*n)); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestFloat32IsNotCopied(t *testing.T) {
	data := float32File(t, 8)
	a, err := npy.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	binary.LittleEndian.PutUint32(data[len(data)-4:], math.Float32bits(7))
	if a.Data != nil || a.Single[63] != 7 {
		t.Error("the values were copied")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(float32File(f, 3))
	f.Add(file("'|S2'", "(2,)", "abc\x00"))
	f.Add(bytes.Replace(file("'>i2'", "(2, 2, 2)", "0123456789abcdef"), []byte("False"), []byte("True "), 1))
	for _, data := range refused {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		a, err := npy.Decode(data)
		if err != nil {
			return
		}
		count := 1
		for _, side := range a.Shape {
			count *= side
		}
		if count != a.Len()+len(a.Text) {
			t.Fatalf("%d values for the shape %v", a.Len(), a.Shape)
		}
	})
}

func BenchmarkDecodeFloat32(b *testing.B) {
	data := float32File(b, 374)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := npy.Decode(data); err != nil {
			b.Fatal(err)
		}
	}
}
