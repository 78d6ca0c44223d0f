package line

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// flowShop returns a shop whose last job takes the given route, and the others 0, 1, 2.
func flowShop(t *testing.T, rng *quickrand.Source, lastRoute ...int) *flat.Shop {
	jobs := make([]jobshop.Job, 6)
	for j := range jobs {
		route := []int{0, 1, 2}
		if j == len(jobs)-1 {
			route = lastRoute
		}
		jobs[j] = jobshop.Job{Release: int64(rng.IntN(20)), Due: new(int64(rng.IntN(90))), Weight: new(int64(rng.IntN(4)))}
		for _, m := range route {
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: m, Duration: int64(1 + rng.IntN(20))}}})
		}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{}, {Ready: 25}, {}}, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return flat.Of(shop)
}

func planOf(shop *flat.Shop, w flat.Weights, jobs []int32) flat.Plan {
	plan, times := flat.Plan{}, flat.NewTimes(shop)
	for i := range int32(shop.Ops) {
		plan.Order, plan.Mode = append(plan.Order, shop.First[jobs[i/3]]+i%3), append(plan.Mode, i)
	}
	new(flat.Builder).Build(&times, plan)
	plan.Cost = w.Of(&times)
	return plan
}

// least tries every order of the jobs from a place on.
func least(shop *flat.Shop, w flat.Weights, jobs []int32, from int) int64 {
	cost := planOf(shop, w, jobs).Cost
	for i := from; i < len(jobs); i++ {
		jobs[from], jobs[i] = jobs[i], jobs[from]
		cost = min(cost, least(shop, w, jobs, from+1))
		jobs[from], jobs[i] = jobs[i], jobs[from]
	}
	return cost
}

func TestImproveFindsTheBestOrderOfAFewJobs(t *testing.T) {
	for seed := range uint64(12) {
		rng, jobs := quickrand.Source(seed), []int32{0, 1, 2, 3, 4, 5}
		shop, w := flowShop(t, &rng, 0, 1, 2), []flat.Weights{{FlowTime: 1}, {Tardiness: 2, Tardy: 5}}[seed%2]
		if !Fits(shop, w) {
			t.Fatal("a flow shop does not fit")
		}
		plan, s := planOf(shop, w, jobs), New(shop, w)
		s.Improve(&plan, 1000, seed, func() bool { return false })
		if got, want := planOf(shop, w, s.best).Cost, least(shop, w, jobs, 0); got != want || s.least != want {
			t.Errorf("seed %d: the order costs %d, the search says %d, and the least is %d", seed, got, s.least, want)
		}
	}
}

func TestOnlyFlowShopsFit(t *testing.T) {
	for _, route := range [][]int{{0, 2, 1}, {0, 1}, {0, 1, 2, 0}} {
		if Fits(flowShop(t, new(quickrand.Source(1)), route...), flat.Weights{FlowTime: 1}) {
			t.Errorf("a shop with the route %v fits", route)
		}
	}
}
