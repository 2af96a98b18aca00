// Package parallel spreads independent pieces of work over the processor's cores.
//
// Which goroutine takes which piece varies from run to run. Results stay the
// same on any number of cores if each piece writes only its own output and the
// caller combines the outputs in order.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Workers returns the number of goroutines that share n pieces of work.
func Workers(n int) int { return max(1, min(n, runtime.GOMAXPROCS(0))) }

// For calls do(i) for each i in [0, n). It starts no more pieces once one has
// failed or ctx is done, and returns the error of the lowest i that failed.
// A panic in do becomes an error.
func For(ctx context.Context, n int, do func(i int) error) error {
	return ForWorkers(ctx, n, Workers(n), func(_, i int) error { return do(i) })
}

// ForWorkers is For on the given number of goroutines. It tells do which of
// them is calling, from 0, so that each can keep its own scratch memory.
func ForWorkers(ctx context.Context, n, workers int, do func(worker, i int) error) error {
	var (
		next     atomic.Int64
		failed   atomic.Bool
		guard    sync.Mutex
		first    error
		firstAt  = n
		everyone sync.WaitGroup
	)
	work := func(worker int) {
		for !failed.Load() && ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			if err := protect(do, worker, i); err != nil {
				failed.Store(true)
				guard.Lock()
				if i < firstAt {
					first, firstAt = err, i
				}
				guard.Unlock()
			}
		}
	}
	for worker := 1; worker < min(workers, n); worker++ {
		everyone.Go(func() { work(worker) })
	}
	work(0)
	everyone.Wait()
	if first != nil {
		return first
	}
	return ctx.Err()
}

// Blocks is For over [0, n) cut into ranges [from, to) of the given size.
func Blocks(ctx context.Context, n, size int, do func(from, to int) error) error {
	return For(ctx, (n+size-1)/size, func(i int) error { return do(i*size, min(n, (i+1)*size)) })
}

// Counter returns a function to call, from any goroutine, as each of total
// pieces ends. It calls progress, if not nil, one call at a time and with a
// rising count.
func Counter(total int, progress func(done, total int)) func() {
	var guard sync.Mutex
	done := 0
	return func() {
		if progress == nil {
			return
		}
		guard.Lock()
		defer guard.Unlock()
		done++
		progress(done, total)
	}
}

func protect(do func(worker, i int) error, worker, i int) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v\n%s", cause, debug.Stack())
		}
	}()
	return do(worker, i)
}
