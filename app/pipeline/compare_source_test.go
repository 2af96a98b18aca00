package pipeline

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/simulate"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/resources/testdata/outside"
)

// traitLike returns the trait whose FC side is most like a planted circuit.
func traitLike(t *testing.T, folder *results.Folder, circuit []float64) (trait int, r float64) {
	t.Helper()
	stack, err := folder.Array("traits_fc.npy")
	if err != nil {
		t.Fatal(err)
	}
	n := len(circuit)
	var planted, likeness []float64
	for i, a := range circuit {
		for _, b := range circuit[i+1:] {
			planted = append(planted, a*b)
		}
	}
	for matrix := range slices.Chunk(stack.Float64(), n*n) {
		likeness = append(likeness, stat.Correlation(connectome.Upper(n, matrix), planted, nil))
	}
	return floats.MaxIdx(likeness), floats.Max(likeness)
}

func TestTheExamplesTraitsAreFoundAndTheirWeightsCompared(t *testing.T) {
	_, path := tasksExample(t)
	source, circuits := mustRun(t, "connica", path), simulate.Tasks(1).Circuits()
	masks, err := source.Array("joint_masks.npy")
	if err != nil {
		t.Fatal(err)
	}
	n := len(source.Regions)
	for _, circuit := range circuits[:2] {
		trait, r := traitLike(t, source, circuit)
		var inside, all float64
		for at, v := range masks.Float64()[trait*n*n:][:n*n] {
			all, inside = all+v/2, inside+v/2*math.Ceil(circuit[at/n]*circuit[at%n])
		}
		if icc := storedTable(t, source, "traits.tsv").Numbers("icc")[trait]; r < 0.95 || icc < 0.7 || inside < max(50, 0.8*all) {
			t.Errorf("a task trait has r = %.2f, ICC = %.2f, and %v of its %v joint edges in the circuit", r, icc, inside, all)
		}
	}
	illness, _ := traitLike(t, source, circuits[2])
	traits := storedTable(t, mustRun(t, "compare", path, "source="+source.Dir, "permutations=999"), "traits.tsv")
	if floats.MinIdx(traits.Numbers("t")) != illness || traits.Numbers("p_fwe")[illness] > 0.001 {
		t.Errorf("trait %d should be the one that is weaker in patients: %v", illness+1, traits.Rows)
	}
}

const compareMapsOracle = `
import csv, json, sys, numpy as np, nibabel as nib, reference
source, out = sys.argv[1:]
rows = lambda path: list(csv.DictReader(open(path), delimiter="\t"))
scans, folders = rows(source + "/scans.tsv"), rows(source + "/scan_folders.tsv")
used = [i for i, s in enumerate(scans) if s["group"] in "AC"]
design = np.array([[1, float(scans[i]["age"]), scans[i]["sex"] == scans[0]["sex"], scans[i]["group"] == "C"] for i in used])
mask = nib.load(source + "/mask.nii.gz").get_fdata().squeeze() > 0
worst = {}
for model, folder in ("sfcica", "/"), ("cica", "/cica/"):
    t, p = reference.glm(np.arctanh(reference.upper(np.load(f"{source}/fnc_{model}.npy")[used])), design)
    worst[model + " FNC"] = np.abs(reference.upper(np.load(out + folder + "t.npy")) - t).max()
    worst[model + " cells"] = abs((p < 0.05).sum() - [float(r["uncorrected"]) for r in rows(out + "/models.tsv") if r["model"] == model][0])
    maps = np.array([nib.load(f"{source}/{folders[i]['folder']}/{model}_maps.nii.gz").get_fdata()[mask] for i in used])
    t, p = (v.reshape(maps.shape[1:]) for v in reference.glm(maps.reshape(len(used), -1), design))
    worst[model + " voxels"] = np.abs(nib.load(out + folder + "t_maps.nii.gz").get_fdata()[mask] - t).max()
    worst[model + " percent"] = np.abs(100 * (p < 0.05).mean(0) - [float(r["percent_uncorrected"]) for r in rows(out + "/maps.tsv") if r["model"] == model]).max()
print(json.dumps(worst))
`

func TestCompareTestsBothModelsOfAnSfcicaRun(t *testing.T) {
	path, err := Examples()[1].Write(t.Context(), t.TempDir(), func(_, _ int) {})
	if err != nil {
		t.Fatal(err)
	}
	source := mustRun(t, "sfcica", path)
	settings := []string{"source=" + source.Dir, "permutations=100"}
	folder := mustRun(t, "compare", path, settings...)
	if !slices.Equal(folder.Regions, source.Regions) {
		t.Error("the regions are not the source's networks")
	}

	t.Run("against the oracle", func(t *testing.T) {
		var differences map[string]float64
		if err := json.Unmarshal(outside.Oracle(t, compareMapsOracle, source.Dir, folder.Dir), &differences); err != nil {
			t.Fatal(err)
		}
		for what, difference := range differences {
			tolerance := 1e-9
			if strings.HasSuffix(what, "voxels") {
				tolerance = 1e-5 // the t maps are in single precision
			}
			expectNear(t, what, difference, 0, tolerance)
		}
	})

	lost := filepath.Join(source.Dir, storedTable(t, source, "scan_folders.tsv").Texts("folder")[0], "cica_maps.nii.gz")
	if err := os.Remove(lost); err != nil {
		t.Fatal(err)
	}
	expectRefused(t, "compare", path, lost+" is missing", settings...)
	if mustRun(t, "compare", path, append(settings, "maps=false")...).Has("maps.tsv") {
		t.Error("maps were tested with maps = false")
	}
	expectRefused(t, "compare", smallStudy(t, nil), "none of this study's scans is in", settings...)
}
