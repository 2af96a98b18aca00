package pipeline

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/resources/testdata/outside"
)

func connicaEbrains(t *testing.T) string {
	t.Helper()
	dir, scans := t.TempDir(), "subject,timeseries,sc\n"
	for i := range 21 {
		subject := outside.Shared(t, "data", "ebrains-hcp", fmt.Sprintf("%03d", i))
		scans += fmt.Sprintf("%03d,%s,%s\n", i, filepath.Join(subject, "rfMRI_REST1_LR_BOLD.csv"), filepath.Join(subject, "Counts.csv"))
	}
	for name, content := range map[string]string{"scans.csv": scans, "study.toml": "format = 1\nscans = \"scans.csv\"\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// connicaTasks writes a cohort of the oracle's own making, with planted.npy.
func connicaTasks(t *testing.T, size string) string {
	t.Helper()
	dir := t.TempDir()
	outside.Oracle(t, `
import sys, pathlib, numpy as np, bench
folder = pathlib.Path(sys.argv[1])
np.save(folder / "planted.npy", bench.write_task_study(folder, 3, `+size+`)[1])
`, dir)
	return dir
}

func TestConnicaOnEbrainsMatchesTheOracle(t *testing.T) {
	dir := connicaEbrains(t)
	_, request := requestFor(t, "connica", dir)
	first, meanFC := request.Cohort.Scans[0], 0.0
	for _, scan := range request.Cohort.Scans {
		meanFC += stat.Mean(scan.FC.Values(), nil) / 21
	}
	got := []float64{meanFC, first.FC.At(0), connectome.StructuralCorrelation(70, first.SC.Values())[0]}
	if want := []float64{0.297275940, 0.290355940, 0.059419369}; !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("mean FC, FC(1,2) and structural correlation: got %v, want %v", got, want)
	}
	folder := mustRun(t, "connica", dir, "components=5")
	if facts := folder.Run.Facts; facts["sc_edges"] != 1779 || facts["unconverged_runs"] != 0 {
		t.Errorf("got %v", facts)
	}
	t.Logf("%s", outside.Oracle(t, `
import sys, numpy as np, reference as ref
data, out = sys.argv[1:]
def read(i, name):
    return np.array([line.replace(",", " ").split() for line in open(f"{data}/{i:03}/{name}")], float)
x, kept = ref.hybrid([np.corrcoef(read(i, "rfMRI_REST1_LR_BOLD.csv").T) for i in range(21)], [read(i, "Counts.csv") for i in range(21)])
theirs = ref.connica(x, [0] * 21, 5, 100, 17, np.random.default_rng(1))[0]
ours = np.c_[ref.upper(np.load(out + "/traits_fc.npy")), ref.upper(np.load(out + "/traits_sc.npy"))[:, kept]]
r = abs(ref.zrows(ours) @ ref.zrows(theirs).T)
print("best matches", r.max(1), "skew", ref.stats.skew(ours, 1), ref.stats.skew(theirs, 1))
assert r[:2].max(1).min() >= 0.98 and r[:, :2].max(0).min() >= 0.98, r
`, outside.Shared(t, "data", "ebrains-hcp"), folder.Dir))
}

func TestConnicaRecoversPlantedTraitsAndItsFilesAgree(t *testing.T) {
	dir := connicaTasks(t, "120, 48, 4")
	folder := mustRun(t, "connica", dir)
	t.Logf("%s", outside.Oracle(t, `
import sys, csv, numpy as np, reference as ref
from scipy import stats
study, out = sys.argv[1:]
def table(path, delimiter="\t"):
    return list(csv.DictReader(open(path), delimiter=delimiter))
def by_trait(name):
    return np.array([[float(row[f"trait_{t + 1}"]) for row in table(f"{out}/{name}")] for t in range(len(fc))])
scans, traits = table(study + "/scans.csv", ","), table(out + "/traits.tsv")
x, kept = ref.hybrid(*([np.load(f"{study}/{s[kind]}").astype(float) for s in scans] for kind in ("fc", "sc")))
fc, sc, masks = (np.load(f"{out}/{name}.npy") for name in ("traits_fc", "traits_sc", "joint_masks"))

r = abs(ref.zrows(ref.upper(np.load(study + "/planted.npy"))) @ ref.zrows(ref.upper(fc)).T)
print("planted", r.max(1))
assert r.max(1).min() >= 0.93, r
assert all(float(traits[t]["icc"]) > 0.7 and float(traits[t]["p"]) < 0.002 for t in r.argmax(1)), traits

assert all((a == a.transpose(0, 2, 1)).all() for a in (fc, sc, masks)) and not ref.upper(sc)[:, ~kept].any()
whole = np.c_[ref.upper(fc), ref.upper(sc)[:, kept]]
assert np.allclose(whole.std(1), 1) and (stats.skew(whole, 1) > 0).all()
assert (np.diff([float(t["frequency"]) for t in traits]) <= 0).all()
weights = by_trait("weights.tsv")
np.testing.assert_allclose(weights, (whole - whole.mean(1, keepdims=True)) @ x.T / x.shape[1], atol=1e-7)
subjects = np.array([s["subject"] for s in scans])
def extreme(v):
    low, high = np.percentile(v, [5, 95], method="hazen")
    return (v < low) | (v > high)
for t, w in enumerate(weights):
    squares = (w - w.mean()) ** 2
    assert np.isclose(float(traits[t]["top_subject_share"]), max(squares[subjects == s].sum() for s in subjects) / squares.sum())
    assert np.isclose(float(traits[t]["icc"]), ref.icc(w, [s["condition"] for s in scans]))
    want = extreme(ref.upper(fc[t])) & kept
    want[kept] &= extreme(ref.upper(sc[t])[kept])
    assert (ref.upper(masks[t]) == want).all()
assert (by_trait("nodal_strength.tsv") == masks.sum(1)).all()
by_condition = x[:, : kept.size].reshape(48, 4, -1)
np.testing.assert_allclose(ref.upper(np.load(out + "/fc_mean.npy")), by_condition.mean(0), atol=1e-12)
np.testing.assert_allclose(ref.upper(np.load(out + "/fc_sd.npy")), by_condition.std(0, ddof=1), atol=1e-12)
`, dir, folder.Dir))
}

func TestConnicaVarianceMatchesNumPy(t *testing.T) {
	dir := connicaTasks(t, "30, 12, 1")
	folder := mustRun(t, "connica", dir, "per_condition=12", "runs=2", "components=2")
	outside.Oracle(t, `
import sys, numpy as np, reference as ref
study, out = sys.argv[1:]
x, _ = ref.hybrid(*([np.load(f"{study}/s{s:03}_{kind}.npy").astype(float) for s in range(12)] for kind in ("REST", "sc")))
x -= x.mean(1, keepdims=True)
scores = np.linalg.svd(x, full_matrices=False)[0].T @ x
want = np.array([np.cumsum((part ** 2).sum(1)) / (part ** 2).sum() for part in (scores, scores[:, :435], scores[:, 435:])])
np.testing.assert_allclose(np.loadtxt(out + "/variance.tsv", skiprows=1)[:, 1:].T, want, atol=1e-5)
assert np.loadtxt(out + "/runs.tsv", skiprows=1, usecols=1)[0] == max(2, (want[0] < 0.9).sum() + 1)
`, dir, folder.Dir)
}

func TestConnicaSweepChoosesWhatAPlainRunGives(t *testing.T) {
	dir := connicaTasks(t, "40, 24, 3")
	swept := mustRun(t, "connica", dir, "sweep=true", "sweep_to=5", "runs=20", "null=true", "swaps=500")
	sweep, err := swept.Table("sweep.tsv")
	if err != nil {
		t.Fatal(err)
	}
	best := floats.MaxIdx(sweep.Numbers("score"))
	plain := mustRun(t, "connica", dir, "runs=20", "components="+sweep.Texts("components")[best])
	ours, _ := swept.ReadFile("traits_fc.npy")
	theirs, _ := plain.ReadFile("traits_fc.npy")
	traits, err := plain.Table("traits.tsv")
	if err != nil || len(ours) == 0 || !slices.Equal(ours, theirs) {
		t.Fatalf("the sweep's traits are not those of its best number; error %v", err)
	}
	if got, want := sweep.Numbers("score")[best], floats.Sum(traits.Numbers("icc")); math.Abs(got-want) > 1e-12 {
		t.Errorf("score %v, want %v", got, want)
	}
	if null, err := swept.Table("null.tsv"); err != nil || len(null.Rows) != len(traits.Rows) {
		t.Errorf("expected a row of null.tsv for each trait; error %v", err)
	}
}

func TestConnicaOnFCAloneAndWithNoRobustTrait(t *testing.T) {
	dir := connicaTasks(t, "40, 24, 3")
	alone := mustRun(t, "connica", dir, "use_sc=false", "runs=20", "components=3", "condition=REST")
	traits, err := alone.Table("traits.tsv")
	if err != nil || len(traits.Rows) == 0 || !math.IsNaN(traits.Numbers("icc")[0]) || !alone.Has("fc_masks.npy") || alone.Has("traits_sc.npy") {
		t.Errorf("FC alone at rest: %v, files %v, error %v", traits, alone.Run.Files, err)
	}
	none := mustRun(t, "connica", dir, "runs=20", "match=0.999", "null=true")
	if !strings.Contains(strings.Join(none.Run.Warnings, " "), "No robust trait") {
		t.Errorf("warnings: %v", none.Run.Warnings)
	}
}

func TestConnicaWarnsOfTooFewEdgesAndOfOnePerson(t *testing.T) {
	dir := connicaTasks(t, "14, 24, 1")
	outside.Python(t, `
import sys, numpy as np
fc = np.load(sys.argv[1])
fc[0, 7:] = fc[7:, 0] = -0.99
np.save(sys.argv[1], fc)
`, filepath.Join(dir, "s005_REST.npy"))
	for settings, want := range map[string]string{"variance=1": "so few edges", "components=4": "one person: subject s005"} {
		if warnings := mustRun(t, "connica", dir, "runs=20", settings).Run.Warnings; !strings.Contains(strings.Join(warnings, " "), want) {
			t.Errorf("%s: expected %q among %v", settings, want, warnings)
		}
	}
}

func TestConnicaNamesWhatIsWrongAndItsFixesMendIt(t *testing.T) {
	dir := connicaTasks(t, "20, 12, 3")
	for settings, want := range map[string]string{
		"components=10":                         "The maximum is 9",
		"components=3 per_condition=5":          "at most 4 scans",
		"components=3 by=diagnosis":             `found "diagnosis"`,
		"components=3 sweep=true sweep_to=30":   "The maximum is 9",
		"components=3 sweep=true sweep_from=12": "start at 12",
	} {
		m, request := requestFor(t, "connica", dir, strings.Fields(settings)...)
		problem := m.Check(t.Context(), request.Study, request.Cohort).Problems[0]
		if problem.Severity != study.Error || !strings.Contains(problem.Message, want) || len(problem.Fixes) == 0 {
			t.Errorf("%s: want %q and a fix, got %+v", settings, want, problem)
			continue
		}
		if err := problem.Fixes[0].Apply(request.Study, ""); err != nil {
			t.Fatal(err)
		}
		if after := m.Check(t.Context(), request.Study, request.Cohort); after.Err() != nil || after.Memory == 0 {
			t.Errorf("%s, after %q: %v", settings, problem.Fixes[0].Label, after.Err())
		}
	}
}
