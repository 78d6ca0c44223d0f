package network

import (
	"math/bits"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// RealTime is the clock that never stops.
const RealTime = 0

// noClock stands for calendars that have no time in common.
const noClock = -1

// The most stretches of working time that one clock lists, and that all do.
const mostStretches, mostStretchesInAll = 1 << 13, 1 << 18

// clocks numbers the calendars of machines and crews, and converts between real and working time.
type clocks struct {
	meetings *calendar.Meetings
	dials    []dial
	numbers  map[*calendar.Calendar]int32
	clockOf  []int32 // by machine
	horizon  int64   // up to which stretches are listed
	listed   int
}

// dial is a calendar with its stretches listed, so that a conversion takes no division and no search.
type dial struct {
	stretches      []stretch
	byTime, byWork []uint16 // the first stretch that does not end before a bucket
	timeBits       uint8
	workBits       uint8
	until, total   int64 // the real and the working time that the list covers
	calendar       *calendar.Calendar
	closes         int64
	met            []int32 // by clock, one more than the clock of their common time, or 0 if that is not known
}

// stretch is unbroken working time from start to end, and done is the working time by its end.
type stretch struct{ start, end, done int64 }

func (c *clocks) setClocks(shop *flat.Shop) {
	const compared = 16 // a calendar that is taken for a new one only costs some speed
	c.meetings = shop.Meetings
	c.numbers = map[*calendar.Calendar]int32{nil: RealTime}
	c.dials = []dial{{closes: Never}}
	for _, own := range shop.Calendar {
		for i := range c.dials[:min(len(c.dials), compared)] {
			if known := c.dials[i].calendar; c.meetings == nil && known.Equal(own) {
				own = known
			}
		}
		c.clockOf = append(c.clockOf, c.number(own))
	}
}

func (c *clocks) number(own *calendar.Calendar) int32 {
	k, known := c.numbers[own]
	if !known {
		k = int32(len(c.dials))
		c.numbers[own] = k
		c.dials = append(c.dials, dial{calendar: own, closes: own.Closes()})
		c.list(&c.dials[k])
	}
	return k
}

// cover lists the stretches up to a time, and some way past it.
func (c *clocks) cover(until int64) {
	if until <= c.horizon || until >= far {
		return
	}
	c.horizon = until + until/2
	c.listed = 0
	for k := 1; k < len(c.dials); k++ {
		c.list(&c.dials[k])
	}
}

func (c *clocks) list(d *dial) {
	d.stretches = d.stretches[:0]
	d.until, d.total = 0, 0
	for d.until < c.horizon && len(d.stretches) < mostStretches && c.listed < mostStretchesInAll {
		s := d.calendar.Stretch(d.until)
		if s.End > 2*c.horizon { // only whole stretches are listed, but for one that never ends
			s.End = max(s.Start+1, 2*c.horizon)
		}
		d.until = s.End
		d.total += s.End - s.Start
		d.stretches = append(d.stretches, stretch{s.Start, s.End, d.total})
		c.listed++
	}
	d.byTime, d.timeBits = buckets(d.byTime, d.stretches, d.until, func(s stretch) int64 { return s.end })
	d.byWork, d.workBits = buckets(d.byWork, d.stretches, d.total, func(s stretch) int64 { return s.done })
}

// buckets cuts a range into a few times as many equal parts as there are stretches.
func buckets(first []uint16, stretches []stretch, span int64, end func(stretch) int64) ([]uint16, uint8) {
	shift := uint8(bits.Len64(uint64(span) / uint64(8*len(stretches)+1)))
	first = first[:0]
	for i, s := range stretches {
		for int64(len(first))<<shift < end(s) {
			first = append(first, uint16(i))
		}
	}
	return first, shift
}

// ClockOf returns a machine's clock.
func (c *clocks) ClockOf(machine int32) int32 { return c.clockOf[machine] }

// meet returns the clock of the time in which both run, or noClock.
func (c *clocks) meet(a, b int32) int32 {
	if a == b || b == RealTime {
		return a
	}
	if a == RealTime {
		return b
	}
	if met := c.dials[a].met; int(b) < len(met) && met[b] != 0 {
		return max(met[b]-1, noClock)
	}
	both := int32(noClock - 1)
	if common, ok := c.meetings.Of(c.dials[a].calendar, c.dials[b].calendar); ok {
		both = c.number(common)
	}
	d := &c.dials[a]
	for len(d.met) <= int(b) {
		d.met = append(d.met, 0)
	}
	d.met[b] = both + 1
	return max(both, noClock)
}

// Worked returns what a clock shows at a real time.
func (c *clocks) Worked(clock int32, t int64) int64 {
	if clock == RealTime {
		return t
	}
	return c.dials[clock].worked(t)
}

func (d *dial) worked(t int64) int64 {
	if uint64(t) >= uint64(d.until) {
		if t < 0 || t >= far {
			return t
		}
		return d.calendar.Worked(t)
	}
	i := d.byTime[t>>(d.timeBits&63)]
	for d.stretches[i].end <= t {
		i++
	}
	s := &d.stretches[i]
	return s.done - (s.end - max(t, s.start))
}

// Opens returns the last real time at which a clock shows a value: when work that starts then begins.
func (c *clocks) Opens(clock int32, worked int64) int64 {
	if clock == RealTime {
		return worked
	}
	return c.dials[clock].opens(worked)
}

func (d *dial) opens(worked int64) int64 {
	if uint64(worked) >= uint64(d.total) {
		if worked < 0 || worked >= far {
			return worked
		}
		return d.calendar.Reach(worked+1) - 1
	}
	s := d.holding(worked)
	return s.end - (s.done - worked)
}

// holding returns the listed stretch in which the tick of work after a value lies.
func (d *dial) holding(worked int64) *stretch {
	i := d.byWork[worked>>(d.workBits&63)]
	for d.stretches[i].done <= worked {
		i++
	}
	return &d.stretches[i]
}

// Reach returns the first real time at which a clock shows a value: when work that ends then is over.
func (c *clocks) Reach(clock int32, worked int64) int64 {
	if clock == RealTime {
		return worked
	}
	return c.dials[clock].opens(worked-1) + 1
}

// Convert reads a start on another clock.
func (c *clocks) Convert(start int64, from, to int32) int64 {
	if from == to {
		return start
	}
	return c.Worked(to, c.Opens(from, start))
}

// ConvertEnd reads an end on another clock.
func (c *clocks) ConvertEnd(end int64, from, to int32) int64 {
	if from == to {
		return end
	}
	return c.Worked(to, c.Reach(from, end))
}

// convertLate returns the latest start on another clock that is not after a given one.
func (c *clocks) convertLate(start int64, from, to int32) int64 {
	if from == to || start >= far {
		return start
	}
	return c.Worked(to, c.Opens(from, start)+1) - 1
}

// Unbroken returns the first start from a given one on at which work meets no stop of a clock, or Never.
func (c *clocks) Unbroken(clock int32, start, work int64) int64 {
	if clock == RealTime || start >= far {
		return start
	}
	d := &c.dials[clock]
	if uint64(start) < uint64(d.total) && start+work <= d.holding(start).done {
		return start
	}
	if work > d.calendar.Longest() {
		return Never
	}
	return d.calendar.Fit(max(start, 0), work)
}

// unbrokenBefore is Unbroken for the last start up to a given one. It looks at listed stretches only.
func (c *clocks) unbrokenBefore(clock int32, start, work int64) int64 {
	d := &c.dials[clock]
	for uint64(start) < uint64(d.total) {
		s := d.holding(start)
		if start+work <= s.done || s.done == d.total {
			break
		}
		start = max(s.done-work, s.done-(s.end-s.start)-1)
	}
	return start
}
