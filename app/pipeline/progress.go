package pipeline

import (
	"sync"
	"time"
)

// Progress says how far a run has come.
type Progress struct {
	Stage    string
	Fraction float64       // of the whole run, from 0 to 1
	Left     time.Duration // 0 until there is something to judge by
}

const (
	reportEvery = 100 * time.Millisecond
	judgeAfter  = time.Second
)

// meter adds a run's stages up to one fraction that never falls.
type meter struct {
	report func(Progress)
	now    func() time.Time

	mutex          sync.Mutex
	begun          float64 // the shares of all stages so far
	fraction       float64
	start, lastSay time.Time
	// leap is the part of fraction that cost no time, such as resumed steps.
	leap float64
}

func newMeter(report func(Progress)) *meter {
	if report == nil {
		report = func(Progress) {}
	}
	return &meter{report: report, now: time.Now, start: time.Now()}
}

// stage begins the next part of a run, which takes about the given share of
// its time; the shares should add up to 1. What it returns may be called from
// any goroutine.
func (m *meter) stage(label string, share float64) func(done, total int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	from := m.begun
	m.begun += share
	m.say(label, from)
	return func(done, total int) {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		reached := from + share*float64(done)/float64(max(total, 1))
		if m.now().Sub(m.start) < reportEvery {
			m.leap = max(m.leap, reached)
		}
		if m.now().Sub(m.lastSay) >= reportEvery {
			m.say(label, reached)
		}
	}
}

func (m *meter) say(label string, fraction float64) {
	m.fraction, m.lastSay = min(max(m.fraction, fraction), 1), m.now()
	p := Progress{Stage: label, Fraction: m.fraction}
	if elapsed, earned := m.lastSay.Sub(m.start), m.fraction-m.leap; elapsed >= judgeAfter && earned > 0.005 {
		p.Left = time.Duration(float64(elapsed) * (1 - m.fraction) / earned)
	}
	m.report(p)
}
