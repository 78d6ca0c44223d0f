package reinsert

import (
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

const (
	known   = jobshoptest.Prices | jobshoptest.EarliestStarts | jobshoptest.LatestStarts | jobshoptest.Deadlines | jobshoptest.LongestWaits | jobshoptest.Blocking
	unknown = jobshoptest.Calendars | jobshoptest.Assembly
)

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

// first returns a schedule that keeps the longest waits and blocking, or nil.
func first(s *flat.Shop) *flat.Times {
	return drive.Settle(drive.Unplanned(s), flat.Weights{}, func() bool { return false })
}

// check compares what a schedule breaks and costs with what the search says.
func check(t rapid.TB, shop *jobshop.Shop, w flat.Weights, times *flat.Times, cost int64) {
	t.Helper()
	timetable := jobshop.NewTimetable(shop)
	flat.TimesOf(timetable).CopyFrom(times)
	if v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(timetable)); ok && !v.IsLimit() {
		t.Fatal(v)
	}
	if w.Of(times) != cost {
		t.Fatalf("the cost is given as %d, and is %d; the starts are %v, which break %v", cost, w.Of(times), times.Start, times.Breaches())
	}
}

func TestEveryMoveKeepsTheRulesAndKnowsItsCost(t *testing.T) {
	const dates = jobshoptest.LatestStarts | jobshoptest.Deadlines
	for name, c := range map[string]struct {
		without  jobshoptest.Feature
		edit     func(*jobshop.Operation, bool)
		makespan bool
		board    string
	}{
		"blocking":              {0, blocking, false, "*reinsert.chains"},
		"blocking, by makespan": {dates, blocking, true, "*reinsert.chains"},
		"rigid":                 {dates | jobshoptest.Flexible | jobshoptest.Prices | jobshoptest.Setups, noWait, true, "*reinsert.rigid"},
	} {
		t.Run(name, func(t *testing.T) {
			boards := map[string]bool{}
			testkit.Check(t, func(t *rapid.T) {
				shop := jobshoptest.Shops(jobshoptest.Config{With: known, Without: unknown | c.without}).Draw(t, "shop")
				shop, objective := edited(t, shop, c.edit), jobshop.Objective{}
				if !c.makespan {
					objective = jobshoptest.Objectives().Draw(t, "objective")
				}
				s, w := flat.Of(shop), weightsOf(shop, objective)
				now := first(s)
				if now == nil || !fitsChains(s, &w) {
					return
				}
				search := New(s, w)
				search.Load(now, 1)
				if search.BestCost() > w.Of(now) {
					t.Fatalf("cost %d was loaded as %d", w.Of(now), search.BestCost())
				}
				search.Heat(3)
				boards[fmt.Sprintf("%T", search.board)] = true
				for i := 0; i < 30 && search.Step(); i++ {
					search.board.write(now)
					check(t, shop, w, now, search.cost)
				}
				check(t, shop, w, search.Best(), search.BestCost())
			})
			if !boards[c.board] {
				t.Errorf("only %v were used", boards)
			}
		})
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
	for _, own := range []board{newRigid(s, w), newChains(s, w)} {
		search := New(s, w)
		search.board = own
		search.Load(first(s), 1)
		search.Heat(3)
		for range 3000 {
			search.Step()
		}
		costs = append(costs, search.BestCost())
	}
	if costs[0] != costs[1] {
		t.Errorf("the makespans are %v", costs)
	}
}

func BenchmarkStep(b *testing.B) {
	for name, shop := range map[string]*jobshop.Shop{
		"blocking 20x10": classic(b, 20, 10, blocking), "no wait 20x10": classic(b, 20, 10, noWait),
	} {
		b.Run(name, func(b *testing.B) {
			search := New(flat.Of(shop), weightsOf(shop, jobshop.Objective{}))
			search.Load(first(flat.Of(shop)), 1)
			for b.Loop() {
				search.Step()
			}
		})
	}
}
