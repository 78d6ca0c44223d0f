// Package usage reads off a schedule who does what when, and the loads and stocks that follow. It takes
// any schedule whose times lie from 0 to flat.MaxTime, feasible or not.
package usage

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Span is a half-open interval.
type Span = calendar.Span

// Role is what a machine does for an operation.
type Role uint8

// The roles.
const (
	Runs     Role = iota // it is the operation's machine
	Helps                // it serves a need from the start
	Relieves             // it takes a need over
	Sets                 // it sets the operation's machine up
)

// Duty is a time in which a machine serves an operation, with any pauses.
type Duty struct {
	Span

	Op, Machine int32
	Role        Role
	Attends     bool  // work goes on only while it is working
	Amount      int64 // of a capacity
}

// Duties lists an operation's machine, then its helpers need by need, and last its setter. The setup is
// the working time of the one before op. An operation that takes no time has none.
func Duties(t *flat.Times, op int32, setup int64) []Duty {
	if !t.Busy(op) {
		return nil
	}
	f, start := t.Shop, t.Start[op]
	duties := []Duty{{Span: Span{Start: start, End: t.End[op]}, Op: op, Machine: t.Machine[op], Attends: true, Amount: 1}}
	if f.Size != nil {
		duties[0].Amount = f.Size[op]
	}
	for need, helper := range t.Helpers(op) {
		until := t.HeldUntil(op, need)
		duty := Duty{Span{Start: start, End: until}, op, helper, Helps, until == t.End[op], amount(t, op, need)}
		for _, h := range t.Handovers[op] {
			if int(h.Need) == need && h.At > duty.Start && h.At < until {
				duty.End = h.At
				duties = append(duties, duty)
				duty.Span, duty.Machine, duty.Role = Span{Start: h.At, End: until}, h.To, Relieves
			}
		}
		duties = append(duties, duty)
	}
	if setter := t.SetterOf(op); setter != flat.Nobody && setup > 0 && start > 0 {
		duties = append(duties, Duty{Span{Start: max(0, start-setup), End: start}, op, setter, Sets, false, 1})
	}
	return duties
}

func amount(t *flat.Times, op int32, need int) int64 {
	f := t.Shop
	if !f.Has.Capacities {
		return 1
	}
	if f.IsFixed(op) {
		if fixed := f.FixedOf(op); need < len(fixed.With) {
			return f.FixedAmount(&fixed, need)
		}
	} else if mode := t.ModeOf(op); mode >= 0 && need < len(f.NeedsOf(mode)) {
		return f.NeedsOf(mode)[need].Amount
	}
	return 1
}

// Leg is a part of an operation's slot between handovers.
type Leg struct {
	Span

	Crew []int32            // the helpers who attend
	Work *calendar.Calendar // when they and the machine are working
}

// Legs cuts an operation's slot at its handovers, given its duties.
func Legs(f *flat.Shop, duties []Duty) (legs []Leg) {
	if len(duties) == 0 {
		return nil
	}
	cuts := []int64{duties[0].Start, duties[0].End}
	for _, d := range duties {
		if d.Role == Relieves {
			cuts = append(cuts, d.Start)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, end := range cuts[1:] {
		legs = append(legs, Leg{Span: Span{Start: cuts[i], End: end}, Work: f.Calendar[duties[0].Machine]})
	}
	for _, d := range duties[1:] {
		i, _ := slices.BinarySearch(cuts, d.Start)
		for ; d.Attends && i < len(legs) && legs[i].End <= d.End; i++ {
			legs[i].Crew = append(legs[i].Crew, d.Machine)
			if both, meet := f.Meetings.Of(legs[i].Work, f.Calendar[d.Machine]); meet {
				legs[i].Work = both
			}
		}
	}
	return legs
}

// Load returns the sum of the duties' amounts over time.
func Load(duties []Duty) flat.Steps {
	changes := make([]flat.Step, 0, 2*len(duties))
	for _, d := range duties {
		changes = append(changes, flat.Step{Time: d.Start, Value: d.Amount}, flat.Step{Time: d.End, Value: -d.Amount})
	}
	return flat.Sum(changes)
}

// Stocks returns each material's stock over time. What fixed work takes is gone from the beginning.
func Stocks(t *flat.Times) []flat.Steps {
	f := t.Shop
	changes := make([][]flat.Step, len(f.Materials))
	for i, material := range f.Materials {
		changes[i] = append(changes[i], flat.Step{Value: material.Stock})
		for _, d := range material.Deliveries {
			changes[i] = append(changes[i], flat.Step{Time: d.Time, Value: d.Amount})
		}
	}
	for op := range int32(f.Ops) {
		if !t.Present(op) {
			continue
		}
		for _, q := range f.TakesOf(op) {
			changes[q.Material] = append(changes[q.Material], flat.Step{Time: t.Start[op], Value: -q.Amount})
		}
		for _, q := range f.GivesOf(op) {
			changes[q.Material] = append(changes[q.Material], flat.Step{Time: t.End[op] + f.Lag[op], Value: q.Amount})
		}
	}
	stocks := make([]flat.Steps, len(changes))
	for i := range stocks {
		stocks[i] = flat.Sum(changes[i])
	}
	return stocks
}

// Leaves returns when op frees its machine: at its end, unless it blocks or keeps that.
func Leaves(t *flat.Times, op int32) int64 {
	f, end := t.Shop, t.End[op]
	if !f.Blocks(op) && !f.Keeps(op) {
		return end
	}
	switch next := t.Next(op); {
	case next < 0:
		return end
	case f.Keeps(op) && t.Machine[next] != t.Machine[op]:
		return max(end, t.End[next])
	default:
		return max(end, t.Start[next])
	}
}

// Sound returns a copy of any schedule that this package takes. Times are cut to their range, no
// operation ends before it starts, and one without a machine is absent.
func Sound(t *flat.Times) flat.Times {
	sound := t.Clone()
	for op := range int32(t.Shop.Ops) {
		sound.Start[op] = min(max(t.Start[op], 0), flat.MaxTime-1)
		sound.End[op] = min(max(t.End[op], sound.Start[op]), flat.MaxTime-1)
		if t.Machine[op] < 0 {
			sound.Omit(op)
		}
	}
	return sound
}
