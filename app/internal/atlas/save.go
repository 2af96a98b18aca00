package atlas

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/io/gifti"
	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/resources/braintemplate"
)

// Anatomy is what brain figures draw on. Its pairs are left, then right.
type Anatomy struct {
	Sources
	Surfaces, Inflated [2]*mesh.Mesh
	// Depth and Wall are known only for the built-in brain.
	Depth [2][]float32
	Wall  [2][]bool
	// Rows has the region of each vertex, or -1.
	Rows [2][]int32
}

// Sources names the files that an Anatomy came from, for captions.
type Sources struct {
	// Surface is "" for the built-in brain.
	Surface string `json:"surface"`
	// Atlas is "" when each vertex takes the region with the nearest centre.
	Atlas string `json:"atlas"`
	// Projected says that the atlas is a volume, sampled at the vertices.
	Projected bool `json:"projected"`
}

// Anatomy returns the study's cortex, or else the built-in one, divided into
// the regions.
func (a *Atlas) Anatomy() *Anatomy {
	an := &Anatomy{Sources: a.sources, Surfaces: a.surfaces, Inflated: a.inflated}
	if !a.hasExtents() {
		an.Atlas = ""
	}
	an.Projected = a.volume != nil
	an.orBuiltIn()
	for side, m := range an.Surfaces {
		an.Rows[side] = a.vertexRows(m, side, an.Wall[side])
	}
	return an
}

func (an *Anatomy) orBuiltIn() {
	if an.Surfaces[0] != nil {
		return
	}
	for side, h := range braintemplate.Cortex() {
		an.Surfaces[side], an.Depth[side], an.Wall[side] = h.Mesh, h.Depth, h.Wall
	}
}

// The files of a results folder. Those of a hemisphere begin with its name.
const (
	sourcesFile  = "brain/sources.json"
	surfaceFile  = ".surf.gii"
	inflatedFile = ".inflated.surf.gii"
	labelFile    = ".label.gii"
)

var (
	sideFiles  = [2]string{"brain/left", "brain/right"}
	structures = [2]string{"CortexLeft", "CortexRight"}
)

// saver writes files until the first error.
type saver struct {
	write func(name string, content []byte) error
	err   error
}

func (s *saver) file(name string, fill func(io.Writer) error) {
	var content bytes.Buffer
	if s.err == nil {
		s.err = fill(&content)
	}
	if s.err == nil {
		s.err = s.write(name, content.Bytes())
	}
}

// Save writes all that brain figures need besides the regions, so that they can
// be drawn after the atlas, surfaces and tractogram are gone. Centres alone need
// no file. A tractogram that cannot be drawn is a warning. A nil Atlas saves nothing.
func (a *Atlas) Save(ctx context.Context, write func(name string, content []byte) error) (warnings []string, err error) {
	if a == nil {
		return nil, nil
	}
	s := &saver{write: write}
	if a.surfaces[0] != nil || a.hasExtents() {
		a.saveAnatomy(s)
	}
	if a.tractogram != "" && s.err == nil {
		bundles, err := a.traceBundles(ctx)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return []string{"No streamlines are drawn: " + err.Error() + "."}, nil
		}
		bundles.save(s)
	}
	return nil, s.err
}

func (a *Atlas) saveAnatomy(s *saver) {
	an := a.Anatomy()
	s.file(sourcesFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(an.Sources) })
	names := map[int]string{0: "???"}
	for row, r := range a.Regions {
		names[row+1] = r.Name
	}
	for side, name := range sideFiles {
		// The built-in surface too, since labels belong to one version of it.
		s.file(name+surfaceFile, func(w io.Writer) error { return gifti.WriteMesh(w, an.Surfaces[side], structures[side]) })
		if m := an.Inflated[side]; m != nil {
			s.file(name+inflatedFile, func(w io.Writer) error { return gifti.WriteMesh(w, m, structures[side]) })
		}
		if an.Atlas == "" {
			continue
		}
		labels := make([]int, len(an.Rows[side]))
		for vertex, row := range an.Rows[side] {
			labels[vertex] = int(row) + 1
		}
		s.file(name+labelFile, func(w io.Writer) error { return gifti.WriteLabels(w, labels, names, structures[side]) })
	}
}

// Open returns the anatomy of a results folder that has these regions.
func Open(dir string, regions []Region) (*Anatomy, error) {
	data, err := numbers.ReadFile(filepath.Join(dir, sourcesFile))
	if errors.Is(err, fs.ErrNotExist) {
		return (&Atlas{Regions: regions}).Anatomy(), nil
	}
	if err != nil {
		return nil, err
	}
	an := &Anatomy{}
	if err := json.Unmarshal(data, &an.Sources); err != nil {
		return nil, fmt.Errorf("%s is damaged (%w); run the analysis again", filepath.Join(dir, sourcesFile), err)
	}
	for side, name := range sideFiles {
		if err := an.openSide(filepath.Join(dir, name), side, regions); err != nil {
			return nil, err
		}
	}
	return an, nil
}

func (an *Anatomy) openSide(stem string, side int, regions []Region) (err error) {
	m, err := readMesh(stem + surfaceFile)
	if err != nil {
		return err
	}
	an.Surfaces[side] = m
	if an.Surface == "" {
		if h := braintemplate.Cortex()[side]; slices.Equal(h.Mesh.Points, m.Points) {
			an.Depth[side], an.Wall[side] = h.Depth, h.Wall
		}
	}
	if exists(stem + inflatedFile) {
		if an.Inflated[side], err = readMesh(stem + inflatedFile); err != nil {
			return err
		}
		if len(an.Inflated[side].Points) != len(m.Points) {
			return fmt.Errorf("%s does not fit the surface beside it; run the analysis again", stem+inflatedFile)
		}
	}
	if an.Atlas == "" {
		an.Rows[side] = nearestCentres(m, side, an.Wall[side], regions)
		return nil
	}
	h, err := readHemisphereLabels(stem + labelFile)
	if err != nil {
		return err
	}
	if len(h.labels) != len(m.Points) || len(h.names) != len(regions)+1 || slices.Min(h.labels) < 0 || slices.Max(h.labels) > len(regions) {
		return fmt.Errorf("%s does not fit the surface and regions beside it; run the analysis again", stem+labelFile)
	}
	for _, label := range h.labels {
		an.Rows[side] = append(an.Rows[side], int32(label-1))
	}
	return nil
}
