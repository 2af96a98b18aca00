// Command braid is Braid's window.
package main

import (
	"os"

	"fyne.io/fyne/v2/app"

	"github.com/braid/braid/app/ui"
)

func main() {
	os.Exit(ui.Main(os.Args[1:], os.Stdout, os.Stderr, app.NewWithID))
}
