package flat

import (
	"cmp"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// Step is a value that holds from a time until that of the next step.
type Step struct{ Time, Value int64 }

// Steps is a function of time, by rising time. Its first step is at 0.
type Steps []Step

// Sum returns the function that starts at 0 and makes the given changes, which it reorders.
func Sum(changes []Step) Steps {
	slices.SortFunc(changes, func(a, b Step) int { return cmp.Compare(a.Time, b.Time) })
	steps := Steps{{}}
	for _, change := range changes {
		if last := steps[len(steps)-1]; change.Time > last.Time {
			steps = append(steps, Step{change.Time, last.Value})
		}
		steps[len(steps)-1].Value += change.Value
	}
	return slices.CompactFunc(steps, func(a, b Step) bool { return a.Value == b.Value })
}

// Index returns the position of the step that holds at t.
func (s Steps) Index(t int64) int {
	return max(0, sort.Search(len(s), func(i int) bool { return s[i].Time > t })-1)
}

// At returns the value at t, and until when it holds, or MaxTime.
func (s Steps) At(t int64) (value, until int64) {
	i := s.Index(t)
	if i+1 < len(s) {
		return s[i].Value, s[i+1].Time
	}
	return s[i].Value, MaxTime
}

// Reaches returns when a rising function first has at least a value, or false if it never does.
func (s Steps) Reaches(value int64) (int64, bool) {
	i := sort.Search(len(s), func(i int) bool { return s[i].Value >= value })
	if i == len(s) {
		return 0, false
	}
	return s[i].Time, true
}

// Add raises the function by an amount in [from, to).
func (s Steps) Add(from, to, amount int64) Steps {
	for _, t := range [...]int64{from, to} {
		if i := s.Index(t); s[i].Time < t {
			s = slices.Insert(s, i+1, Step{t, s[i].Value})
		}
	}
	for i := s.Index(from); s[i].Time < to; i++ {
		s[i].Value += amount
	}
	return s
}

// Levels tells how much of a capacity is there.
type Levels struct {
	Period int64 // of the shifts, or 0 if they have no levels
	Once   bool  // the shifts do not repeat; the capacity is whole after them
	Shifts Steps // within one period, at most the capacity, and MaxTime outside all shifts
	Away   Steps
	Cycle  calendar.Cycle
}

// IsCapacity reports whether the machine serves any work whose loads fit.
func (s *Shop) IsCapacity(machine int32) bool { return s.Capacity != nil && s.Capacity[machine] > 0 }

// Level returns how much a capacity can hold at t, and a later time, up to MaxTime, until which that
// stays so. While it is closed load does not count, and the level is MaxTime. It is negative if more are
// away than there are.
func (s *Shop) Level(machine int32, t int64) (level, until int64) {
	open := s.Calendar[machine].Stretch(t)
	if open.Start > t {
		return MaxTime, open.Start
	}
	level, until = s.Capacity[machine], min(open.End, MaxTime)
	l := s.Levels[machine]
	if l == nil {
		return level, until
	}
	if l.Period > 0 && (!l.Once || t < l.Period) {
		rest := t % l.Period
		there, ends := l.Shifts.At(rest)
		level, until = min(level, there), min(until, t-rest+min(ends, l.Period))
	}
	away, ends := l.Away.At(t)
	return level - away, min(until, ends)
}

// Longest returns the most work that the levels of the shifts allow under a load, or MaxTime.
func (l *Levels) Longest(load int64, resumable bool) (longest int64) {
	laps, run, broken := 2, int64(0), false
	if l.Once {
		laps = 1
	}
	for range laps {
		for i, step := range l.Shifts {
			length := l.Period - step.Time
			if i+1 < len(l.Shifts) {
				length = l.Shifts[i+1].Time - step.Time
			}
			switch closed := step.Value == MaxTime; {
			case length == 0 || closed && resumable:
			case closed || step.Value < load:
				run, broken = 0, true
			default:
				run += length
				longest = max(longest, run)
			}
		}
	}
	if !broken {
		return MaxTime
	}
	return longest
}

// CycleOf returns the cycle in which a machine's working time and levels repeat.
func (s *Shop) CycleOf(machine int32) calendar.Cycle {
	cycle := s.Calendar[machine].Cycle()
	if s.Levels != nil && s.Levels[machine] != nil {
		return cycle.With(s.Levels[machine].Cycle)
	}
	return cycle
}

// timeBelow returns for how long in [from, to) a capacity's level is below a load. In a span of many
// thousand shifts it may count less.
func (s *Shop) timeBelow(machine int32, from, to, load int64) (total int64) {
	if s.Levels[machine] == nil {
		if c := s.Calendar[machine]; load > s.Capacity[machine] {
			return c.Worked(to) - c.Worked(from)
		}
		return 0
	}
	const mostSteps = 1 << 16
	for step := 0; from < to && step < mostSteps; step++ {
		level, until := s.Level(machine, from)
		if level < load {
			total += min(until, to) - from
		}
		from = until
	}
	return total
}
