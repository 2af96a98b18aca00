package ui

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/widgets"
)

// monkey clicks, types and drags at random, often before earlier work is done.
type monkey struct {
	*driver
	random *rand.Rand
	paths  []string // all that a file dialog or a drop may give
}

func oneOf[T any](m *monkey, items ...T) T { return items[m.random.IntN(len(items))] }

func TestRandomClicking(t *testing.T) {
	// BRAID_CLICKS=SEEDS goes on for longer.
	seeds, _ := strconv.Atoi(os.Getenv("BRAID_CLICKS"))
	for seed := range max(seeds, 2) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			d, data := withRun(t)
			out := t.TempDir()
			t.Chdir(out)
			m := &monkey{driver: d, random: rand.New(rand.NewPCG(uint64(seed), 7)), paths: []string{
				data, matrixPath(data, 2), filepath.Join(data, "regions.tsv"), d.doc.study.Path(), d.results.current.folder.Dir, out, filepath.Join(out, "new"), "",
			}}
			for range 250 {
				m.answers = []string{oneOf(m, m.paths...)}
				m.act()
				switch m.random.IntN(3) {
				case 0:
					m.settle()
				case 1:
					if m.loop.pending > 0 {
						m.step()
					}
				}
			}
			m.settle()
			for range 20 {
				m.dismiss()
			}
			if m.menu("About Braid"); len(m.modals) != 1 || len(m.status.tasks) > 0 {
				t.Errorf("the window no longer answers:\n%s", m.screen())
			}
		})
	}
}

// dismiss closes the top menu or dialog.
func (m *monkey) dismiss() {
	overlays := m.frame.Canvas().Overlays()
	if _, isDialog := overlays.Top().(*widget.PopUp); isDialog || overlays.Top() == nil {
		m.typedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
	} else {
		overlays.Remove(overlays.Top())
	}
}

// avoided are quitting, and the examples and the report, which are slow to write.
func avoided(label string) bool {
	return label == "Quit" || strings.HasPrefix(label, "Write a report") ||
		slices.ContainsFunc(pipeline.Examples(), func(e *pipeline.Example) bool { return strings.HasPrefix(label, e.Title) })
}

func (m *monkey) act() {
	switch chance := m.random.IntN(100); {
	case chance < 1:
		m.dropped([]fyne.URI{storage.NewFileURI(oneOf(m, m.paths[:len(m.paths)-1]...))})
	case chance < 2:
		m.frame.Resize(fyne.NewSize(1160+200*m.random.Float32(), 560+200*m.random.Float32()))
	case chance < 8:
		m.dismiss()
	case chance < 18:
		if item := oneOf(m, m.menuItems()...); !avoided(item.Label) {
			item.Action()
		}
	default:
		var controls []fyne.CanvasObject
		for _, object := range m.visible() {
			off, canBeOff := object.(fyne.Disableable)
			if _, ok := object.(fyne.Focusable); ok && (!canBeOff || !off.Disabled()) && !avoided(wording(object)) {
				controls = append(controls, object)
			}
		}
		if len(controls) > 0 {
			m.work(oneOf(m, controls...))
		}
	}
}

func (m *monkey) work(control fyne.CanvasObject) {
	at := fyne.NewPos(control.Size().Width*m.random.Float32(), control.Size().Height*m.random.Float32())
	press := func(times int) {
		for range times {
			control.(fyne.Focusable).TypedKey(&fyne.KeyEvent{Name: oneOf(m, fyne.KeyDown, fyne.KeyDown, fyne.KeyUp, fyne.KeyRight, fyne.KeyLeft, fyne.KeyEnd, fyne.KeyS)})
		}
		control.(fyne.Focusable).TypedKey(&fyne.KeyEvent{Name: oneOf(m, fyne.KeySpace, fyne.KeyReturn, fyne.KeyDown)})
	}
	switch c := control.(type) {
	case *widgets.Entry:
		c.SetText(oneOf(m, "", "0", "3", "-1", "0,5", "40", "1e400", "area", "<b>", "=1+1", "é\u200b漢", "subject", "#00ff00"))
	case *widgets.Select:
		if len(c.Options) > 0 {
			c.SetSelectedIndex(m.random.IntN(len(c.Options)))
		}
	case *widget.PopUpMenu:
		if item, ok := oneOf(m, c.Items...).(fyne.Tappable); ok {
			test.Tap(item)
		}
	case *widgets.Figure:
		c.Tapped(&fyne.PointEvent{Position: at})
		c.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: at}, Scrolled: fyne.NewDelta(0, oneOf[float32](m, -25, 0, 50))})
		c.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: at}, Dragged: fyne.NewDelta(at.Y-100, at.X-100)})
		c.DragEnd()
		press(2)
	case *widgets.Table, *widgets.List, *widget.GridWrap:
		press(1 + m.random.IntN(5))
	case fyne.Tappable:
		test.TapAt(c, at)
	}
}
