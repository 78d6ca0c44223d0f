// Extend writes an optimizer, a decoder and a dispatching rule of its own. Its test puts them through
// the conformance suites of package jobshoptest.
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
)

// climber swaps two entries of an encoding, and undoes the swap if the cost rises.
type climber struct {
	// Decoder turns encodings into schedules. The default is jobshop.SemiActive.
	Decoder jobshop.Decoder
}

func (c climber) Optimize(_ context.Context, run *jobshop.Run) error {
	if c.Decoder == nil {
		c.Decoder = jobshop.SemiActive{}
	}
	run.DefaultBudget(jobshop.Budget{Iterations: 5000})
	rng, schedule := run.Rand(), jobshop.NewTimetable(run.Shop())
	order := rng.Perm(run.Shop().NumOperations())
	best, cost := run.Best()
	if best != nil {
		order = best.Encoding().Order
	}
	for run.Next() {
		a, b := rng.IntN(len(order)), rng.IntN(len(order))
		order[a], order[b] = order[b], order[a]
		if err := c.Decoder.Decode(schedule, jobshop.Encoding{Order: order}); err != nil {
			return err
		}
		run.Count(1)
		if tried := run.Objective().Cost(schedule); tried <= cost {
			cost = tried
			run.Offer(schedule)
		} else {
			order[a], order[b] = order[b], order[a]
		}
	}
	return nil
}

// nonDelay is a decoder that lets no machine idle: of the operations that can start first, it places
// the one that comes first in the order, on the machine that ends it soonest.
type nonDelay struct{}

func (nonDelay) Decode(dst *jobshop.Timetable, e jobshop.Encoding) error {
	if err := e.Check(dst.Shop()); err != nil {
		return err
	}
	rank := make([]int, len(e.Order))
	for i, number := range e.Order {
		rank[number] = i
	}
	b := jobshop.NewBuilder(dst)
	for all := b.Candidates(); len(all) > 0; all = b.Candidates() {
		b.Place(slices.MinFunc(all, func(x, y jobshop.Candidate) int {
			return cmp.Or(cmp.Compare(x.Start, y.Start), rank[x.Number]-rank[y.Number], cmp.Compare(x.End, y.End))
		}))
	}
	return b.Finish()
}

// leastAdvanced is a dispatching rule: of the operations that can start first, it takes the one with
// the shortest setup, and then that of the job with the fewest steps done.
func leastAdvanced(_ context.Context, run *jobshop.Run) error {
	schedule := jobshop.NewTimetable(run.Shop())
	b := jobshop.NewBuilder(schedule)
	for all := b.Candidates(); len(all) > 0; all = b.Candidates() {
		b.Place(slices.MinFunc(all, func(x, y jobshop.Candidate) int {
			return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(x.Setup, y.Setup), x.Operation-y.Operation)
		}))
	}
	if err := b.Finish(); err != nil {
		return err
	}
	run.Count(1)
	run.Offer(schedule)
	return nil
}

func main() {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range []struct {
		name      string
		optimizer jobshop.Optimizer
	}{
		{"the rule", jobshop.OptimizerFunc(leastAdvanced)},
		{"the climber", climber{}},
		{"the climber with the decoder", climber{Decoder: nonDelay{}}},
	} {
		res, err := jobshop.Solve(context.Background(), shop, c.optimizer)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: makespan %d, evaluations %d\n", c.name, res.Cost, res.Evaluations)
	}
}
