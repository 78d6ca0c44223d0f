package plot

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// maxBreaches is the most broken limits that a chart lists.
const maxBreaches = 10

// ovenRun is operations that an oven does together. Its lane holds only the first.
type ovenRun struct {
	bars           []*bar
	load, capacity int64
}

func (r *ovenRun) String() string { return fmt.Sprintf("%d/%d", r.load, r.capacity) }

// share returns how much of the bar's height a size takes. Fixed operations may overfill an oven.
func (r *ovenRun) share(size int64) float64 { return float64(size) / float64(max(r.load, r.capacity)) }

// readRules notes what an operation's rules add to its bar. It leaves its machine at the given time.
func (b *bar) readRules(op *jobshop.Operation, leaves int64) {
	if b.size = 1; op.Size != nil {
		b.size = *op.Size
	}
	if b.Start < b.End && b.End < leaves {
		b.blocked = span{Start: b.End, End: leaves}
	}
	if op.Latest != nil && !b.fixed {
		b.booked = &span{Start: *op.Latest, End: *op.Latest}
		if op.Earliest > 0 {
			b.booked.Start = op.Earliest
		}
	}
}

func (b *bar) blocks() bool { return b.blocked.Start < b.blocked.End }

// join makes a bar in an oven part of a run, and reports whether the lane has that run already.
func (l *lane) join(b *bar) (known bool) {
	if l.batch == 0 || b.Start == b.End {
		return false
	}
	if known = l.latest != nil && l.latest.bars[0].span == b.span; !known {
		l.latest = &ovenRun{capacity: l.batch}
	}
	b.run, b.below = l.latest, l.latest.load
	b.run.bars, b.run.load = append(b.run.bars, b), b.run.load+b.size
	if first := b.run.bars[0]; b.blocked.End > first.blocked.End { // the last to leave frees the oven
		first.blocked = b.blocked
	}
	return known
}

// readBreaches marks the operations that break a hard limit.
func (b *board) readBreaches(t *jobshop.Timetable) {
	breaches := jobshop.Breaches(t)
	b.broken = len(breaches)
	for i, breach := range breaches {
		b.markBroken(breach.Ref, "Best effort: ", breach.Describe(t.Shop()), len(breaches)-i)
	}
}

// readFaults marks the operations that break any rule.
func (b *board) readFaults(faults []*jobshop.Violation) {
	for i, fault := range faults {
		b.markBroken(jobshop.Ref{Job: fault.Job, Operation: fault.Operation}, "Fault: ", fault.Error(), len(faults)-i)
	}
}

// markBroken marks an operation, and lists the text if there is room. Left counts it and those to come.
func (b *board) markBroken(ref jobshop.Ref, heading, text string, left int) {
	text = words.Clean(text)
	if bar := b.at(ref); bar != nil {
		b.jobs[ref.Job].broken, bar.broken = true, append(bar.broken, text)
	}
	if len(b.breaches) < maxBreaches {
		b.breaches = append(b.breaches, heading+text)
	} else if len(b.breaches) == maxBreaches {
		b.breaches = append(b.breaches, "and "+words.Grouped(left)+" more")
	}
}

// drawable returns a schedule with faults in a form that can be drawn.
func drawable(t *jobshop.Timetable) *jobshop.Timetable {
	sound := jobshop.NewTimetable(t.Shop())
	*flat.TimesOf(sound) = flat.TimesOf(t).Sound()
	return sound
}

// describeRules returns a line for each thing that the rules add to a bar.
func (b *board) describeRules(bar *bar) (lines []string) {
	var with []string
	for _, help := range bar.with {
		switch name := b.lanes[help.lane].name; {
		case help.role == flat.Setting:
			lines = append(lines, "Set up by "+name)
		case help.relieves():
			with = append(with, name+" from "+b.clock.Moment(help.Start))
		default:
			with = append(with, name)
		}
	}
	if with != nil {
		lines = append(lines, "With "+strings.Join(with, ", "))
	}
	if bar.run != nil {
		lines = append(lines, fmt.Sprintf("In a run of %s, load %v", words.Counted(len(bar.run.bars), "operation"), bar.run))
	}
	if bar.blocks() {
		lines = append(lines, "Blocked until "+b.clock.Moment(bar.blocked.End))
	}
	if bar.booked != nil {
		lines = append(lines, "To start "+b.booking(bar))
	}
	return slices.Concat(lines, bar.broken)
}

// booking says when a booked operation may start.
func (b *board) booking(bar *bar) string {
	if bar.booked.Start == bar.booked.End {
		return "by " + b.clock.Moment(bar.booked.End)
	}
	return "from " + b.clock.Moment(bar.booked.Start) + " to " + b.clock.Moment(bar.booked.End)
}
