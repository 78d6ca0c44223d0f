package lcg

// Term is a variable with a positive weight.
type Term struct {
	Weight int64
	Var    Var
}

// SumAtMost requires that the terms add up to no more than total. No variable of a term can be
// negative, and the sum of their upper bounds must be a value.
func (s *Solver) SumAtMost(terms []Term, total Var) {
	p, on := &sum{terms: terms, total: total}, []Var{total.Mirror()}
	for _, t := range terms {
		p.floor, on = append(p.floor, s.low[t.Var]), append(on, t.Var)
	}
	s.Add(p, on...)
}

type sum struct {
	terms  []Term
	total  Var
	floor  []int64 // by term, its lower bound at the root
	reason []Lit
}

func (p *sum) Propagate(s *Solver) bool {
	s.work += int64(4 * len(p.terms))
	var least int64
	for i, t := range p.terms {
		if least += t.Weight * s.low[t.Var]; len(s.levels) == 0 {
			p.floor[i] = s.low[t.Var]
		}
	}
	slack := s.High(p.total) - least
	if slack < 0 {
		return s.Fail(p.others(s, -1, -slack-1)...)
	}
	for i, t := range p.terms {
		if low := s.low[t.Var]; t.Weight*(s.High(t.Var)-low) > slack {
			s.Imply(t.Var.AtMost(low+slack/t.Weight), s.Because(p.others(s, i, t.Weight-1-slack%t.Weight)...))
		}
	}
	return true
}

// others returns the bounds of the total and of all terms but one, which may add up to spare less.
func (p *sum) others(s *Solver, except int, spare int64) []Lit {
	s.work += int64(2 * len(p.terms))
	p.reason = append(p.reason[:0], p.total.AtMost(s.High(p.total)))
	for i, t := range p.terms {
		switch share := t.Weight * (s.low[t.Var] - p.floor[i]); {
		case i == except:
		case share <= spare:
			spare -= share
		default:
			p.reason = append(p.reason, t.Var.AtLeast(s.low[t.Var]))
		}
	}
	return p.reason
}
