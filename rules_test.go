package jobshop_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var (
	allRules  = jobshoptest.Config{With: anyplan.Planned}
	noLimits  = jobshoptest.Config{With: anyplan.Planned, Without: jobshoptest.HardLimits}
	tinyShops = jobshoptest.Config{With: anyplan.Planned, Without: jobshoptest.LongTimes, MaxOperations: 5, MaxMachines: 3}
)

func TestDecodersKeepEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(allRules).Draw(t, "shop")
		e, got := jobshoptest.Encodings(shop).Draw(t, "encoding"), jobshop.NewTimetable(shop)
		for _, decoder := range []jobshop.Decoder{jobshop.SemiActive{}, jobshop.GapFilling{}, jobshop.GifflerThompson{}, jobshop.GifflerThompson{NonDelay: 1}} {
			err, broken := decoder.Decode(got, e), jobshop.Validate(got)
			v, _ := errors.AsType[*jobshop.Violation](broken)
			if broken != nil && !v.IsLimit() || (broken == nil) != (err == nil) && !flat.Of(shop).Has.Closes || (broken == nil) != (len(jobshop.Breaches(got)) == 0) {
				t.Fatalf("%T: got %v, with breaches %v, and Validate says %v", decoder, err, jobshop.Breaches(got), broken)
			}
			if horizon := flat.Of(shop).Horizon; jobshop.Makespan(got) > horizon {
				t.Fatalf("%T ends at %d, after the horizon %d", decoder, jobshop.Makespan(got), horizon)
			}
		}
	})
}

func TestTheEnumeratedOptimumIsValidBoundedAndHasAPlan(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, objective := jobshoptest.Shops(tinyShops).Draw(t, "shop"), jobshoptest.Objectives().Draw(t, "objective")
		best, cost, err := enumerate.Optimum(shop, objective)
		if errors.Is(err, jobshop.ErrUnsupported) {
			t.Skip(err)
		}
		other := jobshop.NewTimetable(shop)
		if (jobshop.SemiActive{}).Decode(other, jobshoptest.Encodings(shop).Draw(t, "encoding")) == nil && jobshop.Breaches(other) == nil && (err != nil || objective.Cost(other) < cost) {
			t.Fatalf("a decoded schedule costs %d, and enumeration gives %d and %v", objective.Cost(other), cost, err)
		}
		if err != nil {
			return
		}
		bound, _ := jobshop.LowerBound(shop, objective)
		if err := jobshop.Validate(best); err != nil || objective.Cost(best) != cost || bound > cost {
			t.Fatalf("the optimum %d costs %d, the bound is %d, and Validate says %v", cost, objective.Cost(best), bound, err)
		}
		if _, err := jobshop.Solve(t.Context(), shop, idle); errors.Is(err, jobshop.ErrInfeasible) {
			if e, _ := errors.AsType[*jobshop.LimitError](err); e == nil || e.Proven {
				t.Fatalf("there is a schedule, and Solve says %v", err)
			}
		}
		plan := flat.TimesOf(best).Plan(0)
		plan.NotBefore = flat.TimesOf(best).Start
		new(flat.Builder).Build(flat.TimesOf(other), plan)
		same := func(a, b jobshop.Slot) bool { return a.Start == b.Start && a.End >= b.End } // a slower mode may have given way
		if err := jobshop.Validate(other); err != nil || !slices.EqualFunc(slotsOf(best), slotsOf(other), same) {
			t.Fatalf("the plan of %v gives %v, and Validate says %v", slotsOf(best), slotsOf(other), err)
		}
	})
}

// drawRuled draws a schedule of a shop with every rule. It may break hard limits.
func drawRuled(t *rapid.T, c jobshoptest.Config) *jobshop.Timetable {
	shop := jobshoptest.Shops(c).Draw(t, "shop")
	got := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(got, jobshoptest.Encodings(shop).Draw(t, "encoding")); err != nil && !errors.Is(err, jobshop.ErrInfeasible) {
		t.Fatal(err)
	}
	return got
}

func helpersOf(t *jobshop.Timetable) (all [][]int) {
	for op := range t.Shop().NumOperations() {
		ref := t.Shop().Ref(op)
		all = append(all, t.Helpers(ref.Job, ref.Operation))
	}
	return all
}

func TestEveryRuleSurvivesACopyAndJSON(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawRuled(t, allRules)
		back, _ := throughJSON(t, jobshop.Result{Schedule: old})
		whole := func(s *jobshop.Timetable) []any {
			machines, jobs := partsOf(s.Shop())
			return []any{machines, jobs, slotsOf(s), helpersOf(s), jobshop.Measure(s), jobshop.Breaches(s)}
		}
		copied, err := jobshop.TimetableOf(struct{ jobshop.HelpedSchedule }{back.Schedule})
		if d := diff(whole(old), whole(copied)); d != "" || err != nil {
			t.Fatalf("(-written +read):\n%s%v", d, err)
		}
	})
}

func TestAShopGivesBackEveryField(t *testing.T) {
	one, labels := new(int64(7)), []jobshop.Label{{Name: "a", Value: "b"}}
	machines := []jobshop.Machine{
		{
			Name: "oven", Ready: 1, Batch: 9, Downtime: []jobshop.Interval{span(1, 2)}, Setups: []jobshop.Setup{{From: "A", To: "B", Duration: 1}},
			Shifts: jobshop.Shifts{Period: 99, Open: []jobshop.Interval{span(1, 90)}, Once: true},
		},
		{Name: "saw"},
		{Name: "hand"},
	}
	machines[0].Setters, machines[0].Site = []int{2}, "hall"
	machines[2].Capacity, machines[2].Away = 3, []jobshop.Absence{{Start: 1, End: 2, Amount: 1}}
	machines[2].Shifts = jobshop.Shifts{Period: 99, Open: []jobshop.Interval{span(0, 90)}, Levels: []int64{2}}
	logistics := jobshop.Logistics{
		Materials: []jobshop.Material{{Name: "brass", Stock: 1, Deliveries: []jobshop.Delivery{{Time: 1, Amount: 2}}}},
		Travel:    []jobshop.Trip{{From: "hall", To: "saw", Duration: 2}},
	}
	brass := []jobshop.Quantity{{Material: 0, Amount: 1}}
	needs := []jobshop.Need{{Among: []int{2}, For: 1, Amount: 2}}
	modes := []jobshop.Mode{{Machine: 1, Duration: 2, Price: 3, Needs: needs}, {Machine: 1, Duration: 3, Needs: []jobshop.Need{{Among: []int{2}, Handover: true}}}}
	full := jobshop.Operation{
		Name: "cut", Modes: modes, Lag: 1, Family: "A", Resumable: true, Fixed: new(slot(1, 1, 3)), FixedHelpers: []int{2},
		Lots: 2, Size: one, Earliest: 1, Latest: one, MaxWait: one, Blocking: true, Step: "10", Labels: labels,
		Keep: true, Takes: brass, Gives: brass, Parallel: true, After: []jobshop.Ref{{Job: 1}}, Route: "long",
	}
	jobs := []jobshop.Job{
		{Name: "all", Operations: []jobshop.Operation{full}, Release: 1, Due: one, Deadline: one, Weight: one, After: []int{1}, Penalty: one, Labels: labels},
		job("part", jobshop.Operation{Modes: modes}),
	}
	filled := map[string]bool{}
	for _, part := range []any{
		machines[0], machines[2], machines[0].Shifts, machines[2].Shifts, machines[0].Setups[0], jobs[0], full, modes[0], needs[0], modes[1].Needs[0], logistics,
	} {
		for field, value := range reflect.ValueOf(part).Fields() {
			name := reflect.TypeOf(part).Name() + "." + field.Name
			filled[name] = filled[name] || !field.IsExported() || !value.IsZero()
		}
	}
	for name, ok := range filled {
		if !ok {
			t.Errorf("give %s a value in this test", name)
		}
	}
	shop, err := jobshop.NewShopWith(machines, jobs, logistics)
	if err != nil {
		t.Fatal(err)
	}
	_, spoiled := partsOf(shop)
	*spoiled[0].Operations[0].Latest, spoiled[1].Operations[0].Modes[0].Needs[0].Among[0] = 0, 0
	gotMachines, gotJobs := partsOf(shop)
	if d := diff([]any{machines, jobs, logistics}, []any{gotMachines, gotJobs, shop.Logistics()}); d != "" {
		t.Errorf("(-given +returned):\n%s", d)
	}
}

func TestWhatCannotWorkIsRefusedByName(t *testing.T) {
	const saw, kiln, porter, hand, press, odd = 0, 1, 2, 3, 4, 5
	shifts := func(period, from, to int64) jobshop.Shifts {
		return jobshop.Shifts{Period: period, Open: []jobshop.Interval{span(from, to)}}
	}
	setups := []jobshop.Setup{{To: "A", Duration: 1}}
	machines := []jobshop.Machine{
		{Name: "saw", Shifts: shifts(24, 8, 16)}, {Name: "kiln", Batch: 3, Setups: setups}, {Name: "porter", Shifts: shifts(12, 4, 8)},
		{Name: "hand", Shifts: shifts(24, 14, 22)}, {Name: "press", Setups: setups}, {Name: "odd", Shifts: shifts(10_000_019, 0, 99)},
	}
	needs := func(machine int, duration int64, helpers ...int) jobshop.Operation {
		o := op(machine, duration)
		for _, helper := range helpers {
			o.Modes[0].Needs = append(o.Modes[0].Needs, jobshop.Need{Among: []int{helper}})
		}
		return o
	}
	with := func(o jobshop.Operation, edit func(*jobshop.Operation)) jobshop.Operation { edit(&o); return o }
	baked := with(op(kiln, 1), func(o *jobshop.Operation) { o.Family = "A" })
	for want, o := range map[string]jobshop.Operation{
		`"saw" and "porter", which it needs, never share`: needs(saw, 1, porter),
		`"saw" and "hand", which it needs, never share`:   needs(saw, 3, hand),
		"not enough different helpers":                    needs(saw, 1, hand, hand),
		"repeat together too rarely":                      needs(saw, 1, odd),
		`"kiln" is an oven`:                               needs(saw, 1, kiln),
		`"press" has setups`:                              needs(saw, 1, press),
		"unknown helper 9":                                needs(saw, 1, 9),
		"an oven's operations have none":                  needs(kiln, 1, hand),
		"names no family":                                 op(kiln, 1),
		`its size is 4, and "kiln" holds 3`:               with(baked, func(o *jobshop.Operation) { o.Size = new(int64(4)) }),
		"hands on a whole run":                            with(baked, func(o *jobshop.Operation) { o.Lots = 2 }),
		"which can do the next step":                      with(op(saw, 1), func(o *jobshop.Operation) { o.Lots = 2 }),
		"shorter than its lag":                            with(op(saw, 1), func(o *jobshop.Operation) { o.Lag, o.MaxWait = 2, new(int64(1)) }),
		"latest start is before":                          with(op(saw, 1), func(o *jobshop.Operation) { o.Earliest, o.Latest = 2, new(int64(1)) }),
		"price is negative":                               with(op(saw, 1), func(o *jobshop.Operation) { o.Modes[0].Price = -1 }),
		"but is not fixed":                                with(op(saw, 1), func(o *jobshop.Operation) { o.FixedHelpers = []int{hand} }),
	} {
		_, err := jobshop.NewShop(machines, []jobshop.Job{job("statue", o, baked)})
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `"statue", step 1`) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCriticalPathsAndUseExplainEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		c := noLimits
		c.Without |= jobshoptest.FixedWork | jobshoptest.Releases | jobshoptest.ReadyTimes | jobshoptest.EarliestStarts | jobshoptest.Calendars | jobshoptest.Setups
		s := drawRuled(t, c)
		if first := jobshop.CriticalPath(s)[0]; s.Slot(first.Job, first.Operation).Start != 0 {
			t.Fatalf("the path %v does not reach back to 0 in %v", jobshop.CriticalPath(s), slotsOf(s))
		}
		s = drawRuled(t, allRules)
		jobshop.CriticalBlocks(s)
		for m, use := range jobshop.Explain(s).Machines {
			if sum := use.Busy + use.Setup + use.Blocked + use.Idle + use.Closed; jobshop.Validate(s) == nil && sum != jobshop.Makespan(s) || use.Helping > use.Busy {
				t.Fatalf("machine %d has %+v, and the makespan is %d in %v", m, use, jobshop.Makespan(s), slotsOf(s))
			}
		}
	})
}

// bestEffort returns the schedule of a run, also if it breaks hard limits.
func bestEffort(t failer, res jobshop.Result, err error) *jobshop.Timetable {
	t.Helper()
	if e, ok := errors.AsType[*jobshop.LimitError](err); ok && len(e.Breaches) > 0 {
		return e.Schedule
	} else if err != nil {
		t.Fatal(err)
	}
	return res.Schedule
}

func TestReplanningKeepsThePastUnderEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawRuled(t, allRules)
		makespan := jobshop.Makespan(old)
		now, freeze := rapid.Int64Range(0, makespan).Draw(t, "now"), jobshop.WithFreeze(makespan*rapid.Int64Range(0, 2).Draw(t, "freeze")/3)
		if jobshop.Validate(old) == nil {
			res, err := jobshop.Replan(t.Context(), old.Shop(), old, now, idle, freeze)
			if err != nil {
				t.Fatalf("without an edit, at %d in %v: %v", now, slotsOf(old), err)
			}
			if d := diff([]any{slotsOf(old), helpersOf(old)}, []any{slotsOf(res.Schedule), helpersOf(res.Schedule)}); d != "" && res.Cost >= makespan {
				t.Fatalf("without an edit, at %d (-old +new):\n%s", now, d)
			}
		}

		machines, jobs := partsOf(old.Shop())
		broken := &machines[rapid.IntRange(0, len(machines)-1).Draw(t, "machine")]
		broken.Downtime = append(broken.Downtime, span(now, now+makespan/3+1))
		if gone := len(jobs) - 1; gone > 0 && !slices.ContainsFunc(jobs, func(j jobshop.Job) bool { return slices.Contains(j.After, gone) }) {
			jobs[gone].Name = "new"
			if jobs[gone].Operations[0].Fixed != nil {
				jobs = jobs[:gone]
			}
		}
		edited, err := jobshop.NewShop(machines, jobs)
		if err != nil {
			t.Skip(err) // the downtime may leave too little of a roster
		}
		res, err := jobshop.Replan(t.Context(), edited, old, now, idle, freeze)
		later := bestEffort(t, res, err)
		for op, was := range slotsOf(old) {
			ref := old.Shop().Ref(op)
			if was.End < now && ref.Job < len(jobs) && jobs[ref.Job].Name != "new" &&
				(later.Slot(ref.Job, ref.Operation) != was || !slices.Equal(later.Helpers(ref.Job, ref.Operation), helpersOf(old)[op])) {
				t.Fatalf("%v was over at %d, and has changed", ref, now)
			}
		}
		if _, err := jobshop.Diff(old, later); err != nil {
			t.Fatal(err)
		}
		res, err = jobshop.Replan(t.Context(), later.Shop(), later, now+1, idle)
		bestEffort(t, res, err)
	})
}

func TestFrozenWorkIsHeldToItsDeadline(t *testing.T) {
	urgent := job("sill", op(0, 4))
	urgent.Deadline = new(int64(7))
	old := timetable(newShop(t, make([]jobshop.Machine, 1), urgent), slot(0, 2, 6))
	later := newShop(t, []jobshop.Machine{{Downtime: []jobshop.Interval{span(1, 5)}}}, urgent)
	_, err := jobshop.Replan(t.Context(), later, old, 1, idle, jobshop.WithFreeze(9))
	if e, ok := errors.AsType[*jobshop.LimitError](err); !ok || !strings.Contains(e.Error(), `"sill" at 7 is broken by 2`) {
		t.Errorf("got %v", err)
	}
}

func TestSolveKeepsTheNearestScheduleAndChecksProofs(t *testing.T) {
	door, sill := job("door", op(0, 4)), job("sill", op(0, 4))
	door.Deadline, sill.Deadline = new(int64(6)), new(int64(7))
	shop := newShop(t, make([]jobshop.Machine, 1), door, sill)
	offer := func(shop *jobshop.Shop, slots ...jobshop.Slot) jobshop.Optimizer {
		return jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			run.Offer(timetable(shop, slots...))
			return nil
		})
	}
	near, far := offer(shop, slot(0, 0, 4), slot(0, 4, 8)), offer(shop, slot(0, 4, 8), slot(0, 0, 4))
	for _, optimizer := range []jobshop.Optimizer{jobshop.Sequence(near, far), jobshop.Parallel(far, jobshop.Limit(near))} {
		res, err := jobshop.Solve(t.Context(), shop, optimizer)
		e, ok := errors.AsType[*jobshop.LimitError](err)
		if !ok || !e.Proven || res.Schedule != nil || res.Cost != 8 || diff(e.Breaches, []jobshop.Breach{{Ref: jobshop.Ref{Job: 1}, Rule: "deadline", By: 1}}) != "" {
			t.Errorf("got cost %d and %v", res.Cost, err)
		}
	}
	sill.Deadline = nil
	shop = newShop(t, make([]jobshop.Machine, 1), door, sill)
	_, err := jobshop.Solve(t.Context(), shop, idle, jobshop.WithStart(timetable(shop, slot(0, 4, 8), slot(0, 0, 4))))
	if e, ok := errors.AsType[*jobshop.LimitError](err); !ok || e.Proven {
		t.Errorf("a start that breaks a limit gave %v", err)
	}
	liar := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error { run.RuleOut(); return nil })
	if _, err := jobshop.Solve(t.Context(), shop, jobshop.Sequence(liar, offer(shop, slot(0, 0, 4), slot(0, 4, 8)))); err == nil || !strings.Contains(err.Error(), "falsely") {
		t.Errorf("a false proof gave %v", err)
	}
}

func TestAHelpersRosterCanRunOut(t *testing.T) {
	machines := []jobshop.Machine{
		{Name: "saw", Shifts: jobshop.Shifts{Period: 24, Open: []jobshop.Interval{span(8, 16)}}},
		{Name: "temp", Shifts: jobshop.Shifts{Period: 99, Open: []jobshop.Interval{span(12, 20), span(30, 36)}, Once: true}},
	}
	cut := op(0, 4)
	cut.Modes[0].Needs = []jobshop.Need{{Among: []int{1}}}
	if res := solve(t, newShop(t, machines, job("A", cut, cut)), shuffler{}); res.Cost != 36 {
		t.Errorf("two cuts end at %d, want 36", res.Cost)
	}
	if _, err := jobshop.Solve(t.Context(), newShop(t, machines, job("A", cut, cut, cut)), shuffler{}); err == nil || !strings.Contains(err.Error(), `"temp" end at 36`) {
		t.Errorf("three cuts gave %v", err)
	}
}

func TestKeptWorkHoldsAHelperOnlyAsLongAsItsNeed(t *testing.T) {
	turn, file := op(0, 30), op(1, 25)
	turn.Modes[0].Needs, file.Modes[0].Needs = []jobshop.Need{{Among: []int{2}, For: 5}}, []jobshop.Need{{Among: []int{2}}}
	old := decode(t, jobshop.SemiActive{}, newShop(t, make([]jobshop.Machine, 3), job("A", turn), job("B", file)), jobshop.Encoding{Order: []int{0, 1}})
	res, err := jobshop.Replan(t.Context(), old.Shop(), old, 2, idle)
	if err != nil {
		t.Fatal(err)
	}
	back, _ := throughJSON(t, res)
	if got := back.Schedule.Slot(1, 0); got != slot(1, 5, 30) || jobshop.Validate(back.Schedule) != nil || jobshop.Explain(back.Schedule).Machines[2].Helping != 30 {
		t.Errorf("the second job has %v, and the helper %+v", got, jobshop.Explain(back.Schedule).Machines[2])
	}
}

func TestDecodingAPlantAllocatesNothing(t *testing.T) {
	shop, err := benchmark.Plant(300, 1)
	if err != nil {
		t.Fatal(err)
	}
	dst, e := jobshop.NewTimetable(shop), inOrder(shop)
	for _, d := range decoders {
		if n := testing.AllocsPerRun(2, func() { err = d.Decode(dst, e) }); n > 0 || err != nil {
			t.Errorf("%s allocates %v times, with error %v", d.name, n, err)
		}
	}
}
