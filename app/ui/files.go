package ui

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/widgets"
)

type choiceKind int

const (
	chooseFile choiceKind = iota
	chooseFolder
	chooseSave
)

// choice is a question for a file dialog.
type choice struct {
	kind                 choiceKind
	title                string
	dir, name, extension string
}

// chooser shows a file dialog and returns at once. It calls done from any
// goroutine, with no path if the user cancelled.
type chooser func(c choice, done func(path string, err error))

// pick asks for a path. The dialog library crashes if two are open, and its
// dialogs are not modal, so the window waits behind a note of its own.
func (w *window) pick(c choice, chosen func(path string)) {
	if w.choosing {
		return
	}
	if c.dir == "" {
		c.dir = w.lastDir
	}
	w.choosing = true
	note := w.showModal(c.title, 380, widgets.Paragraph("Choose in the file dialog. If you cannot see it, it is behind this window."))
	note.escape = func() {}
	finish := w.loop.await()
	w.host.choose(c, func(path string, err error) {
		finish(func() {
			w.choosing = false
			note.close()
			switch {
			case err != nil:
				w.fail(c.title, err)
			case path != "":
				w.lastDir = filepath.Dir(path)
				w.completePath(c, path, chosen)
			}
		})
	})
}

// completePath adds the extension that the user left off, and then asks what
// the dialog could not: whether to replace the file of that name.
func (w *window) completePath(c choice, path string, chosen func(string)) {
	if c.kind != chooseSave || strings.EqualFold(filepath.Ext(path), "."+c.extension) {
		chosen(path)
		return
	}
	if path += "." + c.extension; exists(path) {
		w.confirm("Replace the file?", path+" exists already.", "Replace", func() { chosen(path) })
		return
	}
	chosen(path)
}

func launchWith(app fyne.App) func(string) error {
	return func(path string) error {
		if path = filepath.ToSlash(path); !strings.HasPrefix(path, "/") {
			path = "/" + path
		}
		return app.OpenURL(&url.URL{Scheme: "file", Path: path})
	}
}

// launch shows a file or folder in the program that the system has for it.
func (w *window) launch(path string) {
	w.loop.spawn(func() func() {
		err := w.host.launch(path)
		return func() {
			if err != nil {
				w.fail("No program could open it", fmt.Errorf("it is at %s (%w)", path, err))
			}
		}
	})
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// freeDir returns a folder under parent that does not exist yet.
func freeDir(parent, name string) string {
	dir := filepath.Join(parent, name)
	for n := 2; exists(dir); n++ {
		dir = filepath.Join(parent, fmt.Sprintf("%s-%d", name, n))
	}
	return dir
}

// shortPath keeps the end of a path, which is what tells files apart.
func shortPath(path string) string {
	parts := strings.FieldsFunc(path, func(r rune) bool { return r == '/' || r == '\\' })
	if len(parts) <= 2 {
		return path
	}
	if last := parts[len(parts)-1]; len(last) > 24 {
		return "…/" + last
	}
	return "…/" + strings.Join(parts[len(parts)-2:], "/")
}
