package jobshop

import (
	"cmp"
	"math"
	"time"
)

// Option configures [Solve], [Replan] or [Limit].
type Option func(*config)

// Budget is how much a run may spend. A zero field sets no limit.
type Budget struct {
	_ extensible

	Time        time.Duration
	Iterations  int64
	Evaluations int64
}

// Counted reports whether the budget limits iterations or evaluations. The result must then depend
// on the seed and [Run.Spent] alone, and not on the number of workers.
func (b Budget) Counted() bool { return b.Iterations > 0 || b.Evaluations > 0 }

type namedRule struct {
	name Reason
	rule StopRule
}

type config struct {
	budget    Budget
	target    int64
	rules     []namedRule
	hardRules []hardRule
	hooks     []Hooks
	seed      *uint64
	workers   int
	objective *Objective
	starts    []Schedule
	freeze    int64
	reports   []Report
	began     time.Time
	err       error
}

func configure(options []Option) config {
	c := config{target: math.MinInt64, began: time.Now()}
	for _, option := range options {
		if option != nil {
			option(&c)
		}
	}
	return c
}

func (c *config) require(holds bool, format string, args ...any) {
	if !holds {
		c.err = cmp.Or(c.err, invalidf(format, args...))
	}
}

// WithTimeLimit ends the run after d, counted from the call to Solve or Replan.
func WithTimeLimit(d time.Duration) Option {
	return func(c *config) {
		c.require(d > 0, "the time limit is %v, and must be above 0", d)
		c.budget.Time = d
	}
}

// WithIterationLimit ends the run after n iterations, and makes it reproducible: the same seed
// gives the same schedule with any number of workers, unless a time limit runs out faster; see [Run.Spent].
func WithIterationLimit(n int64) Option {
	return func(c *config) {
		c.require(n > 0, "the iteration limit is %d, and must be above 0", n)
		c.budget.Iterations = n
	}
}

// WithEvaluationLimit ends the run with the iteration that brings its evaluations to n or more.
// It makes the run reproducible as [WithIterationLimit] does.
func WithEvaluationLimit(n int64) Option {
	return func(c *config) {
		c.require(n > 0, "the evaluation limit is %d, and must be above 0", n)
		c.budget.Evaluations = n
	}
}

// WithTarget ends the run once the cost is at most the given one. A target may be out of reach,
// so the optimizer's default budget still applies when there is no other limit.
func WithTarget(cost int64) Option { return func(c *config) { c.target = cost } }

// WithStop adds a stopping rule. Like a limit, it replaces the optimizer's default budget.
func WithStop(rule StopRule) Option { return WithNamedStop(ReasonRule, rule) }

// WithNamedStop is [WithStop] with the reason that the result gives when the rule ends the run.
func WithNamedStop(name Reason, rule StopRule) Option {
	return func(c *config) {
		c.require(rule != nil, "the stopping rule %q is nil", name)
		c.require(name != "" && name != ReasonOptimal && name != ReasonInterrupted, "a stopping rule cannot be named %q", name)
		c.rules = append(c.rules, namedRule{name, rule})
	}
}

// WithHooks adds hooks. It may be given more than once.
func WithHooks(hooks Hooks) Option { return func(c *config) { c.hooks = append(c.hooks, hooks) } }

// WithSeed seeds the run's random source. The default is 1.
func WithSeed(seed uint64) Option { return func(c *config) { c.seed = &seed } }

// WithWorkers sets how many goroutines search at once. The default, 0, is runtime.GOMAXPROCS.
func WithWorkers(n int) Option {
	const most = 4096
	return func(c *config) {
		c.require(n >= 0 && n <= most, "the number of workers is %d, and must be from 0 to %d", n, most)
		c.workers = n
	}
}

// WithObjective sets what to minimise. The default is the makespan.
func WithObjective(o Objective) Option { return func(c *config) { c.objective = &o } }

// WithStart adds feasible schedules of the same instance to start from. The result is no worse
// than the best of them. For a schedule of an instance that has since changed, use [Replan].
// One that breaks only hard limits is taken too, as if it were offered; see [Run.Nearest].
func WithStart(schedules ...Schedule) Option {
	return func(c *config) { c.starts = append(c.starts, schedules...) }
}
