// Package export writes a run's figures as files, with their numbers and captions.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/render"
)

// The sizes and resolutions that can be asked for.
const (
	leastMM, mostMM   = 30, 1200
	leastDPI, mostDPI = 30, 2400
)

// NumberFormats are the values of Options.Numbers.
var NumberFormats = []string{"tsv", "xlsx"}

// Options says how figures are written.
type Options struct {
	Format string // one of render.Formats
	Preset string // a journal's rules, or "" for the size a figure is designed at
	// WidthMM, HeightMM and DPI replace the preset's where they are not 0.
	WidthMM, HeightMM, DPI float64
	Numbers                string // one of NumberFormats, or "" for none
	Caption                bool
}

// Check names the first option that cannot be obeyed.
func (o Options) Check() error {
	if !slices.Contains(render.Formats(), o.Format) {
		return fmt.Errorf("expected a format among %s, found %q", strings.Join(render.Formats(), ", "), o.Format)
	}
	if o.Numbers != "" && !slices.Contains(NumberFormats, o.Numbers) {
		return fmt.Errorf("expected numbers as %s, found %q", strings.Join(NumberFormats, " or "), o.Numbers)
	}
	for _, size := range []float64{o.WidthMM, o.HeightMM} {
		if !unsetOrWithin(size, leastMM, mostMM) {
			return fmt.Errorf("expected a size from %d to %d mm, found %g", leastMM, mostMM, size)
		}
	}
	if !unsetOrWithin(o.DPI, leastDPI, mostDPI) {
		return fmt.Errorf("expected %d to %d dpi, found %g", leastDPI, mostDPI, o.DPI)
	}
	_, err := o.preset()
	return err
}

func unsetOrWithin(v, least, most float64) bool { return v == 0 || least <= v && v <= most }

func (o Options) preset() (render.Preset, error) {
	if o.Preset == "" {
		return render.Preset{}, nil
	}
	return render.PresetNamed(o.Preset)
}

// Page lays a drawing's page out again under the options.
func (o Options) Page(designed render.Page) (render.Page, error) {
	if err := o.Check(); err != nil {
		return render.Page{}, err
	}
	page := designed
	page.Preset, _ = o.preset() // checked above
	if o.Preset != "" {
		sized := page.Preset.Page(designed.WidthMM, designed.HeightMM)
		page.WidthMM, page.HeightMM, page.DPI = sized.WidthMM, sized.HeightMM, sized.DPI
	}
	if o.WidthMM != 0 {
		page.WidthMM, page.HeightMM = o.WidthMM, o.WidthMM*page.HeightMM/page.WidthMM
		if page.Preset.MaxHeight > 0 {
			page.HeightMM = min(page.HeightMM, page.Preset.MaxHeight)
		}
	}
	if o.HeightMM != 0 {
		page.HeightMM = o.HeightMM
	}
	if o.DPI != 0 {
		page.DPI = o.DPI
	}
	return page, nil
}

// Written is what an export made.
type Written struct {
	Files []string
	// Warnings name broken rules of the preset, and text that did not fit.
	Warnings []string
}

// Figure writes one figure under a view to path, and its numbers and caption
// beside it.
func Figure(set *figures.Set, figure figures.Figure, view figures.View, path string, o Options) (Written, error) {
	drawing, err := set.Draw(figure, view)
	if err != nil {
		return Written{}, err
	}
	page, err := o.Page(drawing.Page)
	if err != nil {
		return Written{}, err
	}
	if o.WidthMM == 0 && o.HeightMM == 0 {
		page = page.Roomy(drawing.Chart)
	}
	warnings, _, err := render.Review(drawing.Chart, page)
	if err != nil {
		return Written{}, fmt.Errorf("figure %s: %w", figure.Name, err)
	}
	if broken := page.Preset.Check(page); broken != nil {
		warnings = append(warnings, broken.Error())
	}
	var w Written
	for _, warning := range warnings {
		w.Warnings = append(w.Warnings, figure.Name+": "+warning)
	}
	err = w.file(path, func(to io.Writer) error { return render.Write(to, o.Format, drawing.Chart, page) })
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if err == nil && o.Caption {
		err = w.bytes(stem+"_caption.txt", []byte(Heading(figure, view)+". "+drawing.Caption+"\n"))
	}
	if err == nil && o.Numbers != "" {
		err = errors.Join(w.numbers(stem, o.Numbers, drawing), w.attachments(stem, figure, view))
	}
	return w, err
}

// Heading returns a figure's title, as the user edited it.
func Heading(figure figures.Figure, view figures.View) string {
	if view.Style.Title != "" {
		return view.Style.Title
	}
	return figure.Title
}

// All writes figures into dir as NAME.FORMAT, each under its saved view. One
// that cannot be drawn does not stop the others.
func All(ctx context.Context, set *figures.Set, chosen []figures.Figure, dir string, o Options, progress func(done, total int)) (Written, error) {
	var all Written
	var failures []error
	for i, figure := range chosen {
		if err := ctx.Err(); err != nil {
			return all, err
		}
		progress(i, len(chosen))
		w, err := Figure(set, figure, set.View(figure), filepath.Join(dir, figure.Name+"."+o.Format), o)
		all.Files, all.Warnings = append(all.Files, w.Files...), append(all.Warnings, w.Warnings...)
		if errors.Is(err, atomicfile.ErrDisk) {
			return all, err
		}
		failures = append(failures, err)
	}
	progress(len(chosen), len(chosen))
	return all, errors.Join(failures...)
}

func (w *Written) attachments(stem string, figure figures.Figure, view figures.View) error {
	attachments, err := figure.Attachments(view)
	for _, attachment := range attachments {
		err = errors.Join(err, w.bytes(stem+attachment.Suffix, attachment.Content))
	}
	return err
}

func (w *Written) bytes(path string, content []byte) error {
	return w.file(path, func(to io.Writer) error {
		_, err := to.Write(content)
		return err
	})
}

func (w *Written) file(path string, fill func(io.Writer) error) error {
	if err := atomicfile.Write(path, fill); err != nil {
		return err
	}
	w.Files = append(w.Files, path)
	return nil
}
