package graph

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestSumSearchKnowsItsCostAfterEveryMove(t *testing.T) {
	moves := 0
	testkit.Check(t, func(t *rapid.T) {
		without := jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Assembly | jobshoptest.Flexible
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 40, Without: without}).Draw(t, "shop")
		s, weights := flat.Of(shop), rapid.SampledFrom([]flat.Weights{{Tardiness: 1}, {FlowTime: 1}}).Draw(t, "weights")
		if !SumFits(s, weights) {
			return
		}
		plan, times := decoded(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding")), flat.NewTimes(s)
		search := NewSumTabu(s, weights, 0).(*sumSearch)
		search.Load(Whole(s, plan), 1)
		leftOut := func() int64 { // by the search's cost, of that of its present order
			search.keep()
			search.Store(plan.Order, plan.Mode)
			new(flat.Builder).Build(&times, plan)
			return weights.Of(&times) - search.BestCost()
		}
		for i, want := 0, leftOut(); i < 50 && search.Step(); i, moves = i+1, moves+1 {
			if got := leftOut(); got != want {
				t.Fatalf("move %d: the cost is off by %d", i, got-want)
			}
		}
	})
	if moves < 200 {
		t.Errorf("only %d moves were checked", moves)
	}
}

func BenchmarkSumMove(b *testing.B) {
	shop, err := benchmark.Taillard(11)
	if err != nil {
		b.Fatal(err)
	}
	s := flat.Of(shop)
	search := NewSumTabu(s, flat.Weights{FlowTime: 1}, 0)
	for search.Load(Whole(s, decoded(b, shop, jobshoptest.Encodings(shop).Example(1))), 1); b.Loop(); {
		search.Step()
	}
}
