package plot

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

// Shifts can repeat any number of times within a schedule. These limits keep a chart's cost
// independent of that number.
const (
	maxPieces = 100 // an operation that pauses more often is drawn as one bar
	maxFolds  = 400 // a shop that closes more often gets a linear axis
)

func spansOf(intervals []jobshop.Interval) []span {
	var spans []span
	for _, i := range intervals {
		if i.Start < i.End {
			spans = append(spans, span(i))
		}
	}
	return spans
}

// workingTime returns the stretches of working time within a span, or false if there are more
// than the limit.
func workingTime(c *calendar.Calendar, within span, limit int) ([]span, bool) {
	var stretches []span
	for s := c.Stretch(within.Start); s.Start < within.End; s = c.Stretch(s.End) {
		if len(stretches) == limit {
			return nil, false
		}
		stretches = append(stretches, span{Start: s.Start, End: min(s.End, within.End)})
		if s.End >= within.End {
			break
		}
	}
	return stretches, true
}

// pieces returns the parts of a slot in which work that can pause goes on.
func pieces(c *calendar.Calendar, slot span) []span {
	if stretches, _ := workingTime(c, slot, maxPieces); len(stretches) > 0 {
		return stretches
	}
	return []span{slot}
}

// shopClosed returns the times within a span at which nothing runs and the shop is closed: no
// machine that has work is open. If some have shifts, those alone count, so that a furnace that
// could run all weekend, but does not, leaves the weekend closed.
func shopClosed(lanes []lane, within span) []span {
	hasShifts := slices.ContainsFunc(lanes, func(l lane) bool { return len(l.bars) > 0 && len(l.breaks) > 0 })
	var active []span
	for _, l := range lanes {
		if len(l.bars) > 0 && (len(l.breaks) > 0 || !hasShifts) {
			stretches, ok := workingTime(l.calendar, within, 4*maxFolds)
			if !ok || l.calendar == nil {
				return nil
			}
			active = append(active, stretches...)
			active = timeline.Gaps(within, timeline.Gaps(within, active)) // merged, so that it stays short
		}
	}
	for _, l := range lanes {
		for _, b := range l.bars {
			if b.Start < b.End && (b.fixed || b.broken != nil || len(l.breaks) == 0) {
				active = append(append(active, b.setup...), b.pieces...)
			}
		}
	}
	if closed := timeline.Gaps(within, active); len(closed) <= maxFolds {
		return closed
	}
	return nil
}

// offShift returns the time within a span that is outside the machine's shifts, or false if that
// has more pieces than the limit.
func (l *lane) offShift(within span, limit int) ([]span, bool) {
	if len(l.breaks) == 0 {
		return nil, true
	}
	if float64((within.End-within.Start)/l.period)*float64(len(l.breaks)) > float64(limit) {
		return nil, false
	}
	var closed []span
	for base := within.Start - within.Start%l.period; base < within.End; base += l.period {
		for _, b := range l.breaks {
			if last := len(closed) - 1; last >= 0 && closed[last].End == base+b.Start {
				closed[last].End = base + b.End
			} else {
				closed = append(closed, span{Start: base + b.Start, End: base + b.End})
			}
		}
	}
	return closed, true
}
