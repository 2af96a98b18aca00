// Package volume places voxel grids in the world and moves values between them.
//
// World coordinates are millimetres to the right, anterior and superior. A
// volume is a flat slice whose first axis varies fastest, as NIfTI stores it.
package volume

import "math"

// Affine maps a point p to the first three columns times p, plus the fourth.
type Affine [3][4]float64

// Apply returns the image of p.
func (a Affine) Apply(p [3]float64) [3]float64 {
	var q [3]float64
	for i := range q {
		q[i] = a[i][0]*p[0] + a[i][1]*p[1] + a[i][2]*p[2] + a[i][3]
	}
	return q
}

// After returns the map that applies b, then a.
func (a Affine) After(b Affine) Affine {
	var c Affine
	for i := range 3 {
		for j := range 4 {
			c[i][j] = a[i][0]*b[0][j] + a[i][1]*b[1][j] + a[i][2]*b[2][j]
		}
		c[i][3] += a[i][3]
	}
	return c
}

// Determinant returns the signed volume of a voxel; it is negative when the
// axes are left-handed.
func (a Affine) Determinant() float64 {
	return a[0][0]*a.cofactor(0, 0) + a[0][1]*a.cofactor(0, 1) + a[0][2]*a.cofactor(0, 2)
}

func (a Affine) cofactor(i, j int) float64 {
	i1, i2, j1, j2 := (i+1)%3, (i+2)%3, (j+1)%3, (j+2)%3
	return a[i1][j1]*a[i2][j2] - a[i1][j2]*a[i2][j1]
}

// Inverse returns the opposite map, or false if there is none.
func (a Affine) Inverse() (Affine, bool) {
	var inverse Affine
	determinant := a.Determinant()
	for i := range 3 {
		for j := range 3 {
			inverse[i][j] = a.cofactor(j, i) / determinant
			inverse[i][3] -= inverse[i][j] * a[j][3]
		}
		for _, v := range inverse[i] {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return Affine{}, false
			}
		}
	}
	return inverse, !math.IsInf(determinant, 0)
}

// VoxelSize returns the length of one step along each axis.
func (a Affine) VoxelSize() [3]float64 {
	var size [3]float64
	for j := range size {
		size[j] = math.Sqrt(a[0][j]*a[0][j] + a[1][j]*a[1][j] + a[2][j]*a[2][j])
	}
	return size
}

// Grid is a box of voxels. Affine maps voxel coordinates, counted from 0 at the
// centre of the first voxel, to the world.
type Grid struct {
	Size   [3]int
	Affine Affine
}

// Len returns the number of voxels.
func (g Grid) Len() int { return g.Size[0] * g.Size[1] * g.Size[2] }

// Index returns where voxel (i, j, k) lies in a volume, or -1 outside the grid.
func (g Grid) Index(i, j, k int) int {
	if i < 0 || j < 0 || k < 0 || i >= g.Size[0] || j >= g.Size[1] || k >= g.Size[2] {
		return -1
	}
	return i + g.Size[0]*(j+g.Size[1]*k)
}

// Nearest returns the index of the voxel that holds a point given in voxel
// coordinates, or -1 outside the grid.
func (g Grid) Nearest(p [3]float64) int {
	for axis, v := range p {
		if !(v >= -0.5 && v < float64(g.Size[axis])-0.5) {
			return -1
		}
	}
	return g.Index(int(p[0]+0.5), int(p[1]+0.5), int(p[2]+0.5))
}

// World returns the centre of the voxel with the given index.
func (g Grid) World(index int) [3]float64 { return g.Affine.Apply(g.voxel(index)) }

func (g Grid) voxel(index int) [3]float64 {
	row := index / g.Size[0]
	return [3]float64{float64(index % g.Size[0]), float64(row % g.Size[1]), float64(row / g.Size[1])}
}

// Same reports whether two grids have the same voxels in the same order, to
// within the rounding of a file's header.
func (g Grid) Same(other Grid) bool {
	const millimetres = 0.01
	if g.Size != other.Size {
		return false
	}
	for corner := range 8 {
		var p [3]float64
		for axis := range p {
			p[axis] = float64(corner >> axis & 1 * g.Size[axis])
		}
		if !(Distance(g.Affine.Apply(p), other.Affine.Apply(p)) <= millimetres) {
			return false
		}
	}
	return true
}

// Distance returns the Euclidean distance between two points.
func Distance(p, q [3]float64) float64 {
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return math.Sqrt(x*x + y*y + z*z)
}
