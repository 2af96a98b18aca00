package figures

import (
	"encoding/json"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain"
	"github.com/braid/braid/resources/testdata/outside"
)

const (
	glasserNames  = "hcp-group-enigma/strucLabels_ctx_glasser_360.csv"
	glasserDense  = "atlas-glasser/tpl-fsLR_atlas-Glasser_den-32k_dseg.dlabel.nii"
	glasserVolume = "atlas-glasser/tpl-MNI152NLin6Asym_atlas-Glasser_res-01_dseg.nii.gz"
	fsLRSurface   = "surface_left=surf-fslr32k/S1200.L.midthickness_MSMAll.32k_fs_LR.surf.gii"
	fsaverage     = "surface_left=surf-fsaverage5-enigma/fsa5_lh.surf.gii"
	wholeTracts   = "tractogram=tractogram-niivue/stroke.trk.gz"
)

// sharedAtlas loads regions and KEY=VALUE settings from the public data.
func sharedAtlas(t testing.TB, regionsFile string, settings ...string) *atlas.Atlas {
	t.Helper()
	dir, values := outside.Shared(t, "data"), setting.NewValues(atlas.Settings)
	for _, s := range settings {
		key, value, _ := strings.Cut(s, "=")
		if err := values.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	regions, _, err := atlas.ReadRegions(filepath.Join(dir, regionsFile))
	if err != nil {
		t.Fatal(err)
	}
	a := atlas.Load(values, dir, filepath.Join(dir, regionsFile), regions)
	for _, remark := range a.Remarks {
		if remark.Level != atlas.Note {
			t.Fatalf("%+v", remark)
		}
	}
	return a
}

// savedBrains goes through a results folder, as every figure does.
func savedBrains(t testing.TB, a *atlas.Atlas) *brains {
	t.Helper()
	folder := &results.Folder{Dir: t.TempDir(), Regions: a.Regions}
	warnings, err := a.Save(t.Context(), func(name string, content []byte) error {
		folder.Run.Files = append(folder.Run.Files, name)
		return atomicfile.WriteBytes(folder.Path(name), content)
	})
	if err != nil || warnings != nil {
		t.Fatal(warnings, err)
	}
	return brainsOf(folder)
}

func paintBrain(t testing.TB, chart render.Chart, view string) *render.Picture {
	t.Helper()
	picture, err := render.Paint(chart, render.Page{WidthMM: 150, HeightMM: 100, DPI: 75, Style: render.Style{View: view}})
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

// pointed is a pixel of a region, with what hovering there says.
type pointed struct {
	x, y   int
	colour color.RGBA
	hit    render.Hit
}

// pointAt hovers over about a dozen of the pixels that pass a test.
func pointAt(p *render.Picture, chosen func(color.RGBA) bool) (found []pointed) {
	for i := range len(p.Image.Pix) / 4 {
		x, y := i%p.Image.Rect.Dx(), i/p.Image.Rect.Dx()
		same := func(dx, dy int) bool { return chosen(p.Image.RGBAAt(x+dx, y+dy)) }
		if same(0, 0) && same(-1, 0) && same(1, 0) && same(0, -1) && same(0, 1) {
			found = append(found, pointed{x: x, y: y, colour: p.Image.RGBAAt(x, y)})
		}
	}
	var kept []pointed
	for i := 0; i < len(found); i += 1 + len(found)/14 {
		var ok bool
		if found[i].hit, ok = p.At(float64(found[i].x)+0.5, float64(found[i].y)+0.5); ok && found[i].hit.Selection.Regions != nil {
			kept = append(kept, found[i])
		}
	}
	return kept
}

func isRed(c color.RGBA) bool { return c.R > 40 && int(c.R) > 2*int(c.G) && int(c.R) > 2*int(c.B) }

func TestOneLeftRegionLightsOnTheLeftInEveryAtlasAndView(t *testing.T) {
	for name, c := range map[string]struct {
		regions  string
		settings []string
		region   string // a dorsal and lateral one
	}{
		"dlabel":          {glasserNames, []string{"atlas=" + glasserDense, fsLRSurface, "inflated_left=surf-fslr32k/S1200.L.inflated_MSMAll.32k_fs_LR.surf.gii"}, "L_4"},
		"volume":          {glasserNames, []string{"atlas=" + glasserVolume}, "L_4"},
		"annot":           {glasserNames, []string{"atlas=surf-fsaverage5-enigma/fsa5_lh_glasser_360.annot", fsaverage}, "L_4"},
		"Desikan":         {"hcp-group-enigma/strucLabels_ctx.csv", []string{"atlas=surf-fsaverage5-enigma/fsa5_rh_aparc.annot", fsaverage}, "L_precentral"},
		"Schaefer annot":  {"hcp-group-enigma/strucLabels_ctx_schaefer_100.csv", []string{"atlas=surf-fsaverage5-enigma/fsa5_lh_schaefer_100.annot", fsaverage}, "7Networks_LH_SomMot_5"},
		"vertex list":     {"hcp-group-enigma/strucLabels_ctx_schaefer_100.csv", []string{"atlas=surf-fsaverage5-enigma/schaefer_100_fsa5.csv", "order=atlas", fsaverage}, "7Networks_LH_SomMot_5"},
		"Schaefer dlabel": {"atlas-schaefer/tpl-fsLR_atlas-Schaefer2018v0143_den-32k_desc-100Parcels17Networks_dseg.dlabel.nii", []string{fsLRSurface}, "17Networks_LH_SomMotA_1"},
		"LAS volume":      {"atlas-schaefer/tpl-MNI152NLin6Asym_atlas-Schaefer2018v0143_res-02_desc-100Parcels17Networks_dseg.nii.gz", nil, "17Networks_LH_SomMotA_1"},
		"node":            {"hcp-group-enigma/strucLabels_ctx.csv", []string{"atlas=brainnet/Desikan-Killiany68.node"}, "L_precentral"},
		"nv":              {"brainnet/Node_AAL116.node", []string{"surface_left=brainnet/BrainMesh_Ch2_smoothed.nv"}, "PreCG.L"},
		"coordinates":     {"nbs-schizophrenia/nodeLabels.txt", []string{"atlas=nbs-schizophrenia/COG.txt", "order=atlas", "mirror=true"}, "Precentral_L"},
	} {
		t.Run(name, func(t *testing.T) {
			b := savedBrains(t, sharedAtlas(t, c.regions, c.settings...))
			row := slices.IndexFunc(b.folder.Regions, func(r atlas.Region) bool { return r.Name == c.region })
			if centre := b.folder.Regions[row].Centre; centre[0] > -20 || math.Abs(centre[1]+15) > 20 || centre[2] < 35 {
				t.Fatalf("%s lies at %v, not by the left central sulcus", c.region, centre)
			}
			values := make([]float64, len(b.folder.Regions))
			values[row] = 1
			surface, _, err := b.surface(brainValues{Values: values})
			if err != nil {
				t.Fatal(err)
			}
			views := []string{"lateral and medial", "dorsal"}
			if name == "dlabel" {
				views = append(views, "lateral", "all sides", "dorsal, inflated")
			}
			for _, view := range views {
				wantOnLeft(t, "surface, "+view, paintBrain(t, surface, view), row)
			}
			if lit := pointAt(paintBrain(t, surface, "right"), isRed); lit != nil {
				t.Errorf("the right hemisphere is lit: %+v", lit[0])
			}

			// The region alone is of a red network, and all its edges are grey.
			n := len(values)
			edges := brainEdges{Weights: make([]float64, connectome.EdgeCount(n)), Scale: render.Scale{Map: "greys"}}
			edges.Weights[connectome.EdgeIndex(n, row, (row+n/2+1)%n)], edges.Weights[connectome.EdgeIndex(n, row, (row+2)%n)] = 1, 2
			for i := range b.folder.Regions {
				b.folder.Regions[i].Network = map[bool]string{true: "lit"}[i == row]
			}
			glass, _, _ := b.glass(edges)
			for view, chart := range map[string]render.Chart{"three sides": glass, "dorsal": glass, "": brain.Connectogram{Circuit: brainCircuit(b.folder.Regions, edges)}} {
				picture, err := render.Paint(chart, render.Page{WidthMM: 150, HeightMM: 100, DPI: map[bool]float64{true: 250, false: 75}[view == ""],
					Style: render.Style{View: view, NetworkColours: map[string]string{"lit": "#ff0000"}}})
				if err != nil {
					t.Fatal(err)
				}
				wantOnLeft(t, "circuit, "+view, picture, row)
			}
		})
	}
}

// wantOnLeft demands red pixels, all of them left of the middle and of that region.
func wantOnLeft(t *testing.T, view string, picture *render.Picture, row int) {
	t.Helper()
	lit := pointAt(picture, isRed)
	if lit == nil {
		t.Errorf("%s: nothing is lit", view)
	}
	for _, p := range lit {
		if p.hit.Selection.Regions[0] != row || p.x > picture.Image.Rect.Dx()*46/100 {
			t.Errorf("%s: lit at %d of %d pixels across, on %q", view, p.x, picture.Image.Rect.Dx(), p.hit.Text)
			return
		}
	}
}

// sharedMatrix reads a comma-separated square matrix, and returns its edges.
func sharedMatrix(t testing.TB, name string) []float64 {
	t.Helper()
	path := outside.Shared(t, "data", name)
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	arrays, err := numbers.Decode(path, data)
	if err != nil {
		t.Fatal(err)
	}
	return connectome.Upper(arrays[0].Shape[0], arrays[0].Float64())
}

const glasserSC = "hcp-group-enigma/strucMatrix_ctx_glasser_360.csv"

func TestLeftFirstGlasserStrengthIsRightAtEveryVertex(t *testing.T) {
	a := sharedAtlas(t, glasserNames, "atlas="+glasserDense, fsLRSurface)
	b, strength := savedBrains(t, a), brainCircuit(a.Regions, brainEdges{Weights: sharedMatrix(t, glasserSC)}).Strengths()
	strengths, _ := json.Marshal(strength)
	// nibabel joins the matrix to the atlas by name itself, and reads the saved labels.
	out := outside.Python(t, `
import sys, json, numpy as np, nibabel as nb
names, matrix, dlabel, saved, ours = sys.argv[1:]
sc = np.abs(np.loadtxt(matrix, delimiter=",")); np.fill_diagonal(sc, 0)
strength = dict(zip(open(names).read().strip().split(","), sc.sum(1)))
image = nb.load(dlabel); table = image.header.get_axis(0).label[0]; keys = np.asarray(image.dataobj)[0].astype(int)
ours, worst, vertices = np.r_[-1, json.loads(ours)], 0, 0
for side, (_, part, model) in zip(["left", "right"], image.header.get_axis(1).iter_structures()):
    want = np.full(32492, -1.0); want[model.vertex] = [strength[table[k][0][:-4]] for k in keys[part]]
    worst = max(worst, np.abs(ours[nb.load(f"{saved}/brain/{side}.label.gii").agg_data()] - want).max()); vertices += (want > 0).sum()
print(worst < 1e-9, vertices)`, outside.Shared(t, "data", glasserNames), outside.Shared(t, "data", glasserSC), outside.Shared(t, "data", glasserDense), b.folder.Dir, string(strengths))
	if got := strings.TrimSpace(string(out)); got != "True 59412" {
		t.Errorf("agreement with nibabel, and vertices compared: %s", got)
	}

	// Paint red the regions that are stronger than their mirror, which a swap would turn about.
	stronger := make([]float64, len(strength))
	for i, s := range strength {
		stronger[i] = map[bool]float64{true: 1}[s > strength[(i+180)%360]]
	}
	chart, caption, err := b.surface(brainValues{Values: stronger})
	if err != nil || !strings.Contains(caption, "Glasser") || strings.Contains(caption, "nearest") {
		t.Fatal(caption, err)
	}
	picture := paintBrain(t, chart, "")
	lit := pointAt(picture, isRed)
	if len(lit) < 8 {
		t.Fatalf("only %d lit pixels", len(lit))
	}
	for _, p := range lit {
		if row := p.hit.Selection.Regions[0]; stronger[row] != 1 || (row < 180) != (p.x < picture.Image.Rect.Dx()*45/100) {
			t.Errorf("%q is lit at x = %d", p.hit.Text, p.x)
		}
	}
}

func TestStreamlinesJoinTheRegionsOfTheirEdge(t *testing.T) {
	a := sharedAtlas(t, "brainnet/Node_AAL90.node", wholeTracts)
	b := savedBrains(t, a)
	bundles, err := b.bundles()
	if err != nil {
		t.Fatal(err)
	}
	n, best := len(a.Regions), [2]int{}
	for ends, bundle := range bundles {
		if a.Regions[ends[0]].Centre[0] < -30 && a.Regions[ends[1]].Centre[0] < -30 && len(bundle)*n*n+ends[0]*n+ends[1] > len(bundles[best])*n*n+best[0]*n+best[1] {
			best = ends
		}
	}
	edges := brainEdges{Weights: make([]float64, connectome.EdgeCount(n))}
	edges.Weights[connectome.EdgeIndex(n, best[0], best[1])] = 1
	figures := b.circuitFigures(Figure{Name: "mask"}, func(View) (brainEdges, error) { return edges, nil })
	chart, caption, err := figures[len(figures)-1].draw(View{})
	if err != nil || figures[2].Name != "mask_streamlines" || !strings.Contains(caption, "1 of the 1 edge") {
		t.Fatal(caption, err)
	}
	picture, fibres := paintBrain(t, chart, "dorsal"), 0
	size := picture.Image.Rect.Size()
	for i := range size.X * size.Y * 85 / 100 {
		x, y := i%size.X, i/size.X
		if c := picture.Image.RGBAAt(x, y); max(c.R, c.G, c.B)-min(c.R, c.G, c.B) > 70 {
			if fibres++; x > size.X/2 {
				t.Fatalf("a fibre between %s and %s is drawn on the right", a.Regions[best[0]].Name, a.Regions[best[1]].Name)
			}
		}
	}
	if fibres < 50 {
		t.Errorf("%d pixels of fibres", fibres)
	}
}

func TestBrainCaptionsSayHowRegionsWerePlaced(t *testing.T) {
	regions := []atlas.Region{{Name: "a"}, {Name: "Thalamus"}, {Name: "c"}}
	b := brainsOf(&results.Folder{Dir: t.TempDir(), Regions: regions})
	values, edges := brainValues{Values: []float64{1, 2, 3}}, brainEdges{Weights: []float64{1, 2, 0}}
	surface, _, _ := b.surface(values)
	glass, _, _ := b.glass(edges)
	for _, chart := range []render.Chart{surface, glass} {
		if message, ok := chart.(render.Message); !ok || !strings.Contains(message.Text, "x, y and z") {
			t.Errorf("without coordinates, got %T", chart)
		}
	}
	regions[0].Centre, regions[0].Placed = [3]float64{-40, -20, 55}, true
	regions[1].Centre, regions[1].Placed = [3]float64{-11, -18, 7}, true
	if _, caption, _ := b.surface(values); !strings.Contains(caption, "nearest region centre") || !strings.Contains(caption, "2 regions") {
		t.Errorf("caption: %s", caption)
	}

	files, err := b.glassFigure(Figure{}, func(View) (brainEdges, error) { return edges, nil }).Attachments(View{})
	if err != nil || len(files) != 2 {
		t.Fatal(files, err)
	}
	if got, want := string(files[0].Content)+string(files[1].Content), "-40\t-20\t55\t1\t3\ta\n-11\t-18\t7\t1\t1\tThalamus\n0\t1\n1\t0\n"; got != want {
		t.Errorf("the .node and .edge files are\n%s, want\n%s", got, want)
	}
}

func TestPreviewShowsAWrongOrder(t *testing.T) {
	a, sc := sharedAtlas(t, "brainnet/Desikan-Killiany68.node"), sharedMatrix(t, "hcp-group-enigma/strucMatrix_ctx.csv")
	right := medianLength(a.Regions, strongest(sc, 136))
	interleaved := make([]int, 68)
	for i := range interleaved {
		interleaved[i] = i/2 + i%2*34
	}
	wrong := a.Keep(interleaved)
	if tangled := medianLength(wrong.Regions, strongest(sc, 136)); tangled < 1.5*right {
		t.Errorf("median lengths: %g mm in the right order, %g mm in a wrong one", right, tangled)
	}
	chart, caption := AtlasPreview(a, sc)
	if clashes := paintBrain(t, chart, "").Clashes(); clashes != nil || !strings.Contains(caption, fmt.Sprintf("%.0f mm, against", right)) {
		t.Error(caption, clashes)
	}
}

func TestAThinnedMaskIsNotCalledTheStrongestEdges(t *testing.T) {
	edges := brainEdges{Weights: slices.Repeat([]float64{1}, 5000)}
	if got := edges.extent(); !strings.Contains(got, "an even sample") {
		t.Errorf("a mask: %q", got)
	}
	edges.Weights[0] = 2
	if got := edges.extent(); !strings.Contains(got, "the strongest") {
		t.Errorf("weighted edges: %q", got)
	}
}
