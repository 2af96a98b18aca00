package render

import "testing"

// screen is a window's figure pane of 1000 x 650 pixels.
var screen = Page{WidthMM: 1000 * mmPerInch / 110, HeightMM: 650 * mmPerInch / 110, DPI: 110, Title: "Trait 1", Notice: "Simulated data"}

func BenchmarkRedraw(b *testing.B) {
	regions := someRegions(374, 8, false)
	for _, s := range []sample{
		{"matrix", signedMatrix(regions)},
		{"split", splitMatrix(regions)},
		{"mask", maskMatrix(regions)},
		{"matrix of 1000", signedMatrix(someRegions(1000, 17, false))},
		{"bars", regionBars(regions)},
		{"violins of 69751 edges", someViolins(tasks, 69751/len(tasks), "")},
		{"scatter of 69751 edges", Scatter{Series: []Points{{X: noise(1, 69751, 0, 1), Y: noise(2, 69751, 0, 1)}}}},
		{"grid", paperFigure(regions)},
	} {
		b.Run(s.name, func(b *testing.B) {
			page := screen
			page.Selection.Regions = []int{5}
			for b.Loop() {
				paint(b, s.chart, page)
			}
		})
	}
}

func BenchmarkHover(b *testing.B) {
	picture := paint(b, signedMatrix(someRegions(374, 8, false)), screen)
	for b.Loop() {
		if _, ok := picture.At(500, 300); !ok {
			b.Fatal("nothing under the pointer")
		}
	}
}

func paint(t testing.TB, chart Chart, page Page) *Picture {
	t.Helper()
	picture, err := Paint(chart, page)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}
