package flat

import "slices"

// Tails returns, for each unfixed operation, the least time from its end until its job, and all jobs
// that are sure to wait for it, are complete.
func (s *Shop) Tails() []int64 { return s.TailsPast(make([]int64, s.Jobs)) }

// TailsPast is like Tails, but counts each job's completion from its own date. With due dates, an
// operation's end plus its tail bounds the greatest lateness.
func (s *Shop) TailsPast(dates []int64) []int64 {
	tails, required := slices.Repeat([]int64{-MaxTime}, s.Ops), s.Required()
	whole := slices.Repeat([]int64{-MaxTime}, s.Jobs) // the tail of a job's start
	fed := make([]int64, s.Jobs)                      // that of its completion, through the jobs that wait for it
	known, arcs := make([]bool, s.Jobs), s.branchArcs(false)
	for _, op := range slices.Backward(s.Topological()) {
		j := s.Job[op]
		if s.IsFixed(op) || s.RuledOut(op) {
			tails[op] = 0
			continue
		}
		if !known[j] {
			known[j], fed[j] = true, -MaxTime
			for _, next := range s.Feeds[j] {
				if required[next] {
					fed[j] = max(fed[j], whole[next])
				}
			}
		}
		nexts, sure := s.neighbours(op, arcs, 1)
		tail := max(-dates[j], fed[j])
		if len(nexts) == 0 {
			tail = max(-dates[j], s.Lag[op]+fed[j])
		} else if sure {
			least := int64(MaxTime)
			for _, next := range nexts {
				least = min(least, s.LeastDelay(op, next)+s.Lot(op, s.Quickest(next))+tails[next])
			}
			tail = max(tail, least)
		}
		tails[op] = max(tails[op], tail)
		if s.Certain(op) {
			whole[j] = max(whole[j], s.Quickest(op)+tails[op])
		}
		for _, other := range s.LinksOf(op) {
			if !s.IsFixed(other) && (required[j] || s.Job[other] == j) && s.DoneWith(op, other) {
				tails[other] = max(tails[other], s.LeastDelay(other, op)+s.Quickest(op)+tails[op])
			}
		}
	}
	return tails
}

// Quickest returns the duration of op's quickest mode.
func (s *Shop) Quickest(op int32) int64 { return s.Modes[s.Shortest(op)].Duration }

// DoneWith reports whether op is done whenever its job and the other operation are.
func (s *Shop) DoneWith(op, other int32) bool {
	return s.Certain(op) || s.Job[op] == s.Job[other] && s.Route[op] == s.Route[other]
}

// LeastDelay returns a lag and travel time from one operation to another that no choice of modes can beat.
func (s *Shop) LeastDelay(from, to int32) int64 {
	const mostPairs = 256
	if !s.Has.Travel || len(s.ModesOf(from))*len(s.ModesOf(to)) > mostPairs {
		return s.Lag[from]
	}
	least := int64(MaxTime)
	for _, a := range s.ModesOf(from) {
		for _, b := range s.ModesOf(to) {
			least = min(least, s.TravelTime(a.Machine, b.Machine))
		}
	}
	return s.Lag[from] + least
}

// branchArcs lists, for the operations of jobs that branch, those that can come next in their chain, or
// those that can come before.
func (s *Shop) branchArcs(backwards bool) *arcLists {
	arcs := new(arcLists)
	if s.Has.Branches() {
		arcs.of = make([][]int32, s.Ops)
	}
	for j := int32(0); arcs.of != nil && int(j) < s.Jobs; j++ {
		for from, to := range s.ChainArcs(j) {
			if backwards {
				from, to = to, from
			}
			arcs.of[from] = append(arcs.of[from], to)
		}
	}
	return arcs
}

type arcLists struct {
	of  [][]int32 // by operation; nil if every job is one chain
	one [1]int32
}

// neighbours returns the operations that can be next to op in its chain, in the direction 1 or -1 of the
// arcs, and whether one of them surely is.
func (s *Shop) neighbours(op int32, arcs *arcLists, direction int32) (ops []int32, sure bool) {
	j := s.Job[op]
	if arcs.of == nil {
		arcs.one[0] = op + direction
		if arcs.one[0] < s.First[j] || arcs.one[0] > s.Last(j) {
			return nil, false
		}
		return arcs.one[:], true
	}
	ops = arcs.of[op]
	switch {
	case len(ops) == 0:
		return nil, false
	case !s.Certain(op) || !s.Has.Routes || s.Routes[j] == 0 || s.Begun[j] != 0:
		return ops, true
	case direction < 0:
		return ops, len(ops) == int(s.Routes[j]) || slices.ContainsFunc(ops, s.Certain)
	}
	return ops, len(ops) == int(s.Routes[j]) || s.Certain(op+1)
}

// Predecessors returns a function that tells which operations can come directly before one in its chain,
// and whether one of them surely does. Each list is good until the next call.
func (s *Shop) Predecessors() func(op int32) (ops []int32, sure bool) {
	arcs := s.branchArcs(true)
	return func(op int32) ([]int32, bool) { return s.neighbours(op, arcs, -1) }
}
