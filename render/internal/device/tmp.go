// Package device turns drawing into pixels, PDF and SVG.
package device

import (
	"image"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

type Device interface{}
type Pen struct{ recorder.Canvas }
type Raster struct{ Image *image.RGBA }

func NewPen(Device) *Pen                     { return &Pen{} }
func NewRaster(w, h int, _ vg.Point) *Raster { return &Raster{image.NewRGBA(image.Rect(0, 0, w, h))} }
