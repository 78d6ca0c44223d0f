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

// readRules notes what an operation's rules add to its bar. Next is when its job's next one starts.
func (b *bar) readRules(op *jobshop.Operation, next int64) {
	if b.size = 1; op.Size != nil {
		b.size = *op.Size
	}
	if op.Blocking && b.Start < b.End && b.End < next {
		b.blocked = span{Start: b.End, End: next}
	}
	if op.Latest != nil && !b.fixed {
		b.booked = &span{Start: *op.Latest, End: *op.Latest}
		if op.Earliest > 0 {
			b.booked.Start = op.Earliest
		}
	}
}

func (b *bar) blocks() bool { return b.blocked.Start < b.blocked.End }

// fillLanes puts each operation in the lanes of its machine and of its helpers.
func (b *board) fillLanes(times *flat.Times) {
	for _, op := range times.ByStart() {
		own := &b.bars[op]
		if l := &b.lanes[own.machine]; !l.join(own) {
			l.bars = append(l.bars, own)
		}
		if own.Start == own.End {
			continue
		}
		for need, helper := range times.Helpers(op) {
			help := *own
			help.helps, help.machine, help.End = own, int(helper), times.HeldUntil(op, need)
			help.setup, help.blocked, help.booked, help.run, help.pieces = nil, span{}, nil, nil, nil
			for _, piece := range own.pieces {
				if piece.Start < help.End {
					help.pieces = append(help.pieces, span{Start: piece.Start, End: min(piece.End, help.End)})
				}
			}
			if help.pieces == nil {
				help.pieces = []span{help.span}
			}
			own.with, b.lanes[helper].bars = append(own.with, &help), append(b.lanes[helper].bars, &help)
		}
	}
}

// join makes a bar in an oven part of a run, and reports whether the lane has that run already.
func (l *lane) join(b *bar) (known bool) {
	if l.capacity == 0 || b.Start == b.End {
		return false
	}
	if known = l.latest != nil && l.latest.bars[0].span == b.span; !known {
		l.latest = &ovenRun{capacity: l.capacity}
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
		text, j := words.Clean(breach.Describe(t.Shop())), &b.jobs[breach.Job]
		j.broken, j.bars[breach.Operation].broken = true, append(j.bars[breach.Operation].broken, text)
		if i < maxBreaches {
			b.breaches = append(b.breaches, "Best effort: "+text)
		}
	}
	if more := len(breaches) - maxBreaches; more > 0 {
		b.breaches = append(b.breaches, "and "+words.Grouped(more)+" more")
	}
}

// describeRules returns a line for each thing that the rules add to a bar.
func (b *board) describeRules(bar *bar) (lines []string) {
	var with []string
	for _, help := range bar.with {
		with = append(with, b.lanes[help.machine].name)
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
