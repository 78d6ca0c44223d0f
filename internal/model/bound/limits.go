package bound

import "github.com/jobshop/jobshop/internal/model/flat"

// Impossible reports whether the relaxations show that no schedule keeps the hard limits.
func Impossible(f *flat.Shop) bool {
	heads, ends := earliest(f)
	for op, latest := range f.Latest {
		if heads[op] > latest {
			return true
		}
	}
	for op, wait := range f.MaxWait {
		if f.IsFixed(int32(op)) && wait != flat.NoLimit && heads[op+1]-ends[op] > wait {
			return true
		}
	}
	for j, deadline := range f.Deadline {
		if ends[f.Last(int32(j))] > deadline {
			return true
		}
	}
	return f.Has.Deadlines && oneMachineBound(f, heads, f.TailsPast(f.Deadline)) > 0
}
