package ui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/widgets"
)

// task is long work that the status bar shows, with its progress and Cancel.
type task struct {
	label  string
	ctx    context.Context
	cancel context.CancelFunc
	// writes says that closing the window should ask first, and wait.
	writes bool
	start  time.Time
	notify func()

	mutex    sync.Mutex
	progress pipeline.Progress
	told     time.Time
}

// report may be called from any goroutine, and as often as the work likes.
func (t *task) report(p pipeline.Progress) {
	t.mutex.Lock()
	due := time.Since(t.told) > 150*time.Millisecond || p.Stage != t.progress.Stage
	if t.progress = p; due {
		t.told = time.Now()
	}
	t.mutex.Unlock()
	if due {
		t.notify()
	}
}

// count is report for work that counts its items.
func (t *task) count(done, total int) {
	p := pipeline.Progress{Fraction: float64(done) / float64(max(total, 1))}
	if elapsed := time.Since(t.start); elapsed > time.Second && done > 0 {
		p.Left = time.Duration(float64(elapsed) * (1 - p.Fraction) / p.Fraction)
	}
	t.report(p)
}

func (t *task) current() pipeline.Progress {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.progress
}

func (t *task) cancelled() bool { return t.ctx.Err() != nil }

// startTask runs work in the background. What it returns runs on the UI thread,
// also after a cancel.
func (w *window) startTask(label string, work func(t *task) (then func())) *task {
	t := &task{label: label, start: time.Now(), notify: func() { w.loop.post(w.status.update) }}
	t.ctx, t.cancel = context.WithCancel(context.Background())
	w.status.tasks = append(w.status.tasks, t)
	w.status.update()
	w.loop.spawn(func() func() {
		then := w.loop.guarded(func() func() { return work(t) })
		return func() {
			defer t.cancel()
			w.status.tasks = slices.DeleteFunc(w.status.tasks, func(other *task) bool { return other == t })
			w.status.update()
			if then != nil {
				then()
			}
		}
	})
	return t
}

// statusBar shows the oldest running task, or else the last message.
type statusBar struct {
	root  *fyne.Container
	tasks []*task

	message string
	tone    widgets.Tone
	offer   action

	text, left     *widgets.Text
	bar            *widgets.Meter
	progress       *fyne.Container
	cancel, button *widgets.Button
}

// action is a button's label and what it does.
type action struct {
	label string
	do    func()
}

func newStatusBar() *statusBar {
	s := &statusBar{text: widgets.Paragraph("").OneLine(), left: widgets.Hint("").OneLine(), bar: widgets.NewMeter()}
	s.cancel = widgets.NewButton("Cancel", theme.CancelIcon(), s.cancelShown)
	s.button = widgets.NewButton("", nil, func() { s.offer.do() })
	s.progress = widgets.Row(10, widgets.Wide(150, widgets.Row(0, s.left)),
		s.bar, s.cancel)
	s.root = widgets.Band(widgets.Tall(36, widgets.Pad(12, 3, widgets.Row(10, s.text, s.progress, s.button))))
	s.update()
	return s
}

func (s *statusBar) cancelShown() {
	if len(s.tasks) > 0 {
		s.tasks[0].cancel()
		s.update()
	}
}

// say shows a message until the next, with at most one button.
func (s *statusBar) say(tone widgets.Tone, message string, offer ...action) {
	s.message, s.tone, s.offer = message, tone, action{}
	if len(offer) > 0 {
		s.offer = offer[0]
	}
	s.update()
}

func (s *statusBar) update() {
	defer widgets.Arrange(s.root)
	widgets.Reveal(s.progress, len(s.tasks) > 0)
	widgets.Reveal(s.button, len(s.tasks) == 0 && s.offer.do != nil)
	if len(s.tasks) == 0 {
		s.text.Toned(s.tone).Set(s.message)
		s.button.SetText(s.offer.label)
		return
	}
	t := s.tasks[0]
	p, text := t.current(), t.label
	switch {
	case t.cancelled():
		text += ": stopping…"
	case p.Stage != "":
		text += ": " + p.Stage
	}
	if len(s.tasks) > 1 {
		text += "  ·  also: " + s.tasks[len(s.tasks)-1].label
	}
	s.text.Toned(widgets.Plain).Set(text)
	s.left.Set(fmt.Sprintf("%.0f%%", math.Floor(100*p.Fraction)) + timeLeft(p.Left))
	s.bar.Set(p.Fraction)
	s.cancel.Allow(!t.cancelled())
}

// timeLeft rounds an estimate to what it is worth.
func timeLeft(left time.Duration) string {
	switch {
	case left <= 0:
		return ""
	case left < 55*time.Second:
		return fmt.Sprintf(", about %.0f s left", 5*math.Ceil(left.Seconds()/5))
	case left < 90*time.Minute:
		return fmt.Sprintf(", about %.0f min left", left.Minutes())
	default:
		return fmt.Sprintf(", about %.1f h left", left.Hours())
	}
}
