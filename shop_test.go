package jobshop_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestNewShopRefusesByName(t *testing.T) {
	type (
		machine   = *jobshop.Machine
		job       = *jobshop.Job
		operation = *jobshop.Operation
	)
	check := func(want string, at [3]int, machines []jobshop.Machine, jobs []jobshop.Job) {
		t.Helper()
		_, err := jobshop.NewShop(machines, jobs)
		e, ok := errors.AsType[*jobshop.InstanceError](err)
		if !ok || !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) || [3]int{e.Job, e.Operation, e.Machine} != at {
			t.Errorf("got %#v; want %q at job, operation and machine %v", err, want, at)
		}
	}
	for want, damage := range map[string]func(machine){
		"its ready time is negative":              func(m machine) { m.Ready = -1 },
		"its ready time exceeds the limit":        func(m machine) { m.Ready = math.MaxInt64 },
		"downtime 1 ends before it starts":        func(m machine) { m.Downtime[0].End = 0 },
		"downtime 1: its start is negative":       func(m machine) { m.Downtime[0].Start = -1 },
		"shift 1 must run forwards":               func(m machine) { m.Shifts.Open[0] = span(18, 6) },
		"shift 2 must run forwards":               func(m machine) { m.Shifts.Open = append(m.Shifts.Open, span(18, 26)) },
		"its shifts have no working time":         func(m machine) { m.Shifts.Open = nil },
		"its shifts need a period":                func(m machine) { m.Shifts.Period = 0 },
		`the setup from "a" to "" names no`:       func(m machine) { m.Setups = []jobshop.Setup{{From: "a"}} },
		`the setup from "" to "a" has a duration`: func(m machine) { m.Setups = []jobshop.Setup{{To: "a", Duration: -1}} },
		`the setup from "" to "a" is given twice`: func(m machine) { m.Setups = []jobshop.Setup{{To: "a"}, {To: "a", Duration: 1}} },
	} {
		machines, jobs := partsOf(everyRule(t).Shop())
		damage(&machines[oven])
		check(`machine "oven": `+want, [3]int{-1, -1, oven}, machines, jobs)
	}
	for want, damage := range map[string]func(job){
		`"legs": it has no operations`:                                        func(j job) { j.Operations = nil },
		`"top": two jobs have this name`:                                      func(j job) { j.Name = "top" },
		`"legs": its release is negative`:                                     func(j job) { j.Release = -1 },
		`"legs": its weight is negative`:                                      func(j job) { *j.Weight = -1 },
		`"legs": its due date exceeds the limit`:                              func(j job) { *j.Due = math.MinInt64 },
		`"legs": it comes after unknown job 3`:                                func(j job) { j.After = []int{3} },
		`"legs": jobs wait for each other: "legs" after "legs"`:               func(j job) { j.After = []int{1} },
		`"legs": jobs wait for each other: "legs" after "table" after "legs"`: func(j job) { j.After = []int{0, 2} },
	} {
		machines, jobs := partsOf(everyRule(t).Shop())
		damage(&jobs[1])
		check("job "+want, [3]int{1, -1, -1}, machines, jobs)
	}
	for want, damage := range map[string]func(operation){
		"it has no modes":                   func(o operation) { o.Modes = nil },
		"unknown machine 3":                 func(o operation) { o.Modes[0].Machine = 3 },
		"its duration is negative":          func(o operation) { o.Modes[0].Duration = -1 },
		"its duration exceeds the limit":    func(o operation) { o.Modes[0].Duration = math.MaxInt64 },
		"its lag is negative":               func(o operation) { o.Lag = -1 },
		"it fits no shift":                  func(o operation) { o.Modes[0] = jobshop.Mode{Machine: oven, Duration: 13} },
		"it is fixed on unknown machine 3":  func(o operation) { o.Fixed = new(slot(3, 3, 4)) },
		"its fixed start is negative":       func(o operation) { o.Fixed = new(slot(saw, -1, 4)) },
		"its fixed end is before its start": func(o operation) { o.Fixed = new(slot(saw, 5, 4)) },
		"its fixed end exceeds the limit":   func(o operation) { o.Fixed = new(slot(saw, 5, math.MaxInt64)) },
	} {
		machines, jobs := partsOf(everyRule(t).Shop())
		damage(&jobs[0].Operations[1])
		check(`job "top", step 2 ("cut"): `+want, [3]int{0, 1, -1}, machines, jobs)
	}

	machines, jobs := partsOf(everyRule(t).Shop())
	nowhere := [3]int{-1, -1, -1}
	check("no jobs", nowhere, machines, nil)
	check("no machines", nowhere, nil, jobs)
	check(`machine "saw": two machines have this name`, [3]int{-1, -1, 3}, append(machines, machines[0]), jobs)
	huge := op(saw, math.MaxInt64/8)
	check("their sum could overflow", nowhere, machines, []jobshop.Job{{Operations: []jobshop.Operation{huge, huge, huge}}})
	jobs[1].Operations[1].Fixed = new(slot(booth, 5, 7))
	check("the step before it is not", [3]int{1, 1, -1}, machines, jobs)
}

// claim is an instance that has nothing but its counts.
type claim struct {
	jobshop.Instance
	jobs, machines int
}

func (c claim) NumJobs() int     { return c.jobs }
func (c claim) NumMachines() int { return c.machines }

func TestSizeLimitsAreRefusedAtOnce(t *testing.T) {
	for want, instance := range map[string]jobshop.Instance{
		"limit of 5000000 operations": claim{jobs: jobshop.MaxOperations + 1, machines: 1},
		"limit of 1000000 machines":   claim{jobs: 1, machines: jobshop.MaxMachines + 1},
		"no jobs":                     nil,
	} {
		if _, err := jobshop.ShopOf(instance); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShopReturnsWhatWasGiven(t *testing.T) {
	build := func() ([]jobshop.Machine, []jobshop.Job) {
		machines, jobs := partsOf(everyRule(t).Shop())
		// No search would choose these modes: one is slower on the same machine, and one fits no shift.
		modes := &jobs[1].Operations[1].Modes
		*modes = append(*modes, jobshop.Mode{Machine: booth, Duration: 7}, jobshop.Mode{Machine: oven, Duration: 99})
		return machines, jobs
	}
	scribble := func(machines []jobshop.Machine, jobs []jobshop.Job) {
		machines[oven].Downtime[0].End, machines[oven].Shifts.Open[0].End, machines[booth].Setups[0].Duration = 0, 0, 0
		jobs[0].Operations[0].Fixed.End, *jobs[1].Due, jobs[1].Operations[1].Modes[0].Duration, jobs[2].After[0] = 0, 0, 0, 2
	}
	machines, jobs := build()
	shop := newShop(t, machines, jobs...)
	scribble(machines, jobs)
	scribble(partsOf(shop))

	wantMachines, wantJobs := build()
	machines, jobs = partsOf(shop)
	if d := diff([]any{wantMachines, wantJobs}, []any{machines, jobs}); d != "" {
		t.Errorf("(-given +returned):\n%s", d)
	}
}

func TestNumbersAndRefsAgree(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, number := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop"), 0
		for j := range shop.NumJobs() {
			steps := len(shop.Job(j).Operations)
			for k := range steps {
				if shop.Number(j, k) != number || shop.Ref(number) != (jobshop.Ref{Job: j, Operation: k}) {
					t.Fatalf("job %d, operation %d has number %d, and %d is %v", j, k, shop.Number(j, k), number, shop.Ref(number))
				}
				number++
			}
			if shop.Number(j, steps) != -1 || jobshop.NewTimetable(shop).Slot(j, steps).Machine != -1 {
				t.Fatalf("job %d has an operation past its last", j)
			}
		}
		if number != shop.NumOperations() || shop.Ref(number).Job != -1 || shop.Job(-1).Name != "" || shop.Machine(-1).Name != "" {
			t.Fatalf("the shop has more than its %d operations", number)
		}
	})
}

func TestUnitsFormat(t *testing.T) {
	for _, c := range []struct {
		decimals int
		ticks    int64
		want     string
	}{
		{0, 42, "42"}, {3, 1685, "1.685"}, {3, 1500, "1.5"}, {3, 2000, "2"}, {3, 5, "0.005"}, {2, -5, "-0.05"}, {2, -150, "-1.5"},
		{9, math.MinInt64, "-9223372036.854775808"}, {-1, 7, "7"},
	} {
		if got := (jobshop.Units{Decimals: c.decimals}).Format(c.ticks); got != c.want {
			t.Errorf("%d ticks with %d decimals: got %s, want %s", c.ticks, c.decimals, got, c.want)
		}
	}
}

// scaled returns the shop with each time multiplied by a factor.
func scaled(t failer, shop *jobshop.Shop, factor int64) *jobshop.Shop {
	machines, jobs := partsOf(shop)
	var times []*int64
	for m := range machines {
		machine := &machines[m]
		times = append(times, &machine.Ready, &machine.Shifts.Period)
		for _, intervals := range [][]jobshop.Interval{machine.Downtime, machine.Shifts.Open} {
			for i := range intervals {
				times = append(times, &intervals[i].Start, &intervals[i].End)
			}
		}
		for i := range machine.Setups {
			times = append(times, &machine.Setups[i].Duration)
		}
	}
	for j, job := range jobs {
		times = append(times, &jobs[j].Release, job.Due)
		for k, o := range job.Operations {
			times = append(times, &job.Operations[k].Lag)
			for i := range o.Modes {
				times = append(times, &o.Modes[i].Duration)
			}
			if o.Fixed != nil {
				times = append(times, &o.Fixed.Start, &o.Fixed.End)
			}
		}
	}
	for _, time := range times {
		if time != nil {
			*time *= factor
		}
	}
	return newShop(t, machines, jobs...)
}

// Code that stepped through ticks would never finish this test.
func TestUnitOfTimeDoesNotMatter(t *testing.T) {
	const factor = 1_000_000_000_000
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{Without: jobshoptest.LongTimes}).Draw(t, "shop")
		fine, e := scaled(t, shop, factor), jobshoptest.Encodings(shop).Draw(t, "encoding")
		for _, d := range decoders {
			coarse, got := decode(t, d, shop, e), decode(t, d, fine, e)
			want := slotsOf(coarse)
			for i, s := range want {
				want[i] = slot(s.Machine, s.Start*factor, s.End*factor)
			}
			if d := diff([]any{want, jobshop.CriticalPath(coarse)}, []any{slotsOf(got), jobshop.CriticalPath(got)}); d != "" {
				t.Fatalf("(-scaled after +scaled before):\n%s", d)
			}
			solve(t, fine, idle, jobshop.WithStart(got)) // bounds it and validates it
		}
	})
}

// Nor would code that stepped through shifts finish this one.
func TestHorizonDoesNotMatter(t *testing.T) {
	const far = 1_000_000_000_000_000
	long := op(0, far)
	long.Resumable = true
	late := job("late", op(0, 1))
	late.Release = 9 * far
	shop := newShop(t, []jobshop.Machine{{
		Shifts: jobshop.Shifts{Period: 3, Open: []jobshop.Interval{span(1, 2)}}, Downtime: []jobshop.Interval{span(0, 3*far)},
	}}, job("long", long), late)
	for _, d := range decoders {
		res := solve(t, shop, idle, jobshop.WithStart(decode(t, d, shop, inOrder(shop))))
		if d := diff([]jobshop.Slot{slot(0, 3*far+1, 6*far-1), slot(0, 9*far+1, 9*far+2)}, slotsOf(res.Schedule)); d != "" {
			t.Errorf("(-want +got):\n%s", d)
		}
		if busy := jobshop.Explain(res.Schedule).Machines[0].Busy; res.Reason != jobshop.ReasonOptimal || busy != far+1 {
			t.Errorf("ended as %q, busy for %d", res.Reason, busy)
		}
	}
}
