package render_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/braid/braid/render"
)

// One chart and one page give both the picture on screen and the journal's file.
func Example() {
	chart := render.Matrix{
		Regions: render.Regions{Names: []string{"V1", "M1", "PCC"}, Networks: []string{"Visual", "Motor", "Default"}},
		Values:  []float64{0.42, -0.18, 0.05}, // V1-M1, V1-PCC, M1-PCC
		Scale:   render.Scale{Label: "r", Signed: true},
	}
	nature, err := render.PresetNamed("nature")
	if err != nil {
		log.Fatal(err)
	}
	page := nature.Page(89, 70)
	page.DPI = 100

	picture, err := render.Paint(chart, page)
	if err != nil {
		log.Fatal(err)
	}
	hit, _ := picture.At(160, 60)
	fmt.Println(hit.Text)

	var file bytes.Buffer
	if err := render.Write(&file, "pdf", chart, page); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4s\n", &file)
	// Output:
	// V1 (Visual)
	// M1 (Motor)
	// r: 0.420
	// %PDF
}
