package reinsert

import (
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

const notAdditive = jobshoptest.Calendars | jobshoptest.Assembly | jobshoptest.Helpers | jobshoptest.Lots | jobshoptest.Ovens

func weightsOf(shop *jobshop.Shop, o jobshop.Objective) flat.Weights {
	w := flat.Weights{
		Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness,
		FlowTime: o.FlowTime, Setup: o.Setup, Price: o.Price, Earliness: o.Earliness,
	}
	if w.OnlyMakespan() {
		w.Makespan = max(w.Makespan, 1)
	}
	return w.WithFine(flat.Of(shop))
}

// edited returns a shop with each operation changed.
func edited(t rapid.TB, shop *jobshop.Shop, edit func(op *jobshop.Operation, last bool)) *jobshop.Shop {
	var machines []jobshop.Machine
	var jobs []jobshop.Job
	for m := range shop.NumMachines() {
		machines = append(machines, shop.Machine(m))
	}
	for j := range shop.NumJobs() {
		jobs = append(jobs, shop.Job(j))
		for k := range jobs[j].Operations {
			edit(&jobs[j].Operations[k], k == len(jobs[j].Operations)-1)
		}
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func noWait(op *jobshop.Operation, last bool) {
	if !last && op.Fixed == nil {
		op.MaxWait = &op.Lag
	}
}

func blocking(op *jobshop.Operation, last bool) { op.Blocking = !last }

// inTurns returns the plan in which the jobs take turns, which seldom has a timing.
func inTurns(s *flat.Shop) flat.Plan {
	var b flat.Builder
	b.Reset(new(flat.NewTimes(s)))
	for left := s.Ops - len(s.Fixed); left > 0; {
		for job := range int32(s.Jobs) {
			if b.Available(job) {
				b.Append(b.Next[job], b.Soonest(b.Next[job]))
				left--
			}
		}
	}
	return b.Plan(0)
}

// check builds a plan afresh, and compares what it breaks and costs with what the plan says.
func check(t rapid.TB, shop *jobshop.Shop, w flat.Weights, plan flat.Plan) *flat.Times {
	t.Helper()
	timetable := jobshop.NewTimetable(shop)
	times := flat.TimesOf(timetable)
	new(flat.Builder).Build(times, plan)
	if v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(timetable)); ok && !v.IsLimit() {
		t.Fatal(v)
	}
	if cost := w.Of(times); cost != plan.Cost {
		t.Fatalf("the cost is given as %d, and is %d; starts %v became %v, which break %v", plan.Cost, cost, plan.NotBefore, times.Start, times.Breaches())
	}
	return times
}

func TestEveryMoveKeepsTheRulesAndKnowsItsCost(t *testing.T) {
	for name, c := range map[string]struct {
		without  jobshoptest.Feature
		edit     func(*jobshop.Operation, bool)
		makespan bool
		board    string
	}{
		"any rules":             {0, func(*jobshop.Operation, bool) {}, false, "*reinsert.diary"},
		"any rules, blocking":   {0, blocking, false, "*reinsert.diary"},
		"any rules, no wait":    {0, noWait, false, "*reinsert.diary"},
		"additive":              {notAdditive, blocking, false, "*reinsert.chains"},
		"additive, by makespan": {notAdditive | jobshoptest.LatestStarts | jobshoptest.Deadlines, blocking, true, "*reinsert.chains"},
		"rigid":                 {notAdditive | jobshoptest.LatestStarts | jobshoptest.Deadlines | jobshoptest.Flexible | jobshoptest.Prices | jobshoptest.Setups, noWait, true, "*reinsert.rigid"},
	} {
		t.Run(name, func(t *testing.T) {
			boards := map[string]bool{}
			testkit.Check(t, func(t *rapid.T) {
				shop := jobshoptest.Shops(jobshoptest.Config{With: jobshoptest.AllFeatures, Without: c.without}).Draw(t, "shop")
				shop, objective := edited(t, shop, c.edit), jobshop.Objective{}
				if !c.makespan {
					objective = jobshoptest.Objectives().Draw(t, "objective")
				}
				s, w := flat.Of(shop), weightsOf(shop, objective)
				start := Mend(s, w, inTurns(s), nil)
				check(t, shop, w, start)
				search, now := New(s, w), flat.NewTimes(s)
				if search.Load(start, 1); search.BestCost() > start.Cost {
					t.Fatalf("cost %d was loaded as %d", start.Cost, search.BestCost())
				}
				search.Heat(3)
				search.diary.timed = rapid.SampledFrom([]float64{1, 0.1}).Draw(t, "timed")
				boards[fmt.Sprintf("%T", search.board)] = true
				assign(&now, &search.best)
				for i := 0; i < 30 && search.Step(); i++ {
					search.board.write(&now)
					check(t, shop, w, pinned(&now, search.cost))
				}
				check(t, shop, w, search.Best())
			})
			if !boards[c.board] {
				t.Errorf("only %v were used", boards)
			}
		})
	}
}

func TestOpenMachinesAlwaysGetASchedule(t *testing.T) {
	const mayClash = jobshoptest.Rosters | jobshoptest.Calendars | jobshoptest.Setups | jobshoptest.LatestStarts | jobshoptest.Deadlines
	for name, c := range map[string]struct {
		without jobshoptest.Feature
		edit    func(*jobshop.Operation, bool)
	}{
		"no wait":               {jobshoptest.FixedWork, noWait},
		"blocking":              {jobshoptest.FixedWork, blocking},
		"blocked by fixed work": {jobshoptest.LongestWaits | jobshoptest.Helpers | jobshoptest.Assembly | jobshoptest.Ovens, blocking},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Check(t, func(t *rapid.T) {
				config := jobshoptest.Config{With: jobshoptest.AllFeatures, Without: mayClash | c.without, MaxOperations: 40}
				shop := edited(t, jobshoptest.Shops(config).Draw(t, "shop"), c.edit)
				s, w := flat.Of(shop), weightsOf(shop, jobshop.Objective{})
				holders := make([]int, s.Machines)
				for _, f := range s.Fixed {
					if s.Blocks(f.Op) {
						if holders[f.Machine]++; holders[f.Machine] > 1 {
							return // two jobs in one machine may shut each other in
						}
					}
				}
				if broken := check(t, shop, w, Mend(s, w, inTurns(s), nil)).Breaches(); len(broken) > 0 {
					t.Fatalf("it breaks %v", broken)
				}
			})
		})
	}
}

func TestTinyShopsReachTheirOptimum(t *testing.T) {
	config := jobshoptest.Config{With: jobshoptest.AllFeatures, Without: jobshoptest.LongTimes, MaxOperations: 5}
	solved, missed, none := 0, 0, 0
	for seed := range 400 {
		shop, objective := jobshoptest.Shops(config).Example(seed), jobshoptest.Objectives().Example(seed)
		s, w := flat.Of(shop), weightsOf(shop, objective)
		if !s.Has.Couples() {
			continue
		}
		_, want, err := enumerate.Optimum(shop, objective)
		if err != nil {
			continue
		}
		search := New(s, w)
		search.Load(inTurns(s), 1)
		search.Heat(3)
		for i := 0; i < 2000 && search.BestCost() > want && search.Step(); i++ {
		}
		if solved++; search.BestCost() != want {
			missed++
			t.Logf("shop %d under %v: cost %d, want %d %T %v", seed, objective, search.BestCost(), want, search.board, search.broken)
		}
		if search.broken {
			none++
		}
	}
	if solved < 30 || missed > solved/20 || none > 0 {
		t.Errorf("of %d shops, %d missed their optimum and %d got no schedule", solved, missed, none)
	}
}

func classic(t rapid.TB, jobs, machines int, edit func(*jobshop.Operation, bool)) *jobshop.Shop {
	shop, err := benchmark.Random(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	return edited(t, shop, edit)
}

// The boards share no code for timing, so each checks the others.
func TestBoardsAgreeOnASmallShop(t *testing.T) {
	shop := classic(t, 6, 5, noWait)
	s, w := flat.Of(shop), weightsOf(shop, jobshop.Objective{})
	var costs []int64
	for _, quick := range []board{newRigid(s, w), newChains(s, w), nil} {
		search := New(s, w)
		search.quick = quick
		search.Load(inTurns(s), 1)
		search.Heat(3)
		for range 3000 {
			search.Step()
		}
		costs = append(costs, search.BestCost())
	}
	if costs[0] != costs[1] || costs[2] < costs[0] || costs[2] > costs[0]+costs[0]/50 {
		t.Errorf("the makespans are %v", costs)
	}
}

func BenchmarkStep(b *testing.B) {
	workshop, err := benchmark.Workshop(2000, 1)
	if err != nil {
		b.Fatal(err)
	}
	for name, shop := range map[string]*jobshop.Shop{
		"blocking 20x10": classic(b, 20, 10, blocking), "no wait 20x10": classic(b, 20, 10, noWait), "blocking workshop": edited(b, workshop, blocking),
	} {
		b.Run(name, func(b *testing.B) {
			search := New(flat.Of(shop), weightsOf(shop, jobshop.Objective{}))
			search.Load(inTurns(flat.Of(shop)), 1)
			for b.Loop() {
				search.Step()
			}
		})
	}
}

func BenchmarkMend(b *testing.B) {
	for _, jobs := range []int{500, 5000} {
		shop := classic(b, jobs, 20, blocking)
		s, plan := flat.Of(shop), inTurns(flat.Of(shop))
		b.Run(fmt.Sprint(s.Ops), func(b *testing.B) {
			for b.Loop() {
				Mend(s, weightsOf(shop, jobshop.Objective{}), plan, nil)
			}
		})
	}
}
