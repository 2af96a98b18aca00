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

func memberName(member *zip.File) string { return strings.TrimSuffix(member.Name, ".npy") }

func decodeNPZ(archive *zip.Reader, budget *limit.Budget) ([]*array.Array, error) {
	members := slices.DeleteFunc(archive.File, func(member *zip.File) bool { return !isNumPyMember(member) })
	arrays, err := collect(members, memberName, func(member *zip.File) ([]*array.Array, error) {
		a, err := decodeMember(member, budget)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", member.Name, err)
		}
		a.Name = memberName(member)
		return []*array.Array{a}, nil
	})
	if err != nil {
		return nil, err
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
	// One byte more, so that reading reaches the checksum.
	data := make([]byte, member.UncompressedSize64+1)
	n, err := io.ReadFull(stream, data)
	if n != len(data)-1 || (err != io.ErrUnexpectedEOF && err != io.EOF) {
		return nil, fmt.Errorf("the archive is cut short or damaged (%w); copy or write it again", err)
	}
	a, err := npy.Decode(data[:n])
	if err != nil {
		return nil, err
	}
	return a, budget.Take(max(0, 8*a.Len()-n), 1)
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
