package flat

import "slices"

// Neighbours tells what each operation of a schedule waits for. It takes an infeasible schedule too.
type Neighbours struct {
	// Mate is, by operation, the next member of its run, round in a ring. Outside a run that is itself.
	Mate []int32

	t       *Times
	before  []use             // by operation, the use of its machine before it or its run
	helped  []use             // laid out by WithAt, that of each of its helpers
	leaving map[int32][]int32 // by operation, the blocking ones whose jobs must go on before it starts
}

// use is an operation's hold on a machine, or none if op is -1.
type use struct {
	op    int32
	until int64
}

// Neighbours takes O(N).
func (t *Times) Neighbours() *Neighbours {
	s, none := t.Shop, []use{{op: -1}}
	n := &Neighbours{t: t, Mate: make([]int32, s.Ops), before: slices.Repeat(none, s.Ops), helped: slices.Repeat(none, len(t.With)), leaving: map[int32][]int32{}}
	holders := slices.Repeat(none, s.Machines) // of fixed operations that overlap, the one that ends last
	follow := func(m int32, own use) (before use) {
		if before = holders[m]; own.until >= before.until {
			holders[m] = own
		}
		return before
	}
	for _, op := range t.ByStart() {
		if n.Mate[op] = op; !t.Busy(op) {
			continue
		}
		m := t.Machine[op]
		n.before[op] = follow(m, use{op, t.End[op]})
		if mate := n.before[op].op; mate >= 0 && s.IsOven(m) && t.Start[mate] == t.Start[op] {
			n.before[op], n.Mate[op], n.Mate[mate] = n.before[mate], n.Mate[mate], op
		}
		for need, helper := range t.Helpers(op) {
			n.helped[int(s.WithAt[op])+need] = follow(helper, use{op, t.HeldUntil(op, need)})
		}
	}
	t.EachBlock(func(holder, next int32) { n.leaving[next] = append(n.leaving[next], holder) })
	return n
}

// Unhindered returns when an unfixed operation could start if it waited for no unfixed one.
func (n *Neighbours) Unhindered(op int32) int64 {
	t, s := n.t, n.t.Shop
	ready := s.EarliestOf(op)
	if m := t.Machine[op]; t.Busy(op) {
		if before := n.before[op].op; before < 0 || s.IsFixed(before) {
			ready = max(ready, s.SetUp(op, m, s.Free[m], s.LastFamily[m]))
		}
		for _, helper := range t.Helpers(op) {
			ready = max(ready, s.Free[helper])
		}
	}
	return ready
}

// EachWait visits the operations that an unfixed one waits for, each with the start that it allows:
// first those of its job and its parts, then of its helpers, and last of its machine.
func (n *Neighbours) EachWait(op int32, visit func(other int32, until int64)) {
	t, s := n.t, n.t.Shop
	j := s.Job[op]
	for i := 0; op == s.Open[j] && i < len(s.Needs[j]); i++ {
		last := s.Last(s.Needs[j][i])
		visit(last, t.End[last]+s.Lag[last])
	}
	if op > s.First[j] {
		visit(op-1, t.firstLot(op-1)+s.Lag[op-1])
	}
	if !t.Busy(op) {
		return
	}
	for need := range t.Helpers(op) {
		if before := n.helped[int(s.WithAt[op])+need]; before.op >= 0 {
			visit(before.op, before.until)
		}
	}
	m := t.Machine[op]
	if before := n.before[op]; before.op >= 0 && before.until < MaxTime && (before.until >= s.Free[m] || !s.IsFixed(before.op)) {
		visit(before.op, s.SetUp(op, m, max(before.until, s.Free[m]), t.familyAfter(before.op, m)))
	}
	for _, holder := range n.leaving[op] {
		if leaves := t.Start[holder+1]; leaves > t.End[holder] && leaves < MaxTime {
			visit(holder+1, s.SetUp(op, t.Machine[holder], leaves, t.familyAfter(holder, t.Machine[holder])))
		}
	}
}

// firstLot returns when op has done the part of its work that lets its job go on.
func (t *Times) firstLot(op int32) int64 {
	s := t.Shop
	if s.Lots == nil || s.Lots[op] == 1 || !t.Busy(op) || t.Start[op] < 0 || t.End[op] >= MaxTime {
		return t.End[op]
	}
	c := t.WorkingTime(op)
	if work := c.Worked(t.End[op]) - c.Worked(t.Start[op]); work > 0 {
		return c.Add(t.Start[op], s.Lot(op, work))
	}
	return t.End[op]
}
