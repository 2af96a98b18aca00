package nifti

import (
	"fmt"
	"math"

	"github.com/braid/braid/analysis/volume"
)

// place sets the header's affine and space, and warns where they are in doubt.
func (f *fields) place(h *Header) {
	warn := func(format string, millimetres float64) {
		h.Warnings = append(h.Warnings, fmt.Sprintf(format, millimetres))
	}
	sform, qform := f.inMillimetres(f.sform), f.inMillimetres(f.qform())
	_, sformUsable := sform.Inverse()
	_, qformUsable := qform.Inverse()
	qformUsable = qformUsable && f.qformCode > 0
	switch {
	case f.sformCode > 0 && sformUsable:
		h.Grid.Affine, h.Space = sform, f.sformCode
		gap := largestGap(h.Grid, qform)
		switch {
		case qformUsable && sform.Determinant()*qform.Determinant() < 0:
			warn("its sform and qform disagree on left and right (by up to %.0f mm); the sform is used, so check which side is which", gap)
		case qformUsable && gap > 0.5:
			warn("its sform and qform disagree by up to %.1f mm; the sform is used", gap)
		}
	case qformUsable:
		h.Grid.Affine, h.Space = qform, f.qformCode
		if f.sformCode > 0 {
			h.Warnings = append(h.Warnings, "its sform is degenerate; the qform is used")
		}
	default:
		h.Grid.Affine = f.inMillimetres(f.unplaced(h.Grid.Size))
		if !h.IsCIFTI() {
			h.Warnings = append(h.Warnings, "it has neither sform nor qform, so its position and its left and right are guessed; convert it to NIfTI with an orientation")
		}
	}
}

func (f *fields) inMillimetres(a volume.Affine) volume.Affine {
	scale := 1.0
	switch f.units & 7 {
	case 1:
		scale = 1e3
	case 3:
		scale = 1e-3
	}
	return volume.Affine{{scale}, {0, scale}, {0, 0, scale}}.After(a)
}

func (f *fields) voxelSize() [3]float64 {
	size := [3]float64{1, 1, 1}
	for axis := range size {
		if step := math.Abs(f.pixdim[1+axis]); step > 1e-30 && step < 1e30 {
			size[axis] = step
		}
	}
	return size
}

func (f *fields) qform() volume.Affine {
	b, c, d := f.quaternion[0], f.quaternion[1], f.quaternion[2]
	a := 0.0
	if squares := b*b + c*c + d*d; squares < 1-1e-7 {
		a = math.Sqrt(1 - squares)
	} else {
		length := math.Sqrt(squares)
		b, c, d = b/length, c/length, d/length
	}
	rotation := volume.Affine{
		{a*a + b*b - c*c - d*d, 2 * (b*c - a*d), 2 * (b*d + a*c), f.quaternion[3]},
		{2 * (b*c + a*d), a*a + c*c - b*b - d*d, 2 * (c*d - a*b), f.quaternion[4]},
		{2 * (b*d - a*c), 2 * (c*d + a*b), a*a + d*d - b*b - c*c, f.quaternion[5]},
	}
	size := f.voxelSize()
	if f.pixdim[0] < 0 {
		size[2] = -size[2]
	}
	return rotation.After(volume.Affine{{size[0]}, {0, size[1]}, {0, 0, size[2]}})
}

// unplaced guesses as SPM and nibabel do: the first axis runs right to left,
// and the origin is the one SPM stored, or else the centre.
func (f *fields) unplaced(size [3]int) volume.Affine {
	var a volume.Affine
	step := f.voxelSize()
	step[0] = -step[0]
	for axis := range 3 {
		origin := float64(size[axis]-1) / 2
		if f.origin != [3]float64{} {
			origin = f.origin[axis] - 1
		}
		a[axis][axis], a[axis][3] = step[axis], -origin*step[axis]
	}
	return a
}

// largestGap returns how far another affine moves any corner of a grid.
func largestGap(g volume.Grid, other volume.Affine) float64 {
	gap := 0.0
	for corner := range 8 {
		var p [3]float64
		for axis := range p {
			p[axis] = float64(corner >> axis & 1 * (g.Size[axis] - 1))
		}
		gap = max(gap, volume.Distance(g.Affine.Apply(p), other.Apply(p)))
	}
	return gap
}
