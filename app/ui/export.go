package ui

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/internal/report"
	"github.com/braid/braid/render"
	"github.com/braid/braid/widgets"
)

const exportKey = "export"

// exporter is the dialog that writes one figure or all, with a preview at true size.
type exporter struct {
	pane    *resultsPane
	run     *run
	figure  figures.Figure
	options export.Options
	// lit keeps the selection's highlight in the exported figure.
	lit bool

	modal              *modal
	widths             *fyne.Container
	width, height, dpi *widgets.Entry
	preview            *preview
	one, all           *widgets.Button
}

func (p *resultsPane) export() {
	if p.figure == nil {
		return
	}
	w := p.window
	e := &exporter{pane: p, run: p.current, figure: *p.figure, widths: widgets.Column(0), preview: newPreview(w)}
	// The journal and formats are those of last time; a size suits only one figure.
	if json.Unmarshal([]byte(w.app.Preferences().String(exportKey)), &e.options) != nil || e.options.Check() != nil {
		e.options = export.Options{Format: render.Formats()[0], Preset: render.Presets()[0].Name}
	}
	e.options.WidthMM, e.options.HeightMM, e.options.DPI = 0, 0, 0
	e.one = widgets.NewButton("Export this figure…", theme.DownloadIcon(), e.exportOne).Primary()
	e.all = widgets.NewButton(fmt.Sprintf("Export all %d…", len(e.run.figures)), nil, e.exportAll)
	body := widgets.Row(12, widgets.Wide(270, scroller(e.fields())), widgets.Stretch(e.preview.root))
	e.modal = w.showModal("Export: "+e.figure.Title, 1200, widgets.Tall(min(w.room().Height, 900), body),
		widgets.NewButton("Cancel", nil, func() { e.modal.close() }),
		widgets.NewButton("Write a report…", nil, func() { e.modal.close(); p.report() }), e.all, e.one)
	e.modal.closed = e.preview.drawing.stop
	e.refresh()
}

// pickOne is a choice among values with labels, stored in place.
func (e *exporter) pickOne(label string, values, labels []string, value *string, then func()) fyne.CanvasObject {
	return labelled(label, widgets.NewSelect(labels, slices.Index(values, *value), func(i int) {
		*value = values[i]
		then()
	}))
}

func (e *exporter) fields() fyne.CanvasObject {
	presets, journals := []string{""}, []string{"(none: as designed)"}
	for _, preset := range render.Presets() {
		presets, journals = append(presets, preset.Name), append(journals, strings.Replace(capital(preset.Name), "Plos", "PLOS", 1))
	}
	upper := func(names []string) []string { return strings.Fields(strings.ToUpper(strings.Join(names, " "))) }
	entry := func() *widgets.Entry { return widgets.NewEntry("", "auto", func(string) { e.refresh() }) }
	e.width, e.height, e.dpi = entry(), entry(), entry()
	e.listWidths()
	fields := widgets.Column(8,
		e.pickOne("Format", render.Formats(), upper(render.Formats()), &e.options.Format, e.refresh),
		e.pickOne("Journal", presets, journals, &e.options.Preset, func() { e.listWidths(); e.width.SetText(""); e.refresh() }),
		e.widths,
		widgets.Row(6, widgets.Stretch(labelled("Width (mm)", e.width)), widgets.Stretch(labelled("Height (mm)", e.height)), widgets.Stretch(labelled("dpi", e.dpi))),
		e.pickOne("Also write the numbers", append([]string{""}, export.NumberFormats...), append([]string{"(no)"}, upper(export.NumberFormats)...), &e.options.Numbers, e.refresh),
		widgets.NewCheck("Also write the caption", e.options.Caption, func(on bool) { e.options.Caption = on }))
	if !e.run.selection.Empty() && !e.figure.Follows {
		fields.Add(widgets.NewCheck("Light the selection", false, func(on bool) { e.lit = on; e.refresh() }))
	}
	return fields
}

// listWidths offers the journal's columns, and says its rules.
func (e *exporter) listWidths() {
	preset, err := render.PresetNamed(e.options.Preset)
	if err != nil {
		widgets.Fill(e.widths)
		return
	}
	buttons := widgets.Row(4)
	for _, width := range preset.Widths {
		buttons.Add(widgets.NewButton(spellNumber(width)+" mm", nil, func() { e.width.SetText(spellNumber(width)) }))
	}
	text := fmt.Sprintf("%g to %g pt", preset.MinFont, preset.MaxFont)
	if preset.MinFont == preset.MaxFont {
		text = fmt.Sprintf("%g pt", preset.MinFont)
	}
	widgets.Fill(e.widths, labelled(fmt.Sprintf("Text %s, height up to %g mm. Widths:", text, preset.MaxHeight), buttons))
}

func (e *exporter) view() figures.View {
	view := e.run.view(e.figure)
	if !e.lit && !e.figure.Follows {
		view.Selection = render.Selection{}
	}
	return view
}

func (e *exporter) readSizes() error {
	for entry, value := range map[*widgets.Entry]*float64{e.width: &e.options.WidthMM, e.height: &e.options.HeightMM, e.dpi: &e.options.DPI} {
		number, err := typedNumber(entry.Text)
		if err != nil {
			return err
		}
		if *value = 0; number != nil {
			*value = *number
		}
	}
	return e.options.Check()
}

func (e *exporter) refresh() {
	err := e.readSizes()
	e.one.Allow(err == nil)
	e.all.Allow(err == nil)
	if err != nil {
		e.preview.complain(err)
	} else {
		e.preview.show(e.run.set, e.figure, e.view(), e.options)
	}
	e.modal.arrange()
}

// exportDir is where a save dialog starts: never within a results folder, which a run may replace.
func (p *resultsPane) exportDir() string {
	switch {
	case p.lastExport != "":
		return p.lastExport
	case p.window.doc != nil:
		return p.window.doc.study.Dir()
	default:
		return filepath.Dir(p.current.folder.Dir)
	}
}

func (e *exporter) write(label string, write func(*task, export.Options) (export.Written, error)) {
	w, options := e.pane.window, e.options
	e.modal.close()
	if stored, err := json.Marshal(options); err == nil {
		w.app.Preferences().SetString(exportKey, string(stored))
	}
	w.writeFiles(label, func(t *task) (export.Written, error) { return write(t, options) })
}

func (e *exporter) exportOne() {
	format, view := e.options.Format, e.view()
	e.pane.window.pick(choice{kind: chooseSave, title: "Export the figure", dir: e.pane.exportDir(), name: e.figure.Name + "." + format, extension: format}, func(path string) {
		e.write("Exporting the figure", func(_ *task, options export.Options) (export.Written, error) {
			return export.Figure(e.run.set, e.figure, view, path, options)
		})
	})
}

func (e *exporter) exportAll() {
	w, all := e.pane.window, e.run.figures
	w.pick(choice{kind: chooseFolder, title: "Choose a folder for the figures", dir: e.pane.exportDir()}, func(dir string) {
		start := func() {
			e.write("Exporting the figures", func(t *task, options export.Options) (export.Written, error) {
				return export.All(t.ctx, e.run.set, all, dir, options, t.count)
			})
		}
		if slices.ContainsFunc(all, func(f figures.Figure) bool { return exists(filepath.Join(dir, f.Name+"."+e.options.Format)) }) {
			w.confirm("Replace the figures there?", dir+" already has figures of the same names.", "Replace", start)
			return
		}
		start()
	})
}

func (p *resultsPane) report() {
	r, w := p.current, p.window
	w.pick(choice{kind: chooseSave, title: "Write a report", dir: p.exportDir(), name: plaintext.FileName(r.name) + "-report.html", extension: "html"}, func(path string) {
		w.writeFiles("Writing the report", func(t *task) (export.Written, error) {
			return export.Written{Files: []string{path}}, report.Write(t.ctx, r.set, path, t.count)
		})
	})
}

// writeFiles runs an export once the style edits that it reads have been saved, and says what came of it.
func (w *window) writeFiles(label string, write func(*task) (export.Written, error)) {
	w.writes.after(func() {
		if w.closing {
			return
		}
		w.startTask(label, func(t *task) func() {
			written, err := write(t)
			return func() { w.wrote(label, written, err) }
		}).writes = true
	})
}

func (w *window) wrote(label string, written export.Written, err error) {
	switch {
	case w.closing:
	case errors.Is(err, context.Canceled):
		w.status.say(widgets.Plain, label+" was cancelled.")
	case err != nil:
		w.fail(label+" failed", err)
	case len(written.Files) > 0:
		path := written.Files[0]
		dir := filepath.Dir(path)
		w.results.lastExport = dir
		w.session.log.Info("exported", "files", len(written.Files), "folder", dir)
		if len(written.Files) == 1 {
			w.status.say(widgets.Good, "Wrote "+path, action{"Open it", func() { w.launch(path) }})
		} else {
			w.status.say(widgets.Good, fmt.Sprintf("Wrote %d files to %s", len(written.Files), dir), action{"Show the folder", func() { w.launch(dir) }})
		}
		if len(written.Warnings) > 0 {
			w.ask("Exported, with remarks", strings.Join(written.Warnings, "\n"), action{label: "Close"})
		}
	}
}
