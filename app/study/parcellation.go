package study

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/bold"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/reading"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/cifti"
	"github.com/braid/braid/io/nifti"
)

var errNoParcellation = errors.New("this is a series for every voxel or vertex; set parcellation in [data] to the atlas whose regions it is to be averaged in")

// parcellation turns images into region time series.
type parcellation struct {
	path, hash string
	regions    []atlas.Region
	volume     *bold.Labels
	surface    *cifti.Parcellation
}

func isDenseSeries(path string) bool {
	header, err := nifti.ReadHeader(path)
	return err == nil && cifti.Kind(header) == "dtseries"
}

func isImage(path string) bool {
	_, err := nifti.ReadHeader(path)
	return err == nil
}

// parcellationPath returns the setting, or else regions if that is a label image.
func (l *loader) parcellationPath() string {
	if path := l.data.Text("parcellation"); path != "" || !l.regionsAreImage {
		return path
	}
	return l.study.Regions
}

func openParcellation(path string) (p *parcellation, err error) {
	p = &parcellation{path: path}
	header, err := nifti.ReadHeader(path)
	if err != nil {
		return nil, err
	}
	if header.IsCIFTI() {
		p.surface, err = cifti.ReadParcellation(path)
	} else {
		p.volume, err = bold.ReadLabels(path)
	}
	if err != nil {
		return nil, err
	}
	if p.regions, _, err = atlas.ReadRegions(path); err != nil {
		return nil, err
	}
	p.hash, _, err = filehash.File(context.Background(), path)
	return p, err
}

// series names its regions by their labels, so that they are joined by value.
func (p *parcellation) series(ctx context.Context, path string, cleaning signal.Cleaning) (*reading.Series, error) {
	if p == nil {
		return nil, errNoParcellation
	}
	header, err := nifti.ReadHeader(path)
	if err != nil {
		return nil, err
	}
	if header.IsCIFTI() != (p.surface != nil) {
		return nil, fmt.Errorf("the parcellation %s is of another kind: a dtseries needs a dlabel, and a BOLD volume a label volume", p.path)
	}
	if cleaning.TR == 0 {
		cleaning.TR = header.TR
	}
	var a *array.Array
	var labels []int
	if p.surface != nil {
		for _, region := range p.regions {
			labels = append(labels, region.Label)
		}
		a, err = cifti.RegionSeries(ctx, path, p.surface, labels)
	} else {
		labels = p.volume.Values
		a, err = p.volumeSeries(ctx, path, cleaning, header.Volumes())
		cleaning.Low, cleaning.High = 0, 0
	}
	if err != nil {
		return nil, err
	}
	if p.surface == nil {
		for _, label := range labels {
			a.ColumnNames = append(a.ColumnNames, strconv.Itoa(label))
		}
	}
	s, err := reading.Orient(a, reading.Rows, 0)
	if err != nil {
		return nil, err
	}
	s.Labels = labels
	return s, s.Clean(cleaning)
}

// volumeSeries filters each voxel. The global signal is left for the regions.
func (p *parcellation) volumeSeries(ctx context.Context, path string, cleaning signal.Cleaning, volumes int) (*array.Array, error) {
	var clean func([]float64)
	if cleaning.Low+cleaning.High > 0 {
		band, err := signal.Butterworth(1, cleaning.Low, cleaning.High, cleaning.TR)
		if err == nil {
			err = band.Apply(make([]float64, volumes), 1)
		}
		if err != nil {
			return nil, err
		}
		clean = func(voxel []float64) { _ = band.Apply(voxel, 1) } // this length was tried above
	}
	values, volumes, err := bold.Series(ctx, path, p.volume, clean)
	return &array.Array{Shape: []int{volumes, len(p.volume.Values)}, Data: values}, err
}
