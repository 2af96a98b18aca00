package kernel

// Cube replaces each y by its cube.
func Cube(y []float32) {
	done := 0
	if active != portable && len(y) >= lanesOf[float32]() {
		w := borrow()
		w.a, w.depth = pointerTo(y), len(y)/lanesOf[float32]()
		active.cube(&w.tile)
		done = w.depth * lanesOf[float32]()
		w.release()
	}
	for i, v := range y[done:] {
		y[done+i] = v * v * v
	}
}

// Offset fills dst with the first elements of src, plus by.
func Offset(dst, src []float32, by float32) {
	src = src[:len(dst)]
	done := 0
	if active != portable && len(dst) >= lanesOf[float32]() {
		w := borrow()
		amount := padded[float32](&w.edge, 1, 1).Data
		amount[0] = by
		w.a, w.b, w.c, w.depth = pointerTo(src), pointerTo(amount), pointerTo(dst), len(dst)/lanesOf[float32]()
		active.offset(&w.tile)
		done = w.depth * lanesOf[float32]()
		w.release()
	}
	for i, v := range src[done:] {
		dst[done+i] = v + by
	}
}

// Sum returns the sum of x, kept in float64.
func Sum(x []float32) float64 {
	var a, b, c, d float64
	for ; len(x) >= 4; x = x[4:] {
		a, b, c, d = a+float64(x[0]), b+float64(x[1]), c+float64(x[2]), d+float64(x[3])
	}
	for _, v := range x {
		a += float64(v)
	}
	return a + b + c + d
}
