// Extend writes an optimizer and a decoder of its own. Its test puts both through the conformance
// suites of package jobshoptest.
package main

import (
	"context"
	"fmt"
	"log"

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

// compacting builds the semi-active schedule, and then moves operations into the gaps before them.
type compacting struct{}

func (compacting) Decode(dst *jobshop.Timetable, e jobshop.Encoding) error {
	if err := (jobshop.SemiActive{}).Decode(dst, e); err != nil {
		return err
	}
	return jobshop.GapFilling{}.Decode(dst, dst.Encoding())
}

func main() {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	for _, decoder := range []jobshop.Decoder{jobshop.SemiActive{}, compacting{}} {
		res, err := jobshop.Solve(context.Background(), shop, climber{Decoder: decoder})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%T: makespan %d after %d evaluations\n", decoder, res.Cost, res.Evaluations)
	}
}
