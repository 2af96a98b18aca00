package kernel

import (
	"context"

	"github.com/braid/braid/analysis/internal/parallel"
)

// Gram returns a a', summed as in AddDots, at half the cost of Dots.
func Gram[T Float](a Matrix[T]) Matrix[float64] {
	c := New[float64](a.Rows, a.Rows)
	length := blockBytes / sizeOf[T]()
	for from := 0; from < a.Cols; from += length {
		addLower(c, a.ColRange(from, min(from+length, a.Cols)))
	}
	mirror(c)
	return c
}

// addLower adds a a' to the lower triangle of c, and to a little of the upper.
func addLower[T Float](c Matrix[float64], a Matrix[T]) {
	const band = 20
	if active != portable && a.Cols%lanesOf[T]() != 0 {
		// Once here, and not for every band.
		w := borrow()
		defer w.release()
		a = pack(&w.left, a, lanesOf[T]())
	}
	for top := 0; top < a.Rows; top += band {
		bottom := min(top+band, a.Rows)
		AddDots(c.view(top, bottom, 0, bottom), a.RowRange(top, bottom), a.RowRange(0, bottom))
	}
}

func mirror(c Matrix[float64]) {
	for i := range c.Rows {
		for j, v := range c.Row(i)[:i] {
			c.Data[j*c.Stride+i] = v
		}
	}
}

// ParallelGram is Gram on all cores. progress may be nil.
func ParallelGram[T Float](ctx context.Context, a Matrix[T], progress func(done, total int)) (Matrix[float64], error) {
	return GramOf(ctx, a.Rows, a.Cols, func(dst []T, row, from int) { copy(dst, a.Row(row)[from:]) }, progress)
}

// GramOf is ParallelGram for a matrix that is never held whole. read, called
// from several goroutines, fills dst with a row's elements from a column on.
func GramOf[T Float](ctx context.Context, rows, cols int, read func(dst []T, row, from int),
	progress func(done, total int),
) (Matrix[float64], error) {
	const slabBytes = 8 << 20
	width := min(cols, max(2, slabBytes/blockBytes/max(1, rows))*blockBytes/sizeOf[T]())
	c, slab := New[float64](rows, rows), NewPadded[T](rows, width)
	side := streamedBlock
	if rows < 4*side {
		side /= 3
	}
	var corners [][2]int
	for top := 0; top < rows; top += side {
		for left := 0; left <= top; left += side {
			corners = append(corners, [2]int{top, left})
		}
	}
	for from := 0; from < cols; from += width {
		part := slab.ColRange(0, min(width, cols-from))
		err := parallel.For(ctx, rows, func(i int) error { read(part.Row(i), i, from); return nil })
		if err != nil {
			return c, err
		}
		err = parallel.For(ctx, len(corners), func(i int) error {
			top, left := corners[i][0], corners[i][1]
			bottom, right := min(top+side, rows), min(left+side, rows)
			if block := c.view(top, bottom, left, right); top == left && side == streamedBlock {
				addLower(block, part.RowRange(top, bottom))
			} else {
				AddDots(block, part.RowRange(top, bottom), part.RowRange(left, right))
			}
			return nil
		})
		if err != nil {
			return c, err
		}
		if progress != nil {
			progress(from+part.Cols, cols)
		}
	}
	mirror(c)
	return c, nil
}
