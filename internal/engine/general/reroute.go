package general

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
)

// reroute gives a node's job another route, declines it or takes it on, and now and then a second job
// too. It reports false, and changes nothing, if the job has no choice.
func (s *Search) reroute(centre int32) bool {
	job := s.Shop.Job[s.Nodes[centre].Op]
	if !s.switchJob(job) {
		return false
	}
	if s.rng.IntN(2) == 0 {
		other := s.Order[1+s.rng.IntN(len(s.Order)-1)]
		if other := s.Shop.Job[s.Nodes[other].Op]; other != job {
			s.switchJob(other)
		}
	}
	s.open = slices.DeleteFunc(s.open, func(v int32) bool { return !s.Nodes[v].Present })
	slices.Sort(s.open)
	s.open = slices.Compact(s.open)
	s.rerouted = true
	return true
}

func (s *Search) switchJob(job int32) bool {
	if !s.Switchable(job) {
		return false
	}
	was := s.Route(job)
	route := s.anyRoute(job)
	if was != network.Declined && s.Shop.Declinable(job) && (route == was || s.rng.IntN(3) == 0) {
		route = network.Declined
	}
	if route == was {
		return false
	}
	mark, open := s.Mark(), len(s.open)
	if !s.switchTo(job, route) {
		s.Undo(mark)
		s.open = s.open[:open]
		return false
	}
	return true
}

// anyRoute draws one of the routes that a job may take.
func (s *Search) anyRoute(job int32) int32 {
	shop := s.Shop
	switch {
	case !shop.Has.Routes || shop.Routes[job] == 0:
		return 0
	case shop.Begun[job] != 0:
		return shop.Begun[job]
	}
	return 1 + int32(s.rng.IntN(int(shop.Routes[job])))
}

// switchTo also declines the jobs that wait for one that it declines, and takes on those that one needs.
// It reports false if that cannot be done.
func (s *Search) switchTo(job, route int32) bool {
	shop := s.Shop
	if !s.Switchable(job) || route == network.Declined && !shop.Declinable(job) {
		return false
	}
	urgency := s.Idle + float64((s.weights.Tardiness+s.weights.FlowTime)*shop.Weight[job])
	s.Switch(job, route)
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		if v := s.NodeOf(op); v != 0 && s.Nodes[v].Present {
			s.open = append(s.open, v)
			s.urgency[v], s.lastMode[v] = urgency, shop.Shortest(op)
		}
	}
	if route == network.Declined {
		for _, other := range s.Awaited(job, nil) {
			if s.Switchable(other) && s.Route(other) == network.Declined {
				continue
			}
			if !s.switchTo(other, network.Declined) {
				return false
			}
		}
		return true
	}
	for _, other := range s.Lacks(job, nil) {
		if s.Route(other) == network.Declined && !s.switchTo(other, s.anyRoute(other)) {
			return false
		}
	}
	return true
}
