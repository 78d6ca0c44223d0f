package jobshop_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

// monday is two jobs that are sawn and then milled, A first.
func monday(t *testing.T) *jobshop.Timetable {
	shop := newShop(t, []jobshop.Machine{{Name: "saw"}, {Name: "mill"}}, job("A", op(0, 4), op(1, 4)), job("B", op(0, 3), op(1, 2)))
	return timetable(shop, slot(0, 0, 4), slot(1, 4, 8), slot(0, 4, 7), slot(1, 8, 10))
}

var (
	sawA, millA = jobshop.Ref{Job: 0, Operation: 0}, jobshop.Ref{Job: 0, Operation: 1}
	sawB, millB = jobshop.Ref{Job: 1, Operation: 0}, jobshop.Ref{Job: 1, Operation: 1}
)

func tick(t int64) *int64 { return &t }

func unstartedRefs(res jobshop.Result) (refs []jobshop.Ref) {
	for _, u := range res.Unstarted {
		refs = append(refs, u.Ref)
	}
	return refs
}

func TestReportsOutrankThePlan(t *testing.T) {
	type (
		reports = []jobshop.Report
		slots   = []jobshop.Slot
		refs    = []jobshop.Ref
	)
	for name, c := range map[string]struct {
		now       int64
		reports   reports
		want      slots
		unstarted refs
	}{
		"done early": {
			3, reports{{Ref: sawA, End: tick(3)}},
			slots{slot(0, 0, 3), slot(1, 3, 7), slot(0, 3, 6), slot(1, 7, 9)}, nil,
		},
		"done, at no given time": {
			2, reports{{Ref: sawA, Status: jobshop.Done}},
			slots{slot(0, 0, 2), slot(1, 2, 6), slot(0, 2, 5), slot(1, 6, 8)}, nil,
		},
		"slow": {
			5, reports{{Ref: sawA, Remaining: tick(2)}},
			slots{slot(0, 0, 7), slot(1, 7, 11), slot(0, 7, 10), slot(1, 11, 13)}, refs{millA, sawB},
		},
		"a quarter made": {
			2, reports{{Ref: sawA, Made: 10, Of: 40}},
			slots{slot(0, 0, 5), slot(1, 5, 9), slot(0, 5, 8), slot(1, 9, 11)}, nil,
		},
		"never begun": {
			6, reports{{Ref: sawB, Status: jobshop.NotStarted}},
			slots{slot(0, 0, 4), slot(1, 4, 8), slot(0, 6, 9), slot(1, 9, 11)}, nil,
		},
		"begun late, with no end": {
			3, reports{{Ref: sawA, Start: tick(2)}},
			slots{slot(0, 2, 6), slot(1, 6, 10), slot(0, 6, 9), slot(1, 10, 12)}, nil,
		},
		"begun just now": {
			3, reports{{Ref: sawA, Start: tick(3), Remaining: tick(1)}},
			slots{slot(0, 3, 4), slot(1, 4, 8), slot(0, 4, 7), slot(1, 8, 10)}, nil,
		},
		"another job went first": {
			2, reports{{Ref: sawB, Start: tick(0)}},
			slots{slot(0, 3, 7), slot(1, 7, 11), slot(0, 0, 3), slot(1, 11, 13)}, refs{sawA},
		},
		"the step before a running one is done": {
			3, reports{{Ref: millA, Start: tick(2)}},
			slots{slot(0, 0, 2), slot(1, 2, 6), slot(0, 3, 6), slot(1, 6, 8)}, nil,
		},
		"running work follows what ended late": {
			7, reports{{Ref: sawA, End: tick(6)}, {Ref: millA, Status: jobshop.Running}, {Ref: sawB, Status: jobshop.Running}},
			slots{slot(0, 0, 6), slot(1, 6, 10), slot(0, 6, 9), slot(1, 10, 12)}, nil,
		},
		"on another machine": {
			2, reports{{Ref: sawA, Machine: new(1), Remaining: tick(1)}},
			slots{slot(1, 0, 3), slot(1, 3, 7), slot(0, 2, 5), slot(1, 7, 9)}, nil,
		},
	} {
		old := monday(t)
		res := replan(t, old.Shop(), old, c.now, idle, jobshop.WithReports(c.reports...))
		if d := diff(c.want, slotsOf(res.Schedule)) + diff(c.unstarted, unstartedRefs(res)); d != "" {
			t.Errorf("%s (-want +got):\n%s", name, d)
		}
		// What was reported outlasts the next replanning, whichever shop that is given.
		for _, shop := range []*jobshop.Shop{old.Shop(), res.Schedule.Shop()} {
			again := replan(t, shop, res.Schedule, c.now+1, idle)
			if d := diff(c.want, slotsOf(again.Schedule)); d != "" || again.Unstarted != nil {
				t.Errorf("%s, an hour later: %v (-want +got):\n%s", name, again.Unstarted, d)
			}
		}
	}
}

func TestReportsNeedNoPlan(t *testing.T) {
	res := replan(t, monday(t).Shop(), nil, 2, idle, jobshop.WithReports(jobshop.Report{Ref: sawB, Start: tick(1)}))
	if got := res.Schedule.Slot(1, 0); got != slot(0, 1, 4) || res.Schedule.Slot(0, 0).Start != 4 {
		t.Errorf("got %v", slotsOf(res.Schedule))
	}
}

func TestReportsThatCannotBeTrue(t *testing.T) {
	old := monday(t)
	for want, reports := range map[string][]jobshop.Report{
		"it is only 5":            {{Ref: sawA, Start: tick(6)}},
		"reported done at 6":      {{Ref: sawA, Status: jobshop.Done, End: tick(6)}},
		"to have ended at 4":      {{Ref: sawA, Status: jobshop.Running, End: tick(4)}},
		"end before it starts":    {{Ref: sawA, Start: tick(3), End: tick(2)}},
		"negative":                {{Ref: sawA, Remaining: tick(-1)}},
		"no quantity":             {{Ref: sawA, Made: 3}},
		"machine that the shop":   {{Ref: sawA, Machine: new(2)}},
		`status "paused"`:         {{Ref: sawA, Status: "paused"}},
		"two reports":             {{Ref: sawA}, {Ref: sawA}},
		"not started, and with":   {{Ref: sawA, Status: jobshop.NotStarted, Start: tick(1)}},
		"step after it as done":   {{Ref: sawA, Status: jobshop.NotStarted}, {Ref: millA, Status: jobshop.Done}},
		"and the step after it d": {{Ref: sawA, Status: jobshop.Running}, {Ref: millA, Status: jobshop.Done}},
	} {
		_, err := jobshop.Replan(t.Context(), old.Shop(), old, 5, idle, jobshop.WithReports(reports...))
		if e, ok := errors.AsType[*jobshop.InstanceError](err); !ok || e.Job != 0 || e.Operation != 0 || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := jobshop.Solve(t.Context(), old.Shop(), idle, jobshop.WithReports(jobshop.Report{})); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("Solve with a report: %v", err)
	}
}

func TestFactsRuleOutThePlan(t *testing.T) {
	type parts struct {
		machines  []jobshop.Machine
		jobs      []jobshop.Job
		logistics jobshop.Logistics
	}
	for want, edit := range map[string]func(*parts){
		"release is at 50":       func(p *parts) { p.jobs[1].Release = 50 },
		"earliest start is at 6": func(p *parts) { p.jobs[1].Operations[0].Earliest = 6 },
		`"saw" was not available at 4`: func(p *parts) {
			p.machines[0].Downtime = []jobshop.Interval{span(4, 5)}
		},
		"at 5, and it cannot pause": func(p *parts) {
			p.machines[0].Downtime = []jobshop.Interval{span(5, 6)}
		},
		"too little steel at 4": func(p *parts) {
			p.logistics.Materials = []jobshop.Material{{Name: "steel", Stock: 1, Deliveries: []jobshop.Delivery{{Time: 30, Amount: 1}}}}
			for _, job := range p.jobs {
				job.Operations[0].Takes = []jobshop.Quantity{{Amount: 1}}
			}
		},
	} {
		old := monday(t)
		var p parts
		p.machines, p.jobs = partsOf(old.Shop())
		edit(&p)
		shop, err := jobshop.NewShopWith(p.machines, p.jobs, p.logistics)
		if err != nil {
			t.Fatal(err)
		}
		res := replan(t, shop, old, 9, idle)
		if diff([]jobshop.Ref{sawB, millB}, unstartedRefs(res)) != "" || !strings.Contains(res.Unstarted[0].Why, want) || res.Schedule.Slot(1, 0).Start < 9 {
			t.Errorf("want %q, got %v and %v", want, res.Unstarted, slotsOf(res.Schedule))
		}
	}
}

func TestALaterEndInThePlanStays(t *testing.T) {
	for _, now := range []int64{2, 5} {
		old := monday(t)
		old.Set(0, 0, slot(0, 0, 6))
		want := []jobshop.Slot{slot(0, 0, 6), slot(1, 6, 10), slot(0, 6, 9), slot(1, 10, 12)}
		if d := diff(want, slotsOf(replan(t, old.Shop(), old, now, idle).Schedule)); d != "" {
			t.Errorf("at %d (-want +got):\n%s", now, d)
		}
	}
}

func withHelper(machine int, duration int64, among ...int) jobshop.Operation {
	o := op(machine, duration)
	o.Modes[0].Needs = []jobshop.Need{{Among: among}}
	return o
}

func TestWorkPassesToAnotherHelper(t *testing.T) {
	const emil, dora = 1, 2
	for name, c := range map[string]struct {
		away, now int64
		pauses    bool
		want      jobshop.Placement
	}{
		"never came":                {0, 1, true, jobshop.Placement{Slot: slot(0, 1, 5), Helpers: []int{dora}}},
		"goes home":                 {2, 2, true, jobshop.Placement{Slot: slot(0, 0, 4), Helpers: []int{emil}, Handovers: []jobshop.Handover{{To: dora, At: 2}}}},
		"went home a while ago":     {2, 5, true, jobshop.Placement{Slot: slot(0, 0, 7), Helpers: []int{emil}, Handovers: []jobshop.Handover{{To: dora, At: 5}}}},
		"will leave unbroken work":  {3, 1, false, jobshop.Placement{Slot: slot(0, 0, 4), Helpers: []int{emil}, Handovers: []jobshop.Handover{{To: dora, At: 3}}}},
		"has left it lying already": {2, 3, false, jobshop.Placement{Slot: slot(0, 3, 7), Helpers: []int{dora}}},
	} {
		machines, work := []jobshop.Machine{{Name: "mill"}, {Name: "Emil"}, {Name: "Dora"}}, withHelper(0, 4, emil, dora)
		work.Resumable = c.pauses
		old := timetable(newShop(t, machines, job("A", work)), slot(0, 0, 4))
		old.SetHelpers(0, 0, []int{emil})
		machines[emil].Downtime = []jobshop.Interval{span(c.away, 100)}
		shop := newShop(t, machines, job("A", work), job("for Dora", op(dora, 1)))
		res := replan(t, shop, old, c.now, idle)
		var stored jobshop.Timetable
		if data, err := json.Marshal(res.Schedule); err != nil || json.Unmarshal(data, &stored) != nil {
			t.Fatalf("%s: it cannot be stored: %v", name, err)
		}
		for _, s := range []*jobshop.Timetable{res.Schedule, &stored, replan(t, shop, &stored, c.now+1, idle).Schedule} {
			if d := diff(c.want, s.Placement(0, 0)); d != "" || s.Slot(1, 0).Start != c.want.End {
				t.Errorf("%s: Dora's own work is at %v (-want +got):\n%s", name, s.Slot(1, 0), d)
			}
		}
	}
}

func TestLocksLetOtherWorkGoFirst(t *testing.T) {
	either := jobshop.Operation{Modes: []jobshop.Mode{{Machine: 1, Duration: 4}, {Machine: 2, Duration: 4}}}
	shop := newShop(t, make([]jobshop.Machine, 3), job("A", op(0, 2), either.LockedOn(1).LockedAt(10)), job("B", op(1, 9)), job("C", op(1, 2)))
	res := solve(t, shop, auto.Optimizer{}, jobshop.WithIterationLimit(20))
	if res.Cost != 16 || res.Schedule.Slot(0, 1) != slot(1, 10, 14) || len(either.Modes) != 2 {
		t.Errorf("got %v", slotsOf(res.Schedule))
	}
}

func TestAnotherHelperCountsAsMoved(t *testing.T) {
	old := timetable(newShop(t, make([]jobshop.Machine, 3), job("A", withHelper(0, 4, 1, 2))), slot(0, 0, 4))
	old.SetHelpers(0, 0, []int{1})
	later := replan(t, old.Shop(), old, 0, idle).Schedule
	later.SetHelpers(0, 0, []int{2})
	d := difference(t, old, later)
	if jobshop.Measure(later).Moved != 1 || d.After.Moved != 1 || d.Operations[0].Kind != "helpers" || !d.Operations[0].Moved {
		t.Errorf("got %+v", d)
	}
}

func TestFrozenWorkKeepsItsHelperAndWaitsForNoOtherMachine(t *testing.T) {
	machines := make([]jobshop.Machine, 4)
	jobs := []jobshop.Job{job("A", withHelper(0, 2, 2, 3)), job("B", withHelper(1, 2, 2, 3))}
	old := timetable(newShop(t, machines, jobs...), slot(0, 1, 3), slot(1, 3, 5))
	old.SetHelpers(0, 0, []int{2})
	old.SetHelpers(1, 0, []int{2})
	machines[0].Downtime = []jobshop.Interval{span(0, 10)}
	got := replan(t, newShop(t, machines, jobs...), old, 1, shuffler{}, jobshop.WithFreeze(8)).Schedule
	if got.Slot(0, 0) != slot(0, 10, 12) || got.Slot(1, 0).Start > 3 || difference(t, old, got).After.Moved != 0 || got.Helpers(0, 0)[0] != 2 || got.Helpers(1, 0)[0] != 2 {
		t.Errorf("got %v", slotsOf(got))
	}
}

func TestABlockOutlastsFixingTheNextStep(t *testing.T) {
	blocking := op(0, 2)
	blocking.Blocking = true
	for name, c := range map[string]struct{ setup, freeze int64 }{"a setup under way": {8, 0}, "a freeze": {0, 7}} {
		machines := []jobshop.Machine{{}, {Setups: []jobshop.Setup{{To: "A", Duration: c.setup}}}}
		if c.setup == 0 {
			machines[1].Ready = 10
		}
		shop := newShop(t, machines, job("A", blocking, op(1, 2)), job("B", op(0, 8)))
		old := timetable(shop, slot(0, 0, 2), slot(1, 10, 12), slot(0, 11, 19))
		got := replan(t, shop, old, 4, auto.Optimizer{}, jobshop.WithFreeze(c.freeze), jobshop.WithIterationLimit(5)).Schedule
		if got.Slot(1, 0) != slot(0, 10, 18) {
			t.Errorf("%s: got %v", name, slotsOf(got))
		}
		got.Set(1, 0, slot(0, 4, 12))
		if jobshop.Validate(got) == nil {
			t.Errorf("%s: work on the blocked machine is accepted", name)
		}
	}
}

func TestAPlanRemembersItsObjective(t *testing.T) {
	shop := rushShop(t, 1)
	solved := solve(t, shop, shuffler{}, jobshop.WithObjective(lateThenShort)).Schedule
	var stored jobshop.Timetable
	if data, err := json.Marshal(solved); err != nil || json.Unmarshal(data, &stored) != nil {
		t.Fatalf("it cannot be stored: %v", err)
	}
	if res := replan(t, shop, &stored, 0, shuffler{}); res.Objective.String() != lateThenShort.String() || res.Cost != 0 {
		t.Errorf("got %+v", res)
	}
	if res := replan(t, shop, &stored, 0, shuffler{}, jobshop.WithObjective(jobshop.Objective{})); res.Cost != 12 {
		t.Errorf("for the makespan: got %+v", res)
	}
}

func TestReplanTakesALaterOrigin(t *testing.T) {
	shopFrom := func(origin time.Time, opens, due int64) *jobshop.Shop {
		long := op(0, 12)
		long.Resumable = true
		a := job("A", op(0, 2), long, op(0, 3))
		a.Due = &due
		day := jobshop.Shifts{Period: 24, Open: []jobshop.Interval{span(opens, opens+8)}}
		return newShop(t, []jobshop.Machine{{Shifts: day}}, a).WithUnits(jobshop.Units{Unit: time.Hour, Origin: origin})
	}
	first := time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
	old := timetable(shopFrom(first, 8, 50), slot(0, 8, 10), slot(0, 10, 38), slot(0, 56, 59))
	later := shopFrom(first.Add(30*time.Hour), 2, 20)
	res := replan(t, later, old, 3, idle, jobshop.WithObjective(jobshop.Objective{Tardiness: 1}))
	if d := diff(slotsOf(old), slotsOf(res.Schedule)); d != "" || res.Cost != 9 || !res.Schedule.Shop().Units().Origin.Equal(first) {
		t.Errorf("cost %d, in %v (-want +got):\n%s", res.Cost, res.Schedule.Shop().Units(), d)
	}
	res = replan(t, later, old, 3, idle, jobshop.WithReports(jobshop.Report{Ref: millA, End: tick(3)}))
	if want := []jobshop.Slot{slot(0, 8, 10), slot(0, 10, 33), slot(0, 33, 36)}; diff(want, slotsOf(res.Schedule)) != "" {
		t.Errorf("with a report: got %v", slotsOf(res.Schedule))
	}
	fresh := timetable(later, slot(0, 2, 4), slot(0, 4, 32), slot(0, 50, 53))
	if forth, back := difference(t, old, fresh), difference(t, fresh, old); forth.Jobs[0].After != 83 || back.Jobs[0].Before != 83 {
		t.Errorf("Diff gives %+v and %+v", forth.Jobs, back.Jobs)
	}
}

func TestWorkLeavesABrokenMachineBeforeAnySearch(t *testing.T) {
	machines := make([]jobshop.Machine, 3)
	either := jobshop.Operation{Modes: []jobshop.Mode{{Machine: 0, Duration: 2}, {Machine: 1, Duration: 3}}}
	jobs := []jobshop.Job{job("A", either, op(2, 2)), job("B", op(2, 2))}
	old := timetable(newShop(t, machines, jobs...), slot(0, 1, 3), slot(2, 3, 5), slot(2, 5, 7))
	machines[0].Downtime = []jobshop.Interval{span(1, 50)}
	got := replan(t, newShop(t, machines, jobs...), old, 1, idle).Schedule
	if d := diff([]jobshop.Slot{slot(1, 1, 4), slot(2, 4, 6), slot(2, 6, 8)}, slotsOf(got)); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}
