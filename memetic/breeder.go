package memetic

import (
	"cmp"
	"math"

	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// breeder decides what each child comes from, and which schedules survive.
type breeder struct {
	problem    *search.Problem
	options    Optimizer
	pace       *search.Pace
	population population

	size      int
	patience  int64
	tries     int         // at building each founder
	tide      int64       // moves at annealing each founder of a shop that is large or in stages
	starts    []flat.Plan // not yet searched
	founders  int         // children without parents so far
	best      int64       // the least cost that it has seen
	diversity float64     // the mean distance of the founders; 0 until they are all there
}

func newBreeder(problem *search.Problem, o Optimizer) *breeder {
	b := &breeder{problem: problem, options: o, pace: search.NewPace(problem), starts: []flat.Plan{problem.Start()}}
	for i, start := range problem.Run.Starts() {
		if i > 0 {
			b.starts = append(b.starts, problem.Plan(start))
		}
	}
	b.best = b.starts[0].Cost
	b.beginRound()
	return b
}

// beginRound shares the round's moves between the population's size, the length of each search
// and the number of generations. The survivors of an earlier round stay.
func (b *breeder) beginRound() {
	moves, operations := b.pace.Moves(), float64(b.problem.Shop.Ops)
	var size, patience float64
	switch b.problem.Kind {
	case search.Additive:
		size, patience = max(3, 13*math.Cbrt(moves/operations/10_000)), min(4000*math.Pow(moves/6e6, 0.4), 500*operations)
	case search.Summed: // the order of the jobs decides, which many short searches try best
		size, patience = 20*math.Cbrt(moves/operations/5000), 200*math.Cbrt(moves/1.5e6)
	case search.General:
		patience = 2 * operations * math.Cbrt(moves/operations/2500)
		size = 0.5 * math.Sqrt(moves/patience)
	default: // a child gets some twenty sweeps
		patience = 100 * operations * math.Cbrt(min(1, moves/operations/50_000))
		if b.problem.Packed() { // a few long searches do best
			patience = min(moves/10, 10*operations*operations)
		}
		size = math.Sqrt(moves / patience)
	}
	b.size = cmp.Or(b.options.Population, int(min(max(size, 2), 100)))
	if b.problem.Tidal() {
		b.tide = int64(min(0.3*moves/float64(b.size), 1e9))
	}
	b.patience = cmp.Or(int64(b.options.Patience), int64(max(patience, 200)))
	b.tries = min(max(b.pace.Tries(0.04)/b.size, 1), 200)
	b.founders, b.diversity = min(len(b.population.members), 1), 0
	b.population.members = b.population.members[:b.founders]
}

// conceive plans the next child.
func (b *breeder) conceive() *child {
	run, members := b.problem.Run, b.population.members
	c := &child{seed: run.Rand().Uint64(), patience: b.patience, limit: b.pace.MovesLeft(), tries: b.tries}
	switch {
	case len(b.starts) > 0:
		c.start, b.starts = &b.starts[0], b.starts[1:]
		b.founders++
	case b.founders < b.size || len(members) < 2:
		b.founders++
		c.tide = min(b.tide, c.limit/lookahead)
	default:
		i, k := run.Rand().IntN(len(members)), run.Rand().IntN(len(members)-1)
		c.mother, c.father = members[i], members[(i+1+k)%len(members)]
	}
	if b.problem.Kind == search.Crewed || b.problem.Annealed() {
		c.limit = min(c.limit, c.patience) // one cooling
	}
	return c
}

// adoptOutsider admits the run's best schedule, if another optimizer has found it.
func (b *breeder) adoptOutsider() {
	if schedule, cost := b.problem.Run.Best(); cost < b.best {
		b.admit(newMember(b.problem.Shop, b.problem.Plan(schedule)))
	}
}

func (b *breeder) admit(m *member) {
	b.best = min(b.best, m.plan.Cost)
	b.population.add(m.stressed(b.problem))
	spent, over := b.pace.Spent()
	if len(b.population.members) > b.size {
		if b.diversity == 0 {
			b.diversity = max(1, b.population.meanDistance())
		}
		b.population.cull(1 + b.diversity/2*(1-spent))
	}
	if over {
		b.population.sort()
		b.beginRound()
	}
}
