package numbers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/internal/limit"
	"github.com/braid/braid/io/internal/sheet"
)

// squareBlocks finds several square matrices parted by comments or blank
// lines, as AFNI's 3dNetCorr writes them. Read as one, they would pass for a
// time series. A lone row above them holds their labels.
func (l *layout) squareBlocks() [][]sheet.Line {
	n := len(sheet.Filled(l.Cells(l.body[0]))) - l.lead
	if n < 3 || len(l.body) < 2*n || len(l.body)%n > 1 {
		return nil
	}
	labelRows := len(l.body) % n
	for i := 1; i < len(l.body); i++ {
		if apart := l.body[i].Number > l.body[i-1].Number+1; apart != (i%n == labelRows) {
			return nil
		}
	}
	if labelRows == 1 && l.header == nil {
		l.header, l.headerLine = l.Cells(l.body[0]), l.body[0].Number
	}
	return slices.Collect(slices.Chunk(l.body[labelRows:], n))
}

// matrices names the blocks after the comments above them, if those tell them
// apart, and else numbers them.
func (l *layout) matrices(blocks [][]sheet.Line, budget *limit.Budget) ([]*array.Array, error) {
	comments := map[int]string{}
	for _, line := range l.Comments {
		comments[line.Number] = strings.Trim(line.Text, "#%/ \t")
	}
	names := make([]string, len(blocks))
	for i, block := range blocks {
		names[i] = comments[block[0].Number-1]
	}
	named := sheet.Distinct(names) && !slices.ContainsFunc(names, func(name string) bool { return name == "" || strings.ContainsAny(name, "#[]") })
	arrays := make([]*array.Array, len(blocks))
	for i, block := range blocks {
		own := *l.Sheet
		own.Bare, own.Notes = nil, slices.Clone(own.Notes)
		part := *l
		part.Sheet, part.body = &own, block
		a, err := part.matrix(budget)
		if err != nil {
			return nil, err
		}
		if !named {
			names[i] = fmt.Sprint("matrix", i+1)
		}
		a.Name, arrays[i] = strings.Clone(strings.TrimPrefix(l.Name+"."+names[i], ".")), a
	}
	return arrays, nil
}
