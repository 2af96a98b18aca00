package pipeline

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/io/nifti"
	"gonum.org/v1/gonum/floats"
)

const sfcicaFixtureVolumes = 20

// sfcicaFixture is a small sound study of four scans and four networks, to spoil.
type sfcicaFixture struct {
	t        *testing.T
	dir      string
	grid     volume.Grid
	scans    string
	settings []string
}

func newSfcicaFixture(t *testing.T) *sfcicaFixture {
	f := &sfcicaFixture{t: t, dir: t.TempDir(), scans: "subject,condition,bold,sc\n", settings: []string{"template = 'template.nii.gz'"},
		grid: volume.Grid{Size: [3]int{14, 14, 14}, Affine: volume.Affine{{10, 0, 0, -65}, {0, 10, 0, -65}, {0, 0, 10, -65}}}}
	f.image("template.nii.gz", f.grid, f.maps())
	for s := range 4 {
		f.image(fmt.Sprintf("s%d.nii.gz", s), f.grid, f.scan(s))
		f.write(fmt.Sprintf("s%d.csv", s), fmt.Sprintf("0,90,0,%d\n90,0,5,0\n0,5,0,40\n%[1]d,0,40,0\n", 20*s))
		f.scans += fmt.Sprintf("s%d,rest,s%[1]d.nii.gz,s%[1]d.csv\n", s)
	}
	return f
}

var sfcicaFixtureCentres = [][3]float64{{-35, 5, 5}, {35, 5, 5}, {5, 35, -15}, {5, -35, -15}}

func (f *sfcicaFixture) maps() (maps []float32) {
	for _, centre := range sfcicaFixtureCentres {
		for index := range f.grid.Len() {
			maps = append(maps, float32(math.Exp(-math.Pow(volume.Distance(f.grid.World(index), centre)/15, 2))))
		}
	}
	return maps
}

func (f *sfcicaFixture) scan(seed int) (data []float32) {
	rng, maps := rand.New(rand.NewPCG(uint64(seed), 0)), f.maps()
	for range sfcicaFixtureVolumes {
		activity := []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
		for index := range f.grid.Len() {
			v := rng.NormFloat64()
			for l, a := range activity {
				v += 10 * a * float64(maps[l*f.grid.Len()+index])
			}
			if volume.Distance(f.grid.World(index), [3]float64{}) < 62 {
				v += 1000
			}
			data = append(data, float32(v))
		}
	}
	return data
}

func (f *sfcicaFixture) image(name string, grid volume.Grid, values []float32) {
	if err := atomicfile.Write(filepath.Join(f.dir, name), func(w io.Writer) error { return nifti.Write(w, nifti.Header{Grid: grid, TR: 2}, values) }); err != nil {
		f.t.Fatal(err)
	}
}

func (f *sfcicaFixture) write(name, content string) {
	if err := atomicfile.WriteBytes(filepath.Join(f.dir, name), []byte(content)); err != nil {
		f.t.Fatal(err)
	}
}

func (f *sfcicaFixture) set(line string) { f.settings = append(f.settings, line) }

func (f *sfcicaFixture) shifted(millimetres float64) volume.Grid {
	grid := f.grid
	grid.Affine[0][3] += millimetres
	return grid
}

// tractogram gives all scans one streamline between two points, in place of SC.
func (f *sfcicaFixture) tractogram(from, to float32) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	raw, _ := binary.Append([]byte("mrtrix tracks\nEND\n"), binary.LittleEndian, []float32{from, 5, 5, to, 5, 5, nan, nan, nan, inf, inf, inf})
	f.write("fibres.tck", string(raw))
	f.scans = strings.Replace(f.scans, ",sc", ",note", 1)
	f.set("tractogram = 'fibres.tck'")
}

func (f *sfcicaFixture) study() string { return sfcicaStudy(f.t, f.dir, f.scans, f.settings...) }

func TestSfcicaNamesBadInputBeforeTheRun(t *testing.T) {
	const centre = 7 + 14*(7+14*7)
	withNaN := func(f *sfcicaFixture, from, to int) {
		data := f.scan(1)
		copy(data[9*f.grid.Len()+from:], slices.Repeat([]float32{float32(math.NaN())}, to-from))
		f.image("s1.nii.gz", f.grid, data)
	}
	mask := func(f *sfcicaFixture, grid volume.Grid, value float32) {
		f.image("mask.nii.gz", grid, slices.Repeat([]float32{value}, grid.Len()))
		f.set("mask = 'mask.nii.gz'")
	}
	for _, c := range []struct {
		severity study.Severity
		want     string
		spoil    func(*sfcicaFixture)
	}{
		{study.Error, "s1.nii.gz: expected a 4D BOLD series, found a single 3D volume", func(f *sfcicaFixture) { f.image("s1.nii.gz", f.grid, f.scan(1)[:f.grid.Len()]) }},
		{study.Error, "s1.nii.gz: it has 3 volumes, fewer than the template's 4", func(f *sfcicaFixture) { f.image("s1.nii.gz", f.grid, f.scan(1)[:3*f.grid.Len()]) }},
		{study.Error, "template.nii.gz: the template barely overlaps", func(f *sfcicaFixture) { f.image("template.nii.gz", f.shifted(115), f.maps()) }},
		{study.Warning, "mostly outside the mask, so their estimates will be poor: ICN 2", func(f *sfcicaFixture) { f.image("template.nii.gz", f.shifted(30), f.maps()) }},
		{study.Error, "flat or empty there: ICN 5", func(f *sfcicaFixture) {
			f.image("template.nii.gz", f.grid, append(f.maps(), make([]float32, f.grid.Len())...))
		}},
		{study.Error, "fibres.tck: the tractogram barely overlaps", func(f *sfcicaFixture) { f.tractogram(90, 160) }},
		{study.Error, "s2.csv: expected an SC of 4 x 4, a row for each of the template's networks, found 3 x 3", func(f *sfcicaFixture) { f.write("s2.csv", "0,1,2\n1,0,3\n2,3,0\n") }},
		{study.Error, "or exclude them (s3 rest)", func(f *sfcicaFixture) { f.scans = strings.Replace(f.scans, "s3.csv", "", 1) }},
		{study.Warning, "s1.nii.gz: it has NaN or infinite voxels in the brain (2)", func(f *sfcicaFixture) { withNaN(f, centre, centre+2) }},
		{study.Note, "s1.nii.gz: it has NaN or infinite voxels, which lie outside", func(f *sfcicaFixture) { withNaN(f, 0, 3) }},
		{study.Error, "brain voxels are NaN", func(f *sfcicaFixture) { withNaN(f, 0, f.grid.Len()) }},
		{study.Error, "mask.nii.gz: the mask is empty: every voxel is 0", func(f *sfcicaFixture) { mask(f, f.grid, 0) }},
		{study.Error, "mask.nii.gz: the mask is empty where the scans lie", func(f *sfcicaFixture) { mask(f, f.shifted(500), 1) }},
		{study.Warning, "s3.nii.gz: its brain lies", func(f *sfcicaFixture) { f.image("s3.nii.gz", f.shifted(40), f.scan(3)) }},
		{study.Warning, "template.txt: map 4 of the template's 4 is in no domain", func(f *sfcicaFixture) { f.write("template.txt", "SM, 1, 2\r\nVI, 3") }},
		{study.Error, "needs a template", func(f *sfcicaFixture) { f.settings = nil }},
		{study.Error, `found "1-9"`, func(f *sfcicaFixture) { f.set("pairs = '1-2, 1-9'") }},
	} {
		f := newSfcicaFixture(t)
		c.spoil(f)
		m, request := requestFor(t, "sfcica", f.study())
		readiness := m.Check(t.Context(), request.Study, request.Cohort)
		problems := slices.Concat(request.Cohort.Problems, readiness.Problems)
		if !slices.ContainsFunc(problems, func(p study.Problem) bool { return p.Severity == c.severity && strings.Contains(p.String(), c.want) }) {
			t.Errorf("expected the %s %q, found %v", c.severity, c.want, problems)
		}
		if outcome, err := m.Run(t.Context(), request); (err != nil) != (c.severity == study.Error) || exists(filepath.Join(outcome.Dir, "failed_scans.tsv")) {
			t.Errorf("after %q, the run gave %v, or lost a scan", c.want, err)
		}
	}
}

func TestSfcicaTakesAFolderOfMapsAndAMirroredScan(t *testing.T) {
	f := newSfcicaFixture(t)
	f.tractogram(-35, 35)
	m, request := requestFor(t, "sfcica", f.study())
	if readiness := m.Check(t.Context(), request.Study, request.Cohort); len(readiness.Problems) > 0 || readiness.Memory == 0 {
		t.Errorf("a sound study gave %+v", readiness)
	}
	plain := mustRun(t, "sfcica", f.study())

	mirrored := volume.Grid{Size: f.grid.Size, Affine: f.grid.Affine.After(volume.Affine{{-1, 0, 0, 13}, {0, 1}, {0, 0, 1}})}
	mirror := func(values []float32) []float32 {
		for row := range slices.Chunk(values, 14) {
			slices.Reverse(row)
		}
		return values
	}
	f.image("s0.nii.gz", mirrored, mirror(f.scan(0)))
	for l, name := range []string{"ic1", "ic2", "ic10", "ic11"} {
		f.image("maps/"+name+".nii.gz", mirrored, mirror(f.maps())[l*f.grid.Len():][:f.grid.Len()])
	}
	f.write("maps/._ic1.nii.gz", "litter")
	f.write("maps/domains.txt", "SM, 1, 2\r\nVI-OT, 3,4")
	turned := mustRun(t, "sfcica", f.study(), "template=maps")

	want, first := plain.Array("fnc_sfcica.npy")
	got, second := turned.Array("fnc_sfcica.npy")
	sc, third := turned.Array("sc.npy")
	if first != nil || second != nil || third != nil || !floats.EqualApprox(got.Data, want.Data, 1e-9) || sc.Data[1] != 1 || floats.Sum(sc.Data) != 8 {
		t.Errorf("the layout of the files changed FNC, or SC is wrong (%v, %v, %v)", first, second, third)
	}
	if r := turned.Regions[2]; r.Name != "ic10" || r.Network != "VI-OT" || r.Centre != sfcicaFixtureCentres[2] {
		t.Errorf("the third network is %+v", r)
	}
}
