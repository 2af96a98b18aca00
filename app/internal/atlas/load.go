package atlas

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/io/tracts"
)

// Level says how much a Remark matters.
type Level int

// The levels. After an Error, a file that the study names has not been used.
const (
	Note Level = iota
	Warning
	Error
)

// Remark is something that Load decided, doubts or could not do.
type Remark struct {
	Level         Level
	File, Message string
	// Key, if set, is the setting of the brain section that mends it, and
	// Choices the values to offer. With none, the user picks a file.
	Key     string
	Choices []string
}

// Atlas is a study's regions with all that is known of where they lie.
type Atlas struct {
	Regions []Region
	Remarks []Remark
	// Files lists the files read, but not the tractogram, which only Save reads.
	Files []string

	surfaces, inflated [2]*mesh.Mesh // nil for the built-in brain
	// vertices and volume hold places in the atlas's file; rows turns those into
	// places in Regions.
	vertices   [2][]int32
	volume     *labelVolume
	parcels    []Region
	rows       []int
	tractogram string
	sources    Sources
}

type loader struct {
	*Atlas
	values *setting.Values
	dir    string
}

// Load completes the regions of a study, given in matrix order, from the files
// of its brain section, whose paths are relative to dir. regionsPath is the file
// that the regions came from, or "". What cannot be used is left out, with a remark.
func Load(values *setting.Values, dir, regionsPath string, regions []Region) *Atlas {
	l := loader{&Atlas{Regions: slices.Clone(regions)}, values, dir}
	l.loadSurfaces()
	if len(regions) == 0 {
		return l.Atlas
	}
	readNames(l.Regions)
	l.mirror(l.Regions)
	if p := l.parcellation(regionsPath); p != nil {
		l.adopt(p)
	}
	l.loadNetworks()
	l.checkTractogram()
	l.checkCentres(cmp.Or(l.path(keyAtlas), regionsPath))
	l.finish()
	return l.Atlas
}

func (l loader) path(key string) string {
	path := filepath.FromSlash(l.values.Text(key))
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(l.dir, path)
}

// remark records a message as a sentence, without the file's name that errors begin with.
func (l loader) remark(level Level, file, message, key string, choices ...string) {
	if rest, ok := strings.CutPrefix(message, file+": "); ok || !strings.ContainsAny(strings.Fields(message)[0], `/\.`) {
		letters := []rune(rest)
		message = string(unicode.ToUpper(letters[0])) + string(letters[1:])
	}
	l.Remarks = append(l.Remarks, Remark{level, file, strings.TrimSuffix(message, ".") + ".", key, choices})
}

func (l loader) mirror(regions []Region) {
	for i := range regions {
		if l.values.Flag(keyMirror) {
			regions[i].Centre[0] = 0 - regions[i].Centre[0] // never -0
		}
	}
}

// parcellation reads the atlas or, without one, the image that the regions are from.
func (l loader) parcellation(regionsPath string) *parcellation {
	path, own := l.path(keyAtlas), false
	if path == "" || path == regionsPath {
		path, own = regionsPath, true
	}
	if path == "" {
		return nil
	}
	p, err := readParcellation(path, l.path("atlas_right"), "")
	if err != nil {
		l.remark(Error, path, err.Error(), keyAtlas)
		return nil
	}
	if own && p.volume == nil && !p.onSurface() {
		return nil
	}
	if labels := l.path(keyLabels); labels != "" {
		if err := p.describe(labels); err != nil {
			l.remark(Error, labels, err.Error(), keyLabels)
		}
	} else if beside := p.sidecar(); beside != "" {
		if err := p.describe(beside); err != nil {
			p.notes = append(p.notes, "the table beside it was not used: "+err.Error())
		}
	}
	l.Files = append(l.Files, p.files...)
	for _, note := range p.notes {
		if !own { // ReadRegions gave them already
			l.remark(Note, path, note, "")
		}
	}
	l.place(p)
	return p
}

// place puts a parcellation into the study's space.
func (l loader) place(p *parcellation) {
	l.mirror(p.regions)
	if p.volume != nil && l.values.Flag(keyMirror) {
		for i := range p.volume.grid.Affine[0] {
			p.volume.grid.Affine[0][i] *= -1
		}
		p.volume.toVoxel, _ = p.volume.grid.Affine.Inverse()
	}
	if !p.onSurface() {
		return
	}
	if l.surfaces[0] == nil {
		l.remark(Warning, p.path(), "it labels the vertices of a surface, but the study names no surface, so it cannot place the regions. "+
			"Choose the left surface that it was made for, or get the atlas with its surfaces from the atlas library", keySurface)
	} else if err := p.fits(l.surfaces); err != nil {
		l.remark(Error, p.path(), err.Error(), keySurface)
	} else {
		p.placeOn(l.surfaces)
		return
	}
	p.vertices = [2][]int32{}
}

func (l loader) adopt(p *parcellation) {
	partners := l.match(p)
	if partners == nil {
		return
	}
	for _, note := range orphans(l.Regions, p.regions, partners, "the study", "the atlas") {
		level := Note
		if strings.HasPrefix(note, "in the study") && slices.ContainsFunc(without(partners), func(i int) bool { return !l.Regions[i].Placed }) {
			level, note = Warning, note+". Those without coordinates are left out of brain figures"
		}
		l.remark(level, p.path(), note, "")
	}
	l.vertices, l.volume, l.parcels = p.vertices, p.volume, p.regions
	l.sources.Atlas = filepath.Base(p.path())
	l.rows = slices.Repeat([]int{unmatched}, len(p.regions))
	for row, place := range partners {
		if place != unmatched {
			l.rows[place] = row
			l.Regions[row].fill(p.regions[place])
			p.regions[place].fill(l.Regions[row])
		}
	}
}

func (l loader) checkTractogram() {
	path := l.path(keyTractogram)
	if path == "" {
		return
	}
	r, err := tracts.Open(path)
	if err != nil {
		l.remark(Error, path, err.Error(), keyTractogram)
		return
	}
	defer r.Close()
	for _, warning := range r.Warnings {
		l.remark(Warning, path, warning, "")
	}
	if count(l.Regions, isPlaced) == 0 {
		l.remark(Warning, path, "its streamlines cannot be drawn until the regions have coordinates or an atlas", keyAtlas)
		return
	}
	l.tractogram = path
}

// Crossed lists the regions whose centre contradicts their hemisphere, and
// counts those that could.
func Crossed(regions []Region) (wrong []int, judged int) {
	for i, r := range regions {
		if side := r.sideOfCentre(); side != "" && r.Hemisphere != "" {
			if judged++; side != r.Hemisphere {
				wrong = append(wrong, i)
			}
		}
	}
	return wrong, judged
}

func (l loader) checkCentres(file string) {
	if wrong, judged := Crossed(l.Regions); 2*len(wrong) > judged {
		l.remark(Warning, file, fmt.Sprintf("the hemispheres look swapped: %d of %d regions lie on the other side than their name or hemisphere says (%s). "+
			"Brain figures follow the coordinates, in which negative x is left. If the names are right, mirror the coordinates",
			len(wrong), judged, some(l.Regions, wrong)), keyMirror, fmt.Sprint(!l.values.Flag(keyMirror)))
	} else if wrong != nil {
		l.remark(Warning, file, "these regions lie on the other side than their name or hemisphere says: "+some(l.Regions, wrong), "")
	}
	outside := count(l.Regions, func(r Region) bool {
		x, y, z := r.Centre[0]/80, (r.Centre[1]+18)/100, (r.Centre[2]-8)/90
		return r.Placed && math.Sqrt(x*x+y*y+z*z) > 1.15
	})
	if placed := count(l.Regions, isPlaced); l.surfaces[0] == nil && 5*outside > placed {
		l.remark(Warning, file, fmt.Sprintf("%d of %d centres lie outside a brain in MNI space, so brain figures will mislead. "+
			"Give millimetres in MNI space, not voxel numbers, or give surfaces in the same space", outside, placed), "")
	}
}

// finish gives every region a name and, where its centre shows one, a hemisphere.
func (l loader) finish() {
	uses := map[string]int{}
	for _, r := range l.Regions {
		uses[r.Name]++
	}
	for i := range l.Regions {
		r := &l.Regions[i]
		// The two files of an annotation use the same names.
		if uses[r.Name] == 2 && r.Name != "" && r.Hemisphere != "" && sideOfName(r.Name) == "" {
			r.Name = r.Hemisphere + "_" + r.Name
		}
		r.Hemisphere = cmp.Or(r.Hemisphere, r.sideOfCentre())
		r.Name = cmp.Or(r.Name, fmt.Sprintf("Region %d", cmp.Or(r.Label, i+1)))
	}
}

// Keep returns the atlas of some of the regions, given by their rows.
func (a *Atlas) Keep(rows []int) *Atlas {
	kept := *a
	kept.Regions, kept.rows = make([]Region, len(rows)), make([]int, len(a.rows))
	for i, row := range rows {
		kept.Regions[i] = a.Regions[row]
	}
	for place, row := range a.rows {
		kept.rows[place] = slices.Index(rows, row)
	}
	return &kept
}

// SurfacesOnly returns the study's surfaces without its regions, for results
// whose rows are something else, such as sfCICA's networks. It is nil-safe.
func (a *Atlas) SurfacesOnly() *Atlas {
	if a == nil {
		return nil
	}
	return &Atlas{surfaces: a.surfaces, inflated: a.inflated, sources: Sources{Surface: a.sources.Surface}}
}
