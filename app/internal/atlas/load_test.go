package atlas

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/resources/testdata/outside"
)

const (
	glasserDense   = "atlas-glasser/tpl-fsLR_atlas-Glasser_den-32k_dseg.dlabel.nii"
	schaeferVolume = "atlas-schaefer/tpl-MNI152NLin6Asym_atlas-Schaefer2018v0143_res-02_desc-100Parcels17Networks_dseg.nii.gz"
	schaeferDense  = "atlas-schaefer/tpl-fsLR_atlas-Schaefer2018v0143_den-32k_desc-100Parcels17Networks_dseg.dlabel.nii"
	fsLR           = "surface_left=surf-fslr32k/S1200.L.midthickness_MSMAll.32k_fs_LR.surf.gii"
	fsaverage      = "surface_left=surf-fsaverage5-enigma/fsa5_lh.surf.gii"
)

func load(t *testing.T, dir string, regions []Region, settings ...string) *Atlas {
	t.Helper()
	values := setting.NewValues(Settings)
	for _, s := range settings {
		key, value, _ := strings.Cut(s, "=")
		if err := values.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return Load(values, dir, "", regions)
}

func sharedRegions(t *testing.T, name string) []Region {
	t.Helper()
	regions, _, err := ReadRegions(outside.Shared(t, "data", name))
	if err != nil {
		t.Fatal(err)
	}
	return regions
}

func wantRemark(t *testing.T, a *Atlas, level Level, words string) Remark {
	t.Helper()
	at := slices.IndexFunc(a.Remarks, func(r Remark) bool { return r.Level == level && strings.Contains(r.Message, words) })
	if at < 0 {
		t.Fatalf("no remark of level %d with %q in %+v", level, words, a.Remarks)
	}
	return a.Remarks[at]
}

// writeVolume writes a row of 10 mm voxels from x = 35 leftwards, in MNI space.
func writeVolume(t *testing.T, dir, name string, values ...float32) {
	t.Helper()
	grid := volume.Grid{Size: [3]int{len(values), 1, 1}, Affine: volume.Affine{{-10, 0, 0, 35}, {0, 10, 0, 0}, {0, 0, 10, 0}}}
	var out bytes.Buffer
	if err := nifti.Write(&out, nifti.Header{Grid: grid, Space: 4}, values); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, name, out.String())
}

func across(a *Atlas) (xs []float64) {
	for _, r := range a.Regions {
		xs = append(xs, r.Centre[0])
	}
	return xs
}

func TestCentresOfALabelVolumeEqualSciPys(t *testing.T) {
	var want [][3]float64
	if err := json.Unmarshal(outside.Python(t, `
import sys, json, numpy as np, nibabel as nb
from scipy import ndimage
image = nb.load(sys.argv[1]); labels = np.rint(image.get_fdata())
print(json.dumps(nb.affines.apply_affine(image.affine, ndimage.center_of_mass(labels > 0, labels, range(1, 101))).tolist()))`,
		outside.Shared(t, "data", schaeferVolume)), &want); err != nil {
		t.Fatal(err)
	}
	regions := sharedRegions(t, schaeferVolume)
	if len(regions) != 100 || regions[0].Network != "VisCent" {
		t.Fatalf("%d regions, from %+v", len(regions), regions[0])
	}
	for i, r := range regions {
		if volume.Distance(r.Centre, want[i]) > 0.001 {
			t.Errorf("%s at %v, want %v", r.Name, r.Centre, want[i])
		}
	}
}

func TestLabelsAreRoundedAndJoinedByValue(t *testing.T) {
	dir := t.TempDir()
	writeVolume(t, dir, "a.nii.gz", 7014.9995, 7015, 0, 3, float32(math.NaN()), 40, 12, 12)
	a := load(t, dir, []Region{{Label: 12}, {Label: 7015}, {Label: 5}, {Label: 3}}, "atlas=a.nii.gz")
	if got := across(a); !slices.Equal(got, []float64{-30, 30, 0, 5}) || a.Regions[2].Placed || a.Regions[1].Name != "Region 7015" {
		t.Errorf("%+v", a.Regions)
	}
	wantRemark(t, a, Note, "rounded")
	wantRemark(t, a, Warning, "not in the atlas (1): label 5")
	wantRemark(t, a, Note, "not in the study (1): label 40")
	if got := across(load(t, dir, named("#40", "#3"), "atlas=a.nii.gz")); !slices.Equal(got, []float64{-15, 5}) {
		t.Errorf("labels in the names placed the regions at %v", got)
	}
	writeVolume(t, dir, "blurred.nii.gz", 1, 1.5, 2)
	wantRemark(t, load(t, dir, make([]Region, 2), "atlas=blurred.nii.gz"), Error, "nearest-neighbour")
}

func TestWithoutNamesTheOrderIsAskedNotGuessed(t *testing.T) {
	dir := t.TempDir()
	writeVolume(t, dir, "a.nii.gz", 1, 3, 0, 0, 0, 0, 4, 2)
	for _, regions := range [][]Region{make([]Region, 4), named("V1", "V2", "V3", "V4"), named("0", "1", "2", "3"), named("a", "b", "c", "d")} {
		a := load(t, dir, regions, "atlas=a.nii.gz")
		question := wantRemark(t, a, Warning, "not used yet")
		if count(a.Regions, isPlaced) > 0 || question.Key != keyOrder || !slices.Equal(question.Choices, []string{orderLeftFirst, orderRightFirst, orderAtlas}) {
			t.Errorf("%+v, %+v", a.Regions, question)
		}
	}
	for order, want := range map[string][]float64{
		orderAtlas: {35, -35, 25, -25}, orderLabel: {35, -35, 25, -25}, orderLeftFirst: {-35, -25, 35, 25}, orderRightFirst: {35, 25, -35, -25},
	} {
		if got := across(load(t, dir, make([]Region, 4), "atlas=a.nii.gz", "order="+order)); !slices.Equal(got, want) {
			t.Errorf("%s: x is %v, want %v", order, got, want)
		}
	}
	wantRemark(t, load(t, dir, make([]Region, 5), "atlas=a.nii.gz", "order=atlas"), Error, "cannot be given")

	// Row numbers that pose as labels would put the left regions on the right.
	swapped := named("L_a", "R_a", "L_b", "R_b")
	for i := range swapped {
		swapped[i].Label = i + 1
	}
	a := load(t, dir, swapped, "atlas=a.nii.gz")
	if wantRemark(t, a, Warning, "hemispheres look swapped"); count(a.Regions, isPlaced) > 0 {
		t.Errorf("the atlas was used: %+v", a.Regions)
	}
}

func TestOtherVersionsOfSchaeferAreRefused(t *testing.T) {
	dir, seven := outside.Shared(t, "data"), sharedRegions(t, "hcp-group-enigma/strucLabels_ctx_schaefer_100.csv")
	alone := filepath.Join(t.TempDir(), filepath.Base(schaeferVolume)) // with no table of names beside it
	content, err := os.ReadFile(filepath.Join(dir, schaeferVolume))
	if err = errors.Join(err, os.WriteFile(alone, content, 0o666)); err != nil {
		t.Fatal(err)
	}
	for file, why := range map[string]string{
		schaeferDense: "17-network", schaeferVolume: "17-network", alone: "17-network", "surf-fsaverage5-enigma/fsa5_lh_schaefer_200.annot": "the other 200",
	} {
		a := load(t, dir, seven, "atlas="+file, "order=atlas")
		if wantRemark(t, a, Error, why); count(a.Regions, isPlaced) > 0 {
			t.Errorf("%s was used", file)
		}
	}
}

func TestMirroredCoordinatesAreNoticed(t *testing.T) {
	dir, names := outside.Shared(t, "data", "nbs-schizophrenia"), sharedRegions(t, "nbs-schizophrenia/nodeLabels.txt")
	a := load(t, dir, names, "atlas=COG.txt", "order=atlas")
	if remark := wantRemark(t, a, Warning, "mirror the coordinates"); remark.Key != keyMirror || a.Regions[0].Centre[0] != 38 {
		t.Errorf("%+v, %+v", remark, a.Regions[0])
	}
}

func TestSurfaceAtlasesNeedTheirOwnSurfaces(t *testing.T) {
	dir, regions := outside.Shared(t, "data"), named("L_V1", "R_V1")
	a := load(t, dir, regions, "atlas="+glasserDense)
	if wantRemark(t, a, Warning, "names no surface"); a.Regions[0].Network != "visual" {
		t.Errorf("the table beside the atlas gave no network: %+v", a.Regions[0])
	}
	wantRemark(t, load(t, dir, regions, "atlas="+glasserDense, fsaverage), Error, "32492 vertices")
	wantRemark(t, load(t, dir, regions, fsaverage, "surface_right=surf-fsaverage5-enigma/fsa5_lh.surf.gii"), Error, "on top of each other")
	wantRemark(t, load(t, dir, regions, "surface_left=absent.gii"), Error, "no such file")
}

// overlapNetworks gives a dlabel's regions their Yeo networks, whatever their names say.
func overlapNetworks(t *testing.T, file, yeo string) []Region {
	dir, values := outside.Shared(t, "data"), setting.NewValues(Settings)
	p, err := readParcellation(filepath.Join(dir, file), "", "")
	_, surface, _ := strings.Cut(fsLR, "=")
	if err = errors.Join(err, values.Set(keySurface, surface), values.Set(keyNetworkMap, yeoMaps), values.Set("yeo", yeo)); err != nil {
		t.Fatal(err)
	}
	l := loader{&Atlas{Regions: make([]Region, len(p.regions)), rows: identity(len(p.regions)), vertices: p.vertices}, values, dir}
	l.loadSurfaces()
	l.loadNetworks()
	return l.Regions
}

const yeoMaps = "surf-fslr32k/RSN.dlabel.nii"

func TestNetworksByOverlapEqualNumPys(t *testing.T) {
	var counts [][7]int
	if err := json.Unmarshal(outside.Python(t, `
import sys, json, numpy as np, nibabel as nb
atlas, yeo = nb.load(sys.argv[1]), nb.load(sys.argv[2])
vertices = np.concatenate([32492 * side + np.array(model.vertex_indices) for side, model in enumerate(atlas.header.get_index_map(1).brain_models)])
keys = {label.label: key for key, label in next(yeo.header.get_index_map(0).named_maps).label_table.items()}
regions, networks = atlas.get_fdata()[0], yeo.get_fdata()[0, vertices]
print(json.dumps([[int((networks[regions == r] == keys[f"7Networks_{n}"]).sum()) for n in range(1, 8)] for r in range(1, 361)]))`,
		outside.Shared(t, "data", glasserDense), outside.Shared(t, "data", yeoMaps)), &counts); err != nil {
		t.Fatal(err)
	}
	for i, r := range overlapNetworks(t, glasserDense, "7") {
		if at := slices.Index(yeo7, r.Network); at < 0 || counts[i][at] != slices.Max(counts[i][:]) {
			t.Errorf("region %d is given %q, but has %v vertices in the seven", i+1, r.Network, counts[i])
		}
	}
}

// Schaefer's names come from an overlap too, so they check the naming of all 17.
func TestNetworksByOverlapAgreeWithSchaefersNames(t *testing.T) {
	published, agreed := sharedRegions(t, schaeferDense), map[string]int{}
	for i, r := range overlapNetworks(t, schaeferDense, "17") {
		if agreed[published[i].Network]--; r.Network == published[i].Network {
			agreed[r.Network] += 2
		}
	}
	for _, network := range yeo17 {
		if agreed[network] <= 0 {
			t.Errorf("most parcels of %s are given another network", network)
		}
	}
}

func TestNetworksFromAVolume(t *testing.T) {
	dir := t.TempDir()
	writeVolume(t, dir, "a.nii.gz", 1, 1, 1, 2, 2, 0, 3, 4)
	writeVolume(t, dir, "yeo.nii.gz", 2, 7, 7, 0, 1, 0, 0, 3)
	regions := []Region{{}, {}, {}, {Network: "Own"}}
	var got []string
	for _, r := range load(t, dir, regions, "atlas=a.nii.gz", "order=label", "network_map=yeo.nii.gz").Regions {
		got = append(got, r.Network)
	}
	if want := []string{"Default", "Visual", "", "Own"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func saveTo(t *testing.T, a *Atlas) (dir string, warnings []string) {
	t.Helper()
	dir = t.TempDir()
	warnings, err := a.Save(t.Context(), func(name string, content []byte) error {
		return atomicfile.WriteBytes(filepath.Join(dir, name), content)
	})
	if err != nil {
		t.Fatal(err)
	}
	return dir, warnings
}

func TestDroppedRegionsLeaveTheOthersInPlace(t *testing.T) {
	a := load(t, outside.Shared(t, "data"), named("R_cuneus", "L_insula", "L_cuneus"), "atlas=surf-fsaverage5-enigma/fsa5_lh_aparc.annot", fsaverage)
	kept := a.Keep([]int{0, 2})
	dir, _ := saveTo(t, kept)
	saved, err := Open(dir, kept.Regions)
	if err != nil {
		t.Fatal(err)
	}
	for side, before := range a.Anatomy().Rows {
		for vertex, row := range before {
			if want := []int32{unmatched, 0, unmatched, 1}[row+1]; saved.Rows[side][vertex] != want {
				t.Fatalf("vertex %d of %s is in region %d, want %d", vertex, sides[side], saved.Rows[side][vertex], want)
			}
		}
	}
	if !slices.Contains(saved.Rows[0], 1) || !slices.Contains(saved.Rows[1], 0) {
		t.Error("a cuneus is missing")
	}
}

func TestSavedStreamlinesEndInTheirRegions(t *testing.T) {
	regions := sharedRegions(t, schaeferVolume)
	a := load(t, outside.Shared(t, "data"), regions, "atlas="+schaeferVolume, "tractogram=tractogram-niivue/stroke.trk.gz")
	dir, warnings := saveTo(t, a)
	// With nibabel and SciPy, the distance from each end to the region that it was given.
	out := outside.Python(t, `
import sys, numpy as np, nibabel as nb
from scipy.spatial import cKDTree
image = nb.load(sys.argv[1]); labels = np.rint(image.get_fdata())
ends = np.load(sys.argv[2] + "/brain/streamlines.npy")[:, [0, -1]]; pairs = np.load(sys.argv[2] + "/brain/streamline_regions.npy")
far = np.zeros((len(ends), 2, 2))
for label in range(1, 101):
    tree = cKDTree(nb.affines.apply_affine(image.affine, np.argwhere(labels == label)))
    for k in (0, 1): far[pairs[:, k] == label, k] = tree.query(ends[pairs[:, k] == label])[0]
worst = np.minimum(np.maximum(far[:, 0, 0], far[:, 1, 1]), np.maximum(far[:, 0, 1], far[:, 1, 0])).max()
print(len(ends) > 2000, worst < 4 + 3 ** 0.5)`, outside.Shared(t, "data", schaeferVolume), dir)
	if got := strings.TrimSpace(string(out)); got != "True True" || warnings != nil {
		t.Errorf("enough streamlines, and all within reach: %s %v", got, warnings)
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	elsewhere := &Atlas{Regions: []Region{{Centre: [3]float64{120}, Placed: true}}, tractogram: a.tractogram}
	if _, err := elsewhere.Save(stopped, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
	if _, warnings := saveTo(t, elsewhere); len(warnings) != 1 || !strings.Contains(warnings[0], "same space") {
		t.Errorf("a tractogram that misses the regions: %q", warnings)
	}
}

func TestSurfacesAloneServeOtherRegions(t *testing.T) {
	a := load(t, outside.Shared(t, "data"), named("L_insula"), "atlas=surf-fsaverage5-enigma/fsa5_lh_aparc.annot", fsaverage)
	dir, _ := saveTo(t, a.SurfacesOnly())
	saved, err := Open(dir, []Region{{}, {Centre: [3]float64{40, -20, 55}, Placed: true}})
	if err != nil || saved.Surface != "fsa5_lh.surf.gii" || saved.Atlas != "" || slices.Max(saved.Rows[0]) != unmatched || slices.Max(saved.Rows[1]) != 1 {
		t.Errorf("%v", err)
	}
}

func TestAnUnnamedLabelStaysInItsOwnHemisphere(t *testing.T) {
	dir := t.TempDir()
	grid := volume.Grid{Size: [3]int{1, 1, 1}, Affine: volume.Affine{{10, 0, 0, -5}, {0, 30, 0, 0}, {0, 0, 30, 50}}}
	var out bytes.Buffer
	if err := nifti.Write(&out, nifti.Header{Grid: grid, Space: 4}, []float32{1}); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, "medial.nii.gz", out.String())
	rows := load(t, dir, []Region{{Label: 1}}, "atlas=medial.nii.gz").Anatomy().Rows
	if !slices.Contains(rows[0], 0) || slices.Contains(rows[1], 0) {
		t.Error("a label that touches the midline from the left must colour the left cortex only")
	}
}
