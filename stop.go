package jobshop

import (
	"slices"
	"time"
)

// Progress is a snapshot of a run, for stopping rules and hooks.
type Progress struct {
	_ extensible

	// Cost is the best so far. It is math.MaxInt64 until there is a schedule.
	Cost int64
	// LowerBound is a cost that no schedule can beat. It rises with [Run.RaiseBound].
	LowerBound int64
	Elapsed    time.Duration
	// Iterations counts finished passes of the optimizer's main loop, such as generations.
	Iterations int64
	// Evaluations counts the schedules that were timed: one for each decoding or move.
	Evaluations int64
	// Stagnant and StagnantFor are the iterations and the time since Cost last fell.
	Stagnant    int64
	StagnantFor time.Duration
	// GenerationBest and GenerationMean are the costs of the optimizer's current schedules.
	// Both equal Cost for an optimizer that does not report them.
	GenerationBest int64
	GenerationMean float64
}

// StopRule reports whether a run should end. It is asked between iterations and during long ones,
// never concurrently with another rule or hook of the same call of [Solve]. It should be quick and
// keep no state.
type StopRule func(Progress) bool

// AfterTime stops a run once it has lasted d. Prefer [WithTimeLimit] on its own: an optimizer can
// pace itself to a limit, but cannot look inside a rule.
func AfterTime(d time.Duration) StopRule { return func(p Progress) bool { return p.Elapsed >= d } }

// AfterIterations stops a run after n iterations. Only [WithIterationLimit] also makes it reproducible.
func AfterIterations(n int64) StopRule { return func(p Progress) bool { return p.Iterations >= n } }

// AfterEvaluations stops a run after at least n evaluations.
func AfterEvaluations(n int64) StopRule { return func(p Progress) bool { return p.Evaluations >= n } }

// AtTarget stops a run once its cost is at most the given one.
func AtTarget(cost int64) StopRule { return func(p Progress) bool { return p.Cost <= cost } }

// AfterStagnation stops a run after n iterations in a row without a better schedule.
func AfterStagnation(n int64) StopRule { return func(p Progress) bool { return p.Stagnant >= n } }

// Any stops a run when one of the rules does.
func Any(rules ...StopRule) StopRule {
	rules = slices.Clone(rules)
	return func(p Progress) bool {
		return slices.ContainsFunc(rules, func(rule StopRule) bool { return rule != nil && rule(p) })
	}
}

// All stops a run when all of the rules do.
func All(rules ...StopRule) StopRule {
	rules = slices.Clone(rules)
	return func(p Progress) bool {
		return !slices.ContainsFunc(rules, func(rule StopRule) bool { return rule != nil && !rule(p) })
	}
}

// Hooks are optional functions that watch a run. They may keep what they are given, and hold up the
// search while they run. Within one call of [Solve], its stages and local searches included, no two
// hooks or stopping rules are called at once, though not all on one goroutine. Hooks that several
// calls share need a lock of their own.
type Hooks struct {
	_ extensible

	// OnImprove gets each new best schedule, the starting one included.
	OnImprove func(Progress, Schedule)
	// OnIteration is called after each iteration.
	OnIteration func(Progress)
	// OnBound is called each time that an optimizer raises the lower bound.
	OnBound func(Progress)
}

// Reason says why a run ended: one of the constants, or the name given to [WithNamedStop].
type Reason string

// The reasons that Solve itself gives.
const (
	ReasonOptimal     Reason = "optimal" // the cost reached the lower bound
	ReasonTime        Reason = "time"
	ReasonIterations  Reason = "iterations"
	ReasonEvaluations Reason = "evaluations"
	ReasonTarget      Reason = "target"
	ReasonInterrupted Reason = "interrupted" // the context ended
	ReasonRule        Reason = "rule"        // a rule given to WithStop
	ReasonFinished    Reason = "finished"    // the optimizer had nothing left to try
	ReasonFailed      Reason = "failed"      // a raised bound was false, or a function of the caller's panicked
)
