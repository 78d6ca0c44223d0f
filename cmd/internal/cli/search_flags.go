package cli

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/catalog"
)

const mostWorkers = 4096

// searchFlags are the flags that solve and bench share.
type searchFlags struct {
	params    []string
	hybrid    bool
	objective *jobshop.Objective
	target    *big.Rat
	limits    catalog.Search // the limits, the seed and the workers
}

func (f *searchFlags) define(flags *pflag.FlagSet, objectiveDefault string) {
	f.limits.Seed = 1
	flags.StringArrayVarP(&f.params, "param", "p", nil, "set a parameter of the algorithm, as `KEY=VALUE`; may be repeated")
	flags.BoolVar(&f.hybrid, "hybrid", false, "give a paper's algorithm the tuned tabu search as its local search")
	flags.Var(objectiveValue(&f.objective), "objective", "what to minimise, a `LIST` of NAME[=WEIGHT]: "+objectiveNames+
		"; the word then begins a lower rank (default "+objectiveDefault+")")
	flags.VarP(timeLimit(&f.limits.Time), "time", "t", "search for this `TIME`, such as 500ms or 2m (with no limit, auto takes 10s and a paper's algorithm its paper's budget)")
	flags.Var(wholeNumber(&f.limits.Iterations, 1, math.MaxInt64), "iterations", "stop after `N` iterations; the same seed then gives the same schedule")
	flags.Var(wholeNumber(&f.limits.Evaluations, 1, math.MaxInt64), "evaluations", "stop after `N` evaluations; the same seed then gives the same schedule")
	flags.Var(costValue(&f.target), "target", "stop once the cost is at most `COST`")
	flags.Var(seedValue(&f.limits.Seed), "seed", "seed the random choices with `N`")
	flags.VarP(wholeNumber(&f.limits.Workers, 0, mostWorkers), "workers", "w", "search on `N` cores (default all)")
}

const objectiveNames = "makespan, tardiness, tardy, maxtardiness, flowtime, setup, moved, price, earliness, declined"

func objectiveValue(objective **jobshop.Objective) *parsed {
	return &parsed{choices: strings.Split(objectiveNames, ", "), set: func(text string) error {
		o, err := jobshop.ParseObjective(text)
		*objective = &o
		return err
	}}
}

// defaultObjective makes no job late for the sake of the makespan.
func defaultObjective(shop *jobshop.Shop) jobshop.Objective {
	makespan := jobshop.Objective{Makespan: 1}
	if hasDueDates(shop) {
		return jobshop.Objective{Tardiness: 1, Then: &makespan}
	}
	return makespan
}

func firstRank(o jobshop.Objective) jobshop.Objective {
	o.Then = nil
	return o
}

// anyRank reports whether a rank of an objective, which may be nil, passes the test.
func anyRank(o *jobshop.Objective, test func(*jobshop.Objective) bool) bool {
	return o != nil && (test(o) || anyRank(o.Then, test))
}

func countsMoves(o *jobshop.Objective) bool {
	return anyRank(o, func(rank *jobshop.Objective) bool { return rank.Moved > 0 })
}

// algorithm returns the algorithm that text names, with --param and --hybrid applied and checked.
func (f *searchFlags) algorithm(text string) (catalog.Algorithm, error) {
	a := catalog.ParseAlgorithm(text)
	a.Params, a.Hybrid = slices.Concat(f.params, a.Params), a.Hybrid || f.hybrid
	if err := a.Check(); err != nil {
		return a, usageError{err}
	}
	return a, nil
}

// search returns what the flags ask for on one shop.
func (f *searchFlags) search(algorithm catalog.Algorithm, shop *jobshop.Shop, objective jobshop.Objective) catalog.Search {
	search := f.limits
	search.Algorithm = algorithm
	search.Objective = objective.String()
	if f.target != nil {
		search.Target = new(ticksUpTo(f.target, shop.Units()))
	}
	return search
}
