//go:build cgo && !ci

package ui

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/go-gl/glfw/v3.3/glfw"
	native "github.com/sqweek/dialog"

	"github.com/braid/braid/app/internal/release"
)

// checkDisplay opens a hidden window, since Fyne panics or exits where it cannot.
func checkDisplay() (err error) {
	unreachable := errors.New("the window needs a display, and none can be reached")
	defer func() {
		if recover() != nil {
			err = unreachable
		}
	}()
	if runtime.GOOS == "darwin" {
		return nil
	}
	if runtime.GOOS != "windows" && os.Getenv("DISPLAY") == "" || glfw.Init() != nil {
		return unreachable
	}
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.ContextVersionMajor, 2)
	probe, err := glfw.CreateWindow(16, 16, "Braid", nil, nil)
	glfw.DefaultWindowHints()
	if err != nil {
		return fmt.Errorf("the window needs OpenGL 2, which this display lacks (%w)", err)
	}
	probe.Destroy()
	return nil
}

// alert is for Windows, where a window's program has no console to complain to.
func alert(message string) {
	if runtime.GOOS == "windows" {
		native.Message("%s", message).Title("Braid").Error()
	}
}

// setMetadata says what FyneApp.toml does, for builds that `fyne package` did not make.
func setMetadata(icon fyne.Resource) {
	app.SetMetadata(fyne.AppMetadata{ID: appID, Name: "Braid", Version: release.Version, Icon: icon, Migrations: map[string]bool{"fyneDo": true}})
}

func pixelsPerMM() float64 {
	monitor := glfw.GetPrimaryMonitor()
	if monitor == nil || monitor.GetVideoMode() == nil {
		return 0
	}
	widthMM, _ := monitor.GetPhysicalSize()
	pixels := float64(monitor.GetVideoMode().Width)
	if runtime.GOOS == "darwin" { // which gives its mode in points
		scale, _ := monitor.GetContentScale()
		pixels *= float64(scale)
	}
	if density := pixels / float64(widthMM); density > 2 && density < 20 {
		return density
	}
	return 0
}

// newChooser shows the system's dialogs, all from one thread, as GTK requires.
func newChooser() chooser {
	dialogs := make(chan func(), 1)
	go func() {
		runtime.LockOSThread()
		for show := range dialogs {
			show()
		}
	}()
	return func(c choice, done func(string, error)) {
		dialogs <- func() { done(showNative(c)) }
	}
}

func showNative(c choice) (path string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the file dialog could not open: %v", cause)
		}
	}()
	// On Windows a dialog moves the working directory, and with it every relative path.
	if dir, err := os.Getwd(); err == nil {
		defer func() { _ = os.Chdir(dir) }()
	}
	files := native.File().Title(c.title).SetStartDir(c.dir)
	if c.extension != "" {
		files = files.Filter("*."+c.extension, c.extension)
	}
	switch c.kind {
	case chooseFolder:
		path, err = native.Directory().Title(c.title).SetStartDir(c.dir).Browse()
	case chooseSave:
		path, err = files.SetStartFile(c.name).Save()
	default:
		path, err = files.Load()
	}
	if errors.Is(err, native.ErrCancelled) {
		return "", nil
	}
	return path, err
}
