// Package figures says which figures and tables a results folder has, with
// their titles, captions and help. It reads that folder and nothing else.
package figures

import (
	"maps"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

// The widths that figures are designed at, in millimetres.
const (
	oneColumn  = 89
	twoColumns = 183
)

// Figure is one figure of a run.
type Figure struct {
	Name  string // its files are NAME.FORMAT
	Title string
	Group string // the heading that it is listed under
	Help  string // how to read it, and what it does not show
	// WidthMM and HeightMM are the size it is designed at, with Nature's text.
	WidthMM, HeightMM float64
	Sliders           []Slider
	// Follows says that the selection chooses what the figure is about, such
	// as which edge, rather than only lighting a part of it.
	Follows bool
	// Brain says that the figure places regions or edges on a brain.
	Brain bool

	draw func(View) (chart render.Chart, caption string, err error)
	// attach, if set, gives files for other programs, exported with the numbers.
	attach func(View) ([]Attachment, error)
}

// Slider is a threshold that redraws figures with no rerun. Figures of one run
// that have a slider with the same key share its value.
type Slider struct {
	Key, Label, Help        string
	Min, Max, Step, Default float64
}

// View is all that a user can change about a figure.
type View struct {
	Style      render.Style
	Selection  render.Selection
	Thresholds map[string]float64 // by Slider.Key
}

// Threshold returns where a slider stands.
func (v View) Threshold(s Slider) float64 {
	if value, ok := v.Thresholds[s.Key]; ok {
		return min(max(value, s.Min), s.Max)
	}
	return s.Default
}

// WithThreshold returns a view with one slider moved.
func (v View) WithThreshold(key string, value float64) View {
	moved := map[string]float64{}
	maps.Copy(moved, v.Thresholds)
	moved[key] = value
	v.Thresholds = moved
	return v
}

// Attachment is a file that goes with a figure's numbers, as NAME + Suffix.
type Attachment struct {
	Suffix  string
	Content []byte
}

// Attachments returns the figure's files for other programs, if any.
func (f Figure) Attachments(view View) ([]Attachment, error) {
	if f.attach == nil {
		return nil, nil
	}
	return f.attach(view)
}

// Table is one table of a run.
type Table struct {
	Name, Title, Help string
	// Load returns the rows, the most important first. They must not be changed.
	Load func() (*results.Table, error)
	// Select, if set, returns what a click on one of those rows selects.
	Select func(row int) render.Selection
}

// fileTable shows one of the folder's .tsv files as it is.
func fileTable(folder *results.Folder, name, title, help string) Table {
	return Table{Name: name, Title: title, Help: help, Load: func() (*results.Table, error) { return folder.Table(name + ".tsv") }}
}

// regionsOf gives a folder's regions as charts take them.
func regionsOf(folder *results.Folder) render.Regions {
	regions := render.Regions{Names: make([]string, len(folder.Regions))}
	for i, region := range folder.Regions {
		regions.Names[i] = region.Name
		if region.Network == "" {
			continue
		}
		if regions.Networks == nil {
			regions.Networks = make([]string, len(folder.Regions))
		}
		regions.Networks[i] = region.Network
	}
	return regions
}
