// Package ui is Braid's window: the welcome page and the Data, Pipeline and
// Results panes. It knows no method by name.
//
// All state belongs to the UI thread. Slow work runs on copies, through the
// window's loop, which hands each result back to that thread.
package ui

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/internal/library"
	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/resources"
)

const appID = "io.github.braid.braid"

const usage = `Usage: braid [STUDY | RESULTS | DATA...]

Opens Braid's window, on a study file, a results folder, or files and folders
to import. braid-cli does the same jobs without a display.

  --version   print the version
  --help      print this text
`

// Main runs the window until it is closed, and returns the exit status. newApp
// is Fyne's app.NewWithID, which this package leaves to its caller so that it
// builds without OpenGL.
func Main(args []string, stdout, stderr io.Writer, newApp func(id string) fyne.App) int {
	var paths []string
	for _, arg := range args {
		switch {
		case arg == "--version":
			fmt.Fprintln(stdout, "braid", release.Version)
			return 0
		case arg == "--help" || arg == "-h":
			fmt.Fprint(stdout, usage)
			return 0
		case strings.HasPrefix(arg, "-"):
			fmt.Fprintf(stderr, "braid: unknown option %q\n\n%s", arg, usage)
			return 2
		}
		paths = append(paths, arg)
	}
	if err := checkDisplay(); err != nil {
		message := sentence(err.Error()) + "\nbraid-cli does the same jobs without a window."
		fmt.Fprintln(stderr, "braid:", message)
		alert(message)
		return 1
	}
	machine.CollectEarly()
	app := newApp(appID)
	icon := fyne.NewStaticResource("icon.png", resources.Icon)
	setMetadata(icon)
	app.SetIcon(icon)
	w := newWindow(app, host{
		post: fyne.Do, choose: newChooser(), launch: launchWith(app), pixelsPerMM: pixelsPerMM, library: library.Default,
		studies: studiesDir(), state: stateDir(),
	})
	w.session.catchCrashes()
	app.Lifecycle().SetOnStarted(func() { w.start(paths) })
	w.frame.CenterOnScreen()
	w.frame.ShowAndRun()
	w.session.end(w.closing)
	return 0
}

// host is all that the window asks of the computer, so that tests can stand in for it.
type host struct {
	post        func(func())            // runs a function on the UI thread, later
	choose      chooser                 // shows a file dialog
	launch      func(path string) error // shows a file or folder in another program
	pixelsPerMM func() float64          // of the screen; 0 if unknown
	library     func() (library.Library, error)
	studies     string // the folder that new studies go in
	state       string // the folder of the log and of unsaved edits
}

func studiesDir() string {
	home, err := os.UserHomeDir()
	if err != nil {
		home = os.TempDir()
	}
	if documents := filepath.Join(home, "Documents"); isDir(documents) {
		home = documents
	}
	return filepath.Join(home, "Braid")
}

func stateDir() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		dir = os.TempDir()
	}
	return filepath.Join(dir, "braid")
}
