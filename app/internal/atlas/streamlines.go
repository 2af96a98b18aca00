package atlas

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/io/tracts"
)

// Bundles has a sample of the streamlines between two regions, the lower row first.
type Bundles map[[2]int][][][3]float32

// StreamlinesFile is in a results folder that has Bundles.
const StreamlinesFile = "brain/streamlines.npy"

const (
	endsFile = "brain/streamline_regions.npy"

	streamlinePoints = 24
	mostInBundle     = 64
	mostStreamlines  = 50_000

	// How far, in millimetres, a streamline may end from a region's extent, or
	// from its centre where only that is known.
	extentReach = 4
	centreReach = 15
)

// locator returns a function that gives the region in which a point lies.
func (a *Atlas) locator() func([3]float32) int {
	if a.volume != nil {
		offsets := ball(extentReach, 1)
		return func(p [3]float32) int {
			if place := a.volume.nearest(widen(p), offsets, nil); place != unmatched {
				return a.rows[place]
			}
			return unmatched
		}
	}
	c := newClaims()
	extended := make([]bool, len(a.Regions))
	around := ball(extentReach, claimStep)
	for side, places := range a.vertices {
		for vertex, place := range places {
			if place != unmatched && a.rows[place] != unmatched {
				c.claim(widen(a.surfaces[side].Points[vertex]), around, a.rows[place])
				extended[a.rows[place]] = true
			}
		}
	}
	around = ball(centreReach, claimStep)
	for row, r := range a.Regions {
		if r.Placed && !extended[row] {
			c.claim(r.Centre, around, row)
		}
	}
	return func(p [3]float32) int { return int(c.at(widen(p))) }
}

const claimStep = 2 // millimetres

// claims is a volume in which each voxel belongs to the nearest point that claimed it.
type claims struct {
	labelVolume
	distances []float32
}

func newClaims() *claims {
	const side = 140
	c := &claims{}
	c.grid.Size = [3]int{side, side, side}
	for axis := range 3 {
		c.grid.Affine[axis][axis], c.grid.Affine[axis][3] = claimStep, -claimStep*side/2
	}
	c.toVoxel, _ = c.grid.Affine.Inverse()
	c.places, c.distances = slices.Repeat([]int32{unmatched}, c.grid.Len()), make([]float32, c.grid.Len())
	return c
}

func (c *claims) claim(p [3]float64, offsets [][3]float64, row int) {
	for _, o := range offsets {
		at := c.grid.Nearest(c.toVoxel.Apply([3]float64{p[0] + o[0], p[1] + o[1], p[2] + o[2]}))
		if at < 0 {
			continue
		}
		if distance := float32(volume.Distance(c.grid.World(at), p)); c.places[at] == unmatched || distance < c.distances[at] {
			c.places[at], c.distances[at] = int32(row), distance
		}
	}
}

// traceBundles streams the tractogram, and keeps a random sample for each pair of
// regions. The samples shrink as pairs are found, which bounds the memory.
func (a *Atlas) traceBundles(ctx context.Context) (Bundles, error) {
	r, err := tracts.Open(a.tractogram)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	locate, random := a.locator(), rand.New(rand.NewPCG(1, 1))
	bundles, seen := Bundles{}, map[[2]int]int{}
	read, joining, kept, quota := 0, 0, 0, mostInBundle
	for ; ctx.Err() == nil; read++ {
		line, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		i, j := locate(line[0]), locate(line[len(line)-1])
		if i == unmatched || j == unmatched || i == j {
			continue
		}
		ends := [2]int{min(i, j), max(i, j)}
		joining, seen[ends] = joining+1, seen[ends]+1
		bundle, slot := bundles[ends], random.IntN(seen[ends])
		if len(bundle) < quota {
			// Inserted at random, so that the first few are a fair sample too.
			bundles[ends], kept = slices.Insert(bundle, min(slot, len(bundle)), resampled(line)), kept+1
		} else if slot < quota {
			bundle[slot] = resampled(line)
		}
		if kept > mostStreamlines && quota > 1 {
			quota = quota * 3 / 4
			kept = bundles.cut(quota)
		}
	}
	if joining == 0 || 50*joining < read {
		return nil, fmt.Errorf("only %d of the %d streamlines of %s join two regions; it must be in the same space as the atlas", joining, read, filepath.Base(a.tractogram))
	}
	return bundles, nil
}

// cut leaves at most quota streamlines in each bundle, and counts them.
func (b Bundles) cut(quota int) (kept int) {
	for ends, bundle := range b {
		b[ends] = slices.Delete(bundle, min(quota, len(bundle)), len(bundle))
		kept += len(b[ends])
	}
	return kept
}

// resampled returns streamlinePoints points evenly spaced along a line.
func resampled(line [][3]float32) [][3]float32 {
	along := make([]float64, len(line))
	for i := 1; i < len(line); i++ {
		along[i] = along[i-1] + volume.Distance(widen(line[i-1]), widen(line[i]))
	}
	points, at := make([][3]float32, streamlinePoints), 1
	for k := range points {
		target := along[len(line)-1] * float64(k) / (streamlinePoints - 1)
		for at < len(line)-1 && along[at] < target {
			at++
		}
		t := float32((target - along[at-1]) / (along[at] - along[at-1] + 1e-12))
		for axis, from := range line[at-1] {
			points[k][axis] = from + t*(line[at][axis]-from)
		}
	}
	return points
}

func (b Bundles) save(s *saver) {
	var points, ends []float32
	for _, pair := range slices.SortedFunc(maps.Keys(b), func(p, q [2]int) int { return cmp.Or(p[0]-q[0], p[1]-q[1]) }) {
		for _, line := range b[pair] {
			ends = append(ends, float32(pair[0]+1), float32(pair[1]+1))
			for _, p := range line {
				points = append(points, p[:]...)
			}
		}
	}
	s.file(endsFile, func(w io.Writer) error { return npy.Write32(w, []int{len(ends) / 2, 2}, ends) })
	s.file(StreamlinesFile, func(w io.Writer) error { return npy.Write32(w, []int{len(ends) / 2, streamlinePoints, 3}, points) })
}

// OpenBundles returns the streamlines of a results folder.
func OpenBundles(dir string) (Bundles, error) {
	var both [2]*array.Array
	for i, name := range []string{StreamlinesFile, endsFile} {
		path := filepath.Join(dir, name)
		data, err := numbers.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if both[i], err = npy.Decode(data); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	points, ends := both[0], both[1].Single
	if len(points.Shape) != 3 || points.Shape[2] != 3 || len(ends) != 2*points.Shape[0] || len(points.Single) != points.Len() {
		return nil, fmt.Errorf("%s does not fit %s; run the analysis again", filepath.Join(dir, StreamlinesFile), endsFile)
	}
	bundles := Bundles{}
	for i := range points.Shape[0] {
		line := make([][3]float32, points.Shape[1])
		for k := range line {
			line[k] = [3]float32(points.Single[3*(i*len(line)+k):])
		}
		pair := [2]int{int(ends[2*i]) - 1, int(ends[2*i+1]) - 1}
		bundles[pair] = append(bundles[pair], line)
	}
	return bundles, nil
}
