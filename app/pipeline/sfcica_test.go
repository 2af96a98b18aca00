package pipeline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/resources/testdata/outside"
)

// sfcicaStudy writes a study of the given scans table and [sfcica] lines into dir.
func sfcicaStudy(t *testing.T, dir, scans string, settings ...string) string {
	t.Helper()
	path := filepath.Join(dir, "study.toml")
	text := "format = 1\nscans = 'scans.csv'\n[sfcica]\nrandom_matrices = 100\n" + strings.Join(settings, "\n")
	if err := errors.Join(os.WriteFile(path, []byte(text), 0o600), os.WriteFile(filepath.Join(dir, "scans.csv"), []byte(scans), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

// sfcicaPrelude starts each Python check; results and sys.argv[2:] are at hand.
const sfcicaPrelude = `
import sys, numpy as np, nibabel as nib, pandas as pd
from pathlib import Path
results = Path(sys.argv[1])
table = lambda name: pd.read_csv(results / name, sep="\t")
voxels = lambda path, mask: nib.load(path).get_fdata()[mask].T
paired = lambda a, b: np.array([np.corrcoef(x, y)[0, 1] for x, y in zip(a, b, strict=True)])
`

func TestSfcicaPlainModelMatchesGIFT(t *testing.T) {
	expected := outside.Shared(t, "expected")
	path := sfcicaStudy(t, t.TempDir(), "subject,bold\n007,"+outside.Shared(t, "data", "gift-fmri", "sub-007_lowres.nii"),
		fmt.Sprintf("template = '%s'", filepath.Join(expected, "sub-007_template.nii.gz")))
	folder := mustRun(t, "sfcica", path)
	t.Logf("%s", outside.Python(t, sfcicaPrelude+`
gift = sys.argv[2] + "/sub-007_"
mask = nib.load(gift + "mask.nii.gz").get_fdata() > 0
assert (mask == nib.load(results / "mask.nii.gz").get_fdata()).all(), "the automatic mask is not GIFT's"
maps = paired(voxels(results / "scans/007/cica_maps.nii.gz", mask), voxels(gift + "gift_maps.nii.gz", mask))
courses = paired(table("scans/007/cica_timecourses.tsv").values.T, np.loadtxt(gift + "gift_timecourses.tsv").T)
print("least r: maps", maps.min(), "time courses", courses.min())
assert min(maps.min(), courses.min()) >= 0.999`, folder.Dir, expected))
	if folder.Has("fnc_sfcica.npy") || !folder.Has("fnc_cica.npy") || !strings.Contains(strings.Join(folder.Run.Notes, " "), "CICA alone") {
		t.Errorf("without SC, CICA alone must run and say so: %v", folder.Run.Notes)
	}
}

func TestSfcicaMatchesTheOracle(t *testing.T) {
	dir := t.TempDir()
	outside.Oracle(t, `
import sys, pathlib, bench
bench.write_bold_study(pathlib.Path(sys.argv[1]), 2, 4, (24, 26, 20), 12, 120)`, dir)
	folder := mustRun(t, "sfcica", filepath.Join(dir, "study.toml"), "shuffle_sc=true", "gamma=0.5", "random_matrices=120")
	t.Logf("%s", outside.Oracle(t, sfcicaPrelude+`
import reference
from scipy import stats
data, mask = Path(sys.argv[2]), np.ones((24, 26, 20), bool)
template, donors = voxels(data / "template.nii", mask), table("scan_folders.tsv").shuffled_sc_from
fnc = {model: np.load(results / f"fnc_{model}.npy") for model in ("cica", "sfcica", "shuffled")}
sc, worst, mean = np.load(results / "sc.npy"), 0, 0
for s in range(4):
    assert (sc[s] == np.load(data / f"s{s}.npy")).all() and donors[s] != f"s{s}"
    for model, m in (("cica", None), ("shuffled", np.load(data / f"{donors[s]}.npy")), ("sfcica", sc[s])):
        maps, courses, _ = reference.constrained_ica(voxels(data / f"s{s}.nii", mask), template, m, gamma=0.5)
        worst = max(worst, abs(np.corrcoef(courses.T) - fnc[model][s]).max())
    assert np.allclose(table(f"scans/s{s}_rest/sfcica_timecourses.tsv"), courses, atol=1e-3)
    assert np.allclose(np.load(results / "template_similarity_sfcica.npy")[s], paired(maps, template), atol=1e-3)
    mean = mean + maps / 4
print("largest FNC difference", worst)
assert worst < 0.02 < abs(fnc["sfcica"] - fnc["cica"]).max()
assert abs(voxels(results / "mean_sfcica_maps.nii.gz", mask) - mean).max() < 0.02

plain, joint = reference.upper(fnc["cica"]), reference.upper(fnc["sfcica"])
for stem, of in (("fnc", np.positive), ("fnc_absolute", abs)):
    assert np.allclose(reference.upper(np.load(results / f"{stem}_t.npy")), stats.ttest_rel(of(joint), of(plain)).statistic)
assert np.allclose(np.load(results / "distances_sfcica.npy"), (2 - 2 * fnc["sfcica"]).sum(2))
similarity = table("similarity.tsv").query("model == 'sfcica'")
assert np.allclose(similarity.sc_similarity, paired(joint, reference.upper(sc)))
assert np.allclose(similarity.difference_similarity, paired(joint, joint - plain))

from scipy.sparse.csgraph import shortest_path
def cost_efficiency(m, r):
    return (1 / reference.upper(shortest_path(m > r, unweighted=True))).mean() - (reference.upper(m) > r).mean()
best = np.argmax([sum(cost_efficiency(m, r / 100) for m in [*fnc["cica"], *fnc["sfcica"]]) for r in range(100)]) / 100
graph = table("graph.tsv").set_index("model")
assert np.allclose(graph.sparsity["sfcica"], (joint <= best).mean(1))
models = table("models.tsv").set_index("measure")
assert np.isclose(models.p["modularity"], stats.ttest_rel(graph.modularity["sfcica"], graph.modularity["cica"]).pvalue)`, folder.Dir, dir))
}

// The tractogram is another person's: this tries the path, and is no finding.
func TestSfcicaOnRealScansWithATractogram(t *testing.T) {
	data, scans := outside.Shared(t, "data"), "subject,condition,bold,tractogram\n"
	for _, id := range []string{"007", "018", "067", "107"} {
		scans += fmt.Sprintf("%s,rest,%s/gift-fmri/sub-%[1]s_lowres.nii,%[2]s/tractogram-niivue/stroke.trk.gz\n", id, data)
	}
	path := sfcicaStudy(t, t.TempDir(), scans, fmt.Sprintf("template = '%s/icn-smith10/rPNAS_Smith09.nii.gz'", data), "clean = false")
	t.Logf("%s", outside.Oracle(t, sfcicaPrelude+`
import reference
from nibabel.processing import resample_from_to
from scipy.spatial import cKDTree
data = Path(sys.argv[2])
scan, template = nib.load(data / "gift-fmri/sub-018_lowres.nii"), nib.load(data / "icn-smith10/rPNAS_Smith09.nii.gz")
written = nib.load(results / "scans/018_rest/sfcica_maps.nii.gz")
assert np.allclose(written.affine, scan.affine) and np.allclose(written.get_qform(), scan.affine) and written.shape == (26, 31, 22, 10)
mask = nib.load(results / "mask.nii.gz").get_fdata() > 0
prior = np.array([resample_from_to(m, (mask.shape, scan.affine), order=1).get_fdata()[mask] for m in nib.four_to_three(template)])
assert paired(voxels(results / "template.nii.gz", mask), prior).min() > 0.999
assert (np.corrcoef(written.get_fdata()[mask].T, prior)[:10, 10:].argmax(1) == range(10)).all()

z = (template.get_fdata() - prior.mean(1)) / prior.std(1)
owned = np.argwhere(z.max(3) > 3)
owner, tree = np.append(z.argmax(3)[z.max(3) > 3], -1), cKDTree(nib.affines.apply_affine(template.affine, owned))
ends = np.array([line[[0, -1]] for line in nib.streamlines.load(data / "tractogram-niivue/stroke.trk.gz").streamlines])
a, b = owner[tree.query(ends, distance_upper_bound=4)[1]].T
counts = np.zeros((10, 10))
np.add.at(counts, (a[(a >= 0) & (b >= 0) & (a != b)], b[(a >= 0) & (b >= 0) & (a != b)]), 1)
sc = np.load(results / "sc.npy")[1]
print("streamlines", sc.sum() / 2, "differing", abs(sc - counts - counts.T).sum() / 2)
assert sc.sum() > 2000 and abs(sc - counts - counts.T).sum() < 0.005 * sc.sum()
_, courses, _ = reference.constrained_ica(scan.get_fdata()[mask].T, voxels(results / "template.nii.gz", mask), sc)
worst = abs(np.corrcoef(courses.T) - np.load(results / "fnc_sfcica.npy")[1]).max()
print("largest FNC difference", worst)
assert worst < 0.02`, mustRun(t, "sfcica", path).Dir, data))
}

func sfcicaSameFiles(t *testing.T, want *results.Folder, dir string) {
	t.Helper()
	got, err := results.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(got.Run.Files, want.Run.Files) || !slices.Equal(got.Run.Findings, want.Run.Findings) || !slices.Equal(got.Run.Warnings, want.Run.Warnings) {
		t.Errorf("the runs differ:\n%+v\n%+v", got.Run, want.Run)
	}
	for _, name := range want.Run.Files {
		a, first := want.ReadFile(name)
		b, second := got.ReadFile(name)
		if first != nil || second != nil || !bytes.Equal(a, b) {
			t.Errorf("%s differs (%v, %v)", name, first, second)
		}
	}
}

func TestSfcicaShardsGatherToASingleRun(t *testing.T) {
	path := newSfcicaFixture(t).study()
	single := mustRun(t, "sfcica", path, "shuffle_sc=true")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	m, request := requestFor(t, "sfcica", path, "shuffle_sc=true")
	for _, shard := range []Shard{{3, 3}, {1, 3}, {}} { // the last run makes up for shard 2
		request.Shard = shard
		if _, err := m.Run(t.Context(), request); err != nil {
			t.Fatal(err)
		}
	}
	sfcicaSameFiles(t, single, request.Out)
}

func TestSfcicaResumesAtTheNextScan(t *testing.T) {
	path := newSfcicaFixture(t).study()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	m, request := requestFor(t, "sfcica", path, "rewirings=5000")
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		for ctx.Err() == nil && !exists(filepath.Join(request.Out, "scans", "s1_rest")) {
			time.Sleep(time.Millisecond)
		}
		stop()
	}()
	if _, err := m.Run(ctx, request); !errors.Is(err, context.Canceled) {
		t.Fatalf("the stopped run gave %v", err)
	}
	first := filepath.Join(request.Out, "scans", "s0_rest", "cica_maps.nii.gz")
	before, _ := os.Stat(first)
	if _, err := m.Run(t.Context(), request); err != nil {
		t.Fatal(err)
	}
	if after, _ := os.Stat(first); !os.SameFile(before, after) {
		t.Error("the first scan was computed again")
	}
	sfcicaSameFiles(t, mustRun(t, "sfcica", path, "rewirings=5000"), request.Out)
}

func TestSfcicaKeepsTheOtherScans(t *testing.T) {
	f := newSfcicaFixture(t)
	if err := os.Truncate(filepath.Join(f.dir, "s1.nii.gz"), 5000); err != nil {
		t.Fatal(err)
	}
	f.image("s2.nii.gz", f.grid, slices.Repeat(f.scan(2)[:f.grid.Len()], sfcicaFixtureVolumes))
	folder := mustRun(t, "sfcica", f.study())
	fnc, err := folder.Array("fnc_sfcica.npy")
	if err != nil || !slices.Equal(fnc.Shape, []int{2, 4, 4}) || !slices.Equal(folder.Scans.Texts("subject"), []string{"s0", "s3"}) {
		t.Fatalf("scans %v, %v", folder.Scans.Rows, err)
	}
	warnings := strings.Join(folder.Run.Warnings, "\n")
	for _, want := range []string{"Scan s1 rest failed", "s1.nii.gz: the file is cut short", "s2.nii.gz: its 20 volumes vary in only 1", "by construction", "slightly lowers"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no %q in\n%s", want, warnings)
		}
	}
}

func TestSfcicaDamagedTractogramCostsOneScan(t *testing.T) {
	f := newSfcicaFixture(t)
	f.tractogram(-35, 35)
	f.write("cut.tck", "mrtrix tracks\nEND\n12345")
	f.scans = "subject,bold,tractogram\ns0,s0.nii.gz,\ns1,s1.nii.gz,cut.tck\ns2,s2.nii.gz,\n"
	if kept := mustRun(t, "sfcica", f.study(), "shuffle_sc=true").Scans.Texts("subject"); !slices.Equal(kept, []string{"s0", "s2"}) {
		t.Errorf("the run kept %v", kept)
	}
}
