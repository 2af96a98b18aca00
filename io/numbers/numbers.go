// Package numbers reads the matrices and time series in a file of any
// supported format. The content decides the format, never the file's name.
package numbers

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/cifti"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/sheet"
	"github.com/braid/braid/io/matfile"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/io/npy"
)

// MaxRegions is the most regions that a connectivity matrix may have.
const MaxRegions = limit.Regions

// ReadFile reads a file's bytes for Decode, unless it is beyond the limit on
// size. The error for a missing file matches fs.ErrNotExist.
func ReadFile(path string) ([]byte, error) { return limit.ReadFile(path) }

// Decode returns every variable in a file: delimited text, an edge list,
// .xlsx, .npy, .npz, MAT v4, v5 or v7.3, or CIFTI, any of them gzipped. The
// path serves only to name the file in errors. The arrays may share memory
// with data.
func Decode(path string, data []byte) ([]*array.Array, error) {
	arrays, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return arrays, nil
}

func decode(data []byte) ([]*array.Array, error) {
	data, err := limit.Gunzip(data)
	if err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(data, []byte("\x93NUMPY")):
		return single(npy.Decode(data))
	case matfile.Sniff(data):
		arrays, err := matfile.Decode(data)
		attachNames(arrays)
		return arrays, err
	case nifti.Sniff(data):
		return single(decodeCIFTI(data))
	}
	var budget limit.Budget
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		archive, err := sheet.OpenZip(data, &budget)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(archive.File, isNumPyMember) {
			return decodeNPZ(archive, &budget)
		}
	}
	sheets, err := sheet.Open(data)
	if errors.Is(err, sheet.ErrNotText) {
		return nil, errors.New("expected delimited text, .xlsx, .npy, .npz, MAT or CIFTI, found another kind of file; export the numbers in one of these formats")
	}
	if err != nil {
		return nil, err
	}
	return decodeSheets(sheets, &budget)
}

func decodeCIFTI(data []byte) (*array.Array, error) {
	image, err := nifti.Decode("the NIfTI file", data)
	if err != nil {
		return nil, err
	}
	defer image.Close()
	if !image.IsCIFTI() {
		return nil, errors.New("expected a matrix or time series, found a NIfTI image; give it as a scan's bold file, or as the regions")
	}
	return cifti.Decode(data)
}

func single(a *array.Array, err error) ([]*array.Array, error) {
	if err != nil {
		return nil, err
	}
	return []*array.Array{a}, nil
}

// decodeSheets keeps a sheet that cannot be read in the list, with its fault,
// unless no sheet can be read.
func decodeSheets(sheets []*sheet.Sheet, budget *limit.Budget) ([]*array.Array, error) {
	var arrays []*array.Array
	fault, readable := errNoNumbers, false
	for _, s := range sheets {
		found, err := decodeSheet(s, budget)
		switch {
		case err == nil:
			arrays, readable = append(arrays, found...), true
		case errors.Is(err, errNoNumbers):
			arrays = append(arrays, &array.Array{Name: s.Name, Text: []string{}})
		default:
			arrays, fault = append(arrays, &array.Array{Name: s.Name, Fault: err.Error()}), err
		}
	}
	if !readable {
		return nil, fault
	}
	return arrays, nil
}
