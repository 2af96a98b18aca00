package study

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

var imageSections = []setting.Section{{Name: "sfcica", Settings: []setting.Setting{{Key: "template", Kind: setting.Path}, {Key: "mask", Kind: setting.Path}, {Key: "labels", Kind: setting.Path}}}}

// The atlas is stored flipped and finer than the scans, with inexact labels and gaps
// between them. The scans' qform is wrong, and their scl_slope is NaN or 0.
const writeImages = `
import os, struct, sys, numpy as np, nibabel as nib
os.chdir(sys.argv[1])
rng = np.random.default_rng(3)
coarse = np.repeat([3, 10, 11, 7014.9999], 2)[:, None, None] * np.ones((8, 2, 2))
fine = np.array([[-1, 0, 0, 14.5], [0, 1, 0, -0.5], [0, 0, 1, -0.5], [0, 0, 0, 1]])
nib.Nifti1Image(coarse.repeat(2, 0).repeat(2, 1).repeat(2, 2)[::-1].astype("f4"), fine).to_filename("atlas.nii.gz")
grid, want = np.diag([2.0, 2, 2, 1]), []
nib.Nifti1Image(rng.standard_normal((8, 2, 2, 3)).astype("f4"), grid).to_filename("spatial.nii.gz")
nib.Nifti1Image(np.ones((8, 2, 2), "u1"), grid).to_filename("brain_mask.nii.gz")
head = rng.uniform(500, 1500, (8, 2, 2, 1))
for s, slope in (1, np.nan), (2, 0):
    x = (head + rng.standard_normal((8, 2, 2, 40)) + rng.standard_normal(40)).astype("f4")
    image = nib.Nifti1Image(x, grid)
    image.set_qform(np.diag([-2.0, 2, 2, 1]), 1)
    image.to_filename(f"p{s}.nii")
    with open(f"p{s}.nii", "r+b") as file:
        file.seek(112)
        file.write(struct.pack("<ff", slope, 5))
    nib.Nifti1Image(x[..., 0], grid).to_filename(f"p{s}_T1.nii")
    np.savetxt(f"p{s}_sc.csv", [[0, 90 * s, 7], [90 * s, 0, 0], [7, 0, 0]], fmt="%d")
    x = x.astype(float)
    z = (x - x.mean(3, keepdims=True)) / x.std(3, keepdims=True)
    want.append(np.corrcoef([z[coarse == label].mean(0) for label in np.unique(coarse)]))
np.save(sys.stdout.buffer, want)`

func TestImagesBecomeSeriesInWorldSpace(t *testing.T) {
	dir := t.TempDir()
	stack := must(npy.Decode(outside.Python(t, writeImages, dir)))
	want := matrix(slices.Collect(slices.Chunk(stack.Data[16:], 4)))
	files{"domains.txt": "AU, 1, 3\nVI, 2\n"}.writeTo(t, dir)
	p := must(Import(t.Context(), []string{dir}, imageSections, nil))
	s := p.Study
	base := func(section, key string) string { return filepath.Base(s.Section(section).Text(key)) }
	expectTexts(t, []string{base("data", "parcellation"), base("sfcica", "template"), base("sfcica", "mask"), base("sfcica", "labels")},
		"atlas.nii.gz spatial.nii.gz brain_mask.nii.gz domains.txt")

	c := loadSound(t, s)
	expectTexts(t, columnOf(c, "subject"), "p1 p2")
	expectClose(t, c.Scans[1].FC.Values(), want.edges(), 1e-5)
	expectClose(t, c.Scans[1].NetworkSC.Values(), []float64{180, 7, 0}, 0)
	if runs := must(c.Series(t.Context(), 1)); c.HasSC() || c.Regions[3].Label != 7015 || runs[0].TimePoints != 40 {
		t.Errorf("regions %v, SC %v", c.Regions, c.HasSC())
	}

	s.Regions = filepath.Join(files{"regions.csv": "index,name\n7015,insula\n3,cuneus\n12,lost\n10,putamen\n"}.writeTo(t, t.TempDir()), "regions.csv")
	c = load(t, s)
	expect(t, c.Problems, Warning, "left out: 11")
	c = mend(t, s, expect(t, c.Problems, Error, "lost (region 3)"), "Drop 1 region")
	expectTexts(t, regionNames(c), "insula cuneus putamen")
	expectClose(t, c.Scans[1].FC.Values(), want.ordered(3, 0, 1).edges(), 1e-5)
}

func TestImagesAreOnlyLookedForWithoutAParcellation(t *testing.T) {
	f := files{"scans.csv": "subject,bold,sc\na,1.nii,sc.csv\nb,2.nii,sc.csv\n", "1.nii": "damaged", "2.nii": "", "sc.csv": scOf(1, 5).csv()}
	s := f.open(t, "")
	c := load(t, s)
	expectCalm(t, c)
	expectEdges(t, c.Scans[1].NetworkSC, scOf(1, 5))
	s.Scans.Set(1, "subject", "a")
	expectTexts(t, columnOf(mend(t, s, expect(t, load(t, s).Problems, Error, "cannot be averaged"), "Keep each run"), "condition"), "run1 run2")
}
