package reinsert

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Mend returns a plan like the given one that keeps the hard limits, or breaks them as little as it
// quickly can. Its NotBefore holds its starts, and its cost is under the weights, which should have a Fine.
//
// That is the plan itself if it has such a timing. Otherwise it inserts the jobs one by one, in the order
// in which the plan completes them, in O(N log N). If the machines never close, that keeps every
// longest wait and all blocking, unless setups or fixed work stand in the way. Once stopped reports true,
// it fills no more gaps.
func Mend(shop *flat.Shop, w flat.Weights, plan flat.Plan, stopped func() bool) flat.Plan {
	d := newDiary(shop, w)
	d.stopped = stopped
	return d.mend(plan)
}

func (d *diary) mend(plan flat.Plan) flat.Plan {
	s, t := d.shop, &d.times
	d.timer.Hasty, d.timer.Waits = s.Ops > 1000, nil
	timed := d.timer.Time(t, plan)
	best := pinned(t, d.weights.Of(t))
	if t.Excess() == 0 {
		return best
	}
	key := make([]int64, s.Jobs)
	for j := range key {
		key[j] = t.End[s.Last(int32(j))]
	}
	for _, urgentFirst := range []bool{false, true} {
		if urgentFirst && !d.urgency(key) {
			break
		}
		jobs := slices.Clone(s.JobOrder)
		flat.SortByKey(jobs, key)
		d.construct(jobs)
		// The search needs a plan that holds, even if another breaks the limits less.
		if cost := d.weights.Of(t); cost < best.Cost || !timed && holds(t) {
			best, timed = pinned(t, cost), holds(t)
		}
		if t.Excess() == 0 {
			break
		}
	}
	return best
}

// urgency lowers the keys of jobs that have a deadline or a latest start, and of those that they need,
// below all others and in the order of those dates. It reports whether there are any.
func (d *diary) urgency(key []int64) (found bool) {
	s, t := d.shop, &d.times
	for _, j := range slices.Backward(s.JobOrder) {
		date := s.DeadlineOf(j)
		for op := s.Open[j]; op <= s.Last(j); op++ {
			date = min(date, s.LatestOf(op), t.WaitEnds(op))
		}
		if date != flat.NoLimit {
			key[j], found = date-never, true
		}
		for _, fed := range s.Feeds[j] {
			key[j] = min(key[j], key[fed])
		}
	}
	return found
}

// construct fills the times by inserting the jobs in a given order.
func (d *diary) construct(jobs []int32) {
	s := d.shop
	d.fillIn(false)
	d.release()
	d.reach, d.turn = max(16, 20_000_000/s.Ops/(1+len(s.Modes)/s.Ops)/4), 0
	rng := quickrand.Source(1)
	for i, job := range jobs {
		if i%16 == 0 && d.stopped != nil && d.stopped() {
			d.reach = 1
		}
		if !d.in[job] && s.Open[job] <= s.Last(job) {
			d.force(job, &rng)
		}
		d.in[job] = true
	}
}

// force inserts a job, and breaks its longest waits if it finds no other way.
func (d *diary) force(job int32, rng *quickrand.Source) {
	s, reach := d.shop, d.reach
	length := int(s.Last(job) - s.Open[job] + 1)
	if d.insert(job, wish{}, length*(100+4*min(reach, s.Jobs))) {
		return
	}
	// Behind all other work, only the calendars and the job's own setups can be in the way.
	defer func() { d.reach = reach }()
	d.reach = 0
	for grace := int64(0); grace < never/8; grace = max(4*grace, int64(d.mean)/16, 1) {
		for try := range 12 {
			if d.turn = try; d.insert(job, wish{grace: grace, noise: float64(try) * float64(s.Horizon), rng: rng}, 100*length) {
				return
			}
			if !s.Has.Flexible && !s.Has.Helpers {
				break
			}
		}
	}
	d.insert(job, wish{grace: never}, 100*length)
}

// release books the jobs whose fixed work blocks a machine. They may have to swap machines, so they
// go together: each as far as it can, and where all are stuck, those that wait for each other at once.
func (d *diary) release() {
	s, t := d.shop, &d.times
	plan := flat.Plan{Mode: make([]int32, s.Ops)}
	for op := range int32(s.Ops) {
		plan.Mode[op] = s.Shortest(op)
	}
	var jobs []int32
	holding, held := make(map[int32]int32), make([]int32, s.Machines) // by job its machine, and by machine how many hold it
	for _, f := range s.Fixed {
		if job := s.Job[f.Op]; s.Blocks(f.Op) && f.End > f.Start {
			holding[job], held[f.Machine], d.in[job] = f.Machine, held[f.Machine]+1, true
		}
	}
	for _, j := range slices.Backward(s.JobOrder) {
		if d.in[j] {
			jobs = append(jobs, j)
			for _, needed := range s.Needs[j] {
				d.in[needed] = true
			}
		}
	}
	flat.SortByKey(jobs, s.Ready)
	b := &d.builder
	b.Reset(t)
	advance := func(job, mode int32) {
		op, m := b.Next[job], s.Modes[mode]
		if machine, ok := holding[job]; ok {
			held[machine]--
			delete(holding, job)
		}
		if b.Append(op, mode); s.Blocks(op) && m.Duration > 0 {
			holding[job], held[m.Machine] = m.Machine, held[m.Machine]+1
		}
		plan.Order, plan.Mode[op] = append(plan.Order, op), mode
	}
	unheld := func(job int32) (best int32) {
		best, soonest := -1, int64(never)
		for op, mode := b.Next[job], s.ModeAt[b.Next[job]]; mode < s.ModeAt[op+1]; mode++ {
			m := s.Modes[mode]
			own, holds := holding[job]
			if _, end := b.Try(op, mode); end < soonest && (m.Duration == 0 || held[m.Machine] == 0 || holds && own == m.Machine && held[own] == 1) {
				best, soonest = mode, end
			}
		}
		return best
	}
	for len(jobs) > 0 {
		if i := slices.IndexFunc(jobs, func(j int32) bool { return b.Available(j) && unheld(j) >= 0 }); i >= 0 {
			advance(jobs[i], unheld(jobs[i]))
		} else {
			for _, job := range d.deadlock(jobs, holding, plan.Mode) {
				advance(job, plan.Mode[b.Next[job]])
			}
		}
		jobs = slices.DeleteFunc(jobs, func(j int32) bool { return b.Next[j] > s.Last(j) })
	}
	if d.timer.Waits = nil; !d.timer.Time(t, plan) {
		d.timer.Waits = slices.Repeat([]int64{flat.NoLimit}, s.Ops)
		d.timer.Time(t, plan)
		d.timer.Waits = nil
	}
	d.refill(plan.Order)
}

// deadlock returns jobs of which each waits for the machine that the next one holds, round a ring if
// there is one.
func (d *diary) deadlock(jobs []int32, holding map[int32]int32, mode []int32) (ring []int32) {
	b := &d.builder
	for i := slices.IndexFunc(jobs, b.Available); i >= 0; {
		job := jobs[i]
		if at := slices.Index(ring, job); at >= 0 {
			return ring[at:]
		}
		ring = append(ring, job)
		wanted := d.shop.Modes[mode[b.Next[job]]].Machine
		i = slices.IndexFunc(jobs, func(j int32) bool {
			machine, holds := holding[j]
			return holds && machine == wanted && j != job && b.Available(j)
		})
	}
	return ring[len(ring)-1:]
}
