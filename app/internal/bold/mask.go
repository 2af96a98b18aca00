package bold

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/nifti"
)

// Mask is the voxels of a grid that an analysis uses.
type Mask struct {
	Grid   volume.Grid
	Space  int   // NIfTI's code for the grid's world
	Voxels []int // indices, rising
}

// ReadMask returns which voxels of a grid lie where an image is neither 0 nor
// NaN, and the image's header.
func ReadMask(path string, grid volume.Grid) ([]bool, nifti.Header, error) {
	image, err := readSingle(path, "a mask")
	if err != nil {
		return nil, nifti.Header{}, err
	}
	counts := func(v float32) bool { return v != 0 && finite(v) }
	if !slices.ContainsFunc(image.Data, counts) {
		return nil, image.Header, fmt.Errorf("%s: the mask is empty: every voxel is 0; choose a brain mask, or none for an automatic one", path)
	}
	inside := make([]bool, grid.Len())
	for index, v := range volume.Nearest(image.Data, image.Grid, grid) {
		inside[index] = counts(v)
	}
	if !slices.Contains(inside, true) {
		return nil, image.Header, fmt.Errorf("%s: the mask is empty where the scans lie; the two must be in the same space, such as MNI", path)
	}
	return inside, image.Header, nil
}

func (m Mask) gather(dst, values []float32) {
	for i, index := range m.Voxels {
		dst[i] = values[index]
	}
}

// Stream calls use with the mask's voxels in each volume of a newly opened
// image, resampled if it has another grid. use must not keep the values, which
// are all finite.
func (m Mask) Stream(ctx context.Context, r *nifti.Reader, use func(t int, values []float32)) error {
	inside := make([]float32, len(m.Voxels))
	return eachVolume(ctx, r, m.Grid, r.Volumes(), func(t int, values []float32) error {
		for i, index := range m.Voxels {
			if inside[i] = values[index]; !finite(inside[i]) {
				return fmt.Errorf("%s: volume %d has a NaN or infinite voxel inside the mask, at %.0f mm; mend the image, or give a mask without such voxels", r.Files[0], t+1, m.Grid.World(index))
			}
		}
		use(t, inside)
		return nil
	})
}

// Write writes maps of the mask's voxels, one after another, as a .nii.gz that
// is 0 elsewhere. tr is 0 unless they are a series in time.
func (m Mask) Write(ctx context.Context, w io.Writer, description string, tr float64, maps []float32) error {
	image, err := nifti.NewWriter(w, nifti.Header{Grid: m.Grid, Space: m.Space, Description: description, TR: tr}, len(maps)/len(m.Voxels))
	if err != nil {
		return err
	}
	whole := make([]float32, m.Grid.Len())
	for inside := range slices.Chunk(maps, len(m.Voxels)) {
		for i, index := range m.Voxels {
			whole[index] = inside[i]
		}
		if err := image.Write(whole); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return image.Close()
}

// Contains returns a test of whether a point of the world lies in the mask.
func (m Mask) Contains() func(world [3]float64) bool {
	inside := make([]bool, 1+m.Grid.Len())
	for _, index := range m.Voxels {
		inside[1+index] = true
	}
	toVoxel, _ := m.Grid.Affine.Inverse()
	return func(world [3]float64) bool { return inside[1+m.Grid.Nearest(toVoxel.Apply(world))] }
}

// Signal says where on a grid an image has signal.
type Signal struct {
	// Bright marks the voxels at or above the mean of the first volume, in
	// which NaN counts as 0. Centre is their centroid in the world.
	Bright []bool
	Centre [3]float64
	// Blank marks those that are 0 in every volume read, and Broken those that
	// are NaN or infinite in any.
	Blank, Broken []bool
	// Centred says that the values spread around 0, so that Bright is no brain.
	Centred bool
}

// Inspect reads the first volume of the image at path, or the whole of it.
func Inspect(ctx context.Context, path string, grid volume.Grid, whole bool) (*Signal, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	count := 1
	if whole {
		count = r.Volumes()
	}
	s := &Signal{Bright: make([]bool, grid.Len()), Blank: slices.Repeat([]bool{true}, grid.Len()), Broken: make([]bool, grid.Len())}
	return s, eachVolume(ctx, r, grid, count, func(t int, values []float32) error {
		for index, v := range values {
			if !finite(v) {
				s.Broken[index], values[index] = true, 0
			} else if v != 0 {
				s.Blank[index] = false
			}
		}
		if t == 0 {
			s.findBright(values, grid)
		}
		return nil
	})
}

func (s *Signal) findBright(values []float32, grid volume.Grid) {
	var sum, negative, bright float64
	for _, v := range values {
		sum, negative = sum+float64(v), negative-min(0, float64(v))
	}
	s.Centred = negative > sum/4
	for index, v := range values {
		if s.Bright[index] = float64(v) >= sum/float64(len(values)); s.Bright[index] {
			bright++
			for axis, x := range grid.World(index) {
				s.Centre[axis] += (x - s.Centre[axis]) / bright
			}
		}
	}
}
