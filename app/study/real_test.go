package study

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

func importShared(t *testing.T, folders ...string) *Proposal {
	t.Helper()
	return must(Import(t.Context(), lists.Map(folders, func(folder string) string { return outside.Shared(t, "data", folder) }), nil, nil))
}

// saved loads a proposal as the command line does: through its files.
func saved(t *testing.T, p *Proposal) (*Study, *Cohort) {
	t.Helper()
	dir := t.TempDir()
	succeed(t, p.Study.Clone().SaveAs(filepath.Join(dir, FileName)))
	s := must(Open(dir, nil))
	return s, loadSound(t, s)
}

func expectShape(t *testing.T, p *Proposal, c *Cohort, scans, regions, left, questions int) {
	t.Helper()
	if got, want := [4]int{len(c.Scans), len(c.Regions), len(p.Left), len(p.Questions)}, [4]int{scans, regions, left, questions}; got != want {
		t.Fatalf("scans, regions, files left, questions: got %v, want %v\n%q\n%v", got, want, p.LeftSummary(), p.Questions)
	}
}

func TestEbrains(t *testing.T) {
	p := importShared(t, "ebrains-hcp")
	_, c := saved(t, p)
	expectShape(t, p, c, 21, 70, 0, 0)
	checks := must(Review(t.Context(), c))
	mean, _ := c.groupMeans(t.Context(), len(c.Scans))
	expectClose(t,
		[]float64{c.Scans[0].FC.At(0), connectome.StructuralCorrelation(70, c.Scans[0].SC.Values())[0], stat.Mean(mean, nil), float64(checks.CommonEdges), float64(checks.Edges)},
		[]float64{0.290355940, 0.059419369, 0.297275940, 1779, 2415}, 1e-9)
	if c.Scans[0].Subject != "000" || len(c.Problems)+len(checks.Problems) > 0 {
		t.Errorf("subject %s%s", c.Scans[0].Subject, describe(append(c.Problems, checks.Problems...)))
	}

	reordered := func(order []int) []Problem {
		l := &loader{study: New(nil), cohort: &Cohort{Regions: c.Regions, Scans: slices.Clone(c.Scans)}}
		for i, scan := range c.Scans {
			l.cohort.Scans[i].SC = new(connectome.NewEdges(reorder(70, scan.SC.Values(), order)))
		}
		l.checkOrder(t.Context())
		return l.cohort.Problems
	}
	expect(t, reordered(rand.New(rand.NewPCG(1, 2)).Perm(70)), Warning, "hardly correlate")
	expect(t, reordered(hemisphereSwaps(70, nil)[0]), Warning, "hemispheres look swapped")
}

func TestNeurolib(t *testing.T) {
	p := importShared(t, "neurolib-hcp")
	_, c := saved(t, p)
	expectShape(t, p, c, 7, 94, 21, 0)
	expectCalm(t, c)
	want := must(npy.Decode(outside.Python(t, `
import sys, numpy as np, scipy.io as io
u = np.triu_indices(94, 1)
fc = np.corrcoef(io.loadmat(sys.argv[1] + "/functional/TC_rsfMRI_REST1_LR.mat")["tc"])
np.save(sys.stdout.buffer, np.r_[fc[u], np.log10(1 + io.loadmat(sys.argv[1] + "/structural/DTI_CM.mat")["sc"][u])])`, outside.Shared(t, "data", "neurolib-hcp", "377451"))))
	expectClose(t, slices.Concat(c.Scans[6].FC.Values(), c.Scans[6].SC.Values()), want.Data, 1e-10)
}

func TestNBSIsCountedOnceWithItsGroupsNamesAndCentres(t *testing.T) {
	p := importShared(t, "nbs-schizophrenia")
	_, c := saved(t, p)
	expectShape(t, p, c, 27, 74, 28, 0)
	expectTexts(t, columnOf(c, "group"), strings.TrimSpace(strings.Repeat("group1 ", 12)+strings.Repeat("group2 ", 15)))
	if r := c.Regions[1]; r.Name != "Precentral_R" || r.Centre != [3]float64{-42, -10, 50} {
		t.Errorf("the second region is %v", r)
	}
	_, fromText := saved(t, importShared(t, "nbs-schizophrenia/matrices", "nbs-schizophrenia/designMatrix.txt"))
	expectTexts(t, columnOf(fromText, "group"), strings.Join(columnOf(c, "group"), " "))
	for i, scan := range c.Scans {
		expectClose(t, scan.FC.Values(), fromText.Scans[i].FC.Values(), 6e-5)
	}
}

func TestGiftScansWithATemplateAndATractogram(t *testing.T) {
	p := importShared(t, "gift-fmri")
	_, c := saved(t, p)
	expectShape(t, p, c, 4, 0, 0, 0)
	expectTexts(t, columnOf(c, "subject"), "sub-007 sub-018 sub-067 sub-107")

	p = must(Import(t.Context(), []string{outside.Shared(t, "data", "gift-fmri"), outside.Shared(t, "data", "icn-smith10"), outside.Shared(t, "data", "tractogram-niivue")}, imageSections, nil))
	c = loadSound(t, p.Study)
	expectTexts(t, []string{filepath.Base(p.Study.Section("sfcica").Text("template")), filepath.Base(c.Scans[3].Tractogram)}, "rPNAS_Smith09.nii.gz stroke.trk.gz")
	if !c.HasBold() || c.HasFC() {
		t.Error("images without a parcellation have no FC")
	}
}

func TestEnigmaAsksForTheAtlas(t *testing.T) {
	first := importShared(t, "hcp-group-enigma")
	for choice, regions := range map[string]int{"1": 68, "schaefer": 100, "glasser": 360} {
		p := must(first.Answer(t.Context(), "scans", choice))
		s, c := saved(t, p)
		expectShape(t, p, c, 1, regions, 9, 1)
		expect(t, c.Problems, Note, "Fisher z")
		if !c.HasSC() || s.Section("data").Text("sc_values") != "as_is" || c.Regions[0].Hemisphere != "L" || strings.Contains(describe(c.Problems), "order") {
			t.Errorf("%s: %v%s", choice, c.Regions[0], describe(c.Problems))
		}
	}
	if _, err := first.Answer(t.Context(), "scans", "ctx"); err == nil {
		t.Error("an answer that fits three choices was taken")
	}
}

func TestATableInAnotherOrderThanTheMatricesIsNoticed(t *testing.T) {
	s := importShared(t, "hcp-group-enigma").Study
	labels := strings.Split(strings.TrimSpace(string(must(os.ReadFile(s.Regions)))), ",")
	var inTurn []string
	for i := range 34 {
		inTurn = append(inTurn, labels[i], labels[34+i])
	}
	s.Regions = filepath.Join(files{"names.txt": strings.Join(inTurn, "\n")}.writeTo(t, t.TempDir()), "names.txt")
	expect(t, load(t, s).Problems, Warning, "names.txt", "not in the matrices' order")
}
