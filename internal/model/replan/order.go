package replan

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/audit"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// oldOrder builds the shop. It returns the old slots if they still hold there, and then the old
// order with nothing waiting needlessly. That order begins with the operations marked as first.
func (r *replanner) oldOrder(history *flat.History, first []bool) (starts []Schedule, err error) {
	shop, err := spec.Compile(r, r.shop.Logistics)
	if err != nil {
		return nil, err
	}
	if shop.Clock, err = r.shop.Clock, shop.Flat.Resume(history); err != nil {
		return nil, err
	}
	same, timed := new(flat.NewTimes(shop.Flat)), new(flat.NewTimes(shop.Flat))
	for op := range int32(r.f.Ops) {
		put(same, op, r.slots.slot(op), r.crew(op))
	}
	if audit.Check(shop, audit.Flat(same), audit.Leniency{Limits: true}) == nil {
		starts = append(starts, Schedule{shop, same})
	}
	plan := r.order(same, first)
	retime(timed, plan, same)
	if weights := r.Weights(shop); shop.Flat.Rules(weights)&(flat.MaxWait|flat.Blocking|flat.Earliness) != 0 {
		var timer timing.Timer
		if timer.Time(timed, plan) {
			timer.Quick(&weights)
		}
	}
	return append(starts, Schedule{shop, timed}), nil
}

// order returns a plan with the old order, runs and helpers. An operation is as urgent as the most
// urgent that waits for it, so a new step goes just before the next known one of its job, and a new job
// after everything.
func (r *replanner) order(old *flat.Times, first []bool) flat.Plan {
	keyed := old.Clone()
	key, alone := keyed.Start, make([]bool, r.f.Ops)
	r.backwards(func(op, next int32) { key[op], alone[op] = min(key[op], key[next]), alone[op] || key[op] >= key[next] })
	for op := range int32(r.f.Ops) {
		if first != nil && first[op] {
			key[op] -= flat.MaxTime + 1
		}
		if keyed.End[op] = key[op]; old.Busy(op) && !alone[op] {
			keyed.End[op]++
		}
	}
	plan := keyed.Plan(0)
	copy(plan.With, old.With)
	return plan
}

// retime fills t by a plan, and gives that the modes and helpers of the result. They are the old ones
// where those are still to be had, and the helpers change only if others end delayed work sooner.
func retime(t *flat.Times, p flat.Plan, old *flat.Times) {
	f := t.Shop
	for _, op := range p.Order {
		if p.Mode[op] = modeLike(old, op); p.Mode[op] < 0 {
			p.Mode[op] = f.Shortest(op)
		}
	}
	var b flat.Builder
	b.Reset(t)
	for i := 0; i < len(p.Order); i += b.Step(p, i) {
		op, with := p.Order[i], f.Room(p.With, p.Order[i])
		other := b.SoonestOn(op, int(old.Machine[op]))
		if other < 0 {
			other = b.Soonest(op)
		}
		if mode := modeLike(old, op); mode >= 0 {
			_, end := b.TryWith(op, mode, with)
			if _, sooner := b.Try(op, other); end <= max(old.End[op], sooner) {
				continue
			}
		}
		p.Mode[op] = other
		for k := range with {
			with[k] = flat.Nobody
		}
	}
}

// modeLike returns the mode that an old slot stands for, or if none fits any more the first on its
// machine that takes its helpers, or -1.
func modeLike(old *flat.Times, op int32) int32 {
	f, with := old.Shop, old.Helpers(op)
	takes := func(mode int32) bool {
		return slices.EqualFunc(f.NeedsOf(mode), with, func(n flat.Need, helper int32) bool { return slices.Contains(n.Among, helper) })
	}
	for mode := old.ModeOf(op); mode >= 0 && mode < f.ModeAt[op+1]; mode++ {
		if f.Modes[mode].Machine == old.Machine[op] && takes(mode) {
			return mode
		}
	}
	return -1
}
