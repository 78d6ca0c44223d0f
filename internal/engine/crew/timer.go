package crew

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// The directions of time. Backwards, a helper who only attends does so at the end of the work.
const (
	forwards  = 0
	backwards = 1
)

// entry is an operation in a list.
type entry struct {
	way int32
	at  int64 // when the last of its helpers begins, which forwards is its start
}

// timer places operations one after another, in either direction.
type timer struct {
	*Staff
	direction int
	free      slots
	waiting   [][]link // by operation, its links in this direction, or only those within a window

	seen []int64 // by slot, the latest scan that met the chain, or what it waits for
	scan int64
}

// lead returns how long after the start a hold begins.
func (t *timer) lead(w *way, h *hold) int64 {
	return max(0, w.duration-h.until) & -int64(t.direction)
}

// startOf returns when an entry starts.
func (t *timer) startOf(e entry) int64 {
	if w := &t.ways[e.way]; len(w.holds) > 0 {
		return e.at - t.lead(w, &w.holds[len(w.holds)-1])
	}
	return e.at
}

// staffed returns the earliest start that a way's helpers and loads allow.
func (t *timer) staffed(w *way) (start int64) {
	for i := range w.holds {
		h := &w.holds[i]
		start = max(start, t.free[h.at+h.rank]-t.lead(w, h))
	}
	for i := range w.loads {
		l := &w.loads[i]
		if takes := l.takes[t.direction&1]; takes > 0 {
			start = max(start, t.free[l.at+takes-1])
		}
	}
	return start
}

// earliest returns the first start that all allow.
func (t *timer) earliest(w *way) int64 { return max(t.free[w.job], t.free[w.machine], t.staffed(w)) }

// meet marks a way's chain and those that wait for it as seen by this scan, and reports whether it is the first of
// its chain, and waits for nothing that the scan has met.
func (t *timer) meet(w *way) bool {
	first := t.seen[w.job] != t.scan
	t.seen[w.job] = t.scan
	if t.linked {
		for _, l := range t.waiting[w.op] {
			t.seen[l.chain] = t.scan
		}
	}
	return first
}

// put gives an entry its earliest start.
func (t *timer) put(e *entry) {
	w := &t.ways[e.way]
	t.putAt(e, w, t.earliest(w))
}

func (t *timer) putAt(e *entry, w *way, start int64) {
	f, end, at := t.free, start+w.duration, start
	f[w.machine] = end
	f[w.job] = end + w.lag[t.direction&1]
	for i := range w.holds {
		h := &w.holds[i]
		at = start + t.lead(w, h)
		f.take(h.pool, at, at+min(h.until, w.duration))
	}
	for i := range w.loads {
		l := &w.loads[i]
		f.of(l.pool).exchange(int(l.takes[t.direction&1]), int(l.takes[1-t.direction&1]), start, end)
	}
	if t.linked {
		for _, l := range t.waiting[w.op] {
			f[l.chain] = max(f[l.chain], end+l.lag)
		}
	}
	e.at = at
}

func (t *timer) putAll(list []entry) {
	for i := range list {
		t.put(&list[i])
	}
}

// dispatch places a list as its order says, unless the next entry would keep its helpers idle for
// longer than patience. The first of the next few that would not then goes ahead, or else the one
// that can start soonest. If recast is set, an entry that waits for its helpers may take others.
func (t *timer) dispatch(list []entry, ahead int, patience int64, recast bool) {
	for ; len(list) > 0; list = list[1:] {
		t.scan++
		limit, chosen, soonest := int64(never-1), 0, int64(flat.MaxTime)
		for i := range list[:min(ahead, len(list))] {
			e := &list[i]
			w := &t.ways[e.way]
			if !t.meet(w) {
				continue
			}
			ready := max(t.free[w.job], t.free[w.machine])
			if ready >= soonest {
				continue
			}
			staffed := t.staffed(w)
			if recast && staffed > ready {
				staffed = t.recast(e, ready, staffed)
			}
			if i == 0 && len(w.holds)+len(w.loads) > 0 && staffed < never {
				limit = staffed + patience
			}
			if start := max(ready, staffed); start < soonest {
				if chosen, soonest = i, start; start <= limit {
					break
				}
			}
		}
		t.putFirst(list, chosen, soonest)
	}
}

// putFirst moves an entry to the front of a list, and gives it a start.
func (t *timer) putFirst(list []entry, chosen int, start int64) {
	e := list[chosen]
	for ; chosen > 0; chosen-- {
		list[chosen] = list[chosen-1]
	}
	list[0] = e
	t.putAt(&list[0], &t.ways[e.way], start)
}

// fill is the serial scheme. It places a list as its order says, but first lets work go ahead that fits the gap
// before the next entry, or outlasts it by no more than an overlap.
func (t *timer) fill(list []entry, overlap int64) {
	for len(list) > 0 {
		t.scan++
		first := &t.ways[list[0].way]
		t.meet(first)
		opens, ahead := t.earliest(first), 0
		for i := 1; i < min(len(list), fillAhead); i++ {
			w := &t.ways[list[i].way]
			latest := min(opens-1, opens+overlap-w.duration)
			if !t.meet(w) || t.free[w.job] > latest {
				continue
			}
			if start := t.earliest(w); start <= latest {
				t.putFirst(list[ahead:], i-ahead, start)
				ahead++
			}
		}
		t.put(&list[ahead])
		list = list[ahead+1:]
	}
}

// putChoosing places a list in its order. An entry that would start later than it did takes its best way.
func (t *timer) putChoosing(list []entry, thrift float64, anywhere bool) {
	for i := range list {
		e := &list[i]
		if t.earliest(&t.ways[e.way]) > e.at {
			e.way = t.bestWay(e.way, thrift, anywhere, -1)
		}
		t.put(e)
	}
}

// bestWay returns the way of an operation that ends soonest, with its duration counted again by a thrift. It keeps
// to the present way's machine unless it may go anywhere, and takes a barred way only if there is no other.
func (t *timer) bestWay(present int32, thrift float64, anywhere bool, barred int32) int32 {
	now := &t.ways[present]
	best, least, ready := present, int64(flat.MaxTime), t.free[now.job]
	from, to := t.waysOf(now.op)
	for _, k := range t.quickest[from:to] {
		w := &t.ways[k]
		length := w.duration + int64(thrift*float64(w.duration))
		if ready+length >= least {
			break
		}
		if k == barred || !anywhere && w.machine != now.machine || t.free[w.machine]+length >= least {
			continue
		}
		if end := t.earliest(w) + length; end < least {
			best, least = k, end
		}
	}
	return best
}

// recast gives an entry the team that lets it start first, and of those the one that has been idle
// least. It returns when that is free.
func (t *timer) recast(e *entry, ready, staffed int64) int64 {
	mode := t.ways[e.way].mode
	for k := t.wayAt[mode]; k < t.wayAt[mode+1]; k++ {
		if other := t.staffed(&t.ways[k]); other < staffed && staffed > ready || other > staffed && other <= ready {
			e.way, staffed = k, other
		}
	}
	return staffed
}

// begin forgets all that has been placed.
func (t *timer) begin() {
	t.free, t.waiting = append(t.free[:0], t.first[t.direction]...), t.links[t.direction]
}

// span returns the makespan once every operation is placed.
func (t *timer) span() (span int64) {
	far := t.first[1-t.direction]
	t.eachPair(far, func(slot int32, rest int64) { span = max(span, t.free[slot]+rest) })
	for slot := t.units; slot < len(t.free); slot++ {
		span = max(span, t.free[slot]+far[slot])
	}
	return span
}

// mirror turns time round in a schedule of the given makespan, and sorts it. It does not place it.
func (t *timer) mirror(list []entry, span int64) {
	for i, e := range list {
		w := &t.ways[e.way]
		list[i].at = span - t.startOf(e) - w.duration
		if len(w.holds) > 0 && t.direction == forwards {
			list[i].at += max(0, w.duration-w.holds[len(w.holds)-1].until)
		}
	}
	t.direction = 1 - t.direction
	slices.Reverse(list)
	sortLong(list)
}

func sortLong(list []entry) {
	slices.SortStableFunc(list, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
}

// sortShort is for a window, which is nearly in order.
func sortShort(list []entry) {
	for i, e := range list {
		for ; i > 0 && list[i-1].at > e.at; i-- {
			list[i] = list[i-1]
		}
		list[i] = e
	}
}
