// Package cifti reads CIFTI-2 files: parcellated and dense time series
// (.ptseries.nii, .dtseries.nii), connectomes (.pconn.nii) and parcellations
// (.dlabel.nii). A grayordinate is a cortical vertex or a subcortical voxel.
package cifti

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/nifti"
)

// Kind returns the middle of the extension that suits a file's content, such as
// "ptseries", "pconn", "dtseries" or "dlabel"; "" if it is no CIFTI-2 file.
func Kind(header *nifti.Header) string {
	both, err := axes(header)
	if err != nil {
		return ""
	}
	space, other := both[1].kind(), both[0].kind()
	if space != denseAxis && space != parcelAxis {
		space, other = other, space
	}
	endings := map[string]string{seriesAxis: "tseries", labelAxis: "label", "SCALARS": "scalar", denseAxis: "conn", parcelAxis: "conn"}
	return map[string]string{denseAxis: "d", parcelAxis: "p"}[space] + endings[other]
}

// Decode reads any CIFTI-2 matrix as nibabel does: time points or maps are the
// rows, and parcels or grayordinates the columns. Parcels and maps keep their names.
func Decode(data []byte) (*array.Array, error) {
	const unnamed = "CIFTI"
	r, err := nifti.Decode(unnamed, data)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	both, err := axes(&r.Header)
	if err != nil {
		return nil, err
	}
	a := &array.Array{Shape: []int{both[0].length, both[1].length}, RowNames: both[0].names(), ColumnNames: both[1].names()}
	if a.Data, err = values(r, a.Shape); err != nil {
		return nil, err
	}
	return a, nil
}

// values reads the whole matrix, in C order.
func values(r *nifti.Reader, shape []int) ([]float64, error) {
	count, err := limit.Count(shape...)
	if err != nil {
		return nil, err
	}
	if err := new(limit.Budget).Take(count, 16); err != nil {
		return nil, err
	}
	stored, err := r.Rest64()
	if err != nil {
		return nil, err
	}
	return element.FromFortran(stored, shape), nil
}

// Parcellation is the content of a .dlabel.nii file.
type Parcellation struct {
	Structures []Structure
	Maps       []LabelMap // at least one
}

// LabelMap is one way of dividing the brain.
type LabelMap struct {
	Name   string
	Labels []int          // one for each grayordinate
	Names  map[int]string // of the labels
}

// ReadParcellation reads a .dlabel.nii file.
func ReadParcellation(path string) (*Parcellation, error) {
	r, err := nifti.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	p, err := parcellation(r)
	if err != nil && !strings.HasPrefix(err.Error(), path) {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return p, err
}

func parcellation(r *nifti.Reader) (*Parcellation, error) {
	both, err := axes(&r.Header)
	if err != nil {
		return nil, err
	}
	maps, dense := both[0], both[1]
	if maps.kind() != labelAxis || len(maps.Maps) != maps.length || dense.kind() != denseAxis {
		return nil, errors.New("expected a parcellation (.dlabel.nii), found a CIFTI file of the kind " + Kind(&r.Header))
	}
	p := &Parcellation{}
	if p.Structures, err = dense.structures(); err != nil {
		return nil, err
	}
	all, err := values(r, []int{maps.length, dense.length})
	if err != nil {
		return nil, err
	}
	for i, described := range maps.Maps {
		m := LabelMap{Name: strings.TrimSpace(described.Name), Labels: make([]int, dense.length), Names: map[int]string{}}
		for _, label := range described.Labels {
			m.Names[label.Key] = strings.TrimSpace(label.Name)
		}
		for at, v := range all[i*dense.length:][:dense.length] {
			if math.Abs(v) <= math.MaxInt32 {
				m.Labels[at] = int(math.Round(v))
			}
		}
		p.Maps = append(p.Maps, m)
	}
	return p, nil
}
