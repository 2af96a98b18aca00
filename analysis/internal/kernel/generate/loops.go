package main

// The tallest tiles whose sums fit in the registers of every instruction set.
const (
	mulRows = 6
	dotRows = 5
)

// mulLoop sets a tile of c to a b, or adds to it if count is not zero. Element
// (i, p) of a lies at a + i aRow + p aStep, so a may be stored either way round.
func mulLoop(s instructionSet, rows int) {
	across := s.shape().mulVectors
	fromB, fromA := mulRows*across, (mulRows+1)*across
	eachSum := func(do func(v, i, j int)) {
		for v := range rows * across {
			do(v, v/across, v%across)
		}
	}
	s.begin("a", "b", "c", "aRow", "aStep", "bRow", "cRow", "depth", "count", "ahead", "aheadStep")
	s.rows("a", rows)
	s.rows("c", rows)
	eachSum(func(v, _, _ int) { s.zero(v) })
	s.unlessZero("count", func() { eachSum(func(v, i, j int) { s.load(v, "c", i, j) }) })
	s.repeat("depth", func() {
		for j := range across {
			s.load(fromB+j, "b", 0, j)
		}
		eachSum(func(v, i, j int) {
			if j == 0 {
				s.broadcast(fromA+i%2, "a", i)
			}
			s.addProduct(v, fromA+i%2, fromB+j)
		})
		s.prefetch()
		s.advance("a", "aStep")
		s.advance("b", "bRow")
	})
	eachSum(func(v, i, j int) { s.store(v, "c", i, j) })
	s.save("ahead")
}

// dotsLoop adds to c the dot products, depth vectors long, of a few rows of a
// with count groups of rows of b. aStep is minus the length of a row in bytes.
func dotsLoop(s instructionSet, rows int) {
	size := s.shape()
	streamed := size.streamedRows
	fromB, fromA := dotRows*streamed, (dotRows+1)*streamed
	s.begin("a", "b", "c", "aRow", "aStep", "bRow", "cRow", "count", "ahead", "aheadStep")
	s.rows("a", rows)
	s.rows("c", rows)
	s.repeat("count", func() {
		s.rows("b", streamed)
		for v := range rows * streamed {
			s.zero(v)
		}
		s.fetch("depth")
		s.repeat("depth", func() {
			for j := range streamed {
				s.load(fromB+j, "b", j, 0)
			}
			for i := range rows {
				s.load(fromA+i%2, "a", i, 0)
				for j := range streamed {
					s.addProduct(i*streamed+j, fromA+i%2, fromB+j)
				}
			}
			s.prefetch()
			s.step("a", size.vector)
			s.step("b", size.vector)
		})
		for i := range rows {
			s.addSums(i*streamed, i, fromB)
		}
		s.advance("a", "aStep")
		s.advance("b", "aStep")
		s.skipRows("b", streamed)
		s.step("c", 8*streamed)
	})
	s.save("ahead")
}

// Rows of the kernel package's tanhConstants.
const (
	magnitudeBits = iota
	exponentScale
	leastExponent
	roundingShift
	half
	one
	series
	seriesTerms = 8
)

// tanhLoop replaces depth vectors at a by their tanh. With h = (1 + exp(-2|y|))/2,
// tanh |y| = (1 - h)/h and log cosh y = |y| + log h. The loop leaves the sums of
// |y| and the products of h at c, so that one logarithm serves them all.
func tanhLoop(s instructionSet) {
	const sum, product, y, size, x, whole, h, spare = 0, 1, 2, 3, 4, 5, 6, 7
	s.begin("a", "b", "c", "depth")
	s.loadConstants(series + seriesTerms)
	s.zero(sum)
	s.move(product, s.constant(one))
	s.repeat("depth", func() {
		s.load(y, "a", 0, 0)
		s.apply("and", size, y, s.constant(magnitudeBits))
		s.apply("add", sum, sum, size)
		s.apply("mul", x, size, s.constant(exponentScale))
		s.apply("max", x, x, s.constant(leastExponent))
		s.apply("add", whole, x, s.constant(roundingShift))
		s.apply("sub", spare, whole, s.constant(roundingShift))
		s.apply("sub", x, x, spare)
		s.move(h, s.constant(series+seriesTerms-1))
		for term := seriesTerms - 2; term >= 0; term-- {
			s.horner(h, x, s.constant(series+term))
		}
		s.toExponent(whole, whole)
		s.apply("addInteger", h, h, whole)
		s.apply("add", h, h, s.constant(half))
		s.apply("mul", product, product, h)
		s.move(x, s.constant(one))
		s.apply("sub", x, x, h)
		s.apply("div", x, x, h)
		s.apply("xor", y, y, size)
		s.apply("xor", y, y, x)
		s.store(y, "a", 0, 0)
		s.step("a", s.shape().vector)
	})
	s.store(sum, "c", 0, 0)
	s.store(product, "c", 0, 1)
}

// cubeLoop cubes depth vectors at a.
func cubeLoop(s instructionSet) {
	s.begin("a", "depth")
	s.repeat("depth", func() {
		s.load(0, "a", 0, 0)
		s.apply("mul", 1, 0, 0)
		s.apply("mul", 0, 0, 1)
		s.store(0, "a", 0, 0)
		s.step("a", s.shape().vector)
	})
}

// offsetLoop sets depth vectors at c to those at a plus the number at b.
func offsetLoop(s instructionSet) {
	s.begin("a", "b", "c", "depth")
	s.broadcast(1, "b", 0)
	s.repeat("depth", func() {
		s.load(0, "a", 0, 0)
		s.apply("add", 0, 0, 1)
		s.store(0, "c", 0, 0)
		s.step("a", s.shape().vector)
		s.step("c", s.shape().vector)
	})
}

// rotateLoop applies depth plane rotations, given as cosine and sine at a, to
// the row at c and the one cRow bytes on, then to that row and the next, and so
// on. The row that two rotations share stays in registers.
func rotateLoop(s instructionSet) {
	const across = 4
	const carried, cos, sin, next, done, spare = 0, 4, 5, 6, 7, 8
	s.begin("a", "aRow", "c", "cRow", "depth")
	s.rows("a", 2)
	s.rows("c", 2)
	for j := range across {
		s.load(carried+j, "c", 0, j)
	}
	s.repeat("depth", func() {
		s.broadcast(cos, "a", 0)
		s.broadcast(sin, "a", 1)
		for j := range across {
			s.load(next, "c", 1, j)
			s.apply("mul", done, sin, next)
			s.addProduct(done, cos, carried+j)
			s.store(done, "c", 0, j)
			s.apply("mul", spare, cos, next)
			s.subProduct(spare, sin, carried+j)
			s.move(carried+j, spare)
		}
		s.step("a", 16)
		s.advance("c", "cRow")
	})
	for j := range across {
		s.store(carried+j, "c", 0, j)
	}
}
