package network

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// A Window is a part of a schedule. No longest wait, blocking or oven's run may cross its edges.
type Window struct {
	// Order lists its unfixed operations, the absent ones too, each after all that it waits for.
	Order []int32
	// Times holds all that lies before the window. For the window's own operations it tells which are
	// present, and what machines, helpers and runs they would like. A machine of -1 leaves the choice open.
	Times *flat.Times
	Past  *Past
	// Ahead holds, by machine, the first operation that uses it after the window, or -1. If it is nil,
	// the network has no exits.
	Ahead []int32
	// Loose leaves the longest waits and the blocking of its operations for SetLoose to bring in.
	// Unblocked leaves out the blocking of fixed operations, for good.
	Loose, Unblocked bool
	// ByJob leaves every coupled node lifted.
	ByJob bool
	// Lax lets a search do without those that it cannot keep.
	Lax bool
	// Stopped may be nil. Load gives up once it reports true.
	Stopped func() bool
	// Hurry may be nil too. Once it reports true, any timing will do.
	Hurry func() bool
}

// Hurried reports whether any timing will do.
func (w *Window) Hurried() bool { return w.Hurry != nil && w.Hurry() }

// Load fills the network with a window, and places its operations in their order, each after all before
// it. One that has no timing there stays lifted, with those that are coupled to it or wait for it.
// Load returns those nodes, in order, and false if it was stopped or even the rest has no timing.
func (n *Network) Load(w Window) (lifted []int32, done bool) {
	const nodesPerPoll, cheapVisits = 1 << 6, 50 // the latter for each node, even in a hurry
	n.clear(w)
	n.addNodes(w)
	for _, r := range n.resources {
		r.reset(n, w.Past)
	}
	if !w.Unblocked {
		n.addBlockers()
	}
	operations := len(n.Nodes)
	if w.Ahead != nil {
		n.addExits(w, operations)
	}
	n.rank()
	for v := 1; v < operations; v++ {
		if v%nodesPerPoll == 0 && w.Stopped != nil && w.Stopped() {
			return nil, false
		}
		n.wire(int32(v))
		if x := &n.Nodes[v]; x.Present && x.Role == Operation {
			n.supply(int32(v))
		}
		n.Commit()
	}
	for material, owed := range w.Past.taken {
		n.stockOf(int32(material)).repay(n, owed)
	}
	// Ties that suit the earliest starts may close a cycle with a coupling, and those that suit a feasible schedule cannot.
	pinned := !w.Loose && n.Shop.Has.Couples() && (n.Shop.Has.Capacities || n.Shop.Has.Materials)
	hasty, cheap := w.ByJob, n.Visits+cheapVisits*int64(len(w.Order))
	for i, op := range w.Order {
		if i%nodesPerPoll == nodesPerPoll-1 {
			if w.Stopped != nil && w.Stopped() {
				return nil, false
			}
			hasty = hasty || n.Visits > cheap && w.Hurried()
		}
		if v := n.nodeOf[op]; v != 0 && n.Nodes[v].Present {
			n.Focus(1, n.Nodes[v].Rank)
			if pinned && w.Times.Machine[op] >= 0 {
				n.HoldBack(v, w.Times.Start[op])
			}
			if !n.append(v, hasty) {
				return nil, false
			}
			n.Commit()
		}
	}
	n.Widen()
	for v := int32(1); int(v) < len(n.Nodes); v++ {
		x := &n.Nodes[v]
		if x.Role == Operation && x.Present && x.Mode == Lifted {
			lifted = append(lifted, v)
		}
		if x.Hold != 0 {
			n.HoldBack(v, 0)
		}
		if !x.Placed() {
			n.deferred = append(n.deferred, v)
		}
	}
	if !n.Retime(Mark{}, Unlimited) {
		return nil, false
	}
	n.Commit()
	n.Sort()
	for u := range int32(len(n.Uses)) {
		if n.Uses[u].Resource == open { // a setup has come back where a node was lifted
			n.opened = append(n.opened, u)
		}
	}
	return lifted, true
}

func (n *Network) clear(w Window) {
	for v := 1; v < len(n.Nodes); v++ {
		n.nodeOf[n.Nodes[v].Op], n.ends[n.Nodes[v].job] = 0, 0
	}
	n.Commit()
	n.times, n.Tally = w.Times, Tally{}
	n.Bounded, n.Slack = false, 0
	n.Nodes = append(slices.Grow(n.Nodes[:0], len(w.Order)+1), Node{Late: Never, job: -1})
	n.Uses = append(n.Uses[:0], Use{})
	n.arcs, n.spare = append(n.arcs[:0], arc{}), n.spare[:0]
	clear(n.wanted)
	var last int64
	for _, op := range w.Order {
		last = max(last, w.Times.End[op])
	}
	n.cover(max(last, n.span))
}

func (n *Network) newUse(u Use) int32 {
	n.Uses = append(n.Uses, u)
	return int32(len(n.Uses) - 1)
}

func (n *Network) newNode(role Role, op, clock int32) int32 {
	x := Node{Role: role, Op: op, job: n.Shop.Job[op], Late: Never, base: clock}
	x.Shape = Shape{Present: true, Clock: clock, Mode: Lifted, Machine: -1, Bound: Never, Limit: Never, latest: Never}
	n.Nodes = append(n.Nodes, x)
	return int32(len(n.Nodes) - 1)
}

func (n *Network) addNodes(w Window) {
	shop := n.Shop
	for _, op := range w.Order {
		if !shop.RuledOut(op) {
			n.addOperation(op, w.Times.Present(op))
			n.Nodes[n.nodeOf[op]].Loose = w.Loose && Coupled(shop, op)
		}
	}
	for _, op := range w.Order {
		job := shop.Job[op]
		if n.ends[job] != 0 || shop.Finished(job) || !shop.Branches(job) && !shop.Declinable(job) {
			continue
		}
		v := n.newNode(Completion, shop.Last(job), RealTime)
		n.ends[job] = v
		if w.Times.Declined(job) {
			n.Nodes[v].Present = false
			n.Penalty += shop.Penalty[job]
		}
	}
}

func (n *Network) addOperation(op int32, present bool) {
	shop := n.Shop
	first := shop.Modes[shop.ModeAt[op]]
	clock, least, needs := n.clockOf[first.Machine], first.Duration, int32(0)
	for mode := shop.ModeAt[op]; mode < shop.ModeAt[op+1]; mode++ {
		m := shop.Modes[mode]
		if n.clockOf[m.Machine] != clock || m.Duration == 0 {
			clock = RealTime
		}
		least = min(least, m.Duration)
		var count int32
		for i := range shop.NeedsOf(mode) {
			count += usesFor(&shop.NeedsOf(mode)[i])
		}
		needs = max(needs, count)
	}
	v := n.newNode(Operation, op, clock)
	n.nodeOf[op] = v
	x := &n.Nodes[v]
	x.least, x.Present = least, present
	x.Shape = n.lifted(v)
	x.Use = n.newUse(Use{Node: v, Resource: unused, Family: shop.Family[op], amount: sizeOf(shop, op)})
	for range n.setterUses + int32(len(shop.TakesOf(op))) + needs {
		n.newUse(Use{Node: v, Resource: unused, Family: shop.Family[op], Purpose: Relieves})
	}
	x.Uses = int32(len(n.Uses))
	for _, q := range shop.TakesOf(op) {
		n.wanted[q.Material] += q.Amount
	}
}

// addBlockers lets the fixed operations that block keep their machines until their jobs go on.
func (n *Network) addBlockers() {
	shop := n.Shop
	for i := 0; n.blocking && i < len(shop.Fixed); i++ {
		f := &shop.Fixed[i]
		if f.End == f.Start || !shop.Blocks(f.Op) && !shop.Keeps(f.Op) {
			continue
		}
		next := n.next(f.Op)
		if next < 0 || n.nodeOf[next] == 0 {
			continue
		}
		use := Use{Node: n.nodeOf[next], Purpose: blocks, amount: sizeOf(shop, f.Op), keeps: shop.Keeps(f.Op), hold: shop.Free[f.Machine]}
		if q := n.asQueue(f.Machine); q != nil {
			q.blockers = append(q.blockers, n.newUse(use))
		} else {
			n.resources[f.Machine].(*capacity).block(n, n.newUse(use))
		}
	}
}

// addExits adds a node for each arc that leaves the window.
func (n *Network) addExits(w Window, nodes int) {
	shop, t := n.Shop, w.Times
	exit := func(role Role, op int32) int32 {
		clock := int32(RealTime)
		if t.Busy(op) {
			clock = n.clockOf[t.Machine[op]]
		}
		v := n.newNode(role, op, clock)
		n.Nodes[v].Machine = t.Machine[op]
		return v
	}
	for m, op := range w.Ahead {
		if q := n.asQueue(int32(m)); q != nil && op >= 0 {
			n.Uses[q.tail].Node, n.Uses[q.tail].Family = exit(QueueExit, op), shop.Family[op]
			n.Nodes[n.Uses[q.tail].Node].Use = q.tail
		}
	}
	for v := int32(1); int(v) < nodes; v++ {
		op := n.Nodes[v].Op
		if x := &n.Nodes[v]; x.Role != Operation || !x.Present {
			continue
		}
		for other := range Followers(t, n.linked, op) {
			if n.nodeOf[other] != 0 {
				continue
			}
			n.addArc(arc{from: v, to: exit(JobExit, other), kind: chained, source: op})
			if shop.Lots != nil && shop.Lots[op] > 1 && t.Next(op) == other {
				n.addArc(arc{from: v, to: exit(JobExit, other), kind: firstLot, source: op})
				n.Nodes[len(n.Nodes)-2].Role = LastLotExit
			}
		}
	}
}

// rank ranks the nodes as they were added, and suits the patience of a timing to their number.
func (n *Network) rank() {
	count := len(n.Nodes)
	n.Order = n.Order[:0]
	for v := range int32(count) {
		n.Nodes[v].Rank = v
		n.Order = append(n.Order, v)
	}
	n.pending = flat.Resized(n.pending, count/64+1)
	n.keys = flat.Resized(n.keys, count)
	n.patience, n.climb, n.rounds = 24, 6, 1
	coupled := 0
	for v := 1; v < count && n.Shop.Has.Couples(); v++ {
		if x := &n.Nodes[v]; x.Role == Operation && Coupled(n.Shop, x.Op) {
			coupled++
		}
	}
	if 50*coupled > count {
		n.climb = 1
	}
	if coupled > 0 && (n.Shop.Has.Calendars || n.capacity != nil) { // a cycle may end once it has left a break behind
		n.rounds = 3 + 200/count
		n.patience += int16(4 * n.rounds)
	}
	for m := range int32(n.Shop.Machines) {
		if q := n.asQueue(m); q != nil && n.Uses[q.tail].Node != origin {
			q.tie(n, q.tail)
		}
	}
}
