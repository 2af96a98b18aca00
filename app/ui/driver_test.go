package ui

import (
	"cmp"
	"errors"
	"fmt"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/app/internal/cache"
	"github.com/braid/braid/app/internal/library"
	"github.com/braid/braid/widgets"
)

// driver works a window as a user would: by what can be seen. The test's
// goroutine is the UI thread, and runs what is posted to it when told to.
type driver struct {
	*window
	t        testing.TB
	posted   chan func()
	answers  []string // for the next file dialogs; none left means Cancel
	asked    []choice
	launched chan string
	closed   bool
}

func newDriver(t testing.TB) *driver { return newDriverAt(t, t.TempDir()) }

// newDriverAt opens a window for the user whose files are in home.
func newDriverAt(t testing.TB, home string) *driver {
	d := &driver{t: t, posted: make(chan func(), 1<<16), launched: make(chan string, 1<<12)}
	// The library's server is always this one, on the loopback, which has nothing.
	empty := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(empty.Close)
	t.Setenv(cache.Variable, "off")
	d.window = newWindow(test.NewTempApp(t), host{
		post: func(f func()) { d.posted <- f },
		choose: func(c choice, done func(string, error)) {
			path := ""
			if d.asked = append(d.asked, c); len(d.answers) > 0 {
				path, d.answers = d.answers[0], d.answers[1:]
			}
			done(path, nil)
		},
		launch:      func(path string) error { d.launched <- path; return nil },
		pixelsPerMM: func() float64 { return 4 },
		library: func() (library.Library, error) {
			return library.Library{Dir: filepath.Join(home, "library"), Server: empty.URL}, nil
		},
		studies: filepath.Join(home, "studies"), state: filepath.Join(home, "state"),
	})
	d.loop.fault = func(err error) { t.Errorf("a panic in the background: %v", err) }
	d.frame.SetOnClosed(func() { d.closed = true })
	d.frame.Resize(fyne.NewSize(1366, 680))
	t.Cleanup(func() {
		for _, running := range d.status.tasks {
			running.cancel()
		}
		d.settle()
		d.session.end(true)
	})
	return d
}

// step runs the next thing posted. The limit only tells a hang from a slow machine.
func (d *driver) step() {
	d.t.Helper()
	select {
	case f := <-d.posted:
		f()
	case <-time.After(5 * time.Minute):
		d.t.Fatalf("the window hangs, with %d pieces of work pending", d.loop.pending)
	}
}

// settle waits until all background work is done and shown.
func (d *driver) settle() {
	d.t.Helper()
	for !d.closed {
		if d.update(); d.loop.pending == 0 {
			return
		}
		for d.loop.pending > 0 {
			d.step()
		}
	}
}

// visible lists what the user can reach: the top dialog or menu, or else the window.
func (d *driver) visible() (objects []fyne.CanvasObject) {
	var walk func(fyne.CanvasObject)
	walk = func(object fyne.CanvasObject) {
		if !object.Visible() {
			return
		}
		objects = append(objects, object)
		switch o := object.(type) {
		case *fyne.Container:
			for _, child := range o.Objects {
				walk(child)
			}
		case *container.Scroll:
			walk(o.Content)
		case *widget.PopUp:
			walk(o.Content)
		}
	}
	switch top := d.frame.Canvas().Overlays().Top().(type) {
	case nil:
		walk(d.frame.Content())
	case *widget.PopUp:
		walk(top)
	default:
		for _, object := range test.WidgetRenderer(top.(fyne.Widget)).Objects() {
			walk(object)
		}
	}
	return objects
}

func seen[T fyne.CanvasObject](d *driver) (found []T) {
	for _, object := range d.visible() {
		if o, ok := object.(T); ok {
			found = append(found, o)
		}
	}
	return found
}

func wording(object fyne.CanvasObject) string {
	switch o := object.(type) {
	case *widgets.Text:
		return o.Text
	case *widgets.Button:
		return o.Text
	case *widgets.Check:
		return o.Text
	case *widgets.Select:
		return o.Selected
	case *widgets.Tile:
		return strings.TrimSpace(o.Title.Text + "\n" + o.Detail.Text + "\n" + o.State.Text)
	}
	return ""
}

func (d *driver) screen() string {
	var lines []string
	for _, object := range d.visible() {
		if text := wording(object); text != "" {
			lines = append(lines, text)
		}
	}
	return strings.Join(lines, "\n")
}

func (d *driver) expect(texts ...string) {
	d.t.Helper()
	for _, text := range texts {
		if !strings.Contains(d.screen(), text) {
			d.t.Fatalf("%q is not on the screen:\n%s", text, d.screen())
		}
	}
}

func (d *driver) expectNo(text string) {
	d.t.Helper()
	if strings.Contains(d.screen(), text) {
		d.t.Fatalf("%q is on the screen:\n%s", text, d.screen())
	}
}

// press taps the control or menu item whose label begins so, without waiting for what follows.
// Where a label occurs twice, the pane's is meant rather than the rail's.
func (d *driver) press(label string) {
	d.t.Helper()
	for _, object := range slices.Backward(d.visible()) {
		if menu, ok := object.(*widget.PopUpMenu); ok {
			for _, item := range menu.Items {
				if itemSays(item, label) {
					test.Tap(item.(fyne.Tappable))
					return
				}
			}
		}
		control, tappable := object.(fyne.Tappable)
		if off, ok := object.(fyne.Disableable); !tappable || ok && off.Disabled() || !strings.HasPrefix(wording(object), label) {
			continue
		}
		test.TapAt(control, fyne.NewPos(10, object.Size().Height/2))
		return
	}
	d.t.Fatalf("nothing to press says %q:\n%s", label, d.screen())
}

func itemSays(item fyne.CanvasObject, label string) bool {
	return slices.ContainsFunc(test.LaidOutObjects(item), func(part fyne.CanvasObject) bool {
		text, ok := part.(*canvas.Text)
		return ok && strings.HasPrefix(text.Text, label)
	})
}

func (d *driver) click(labels ...string) {
	d.t.Helper()
	for _, label := range labels {
		d.press(label)
		d.settle()
	}
}

func (d *driver) menuItems() (items []*fyne.MenuItem) {
	var add func(*fyne.Menu)
	add = func(menu *fyne.Menu) {
		for _, item := range menu.Items {
			if item.ChildMenu != nil {
				add(item.ChildMenu)
			} else if item.Action != nil {
				items = append(items, item)
			}
		}
	}
	for _, menu := range d.frame.MainMenu().Items {
		add(menu)
	}
	return items
}

func (d *driver) menu(label string) {
	d.t.Helper()
	items := d.menuItems()
	at := slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.Label == label && !item.Disabled })
	if at < 0 {
		d.t.Fatalf("the menus have no usable %q", label)
	}
	items[at].Action()
	d.settle()
}

// after returns the first control of a kind that follows a label.
func after[T fyne.CanvasObject](d *driver, label string) (control T) {
	d.t.Helper()
	passed := false
	for _, object := range d.visible() {
		if control, ok := object.(T); ok && passed {
			return control
		}
		_, isText := object.(*widgets.Text)
		passed = passed || isText && strings.HasPrefix(wording(object), label)
	}
	d.t.Fatalf("no %T follows %q:\n%s", control, label, d.screen())
	return control
}

func (d *driver) enter(label, text string) {
	d.t.Helper()
	after[*widgets.Entry](d, label).SetText(text)
	d.settle()
}

func (d *driver) choose(label, option string) {
	d.t.Helper()
	selector := after[*widgets.Select](d, label)
	if !slices.Contains(selector.Options, option) {
		d.t.Fatalf("%s offers %q, and not %q", label, selector.Options, option)
	}
	selector.SetSelected(option)
	d.settle()
}

// keys types on whatever has the focus.
func (d *driver) keys(names ...fyne.KeyName) {
	for _, name := range names {
		if focused := d.frame.Canvas().Focused(); focused != nil {
			focused.TypedKey(&fyne.KeyEvent{Name: name})
		} else {
			d.frame.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: name})
		}
		d.settle()
	}
}

func (d *driver) drop(paths ...string) {
	var uris []fyne.URI
	for _, path := range paths {
		uris = append(uris, storage.NewFileURI(path))
	}
	d.dropped(uris)
	d.settle()
}

// look saves a picture of the window in the folder that BRAID_SCREENS names, if any.
func (d *driver) look(name string) {
	d.t.Helper()
	dir := os.Getenv("BRAID_SCREENS")
	if dir == "" {
		return
	}
	for _, appearance := range strings.Fields(cmp.Or(os.Getenv("BRAID_APPEARANCES"), "dark light")) {
		d.app.Preferences().SetInt(appearanceKey, map[string]int{"light": 1, "dark": 2}[appearance])
		d.applyAppearance()
		d.settle()
		file, err := os.Create(filepath.Join(dir, fmt.Sprintf("%s-%s.png", name, appearance)))
		if err != nil {
			d.t.Fatal(err)
		}
		if err := errors.Join(png.Encode(file, d.frame.Canvas().Capture()), file.Close()); err != nil {
			d.t.Fatal(err)
		}
	}
}
