package prove

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/jobshoptest"
)

// provesOptimum requires a proof of the optimum, which is None if there is no schedule.
func (e example) provesOptimum(t *testing.T, optimum int64) {
	t.Helper()
	p, best := e.prove(t, WorkPerSecond/4)
	if p.Bound() != optimum || optimum < None && (best == nil || e.Cost(best) != optimum) {
		t.Fatalf("%v: bound %d and cost %d, and the optimum is %d: %+v", e.objective, p.Bound(), p.cost, optimum, best)
	}
	if best != nil {
		e.audit(t, best, WorkPerSecond/4)
	}
}

func TestProofsAgreeWithEnumeration(t *testing.T) {
	each(t, *shops, func(t *testing.T, seed int) {
		e := generated(t, seed, 5, jobshoptest.LongTimes)
		best, optimum, err := enumerate.Optimum(e.public, e.objective)
		switch {
		case errors.Is(err, jobshop.ErrInfeasible):
			optimum = None
		case errors.Is(err, jobshop.ErrUnsupported):
			t.Skip(err)
		case err != nil:
			t.Fatal(err)
		default:
			e.witness(t, flat.TimesOf(best))
		}
		e.provesOptimum(t, optimum)
	})
}

// Where no work gains by waiting, enumeration reaches more operations, long times and the objective moved.
func TestProofsAgreeWithEnumerationOfOrders(t *testing.T) {
	each(t, *shops, func(t *testing.T, seed int) {
		e := generated(t, seed, 7, ^(jobshoptest.Helpers - 1))
		e.objective.Earliness = 0
		e = newExample(t, e.public, e.objective)
		if seed%3 == 0 {
			e = e.replanned(seed)
		}
		optimum, err := jobshoptest.Optimum(e.public, e.objective)
		if err != nil {
			t.Fatal(err)
		}
		e.provesOptimum(t, optimum)
	})
}

// approximatesBreaches reports whether the model only comes close to a breach's size.
func (e example) approximatesBreaches() bool {
	has := &e.shop.Has
	return (has.Blocking || has.Keep) && (has.Setups || has.Capacities)
}

// A random walk through what Validate accepts leaves the schedules that any search would build.
func TestEveryValidScheduleIsASolution(t *testing.T) {
	walked := 0
	each(t, *shops/2, func(t *testing.T, seed int) {
		e, rng := generated(t, seed, 6, jobshoptest.LongTimes), rand.New(rand.NewPCG(uint64(seed), 3))
		_, times := e.prove(t, 1e6)
		for step := 0; step < 300 && times != nil; step++ {
			next, op, by := times.Clone(), rng.Int32N(int32(e.shop.Ops)), rng.Int64N(21)-9
			next.Start[op] += by
			next.End[op] += by
			if !times.Present(op) || next.End[op] > e.horizon || jobshop.Validate(e.table(&next)) != nil {
				continue
			}
			times = &next
			if walked++; walked%10 == 0 {
				e.witness(t, times)
			}
		}
	})
	if walked == 0 {
		t.Error("no schedule could be changed")
	}
}

func TestEveryScheduleIsASolutionAtItsOwnCost(t *testing.T) {
	each(t, *shops, func(t *testing.T, seed int) {
		e := generated(t, seed, 10, 0).replanned(seed)
		times := e.anySchedule(seed)
		if times == nil {
			return
		}
		e.Problem = e.Within(times.Excess())
		if e.leeway > 0 && e.approximatesBreaches() {
			return
		}
		e.check(t, times)
		if m := e.witness(t, times); m.cost() != e.Cost(times) {
			t.Errorf("%v: it costs %d, and %d in the model", e.objective, e.Cost(times), m.cost())
		}
	})
}

// Shops that can be enumerated have few conflicts, and few sets of tasks to reason about.
func TestNothingLearntRulesOutTheBestSchedule(t *testing.T) {
	audited := 0
	each(t, *shops/5, func(t *testing.T, seed int) {
		e := generated(t, seed, 20, jobshoptest.LongTimes)
		if seed%4 == 1 {
			e = e.replanned(seed)
		}
		if _, best := e.prove(t, 3e6); best != nil {
			audited += e.audit(t, best, 1e6)
		}
	})
	if t.Logf("%d explanations and clauses", audited); audited == 0 {
		t.Error("nothing was audited")
	}
}

func TestKnownOptimaAreProvenAndNeverRuledOut(t *testing.T) {
	makespan := jobshop.Objective{Makespan: 1}
	for _, c := range []struct {
		name      string
		objective jobshop.Objective
		optimum   int64
	}{
		{"jsp/ft10.txt", makespan, 930},
		{"jsp/orb07.txt", makespan, 397}, // with an operation of length 0
		{"fjsp/mk04.fjs", makespan, 60},
		{"tardiness/la01-due13.json", jobshop.Objective{Tardiness: 1}, 2299},
		{"nowait/la01-nowait.json", makespan, 971},
	} {
		t.Run(c.name, func(t *testing.T) {
			e := shared(t, c.name, c.objective)
			p, best := e.prove(t, 10*WorkPerSecond)
			if e.Cost(best) != c.optimum || p.Bound() != c.optimum {
				t.Fatalf("cost %d and bound %d, and the optimum is %d", e.Cost(best), p.Bound(), c.optimum)
			}
			t.Logf("%d explanations and clauses audited", e.audit(t, best, 1e7))
		})
	}
}

// hasSchedule reports whether some of the hard limits can be kept.
func (e example) hasSchedule(limits []flat.Breach) bool {
	p := *e.Problem
	p.only = map[flat.Breach]bool{}
	for _, limit := range limits {
		p.only[limit] = true
	}
	return newModel(&p, scope{}, None-1).Solve(math.MaxInt64/2) == lcg.Solved
}

func TestAClashHasNoLimitToSpareAndTheNearestScheduleIsNearest(t *testing.T) {
	clashes := 0
	each(t, *shops, func(t *testing.T, seed int) {
		e := generated(t, seed, 7, jobshoptest.LongTimes)
		if e.hasSchedule(hardLimits(e.shop)) {
			return
		}
		var clash []flat.Breach
		e.Clash(WorkPerSecond, func(int64) bool { return true }, func(limits []flat.Breach) { clash = limits })
		if clashes++; e.hasSchedule(clash) {
			t.Errorf("%v can be kept", clash)
		}
		for i, limit := range clash {
			if !e.hasSchedule(slices.Delete(slices.Clone(clash), i, i+1)) {
				t.Errorf("%v clash without %v", clash, limit)
			}
		}
		if e.approximatesBreaches() || e.shop.Has.MaxWait && e.shop.Has.Calendars || e.anySchedule(0) == nil {
			return // the first is only modelled closely, and the second can take long
		}
		e.Problem = e.Nearest()
		p, best := e.prove(t, WorkPerSecond/4)
		for try := range 30 {
			if other := e.anySchedule(try).Excess(); !p.Proven() || other < best.Excess() {
				t.Fatalf("the least breach is from %d to %d, and a random schedule's is %d", p.Bound(), best.Excess(), other)
			}
		}
	})
	if clashes == 0 {
		t.Error("every shop had a schedule")
	}
}

func TestForecastTellsAnEasyProofFromAHopelessOne(t *testing.T) {
	for jobs, want := range map[int]bool{10: true, 20: false} {
		e := classic(t, jobs, jobs)
		bound, _ := jobshop.LowerBound(e.public, e.objective)
		p := e.NewProver(bound)
		p.Budget = 10 * WorkPerSecond
		p.Improve(e.anySchedule(0))
		if p.Advance(5e7); (p.Proven() || p.InSight()) != want {
			t.Errorf("%d jobs: from %d to %d, the forecast is %d", jobs, p.Bound(), p.cost, p.forecast())
		}
	}
}

func TestProbingForecastsExponentialGrowth(t *testing.T) {
	l := probing{limit: 120, work: 1 << 12, probes: []probe{{90, 1 << 9}, {100, 1 << 10}, {110, 1 << 11}, {120, 1 << 12}}}
	for limit, want := range map[int64]int64{100: 1 << 12, 150: 1 << 15, 620: 1 << 62, 700: math.MaxInt64, flat.MaxTime: math.MaxInt64} {
		if got := l.forecast(limit); got != want {
			t.Errorf("the forecast for %d is %d, want %d", limit, got, want)
		}
	}
	if l.steady = true; l.forecast(125) != 1<<20 {
		t.Errorf("4 %% more makespan takes %d", l.forecast(125))
	}
}

func TestAScopeHoldsItsScheduleAndNoInfeasibleOne(t *testing.T) {
	each(t, *shops, func(t *testing.T, seed int) {
		e := generated(t, seed, 12, jobshoptest.LongTimes)
		times := e.anySchedule(seed)
		if times == nil || times.Excess() > 0 {
			return
		}
		n := e.NewNeighbourhood(uint64(seed))
		n.sizes = [...]int{4, 2}
		found, _ := n.Search(times, e.Cost(times), WorkPerSecond/100)
		if found == nil || e.Cost(found) > e.Cost(times) {
			t.Fatalf("%v: it found %+v from cost %d", e.objective, found, e.Cost(times))
		}
		e.check(t, found)
	})
}

func TestShopsWithHandoversGetValidSchedules(t *testing.T) {
	generator, found := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 8, With: ^jobshoptest.Feature(0), Without: jobshoptest.LongTimes}), 0
	each(t, *shops, func(t *testing.T, seed int) {
		shop := generator.Example(seed)
		if !flat.Of(shop).Has.Handovers {
			return
		}
		if _, best := newExample(t, shop, jobshoptest.Objectives().Example(seed)).prove(t, 1e6); best != nil {
			found++
		}
	})
	if found == 0 && !testing.Short() {
		t.Error("no shop had a schedule")
	}
}

func TestNeighbourhoodsLeadToTheOptimum(t *testing.T) {
	e := classic(t, 8, 8)
	best, n := e.anySchedule(0), e.NewNeighbourhood(1)
	for range 30 {
		if found, _ := n.Search(best, e.Cost(best)-1, 1e6); found != nil {
			best = found
		}
	}
	if p, _ := e.prove(t, WorkPerSecond); e.Cost(best) != p.Bound() {
		t.Errorf("they led to cost %d, and the optimum is %d", e.Cost(best), p.Bound())
	}
}

func BenchmarkProof(b *testing.B) {
	e := classic(b, 12, 12)
	start := e.anySchedule(0)
	for b.Loop() {
		p := e.NewProver(0)
		p.Improve(start)
		p.Advance(math.MaxInt64 / 2)
		b.ReportMetric(float64(p.Work()), "work")
	}
}

// BenchmarkLargestModel states a model near the limit, which is how long a stop can take per machine.
func BenchmarkLargestModel(b *testing.B) {
	e := classic(b, 118, 20)
	b.ReportAllocs()
	for b.Loop() {
		newModel(e.Problem, scope{}, e.shop.Horizon)
	}
}
