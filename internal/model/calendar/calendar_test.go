package calendar

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// ticks is the slow model of a calendar: whether each tick is working time.
type ticks []bool

const lastDowntime, horizon = 60, 600

func drawCalendar(t *rapid.T) (*Calendar, ticks) {
	spans := func(until, shortest int64) *rapid.Generator[Span] {
		return rapid.Custom(func(t *rapid.T) Span {
			start := rapid.Int64Range(0, until-shortest).Draw(t, "start")
			return Span{start, min(until, start+rapid.Int64Range(shortest, 12).Draw(t, "length"))}
		})
	}
	var open []Span
	period, down := rapid.Int64Range(0, 15).Draw(t, "period"), rapid.SliceOfN(spans(lastDowntime, 0), 0, 9).Draw(t, "downtime")
	if period > 0 {
		open = append(rapid.SliceOfN(spans(period, 0), 0, 3).Draw(t, "shifts"), spans(period, 1).Draw(t, "shift"))
	}
	holds := func(spans []Span, t int64) bool {
		return slices.ContainsFunc(spans, func(s Span) bool { return s.Start <= t && t < s.End })
	}
	model := make(ticks, horizon)
	for now := range int64(horizon) {
		model[now] = (period == 0 || holds(open, now%period)) && !holds(down, now)
	}
	return New(period, open, down), model
}

func (m ticks) add(now, work int64) int64 {
	for ; work > 0; now++ {
		if m[now] {
			work--
		}
	}
	return now
}

func (m ticks) fit(now, work int64) (start int64, ok bool) {
	for ; now+work <= horizon; now++ {
		if !slices.Contains(m[now:now+work], false) {
			return now, true
		}
	}
	return 0, false
}

func TestWorkedAndStretchAgreeWithCounting(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		c, model := drawCalendar(t)
		var worked int64
		for now := range int64(100) {
			if got := c.Worked(now); got != worked {
				t.Fatalf("Worked(%d) = %d, want %d", now, got, worked)
			}
			if model[now] {
				worked++
			}
			want := Span{model.add(now, 1) - 1, horizon}
			if closes := slices.Index(model[want.Start:], false); closes >= 0 {
				want.End = want.Start + int64(closes)
			}
			if got := c.Stretch(now); got.Start != want.Start || min(got.End, horizon) != want.End {
				t.Fatalf("Stretch(%d) = %v, want %v", now, got, want)
			}
		}
	})
}

func TestPlacingAgreesWithCounting(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		c, model := drawCalendar(t)
		work := rapid.Int64Range(1, 20).Draw(t, "work")
		if _, recurs := model.fit(2*lastDowntime, work); recurs != (work <= c.Longest()) {
			t.Fatalf("the longest stretch is given as %d", c.Longest())
		}
		for now := range int64(100) {
			start, end := c.Place(now, work, true)
			if start != model.add(now, 1)-1 || end != model.add(now, work) || end != c.Add(now, work) {
				t.Fatalf("from %d, resumable work runs from %d to %d, and Add gives %d", now, start, end, c.Add(now, work))
			}
			if work <= c.Longest() {
				want, _ := model.fit(now, work)
				if start, end = c.Place(now, work, false); start != want || end != want+work {
					t.Fatalf("from %d, whole work runs from %d to %d, want a start at %d", now, start, end, want)
				}
			}
			if now >= lastDowntime && float64(end-now) > c.Delay(work) {
				t.Fatalf("from %d, work ends at %d, past the bound of %v", now, end, c.Delay(work))
			}
		}
	})
}

func TestLengthsFindTheNextThatIsLongEnough(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		list, length := rapid.SliceOfN(rapid.Int64Range(0, 20), 0, 70).Draw(t, "list"), rapid.Int64Range(1, 21).Draw(t, "length")
		tree, want := newLengths(len(list), func(i int) int64 { return list[i] }), -1
		for i := len(list); i >= 0; i-- {
			if i < len(list) && list[i] >= length {
				want = i
			}
			if got := tree.next(i, length); got != want {
				t.Fatalf("from %d: got %d, want %d", i, got, want)
			}
		}
	})
}

func BenchmarkPlace(b *testing.B) {
	var down []Span
	for i := range int64(40_000) {
		down = append(down, Span{1440*i + 700, 1440*i + 730})
	}
	shifts := []Span{{360, 840}, {900, 1320}}
	for _, c := range []struct {
		name     string
		calendar *Calendar
		work     int64
	}{
		{"shifts", New(1440, shifts, nil), 60},
		{"both", New(1440, shifts, down[:10]), 60},
		{"no gap fits", New(1440, shifts, down), 450},
	} {
		b.Run(c.name, func(b *testing.B) {
			for t := int64(0); b.Loop(); t = (t + 97) % 20_000 {
				c.calendar.Place(t, c.work, false)
			}
		})
	}
}
