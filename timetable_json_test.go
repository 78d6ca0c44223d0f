package jobshop_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

func throughJSON(t failer, res jobshop.Result) (back jobshop.Result, text string) {
	t.Helper()
	data, err := json.Marshal(res)
	if err := errors.Join(err, json.Unmarshal(data, &back)); err != nil {
		t.Fatal(err)
	}
	return back, string(data)
}

func TestAResultSurvivesJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old := drawSchedule(t, jobshoptest.Config{})
		objective := jobshoptest.Objectives().Draw(t, "objective")
		res := solve(t, old.Shop(), idle, jobshop.WithStart(old), jobshop.WithObjective(objective))
		if rapid.Bool().Draw(t, "replanned") {
			var err error
			if res, err = jobshop.Replan(t.Context(), old.Shop(), old, jobshop.Makespan(old)/2, shuffler{}, jobshop.WithObjective(objective)); err != nil {
				t.Fatal(err)
			}
		}
		back, _ := throughJSON(t, res)
		whole := func(r jobshop.Result) []any {
			s := r.Schedule
			machines, jobs := partsOf(s.Shop())
			bound, _ := jobshop.LowerBound(s.Shop(), objective)
			r.Schedule = nil
			return []any{r, slotsOf(s), machines, jobs, s.Shop().Now(), bound, jobshop.Measure(s), jobshop.Explain(s), jobshop.Validate(s)}
		}
		if d := diff(whole(res), whole(back)); d != "" {
			t.Fatalf("(-written +read):\n%s", d)
		}
	})
}

func TestJSONKeepsDatesAndTheZone(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	units := jobshop.Units{Unit: time.Hour, Origin: time.Date(2027, 3, 28, 0, 0, 0, 0, berlin)}
	shop := newShop(t, make([]jobshop.Machine, 1), job("A", op(0, 4))).WithUnits(units).WithName("week 12")
	custom := jobshop.WithObjective(jobshop.Objective{Custom: jobshop.Makespan})
	back, text := throughJSON(t, solve(t, shop, shuffler{}, custom))
	want := `{"Job":0,"Operation":0,"Machine":0,"Start":0,"End":4,"JobName":"A","MachineName":"M0","StartTime":"2027-03-28T00:00:00+01:00","EndTime":"2027-03-28T05:00:00+02:00"}`
	if read := back.Schedule.Shop(); !strings.Contains(text, want) || read.Units().Time(4).Hour() != 5 || read.Name() != "week 12" {
		t.Errorf("read %q with units %v from %s", read.Name(), read.Units(), text)
	}
}

func TestUnmarshalRefusesBadTimetables(t *testing.T) {
	const (
		slot = `{"Job":0,"Operation":0,"Machine":0,"Start":0,"End":4}`
		shop = `"Shop":{"Machines":[{}],"Jobs":[{"Operations":[{"Modes":[{"Duration":4}]}]}]}`
		good = `{"Slots":[` + slot + `],` + shop + `}`
	)
	for want, change := range map[string][2]string{
		`has no "Shop"`:           {"," + shop, ""},
		"step 1 has no slot":      {slot, ""},
		"has a slot already":      {slot, slot + "," + slot},
		"no operation 0 of job 3": {`"Job":0`, `"Job":3`},
		"no machine 1":            {`"Machine":0`, `"Machine":1`},
		"slot 0 needs":            {`"Start":0,`, ""},
		`unknown field "Oven"`:    {`[{}]`, `[{"Oven":2}]`},
		"use package format":      {`"Slots"`, `"operations"`},
		"negative":                {`"Duration":4`, `"Duration":-4`},
	} {
		kept := jobshop.NewTimetable(classic(t, 2))
		err := json.Unmarshal([]byte(strings.Replace(good, change[0], change[1], 1)), kept)
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) || kept.Shop().NumJobs() != 2 {
			t.Errorf("got %v, want ErrInvalid with %q and the timetable as it was", err, want)
		}
	}
	for _, schedule := range []string{good, "{}", "null"} {
		var res jobshop.Result
		if err := json.Unmarshal([]byte(`{"Schedule":`+schedule+`,"Cost":4}`), &res); err != nil || res.Cost != 4 {
			t.Errorf("%s gave cost %d and error %v", schedule, res.Cost, err)
		}
	}
}
