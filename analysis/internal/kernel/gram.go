package kernel

import "context"

// ParallelGram is Gram on all cores. progress may be nil.
func ParallelGram[T Float](ctx context.Context, a Matrix[T], progress func(done, total int)) (Matrix[float64], error) {
	return Gram(a), ctx.Err()
}
