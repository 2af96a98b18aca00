package widgets

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"github.com/braid/braid/render"
)

// heldWork is a Background that does nothing until it is told to.
type heldWork []func() func()

func (h *heldWork) hold(work func() func()) { *h = append(*h, work) }

func (h *heldWork) finish() {
	for len(*h) > 0 {
		work := (*h)[0]
		*h = (*h)[1:]
		work()()
	}
}

type chartFunc func(render.Canvas)

func (f chartFunc) Draw(c render.Canvas) { f(c) }

func matrixOf(n int) render.Matrix {
	m := render.Matrix{Values: make([]float64, n*(n-1)/2)}
	for i := range n {
		m.Regions.Names = append(m.Regions.Names, fmt.Sprint("region", i))
	}
	for i := range m.Values {
		m.Values[i] = float64(i)
	}
	return m
}

func shownFigure(t testing.TB, chart render.Chart) (*Figure, *heldWork) {
	work := &heldWork{}
	f := NewFigure(work.hold)
	show(t, f, 600, 500)
	f.Display(chart, render.Page{})
	work.finish()
	return f, work
}

func TestLatestRequestWins(t *testing.T) {
	var drawn []int
	f, work := shownFigure(t, render.Message{Text: "first"})
	for i := range 5 {
		f.Display(chartFunc(func(render.Canvas) { drawn = append(drawn, i) }), render.Page{})
	}
	if len(drawn) > 0 {
		t.Fatal("the figure was painted on the UI thread")
	}
	if work.finish(); !slices.Equal(drawn, []int{0, 4}) {
		t.Errorf("painted %v, want the one under way and the last", drawn)
	}
}

func TestPanicInAChartBecomesAMessage(t *testing.T) {
	f, _ := shownFigure(t, chartFunc(func(render.Canvas) { panic("boom") }))
	if f.Picture() != nil || !strings.Contains(f.message.Text, "boom") {
		t.Errorf("the figure says %q", f.message.Text)
	}
}

func TestZoomKeepsTheCellUnderThePointer(t *testing.T) {
	f, work := shownFigure(t, matrixOf(20))
	// Two steps of the keys end on a cell's corner, from where its middle is known.
	f.pointer.at, f.pointer.active = fyne.NewPos(340, 110), true
	press(f, fyne.KeyDown, fyne.KeyRight)
	at := f.pointer.at.AddXY(10, 10)
	before, ok := f.hit(at)
	if !ok || before.Selection.Edge == nil {
		t.Fatalf("no cell at %v", at)
	}
	f.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: at}, Scrolled: fyne.Delta{DY: 50}})
	work.finish()
	if after, _ := f.hit(at); f.page.Style.Zoom <= 1 || after.Text != before.Text {
		t.Errorf("at zoom %g the pointer went from %q to %q", f.page.Style.Zoom, before.Text, after.Text)
	}
	f.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: at.AddXY(-60, 0)}, Dragged: fyne.Delta{DX: -60}})
	if f.page.Style.PanX == 0 {
		t.Error("dragging did not pan")
	}
	if f.TypedRune('0'); f.page.Style.Zoom != 0 || f.page.Style.PanX != 0 {
		t.Errorf("0 left the style %+v", f.page.Style)
	}
}

type turnable struct{ chartFunc }

func (turnable) Controls() render.Controls { return render.Controls{Rotate: true} }

func TestTurningEndsAtFullResolution(t *testing.T) {
	f, work := shownFigure(t, turnable{func(render.Canvas) {}})
	full := f.Picture().Image.Bounds()
	f.Dragged(&fyne.DragEvent{Dragged: fyne.NewDelta(50, 1000)})
	if work.finish(); f.Picture().Image.Bounds().Dx() >= full.Dx() || f.page.Style.Azimuth != 20 || f.page.Style.Elevation != 90 {
		t.Errorf("during the drag: %v, %+v", f.Picture().Image.Bounds(), f.page.Style)
	}
	f.DragEnd()
	if work.finish(); f.Picture().Image.Bounds() != full {
		t.Errorf("after the drag the picture is %v, not %v", f.Picture().Image.Bounds(), full)
	}
}

func TestKeysPointAndPickAsTheMouseDoes(t *testing.T) {
	f, _ := shownFigure(t, matrixOf(40))
	var picked [][2]int
	f.OnPick = func(hit render.Hit) { picked = append(picked, *hit.Selection.Edge) }
	at := fyne.NewPos(370, 130)
	f.MouseMoved(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}})
	if f.pointer.tip.Hidden {
		t.Error("hovering shows no tooltip")
	}
	test.TapAt(f, at)
	press(f, fyne.KeyRight, fyne.KeyReturn, fyne.KeyUp, fyne.KeyReturn)
	row, column := picked[0][0], picked[0][1]
	if want := [][2]int{{row, column}, {row, column + 1}, {row - 1, column + 1}}; !slices.Equal(picked, want) {
		t.Errorf("picked %v, want %v", picked, want)
	}
}

func BenchmarkHover374Regions(b *testing.B) {
	f, _ := shownFigure(b, matrixOf(374))
	for i := 0; b.Loop(); i++ {
		f.MouseMoved(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(float32(100+i%300), float32(100+i%271))}})
	}
}
