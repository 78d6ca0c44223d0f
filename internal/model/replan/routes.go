package replan

import (
	"cmp"
	"slices"
)

// declined reports whether the old schedule leaves out the job at an old position, which may be -1.
func (m *Matching) declined(oldJob int) bool { return oldJob >= 0 && m.before.Declined(int32(oldJob)) }

// omitUnchosen leaves out the jobs that were declined and still may be, and all routes of a job but one:
// that which has begun, or else the old one, or else the first.
func (r *replanner) omitUnchosen() {
	f := r.f
	if !f.Has.Absences() {
		return
	}
	routes, wanted := make([]int32, f.Jobs), make([]bool, f.Jobs)
	copy(routes, f.Begun)
	for _, report := range r.Reports {
		if j := f.Job[report.Op]; report.Status != NotStarted {
			routes[j], wanted[j] = cmp.Or(routes[j], f.RouteOf(report.Op)), true
		}
	}
	for _, op := range r.Old.ByStart() { // new operations come last
		if !f.RuledOut(op) {
			routes[f.Job[op]] = cmp.Or(routes[f.Job[op]], f.RouteOf(op))
		}
	}
	var pending []int32
	for j := range int32(f.Jobs) {
		if wanted[j] || !f.Declinable(j) || int(j) >= len(r.Jobs) || !r.declined(r.Jobs[j]) {
			wanted[j], pending = true, append(pending, j)
		}
	}
	for i := 0; i < len(pending); i++ {
		j := pending[i]
		needed := slices.Clone(f.Needs[j])
		for op := f.First[j]; op < f.First[j+1]; op++ {
			for _, other := range f.LinksOf(op) {
				if f.OnRoute(op, routes[j]) {
					needed = append(needed, f.Job[other])
				}
			}
		}
		for _, other := range needed {
			if !wanted[other] {
				wanted[other], pending = true, append(pending, other)
			}
		}
	}
	for op, j := range f.Job {
		if !wanted[j] || !f.OnRoute(int32(op), routes[j]) {
			r.slots.Omit(int32(op))
		}
	}
}
