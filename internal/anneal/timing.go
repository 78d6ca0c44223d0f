package anneal

import "github.com/jobshop/jobshop/internal/flat"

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
			end[v] = s.place(n, ready, end[n.prev])
		}
	}
}

// place times a node by its calendar, and notes the working time around it for next time.
func (s *state) place(n *node, ready, free int64) int64 {
	if n.machine == 0 {
		return ready
	}
	memo := &s.memos[n.op&memoMask]
	if key := (timing{n.mode + 1, n.setup, max(ready, free), free}); memo.timing != key {
		c := s.shop.Calendar[n.machine-1]
		start, end := c.Place(max(ready, c.Add(free, n.setup)), n.dur, s.shop.Resumable[n.op])
		memo.timing, memo.end = key, end
		if start < n.open.Start || start >= n.open.End {
			n.open = c.Stretch(start)
		} else if free < n.open.Start {
			if around := c.Stretch(free); around.End == n.open.End {
				n.open = around
			}
		}
	}
	return memo.end
}

// timing is all that decides when an operation ends.
type timing struct {
	mode               int32 // plus 1, so that the zero value matches nothing
	setup, ready, free int64
}

// memo is the last answer of a calendar. An operation that waits for a shift asks the same
// question after most moves.
type memo struct {
	timing
	end int64
}

const memoMask = 1<<12 - 1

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

// costs holds the objectives that depend on when jobs are complete.
type costs struct{ makespan, tardiness, tardy, worst, flow int64 }

func (c costs) with(done, release, due, weight int64) costs {
	late := max(0, done-due)
	return costs{
		max(c.makespan, done), c.tardiness + weight*late, c.tardy + weight*min(late, 1),
		max(c.worst, late), c.flow + weight*(done-release),
	}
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
			s.settled = s.settled.with(f.End, shop.Release[j], shop.Due[j], shop.Weight[j])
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
			c = c.with(done, j.release, j.due, j.weight)
		}
	}
	for _, e := range s.exits {
		m, last := e.sentinel-1, s.nodes[e.sentinel].prev
		setup := s.shop.Setups[m].Between(s.nodes[last].family, s.shop.Family[e.op])
		free := s.end[last] + setup
		if free > e.start || setup > 0 && s.shop.Calendar[m].Add(s.end[last], setup) > e.start {
			return flat.MaxTime
		}
		setups, handover = setups+setup, handover+free-e.start
	}
	w := &s.weights
	return w.Makespan*c.makespan + w.Tardiness*c.tardiness + w.Tardy*c.tardy + w.MaxTardiness*c.worst +
		w.FlowTime*c.flow + w.Setup*setups + s.price*handover
}
