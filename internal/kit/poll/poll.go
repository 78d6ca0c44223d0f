// Package poll lets a long loop ask whether to stop, as often as its work warrants.
package poll

// Every is the number of steps between two questions: about a millisecond's worth.
const Every = 1 << 17

// Meter counts the steps of one goroutine. A nil Meter never stops.
type Meter struct {
	stop    func() bool
	steps   int
	stopped bool
}

// New returns a meter that asks stop.
func New(stop func() bool) Meter { return Meter{stop: stop} }

// Spend counts steps, and reports whether to stop. Once it has, it always does.
func (m *Meter) Spend(steps int) bool {
	if m == nil {
		return false
	}
	if m.steps += steps; m.steps >= Every {
		m.steps, m.stopped = 0, m.stopped || m.stop()
	}
	return m.stopped
}

// Stopped reports what Spend last did.
func (m *Meter) Stopped() bool { return m != nil && m.stopped }
