package timeline

import (
	"cmp"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

type span = calendar.Span

// Scale places times along the axis. It is linear but for its folds: stretches such as nights
// and weekends, in which the whole shop is closed, and which all take the same little room.
type Scale struct {
	From, To int64
	Folds    []span
	Room     float64   // what a fold takes, in ticks of open time
	saved    []float64 // saved[i] is the time that folds[:i] take out
	length   float64   // of the whole axis, in ticks of open time
}

// NewScale folds those of the closed spans that are long enough to gain by it.
func NewScale(from, to int64, closed []span) *Scale {
	const (
		each      = 0.012 // a fold's room, as a share of the open time
		together  = 0.12  // the most for all folds
		leastGain = 6     // a fold is at least this many times its room, so a lunch break stays
	)
	s := &Scale{From: from, To: to, saved: []float64{0}}
	open := to - from
	for _, c := range closed {
		open -= c.End - c.Start
	}
	if open > 0 && len(closed) > 0 {
		s.Room = float64(open) * min(each, together/float64(len(closed)))
		s.Folds = slices.DeleteFunc(closed, func(c span) bool { return float64(c.End-c.Start) < leastGain*s.Room })
	}
	for i, f := range s.Folds {
		s.saved = append(s.saved, s.saved[i]+float64(f.End-f.Start)-s.Room)
	}
	s.length = float64(to-from) - s.saved[len(s.Folds)]
	return s
}

// stretches returns the parts of the axis between the folds.
func (s *Scale) stretches() []span { return Gaps(span{Start: s.From, End: s.To}, s.Folds) }

// foldAfter returns the index of the first fold that ends after t.
func (s *Scale) foldAfter(t float64) int {
	return sort.Search(len(s.Folds), func(i int) bool { return float64(s.Folds[i].End) > t })
}

// Share returns how far along the axis a time lies, from 0 to 1.
func (s *Scale) Share(t float64) float64 {
	if t >= float64(s.To) {
		return 1
	}
	i := s.foldAfter(t)
	at := t - float64(s.From) - s.saved[i]
	if i < len(s.Folds) && t > float64(s.Folds[i].Start) {
		f := s.Folds[i]
		at -= (t - float64(f.Start)) * (1 - s.Room/float64(f.End-f.Start))
	}
	return min(max(at/s.length, 0), 1)
}

// unfolded returns the end of the fold that holds t, or else t.
func (s *Scale) unfolded(t float64) float64 {
	if i := s.foldAfter(t); i < len(s.Folds) && t >= float64(s.Folds[i].Start) {
		return float64(s.Folds[i].End)
	}
	return t
}

// shows reports whether a time is on the axis and outside the folds.
func (s *Scale) shows(t float64) bool {
	return t >= float64(s.From) && t <= float64(s.To) && s.unfolded(t) == t
}

// Overlaps reports whether any of the span is on the axis.
func (s *Scale) Overlaps(t span) bool {
	if t.Start == t.End {
		return t.Start >= s.From && t.Start <= s.To
	}
	return t.End > s.From && t.Start < s.To
}

// Gaps returns the parts of a span that none of the others covers. It sorts them.
func Gaps(whole span, covered []span) []span {
	slices.SortFunc(covered, func(a, b span) int { return cmp.Compare(a.Start, b.Start) })
	var open []span
	at := whole.Start
	for _, c := range covered {
		if end := min(c.Start, whole.End); at < end {
			open = append(open, span{Start: at, End: end})
		}
		at = max(at, c.End)
	}
	if at < whole.End {
		open = append(open, span{Start: at, End: whole.End})
	}
	return open
}

// Cells divides the axis evenly, and visits each cell that a span touches with the share that it takes.
func (s *Scale) Cells(count int, t span, visit func(cell int, share float64)) {
	left, right := s.Share(float64(t.Start))*float64(count), s.Share(float64(t.End))*float64(count)
	for i := int(left); float64(i) < right; i++ {
		visit(i, min(right, float64(i+1))-max(left, float64(i)))
	}
}
