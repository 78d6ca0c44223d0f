package replan

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// The states of a Report.
const (
	Done       = "done"
	Running    = "running"
	NotStarted = "not started"
)

// Report is jobshop.Report for an operation's number, with its Status filled in.
type Report struct {
	Op                    int32
	Status                string
	Machine               *int
	Helpers               []int
	Start, End, Remaining *int64
	Made, Of              int64
}

// fact is an operation that has started, by its own report or that of a later step.
type fact struct {
	Report

	startBy, endBy int64 // what now and the later steps allow
	length         int64 // how long it takes when nothing is known
}

func (r *replanner) errorAt(op int32, format string, args ...any) error {
	err := spec.Errorf("%s "+format, append([]any{r.shop.Describe(op)}, args...)...)
	err.Job, err.Operation = r.shop.Position(op)
	return err
}

// checkReport returns what is wrong with a report on its own.
func (r *replanner) checkReport(report Report) error {
	unknown := func(m int) bool { return m < 0 || m >= r.given.Machines }
	bad := func(t *int64) bool { return t != nil && spec.BadTime("", *t) != "" }
	op, clock := report.Op, r.shop.Clock
	switch {
	case r.f.IsFixed(op):
		return r.errorAt(op, "has a report, and is fixed in the shop: keep only one of the two")
	case report.Status != Done && report.Status != Running && report.Status != NotStarted:
		return r.errorAt(op, "has the status %q: choose done, running or not started", report.Status)
	case bad(report.Start) || bad(report.End) || bad(report.Remaining) || report.Made < 0 || report.Of < 0:
		return r.errorAt(op, "has a report with a time or a count that is negative or too large")
	case report.Made > 0 && report.Of == 0:
		return r.errorAt(op, "has %d pieces made, and no quantity to count them against", report.Made)
	case report.Machine != nil && unknown(*report.Machine) || slices.ContainsFunc(report.Helpers, unknown):
		return r.errorAt(op, "is reported with a machine that the shop lacks")
	case report.Status == NotStarted && (report.Start != nil || report.End != nil || report.Made > 0):
		return r.errorAt(op, "is reported as not started, and with a start, an end or pieces made")
	case report.Start != nil && *report.Start > r.Now:
		return r.errorAt(op, "is reported to have started at %s, and it is only %s", clock.Moment(*report.Start), clock.Moment(r.Now))
	case report.Start != nil && report.End != nil && *report.End < *report.Start:
		return r.errorAt(op, "is reported to end before it starts")
	case report.Status == Done && report.End != nil && *report.End > r.Now:
		return r.errorAt(op, "is reported done at %s, and it is only %s", clock.Moment(*report.End), clock.Moment(r.Now))
	case report.Status == Done && report.Remaining != nil && *report.Remaining > 0:
		return r.errorAt(op, "is reported done, and with time remaining")
	case report.Status == Running && report.End != nil && *report.End < r.Now:
		return r.errorAt(op, "is reported running, and to have ended at %s", clock.Moment(*report.End))
	}
	return nil
}

// readReports returns what has started by the reports, and what has not. It gives each fact its machine,
// its helpers and a first guess of its start.
func (r *replanner) readReports() (facts map[int32]*fact, idle map[int32]bool, err error) {
	facts, idle = map[int32]*fact{}, map[int32]bool{}
	for _, report := range r.Reports {
		if err := r.checkReport(report); err != nil {
			return nil, nil, err
		}
		switch op := report.Op; {
		case facts[op] != nil || idle[op]:
			return nil, nil, r.errorAt(op, "has two reports")
		case report.Status == NotStarted:
			idle[op] = true
		case !r.slots.Present(op):
			return nil, nil, r.errorAt(op, "is reported %s, and its job has begun another route", report.Status)
		default:
			facts[op] = &fact{Report: report, startBy: r.Now, endBy: r.Now}
		}
	}
	for op := int32(r.f.Ops - 1); op >= 0 && len(facts) > 0; op-- {
		x := facts[op]
		if x == nil {
			continue
		}
		if err := r.locate(x); err != nil {
			return nil, nil, err
		}
		before := r.slots.Previous(op)
		switch {
		case before < 0 || r.f.IsFixed(before):
			continue
		case idle[before]:
			return nil, nil, r.errorAt(before, "is reported as not started, and the step after it as %s", x.Status)
		case facts[before] == nil:
			facts[before] = r.implied(before, x)
		case facts[before].Status == Running && x.Status == Done:
			return nil, nil, r.errorAt(before, "is reported running, and the step after it done")
		}
		limit := *cmp.Or(x.Start, x.End, &x.startBy)
		facts[before].startBy, facts[before].endBy = min(limit, r.Now), min(limit, x.endBy)
		if r.shop.Extras(before).Lots > 1 {
			facts[before].endBy = min(*cmp.Or(x.End, &x.endBy), r.Now)
		}
	}
	return facts, idle, nil
}

// implied returns what follows for a step without a report from that of the next.
func (r *replanner) implied(op int32, next *fact) *fact {
	x := &fact{Report: Report{Op: op, Status: Done}}
	if next.Status == Running && r.shop.Extras(op).Lots > 1 && r.slots.Start[op] < r.Now && r.slots.End[op] > r.Now {
		x.Status = Running
	}
	return x
}

// locate gives a fact its machine and helpers, and the start that it has if nothing held it up.
func (r *replanner) locate(x *fact) error {
	p, o := r.placement(x.Op), r.operation(x.Op)
	planned := p.Slot
	switch {
	case x.Machine != nil:
		p.Machine = *x.Machine
	case p.Machine >= 0:
	case slices.ContainsFunc(o.Modes, func(m spec.Mode) bool { return m.Machine != o.Modes[0].Machine }):
		return r.errorAt(x.Op, "has started, and the old schedule does not say where: report its machine")
	default:
		p.Machine = o.Modes[0].Machine
	}
	if p.Machine != planned.Machine || slices.Contains(p.Helpers, -1) {
		p = spec.Placement{Slot: p.Slot, Helpers: crewFor(o, p)}
	}
	if x.Helpers != nil {
		p.Helpers, p.Handovers = x.Helpers, nil
	}
	x.length = planned.End - planned.Start
	if planned.Machine != p.Machine {
		x.length = r.modeOf(x.Op, p).Duration
	}
	switch end := min(*cmp.Or(x.End, &x.endBy), r.Now); {
	case x.Start != nil:
		p.Start = *x.Start
	case x.Status == Done && planned.Start >= end:
		p.Start = min(max(0, end-x.length), x.startBy)
	default:
		p.Start = min(planned.Start, x.startBy)
	}
	p.End = p.Start + x.length
	r.place(x.Op, p)
	return nil
}

// crewFor returns helpers for the first mode on a placement's machine: its own where they will do, and
// otherwise the first that are listed.
func crewFor(o *spec.Operation, p spec.Placement) (crew []int) {
	i := slices.IndexFunc(o.Modes, func(m spec.Mode) bool { return m.Machine == p.Machine && m.Duration > 0 })
	if i < 0 {
		return nil
	}
	for _, need := range o.Modes[i].Needs {
		all := slices.Concat(p.Helpers, need.Among)
		k := slices.IndexFunc(all, func(h int) bool { return h != p.Machine && slices.Contains(need.Among, h) && !slices.Contains(crew, h) })
		if k < 0 {
			return nil
		}
		crew = append(crew, all[k])
	}
	return crew
}

// left returns the work that a report says is left of so much, or false.
func (x *fact) left(work int64) (int64, bool) {
	switch {
	case x.Remaining != nil:
		return *x.Remaining, true
	case x.Of > 0:
		high, low := bits.Mul64(uint64(work), uint64(min(x.Made, x.Of)))
		made, _ := bits.Div64(high, low, uint64(x.Of))
		return min(work-int64(made), flat.MaxTime), true
	}
	return 0, false
}
