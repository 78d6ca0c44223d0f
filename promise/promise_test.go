package promise_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/promise"
)

var brief = jobshop.Budget{Evaluations: 200}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func job(name string, due int64, durations ...int64) jobshop.Job {
	j := jobshop.Job{Name: name, Due: &due}
	for m, duration := range durations {
		j.Operations = append(j.Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: m, Duration: duration}}})
	}
	return j
}

// before returns a shop as it was without its last jobs.
func before(shop *jobshop.Shop, lacking int) (*jobshop.Shop, error) {
	machines, jobs := make([]jobshop.Machine, shop.NumMachines()), make([]jobshop.Job, shop.NumJobs()-lacking)
	for m := range machines {
		machines[m] = shop.Machine(m)
	}
	for j := range jobs {
		jobs[j] = shop.Job(j)
	}
	old, err := jobshop.NewShopWith(machines, jobs, shop.Logistics())
	return old.WithUnits(shop.Units()), err
}

// queue has one machine, planned as A 0-4, B 4-8 and, after a gap, C 9-12 and D 15-17. N and O are new.
func queue() (*jobshop.Shop, *jobshop.Timetable) {
	shop := must(jobshop.NewShop(make([]jobshop.Machine, 1),
		[]jobshop.Job{job("A", 4, 4), job("B", 11, 4), job("C", 14, 3), job("D", 17, 2), job("N", 6, 3), job("O", 1, 5)}))
	plan := jobshop.NewTimetable(must(before(shop, 2)))
	for j, s := range []jobshop.Interval{{End: 4}, {Start: 4, End: 8}, {Start: 9, End: 12}, {Start: 15, End: 17}} {
		plan.Set(j, 0, jobshop.Slot{Start: s.Start, End: s.End})
	}
	return shop, plan
}

func TestThreeAnswers(t *testing.T) {
	shop, plan := queue()
	for now, want := range map[int64][]int64{0: {15, 7, 3}, 1: {15, 7, 7}, 13: {20, 18, 16}} {
		var got []int64
		for _, answer := range must(promise.Ask(t.Context(), shop, plan, promise.Request{Jobs: []int{4}, Now: now, Budget: brief})) {
			got = append(got, answer.Schedule.Completion(4))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("at %d: %s", now, diff)
		}
	}
	first := must(promise.Ask(t.Context(), shop, plan, promise.Request{Jobs: []int{4}, Budget: brief}))[promise.Earliest].Delays[0]
	if first.Job != 0 || first.Before != 4 || first.After != 7 || first.Loss != 3 {
		t.Errorf("the first to pay is %+v, want A with 3", first)
	}
}

func TestAnswersRememberThePlansObjective(t *testing.T) {
	shop, plan := queue()
	plan.SetObjective(jobshop.Objective{Tardy: 1})
	for _, answer := range must(promise.Ask(t.Context(), shop, plan, promise.Request{Jobs: []int{4}, Budget: brief})) {
		if objective, _ := answer.Schedule.Objective(); objective.String() != "tardy" {
			t.Errorf("the objective is %v", objective)
		}
	}
}

func TestAskRefusesBadRequests(t *testing.T) {
	shop, plan := queue()
	for _, request := range []promise.Request{{}, {Jobs: []int{0}}, {Jobs: []int{6}}, {Jobs: []int{4}, Now: -1}, {Jobs: []int{4}, Budget: jobshop.Budget{Time: -1}}} {
		if _, err := promise.Ask(t.Context(), shop, plan, request); !errors.Is(err, jobshop.ErrInvalid) {
			t.Errorf("%+v gives %v", request, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := promise.Ask(ctx, shop, plan, promise.Request{Jobs: []int{4}}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled request gives %v", err)
	}
}

type failer interface{ Fatalf(string, ...any) }

// checkTerms compares each answer with the plan, whose jobs are the first of the shop.
func checkTerms(t failer, plan *jobshop.Timetable, answers []promise.Answer, asked int) {
	soonest := int64(-1)
	for i, answer := range answers {
		s, terms := answer.Schedule, promise.Terms(i)
		if s == nil {
			continue
		}
		if err := jobshop.Validate(s); err != nil || s.Declined(asked) || soonest >= 0 && s.Completion(asked) > soonest {
			t.Fatalf("with %v the job ends at %d, and on stricter terms at %d: %v", terms, s.Completion(asked), soonest, err)
		}
		soonest = s.Completion(asked)
		for j := range plan.Shop().NumJobs() {
			job, was, is := plan.Shop().Job(j), plan.Completion(j), s.Completion(j)
			if plan.Declined(j) {
				continue
			}
			if listed := slices.ContainsFunc(answer.Delays, func(d promise.Delay) bool { return d.Job == j }); listed != (is > was) || s.Declined(j) {
				t.Fatalf("with %v job %d goes from %d to %d, and the delays are %v", terms, j, was, is, answer.Delays)
			}
			if terms < promise.Earliest && job.Due != nil && is > max(was, *job.Due) {
				t.Fatalf("with %v job %d goes from %d to %d", terms, j, was, is)
			}
			for k := range job.Operations {
				if terms == promise.Unmoved && (s.Slot(j, k) != plan.Slot(j, k) || !slices.Equal(s.Helpers(j, k), plan.Helpers(j, k))) {
					t.Fatalf("job %d moves from %v to %v", j, plan.Placement(j, k), s.Placement(j, k))
				}
			}
		}
	}
}

func TestAnswersKeepTheirTermsUnderEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 12, With: ^jobshoptest.Feature(0)}).Draw(t, "shop")
		asked := shop.NumJobs() - 1
		old, err := before(shop, 1)
		if err != nil || slices.ContainsFunc(shop.Job(asked).Operations, func(op jobshop.Operation) bool { return op.Fixed != nil }) {
			return
		}
		plan := anyplan.OrSkip(t, old)
		if jobshop.Validate(plan) != nil {
			return
		}
		answers, err := promise.Ask(t.Context(), shop, plan, promise.Request{Jobs: []int{asked}, Now: rapid.Int64Range(0, 9).Draw(t, "now"), Budget: brief})
		if err != nil {
			t.Fatal(err)
		}
		checkTerms(t, plan, answers, asked)
	})
}

func plant(name string) (*jobshop.Shop, *jobshop.Timetable) {
	shop := must(benchmark.Generate(name))
	result := must(jobshop.Solve(context.Background(), must(before(shop, 1)), dispatch.Optimizer{},
		jobshop.WithObjective(jobshop.Objective{Tardiness: 1}), jobshop.WithIterationLimit(1)))
	return shop, result.Schedule
}

func TestAPlantHasEveryAnswer(t *testing.T) {
	for _, name := range []string{"plant-500-1", "factory-500-1"} {
		t.Run(name, func(t *testing.T) { testEveryAnswer(t, name) })
	}
}

func testEveryAnswer(t *testing.T, name string) {
	shop, plan := plant(name)
	asked := shop.NumJobs() - 1
	answers := must(promise.Ask(t.Context(), shop, plan, promise.Request{Jobs: []int{asked}, Now: 600, Budget: brief}))
	if slices.ContainsFunc(answers, func(a promise.Answer) bool { return a.Schedule == nil }) {
		t.Fatalf("the answers are %+v", answers)
	}
	checkTerms(t, plan, answers, asked)
	if unmoved, earliest := answers[0].Schedule.Completion(asked), answers[2].Schedule.Completion(asked); earliest >= unmoved {
		t.Errorf("in a full plant the job ends at %d with nothing moved, and at the earliest at %d", unmoved, earliest)
	}
}

func BenchmarkAsk(b *testing.B) {
	for _, name := range []string{"plant-2000-1", "workshop-2000-1", "factory-2000-1", "plant-20000-1"} {
		b.Run(name, func(b *testing.B) {
			shop, plan := plant(name)
			asked := shop.NumJobs() - 1
			for b.Loop() {
				for terms, answer := range must(promise.Ask(b.Context(), shop, plan, promise.Request{Jobs: []int{asked}})) {
					b.ReportMetric(float64(answer.Schedule.Completion(asked)), []string{"unmoved", "none-late", "earliest"}[terms])
				}
			}
		})
	}
}
