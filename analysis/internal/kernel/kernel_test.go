package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func onEveryPath[T interface{ Run(string, func(T)) bool }](t T, test func(T)) {
	defer func(was *path) { active = was }(active)
	for _, active = range available() {
		t.Run(active.name, test)
	}
}

// random returns a view into the middle of a larger matrix of NaN, so that a
// loop that strays shows.
func random[T Float](rng *rand.Rand, rows, cols int) (inner, outer Matrix[T]) {
	outer = New[T](rows+2, cols+2+rng.IntN(20))
	for i := range outer.Data {
		outer.Data[i] = T(math.NaN())
	}
	inner = outer.view(1, rows+1, 1, cols+1)
	for i := range rows {
		for j := range cols {
			inner.Row(i)[j] = T(rng.NormFloat64())
		}
	}
	return inner, outer
}

func dense[T Float](m Matrix[T]) *mat.Dense {
	return mat.NewDense(m.Rows, m.Cols, Convert[float64](m).Data)
}

func expectClose[T Float](t *testing.T, what string, got Matrix[T], want mat.Matrix, tolerance float64) {
	t.Helper()
	for i := range got.Rows {
		for j, v := range got.Row(i) {
			if !(math.Abs(float64(v)-want.At(i, j)) <= tolerance) {
				t.Fatalf("%s, %d x %d, at (%d, %d): got %v, want %v", what, got.Rows, got.Cols, i, j, v, want.At(i, j))
			}
		}
	}
}

func expectBorderIntact[T Float](t *testing.T, inner, outer Matrix[T]) {
	t.Helper()
	numbers := slices.DeleteFunc(slices.Clone(outer.Data), func(v T) bool { return math.IsNaN(float64(v)) })
	if len(numbers) != inner.Rows*inner.Cols {
		t.Fatalf("wrote outside a %d x %d result", inner.Rows, inner.Cols)
	}
}

func testProducts[T Float](t *testing.T, epsilon float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	shapes := [][3]int{{250, 3, 70}, {7, 1100, 9}, {9, 120, 600}, {6, 64, 128}, {3, 40, 125}}
	for range 120 {
		shapes = append(shapes, [3]int{1 + rng.IntN(14), 1 + rng.IntN(70), 1 + rng.IntN(70)})
	}
	for _, shape := range shapes {
		a, _ := random[T](rng, shape[0], shape[1])
		b, _ := random[T](rng, shape[1], shape[2])
		c, around := random[T](rng, shape[0], shape[2])
		tolerance := epsilon * float64(8+shape[1])
		var product, sum, gram mat.Dense
		product.Mul(dense(a), dense(b))

		sum.Add(&product, dense(c))
		AddMul(c, a, b)
		expectClose(t, "AddMul", c, &sum, tolerance)
		Mul(c, a, b)
		expectClose(t, "Mul", c, &product, tolerance)
		multiplyOnce(c, factor[T]{a.Transposed(), true}, b, false)
		expectClose(t, "a transposed", c, &product, tolerance)
		expectBorderIntact(t, c, around)

		dots, aroundDots := random[float64](rng, shape[0], shape[2])
		sum.Add(&product, dense(dots))
		AddDots(dots, a, b.Transposed())
		expectClose(t, "AddDots", dots, &sum, tolerance)
		expectBorderIntact(t, dots, aroundDots)

		gram.Mul(dense(a), dense(a).T())
		expectClose(t, "Gram", Gram(a), &gram, tolerance)
	}
}

func TestProductsMatchGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		testProducts[float32](t, 4e-7)
		testProducts[float64](t, 4e-15)
	})
}

func TestProductsOfNothing(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		c := Wrap(2, 1, []float64{3, 4})
		AddDots(c, New[float32](2, 0), New[float32](1, 0))
		AddMul(c, New[float64](2, 0), New[float64](0, 1))
		expectClose(t, "adding no terms", c, mat.NewDense(2, 1, []float64{3, 4}), 0)
		Mul(c, New[float64](2, 0), New[float64](0, 1))
		expectClose(t, "a sum of no terms", c, mat.NewDense(2, 1, nil), 0)
	})
}

func TestLongRowsKeepTheirAccuracy(t *testing.T) {
	const n = 1 << 20
	row := Wrap(1, n, slices.Repeat([]float32{0.1}, n))
	want := n * float64(float32(0.1)) * float64(float32(0.1))
	onEveryPath(t, func(t *testing.T) {
		expectClose(t, "Gram", Gram(row), mat.NewDense(1, 1, []float64{want}), 2e-6*want)
	})
}

func TestParallelGramIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, shape := range [][2]int{{500, 37}, {45, 50000}} {
		a, _ := random[float32](rand.New(rand.NewPCG(3, 4)), shape[0], shape[1])
		want := Gram(a)
		for _, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			if got, err := ParallelGram(t.Context(), a, nil); err != nil || !slices.Equal(got.Data, want.Data) {
				t.Errorf("%v on %d cores differs from Gram; error %v", shape, cores, err)
			}
		}
	}
}

func TestTanhLogCoshMatchesTheStandardLibrary(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		for _, n := range []int{0, 1, 3, 16, 31, 512, 5003} {
			for _, scale := range []float64{1e-3, 1, 5, 60} {
				y, want := make([]float32, n), 0.0
				for i := range y {
					y[i] = float32(scale * rng.NormFloat64())
					want += math.Log(math.Cosh(float64(y[i])))
				}
				tanh := slices.Clone(y)
				if got := TanhLogCosh(tanh); !(math.Abs(got-want) <= 3e-7*float64(n)*max(1, scale)) {
					t.Errorf("log cosh of %d values of size %g: got %v, want %v", n, scale, got, want)
				}
				for i, v := range y {
					if !(math.Abs(float64(tanh[i])-math.Tanh(float64(v))) <= 3e-7) {
						t.Fatalf("tanh %v: got %v", v, tanh[i])
					}
				}
			}
		}
		huge := []float32{1e30, -1e30, 0}
		if TanhLogCosh(huge); !slices.Equal(huge, []float32{1, -1, 0}) {
			t.Errorf("tanh of huge values and 0: got %v", huge)
		}
	})
}

func TestVectorLoops(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		for n := range 70 {
			x, got := make([]float32, n), make([]float32, n+1)
			for i := range x {
				x[i] = float32(i)
			}
			Offset(got[:n], x, -9)
			Cube(got[:n])
			for i, v := range x {
				if got[i] != (v-9)*(v-9)*(v-9) || got[n] != 0 {
					t.Fatalf("(i - 9)^3 for %d values: got %v", n, got)
				}
			}
			if sum := Sum(x); sum != float64(n*(n-1)/2) {
				t.Fatalf("sum of 0 to %d: got %v", n-1, sum)
			}
		}
	})
}

func TestFeedbackMatchesItsDefinition(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(7, 8))
		for _, cols := range []int{PanelWidth, 77} {
			weights, _ := random[float32](rng, 7, 13)
			z, _ := random[float32](rng, 13, cols)
			var y, want mat.Dense
			y.Mul(dense(weights), dense(z))
			y.Apply(func(i, _ int, v float64) float64 { return v + float64(i) }, &y)
			want.Mul(&y, dense(z).T())
			got := New[float64](7, 13)
			AddFeedback(got, weights, z, z.Data, func(i int, y []float32) { Offset(y, y, float32(i)) })
			expectClose(t, "AddFeedback", got, &want, 1e-3)
		}
	})
}

func TestEigenMatchesGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(9, 10))
		for _, shape := range [][2]int{{1, 3}, {2, 5}, {3, 1}, {24, 30}, {25, 30}, {49, 4}, {131, 200}} {
			x, _ := random[float64](rng, shape[0], shape[1])
			checkEigen(t, Gram(x))
		}
		checkEigen(t, New[float64](5, 5))
		checkEigen(t, Wrap(3, 3, []float64{2, 0, 0, 0, -7, 0, 0, 0, 2}))
		if _, _, err := Eigen(t.Context(), Wrap(2, 2, []float64{1, math.NaN(), math.NaN(), 1})); err == nil {
			t.Error("a matrix with NaN was decomposed")
		}
	})
}

func checkEigen(t *testing.T, a Matrix[float64]) {
	t.Helper()
	n := a.Rows
	values, vectors, err := Eigen(t.Context(), a)
	var reference mat.EigenSym
	if err != nil || !reference.Factorize(mat.NewSymDense(n, dense(a).RawMatrix().Data), false) {
		t.Fatalf("order %d: %v", n, err)
	}
	want := reference.Values(nil)
	slices.Reverse(want)
	expectClose(t, "eigenvalues", Wrap(1, n, values), mat.NewDense(1, n, want), 1e-10)
	expectClose(t, "overlaps of eigenvectors", Gram(vectors), mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 1e-13)
	var rebuilt mat.Dense
	rebuilt.Product(dense(vectors).T(), mat.NewDiagDense(n, values), dense(vectors))
	expectClose(t, "the matrix rebuilt", a, &rebuilt, 1e-10)
}

func TestALowerPathCanBeChosen(t *testing.T) {
	for _, p := range available() {
		if choose(p.name) != p {
			t.Errorf("asked for %s, got %s", p.name, choose(p.name).name)
		}
	}
	if got := choose(""); got != available()[0] {
		t.Errorf("by default got %s", got.name)
	}
}

func benchmark(b *testing.B, name string, operations int, do func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			do()
		}
		b.ReportMetric(float64(operations)*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gop/s")
	})
}

func benchmarkProducts[T Float](b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	x, _ := random[T](rng, 480, 4096)
	w, _ := random[T](rng, 60, 480)
	y := New[T](60, 4096)
	benchmark(b, fmt.Sprint("Mul", 8*sizeOf[T]()), 2*60*480*4096, func() { Mul(y, w, x) })
	benchmark(b, fmt.Sprint("Gram", 8*sizeOf[T]()), 480*480*4096, func() { _, _ = ParallelGram(b.Context(), x, nil) })
}

func BenchmarkKernels(b *testing.B) {
	onEveryPath(b, func(b *testing.B) {
		benchmarkProducts[float32](b)
		benchmarkProducts[float64](b)
		rng := rand.New(rand.NewPCG(1, 1))
		weights, _ := random[float32](rng, 10, 54)
		z, g := NewPadded[float32](54, PanelWidth), New[float64](10, 54)
		benchmark(b, "Feedback", 4*10*54*PanelWidth, func() { AddFeedback(g, weights, z, nil, func(_ int, y []float32) { Cube(y) }) })
		y := make([]float32, 4096)
		benchmark(b, "Tanh", len(y), func() { Offset(y, y, 0.5); TanhLogCosh(y) })
		for _, n := range []int{80, 1200} {
			x, _ := random[float64](rng, n, 2*n)
			a := Gram(x)
			benchmark(b, fmt.Sprint("Eigen", n), 9*n*n*n, func() { _, _, _ = Eigen(b.Context(), a) })
		}
	})
}
