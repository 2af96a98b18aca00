// Package bold reads fMRI volumes, and the masks, templates and label volumes
// that go with them, into what the analyses take.
package bold

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/io/nifti"
)

// ErrNotSeries is within the error for a sound image of the wrong kind.
var ErrNotSeries = errors.New("expected a 4D BOLD series")

// Open starts reading a 4D image, and refuses anything that is not a series of volumes.
func Open(path string) (*nifti.Reader, error) {
	r, err := nifti.Open(path)
	switch {
	case err != nil:
		return nil, err
	case r.IsCIFTI():
		err = fmt.Errorf("%s: %w, found a CIFTI file, which holds surface data; choose the volume version", path, ErrNotSeries)
	case r.Volumes() < 2:
		err = fmt.Errorf("%s: %w, found a single 3D volume (%s); choose the preprocessed time series, or join its volumes into one file", path, ErrNotSeries, Size(r.Grid))
	default:
		return r, nil
	}
	r.Close()
	return nil, err
}

func openVolumes(path string) (*nifti.Reader, error) {
	r, err := nifti.Open(path)
	if err != nil {
		return nil, err
	}
	if r.IsCIFTI() {
		r.Close()
		return nil, fmt.Errorf("%s: expected NIfTI volumes, found a CIFTI file, which holds surface data; choose the volume version", path)
	}
	return r, nil
}

// readSingle reads an image that must be one volume; what names its role.
func readSingle(path, what string) (*nifti.Image, error) {
	r, err := openVolumes(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if r.Volumes() != 1 {
		return nil, fmt.Errorf("%s: expected %s of one 3D volume, found %d volumes", path, what, r.Volumes())
	}
	data, err := r.Rest()
	return &nifti.Image{Header: r.Header, Data: data}, err
}

// eachVolume calls use with the first count volumes of a newly opened image, on
// a grid. use must not keep the values.
func eachVolume(ctx context.Context, r *nifti.Reader, grid volume.Grid, count int, use func(t int, values []float32) error) error {
	stored, same := make([]float32, r.Grid.Len()), r.Grid.Same(grid)
	for t := range count {
		if err := errors.Join(ctx.Err(), r.Next(stored)); err != nil {
			return err
		}
		values := stored
		if !same {
			values = volume.Linear(stored, r.Grid, grid)
		}
		if err := use(t, values); err != nil {
			return err
		}
	}
	return nil
}

func finite(v float32) bool { return math.Float32bits(v)&0x7f800000 != 0x7f800000 }

// Size describes a grid for a message.
func Size(g volume.Grid) string {
	step := g.Affine.VoxelSize()
	return fmt.Sprintf("%d x %d x %d voxels of %.3g x %.3g x %.3g mm", g.Size[0], g.Size[1], g.Size[2], step[0], step[1], step[2])
}

// Fits refuses to hold so many voxels of an image over all its volumes, if the
// attempt would end the program.
func Fits(r *nifti.Reader, voxels int) error {
	if need, total := 4*int64(voxels)*int64(r.Volumes()), machine.Memory(); total > 0 && need > total {
		return fmt.Errorf("%s: its voxels need %s of memory, and this computer has %s; use a smaller mask, larger voxels or a larger computer", r.Files[0], machine.Size(need), machine.Size(total))
	}
	return nil
}
