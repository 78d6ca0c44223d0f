// Package relax states a shop without the rules that the tabu search lacks. That search is many times
// quicker than the general one, and a good schedule of the plain shop tells the rough order of the work.
package relax

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Plain is a flexible job shop that stands for another, in working time if all machines work alike.
type Plain struct {
	Shop  *jobshop.Shop
	like  *flat.Times
	clock *calendar.Calendar
	ops   [][]int32 // by job and step, the operation that it stands for; a further step is a tail
}

// Rare reports whether a shop is plain but for a few of its operations.
func Rare(shop *flat.Shop) bool {
	const oneIn = 30
	return !shop.Has.Calendars && plainBut(shop, oneIn)
}

// Faithful reports whether the jobs of a shop end about as in its relaxation, counted in working time.
func Faithful(shop *flat.Shop) bool {
	const oneIn = 8
	dated := 0
	for job := range int32(shop.Jobs) {
		if shop.DeadlineOf(job) != flat.NoLimit {
			dated++
		}
	}
	clock := commonClock(shop)
	alike := clock != nil || !slices.ContainsFunc(shop.Modes, func(m flat.Mode) bool { return shop.Calendar[m.Machine] != nil })
	return alike && dated*oneIn <= shop.Jobs && !shop.Has.Parallel && !shop.Has.Assembly && plainBut(shop, oneIn)
}

// plainBut reports whether, calendars aside, at most one in so many operations has a rule that a relaxation lacks.
func plainBut(shop *flat.Shop, oneIn int) bool {
	has := &shop.Has
	if has.Setups || has.Travel || has.Absences() {
		return false
	}
	touched := 0
	for op := range int32(shop.Ops) {
		job, mode := shop.Job[op], shop.ModeAt[op]
		machine := shop.Modes[mode].Machine
		limited := shop.LatestOf(op) != flat.NoLimit || shop.WaitAfter(op) != flat.NoLimit || shop.Blocks(op) || shop.Keeps(op)
		linked := len(shop.LinksOf(op)) > 0 || op == shop.First[job] && len(shop.Needs[job]) > 0 || has.Earliest && shop.Earliest[op] > 0
		served := len(shop.NeedsOf(mode))+len(shop.TakesOf(op)) > 0 || shop.IsOven(machine) || shop.IsCapacity(machine)
		if limited || linked || served || has.Lots && shop.Lots[op] > 1 {
			touched++
		}
	}
	return touched*oneIn <= shop.Ops
}

// New relaxes the shop of a schedule, with the routes that it takes and the due dates. It returns nil if nothing is left.
//
// Given the solution of an earlier relaxation, it also states the limits in time. A job with a deadline gets a
// tail, which reaches that makespan if the job ends just in time. One that starts too late there is cut in two.
func New(like *flat.Times, earlier *Solution) *Plain {
	shop := like.Shop
	b := builder{Plain: Plain{like: like, clock: commonClock(shop)}, earlier: earlier}
	for m := range int32(shop.Machines) {
		b.machines = append(b.machines, jobshop.Machine{Ready: b.clock.Worked(shop.Free[m])})
	}
	for op := range int32(shop.Ops) {
		if like.Present(op) && !shop.IsFixed(op) {
			b.add(op)
		}
	}
	plain, err := jobshop.NewShop(b.machines, b.jobs)
	if err != nil {
		return nil
	}
	b.Shop = plain
	return &b.Plain
}

// commonClock returns the calendar of all machines that do work of their own, or nil if they differ.
func commonClock(shop *flat.Shop) *calendar.Calendar {
	clock := shop.Calendar[shop.Modes[0].Machine]
	seen := make([]bool, shop.Machines)
	for _, mode := range shop.Modes {
		if !seen[mode.Machine] && !clock.Equal(shop.Calendar[mode.Machine]) {
			return nil
		}
		seen[mode.Machine] = true
	}
	return clock
}

type builder struct {
	Plain
	earlier  *Solution
	machines []jobshop.Machine
	jobs     []jobshop.Job
	cut      int64 // the release of the rest of a chain that has just been cut, or 0
}

// add appends an operation to its chain's job, or begins one with it.
func (b *builder) add(op int32) {
	shop := b.like.Shop
	if before := b.like.Previous(op); before < 0 || shop.IsFixed(before) || b.cut > 0 {
		b.jobs = append(b.jobs, jobshop.Job{Release: max(b.cut, b.clock.Worked(shop.EarliestOf(op)))})
		b.ops = append(b.ops, nil)
		b.cut = 0
	}
	last := len(b.jobs) - 1
	step, least := b.step(op)
	b.jobs[last].Operations = append(b.jobs[last].Operations, step)
	b.ops[last] = append(b.ops[last], op)
	if job := shop.Job[op]; b.like.Next(op) < 0 {
		b.jobs[last].Weight = new(shop.Weight[job])
		if due := shop.Due[job]; due != flat.NoDue {
			b.jobs[last].Due = new(min(due, b.clock.Worked(max(due, 0))))
		}
	}
	if b.earlier == nil {
		return
	}
	endBy, goesOn := int64(flat.NoLimit), b.like.Next(op) >= 0
	if deadline := shop.DeadlineOf(shop.Job[op]); !goesOn && deadline != flat.NoLimit {
		endBy = b.clock.Worked(deadline)
	}
	if latest := shop.LatestOf(op); latest < b.earlier.Times.Start[op] {
		endBy = min(endBy, b.clock.Worked(latest)+least)
		if goesOn {
			b.cut = endBy + step.Lag
		}
	}
	if tail := b.earlier.Makespan - endBy; tail > 0 {
		b.jobs[last].Operations[len(b.ops[last])-1].Lag = 0
		b.jobs[last].Operations = append(b.jobs[last].Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: len(b.machines), Duration: tail}}})
		b.machines = append(b.machines, jobshop.Machine{})
	}
}

// step returns an operation with the quickest mode on each machine, and its least duration. In an oven or on a
// capacity it takes its share of the machine's time, and waits for the rest.
func (b *builder) step(op int32) (step jobshop.Operation, least int64) {
	shop := b.like.Shop
	quickest := shop.Modes[shop.Shortest(op)]
	least = quickest.Duration
	for _, mode := range shop.ModesOf(op) {
		own := jobshop.Mode{Machine: int(mode.Machine), Duration: share(shop, op, mode)}
		if i := slices.IndexFunc(step.Modes, func(m jobshop.Mode) bool { return m.Machine == own.Machine }); i >= 0 {
			step.Modes[i].Duration = min(step.Modes[i].Duration, own.Duration)
		} else {
			step.Modes = append(step.Modes, own)
		}
	}
	step.Lag = shop.Lag[op] + quickest.Duration - share(shop, op, quickest)
	return step, least
}

func share(shop *flat.Shop, op int32, mode flat.Mode) int64 {
	var room int64
	switch {
	case shop.IsOven(mode.Machine):
		room = shop.Batch[mode.Machine]
	case shop.IsCapacity(mode.Machine):
		room = shop.Capacity[mode.Machine]
	default:
		return mode.Duration
	}
	together := room / max(1, shop.Size[op]) // of its size
	return (mode.Duration + together - 1) / max(1, together)
}

// Solution is a schedule of a relaxation.
type Solution struct {
	// Times is a wish for the real shop: its starts tell an order, and it names machines but no helpers.
	Times    *flat.Times
	Makespan int64 // of the plain shop
}

// Solution reads a schedule of the plain shop.
func (p *Plain) Solution(schedule *jobshop.Timetable) *Solution {
	shop, t := p.like.Shop, p.like.Clone()
	for job, ops := range p.ops {
		for step, op := range ops {
			slot := schedule.Slot(job, step)
			t.Dismiss(op)
			t.Machine[op] = int32(slot.Machine)
			t.Start[op] = p.clock.Reach(slot.Start+1) - 1
			t.End[op] = t.Start[op] + slot.End - slot.Start
			if shop.IsOven(t.Machine[op]) { // the runs are left open
				t.Machine[op] = -1
			}
		}
	}
	postpone(&t)
	return &Solution{&t, slices.Max(flat.TimesOf(schedule).End)}
}
