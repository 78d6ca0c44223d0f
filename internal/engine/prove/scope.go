package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A scope is the part of a schedule that a search may change. Each operation may change places with those
// whose range of time meets its own, and keeps its mode and helpers if that range is only its start.
// The zero value frees everything.
type scope struct {
	times       *flat.Times
	first, last []int64 // by operation
}

// keepAll returns the scope that holds the orders of one schedule.
func keepAll(t *flat.Times) scope { return scope{t, slices.Clone(t.Start), slices.Clone(t.Start)} }

// free lets operations move within a range of time that includes their starts.
func (s scope) free(ops []int32, first, last int64) {
	for _, op := range ops {
		s.first[op], s.last[op] = first, max(last, first+1)
	}
}

// holds reports whether an operation must keep its mode and helpers.
func (s scope) holds(op int32) bool { return s.times != nil && s.first[op] == s.last[op] }

// holdsJob reports whether a job must keep its route, and stay done or declined.
func (s scope) holdsJob(job int32) bool {
	if s.times == nil {
		return false
	}
	for op := s.times.Shop.First[job]; op < s.times.Shop.First[job+1]; op++ {
		if s.holds(op) && !s.times.Shop.IsFixed(op) {
			return true
		}
	}
	return false
}

// keeps reports whether one operation must stay before another if they share a resource.
func (s scope) keeps(a, b int32) bool { return s.times != nil && s.last[a] < s.first[b] }

// narrow returns an operation's need i with the helpers that it may take.
func (s scope) narrow(pools [][]int32, op int32, i int, need flat.Need) flat.Need {
	if !s.holds(op) || i >= len(s.times.Helpers(op)) {
		return need
	}
	if k := slices.IndexFunc(need.Among, func(h int32) bool { return slices.Contains(pools[h], s.times.Helpers(op)[i]) }); k >= 0 {
		need.Among = need.Among[k : k+1]
	}
	return need
}

// screen returns the first operation that is sure to follow op on a resource, or -1. What must stay
// after that one needs no arc from op.
func (s scope) screen(r *resource, op int32) int32 {
	screen := int32(-1)
	for i := 0; i < len(r.tasks) && s.times != nil; i++ {
		if t := &r.tasks[i]; t.Present == lcg.True && s.keeps(op, t.op) && (screen < 0 || s.last[t.op] < s.last[screen]) {
			screen = t.op
		}
	}
	return screen
}

// keepOrder lets no two loads of a capacity overlap that did not, if both must keep their places. Where
// a third lies between the two, they need no arc of their own.
func (m *model) keepOrder(r *resource, loads []load) {
	var kept []int
	for i, l := range loads {
		if m.scope.holds(l.op) && l.present == lcg.True && !r.uses[i].setting {
			kept = append(kept, i)
		}
	}
	t := m.scope.times
	leaves := func(i int) int64 {
		until, _ := t.LetsGo(loads[i].op)
		return until
	}
	for _, a := range kept {
		from, to := leaves(a), int64(flat.MaxTime)
		for _, b := range kept {
			if t.Start[loads[b].op] >= from {
				to = min(to, leaves(b))
			}
		}
		for _, b := range kept {
			if start := t.Start[loads[b].op]; from <= start && start < to {
				m.precede(loads[a].end, loads[b].start, lcg.True)
			}
		}
	}
}
