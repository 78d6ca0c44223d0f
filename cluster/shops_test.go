package cluster

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestReplannedShopsTravel(t *testing.T) {
	client := must(Connect(t.Context(), Config{Workers: 2}))
	defer client.Close()
	b, once := Batch{Client: client}, jobshop.WithIterationLimit(1)
	for seed := range 24 {
		shop := jobshoptest.Shops(jobshoptest.Config{}).Example(seed)
		if seed < 2 {
			shop = generated("workshop-60-1").WithUnits(jobshop.Units{Decimals: 1, Unit: time.Hour, Origin: time.Unix(0, 0).In(time.FixedZone("east", 3600))})
		}
		old := interleaved(shop)
		res := must(jobshop.Replan(t.Context(), shop, old, jobshop.Makespan(old)/3, dispatch.Optimizer{}, once))
		objective := jobshop.Objective{FlowTime: 1, Moved: int64(seed % 2 * 5)}
		b.Tasks = append(b.Tasks, Task{Shop: res.Schedule.Shop(), Objective: objective, Seed: 1, Budget: jobshop.Budget{Iterations: 1}})
	}
	for i, got := range must(runAll(testContext(t), b)) {
		check(t, got.err)
		want := must(jobshop.Solve(t.Context(), b.Tasks[i].Shop, auto.Optimizer{}, jobshop.WithObjective(b.Tasks[i].Objective), once, jobshop.WithWorkers(1)))
		if diff := cmp.Diff(slots(want.Schedule), slots(got.Schedule)); diff != "" || got.Cost != want.Cost {
			t.Errorf("task %d costs %d, want %d (-local +cluster):\n%s", i, got.Cost, want.Cost, diff)
		}
	}
}

func TestIslandsKnowWhatCountsAsMoved(t *testing.T) {
	r := newRig(t, ServerConfig{})
	shop := hardShop()
	costs := make(chan int64, 1)
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		costs <- run.Objective().Cost(jobByJob(run.Shop()))
		return nil
	})
	objective := jobshop.Objective{Makespan: 1, Moved: 1000}
	res := must(jobshop.Replan(testContext(t), shop, interleaved(shop), 50, Islands{Client: r.client, Algorithm: own, Count: 1},
		jobshop.WithObjective(objective), jobshop.WithIterationLimit(1)))
	other := jobByJob(res.Schedule.Shop())
	if got, want := <-costs, objective.Cost(other); got != want || jobshop.Measure(other).Moved == 0 {
		t.Errorf("a schedule that moves %d operations costs %d on the worker, and %d here", jobshop.Measure(other).Moved, got, want)
	}
}

func TestCustomCostIsRefused(t *testing.T) {
	r := newRig(t, ServerConfig{})
	objective := jobshop.Objective{Makespan: 1, Custom: jobshop.Makespan}
	_, err := r.solve(Islands{}, jobshop.WithObjective(objective))
	wantError(t, err, jobshop.ErrUnsupported, "Custom")
	b := r.batch(2)
	b.Tasks[1].Objective = objective
	_, err = runAll(testContext(t), b)
	wantError(t, err, jobshop.ErrUnsupported, "task 1: the objective's Custom")
}

func TestLabelsDoNotChangeABatch(t *testing.T) {
	plain := twoByTwo()
	jobs := []jobshop.Job{plain.Job(0), plain.Job(1)}
	jobs[0].Labels = []jobshop.Label{{Name: "Customer", Value: "Acme"}}
	jobs[1].Operations[0].Step, jobs[1].Operations[0].Labels = "10", jobs[0].Labels
	labelled := must(jobshop.NewShop(make([]jobshop.Machine, 2), jobs))
	if a, b := must(files{}.addShop(plain)), must(files{}.addShop(labelled)); a != b || labelled.Job(1).Operations[0].Step != "10" {
		t.Errorf("the shop is stored as %v, and with labels as %v", a, b)
	}
}

func TestProvenBoundsTravel(t *testing.T) {
	r := newRig(t, ServerConfig{})
	cost := jobshop.Makespan(interleaved(hardShop()))
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		run.Offer(interleaved(run.Shop()))
		run.RaiseBound(cost - run.Budget().Evaluations%2) // an odd limit asks for a gap
		return nil
	})
	b := r.batch(3)
	b.Tasks[1].Budget.Evaluations = 1
	b.Tasks[2].Algorithm = Algorithm{Name: "dispatch"}
	_, w := r.plant(b)
	must(w.entries.Put(t.Context(), proofKey(2), encode(&proof{wireVersion, 1 << 40})))
	got := r.runAll(b)
	static := must(jobshop.LowerBound(hardShop(), jobshop.Objective{}))
	for i, bound := range []int64{cost, cost - 1, static} {
		if got[i].err != nil || got[i].LowerBound != bound || (got[i].Reason == jobshop.ReasonOptimal) != (i == 0) {
			t.Errorf("run %d ended as %q with the bound %d and error %v, want the bound %d", i, got[i].Reason, got[i].LowerBound, got[i].err, bound)
		}
	}
	for _, limit := range []jobshop.Option{jobshop.WithTimeLimit(time.Hour), jobshop.WithIterationLimit(8)} {
		if res := must(r.solve(Islands{Algorithm: own}, limit)); res.Reason != jobshop.ReasonOptimal || res.LowerBound != cost {
			t.Errorf("the search ended as %q with the bound %d", res.Reason, res.LowerBound)
		}
	}
}

func TestStoredProofOpens(t *testing.T) {
	r := newRig(t, ServerConfig{})
	b := r.batch(1)
	_, w := r.plant(b)
	schedule := interleaved(b.Tasks[0].Shop)
	cost := jobshop.Makespan(schedule)
	must(w.entries.Put(t.Context(), "proof.0", fmt.Appendf(nil, `{"version":1,"bound":%d}`, cost)))
	must(w.entries.Put(t.Context(), "result.0", encode(&result{Version: 1, Schedule: parcel{Data: packSchedule(schedule)}, Reason: jobshop.ReasonFinished})))
	if got := r.runAll(b)[0]; got.LowerBound != cost || got.Reason != jobshop.ReasonOptimal {
		t.Errorf("the run ended as %q with the bound %d and the error %v", got.Reason, got.LowerBound, got.err)
	}
}

func TestRanksTravel(t *testing.T) {
	r := newRig(t, ServerConfig{})
	r.work(1, nil)
	on := func(machine int, duration int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}
	}
	// With the first job on time, the makespan is 13 or 17. It is 11 otherwise.
	shop := must(jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{
		{Operations: []jobshop.Operation{on(0, 2)}, Due: new(int64(2))},
		{Operations: []jobshop.Operation{on(0, 4)}},
		{Operations: []jobshop.Operation{on(0, 1), on(1, 10)}},
	}))
	objective := jobshop.Objective{Tardiness: 1, Then: &jobshop.Objective{Makespan: 1}}
	batch := Batch{Client: r.client, Tasks: []Task{{Shop: shop, Objective: objective, Budget: jobshop.Budget{Iterations: 20}}}}
	results := []jobshop.Result{r.runAll(batch)[0].Result}
	for _, limit := range []jobshop.Option{jobshop.WithIterationLimit(40), jobshop.WithTimeLimit(patience)} {
		results = append(results, must(jobshop.Solve(testContext(t), shop, Islands{Client: r.client}, jobshop.WithObjective(objective), limit)))
	}
	for i, res := range results {
		if res.Cost != 0 || res.LowerBound != 0 || jobshop.Makespan(res.Schedule) != 13 || res.Objective.String() != objective.String() {
			t.Errorf("result %d is %+v, with the makespan %d", i, res, jobshop.Makespan(res.Schedule))
		}
	}

	objective.Then.Custom = func(jobshop.Schedule) int64 { return 0 }
	_, err := runAll(testContext(t), batch)
	wantError(t, err, jobshop.ErrUnsupported, "Custom")
}
