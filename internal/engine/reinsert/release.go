package reinsert

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// exodus orders the work of the jobs whose fixed operations block machines. They may have to swap
// machines, so they go together: each as far as it can, and where all are stuck, those that wait for
// each other at once.
type exodus struct {
	flat.Builder
	plan    flat.Plan
	jobs    []int32         // that are not yet complete
	holding map[int32]int32 // by job, the machine that it blocks
	held    []int32         // by machine, how many jobs do
}

// release books those jobs, and all that they need.
func (d *diary) release() {
	s, t := d.shop, &d.times
	e := exodus{plan: flat.Plan{Mode: make([]int32, s.Ops)}, holding: map[int32]int32{}, held: make([]int32, s.Machines)}
	for op := range int32(s.Ops) {
		e.plan.Mode[op] = s.Shortest(op)
	}
	for machine, holders := range d.holders {
		for _, op := range holders {
			e.holding[s.Job[op]], d.in[s.Job[op]] = machine, true
		}
		e.held[machine] = int32(len(holders))
	}
	for _, j := range slices.Backward(s.JobOrder) {
		if d.in[j] {
			e.jobs = append(e.jobs, j)
			for _, needed := range s.Needs[j] {
				d.in[needed] = true
			}
		}
	}
	flat.SortByKey(e.jobs, s.Ready)
	for e.Reset(t); len(e.jobs) > 0; {
		e.step()
	}
	if d.timer.Waits = nil; !d.timer.Time(t, e.plan) {
		d.timer.Waits = slices.Repeat([]int64{flat.NoLimit}, s.Ops)
		d.timer.Time(t, e.plan)
	}
	d.refill(e.plan.Order)
}

func (e *exodus) step() {
	if i := slices.IndexFunc(e.jobs, func(j int32) bool { return e.Available(j) && e.unheld(j) >= 0 }); i >= 0 {
		e.advance(e.jobs[i], e.unheld(e.jobs[i]))
	} else {
		for _, job := range e.deadlock() {
			e.advance(job, e.plan.Mode[e.Next[job]])
		}
	}
	e.jobs = slices.DeleteFunc(e.jobs, func(j int32) bool { return e.Next[j] > e.Shop.Last(j) })
}

func (e *exodus) advance(job, mode int32) {
	op, m := e.Next[job], e.Shop.Modes[mode]
	if machine, holds := e.holding[job]; holds {
		e.held[machine]--
		delete(e.holding, job)
	}
	if e.Append(op, mode); e.Shop.Blocks(op) && m.Duration > 0 {
		e.holding[job], e.held[m.Machine] = m.Machine, e.held[m.Machine]+1
	}
	e.plan.Order, e.plan.Mode[op] = append(e.plan.Order, op), mode
}

// unheld returns the best mode of a job's next operation whose machine no other job blocks, or -1.
func (e *exodus) unheld(job int32) (best int32) {
	s, op := e.Shop, e.Next[job]
	own, holds := e.holding[job]
	best, soonest := -1, int64(never)
	for mode := s.ModeAt[op]; mode < s.ModeAt[op+1]; mode++ {
		m := s.Modes[mode]
		free := m.Duration == 0 || e.held[m.Machine] == 0 || holds && own == m.Machine && e.held[own] == 1
		if _, end := e.Try(op, mode); free && end < soonest {
			best, soonest = mode, end
		}
	}
	return best
}

// deadlock returns jobs of which each waits for the machine that the next one holds, round a ring if
// there is one.
func (e *exodus) deadlock() (ring []int32) {
	for i := slices.IndexFunc(e.jobs, e.Available); i >= 0; {
		job := e.jobs[i]
		if at := slices.Index(ring, job); at >= 0 {
			return ring[at:]
		}
		ring = append(ring, job)
		wanted := e.Shop.Modes[e.plan.Mode[e.Next[job]]].Machine
		i = slices.IndexFunc(e.jobs, func(j int32) bool {
			machine, holds := e.holding[j]
			return holds && machine == wanted && j != job && e.Available(j)
		})
	}
	return ring[len(ring)-1:]
}
