package plot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/words"
)

// Colouring is what the colours of a Gantt chart's bars stand for.
type Colouring int

// The colourings. The zero value picks one that can be read: ByJob for up to 20 jobs, and for more
// ByLateness if a job is late, ByFamily if there are 2 to 10 families, or else ByCompletion.
const (
	ByJob        Colouring = iota + 1 // a look for each job; they repeat after 20
	ByFamily                          // a colour for each of the ten families with the most work
	ByLateness                        // on time, or late by thirds of the worst lateness; grey without a due date
	ByCompletion                      // by thirds of the time from the first completion to the last
)

// String returns what the colours stand for, such as "lateness".
func (c Colouring) String() string {
	if c < 0 || c > ByCompletion {
		return fmt.Sprintf("Colouring(%d)", int(c))
	}
	return [...]string{"automatic", "job", "family", "lateness", "completion"}[c]
}

// scheme is a colouring of one schedule.
type scheme struct {
	by       Colouring
	swatches []swatch
	classes  []int // an index in swatches for each job, or with ByFamily for each operation
}

func (s *scheme) class(b *bar) int {
	if s.by == ByFamily {
		return s.classes[b.number]
	}
	return s.classes[b.job]
}

func (s *scheme) of(b *bar) swatch { return s.swatches[s.class(b)] }

// coloursLoad reports whether the colours still say something where bars are too small to draw.
func (s *scheme) coloursLoad() bool { return s.by == ByFamily || s.by == ByLateness }

// colour sets the scheme that is asked for, or the one that suits the shop.
func (b *board) colour(by Colouring) {
	switch {
	case by != 0:
	case len(b.jobs) <= jobLooks:
		by = ByJob
	case b.late > 0:
		by = ByLateness
	default:
		if n := len(b.families()); n >= 2 && n <= len(jobColours) {
			by = ByFamily
		} else {
			by = ByCompletion
		}
	}
	b.scheme = b.schemeBy(by)
}

func (b *board) schemeBy(by Colouring) scheme {
	s := scheme{by: by}
	switch by {
	case ByFamily:
		s.swatches, s.classes = b.familyClasses()
	case ByLateness:
		s.swatches, s.classes = b.latenessClasses()
	case ByCompletion:
		s.swatches, s.classes = b.completionClasses()
	default:
		for j := range b.jobs {
			if s.classes = append(s.classes, j%jobLooks); j < jobLooks {
				s.swatches = append(s.swatches, jobSwatch(j))
			}
		}
	}
	return s
}

// familyOf returns the family that an operation names. Only if none in the shop does is it the job's name.
func (b *board) familyOf(bar *bar) string {
	if b.hasFamilies {
		return bar.family
	}
	return b.jobs[bar.job].name
}

// families returns the time that each family takes.
func (b *board) families() map[string]float64 {
	work := map[string]float64{}
	for i := range b.bars {
		family := b.familyOf(&b.bars[i])
		if family == "" {
			continue
		}
		taken := 0.0
		for _, piece := range b.bars[i].pieces {
			taken += float64(piece.End - piece.Start)
		}
		work[family] += taken
	}
	return work
}

func (b *board) familyClasses() (swatches []swatch, classes []int) {
	work := b.families()
	names := make([]string, 0, len(work))
	for name := range work {
		names = append(names, name)
	}
	slices.SortFunc(names, func(x, y string) int { return cmp.Or(cmp.Compare(work[y], work[x]), cmp.Compare(x, y)) })
	names = names[:min(len(names), len(jobColours))]
	slices.Sort(names) // so that a family keeps its colour from one plan to the next
	for i, name := range names {
		swatches = append(swatches, solid(jobColours[i], name))
	}
	var rest string
	if others := len(work) - len(names); others == 1 {
		rest = "1 other family"
	} else if others > 1 {
		rest = words.Grouped(others) + " other families"
	}
	switch none := b.hasFamilies && slices.ContainsFunc(b.bars, func(bar bar) bool { return bar.family == "" }); {
	case none && rest == "":
		rest = "No family"
	case none:
		rest += ", or none"
	}
	if rest != "" {
		swatches = append(swatches, solid(unclassed, rest))
	}
	classes = make([]int, len(b.bars))
	for i := range b.bars {
		var found bool
		if classes[i], found = slices.BinarySearch(names, b.familyOf(&b.bars[i])); !found {
			classes[i] = len(names)
		}
	}
	return swatches, classes
}

// latenessClasses divides the late jobs at thirds of the worst lateness.
func (b *board) latenessClasses() ([]swatch, []int) {
	worst := b.jobs[b.latestJob()].lateness
	return b.classify(2+len(lateColours), func(j *job) (int, int64) {
		switch {
		case j.shownLateness() > 0:
			return 1 + part(j.shownLateness()-1, worst, len(lateColours)), j.shownLateness()
		case j.due == nil:
			return 1 + len(lateColours), 0
		}
		return 0, 0
	}, func(class int, least, most int64) swatch {
		switch {
		case class == 0:
			return solid(onTime, "On time")
		case class > len(lateColours):
			return solid(unclassed, "No due date")
		case least == most:
			return solid(lateColours[class-1], "Late by "+b.clock.Length(most))
		}
		return solid(lateColours[class-1], "Late by "+b.clock.Length(least)+" to "+b.clock.Length(most))
	})
}

// completionClasses divides the time from the first completion to the last evenly.
func (b *board) completionClasses() ([]swatch, []int) {
	first := b.makespan
	for i := range b.jobs {
		if !b.jobs[i].declined() {
			first = min(first, b.jobs[i].End)
		}
	}
	return b.classify(len(completionColours), func(j *job) (int, int64) {
		return part(j.End-first, b.makespan-first+1, len(completionColours)), j.End
	}, func(class int, _, most int64) swatch {
		return solid(completionColours[class], "Complete by "+b.clock.Moment(most))
	})
}

// part returns in which of n equal parts of a whole a value lies.
func part(value, whole int64, n int) int {
	return min(n-1, int(float64(n)*float64(value)/float64(whole)))
}

// classify puts each job into one of n classes, with a value. Each class that has jobs gets the
// swatch for its range of values, and the legend counts them.
func (b *board) classify(n int, classOf func(*job) (class int, value int64), paint func(class int, least, most int64) swatch) ([]swatch, []int) {
	classes, values := make([]int, len(b.jobs)), make([][]int64, n)
	for j := range b.jobs {
		if b.jobs[j].declined() {
			continue
		}
		class, value := classOf(&b.jobs[j])
		classes[j], values[class] = class, append(values[class], value)
	}
	var swatches []swatch
	position := make([]int, n)
	for class, v := range values {
		if position[class] = len(swatches); len(v) > 0 {
			s := paint(class, slices.Min(v), slices.Max(v))
			s.text += " (" + words.Counted(len(v), "job") + ")"
			swatches = append(swatches, s)
		}
	}
	for j, class := range classes {
		classes[j] = position[class]
	}
	return swatches, classes
}
