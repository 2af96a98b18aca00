package atlas

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/cifti"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/io/numbers"
)

// parcellation is a file's regions and, where it has them, their extents.
type parcellation struct {
	files   []string
	regions []Region
	notes   []string
	// Voxels and vertices hold a place in regions, or unmatched.
	volume   *labelVolume
	vertices [2][]int32
}

func (p *parcellation) path() string { return p.files[0] }

func (p *parcellation) onSurface() bool { return p.vertices[0] != nil || p.vertices[1] != nil }

func (p *parcellation) readImage(yeo string) error {
	r, err := nifti.Open(p.path())
	if err != nil {
		return err
	}
	defer r.Close()
	p.files = append(p.files, slices.DeleteFunc(slices.Clone(r.Files), func(f string) bool { return f == p.path() })...)
	if r.IsCIFTI() {
		return p.readCIFTI(yeo)
	}
	if r.Volumes() != 1 {
		return fmt.Errorf("%s: expected a label volume with a whole number in each voxel, found %d volumes; give a 3D atlas", p.path(), r.Volumes())
	}
	values, err := r.Rest()
	if err != nil {
		return err
	}
	p.notes = append(p.notes, r.Warnings...)
	return p.setVolume(r.Grid, values)
}

func (p *parcellation) setVolume(grid volume.Grid, values []float32) error {
	var ok bool
	p.volume = &labelVolume{grid: grid, places: make([]int32, len(values))}
	if p.volume.toVoxel, ok = grid.Affine.Inverse(); !ok {
		return fmt.Errorf("%s: the header does not say where its voxels lie; write the image again", p.path())
	}
	centres, rounded := map[int]*centroid{}, 0
	for at, v := range values {
		label := roundLabel(float64(v))
		if off := math.Abs(float64(v) - float64(label)); off > 0.1 && off <= 0.5 || len(centres) > numbers.MaxRegions {
			return fmt.Errorf("%s: expected a label volume with a whole number for each of up to %d regions, found the value %g; "+
				"if the atlas was resampled, do that again with nearest-neighbour interpolation", p.path(), numbers.MaxRegions, v)
		} else if label != 0 && off > 0 {
			rounded++
		}
		if p.volume.places[at] = int32(label); label != 0 {
			centres[label] = centres[label].with(grid.World(at), 1)
		}
	}
	placeOf := map[int32]int32{}
	for place, label := range slices.Sorted(maps.Keys(centres)) {
		placeOf[int32(label)] = int32(place)
		p.regions = append(p.regions, Region{Label: label, Centre: centres[label].centre(), Placed: true})
	}
	for at, label := range p.volume.places {
		if p.volume.places[at] = unmatched; label != 0 {
			p.volume.places[at] = placeOf[label]
		}
	}
	if rounded > 0 {
		p.notes = append(p.notes, fmt.Sprintf("%d voxels held labels that were not quite whole numbers, and were rounded", rounded))
	}
	if n := len(p.regions); n > 0 && p.regions[n-1].Label != n {
		p.notes = append(p.notes, fmt.Sprintf("its %d labels run from %d to %d with gaps", n, p.regions[0].Label, p.regions[n-1].Label))
	}
	return nil
}

// centroid is a weighted sum of points. Nil is an empty one.
type centroid struct {
	sum    [3]float64
	weight float64
}

func (c *centroid) with(p [3]float64, weight float64) *centroid {
	if c == nil {
		c = &centroid{}
	}
	c.sum, c.weight = [3]float64{c.sum[0] + weight*p[0], c.sum[1] + weight*p[1], c.sum[2] + weight*p[2]}, c.weight+weight
	return c
}

// centre is rounded to a micrometre, which keeps regions.tsv short.
func (c *centroid) centre() (p [3]float64) {
	for axis, v := range c.sum {
		p[axis] = math.Round(1000*v/c.weight) / 1000
	}
	return p
}

// addRegions adds one for each label in use but the background, in order.
func (p *parcellation) addRegions(labels []int, names map[int]string, side string) (placeOf func(label int) int32) {
	places := map[int]int32{}
	for _, label := range labels {
		places[label] = unmatched
	}
	for _, label := range slices.Sorted(maps.Keys(places)) {
		name := names[label]
		if label >= 0 && (label > 0 || name != "") && !background.MatchString(name) {
			places[label] = int32(len(p.regions))
			p.regions = append(p.regions, Region{Name: name, Label: label, Hemisphere: side})
		}
	}
	return func(label int) int32 { return places[label] }
}

// addVertices adds a hemisphere's labels or, if side is "", the left one's and
// then the right one's.
func (p *parcellation) addVertices(labels []int, names map[int]string, side string) {
	placeOf := p.addRegions(labels, names, side)
	places := make([]int32, len(labels))
	for vertex, label := range labels {
		places[vertex] = placeOf(label)
	}
	if side != "" {
		p.vertices[slices.Index(sides[:], side)] = places
		return
	}
	p.vertices = [2][]int32{places[:len(places)/2], places[len(places)/2:]}
	p.findSides()
}

// findSides gives a hemisphere to the regions that lie in only one.
func (p *parcellation) findSides() {
	seen := make([][2]bool, len(p.regions))
	for side, places := range p.vertices {
		for _, place := range places {
			if place != unmatched {
				seen[place][side] = true
			}
		}
	}
	for place, in := range seen {
		if in[0] != in[1] {
			p.regions[place].Hemisphere = sides[slices.Index(in[:], true)]
		}
	}
}

func (p *parcellation) readCIFTI(yeo string) error {
	file, err := cifti.ReadParcellation(p.path())
	if err != nil {
		return err
	}
	chosen := file.Maps[max(0, slices.IndexFunc(file.Maps, func(m cifti.LabelMap) bool {
		return yeo != "" && slices.ContainsFunc(m.Labels, func(label int) bool { return strings.EqualFold(m.Names[label], yeo+"networks_1") })
	}))]
	if len(file.Maps) > 1 {
		p.notes = append(p.notes, fmt.Sprintf("of its %d maps, %q is used", len(file.Maps), chosen.Name))
	}
	delete(chosen.Names, 0) // in CIFTI, 0 always means no label
	placeOf := p.addRegions(chosen.Labels, chosen.Names, "")
	centres := map[int32]*centroid{}
	for _, s := range file.Structures {
		for i, at := range s.Voxels {
			place := placeOf(chosen.Labels[s.First+i])
			centres[place] = centres[place].with(at, 1)
		}
		if side := slices.Index([]string{"CORTEX_LEFT", "CORTEX_RIGHT"}, s.Name); side >= 0 && s.Vertices != nil {
			p.vertices[side] = slices.Repeat([]int32{unmatched}, s.SurfaceSize)
			for i, vertex := range s.Vertices {
				p.vertices[side][vertex] = placeOf(chosen.Labels[s.First+i])
			}
		}
	}
	p.setCentres(centres)
	p.findSides()
	return nil
}

func (p *parcellation) setCentres(centres map[int32]*centroid) {
	for place, c := range centres {
		if place != unmatched && c.weight > 0 {
			p.regions[place].Centre, p.regions[place].Placed = c.centre(), true
		}
	}
}

// fits returns an error unless the labels are for surfaces of this size.
func (p *parcellation) fits(surfaces [2]*mesh.Mesh) error {
	for side, places := range p.vertices {
		if places != nil && len(places) != len(surfaces[side].Points) {
			return fmt.Errorf("it labels %d vertices in a hemisphere, but the surface has %d; choose the surfaces that it was made for",
				len(places), len(surfaces[side].Points))
		}
	}
	return nil
}

// placeOn gives each region the centre of its patch of surface.
func (p *parcellation) placeOn(surfaces [2]*mesh.Mesh) {
	centres := map[int32]*centroid{}
	for side, places := range p.vertices {
		areas := surfaces[side].Areas()
		for vertex, place := range places {
			centres[place] = centres[place].with(widen(surfaces[side].Points[vertex]), float64(areas[vertex]))
		}
	}
	p.setCentres(centres)
}

func widen(p [3]float32) [3]float64 { return [3]float64{float64(p[0]), float64(p[1]), float64(p[2])} }

// describe takes names and networks from a table of the labels.
func (p *parcellation) describe(path string) error {
	data, err := numbers.ReadFile(path)
	if err != nil {
		return err
	}
	rows, _, err := readTable(path, data)
	if err != nil {
		return err
	}
	readNames(rows)
	if err := sameSchaefer(rows, p.regions, filepath.Base(p.path())); err != nil {
		return fmt.Errorf("%s does not describe %s: %w", path, p.path(), err)
	}
	partners := byName(p.regions, rows)
	if 2*len(without(partners)) > len(partners) {
		partners = byLabel(p.regions, rows)
	}
	if !mostly(rows, isLabelled) && !mostly(p.regions, isNamed) && len(rows) == len(p.regions) {
		partners = identity(len(rows))
	}
	if 2*len(without(partners)) > len(partners) {
		return fmt.Errorf("%s: expected a row for each of the %d labels of %s, with its value in a column called index; found %d rows, of which %d fit",
			path, len(p.regions), filepath.Base(p.path()), len(rows), len(partners)-len(without(partners)))
	}
	p.notes = append(p.notes, "its labels are described by "+filepath.Base(path))
	p.notes = append(p.notes, orphans(p.regions, rows, partners, "the image", "that table")...)
	for place, row := range partners {
		if row != unmatched {
			p.regions[place].fill(rows[row])
		}
	}
	p.files = append(p.files, path)
	return nil
}

// fill takes from another description of the region whatever r lacks.
func (r *Region) fill(other Region) {
	if r.Name == "" || !isNamed(*r) && isNamed(other) {
		r.Name = other.Name
	}
	r.Network, r.Hemisphere, r.Label = cmp.Or(r.Network, other.Network), cmp.Or(r.Hemisphere, other.Hemisphere), cmp.Or(r.Label, other.Label)
	if !r.Placed {
		r.Centre, r.Placed = other.Centre, other.Placed
	}
}

// orphans names the regions on either side that have no partner.
func orphans(from, to []Region, partners []int, ours, theirs string) (notes []string) {
	var spare []int
	for j, free := range unused(partners, len(to)) {
		if free {
			spare = append(spare, j)
		}
	}
	if alone := without(partners); alone != nil {
		notes = append(notes, fmt.Sprintf("in %s but not in %s (%d): %s", ours, theirs, len(alone), some(from, alone)))
	}
	if spare != nil {
		notes = append(notes, fmt.Sprintf("in %s but not in %s (%d): %s", theirs, ours, len(spare), some(to, spare)))
	}
	return notes
}

func identity(n int) []int {
	places := make([]int, n)
	for i := range places {
		places[i] = i
	}
	return places
}
