package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Islands is the island model: every free worker of a cluster runs the same algorithm with a seed
// of its own, and now and then takes a better schedule from another. Workers may join and leave.
// Auto and memetic breed from the schedules that they are given; another algorithm may only keep
// them as its best.
//
// The run's objective, starting schedules, limits, stopping rules and hooks apply as they do
// locally, to the sum of the islands' iterations and evaluations. News arrives with the islands'
// reports, from 20 times a second at first to once a second later. The default budget is 10 s.
// Until an island keeps the hard limits, they trade the schedules that break those least.
// A Custom cost or a hard rule of your own cannot travel, and gives jobshop.ErrUnsupported.
//
// Under an iteration or evaluation limit the result depends on the seed alone, whatever workers
// there are. Count islands then share the budget in two rounds, trade between them, and are heard
// from as each finishes its round.
type Islands struct {
	_ [0]func()

	// Client is the cluster. The default is an embedded one with the run's number of workers, for
	// the length of the run.
	Client *Client
	// Algorithm is what each island runs. The default is auto.
	Algorithm Algorithm
	// Count is the most islands at once, up to 65,536. The default is one for each free worker,
	// or 4 under an iteration or evaluation limit.
	Count int
	// Interval is the time between trades. The default is a quarter of the time limit, or 15 s
	// without one. Trading often makes the islands alike.
	Interval time.Duration
}

const maxIslands = 1 << 16

// Optimize implements jobshop.Optimizer. If no worker takes part, it fails with [ErrNoWorkers].
// If the islands cannot store their best schedules, it fails with [ErrStoreFull].
func (o Islands) Optimize(ctx context.Context, run *jobshop.Run) error {
	switch {
	case o.Count < 0 || o.Count > maxIslands:
		return invalidf("Count is %d, and must be from 0 to %d", o.Count, maxIslands)
	case o.Interval < 0:
		return invalidf("Interval is %v, and cannot be negative", o.Interval)
	}
	if err := support.Only(run, "a cluster", ^flat.OwnRules); err != nil {
		return err
	}
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	if run.Stopped() {
		return nil
	}
	return withClient(ctx, o.Client, run.Workers(), func(ctx context.Context, client *Client) error {
		h, err := newHub(client, o, run)
		if err != nil {
			return err
		}
		defer client.cleanUp(ctx, h.name)
		began := time.Now()
		if err := untilStopped(ctx, run, h.search); err != nil {
			return err
		}
		return h.conclude(ctx, time.Since(began))
	})
}

// untilStopped calls f with a context that ends with the run, which is then no error.
func untilStopped(ctx context.Context, run *jobshop.Run, f func(context.Context) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer background(ctx, func(ctx context.Context) {
		defer cancel() // also if a stopping rule panics
		for !run.Stopped() && sleep(ctx, 5*time.Millisecond) {
		}
	})()
	if err := f(ctx); !errors.Is(err, ctx.Err()) {
		return err
	}
	return nil
}

// conclude makes sure that a run in which the cluster did nothing does not pass for a search.
func (h *hub) conclude(ctx context.Context, waited time.Duration) error {
	if ctx.Err() != nil {
		return nil
	}
	if err := h.lookout.fullFor(0); err != nil && h.claimed != nil && *h.claimed < h.best {
		return err
	}
	if len(h.roster) == 0 && h.run.Progress().Cost > h.run.Goal() {
		timeToJoin := 2*time.Second + time.Duration(h.run.Shop().NumOperations())*50*time.Microsecond
		_ = h.lookout.look(ctx, h.parting) // its finding is read next
		switch err := h.lookout.absence(); {
		case err != nil:
			return err
		case !h.conn.IsConnected():
			return fmt.Errorf("%w could be reached: the server is lost", ErrNoWorkers)
		case waited > timeToJoin:
			return fmt.Errorf("%w was free in the %v that the run lasted", ErrNoWorkers, waited.Round(time.Second))
		}
	}
	if best, _ := h.run.Nearest(); best != nil {
		return nil
	}
	h.log.printf("the run ended before any island had sent a schedule: building a first one here")
	res, err := jobshop.Solve(ctx, h.run.Shop(), auto.Optimizer{}, jobshop.WithObjective(h.run.Objective()), jobshop.WithEvaluationLimit(1))
	if res, _, err = nearest(res, err); res.Schedule != nil {
		h.run.Offer(res.Schedule)
	}
	return err
}

// account adds work that was done elsewhere to a run, an iteration at a time, so that its limits,
// rules and hooks see each one. The schedule, if any, counts as found in the first.
func account(run *jobshop.Run, found *jobshop.Timetable, iterations, evaluations int64) {
	going := iterations > 0 && run.Next()
	if found != nil {
		run.Offer(found)
	}
	for ; going && iterations > 1; iterations-- {
		share := evaluations / iterations
		run.Count(share)
		evaluations -= share
		going = run.Next()
	}
	run.Count(evaluations)
}
