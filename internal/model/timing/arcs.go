package timing

import "github.com/jobshop/jobshop/internal/model/flat"

const nobody = -1

// network is a built plan with its modes, helpers, runs and queues frozen, so that only times change.
type network struct {
	t     *flat.Times
	shop  *flat.Shop
	waits []int64
	order []int32

	// By operation.
	at     []int32 // its position in order, or nobody
	mode   []int32
	stands []int32 // the mode that its slot stands for
	length []int64 // its duration, or its run's
	mate   []int32 // the next of its run, in a ring

	next        []int32 // by use, the operation that uses the machine next, or nobody
	first, last []int32 // by machine, its first operation and its latest use
	arcs        []arc
}

// arc says that an operation starts no earlier than a time.
type arc struct {
	to   int32
	from int64
}

func filled(s []int32, n int) []int32 {
	s = flat.Resized(s, n)
	for i := range s {
		s[i] = nobody
	}
	return s
}

// freeze reads the network off a plan and its schedule. An operation's use of its machine has the
// operation's number, and the uses of helpers follow, laid out by Shop.WithAt.
func (n *network) freeze(t *flat.Times, p flat.Plan) {
	s := t.Shop
	n.t, n.shop, n.order, n.mode = t, s, p.Order, p.Mode
	n.at, n.next = filled(n.at, s.Ops), filled(n.next, s.Ops+len(t.With))
	n.first, n.last = filled(n.first, s.Machines), filled(n.last, s.Machines)
	n.stands, n.length, n.mate = append(n.stands[:0], p.Mode...), flat.Resized(n.length, s.Ops), flat.Resized(n.mate, s.Ops)
	for i, op := range p.Order {
		m := s.Modes[p.Mode[op]]
		if n.at[op], n.mate[op], n.length[op] = int32(i), op, m.Duration; m.Duration == 0 {
			continue
		}
		if s.Has.Shared {
			n.stands[op] = t.ModeOf(op)
		}
		if s.IsOven(m.Machine) {
			n.length[op] = t.End[op] - t.Start[op]
			if other := n.last[m.Machine]; other != nobody && t.Start[other] == t.Start[op] {
				n.mate[op], n.mate[other] = n.mate[other], op
				continue
			}
		}
		n.queue(m.Machine, op, op)
		for k, helper := range t.Helpers(op) {
			n.queue(helper, int32(s.Ops+k)+s.WithAt[op], op)
		}
	}
}

func (n *network) queue(machine, use, op int32) {
	switch before := n.last[machine]; {
	case before == nobody:
		n.first[machine] = op
	case int(before) >= n.shop.Ops:
		n.next[before] = op
	default:
		for member := before; n.next[member] == nobody; member = n.mate[member] {
			n.next[member] = op
		}
	}
	n.last[machine] = use
}

// place gives op the earliest slot from a time on, and reports false if the calendars leave none.
func (n *network) place(op int32, from int64) (ok bool) {
	s, t := n.shop, n.t
	start, end, ok := from, from+n.length[op], true
	switch {
	case !s.Has.Calendars || start == end:
	case s.IsOven(t.Machine[op]):
		start, end = s.Calendar[t.Machine[op]].Place(from, n.length[op], false)
	default:
		if start, end, ok = s.PlaceWith(op, n.mode[op], t.Helpers(op), from, 0); ok && s.Has.Shared {
			n.stands[op] = s.Fitting(op, t.Machine[op], start, end, t.Helpers(op))
		}
	}
	if ok {
		t.Start[op], t.End[op] = start, end
	}
	return ok
}

// arcsOf returns all that op's slot asks of other operations. It holds until the next call.
func (n *network) arcsOf(op int32) []arc {
	s, t, job := n.shop, n.t, n.shop.Job[op]
	start, end, arcs := t.Start[op], t.End[op], n.arcs[:0]
	if op < s.Last(job) {
		arcs = append(arcs, arc{op + 1, n.handover(op)})
	} else {
		for _, fed := range s.Feeds[job] {
			if n.at[s.Open[fed]] != nobody {
				arcs = append(arcs, arc{s.Open[fed], end + s.Lag[op]})
			}
		}
	}
	if next := n.next[op]; next != nobody {
		arcs = append(arcs, arc{next, s.SetUp(next, t.Machine[op], end, s.Family[op])})
	}
	if n.mate[op] != op {
		arcs = append(arcs, arc{n.mate[op], start})
	}
	for k, need := range s.NeedsOf(n.stands[op]) {
		if next := n.next[int32(s.Ops+k)+s.WithAt[op]]; next != nobody {
			arcs = append(arcs, arc{next, need.Until(start, end, s.Modes[n.stands[op]].Duration)})
		}
	}
	if before := op - 1; op > s.First[job] {
		if s.Blocks(before) && t.End[before] > t.Start[before] {
			m, next, family := t.Machine[before], n.next[before], s.Family[before]
			if s.IsFixed(before) {
				next, family = n.first[m], s.LastFamily[m]
			}
			if next != nobody && !n.together(op, next) {
				arcs = append(arcs, arc{next, s.SetUp(next, m, start, family)})
			}
		}
		if n.waits != nil && n.waits[before] != flat.NoLimit && !s.IsFixed(before) {
			arcs = append(arcs, arc{before, n.startToEnd(before, start-n.waits[before])})
		}
	}
	n.arcs = arcs
	return arcs
}

// together reports whether two operations are one, or share a run.
func (n *network) together(a, b int32) bool {
	for member := n.mate[a]; member != b; member = n.mate[member] {
		if member == a {
			return false
		}
	}
	return true
}

// handover returns when op's slot lets its job's next operation start.
func (n *network) handover(op int32) int64 {
	s, t := n.shop, n.t
	if s.Lots == nil || s.Lots[op] == 1 || n.length[op] == 0 {
		return t.End[op] + s.Lag[op]
	}
	ready, whole := s.Handover(op, n.stands[op], t.Start[op], t.End[op], t.Helpers(op)), t.Whole(op+1)
	if n.length[op+1] == 0 {
		return whole
	}
	start, _, ok := s.PlaceWith(op+1, n.mode[op+1], t.Helpers(op+1), ready, whole)
	if !ok {
		return flat.MaxTime
	}
	return start
}

// startToEnd returns the least time from which op would end no earlier than a given one.
func (n *network) startToEnd(op int32, end int64) int64 {
	return StartToEnd(n.shop, n.mode[op], n.t.Helpers(op), n.length[op], end)
}

// StartToEnd returns the least time from which some work in a mode, with the given helpers, would end
// no earlier than a given one.
func StartToEnd(s *flat.Shop, mode int32, with []int32, work, end int64) int64 {
	if !s.Has.Calendars || work == 0 || end <= work {
		return end - work
	}
	c, _ := s.Together(mode, with)
	return c.Reach(max(0, c.Worked(end-1)+1-work))
}
