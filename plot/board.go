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
	lanes               []lane // the rows, from the top
	jobs                []job
	bars                []bar   // the operations that are done, job by job
	barOf               []*bar  // by operation number; nil if it is absent
	chains              []chain // what drives the objective
	chainCaption        string
	scheme              scheme
	hasDue, hasFamilies bool
	late                int      // jobs
	broken              int      // hard limits
	faults              int      // other rules that are broken
	breaches            []string // the first of either
}

type job struct {
	span            // from its start to its completion
	name            string
	short           []string // shorter forms of the name, if it has any
	due, deadline   *int64
	broken          bool // it breaks a hard limit, or has a fault
	lateness        int64
	delays          *job // the late job that it holds up as a part, if that is later than itself
	release, weight int64
	labels          []jobshop.Label
	bars            []bar
}

func (j *job) late() bool { return j.lateness > 0 }

func (j *job) declined() bool { return len(j.bars) == 0 }

// shownLateness is a part's that of the job which it delays.
func (j *job) shownLateness() int64 { return cmp.Or(j.delays, j).lateness }

// bar is an operation, or a helper's part in one.
type bar struct {
	span
	number, job, operation, lane int
	name, step, family           string // each may be empty
	labels                       []jobshop.Label
	pieces                       []span // when work goes on: the whole span, unless it pauses
	setup                        []span // its setup, placed as late as it can be
	setupTime                    int64
	critical, fixed              bool

	with        []*bar    // its copies in the lanes of its helpers
	helps       *bar      // the operation, if this is such a copy
	role        flat.Role // of such a copy
	run         *ovenRun
	size, below int64 // its own and that of those before it in the run
	blocked     span  // while it keeps the machine after its end
	booked      *span // its earliest and latest start, or the latest alone
	broken      []string
}

// relieves reports whether a helper takes the operation over from another.
func (b *bar) relieves() bool { return b.role == flat.Helping && b.Start > b.helps.Start }

func (b *bar) pauses() bool { return b.pieces[0] != b.span }

// newBoard reads a schedule. Without faults it breaks no rule but hard limits, and with them it is drawable.
func newBoard(g Gantt, t *jobshop.Timetable, faults ...*jobshop.Violation) *board {
	b := &board{schedule: t, title: words.Clean(cmp.Or(g.Title, t.Shop().Name(), "Schedule")), now: t.Shop().Now(), faults: len(faults)}
	b.readMachines(t.Shop())
	b.readJobs(t)
	for i := range b.bars {
		b.makespan = max(b.makespan, b.bars[i].End)
	}
	shortNames(b.jobs)
	b.passLatenessToParts()
	if faults == nil {
		b.markChains(t, g.Objective)
		b.readBreaches(t)
	}
	b.readFaults(faults)
	uses := flat.TimesOf(t).Uses()
	b.fillLanes(uses)
	shown := b.window(g)
	b.arrangeLanes(uses, shown)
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

func (b *board) readJobs(t *jobshop.Timetable) {
	shop, times := t.Shop(), flat.TimesOf(t)
	setups := times.SetupTimes()
	b.jobs, b.bars, b.barOf = make([]job, shop.NumJobs()), make([]bar, 0, shop.NumOperations()), make([]*bar, shop.NumOperations())
	for j := range b.jobs {
		source, first := shop.Job(j), len(b.bars)
		for k := range source.Operations {
			if op := int32(shop.Number(j, k)); times.Present(op) {
				b.bars = append(b.bars, bar{number: len(b.bars), job: j, operation: k, setupTime: setups[op]})
				b.barOf[op] = &b.bars[len(b.bars)-1]
				b.readBar(b.barOf[op], &source.Operations[k], op)
			}
		}
		b.jobs[j] = newJob(&source, b.bars[first:], t.Completion(j))
		b.hasDue = b.hasDue || source.Due != nil
		if b.jobs[j].late() {
			b.late++
		}
	}
}

func newJob(source *jobshop.Job, bars []bar, completion int64) job {
	j := job{
		span: span{Start: completion, End: completion}, name: words.Clean(source.Name), due: source.Due, deadline: source.Deadline,
		release: source.Release, weight: 1, labels: cleanLabels(slices.Concat(routeLabels(source, bars), source.Labels)), bars: bars,
	}
	for i := range bars {
		j.Start = min(j.Start, bars[i].Start)
	}
	if source.Weight != nil {
		j.weight = *source.Weight
	}
	if j.declined() {
		j.due, j.deadline = nil, nil
	}
	if j.due != nil {
		j.lateness = completion - *j.due
	}
	return j
}

func (b *board) readBar(bar *bar, source *jobshop.Operation, op int32) {
	t := flat.TimesOf(b.schedule)
	bar.Start, bar.End, bar.lane = t.Start[op], t.End[op], int(t.Machine[op])
	bar.name, bar.step, bar.family = words.Clean(source.Name), words.Clean(source.Step), words.Clean(source.Family)
	bar.fixed, bar.labels = source.Fixed != nil, cleanLabels(source.Labels)
	b.hasFamilies = b.hasFamilies || source.Family != ""
	leaves, _ := t.LetsGo(op)
	bar.readRules(source, leaves)
	bar.pieces = []span{bar.span}
	if source.Resumable && b.lanes[bar.lane].batch == 0 {
		bar.pieces = pieces(t.WorkingTime(op), bar.span)
	}
	if c := b.lanes[bar.lane].calendar; bar.setupTime > 0 && c.Worked(bar.Start) > 0 {
		done := c.Worked(bar.Start)
		bar.setup = pieces(c, span{Start: c.Reach(max(0, done-bar.setupTime)+1) - 1, End: c.Reach(done)})
	}
}

// at returns the bar of an operation, or nil if that is absent.
func (b *board) at(ref jobshop.Ref) *bar {
	if op := b.schedule.Shop().Number(ref.Job, ref.Operation); op >= 0 {
		return b.barOf[op]
	}
	return nil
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
	if declined := b.describeDeclined(); declined != "" {
		parts = slices.Insert(parts, 0, declined)
	}
	if b.faults > 0 {
		parts = slices.Insert(parts, 0, "INFEASIBLE: has "+words.Counted(b.faults, "fault"))
	}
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

// brokenWord names what the marked operations break.
func (b *board) brokenWord() string {
	if b.faults > 0 {
		return "rule"
	}
	return "limit"
}

// troubled reports whether a job's verdict is bad news.
func (j *job) troubled() bool { return j.declined() || j.broken || j.shownLateness() > 0 }

// verdict says how a job compares with its limits and its due date.
func (b *board) verdict(j *job) string {
	var faults []string
	if j.declined() {
		faults = append(faults, "declined")
	}
	if j.broken {
		faults = append(faults, "breaks a "+b.brokenWord())
	}
	if j.delays != nil {
		faults = append(faults, "delays "+words.Shorten(j.delays.name, 20, words.Cells))
	}
	if by := j.shownLateness(); by > 0 && b.clock.Symbol() == "" {
		faults = append(faults, "late by "+b.clock.Length(by))
	} else if by > 0 {
		faults = append(faults, b.clock.Length(by)+" late")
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
	lines := []string{fmt.Sprintf("%s, %s on %s: %s to %s", j.name, name, b.lanes[bar.lane].name,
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
