package jobshop

import (
	"maps"
	"slices"

	"github.com/jobshop/jobshop/internal/model/replan"
)

// Status is how far an operation has come.
type Status string

// The states that a [Report] can give.
const (
	Done       Status = replan.Done
	Running    Status = replan.Running
	NotStarted Status = replan.NotStarted
)

// Report is what the shop floor says of one operation. It outranks the old schedule, which fills in
// what it leaves open. The steps before one that has started count as done.
type Report struct {
	_ extensible

	// Ref is the operation in the instance that [Replan] is given.
	Ref
	// Status may be empty. It is then Done with an End that has passed, with no time Remaining or with
	// all pieces made, and otherwise Running.
	Status Status
	// Machine and Helpers are where and with whom it runs.
	Machine *int
	Helpers []int
	// Start and End are the actual ones. Running work needs no End, but may have the expected one.
	Start, End *int64
	// Remaining is the working time that running work still takes.
	Remaining *int64
	// Made and Of count its pieces. Without Remaining, the rest takes its share of the duration.
	Made, Of int64
}

// WithReports tells [Replan] what has happened. It may be given more than once. A report that
// contradicts another, or the time now, is an [*InstanceError].
func WithReports(reports ...Report) Option {
	return func(c *config) { c.reports = append(c.reports, reports...) }
}

func (r Report) status(now int64) Status {
	switch {
	case r.Status != "":
		return r.Status
	case r.End != nil && *r.End <= now, r.Remaining != nil && *r.Remaining == 0, r.Remaining == nil && r.Of > 0 && r.Made >= r.Of:
		return Done
	}
	return Running
}

// numbered returns the reports for package replan, with their times later by shift.
func numbered(shop *Shop, reports []Report, now, shift int64) (all []replan.Report, err error) {
	for _, r := range reports {
		op := shop.Number(r.Job, r.Operation)
		if op < 0 {
			return nil, invalidf("a report is of operation %d of job %d, which the shop lacks", r.Operation, r.Job)
		}
		all = append(all, replan.Report{
			Op: int32(op), Status: string(r.status(now)), Machine: r.Machine, Helpers: slices.Clone(r.Helpers),
			Start: shifted(r.Start, shift), End: shifted(r.End, shift), Remaining: r.Remaining, Made: r.Made, Of: r.Of,
		})
	}
	return all, nil
}

// Unstarted is an operation that the old schedule had begun by the time of replanning, and that the
// facts rule out or make start again.
type Unstarted struct {
	_ extensible

	Ref
	// Why gives the fact, such as: "Emil" was not available at 8.
	Why string
}

func unstarted(shop *Shop, reasons map[int32]string) (all []Unstarted) {
	for _, op := range slices.Sorted(maps.Keys(reasons)) {
		all = append(all, Unstarted{Ref: shop.Ref(int(op)), Why: reasons[op]})
	}
	return all
}

// LockedOn returns the operation with only its modes on one machine. If it has none there, [NewShop]
// refuses it.
func (o Operation) LockedOn(machine int) Operation {
	o.Modes = slices.DeleteFunc(slices.Clone(o.Modes), func(m Mode) bool { return m.Machine != machine })
	return o
}

// LockedAt returns the operation with a start that it must keep, as a hard limit. Unlike a Fixed one it
// may be anywhere in its job, and other work may go before it on its machine.
func (o Operation) LockedAt(start int64) Operation {
	o.Earliest, o.Latest = start, &start
	return o
}
