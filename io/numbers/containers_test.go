package numbers_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/resources/testdata/outside"
)

// No file has an extension that tells its format.
const writeContainers = `
import gzip, os, struct, sys
import h5py, nibabel as nib, numpy as np, pandas as pd, scipy.io, scipy.sparse
os.chdir(sys.argv[1])
fc = np.array([[1, .435, -.25], [.435, 1, .5], [-.25, .5, 1]])
names = ["A", "B", "C"]
cell = np.array(names, object)
frame = pd.DataFrame(fc, names, names)
def out(name): return open(name, "wb")
def mat(name, variables, **options): scipy.io.savemat(out(name), variables, **options)

frame.to_csv("pandas")
frame.to_csv("pandas-german", sep=";", decimal=",", encoding="utf-16")
frame.to_csv("xcpd", sep="\t", index_label="Node", compression="gzip")
frame.stack().to_csv("pandas-long")
np.savetxt("savetxt", fc)
with gzip.open("npy-gz", "wb") as f: np.save(f, np.asfortranarray(fc))
np.save(out("subjects-first"), np.stack([fc * 0, fc]))
np.save(out("subjects-last"), np.dstack([fc * 0, fc]))
np.save(out("cube-first"), np.stack([fc * 3, fc, fc * 2]))
np.save(out("cube-last"), np.dstack([fc * 3, fc, fc * 2]))
np.save(out("edge-rows"), [[1, 2, 3], [4, 5, 6]])
np.savez(out("npz"), fc=fc, labels=names, tr=0.72)
np.savez_compressed(out("npz-two"), fc=fc, sc=np.eye(3), info={"a": 1})
for layout in "csr", "csc", "coo":
    scipy.sparse.save_npz(out(layout), scipy.sparse.coo_matrix(np.triu(fc)).asformat(layout))

with pd.ExcelWriter(out("xlsx"), engine="openpyxl") as book:
    pd.DataFrame(["About this file"]).to_excel(book, sheet_name="Notes", header=False, index=False)
    frame.to_excel(book, sheet_name="FC", startrow=2, startcol=1)
    book.sheets["FC"]["A1"] = "Subject 1"
    book.sheets["FC"]["D4"].number_format = "0.0"
with pd.ExcelWriter(out("xlsx-two"), engine="openpyxl") as book:
    pd.DataFrame(fc).to_excel(book, sheet_name="rest")
    pd.DataFrame([[1, 2, 3], [4, "oops", 6], [7, 8, 9]]).to_excel(book, sheet_name="task", header=False, index=False)

mat("dpabi", {"ROICorrelation_FisherZ": np.where(np.eye(3), np.inf, fc)})
mat("qsirecon", {"command": "x", "atlas_aal_region_ids": [1, 2, 3], "atlas_aal_region_labels": names,
    "atlas_aal_sift_connectivity": fc, "atlas_b_region_labels": ["x", "yy", "z"], "atlas_b_sift_connectivity": np.eye(3)}, do_compression=True)
z = np.dstack([np.full((2, 3), np.nan), [[np.nan, .5, .25], [.5, np.nan, .75]], np.ones((2, 3))])
mat("conn", {"Z": z, "names": cell[:2], "names2": cell, "xyz": np.ones((2, 3)), "SE": np.ones((3, 3)), "DOF": [[9, 9, 9]]})
cells = np.empty(2, object)
cells[:] = [fc * 0, fc]
mat("cells", {"all": cells})
cells[0] = np.ones((5, 3))
mat("uneven-cells", {"all": cells})
mat("struct", {"s": {"net": {"fc": fc}, "age": 34}})
mat("sparse", {"sc": scipy.sparse.csc_matrix(np.triu(fc))})
with out("dsi-studio") as f:
    for name, code, rows, body in (b"connectivity\0", 0, 3, fc.tobytes()), (b"name\0", 50, 1, b"A\nB\nC\n"):
        f.write(struct.pack("<5i", code, rows, 3 if rows == 3 else len(body), 0, len(name)) + name + body)
with h5py.File("gift", "w", userblock_size=512) as f:
    f.create_dataset("fnc_corrs", data=np.stack([fc * 0, fc]).T, compression="gzip").attrs["MATLAB_class"] = np.bytes_("double")

axes = nib.cifti2.cifti2_axes
parcels = axes.ParcelsAxis.from_brain_models([(n, axes.BrainModelAxis.from_surface([i], 3, "CortexLeft")) for i, n in enumerate(names)])
out("pconn").write(nib.Cifti2Image(fc, (parcels, parcels)).to_bytes())
out("ptseries").write(nib.Cifti2Image(fc[:2], (axes.SeriesAxis(0, 1, 2), parcels)).to_bytes())
out("dtseries").write(nib.Cifti2Image(fc[:2], (axes.SeriesAxis(0, 1, 2), axes.BrainModelAxis.from_surface([0, 1, 2], 3, "CortexLeft"))).to_bytes())
out("volume").write(nib.Nifti1Image(np.ones((2, 2, 2)), np.eye(4)).to_bytes())
`

func open(path string) (*array.Array, error) {
	path, selector, _ := strings.Cut(path, "#")
	data, err := numbers.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return pick(data, selector)
}

func TestFilesOfTheRealWriters(t *testing.T) {
	dir := t.TempDir()
	outside.Python(t, writeContainers, dir)
	const upper, series = "1 0.435 -0.25; 0 1 0.5; 0 0 1", "1 0.435 -0.25; 0.435 1 0.5"
	for path, want := range map[string]string{
		"pandas": named, "pandas-german": named, "xcpd": named, "pandas-long": named, "savetxt": fc, "npy-gz": fc,
		"subjects-first#[2]": fc, "subjects-last#[2]": fc, "cube-first#[2]": fc, "cube-last#[2]": fc, "edge-rows#[2]": "4 5 6",
		"npz": named, "npz-two#fc": fc, "csr": upper, "csc": upper, "coo": upper,
		"xlsx": named, "xlsx-two#Rest": fc + " rows 0|1|2 columns 0|1|2",
		"dpabi": "+Inf 0.435 -0.25; 0.435 +Inf 0.5; -0.25 0.5 +Inf", "qsirecon#atlas_aal_sift_connectivity": named,
		"qsirecon#atlas_b_sift_connectivity": "1 0 0; 0 1 0; 0 0 1 rows x|yy|z columns x|yy|z",
		"conn#[2]":                           "NaN 0.5 0.25; 0.5 NaN 0.75 rows A|B columns A|B|C",
		"conn#Z[1]":                          "NaN NaN NaN; NaN NaN NaN rows A|B columns A|B|C",
		"cells#all[2]":                       fc, "cells#all{2}": fc, "uneven-cells#all[2]": fc, "struct": fc, "struct#s.net.fc": fc, "sparse": upper,
		"dsi-studio": named, "gift#fnc_corrs[2]": fc, "pconn": named, "ptseries": series + " columns A|B|C", "dtseries": series,
	} {
		if a, err := open(filepath.Join(dir, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		} else if got := show(a); got != want {
			t.Errorf("%s:\n got %s\nwant %s", path, got, want)
		}
	}
	for path, want := range map[string]string{
		"npz-two":       "several matrices: fc (3 x 3), sc (3 x 3); choose one, as in FILE#fc",
		"npz-two#info":  "pickled",
		"npz#labels":    "expected numbers, found labels (text)",
		"npz#sc":        `no variable "sc"; the file holds fc (3 x 3), labels (text), tr (one number)`,
		"xlsx-two":      "several matrices: rest (3 x 3), task (unreadable)",
		"xlsx-two#task": `row 2 of sheet task, column 2: expected a number, found "oops"`,
		"cells#all[3]":  "matrix 3 was asked for, but all (2 x 3 x 3) holds 2",
		"cells#all[0]":  "counted from 1",
		"volume":        "found a NIfTI image",
	} {
		if _, err := open(filepath.Join(dir, path)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant %s", path, err, want)
		}
	}
}

func TestPublicTextEqualsNumPy(t *testing.T) {
	for _, c := range [][2]string{
		{"ebrains-hcp/009/Counts.csv", ""}, {"ebrains-hcp/009/rfMRI_REST1_LR_BOLD.csv", ""},
		{"nbs-schizophrenia/COG.txt", ""}, {"nbs-schizophrenia/designMatrix.txt", ""}, {"neurolib-hcp/101309/structural/nvoxel.txt", ""},
		{"brainnet/Edge_AAL90_Weighted.edge", ""}, {"hcp-group-enigma/strucMatrix_ctx_glasser_360.csv", ","},
	} {
		path := outside.Shared(t, "data", c[0])
		want, err := pick(outside.Python(t, `
import io, sys, numpy as np
out = io.BytesIO()
np.save(out, np.loadtxt(sys.argv[1], delimiter=sys.argv[2] or None))
sys.stdout.buffer.write(out.getvalue())`, path, c[1]), "")
		if err != nil {
			t.Fatal(err)
		}
		if got, err := open(path); err != nil || !slices.Equal(got.Shape, want.Shape) || !slices.Equal(got.Data, want.Data) || got.Notes != nil {
			t.Errorf("%s: got %v, %v; want %v without notes", c[0], got, err, want)
		}
	}
}

func TestPublicStackEqualsItsTextFiles(t *testing.T) {
	dir := outside.Shared(t, "data", "nbs-schizophrenia")
	layer, err := open(filepath.Join(dir, "matrices.mat#[10]"))
	if err != nil {
		t.Fatal(err)
	}
	text, err := open(filepath.Join(dir, "matrices", "subject10.txt"))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(layer.Float64(), text.Data, func(a, b float64) bool { return math.Abs(a-b) < 0.51e-4 }) {
		t.Error("matrix 10 differs from its text, which has four decimals")
	}
}

func FuzzContainers(f *testing.F) {
	dir := f.TempDir()
	outside.Python(f, writeContainers, dir)
	for _, name := range []string{"npz", "npz-two", "csr", "coo", "xlsx", "conn", "dsi-studio", "cells", "npy-gz"} {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(checkConsistent)
}
