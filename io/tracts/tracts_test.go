package tracts

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/io/internal/stream"
	"github.com/braid/braid/resources/testdata/outside"
)

const samples = "/usr/lib/python3/dist-packages/nibabel/tests/data"

func readAll(r *Reader, err error) (lines [][][3]float32, _ error) {
	if err != nil {
		return nil, err
	}
	defer r.Close()
	for {
		points, err := r.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		}
		if err != nil {
			return nil, err
		}
		lines = append(lines, slices.Clone(points))
	}
}

func decodeAll(t testing.TB, content []byte) ([][][3]float32, error) {
	t.Helper()
	file, err := stream.FromBytes("fibres", content)
	if err != nil {
		return nil, err
	}
	return readAll(start(file))
}

// agreeWithNibabel compares the count, and the first and last 200 streamlines.
func agreeWithNibabel(t *testing.T, paths ...string) {
	t.Helper()
	var expected []struct {
		Count int
		Lines [][][3]float32
	}
	printed := outside.Python(t, `
import json, sys, nibabel as nib
found = [nib.streamlines.load(path).streamlines for path in sys.argv[1:]]
print(json.dumps([dict(Count=len(s), Lines=[p.tolist() for p in [*s[:200], *s[-200:]]]) for s in found]))`, paths...)
	if err := json.Unmarshal(printed, &expected); err != nil {
		t.Fatal(err)
	}
	near := func(p, q [3]float32) bool {
		return math.Abs(float64(p[0]-q[0]))+math.Abs(float64(p[1]-q[1]))+math.Abs(float64(p[2]-q[2])) < 1e-3
	}
	for i, path := range paths {
		lines, err := readAll(Open(path))
		if err != nil {
			t.Fatal(err)
		}
		ends := slices.Concat(lines[:min(200, len(lines))], lines[max(0, len(lines)-200):])
		if len(lines) != expected[i].Count || !slices.EqualFunc(ends, expected[i].Lines, func(a, b [][3]float32) bool { return slices.EqualFunc(a, b, near) }) {
			t.Errorf("%s: %d streamlines (nibabel %d), or their points differ", path, len(lines), expected[i].Count)
		}
	}
}

func TestNibabelSamples(t *testing.T) {
	var paths []string
	for _, name := range strings.Fields(`complex.trk complex_big_endian.trk empty.trk simple.trk standard.trk standard.LPS.trk
		empty.tck matlab_nan.tck multiline_header_field.tck simple.tck simple_big_endian.tck standard.tck`) {
		paths = append(paths, filepath.Join(outside.Installed(t, samples), name))
	}
	agreeWithNibabel(t, paths...)
	for _, name := range []string{"no_header_end.tck", "no_header_end_eof.tck", "no_magic_number.tck"} {
		if _, err := readAll(Open(filepath.Join(samples, name))); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestRealTractograms(t *testing.T) {
	dir := outside.Shared(t, "data", "tractogram-niivue")
	agreeWithNibabel(t, filepath.Join(dir, "stroke.trk.gz"), filepath.Join(dir, "tract.IFOF_R.trk"), filepath.Join(dir, "tract.SLF1_R.tck"))
}

func TestVoxelOrders(t *testing.T) {
	dir := t.TempDir()
	outside.Python(t, `
import sys, nibabel as nib, numpy as np
lines = nib.streamlines.Tractogram(list(np.random.default_rng(1).normal(0, 30, (3, 4, 3))), affine_to_rasmm=np.eye(4))
affine = nib.affines.from_matvec(nib.eulerangles.euler2mat(0.2, 0.1, -0.1) @ np.diag([-1, 2, 3]), [90, -126, -72])
for order in "RAS LAS LPS LPI ALS PSR SLA".split():
    header = dict(voxel_to_rasmm=affine, voxel_sizes=(1, 2, 3), dimensions=(181, 109, 61), voxel_order=order)
    nib.streamlines.save(lines, f"{sys.argv[1]}/{order}.trk", header=header)`, dir)
	paths, _ := filepath.Glob(filepath.Join(dir, "*.trk"))
	if len(paths) != 7 {
		t.Fatalf("nibabel wrote %d files", len(paths))
	}
	agreeWithNibabel(t, paths...)
}

func smallTCK() []byte {
	nan, inf := math.NaN(), math.Inf(1)
	raw, _ := binary.Append([]byte("mrtrix tracks\ncount: 2\ndatatype: Float64BE\nfile: . 60\nEND\n\x00\x00"), binary.BigEndian,
		[]float64{1, 2, 3, 4, 5, 6, nan, nan, nan, 7, 8, 9, nan, nan, nan, inf, inf, inf})
	return raw
}

func smallTRK() []byte {
	raw := make([]byte, trkHeaderSize)
	copy(raw, "TRACK\x00\x09\x00\x09\x00\x09\x00")
	for axis := range 3 {
		binary.LittleEndian.PutUint32(raw[12+4*axis:], math.Float32bits(1))
	}
	copy(raw[948:], "RAS")
	copy(raw[988:], "\x01\x00\x00\x00\x02\x00\x00\x00\xe8\x03")
	raw, _ = binary.Append(append(raw, 2, 0, 0, 0), binary.LittleEndian, []float32{1, 2, 3, 4, 5, 6})
	return raw
}

func TestCutFilesAreRefused(t *testing.T) {
	lines, err := decodeAll(t, smallTCK())
	if err != nil || len(lines) != 2 || lines[1][0] != [3]float32{7, 8, 9} {
		t.Fatalf("the whole .tck gave %v, %v", lines, err)
	}
	if lines, err = decodeAll(t, smallTRK()); err != nil || lines[0][1] != [3]float32{3.5, 4.5, 5.5} {
		t.Fatalf("the whole .trk gave %v, %v", lines, err)
	}
	// Some writers leave out the last point of a .tck, the one of Inf.
	for _, whole := range [][]byte{smallTCK()[:len(smallTCK())-24], smallTRK()} {
		for length := range whole {
			if _, err := decodeAll(t, whole[:length]); err == nil || !strings.HasPrefix(err.Error(), "fibres: ") {
				t.Fatalf("%d of %d bytes gave %v", length, len(whole), err)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(smallTCK())
	f.Add(smallTRK())
	f.Fuzz(func(t *testing.T, content []byte) {
		lines, _ := decodeAll(t, content)
		if slices.ContainsFunc(lines, func(points [][3]float32) bool { return len(points) == 0 }) {
			t.Error("a streamline has no points")
		}
	})
}
