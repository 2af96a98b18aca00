// Package bold reads fMRI volumes, and the masks, templates and label volumes
// that go with them, into what the analyses take.
package bold

import (
	"context"
	"fmt"
	"math"

	"github.com/pbnjay/memory"
	"github.com/braid/braid/io/nifti"
)

// Open starts reading a 4D image, and refuses anything that is not a series of volumes.
func Open(path string) (*nifti.Reader, error) {
	r, err := openVolumes(path)
	if err != nil {
		return nil, err
	}
	if r.Volumes() < 2 {
		r.Close()
		return nil, fmt.Errorf("%s: expected a 4D BOLD series, found a single 3D volume (%s); choose the preprocessed time series, or join its volumes into one file", path, size(r.Grid.Size))
	}
	return r, nil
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

// eachVolume calls use with each of a newly opened image's volumes, in one
// buffer that it reuses.
func eachVolume(ctx context.Context, r *nifti.Reader, use func(t int, values []float32)) error {
	values := make([]float32, r.Grid.Len())
	for t := range r.Volumes() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.Next(values); err != nil {
			return err
		}
		use(t, values)
	}
	return nil
}

// Voxels returns the chosen voxels of a newly opened image as time x voxels, in
// buffer if that is large enough.
func Voxels(ctx context.Context, r *nifti.Reader, chosen []int, buffer []float32) ([]float32, error) {
	need := r.Volumes() * len(chosen)
	if cap(buffer) < need {
		if err := fits(r.Files[0], 4*need); err != nil {
			return nil, err
		}
		buffer = make([]float32, need)
	}
	return buffer[:need], eachVolume(ctx, r, func(t int, values []float32) {
		row := buffer[t*len(chosen) : (t+1)*len(chosen)]
		for i, index := range chosen {
			row[i] = values[index]
		}
	})
}

func finite(v float32) bool { return math.Float32bits(v)&0x7f800000 != 0x7f800000 }

func size(s [3]int) string { return fmt.Sprintf("%d x %d x %d", s[0], s[1], s[2]) }

// fits refuses an allocation that would end the program instead of failing.
func fits(path string, bytes int) error {
	if total := memory.TotalMemory(); total > 0 && uint64(bytes) > total {
		return fmt.Errorf("%s: its voxels need %.1f GB of memory, and this computer has %.1f GB; use a smaller mask, larger voxels or a larger computer", path, float64(bytes)/1e9, float64(total)/1e9)
	}
	return nil
}
