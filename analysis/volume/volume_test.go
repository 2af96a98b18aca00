package volume

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/braid/braid/resources/testdata/outside"
)

var oblique = Grid{[3]int{5, 6, 7}, Affine{{2, 0.3, 0, -5}, {-0.2, 3, 0.4, -9}, {0.1, 0, -2.5, 8}}}

func counting(g Grid) []float32 {
	values := make([]float32, g.Len())
	for i := range values {
		values[i] = float32(1 + i*i%17)
	}
	return values
}

func TestInverse(t *testing.T) {
	inverse, ok := oblique.Affine.Inverse()
	for index := range oblique.Len() {
		if back := oblique.Nearest(inverse.Apply(oblique.World(index))); !ok || back != index {
			t.Fatalf("voxel %d came back as %d", index, back)
		}
	}
	if _, ok := (Affine{{1, 2, 3}, {2, 4, 6}, {0, 0, 1}}).Inverse(); ok {
		t.Error("a flat affine has an inverse")
	}
}

func TestAMirroredGridGivesTheSameNumbers(t *testing.T) {
	mirrored := Grid{oblique.Size, oblique.Affine.After(Affine{{-1, 0, 0, 4}, {0, 1}, {0, 0, 1}})}
	want := counting(oblique)
	for row := range slices.Chunk(want, 5) {
		slices.Reverse(row)
	}
	if mirrored.Same(oblique) || !slices.Equal(Linear(counting(oblique), oblique, mirrored), want) || !slices.Equal(Nearest(counting(oblique), oblique, mirrored), want) {
		t.Error("mirroring changed values, or was not noticed")
	}
}

func TestResamplingAgreesWithSciPy(t *testing.T) {
	target := Grid{[3]int{9, 8, 7}, Affine{{-1.7, 0, 0, 7.03}, {0, 2.9, 0, -11.01}, {0, 0, 3.1, -10.02}}}
	given, _ := json.Marshal([]Grid{oblique, target})
	var want [2][]float64
	err := json.Unmarshal(outside.Python(t, `
import json, sys, numpy as np
from scipy.ndimage import map_coordinates
source, target = json.loads(sys.argv[1])
a, b = (np.vstack([g["Affine"], [0, 0, 0, 1]]) for g in (source, target))
values = (1.0 + np.arange(210) ** 2 % 17).reshape(source["Size"], order="F")
voxels = np.indices(target["Size"]).reshape(3, -1, order="F")
p = (np.linalg.inv(a) @ b @ np.vstack([voxels, np.ones(voxels.shape[1])]))[:3]
inside = ((p >= -0.5) & (p < np.array(values.shape)[:, None] - 0.5)).all(0)
print(json.dumps([(inside * map_coordinates(values, p, order=o, mode="nearest")).tolist() for o in (0, 1)]))`, string(given)), &want)
	if err != nil {
		t.Fatal(err)
	}
	for order, got := range [][]float32{Nearest(counting(oblique), oblique, target), Linear(counting(oblique), oblique, target)} {
		if !slices.Contains(got, 0) || slices.Max(got) == 0 || !slices.EqualFunc(got, want[order], func(a float32, b float64) bool { return math.Abs(float64(a)-b) < 1e-4 }) {
			t.Errorf("order %d differs from SciPy", order)
		}
	}
}
