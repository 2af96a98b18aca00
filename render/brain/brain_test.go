package brain

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/gifti"
	"github.com/braid/braid/render"
	"github.com/braid/braid/resources/braintemplate"
	"github.com/braid/braid/resources/testdata/outside"
)

// blocks gives each point a region by its side and its 30 mm cell in y and z.
func blocks(side int, h Hemisphere) Hemisphere {
	for _, p := range h.Surface.Points {
		h.Regions = append(h.Regions, int32(side*64+int(p[1]+120)/30*8+int(p[2]+90)/30))
	}
	return h
}

var testCortex = sync.OnceValue(func() *Cortex {
	halves := braintemplate.Cortex()
	return NewCortex(
		blocks(0, Hemisphere{Surface: halves[0].Mesh, Depth: halves[0].Depth}),
		blocks(1, Hemisphere{Surface: halves[1].Mesh, Depth: halves[1].Depth}))
})

// randomCircuit has the even regions on the left.
func randomCircuit(n, networks, edges int, name string) Circuit {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	c := Circuit{Weights: make([]float64, connectome.EdgeCount(n)), Scale: render.Scale{Label: "Weight"}}
	for i := range n {
		c.Regions.Names = append(c.Regions.Names, fmt.Sprint(name, i))
		c.Regions.Networks = append(c.Regions.Networks, fmt.Sprint("Network ", i/2%networks))
		c.Centres = append(c.Centres, [3]float64{float64(i%2*2-1) * (8 + 45*random.Float64()), 130*random.Float64() - 85, 70*random.Float64() - 15})
	}
	for _, e := range random.Perm(len(c.Weights))[:edges] {
		c.Weights[e] = 0.1 + random.Float64()
	}
	return c
}

func paint(t testing.TB, chart render.Chart, style render.Style, selection render.Selection) *render.Picture {
	t.Helper()
	p, err := render.Paint(chart, render.Page{WidthMM: 120, HeightMM: 90, DPI: 80, Style: style, Selection: selection})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// middleOf returns the mean place of the pixels that pass a test, as fractions
// of the picture, and their number.
func middleOf(p *render.Picture, chosen func(color.RGBA) bool) (x, y float64, n int) {
	size := p.Image.Rect.Size()
	for i := range size.X * size.Y {
		// The colour bar and the legend are left out.
		if i%size.X < size.X*84/100 && i/size.X < size.Y*92/100 && chosen(p.Image.RGBAAt(i%size.X, i/size.X)) {
			x, y, n = x+float64(i%size.X)+0.5, y+float64(i/size.X)+0.5, n+1
		}
	}
	return x / float64(n*size.X), y / float64(n*size.Y), n
}

func hover(p *render.Picture, x, y float64) render.Hit {
	hit, _ := p.At(x*float64(p.Image.Rect.Dx()), y*float64(p.Image.Rect.Dy()))
	return hit
}

func red(c color.RGBA) bool { return c.R > 60 && int(c.R) > 3*int(c.G) && int(c.R) > 2*int(c.B) }

// blob is a ball of radius 12 mm in a grid whose first axis runs to the left.
func blob(centre [3]float64) Maps {
	m := Maps{Grid: volume.Grid{Size: [3]int{46, 55, 46}, Affine: volume.Affine{{-4, 0, 0, 90}, {0, 4, 0, -126}, {0, 0, 4, -72}}}, Threshold: 3}
	values := make([]float32, m.Grid.Len())
	for i := range values {
		values[i] = float32(min(max(15-volume.Distance(m.Grid.World(i), centre), 0), 6))
	}
	m.Volumes = [][]float32{values}
	return m
}

func TestALeftFrontalSpotIsWhereEachViewShouldShowIt(t *testing.T) {
	spot := SurfaceMaps{testCortex(), blob([3]float64{-38, 46, 16})}
	for _, c := range []struct {
		style       render.Style
		left, upper bool
	}{
		{render.Style{View: "dorsal"}, true, true},
		{render.Style{View: "lateral and medial"}, true, true},
		{render.Style{View: "anterior"}, false, false},
		{render.Style{View: "posterior", Azimuth: 180}, false, false},
		{render.Style{View: "posterior", Elevation: 90}, true, true},
		{render.Style{View: "posterior", Azimuth: 90}, true, false}, // its left side is dragged into view
	} {
		x, y, n := middleOf(paint(t, spot, c.style, render.Selection{}), red)
		if n == 0 || (x < 0.44) != c.left || c.upper && y > 0.4 {
			t.Errorf("%+v: %d pixels around %.2f, %.2f", c.style, n, x, y)
		}
	}
	if _, _, n := middleOf(paint(t, spot, render.Style{View: "posterior"}, render.Selection{}), red); n > 0 {
		t.Errorf("%d pixels of the front show through from behind", n)
	}
}

func TestSideLettersFollowTheTurn(t *testing.T) {
	for azimuth, want := range map[float64]string{0: "LR", 180: "RL", 90: "L", -90: "R"} {
		var svg bytes.Buffer
		page := render.Page{WidthMM: 90, HeightMM: 70, DPI: 20, Style: render.Style{View: "posterior", Azimuth: azimuth}}
		if err := render.Write(&svg, "svg", Glass{Cortex: testCortex()}, page); err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, before := range strings.Split(svg.String(), "</text>") {
			if strings.HasSuffix(before, ">L") || strings.HasSuffix(before, ">R") {
				got += before[len(before)-1:]
			}
		}
		if got != want {
			t.Errorf("turned by %g from behind: letters %q, want %q", azimuth, got, want)
		}
	}
}

func blockSurface(cortex *Cortex) Surface {
	return Surface{Cortex: cortex, Regions: randomCircuit(128, 7, 0, "r").Regions, Values: make([]float64, 128), Scale: render.Scale{Label: "Load"}}
}

func TestHoverNamesTheLitRegionWhenTurnedAndZoomed(t *testing.T) {
	const region = 3*8 + 4 // y from -30 to 0, z from 30 to 60
	s := blockSurface(testCortex())
	s.Values[region] = 2.5
	areas := map[float64]int{}
	for _, zoom := range []float64{1, 1.5} {
		p := paint(t, s, render.Style{View: "dorsal", Azimuth: 55, Elevation: -10, Zoom: zoom}, render.Selection{})
		x, y, n := middleOf(p, red)
		if hit := hover(p, x, y); !slices.Equal(hit.Selection.Regions, []int{region}) || !strings.Contains(hit.Text, "Load: 2.5") {
			t.Errorf("zoom %g: %+v", zoom, hit)
		}
		areas[zoom] = n
	}
	if ratio := float64(areas[1.5]) / float64(areas[1]); math.Abs(ratio-2.25) > 0.2 {
		t.Errorf("a zoom of 1.5 made the region %.2f times as large", ratio)
	}
}

func TestSelectionOutlinesItsRegion(t *testing.T) {
	const region = 64 + 3*8 + 5
	p := paint(t, blockSurface(testCortex()), render.Style{View: "dorsal", FontSize: 4}, render.Selection{Regions: []int{region}})
	x, y, n := middleOf(p, func(c color.RGBA) bool { return c.R < 70 && c.R > c.B })
	if n < 30 || !slices.Equal(hover(p, x, y).Selection.Regions, []int{region}) {
		t.Errorf("%d dark pixels around %+v", n, hover(p, x, y))
	}
}

func TestRodsAreColouredByDirectionAndPicked(t *testing.T) {
	for axis, view := range []string{"dorsal", "dorsal", "posterior"} {
		c := Circuit{Regions: render.Regions{Names: []string{"a", "b"}}, Centres: [][3]float64{{-30, -40, 0}, {-30, -40, 0}}, Weights: []float64{0.5}}
		c.Centres[1][axis] += 55
		p := paint(t, Glass{testCortex(), c}, render.Style{View: view + byDirection}, render.Selection{})
		x, y, n := middleOf(p, func(c color.RGBA) bool {
			parts := [3]int{int(c.R), int(c.G), int(c.B)}
			return parts[axis] > 60+parts[(axis+1)%3] && parts[axis] > 60+parts[(axis+2)%3]
		})
		if hit := hover(p, x, y); n < 30 || hit.Selection.Edge == nil || !strings.Contains(hit.Text, "a – b") {
			t.Errorf("along axis %d: %d pixels of its colour, around %+v", axis, n, hit)
		}
	}
}

func TestSlicesCrossAtThePeakAndFollowAClick(t *testing.T) {
	for _, across := range []bool{false, true} {
		checkSlices(t, across)
	}
}

func checkSlices(t *testing.T, across bool) {
	centre := [3]float64{-38, -22, 28}
	s := Slices{Maps: blob(centre), Across: across}
	s.Volumes = append(s.Volumes, s.Volumes[0])
	s.UnderlayGrid, s.Underlay = braintemplate.Underlay()
	p, clicks := paint(t, s, render.Style{Cursor: &centre}, render.Selection{}), 0
	var axial []float64 // places across, of the red pixels and of the midline
	for i := range len(p.Image.Pix) / 4 {
		x, y := i%p.Image.Rect.Dx(), i/p.Image.Rect.Dx()
		if hit, ok := p.At(float64(x)+0.5, float64(y)+0.5); ok && hit.Cursor != nil && red(p.Image.RGBAAt(x, y)) {
			if clicks++; volume.Distance(*hit.Cursor, centre) > 13 {
				t.Fatalf("a click on the blob goes to %v", *hit.Cursor)
			}
			if next, _ := p.At(float64(x)+5.5, float64(y)+0.5); next.Cursor[0] != hit.Cursor[0] {
				axial = append(axial, next.Cursor[0]-hit.Cursor[0])
			}
		}
	}
	if clicks < 200 || len(axial) == 0 || slices.Min(axial) < 0 {
		t.Errorf("%d pixels of the blob; x must grow to the right in %d of them", clicks, len(axial))
	}
	if _, _, n := middleOf(paint(t, s, render.Style{Cursor: &[3]float64{38, 40, -20}}, render.Selection{}), red); n > 0 {
		t.Errorf("slices far from the blob show %d pixels of it", n)
	}
	if at := s.cursor(nil); volume.Distance(at, centre) > 9.1 {
		t.Errorf("with no cursor the slices cross at %v", at)
	}
}

func TestNumbersCountEveryEdgeThoughFewerAreDrawn(t *testing.T) {
	c := randomCircuit(80, 3, 2*MostEdges, "r")
	tables := render.NumbersOf(Glass{Circuit: c})
	square := connectome.Square(80, c.Weights)
	want := 0.0
	for _, w := range square[80*7:][:80] {
		want += w
	}
	if got := tables[1].Columns[2].Values[7]; tables[0].Rows() != 2*MostEdges || math.Abs(got-want) > 1e-12 {
		t.Errorf("%d edges; strength %g, want %g", tables[0].Rows(), got, want)
	}
	for _, uniform := range []bool{false, true} {
		for i := range c.Weights {
			if uniform {
				c.Weights[i] = math.Ceil(c.Weights[i] / 2)
			}
		}
		paint(t, chartFunc(func(canvas render.Canvas) {
			drawn := c.prepare(canvas).drawn
			if weakest := drawn[0].weight; len(drawn) != MostEdges || !uniform && weakest < 0.55 || uniform && drawn[0].ends[0] != 0 {
				t.Errorf("%d edges drawn, from %+v", len(drawn), drawn[0])
			}
		}), render.Style{}, render.Selection{})
	}
}

type chartFunc func(render.Canvas)

func (f chartFunc) Draw(c render.Canvas) { f(c) }

func TestNoTextClashesAtAnySize(t *testing.T) {
	for _, n := range []int{16, 70, 374, 1000} {
		for _, networks := range []int{1, 17} {
			c := randomCircuit(n, networks, 3*n, strings.Repeat("Wide", 9))
			maps := blob([3]float64{})
			maps.Labels = c.Regions.Names[:1]
			for _, chart := range []render.Chart{Connectogram{c}, Glass{testCortex(), c}, Surface{Cortex: testCortex(), Regions: c.Regions}, Slices{Maps: maps}} {
				for _, width := range []float64{3, 89, 183} {
					_, clashes, err := render.Review(chart, render.Page{WidthMM: width, HeightMM: 0.8 * width, DPI: 5})
					if err != nil || clashes != nil && width > 3 {
						t.Errorf("%T, %d regions, %g mm: %v %v", chart, n, width, clashes, err)
					}
				}
			}
		}
	}
}

func TestPixelsDoNotDependOnTheCores(t *testing.T) {
	chart := render.Grid{Panels: []render.Panel{{Chart: blockSurface(testCortex())}, {Chart: Glass{testCortex(), randomCircuit(60, 7, 200, "r")}}}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := paint(t, chart, render.Style{}, render.Selection{})
	runtime.GOMAXPROCS(4)
	if !bytes.Equal(alone.Image.Pix, paint(t, chart, render.Style{}, render.Selection{}).Image.Pix) {
		t.Error("one core and four give different pixels")
	}
}

// BenchmarkTurn paints whole frames of 1000 x 650 pixels, and at the 60% of that
// which the window uses while a brain is dragged.
func BenchmarkTurn(b *testing.B) {
	var halves [2]Hemisphere
	for side, letter := range sideLetter {
		path := outside.Shared(b, "data", "surf-fslr32k", "S1200."+letter+".midthickness_MSMAll.32k_fs_LR.surf.gii")
		data, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		file, err := gifti.Decode(path, data)
		if err != nil {
			b.Fatal(err)
		}
		if halves[side].Surface, err = file.Mesh(); err != nil {
			b.Fatal(err)
		}
	}
	fsLR, circuit := NewCortex(blocks(0, halves[0]), blocks(1, halves[1])), randomCircuit(374, 7, 400, "r")
	slices := Slices{Maps: blob([3]float64{})}
	slices.Volumes = append(slices.Volumes, slices.Volumes[0], slices.Volumes[0])
	slices.UnderlayGrid, slices.Underlay = braintemplate.Underlay()
	for _, c := range []struct {
		name, view string
		chart      render.Chart
	}{
		{"32k-dorsal", "dorsal", blockSurface(fsLR)}, {"32k-four-views", "", blockSurface(fsLR)}, {"built-in-four-views", "", blockSurface(testCortex())},
		{"glass", "", Glass{fsLR, circuit}}, {"connectogram", "", Connectogram{circuit}}, {"slices", "", slices},
	} {
		for _, dpi := range []float64{100, 60} {
			b.Run(fmt.Sprintf("%s/%v%%", c.name, dpi), func(b *testing.B) {
				page := render.Page{WidthMM: 254, HeightMM: 165.1, DPI: dpi, Style: render.Style{View: c.view}}
				paint(b, c.chart, page.Style, render.Selection{})
				for b.Loop() {
					page.Style.Azimuth += 7
					if _, err := render.Paint(c.chart, page); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
			})
		}
	}
}
