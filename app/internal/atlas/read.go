package atlas

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/braid/braid/io/brainnet"
	"github.com/braid/braid/io/freesurfer"
	"github.com/braid/braid/io/gifti"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/io/numbers"
)

// ReadRegions reads the regions of a table, a list of names or coordinates, a
// BrainNet .node file, a label volume, a CIFTI dlabel, or a FreeSurfer
// annotation or GIFTI label file with its twin for the other hemisphere. An
// image's regions come in order of label, left file first. The notes say what
// was decided.
func ReadRegions(path string) (regions []Region, notes []string, err error) {
	p, err := readParcellation(path, "", "")
	if err != nil {
		return nil, nil, err
	}
	if beside := p.sidecar(); beside != "" {
		if err := p.describe(beside); err != nil {
			p.notes = append(p.notes, "the table beside it was not used: "+err.Error())
		}
	}
	return p.regions, p.notes, nil
}

// readParcellation reads any file that lists regions. twin is the right
// hemisphere's file, if the user named one. Of several maps in a file, it takes
// the one with that many Yeo networks, or else the first.
func readParcellation(path, twin, yeo string) (*parcellation, error) {
	p := &parcellation{files: []string{path}}
	var err error
	if isImage(path) {
		err = p.readImage(yeo)
	} else {
		err = p.readOther(twin)
	}
	if err != nil {
		return nil, err
	}
	if len(p.regions) == 0 || len(p.regions) > numbers.MaxRegions {
		return nil, fmt.Errorf("%s: expected 1 to %d regions, found %d; give a region table or a label image", path, numbers.MaxRegions, len(p.regions))
	}
	var lost []int
	for i := range p.regions {
		r := &p.regions[i]
		if !(math.Abs(r.Centre[0])+math.Abs(r.Centre[1])+math.Abs(r.Centre[2]) < 1e6) {
			r.Centre, r.Placed, lost = [3]float64{}, false, append(lost, i)
		}
	}
	if lost != nil {
		p.notes = append(p.notes, "these regions lack one or more of x, y and z, and so have no coordinates: "+some(p.regions, lost))
	}
	readNames(p.regions)
	return p, nil
}

func hasEnding(path string, endings ...string) bool {
	name := strings.TrimSuffix(strings.ToLower(path), ".gz")
	return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(name, ending) })
}

func isImage(path string) bool {
	_, err := nifti.ReadHeader(path)
	return err == nil || hasEnding(path, ".nii", ".hdr", ".img")
}

func (p *parcellation) readOther(twin string) error {
	path := p.path()
	data, err := numbers.ReadFile(path)
	if err != nil {
		return err
	}
	switch {
	case gifti.Sniff(data) || freesurfer.SniffAnnotation(data) || hasEnding(path, ".gii", ".annot"):
		return p.readHemispheres(twin)
	case hasEnding(path, ".node"):
		nodes, err := brainnet.DecodeNodes(data)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		for _, node := range nodes {
			p.regions = append(p.regions, Region{Name: node.Name, Centre: node.Centre, Placed: true})
		}
		return nil
	}
	if labels := vertexLabels(data); labels != nil {
		p.addVertices(labels, nil, "")
		return nil
	}
	p.regions, p.notes, err = readTable(path, data)
	return err
}

// hemisphereLabels is one .annot or .label.gii file.
type hemisphereLabels struct {
	side   string
	labels []int
	names  map[int]string
}

func readHemisphereLabels(path string) (h hemisphereLabels, err error) {
	data, err := numbers.ReadFile(path)
	if err != nil {
		return h, err
	}
	h.side, _ = twinOf(path)
	if gifti.Sniff(data) || hasEnding(path, ".gii") {
		file, err := gifti.Decode(path, data)
		if err != nil {
			return h, err
		}
		if side := map[string]string{"CortexLeft": left, "CortexRight": right}[file.Structure]; side != "" {
			h.side = side
		}
		h.names = file.Names
		if h.labels, err = file.Labels(); err != nil {
			return h, fmt.Errorf("%s: %w", path, err)
		}
		return h, nil
	}
	a, err := freesurfer.DecodeAnnotation(data)
	if err != nil {
		return h, fmt.Errorf("%s: %w", path, err)
	}
	h.labels, h.names = a.Labels, a.Names
	return h, nil
}

func (p *parcellation) readHemispheres(twin string) error {
	first, err := readHemisphereLabels(p.path())
	if err != nil {
		return err
	}
	if twin == "" {
		_, twin = twinOf(p.path())
	}
	if twin == "" && first.side == "" {
		return errors.New(p.path() + ": it does not say which hemisphere it covers; give the left file as atlas and the right one as atlas_right")
	}
	if twin == "" {
		p.notes = append(p.notes, "no file for the other hemisphere was found beside it")
		p.addVertices(first.labels, first.names, first.side)
		return nil
	}
	second, err := readHemisphereLabels(twin)
	if err != nil {
		return err
	}
	if first.side != "" && first.side == second.side {
		return fmt.Errorf("%s and %s cover the same hemisphere; give one file for each", p.path(), twin)
	}
	if first.side == right || second.side == left {
		first, second = second, first
	}
	p.files = append(p.files, twin)
	p.addVertices(first.labels, first.names, left)
	p.addVertices(second.labels, second.names, right)
	return nil
}

var (
	letters   = regexp.MustCompile(`[A-Za-z]+`)
	otherWord = strings.NewReplacer("left", "right", "right", "left", "Left", "Right", "Right", "Left", "LEFT", "RIGHT", "RIGHT", "LEFT",
		"l", "r", "r", "l", "L", "R", "R", "L")
)

// twinOf returns the hemisphere that a file's name gives, and the file for the
// other one if that exists.
func twinOf(path string) (side, twin string) {
	dir, name := filepath.Split(path)
	for _, at := range letters.FindAllStringIndex(name, -1) {
		word := name[at[0]:at[1]]
		if found := sideWords[strings.ToLower(word)]; found != "" {
			side, twin = found, dir+name[:at[0]]+otherWord.Replace(word)+name[at[1]:]
			if exists(twin) {
				return side, twin
			}
		}
	}
	return side, ""
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

var (
	imageEnding = regexp.MustCompile(`(?i)(\.dlabel)?\.(nii|hdr|img)(\.gz)?$`)
	bidsEntity  = regexp.MustCompile(`(?:^|_)((?:atlas|seg|desc|scale)-[A-Za-z0-9]+)`)
)

// sidecar returns the table that describes an image's labels, if one lies beside
// it with the same name or, as BIDS has it, the same atlas and description.
func (p *parcellation) sidecar() string {
	path := p.path()
	if !imageEnding.MatchString(path) {
		return ""
	}
	stem := imageEnding.ReplaceAllString(path, "")
	for _, ending := range []string{".tsv", ".csv", ".txt", ".nii.txt"} {
		if exists(stem + ending) {
			return stem + ending
		}
	}
	entities := func(name string) (found []string) {
		for _, entity := range bidsEntity.FindAllStringSubmatch(name, -1) {
			found = append(found, entity[1])
		}
		slices.Sort(found)
		return found
	}
	ours := entities(filepath.Base(path))
	entries, _ := os.ReadDir(filepath.Dir(path))
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		return !strings.HasSuffix(e.Name(), "_dseg.tsv") || strings.HasPrefix(e.Name(), ".") || !slices.Equal(entities(e.Name()), ours)
	})
	if len(ours) == 0 || len(entries) != 1 {
		return ""
	}
	return filepath.Join(filepath.Dir(path), entries[0].Name())
}
