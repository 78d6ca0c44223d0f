package calendar

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// mostSpans limits the shifts in one common period of two calendars.
const mostSpans = 1 << 18

// Listable reports whether any choice of one calendar from each group repeats together soon enough
// for [Meetings] to list their common time.
func Listable(groups ...[]*Calendar) bool {
	const mostPeriods = 1 << 10
	spans := map[int64]float64{0: 0} // by common period, the most shifts in one
	for _, group := range groups {
		next := map[int64]float64{}
		for period, count := range spans {
			for _, c := range group {
				both, count, ok := unite(period, count, c)
				if !ok || len(next) > mostPeriods {
					return false
				}
				next[both] = max(next[both], count)
			}
		}
		spans = next
	}
	return true
}

// unite returns the common period of some shifts and a calendar's, and how many shifts it holds at most.
func unite(period int64, spans float64, c *Calendar) (both int64, count float64, listable bool) {
	switch {
	case c == nil || c.period == 0:
		return period, spans, true
	case period == 0 || period == c.period:
		return c.period, spans + float64(len(c.open)), true
	}
	g := gcd(period, c.period)
	count = float64(c.period/g)*spans + float64(period/g)*float64(len(c.open))
	return period / g * c.period, count, count <= mostSpans && float64(period/g)*float64(c.period) < math.MaxInt64/16
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// meet returns the time in which both work, or nil if there is none or they are not Listable.
func meet(a, b *Calendar) *Calendar {
	if a.period == 0 {
		a, b = b, a
	}
	period, open := a.period, a.open
	if b.period > 0 {
		if _, _, listable := unite(a.period, float64(len(a.open)), b); !listable {
			return nil
		}
		period = a.period / gcd(a.period, b.period) * b.period
		if open = common(a.unrolled(period), b.unrolled(period)); len(open) == 0 {
			return nil
		}
	}
	c := New(period, open, slices.Concat(a.down, b.down))
	first, _ := a.Overtime()
	second, _ := b.Overtime()
	if overtime := min(first, second); overtime < math.MaxInt64 {
		// Only the listed shifts count, and the last downtime before the overtime ends them.
		longest := c.longestIn(0, c.down[0].Start)
		for i := 0; i+1 < len(c.down) && c.down[i].End < overtime; i++ {
			longest = max(longest, c.longestAfter(i))
		}
		if longest == 0 {
			return nil
		}
		c.longest, c.overtime, c.closes = longest, overtime, c.Reach(c.Worked(overtime))
	}
	return c
}

// longestIn returns the length of the longest stretch of shift time between two moments.
func (c *Calendar) longestIn(from, to int64) int64 {
	if c.period == 0 {
		return to - from
	}
	fits, most := int64(0), min(c.longest, c.shiftTime(to)-c.shiftTime(from))
	for work := most; fits < most; work = (fits + most + 1) / 2 {
		if c.fitShift(from, work)+work <= to {
			fits = work
		} else {
			most = work - 1
		}
	}
	return fits
}

func (c *Calendar) unrolled(period int64) (open []Span) {
	for base := int64(0); base < period; base += c.period {
		for _, s := range c.open {
			open = append(open, Span{base + s.Start, base + s.End})
		}
	}
	return open
}

func common(a, b []Span) (both []Span) {
	for len(a) > 0 && len(b) > 0 {
		if s := (Span{max(a[0].Start, b[0].Start), min(a[0].End, b[0].End)}); s.Start < s.End {
			both = append(both, s)
		}
		if a[0].End < b[0].End {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return both
}

// Repeats returns a time by which the calendar has shown, from t on, all that it ever will.
func (c *Calendar) Repeats(t int64) int64 {
	if c == nil {
		return t
	}
	if len(c.down) > 0 {
		t = max(t, c.down[len(c.down)-1].End)
	}
	return t + c.period
}

// Meetings remembers the working time that pairs of calendars have in common. It is safe for concurrent
// use, and a pair that it has seen costs no lock and no allocation.
type Meetings struct {
	mu    sync.Mutex
	known map[digest]*Calendar
}

// acquaintances is what a calendar shares with each other one, by that one's number.
type acquaintances = atomic.Pointer[[]atomic.Pointer[Calendar]]

// never stands for no common time.
var never = new(Calendar)

// Intern returns the one calendar that stands for all that are equal to c. Of takes only these.
func (m *Meetings) Intern(c *Calendar) *Calendar {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.intern(c)
}

func (m *Meetings) intern(c *Calendar) *Calendar {
	if c == nil {
		return nil
	}
	key := c.key()
	if known, ok := m.known[key]; ok {
		return known
	}
	if m.known == nil {
		m.known = map[digest]*Calendar{}
	}
	c.number, m.known[key] = len(m.known), c
	return c
}

// Of returns the time in which both work, and false if there is none.
func (m *Meetings) Of(a, b *Calendar) (*Calendar, bool) {
	switch {
	case b == nil || a == b:
		return a, true
	case a == nil:
		return b, true
	case a.number < b.number:
		a, b = b, a
	}
	var c *Calendar
	if met := a.met.Load(); met != nil && b.number < len(*met) {
		c = (*met)[b.number].Load()
	}
	if c == nil {
		c = m.introduce(a, b)
	}
	return c, c != never
}

func (m *Meetings) introduce(a, b *Calendar) *Calendar {
	m.mu.Lock()
	defer m.mu.Unlock()
	met := a.met.Load()
	if met == nil || b.number >= len(*met) {
		more := make([]atomic.Pointer[Calendar], min(2*b.number+1, a.number))
		for i := 0; met != nil && i < len(*met); i++ {
			more[i].Store((*met)[i].Load())
		}
		met = &more
		a.met.Store(met)
	}
	c := m.intern(meet(a, b))
	if c == nil {
		c = never
	}
	(*met)[b.number].Store(c)
	return c
}

type digest = [sha256.Size]byte

func (c *Calendar) key() digest {
	var key []byte
	for _, s := range slices.Concat([]Span{{c.period, c.overtime}, {c.longest, int64(len(c.open))}}, c.open, c.down) {
		key = binary.AppendVarint(binary.AppendVarint(key, s.Start), s.End)
	}
	return sha256.Sum256(key)
}
