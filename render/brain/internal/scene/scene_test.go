package scene

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/analysis/mesh"
)

// octahedron is convex, so half its faces' projected area is what it covers.
func octahedron(centre Vec, radius float32) *Body {
	m := &mesh.Mesh{Triangles: [][3]int32{{0, 2, 4}, {2, 1, 4}, {1, 3, 4}, {3, 0, 4}, {2, 0, 5}, {1, 2, 5}, {3, 1, 5}, {0, 3, 5}}}
	for i := range 6 {
		p := centre
		p[i/2] += radius * float32(1-i%2*2)
		m.Points = append(m.Points, p)
	}
	return NewBody(m, make([]float32, 6))
}

func covered(s Scene, pose Pose) (area float64, partial int) {
	picture := s.Render(Camera{Pose: pose, Left: -50, Top: 50, PixelsPerMM: 2, Width: 200, Height: 200})
	for i := 3; i < len(picture.Pix); i += 4 {
		if area += float64(picture.Pix[i]) / 255 / 4; picture.Pix[i] != 0 && picture.Pix[i] != 255 {
			partial++
		}
	}
	return area, partial
}

func TestShapesCoverTheirTrueAreaFromAnySide(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		pose := Facing(Vec{0, 0, 1}, Vec{0, 1, 0}).Turned(360*random.Float64(), 360*random.Float64())
		faces := 0.0
		for i := range 4 {
			faces += 40 * 40 / 2 * math.Abs(float64(Dot(pose.Toward, Vec{1, float32(i&1*2 - 1), float32(i&2 - 1)})))
		}
		area, partial := covered(Scene{Skins: []Skin{{Body: octahedron(Vec{}, 40)}}}, pose)
		// Only the outline may be partly covered: a crack between triangles would add to it.
		if math.Abs(area/faces-1) > 0.005 || partial == 0 || partial > 500 {
			t.Errorf("octahedron: area %.1f, want %.1f; %d pixels partly covered", area, faces, partial)
		}
		rod := 2*8*60*math.Sqrt(1-math.Pow(float64(pose.Toward[0]), 2)) + math.Pi*8*8
		if area, _ := covered(Scene{Rods: []Rod{{From: Vec{-30}, To: Vec{30}, Radius: 8}}}, pose); math.Abs(area/rod-1) > 0.02 {
			t.Errorf("rod: area %.1f, want %.1f", area, rod)
		}
	}
}

func TestTheNearerBodyHidesTheOtherInEitherOrder(t *testing.T) {
	painted := func(z float32, colour Colour) Skin {
		return Skin{Body: octahedron(Vec{0, 0, z}, 30), Values: make([]float32, 6), Shade: func(float32) (Colour, bool) { return colour, true }}
	}
	near, far := painted(0.5, Colour{1, 0, 0}), painted(0, Colour{0, 0, 1})
	for _, skins := range [][]Skin{{near, far}, {far, near}} {
		picture := Scene{Skins: skins}.Render(Camera{Pose: Facing(Vec{0, 0, 1}, Vec{0, 1, 0}), Left: -20, Top: 20, PixelsPerMM: 1, Width: 40, Height: 40})
		for i := 0; i < len(picture.Pix); i += 4 {
			if picture.Pix[i+2] > picture.Pix[i] {
				t.Fatalf("the far body shows at pixel %d", i/4)
			}
		}
	}
}

func TestAPanicInSharedWorkReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	Share(8, func(int) { panic("fault") })
}
