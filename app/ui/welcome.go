package ui

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/internal/release"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/resources"
	"github.com/braid/braid/widgets"
)

const recentKey = "recent"

type welcomePane struct {
	window *window
	root   fyne.CanvasObject
	recent *fyne.Container
}

func newWelcomePane(w *window) *welcomePane {
	p := &welcomePane{window: w, recent: widgets.Column(0)}
	examples := widgets.Column(10, widgets.Heading("Try an example"))
	for _, example := range pipeline.Examples() {
		examples.Add(widgets.NewCardTile(theme.MediaPlayIcon(), example.Title, example.Description, func() { w.openExample(example) }))
	}
	examples.Add(widgets.Row(0, widgets.NewButton("Read the ten-minute tutorial", theme.HelpIcon(), func() { w.showManual("tutorial.md") }).Quiet()))
	examples.Add(widgets.Row(0, widgets.NewButton("Fetch a real cohort or an atlas…", theme.DownloadIcon(), w.showLibrary).Quiet()))
	own := widgets.Column(10, widgets.Heading("Work with your own data"),
		widgets.NewCardTile(theme.FolderOpenIcon(), "Import my data",
			"Choose a folder, or drop files and folders anywhere on this window. Braid finds the scans and only ever reads them.", w.pickData),
		widgets.NewCardTile(theme.DocumentIcon(), "Open a study", "Go on with a study that you saved.", w.pickStudy),
		p.recent)
	page := widgets.Column(26,
		widgets.Row(16, logo(64), widgets.Stretch(widgets.Column(2, widgets.Stretch(), widgets.Title("Welcome to Braid"),
			widgets.Paragraph("Study structural and functional brain connectivity, from your files to a journal's figures.").Toned(widgets.Muted),
			widgets.Stretch()))),
		widgets.Row(28, widgets.Stretch(examples), widgets.Stretch(own)),
		widgets.Stretch(),
		widgets.Hint(release.ResearchOnly+" Version "+release.Version+"."))
	p.root = container.NewVScroll(widgets.Row(0, widgets.Stretch(), widgets.Wide(880, widgets.Pad(10, 30, page)), widgets.Stretch()))
	return p
}

func logo(side float32) fyne.CanvasObject {
	image := canvas.NewImageFromResource(fyne.NewStaticResource("icon.png", resources.Icon))
	image.SetMinSize(fyne.NewSquareSize(side))
	return image
}

func (p *welcomePane) remember(path string) {
	const most = 5
	preferences := p.window.app.Preferences()
	others := slices.DeleteFunc(slices.Clone(preferences.StringList(recentKey)), func(other string) bool { return other == path })
	preferences.SetStringList(recentKey, append([]string{path}, others[:min(len(others), most-1)]...))
}

// listRecent does not look whether the files are there: a lost network drive would hold the window up.
func (p *welcomePane) listRecent() {
	var lines []fyne.CanvasObject
	for _, path := range p.window.app.Preferences().StringList(recentKey) {
		lines = append(lines, widgets.NewLineTile(studyName(path), filepath.Dir(path), func() { p.window.openOne(path) }))
	}
	if len(lines) > 0 {
		lines = append([]fyne.CanvasObject{widgets.Pad(0, 8, widgets.Heading("Recent studies"))}, lines...)
	}
	widgets.Fill(p.recent, lines...)
}

// placeholder fills a pane that has nothing to show yet, and says what to do.
func placeholder(title, text string, buttons ...fyne.CanvasObject) fyne.CanvasObject {
	message := widgets.Column(10, widgets.Title(title), widgets.Paragraph(text).Toned(widgets.Muted), widgets.Row(8, buttons...))
	return widgets.Column(0, widgets.Stretch(), widgets.Row(0, widgets.Stretch(), widgets.Wide(420, message), widgets.Stretch()), widgets.Stretch())
}

func (w *window) noStudy() fyne.CanvasObject {
	return placeholder("No study is open", "Import a folder of data, drop one on this window, or start from an example.",
		widgets.NewButton("Import my data…", theme.FolderOpenIcon(), w.pickData).Primary(),
		widgets.NewButton("See the examples", nil, func() { w.show(welcomePage) }))
}

// paneFrame lays out a pane: its title and subtitle, buttons at the right, and its body.
func paneFrame(title, subtitle *widgets.Text, body fyne.CanvasObject, buttons ...fyne.CanvasObject) fyne.CanvasObject {
	header := widgets.Row(8, append([]fyne.CanvasObject{widgets.Stretch(widgets.Column(0, title.OneLine(), subtitle.OneLine().Toned(widgets.Muted)))}, buttons...)...)
	return widgets.Pad(16, 12, widgets.Column(10, header, widgets.Stretch(body)))
}
