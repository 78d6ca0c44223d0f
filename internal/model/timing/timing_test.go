package timing_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// randomTimes returns a schedule with random modes, order and idle time, which may break hard limits.
func randomTimes(shop *jobshop.Shop, idle int, rng *quickrand.Source) *jobshop.Timetable {
	s, timetable := flat.Of(shop), jobshop.NewTimetable(shop)
	var b flat.Builder
	b.Reset(flat.TimesOf(timetable))
	b.NotBefore = make([]int64, s.Ops)
	for left := s.Ops - len(s.Fixed); left > 0; {
		if job := int32(rng.IntN(s.Jobs)); b.Available(job) {
			op := b.Next[job]
			if rng.IntN(2) == 0 {
				b.NotBefore[op] = b.Ready[job] + int64(rng.IntN(idle+1))
			}
			b.Append(op, s.ModeAt[op]+int32(rng.IntN(len(s.ModesOf(op)))))
			left--
		}
	}
	return timetable
}

// holds reports whether a schedule keeps the limits that a timing.Timer promises.
func holds(t *flat.Times) bool {
	return !slices.ContainsFunc(t.Breaches(), func(b flat.Breach) bool {
		return b.Rule == flat.Blocking || b.Rule == flat.MaxWait && !t.Shop.IsFixed(b.Op)
	})
}

func mustBeValid(t rapid.TB, timetable *jobshop.Timetable) {
	t.Helper()
	if v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(timetable)); ok && !v.IsLimit() {
		t.Fatal(v)
	}
	if times := flat.TimesOf(timetable); !holds(times) {
		t.Fatalf("it breaks %v", times.Breaches())
	}
}

func weightsOf(o jobshop.Objective) flat.Weights {
	return flat.Weights{
		Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness,
		FlowTime: o.FlowTime, Setup: o.Setup, Price: o.Price, Earliness: o.Earliness,
	}
}

// Any schedule that keeps the limits shows that its order has a timing, and bounds the earliest one.
func TestTimeFindsTheEarliestTimingIfThereIsOne(t *testing.T) {
	var timer timing.Timer
	pushed, refused := 0, 0
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: anyplan.Planned, MaxOperations: 7}).Draw(t, "shop")
		rng, timed := quickrand.Source(rapid.Uint64().Draw(t, "seed")), jobshop.NewTimetable(shop)
		times, built := flat.TimesOf(timed), flat.NewTimes(flat.Of(shop))
		for range 100 {
			witness := flat.TimesOf(randomTimes(shop, 15, &rng))
			plan := witness.Plan(0)
			if !timer.Time(times, plan) {
				if refused++; holds(witness) {
					t.Fatalf("no timing, but %v is one", witness.Start)
				}
				continue
			}
			mustBeValid(t, timed)
			if new(flat.Builder).Build(&built, plan); !slices.Equal(built.Start, times.Start) {
				pushed++
			}
			for op, start := range times.Start {
				if start > witness.Start[op] && holds(witness) {
					t.Fatalf("the starts are %v, and can be %v", times.Start, witness.Start)
				}
			}
		}
	})
	if pushed == 0 || refused == 0 {
		t.Errorf("%d plans were pushed and %d refused", pushed, refused)
	}
}

func TestIdleTimeKeepsEveryRuleAndNeverCostsMore(t *testing.T) {
	var timer timing.Timer
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: anyplan.Planned}).Draw(t, "shop")
		rng, timed := quickrand.Source(rapid.Uint64().Draw(t, "seed")), jobshop.NewTimetable(shop)
		w, times := weightsOf(jobshoptest.Objectives().Draw(t, "objective")), flat.TimesOf(timed)
		w.Earliness++
		for range 10 {
			plan := flat.TimesOf(randomTimes(shop, 0, &rng)).Plan(0)
			if !timer.Time(times, plan) {
				continue
			}
			cost, excess := w.Of(times), times.Excess()
			for _, place := range []func(){func() { timer.Postpone(&w) }, func() { timer.Idle(&w, nil) }} {
				timer.Time(times, plan)
				place()
				mustBeValid(t, timed)
				if w.Of(times) > cost || times.Excess() > excess {
					t.Fatalf("cost %d and excess %d became %d and %d", cost, excess, w.Of(times), times.Excess())
				}
				cost = w.Of(times)
			}
		}
	})
}

// The order of an optimal schedule must get its cost back.
func TestIdleIsOptimalForTheOrder(t *testing.T) {
	var timer timing.Timer
	config := jobshoptest.Config{With: anyplan.Planned, Without: jobshoptest.LongTimes | jobshoptest.Calendars, MaxOperations: 4}
	beyondPostpone := 0
	for seed := range 600 {
		shop, objective := jobshoptest.Shops(config).Example(seed), jobshoptest.Objectives().Example(seed)
		if objective.Earliness += int64(1 + seed%3); !flat.Of(shop).Has.Due {
			continue
		}
		best, want, err := enumerate.Optimum(shop, objective)
		if err != nil {
			continue
		}
		w, times, plan := weightsOf(objective), flat.NewTimes(flat.Of(shop)), flat.TimesOf(best).Plan(0)
		timer.Time(&times, plan)
		if timer.Postpone(&w); w.Of(&times) > want {
			beyondPostpone++
		}
		timer.Time(&times, plan)
		if timer.Idle(&w, nil); w.Of(&times) != want || times.Excess() > 0 {
			t.Errorf("shop %d under %v: cost %d, want %d", seed, objective, w.Of(&times), want)
		}
	}
	if beyondPostpone == 0 {
		t.Error("no shop needs more than Postpone")
	}
}

func BenchmarkIdleTime(b *testing.B) {
	shop, err := benchmark.Random(100, 20, 1)
	if err != nil {
		b.Fatal(err)
	}
	s, rng := *flat.Of(shop), quickrand.Source(1)
	times := flat.TimesOf(randomTimes(shop, 0, &rng))
	s.Has.Due, s.Due, times.Shop = true, make([]int64, s.Jobs), &s
	for j := range s.Due {
		s.Due[j] = times.End[s.Last(int32(j))] + int64(rng.IntN(4000)-1000)
	}
	plan, w, timer := times.Plan(0), flat.Weights{Earliness: 1, Tardiness: 2}, new(timing.Timer)
	for name, place := range map[string]func(){"Postpone": func() { timer.Postpone(&w) }, "Idle": func() { timer.Idle(&w, nil) }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				timer.Time(times, plan)
				place()
			}
		})
	}
}
