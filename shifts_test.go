package jobshop_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// clockChanges holds zones, each with a day on which its clocks change.
var clockChanges = [][2]string{
	{"Europe/Berlin", "2027-03-28"}, {"Europe/Berlin", "2027-10-31"}, {"America/New_York", "2060-11-07"},
	{"Australia/Lord_Howe", "2027-04-04"}, {"Australia/Lord_Howe", "2027-10-03"}, // by half an hour
	{"America/Havana", "2027-03-14"}, {"America/Havana", "2027-11-07"}, {"America/Santiago", "2027-04-04"}, // at midnight
	{"Pacific/Apia", "2011-12-29"},                                  // by a day
	{"Asia/Kolkata", "2027-03-28"}, {"Europe/Berlin", "2040-12-31"}, // not at all
}

func holds(intervals []jobshop.Interval, tick int64) bool {
	return slices.ContainsFunc(intervals, func(i jobshop.Interval) bool { return i.Start <= tick && tick < i.End })
}

func TestShiftsAndHolidaysFollowTheWallClock(t *testing.T) {
	const quarter, day = 15 * time.Minute, 24 * time.Hour
	timeOfDay := rapid.OneOf(rapid.Int64Range(0, 96), rapid.Int64Range(0, 13))
	testkit.Check(t, func(t *rapid.T) {
		change := rapid.SampledFrom(clockChanges).Draw(t, "change")
		noon := local(t, change[0], change[1]+" 12:00")
		u := jobshop.Units{Unit: quarter, Origin: noon.Add(-quarter * time.Duration(rapid.IntRange(96, 900).Draw(t, "lead")))}
		shifts := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) jobshop.Shift {
			return jobshop.Shift{
				Days:  rapid.SliceOfN(rapid.SampledFrom([]time.Weekday{0, 1, 5, 6}), 0, 3).Draw(t, "days"),
				Start: quarter * time.Duration(timeOfDay.Draw(t, "start")%96), End: quarter * time.Duration(timeOfDay.Draw(t, "end")),
			}
		}), 1, 3).Draw(t, "shifts")
		got, err := u.Weekly(u.Time(2000), shifts...)
		if err != nil {
			t.Fatal(err)
		}
		holiday := noon.AddDate(0, 0, -rapid.IntRange(0, 1).Draw(t, "holiday"))
		closed := u.Holidays(holiday)
		var latest time.Time // that the clock has shown by the end of the tick
		for tick := range int64(2000) {
			shown, _ := time.Parse(time.DateTime, u.Time(tick).Format(time.DateTime))
			if shown.After(latest) {
				latest = shown
			}
			want := slices.ContainsFunc(shifts, func(s jobshop.Shift) bool {
				on := func(d time.Time) bool { return len(s.Days) == 0 || slices.Contains(s.Days, d.Weekday()) }
				clock := latest.Sub(latest.Truncate(day))
				if s.End > s.Start {
					return on(latest) && s.Start <= clock && clock < s.End
				}
				return on(latest) && s.Start <= clock || on(latest.Add(-day)) && clock < s.End
			})
			if open := got.Period == 0 || holds(got.Open, tick%got.Period); open != want {
				t.Fatalf("at %v the machine is open: %t", u.Time(tick), open)
			}
			if holds(closed, tick) != (latest.YearDay() == holiday.YearDay()) {
				t.Fatalf("at %v the holiday is wrong", u.Time(tick))
			}
		}
	})
}

func TestShiftsRepeatOnlyWhereTheClocksNeverChange(t *testing.T) {
	for zone, once := range map[string]bool{"Asia/Tokyo": false, "UTC": false, "Europe/Berlin": true} {
		u := jobshop.Units{Unit: time.Hour, Origin: local(t, zone, "2027-01-04 00:00")}
		got, err := u.Weekly(u.Time(48), jobshop.Shift{Start: 390 * time.Minute, End: 510 * time.Minute}, jobshop.Shift{Start: 510 * time.Minute, End: 630 * time.Minute})
		if err != nil || got.Once != once || got.Open[0] != (jobshop.Interval{Start: 7, End: 10}) {
			t.Errorf("%s: %+v, %v", zone, got, err)
		}
	}
}

func TestWeeklyRefuses(t *testing.T) {
	u := jobshop.Units{Unit: time.Hour, Origin: local(t, "Europe/Berlin", "2027-01-04 00:00")}
	until, early := u.Time(1000), jobshop.Shift{End: 8 * time.Hour}
	fault := func(_ jobshop.Shifts, err error) error { return err }
	for word, err := range map[string]error{
		"at least one": fault(u.Weekly(until)),
		"times of day": fault(u.Weekly(until, jobshop.Shift{End: 25 * time.Hour})),
		"its days":     fault(u.Weekly(until, jobshop.Shift{Days: []time.Weekday{7}})),
		"Origin":       fault(jobshop.Units{Unit: time.Hour}.Weekly(until, early)),
		"0001-01-01":   fault(u.Weekly(time.Time{}, early)),
		"100 years":    fault(u.Weekly(until.AddDate(100, 0, 0), early)),
		"whole tick":   fault(u.Weekly(until, jobshop.Shift{End: time.Minute})),
		"longer ticks": fault(jobshop.Units{Unit: 1, Decimals: 9, Origin: u.Origin}.Weekly(until, early)),
	} {
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), word) {
			t.Errorf("want an error with %q, got %v", word, err)
		}
	}
}

// rostered returns a shop with a job of each duration, on a machine that is open from 0 to 5 and
// from 10 to 15.
func rostered(t *testing.T, durations ...int64) *jobshop.Shop {
	var jobs []jobshop.Job
	for _, d := range durations {
		jobs = append(jobs, jobshop.Job{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: d}}}}})
	}
	roster := jobshop.Shifts{Period: 20, Open: []jobshop.Interval{{Start: 10, End: 15}, {End: 5}}, Once: true}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "saw", Shifts: roster}}, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestWorkStaysWithinShiftsThatDoNotRepeat(t *testing.T) {
	limit := jobshop.WithEvaluationLimit(5000)
	res, err := jobshop.Solve(t.Context(), rostered(t, 2, 2, 3, 3), auto.Optimizer{}, limit)
	if err != nil || res.Cost != 15 {
		t.Fatalf("cost %d, %v", res.Cost, err)
	}
	late := res.Schedule.Clone()
	late.Set(0, 0, jobshop.Slot{Start: 20, End: 22})
	if err := jobshop.Validate(late); !errors.Is(err, jobshop.ErrInfeasible) {
		t.Errorf("work in the next period: %v", err)
	}
	for _, optimizer := range []jobshop.Optimizer{auto.Optimizer{}, dispatch.Optimizer{}} {
		res, err := jobshop.Solve(t.Context(), rostered(t, 3, 3, 3), optimizer, limit)
		if !errors.Is(err, jobshop.ErrInfeasible) || !strings.Contains(err.Error(), `"saw" end at 15`) || res.Schedule != nil {
			t.Errorf("%T: %v", optimizer, err)
		}
	}
}

func TestReplanRepairsAnOrderThatOutlastsTheShifts(t *testing.T) {
	old := jobshop.NewTimetable(rostered(t, 1, 1, 1, 1))
	for j := range 4 {
		old.Set(j, 0, jobshop.Slot{Start: int64(j), End: int64(j + 1)})
	}
	res, err := jobshop.Replan(t.Context(), rostered(t, 2, 2, 3, 3), old, 0, auto.Optimizer{}, jobshop.WithEvaluationLimit(5000))
	if err != nil || res.Cost != 15 {
		t.Fatalf("cost %d, %v", res.Cost, err)
	}
}

// BenchmarkDowntime solves a shop whose work may not pause, and fits none of the gaps.
func BenchmarkDowntime(b *testing.B) {
	for _, shifts := range []jobshop.Shifts{{}, {Period: 100, Open: []jobshop.Interval{{Start: 5, End: 95}}}} {
		for _, n := range []int64{4_000, 40_000, 400_000} {
			b.Run(fmt.Sprintf("period=%d/intervals=%d", shifts.Period, n), func(b *testing.B) {
				machine, jobs := jobshop.Machine{Shifts: shifts}, make([]jobshop.Job, n/10)
				for i := range n {
					machine.Downtime = append(machine.Downtime, jobshop.Interval{Start: 10 * i, End: 10*i + 1})
				}
				for j := range jobs {
					jobs[j].Operations = []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: int64(10 + j%20)}}}}
				}
				for b.Loop() {
					shop, _ := jobshop.NewShop([]jobshop.Machine{machine}, jobs)
					res, err := jobshop.Solve(b.Context(), shop, dispatch.Optimizer{})
					if err != nil {
						b.Fatal(err)
					}
					jobshop.Explain(res.Schedule)
				}
			})
		}
	}
}

func TestTheEndOfARosterIsAHardLimit(t *testing.T) {
	roster := jobshop.Shifts{Period: 1000, Open: []jobshop.Interval{{End: 8}}, Once: true}
	machines := []jobshop.Machine{{Name: "cheap", Shifts: roster}, {Name: "dear"}, {Name: "bench"}}
	for name, cheap := range map[string]jobshop.Mode{
		"of a machine": {Machine: 0, Duration: 5, Price: 1},
		"of a helper":  {Machine: 2, Duration: 5, Price: 1, Needs: []jobshop.Need{{Among: []int{0}}}},
	} {
		job := jobshop.Job{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{cheap, {Machine: 1, Duration: 5, Price: 10}}}}}
		shop, err := jobshop.NewShop(machines, []jobshop.Job{job, job})
		if err != nil {
			t.Fatal(err)
		}
		res := solve(t, shop, auto.Optimizer{}, jobshop.WithObjective(jobshop.Objective{Price: 1}), jobshop.WithIterationLimit(20))
		if res.Cost != 11 || res.Reason != jobshop.ReasonOptimal {
			t.Errorf("%s: got %+v", name, res)
		}
	}
}

func TestAModeThatCannotBeCheckedIsNotDropped(t *testing.T) {
	half := func(period int64) jobshop.Machine {
		return jobshop.Machine{Shifts: jobshop.Shifts{Period: period, Open: []jobshop.Interval{{End: period / 2}}}}
	}
	machines := []jobshop.Machine{{}, half(1_000_003), half(1_000_000), half(1009), half(1013), half(1019)}
	for name, mode := range map[string]jobshop.Mode{
		"a machine and its helper": {Machine: 1, Duration: 5, Needs: []jobshop.Need{{Among: []int{2}}}},
		"one of several helpers":   {Machine: 1, Duration: 5, Needs: []jobshop.Need{{Among: []int{0, 2}}}},
		"two helpers":              {Machine: 0, Duration: 5, Needs: []jobshop.Need{{Among: []int{1}}, {Among: []int{2}, For: 1}}},
		"only all three":           {Machine: 3, Duration: 5, Needs: []jobshop.Need{{Among: []int{4}}, {Among: []int{5}}}},
	} {
		slow := jobshop.Mode{Duration: 100}
		_, err := jobshop.NewShop(machines, []jobshop.Job{{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{slow, mode}}}}})
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), "one period") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
