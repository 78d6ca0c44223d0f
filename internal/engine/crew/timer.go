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

// slots holds when each machine, helper and job is free.
type slots []int64

// take gives work to the helper of a pool who has been idle least at its start.
func (f slots) take(p pool, start, end int64) {
	times := f[p.at : p.at+p.size]
	last := times[0]
	for i, next := range times[1:] {
		t := min(next, max(last, end))
		if next <= start {
			t = last
		}
		times[i], last = t, next
	}
	times[len(times)-1] = max(last, end)
}

// timer places operations one after another, in either direction.
type timer struct {
	*Staff
	direction int
	free      slots

	seen []int64 // by slot, the latest scan that met the job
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

// staffed returns the earliest start that a way's helpers allow.
func (t *timer) staffed(w *way) (start int64) {
	for i := range w.holds {
		h := &w.holds[i]
		start = max(start, t.free[h.at+h.rank]-t.lead(w, h))
	}
	return start
}

// put gives an entry its earliest start.
func (t *timer) put(e *entry) {
	w := &t.ways[e.way]
	t.putAt(e, w, max(t.free[w.job], t.free[w.machine], t.staffed(w)))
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
		limit, chosen, soonest := int64(flat.MaxTime), 0, int64(flat.MaxTime)
		for i := range list[:min(ahead, len(list))] {
			e := &list[i]
			w := &t.ways[e.way]
			if t.seen[w.job] == t.scan {
				continue
			}
			t.seen[w.job] = t.scan
			ready := max(t.free[w.job], t.free[w.machine])
			if ready >= soonest {
				continue
			}
			staffed := t.staffed(w)
			if recast && staffed > ready {
				staffed = t.recast(e, ready, staffed)
			}
			if i == 0 && len(w.holds) > 0 {
				limit = staffed + patience
			}
			if start := max(ready, staffed); start < soonest {
				if chosen, soonest = i, start; start <= limit {
					break
				}
			}
		}
		e := list[chosen]
		for ; chosen > 0; chosen-- {
			list[chosen] = list[chosen-1]
		}
		list[0] = e
		t.putAt(&list[0], &t.ways[e.way], soonest)
	}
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
func (t *timer) begin() { t.free = append(t.free[:0], t.first[t.direction]...) }

// span returns the makespan once every operation is placed.
func (t *timer) span() (span int64) {
	far := t.first[1-t.direction]
	for slot, free := range t.free {
		span = max(span, free+far[t.partner(slot)])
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
