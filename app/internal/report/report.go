// Package report writes a run as one self-contained HTML file.
package report

import (
	"bytes"
	"context"
	_ "embed" // the page's template
	"encoding/base64"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

const (
	pictureDPI  = 220
	pixelsPerMM = 4.9 // on the page: a two-column figure fills the text's width
	mostRows    = 100
)

//go:embed report.html
var source string

var layout = template.Must(template.New("report").Parse(source))

type page struct {
	Name, Title, Disclaimer string
	Size                    string
	Run                     *results.Run
	Warnings                []string
	Cohort                  []shownTable
	Groups                  []group
	Tables                  []shownTable
	Methods, BibTeX         string
	References              []string
	Settings                [][2]string
}

type group struct {
	Title    string
	Pictures []picture
}

type picture struct {
	Name, Title, Caption, Help string
	Source                     template.URL
	Width                      int
}

type shownTable struct {
	Title, Help string
	Columns     []string
	Rows        [][]cell
	Total       int
}

type cell struct {
	Text    string
	Numeric bool
}

// Write makes the report of a run, with its figures as the user styled them.
func Write(ctx context.Context, set *figures.Set, path string, progress func(done, total int)) error {
	run := &set.Folder.Run
	p := page{Name: set.Folder.Name(), Title: set.Title, Disclaimer: release.ResearchOnly, Run: run, Cohort: cohortTables(set.Folder.Scans)}
	p.Size = cohortSize(set.Folder)
	changed, err := set.Folder.ChangedInputs(ctx)
	if err != nil {
		return err
	}
	p.Warnings = slices.Concat(results.StaleWarning(changed), run.Warnings)

	all := set.Figures()
	for i, figure := range all {
		if err := ctx.Err(); err != nil {
			return err
		}
		progress(i, len(all))
		if err := p.addPicture(set, figure); err != nil {
			return err
		}
	}
	for _, t := range set.Tables {
		content, err := t.Load()
		if err != nil {
			return err
		}
		p.Tables = append(p.Tables, tableOf(t.Title, t.Help, content, mostRows))
	}
	var references []figures.Reference
	p.Methods, references = set.Methods()
	p.References, p.BibTeX = citations(references), bibTeX(references)
	for _, key := range run.SettingKeys() {
		p.Settings = append(p.Settings, [2]string{key, run.Setting(key)})
	}
	progress(len(all), len(all))
	return atomicfile.Write(path, func(w io.Writer) error { return layout.Execute(w, p) })
}

func (p *page) addPicture(set *figures.Set, figure figures.Figure) error {
	view := set.View(figure)
	drawing, err := set.Draw(figure, view)
	if err != nil {
		return err
	}
	drawing.Page.DPI, drawing.Page.Style.HideTitle = pictureDPI, true // the caption has it
	drawing.Page = drawing.Page.Roomy(drawing.Chart)
	var png bytes.Buffer
	if err := render.Write(&png, "png", drawing.Chart, drawing.Page); err != nil {
		return err
	}
	at := slices.IndexFunc(p.Groups, func(g group) bool { return g.Title == figure.Group })
	if at < 0 {
		at, p.Groups = len(p.Groups), append(p.Groups, group{Title: figure.Group})
	}
	p.Groups[at].Pictures = append(p.Groups[at].Pictures, picture{
		Name: figure.Name, Title: export.Heading(figure, view), Caption: drawing.Caption, Help: figure.Help,
		Source: template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(png.Bytes())),
		Width:  int(drawing.Page.WidthMM * pixelsPerMM),
	})
	return nil
}

func tableOf(title, help string, content *results.Table, most int) shownTable {
	t := shownTable{Title: title, Help: help, Columns: content.Columns, Total: len(content.Rows)}
	for _, row := range content.Rows[:min(most, t.Total)] {
		cells := make([]cell, len(row))
		for i, text := range row {
			cells[i] = cellOf(text)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// cellOf rounds only what a run spelled in full precision, so that an
// identifier such as 007 or 1.10 stays as it is.
func cellOf(text string) cell {
	const longestExact = 8
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || results.Number(v) != text:
		return cell{Text: text}
	case math.IsNaN(v):
		return cell{"–", true}
	case len(text) <= longestExact:
		return cell{text, true}
	default:
		return cell{render.FormatNumber(v), true}
	}
}
