package cli

import (
	"context"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/plot"
)

// Backend is where the searches of the solve and bench commands run. The commands call it only
// after they have checked their flags, inputs and output paths.
type Backend interface {
	// Flags adds the backend's own flags to the command "solve" or "bench".
	Flags(command string, flags *pflag.FlagSet)
	// Optimizer returns the optimizer for solve, which applies the search's options itself and
	// calls release when the run is over.
	Optimizer(ctx context.Context, env *Env, search catalog.Search) (optimizer jobshop.Optimizer, release func(), err error)
	// RunBatch runs bench's tasks as [benchmark.Run] does: it calls done once for each task that
	// finishes or fails, never concurrently, and returns the context's error if it was cut short.
	// Each result holds its schedule. Parallel is the flag of that name, or 0 if it was not given.
	RunBatch(ctx context.Context, env *Env, tasks []Task, parallel int, done func(i int, result jobshop.Result, err error)) error
}

// Task is one run of a batch. The tasks of one instance share a Shop.
type Task struct {
	Shop   *jobshop.Shop
	Search catalog.Search

	curve *plot.Curve // records the run, if it is in this process
}

// Local is the backend that searches in this process.
type Local struct{}

// Flags adds none.
func (Local) Flags(string, *pflag.FlagSet) {}

// Optimizer implements [Backend].
func (Local) Optimizer(_ context.Context, _ *Env, search catalog.Search) (jobshop.Optimizer, func(), error) {
	optimizer, err := search.Algorithm.Optimizer()
	return optimizer, func() {}, err
}

// RunBatch implements [Backend]. Parallel runs split the cores, unless the tasks say otherwise.
func (Local) RunBatch(ctx context.Context, _ *Env, tasks []Task, parallel int, done func(int, jobshop.Result, error)) error {
	trials := make([]benchmark.Trial, len(tasks))
	for i, task := range tasks {
		if task.Search.Workers == 0 && parallel > 1 {
			task.Search.Workers = max(1, runtime.GOMAXPROCS(0)/parallel)
		}
		var err error
		if trials[i], err = task.Search.Trial(task.Shop); err != nil {
			return err
		}
		if task.curve != nil {
			trials[i].Options = append(trials[i].Options, jobshop.WithHooks(task.curve.Hooks()))
		}
	}
	return benchmark.Run(ctx, trials, parallel, done)
}
