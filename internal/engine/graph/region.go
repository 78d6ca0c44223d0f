package graph

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Region is a run of a plan's order, with what lies before and after it frozen.
type Region struct {
	Order []int32
	Mode  []int32 // by operation of the whole shop

	// A head is when the job or machine can first work inside the region. A tail is the least time
	// from its last work there, and a job's lag after that, until the end of the schedule.
	JobHead, MachineHead []int64
	JobTail, MachineTail []int64 // nil if the region runs to the end
}

// Whole returns the region that is the whole plan.
func Whole(s *flat.Shop, p flat.Plan) Region {
	return Region{Order: p.Order, Mode: p.Mode, JobHead: s.Ready, MachineHead: s.Free}
}

// Freeze adds op to what lies before the region, and returns when it ends.
func (r *Region) Freeze(s *flat.Shop, op int32) (end int64) {
	j, mode := s.Job[op], s.Modes[r.Mode[op]]
	if end = r.JobHead[j]; mode.Duration > 0 {
		end = max(end, r.MachineHead[mode.Machine]) + mode.Duration
		r.MachineHead[mode.Machine] = end
	}
	r.JobHead[j] = end + lagAfter(s, op)
	return end
}

// FreezeAfter puts op in front of what lies after the region, and returns its tail.
func (r *Region) FreezeAfter(s *flat.Shop, op int32) (tail int64) {
	j, mode := s.Job[op], s.Modes[r.Mode[op]]
	if tail = r.JobTail[j] + lagAfter(s, op); mode.Duration > 0 {
		tail = max(tail, r.MachineTail[mode.Machine]) + mode.Duration
		r.MachineTail[mode.Machine] = tail
	}
	r.JobTail[j] = tail
	return tail
}

// Thaw leaves nothing frozen. The heads and tails must be the region's own, or nil.
func (r *Region) Thaw(s *flat.Shop) {
	r.JobHead, r.MachineHead = append(r.JobHead[:0], s.Ready...), append(r.MachineHead[:0], s.Free...)
	r.JobTail, r.MachineTail = flat.Resized(r.JobTail, s.Jobs), flat.Resized(r.MachineTail, s.Machines)
}

// Middles sets each operation's key to its end minus its tail. Up to a constant, that is twice the
// middle of the time in which it can run without delaying the plan, so sorting by it keeps the plan.
func (r *Region) Middles(s *flat.Shop, p flat.Plan, key []int64) {
	r.Mode = p.Mode
	r.Thaw(s)
	for _, op := range p.Order {
		key[op] = r.Freeze(s, op)
	}
	for _, op := range slices.Backward(p.Order) {
		key[op] -= r.FreezeAfter(s, op)
	}
}

// lagAfter returns the lag that follows op inside its job.
func lagAfter(s *flat.Shop, op int32) int64 {
	if !s.Has.Lags || op == s.Last(s.Job[op]) {
		return 0
	}
	return s.Lag[op]
}
