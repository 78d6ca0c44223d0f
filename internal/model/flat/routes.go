package flat

import (
	"iter"
	"slices"
)

// NoPenalty is the penalty of a job that cannot be declined.
const NoPenalty = -1

// Lists holds a list for each operation, end to end. The zero value has only empty ones.
type Lists[E any] struct {
	all []E
	at  []int32 // operation o's are all[at[o]:at[o+1]]; it ends with the last that has any
}

// Add appends to an operation's list. Operations come in rising order.
func (l *Lists[E]) Add(op int32, element E) {
	for len(l.at) < int(op)+2 {
		l.at = append(l.at, int32(len(l.all)))
	}
	l.all = append(l.all, element)
	l.at[op+1]++
}

// Of returns an operation's list.
func (l *Lists[E]) Of(op int32) []E {
	if int(op)+1 >= len(l.at) {
		return nil
	}
	return l.all[l.at[op]:l.at[op+1]]
}

// LinksOf returns the operations that an unfixed one also waits for, fixed ones too, in rising order.
// A link to an absent one binds nothing, unless that one's whole job is declined.
func (s *Shop) LinksOf(op int32) []int32 { return s.Links.Of(op) }

// TravelTime returns the time that a job takes from one machine to another.
func (s *Shop) TravelTime(from, to int32) int64 {
	if !s.Has.Travel {
		return 0
	}
	return s.Travel.Between(s.Site[from], s.Site[to])
}

// BeginsChain reports whether op is marked as parallel to the operations before it.
func (s *Shop) BeginsChain(op int32) bool { return s.Parallel != nil && s.Parallel[op] }

// RouteOf returns op's route, or 0 if it is in all.
func (s *Shop) RouteOf(op int32) int32 {
	if s.Route == nil {
		return 0
	}
	return s.Route[op]
}

// OnRoute reports whether op is done when its job takes the given route.
func (s *Shop) OnRoute(op, route int32) bool { return s.RouteOf(op) == 0 || s.Route[op] == route }

// RuledOut reports whether fixed work commits op's job to another route.
func (s *Shop) RuledOut(op int32) bool {
	if !s.Has.Routes {
		return false
	}
	job := s.Job[op]
	return s.Route[op] > s.Routes[job] || s.Begun[job] != 0 && !s.OnRoute(op, s.Begun[job])
}

// Declinable reports whether a job has a penalty for which it may be left undone.
func (s *Shop) Declinable(job int32) bool { return s.Has.Penalties && s.Penalty[job] != NoPenalty }

// PenaltyOf returns what it costs to decline a job, or 0 if it cannot be.
func (s *Shop) PenaltyOf(job int32) int64 {
	if !s.Declinable(job) {
		return 0
	}
	return s.Penalty[job]
}

// Certain reports whether op is done in every schedule in which its job is.
func (s *Shop) Certain(op int32) bool { return s.RouteOf(op) == 0 || s.Route[op] == s.Begun[s.Job[op]] }

// Branches reports whether a job's operations are not one chain.
func (s *Shop) Branches(job int32) bool { return s.Branching != nil && s.Branching[job] }

// ChainArcs yields each pair of a job's operations of which the second can directly follow the first in
// a chain, by rising second. It takes O(operations).
func (s *Shop) ChainArcs(job int32) iter.Seq2[int32, int32] {
	return func(yield func(before, op int32) bool) {
		common, routes := int32(-1), 1 // the latest operation that is in every route
		var latest, since []int32      // by route, its latest operation; and the routes that have had one since common
		if s.Has.Routes && s.Routes[job] > 0 && s.Begun[job] == 0 {
			routes = int(s.Routes[job])
			latest = slices.Repeat([]int32{-1}, routes+1)
		}
		arc := func(before, op int32) bool { return before < 0 || s.BeginsChain(op) || yield(before, op) }
		for op := s.First[job]; op < s.First[job+1]; op++ {
			switch route := s.RouteOf(op); {
			case s.RuledOut(op):
			case !s.Certain(op):
				if !arc(max(common, latest[route]), op) {
					return
				}
				if latest[route] <= common {
					since = append(since, route)
				}
				latest[route] = op
			default:
				if len(since) < routes && !arc(common, op) {
					return
				}
				for _, route := range since {
					if !arc(latest[route], op) {
						return
					}
				}
				common, since = op, since[:0]
			}
		}
	}
}

// Topological returns a new list of all operations, each after all that it can wait for.
func (s *Shop) Topological() []int32 {
	if s.Order != nil {
		return slices.Clone(s.Order)
	}
	order := make([]int32, 0, s.Ops)
	for _, j := range s.JobOrder {
		for op := s.First[j]; op < s.First[j+1]; op++ {
			order = append(order, op)
		}
	}
	return order
}

// Present reports whether op is done.
func (t *Times) Present(op int32) bool { return t.Machine[op] != Absent }

// Next returns the present operation that follows a present one in its chain, or -1.
func (t *Times) Next(op int32) int32 {
	s := t.Shop
	for next, limit := op+1, s.First[s.Job[op]+1]; next < limit; next++ {
		if t.Present(next) {
			if s.BeginsChain(next) {
				break
			}
			return next
		}
	}
	return -1
}

// Previous returns the present operation that a present one follows in its chain, or -1.
func (t *Times) Previous(op int32) int32 {
	s := t.Shop
	for before, first := op-1, s.First[s.Job[op]]; before >= first && !s.BeginsChain(op); before-- {
		if t.Present(before) {
			return before
		}
	}
	return -1
}

// Ending returns the operation that completes a job, the last of equals, or -1 if the job is declined.
func (t *Times) Ending(job int32) int32 {
	ending := int32(-1)
	for op := range t.ChainEnds(job) {
		if ending < 0 || t.End[op] > t.End[ending] {
			ending = op
		}
	}
	return ending
}

// Completion returns when the last of a job's chains ends, or 0 if it is declined.
func (t *Times) Completion(job int32) int64 {
	if op := t.Ending(job); op >= 0 {
		return t.End[op]
	}
	return 0
}

// Declined reports whether none of a job's operations is done.
func (t *Times) Declined(job int32) bool {
	own := t.Machine[t.Shop.First[job]:t.Shop.First[job+1]]
	return !slices.ContainsFunc(own, func(machine int32) bool { return machine != Absent })
}

// RouteTaken returns the route of a job's present operations, or 0.
func (t *Times) RouteTaken(job int32) int32 {
	s := t.Shop
	for op := s.First[job]; s.Has.Routes && op < s.First[job+1]; op++ {
		if s.Route[op] != 0 && t.Present(op) {
			return s.Route[op]
		}
	}
	return 0
}

// Required tells, by job, that it is done in every schedule: it cannot be declined, or such a job is sure
// to wait for it.
func (s *Shop) Required() []bool {
	required := make([]bool, s.Jobs)
	var pending []int32
	require := func(j int32) {
		if !required[j] {
			required[j], pending = true, append(pending, j)
		}
	}
	for j := range int32(s.Jobs) {
		if !s.Declinable(j) {
			require(j)
		}
	}
	for i := 0; s.Has.Penalties && i < len(pending); i++ {
		j := pending[i]
		for _, part := range s.Needs[j] {
			require(part)
		}
		for op := s.First[j]; op < s.First[j+1]; op++ {
			for _, other := range s.LinksOf(op) {
				if s.Certain(op) {
					require(s.Job[other])
				}
			}
		}
	}
	return required
}

// ChainEnds yields the last present operation of each of a job's chains.
func (t *Times) ChainEnds(job int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		s, endsChain := t.Shop, true
		for op := s.Last(job); op >= s.First[job] && (endsChain || s.Has.Parallel); op-- {
			if !t.Present(op) {
				continue
			}
			if endsChain && !yield(op) {
				return
			}
			endsChain = s.BeginsChain(op)
		}
	}
}

// PartEnds yields the ChainEnds of all of a job's Parts.
func (t *Times) PartEnds(job int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, part := range t.Shop.Parts[job] {
			for op := range t.ChainEnds(part) {
				if !yield(op) {
					return
				}
			}
		}
	}
}
