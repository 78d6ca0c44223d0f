// Package timeline places a shop's times along an axis, and labels them in its units and dates.
package timeline

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
)

// Notch is a labelled place on an axis.
type Notch struct {
	At   float64
	Text string
}

// roundStep returns the smallest of 1, 2, 5, 10, 20 and so on that is at least the given step.
func roundStep(least float64) int64 {
	for power := int64(1); ; power *= 10 {
		for _, step := range []int64{power, 2 * power, 5 * power} {
			if float64(step) >= least || step > math.MaxInt64/10 {
				return step
			}
		}
	}
}

// NumberNotches returns the round numbers from one to another, at least a step apart.
func NumberNotches(from, to int64, least float64, write func(int64) string) []Notch {
	var notches []Notch
	step := roundStep(least)
	for i := from / step; i <= to/step; i++ {
		if t := i * step; t >= from && t <= to {
			notches = append(notches, Notch{float64(t), write(t)})
		}
	}
	return notches
}

// DateStep is a round amount of calendar time: so many seconds or so many months.
type DateStep struct {
	Seconds, Months int
	Layout          string
	Above           *DateStep `json:",omitempty"` // the row that says what day, month or year it is
}

// DateSteps are the steps that an axis of dates can take, the shortest first.
func DateSteps() (steps []DateStep) {
	days, months, years := &DateStep{day, 0, "Mon 2 Jan", nil}, &DateStep{0, 1, "January 2006", nil}, &DateStep{0, 12, "2006", nil}
	for _, n := range []int{1, 5, 15, 30} {
		steps = append(steps, DateStep{n, 0, "15:04:05", days})
	}
	for _, n := range []int{1, 5, 15, 30, 60, 120, 180, 240, 360, 720} {
		steps = append(steps, DateStep{n * minute, 0, "15:04", days})
	}
	steps = append(steps, DateStep{day, 0, "Mon 2", months}, DateStep{7 * day, 0, "2 Jan", months},
		DateStep{0, 1, "Jan", years}, DateStep{0, 3, "Jan", years})
	for _, n := range []int{1, 5, 20, 100, 500, 2000} {
		steps = append(steps, DateStep{0, 12 * n, "2006", nil})
	}
	return steps
}

// length returns about how many seconds the step takes.
func (s DateStep) length() float64 { return float64(s.Seconds) + float64(s.Months)*30*day }

// floor returns the last round reading of the clock at or before one. Readings are times in UTC.
func (s DateStep) floor(reading time.Time) time.Time {
	if s.Months > 0 {
		months := (reading.Year()*12 + int(reading.Month()) - 1) / s.Months * s.Months
		return time.Date(0, time.Month(months+1), 1, 0, 0, 0, 0, time.UTC)
	}
	// Truncate counts from a Monday at midnight, so weeks begin on Mondays.
	return reading.Truncate(time.Duration(s.Seconds) * time.Second)
}

func (s DateStep) next(reading time.Time) time.Time {
	return reading.AddDate(0, s.Months, 0).Add(time.Duration(s.Seconds) * time.Second)
}

// steady is a part of the axis with neither a fold nor a change of the clocks.
type steady struct {
	start, end time.Time // both belong to it
	offset     time.Duration
}

func steadyParts(c Clock, along *Scale) (parts []steady) {
	for _, stretch := range along.stretches() {
		zones := c.Zones(stretch.Start, stretch.End)
		for i, z := range zones {
			p := steady{c.date(float64(stretch.Start)), c.date(float64(stretch.End)), time.Duration(z.Offset) * time.Second}
			if from := time.Unix(z.From, 0); from.After(p.start) {
				p.start = from
			}
			if i+1 < len(zones) && zones[i+1].From <= p.end.Unix() {
				p.end = time.Unix(zones[i+1].From, 0).Add(-time.Millisecond)
			}
			if !p.start.After(p.end) {
				parts = append(parts, p)
			}
		}
	}
	return parts
}

// notches returns the round dates between the folds, so a fold costs nothing, however long it is.
// A time of day has a notch whenever the clock shows it. A day, month or year has one, even if it
// begins before the axis, in a fold, or at a time that the clock skips.
func (s DateStep) notches(c Clock, along *Scale) []Notch {
	var notches []Notch
	var named time.Time // the last notch's reading
	passed := math.Inf(-1)
	for _, p := range steadyParts(c, along) {
		for reading := s.floor(p.start.UTC().Add(p.offset)); !reading.Add(-p.offset).After(p.end); reading = s.next(reading) {
			at := reading.Add(-p.offset)
			if s.length() < day && !at.Before(p.start) || s.length() >= day && (notches == nil || reading.After(named)) {
				notches, named = append(notches, Notch{max(c.tick(at), passed), reading.Format(s.Layout)}), reading
			}
		}
		passed = c.tick(p.end.Add(time.Millisecond))
	}
	return notches
}

// Heading is a day, month or year above the notches, in positions along the axis.
type Heading struct {
	Left, Right float64
	text        string
}

// Fit returns the heading's text, without its last word if need be, or "" if even that is too wide.
func (h Heading) Fit(width func(string) float64) string {
	for _, text := range []string{h.text, h.text[:max(0, strings.LastIndex(h.text, " "))]} {
		if width(text) <= h.Right-h.Left {
			return text
		}
	}
	return ""
}

// Axis labels a scale that is length long, in any measure in which a character is letter
// wide. The notches are at positions, and their labels do not touch.
func Axis(c Clock, s *Scale, length, letter float64) (notches []Notch, headings []Heading) {
	perLetter := letter / length * s.length // ticks
	var all, above []Notch
	if c.Dated {
		all, above = dateNotches(c, s, perLetter)
	} else {
		all = unitNotches(c.Units, s, perLetter)
	}
	for i, n := range above {
		if i > 0 {
			headings[i-1].Right = s.Share(n.At) * length
		}
		headings = append(headings, Heading{s.Share(n.At) * length, length, n.Text})
	}
	free := math.Inf(-1)
	for _, n := range all {
		at, half := s.Share(n.At)*length, float64(len(n.Text)+1)*letter/2
		if s.shows(n.At) && at-half >= free {
			notches, free = append(notches, Notch{at, n.Text}), at+half
		}
	}
	return notches, headings
}

// dateNotches returns round dates that leave room for their labels, and those of the row above.
func dateNotches(c Clock, s *Scale, perLetter float64) (notches, above []Notch) {
	var step DateStep
	for _, step = range DateSteps() {
		needed := float64(len(step.Layout)+2) * perLetter * c.PerTick
		if step.length() >= 6*hour { // so long a step has folds in it, which shorten it
			needed *= float64(s.To-s.From) / s.length
		}
		if step.length() >= needed {
			break
		}
	}
	if step.Above != nil {
		above = step.Above.notches(c, s)
	}
	for _, n := range step.notches(c, s) {
		if step.length() >= day { // midnight is often folded away: name the day where work resumes
			n.At = s.unfolded(n.At)
		}
		if last := len(notches) - 1; last >= 0 && notches[last].At == n.At {
			notches = notches[:last]
		}
		notches = append(notches, n)
	}
	return notches, above
}

// unitNotches returns round times that leave room for their labels, with perLetter ticks to a
// character.
func unitNotches(units jobshop.Units, s *Scale, perLetter float64) []Notch {
	for letters := len(units.Format(s.To/units.Ticks()*units.Ticks())) + 4; ; letters++ {
		var notches []Notch
		for _, stretch := range s.stretches() {
			notches = append(notches, NumberNotches(stretch.Start, stretch.End, float64(letters)*perLetter, units.Format)...)
		}
		if !slices.ContainsFunc(notches, func(n Notch) bool { return len(n.Text)+2 > letters }) {
			return notches
		}
	}
}
