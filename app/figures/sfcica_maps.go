package figures

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/render"
	"gonum.org/v1/gonum/floats"
)

var sfcicaZ = Slider{Key: "z", Label: "Threshold (z)", Min: 0.5, Max: 10, Step: 0.1, Default: 3, Help: "Voxels below this z are not coloured. It is a display threshold, not a test."}

// sfcicaVolumes keeps the maps last drawn. A whole file of them can take
// hundreds of megabytes.
type sfcicaVolumes struct {
	folder *results.Folder
	mutex  sync.Mutex
	grid   volume.Grid
	kept   map[string][]float32
}

// read returns maps [from, to) of a file.
func (v *sfcicaVolumes) read(name string, from, to int) (volume.Grid, [][]float32, error) {
	const mostKept = 24
	v.mutex.Lock()
	defer v.mutex.Unlock()
	key := func(l int) string { return name + "#" + strconv.Itoa(l) }
	var maps [][]float32
	for l := from; l < to && v.kept[key(l)] != nil; l++ {
		maps = append(maps, v.kept[key(l)])
	}
	if len(maps) == to-from {
		return v.grid, maps, nil
	}
	r, err := nifti.Open(v.folder.Path(name))
	if err != nil {
		return v.grid, nil, err
	}
	defer r.Close()
	if r.Volumes() < to || v.kept != nil && r.Grid != v.grid {
		return v.grid, nil, fmt.Errorf("%s is not as the run wrote it. Restore it, or run the analysis again", v.folder.Path(name))
	}
	if v.kept == nil || len(v.kept)+to-from > mostKept {
		v.grid, v.kept = r.Grid, map[string][]float32{}
	}
	maps, values := nil, make([]float32, r.Grid.Len())
	for l := range to {
		if err := r.Next(values); err != nil {
			return v.grid, nil, err
		}
		if l >= from {
			maps = append(maps, slices.Clone(values))
			v.kept[key(l)] = maps[l-from]
		}
	}
	return v.grid, maps, nil
}

// mapped returns the models whose maps and time courses are saved.
func (s *sfcicaResults) mapped() []sfcicaModel { return s.models[:min(2, len(s.models))] }

// networkSlider starts at the best-found network near the cortex. Templates tend
// to begin with subcortical ones, which would leave the surface blank.
func (s *sfcicaResults) networkSlider() Slider {
	networks, first := s.folder.Regions, 0
	if table, err := s.folder.Table("networks.tsv"); err == nil {
		scores := table.Numbers("similarity_cica_mean")
		for l, network := range networks {
			if p := network.Centre; p[2] > -15 && volume.Distance(p, [3]float64{0, -18, 10}) > 45 {
				scores[l]++
			}
		}
		first = floats.MaxIdx(scores)
	}
	return Slider{Key: "network", Label: "Network", Min: 1, Max: float64(len(networks)), Step: 1, Default: float64(first + 1),
		Help: "Which network is shown, by its number in the template, while none is selected."}
}

func (s *sfcicaResults) shownNetwork(view View) int {
	return s.selected(view.Selection, int(math.Round(view.Threshold(s.networkSlider())))-1)
}

// compared returns one network's map in the template and under each model, from
// the files that start with prefix.
func (s *sfcicaResults) compared(view View, prefix, whose string) (brainMaps, error) {
	l := s.shownNetwork(view)
	m := brainMaps{Threshold: view.Threshold(sfcicaZ), Scale: render.Scale{Label: "z, " + s.edges.Names[l]}, Labels: []string{"Template"}, Across: true}
	files := []string{"template.nii.gz"}
	for _, model := range s.mapped() {
		files, m.Labels = append(files, prefix+model.name+"_maps.nii.gz"), append(m.Labels, model.title)
	}
	for _, file := range files {
		grid, maps, err := s.volumes.read(file, l, l+1)
		if err != nil {
			return m, err
		}
		m.Grid, m.Maps = grid, append(m.Maps, maps[0])
	}
	m.Caption = fmt.Sprintf("Network %d (%s) in the template and %s, where z ≥ %.3g. The template and each scan's map are z-scored over the mask.", l+1, s.edges.Names[l], whose, m.Threshold)
	return m, nil
}

func (s *sfcicaResults) mapFigures() []Figure {
	b := brainsOf(s.folder)
	mean := func(view View) (brainMaps, error) {
		return s.compared(view, "mean_", "on average over "+lists.Count(len(s.scans), "scan"))
	}
	f := Figure{
		Name: "mean_maps", Title: "A network's mean map", Group: "Maps", Follows: true, Sliders: []Slider{s.networkSlider(), sfcicaZ},
		Help: "Where one network lies, on average over all scans, beside the template that guided it. Averaging blurs, so a mean is smoother and lower than one person's map.",
	}
	onCortex := f
	onCortex.Name, onCortex.Title = "mean_maps_surface", "A network's mean map on the cortex"
	return append([]Figure{s.scanMaps(b), b.slicesFigure(f, mean), b.mapsFigure(onCortex, mean)}, s.sheets(b)...)
}

// scanMaps is the paper's Fig. 10, above the time course.
func (s *sfcicaResults) scanMaps(b *brains) Figure {
	scanSlider := Slider{Key: "scan", Label: "Scan", Min: 1, Max: float64(len(s.scans)), Step: 1, Default: 1, Help: "Which scan is shown, by its row in the results' scans table."}
	f := Figure{
		Name: "maps", Title: "A network in one scan", Group: "Maps", WidthMM: 140, HeightMM: 170, Follows: true, Brain: true,
		Sliders: []Slider{s.networkSlider(), sfcicaZ},
		Help:    "One person's map of a network, beside the template that guided it, and its time course. Click a slice to move the others there; select a network in any matrix or table to see it. The anatomy is a template, not this person's.",
	}
	if len(s.scans) > 1 {
		f.Sliders = append(f.Sliders, scanSlider)
	}
	f.draw = func(view View) (render.Chart, string, error) {
		folders, err := s.folder.Table("scan_folders.tsv")
		if err != nil {
			return nil, "", err
		}
		scan, l := int(math.Round(view.Threshold(scanSlider)))-1, s.shownNetwork(view)
		prefix := folders.Texts("folder")[scan] + "/"
		maps, first := s.compared(view, prefix, "in scan "+s.scans[scan])
		courses, second := s.timeCourses(prefix, l)
		if err := errors.Join(first, second); err != nil {
			return nil, "", err
		}
		maps.Scale.Label = "z"
		slices, caption, err := b.slices(maps)
		return render.Grid{Columns: 1, Heights: []float64{7, 2}, Panels: []render.Panel{
			{Title: s.edges.Names[l] + " in scan " + s.scans[scan], Chart: slices},
			{Title: "Time course", Chart: courses, Style: &render.Style{}},
		}}, caption + " Beneath: the network's time course, z-scored and not cleaned.", err
	}
	return f
}

func (s *sfcicaResults) timeCourses(prefix string, l int) (render.Lines, error) {
	lines := render.Lines{X: render.Axis{Label: "Volume", Integer: true}, Y: render.Axis{Label: "Activity (z)"}}
	unkept := &results.Folder{Dir: s.folder.Dir} // so that paging through the scans does not fill memory
	for _, model := range s.mapped() {
		table, err := unkept.Table(prefix + model.name + "_timecourses.tsv")
		if err != nil {
			return lines, err
		}
		course := make([]float64, len(table.Rows))
		for t, row := range table.Rows { // by place, since two networks may share a name
			if course[t], err = strconv.ParseFloat(row[l], 64); err != nil {
				return lines, fmt.Errorf("%s: %w", unkept.Path(prefix), err)
			}
		}
		signal.ZScore(course, 1)
		lines.Series = append(lines.Series, render.Line{Name: model.title, Colour: model.colour, Y: course, Dashed: len(lines.Series) > 0})
	}
	return lines, nil
}

// sheets show every network's mean map, a page at a time.
func (s *sfcicaResults) sheets(b *brains) (made []Figure) {
	const mostOnASheet = 10
	n, model := len(s.edges.Names), s.mapped()[len(s.mapped())-1]
	count := (n + mostOnASheet - 1) / mostOnASheet
	each := (n + 2*count - 1) / (2 * count) * 2
	for from := 0; from < n; from += each {
		to := min(n, from+each)
		made = append(made, Figure{
			Name: fmt.Sprintf("networks_%d_to_%d", from+1, to), Title: fmt.Sprintf("Networks %d to %d, %s", from+1, to, model.title), Group: "Maps",
			WidthMM: twoColumns, HeightMM: 10 + 32*float64((to-from+1)/2), Brain: true, Sliders: []Slider{sfcicaZ},
			Help: "Each network's mean map, cut where its template peaks. A map that lies outside grey matter, or looks like speckle, was not found in these scans.",
			draw: func(view View) (chart render.Chart, caption string, err error) {
				grid, maps, err := s.volumes.read("mean_"+model.name+"_maps.nii.gz", from, to)
				sheet := render.Grid{Columns: 2}
				for i := 0; i < len(maps) && err == nil; i++ {
					chart, caption, err = b.slices(brainMaps{
						Grid: grid, Maps: maps[i : i+1], Threshold: view.Threshold(sfcicaZ), Scale: render.Scale{Label: "z"},
						Caption: fmt.Sprintf("The %s maps of networks %d to %d, averaged over %s and cut at the template's peaks, where z ≥ %.3g.", model.title, from+1, to, lists.Count(len(s.scans), "scan"), view.Threshold(sfcicaZ)),
					})
					style := view.Style
					style.Cursor = &s.folder.Regions[from+i].Centre
					sheet.Panels = append(sheet.Panels, render.Panel{Title: s.edges.Names[from+i], Chart: chart, Style: &style})
				}
				return sheet, caption, err
			},
		})
	}
	return made
}
