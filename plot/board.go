package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/plot/internal/timeline"
)

type span = calendar.Span

// board is what a Gantt chart shows, in ticks and clean names, whatever its format.
type board struct {
	schedule            *jobshop.Timetable
	title, summary      string
	clock               timeline.Clock
	scale               *timeline.Scale
	makespan            int64
	now                 int64  // when it was replanned, or 0
	lanes               []lane // by machine
	jobs                []job
	bars                []bar   // by operation number
	chains              []chain // what drives the objective
	chainCaption        string
	scheme              scheme
	hasDue, hasFamilies bool
	late                int      // jobs
	broken              int      // hard limits
	breaches            []string // the first of them
}

// lane is a machine's row.
type lane struct {
	name     string
	short    []string // ever shorter forms of a long name
	bars     []*bar   // by rising start
	use      float64  // the share of its working time in view that operations and setups take
	calendar *calendar.Calendar
	unready  []span // before it is first ready, and from now until it is ready again
	period   int64
	breaks   []span // the time outside shifts, within one period
	downtime []span
	capacity int64    // of an oven
	latest   *ovenRun // while the lane is filled
}

type job struct {
	span            // from its start to its completion
	name            string
	short           []string // shorter forms of the name, if it has any
	due, deadline   *int64
	broken          bool // it breaks a hard limit
	lateness        int64
	release, weight int64
	labels          []jobshop.Label
	bars            []bar
}

func (j *job) late() bool { return j.lateness > 0 }

// bar is an operation, or a helper's part in one.
type bar struct {
	span
	number, job, operation, machine int
	name, step, family              string // each may be empty
	labels                          []jobshop.Label
	pieces                          []span // when work goes on: the whole span, unless it pauses
	setup                           []span // its setup, placed as late as it can be
	setupTime                       int64
	critical, fixed                 bool

	with        []*bar // its copies in the lanes of its helpers
	helps       *bar   // the operation, if this is such a copy
	run         *ovenRun
	size, below int64 // its own and that of those before it in the run
	blocked     span  // while it keeps the machine after its end
	booked      *span // its earliest and latest start, or the latest alone
	broken      []string
}

func (b *bar) pauses() bool { return b.pieces[0] != b.span }

// newBoard reads a schedule that breaks no rule but hard limits.
func newBoard(g Gantt, t *jobshop.Timetable) *board {
	b := &board{schedule: t, title: words.Clean(cmp.Or(g.Title, t.Shop().Name(), "Schedule")), makespan: jobshop.Makespan(t)}
	b.now = t.Shop().Now()
	explanation := jobshop.Explain(t)
	b.readMachines(t.Shop())
	b.readJobs(t, explanation)
	shortNames(b.jobs)
	b.markChains(t, g.Objective)
	b.readBreaches(t)
	b.fillLanes(flat.TimesOf(t))
	shown := b.window(g)
	b.abridgeLanes()
	for i := range b.lanes {
		b.lanes[i].measure(shown)
	}
	var closed []span
	if !g.Linear {
		closed = shopClosed(b.lanes, shown)
	}
	b.scale = timeline.NewScale(shown.Start, shown.End, closed)
	b.clock = timeline.NewClock(t.Shop().Units(), max(shown.End, b.makespan))
	b.summary = b.summarize()
	b.colour(g.Colour)
	return b
}

func (b *board) readMachines(shop *jobshop.Shop) {
	b.lanes = make([]lane, shop.NumMachines())
	for m := range b.lanes {
		machine := shop.Machine(m)
		first, again := flat.Of(shop).Unready(m, machine.Ready)
		b.lanes[m] = lane{
			name:     words.Clean(machine.Name),
			calendar: flat.Of(shop).Calendar[m],
			unready:  spansOf([]jobshop.Interval{jobshop.Interval(first), jobshop.Interval(again)}),
			period:   machine.Shifts.Period,
			breaks:   timeline.Gaps(span{End: machine.Shifts.Period}, spansOf(machine.Shifts.Open)),
			downtime: calendar.Merge(spansOf(machine.Downtime)),
			capacity: machine.Batch,
		}
	}
}

// measure sets the lane's use. Time before it is ready counts only where fixed work takes it.
func (l *lane) measure(shown span) {
	worked := func(t, within span) int64 {
		start, end := max(t.Start, within.Start, shown.Start), min(t.End, within.End, shown.End)
		if start >= end {
			return 0
		}
		return l.calendar.Worked(end) - l.calendar.Worked(start)
	}
	unready := func(t span) (sum int64) {
		for _, u := range l.unready {
			sum += worked(t, u)
		}
		return sum
	}
	var taken []span
	for _, bar := range l.bars {
		taken = append(append(taken, bar.setup...), bar.pieces...)
	}
	busy, open := int64(0), worked(shown, shown)-unready(shown)
	for _, t := range calendar.Merge(taken) {
		busy, open = busy+worked(t, shown), open+unready(t)
	}
	l.use = float64(busy) / float64(max(1, open))
}

func (b *board) readJobs(t *jobshop.Timetable, e jobshop.Explanation) {
	shop, setups := t.Shop(), flat.TimesOf(t).SetupTimes()
	b.jobs, b.bars = make([]job, shop.NumJobs()), make([]bar, shop.NumOperations())
	for j := range b.jobs {
		source, outcome, first := shop.Job(j), e.Jobs[j], shop.Number(j, 0)
		b.jobs[j] = job{
			span: span{Start: outcome.Start, End: outcome.Completion},
			name: words.Clean(source.Name), due: source.Due, deadline: source.Deadline, lateness: outcome.Lateness,
			release: source.Release, weight: 1, labels: cleanLabels(source.Labels),
			bars: b.bars[first : first+len(source.Operations)],
		}
		if source.Weight != nil {
			b.jobs[j].weight = *source.Weight
		}
		b.hasDue = b.hasDue || source.Due != nil
		if b.jobs[j].late() {
			b.late++
		}
		for k, op := range source.Operations {
			slot, bar := t.Slot(j, k), &b.bars[first+k]
			bar.Start, bar.End, bar.job, bar.operation, bar.machine = slot.Start, slot.End, j, k, slot.Machine
			bar.number, bar.name, bar.fixed, bar.setupTime = first+k, words.Clean(op.Name), op.Fixed != nil, setups[first+k]
			bar.step, bar.family, bar.labels = words.Clean(op.Step), words.Clean(op.Family), cleanLabels(op.Labels)
			b.hasFamilies = b.hasFamilies || op.Family != ""
			if bar.pieces = []span{bar.span}; op.Resumable && b.lanes[slot.Machine].capacity == 0 {
				bar.pieces = pieces(flat.TimesOf(t).WorkingTime(int32(bar.number)), bar.span)
			}
			bar.readRules(&op, t.Slot(j, min(k+1, len(source.Operations)-1)).Start)
			if c := b.lanes[slot.Machine].calendar; bar.setupTime > 0 {
				done := c.Worked(bar.Start)
				bar.setup = pieces(c, span{Start: c.Reach(max(0, done-bar.setupTime)+1) - 1, End: c.Reach(done)})
			}
		}
	}
}

// cleanLabels returns the labels that have a value.
func cleanLabels(labels []jobshop.Label) (clean []jobshop.Label) {
	for _, l := range labels {
		if l.Value != "" {
			clean = append(clean, jobshop.Label{Name: words.Clean(l.Name), Value: words.Clean(l.Value)})
		}
	}
	return clean
}

// window returns the time to show, which is never empty.
func (b *board) window(g Gantt) span {
	shown := span{Start: g.From, End: cmp.Or(g.To, b.makespan)}
	if g.From == 0 && g.To == 0 {
		first := min(b.makespan, cmp.Or(b.now, b.makespan))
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
	parts := []string{words.Counted(len(b.jobs), "job"), words.Counted(len(b.bars), "operation"), "makespan " + b.clock.Length(b.makespan)}
	if b.broken > 0 {
		parts = slices.Insert(parts, 0, "BEST EFFORT: breaks "+words.Counted(b.broken, "hard limit"))
	}
	if b.clock.Dated {
		parts = append(parts, "complete "+b.clock.Moment(b.makespan))
	}
	if b.late > 0 {
		parts = append(parts, words.Counted(b.late, "job")+" late")
	} else if b.hasDue {
		parts = append(parts, "no job late")
	}
	if b.now > 0 {
		parts = append(parts, "replanned at "+b.clock.Moment(b.now))
	}
	return strings.Join(parts, ", ")
}

// showsNow reports whether the chart has a line at the time of replanning.
func (b *board) showsNow() bool { return b.now > 0 && b.now >= b.scale.From && b.now <= b.scale.To }

// overdue returns the part of a piece of a bar that lies past its job's due date.
func (b *board) overdue(bar *bar, piece span) (span, bool) {
	j := &b.jobs[bar.job]
	if !j.late() || piece.End <= *j.due {
		return span{}, false
	}
	return span{Start: max(piece.Start, *j.due), End: piece.End}, true
}

// verdict says how a job compares with its limits and its due date.
func (b *board) verdict(j *job) string {
	var faults []string
	if j.broken {
		faults = append(faults, "breaks a limit")
	}
	if j.late() && b.clock.Symbol() == "" {
		faults = append(faults, "late by "+b.clock.Length(j.lateness))
	} else if j.late() {
		faults = append(faults, b.clock.Length(j.lateness)+" late")
	}
	switch {
	case faults != nil:
		return strings.Join(faults, ", ")
	case j.due != nil:
		return "on time"
	case j.deadline != nil:
		return "by its deadline"
	}
	return ""
}

// describe returns an operation's details on one line, and a further line for each rule and label.
func (b *board) describe(bar *bar) string {
	bar = cmp.Or(bar.helps, bar)
	j, name := &b.jobs[bar.job], cmp.Or(bar.name, fmt.Sprint("operation ", bar.operation+1))
	if bar.step != "" {
		name = strings.TrimSpace("step " + bar.step + " " + bar.name)
	}
	lines := []string{fmt.Sprintf("%s, %s on %s: %s to %s", j.name, name, b.lanes[bar.machine].name,
		b.clock.Moment(bar.Start), b.clock.Moment(bar.End))}
	lines = append(lines, b.describeRules(bar)...)
	for _, l := range slices.Concat(j.labels, bar.labels) {
		lines = append(lines, l.Name+": "+l.Value)
	}
	return strings.Join(lines, "\n")
}

// cover adds to each of the cells, which divide the axis evenly, the share of it that the spans take.
func (b *board) cover(cells []float64, spans ...span) {
	for _, t := range spans {
		b.scale.Cells(len(cells), t, func(i int, share float64) { cells[i] += share })
	}
}
