package mesh

import (
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// trial changes a mesh on approval: lift and drop tasks, retime, and then commit or revert.
// Each costs time in proportion to the tasks that it reaches.
type trial struct {
	mesh
	anneal.Guide
	edges *Edges

	// Time that is saved before the end of a shift pays only once more work fits in, so the energy
	// also has a price on each tick of every end, and of every duration.
	pull, thrift float64
	crossing     float64 // the flow that leaves the region

	gates []toll // by machine, for what follows its queue

	sums     int64   // the part of the cost that adds up over jobs, setups, prices and what has moved
	was      int64   // sums before the trial
	rise     float64 // of the energy in this trial, so far
	editing  bool    // keys may still change, so marks wait in dirty
	perMoved float64 // the energy of a moved operation
	dirty    []int32
	pending  heap.Min[int64]

	oldTasks   []oldTask
	oldTimings []oldTiming // all later than oldTasks
	oldSeats   []oldSeat
}

type oldTask struct {
	task
	v int32
}

type oldTiming struct {
	timing
	v int32
}

type oldSeat struct {
	seat
	s, machine int32
}

func (t *trial) begin() {
	t.oldTasks, t.oldTimings, t.oldSeats, t.dirty = t.oldTasks[:0], t.oldTimings[:0], t.oldSeats[:0], t.dirty[:0]
	t.was, t.rise, t.editing = t.sums, 0, true
}

// touch keeps a copy of a task that is about to be edited.
func (t *trial) touch(v int32) *task {
	t.oldTasks = append(t.oldTasks, oldTask{t.tasks[v], v})
	return &t.tasks[v]
}

func (t *trial) touchSeat(s int32) *seat {
	t.oldSeats = append(t.oldSeats, oldSeat{t.seats[s], s, t.with[s]})
	return &t.seats[s]
}

// charge adds to a part of the cost that the guide leaves as it is.
func (t *trial) charge(cost int64) { t.sums, t.rise = t.sums+cost, t.rise+float64(cost) }

// mark has a task timed again.
func (t *trial) mark(v int32) {
	if t.editing {
		t.dirty = append(t.dirty, v)
		return
	}
	v = t.tasks[v].lead
	if n := &t.tasks[v]; !n.marked {
		n.marked = true
		t.pending.Push(n.key, v)
	}
}

// disturb notes that what precedes a seat has changed.
func (t *trial) disturb(s int32) {
	if v := t.seats[s].task; v != 0 {
		t.mark(v)
	} else if t.edges != nil {
		last, energy := t.touchSeat(s), t.gateEnergy(t.with[s])
		t.rise, last.energy = t.rise+energy-last.energy, energy
	}
}

// lift takes a task out of its queues. In an oven the rest of its run must follow.
func (t *trial) lift(v int32) {
	n := t.touch(v)
	for s := n.seat; s < n.seat+n.seated; s++ {
		own := t.touchSeat(s)
		prev, next := own.prev, own.next
		t.touchSeat(prev).next, t.touchSeat(next).prev, own.prev, own.next = next, prev, 0, 0
		t.cursor[t.with[s]] = prev
		t.disturb(next)
	}
	n.seated, n.lifted, n.lead = 0, true, v
}

// sit gives a lifted task its next seat, right after another.
func (t *trial) sit(n *task, after int32) int32 {
	s, next := n.seat+n.seated, t.seats[after].next
	t.touchSeat(s)
	t.touchSeat(after)
	t.touchSeat(next)
	t.link(s, after)
	t.with[s], n.seated = t.with[after], n.seated+1
	return s
}

// time gives a task, or the run that it leads, its slot, and marks those that this may affect.
func (t *trial) time(v int32) bool {
	slot, ok := t.slotOf(v)
	for ; ok && v != 0; v, slot.setup = t.mate(v), 0 {
		t.settle(v, slot)
	}
	return ok
}

func (t *trial) settle(v int32, slot timing) {
	shop, n := t.shop, &t.tasks[v]
	old := n.timing
	if t.editing {
		t.touch(v)
	} else {
		t.oldTimings = append(t.oldTimings, oldTiming{old, v})
	}
	if n.timing = slot; slot.setup != old.setup {
		t.charge(t.weights.Setup * (slot.setup - old.setup))
	}
	if shop.LatestOf(n.op) != flat.NoLimit {
		t.chargeLatest(n.op, old.start, slot.start)
	}
	if n.handed, n.energy = old.handed, old.energy; slot.start == old.start && slot.end == old.end && !t.editing {
		return
	}
	if n.handed = n.end + shop.Lag[n.op]; (shop.Has.Lots || shop.Has.Earliest) && n.op != shop.Last(shop.Job[n.op]) {
		n.handed = shop.Handover(n.op, n.mode, n.start, n.end, t.helpers(n))
	}
	t.rise += float64(t.pull * float64(n.end-old.end))
	if n.next == 0 {
		t.finish(n, old.end)
	} else if max(n.end+shop.Lag[n.op], old.end+shop.Lag[n.op], n.handed) >= t.tasks[n.next].from || t.editing {
		t.mark(n.next)
	}
	if n.seated == 0 {
		return
	}
	t.release(n.seat, n.end)
	for i, need := range shop.NeedsOf(n.mode) {
		t.release(n.seat+1+int32(i), need.Until(n.start, n.end, n.duration))
	}
}

// release sets when a seat lets go.
func (t *trial) release(s int32, free int64) {
	own := &t.seats[s]
	was := own.free
	if free != was {
		t.touchSeat(s).free = free
	} else if !t.editing {
		return
	}
	next := &t.tasks[t.seats[own.next].task]
	if t.editing || max(was, free)+next.setup >= next.from || next.setup > 0 && (min(was, free) < next.open.Start || next.from > next.open.End) {
		t.disturb(own.next)
	}
}

// finish takes in the new end of a job's last task in the region.
func (t *trial) finish(n *task, was int64) {
	own, energy := &t.ties[n.ties], t.energyOf(n)
	t.rise, n.energy = t.rise+energy-n.energy, energy
	t.sums += own.terms.Cost(n.end) - own.terms.Cost(was)
	for _, w := range own.feeds {
		t.mark(w)
	}
}

func (t *trial) energyOf(n *task) (energy float64) {
	own := &t.ties[n.ties]
	if own.terms.Counts {
		energy = t.Energy(&own.terms, n.end)
	}
	for i := range own.tolls {
		energy += own.tolls[i].at(n.end)
	}
	return energy
}

// retime times the edited mesh, and returns by how much its energy has risen. Once the tasks up to
// a key are timed, it looks now and then at what the rest is likely to add, and returns +Inf if that
// passes the screen.
func (t *trial) retime(edited int64, screen float64) float64 {
	if t.weights.Moved != 0 {
		t.recountMoved()
	}
	t.editing = false
	for _, v := range t.dirty {
		t.mark(v)
	}
	for look := 0; len(t.pending) > 0; {
		if t.pending[0].Key > edited && len(t.oldTimings) >= look {
			if look = 2*len(t.oldTimings) + len(t.pending); t.rise+t.outlook() > screen {
				return inf
			}
		}
		v := t.pending.Pop().ID
		if t.tasks[v].marked = false; !t.time(v) {
			return inf
		}
	}
	return t.rise
}

// outlook prices the changes of the tasks that wait to be timed by their flows.
func (t *trial) outlook() (rise float64) {
	for _, item := range t.pending {
		if n := &t.tasks[item.ID]; n.flow != 0 || t.weights.Setup != 0 {
			slot, _ := t.slotOf(item.ID)
			rise += float64(n.flow*float64(slot.end-n.end)) + float64(t.weights.Setup*(slot.setup-n.setup))
		}
	}
	return rise
}

func (t *trial) revert() {
	for _, item := range t.pending {
		t.tasks[item.ID].marked = false
	}
	t.pending = t.pending[:0]
	for i := len(t.oldTimings) - 1; i >= 0; i-- {
		t.tasks[t.oldTimings[i].v].timing = t.oldTimings[i].timing
	}
	for i := len(t.oldTasks) - 1; i >= 0; i-- {
		t.tasks[t.oldTasks[i].v] = t.oldTasks[i].task
	}
	for i := len(t.oldSeats) - 1; i >= 0; i-- {
		old := &t.oldSeats[i]
		t.seats[old.s], t.with[old.s] = old.seat, old.machine
	}
	t.sums = t.was
	t.begin()
}

// commit keeps a trial that is retimed to the end. Every edited task is among the retimed ones.
func (t *trial) commit() {
	for i := range t.oldTimings {
		t.rest(&t.tasks[t.oldTimings[i].v])
	}
	t.begin()
}

// rest brings a task's key and open stretch up to date with its start.
func (t *trial) rest(n *task) {
	if n.key = keyAt(n.start, n.seated > 0); n.start < n.open.Start || n.start >= n.open.End {
		t.findOpen(n, n.start)
	}
}

// recountMoved looks again at each edited task, and at the first old one after each edited seat.
func (t *trial) recountMoved() {
	for _, v := range t.dirty {
		t.countMoved(v)
	}
	for i := range t.oldSeats {
		for s := t.seats[t.oldSeats[i].s].next; s != 0 && t.seats[s].task != 0; s = t.seats[s].next {
			if t.isOld(s) {
				t.countMoved(t.seats[s].task)
				break
			}
		}
	}
}

// isOld reports whether a seat is on the machine of an operation that the old schedule had.
func (t *trial) isOld(s int32) bool {
	n := &t.tasks[t.seats[s].task]
	return n.seat == s && t.shop.Was[n.op].Machine != flat.NewOperation
}

// oldUpTo returns the last operation of a queue, up to a seat, that the old schedule had, or -1.
func (t *trial) oldUpTo(s int32) int32 {
	for ; t.seats[s].task != 0; s = t.seats[s].prev {
		if t.isOld(s) {
			return t.tasks[t.seats[s].task].op
		}
	}
	if t.edges != nil {
		return t.edges.Behind[t.with[s]]
	}
	return -1
}

func (t *trial) countMoved(v int32) {
	n := &t.tasks[v]
	was := t.shop.Was[n.op]
	moved := was.Machine != t.shop.Modes[n.mode].Machine || n.seated > 0 && was.After != t.oldUpTo(t.seats[n.seat].prev)
	if was.Machine == flat.NewOperation || moved == n.moved {
		return
	}
	if t.touch(v).moved = moved; moved {
		t.sums, t.rise = t.sums+t.weights.Moved, t.rise+t.perMoved
	} else {
		t.sums, t.rise = t.sums-t.weights.Moved, t.rise-t.perMoved
	}
}

// chargeLatest takes in the new start of an operation that has a latest one.
func (t *trial) chargeLatest(op int32, was, start int64) {
	l := anneal.LatestOf(t.shop, &t.weights, op)
	t.rise += t.Pressure.Energy(l, start) - t.Pressure.Energy(l, was)
	t.sums += anneal.LateStart(t.shop, &t.weights, op, start) - anneal.LateStart(t.shop, &t.weights, op, was)
}
