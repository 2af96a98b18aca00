package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/braid/braid/render/internal/device"
	"github.com/braid/braid/render/internal/typeface"
)

// Formats returns the formats that [Write] takes, which are also their extensions.
func Formats() []string { return []string{"pdf", "svg", "png", "tiff"} }

// Write draws a chart as a file in one of [Formats]. The same arguments give the
// same bytes. Nothing is written if the chart cannot be drawn.
func Write(w io.Writer, format string, chart Chart, page Page) error {
	if !slices.Contains(Formats(), format) {
		return fmt.Errorf("unknown figure format %q: choose one of %s", format, strings.Join(Formats(), ", "))
	}
	if err := page.check(); err != nil {
		return err
	}
	var document interface {
		device.Device
		Finish(io.Writer) error
	}
	title := typeface.Clean(cmp.Or(page.Style.Title, page.Title))
	switch format {
	case "pdf":
		document = device.NewPDF(page.size(), title)
	case "svg":
		document = device.NewSVG(page.size(), title)
	default:
		return writePixels(w, format, chart, page)
	}
	if _, err := page.draw(chart, document); err != nil {
		return err
	}
	return document.Finish(w)
}

func writePixels(w io.Writer, format string, chart Chart, page Page) error {
	picture, err := Paint(chart, page)
	if err != nil {
		return err
	}
	encode, limit := device.PNG, 0
	if format == "tiff" {
		encode, limit = device.TIFF, page.Preset.MaxTIFFBytes
	}
	data, err := encode(picture.Image, page.dpi())
	if err != nil {
		return err
	}
	if limit > 0 && len(data) >= limit {
		return fmt.Errorf("the TIFF would take %.1f MB at %g dpi, and %s takes files under %g MB: lower the dpi or the size",
			float64(len(data))/1e6, page.dpi(), page.Preset.Name, float64(limit)/1e6)
	}
	_, err = w.Write(data)
	return err
}
