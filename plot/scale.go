package plot

import (
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

type span = calendar.Span

// scale places times along the axis. It is linear but for its folds: stretches such as nights
// and weekends, in which the whole shop is closed, and which all take the same little room.
type scale struct {
	from, to int64
	folds    []span
	room     float64   // what a fold takes, in ticks of open time
	saved    []float64 // saved[i] is the time that folds[:i] take out
	length   float64   // of the whole axis, in ticks of open time
}

// newScale folds those of the closed spans that are long enough to gain by it.
func newScale(from, to int64, closed []span) *scale {
	const (
		each      = 0.012 // a fold's room, as a share of the open time
		together  = 0.12  // the most for all folds
		leastGain = 6     // a fold is at least this many times its room, so a lunch break stays
	)
	s := &scale{from: from, to: to, saved: []float64{0}}
	open := to - from
	for _, c := range closed {
		open -= c.End - c.Start
	}
	if open > 0 && len(closed) > 0 {
		s.room = float64(open) * min(each, together/float64(len(closed)))
		s.folds = slices.DeleteFunc(closed, func(c span) bool { return float64(c.End-c.Start) < leastGain*s.room })
	}
	for i, f := range s.folds {
		s.saved = append(s.saved, s.saved[i]+float64(f.End-f.Start)-s.room)
	}
	s.length = float64(to-from) - s.saved[len(s.folds)]
	return s
}

// stretches returns the parts of the axis between the folds.
func (s *scale) stretches() []span { return gaps(span{Start: s.from, End: s.to}, s.folds) }

// foldAfter returns the index of the first fold that ends after t.
func (s *scale) foldAfter(t float64) int {
	return sort.Search(len(s.folds), func(i int) bool { return float64(s.folds[i].End) > t })
}

// share returns how far along the axis a time lies, from 0 to 1.
func (s *scale) share(t float64) float64 {
	if t >= float64(s.to) {
		return 1
	}
	i := s.foldAfter(t)
	at := t - float64(s.from) - s.saved[i]
	if i < len(s.folds) && t > float64(s.folds[i].Start) {
		f := s.folds[i]
		at -= (t - float64(f.Start)) * (1 - s.room/float64(f.End-f.Start))
	}
	return min(max(at/s.length, 0), 1)
}

// unfolded returns the end of the fold that holds t, or else t.
func (s *scale) unfolded(t float64) float64 {
	if i := s.foldAfter(t); i < len(s.folds) && t >= float64(s.folds[i].Start) {
		return float64(s.folds[i].End)
	}
	return t
}

// shows reports whether a time is on the axis and outside the folds.
func (s *scale) shows(t float64) bool {
	return t >= float64(s.from) && t <= float64(s.to) && s.unfolded(t) == t
}

// overlaps reports whether any of the span is on the axis.
func (s *scale) overlaps(t span) bool {
	if t.Start == t.End {
		return t.Start >= s.from && t.Start <= s.to
	}
	return t.End > s.from && t.Start < s.to
}
