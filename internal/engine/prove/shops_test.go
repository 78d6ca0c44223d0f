package prove

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var shops = flag.Int("shops", 400, "how many tiny shops to hold against enumeration")

type example struct {
	*Problem
	public    *jobshop.Shop
	objective jobshop.Objective
}

func newExample(t testing.TB, shop *jobshop.Shop, o jobshop.Objective) example {
	t.Helper()
	w := flat.Weights{
		Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness, FlowTime: o.FlowTime,
		Setup: o.Setup, Price: o.Price, Earliness: o.Earliness,
	}
	if w.OnlyMakespan() {
		w.Makespan = max(1, w.Makespan)
		o.Makespan = w.Makespan
	}
	if flat.Of(shop).Has.Penalties {
		w.Declined = 1
	}
	p, err := newProblem(flat.Of(shop), w, func() bool { return false }, 1)
	if errors.Is(err, errOverflow) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return example{p, shop, o}
}

// generated returns a shop of from half to all of so many operations. Every other one is crowded onto two
// machines, and in every fifth two like people run the machines.
func generated(t testing.TB, seed, operations int, without jobshoptest.Feature) example {
	generator := jobshoptest.Shops(jobshoptest.Config{
		MaxOperations: operations, MaxMachines: 2 + 2*(seed%2), With: ^jobshoptest.Handovers, Without: without, Scarce: true,
	})
	shop := generator.Example(seed)
	for try := 1; 2*shop.NumOperations() <= operations; try++ {
		shop = generator.Example(seed + try<<24)
	}
	if seed%5 == 0 && without&jobshoptest.Helpers == 0 {
		shop = staffed(t, shop, seed)
	}
	return newExample(t, shop, jobshoptest.Objectives().Example(seed))
}

func staffed(t testing.TB, shop *jobshop.Shop, seed int) *jobshop.Shop {
	rng, n := rand.New(rand.NewPCG(uint64(seed), 2)), shop.NumMachines()
	machines, jobs := make([]jobshop.Machine, n+2), make([]jobshop.Job, shop.NumJobs())
	for m := range n {
		machines[m] = shop.Machine(m)
	}
	machines[n].Ready = rng.Int64N(3) * 4
	for j := range jobs {
		jobs[j] = shop.Job(j)
		for _, o := range jobs[j].Operations {
			for k := range o.Modes {
				o.Modes[k].Needs = nil
				for more := 1 + rng.IntN(4)/3; more > 0 && machines[o.Modes[k].Machine].Batch == 0; more-- {
					o.Modes[k].Needs = append(o.Modes[k].Needs, jobshop.Need{Among: []int{n, n + 1}, For: 3 * (rng.Int64N(4) / 3)})
				}
			}
		}
	}
	shop, err := jobshop.NewShopWith(machines, jobs, shop.Logistics())
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// replanned gives the shop an old schedule from which moves count.
func (e example) replanned(seed int) example {
	rng := rand.New(rand.NewPCG(uint64(seed), 1))
	e.objective.Moved = 1 + rng.Int64N(5)
	e.weights.Moved = e.objective.Moved
	e.shop.Was = slices.Repeat([]flat.Place{{Machine: flat.NewOperation}}, e.shop.Ops)
	last := slices.Repeat([]int32{-1}, e.shop.Machines)
	for _, i := range rng.Perm(e.shop.Ops) {
		op := int32(i)
		if e.shop.IsFixed(op) {
			continue
		}
		modes := e.shop.ModesOf(op)
		switch machine := modes[rng.IntN(len(modes))].Machine; rng.IntN(8) {
		case 0:
		case 1:
			e.shop.Was[op].Machine = flat.GoneMachine
		default:
			e.shop.Was[op], last[machine] = flat.Place{Machine: machine, After: last[machine]}, op
		}
	}
	return e
}

func shared(t *testing.T, name string, o jobshop.Objective) example {
	shop, err := format.ReadFile(testkit.Shared(t, "instances/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return newExample(t, shop, o)
}

func classic(t testing.TB, jobs, machines int) example {
	shop, err := jobshoptest.Classic(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	return newExample(t, shop, jobshop.Objective{Makespan: 1})
}

// anySchedule may break hard limits. It is nil if even so there is none.
func (e example) anySchedule(seed int) *flat.Times {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	if e.shop.Rules(flat.Weights{})&^(flat.Built|flat.Limits) != 0 {
		return e.anySolution(rng)
	}
	var b flat.Builder
	b.Reset(new(flat.NewTimes(e.shop)))
	for left := e.shop.Ops - len(e.shop.Fixed); left > 0; {
		if job := rng.Int32N(int32(e.shop.Jobs)); b.Available(job) {
			op := b.Next[job]
			b.AppendWith(op, e.shop.ModeAt[op]+rng.Int32N(int32(len(e.shop.ModesOf(op)))), nil)
			left--
		}
	}
	return b.Times
}

// anySolution returns a schedule that the model finds without its hard limits, by random preferences.
func (e example) anySolution(rng *rand.Rand) *flat.Times {
	p := *e.Problem
	p.only, p.leeway, p.nearest = map[flat.Breach]bool{}, 0, false
	m := newModel(&p, scope{}, None-1)
	m.choices(&p.fixed, func(b lcg.Bool, _ bool) { m.prefer(b, rng.IntN(2) == 0) })
	if m.Solve(WorkPerSecond/10) != lcg.Solved {
		return nil
	}
	return m.schedule()
}

// table returns a copy of a schedule.
func (e example) table(times *flat.Times) *jobshop.Timetable {
	table := jobshop.NewTimetable(e.public)
	*flat.TimesOf(table) = times.Clone()
	return table
}

// check requires that a schedule breaks no rule but, where the problem has leeway, hard limits.
func (e example) check(t *testing.T, times *flat.Times) {
	t.Helper()
	if err := jobshop.Validate(e.table(times)); err != nil && (e.leeway == 0 || !err.(*jobshop.Violation).IsLimit()) { //nolint:errorlint // any other type is a fault
		t.Fatalf("%v\n%+v", err, times)
	}
}

// prove starts from a bad schedule and a bound that says nothing. It returns the best schedule, or nil.
func (e example) prove(t *testing.T, work int64) (*Prover, *flat.Times) {
	t.Helper()
	var bound int64
	for job, release := range e.shop.Release { // a job that is fixed to its end may have ended earlier
		bound -= e.weights.FlowTime * e.shop.Weight[job] * release
	}
	p, best := e.NewProver(bound), e.anySchedule(0)
	cost := int64(None)
	if best != nil {
		p.Improve(best)
		cost = e.Cost(best)
	}
	p.Found = func(found *flat.Times) {
		e.check(t, found)
		if e.Cost(found) < cost {
			best, cost = found, e.Cost(found)
		}
	}
	p.Advance(work)
	if cost == None {
		best = nil
	}
	return p, best
}

// witness returns a solved model whose solution has the schedule's times, modes and helpers.
func (e example) witness(t *testing.T, times *flat.Times) *model {
	t.Helper()
	m := newModel(e.Problem, scope{}, e.Cost(times))
	m.choices(times, func(b lcg.Bool, value bool) {
		if value {
			m.Require(b.Lit())
		}
	})
	m.eachOpen(func(op int32) {
		if !times.Present(op) {
			m.Require(m.ops[op].present.Not().Lit())
			return
		}
		m.Require(m.ops[op].start.AtLeast(times.Start[op]))
		m.Require(m.ops[op].start.AtMost(times.Start[op]))
	})
	if m.Solve(math.MaxInt64/2) != lcg.Solved {
		t.Fatalf("%v: the model rules out a schedule of cost %d: %+v", e.objective, e.Cost(times), times)
	}
	return m
}

// audit checks that a schedule is a solution of the model, and that nothing which the search for one
// as good explains or learns rules it out. It returns how many things that were.
func (e example) audit(t *testing.T, times *flat.Times, work int64) (audited int) {
	t.Helper()
	witness, cost := e.witness(t, times), e.Cost(times)
	isFalse := func(l lcg.Lit) bool {
		if l.Var&1 == 1 {
			return 1-witness.Low(l.Var.Mirror()) < l.Min
		}
		return witness.Low(l.Var) < l.Min
	}
	m := newModel(e.Problem, scope{}, cost)
	m.Audit = func(nogood []lcg.Lit) {
		if audited++; !slices.ContainsFunc(nogood, isFalse) {
			t.Fatalf("%v rules out a schedule of cost %d", nogood, cost)
		}
	}
	if outcome := m.Solve(work); outcome == lcg.Refuted || outcome == lcg.Solved && e.Cost(m.schedule()) > cost {
		t.Fatalf("the search for cost %d ended as %d", cost, outcome)
	}
	return audited
}

func each(t *testing.T, n int, test func(t *testing.T, seed int)) {
	if testing.Short() {
		n /= 10
	}
	for seed, failed := 0, 0; seed < n && failed < 5; seed++ {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, seed) }) {
			failed++
		}
	}
}
