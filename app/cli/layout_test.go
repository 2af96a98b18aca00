package cli

import (
	"fmt"
	"testing"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/render"
)

// reviewAll fails for text that overlaps, leaves the page or has a size that
// the preset forbids; and, if whole is set, for text that had to be shortened.
func reviewAll(t *testing.T, dir string, whole bool) {
	t.Helper()
	set, err := figures.Open(dir)
	must(t, err)
	for _, figure := range set.Figures() {
		drawing, err := set.Draw(figure, set.View(figure))
		must(t, err)
		if figure.Title == "" || figure.Help == "" || drawing.Caption == "" {
			t.Errorf("%s lacks a title, help or caption", figure.Name)
		}
		for _, preset := range render.Presets() {
			page, err := export.Options{Format: "pdf", Preset: preset.Name}.Page(drawing.Page)
			must(t, err)
			warnings, clashes, err := render.Review(drawing.Chart, page.Roomy(drawing.Chart))
			must(t, err)
			if len(clashes) > 0 || whole && len(warnings) > 0 {
				t.Errorf("%s of %s for %s: %.300q %.300q", figure.Name, set.Folder.Run.Method, preset.Name, clashes, warnings)
			}
		}
	}
}

func TestTheExamplesFiguresShowAllTheirText(t *testing.T) {
	slow(t)
	for _, run := range exampleRuns {
		t.Run(run.name, func(t *testing.T) {
			t.Parallel()
			reviewAll(t, run.results(t), true)
		})
	}
}

func longName(kind string, i int) string {
	if kind == "region" || kind == "network" {
		return fmt.Sprintf("%03d %.36s", i, "Dorsomedial prefrontal and cingulate cortex")
	}
	return plainName(kind, i)
}

func TestNoTextOverlapsAtAnySize(t *testing.T) {
	slow(t)
	for _, size := range [][2]int{{16, 1}, {70, 17}, {374, 1}, {1000, 17}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			t.Parallel()
			study := smallStudy{size[0], size[1], longName}.write(t)
			for _, method := range matrixMethods {
				reviewAll(t, runSmall(t, method, study), false)
			}
		})
	}
}
