package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
)

// say labels every line of each message, so that a log can be searched.
func say(w io.Writer, label string, messages ...string) {
	for _, message := range messages {
		for line := range strings.Lines(message) {
			fmt.Fprintf(w, "%s: %s\n", label, strings.TrimRight(line, "\n"))
		}
	}
}

// sayProblems lists problems, and returns an error if any stops the work.
func sayProblems(w io.Writer, problems []study.Problem) error {
	stopping := 0
	for _, p := range problems {
		say(w, p.Severity.String(), p.String())
		if p.Severity == study.Error {
			stopping++
		}
	}
	if stopping > 0 {
		return fmt.Errorf("nothing can run until the errors above (%d) are mended", stopping)
	}
	return nil
}

const (
	terminalInterval = 100 * time.Millisecond
	logInterval      = 10 * time.Second
)

// ticker shows progress: on one rewritten line in a terminal, and now and then
// in a log.
type ticker struct {
	w        io.Writer
	terminal bool

	mutex sync.Mutex
	stage string
	shown time.Time
	width int
}

func newTicker(w io.Writer) *ticker {
	t := &ticker{w: w}
	if file, ok := w.(*os.File); ok {
		info, err := file.Stat()
		t.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return t
}

func (t *ticker) show(p pipeline.Progress) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	interval := logInterval
	if t.terminal {
		interval = terminalInterval
	}
	if p.Stage == t.stage && time.Since(t.shown) < interval {
		return
	}
	t.stage, t.shown = p.Stage, time.Now()
	line := fmt.Sprintf("%3.0f%% %s", 100*p.Fraction, p.Stage)
	if p.Left >= time.Second {
		line += fmt.Sprintf(", about %s left", p.Left.Round(time.Second))
	}
	if t.terminal {
		fmt.Fprintf(t.w, "\r%-*s", t.width, line)
		t.width = len(line)
	} else {
		fmt.Fprintln(t.w, line)
	}
}

// counting shows work that is one stage of so many parts.
func (t *ticker) counting(stage string) func(done, total int) {
	return func(done, total int) {
		t.show(pipeline.Progress{Stage: stage, Fraction: float64(done) / float64(max(total, 1))})
	}
}

// clear frees the terminal's line for a message.
func (t *ticker) clear() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.width > 0 {
		fmt.Fprintf(t.w, "\r%*s\r", t.width, "")
		t.width = 0
	}
}
