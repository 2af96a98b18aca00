package pipeline

import (
	"math"
	"strings"
	"testing"
	"time"
)

func TestTimeLeftFollowsThePaceAndIgnoresResumedWork(t *testing.T) {
	var last Progress
	m := newMeter(func(p Progress) { last = p })
	clock := m.start
	m.now = func() time.Time { return clock }

	scans := m.stage("scans", 0.8)
	scans(50, 100) // found done, at once
	clock = clock.Add(10 * time.Second)
	scans(75, 100)
	// 0.2 of the run took 10 s, and 0.4 is left.
	if math.Abs(last.Fraction-0.6) > 1e-12 || last.Left.Round(time.Millisecond) != 20*time.Second {
		t.Errorf("got %+v", last)
	}
	clock = clock.Add(time.Second)
	scans(60, 100) // a slower goroutine
	if last.Fraction < 0.6 {
		t.Errorf("the fraction fell to %v", last.Fraction)
	}
}

func TestOnlyARunThatHardlyFitsIsWarnedOf(t *testing.T) {
	if got := memoryWarning(7e9, 8e9); len(got) != 1 || !strings.Contains(got[0].Message, "7.0 GB") || !strings.Contains(got[0].Message, "8.0 GB") {
		t.Errorf("got %v", got)
	}
	if len(memoryWarning(2e9, 8e9))+len(memoryWarning(2e9, 0)) != 0 {
		t.Error("warned of a run that fits, or of an unknown machine")
	}
}
