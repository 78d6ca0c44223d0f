package calendar_test

import (
	"math/rand/v2"
	"testing"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

func TestAMeetingWorksWhenAllItsCalendarsDo(t *testing.T) {
	const horizon = 1500 // beyond every roster, and any three periods' common multiple after the downtime
	rng := rand.New(rand.NewPCG(1, 1))
	spans := func(within int64) (list []calendar.Span) {
		for range 1 + rng.IntN(2) {
			start := rng.Int64N(within)
			list = append(list, calendar.Span{Start: start, End: start + 1 + rng.Int64N(within-start)})
		}
		return list
	}
	works := func(c *calendar.Calendar, t int64) bool { return c.Worked(t+1) > c.Worked(t) }
	var meetings calendar.Meetings
	for range 400 {
		crew, all, ok := make([]*calendar.Calendar, 3), (*calendar.Calendar)(nil), true
		for i := range crew {
			period := 2 + rng.Int64N(10)
			if crew[i] = calendar.New(period, spans(period), spans(30)); rng.IntN(4) == 0 {
				crew[i] = calendar.Once(spans(90), spans(30))
			}
			if crew[i] = meetings.Intern(crew[i]); ok {
				all, ok = meetings.Of(all, crew[i])
			}
		}
		var stretch, longest int64
		for tick := range min(horizon, crew[0].Closes(), crew[1].Closes(), crew[2].Closes()) {
			want := works(crew[0], tick) && works(crew[1], tick) && works(crew[2], tick)
			if got := ok && works(all, tick); got != want {
				t.Fatalf("at %d the meeting of %+v works: %v, want %v", tick, crew, got, want)
			}
			if stretch++; !want {
				stretch = 0
			}
			longest = max(longest, stretch)
		}
		if ok && all.Longest() < longest {
			t.Fatalf("the meeting of %+v has a stretch of %d, and its longest is given as %d", crew, longest, all.Longest())
		}
	}
}
