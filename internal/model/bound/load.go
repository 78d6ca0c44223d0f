package bound

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// loadBound spreads the work that a set of machines must do or help with evenly over them.
func (r *relaxed) loadBound(tails []int64) int64 {
	f, heads := r.f, r.heads
	if !f.Has.Flexible && !f.Has.Helpers {
		return 0
	}
	var bound int64
	var p pool
	for _, set := range machineSets(f) {
		set = slices.DeleteFunc(set, f.IsCapacity)
		p.reset(f, set)
		var work int64
		var firstHeads, lastTails []int64
		for op := range int32(f.Ops) {
			if !r.due(op) {
				continue
			}
			d := p.demandOf(op)
			work = min(work+d.work, flat.MaxTime)
			for range min(d.most, len(set)) {
				firstHeads, lastTails = keepLeast(firstHeads, heads[op], len(set)), keepLeast(lastTails, d.slack+tails[op], len(set))
			}
		}
		if work > 0 {
			bound = max(bound, spread(work, firstHeads, lastTails), sharedWorkEnd(f, set, work, firstHeads[0])+lastTails[0])
		}
	}
	return bound
}

// spread bounds the makespan when the work runs on at most len(heads) machines. If it uses k, each
// has a first operation with a head and a last one with a tail, so k makespans cover them all.
func spread(work int64, heads, tails []int64) int64 {
	least := int64(flat.MaxTime)
	for i := range heads {
		work = min(work+heads[i]+tails[i], flat.MaxTime)
		k := int64(i + 1)
		least = min(least, (work+k-1)/k)
	}
	return least
}

// sharedWorkEnd returns the first time by which the machines have had the given working time
// between them, counting from head and from when each is free.
func sharedWorkEnd(f *flat.Shop, set []int32, work, head int64) int64 {
	lo, hi := head, f.Horizon
	for lo < hi {
		mid, left := lo+(hi-lo)/2, work
		for i := 0; i < len(set) && left > 0; i++ {
			cal := f.Calendar[set[i]]
			left -= max(0, cal.Worked(mid)-cal.Worked(max(head, f.Free[set[i]])))
		}
		if left <= 0 {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}

// keepLeast adds a value to a sorted list of the n least so far.
func keepLeast(least []int64, value int64, n int) []int64 {
	if len(least) == n {
		if value >= least[n-1] {
			return least
		}
		least = least[:n-1]
	}
	i, _ := slices.BinarySearch(least, value+1)
	return slices.Insert(least, i, value)
}

// machineSets returns the sets worth trying, as many as a fixed effort allows: all machines, the
// groups that share work, and the operations' own sets of machines and of helpers, the most loaded first.
func machineSets(f *flat.Shop) [][]int32 {
	const effort, mostSampled = 20_000_000, 50_000
	type loaded struct {
		machines []int32
		work     float64
	}
	var own []loaded
	index := map[string]int{}
	all := make([]int32, f.Machines)
	for m := range all {
		all[m] = int32(m)
	}
	group := slices.Clone(all)
	root := func(m int32) int32 {
		for ; group[m] != m; m = group[m] {
			group[m] = group[group[m]]
		}
		return m
	}
	var key []byte
	add := func(set []int32, work int64) {
		slices.Sort(set)
		if set = slices.Compact(set); len(set) <= 1 {
			return
		}
		key = key[:0]
		for _, m := range set {
			group[root(m)] = root(set[0])
			key = binary.AppendUvarint(key, uint64(m))
		}
		if _, ok := index[string(key)]; !ok {
			index[string(key)], own = len(own), append(own, loaded{machines: slices.Clone(set)})
		}
		own[index[string(key)]].work += float64(work) / float64(len(set))
	}
	var set []int32
	for op := int32(0); int(op) < f.Ops; op += int32(1 + f.Ops/mostSampled) {
		quickest := f.Shortest(op)
		work := f.Modes[quickest].Duration
		set = set[:0]
		for _, mode := range f.ModesOf(op) {
			set = append(set, mode.Machine)
		}
		add(set, work)
		for i, need := range f.NeedsOf(quickest) {
			set = set[:0]
			for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
				if needs := f.NeedsOf(mode); i < len(needs) {
					set = append(set, needs[i].Among...)
				}
			}
			add(set, need.Until(0, work, work))
		}
	}
	sets, members := [][]int32{all}, make([][]int32, f.Machines)
	for _, m := range all {
		members[root(m)] = append(members[root(m)], m)
	}
	for _, set := range members {
		if len(set) > 1 && len(set) < f.Machines {
			sets = append(sets, set)
		}
	}
	slices.SortStableFunc(own, func(a, b loaded) int { return cmp.Compare(b.work, a.work) })
	for _, set := range own {
		sets = append(sets, set.machines)
	}
	return sets[:min(len(sets), 1+effort/(len(f.Modes)+len(f.Crew)+8*len(f.Crews)+64*f.Machines), 256)]
}
