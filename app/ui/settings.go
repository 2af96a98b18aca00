package ui

import (
	"errors"

	"fyne.io/fyne/v2"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/widgets"
)

// settingsView holds the study's tables and its [data] and [brain] sections.
type settingsView struct {
	window       *window
	root         fyne.CanvasObject
	page, tables *fyne.Container
	shows        *[2]string
	forms        []*form
}

func newSettingsView(w *window) *settingsView {
	v := &settingsView{window: w, page: widgets.Column(12), tables: widgets.Column(12)}
	v.root = widgets.Card(14, scroller(v.page))
	return v
}

func (v *settingsView) reset() {
	v.forms, v.shows = nil, nil
	widgets.Fill(v.page)
}

func (v *settingsView) mistake() (err error) {
	for _, f := range v.forms {
		err = errors.Join(err, f.mistake())
	}
	return err
}

func (v *settingsView) refresh() {
	w := v.window
	if v.forms == nil {
		v.forms = []*form{newForm(w, study.Settings, true), newForm(w, atlas.Settings, true)}
		widgets.Fill(v.page,
			widgets.Row(8, widgets.Heading("Tables"), widgets.NewButton("Find moved files…", nil, w.relink)), v.tables,
			widgets.Heading("Reading the files"), v.forms[0].root,
			widgets.Row(8, widgets.Heading("Atlas and brain"), widgets.NewButton("Atlas library…", nil, w.showLibrary)), v.forms[1].root)
	}
	for _, f := range v.forms {
		f.sync()
	}
	s := w.doc.study
	if shows := [2]string{s.Participants, s.Regions}; v.shows == nil || *v.shows != shows {
		v.shows = &shows
		widgets.Fill(v.tables,
			v.tableRow("Participants", "A row a subject, with columns such as group, age and sex. It is joined to the scans on participant_id or subject.", participantsTable),
			v.tableRow("Regions", "A row a region, in the order of the matrices: name, network, hemisphere, x, y and z, each optional.", regionsTable))
	}
}

func (v *settingsView) tableRow(label, help string, path func(*study.Study) *string) fyne.CanvasObject {
	w := v.window
	return settingRow(label, w.pathControl(setting.Setting{Label: label}, *path(w.doc.study), func(chosen string) { w.setTable(path, chosen) }), help)
}

func participantsTable(s *study.Study) *string { return &s.Participants }
func regionsTable(s *study.Study) *string      { return &s.Regions }

func (w *window) setTable(table func(*study.Study) *string, path string) {
	_ = w.edit("", true, func(s *study.Study) error { *table(s) = path; return nil })
}
