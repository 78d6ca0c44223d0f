package fjsp

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// rule fills one row of a new individual. The rules break ties at random, and give up when the
// meter stops.
type rule func(*flat.Shop, *evolve.Individual, *quickrand.Source, *poll.Meter)

// rulesFor returns the rules of the i-th individual. Any five in a row have the paper's shares,
// 60/40 and 20/40/40, and any 25 have every combination.
func rulesFor(i int) (assign, sequence rule) {
	assigners := [...]rule{globalMinimum, randomMachines, globalMinimum, randomMachines, globalMinimum}
	sequencers := [...]rule{mostTimeRemaining, mostOperationsRemaining, randomOrder, mostTimeRemaining, mostOperationsRemaining}
	return assigners[i%5], sequencers[(i+i/5)%5]
}

func randomMachines(s *flat.Shop, x *evolve.Individual, rng *quickrand.Source, _ *poll.Meter) {
	for op := range x.Machines {
		modes := s.ModesOf(int32(op))
		x.Machines[op] = int(modes[rng.IntN(len(modes))].Machine)
	}
}

// globalMinimum is the rule of Pezzella, Morganti and Ciaschetti (2008). Of all modes of all
// operations without a machine, it takes the one whose duration plus its machine's load is least.
func globalMinimum(s *flat.Shop, x *evolve.Individual, rng *quickrand.Source, meter *poll.Meter) {
	type offer struct {
		op       int32
		duration int64
	}
	offers, load := make([][]offer, s.Machines), make([]int64, s.Machines)
	for op := range int32(s.Ops) {
		x.Machines[op] = -1
		for _, mode := range s.ModesOf(op) {
			offers[mode.Machine] = append(offers[mode.Machine], offer{op, mode.Duration})
		}
	}
	for _, list := range offers {
		if meter.Spend(len(list)) {
			return
		}
		evolve.Shuffle(list, rng)
		slices.SortFunc(list, func(a, b offer) int { return cmp.Compare(a.duration, b.duration) })
	}
	for range s.Ops {
		if meter.Spend(s.Machines) {
			return
		}
		var least lottery
		for m := range offers {
			for len(offers[m]) > 0 && x.Machines[offers[m][0].op] >= 0 {
				offers[m] = offers[m][1:]
			}
			if len(offers[m]) > 0 {
				least.enter(m, load[m]+offers[m][0].duration, rng)
			}
		}
		x.Machines[offers[least.winner][0].op], load[least.winner] = least.winner, least.key
	}
}

func randomOrder(_ *flat.Shop, x *evolve.Individual, rng *quickrand.Source, _ *poll.Meter) {
	evolve.Shuffle(x.Order, rng)
}

func mostTimeRemaining(s *flat.Shop, x *evolve.Individual, rng *quickrand.Source, meter *poll.Meter) {
	mostRemaining(s, x, rng, meter, func(op int32) int64 { return s.Modes[s.ModeOn(op, x.Machines[op])].Duration })
}

func mostOperationsRemaining(s *flat.Shop, x *evolve.Individual, rng *quickrand.Source, meter *poll.Meter) {
	mostRemaining(s, x, rng, meter, func(int32) int64 { return 1 })
}

// mostRemaining keeps taking the next operation of the job whose remaining ones weigh most.
func mostRemaining(s *flat.Shop, x *evolve.Individual, rng *quickrand.Source, meter *poll.Meter, weight func(op int32) int64) {
	next, remaining := slices.Clone(s.First), make([]int64, s.Jobs)
	for op, job := range s.Job {
		remaining[job] += weight(int32(op))
	}
	for i := range x.Order {
		if meter.Spend(s.Jobs) {
			return
		}
		var most lottery
		for job, left := range remaining {
			if next[job] < s.First[job+1] {
				most.enter(job, -left, rng)
			}
		}
		op := next[most.winner]
		x.Order[i] = int(op)
		remaining[most.winner] -= weight(op)
		next[most.winner]++
	}
}

// lottery finds the entrant with the least key, and draws lots among equals.
type lottery struct {
	winner, tied int
	key          int64
}

func (l *lottery) enter(entrant int, key int64, rng *quickrand.Source) {
	switch {
	case l.tied == 0 || key < l.key:
		*l = lottery{entrant, 1, key}
	case key == l.key:
		if l.tied++; rng.IntN(l.tied) == 0 {
			l.winner = entrant
		}
	}
}
