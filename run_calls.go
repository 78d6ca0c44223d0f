package jobshop

import (
	"math"
)

// call is one use of a hook or of a run's stopping rules. All those of one Solve go through one
// queue. They are posted under the run's lock, which keeps them in order, and made outside it, which
// lets them use the run.
type call struct {
	run       *Run
	progress  Progress
	schedule  *Timetable
	onImprove func(Progress, Schedule)
	hook      func(Progress) // with neither hook, the call asks the rules
}

func (c call) Call() {
	switch {
	case c.onImprove != nil:
		c.onImprove(c.progress, c.schedule.Clone())
	case c.hook != nil:
		c.hook(c.progress)
	default:
		c.run.askRules()
	}
}

// announce posts one kind of hook, of r and of the runs that it is a stage of, and reports whether
// there was any. The caller holds the lock.
func (r *Run) announce(kind func(Hooks) call) (posted bool) {
	for run := r; run != nil; run = run.parent {
		for _, hooks := range run.config.hooks {
			if c := kind(hooks); c.hook != nil || c.onImprove != nil {
				run.refresh()
				c.run, c.progress, c.schedule, posted = run, run.shown(), r.best.schedule, true
				r.problem.calls.Post(c)
			}
		}
	}
	return posted
}

func (r *Run) askRules() {
	var reason Reason
	r.best.Lock()
	r.refresh()
	p := r.shown()
	r.best.Unlock()
	for _, stop := range r.config.rules {
		if stop.rule(p) {
			reason = stop.name
			break
		}
	}
	r.best.Lock()
	defer r.best.Unlock()
	r.asking--
	r.end(reason)
}

// origin tells who may be calling a method of a run.
type origin bool

const (
	fromLoop     origin = false // the optimizer's own goroutine, outside any hook or rule
	fromAnywhere origin = true
)

// flush makes the posted calls. If a hook or rule that may hold r is under way, this could be its
// goroutine, so they are left to follow it. The caller does not hold the lock.
func (r *Run) flush(from origin) {
	r.problem.calls.Flush(func(c call) bool {
		for run := c.run; from == fromAnywhere && run != nil; run = run.host {
			if run.best == r.best {
				return true
			}
		}
		return false
	})
}

// guarded returns the objective with custom costs whose panic ends the run as that of a hook does,
// whichever goroutine asks for a cost. Only a caller of Rethrow may use it.
func (p *problem) guarded() Objective {
	return p.objective.wrapped(func(custom func(Schedule) int64) func(Schedule) int64 {
		return func(s Schedule) int64 {
			cost := int64(math.MaxInt64)
			p.calls.Do(func() { cost = custom(s) })
			return cost
		}
	})
}
