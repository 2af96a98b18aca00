package braintemplate

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/resources/testdata/outside"
)

func TestSizeAndNotice(t *testing.T) {
	if size := len(cortexFile) + len(underlayFile); size > 3e6 {
		t.Errorf("the built-in brain takes %d bytes", size)
	}
	notice, err := os.ReadFile("NOTICE")
	if err != nil {
		t.Fatal(err)
	}
	for _, credit := range []string{"Louis Collins", "Holmes", "Chris Rorden", "Redistributions in binary form"} {
		if !strings.Contains(string(notice), credit) {
			t.Errorf("the notice lacks %q", credit)
		}
	}
}

// AAL was drawn on the same brain, so it says where its cortex is.
func TestEachHemisphereLiesInItsOwnCortex(t *testing.T) {
	aal, err := nifti.Read(outside.Installed(t, "/usr/share/mricron/templates/aal.nii.gz"))
	if err != nil {
		t.Fatal(err)
	}
	toVoxel, _ := aal.Grid.Affine.Inverse()
	for side, h := range Cortex() {
		if err := h.Mesh.Check(); err != nil || math.Abs(h.Mesh.Volume()/1000-600) > 60 {
			t.Fatalf("%v; %g ml", err, h.Mesh.Volume()/1000)
		}
		var points, own, cerebellar float64
		for i, p := range h.Mesh.Points {
			if h.Wall[i] {
				continue
			}
			label := int(aal.Data[aal.Grid.Nearest(toVoxel.Apply([3]float64{float64(p[0]), float64(p[1]), float64(p[2])}))])
			if points++; label > 90 {
				cerebellar++
			} else if label > 0 && (label+1)%2 == side {
				own++
			}
		}
		if t.Logf("%.3f own, %.4f cerebellar", own/points, cerebellar/points); own < 0.9*points || cerebellar > 0.01*points {
			t.Errorf("of %g points, %g lie in the hemisphere's own regions and %g in the cerebellum", points, own, cerebellar)
		}
	}
}

func TestUnderlayLiesWhereItsSourceDoes(t *testing.T) {
	source, err := nifti.Read(outside.Installed(t, "/usr/share/mricron/templates/ch2bet.nii.gz"))
	if err != nil {
		t.Fatal(err)
	}
	grid, values := Underlay()
	var tissue, agreeing float64
	for i, v := range volume.Nearest(source.Data, source.Grid, grid) {
		if v > 100 { // white matter, since the outer edge is feathered
			if tissue++; math.Abs(float64(22+98*values[i]-v)) < 2 {
				agreeing++
			}
		}
	}
	if tissue < 5e5 || agreeing < 0.995*tissue {
		t.Errorf("%g of %g voxels agree", agreeing, tissue)
	}
}
