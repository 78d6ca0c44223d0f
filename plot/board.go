package plot

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// board is what a Gantt chart shows, in ticks and clean names, whatever its format.
type board struct {
	title, summary string
	clock          clock
	scale          *scale
	makespan       int64
	lanes          []lane // by machine
	jobs           []job
	bars           []bar  // by operation number
	critical       []*bar // the critical path, earliest first
	hasDue         bool
	late           int // jobs
}

// lane is a machine's row.
type lane struct {
	name     string
	bars     []*bar  // by rising start
	use      float64 // the share of its working time that operations and setups take
	calendar *calendar.Calendar
	ready    int64
	period   int64
	breaks   []span // the time outside shifts, within one period
	downtime []span
}

type job struct {
	span     // from its start to its completion
	name     string
	short    []string // shorter forms of the name, if it has any
	due      *int64
	lateness int64
	bars     []bar
}

func (j *job) late() bool { return j.lateness > 0 }

// bar is an operation.
type bar struct {
	span
	job, operation, machine int
	name                    string
	pieces                  []span // when work goes on: the whole span, unless it pauses
	setup                   []span // its setup, placed as late as it can be
	setupTime               int64
	critical, fixed         bool
}

func (b *bar) pauses() bool { return b.pieces[0] != b.span }

// newBoard reads a feasible schedule.
func newBoard(g Gantt, t *jobshop.Timetable) *board {
	b := &board{title: clean(cmp.Or(g.Title, t.Shop().Name(), "Schedule")), makespan: jobshop.Makespan(t)}
	explanation := jobshop.Explain(t)
	b.readMachines(t.Shop(), explanation)
	b.readJobs(t, explanation)
	shortNames(b.jobs)
	for _, op := range flat.TimesOf(t).ByStart() {
		l := &b.lanes[b.bars[op].machine]
		l.bars = append(l.bars, &b.bars[op])
	}
	for _, ref := range jobshop.CriticalPath(t) {
		bar := &b.jobs[ref.Job].bars[ref.Operation]
		bar.critical, b.critical = true, append(b.critical, bar)
	}
	shown := b.window(g)
	var closed []span
	if !g.Linear {
		closed = shopClosed(b.lanes, shown)
	}
	b.scale = newScale(shown.Start, shown.End, closed)
	b.clock = newClock(t.Shop().Units(), max(shown.End, b.makespan))
	b.summary = b.summarize()
	return b
}

func (b *board) readMachines(shop *jobshop.Shop, e jobshop.Explanation) {
	b.lanes = make([]lane, shop.NumMachines())
	for m := range b.lanes {
		machine, use := shop.Machine(m), e.Machines[m]
		b.lanes[m] = lane{
			name:     clean(machine.Name),
			use:      float64(use.Busy+use.Setup) / float64(max(1, use.Busy+use.Setup+use.Idle)),
			calendar: flat.Of(shop).Calendar[m],
			ready:    machine.Ready,
			period:   machine.Shifts.Period,
			breaks:   gaps(span{End: machine.Shifts.Period}, spansOf(machine.Shifts.Open)),
			downtime: spansOf(machine.Downtime),
		}
	}
}

func (b *board) readJobs(t *jobshop.Timetable, e jobshop.Explanation) {
	shop, setups := t.Shop(), flat.TimesOf(t).SetupTimes()
	b.jobs, b.bars = make([]job, shop.NumJobs()), make([]bar, shop.NumOperations())
	for j := range b.jobs {
		source, outcome, first := shop.Job(j), e.Jobs[j], shop.Number(j, 0)
		b.jobs[j] = job{
			span: span{Start: outcome.Start, End: outcome.Completion},
			name: clean(source.Name), due: source.Due, lateness: outcome.Lateness,
			bars: b.bars[first : first+len(source.Operations)],
		}
		b.hasDue = b.hasDue || source.Due != nil
		if b.jobs[j].late() {
			b.late++
		}
		for k, op := range source.Operations {
			slot, bar := t.Slot(j, k), &b.bars[first+k]
			bar.Start, bar.End, bar.job, bar.operation, bar.machine = slot.Start, slot.End, j, k, slot.Machine
			bar.name, bar.fixed, bar.setupTime = clean(op.Name), op.Fixed != nil, setups[first+k]
			c := b.lanes[slot.Machine].calendar
			if op.Resumable {
				bar.pieces = pieces(c, bar.span)
			} else {
				bar.pieces = []span{bar.span}
			}
			if bar.setupTime > 0 {
				done := c.Worked(bar.Start)
				bar.setup = pieces(c, span{Start: c.Reach(max(0, done-bar.setupTime)+1) - 1, End: c.Reach(done)})
			}
		}
	}
}

// window returns the time to show, which is never empty.
func (b *board) window(g Gantt) span {
	shown := span{Start: g.From, End: cmp.Or(g.To, b.makespan)}
	if g.From == 0 && g.To == 0 {
		first := b.makespan
		for i := range b.bars {
			if first = min(first, b.bars[i].Start); b.bars[i].setup != nil {
				first = min(first, b.bars[i].setup[0].Start)
			}
		}
		if first > b.makespan/4 { // so much blank paper says nothing
			shown.Start = first
		}
	}
	shown.End = max(shown.End, shown.Start+1)
	return shown
}

func (b *board) summarize() string {
	parts := []string{counted(len(b.jobs), "job"), counted(len(b.bars), "operation"), "makespan " + b.clock.length(b.makespan)}
	if b.clock.dated {
		parts = append(parts, "complete "+b.clock.moment(b.makespan))
	}
	if b.late > 0 {
		parts = append(parts, counted(b.late, "job")+" late")
	} else if b.hasDue {
		parts = append(parts, "no job late")
	}
	return strings.Join(parts, ", ")
}

// overdue returns the part of a piece of a bar that lies past its job's due date.
func (b *board) overdue(bar *bar, piece span) (span, bool) {
	j := &b.jobs[bar.job]
	if !j.late() || piece.End <= *j.due {
		return span{}, false
	}
	return span{Start: max(piece.Start, *j.due), End: piece.End}, true
}

// verdict says how a job compares with its due date.
func (b *board) verdict(j *job) string {
	switch {
	case j.due == nil:
		return ""
	case j.late() && b.clock.symbol() == "":
		return "late by " + b.clock.length(j.lateness)
	case j.late():
		return b.clock.length(j.lateness) + " late"
	}
	return "on time"
}

// describe returns an operation's details, on one line.
func (b *board) describe(bar *bar) string {
	return fmt.Sprintf("%s, %s on %s: %s to %s", b.jobs[bar.job].name,
		cmp.Or(bar.name, fmt.Sprint("operation ", bar.operation+1)), b.lanes[bar.machine].name,
		b.clock.moment(bar.Start), b.clock.moment(bar.End))
}

// cover adds to each of the cells, which divide the axis evenly, the share of it that a span takes.
func (b *board) cover(cells []float64, t span) {
	n := float64(len(cells))
	left, right := b.scale.share(float64(t.Start))*n, b.scale.share(float64(t.End))*n
	for i := int(left); float64(i) < right; i++ {
		cells[i] += min(right, float64(i+1)) - max(left, float64(i))
	}
}
