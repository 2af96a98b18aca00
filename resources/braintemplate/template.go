// Package braintemplate is the brain that is always there: a cortex and an
// anatomical volume in MNI space, made from the Colin27 template (Holmes et al.
// 1998). The file NOTICE must go with every copy. What its functions return is
// shared and must not be changed.
package braintemplate

import (
	_ "embed"
	"sync"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/resources/braintemplate/internal/pack"
)

//go:generate go run ./internal/generate /usr/share/mricron/templates/ch2bet.nii.gz .

var (
	//go:embed cortex.zst
	cortexFile []byte
	//go:embed underlay.zst
	underlayFile []byte

	cortex   = sync.OnceValue(func() [2]pack.Hemisphere { return pack.DecodeCortex(cortexFile) })
	underlay = sync.OnceValues(func() (volume.Grid, []float32) { return pack.DecodeUnderlay(underlayFile) })
)

// Hemisphere is one half of the cortex: a closed surface within its grey matter.
type Hemisphere struct {
	Mesh *mesh.Mesh
	// Depth is each point's sulcal depth, in millimetres below the average.
	Depth []float32
	// Wall marks the medial wall, which closes the surface but is not cortex.
	Wall []bool
}

// Cortex returns the left and the right hemisphere.
func Cortex() [2]Hemisphere {
	return [2]Hemisphere{Hemisphere(cortex()[0]), Hemisphere(cortex()[1])}
}

// Underlay returns a T1-weighted image of the brain in 1 mm voxels, from 0
// (black) to 1 (white).
func Underlay() (volume.Grid, []float32) { return underlay() }
