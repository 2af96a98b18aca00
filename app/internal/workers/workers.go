// Package workers reads many files at once.
package workers

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each calls work(0) to work(count-1), at most so many at a time. When ctx is
// cancelled it returns at once, without waiting for a parser in the middle of a
// large file: the caller must then leave alone all that work writes to.
// A panic in work reaches the caller's goroutine, where it can be recovered.
func Each(ctx context.Context, count, most int, work func(i int)) error {
	var next atomic.Int64
	var running sync.WaitGroup
	var fault atomic.Pointer[error]
	for range min(count, most) {
		running.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					fault.Store(new(fmt.Errorf("%v\n%s", cause, debug.Stack())))
				}
			}()
			for i := int(next.Add(1)) - 1; i < count && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				work(i)
			}
		})
	}
	finished := make(chan struct{})
	go func() {
		running.Wait()
		close(finished)
	}()
	select {
	case <-finished:
		if cause := fault.Load(); cause != nil {
			panic(*cause)
		}
	case <-ctx.Done():
	}
	return ctx.Err()
}

// Guard turns a panic into an error, so that one odd file cannot end the program.
func Guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("reading it met a fault in Braid (%v); please report this", cause)
		}
	}()
	return work()
}
