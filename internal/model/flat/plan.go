package flat

import "slices"

// Plan is a schedule without its times, the form in which searches keep and exchange schedules.
type Plan struct {
	Order []int32 // the unfixed operations, each after all that it waits for
	Mode  []int32 // by operation, the number of its mode
	Cost  int64
}

// Clone returns a copy that shares nothing.
func (p Plan) Clone() Plan { return Plan{slices.Clone(p.Order), slices.Clone(p.Mode), p.Cost} }

// Plan returns the plan of a feasible schedule. Timing it again delays no operation.
func (t *Times) Plan(cost int64) Plan {
	s := t.Shop
	p := Plan{Order: t.ByStart(), Mode: make([]int32, s.Ops), Cost: cost}
	if s.Has.Fixed {
		p.Order = slices.DeleteFunc(p.Order, s.IsFixed)
	}
	for op := range int32(s.Ops) {
		// A mode that no search may choose gives way to one that it may.
		if p.Mode[op] = s.ModeOn(op, int(t.Machine[op])); p.Mode[op] < 0 {
			p.Mode[op] = s.Shortest(op)
		}
	}
	return p
}

// Build fills t with the semi-active schedule of a plan.
func (b *Builder) Build(t *Times, p Plan) {
	b.Reset(t)
	for _, op := range p.Order {
		b.Append(op, p.Mode[op])
	}
}
