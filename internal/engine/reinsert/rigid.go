package reinsert

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// rigid is the board for the makespan of a shop in which no job may wait. A job is then one piece, and
// a schedule is a choice, for each two jobs, of one of the ranges in which their starts may differ.
// The best insertion of a job takes polynomial time (Bürgy and Gröflin, 2013).
type rigid struct {
	shop           *flat.Shop
	weight, floor  int64   // fixed work ends at floor
	offset         []int64 // by operation, from its job's start
	ready, length  []int64 // by job
	ranges         [][]offsets
	now, kept      arrangement
	banJob, banned int // the next insertion may not take that range with that job
	tail, most     []int64
	at, best       []int // by job, the range that it has with the job being inserted
	pending        []int32
	waiting        []bool
}

// offsets is a range in which one job's start may lie after another's, both ends included.
type offsets struct{ least, most int64 }

type arrangement struct {
	jobs  []int32 // those that are in, by start
	start []int64
	after []int64 // after[i*jobs+j] is how long after job i job j starts at least
}

func (a *arrangement) set(to *arrangement) {
	a.jobs, a.start, a.after = append(a.jobs[:0], to.jobs...), append(a.start[:0], to.start...), append(a.after[:0], to.after...)
}

func fitsRigid(shop *flat.Shop, w *flat.Weights) bool {
	const mostJobs, mostPairs = 100, 2_000_000 // its tables grow with the square
	has := &shop.Has
	if !fitsChains(shop, w) || !w.OnlyMakespan() || has.Flexible || has.Setups || has.Latest || has.Deadlines ||
		shop.Jobs > mostJobs || shop.Ops*shop.Ops/shop.Machines > mostPairs || shop.Ops > 5000 {
		return false
	}
	for op := range int32(shop.Ops) {
		if shop.IsFixed(op) && (shop.WaitAfter(op) != flat.NoLimit || shop.Blocks(op)) ||
			!shop.IsFixed(op) && op < shop.Last(shop.Job[op]) && shop.WaitAfter(op) != shop.Lag[op] {
			return false
		}
	}
	return true
}

func newRigid(shop *flat.Shop, w flat.Weights) *rigid {
	n := shop.Jobs
	r := &rigid{
		shop: shop, weight: w.Makespan, offset: make([]int64, shop.Ops), ready: make([]int64, n), length: make([]int64, n),
		ranges: make([][]offsets, n*n), tail: make([]int64, n), most: make([]int64, n), at: make([]int, n), best: make([]int, n),
		waiting: make([]bool, n), now: arrangement{start: make([]int64, n), after: make([]int64, n*n)},
	}
	for _, f := range shop.Fixed {
		r.floor = max(r.floor, f.End)
	}
	type use struct {
		job        int
		start, end int64
	}
	uses := make([][]use, shop.Machines)
	for j := range n {
		var at int64
		for op := shop.Open[j]; op < shop.First[j+1]; op++ {
			mode := shop.Modes[shop.ModeAt[op]]
			r.offset[op], r.length[j], r.ready[j] = at, at+mode.Duration, max(r.ready[j], shop.EarliestOf(op)-at)
			if at += mode.Duration + shop.Lag[op]; mode.Duration > 0 {
				u := use{j, r.offset[op], r.length[j]}
				if shop.Blocks(op) {
					u.end = at
				}
				uses[mode.Machine], r.ready[j] = append(uses[mode.Machine], u), max(r.ready[j], shop.Free[mode.Machine]-u.start)
			}
		}
	}
	clashes := make([][]calendar.Span, n*n)
	for _, queue := range uses {
		for _, a := range queue {
			for _, b := range queue {
				clashes[a.job*n+b.job] = append(clashes[a.job*n+b.job], calendar.Span{Start: a.start - b.end + 1, End: a.end - b.start})
			}
		}
	}
	for pair, spans := range clashes {
		least := int64(-never)
		for _, clash := range calendar.Merge(spans) {
			r.ranges[pair], least = append(r.ranges[pair], offsets{least, clash.Start - 1}), clash.End
		}
		r.ranges[pair] = append(r.ranges[pair], offsets{least, never})
	}
	return r
}

// rangeOf returns the range in which job j starts after job i.
func (r *rigid) rangeOf(i, j int32) int {
	apart := r.now.start[j] - r.now.start[i]
	return slices.IndexFunc(r.ranges[int(i)*r.shop.Jobs+int(j)], func(o offsets) bool { return apart <= o.most })
}

func (r *rigid) tie(i, j int32, k int) {
	n := int32(r.shop.Jobs)
	o := r.ranges[i*n+j][k]
	r.now.after[i*n+j], r.now.after[j*n+i] = o.least, -o.most
}

func (r *rigid) load(t *flat.Times) int64 {
	a := &r.now
	a.jobs = a.jobs[:0]
	for j := range int32(r.shop.Jobs) {
		if op := r.shop.Open[j]; op <= r.shop.Last(j) {
			a.start[j] = t.Start[op]
			for _, i := range a.jobs {
				r.tie(i, j, r.rangeOf(i, j))
			}
			a.jobs = append(a.jobs, j)
		}
	}
	r.sort()
	r.findStarts()
	return r.weight * r.makespan()
}

func (r *rigid) write(t *flat.Times) {
	for _, j := range r.kept.jobs {
		for op := r.shop.Open[j]; op <= r.shop.Last(j); op++ {
			m, start := r.shop.Modes[r.shop.ModeAt[op]], r.kept.start[j]+r.offset[op]
			t.Machine[op], t.Start[op], t.End[op] = m.Machine, start, start+m.Duration
		}
	}
}

func (r *rigid) keep() { r.kept.set(&r.now) }

func (r *rigid) revert() { r.now.set(&r.kept) }

func (r *rigid) span(job int32) (start, end int64) {
	return r.kept.start[job], r.kept.start[job] + r.length[job]
}

func (r *rigid) move(jobs []int32, limit int64, rng *quickrand.Source) (cost int64, ok bool) {
	r.remove(jobs, rng)
	r.findStarts()
	for _, job := range jobs {
		if cost, ok = r.insert(job, limit); !ok {
			break
		}
	}
	return cost, ok
}

func (r *rigid) remove(jobs []int32, rng *quickrand.Source) {
	a := &r.now
	at := slices.Index(a.jobs, jobs[0])
	a.jobs, r.banJob = slices.DeleteFunc(a.jobs, func(j int32) bool { return slices.Contains(jobs, j) }), -1
	if len(a.jobs) > 0 && (len(jobs) == 1 || rng.IntN(2) == 0) {
		other := a.jobs[min(max(at+rng.IntN(4)-2, 0), len(a.jobs)-1)]
		r.banJob, r.banned = int(other), r.rangeOf(jobs[0], other)
	}
}

func (r *rigid) sort() {
	jobs, start := r.now.jobs, r.now.start
	for i, j := range jobs {
		for ; i > 0 && start[jobs[i-1]] > start[j]; i-- {
			jobs[i] = jobs[i-1]
		}
		jobs[i] = j
	}
}

func (r *rigid) makespan() int64 {
	makespan := r.floor
	for _, j := range r.now.jobs {
		makespan = max(makespan, r.now.start[j]+r.length[j])
	}
	return makespan
}

func (r *rigid) findStarts() {
	for _, j := range r.now.jobs {
		r.now.start[j], r.waiting[j] = r.ready[j], true
	}
	r.spread()
}

// spread passes on the starts of the waiting jobs.
func (r *rigid) spread() {
	a, n := &r.now, r.shop.Jobs
	for k := 0; k < len(a.jobs); {
		i := a.jobs[k]
		if k++; !r.waiting[i] {
			continue
		}
		r.waiting[i] = false
		start, after := a.start[i], a.after[int(i)*n:][:n]
		for at, j := range a.jobs {
			if a.start[j] < start+after[j] {
				a.start[j], r.waiting[j], k = start+after[j], true, min(k, at)
			}
		}
	}
}

func (r *rigid) findTails() {
	a, n := &r.now, int32(r.shop.Jobs)
	for _, j := range a.jobs {
		r.tail[j], r.waiting[j] = r.length[j], true
	}
	for k := len(a.jobs) - 1; k >= 0; {
		j := a.jobs[k]
		if k--; !r.waiting[j] {
			continue
		}
		r.waiting[j] = false
		for at, i := range a.jobs {
			if tail := r.tail[j] + a.after[i*n+j]; r.tail[i] < tail {
				r.tail[i], r.waiting[i], k = tail, true, max(k, at)
			}
		}
	}
}

// insert starts with the job before all others, and lets it slide through them no further than it
// must to keep the limit. After each success it lowers the limit and goes on.
func (r *rigid) insert(job int32, limit int64) (cost int64, ok bool) {
	r.findTails()
	a, ranges := &r.now, r.ranges[int(job)*r.shop.Jobs:]
	for _, j := range a.jobs {
		r.most[j], r.at[j] = never, len(ranges[j])-1
	}
	start, best := r.ready[job], int64(0)
	for limit, least := min(limit/r.weight, never/2), r.makespan(); limit >= least; {
		if start = r.slide(job, start, limit); start+r.length[job] > limit {
			break
		}
		tail := r.length[job]
		for _, j := range a.jobs {
			tail = max(tail, ranges[j][r.at[j]].least+r.tail[j])
		}
		copy(r.best, r.at)
		limit, best, ok = start+tail-1, start, true
	}
	if r.banJob = -1; !ok {
		return 0, false
	}
	for _, j := range a.jobs {
		r.tie(job, j, r.best[j])
	}
	a.jobs, a.start[job], r.waiting[job] = append(a.jobs, job), best, true
	r.spread()
	r.sort()
	return r.weight * r.makespan(), true
}

// slide lowers how long after the job each other one starts at most, until all lie in a range and end
// by the limit. It returns the job's start, which is too late if they cannot.
func (r *rigid) slide(job int32, start, limit int64) int64 {
	a, n := &r.now, int32(r.shop.Jobs)
	ranges := r.ranges[job*n:]
	for was := int64(-1); start != was && start+r.length[job] <= limit; {
		was, r.pending = start, r.pending[:0]
		for _, j := range a.jobs {
			if r.most[j] = min(r.most[j], limit-r.tail[j]-start); r.most[j] < ranges[j][r.at[j]].least || int(j) == r.banJob && r.at[j] == r.banned {
				r.pending = append(r.pending, j)
			}
		}
		for next := 0; next < len(r.pending); next++ {
			j := r.pending[next]
			r.waiting[j] = false
			for r.most[j] < ranges[j][r.at[j]].least || int(j) == r.banJob && r.at[j] == r.banned {
				if r.at[j]--; r.at[j] < 0 {
					clear(r.waiting)
					return never
				}
				r.most[j] = min(r.most[j], ranges[j][r.at[j]].most)
			}
			start = max(start, a.start[j]-r.most[j])
			for _, i := range a.jobs {
				if most := r.most[j] - a.after[i*n+j]; most < r.most[i] {
					if r.most[i] = most; !r.waiting[i] {
						r.pending, r.waiting[i] = append(r.pending, i), true
					}
				}
			}
		}
	}
	return start
}
