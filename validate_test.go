package jobshop_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

const saw, oven, booth = 0, 1, 2

// everyRule returns a feasible schedule of a shop that uses every scheduling rule.
func everyRule(t failer) *jobshop.Timetable {
	started, cut, cure, white, black := op(saw, 9), op(saw, 2), op(oven, 8), op(booth, 2), op(booth, 3)
	started.Fixed = new(slot(saw, 0, 3))
	cut.Name, cut.Lag = "cut", 2
	cure.Resumable, cure.Lag = true, 1
	white.Family, black.Family = "white", "black"
	top, legs, table := job("top", started, cut, cure), job("legs", op(oven, 3), white), job("table", black)
	legs.Release, legs.Due, legs.Weight = 1, new(int64(5)), new(int64(3))
	table.After, table.Due = []int{0, 1}, new(int64(30))
	shop := newShop(t, []jobshop.Machine{
		{Name: "saw", Ready: 4},
		{Name: "oven", Shifts: jobshop.Shifts{Period: 20, Open: []jobshop.Interval{span(0, 12)}}, Downtime: []jobshop.Interval{span(21, 22)}},
		{Name: "booth", Setups: []jobshop.Setup{{To: "white", Duration: 5}, {From: "white", To: "black", Duration: 4}}},
	}, top, legs, table)
	return timetable(shop, slot(saw, 0, 3), slot(saw, 4, 6), slot(oven, 8, 25), slot(oven, 1, 4), slot(booth, 5, 7), slot(booth, 26, 29))
}

func TestValidateNamesTheBrokenRule(t *testing.T) {
	if err := jobshop.Validate(everyRule(t)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		job, operation int
		slot           jobshop.Slot
		rule, text     string
	}{
		{0, 0, slot(saw, 1, 4), "fixed", `job "top", step 1 breaks the fixed rule: it is fixed on machine "saw" from 0 to 3`},
		{0, 1, slot(booth, 4, 6), "machine", `step 2 ("cut") breaks the machine rule: machine "booth" cannot do it`},
		{0, 1, slot(7, 4, 6), "machine", "no machine of the shop"},
		{0, 1, slot(saw, 4, 5), "duration", `needs 2 on machine "saw", and gets 1`},
		{0, 1, slot(saw, 6, 4), "duration", "cannot run from 6 to 4"},
		{0, 1, slot(saw, 3, 5), "ready", `before machine "saw" is ready at 4`},
		{0, 2, slot(oven, 7, 24), "precedence", "with its lag, lasts until 8"},
		{0, 2, slot(oven, 19, 29), "calendar", "starts at 19, outside the working time"},
		{0, 2, slot(oven, 24, 33), "duration", "after its last working time"},
		{1, 0, slot(oven, 0, 3), "release", "release at 1"},
		{1, 0, slot(oven, -3, 0), "release", "starts at -3"},
		{1, 0, slot(oven, 10, 21), "calendar", "not resumable"},
		{1, 0, slot(oven, 20, 24), "calendar", "not resumable"},
		{1, 1, slot(booth, 4, 6), "setup", "needs a setup of 5 before it, and has 4"},
		{2, 0, slot(booth, 25, 28), "after", `job "top", with its lag, lasts until 26`},
	} {
		s := everyRule(t)
		s.Set(c.job, c.operation, c.slot)
		wantViolation(t, s, jobshop.Ref{Job: c.job, Operation: c.operation}, c.rule, c.text)
	}
}

func TestValidateChecksNeighbours(t *testing.T) {
	s := everyRule(t)
	s.Set(1, 1, slot(booth, 21, 23))
	wantViolation(t, s, jobshop.Ref{Job: 2}, "setup", "needs a setup of 4 before it, and has 3")

	promised := op(0, 2)
	promised.Fixed = new(slot(0, 10, 12))
	shop := newShop(t, make([]jobshop.Machine, 1), job("A", op(0, 4)), job("B", op(0, 4)), job("C", promised))
	overlap := timetable(shop, slot(0, 12, 16), slot(0, 15, 19), slot(0, 10, 12))
	wantViolation(t, overlap, jobshop.Ref{Job: 1}, "overlap", `job "A", step 1 has machine "M0" until 16`)
	beforeFixed := timetable(shop, slot(0, 0, 4), slot(0, 12, 16), slot(0, 10, 12))
	wantViolation(t, beforeFixed, jobshop.Ref{}, "overlap", `job "C", step 1 has machine "M0" until 12`)

	inHours := timetable(shop.WithUnits(jobshop.Units{Decimals: 1}), slotsOf(overlap)...)
	wantViolation(t, inHours, jobshop.Ref{Job: 1}, "overlap", "it starts at 1.5")
}

func wantViolation(t *testing.T, s jobshop.Schedule, at jobshop.Ref, rule, text string) {
	t.Helper()
	err := jobshop.Validate(s)
	v, ok := errors.AsType[*jobshop.Violation](err)
	if !ok || !errors.Is(err, jobshop.ErrInfeasible) || v.Rule != rule || (jobshop.Ref{Job: v.Job, Operation: v.Operation}) != at || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v; want the %s rule at %v, with %q", err, rule, at, text)
	}
}

// orderBook and printout are a caller's own Instance and Schedule.
type (
	orderBook struct{ jobshop.Instance }
	printout  struct{ jobshop.Schedule }
)

func (p printout) Instance() jobshop.Instance { return orderBook{p.Schedule.Instance()} }

// examine calls everything that takes any schedule.
func examine(s jobshop.Schedule) []any {
	return []any{
		jobshop.Validate(s) == nil, jobshop.Makespan(s), jobshop.Measure(s), jobshop.Explain(s),
		jobshop.CriticalPath(s), jobshop.CriticalPathTo(s, 0), jobshop.CriticalBlocks(s),
	}
}

func TestAnyScheduleCanBeExamined(t *testing.T) {
	wild := rapid.OneOf(rapid.Int64Range(-3, 60), rapid.Int64(), rapid.SampledFrom([]int64{math.MinInt64, math.MaxInt64}))
	testkit.Check(t, func(t *rapid.T) {
		s := drawSchedule(t, jobshoptest.Config{})
		for range rapid.IntRange(0, 6).Draw(t, "damaged slots") {
			ref := s.Shop().Ref(rapid.IntRange(0, s.Shop().NumOperations()-1).Draw(t, "operation"))
			s.Set(ref.Job, ref.Operation, slot(rapid.IntRange(-1, 4).Draw(t, "machine"), wild.Draw(t, "start"), wild.Draw(t, "end")))
		}
		if d := diff(examine(s), examine(printout{s})); d != "" {
			t.Fatalf("(-timetable +own type):\n%s", d)
		}
	})
}

func TestNoScheduleIsInvalid(t *testing.T) {
	for _, s := range []jobshop.Schedule{nil, (*jobshop.Timetable)(nil), &jobshop.Timetable{}, jobshop.NewTimetable(nil), jobshop.NewTimetable(&jobshop.Shop{})} {
		if err := jobshop.Validate(s); !errors.Is(err, jobshop.ErrInvalid) {
			t.Errorf("%#v: got %v, want ErrInvalid", s, err)
		}
		if b := jobshop.Breaches(s); len(b) != 1 || b[0].Rule != "invalid" {
			t.Errorf("%#v: the breaches are %v", s, b)
		}
		const most = math.MaxInt64
		worst := jobshop.Measures{Makespan: most, Tardiness: most, Tardy: most, MaxTardiness: most, FlowTime: most, Setup: most, Moved: most, Price: most, Earliness: most, Declined: most}
		empty := []any{false, int64(most), worst, jobshop.Explanation{}, []jobshop.Ref(nil), []jobshop.Ref(nil), []jobshop.Block(nil)}
		if d := diff(empty, examine(s)); d != "" {
			t.Errorf("%#v (-want +got):\n%s", s, d)
		}
	}
}

func TestValidateListsEveryFaultWithTheLimitsLast(t *testing.T) {
	late, second := job("late", op(0, 2)), op(1, 2)
	late.Deadline, second.Step = new(int64(1)), "0020"
	shop := newShop(t, make([]jobshop.Machine, 2), late, job("B", op(0, 3), second))
	shop = shop.WithUnits(jobshop.Units{Unit: time.Hour, Origin: time.Date(2027, 3, 22, 0, 0, 0, 0, time.UTC)})
	v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(timetable(shop, slot(0, 0, 2), slot(0, 1, 4), slot(1, 3, 5))))
	if !ok {
		t.Fatal("there is no violation")
	}
	var got []string
	for _, fault := range v.All() {
		got = append(got, fault.Error())
	}
	want := []string{
		`job "B", step 0020 breaks the precedence rule: it starts at 2027-03-22 03:00, and the step before it, with its lag, lasts until 2027-03-22 04:00`,
		`job "B", step 1 breaks the overlap rule: it starts at 2027-03-22 01:00, and job "late", step 1 has machine "M0" until 2027-03-22 02:00`,
		`job "late", step 1 breaks the deadline rule: it ends at 2027-03-22 02:00, after its job's deadline at 2027-03-22 01:00`,
	}
	if d := diff([]any{want, strings.Join(want, "\n")}, []any{got, v.Error()}); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}
