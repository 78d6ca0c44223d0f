package evolve

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// The papers know only the makespan. Here each job has a deadline, up to which it could be delayed
// without raising the cost, and a critical path leads to a job that ends at its deadline. Under the
// makespan these are the papers' critical paths; under tardiness they lead to the late jobs.

func (g *Graph) onlyMakespan() bool {
	o := g.objective
	return o.Tardiness == 0 && o.Tardy == 0 && o.MaxTardiness == 0 && !g.everyJobCounts()
}

// everyJobCounts reports whether no job is known to have any time to spare.
func (g *Graph) everyJobCounts() bool {
	o := g.objective
	return o.FlowTime > 0 || o.Setup > 0 || o.Moved > 0 || o.Custom != nil
}

// deadlines sets each job's deadline, and returns the last operations of the jobs that end at it.
func (g *Graph) deadlines() []int32 {
	g.Cost()
	s, o, lasts := g.shop, g.objective, g.scratch[:0]
	common := int64(flat.MaxTime)
	if o.Makespan > 0 || g.onlyMakespan() {
		common = jobshop.Makespan(g.timetable)
	}
	for j := range int32(s.Jobs) {
		last, deadline := s.Last(j), common
		if g.everyJobCounts() {
			deadline = g.end[last]
		} else if !g.onlyMakespan() {
			deadline = min(deadline, max(s.Due[j], g.end[last]))
		}
		if g.deadline[j] = deadline; g.end[last] == deadline && s.Open[j] <= last {
			lasts = append(lasts, last)
		}
	}
	return lasts
}

// holders returns the operations that keep op from starting sooner, through its job and on its
// machine. Either may be none.
func (g *Graph) holders(op int32) (job, machine int32) {
	ready, job := g.ready(op)
	if machine = g.prev[op]; machine == g.none {
		return job, machine
	}
	free := g.end[machine]
	if !g.additive {
		free = g.shop.SetUp(op, g.times.Machine[op], free, g.familyBefore(op))
	}
	if free > ready {
		job = g.none
	}
	if free < ready || machine > g.none {
		machine = g.none
	}
	return job, machine
}

// Path overwrites dst with one critical path, chosen at random, from its start to its end.
func (g *Graph) Path(dst []int32, rng *quickrand.Source) []int32 {
	dst = dst[:0]
	lasts := g.deadlines()
	if len(lasts) == 0 {
		return dst
	}
	for op := lasts[rng.IntN(len(lasts))]; op != g.none; {
		dst = append(dst, op)
		job, machine := g.holders(op)
		if op = job; job == g.none || machine != g.none && rng.IntN(2) == 0 {
			op = machine
		}
	}
	slices.Reverse(dst)
	return dst
}

// Critical overwrites dst with the operations of all critical paths, the latest first, and counts
// the paths.
func (g *Graph) Critical(dst []int32) (ops []int32, paths float64) {
	dst = dst[:0]
	clear(g.paths) // by operation, the paths from it on
	for _, last := range g.deadlines() {
		g.paths[last] = 1
	}
	for _, op := range slices.Backward(g.order) {
		if g.paths[op] == 0 {
			continue
		}
		dst = append(dst, op)
		job, machine := g.holders(op)
		if job != g.none {
			g.paths[job] += g.paths[op]
		}
		if machine != g.none && machine != job {
			g.paths[machine] += g.paths[op]
		}
		if job == g.none && machine == g.none {
			paths += g.paths[op]
		}
	}
	return dst, paths
}

// setLatest computes the latest starts that keep the deadlines. It ignores setups and calendars,
// and then errs on the late side.
func (g *Graph) setLatest() {
	latest, next := g.latest, g.next
	for _, op := range slices.Backward(g.order) {
		latest[op] = min(g.due(op), latest[next[op]]) - g.duration[op]
	}
}

// due returns the latest end that op's job allows.
func (g *Graph) due(op int32) int64 {
	if int(op)+1 < len(g.before) && g.before[op+1] == op {
		return g.latest[op+1] - g.lag[op]
	}
	return g.dueOfLast(op)
}

func (g *Graph) dueOfLast(op int32) int64 {
	s := g.shop
	due := g.deadline[s.Job[op]]
	for _, job := range s.Feeds[s.Job[op]] {
		due = min(due, g.latest[s.Open[job]]-g.lag[op])
	}
	return due
}

// Opening is a place where an operation fits without delaying a job past its deadline.
type Opening struct {
	Mode, After int32 // for Drop
	Slack       int64 // the time to spare; at 0 the operation would be critical there
}

// Openings lifts op, and overwrites dst with the other places where it fits (Wang et al., section
// 4.6). With setups or calendars it may not fit after all, and Drop may find that one closes a cycle.
func (g *Graph) Openings(dst []Opening, op int32) []Opening {
	dst = dst[:0]
	oldMode, oldAfter := g.Place(op)
	g.deadlines()
	g.Lift(op)
	g.retime()
	g.setLatest()
	ready, _ := g.ready(op)
	due := g.due(op)
	for mode := g.shop.ModeAt[op]; mode < g.shop.ModeAt[op+1]; mode++ {
		m := g.shop.Modes[mode]
		front := g.Front(m.Machine)
		if m.Duration == 0 {
			if mode != oldMode {
				dst = append(dst, Opening{mode, front, due - ready})
			}
			continue
		}
		for after := front; g.end[after]+m.Duration <= due; {
			slack := min(due, g.latest[g.next[after]]) - max(ready, g.end[after]) - m.Duration
			if slack >= 0 && (mode != oldMode || after != oldAfter) {
				dst = append(dst, Opening{mode, after, slack})
			}
			if after = g.next[after]; after == front {
				break
			}
		}
	}
	return dst
}
