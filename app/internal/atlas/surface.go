package atlas

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/braid/braid/analysis/mesh"
	"github.com/braid/braid/io/brainnet"
	"github.com/braid/braid/io/freesurfer"
	"github.com/braid/braid/io/gifti"
	"github.com/braid/braid/io/numbers"
)

func readMesh(path string) (*mesh.Mesh, error) {
	data, err := numbers.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var m *mesh.Mesh
	switch {
	case freesurfer.SniffSurface(data):
		var shift [3]float64
		if m, shift, err = freesurfer.DecodeSurface(data); err == nil {
			for i := range 3 * len(m.Points) {
				m.Points[i/3][i%3] += float32(shift[i%3])
			}
		}
	case gifti.Sniff(data) || hasEnding(path, ".gii"):
		var file *gifti.File
		if file, err = gifti.Decode(path, data); err != nil {
			return nil, err
		}
		m, err = file.Mesh()
	default:
		if m, err = brainnet.DecodeMesh(data); err != nil && !hasEnding(path, ".nv") {
			return nil, fmt.Errorf("%s: expected a GIFTI, FreeSurfer or BrainNet surface, found another kind of file", path)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m.Outward(), nil
}

// readPair reads two hemispheres, from two files or one of the whole brain.
func (l loader) readPair(leftKey, rightKey string) (pair [2]*mesh.Mesh, ok bool) {
	paths := [2]string{l.path(leftKey), l.path(rightKey)}
	if paths[0] == "" {
		paths[0], paths[1] = paths[1], ""
	}
	if paths[0] == "" {
		return pair, false
	}
	if side, twin := twinOf(paths[0]); paths[1] == "" && twin != "" {
		if paths[1] = twin; side == right {
			paths[0], paths[1] = twin, paths[0]
		}
	}
	for side, path := range paths {
		if path == "" {
			continue
		}
		var err error
		if pair[side], err = readMesh(path); err != nil {
			l.remark(Error, path, err.Error(), []string{leftKey, rightKey}[side])
			return pair, false
		}
		l.Files = append(l.Files, path)
	}
	if pair[1] == nil {
		pair[0], pair[1] = pair[0].Halves()
		if a, b := len(pair[0].Points), len(pair[1].Points); 3*min(a, b) <= max(a, b) {
			l.remark(Error, paths[0], "it holds one hemisphere, and the other was not found beside it; choose that too", rightKey)
			return pair, false
		}
	}
	if pair[0].Centre()[0] > pair[1].Centre()[0]+lateral {
		l.remark(Warning, paths[0], "the left surface lies to the right of the right one, so the two are used the other way round", "")
		pair[0], pair[1] = pair[1], pair[0]
	}
	return pair, true
}

// lateral is far less than the 60 mm between the centres of two hemispheres.
const lateral = 10

func (l loader) loadSurfaces() {
	surfaces, ok := l.readPair(keySurface, "surface_right")
	if !ok {
		if path := l.path(keyInflated); path != "" && l.path(keySurface) == "" {
			l.remark(Warning, path, "an inflated surface is used only together with a folded one", keySurface)
		}
		return
	}
	if math.Abs(surfaces[0].Centre()[0]-surfaces[1].Centre()[0]) < lateral {
		l.remark(Error, l.path(keySurface), "the two surfaces lie on top of each other, so they are of one hemisphere, or inflated or spherical. "+
			"Choose the midthickness, pial or white surface of each hemisphere", keySurface)
		return
	}
	l.surfaces, l.sources.Surface = surfaces, filepath.Base(l.Files[0])
	inflated, ok := l.readPair(keyInflated, "inflated_right")
	if !ok {
		return
	}
	for side, m := range inflated {
		if len(m.Points) != len(surfaces[side].Points) {
			l.remark(Error, l.path(keyInflated), fmt.Sprintf("expected the %d vertices of the folded surface, found %d",
				len(surfaces[side].Points), len(m.Points)), keyInflated)
			return
		}
	}
	l.inflated = inflated
}
