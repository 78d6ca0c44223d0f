package jobshop_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func replan(t failer, shop jobshop.Instance, old jobshop.Schedule, now int64, optimizer jobshop.Optimizer, options ...jobshop.Option) jobshop.Result {
	t.Helper()
	res, err := jobshop.Replan(context.Background(), shop, old, now, optimizer, options...)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func drawNow(t *rapid.T, s jobshop.Schedule) int64 {
	return rapid.Int64Range(0, 20).Draw(t, "now, in sixteenths") * jobshop.Makespan(s) / 16
}

// withSlack times the same order with longer lags, as a planner might by hand.
func withSlack(t *rapid.T, s *jobshop.Timetable) *jobshop.Timetable {
	machines, jobs := partsOf(s.Shop())
	for j, job := range jobs {
		jobs[j].Release += rapid.Int64Range(0, 9).Draw(t, "slack")
		for k := range job.Operations {
			job.Operations[k].Lag += rapid.Int64Range(0, 9).Draw(t, "slack")
		}
	}
	return timetable(s.Shop(), slotsOf(decode(t, jobshop.SemiActive{}, newShop(t, machines, jobs...), s.Encoding()))...)
}

func TestReplanOfUnchangedShopIsNoWorse(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old, objective := drawSchedule(t, jobshoptest.Config{}), jobshoptest.Objectives().Draw(t, "objective")
		if rapid.Bool().Draw(t, "with slack") {
			old = withSlack(t, old)
		}
		now := drawNow(t, old)
		for _, optimizer := range []jobshop.Optimizer{idle, shuffler{}} {
			res := replan(t, old.Shop(), old, now, optimizer, jobshop.WithObjective(objective))
			slots := slotsOf(res.Schedule)
			for number, was := range slotsOf(old) {
				if is := slots[number]; was.Start < now && is != was || was.Start >= now && is.Start < now {
					t.Fatalf("at %d, operation %d moved from %v to %v", now, number, was, is)
				}
			}
			// The result also holds in the shop as it was given, with nothing newly fixed.
			given := timetable(old.Shop(), slots...)
			if err := jobshop.Validate(given); err != nil {
				t.Fatal(err)
			}
			if res.Cost > objective.Cost(old) {
				t.Fatalf("%v rose from %d to %d", objective, objective.Cost(old), res.Cost)
			}
		}
	})
}

func TestReplanOfEditedShopKeepsThePast(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawSchedule(t, jobshoptest.Config{Without: jobshoptest.LongTimes})
		now := drawNow(t, old)
		machines, jobs := partsOf(old.Shop())
		broken := &machines[rapid.IntRange(0, len(machines)-1).Draw(t, "broken machine")]
		from := now + rapid.Int64Range(0, 5).Draw(t, "breaks in")
		broken.Downtime = append(broken.Downtime, span(from, from+rapid.Int64Range(0, 20).Draw(t, "repair")))
		for _, job := range jobs {
			job.Operations[0].Modes[0].Duration = min(job.Operations[0].Modes[0].Duration, rapid.Int64Range(1, 20).Draw(t, "duration"))
		}
		shop := newShop(t, machines, append(jobs, job("rush", op(0, 0), op(0, 2)))...)

		res := replan(t, shop, old, now, shuffler{})
		before := slotsOf(old)
		for number, is := range slotsOf(res.Schedule) {
			switch {
			case number < len(before) && before[number].Start < now && before[number].End <= now:
				if is != before[number] {
					t.Fatalf("at %d, operation %d was done at %v, and is now at %v", now, number, before[number], is)
				}
			case is.Start < now && (number >= len(before) || is.Start != before[number].Start || is.Machine != before[number].Machine):
				t.Fatalf("at %d, operation %d was put in the past, at %v", now, number, is)
			}
		}
	})
}

func TestReplanWithoutAGainIsTheOldSchedule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old, objective := withSlack(t, drawSchedule(t, jobshoptest.Config{})), jobshoptest.Objectives().Draw(t, "objective")
		now, freeze := drawNow(t, old), drawNow(t, old)
		res := replan(t, old.Shop(), old, now, shuffler{}, jobshop.WithObjective(objective), jobshop.WithFreeze(freeze))
		d := difference(t, old, res.Schedule)
		// The old slots on the result's shop cost what the old schedule has left to cost.
		if res.Cost >= objective.Cost(timetable(res.Schedule.Shop(), slotsOf(old)...)) && len(d.Operations)+len(d.Jobs) > 0 {
			t.Fatalf("no gain, and these changes: %+v", d)
		}
		if got := jobshop.Measure(res.Schedule); got.Moved != d.After.Moved {
			t.Fatalf("Measure counts %d moved operations, and Diff %d", got.Moved, d.After.Moved)
		}
	})
}

func TestReplanTakesInChanges(t *testing.T) {
	named := func(name string, machine int, duration int64) jobshop.Operation {
		o := op(machine, duration)
		o.Name = name
		return o
	}
	type (
		machines = []jobshop.Machine
		jobs     = []jobshop.Job
		slots    = []jobshop.Slot
	)
	shop := newShop(t, machines{{Name: "saw"}, {Name: "drill"}},
		job("A", named("cut", 0, 4), named("bore", 1, 3)), job("B", named("cut", 0, 2), named("bore", 1, 2)))
	old := timetable(shop, slot(0, 2, 6), slot(1, 6, 9), slot(0, 0, 2), slot(1, 2, 4))
	const now = 3
	for name, c := range map[string]struct {
		edit func(machines, jobs) (machines, jobs)
		want slots
	}{
		"a new job goes last": {
			func(m machines, j jobs) (machines, jobs) { return m, append(jobs{job("rush", op(1, 1))}, j...) },
			slots{slot(1, 9, 10), slot(0, 2, 6), slot(1, 6, 9), slot(0, 0, 2), slot(1, 2, 4)},
		},
		"a job is dropped, but for what has started": {
			func(m machines, j jobs) (machines, jobs) { return m, j[1:] },
			slots{slot(0, 0, 2), slot(1, 2, 4), slot(0, 2, 6)},
		},
		"a job waits for its running step that is removed": {
			func(m machines, j jobs) (machines, jobs) { j[0].Operations = j[0].Operations[1:]; return m, j },
			slots{slot(1, 6, 9), slot(0, 0, 2), slot(1, 2, 4), slot(0, 2, 6)},
		},
		"a machine leaves the shop": {
			func(m machines, _ jobs) (machines, jobs) {
				return m[1:], jobs{job("A", named("cut", 0, 9), named("bore", 0, 3)), job("B", named("cut", 0, 9), named("bore", 0, 2))}
			},
			slots{slot(1, 2, 6), slot(0, 6, 9), slot(1, 0, 2), slot(0, 2, 4)},
		},
		"a finished step without a name is removed": {
			func(m machines, _ jobs) (machines, jobs) {
				return m, jobs{job("A", op(0, 4), op(1, 3)), job("B", op(1, 2))}
			},
			slots{slot(0, 2, 6), slot(1, 6, 9), slot(1, 2, 4), slot(0, 0, 2)},
		},
		"new shifts leave running work as it is": {
			func(m machines, j jobs) (machines, jobs) {
				m[0].Shifts = jobshop.Shifts{Period: 24, Open: []jobshop.Interval{span(4, 12)}}
				return m, j
			},
			slots{slot(0, 2, 6), slot(1, 6, 9), slot(0, 0, 2), slot(1, 2, 4)},
		},
		"a step is inserted": {
			func(m machines, j jobs) (machines, jobs) {
				j[0].Operations = slices.Insert(j[0].Operations, 1, named("deburr", 0, 1))
				return m, j
			},
			slots{slot(0, 2, 6), slot(0, 6, 7), slot(1, 7, 10), slot(0, 0, 2), slot(1, 2, 4)},
		},
		"machines change places": {
			func(m machines, _ jobs) (machines, jobs) {
				return machines{m[1], m[0]}, jobs{job("A", op(1, 4), op(0, 3)), job("B", op(1, 2), op(0, 2))}
			},
			slots{slot(1, 2, 6), slot(0, 6, 9), slot(1, 0, 2), slot(0, 2, 4)},
		},
		"running work takes longer": {
			func(m machines, j jobs) (machines, jobs) { j[0].Operations[0].Modes[0].Duration = 6; return m, j },
			slots{slot(0, 2, 8), slot(1, 8, 11), slot(0, 0, 2), slot(1, 2, 4)},
		},
		"a breakdown restarts running work": {
			func(m machines, j jobs) (machines, jobs) {
				m[0].Downtime = []jobshop.Interval{span(now, 10)}
				return m, j
			},
			slots{slot(0, 10, 14), slot(1, 14, 17), slot(0, 0, 2), slot(1, 2, 4)},
		},
		"a breakdown pauses resumable work": {
			func(m machines, j jobs) (machines, jobs) {
				m[0].Downtime, j[0].Operations[0].Resumable = []jobshop.Interval{span(now, 10)}, true
				return m, j
			},
			slots{slot(0, 2, 13), slot(1, 13, 16), slot(0, 0, 2), slot(1, 2, 4)},
		},
	} {
		m, j := c.edit(partsOf(shop))
		if d := diff(c.want, slotsOf(replan(t, newShop(t, m, j...), old, now, idle).Schedule)); d != "" {
			t.Errorf("%s (-want +got):\n%s", name, d)
		}
	}
}

func TestReplanKeepsASetupThatIsUnderWay(t *testing.T) {
	shop := newShop(t, []jobshop.Machine{{Setups: []jobshop.Setup{{From: "A", To: "B", Duration: 5}}}}, job("A", op(0, 2)), job("B", op(0, 2)))
	old := timetable(shop.WithName("week 9"), slot(0, 0, 2), slot(0, 7, 9))
	res := replan(t, old.Shop(), old, 4, idle)
	if d := diff(slotsOf(old), slotsOf(res.Schedule)); d != "" || res.Schedule.Shop().Name() != "week 9" {
		t.Errorf("shop %q (-old +new):\n%s", res.Schedule.Shop().Name(), d)
	}
}

func TestReplanRefusesBadInput(t *testing.T) {
	old, monday := everyRule(t), time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	dated := timetable(old.Shop().WithUnits(jobshop.Units{Unit: time.Hour, Origin: monday}), slotsOf(old)...)
	for _, c := range []struct {
		shop jobshop.Instance
		old  jobshop.Schedule
		now  int64
		want string
	}{
		{old.Shop(), old, -1, "the time now is negative"},
		{old.Shop(), nil, 0, "the old schedule"},
		{nil, old, 0, "no jobs"},
		{old.Shop().WithUnits(jobshop.Units{Decimals: 1}), old, 0, "different units"},
		{old.Shop().WithUnits(jobshop.Units{Unit: time.Minute}), dated, 0, "different units"},
		{old.Shop().WithUnits(jobshop.Units{Origin: monday.Add(time.Minute)}), dated, 0, "different dates"},
		{classic(t, 3), old, 0, "shares no operation"},
	} {
		if _, err := jobshop.Replan(t.Context(), c.shop, c.old, c.now, idle); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want ErrInvalid with %q", err, c.want)
		}
	}
}
