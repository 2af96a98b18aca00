// Package kernel holds the inner loops that the methods spend their time in.
//
// Each has a portable form and forms for AVX2, AVX-512 and NEON, one of which
// is chosen at start-up. Functions that take no context run on the calling
// goroutine, so callers cut their work into blocks and spread those over the
// cores. The order of every sum depends only on the shapes of the operands.
// Shapes that do not agree are a programming error, and panic.
package kernel

// Float is an element of a Matrix.
type Float interface{ float32 | float64 }

// Matrix is a view of numbers stored by rows, Stride elements apart.
type Matrix[T Float] struct {
	Rows, Cols, Stride int
	Data               []T
}

// New returns a matrix of zeros.
func New[T Float](rows, cols int) Matrix[T] { return Wrap(rows, cols, make([]T, rows*cols)) }

// Wrap views the first rows x cols elements of data as a matrix.
func Wrap[T Float](rows, cols int, data []T) Matrix[T] {
	return Matrix[T]{Rows: rows, Cols: cols, Stride: cols, Data: data[:rows*cols]}
}

// Row returns row i, sharing its memory.
func (m Matrix[T]) Row(i int) []T { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// RowRange returns a view of rows [from, to).
func (m Matrix[T]) RowRange(from, to int) Matrix[T] { return m.view(from, to, 0, m.Cols) }

// ColRange returns a view of columns [from, to).
func (m Matrix[T]) ColRange(from, to int) Matrix[T] { return m.view(0, m.Rows, from, to) }

func (m Matrix[T]) view(top, bottom, left, right int) Matrix[T] {
	mustAgree(0 <= top && top <= bottom && bottom <= m.Rows && 0 <= left && left <= right && right <= m.Cols)
	if top == bottom || left == right {
		return Matrix[T]{Rows: bottom - top, Cols: right - left}
	}
	data := m.Data[top*m.Stride+left : (bottom-1)*m.Stride+right]
	return Matrix[T]{Rows: bottom - top, Cols: right - left, Stride: m.Stride, Data: data}
}

// Clear sets every element to zero.
func (m Matrix[T]) Clear() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// Transposed returns a copy of m with rows and columns exchanged.
func (m Matrix[T]) Transposed() Matrix[T] {
	const band = 16
	t := New[T](m.Cols, m.Rows)
	for from := 0; from < m.Cols; from += band {
		for i := range m.Rows {
			for j, v := range m.Row(i)[from:min(from+band, m.Cols)] {
				t.Data[(from+j)*t.Stride+i] = v
			}
		}
	}
	return t
}

// Convert returns a copy of m in another precision.
func Convert[To, From Float](m Matrix[From]) Matrix[To] {
	out := New[To](m.Rows, m.Cols)
	for i := range m.Rows {
		row := out.Row(i)
		for j, v := range m.Row(i) {
			row[j] = To(v)
		}
	}
	return out
}

// whole reports whether Data covers the matrix. Assembly checks no bounds.
func (m Matrix[T]) whole() bool {
	return m.Rows == 0 || m.Cols == 0 || m.Stride >= m.Cols && len(m.Data) >= (m.Rows-1)*m.Stride+m.Cols
}

func mustAgree(ok bool) {
	if !ok {
		panic("kernel: the shapes of the operands do not agree")
	}
}
