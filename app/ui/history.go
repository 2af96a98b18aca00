package ui

import "time"

type direction int

const (
	back direction = iota
	forth
)

// history holds the states that undo and redo lead to.
type history[T any] struct {
	stacks [2][]T
	key    string
	last   time.Time
}

// record keeps the state before an edit. Edits that follow closely under one
// key, such as the letters of a word or the steps of a drag, are undone as one.
func (h *history[T]) record(key string, before T) {
	const pause, longest = 1500 * time.Millisecond, 100
	if key == "" || key != h.key || time.Since(h.last) > pause {
		past := append(h.stacks[back], before)
		h.stacks[back] = past[max(0, len(past)-longest):]
	}
	h.stacks[forth], h.key, h.last = nil, key, time.Now()
}

func (h *history[T]) leads(way direction) bool { return len(h.stacks[way]) > 0 }

// travel gives the next state one way to restore, which returns the state that it replaced.
func (h *history[T]) travel(way direction, restore func(T) T) {
	if last := len(h.stacks[way]) - 1; last >= 0 {
		state := h.stacks[way][last]
		h.stacks[way], h.key = h.stacks[way][:last], ""
		h.stacks[1-way] = append(h.stacks[1-way], restore(state))
	}
}
