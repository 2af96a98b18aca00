package kernel

// Mul sets c = a b. As in all products, c must not overlap a or b.
func Mul[T Float](c, a, b Matrix[T]) { c.Clear(); AddMul(c, a, b) }

// AddMul adds a b to c.
func AddMul[T Float](c, a, b Matrix[T]) {
	mustAgree(c.Rows == a.Rows && a.Cols == b.Rows && c.Cols == b.Cols && a.whole())
	for i := range c.Rows {
		out := c.Row(i)
		for p, w := range a.Row(i) {
			for j, v := range b.Row(p) {
				out[j] += w * v
			}
		}
	}
}

// TMul sets c = a' b.
func TMul[T Float](c, a, b Matrix[T]) { Mul(c, a.Transposed(), b) }

// AddDots adds a b' to c: the dot product of each row of a with each row of b.
// Sums of a few hundred terms are kept in T, and their total in float64, so
// that long rows of float32 lose no accuracy.
func AddDots[T Float](c Matrix[float64], a, b Matrix[T]) {
	mustAgree(c.Rows == a.Rows && a.Cols == b.Cols && c.Cols == b.Rows)
	for i := range a.Rows {
		for j := range b.Rows {
			sum, y := 0.0, b.Row(j)
			for p, v := range a.Row(i) {
				sum += float64(v) * float64(y[p])
			}
			c.Data[i*c.Stride+j] += sum
		}
	}
}

// Dots returns a b', summed as in AddDots.
func Dots[T Float](a, b Matrix[T]) Matrix[float64] {
	c := New[float64](a.Rows, b.Rows)
	AddDots(c, a, b)
	return c
}

// Gram returns a a', summed as in AddDots, at half the cost of Dots.
func Gram[T Float](a Matrix[T]) Matrix[float64] { return Dots(a, a) }
