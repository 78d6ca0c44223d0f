package lcg

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const plenty = 1 << 40

// A puzzle is a solver beside a plain statement of its constraints.
type puzzle struct {
	*Solver
	ints  []Var
	bools []Bool
	rules []func(values) bool
}

type values []int64 // by Var

func (v values) set(x Var, value int64) { v[x], v[x.Mirror()] = value, 1-value }
func (v values) breaks(l Lit) bool      { return v[l.Var] < l.Min }

const top = 5 // of every integer

func newPuzzle(seed uint64) *puzzle {
	rng, p := rand.New(rand.NewPCG(seed, 0)), &puzzle{Solver: New()}
	for range 3 {
		p.ints = append(p.ints, p.NewVar(0, top))
	}
	for range 6 {
		p.bools = append(p.bools, p.NewBool())
	}
	anyInt := func() Var { return p.ints[rng.IntN(len(p.ints))] }
	anyBool := func() Bool { return p.bools[rng.IntN(len(p.bools))] ^ Bool(rng.IntN(2)) }
	for range 14 {
		from, to, weight, when := anyInt(), anyInt(), rng.Int64N(6)-2, anyBool()
		switch rng.IntN(7) {
		case 0:
			a, b := anyBool(), anyBool()
			p.Clause(when, a, b)
			p.rules = append(p.rules, func(v values) bool { return v[when]+v[a]+v[b] > 0 })
		case 1:
			f := func(x int64) int64 { return (x + 1) / 2 * 2 }
			p.Monotone(from, f, to, when)
			p.rules = append(p.rules, func(v values) bool { return v[when] == 0 || f(v[from]) <= v[to] })
		case 2:
			slack := anyInt()
			if slack != from && slack != to {
				p.SoftPrecede(from, weight, to, slack)
				p.rules = append(p.rules, func(v values) bool { return v[from]+weight <= v[to]+v[slack] })
			}
		default:
			p.Precede(from, weight, to, when)
			p.rules = append(p.rules, func(v values) bool { return v[when] == 0 || v[from]+weight <= v[to] })
		}
	}
	if seed%3 == 0 {
		p.addCumulative(rng, anyBool())
	}
	terms, limit := []Term{{2, p.ints[0]}, {3, p.ints[1]}, {4, Var(anyBool())}}, 5+rng.Int64N(20)
	total := p.NewVar(limit, limit)
	p.SumAtMost(terms, total)
	p.Circulation(terms, total)
	p.rules = append(p.rules, func(v values) bool { return 2*v[terms[0].Var]+3*v[terms[1].Var]+4*v[terms[2].Var] <= limit })
	return p
}

// addCumulative has a passive use and one from each integer share a level that dips for a while.
func (p *puzzle) addCumulative(rng *rand.Rand, present Bool) {
	from, dip := rng.Int64N(3), rng.Int64N(2*top)
	origin := p.NewVar(from, from)
	uses := []Use{
		{origin, p.ints[1], 1, rng.Int64N(5), True, true}, {p.ints[0], p.ints[0], 3, rng.Int64N(3), True, false},
		{p.ints[1], p.ints[1], 1, 2, True, false}, {p.ints[2], p.ints[2], 4, 1, present, false},
	}
	level := func(t int64) (level, until int64) {
		if t == dip {
			return 1, t + 1
		}
		return 3, t + 1
	}
	p.Cumulative(uses, Capacity{1, 3, level})
	p.rules = append(p.rules, func(v values) bool {
		for t := range int64(2 * top) {
			room, _ := level(t)
			active := false
			for _, u := range uses {
				if v[u.Present] == 1 && v[u.Start] <= t && t < v[u.End]+u.Offset {
					room, active = room-u.Amount, active || !u.Passive
				}
			}
			if active && room < 0 {
				return false
			}
		}
		return true
	})
}

func (p *puzzle) allows(v values) bool {
	return !slices.ContainsFunc(p.rules, func(rule func(values) bool) bool { return !rule(v) })
}

func (p *puzzle) lows() values {
	v := make(values, len(p.low))
	for x := Var(0); int(x) < len(v); x += 2 {
		v.set(x, p.Low(x))
	}
	return v
}

func (p *puzzle) solutions() (all []values) {
	v := p.lows()
	for code := range int64((top + 1) * (top + 1) * (top + 1) << len(p.bools)) {
		for _, b := range p.bools {
			v.set(Var(b), code%2)
			code /= 2
		}
		for _, x := range p.ints {
			v.set(x, code%(top+1))
			code /= top + 1
		}
		if p.allows(v) {
			all = append(all, slices.Clone(v))
		}
	}
	return all
}

func TestOutcomesAndExplanationsAgreeWithEnumeration(t *testing.T) {
	outcomes := map[Outcome]int{}
	for seed := range uint64(600) {
		p := newPuzzle(seed)
		solutions := p.solutions()
		p.Audit = func(nogood []Lit) {
			for _, v := range solutions {
				if !slices.ContainsFunc(nogood, v.breaks) {
					t.Fatalf("seed %d: %v rules out %v", seed, nogood, v)
				}
			}
		}
		outcome := p.Solve(plenty)
		if outcomes[outcome]++; (outcome == Solved) != (len(solutions) > 0) || outcome == Solved && !p.allows(p.lows()) {
			t.Fatalf("seed %d: outcome %d with %v, and there are %d solutions", seed, outcome, p.lows(), len(solutions))
		}
	}
	if outcomes[Solved] < 50 || outcomes[Refuted] < 50 {
		t.Errorf("the puzzles are one-sided: %v", outcomes)
	}
}

// pigeons must each have one of fewer holes to themselves, which takes clause learning very long to refute.
func pigeons(holes int) *Solver {
	s := New()
	var sits [][]Bool
	for range holes + 1 {
		row := make([]Bool, holes)
		for hole := range row {
			row[hole] = s.NewBool()
			for _, other := range sits {
				s.Clause(row[hole].Not(), other[hole].Not())
			}
		}
		s.Clause(row...)
		sits = append(sits, row)
	}
	return s
}

func TestSlicesOfWorkDoNotChangeTheSearch(t *testing.T) {
	whole, sliced := pigeons(6), pigeons(6)
	for sliced.Solve(100) == Unfinished {
	}
	if whole.Solve(plenty) != Refuted || !sliced.refuted || whole.Work() != sliced.Work() || whole.Conflicts() != sliced.Conflicts() {
		t.Errorf("work %d and %d conflicts at once; %d and %d in slices", whole.Work(), whole.Conflicts(), sliced.Work(), sliced.Conflicts())
	}
}

func TestClausesAreForgotten(t *testing.T) {
	s := pigeons(7)
	s.room = 10
	if s.Solve(plenty) != Refuted || int64(s.learnt) > s.Conflicts()/2 || s.learnt > s.room+1 {
		t.Errorf("%d clauses after %d conflicts, with room for %d", s.learnt, s.Conflicts(), s.room)
	}
}

func TestACycleIsRefutedWithoutGoingRoundIt(t *testing.T) {
	for _, length := range []int{1, 2, 30} {
		s := New()
		var path []Var // 20 lead into the cycle
		for i := range 20 + length {
			if path = append(path, s.NewVar(0, 1<<60)); i > 0 {
				s.Precede(path[i-1], 1, path[i], True)
			}
		}
		s.Precede(path[len(path)-1], int64(2-length), path[20], True)
		if outcome := s.Solve(1e6); outcome != Refuted {
			t.Errorf("a cycle of %d arcs: outcome %d", length, outcome)
		}
	}
}
