package lcg

// SoftPrecede requires from + weight ≤ to + slack, and has the search set the slack.
func (s *Solver) SoftPrecede(from Var, weight int64, to, slack Var) {
	p := &softArc{from, to, slack, weight}
	s.softArcs = append(s.softArcs, p)
	s.Bisect(slack)
	s.Add(p, from, to.Mirror(), slack.Mirror())
}

// softArc acts as a difference under the upper bound of its slack, so that cycles through it are found.
type softArc struct {
	from, to, slack Var
	weight          int64
}

func (p *softArc) Propagate(s *Solver) bool {
	s.work += 10
	low, high := s.low[p.from], s.High(p.to)
	if least := low + p.weight - high; least > s.low[p.slack] &&
		!s.Imply(p.slack.AtLeast(least), s.Because(p.from.AtLeast(low), p.to.AtMost(high))) {
		return false
	}
	return p.push(s, p.from, p.to) && p.push(s, p.to.Mirror(), p.from.Mirror())
}

func (p *softArc) push(s *Solver, from, to Var) bool {
	a := arc{p.weight - s.High(p.slack), to, Bool(p.slack.Mirror())}
	anchor, depth := s.chain(from)
	return s.low[from]+a.weight <= s.low[to] || s.push(from, a, anchor, depth)
}
