package bound

import "github.com/jobshop/jobshop/internal/model/flat"

// Impossible reports whether the relaxations show that no schedule keeps the hard limits.
func Impossible(f *flat.Shop) bool {
	r := relax(f)
	for op := range int32(f.Ops) {
		j := f.Job[op]
		if !r.due(op) {
			continue
		}
		if r.heads[op] > f.LatestOf(op) || r.ends[op] > f.DeadlineOf(j) {
			return true
		}
		if op == f.Open[j] && op > f.First[j] && !f.Branches(j) && r.heads[op]-r.ends[op-1] > f.WaitAfter(op-1) {
			return true
		}
	}
	return f.Has.Deadlines && r.oneResourceBound(f.TailsPast(f.Deadline)) > 0
}
