package kernel

import (
	"math"
	"unsafe"
)

// tanhConstants has a row for each constant of the assembly loop, in the order
// of generate/loops.go, repeated across the widest vector.
var tanhConstants = func() (table [14][16]float32) {
	values := []float32{
		math.Float32frombits(1<<31 - 1),
		-2 * math.Log2E,
		-100,    // exp(-2|y|) is lost beside 1 long before this power of 2
		3 << 22, // adding it rounds to a whole number, left in the lowest bits
		0.5,
		1,
	}
	// Taylor's series of 2^x / 2, good to 6e-9 on [-1/2, 1/2].
	for n, term := 1.0, 0.5; len(values) < len(table); n++ {
		values = append(values, float32(term))
		term *= math.Ln2 / n
	}
	for i, v := range values {
		for lane := range table[i] {
			table[i][lane] = v
		}
	}
	return table
}()

// TanhLogCosh replaces each y by tanh y, and returns the sum of log cosh y.
// The error of a term is under 3e-7, times |y| for log cosh where that exceeds 1.
func TanhLogCosh(y []float32) float64 {
	if active == portable {
		return tanhPortable(y)
	}
	// A product of this many factors of at least 1/2 a lane cannot underflow.
	const steps = 32
	w := borrow()
	defer w.release()
	lanes, sum := lanesOf[float32](), 0.0
	totals := padded[float32](&w.edge, 1, 3*lanes).Data
	w.b, w.c = unsafe.Pointer(&tanhConstants), pointerTo(totals)
	for len(y) > 0 {
		part, ragged := y[:min(steps, len(y)/lanes)*lanes], len(y) < lanes
		if ragged {
			part = totals[2*lanes : 3*lanes]
			clear(part[copy(part, y):])
		}
		w.a, w.depth = pointerTo(part), len(part)/lanes
		active.tanh(&w.tile)
		product := 1.0
		for lane := range lanes {
			sum += float64(totals[lane])
			product *= float64(totals[lanes+lane])
		}
		sum += math.Log(product)
		if ragged {
			copy(y, part)
			break
		}
		y = y[len(part):]
	}
	return sum
}

func tanhPortable(y []float32) float64 {
	sum := 0.0
	for i, v := range y {
		a := math.Abs(float64(v))
		e := math.Exp(-2 * a)
		sum += a + math.Log1p(e) - math.Ln2
		y[i] = float32(math.Copysign((1-e)/(1+e), float64(v)))
	}
	return sum
}
