package explain

import (
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Use divides a machine's time from 0 to the makespan. The root's MachineUse documents it.
type Use struct {
	Busy, Helping, Blocked, Setup int64
	Open                          int64 // its working time, less what is unused before it is ready
}

// Uses returns the use of each machine.
func Uses(shop spec.Shop, t *flat.Times, makespan int64) []Use {
	f, uses := t.Shop, make([]Use, t.Shop.Machines)
	worked := func(c *calendar.Calendar, from, to int64) int64 {
		clip := func(t int64) int64 { return min(max(t, 0), makespan) }
		return max(0, c.Worked(clip(to))-c.Worked(clip(from)))
	}
	unready := func(m int32, from, to int64) int64 { // the working time in which the machine is not ready
		first, again := f.Unready(int(m), shop.Machines[m].Ready)
		return worked(f.Calendar[m], from, min(to, first.End)) + worked(f.Calendar[m], max(from, again.Start), min(to, again.End))
	}
	// Runs and fixed operations overlap, and the fixed may run before their machine is ready.
	free := make([]int64, f.Machines)
	hold := func(m int32, work *calendar.Calendar, from, workEnds, to int64) (busy int64) {
		from = max(from, free[m])
		busy, free[m] = worked(work, from, workEnds), max(free[m], to)
		uses[m].Busy += busy
		uses[m].Blocked += worked(f.Calendar[m], from, to) - busy
		uses[m].Open += unready(m, from, to)
		return busy
	}
	setups, leaves := t.SetupTimes(), make([]int64, f.Machines)
	block := func(m int32, until int64) { // by the jobs that it has finished with
		if until = min(until, leaves[m]); until > free[m] {
			hold(m, nil, 0, 0, until)
		}
	}
	for _, op := range t.ByStart() {
		if !t.Busy(op) {
			continue
		}
		m, start, work := t.Machine[op], t.Start[op], t.WorkingTime(op)
		block(m, start)
		hold(m, work, start, t.End[op], t.End[op])
		if uses[m].Setup += setups[op]; f.Blocks(op) && !setsUpFor(t, setups, op) {
			leaves[m] = max(leaves[m], t.Start[op+1])
		}
		for need, helper := range t.Helpers(op) {
			until, own := t.HeldUntil(op, need), work
			if until < t.End[op] {
				own = f.Calendar[helper]
			}
			block(helper, start)
			uses[helper].Helping += hold(helper, own, start, until, until)
		}
	}
	for m := range int32(f.Machines) {
		block(m, makespan)
		uses[m].Open += worked(f.Calendar[m], 0, makespan) - unready(m, 0, makespan)
	}
	return uses
}

// setsUpFor reports whether a job stays on op's machine while that is set up for its next operation.
func setsUpFor(t *flat.Times, setups []int64, op int32) bool {
	return t.Machine[op+1] == t.Machine[op] && setups[op+1] > 0
}
