package cluster

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jobshop/jobshop"
)

// Task is one run of a [Batch]: a call of jobshop.Solve on one core of some worker.
type Task struct {
	_ [0]func()

	// Shop is required. Tasks that share a pointer share the work of sending it.
	Shop      *jobshop.Shop
	Algorithm Algorithm
	// Objective cannot have a Custom cost.
	Objective jobshop.Objective
	// Seed is used as it is, 0 included.
	Seed uint64
	// Budget holds the limits. If it is zero, the optimizer's default budget applies.
	Budget jobshop.Budget
	// Target, if set, is for jobshop.WithTarget.
	Target *int64
	// StopAt, if set, ends the run at that cost without the optimizer's knowing, as in a
	// benchmark.Trial.
	StopAt *int64
}

// Batch is many runs, shared out among a cluster's workers.
type Batch struct {
	_ [0]func()

	// Client is the cluster. The default is an embedded one, for the length of the call.
	Client *Client
	Tasks  []Task
	// Name keeps apart batches whose tasks are the same. It is optional.
	Name string
	// Parallel is the most tasks that are queued or running at once, and so how far the workers get
	// while the client is away. The default is 10,000.
	Parallel int
}

// Run calls done exactly once for each task, with its position and its result or its error. Calls
// come in any order and never overlap, and a task that fails does not stop the others. Every
// schedule has passed jobshop.Validate here, and its cost was computed here. So was its bound,
// unless the optimizer has proven a higher one.
//
// A batch is known by its name and its tasks. If Run fails, ctx ends or the process dies, what is
// done stays on the server, and the workers go on with what is queued. Running the same batch again
// hands over those results, and then the rest. A batch that finishes is removed from the server;
// to remove one that will not, see [Client.Clear].
//
// Run waits out any outage of the server. It fails with [ErrNoWorkers] or [ErrStoreFull] once the
// client's Wait has passed without a worker, or without room for a result.
func (b Batch) Run(ctx context.Context, done func(i int, result jobshop.Result, err error)) error {
	switch {
	case ctx == nil || done == nil:
		return invalidf("the context or the function to call is nil")
	case b.Parallel < 0:
		return invalidf("Parallel is %d, and cannot be negative", b.Parallel)
	}
	c, err := b.plan()
	if err != nil || len(c.orders) == 0 {
		return err
	}
	return withClient(ctx, b.Client, 0, func(ctx context.Context, client *Client) error {
		c.Client, c.done = client, done
		if err := c.collect(ctx); err != nil {
			return err
		}
		client.finish(ctx, c.name)
		return nil
	})
}

// plan checks the tasks, and names the workspace after them.
func (b Batch) plan() (*collector, error) {
	type problem struct {
		shop      *jobshop.Shop
		objective string
	}
	c := &collector{files: files{}, window: cmp.Or(b.Parallel, 10_000)}
	shops, bounds := map[*jobshop.Shop]storedShop{}, map[problem]int64{}
	add := func(t Task) (err error) {
		if t.Shop == nil {
			return invalidf("it has no shop")
		}
		p := problem{t.Shop, t.Objective.String()}
		if _, known := bounds[p]; !known {
			bounds[p], err = jobshop.LowerBound(t.Shop, t.Objective)
		}
		if err == nil && shops[t.Shop].shop == "" {
			shops[t.Shop], err = c.files.addShop(t.Shop)
		}
		if err != nil {
			return err
		}
		wire, err := t.Algorithm.task(kindRun, t.Shop, shops[t.Shop], t.Objective)
		if err != nil {
			return err
		}
		wire.Time, wire.Iterations, wire.Evaluations = t.Budget.Time, t.Budget.Iterations, t.Budget.Evaluations
		wire.Seed, wire.Target, wire.StopAt = t.Seed, t.Target, t.StopAt
		c.orders = append(c.orders, order{task: wire, shop: t.Shop, objective: t.Objective, bound: bounds[p]})
		return wire.sendable()
	}
	identity := fmt.Appendf(nil, "%q", b.Name)
	for i, t := range b.Tasks {
		if err := add(t); err != nil {
			return nil, fmt.Errorf("task %d: %w", i, err)
		}
		identity = append(identity, encode(&c.orders[i].task)...)
	}
	c.name = "batch-" + digest(identity)
	return c, nil
}

// withClient calls f with the client, or with an embedded one if that is nil.
func withClient(ctx context.Context, client *Client, workers int, f func(context.Context, *Client) error) (err error) {
	if client == nil {
		if client, err = Connect(ctx, Config{Workers: workers}); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, client.Close()) }()
	}
	if err := client.ready(ctx); err != nil {
		return err
	}
	ctx, end := client.log.panics.guard(ctx)
	defer end()
	return f(ctx, client)
}
