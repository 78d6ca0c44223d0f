package flat

import (
	"cmp"
	"slices"
)

// Plan is a schedule without its times, the form in which searches keep and exchange schedules.
// Each machine and helper serves in the plan's order.
type Plan struct {
	Order []int32 // the unfixed operations, each after all that it waits for
	Mode  []int32 // by operation, the number of its mode
	Cost  int64

	// With, laid out by Shop.WithAt, holds the helpers, or Nobody where the Builder is to choose.
	// If it is nil, the Builder chooses all.
	With []int32
	// Joins tells, by operation, that it shares a run with the one just before it in Order, if the oven
	// allows that. A run waits for all its members. If Joins is nil, an operation joins its oven's
	// latest run whenever that leaves the run as it is.
	Joins []bool
	// NotBefore, if not nil, holds each operation back until then.
	NotBefore []int64
	// Times, if not nil, is the schedule itself, for a search whose rules an order cannot hold. It is never changed.
	Times *Times
}

// Clone returns a copy that shares only Times.
func (p Plan) Clone() Plan {
	p.Order, p.Mode, p.With = slices.Clone(p.Order), slices.Clone(p.Mode), slices.Clone(p.With)
	p.Joins, p.NotBefore = slices.Clone(p.Joins), slices.Clone(p.NotBefore)
	return p
}

// Plan returns the plan of a schedule that is feasible but for hard limits. Timing it again delays no
// operation, and so may break a longest wait or blocking that the schedule kept.
func (t *Times) Plan(cost int64) Plan {
	s := t.Shop
	p := Plan{Order: t.ByStart(), Mode: make([]int32, s.Ops), Cost: cost, With: slices.Clone(t.With)}
	if s.Has.Fixed {
		p.Order = slices.DeleteFunc(p.Order, s.IsFixed)
	}
	for op := range int32(s.Ops) {
		// A mode that no search may choose gives way to one that it may.
		if p.Mode[op] = t.ModeOf(op); p.Mode[op] < 0 {
			p.Mode[op] = s.Shortest(op)
		}
	}
	if s.Has.Ovens {
		p.Joins = t.gatherRuns(p.Order)
	}
	return p
}

// gatherRuns makes neighbours of each run's members in an order by start, and returns their Joins.
func (t *Times) gatherRuns(order []int32) []bool {
	oven := func(op int32) int32 {
		if t.Busy(op) && t.Shop.IsOven(t.Machine[op]) {
			return t.Machine[op]
		}
		return -1
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		if t.Start[a] != t.Start[b] {
			return cmp.Compare(t.Start[a], t.Start[b])
		}
		return cmp.Compare(oven(a), oven(b))
	})
	joins := make([]bool, t.Shop.Ops)
	for i := 1; i < len(order); i++ {
		before, op := order[i-1], order[i]
		joins[op] = oven(op) >= 0 && oven(op) == oven(before) && t.Start[op] == t.Start[before]
	}
	return joins
}

// Build fills t with the semi-active schedule of a plan. It pays no heed to hard limits.
func (b *Builder) Build(t *Times, p Plan) {
	b.Reset(t)
	if b.NotBefore = p.NotBefore; !b.extended {
		for _, op := range p.Order {
			b.Append(op, p.Mode[op])
		}
		return
	}
	for i := 0; i < len(p.Order); {
		i += b.Step(p, i)
	}
}

// Step places entry i of a plan's order, with those that share its run, and returns how many that is.
func (b *Builder) Step(p Plan, i int) int {
	s, op := b.Shop, p.Order[i]
	if m := s.Modes[p.Mode[op]]; p.Joins == nil || b.general || m.Duration == 0 || !s.IsOven(m.Machine) {
		b.AppendWith(op, p.Mode[op], s.Room(p.With, op))
		return 1
	}
	ops := b.RunAt(p, i)
	b.AppendRun(ops, p.Mode)
	return len(ops)
}
