package graph

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func never() bool { return false }

func TestTideKeepsThePlanFeasibleAtAnyTemperature(t *testing.T) {
	tried, changed := 0, 0
	testkit.Check(t, func(t *rapid.T) {
		config := jobshoptest.Config{MaxOperations: 60, Without: jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Assembly}
		shop := jobshoptest.Shops(config).Draw(t, "shop")
		s, plan := flat.Of(shop), decoded(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"))
		before, hot := slices.Clone(plan.Order), rapid.SampledFrom([]float64{0.01, 0.3, 1000}).Draw(t, "temperature")
		NewTide(s).Anneal(Whole(s, plan), hot, hot/2, rapid.IntRange(0, 60).Draw(t, "passes"), 1, never)
		if tried++; !slices.Equal(plan.Order, before) {
			changed++
		}
		timetable := jobshop.NewTimetable(shop)
		new(flat.Builder).Build(flat.TimesOf(timetable), plan)
		if err := jobshop.Validate(timetable); err != nil || !slices.Equal(slices.Sorted(slices.Values(before)), slices.Sorted(slices.Values(plan.Order))) {
			t.Fatalf("the order went from %v to %v: %v", before, plan.Order, err)
		}
	})
	if changed < tried/5 {
		t.Errorf("only %d of %d plans changed", changed, tried)
	}
}

func randomPlan(t testing.TB, jobs, machines int) (*flat.Shop, flat.Plan) {
	shop, err := benchmark.Random(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	plan := flat.Plan{Mode: flat.Of(shop).ModeAt[:jobs*machines]}
	for i := range jobs * machines {
		plan.Order = append(plan.Order, int32(i%jobs*machines+i/jobs))
	}
	return flat.Of(shop), plan
}

func TestTideBeatsTabuSearchOnALargeShop(t *testing.T) {
	const passes, movesPerPass = 600, 10
	s, plan := randomPlan(t, 60, 60)
	tabu, times := NewTabu(s, 0), flat.NewTimes(s)
	tabu.Load(Whole(s, plan), 1)
	for range passes * movesPerPass {
		tabu.Step()
	}
	NewTide(s).Anneal(Whole(s, plan), 0.3, 0.015, passes, 1, never)
	if new(flat.Builder).Build(&times, plan); slices.Max(times.End) >= tabu.BestCost() {
		t.Errorf("the makespan is %d, and that of the tabu search %d", slices.Max(times.End), tabu.BestCost())
	}
}

func BenchmarkTidePass(b *testing.B) {
	s, plan := randomPlan(b, 50, 40)
	NewTide(s).Anneal(Whole(s, plan), 0.3, 0.015, b.N, 1, never)
}
