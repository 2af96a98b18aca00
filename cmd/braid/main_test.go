package main

import (
	"bufio"
	"bytes"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/braid/braid/resources/testdata/outside"
)

// program returns the window's binary: the one that BRAID_WINDOW names, or a new build.
func program(t *testing.T) string {
	if path := os.Getenv("BRAID_WINDOW"); path != "" {
		return path
	}
	if exec.Command(outside.Tool(t, "pkg-config"), "--exists", "gtk+-3.0", "gl").Run() != nil {
		outside.Installed(t, "/usr/include/gtk-3.0")
	}
	path := filepath.Join(t.TempDir(), "braid")
	build := exec.Command("go", "build", "-tags=", "-o", path, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=1")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}

// desktop is a display of the test's own, with a window manager and an empty home.
type desktop struct {
	t    *testing.T
	home string
	env  []string
}

func newDesktop(t *testing.T) *desktop {
	d := &desktop{t: t, home: t.TempDir()}
	library := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(library.Close)
	d.env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + d.home, "LANG=C.UTF-8", "BRAID_LIBRARY_SERVER=" + library.URL,
		"FYNE_THEME=light", "FYNE_SCALE=1", "GSETTINGS_BACKEND=memory", "NO_AT_BRIDGE=1", "DBUS_SESSION_BUS_ADDRESS=disabled:",
	}
	// Xvfb picks a free display, and names it once it is ready.
	xvfb := d.command("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset")
	out, err := xvfb.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	d.start(xvfb)
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal("Xvfb did not start:", err)
	}
	d.env = append(d.env, "DISPLAY=:"+strings.TrimSpace(number))
	d.start(d.command("openbox"))
	d.await("the window manager", func() bool { return d.xdotool("get_num_desktops") != "" })
	return d
}

func (d *desktop) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(outside.Tool(d.t, name), args...)
	cmd.Env = d.env
	return cmd
}

func (d *desktop) start(cmd *exec.Cmd) {
	if err := cmd.Start(); err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() {
		_ = cmd.Process.Signal(os.Interrupt) // it may have ended already
		late := time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() })
		_, _ = cmd.Process.Wait()
		late.Stop()
	})
}

// xdotool returns what the tool printed; nothing if it failed, as a search does that finds nothing.
func (d *desktop) xdotool(args ...string) string {
	out, _ := d.command("xdotool", args...).Output()
	return strings.TrimSpace(string(out))
}

func (d *desktop) log() string {
	content, _ := os.ReadFile(filepath.Join(d.home, ".config", "braid", "braid.log"))
	return string(content)
}

// await never counts on how long a step takes; its limit only ends a test that has failed.
func (d *desktop) await(what string, done func() bool) {
	d.t.Helper()
	for deadline := time.Now().Add(4 * time.Minute); !done(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.t.Fatalf("gave up waiting for %s; the log says:\n%s", what, d.log())
		}
	}
}

// accented returns the middle of the lowest patch of the theme's accent colour
// that is at least as wide as given, within a part of the screen.
func (d *desktop) accented(within image.Rectangle, width int) (at image.Point, found bool) {
	out, err := d.command("import", "-silent", "-window", "root", "-quality", "10", "png24:-").Output()
	if err != nil {
		d.t.Fatal("no screenshot:", err)
	}
	screen, err := png.Decode(bytes.NewReader(out))
	if err != nil {
		d.t.Fatal(err)
	}
	accent := func(x, y int) bool {
		r, g, b, _ := screen.At(x, y).RGBA()
		// From the colour at rest to that of a button with the focus.
		return r>>8 >= 0x12 && r>>8 <= 0x20 && g>>8 >= 0x67 && g>>8 <= 0x7d && b>>8 >= 0x8a && b>>8 <= 0xa4
	}
	const height = 4 // more than a card's outline
	for y := within.Max.Y - 1; y >= within.Min.Y+height; y-- {
		for x, run := within.Min.X, 0; x < within.Max.X; x++ {
			if run++; !accent(x, y) || !accent(x, y-height/2) || !accent(x, y-height) {
				run = 0
			}
			if run == width {
				return image.Pt(x-width/2, y-height), true
			}
		}
	}
	return at, false
}

// click waits for a button to appear in a part of the screen, and clicks it.
func (d *desktop) click(what string, within image.Rectangle, width int) {
	d.t.Helper()
	var at, before image.Point
	d.await(what, func() (found bool) {
		before = at
		at, found = d.accented(within, width)
		return found && at == before
	})
	d.xdotool("mousemove", strconv.Itoa(at.X), strconv.Itoa(at.Y), "sleep", "0.3", "click", "1")
}

func TestRealWindowFromExampleToPDF(t *testing.T) {
	d := newDesktop(t)
	window := d.command(program(t))
	window.Stderr = os.Stderr
	d.start(window)

	// Each step's button is the one in the accent colour; the example's is its icon.
	const button = 60
	top, bottom := image.Rect(700, 0, 1366, 180), image.Rect(700, 560, 1366, 768)
	d.click("the first example", image.Rect(200, 240, 600, 340), 6)
	d.click("Choose a method", top, button)
	d.click("Run", bottom, button)
	d.await("the run", func() bool { return strings.Contains(d.log(), "run finished") })
	d.click("Export", top, button)
	d.click("Export this figure", bottom, button)

	var dialog string
	d.await("the file dialog", func() bool {
		dialog = d.xdotool("search", "--onlyvisible", "--name", "^Save File$")
		return dialog != "" && d.xdotool("getwindowfocus") == dialog
	})
	pdf := filepath.Join(d.home, "first.pdf")
	d.xdotool("key", "ctrl+a", "type", "--delay", "40", pdf)
	// GTK ignores Return while it is still completing the path.
	d.await("the export", func() bool {
		if d.xdotool("getwindowfocus") == dialog {
			d.xdotool("key", "Return", "sleep", "1")
		}
		return strings.Contains(d.log(), "exported")
	})
	text, err := d.command("pdftotext", pdf, "-").Output()
	if err != nil || !bytes.Contains(text, []byte("Simulated data")) {
		t.Errorf("the PDF reads %q (%v)", text, err)
	}
	d.await("the window to close", func() bool {
		d.xdotool("key", "ctrl+q", "sleep", "1")
		return strings.Contains(d.log(), "msg=closed")
	})
	if err := window.Wait(); err != nil || strings.Contains(d.log(), "ERROR") {
		t.Errorf("the window ended with %v; the log says:\n%s", err, d.log())
	}

	for _, display := range []string{"DISPLAY=", "DISPLAY=not-a-display"} {
		headless := d.command(window.Path)
		headless.Env = append(slices.Clone(d.env), display)
		if out, _ := headless.CombinedOutput(); headless.ProcessState.ExitCode() != 1 || !bytes.Contains(out, []byte("needs a display")) {
			t.Errorf("with %s it exits with %d, saying %s", display, headless.ProcessState.ExitCode(), out)
		}
	}
}
