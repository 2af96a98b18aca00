package study

import (
	"fmt"
	"sync"

	"github.com/braid/braid/app/internal/machine"
)

// allowance stops a load that would use up the memory, which would end the program.
type allowance struct {
	sync.Mutex
	available      int64 // 0 if unknown
	held, smallest int64
	read           int
	needed         int64 // set once the cohort is known not to fit
}

// take counts an array that was read, one of total.
func (a *allowance) take(bytes int64, total int) {
	const enoughToJudge = 8
	a.Lock()
	defer a.Unlock()
	if a.read++; a.read == 1 || bytes < a.smallest {
		a.smallest = bytes
	}
	a.held += bytes
	need := a.held
	if a.read >= enoughToJudge {
		need += a.smallest * int64(max(0, total-a.read))
	}
	if a.available > 0 && need > a.available/10*9 {
		a.needed = max(a.needed, need)
	}
}

func (a *allowance) exceeded() bool {
	a.Lock()
	defer a.Unlock()
	return a.needed > 0
}

func (a *allowance) problem() Problem {
	return Problem{Message: fmt.Sprintf("the cohort's matrices need at least %s of memory, and this computer allows %s; use fewer scans, fewer regions or a larger computer",
		machine.Size(a.needed), machine.Size(a.available))}
}
