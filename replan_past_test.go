package jobshop_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// drawNamed draws a schedule in which each operation has a name of its own.
func drawNamed(t *rapid.T) *jobshop.Timetable {
	s := drawSchedule(t, jobshoptest.Config{Without: jobshoptest.LongTimes})
	machines, jobs := partsOf(s.Shop())
	for j := range jobs {
		for k := range jobs[j].Operations {
			jobs[j].Operations[k].Name = strconv.Itoa(s.Shop().Number(j, k))
		}
	}
	return timetable(newShop(t, machines, jobs...), slotsOf(s)...)
}

// drawEdited makes a few edits of any kind but new downtime.
func drawEdited(t *rapid.T, shop *jobshop.Shop, round string) *jobshop.Shop {
	machines, jobs := partsOf(shop)
	for i := range rapid.IntRange(1, 3).Draw(t, "edits") {
		j, m := rapid.IntRange(0, len(jobs)-1).Draw(t, "job"), rapid.IntRange(0, len(machines)-1).Draw(t, "machine")
		ops := &jobs[j].Operations
		if len(*ops) == 0 {
			break
		}
		k, added := rapid.IntRange(0, len(*ops)-1).Draw(t, "step"), op(m, 1)
		added.Name, added.Resumable = round+strconv.Itoa(i), true
		switch rapid.IntRange(0, 7).Draw(t, "edit") {
		case 0:
			*ops = slices.Insert(*ops, k, added)
		case 1:
			*ops = slices.Delete(*ops, k, k+1)
		case 2:
			(*ops)[k].Modes = added.Modes
		case 3:
			jobs[j].Name += round
			for k := range *ops {
				(*ops)[k].Name += round
			}
		case 4:
			machines[m].Name += round
		case 5:
			machines[m].Shifts = jobshop.Shifts{Period: 40, Open: []jobshop.Interval{span(3, 33)}}
		case 6:
			machines[m].Setups = nil
		case 7:
			(*ops)[0], (*ops)[k] = (*ops)[k], (*ops)[0]
		}
	}
	edited, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		return shop
	}
	return edited
}

type work struct {
	machine    string
	start, end int64
	given      bool
}

func workByName(s *jobshop.Timetable, given *jobshop.Shop) map[string]work {
	all, fixed := map[string]work{}, map[string]bool{}
	_, jobs := partsOf(given)
	for _, job := range jobs {
		for _, o := range job.Operations {
			fixed[o.Name] = o.Fixed != nil
		}
	}
	for j := range s.Shop().NumJobs() {
		for k, o := range s.Shop().Job(j).Operations {
			slot := s.Slot(j, k)
			all[o.Name] = work{s.Shop().Machine(slot.Machine).Name, slot.Start, slot.End, fixed[o.Name]}
		}
	}
	return all
}

func TestThePastOutlastsAnyEdit(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old, now := drawNamed(t), int64(0)
		shop := old.Shop()
		for _, round := range []string{"a", "b", "c"} {
			shop, now = drawEdited(t, shop, round), now+drawNow(t, old)/2
			res, err := jobshop.Replan(t.Context(), shop, old, now, shuffler{}, jobshop.WithFreeze(drawNow(t, old)/4))
			if err != nil && (strings.Contains(err.Error(), "started at") || strings.Contains(err.Error(), "shares no operation")) {
				return
			} else if err != nil {
				t.Fatal(err)
			}
			before, after := workByName(old, shop), workByName(res.Schedule, shop)
			for name, was := range before {
				is := after[name]
				if was.end > now {
					is.end = was.end // a forecast
				}
				if was.start < now && !was.given && is != was && !restarted(t, old, res.Schedule, name) {
					t.Fatalf("at %d, operation %s was %v, and is %v", now, name, was, is)
				}
			}
			for name, is := range after {
				if was, ok := before[name]; is.start < now && !is.given && (!ok || was.start != is.start) {
					t.Fatalf("at %d, operation %s was put in the past, at %v", now, name, is)
				}
			}
			old = res.Schedule
		}
	})
}

// restarted reports whether Diff says that an operation starts again, on a machine that has downtime.
func restarted(t failer, old, later *jobshop.Timetable, name string) bool {
	return slices.ContainsFunc(difference(t, old, later).Operations, func(c jobshop.Change) bool {
		return c.Kind == "restarted" && later.Shop().Job(c.New.Job).Operations[c.New.Operation].Name == name &&
			len(old.Shop().Machine(old.Slot(c.Old.Job, c.Old.Operation).Machine).Downtime) > 0
	})
}

func TestReplanNamesTheEditThatContradictsThePast(t *testing.T) {
	machines := make([]jobshop.Machine, 3)
	cut, bore, wash := op(0, 4), op(1, 3), op(2, 1)
	cut.Name, bore.Name, wash.Name = "cut", "bore", "wash"
	old := timetable(newShop(t, machines, job("A", cut, bore)), slot(0, 0, 4), slot(1, 4, 7))
	for _, c := range []struct {
		job  jobshop.Job
		now  int64
		want string
	}{
		{job("A", wash, cut, bore), 5, `job "A", step 2 ("cut") started at 0, but step 1 before it is new`},
		{job("A", op(2, 1), op(0, 4), op(1, 3)), 5, `job "A", step 2 started at 0, but step 1 before it is new`},
		{job("A", bore, cut), 2, `step 2 ("cut") started at 0, but step 1 before it is still to be done`},
		{job("A", bore, cut), 8, `step 2 ("cut") started at 0, but step 1 before it runs from 4 to 7`},
	} {
		_, err := jobshop.Replan(t.Context(), newShop(t, machines, c.job), old, c.now, idle)
		if fault, ok := errors.AsType[*jobshop.InstanceError](err); !ok || fault.Operation != 0 || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an InstanceError with %q", err, c.want)
		}
	}
}

func TestExplainKeepsPastIdleTimeAndSetups(t *testing.T) {
	machines := []jobshop.Machine{{Ready: 1, Setups: []jobshop.Setup{{From: "A", To: "B", Duration: 3}}}}
	jobs := []jobshop.Job{job("A", op(0, 2)), job("B", op(0, 2)), job("C", op(0, 2))}
	old := timetable(newShop(t, machines, jobs...), slot(0, 2, 4), slot(0, 9, 11), slot(0, 14, 16))
	machines[0].Ready, machines[0].Setups = 15, nil
	res := replan(t, newShop(t, machines, jobs...), old, 12, idle)
	res = replan(t, res.Schedule.Shop(), res.Schedule, 12, idle)
	want := jobshop.MachineUse{Busy: 6, Setup: 3, Idle: 4, Closed: 4}
	if d := diff(want, jobshop.Explain(res.Schedule).Machines[0]); d != "" || res.Schedule.Shop().Now() != 12 {
		t.Errorf("now is %d (-want +got):\n%s", res.Schedule.Shop().Now(), d)
	}
}

func TestReplanOfUnchangedShopExplainsTheSame(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawSchedule(t, jobshoptest.Config{})
		res := replan(t, old.Shop(), old, drawNow(t, old), idle, jobshop.WithFreeze(drawNow(t, old)))
		if d := diff(jobshop.Explain(old), jobshop.Explain(res.Schedule)); d != "" {
			t.Fatalf("(-old +replanned):\n%s", d)
		}
	})
}

func TestFreezeKeepsMachinesAndOrder(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		old := drawSchedule(t, jobshoptest.Config{Without: jobshoptest.LongTimes})
		now, freeze := drawNow(t, old)/2, drawNow(t, old)
		machines, jobs := partsOf(old.Shop())
		machines[0].Downtime = append(machines[0].Downtime, span(now, now+9))
		shop := newShop(t, machines, append(jobs, job("rush", op(0, 0)))...)
		res := replan(t, shop, old, now, shuffler{}, jobshop.WithFreeze(freeze))
		before, after := slotsOf(old), slotsOf(res.Schedule)
		for a, was := range before {
			if freeze == 0 || was.Start < now || was.Start >= now+freeze {
				continue
			}
			if after[a].Machine != was.Machine {
				t.Fatalf("operation %d went from %v to %v", a, was, after[a])
			}
			for b, other := range before {
				busy := was.End > was.Start && other.End > other.Start && after[b].End > after[b].Start && after[a].End > after[a].Start
				if busy && after[b].Machine == was.Machine && other.Start > was.Start && after[b].Start < after[a].Start {
					t.Fatalf("operation %d, at %v, has passed %d, at %v", b, after[b], a, after[a])
				}
			}
		}
	})
}

func TestFrozenWorkThawsAtTheNextReplanning(t *testing.T) {
	old := timetable(newShop(t, make([]jobshop.Machine, 1), job("A", op(0, 2), op(0, 2))), slot(0, 0, 2), slot(0, 2, 4))
	frozen := replan(t, old.Shop(), old, 1, idle, jobshop.WithFreeze(5)).Schedule
	machines, jobs := partsOf(frozen.Shop())
	machines[0].Downtime = []jobshop.Interval{span(2, 7)}
	res := replan(t, newShop(t, machines, jobs...), frozen, 2, idle)
	if d := diff([]jobshop.Slot{slot(0, 0, 2), slot(0, 7, 9)}, slotsOf(res.Schedule)); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}

func TestOnlyReplanFreezes(t *testing.T) {
	old := everyRule(t)
	_, solved := jobshop.Solve(t.Context(), old.Shop(), idle, jobshop.WithFreeze(1))
	_, limited := jobshop.Replan(t.Context(), old.Shop(), old, 0, jobshop.Limit(idle, jobshop.WithFreeze(1)))
	_, negative := jobshop.Replan(t.Context(), old.Shop(), old, 0, idle, jobshop.WithFreeze(-1))
	for _, err := range []error{solved, limited, negative} {
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), "freeze") {
			t.Errorf("got %v, want ErrInvalid about freezing", err)
		}
	}
}

func TestFixedOperationsRunForwards(t *testing.T) {
	for next, valid := range map[jobshop.Slot]bool{slot(0, 0, 3): false, slot(0, 6, 7): false, slot(0, 4, 9): false, slot(0, 7, 9): true} {
		first, second := op(0, 3), op(0, 3)
		first.Fixed, second.Fixed = new(slot(0, 5, 8)), &next
		_, err := jobshop.NewShop(make([]jobshop.Machine, 1), []jobshop.Job{job("A", first, second)})
		if (err == nil) != valid || err != nil && !strings.Contains(err.Error(), "step 2: it is fixed to start or end earlier") {
			t.Errorf("%v after %v: got %v", next, *first.Fixed, err)
		}
	}
}
