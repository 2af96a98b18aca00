package cifti

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/nifti"
)

// The kinds of axis, after the prefix CIFTI_INDEX_TYPE_.
const (
	denseAxis  = "BRAIN_MODELS"
	parcelAxis = "PARCELS"
	seriesAxis = "SERIES"
	labelAxis  = "LABELS"
)

type axis struct {
	Dimensions string `xml:"AppliesToMatrixDimension,attr"`
	Type       string `xml:"IndicesMapToDataType,attr"`
	Maps       []struct {
		Name   string `xml:"MapName"`
		Labels []struct {
			Key  int    `xml:",attr"`
			Name string `xml:",chardata"`
		} `xml:"LabelTable>Label"`
	} `xml:"NamedMap"`
	Parcels []struct {
		Name string `xml:",attr"`
	} `xml:"Parcel"`
	Models []struct {
		IndexOffset             int    `xml:",attr"`
		IndexCount              int    `xml:",attr"`
		BrainStructure          string `xml:",attr"`
		SurfaceNumberOfVertices int    `xml:",attr"`
		VertexIndices           string
		VoxelIndicesIJK         string
	} `xml:"BrainModel"`
	Transform struct {
		MeterExponent int    `xml:",attr"`
		Values        string `xml:",chardata"`
	} `xml:"Volume>TransformationMatrixVoxelIndicesIJKtoXYZ"`

	length int
}

func (a *axis) kind() string { return strings.TrimPrefix(a.Type, "CIFTI_INDEX_TYPE_") }

// names returns the name of each index, or nil for an axis without names.
func (a *axis) names() []string {
	var names []string
	for _, parcel := range a.Parcels {
		names = append(names, strings.TrimSpace(parcel.Name))
	}
	for _, m := range a.Maps {
		names = append(names, strings.TrimSpace(m.Name))
	}
	return names
}

// axes describes the two dimensions of a matrix. The first varies fastest.
func axes(header *nifti.Header) (both [2]*axis, err error) {
	at := slices.IndexFunc(header.Extensions, func(e nifti.Extension) bool { return e.Code == 32 })
	if at < 0 {
		return both, errors.New("expected a CIFTI file, found a NIfTI image without CIFTI's description")
	}
	var doc struct {
		Version string  `xml:",attr"`
		Axes    []*axis `xml:"Matrix>MatrixIndicesMap"`
	}
	if err := xml.Unmarshal(bytes.TrimRight(header.Extensions[at].Data, "\x00"), &doc); err != nil {
		return both, fmt.Errorf("the CIFTI description is damaged (%w); copy or download the file again", err)
	}
	if !strings.HasPrefix(doc.Version, "2") {
		return both, fmt.Errorf("expected CIFTI-2, found version %q; convert it with wb_command -file-convert -cifti-version-convert", doc.Version)
	}
	dims := header.Dims
	if len(dims) < 6 || dims[4]*dims[5] != header.Grid.Len()*header.Volumes() {
		return both, fmt.Errorf("expected a CIFTI matrix of two dimensions, found the sizes %v", dims)
	}
	for dimension := range both {
		for _, a := range doc.Axes {
			if slices.Contains(strings.Split(strings.ReplaceAll(a.Dimensions, " ", ""), ","), strconv.Itoa(dimension)) {
				both[dimension] = new(*a)
			}
		}
		a := both[dimension]
		if a == nil {
			return both, fmt.Errorf("the CIFTI description leaves out dimension %d; write the file again", dimension)
		}
		a.length = dims[4+dimension]
		if named := len(a.names()); named != a.length && (named > 0 || a.kind() == labelAxis) {
			return both, fmt.Errorf("the CIFTI description names %d maps or parcels, but the matrix has %d; write the file again", named, a.length)
		}
	}
	return both, nil
}

// Structure is the part of a dense file that covers one hemisphere's cortex or
// one group of voxels.
type Structure struct {
	// Name is CIFTI's, without its prefix: CORTEX_LEFT, THALAMUS_RIGHT.
	Name string
	// First is the number, from 0, of its first grayordinate.
	First int
	// Vertices lists the vertices that it covers, of the SurfaceSize that the
	// whole surface has. The medial wall is often left out.
	Vertices    []int
	SurfaceSize int
	// Voxels lists the centres of its voxels, in world millimetres.
	Voxels [][3]float64
}

// mostVertices is well above the 163,842 of the finest standard surface.
const mostVertices = 1 << 22

func (a *axis) structures() ([]Structure, error) {
	var structures []Structure
	if _, err := limit.Count(a.length); err != nil {
		return nil, err
	}
	for _, model := range a.Models {
		s := Structure{
			Name: strings.TrimPrefix(model.BrainStructure, "CIFTI_STRUCTURE_"), First: model.IndexOffset,
			SurfaceSize: model.SurfaceNumberOfVertices,
		}
		var err error
		if s.Vertices, err = wholeNumbers(model.VertexIndices, min(s.SurfaceSize, mostVertices)); err == nil {
			s.Voxels, err = a.voxels(model.VoxelIndicesIJK)
		}
		if err != nil {
			return nil, fmt.Errorf("the description of %s is damaged: %w", s.Name, err)
		}
		listed := len(s.Vertices) + len(s.Voxels)
		if listed != model.IndexCount || s.First < 0 || s.First > a.length-listed ||
			s.SurfaceSize < 0 || s.SurfaceSize > mostVertices || s.Vertices != nil && s.Voxels != nil {
			return nil, fmt.Errorf("the description of %s is damaged: it lists %d places for grayordinates %d to %d of %d",
				s.Name, listed, s.First+1, s.First+model.IndexCount, a.length)
		}
		structures = append(structures, s)
	}
	return structures, nil
}

func wholeNumbers(text string, below int) ([]int, error) {
	var numbers []int
	for word := range strings.FieldsSeq(text) {
		n, err := strconv.Atoi(word)
		if err != nil || n < 0 || n >= below {
			return nil, fmt.Errorf("expected an index below %d, found %.20q", below, word)
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

func (a *axis) voxels(text string) ([][3]float64, error) {
	indices, err := wholeNumbers(text, 1<<16)
	if err != nil || len(indices) == 0 {
		return nil, err
	}
	words := strings.Fields(a.Transform.Values)
	if len(words) != 16 {
		return nil, fmt.Errorf("expected 16 numbers that place its voxels, found %d", len(words))
	}
	var affine volume.Affine
	for i, word := range words[:12] {
		// The exponent is of metres, so -3 means millimetres.
		if affine[i/4][i%4], err = strconv.ParseFloat(word, 64); err != nil {
			return nil, fmt.Errorf("expected a number that places its voxels, found %.20q", word)
		}
		affine[i/4][i%4] *= math.Pow10(a.Transform.MeterExponent + 3)
	}
	voxels := make([][3]float64, len(indices)/3)
	for i := range voxels {
		voxels[i] = affine.Apply([3]float64{float64(indices[3*i]), float64(indices[3*i+1]), float64(indices[3*i+2])})
	}
	return voxels, nil
}
