package kernel

// streamedBlock rows of b, blockBytes of each, stay in the second-level cache.
const streamedBlock = 120

// AddDots adds a b' to c: the dot product of each row of a with each row of b.
// Sums of a few hundred terms are kept in T, and their total in float64, so
// that long rows of float32 lose no accuracy.
func AddDots[T Float](c Matrix[float64], a, b Matrix[T]) {
	w := borrow()
	defer w.release()
	addDots(w, c, a, b)
}

// Dots returns a b', summed as in AddDots.
func Dots[T Float](a, b Matrix[T]) Matrix[float64] {
	c := New[float64](a.Rows, b.Rows)
	AddDots(c, a, b)
	return c
}

func addDots[T Float](w *workspace, c Matrix[float64], a, b Matrix[T]) {
	mustAgree(c.Rows == a.Rows && a.Cols == b.Cols && c.Cols == b.Rows && a.whole() && b.whole() && c.whole())
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return
	}
	if active == portable {
		addDotsPortable(c, a, b)
		return
	}
	length, lanes := blockBytes/sizeOf[T](), lanesOf[T]()
	for from := 0; from < a.Cols; from += length {
		to := min(from+length, a.Cols)
		x, y := a.ColRange(from, to), b.ColRange(from, to)
		if x.Cols%lanes != 0 {
			x, y = pack(&w.left, x, lanes), pack(&w.right, y, lanes)
		}
		for top := 0; top < y.Rows; top += streamedBlock {
			bottom := min(top+streamedBlock, y.Rows)
			addDotsBlock(w, c.ColRange(top, bottom), x, y.RowRange(top, bottom))
		}
	}
}

func addDotsBlock[T Float](w *workspace, c Matrix[float64], a, b Matrix[T]) {
	loops, group := productsOf[T]().dots, active.streamedRows
	w.aRow, w.aStep, w.depth = a.strideBytes(), -a.Cols*sizeOf[T](), a.Cols/lanesOf[T]()
	height, whole := evenPart(a.Rows, len(loops)), b.Rows/group*group
	for top := 0; top < a.Rows; top += height {
		rows := min(height, a.Rows-top)
		w.a = a.pointer(top, 0)
		if whole > 0 {
			w.b, w.bRow, w.count = b.pointer(0, 0), b.strideBytes(), whole/group
			w.c, w.cRow = c.pointer(top, 0), c.strideBytes()
			loops[rows-1](&w.tile)
		}
		// The rows left over end a group that starts among those done. If b is
		// too short for that, each makes a group of copies of itself.
		for next := whole; next < b.Rows; {
			first, last := b.Rows-group, b.Rows
			if whole == 0 {
				first, last, w.bRow = next, next+1, 0
			}
			sums := padded[float64](&w.edge, rows, group)
			clear(sums.Data)
			w.b, w.count, w.c, w.cRow = b.pointer(first, 0), 1, sums.pointer(0, 0), sums.strideBytes()
			loops[rows-1](&w.tile)
			for ; next < last; next++ {
				for i := range rows {
					c.Data[(top+i)*c.Stride+next] += sums.Data[i*sums.Stride+next-first]
				}
			}
		}
	}
}

func addDotsPortable[T Float](c Matrix[float64], a, b Matrix[T]) {
	for i := range a.Rows {
		x := a.Row(i)
		for j := range b.Rows {
			sum := 0.0
			for p, v := range b.Row(j)[:len(x)] {
				sum += float64(v) * float64(x[p])
			}
			c.Data[i*c.Stride+j] += sum
		}
	}
}
