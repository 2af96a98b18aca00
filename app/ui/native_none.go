//go:build !cgo || ci

package ui

import (
	"errors"

	"fyne.io/fyne/v2"
)

// A build without cgo, or with the ci tag, is for tests, which bring their own host.

var errNoWindow = errors.New("this build has no window: it needs cgo, and no ci tag")

func checkDisplay() error       { return errNoWindow }
func alert(string)              {}
func setMetadata(fyne.Resource) {}
func pixelsPerMM() float64      { return 0 }

func newChooser() chooser {
	return func(_ choice, done func(string, error)) { done("", errNoWindow) }
}
