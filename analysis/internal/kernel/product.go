package kernel

// Blocks of a product: the part of b in use stays in the first-level cache, and
// the parts of a and c in the second.
const (
	blockRows  = 240
	blockDepth = 112
	blockBytes = 2048
)

// Mul sets c = a b. As in all products, c must not overlap a or b.
func Mul[T Float](c, a, b Matrix[T]) { multiplyOnce(c, factor[T]{Matrix: a}, b, false) }

// AddMul adds a b to c.
func AddMul[T Float](c, a, b Matrix[T]) { multiplyOnce(c, factor[T]{Matrix: a}, b, true) }

// factor is the left side of a product.
type factor[T Float] struct {
	Matrix[T]
	transposed bool
}

// layout returns the shape, and the distances in elements between rows and between columns.
func (f factor[T]) layout() (rows, cols, down, across int) {
	if f.transposed {
		return f.Cols, f.Rows, 1, f.Stride
	}
	return f.Rows, f.Cols, f.Stride, 1
}

func multiplyOnce[T Float](c Matrix[T], a factor[T], b Matrix[T], add bool) {
	w := borrow()
	defer w.release()
	multiply(w, c, a, b, add)
}

func multiply[T Float](w *workspace, c Matrix[T], a factor[T], b Matrix[T], add bool) {
	rows, depth, down, across := a.layout()
	mustAgree(c.Rows == rows && depth == b.Rows && c.Cols == b.Cols && a.whole() && b.whole() && c.whole())
	if active == portable || depth == 0 {
		multiplyPortable(c, a, b, add)
		return
	}
	w.aRow, w.aStep = down*sizeOf[T](), across*sizeOf[T]()
	width, deep := blockBytes/sizeOf[T](), evenPart(depth, blockDepth)
	for left := 0; left < c.Cols; left += width {
		right := min(left+width, c.Cols)
		for top := 0; top < rows; top += blockRows {
			for p := 0; p < depth; p += deep {
				multiplyBlock(w, c.view(top, min(top+blockRows, rows), left, right),
					a.Data[top*down+p*across:], down, b.view(p, min(p+deep, depth), left, right), add || p > 0)
			}
		}
	}
}

// evenPart returns the size of the fewest nearly equal parts of n no larger than most.
func evenPart(n, most int) int {
	parts := (n + most - 1) / most
	return (n + parts - 1) / parts
}

func multiplyBlock[T Float](w *workspace, c Matrix[T], a []T, down int, b Matrix[T], add bool) {
	loops := productsOf[T]().mul
	width := active.mulVectors * lanesOf[T]()
	stride := b.strideBytes()
	wellLaidOut := stride%(2*cacheLine) == cacheLine && stride <= 4*blockBytes
	if b.Cols%width != 0 || !wellLaidOut && c.Rows > len(loops) {
		b = pack(&w.right, b, width)
	}
	w.bRow, w.depth, w.count = b.strideBytes(), b.Rows, 0
	if add {
		w.count = 1
	}
	height := evenPart(c.Rows, len(loops))
	for left := 0; left < c.Cols; left += width {
		out, at := c, left
		ragged := left+width > c.Cols
		if ragged {
			out, at = pack(&w.edge, c.ColRange(left, c.Cols), width), 0
		}
		w.b, w.cRow = b.pointer(0, left), out.strideBytes()
		for top := 0; top < c.Rows; top += height {
			w.a, w.c = pointerTo(a[top*down:]), out.pointer(top, at)
			loops[min(height, c.Rows-top)-1](&w.tile)
		}
		for i := 0; ragged && i < c.Rows; i++ {
			copy(c.Row(i)[left:], out.Row(i))
		}
	}
}

func multiplyPortable[T Float](c Matrix[T], a factor[T], b Matrix[T], add bool) {
	if !add {
		c.Clear()
	}
	_, depth, down, across := a.layout()
	for i := 0; i < c.Rows && c.Cols > 0; i++ {
		out := c.Row(i)
		for p := range depth {
			weight := a.Data[i*down+p*across]
			for j, v := range b.Row(p)[:len(out)] {
				out[j] += weight * v
			}
		}
	}
}
