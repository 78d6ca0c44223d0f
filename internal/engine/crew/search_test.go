package crew

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var makespan = flat.Weights{Makespan: 1}

// loaded returns a search from a decoded schedule, or nil if the shop has no Staff.
func loaded(t rapid.TB, shop *jobshop.Shop, e jobshop.Encoding, moves int64) (*Search, flat.Plan) {
	staff, timetable := NewStaff(flat.Of(shop), makespan), jobshop.NewTimetable(shop)
	if staff == nil {
		return nil, flat.Plan{}
	}
	if err := (jobshop.SemiActive{}).Decode(timetable, e); err != nil {
		t.Fatal(err)
	}
	s, plan := New(staff, 1, 0), flat.TimesOf(timetable).Plan(makespan.Of(flat.TimesOf(timetable)))
	s.Load(plan, moves, 1)
	return s, plan
}

func TestTheStoredPlanKeepsWhatTheSweepsPromise(t *testing.T) {
	const others = jobshoptest.Setups | jobshoptest.Calendars
	gains := 0
	testkit.Check(t, func(t *rapid.T) {
		shops := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 30, MaxMachines: 7, With: jobshoptest.Helpers, Without: others})
		shop := shops.Filter(func(s *jobshop.Shop) bool { return flat.Of(s).Has.Helpers }).Draw(t, "shop")
		s, plan := loaded(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"), 500)
		if s == nil {
			return
		}
		first, timetable := plan.Cost, jobshop.NewTimetable(shop)
		for i := 0; i < 1200 && s.Step(); i++ {
			if i%100 != 99 {
				continue
			}
			s.Store(&plan)
			times := flat.TimesOf(timetable)
			new(flat.Builder).Build(times, plan)
			if err := jobshop.Validate(timetable); err != nil || plan.Cost != makespan.Of(times) {
				t.Fatalf("step %d: the plan costs %d and says %d, error %v", i, makespan.Of(times), plan.Cost, err)
			}
			asChosen := !slices.ContainsFunc(plan.Order, func(op int32) bool { return times.ModeOf(op) != plan.Mode[op] })
			if asChosen && plan.Cost > s.BestCost() || s.BestCost() > first {
				t.Fatalf("step %d: the plan costs %d, the best cost is %d, and the first was %d", i, plan.Cost, s.BestCost(), first)
			}
		}
		if plan.Cost < first {
			gains++
		}
	})
	if gains == 0 && !testing.Short() { // a few shops may all be beyond improving
		t.Error("no search gained anything")
	}
}

func TestSchedulesKeepCapacitiesStocksAndLinks(t *testing.T) {
	const with = jobshoptest.Helpers | jobshoptest.Capacities | jobshoptest.Materials | jobshoptest.Parallel | jobshoptest.Links
	gains := 0
	testkit.Check(t, func(t *rapid.T) {
		without := jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.FixedWork | jobshoptest.LongTimes
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 30, MaxMachines: 5, With: with, Without: without}).Draw(t, "shop")
		staff, timetable := NewStaff(flat.Of(shop), makespan), jobshop.NewTimetable(shop)
		if staff == nil {
			return
		}
		times := flat.TimesOf(timetable)
		new(simulate.Simulator).Run(times, simulate.Policy{Key: func(op, _ int32, _ int64) float64 { return float64(op) }})
		s, plan := New(staff, 1, 0), times.Plan(makespan.Of(times))
		first := plan.Cost
		s.Load(plan, 200, 1)
		for i := 0; i < 500 && s.Step(); i++ {
			if i%50 != 0 {
				continue
			}
			s.Store(&plan)
			if plan.Times != nil {
				times.Copy(plan.Times)
			} else {
				new(flat.Builder).Build(times, plan)
			}
			if err := jobshop.Validate(timetable); err != nil || plan.Cost != makespan.Of(times) {
				t.Fatalf("step %d: the plan costs %d and says %d, error %v", i, makespan.Of(times), plan.Cost, err)
			}
			has := &times.Shop.Has
			tied := has.Zero && has.Materials // an order by start does not tell who gives first
			if !has.Shared && (plan.Cost > s.BestCost() || plan.Cost > first && !tied) {
				t.Fatalf("step %d: the plan costs %d, the best cost is %d, and the first was %d", i, plan.Cost, s.BestCost(), first)
			}
		}
		if plan.Cost < first && times.Shop.Has.General() {
			gains++
		}
	})
	if gains == 0 && !testing.Short() { // a few shops may all be beyond improving
		t.Error("no search gained anything")
	}
}

func TestAnExchangeTakesTheUnitsThatHaveIdledLeast(t *testing.T) {
	for _, c := range []struct {
		takes, gives int
		want         slots
	}{
		{2, 2, slots{0, 6, 7, 7, 9, never}},
		{2, 0, slots{0, 6, 9, never, never, never}},
		{0, 1, slots{0, 2, 4, 6, 7, 9}},
		{1, 2, slots{0, 2, 6, 7, 7, 9}},
	} {
		units := slots{0, 2, 4, 6, 9, never}
		units.exchange(c.takes, c.gives, 5, 7)
		if !slices.Equal(units, c.want) {
			t.Errorf("taking %d and giving %d leaves %v, want %v", c.takes, c.gives, units, c.want)
		}
	}
}

// staffed returns a square shop in which every operation needs one of a few people.
func staffed(tb testing.TB, size, people int) *jobshop.Shop {
	need := jobshop.Need{}
	for p := range people {
		need.Among = append(need.Among, size+p)
	}
	jobs := make([]jobshop.Job, size)
	for j := range jobs {
		for k := range size {
			mode := jobshop.Mode{Machine: (j + k*(1+j%(size-1))) % size, Duration: int64(5 + (j*j*31+k*47+j*k*13)%90), Needs: []jobshop.Need{need}}
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{mode}})
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, size+people), jobs)
	if err != nil {
		tb.Fatal(err)
	}
	return shop
}

func TestAWindowTellsTheMakespanOfTheWholeList(t *testing.T) {
	shop := staffed(t, 7, 4)
	s, _ := loaded(t, shop, jobshoptest.Encodings(shop).Example(1), 3000)
	checked := 0
	for range 3000 {
		if s.Step(); !s.sweeping || s.record.length == flat.MaxTime {
			continue
		}
		whole := timer{Staff: s.Staff, direction: s.direction}
		whole.begin()
		if whole.putAll(s.shortest(nil)); whole.span() > s.record.length {
			t.Fatalf("the window said %d, and the list takes %d", s.record.length, whole.span())
		}
		checked++
	}
	if checked < 2000 {
		t.Errorf("only %d steps were checked", checked)
	}
}

func TestPeopleWhoAreTheBottleneckHardlyIdle(t *testing.T) {
	const people = 4
	shop := staffed(t, 11, people)
	var work int64
	for _, mode := range flat.Of(shop).Modes {
		work += mode.Duration
	}
	s, _ := loaded(t, shop, jobshoptest.Encodings(shop).Example(1), 30_000)
	for range 30_000 {
		s.Step()
	}
	if least := work / people; s.BestCost() > least+least/100 {
		t.Errorf("the makespan is %d, and the work for each person %d", s.BestCost(), least)
	}
}

func BenchmarkStep(b *testing.B) {
	shop := staffed(b, 17, 10)
	s, _ := loaded(b, shop, jobshoptest.Encodings(shop).Example(1), 30_000)
	for b.Loop() {
		s.Step()
	}
}
