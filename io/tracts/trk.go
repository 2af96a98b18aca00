package tracts

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/stream"
)

const (
	trkMagic      = "TRACK"
	trkHeaderSize = 1000
)

// trkLayout says how a .trk file stores its streamlines.
type trkLayout struct {
	integer, float      element.Type
	scalars, properties int
	toWorld             volume.Affine
}

func (r *Reader) startTRK() error {
	raw, err := r.take(trkHeaderSize)
	if err != nil {
		return stream.Damaged("the header", err)
	}
	big := bytes.Equal(raw[996:], []byte{0, 0, trkHeaderSize >> 8, trkHeaderSize & 0xff})
	short := element.Type{Kind: element.Signed, Size: 2, BigEndian: big}
	layout := trkLayout{
		integer: element.Type{Kind: element.Signed, Size: 4, BigEndian: big},
		float:   element.Type{Kind: element.Float, Size: 4, BigEndian: big},
		scalars: int(short.At(raw[36:], 0)), properties: int(short.At(raw[238:], 0)),
	}
	r.Count = int(layout.integer.At(raw[988:], 0))
	if layout.integer.At(raw[996:], 0) != trkHeaderSize || layout.scalars < 0 || layout.properties < 0 || r.Count < 0 {
		return errors.New("the TrackVis header is damaged; copy or write the file again")
	}
	var grid volume.Grid
	var fromMillimetres volume.Affine
	for axis := range 3 {
		grid.Size[axis] = int(short.At(raw[6:], axis))
		// Points count millimetres from the corner of the first voxel, not its centre.
		fromMillimetres[axis][axis], fromMillimetres[axis][3] = 1/layout.float.At(raw[12:], axis), -0.5
		for j := range 4 {
			grid.Affine[axis][j] = layout.float.At(raw[440:], 4*axis+j)
		}
	}
	if layout.integer.At(raw[992:], 0) == 1 || layout.float.At(raw[440:], 15) == 0 {
		grid.Affine = volume.Affine{{1}, {0, 1}, {0, 0, 1}}
		r.Warnings = append(r.Warnings, "it does not say where its voxels lie in the world (no vox_to_ras); convert it with a reference image")
	}
	order, _, _ := strings.Cut(strings.ToUpper(string(raw[948:951])), "\x00")
	if order == "" {
		order = "LPS"
		r.Warnings = append(r.Warnings, "it gives no voxel order, so TrackVis's own (LPS) is assumed")
	}
	turn, ok := reorient(order, grid)
	layout.toWorld = grid.Affine.After(turn).After(fromMillimetres)
	if _, invertible := layout.toWorld.Inverse(); !ok || !invertible {
		return fmt.Errorf("the TrackVis header's voxel size, voxel order (%q) or vox_to_ras places no point; write the file again with a reference image", order)
	}
	r.next = func() error { return r.nextTRK(&layout) }
	return nil
}

// reorient maps voxels stored in an order such as "LPS" to those of a grid, as
// nibabel does, whose files are the ones that most people have.
func reorient(order string, g volume.Grid) (turn volume.Affine, ok bool) {
	if len(order) != 3 {
		return turn, false
	}
	for stored := range 3 {
		letter := strings.IndexByte("RLAPSI", order[stored])
		if letter < 0 {
			return turn, false
		}
		axis := axisAlong(g.Affine, letter/2)
		turn[stored][axis] = 1
		if (g.Affine[letter/2][axis] < 0) != (letter%2 == 1) {
			turn[stored][axis], turn[stored][3] = -1, float64(g.Size[stored]-1)
		}
	}
	return turn, true
}

// axisAlong returns the voxel axis that runs most nearly along a world axis.
func axisAlong(a volume.Affine, world int) int {
	size, best := a.VoxelSize(), 0
	for axis := range 3 {
		if math.Abs(a[world][axis])/size[axis] > math.Abs(a[world][best])/size[best] {
			best = axis
		}
	}
	return best
}

func (r *Reader) nextTRK(layout *trkLayout) error {
	if r.Count > 0 && r.done == r.Count {
		r.ended = true
		return nil
	}
	raw, err := r.take(4)
	if errors.Is(err, io.EOF) && len(raw) == 0 && r.Count == 0 {
		r.ended = true
		return nil
	}
	if err != nil {
		return err
	}
	points := int(layout.integer.At(raw, 0))
	if points < 0 || points > maxPoints {
		return fmt.Errorf("it claims %d points", points)
	}
	for range points {
		if raw, err = r.take(12); err != nil {
			return err
		}
		p := layout.toWorld.Apply([3]float64{layout.float.At(raw, 0), layout.float.At(raw, 1), layout.float.At(raw, 2)})
		r.points = append(r.points, [3]float32{float32(p[0]), float32(p[1]), float32(p[2])})
		if _, err := r.in.Discard(4 * layout.scalars); err != nil {
			return err
		}
	}
	_, err = r.in.Discard(4 * layout.properties)
	return err
}
