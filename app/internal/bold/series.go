package bold

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/braid/braid/analysis/volume"
	"gonum.org/v1/gonum/stat"
)

// Labels is a label volume: each voxel names its region by a whole number, or is 0.
type Labels struct {
	// Values are the numbers that occur, in rising order, without 0.
	Values []int
	// Warnings are doubts about the file's header.
	Warnings []string

	path   string
	grid   volume.Grid
	region []float32 // by voxel: 1 + the place of its label in Values, or 0
}

// ReadLabels reads a label volume, rounding labels such as 7014.9999.
func ReadLabels(path string) (*Labels, error) {
	image, err := readSingle(path, "a label image")
	if err != nil {
		return nil, err
	}
	place := map[int]float32{}
	for index, v := range image.Data {
		if !finite(v) {
			v = 0
		}
		label := math.Round(float64(v))
		if math.Abs(float64(v)-label) > 0.05 {
			return nil, fmt.Errorf("%s: expected whole-number labels, found %g; use the atlas's label image, resampled by nearest neighbour", path, v)
		}
		if image.Data[index] = float32(label); label != 0 {
			place[int(label)] = 0
		}
	}
	if len(place) == 0 {
		return nil, fmt.Errorf("%s: the label image is empty: every voxel is 0", path)
	}
	labels := &Labels{Values: slices.Sorted(maps.Keys(place)), Warnings: image.Warnings, path: path, grid: image.Grid, region: image.Data}
	for i, label := range labels.Values {
		place[label] = float32(i + 1)
	}
	for index, label := range labels.region {
		if label != 0 {
			labels.region[index] = place[int(label)]
		}
	}
	return labels, nil
}

// Series returns the regions' time series of the BOLD image at path, as volumes
// x len(labels.Values). The labels are resampled to the image in world space.
// Each voxel is cleaned, if clean is not nil, and z-scored; a region's value is
// the mean of its voxels, without those beyond 3 SD of that mean. Voxels that
// are constant or hold a NaN take no part, and a region without others is NaN.
func Series(ctx context.Context, path string, labels *Labels, clean func(series []float64)) (series []float64, volumes int, err error) {
	r, err := Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer r.Close()
	regions, volumes := len(labels.Values), r.Volumes()
	members := make([][]int, regions)
	for index, region := range volume.Nearest(labels.region, labels.grid, r.Grid) {
		if region > 0 {
			members[int(region)-1] = append(members[int(region)-1], index)
		}
	}
	chosen := slices.Concat(members...)
	if err := Fits(r, len(chosen)); err != nil {
		return nil, 0, err
	}
	x := make([]float32, volumes*len(chosen))
	err = eachVolume(ctx, r, r.Grid, volumes, func(t int, values []float32) error {
		Mask{Voxels: chosen}.gather(x[t*len(chosen):], values)
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	series = make([]float64, volumes*regions)
	first, found := 0, 0
	for region, voxels := range members {
		columns := block{x[first:], volumes, len(voxels), len(chosen)}
		if err := columns.standardise(ctx, clean); err != nil {
			return nil, 0, err
		}
		for t := range volumes {
			series[t*regions+region] = trimmedMean(columns.row(t))
		}
		if !math.IsNaN(series[region]) {
			found++
		}
		first += len(voxels)
	}
	if 2*found < regions {
		return nil, 0, fmt.Errorf("%s: only %d of the %d regions of %s lie on its signal; the two images must be in the same space, such as MNI", path, found, regions, labels.path)
	}
	return series, volumes, nil
}

// block is some neighbouring columns of a time x voxels matrix.
type block struct {
	data                    []float32
	volumes, voxels, stride int
}

func (b block) row(t int) []float32 { return b.data[t*b.stride:][:b.voxels] }

// standardise cleans and z-scores each voxel, and makes an unusable one NaN.
func (b block) standardise(ctx context.Context, clean func([]float64)) error {
	course := make([]float64, b.volumes)
	for voxel := range b.voxels {
		if err := ctx.Err(); err != nil {
			return err
		}
		varies := false
		for t := range course {
			course[t] = float64(b.data[t*b.stride+voxel])
			varies = varies || course[t] != course[0]
		}
		if clean != nil && varies {
			clean(course)
		}
		mean, sd := stat.MeanStdDev(course, nil)
		if !varies || sd == 0 {
			sd = math.NaN()
		}
		for t, v := range course {
			b.data[t*b.stride+voxel] = float32((v - mean) / sd)
		}
	}
	return nil
}

// trimmedMean is the mean of the finite values within 3 SD of their mean.
func trimmedMean(values []float32) float64 {
	within := func(centre, reach float64) (mean, sd float64) {
		var n, sum, squares float64
		for _, v := range values {
			if d := float64(v) - centre; finite(v) && math.Abs(d) <= reach {
				n, sum, squares = n+1, sum+d, squares+d*d
			}
		}
		return centre + sum/n, math.Sqrt(max(0, squares-sum*sum/n) / max(1, n-1))
	}
	mean, sd := within(0, math.Inf(1))
	mean, _ = within(mean, 3*sd+1e-6) // the margin keeps equal values, whose SD is 0
	return mean
}
