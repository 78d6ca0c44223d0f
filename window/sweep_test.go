package window

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// The lanes of an additive problem share out the slack between them, so together they never do harm.
func TestLanesAddUp(t *testing.T) {
	shops := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 60, Without: jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Assembly})
	gains := 0
	testkit.Check(t, func(t *rapid.T) {
		shop := shops.Draw(t, "shop")
		timetable := jobshop.NewTimetable(shop)
		if err := (jobshop.SemiActive{}).Decode(timetable, jobshoptest.Encodings(shop).Draw(t, "encoding")); err != nil {
			t.Fatal(err)
		}
		e := effort{size: rapid.IntRange(2, 12).Draw(t, "size"), moves: 20}
		sweepOnce := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			p := search.New(run)
			s, plan := newSweeper(p), p.Plan(timetable)
			s.sortByTime(&plan)
			for _, l := range s.cut(len(plan.Order), e) {
				newTabuSearcher(p).search(&l, plan, &s.before)
			}
			if cost := p.Weights.Of(p.Time(plan)); cost > plan.Cost {
				t.Fatalf("the makespan rose from %d to %d", plan.Cost, cost)
			} else if cost < plan.Cost {
				gains++
			}
			plan.Cost = p.Weights.Of(p.Time(plan))
			p.Offer(plan)
			return nil
		})
		if _, err := jobshop.Solve(context.Background(), shop, sweepOnce); err != nil {
			t.Fatal(err)
		}
	})
	if gains == 0 {
		t.Errorf("only %d sweeps gained", gains)
	}
}
