package mesh

import (
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// mesh is the graph of a region in which an operation stands in several queues, its machine's and
// its helpers', and may share an oven's run. Its times are real times, since a crew has no one clock.
//
// Every arc leads from a lower key to a higher one, so no change that keeps it so can close a cycle.
// At rest a key follows from the start.
type mesh struct {
	shop    *flat.Shop
	weights flat.Weights

	tasks []task // tasks[0] stands for all that is outside; the others are numbered in the region's order
	// Machine m's queue runs from head(m) to tail(m). Each task's seats follow.
	seats  []seat
	with   []int32 // by seat, its machine, so that a task's helpers are one slice
	ties   []ties
	cursor []int32 // by machine, a seat near the latest move
	hours  []hours // by machine
	number []int32 // by operation, its task or 0
	rank   []int32 // by job, its place in JobOrder; only if moving costs
}

// hours is the first stretch of a machine's working time from a moment on.
type hours struct {
	since int64
	calendar.Span
}

// task is an operation.
type task struct {
	timing
	key      int64
	duration int64
	open     calendar.Span // all of its crew work throughout; it may be empty
	flow     float64       // what a tick's delay of its end cost when the flows were last found
	queued   float64       // the part of that which came from the next on its machine

	op, mode   int32
	prev, next int32 // in its job, or 0
	seat       int32 // its machine's; its helpers' follow
	seated     int32 // how many seats it has; 0 if it takes no time or is lifted
	lead       int32 // the first task of its run, which times them all; outside an oven, itself
	ties       int32 // or 0 if it has both neighbours in its job
	lifted     bool
	oven       bool
	moved      bool
	marked     bool // it waits to be timed
}

// timing is what a task's place in the mesh leads to.
type timing struct {
	ready      int64 // when its job lets it start
	from       int64 // when its queues do too
	start, end int64
	handed     int64   // when its job may go on
	setup      int64   // before its run, if it is the lead
	energy     float64 // of its job's end or exit
}

// ties is how a task hangs on the rest of the shop, if it is its job's first or last in the region.
type ties struct {
	ready, whole int64   // as all that lies before the region has them
	needs, feeds []int32 // tasks
	terms        anneal.Terms
	tolls        []toll
}

// seat is a task's place in one queue.
type seat struct {
	prev, next int32
	task       int32
	family     int32
	free       int64   // when it lets go
	energy     float64 // of a tail's toll
}

// keyAt returns the key of work that starts at a time. It leaves room for the keys of a move.
func keyAt(start int64, busy bool) int64 {
	if start = 4 * min(start, flat.MaxTime/2); busy {
		return start + 2
	}
	return start
}

// load builds the mesh of a region, which a Builder has just placed.
func (g *mesh) load(r anneal.Region, placed *flat.Times) {
	shop := g.shop
	for _, t := range g.tasks {
		g.number[t.op] = 0
	}
	g.tasks, g.ties = append(g.tasks[:0], task{}), append(g.ties[:0], ties{})
	g.seats, g.with, g.cursor = append(g.seats[:0], seat{}), append(g.with[:0], -1), g.cursor[:0]
	for m := range int32(shop.Machines) {
		g.seats = append(g.seats, seat{next: tail(m), family: r.Before.Family[m], free: r.Before.Free[m]}, seat{prev: head(m)})
		g.with, g.cursor = append(g.with, m, m), append(g.cursor, head(m))
	}
	for _, op := range r.Order {
		v := int32(len(g.tasks))
		g.number[op], g.tasks = v, append(g.tasks, task{op: op, seat: int32(len(g.seats)), lead: v})
		for range 1 + len(shop.Room(placed.With, op)) {
			g.seats, g.with = append(g.seats, seat{task: v, family: shop.Family[op]}), append(g.with, -1)
		}
		if op > shop.Open[shop.Job[op]] && g.number[op-1] != 0 {
			g.tasks[v].prev, g.tasks[g.number[op-1]].next = g.number[op-1], v
		}
		mode := r.Mode[op]
		if shop.Has.Shared {
			mode = placed.ModeOf(op)
		}
		g.seatLoaded(v, mode, placed)
	}
	g.tie(r)
}

// seatLoaded puts a task at the end of its queues.
func (g *mesh) seatLoaded(v, mode int32, placed *flat.Times) {
	t := &g.tasks[v]
	g.setMode(t, mode)
	t.start, t.end, t.key = placed.Start[t.op], placed.End[t.op], keyAt(placed.Start[t.op], t.duration > 0)
	if t.duration == 0 {
		return
	}
	g.with[t.seat] = placed.Machine[t.op]
	t.seated = int32(1 + copy(g.with[t.seat+1:], placed.Helpers(t.op)))
	for s := t.seat; s < t.seat+t.seated; s++ {
		after := g.seats[tail(g.with[s])].prev
		if last := &g.tasks[g.seats[after].task]; t.oven && last.oven && last.start == t.start {
			after = g.joinLoaded(v, after)
		}
		g.link(s, after)
	}
}

// joinLoaded adds a task to the run that ends at a seat, and returns the seat that it follows.
func (g *mesh) joinLoaded(v, last int32) int32 {
	lead, after := g.tasks[g.seats[last].task].lead, last
	g.tasks[v].lead = lead
	for g.rank != nil && g.tasks[g.seats[after].task].lead == lead && g.inRun(g.seats[after].task, v) > 0 {
		after = g.seats[after].prev
	}
	if g.tasks[g.seats[after].task].lead != lead {
		for s := last; s != after; s = g.seats[s].prev {
			g.tasks[g.seats[s].task].lead = v
		}
		g.tasks[v].lead = v
	}
	return after
}

// inRun compares two members of a run in the order in which flat.Times.Moved meets them.
func (g *mesh) inRun(u, v int32) int {
	return int(g.rank[g.shop.Job[g.tasks[u].op]] - g.rank[g.shop.Job[g.tasks[v].op]])
}

// tie gives the first and the last task of each job their ties.
func (g *mesh) tie(r anneal.Region) {
	shop := g.shop
	for v := range g.tasks[1:] {
		if t := &g.tasks[v+1]; t.prev == 0 || t.next == 0 {
			t.ties, g.ties = int32(len(g.ties)), append(g.ties, ties{})
			if t.prev == 0 {
				g.ties[t.ties].ready, g.ties[t.ties].whole = r.Before.Ready[shop.Job[t.op]], r.Before.Whole(t.op)
			}
		}
	}
	for v := int32(1); int(v) < len(g.tasks); v++ {
		t := &g.tasks[v]
		job, own := shop.Job[t.op], &g.ties[t.ties]
		if t.op != shop.Last(job) {
			continue
		}
		own.terms = anneal.TermsOf(shop, &g.weights, job)
		for _, next := range shop.Feeds[job] {
			if w := g.number[shop.Open[next]]; w != 0 {
				other := &g.ties[g.tasks[w].ties]
				own.feeds, other.needs = append(own.feeds, w), append(other.needs, v)
			}
		}
	}
}

// setMode is for a task that is in no queue.
func (g *mesh) setMode(t *task, mode int32) {
	m := g.shop.Modes[mode]
	t.mode, t.duration, t.oven = mode, m.Duration, m.Duration > 0 && g.shop.IsOven(m.Machine)
}

func (g *mesh) link(s, after int32) {
	next := g.seats[after].next
	g.seats[s].prev, g.seats[s].next, g.seats[after].next, g.seats[next].prev = after, next, s, s
}

func (g *mesh) helpers(t *task) []int32 { return g.with[t.seat+1 : t.seat+max(1, t.seated)] }

// mate returns the task after v in its run, or 0.
func (g *mesh) mate(v int32) int32 {
	if t := &g.tasks[v]; t.oven {
		if w := g.seats[g.seats[t.seat].next].task; w != 0 && g.tasks[w].lead == t.lead {
			return w
		}
	}
	return 0
}

// at returns the last seat of a machine's queue whose key is at most the given one, or its head.
func (g *mesh) at(machine int32, key int64) int32 {
	seats, s := g.seats, g.cursor[machine]
	if g.with[s] != machine || seats[s].next == 0 {
		s = head(machine)
	}
	for seats[s].task != 0 && g.tasks[seats[s].task].key > key {
		s = seats[s].prev
	}
	for w := seats[s].next; seats[w].task != 0 && g.tasks[seats[w].task].key <= key; w = seats[w].next {
		s = w
	}
	g.cursor[machine] = s
	return s
}

// readyOf returns when a task's job lets it start, and when the last lot arrives.
func (g *mesh) readyOf(t *task) (ready, whole int64) {
	if t.prev != 0 {
		before := &g.tasks[t.prev]
		if lots := g.shop.Lots; lots != nil && lots[before.op] > 1 {
			whole = before.end + g.shop.Lag[before.op]
		}
		return before.handed, whole
	}
	own := &g.ties[t.ties]
	ready = own.ready
	for _, u := range own.needs {
		ready = max(ready, g.tasks[u].handed)
	}
	return ready, own.whole
}

// slotOf returns the slot of a task, or of the run that it leads, after what precedes it now. It
// reports false if its crew can never do the work.
func (g *mesh) slotOf(v int32) (slot timing, ok bool) {
	shop, t := g.shop, &g.tasks[v]
	ready, whole := g.readyOf(t)
	if t.seated == 0 {
		ready = max(ready, whole)
		return timing{ready: ready, from: ready, start: ready, end: ready}, true
	}
	length, machine := t.duration, g.with[t.seat]
	for w := g.mate(v); w != 0; w = g.mate(w) {
		later, _ := g.readyOf(&g.tasks[w])
		ready, length = max(ready, later), max(length, g.tasks[w].duration)
	}
	before := &g.seats[g.seats[t.seat].prev]
	setup := shop.Setups[machine].Between(before.family, g.seats[t.seat].family)
	from := before.free + setup
	if setup > 0 && (before.free < t.open.Start || from > t.open.End) {
		from = shop.Calendar[machine].Add(before.free, setup)
	}
	from = max(from, ready)
	for s := t.seat + 1; s < t.seat+t.seated; s++ {
		from = max(from, g.seats[g.seats[s].prev].free)
	}
	slot = timing{ready: ready, from: from, start: from, end: from + length, setup: setup}
	switch {
	case whole <= from && from >= t.open.Start && slot.end <= t.open.End:
	case t.oven:
		slot.start, slot.end = shop.Calendar[machine].Place(from, length, false)
	default:
		slot.start, slot.end, ok = shop.PlaceWith(t.op, t.mode, g.helpers(t), from, whole)
		return slot, ok
	}
	return slot, true
}

// hoursAt returns the stretch of a machine's working time that holds a moment or comes next.
func (g *mesh) hoursAt(machine int32, t int64) calendar.Span {
	h := &g.hours[machine]
	if t < h.since || t >= h.End {
		h.Span = g.shop.Calendar[machine].Around(t)
		h.since = min(t, h.Start)
	}
	return h.Span
}

// findOpen gives a task the stretch around a moment in which no calendar needs asking.
func (g *mesh) findOpen(t *task, at int64) {
	t.open = calendar.Span{End: flat.MaxTime}
	for _, m := range g.with[t.seat : t.seat+t.seated] {
		open := g.hoursAt(m, at)
		t.open = calendar.Span{Start: max(t.open.Start, open.Start), End: min(t.open.End, open.End)}
	}
}

func head(machine int32) int32 { return 1 + 2*machine }
func tail(machine int32) int32 { return head(machine) + 1 }
