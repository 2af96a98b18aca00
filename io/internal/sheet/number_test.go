package sheet

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func checkAgainstStrconv(t *testing.T, text string) {
	t.Helper()
	want, err := strconv.ParseFloat(text, 64)
	for mark, written := range map[byte]string{'.': text, ',': strings.ReplaceAll(text, ".", ",")} {
		got, end := scanPlain(written, 0, mark)
		if (end == len(text)) != (err == nil) || (err == nil && math.Float64bits(got) != math.Float64bits(want)) {
			t.Fatalf("%s: got %v up to %d, strconv gives %v, %v", written, got, end, want, err)
		}
	}
}

var hardNumbers = strings.Fields(`0 -0 -0.0 .5 5. 1e5 1E+05 0e999999999999999999999 1e400 1e-400 4.9e-324 1.7976931348623157e308
	9007199254740993 9007199254740992.5 18446744073709551616 18446744073709551616.5 0.18446744073709551616 18446744073709551616.0001
	0.000000000000000000000000000001 1.00000000000000011102230246251565404236316680908203125 1e23 8.41e21 1e 1e+ - . -. e5`)

func TestScanGivesTheBitsOfStrconv(t *testing.T) {
	for _, text := range hardNumbers {
		checkAgainstStrconv(t, text)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200_000 {
		value := rng.NormFloat64() * math.Pow(10, 12*rng.NormFloat64())
		checkAgainstStrconv(t, strconv.FormatFloat(value, "efg"[rng.IntN(3)], rng.IntN(22)-1, 64))
		// Odd numbers of 54 bits lie exactly between two floats.
		tie := (1<<53 | rng.Uint64N(1<<53) | 1) << rng.IntN(10)
		checkAgainstStrconv(t, strconv.FormatUint(tie+rng.Uint64N(3)-1, 10))
	}
}

func FuzzScan(f *testing.F) {
	for _, text := range hardNumbers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Trim(text, "0123456789.eE+-") == "" && !strings.HasPrefix(text, "+") {
			checkAgainstStrconv(t, text)
		}
	})
}

func TestSpellings(t *testing.T) {
	for cell, want := range map[string]float64{
		"+1.5": 1.5, "−0.25": -0.25, "–3": -3, "(2.5)": -2.5, "2.5-": -2.5, "１２．５": 12.5, "1,234.5": 1234.5, "1 234.5": 1234.5,
		"1'234'567": 1234567, "12,34,567": 1234567, "1.5D+02": 150, "1.5e−2": 0.015, "-Inf": math.Inf(-1), "1.#INF": math.Inf(1),
	} {
		if got, ok := point.Number(cell); !ok || got != want {
			t.Errorf("%s: got %v, %v", cell, got, ok)
		}
	}
	for _, cell := range strings.Fields("1.2.3 1.234.567 0,435 12,34 1-2 --1 -(1) 0x10 1_000 12% <0.001 1.5² ① ½ 1d2 1.5* 1e400 V1") {
		if got, ok := point.Number(cell); ok {
			t.Errorf("%s was read as %v", cell, got)
		}
	}
	for _, cell := range strings.Fields("1,234,567 0.435 1,234.5") {
		if got, ok := comma.Number(cell); ok {
			t.Errorf("%s was read as %v among decimal commas", cell, got)
		}
	}
}
