package replan

import (
	"errors"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// withSetups builds the shop in which each operation is pinned too that could not keep its slot if its
// setup only began at now, with all that it waits for, unless an edit has made one of their slots wrong.
func (r *replanner) withSetups() (Outcome, error) {
	started := slices.Clone(r.pinned)
	for groups := r.setupsUnderWay(); len(groups) > 0; {
		for _, op := range slices.Concat(groups...) {
			r.pinned[op] = true
		}
		out, faults, err := r.build(r.history(), nil)
		if err == nil && len(faults) == 0 {
			return out, nil
		}
		copy(r.pinned, started)
		wrong, all := map[int32]bool{}, len(groups)
		for _, v := range faults {
			wrong[r.f.First[v.Job]+int32(v.Operation)] = true
		}
		groups = slices.DeleteFunc(groups, func(group []int32) bool {
			return slices.ContainsFunc(group, func(op int32) bool { return wrong[op] })
		})
		if len(groups) == all {
			break
		}
	}
	out, _, err := r.build(r.history(), nil)
	return out, err
}

// setupsUnderWay returns, for each machine that is being set up, the operation and all that it waits for.
func (r *replanner) setupsUnderWay() (groups [][]int32) {
	if !r.f.Has.Setups || r.Now == 0 {
		return nil
	}
	f, old := r.f, r.slots.Clone()
	for op := range int32(f.Ops) {
		if old.Present(op) {
			spec.Staff(&old, op, r.placement(op))
		}
	}
	setups := old.SetupTimes()
	var waits [][]int32
	for m, queue := range old.Queues() {
		i := slices.IndexFunc(queue, func(op int32) bool { return !r.pinned[op] })
		if i < 0 || i > 0 && old.End[queue[i-1]] >= r.Now {
			continue
		}
		op := queue[i]
		if old.Start[op] < r.Now || f.Calendar[m].Add(r.Now, setups[op]) <= old.Start[op] {
			continue
		}
		if waits == nil {
			waits = allWaits(&old)
		}
		if group := r.causes(op, waits); group != nil {
			groups = append(groups, group)
		}
	}
	return groups
}

// fixedWith returns by operation those that must be fixed if it is, since a fixed one waits for nothing:
// what it waits for, and a step that commits a job to a route without the step that it is linked to.
func fixedWith(t *flat.Times) [][]int32 {
	g, _ := newGraph(t)
	f, waits := t.Shop, g.waits
	for op := range int32(f.Ops) {
		if !t.Present(op) || f.IsFixed(op) {
			continue
		}
		waits[op] = slices.AppendSeq(waits[op], t.PartEnds(f.Job[op])) // the steps before it may be pinned
		for _, other := range f.LinksOf(op) {
			for step := f.First[f.Job[other]]; !t.Present(other) && step <= f.Last(f.Job[other]); step++ {
				if t.Present(step) && f.RouteOf(step) != 0 {
					waits[op] = append(waits[op], step)
					break
				}
			}
		}
	}
	return waits
}

// allWaits is fixedWith for operations that keep their slots. It adds the work before each on the machines
// that it uses, its mates in an oven, and the jobs that have to leave a machine for it.
func allWaits(t *flat.Times) [][]int32 {
	waits := fixedWith(t)
	for m, uses := range t.Uses() {
		for i, use := range uses {
			if _, next := t.LetsGo(use.Op); use.Role == flat.Own && next >= 0 && i+1 < len(uses) && !sameRun(t, use.Op, uses[i+1].Op) {
				waits[uses[i+1].Op] = append(waits[uses[i+1].Op], next)
			}
			if i == 0 {
				continue
			}
			before := uses[i-1].Op
			waits[use.Op] = append(waits[use.Op], before)
			if t.Shop.IsOven(int32(m)) && sameRun(t, before, use.Op) {
				waits[before] = append(waits[before], use.Op)
			}
		}
	}
	t.EachBlock(func(holder, next int32) { waits[next] = append(waits[next], t.Next(holder)) })
	return waits
}

func sameRun(t *flat.Times, a, b int32) bool {
	return t.Busy(a) && t.Busy(b) && t.Machine[a] == t.Machine[b] && t.Start[a] == t.Start[b] && t.Shop.IsOven(t.Machine[a])
}

// causes returns op and all unpinned operations that it waits for, or nil if one has no slot ahead of it.
func (r *replanner) causes(op int32, waits [][]int32) []int32 {
	group, seen := []int32{op}, map[int32]bool{op: true}
	for i := 0; i < len(group); i++ {
		p := r.placement(group[i])
		if p.Machine < 0 || p.Start < r.Now || slices.Contains(p.Helpers, -1) {
			return nil
		}
		for _, other := range waits[group[i]] {
			if !r.pinned[other] && !seen[other] {
				seen[other], group = true, append(group, other)
			}
		}
	}
	return group
}

// withFrozen builds the shop in which the work within the freeze is pinned too, given that without.
func (r *replanner) withFrozen(out Outcome) (Outcome, error) {
	frozen := make([]bool, r.f.Ops)
	for op := range int32(r.f.Ops) {
		frozen[op] = !r.pinned[op] && r.slots.Start[op] < r.Now+r.Freeze && r.f.ModeOn(op, int(r.slots.Machine[op])) >= 0
	}
	if !slices.Contains(frozen, true) {
		return out, nil
	}
	closeOver(r.slots.Times, frozen, r.pinned)
	out, _, err := r.build(r.history(), frozen)
	if err != nil {
		return out, err
	}
	if len(out.Starts) == 0 {
		return out, errors.New("the work to freeze cannot be done in its old order with its old helpers: replan without freezing")
	}
	t, history := r.best(out), r.history()
	closeOver(t, frozen, r.pinned)
	setups, until := t.SetupTimes(), frozenUntil(t, frozen)
	for op := range int32(r.f.Ops) {
		if frozen[op] && t.Start[op] < until {
			r.place(op, spec.PlacementOf(t, op))
			record := &history.Ops[op]
			r.pinned[op], record.Kept, record.Setup = true, true, setups[op]
			r.noteStaff(record, op)
		}
	}
	out, _, err = r.build(history, nil)
	return out, err
}

// closeOver also marks the unpinned operations that must be fixed if the marked ones are.
func closeOver(t *flat.Times, marked, pinned []bool) {
	waits := fixedWith(t)
	var pending []int32
	for op := range marked {
		if marked[op] {
			pending = append(pending, int32(op))
		}
	}
	for i := 0; i < len(pending); i++ {
		for _, other := range waits[pending[i]] {
			if !marked[other] && !pinned[other] {
				marked[other], pending = true, append(pending, other)
			}
		}
	}
}

// frozenUntil returns the start of the first frozen operation that needs a machine which a job may still
// block, or flat.MaxTime. Freezing stops short of it, since a fixed operation waits for nothing.
func frozenUntil(t *flat.Times, frozen []bool) int64 {
	until := int64(flat.MaxTime)
	if !t.Shop.Has.Blocking && !t.Shop.Has.Keep {
		return until
	}
	all := t.Uses()
	for before := int64(-1); before != until; {
		before = until
		stays := func(op int32) bool { return frozen[op] && t.Start[op] < until }
		for m, uses := range all {
			blocked, shared := false, t.Shop.IsCapacity(int32(m))
			var leaves int64
			for i, use := range uses {
				mate := i > 0 && sameRun(t, uses[i-1].Op, use.Op)
				if stays(use.Op) && !mate && (blocked || !shared && leaves > use.Start) {
					until = t.Start[use.Op]
				}
				if at, next := t.LetsGo(use.Op); use.Role == flat.Own && next >= 0 {
					blocked, leaves = blocked || !stays(next), max(leaves, at)
				}
			}
		}
	}
	return until
}
