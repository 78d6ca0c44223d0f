package prove

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var shops = flag.Int("shops", 2000, "how many tiny shops to hold against enumeration")

type example struct {
	*Problem
	public    *jobshop.Shop
	objective jobshop.Objective
}

func newExample(t testing.TB, shop *jobshop.Shop, o jobshop.Objective) example {
	t.Helper()
	w := flat.Weights{Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness, FlowTime: o.FlowTime, Setup: o.Setup, Moved: o.Moved}
	p, err := NewProblem(flat.Of(shop), w, func() bool { return false })
	if err != nil {
		t.Fatal(err)
	}
	return example{p, shop, o}
}

// generated returns a shop with any rules, of from half to all of so many operations. Every other one is
// crowded onto two machines, and every fourth has an old schedule from which moves count.
func generated(t testing.TB, seed, operations int) example {
	generator := jobshoptest.Shops(jobshoptest.Config{MaxOperations: operations, MaxMachines: 2 + 2*(seed%2)})
	shop := generator.Example(seed)
	for try := 1; 2*shop.NumOperations() < operations; try++ {
		shop = generator.Example(seed + try<<24)
	}
	e := newExample(t, shop, jobshoptest.Objectives().Example(seed))
	if rng := rand.New(rand.NewPCG(uint64(seed), 1)); rng.IntN(4) == 0 {
		e.objective.Moved = 1 + rng.Int64N(5)
		e.weights.Moved = e.objective.Moved
		e.shop.Was = slices.Repeat([]flat.Place{{Machine: flat.NewOperation}}, e.shop.Ops)
		last, old := slices.Repeat([]int32{-1}, e.shop.Machines), e.anyPlan(seed+1)
		rng.Shuffle(len(old.Order), reflect.Swapper(old.Order))
		for _, op := range old.Order {
			switch machine := e.shop.Modes[old.Mode[op]].Machine; rng.IntN(8) {
			case 0:
			case 1:
				e.shop.Was[op].Machine = flat.GoneMachine
			default:
				e.shop.Was[op], last[machine] = flat.Place{Machine: machine, After: last[machine]}, op
			}
		}
	}
	return e
}

func (e example) anyPlan(seed int) flat.Plan {
	rng, plan := rand.New(rand.NewPCG(uint64(seed), 0)), flat.Plan{Mode: slices.Clone(e.shop.ModeAt[:e.shop.Ops])}
	var b flat.Builder
	for b.Reset(new(flat.NewTimes(e.shop))); len(plan.Order) < e.shop.Ops-len(e.shop.Fixed); {
		if job := rng.Int32N(int32(e.shop.Jobs)); b.Available(job) {
			op := b.Next[job]
			plan.Order = append(plan.Order, op)
			plan.Mode[op] += rng.Int32N(int32(len(e.shop.ModesOf(op))))
			b.Append(op, plan.Mode[op])
		}
	}
	plan.Cost = e.weights.Of(b.Times)
	return plan
}

// timed checks a plan's schedule and cost.
func (e example) timed(t *testing.T, plan flat.Plan) *flat.Times {
	t.Helper()
	table := jobshop.NewTimetable(e.public)
	new(flat.Builder).Build(flat.TimesOf(table), plan)
	if err, cost := jobshop.Validate(table), e.objective.Cost(table); err != nil || cost != plan.Cost {
		t.Fatalf("a plan of cost %d costs %d: %v", plan.Cost, cost, err)
	}
	return flat.TimesOf(table)
}

// prove starts from a bad plan and a bound that says nothing.
func (e example) prove(t *testing.T, work int64) *Prover {
	t.Helper()
	var bound int64
	for job, release := range e.shop.Release { // a job that is fixed to its end may have ended earlier
		bound -= e.weights.FlowTime * e.shop.Weight[job] * release
	}
	p := e.NewProver(e.anyPlan(0), bound)
	p.Advance(work)
	e.timed(t, p.Best())
	return p
}

// audit checks that a plan is a solution of the model, and that nothing which the search for a plan
// as good explains or learns rules it out. It returns how many things that were.
func (e example) audit(t *testing.T, plan flat.Plan, work int64) (audited int) {
	t.Helper()
	times, witness := e.timed(t, plan), newModel(e.Problem, scope{}, plan.Cost)
	for _, op := range plan.Order {
		witness.Require(witness.chosen[plan.Mode[op]].Lit())
		witness.Require(witness.start[op].AtLeast(times.Start[op]))
		witness.Require(witness.start[op].AtMost(times.Start[op]))
	}
	if witness.Solve(math.MaxInt64/2) != learn.Solved {
		t.Fatalf("the model rules out a schedule of cost %d", plan.Cost)
	}
	isFalse := func(l learn.Lit) bool {
		if l.Var&1 == 1 {
			return 1-witness.Low(l.Var.Mirror()) < l.Min
		}
		return witness.Low(l.Var) < l.Min
	}
	m := newModel(e.Problem, scope{}, plan.Cost)
	m.Audit = func(nogood []learn.Lit) {
		if audited++; !slices.ContainsFunc(nogood, isFalse) {
			t.Fatalf("%v rules out a schedule of cost %d", nogood, plan.Cost)
		}
	}
	if outcome := m.Solve(work); outcome == learn.Refuted || outcome == learn.Solved && m.plan().Cost > plan.Cost {
		t.Fatalf("the search for cost %d ended as %d", plan.Cost, outcome)
	}
	return audited
}

func each(t *testing.T, n int, test func(t *testing.T, seed int)) {
	if testing.Short() {
		n /= 10
	}
	for seed := range n {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, seed) }) {
			return
		}
	}
}

func TestProofsAgreeWithEnumeration(t *testing.T) {
	each(t, *shops, func(t *testing.T, seed int) {
		e := generated(t, seed, 7)
		optimum, err := jobshoptest.Optimum(e.public, e.objective)
		if err != nil {
			t.Fatal(err)
		}
		p := e.prove(t, WorkPerSecond)
		if p.Best().Cost != optimum || p.Bound() != optimum {
			t.Fatalf("%v: cost %d and bound %d, and the optimum is %d", e.objective, p.Best().Cost, p.Bound(), optimum)
		}
		e.audit(t, p.Best(), WorkPerSecond)
	})
}

// Shops that can be enumerated have few conflicts, and few sets of tasks to reason about.
func TestNothingLearntRulesOutTheBestSchedule(t *testing.T) {
	audited := 0
	each(t, *shops/20, func(t *testing.T, seed int) {
		e := generated(t, seed, 22)
		audited += e.audit(t, e.prove(t, 3e6).Best(), 1e6)
	})
	if t.Logf("%d explanations and clauses", audited); audited == 0 {
		t.Error("nothing was audited")
	}
}

func shared(t *testing.T, name string, o jobshop.Objective) example {
	shop, err := format.ReadFile(testkit.Shared(t, "instances/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return newExample(t, shop, o)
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
	} {
		t.Run(c.name, func(t *testing.T) {
			e := shared(t, c.name, c.objective)
			p := e.prove(t, 10*WorkPerSecond)
			if p.Best().Cost != c.optimum || p.Bound() != c.optimum {
				t.Fatalf("cost %d and bound %d, and the optimum is %d", p.Best().Cost, p.Bound(), c.optimum)
			}
			t.Logf("%d conflicts, and %d explanations and clauses audited", p.Conflicts(), e.audit(t, p.Best(), 2e7))
		})
	}
}

func classic(t testing.TB, jobs, machines int) example {
	shop, err := jobshoptest.Classic(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	return newExample(t, shop, jobshop.Objective{Makespan: 1})
}

func TestForecastTellsAnEasyProofFromAHopelessOne(t *testing.T) {
	for jobs, want := range map[int]bool{10: true, 20: false} {
		e := classic(t, jobs, jobs)
		bound, _ := jobshop.LowerBound(e.public, e.objective)
		p := e.NewProver(e.anyPlan(0), bound)
		p.Budget = 10 * WorkPerSecond
		if p.Advance(5e7); (p.Proven() || p.InSight()) != want {
			t.Errorf("%d jobs: from %d to %d, the forecast is %d", jobs, p.Bound(), p.Best().Cost, p.Forecast())
		}
	}
}

func TestLadderForecastsExponentialGrowth(t *testing.T) {
	l := ladder{rungs: []rung{{100, 1 << 10}, {110, 1 << 11}, {120, 1 << 12}}}
	for limit, want := range map[int64]int64{100: 1 << 12, 150: 1 << 15, 620: 1 << 62, 700: math.MaxInt64, flat.MaxTime: math.MaxInt64} {
		if got := l.forecast(limit); got != want {
			t.Errorf("the forecast for %d is %d, want %d", limit, got, want)
		}
	}
}

func TestAScopeIsSolvedExactly(t *testing.T) {
	each(t, *shops/8, func(t *testing.T, seed int) {
		e := generated(t, seed, 7)
		plan := e.anyPlan(seed)
		within, n := keepAll(e.shop, plan), len(plan.Order)
		if from := min(seed%3, n); seed%2 == 0 {
			within.free(plan.Order[from:min(from+4, n)], from, min(from+4, n)-1)
		} else {
			within.free(e.NewNeighbourhood(uint64(seed)).someJobs(min(2, n)), 0, n)
		}
		best, _, exhausted := e.solve(within, plan, WorkPerSecond)
		e.timed(t, best)
		if want := e.bestWithin(within, nil, slices.Clone(plan.Mode)); best.Cost != want || !exhausted {
			t.Fatalf("%v: cost %d, want %d; exhausted: %t", e.objective, best.Cost, want, exhausted)
		}
	})
}

// bestWithin enumerates the plans of a scope that begin with an order.
func (e example) bestWithin(within scope, order, modes []int32) int64 {
	var b flat.Builder
	b.Build(new(flat.NewTimes(e.shop)), flat.Plan{Order: order, Mode: modes})
	if len(order) == e.shop.Ops-len(e.shop.Fixed) {
		return e.weights.Of(b.Times)
	}
	best := int64(math.MaxInt64)
	for job, op := range b.Next {
		for mode := e.shop.ModeAt[op]; b.Available(int32(job)) && mode < e.shop.ModeAt[op+1]; mode++ {
			overtakes := func(earlier int32) bool {
				a, b := e.shop.Modes[mode], e.shop.Modes[modes[earlier]]
				return within.keeps(op, earlier) && a.Machine == b.Machine && a.Duration > 0 && b.Duration > 0
			}
			if kept := within.mode(op); (kept < 0 || kept == mode) && !slices.ContainsFunc(order, overtakes) {
				modes[op] = mode
				best = min(best, e.bestWithin(within, append(order, op), modes))
			}
		}
	}
	return best
}

func TestNeighbourhoodsLeadToTheOptimum(t *testing.T) {
	e := classic(t, 8, 8)
	plan, n := e.anyPlan(0), e.NewNeighbourhood(1)
	for range 30 {
		plan, _ = n.Search(plan, 1e6)
	}
	if e.timed(t, plan); plan.Cost != e.prove(t, WorkPerSecond).Bound() {
		t.Errorf("they led to cost %d", plan.Cost)
	}
}

func BenchmarkProof(b *testing.B) {
	e := classic(b, 12, 12)
	start := e.anyPlan(0)
	for b.Loop() {
		p := e.NewProver(start, 0)
		p.Advance(math.MaxInt64 / 2)
		b.ReportMetric(float64(p.Conflicts()), "conflicts")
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
