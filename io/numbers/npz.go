package numbers

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/element"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/npy"
)

func isNumPyMember(member *zip.File) bool {
	return strings.HasSuffix(member.Name, ".npy") && !strings.HasPrefix(member.Name, "__MACOSX/")
}

func decodeNPZ(archive *zip.Reader, budget *limit.Budget) ([]*array.Array, error) {
	var arrays []*array.Array
	for _, member := range slices.DeleteFunc(archive.File, func(member *zip.File) bool { return !isNumPyMember(member) }) {
		a, err := decodeMember(member, budget)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", member.Name, err)
		}
		a.Name = strings.TrimSuffix(member.Name, ".npy")
		arrays = append(arrays, a)
	}
	if a, err := sciPySparse(arrays, budget); a != nil || err != nil {
		return single(a, err)
	}
	attachNames(arrays)
	return arrays, nil
}

func decodeMember(member *zip.File, budget *limit.Budget) (*array.Array, error) {
	stream, err := member.Open()
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged (%w); copy or write it again", err)
	}
	defer stream.Close()
	data := make([]byte, member.UncompressedSize64)
	if _, err = io.ReadFull(stream, data); err == nil {
		_, err = io.Copy(io.Discard, stream) // reaches the checksum
	}
	if err != nil {
		return nil, fmt.Errorf("the archive is cut short or damaged (%w); copy or write it again", err)
	}
	a, refusal := npy.Decode(data)
	if refusal != nil { // such as a dictionary of settings, which need not stop the rest
		a = &array.Array{Text: []string{}, Notes: []string{refusal.Error()}}
	}
	return a, budget.Take(max(0, 8*len(a.Data)-len(data)), 1)
}

// sciPySparse returns the matrix that scipy.sparse.save_npz took apart, or nil
// for any other archive.
func sciPySparse(arrays []*array.Array, budget *limit.Budget) (*array.Array, error) {
	part := func(name string) []float64 {
		if a := find(arrays, name); a != nil {
			return a.Float64()
		}
		return nil
	}
	format, shape, weights := find(arrays, "format"), part("shape"), part("data")
	if format == nil || len(format.Text) != 1 || len(shape) != 2 || weights == nil {
		return nil, nil
	}
	rows, columns := part("row"), part("col")
	switch format.Text[0] {
	case "coo":
	case "csr":
		rows, columns = element.ExpandPointers(part("indptr"), len(weights)), part("indices")
	case "csc":
		rows, columns = part("indices"), element.ExpandPointers(part("indptr"), len(weights))
	default:
		return nil, fmt.Errorf("sparse matrices in SciPy's %q layout cannot be read; save matrix.tocsr() instead", format.Text[0])
	}
	return element.Dense(int(shape[0]), int(shape[1]), rows, columns, weights, budget)
}
