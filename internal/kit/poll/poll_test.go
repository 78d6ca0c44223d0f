package poll_test

import (
	"testing"

	"github.com/jobshop/jobshop/internal/kit/poll"
)

func TestAsksOnceForEveryShareOfStepsUntilItStops(t *testing.T) {
	asked, steps := 0, 0
	m := poll.New(func() bool { asked++; return asked == 3 })
	for !m.Spend(1) {
		steps++
	}
	if steps != 3*poll.Every-1 || !m.Spend(poll.Every) || !m.Stopped() || asked != 3 {
		t.Errorf("it asked %d times, and stopped after %d steps", asked, steps)
	}
}

func TestNilNeverStops(t *testing.T) {
	if m := (*poll.Meter)(nil); m.Spend(poll.Every) || m.Stopped() {
		t.Error("it stopped")
	}
}
