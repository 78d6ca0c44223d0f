package mesh

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// editor makes the parts of a move. Each keeps the keys rising along every arc, or leaves a note in
// late. One that cannot be made sets failed, and the trial must then be reverted.
type editor struct {
	trial
	rng  quickrand.Source
	mean float64 // duration

	failed bool
	edited int64   // the greatest key given in this move
	late   []int32 // tasks whose key may not be above that of all that their job waits for
	whim   bool    // helpers are drawn and not chosen
}

// group is tasks that are dropped as one: a single task, or a run.
type group []int32

func (e *editor) machineOf(v int32) int32 { return e.shop.Modes[e.tasks[v].mode].Machine }

// liftRun lifts a task with all of its run, and adds them to a group.
func (e *editor) liftRun(g group, v int32) group {
	for v = e.tasks[v].lead; v != 0; {
		next := e.mate(v)
		e.lift(v)
		g, v = append(g, v), next
	}
	return g
}

// liftAlone lifts a task, and leaves the rest of its run where it is.
func (e *editor) liftAlone(v int32) {
	n := &e.tasks[v]
	if !n.oven {
		e.lift(v)
		return
	}
	var room [16]int32
	after := e.seats[e.tasks[n.lead].seat].prev
	if rest := slices.DeleteFunc(e.liftRun(room[:0], v), func(w int32) bool { return w == v }); len(rest) > 0 {
		e.drop(rest, after, 0)
	}
}

// change gives a lifted task a mode.
func (e *editor) change(v, mode int32) {
	n := &e.tasks[v]
	if e.weights.Price != 0 {
		e.charge(e.weights.Price * (e.shop.Price[mode] - e.shop.Price[n.mode]))
	}
	e.rise += float64(e.thrift * float64(e.shop.Modes[mode].Duration-n.duration))
	e.setMode(n, mode)
}

// bounds returns when a group's jobs let it start, and the keys between which it can stand without
// moving any of them.
func (e *editor) bounds(g group) (ready, low, high int64) {
	low, high = -1, math.MaxInt64
	for _, v := range g {
		n := &e.tasks[v]
		own := &e.ties[n.ties]
		at, _ := e.readyOf(n)
		if ready = max(ready, at); n.prev != 0 {
			low = max(low, e.tasks[n.prev].key)
		}
		for _, u := range own.needs {
			low = max(low, e.tasks[u].key)
		}
		if next := &e.tasks[n.next]; n.next != 0 && !next.lifted {
			high = min(high, next.key)
		}
	}
	return ready, low, high
}

// drop puts a lifted group after a seat of its machine, or as soon after that as its jobs allow.
// Among its helpers' work it goes so much later than it could start. It returns its last seat.
func (e *editor) drop(g group, after int32, delay int64) int32 {
	ready, low, high := e.bounds(g)
	first := &e.tasks[g[0]]
	if first.duration == 0 {
		e.seal(g, max(low+1, keyAt(ready, false)))
		return after
	}
	next := e.seats[after].next
	for ; e.seats[next].task != 0; after, next = next, e.seats[next].next {
		u, w := &e.tasks[e.seats[after].task], &e.tasks[e.seats[next].task]
		if e.seats[after].task != 0 {
			low = max(low, u.key)
		}
		if w.key > low+1 {
			high = min(high, w.key)
			break
		}
	}
	if u := e.seats[after].task; u != 0 {
		low = max(low, e.tasks[u].key)
	}
	before := &e.seats[after]
	from := max(ready, before.free+e.shop.Setups[e.with[after]].Between(before.family, e.seats[first.seat].family))
	if e.rank != nil {
		slices.SortFunc(g, e.inRun)
	}
	for _, v := range g {
		e.tasks[v].lead, after = g[0], e.sit(&e.tasks[v], after)
	}
	if !first.oven && len(e.shop.NeedsOf(first.mode)) > 0 {
		from = max(from, e.hoursAt(e.with[after], from).Start)
	}
	key := max(low+1, min(keyAt(from+delay, true)+1, high-1))
	first.key = key
	for i := range e.shop.NeedsOf(first.mode) {
		if !e.hire(first, i, from) {
			e.failed = true
			return after
		}
	}
	e.findOpen(first, from)
	e.seal(g, key)
	return after
}

// seal ends a drop. The times that it gives are a first guess, from which the rest of the move goes on.
func (e *editor) seal(g group, key int64) {
	const mostEdits = 2000 // a run that holds two steps of one job would wait for itself for ever
	for _, v := range g {
		n := &e.tasks[v]
		if n.key, n.lifted = key, false; n.next != 0 {
			e.late = append(e.late, n.next)
		}
		e.late = append(e.late, e.ties[n.ties].feeds...)
	}
	e.edited = max(e.edited, key)
	e.dirty = append(e.dirty, g...)
	e.failed = e.failed || !e.time(g[0]) || len(e.oldTasks) > mostEdits
}

// What counts against a helper, beside the delay to the task and to their next work.
const (
	overrun   = 4.0  // mean durations, if their shift ends first
	idleShare = 0.05 // of the time that they are left idle
)

// hire seats a task with the helper for one need who delays it, and their own next work, least.
func (e *editor) hire(n *task, need int, from int64) bool {
	const mostAsked = 12
	among, held := e.shop.NeedsOf(n.mode)[need].Among, e.shop.NeedsOf(n.mode)[need].Until(0, n.duration, n.duration)
	best, least, asked, i := int32(0), inf, 0, e.rng.IntN(len(among))
	for range among {
		if i++; i == len(among) {
			i = 0
		}
		helper := among[i]
		if slices.Contains(e.helpers(n), helper) {
			continue
		}
		s := e.at(helper, n.key)
		if e.whim {
			best = s
			break
		}
		free := e.seats[s].free
		open := e.hoursAt(helper, from)
		start := max(from, free, open.Start)
		harm := float64(start - from)
		if start+held > open.End {
			harm += float64(overrun * e.mean)
		}
		if w := e.seats[e.seats[s].next].task; w != 0 {
			harm += float64(max(0, start+held-e.tasks[w].start))
		}
		if harm += float64(idleShare * min(float64(start-max(free, open.Start)), e.mean)); harm < least {
			best, least = s, harm
		}
		if asked++; asked >= mostAsked && least < e.mean {
			break
		}
	}
	if best != 0 {
		e.sit(n, best)
	}
	return best != 0
}

// holds reports whether the run of a task has room for a lifted group.
func (e *editor) holds(v int32, g group) bool {
	shop, n := e.shop, &e.tasks[v]
	if v == 0 || shop.Load[n.op] != shop.Load[e.tasks[g[0]].op] {
		return false
	}
	room := shop.Batch[e.with[n.seat]]
	for w := n.lead; w != 0; w = e.mate(w) {
		room -= shop.Size[e.tasks[w].op]
	}
	for _, w := range g {
		if room -= shop.Size[e.tasks[w].op]; room < 0 {
			return false
		}
	}
	return true
}

// join drops a lifted group into the run of a task, which waits for it if it must.
func (e *editor) join(g group, v int32) {
	after := e.seats[e.tasks[e.tasks[v].lead].seat].prev
	e.drop(e.liftRun(g, v), after, 0)
}

// dropAt drops a lifted group among the work that is half done at a time. In an oven it most often
// joins a run that has room, at about that time or a little later.
func (e *editor) dropAt(g group, time int64) {
	const farthest = 6 // runs
	n := &e.tasks[g[0]]
	after := e.at(e.machineOf(g[0]), keyAt(time, true))
	if u := &e.tasks[e.seats[after].task]; e.seats[after].task != 0 && u.start+(u.end-u.start)/2 > time {
		after = e.seats[e.firstOf(after)].prev
	}
	if n.oven && e.rng.IntN(8) > 0 {
		s := e.seats[after].next
		if e.seats[after].task != 0 && e.rng.IntN(2) == 0 {
			s = after
		}
		for range farthest {
			if v := e.seats[s].task; v == 0 {
				break
			} else if e.holds(v, g) {
				e.join(g, v)
				return
			}
			s = e.seats[e.lastOf(s)].next
		}
	}
	e.drop(g, after, 0)
}

// lastOf returns the last seat of a seat's run.
func (e *editor) lastOf(s int32) int32 {
	for v := e.mate(e.seats[s].task); v != 0; v = e.mate(v) {
		s = e.tasks[v].seat
	}
	return s
}

// firstOf returns the first seat of a seat's run.
func (e *editor) firstOf(s int32) int32 {
	if n := &e.tasks[e.seats[s].task]; n.oven {
		return e.tasks[n.lead].seat
	}
	return s
}

// mend moves the later steps of jobs that a drop has overtaken, and also those that would keep their
// machine waiting for longer than patience. It reports whether the move can be timed.
func (e *editor) mend(patience int64) bool {
	var room [16]int32
	for i := 0; i < len(e.late) && !e.failed; i++ {
		v := e.late[i]
		n := &e.tasks[v]
		ready, low, _ := e.bounds(append(room[:0], v))
		if n.key > low && ready-n.start <= patience {
			continue
		}
		if n.oven && e.rng.IntN(4) == 0 {
			g := e.liftRun(room[:0], v)
			e.drop(g, e.at(e.machineOf(v), keyAt(ready, false)), 0)
		} else if e.liftAlone(v); !e.failed {
			e.dropAt(append(room[:0], v), ready)
		}
	}
	return !e.failed
}
