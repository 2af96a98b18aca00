package sfcica

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/resources/testdata/outside"
	"gonum.org/v1/gonum/floats"
)

func TestCleaningAgreesWithSciPy(t *testing.T) {
	rng, courses := rand.New(rand.NewPCG(1, 1)), make([]float64, 80*3)
	for i := range courses {
		courses[i] = 500 + float64(i)/50 + rng.NormFloat64()
	}
	courses[100] += 30
	given, _ := json.Marshal(courses)
	var want [2][]float64
	err := json.Unmarshal(outside.Python(t, `
import json, sys, numpy as np
from scipy import signal
x = signal.detrend(np.reshape(json.loads(sys.argv[1]), (-1, 3)), axis=0)
middle = np.median(x, 0)
sd = 1.4826 * np.median(abs(x - middle), 0)
s = (x - middle) / sd
x = middle + sd * np.where(abs(s) > 2.5, np.sign(s) * (2.5 + 1.5 * np.tanh((abs(s) - 2.5) / 1.5)), s)
print(json.dumps([signal.filtfilt(*signal.butter(5, 0.15, fs=0.5), x, axis=0).ravel().tolist(), x.ravel().tolist()]))`, string(given)), &want)
	if err != nil {
		t.Fatal(err)
	}
	for tr, expected := range map[float64][]float64{2: want[0], 4: want[1], 0: want[1]} {
		if got, filtered := Clean(3, courses, tr); filtered != (tr == 2) || !floats.EqualApprox(got, expected, 1e-7) {
			t.Errorf("TR %g: filtered is %t, or the values differ", tr, filtered)
		}
	}
}

func TestDistances(t *testing.T) {
	// The second course is the first rescaled, and the third its opposite.
	fnc := FNC(3, []float64{1, 12, -1, 2, 14, -2, 4, 18, -4})
	if got := Distances(3, fnc); !floats.EqualApprox(got, []float64{4, 4, 8}, 1e-12) {
		t.Errorf("distances %v", got)
	}
}

func TestTerritories(t *testing.T) {
	// Ten voxels of 2 mm, from x = 20 on the right to x = 2.
	land := NewTerritories(volume.Grid{Size: [3]int{10, 1, 1}, Affine: volume.Affine{{-2, 0, 0, 20}, {0, 2}, {0, 0, 2}}})
	land.Add(0, []float32{5, 4, 3, 0, 0, 0, 0, 0, 0, 0})
	land.Add(1, []float32{0, 6, 0, 0, 0, 0, 0, 0, 0, 3.5})
	if got := land.Voxels(3); !slices.Equal(got, []int{1, 2, 0}) {
		t.Errorf("the networks own %v voxels", got)
	}
	for end, want := range map[[3]float64]int{
		{20.5, 0, 0}: 0, {18.9, 0, 0}: 1, {14, 0, 0}: 1, {13.9, 0, 0}: -1, {23.5, 0, 0}: 0,
		{2, 2, 3}: 1, {2, 3, 3}: -1, {1e30, 0, 0}: -1, {math.NaN(), 0, 0}: -1,
	} {
		if got := land.At(end); got != want {
			t.Errorf("an end at %v is in network %d, expected %d", end, got, want)
		}
	}
}
