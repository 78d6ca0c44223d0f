package catalog

import (
	"context"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
)

// Search is everything that decides a run but the shop. A zero limit is no limit.
type Search struct {
	Algorithm Algorithm `json:"algorithm"`
	// Objective is in the form that jobshop.ParseObjective reads. Empty means the makespan.
	Objective   string        `json:"objective,omitempty"`
	Time        time.Duration `json:"time,omitempty"`
	Iterations  int64         `json:"iterations,omitempty"`
	Evaluations int64         `json:"evaluations,omitempty"`
	// Target is for jobshop.WithTarget and StopAt for benchmark.Trial.StopAt, both in ticks.
	Target *int64 `json:"target,omitempty"`
	StopAt *int64 `json:"stopAt,omitempty"`
	Seed   uint64 `json:"seed"`
	// Workers is 0 for all cores.
	Workers int `json:"workers,omitempty"`
}

// Options returns the objective, limits, target, seed and workers. StopAt is not among them.
func (s Search) Options() ([]jobshop.Option, error) {
	options := []jobshop.Option{jobshop.WithSeed(s.Seed), jobshop.WithWorkers(s.Workers)}
	if s.Objective != "" {
		objective, err := jobshop.ParseObjective(s.Objective)
		if err != nil {
			return nil, err
		}
		options = append(options, jobshop.WithObjective(objective))
	}
	if s.Time != 0 {
		options = append(options, jobshop.WithTimeLimit(s.Time))
	}
	if s.Iterations != 0 {
		options = append(options, jobshop.WithIterationLimit(s.Iterations))
	}
	if s.Evaluations != 0 {
		options = append(options, jobshop.WithEvaluationLimit(s.Evaluations))
	}
	if s.Target != nil {
		options = append(options, jobshop.WithTarget(*s.Target))
	}
	return options, nil
}

// Trial returns the search of an instance, ready to run.
func (s Search) Trial(instance jobshop.Instance) (benchmark.Trial, error) {
	optimizer, err := s.Algorithm.Optimizer()
	if err != nil {
		return benchmark.Trial{}, err
	}
	options, err := s.Options()
	return benchmark.Trial{Instance: instance, Optimizer: optimizer, Options: options, StopAt: s.StopAt}, err
}

// Solve runs the search. The options come after its own, and so override them.
func (s Search) Solve(ctx context.Context, instance jobshop.Instance, options ...jobshop.Option) (jobshop.Result, error) {
	trial, err := s.Trial(instance)
	if err != nil {
		return jobshop.Result{}, err
	}
	trial.Options = append(trial.Options, options...)
	return trial.Solve(ctx)
}
