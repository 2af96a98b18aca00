package signal

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/braid/braid/resources/testdata/outside"
)

const sciPyCleaning = `
import json, numpy as np
from scipy import signal, stats
x = 1000 + np.random.default_rng(1).standard_normal((150, 37)).cumsum(0)
def run(v, order, band, kind, tr):
    return signal.filtfilt(*signal.butter(order, band, kind, fs=1 / tr), v, axis=0)
design = np.c_[np.ones(len(x)), x.mean(1)]
rest = x - design @ np.linalg.lstsq(design, x, rcond=None)[0]
print(json.dumps({k: v.ravel().tolist() for k, v in {
    "input": x,
    "rest band": run(x, 1, [0.001, 0.08], "bandpass", 0.72),
    "task band": run(x, 1, [0.001, 0.25], "bandpass", 0.72),
    "narrow band": run(x, 1, [0.04, 0.07], "bandpass", 2),
    "third-order band": run(x, 3, [0.01, 0.1], "bandpass", 2),
    "low-pass": run(x, 5, 0.15, "lowpass", 2),
    "high-pass": run(x, 3, 0.02, "highpass", 2),
    "detrend": signal.detrend(x, axis=0),
    "all": stats.zscore(run(rest, 1, [0.001, 0.08], "bandpass", 0.72), ddof=1),
}.items()}))
`

func filtering(order int, low, high, tr float64) func([]float64, int) error {
	return func(series []float64, columns int) error {
		f, err := Butterworth(order, low, high, tr)
		if err != nil {
			return err
		}
		return f.Apply(series, columns)
	}
}

func TestCleaningMatchesSciPy(t *testing.T) {
	var want map[string][]float64
	if err := json.Unmarshal(outside.Python(t, sciPyCleaning), &want); err != nil {
		t.Fatal(err)
	}
	for name, clean := range map[string]func([]float64, int) error{
		"rest band":        filtering(1, 0.001, 0.08, 0.72),
		"task band":        filtering(1, 0.001, 0.25, 0.72),
		"narrow band":      filtering(1, 0.04, 0.07, 2),
		"third-order band": filtering(3, 0.01, 0.1, 2),
		"low-pass":         filtering(5, 0, 0.15, 2),
		"high-pass":        filtering(3, 0.02, 0, 2),
		"detrend":          func(s []float64, c int) error { Detrend(s, c); return nil },
		"all":              Cleaning{GlobalSignal: true, Low: 0.001, High: 0.08, TR: 0.72, ZScore: true}.Apply,
	} {
		got := append([]float64(nil), want["input"]...)
		if err := clean(got, 37); err != nil {
			t.Fatal(name, err)
		}
		for i := range got {
			if !(math.Abs(got[i]-want[name][i]) < 1e-8) {
				t.Errorf("%s: value %d is %v, SciPy has %v", name, i, got[i], want[name][i])
				break
			}
		}
	}
}

func TestCleaningDoesNotTurnAFlatRegionIntoNoise(t *testing.T) {
	series := make([]float64, 3*40)
	for time := range 40 {
		copy(series[3*time:], []float64{math.Sin(float64(time)), 1234.567, math.Cos(float64(time) / 3)})
	}
	if err := (Cleaning{GlobalSignal: true, Low: 0.01, High: 0.1, TR: 2, ZScore: true}).Apply(series, 3); err != nil {
		t.Fatal(err)
	}
	for time := range 40 {
		if series[3*time+1] != 0 {
			t.Fatalf("the flat region is %v at time %d", series[3*time+1], time)
		}
	}
}

func TestImpossibleFiltersAreExplained(t *testing.T) {
	for want, c := range map[string]Cleaning{
		"repetition time":      {High: 0.1},
		"below 0.25 Hz":        {Low: 0.001, High: 0.25, TR: 2},
		"found 0.2 to 0.1 Hz":  {Low: 0.2, High: 0.1, TR: 1},
		"10 time points, foun": {Low: 0.01, High: 0.1, TR: 1},
	} {
		if err := c.Apply(make([]float64, 9), 1); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}
