package crew

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// never is when a unit of stock is free that does not exist.
const never = flat.MaxTime / 2

// pool is a run of slots, kept in rising order: helpers who are alike, or the units of a capacity or a stock.
// A machine that is like no other is a pool of one.
type pool struct{ at, size int32 }

// slots holds when each machine, helper, unit and chain is free.
type slots []int64

func (f slots) of(p pool) slots { return f[p.at : p.at+p.size] }

// upTo returns how many slots of a pool are free by a time.
func (f slots) upTo(time int64) int {
	low, n := 0, len(f)
	for n > 0 {
		half := (n + 1) / 2
		low += half & int((f[low+half-1]-time-1)>>63)
		n /= 2
	}
	return low
}

// take gives work to the helper of a pool who has been idle least at its start.
func (f slots) take(p pool, start, end int64) {
	times := f.of(p)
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

// exchange takes the units of a pool that have been idle least at a start, and gives some back at an end.
func (f slots) exchange(takes, gives int, start, end int64) {
	from := max(f.upTo(start), takes)
	to := from
	for to < len(f) && f[to] < end {
		to++
	}
	copy(f[from-takes:], f[from:to])
	if takes != gives && start < never {
		kept := copy(f[min(to-takes+gives, len(f)):], f[to:])
		f[min(to-takes+gives+kept, len(f)):].fill(never)
	}
	f[to-takes : min(to-takes+gives, len(f))].fill(end)
}

func (f slots) fill(time int64) {
	for i := range f {
		f[i] = time
	}
}

// findPools joins the helpers that serve the same needs and have no work of their own.
func (s *Staff) findPools() {
	shop := s.shop
	serves, listed := make([][]int32, shop.Machines), int32(0)
	for _, needs := range shop.Crews {
		for _, need := range needs {
			for _, helper := range need.Among {
				serves[helper] = append(serves[helper], listed)
			}
			listed++
		}
	}
	own := make([]bool, shop.Machines)
	for op := range int32(shop.Ops) {
		for _, mode := range shop.ModesOf(op) {
			own[mode.Machine] = own[mode.Machine] || !shop.IsFixed(op)
		}
	}
	for m := range int32(shop.Machines) {
		if shop.IsCapacity(m) {
			continue
		}
		s.machine = append(s.machine, m)
		if own[m] {
			s.working++
		}
		if own[m] || serves[m] == nil {
			serves[m] = []int32{-1 - m}
		}
	}
	slices.SortStableFunc(s.machine, func(a, b int32) int { return slices.Compare(serves[a], serves[b]) })
	s.pool = make([]pool, shop.Machines+len(shop.Materials))
	for at, end := 0, 0; at < len(s.machine); at = end {
		var free slots
		for end < len(s.machine) && slices.Equal(serves[s.machine[at]], serves[s.machine[end]]) {
			free = append(free, shop.Free[s.machine[end]])
			end++
		}
		p := s.addPool(free, len(free), len(free))
		for _, m := range s.machine[at:end] {
			s.pool[m] = p
		}
	}
}

// addPool adds a pool with room for some units, given when the first are free and how many are left in the end.
// At the far end they lie so much below 0 that one which is ready late, and does nothing, cannot set the makespan.
func (s *Staff) addPool(free slots, left, size int) pool {
	p := pool{int32(s.units), int32(size)}
	head, tail := slices.Repeat(slots{never}, size), slices.Repeat(slots{never}, size)
	slices.Sort(free)
	copy(head, free)
	var beyond int64
	if len(free) > 0 {
		beyond = min(0, s.least-free[len(free)-1])
	}
	tail[:left].fill(beyond)
	s.first[forwards], s.first[backwards] = append(s.first[forwards], head...), append(s.first[backwards], tail...)
	s.pools, s.units = append(s.pools, p), s.units+size
	return p
}

// eachPair visits the slots that meet at a cut, with the time that follows each, given the slots after the cut.
// The unit that is free first takes the work that is most urgent.
func (s *Staff) eachPair(tail slots, visit func(slot int32, rest int64)) {
	for _, p := range s.pools {
		rests := tail.of(p)
		rests = rests[:rests.upTo(never-1)]
		for i := range rests {
			visit(p.at+int32(i), rests[len(rests)-1-i])
		}
	}
}
