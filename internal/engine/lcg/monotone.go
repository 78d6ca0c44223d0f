package lcg

// Monotone requires f(from) ≤ to whenever a Bool is true. The function never falls, and is only asked
// about values that from could take at the start. The two variables may be the same.
func (s *Solver) Monotone(from Var, f func(int64) int64, to Var, when Bool) {
	if when != False && !s.refuted {
		s.Add(&monotone{from, to, when, f}, from, to.Mirror(), Var(when))
	}
}

type monotone struct {
	from, to Var
	when     Bool
	f        func(int64) int64
}

func (p *monotone) Propagate(s *Solver) bool {
	if s.work += 4; s.truth[p.when] < 0 {
		return true
	}
	low, limit := s.low[p.from], s.High(p.to)
	image := p.at(s, low)
	if image > limit {
		return s.Imply(p.when.Not().Lit(), s.Because(p.from.AtLeast(low), p.to.AtMost(image-1)))
	}
	if s.truth[p.when] == 0 {
		return true
	}
	if image > s.low[p.to] {
		s.Imply(p.to.AtLeast(image), s.Because(p.when.Lit(), p.from.AtLeast(low)))
	}
	late := s.High(p.from)
	if p.at(s, late) <= limit {
		return true
	}
	for step := int64(1); late-low > 1; step = min(4*step, late-low) { // f(low) ≤ limit < f(late), and it is likely near late
		if middle := max(late-step, low+(late-low)/2); p.at(s, middle) <= limit {
			low = middle
		} else {
			late = middle
		}
	}
	return s.Imply(p.from.AtMost(low), s.Because(p.when.Lit(), p.to.AtMost(p.at(s, late)-1)))
}

func (p *monotone) at(s *Solver, x int64) int64 {
	s.work += 20
	return p.f(x)
}
