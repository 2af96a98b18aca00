package bold

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/sfcica"
	"github.com/braid/braid/analysis/volume"
)

// Template is a set of network maps on disk: one 4D image, or a folder of images.
type Template struct {
	Path  string
	Files []string // all that hold its maps
	// Names has one for each map: its file's, or else its number.
	Names []string
	// Labels is a text file beside the maps that may name them, or "".
	Labels string
	// Warnings are doubts about the first image's header.
	Warnings []string

	images []string
	grid   volume.Grid
}

var (
	imageEnding = regexp.MustCompile(`(?i)\.(nii|hdr|img)(\.gz)?$`)
	digits      = regexp.MustCompile(`[0-9]+`)
)

// OpenTemplate reads the headers of a template. In a folder, map 2 comes before
// map 10.
func OpenTemplate(path string) (*Template, error) {
	t := &Template{Path: path, images: []string{path}}
	texts := []string{imageEnding.ReplaceAllString(path, "") + ".txt"}
	if entries, err := os.ReadDir(path); err == nil {
		if t.images, texts = sortFolder(path, entries); len(t.images) == 0 {
			return nil, fmt.Errorf("%s: expected a folder of network maps (.nii, .nii.gz or .hdr with .img), found none in it", path)
		}
	}
	if len(texts) == 1 {
		if _, err := os.Stat(texts[0]); err == nil {
			t.Labels = texts[0]
		}
	}
	for i, image := range t.images {
		r, err := openVolumes(image)
		if err != nil {
			return nil, err
		}
		r.Close()
		if i == 0 {
			t.grid, t.Warnings = r.Grid, r.Warnings
		}
		t.Files = append(t.Files, r.Files...)
		switch {
		case len(t.images) == 1 && r.Volumes() <= mostNetworks:
			for l := range r.Volumes() {
				t.Names = append(t.Names, fmt.Sprintf("ICN %d", l+1))
			}
		case len(t.images) == 1:
			return nil, fmt.Errorf("%s: expected a template of at most %d maps, found %d volumes; is this a scan?", image, mostNetworks, r.Volumes())
		case r.Volumes() > 1:
			return nil, fmt.Errorf("%s: expected each image in a template's folder to be one 3D map, found %d volumes; choose this file itself, or move it out of the folder", image, r.Volumes())
		default:
			t.Names = append(t.Names, imageEnding.ReplaceAllString(filepath.Base(image), ""))
		}
	}
	if len(t.Names) < 2 {
		return nil, fmt.Errorf("%s: expected the maps of 2 networks or more, found 1; choose a 4D image, or the folder that holds all the maps", path)
	}
	return t, nil
}

const mostNetworks = 500

func sortFolder(dir string, entries []os.DirEntry) (images, texts []string) {
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		switch ending := imageEnding.FindString(name); {
		case entry.IsDir() || strings.HasPrefix(name, ".") || strings.HasPrefix(ending, ".hdr"):
		case ending != "":
			images = append(images, filepath.Join(dir, entry.Name()))
		case strings.HasSuffix(name, ".txt") && !strings.HasPrefix(name, "readme") && !strings.HasPrefix(name, "licen"):
			texts = append(texts, filepath.Join(dir, entry.Name()))
		}
	}
	key := func(path string) string {
		return digits.ReplaceAllStringFunc(strings.ToLower(filepath.Base(path)), func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	slices.SortStableFunc(images, func(a, b string) int { return cmp.Compare(key(a), key(b)) })
	return images, texts
}

// Prior is a template brought to a mask.
type Prior struct {
	// Maps is networks x the mask's voxels, as z-scores over those voxels.
	Maps []float32
	// Peaks has the place of each map's largest value, in the world.
	Peaks [][3]float64
	// Flat lists the maps, from 0, that do not vary inside the mask.
	Flat []int
	// Inside has, for each map, the share of its squared positive values that
	// lies in the mask. Covered is the share of the mask within the template's box.
	Inside  []float64
	Covered float64
	// Territories divides the template's own grid among the networks.
	Territories *sfcica.Territories
}

// Resample brings the maps to a mask's voxels, by trilinear interpolation in
// world space. NaN counts as 0.
func (t *Template) Resample(ctx context.Context, mask Mask) (*Prior, error) {
	p := &Prior{Maps: make([]float32, len(t.Names)*len(mask.Voxels)), Territories: sfcica.NewTerritories(t.grid)}
	box := volume.Nearest(slices.Repeat([]float32{1}, t.grid.Len()), t.grid, mask.Grid)
	for _, index := range mask.Voxels {
		p.Covered += float64(box[index]) / float64(len(mask.Voxels))
	}
	contains, inMask := mask.Contains(), make([]bool, t.grid.Len())
	for index := range inMask {
		inMask[index] = contains(t.grid.World(index))
	}
	for _, image := range t.images {
		r, err := openVolumes(image)
		if err != nil {
			return nil, err
		}
		err = eachVolume(ctx, r, t.grid, min(r.Volumes(), len(t.Names)-len(p.Inside)), func(_ int, values []float32) error {
			p.add(values, t.grid, mask, inMask)
			return nil
		})
		r.Close()
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

// add takes the next map, which it overwrites.
func (p *Prior) add(values []float32, grid volume.Grid, mask Mask, inMask []bool) {
	var all, inside float64
	for index, v := range values {
		if !finite(v) {
			values[index] = 0
		} else if v > 0 {
			all += float64(v) * float64(v)
			if inMask[index] {
				inside += float64(v) * float64(v)
			}
		}
	}
	l := len(p.Inside)
	p.Inside = append(p.Inside, inside/max(all, 1e-300))
	z := p.Maps[l*len(mask.Voxels) : (l+1)*len(mask.Voxels)]
	mask.gather(z, volume.Linear(values, grid, mask.Grid))
	p.Peaks = append(p.Peaks, mask.Grid.World(mask.Voxels[slices.Index(z, slices.Max(z))]))
	mean, sd := volume.Moments(z)
	if sd == 0 {
		p.Flat = append(p.Flat, l)
		return
	}
	for _, each := range [][]float32{z, values} {
		for i, v := range each {
			each[i] = float32((float64(v) - mean) / sd)
		}
	}
	p.Territories.Add(l, values)
}
