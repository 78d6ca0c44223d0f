package jobshop_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

type spent struct {
	Time int64
	On   string
}

func spending(t *testing.T, s *jobshop.Timetable, job int) (parts map[string]spent, remedies []spent) {
	t.Helper()
	if err := jobshop.Validate(s); err != nil {
		t.Fatal(err)
	}
	account, parts := jobshop.Why(s).Job(job), map[string]spent{}
	for _, p := range account.Parts {
		parts[p.Cause.String()] = spent{p.Time, p.Describe(s.Shop())}
	}
	for _, r := range account.Remedies {
		remedies = append(remedies, spent{r.Time, r.Describe(s.Shop())})
	}
	return parts, remedies
}

func TestWhyNamesQueuesPeopleAndClosedTime(t *testing.T) {
	days := func(from, to int64) jobshop.Shifts {
		return jobshop.Shifts{Period: 24, Open: []jobshop.Interval{span(from, to)}}
	}
	cut, weld, other := op(0, 3), op(1, 6), op(3, 2)
	cut.Lag, weld.Resumable = 1, true
	weld.Modes[0].Needs, other.Modes[0].Needs = []jobshop.Need{{Among: []int{2}}}, []jobshop.Need{{Among: []int{2}}}
	shop := newShop(t, []jobshop.Machine{
		{Name: "Saw", Shifts: days(8, 16), Setups: []jobshop.Setup{{From: "A", To: "B", Duration: 1}}},
		{Name: "Bay", Shifts: days(6, 22)}, {Name: "Ines", Shifts: days(8, 18)}, {Name: "Press"},
	}, job("A", op(0, 6)), job("B", cut, weld), job("C", other))
	s := timetable(shop, slot(0, 8, 14), slot(0, 32, 35), slot(1, 38, 58), slot(3, 36, 38))
	s.SetHelpers(1, 1, []int{2})
	s.SetHelpers(2, 0, []int{2})
	parts, remedies := spending(t, s, 1)
	if diff := cmp.Diff(map[string]spent{
		"work": {9, "at Bay, Saw"}, "setups": {1, "at Saw"}, "lags and travel": {1, ""}, "queues": {6, "at Saw; behind A"},
		"people":      {2 + 4 + 2, "for Ines; busy with C"},
		"closed time": {8 + 1 + 16 + 8, "at Saw, Bay"}, // the Saw's spare hour on the first day is too short
	}, parts); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]spent{
		{25, "more working time for Saw"}, {8, "more working time for Bay"}, {6, "another machine like Saw"},
		{6, "more working time for Ines"}, {2, "another person or tool like Ines"},
	}, remedies); diff != "" {
		t.Error(diff)
	}
}

func TestWhyNamesPartsRunsAndSlack(t *testing.T) {
	fit, fire := op(0, 2), op(1, 4)
	fit.Earliest = 5
	whole := job("whole", fit, fire, op(0, 1))
	whole.After = []int{0}
	shop := newShop(t, []jobshop.Machine{{Name: "Bench"}, {Name: "Kiln", Batch: 2}, {Name: "Wheel"}},
		job("part", op(0, 3)), whole, job("mate", op(2, 10), fire))
	s := timetable(shop, slot(0, 0, 3), slot(0, 5, 7), slot(1, 10, 14), slot(0, 18, 19), slot(2, 0, 10), slot(1, 10, 14))
	parts, _ := spending(t, s, 1)
	if diff := cmp.Diff(map[string]spent{
		"work": {7, "at Kiln, Bench"}, "parts": {3, "for part"}, "earliest start": {2, ""}, "queues": {3, "at Kiln; behind mate"}, "slack": {4, ""},
	}, parts); diff != "" {
		t.Error(diff)
	}
}

func TestWhyNamesMaterialCapacityTravelAndReliefs(t *testing.T) {
	hours := func(from, to int64) jobshop.Shifts {
		return jobshop.Shifts{Period: 48, Open: []jobshop.Interval{span(from, to)}}
	}
	plate, side, mill, fill := op(0, 2), op(0, 1), op(1, 6), op(0, 7)
	plate.Takes, side.Parallel, fill.Size = []jobshop.Quantity{{Amount: 1}}, true, new(int64(2))
	mill.Resumable, mill.Modes[0].Needs = true, []jobshop.Need{{Among: []int{2, 3}, Handover: true}}
	declined := job("declined", op(1, 1))
	declined.Penalty = new(int64(1))
	shop, err := jobshop.NewShopWith(
		[]jobshop.Machine{{Name: "Plater", Capacity: 2}, {Name: "Mill"}, {Name: "Ann", Shifts: hours(0, 14)}, {Name: "Bo", Shifts: hours(17, 30)}},
		[]jobshop.Job{job("A", plate, mill, side), job("B", fill), declined},
		jobshop.Logistics{
			Materials: []jobshop.Material{{Name: "brass", Deliveries: []jobshop.Delivery{{Time: 4, Amount: 1}}}},
			Travel:    []jobshop.Trip{{From: "Plater", To: "Mill", Duration: 3}},
		})
	if err != nil {
		t.Fatal(err)
	}
	s := timetable(shop, slot(0, 7, 9), slot(1, 12, 21), slot(0, 7, 8), slot(0, 0, 7), slot(jobshop.Absent, 0, 0))
	s.Place(0, 1, jobshop.Placement{Slot: s.Slot(0, 1), Helpers: []int{2}, Handovers: []jobshop.Handover{{To: 3, At: 14}}})
	parts, remedies := spending(t, s, 0)
	if diff := cmp.Diff(map[string]spent{
		"work": {8, "at Mill, Plater"}, "material": {4, "for brass"}, "queues": {3, "at Plater; behind B"}, "lags and travel": {3, ""}, "people": {3, "for Bo"},
	}, parts); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]spent{{4, "an earlier delivery of brass"}, {3, "more capacity of Plater"}, {3, "more working time for Bo"}}, remedies); diff != "" {
		t.Error(diff)
	}
	if parts, _ := spending(t, s, 2); len(parts) > 0 {
		t.Errorf("a declined job spends %v", parts)
	}
}

func TestWhyAddsUpToTheFlowTime(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Draw(t, "shop")
		s := anyplan.OrSkip(t, shop)
		why := jobshop.Why(s)
		for j := range shop.NumJobs() {
			account, sum := why.Job(j), int64(0)
			for _, part := range account.Parts {
				sum += part.Time
			}
			if want := max(0, s.Completion(j)-shop.Job(j).Release); sum != want || account.FlowTime != want {
				t.Fatalf("job %d has the flow time %d, and the account %+v", j, want, account)
			}
		}
	})
}

func TestWhyTakesAnySchedule(t *testing.T) {
	if account := jobshop.Why(nil).Job(0); account.Parts != nil {
		t.Errorf("no schedule has the account %+v", account)
	}
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Draw(t, "shop")
		s, times := jobshop.NewTimetable(shop), rapid.OneOf(rapid.Int64Range(-5, 60), rapid.Int64())
		for number := range shop.NumOperations() {
			ref := shop.Ref(number)
			s.Set(ref.Job, ref.Operation, slot(rapid.IntRange(-1, 4).Draw(t, "machine"), times.Draw(t, "start"), times.Draw(t, "end")))
		}
		why := jobshop.Why(s)
		for j := range shop.NumJobs() + 1 {
			if cause, ok := why.HeldUpBy(jobshop.Ref{Job: j}); why.Job(j).FlowTime < 0 || ok && shop.Number(cause.Job, cause.Operation) < 0 {
				t.Fatalf("job %d has the account %+v, and is held up by %v", j, why.Job(j), cause)
			}
		}
	})
}
