package jobshop_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// drawPlan draws a feasible schedule of a shop with any rules.
func drawPlan(t *rapid.T) *jobshop.Timetable {
	config := jobshoptest.Config{With: ^jobshoptest.Feature(0), Without: jobshoptest.LongTimes | jobshoptest.Deadlines | jobshoptest.LatestStarts, MaxOperations: 12}
	shop := jobshoptest.Shops(config).Draw(t, "shop")
	res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, briefly()...)
	if err != nil {
		t.Skip(err)
	}
	return res.Schedule
}

func briefly(more ...jobshop.Option) []jobshop.Option {
	return append(more, jobshop.WithEvaluationLimit(50), jobshop.WithWorkers(1))
}

// onto returns the placements of a replanned schedule in the shop as it was given.
func onto(shop *jobshop.Shop, s *jobshop.Timetable) *jobshop.Timetable {
	given := jobshop.NewTimetable(shop)
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		given.Place(ref.Job, ref.Operation, s.Placement(ref.Job, ref.Operation))
	}
	return given
}

// withBreakdown returns the shop with one machine down for a while, from now or soon after.
func withBreakdown(t *rapid.T, shop *jobshop.Shop, now int64) *jobshop.Shop {
	machines, jobs := partsOf(shop)
	broken := &machines[rapid.IntRange(0, len(machines)-1).Draw(t, "broken machine")]
	from := now + rapid.Int64Range(0, 5).Draw(t, "breaks in")
	broken.Downtime = append(broken.Downtime, span(from, from+rapid.Int64Range(0, 20).Draw(t, "repair")))
	edited, err := jobshop.NewShopWith(machines, jobs, shop.Logistics())
	if err != nil {
		t.Skip(err)
	}
	return edited
}

func TestReplanOfAnyUnchangedShopKeepsItsPlan(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawPlan(t)
		res := replan(t, old.Shop(), old, drawNow(t, old), idle, jobshop.WithFreeze(drawNow(t, old)/2))
		if err := jobshop.Validate(onto(old.Shop(), res.Schedule)); err != nil || res.Unstarted != nil || res.Cost > (jobshop.Objective{}).Cost(old) {
			t.Fatalf("cost %d, with %v unstarted, and in the shop as given: %v", res.Cost, res.Unstarted, err)
		}
	})
}

func TestAReplannedScheduleHoldsInTheShopAsGiven(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawPlan(t)
		now := drawNow(t, old)
		shop, freeze := withBreakdown(t, old.Shop(), now), drawNow(t, old)/2
		res, err := jobshop.Replan(t.Context(), shop, old, now, auto.Optimizer{}, briefly(jobshop.WithFreeze(freeze))...)
		if _, limited := errors.AsType[*jobshop.LimitError](err); limited {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		v, _ := errors.AsType[*jobshop.Violation](jobshop.Validate(onto(shop, res.Schedule)))
		if v == nil {
			return
		}
		// Running work is a fact, and may pass to another helper or outlast a limit where the shop allows neither.
		running := func(v *jobshop.Violation) bool {
			is := res.Schedule.Placement(v.Job, v.Operation)
			return is.Start < now && is.End > now && diff(old.Placement(v.Job, v.Operation), is) != ""
		}
		if !slices.ContainsFunc(v.All(), running) {
			t.Fatalf("at %d, with a freeze of %d: %v", now, freeze, v)
		}
	})
}

func TestAnyReportsGiveAPlan(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawPlan(t)
		shop, now := old.Shop(), drawNow(t, old)
		var reports []jobshop.Report
		for j := range shop.NumJobs() {
			k := rapid.IntRange(0, 5).Draw(t, "step")
			if k >= len(shop.Job(j).Operations) || shop.Job(j).Operations[k].Fixed != nil || old.Slot(j, k).Machine == jobshop.Absent ||
				slices.ContainsFunc(shop.Job(j).Operations, func(o jobshop.Operation) bool { return o.Fixed != nil }) {
				continue
			}
			r := jobshop.Report{Ref: jobshop.Ref{Job: j, Operation: k}}
			r.Status = rapid.SampledFrom([]jobshop.Status{jobshop.Done, jobshop.Running, jobshop.NotStarted}).Draw(t, "status")
			when := rapid.Int64Range(0, now).Draw(t, "when")
			switch detail := rapid.IntRange(0, 2).Draw(t, "detail"); {
			case detail == 0 || r.Status == jobshop.NotStarted:
			case detail == 1:
				r.Start = &when
			case r.Status == jobshop.Done:
				r.End = &when
			default:
				r.Remaining = new(when + 1)
			}
			reports = append(reports, r)
		}
		res, err := jobshop.Replan(t.Context(), shop, old, now, auto.Optimizer{}, briefly(jobshop.WithReports(reports...))...)
		if e, limited := errors.AsType[*jobshop.LimitError](err); limited {
			res.Schedule = e.Schedule
		} else if err != nil {
			t.Fatal(err)
		}
		for _, r := range reports {
			is := res.Schedule.Slot(r.Job, r.Operation)
			holds := map[jobshop.Status]bool{
				jobshop.Done:       is.Machine >= 0 && is.End <= now,
				jobshop.Running:    is.Machine >= 0 && is.Start <= now && is.End >= now,
				jobshop.NotStarted: is.Machine == jobshop.Absent || is.Start >= now,
			}
			if !holds[r.Status] || r.Start != nil && is.Start != *r.Start || r.End != nil && is.End != *r.End || r.Remaining != nil && is.End < now+*r.Remaining {
				t.Fatalf("at %d, operation %v is reported %s, and has the slot %v", now, r.Ref, r.Status, is)
			}
		}
	})
}
