package discover

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/cifti"
	"github.com/braid/braid/io/nifti"
)

func (f *file) identifyImage(header *nifti.Header) error {
	stem, extension := cutExtension(f.base())
	name, everywhere := wordsOf(stem), wordsOf(f.name)
	personal := f.personal
	f.maps = header.Volumes()
	switch form := cifti.Kind(header); {
	case form == "dtseries":
		f.arrays = []*scanArray{{role: seriesRole, dense: true}}
	case form == "dlabel":
		f.kind = labelImage
	case form == "ptseries" || form == "pconn":
		err := f.identifyNumbers(nil)
		for _, a := range f.arrays {
			a.doubtful = false
		}
		return err
	case form != "":
		f.reason = "a CIFTI " + form + " file, which holds no region time series or matrix"
	case header.Volumes() > 1 && (name.hasAny(diffusionWords) || exists(strings.TrimSuffix(f.path, extension)+".bval")):
		f.reason = "a diffusion image; Braid takes the matrix or tractogram made from it"
	case header.Volumes() > 1 && (slices.Contains(name, "template") && !slices.Contains(name, "bold") || !personal && name.hasAny(templateWords) && !name.hasAny(boldWords)):
		f.kind = templateImage
	case header.Volumes() > 1 && name.hasAny(otherImageWords):
		f.reason = "an image that is not a BOLD series"
	case header.Volumes() > 1:
		f.arrays = []*scanArray{{role: boldRole, rows: header.Volumes(), columns: header.Grid.Len()}}
		f.arrays[0].doubtful = !personal && !name.hasAny(boldWords) && !volumesAreAlike(f.path)
	case personal:
		f.reason = "a single 3D volume, not a BOLD series"
	case slices.Contains(name, "mask") || slices.Contains(name, "brainmask"):
		f.kind = maskImage
	case name.hasAny(labelImageWords) || name.hasAny(atlasWords):
		f.kind = labelImage
	case everywhere.hasAny(templateWords):
		f.kind = mapImage
	case holdsLabels(f.path):
		f.kind = labelImage
	default:
		f.reason = "a single 3D volume, not a BOLD series"
	}
	return nil
}

// volumesAreAlike holds for BOLD, whose volumes all show the same head, and not for network maps.
func volumesAreAlike(path string) bool {
	r, err := nifti.Open(path)
	if err != nil {
		return true
	}
	defer r.Close()
	var pair [2][]float64
	for i := range pair {
		volume := make([]float32, r.Grid.Len())
		if r.Next(volume) != nil {
			return true
		}
		pair[i] = lists.Map(volume, func(v float32) float64 { return float64(v) })
	}
	return stat.Correlation(pair[0], pair[1], nil) > 0.8
}

// holdsLabels tells a parcellation from an anatomical image, whose neighbouring voxels differ.
func holdsLabels(path string) bool {
	image, err := nifti.Read(path)
	if err != nil {
		return false
	}
	inside, likeNeighbour, largest := 0, 0, float32(0)
	for i := 1; i < len(image.Data); i++ {
		if v := image.Data[i]; v != 0 {
			if inside, largest = inside+1, max(largest, v); v == image.Data[i-1] {
				likeNeighbour++
			}
		}
	}
	return largest > 2 && 2*likeNeighbour >= inside
}

// isLoneMaps reports whether a 4D image among BOLD scans is rather their template.
func isLoneMaps(it *item, images []*item) bool {
	alike := lists.Filter(images, func(other *item) bool {
		return Pattern(other.file.name) == Pattern(it.file.name) || other.rows == it.rows
	})
	return it.doubtful && len(images) > 1 && len(alike) == 1
}

func (p *planner) takeImages() {
	shared := func(f *file) bool { return !f.personal }
	first := p.scans[0]
	if first.role == boldRole {
		p.takeTemplate()
		if mask := p.pick("mask", "Which mask is to be used?", p.holding(maskImage, shared)); mask != nil {
			p.set("sfcica", "mask", mask.path)
			p.say("Mask: %s.", mask.name)
		}
	}
	if first.role == boldRole || first.dense {
		suitable := p.holding(labelImage, func(f *file) bool {
			return shared(f) && strings.Contains(f.name, ".dlabel") == first.dense && !strings.HasSuffix(f.name, ".annot") && !strings.HasSuffix(f.name, ".gii")
		})
		if labels := p.pick("parcellation", "Which atlas is to turn the images into region time series?", suitable); labels != nil {
			p.set("data", "parcellation", labels.path)
			p.say("Parcellation: %s.", labels.name)
		}
		return
	}
	p.takeAtlas(p.holding(labelImage, shared))
}

func (p *planner) takeTemplate() {
	templates := append(p.holding(templateImage, func(*file) bool { return true }), p.loneMaps...)
	folders := map[*file][]*file{}
	for _, maps := range lists.GroupBy(p.holding(mapImage, func(*file) bool { return true }), func(f *file) string { return filepath.Dir(f.path) }) {
		if len(maps) > 1 {
			folder := &file{path: filepath.Dir(maps[0].path), name: filepath.ToSlash(filepath.Dir(maps[0].name)) + "/", content: content{maps: len(maps)}}
			templates, folders[folder] = append(templates, folder), maps
		}
	}
	template := p.pick("template", "Which network maps are the template?", templates)
	if template == nil {
		p.say("No template of network maps was found; sfCICA needs one, as template in [sfcica].")
		return
	}
	p.set("sfcica", "template", template.path)
	p.say("Template: %s.", template.name)
	stem, _ := cutExtension(template.name)
	for _, f := range p.files {
		if slices.Contains(folders[template], f) || f.name == stem+".txt" {
			p.used[f] = true
		}
	}
	naming := lists.Filter(p.files, func(f *file) bool {
		return !p.used[f] && len(f.regions) == template.maps && (f.kind == regionTable || f.kind == textList && !wordsOf(f.base()).hasAny(subjectListWords))
	})
	if exists(filepath.Join(p.Root, stem+".txt")) {
		return
	}
	if labels := p.pick("names", "Which file names the template's networks?", naming); labels != nil {
		p.set("sfcica", "labels", labels.path)
		p.say("Network names: %s.", labels.name)
	}
}

// takeAtlas offers an atlas that came with the matrices for drawing. Whether
// its order is theirs is settled by name, or asked, when the study is loaded.
func (p *planner) takeAtlas(atlases []*file) {
	const mostRead = 8
	fitting := lists.Filter(atlases[:min(len(atlases), mostRead)], func(f *file) bool {
		regions, _, err := atlas.ReadRegions(f.path)
		return err == nil && len(regions) == p.regions
	})
	if len(fitting) == 0 {
		return
	}
	// A volume can be drawn without its own surface.
	isVolume := func(f *file) bool { return strings.Contains(f.name, ".nii") && !strings.Contains(f.name, ".dlabel") }
	if volumes := lists.Filter(fitting, isVolume); volumes != nil {
		chosen := p.pick("atlas", "Which atlas were the scans made with?", volumes)
		p.set("brain", "atlas", chosen.path)
		p.say("Atlas, for drawing: %s.", chosen.name)
	}
	for _, f := range lists.Filter(fitting, func(f *file) bool { return !isVolume(f) }) {
		p.reasons[f] = "a surface atlas; to draw with it, give it as atlas in [brain], with its surface"
	}
}

func largestFirst(items []*item) []*item {
	return slices.SortedStableFunc(slices.Values(items), func(a, b *item) int { return cmp.Compare(b.file.size, a.file.size) })
}
