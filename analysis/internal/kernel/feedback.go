package kernel

// PanelWidth is the number of columns that AddFeedback takes best.
const PanelWidth = blockBytes / 4

// AddFeedback adds f(weights z) z' to g: the step of ICA, on a panel z small
// enough to be read from memory once and then stay in the cache. f transforms
// each row of the projection in place. next, which may be empty, is the memory
// of the panel to come, and is fetched meanwhile. Lay panels out with NewPadded.
func AddFeedback(g Matrix[float64], weights, z Matrix[float32], next []float32, f func(row int, y []float32)) {
	w := borrow()
	defer w.release()
	if active != portable && len(next) > 0 && g.Rows > 0 && z.Rows > 0 && z.Cols > 0 {
		vectors := z.Rows * roundUp(z.Cols, lanesOf[float32]()) / lanesOf[float32]()
		tiles := func(loops []func(*tile)) int { return (g.Rows + len(loops) - 1) / len(loops) }
		steps := tiles(active.float32.mul)*vectors/active.mulVectors + tiles(active.float32.dots)*vectors/active.streamedRows
		w.ahead, w.aheadStep = uintptr(pointerTo(next)), min(cacheLine, 4*len(next)/max(1, steps)+1)
	}
	y := padded[float32](&w.projection, weights.Rows, z.Cols)
	multiply(w, y, factor[float32]{Matrix: weights}, z, false)
	for i := range y.Rows {
		f(i, y.Row(i))
	}
	addDots(w, g, y, z)
}
