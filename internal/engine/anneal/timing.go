package anneal

import (
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// retime recomputes the ends from order[lo] on. It gives what flat.Shop.Place would.
func (s *state) retime(lo int) {
	nodes, end := s.nodes, s.end
	if has := &s.shop.Has; !has.Calendars && !has.Assembly {
		for _, v := range s.order[lo:] {
			n := &nodes[v]
			end[v] = max(end[v-1]+n.wait, end[n.prev]+n.setup) + n.dur
		}
		return
	}
	for _, v := range s.order[lo:] {
		n := &nodes[v]
		ready, free := end[v-1]+n.wait, end[n.prev]
		if n.needs != 0 {
			ready, _ = s.ready(v)
		}
		start := max(ready, free+n.setup)
		if n.setup == 0 {
			free = start
		}
		if end[v] = start + n.dur; free < n.open.Start || end[v] > n.open.End {
			end[v] = s.place(v, ready, end[n.prev])
		}
	}
}

// place times a node that may touch closed time.
func (s *state) place(v int32, ready, free int64) int64 {
	n, h := &s.nodes[v], &s.hours[v]
	if n.machine == 0 {
		return ready
	}
	if n.open.End == 0 { // the hours are another machine's
		*h = calendar.Hours{}
	}
	end, open := h.Place(s.shop.Calendar[n.machine-1], ready, free, n.setup, n.dur, s.shop.Resumable[n.op])
	n.open = open
	return end
}

// ready returns when v's job lets it start, and the node that it waits for longest.
func (s *state) ready(v int32) (at int64, by int32) {
	at, by = s.end[v-1]+s.nodes[v].wait, v-1
	for _, u := range s.needs[s.nodes[v].needs] {
		if t := s.end[u] + s.shop.Lag[s.nodes[u].op]; t > at {
			at, by = t, u
		}
	}
	return at, by
}

// costs holds the objectives that depend on when jobs are complete: the two maxima, and the sums
// with their weights applied.
type costs struct{ makespan, worst, sum int64 }

func (c costs) with(j *job, done int64) costs {
	late := max(0, done-j.due)
	return costs{max(c.makespan, done), max(c.worst, late), c.sum + j.perLate*late + j.ifLate*min(late, 1) + j.perTick*(done-j.release)}
}

// jobOf returns a job's terms in the cost.
func (s *state) jobOf(id int32) job {
	w, weight := &s.weights, s.shop.Weight[id]
	return job{release: s.shop.Release[id], due: s.shop.Due[id], perLate: w.Tardiness * weight, ifLate: w.Tardy * weight, perTick: w.FlowTime * weight}
}

// settle sums up the jobs that are all fixed, so that the whole shop's cost is the true one, and
// prices a machine's time. A region that ends early is worth more if it hands its machines over
// sooner: the jobs that follow gain by it, about one for each machine.
func (s *state) settle(r Region) {
	shop, w := s.shop, s.weights
	s.settled, s.price = costs{}, w.Makespan+w.MaxTardiness+w.Tardiness+w.FlowTime
	if len(r.Order)+len(shop.Fixed) < shop.Ops {
		return
	}
	for _, f := range shop.Fixed {
		if j := shop.Job[f.Op]; f.Op == shop.Last(j) {
			s.settled = s.settled.with(new(s.jobOf(j)), f.End)
		}
	}
}

// cost returns the cost of the current ends, or flat.MaxTime if they delay what follows the region.
func (s *state) cost() int64 {
	c, setups, handover := s.settled, s.setups, int64(0)
	for i := range s.jobs {
		j := &s.jobs[i]
		done := s.end[j.last]
		if done > j.limit {
			return flat.MaxTime
		}
		if j.complete {
			c = c.with(j, done)
		}
	}
	for _, e := range s.exits {
		m, last := e.sentinel-1, s.nodes[e.sentinel].prev
		setup := s.shop.Setups[m].Between(s.nodes[last].family, e.family)
		free := s.end[last] + setup
		if free > e.start || e.opened+setup > e.start && s.shop.Calendar[m].Add(s.end[last], setup) > e.start {
			return flat.MaxTime
		}
		setups, handover = setups+setup, handover+free-e.start
	}
	w := &s.weights
	return w.Makespan*c.makespan + w.MaxTardiness*c.worst + c.sum + w.Setup*setups + s.price*handover
}
