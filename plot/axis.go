package plot

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
)

// notch is a labelled place on an axis.
type notch struct {
	at   float64
	text string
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

// numberNotches returns the round numbers from one to another, at least a step apart.
func numberNotches(from, to int64, least float64, write func(int64) string) []notch {
	var notches []notch
	step := roundStep(least)
	for i := from / step; i <= to/step; i++ {
		if t := i * step; t >= from && t <= to {
			notches = append(notches, notch{float64(t), write(t)})
		}
	}
	return notches
}

// dateStep is a round amount of calendar time: so many seconds or so many months.
type dateStep struct {
	Seconds, Months int
	Layout          string
}

// dateSteps are the steps that an axis of dates can take, the shortest first.
func dateSteps() []dateStep {
	var steps []dateStep
	for _, n := range []int{1, 5, 15, 30} {
		steps = append(steps, dateStep{Seconds: n, Layout: "15:04:05"})
	}
	for _, n := range []int{1, 5, 15, 30, 60, 120, 180, 240, 360, 720} {
		steps = append(steps, dateStep{Seconds: n * minute, Layout: "15:04"})
	}
	steps = append(steps, dateStep{Seconds: day, Layout: "Mon 2"}, dateStep{Seconds: 7 * day, Layout: "2 Jan"},
		dateStep{Months: 1, Layout: "Jan"}, dateStep{Months: 3, Layout: "Jan"})
	for _, n := range []int{1, 5, 20, 100, 500, 2000} {
		steps = append(steps, dateStep{Months: 12 * n, Layout: "2006"})
	}
	return steps
}

// length returns about how many seconds the step takes.
func (s dateStep) length() float64 { return float64(s.Seconds) + float64(s.Months)*30*day }

// heading returns the step of the row above, which says what day, month or year it is.
func (s dateStep) heading() (above dateStep, ok bool) {
	switch {
	case s.Months >= 12:
		return dateStep{}, false
	case s.Months > 0:
		return dateStep{Months: 12, Layout: "2006"}, true
	case s.Seconds >= day:
		return dateStep{Months: 1, Layout: "January 2006"}, true
	}
	return dateStep{Seconds: day, Layout: "Mon 2 Jan"}, true
}

// notches returns the round dates of each stretch between folds, from the last one at or before
// its start. So a fold costs nothing, however long it is.
func (s dateStep) notches(c clock, along *scale) []notch {
	var notches []notch
	for _, stretch := range along.stretches() {
		// Truncate counts from a Monday at midnight, so weeks begin on Mondays.
		date := c.date(float64(stretch.Start)).Truncate(time.Duration(s.Seconds) * time.Second)
		if s.Months > 0 {
			months := (date.Year()*12 + int(date.Month()) - 1) / s.Months * s.Months
			date = time.Date(0, time.Month(months+1), 1, 0, 0, 0, 0, time.UTC)
		}
		for last := c.date(float64(stretch.End)); !date.After(last); {
			if at := c.tick(date); len(notches) == 0 || at > notches[len(notches)-1].at {
				notches = append(notches, notch{at, date.Format(s.Layout)})
			}
			date = date.AddDate(0, s.Months, 0).Add(time.Duration(s.Seconds) * time.Second)
		}
	}
	return notches
}

// heading is a day, month or year above the notches, in positions along the axis.
type heading struct {
	left, right float64
	text        string
}

// fit returns the heading's text, without its last word if need be, or "" if even that is too wide.
func (h heading) fit(width func(string) float64) string {
	for _, text := range []string{h.text, h.text[:max(0, strings.LastIndex(h.text, " "))]} {
		if width(text) <= h.right-h.left {
			return text
		}
	}
	return ""
}

// timeAxis labels a scale that is length long, in any measure in which a character is letter
// wide. The notches are at positions, and their labels do not touch.
func timeAxis(c clock, s *scale, length, letter float64) (notches []notch, headings []heading) {
	perLetter := letter / length * s.length // ticks
	var all, above []notch
	if c.dated {
		all, above = dateNotches(c, s, perLetter)
	} else {
		all = unitNotches(c.units, s, perLetter)
	}
	for i, n := range above {
		if i > 0 {
			headings[i-1].right = s.share(n.at) * length
		}
		headings = append(headings, heading{s.share(n.at) * length, length, n.text})
	}
	free := math.Inf(-1)
	for _, n := range all {
		at, half := s.share(n.at)*length, float64(len(n.text)+1)*letter/2
		if s.shows(n.at) && at-half >= free {
			notches, free = append(notches, notch{at, n.text}), at+half
		}
	}
	return notches, headings
}

// dateNotches returns round dates that leave room for their labels, and those of the row above.
func dateNotches(c clock, s *scale, perLetter float64) (notches, above []notch) {
	var step dateStep
	for _, step = range dateSteps() {
		needed := float64(len(step.Layout)+2) * perLetter * c.perTick
		if step.length() >= 6*hour { // so long a step has folds in it, which shorten it
			needed *= float64(s.to-s.from) / s.length
		}
		if step.length() >= needed {
			break
		}
	}
	if heading, ok := step.heading(); ok {
		above = heading.notches(c, s)
	}
	for _, n := range step.notches(c, s) {
		if step.length() >= day { // midnight is often folded away: name the day where work resumes
			n.at = s.unfolded(n.at)
		}
		if last := len(notches) - 1; last >= 0 && notches[last].at == n.at {
			notches = notches[:last]
		}
		notches = append(notches, n)
	}
	return notches, above
}

// unitNotches returns round times that leave room for their labels, with perLetter ticks to a
// character.
func unitNotches(units jobshop.Units, s *scale, perLetter float64) []notch {
	for letters := len(units.Format(s.to/units.Ticks()*units.Ticks())) + 4; ; letters++ {
		var notches []notch
		for _, stretch := range s.stretches() {
			notches = append(notches, numberNotches(stretch.Start, stretch.End, float64(letters)*perLetter, units.Format)...)
		}
		if !slices.ContainsFunc(notches, func(n notch) bool { return len(n.text)+2 > letters }) {
			return notches
		}
	}
}
