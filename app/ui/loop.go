package ui

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
)

// loop is the one way from the UI thread to a goroutine and back.
type loop struct {
	post func(func())
	// fault hears of a panic in background work; settled follows every result.
	fault   func(error)
	settled func()
	// pending counts the work whose result has not been applied yet.
	pending int
}

// await returns a function to call once, from any goroutine, with what is then
// to be done on the UI thread.
func (l *loop) await() (finish func(then func())) {
	l.pending++
	return func(then func()) {
		l.post(func() {
			if l.pending--; then != nil {
				then()
			}
			l.settled()
		})
	}
}

// spawn runs work in the background, and then what it returns, if not nil, on the UI thread.
func (l *loop) spawn(work func() (then func())) {
	finish := l.await()
	go func() { finish(l.guarded(work)) }()
}

func (l *loop) guarded(work func() func()) (then func()) {
	defer func() {
		if cause := recover(); cause != nil {
			err := fmt.Errorf("%v\n%s", cause, debug.Stack())
			then = func() { l.fault(err) }
		}
	}()
	return work()
}

// latest runs one piece of work at a time. A new request cancels the running
// one, drops its result, and replaces any that is waiting.
type latest struct {
	loop *loop
	// eager applies the result of outdated work too, so that a dragged slider shows its way.
	eager  bool
	cancel context.CancelFunc
	next   func(context.Context) func()
}

func (l *latest) do(work func(ctx context.Context) (then func())) {
	if l.cancel != nil {
		if l.next = work; !l.eager {
			l.cancel()
		}
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	l.cancel, l.next = cancel, nil
	l.loop.spawn(func() func() {
		then := l.loop.guarded(func() func() { return work(ctx) })
		return func() {
			wanted, next := ctx.Err() == nil, l.next
			cancel()
			if l.cancel = nil; next != nil {
				l.do(next)
			}
			if wanted && then != nil {
				then()
			}
		}
	})
}

// stop drops the running work and any that is waiting.
func (l *latest) stop() {
	if l.next = nil; l.cancel != nil {
		l.cancel()
	}
}

// writes makes small saves in the background, in order.
type writes struct {
	loop    *loop
	waiting []write
	busy    bool
}

type write struct {
	key  string
	work func() func()
}

// add queues a save, in place of one with the same key that is still waiting.
func (q *writes) add(key string, work func() (then func())) {
	q.waiting = slices.DeleteFunc(q.waiting, func(w write) bool { return key != "" && w.key == key })
	q.waiting = append(q.waiting, write{key, work})
	q.advance()
}

// after runs a function on the UI thread once all that is queued has been written.
func (q *writes) after(then func()) { q.add("", func() func() { return then }) }

func (q *writes) advance() {
	if q.busy || len(q.waiting) == 0 {
		return
	}
	first := q.waiting[0]
	q.busy, q.waiting = true, q.waiting[1:]
	q.loop.spawn(func() func() {
		then := q.loop.guarded(first.work)
		return func() {
			if q.busy = false; then != nil {
				then()
			}
			q.advance()
		}
	})
}
