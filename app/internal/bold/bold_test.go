package bold

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/resources/testdata/outside"
)

func TestSeriesAgreeWithNumPy(t *testing.T) {
	dir := t.TempDir()
	var want []float64
	err := json.Unmarshal(outside.Python(t, `
import sys, numpy as np, nibabel as nib
rng = np.random.default_rng(1)
labels = np.zeros((6, 8, 8))
labels[:2], labels[2:5], labels[5, 0, 0] = 7015, 3, 12
x = (500 + rng.normal(0, 5, (6, 1, 1, 30)) + rng.standard_t(2, (6, 8, 8, 30))).astype("f4")
x[0, 0, 0], x[2, 0, 0, 4], x[5, 0, 0] = 500, np.nan, 0
nib.save(nib.Nifti1Image(x, np.diag([2, 2, 2, 1])), sys.argv[1] + "/bold.nii")
# The labels are mirrored, finer, and not quite whole.
fine = labels.repeat(3, 0)[::-1] * (1 - 1e-7)
nib.save(nib.Nifti1Image(fine.astype("f4"), nib.affines.from_matvec(np.diag([-2 / 3, 2, 2]), [10 + 2 / 3, 0, 0])), sys.argv[1] + "/labels.nii")
nib.save(nib.Nifti1Image(fine.astype("f4"), nib.affines.from_matvec(np.eye(3), [99, 0, 0])), sys.argv[1] + "/elsewhere.nii")
nib.save(nib.Nifti1Image(rng.random((4, 4, 4)), np.eye(4)), sys.argv[1] + "/smooth.nii")
columns = []
for label in (3, 7015):
    v = x[labels == label].astype("f8")
    v = v[v.std(1) > 0][:, ::-1]
    z = (v - v.mean(1, keepdims=True)) / v.std(1, ddof=1, keepdims=True)
    far = abs(z - z.mean(0)) > 3 * z.std(0, ddof=1)
    assert far.any()
    columns.append(np.ma.array(z, mask=far).mean(0))
print(np.ravel(columns, "F").tolist())`, dir), &want)
	if err != nil {
		t.Fatal(err)
	}
	labels, err := ReadLabels(filepath.Join(dir, "labels.nii"))
	if err != nil || !slices.Equal(labels.Values, []int{3, 12, 7015}) {
		t.Fatalf("labels %v, %v", labels, err)
	}
	series, volumes, err := Series(t.Context(), filepath.Join(dir, "bold.nii"), labels, slices.Reverse)
	if err != nil || volumes != 30 {
		t.Fatalf("%d volumes, %v", volumes, err)
	}
	for at := range volumes {
		row := series[3*at:][:3]
		if !(math.Abs(row[0]-want[2*at]) < 1e-6 && math.IsNaN(row[1]) && math.Abs(row[2]-want[2*at+1]) < 1e-6) {
			t.Fatalf("volume %d gives %v, NumPy %v", at, row, want[2*at:][:2])
		}
	}

	if labels, err = ReadLabels(filepath.Join(dir, "elsewhere.nii")); err == nil {
		_, _, err = Series(t.Context(), filepath.Join(dir, "bold.nii"), labels, nil)
	}
	if err == nil || !strings.Contains(err.Error(), "only 0 of the 3 regions") {
		t.Errorf("labels in another place gave %v", err)
	}
	if _, err = ReadLabels(filepath.Join(dir, "smooth.nii")); err == nil || !strings.Contains(err.Error(), "whole-number labels") {
		t.Errorf("a map given as labels gave %v", err)
	}
}

func TestNeuroMarkDomains(t *testing.T) {
	dir := outside.Shared(t, "data", "neuromark-labels")
	_, domains, err := ReadNames(filepath.Join(dir, "Neuromark_fMRI_1.0.txt"), 53)
	if err != nil || domains[5] != "AU" || strings.Join(slices.Compact(domains), " ") != "SC AU SM VI CC DM CB" {
		t.Errorf("NeuroMark 1.0: %v, %v", domains, err)
	}
	if _, domains, err = ReadNames(filepath.Join(dir, "Neuromark_fMRI_2.2_modelorder-multi.txt"), 105); err != nil || domains[104] != "TN-SA" {
		t.Errorf("NeuroMark 2.2: %v, %v", domains, err)
	}
	if _, _, err = ReadNames(filepath.Join(dir, "Neuromark_fMRI_1.0.txt"), 10); err == nil || !strings.Contains(err.Error(), "maps 1 to 10") {
		t.Errorf("another template's domains gave %v", err)
	}
}

func TestNames(t *testing.T) {
	for content, want := range map[string]string{
		"Visual\nDefault mode\nMotor, left\n":                 "Visual|Default mode|Motor, left/",
		"name\tdomain\nV1\tVisual\nPCC\tDefault\nM1\tMotor\n": "V1|PCC|M1/Visual|Default|Motor",
		"\ufeffA, 3, 1\r\n\r\nB, 2,\r\n":                      "/A|B|A",
	} {
		path := filepath.Join(t.TempDir(), "names.txt")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		names, domains, err := ReadNames(path, 3)
		if got := strings.Join(names, "|") + "/" + strings.Join(domains, "|"); err != nil || got != want {
			t.Errorf("%q gave %q, %v", content, got, err)
		}
		if _, _, err := ReadNames(path, 4); err == nil {
			t.Errorf("%q passed for 4 maps", content)
		}
	}
}
