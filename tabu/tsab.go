package tabu

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// TSAB is the tabu search with back jumps of Nowicki and Smutnicki, "A fast taboo search algorithm
// for the job shop problem" (1996), as Veierland describes and sets it in "Solving job shop
// scheduling problem using bio-inspired algorithms" (2017). Choose it to study that algorithm;
// [Optimizer] finds better schedules sooner.
//
// An iteration swaps two operations at the border of a block on one critical path (neighbourhood
// N5), and forbids the reverse swap for a while. When the search stalls or goes round in a cycle, it
// jumps back to a recent best schedule and takes a move that it has not tried there. Each move that
// it weighs is one evaluation. The default budget is 1,000 iterations.
//
// Where the papers are silent, it starts from the run's best schedule or else a random non-delay
// one, and from another random one whenever no back jump is left. A cycle is a repeat of both costs
// and moves, since costs alone also repeat on a plateau.
//
// It takes a choice of machines, setups, calendars, releases, lags, assembly, fixed work and prices, and
// refuses any other rule and earliness. With due dates the critical path leads to a late job.
// No move changes an operation's machine, so in a flexible shop only restarts and LocalSearch do.
type TSAB struct {
	_ [0]func()

	// Tenure (maxt) is the length of the tabu list, from [jobshop.None] to 1,000. The default is 5.
	Tenure int
	// Patience (maxiter) is how many moves without a new best lead to a back jump, at least 1.
	// The default is 150.
	Patience int
	// BackJumps (maxl) is how many best schedules are kept to jump back to, from [jobshop.None] to
	// 1,000. They must fit in 256 MiB. The default is 8, or as many as fit beyond 4 million operations.
	BackJumps int
	// CycleRepeats (maxc) is how often a series of moves must come again to count as a cycle,
	// from 1 to 1,000. The default is 2.
	CycleRepeats int
	// CycleLength (maxδ) is the longest such series, from 1 to 10,000. The default is 100.
	CycleLength int
	// Decoder turns a random order into the schedule to start or restart from. The default is
	// [jobshop.GifflerThompson] with NonDelay 1.
	Decoder jobshop.Decoder
	// LocalSearch, if set, improves the current schedule before each back jump. If that gives a new
	// best, the search goes on from there instead.
	LocalSearch jobshop.Optimizer
}

func (o TSAB) withDefaults(shop *flat.Shop) (TSAB, error) {
	p := evolve.Params{Of: "tsab"}
	p.Int("Tenure", &o.Tenure, 5, 0, 1000)
	p.Int("Patience", &o.Patience, 150, 1, math.MaxInt32)
	p.Members("BackJumps", &o.BackJumps, 8, 0, 1000, shop.Ops)
	p.Int("CycleRepeats", &o.CycleRepeats, 2, 1, 1000)
	p.Int("CycleLength", &o.CycleLength, 100, 1, 10_000)
	if o.Decoder == nil {
		o.Decoder = jobshop.GifflerThompson{NonDelay: 1}
	}
	return o, p.Err
}

// Optimize implements [jobshop.Optimizer].
func (o TSAB) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "tsab", flat.Price); err != nil {
		return err
	}
	o, err := o.withDefaults(flat.Of(run.Shop()))
	if err != nil {
		return err
	}
	run.DefaultBudget(jobshop.Budget{Iterations: 1000})
	s, err := tsabStart(o, run)
	if err != nil {
		return err
	}
	for run.Next() {
		if s.stuck() {
			if err := s.escape(); err != nil {
				return err
			}
		}
		s.step()
	}
	return nil
}

// tsabSearch is the state of one run.
type tsabSearch struct {
	TSAB
	run   *jobshop.Run
	rng   quickrand.Source
	graph *evolve.Graph

	moves   []evolve.Arc // those open to the next step
	tabu    tsabList
	cycles  tsabCycles
	jumps   []tsabJump // the oldest first
	best    int64      // since the last restart
	stalled int        // moves since the last new best or back jump
	cycling bool
	save    bool // the current schedule is one to jump back to

	path  []int32
	costs []int64
}

// tsabJump is a best schedule, with its tabu list and the moves that are still untried there.
type tsabJump struct {
	schedule *jobshop.Timetable
	moves    []evolve.Arc
	tabu     tsabList
}

func tsabStart(o TSAB, run *jobshop.Run) (*tsabSearch, error) {
	s := &tsabSearch{
		TSAB: o, run: run, rng: quickrand.Source(run.Rand().Uint64()), graph: evolve.NewGraph(run.Shop(), run.Objective()),
		tabu: make(tsabList, o.Tenure), cycles: tsabNewCycles(o.CycleLength, o.CycleRepeats),
	}
	best, _ := run.Best()
	if best == nil {
		return s, s.restart()
	}
	s.begin(best)
	return s, nil
}

// restart begins from a random schedule.
func (s *tsabSearch) restart() error {
	x, t := evolve.NewIndividual(flat.Of(s.run.Shop()), false), jobshop.NewTimetable(s.run.Shop())
	evolve.Shuffle(x.Order, &s.rng)
	flat.TimesOf(t).Meter = new(poll.New(s.run.Stopped))
	if err := s.Decoder.Decode(t, x.Encoding); err != nil {
		return fmt.Errorf("decoder: %w", err)
	}
	s.run.Count(1)
	s.begin(t)
	return nil
}

// begin makes a schedule the current and the best one, with nothing tabu.
func (s *tsabSearch) begin(t *jobshop.Timetable) {
	s.resume(tsabJump{schedule: t})
	s.best = math.MaxInt64
	s.arrive()
}

func (s *tsabSearch) resume(jump tsabJump) {
	s.graph.Load(jump.schedule)
	s.moves = append(s.moves[:0], jump.moves...)
	clear(s.tabu)
	copy(s.tabu, jump.tabu)
	s.cycles.reset()
	s.stalled, s.cycling, s.save = 0, false, true
}

// arrive takes note of a new current schedule, and finds its moves.
func (s *tsabSearch) arrive() {
	cost := s.graph.Cost()
	if s.save = cost < s.best; s.save {
		s.best, s.stalled = cost, 0
		s.run.Offer(s.graph.Timetable())
	}
	s.run.Observe(cost, float64(cost))
	s.path = s.graph.Path(s.path, &s.rng)
	s.moves = s.graph.N5(s.moves, s.path)
}

// step makes one move, if there is any.
func (s *tsabSearch) step() {
	s.costs = s.graph.Appraise(s.costs, s.moves, s.interrupted)
	s.run.Count(int64(len(s.moves)))
	i := s.tabu.choose(s.moves, s.costs, s.best)
	if i < 0 {
		s.moves = s.moves[:0]
		return
	}
	move := s.moves[i]
	if s.save && len(s.moves) > 1 && s.BackJumps > 0 {
		s.remember(slices.Delete(s.moves, i, i+1))
	}
	s.graph.Swap(move)
	s.tabu.add(move.Reversed())
	s.stalled++
	s.cycling = s.cycles.closes(move, s.costs[i])
	s.arrive()
}

// interrupted looks at the run inside an iteration, on shops so large that one is slow.
func (s *tsabSearch) interrupted() bool {
	const large = 2000
	return s.run.Shop().NumOperations() > large && s.run.Stopped()
}

// remember adds the current schedule to the back jumps, in place of the oldest if they are full.
func (s *tsabSearch) remember(untried []evolve.Arc) {
	var jump tsabJump
	if len(s.jumps) == s.BackJumps {
		jump = s.jumps[0]
		s.jumps = slices.Delete(s.jumps, 0, 1)
	} else {
		jump.schedule = jobshop.NewTimetable(s.run.Shop())
	}
	evolve.CopyTimetable(jump.schedule, s.graph.Timetable())
	jump.moves, jump.tabu = append(jump.moves[:0], untried...), append(jump.tabu[:0], s.tabu...)
	s.jumps = append(s.jumps, jump)
}

func (s *tsabSearch) stuck() bool { return len(s.moves) == 0 || s.cycling || s.stalled >= s.Patience }

// escape goes on from the local search's result, the latest back jump, or a random schedule.
func (s *tsabSearch) escape() error {
	if s.LocalSearch != nil {
		res, err := s.run.Improve(s.LocalSearch, s.graph.Timetable(), s.rng.Uint64())
		s.run.Count(res.Evaluations)
		if err != nil && res.Reason != jobshop.ReasonInterrupted {
			return fmt.Errorf("local search: %w", err)
		}
		if res.Cost < s.best {
			s.begin(res.Schedule)
			return nil
		}
	}
	last := len(s.jumps) - 1
	if last < 0 {
		return s.restart()
	}
	s.resume(s.jumps[last])
	s.jumps = s.jumps[:last]
	return nil
}
