// Package scene draws meshes, rods and balls in software, with a depth buffer,
// smooth shading and four samples a pixel. The picture does not depend on the
// number of cores.
package scene

import "math"

// Vec is a point or direction in world millimetres.
type Vec = [3]float32

// Dot returns the scalar product.
func Dot(a, b Vec) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func blend(a Vec, s float32, b Vec, t float32) Vec {
	return Vec{s*a[0] + t*b[0], s*a[1] + t*b[1], s*a[2] + t*b[2]}
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }

// Pose gives the world directions of the picture's right, its top, and the viewer.
type Pose struct{ Right, Up, Toward Vec }

// Facing returns the pose of a viewer in one direction, with another upwards.
func Facing(toward, up Vec) Pose {
	right := Vec{up[1]*toward[2] - up[2]*toward[1], up[2]*toward[0] - up[0]*toward[2], up[0]*toward[1] - up[1]*toward[0]}
	return Pose{right, up, toward}
}

// Turned returns the pose after the near side of the scene has been dragged to
// the right by azimuth degrees, and then downwards by elevation.
func (p Pose) Turned(azimuth, elevation float64) Pose {
	turn := func(a, b Vec, degrees float64) (Vec, Vec) {
		if degrees-degrees != 0 {
			return a, b
		}
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		return blend(a, float32(cos), b, float32(sin)), blend(b, float32(cos), a, float32(-sin))
	}
	p.Right, p.Toward = turn(p.Right, p.Toward, azimuth)
	p.Toward, p.Up = turn(p.Toward, p.Up, elevation)
	return p
}

// See returns how far a point lies to the right, upwards and towards the viewer.
func (p *Pose) See(v Vec) Vec { return Vec{Dot(v, p.Right), Dot(v, p.Up), Dot(v, p.Toward)} }

// Camera is an orthographic view.
type Camera struct {
	Pose
	// Left and Top are the corner of the picture, in millimetres as See gives them.
	Left, Top     float32
	PixelsPerMM   float32
	Width, Height int
}

// samples is the number of samples along each side of a pixel.
const samples = 2

// project returns a point in samples from the top left, where the centres of
// samples are whole numbers, and its height towards the viewer in millimetres.
func (c *Camera) project(v Vec) (x, y, z float32) {
	seen, scale := c.See(v), samples*c.PixelsPerMM
	return (seen[0]-c.Left)*scale - 0.5, (c.Top-seen[1])*scale - 0.5, seen[2]
}
