package schedule_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestScheduleRoundTrip(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := formattest.Shops(jobshoptest.Config{}).Draw(t, "shop")
		for _, layout := range []format.Layout{format.JSON, format.CSV, format.TSV} {
			formattest.RoundTripSchedule(t, shop, layout)
		}
	})
}

const (
	plannedShop = "job,step,operation,machine,duration (min)\n007,1,cut,saw,2\n007,2,bore,drill,3\nB,1,,saw,4\n"
	planHead    = "Job,Step,Machine,Start,End\n"
	plannedB    = `{"job": 1, "operation": 0, "machine": 0, "start": 2, "end": 6}`
	planned     = "007/1 saw 0-2, 007/2 drill 2-5, B/1 saw 2-6"
)

func planJSON(header, last string) string {
	return `{"version": 1, ` + header + `"operations": [{"job": 0, "operation": 0, "machine": 0, "start": 0, "end": 2},
		{"job": 0, "operation": 1, "machine": 1, "start": 2, "end": 5},` + "\n" + last + "]}"
}

var scheduleReadings = []formattest.Reading{
	{Name: "by position", File: planJSON("", plannedB), Want: planned},
	{Name: "names before positions", Want: planned,
		File: planJSON("", `{"job": 5, "operation": 0, "machine": 1, "start": 2, "end": 6, "jobName": "b", "machineName": "saw"}`)},
	{Name: "other units and origin", File: planJSON(`"unit": "h", "origin": "2027-03-01 08:30", `, plannedB), Want: "007/1 saw 30-150, 007/2 drill 150-330, B/1 saw 150-390"},
	{Name: "false claim", File: planJSON(`"makespan": 5, `, plannedB), Want: planned, Note: "makespan is given as 5, and is 6"},
	{Name: "saved again by a spreadsheet", Want: planned,
		File: "Job;Step;Machine;Start;End\nB;1;SAW;01.03.2027 08:02;01.03.2027 08:06\n7;2;drill;01.03.2027 08:02;01.03.2027 08:05\n7;1;saw;01.03.2027 08:00;01.03.2027 08:02\n"},
	{Name: "steps in tens", File: planHead + "007,20,drill,2,5\n007,10,saw,0,2\nB,10,saw,2,6\n", Want: planned},
	{Name: "no steps", File: "job,machine,start,end\n007,drill,2,5\n007,saw,0,2\nB,saw,2,6\n", Want: planned},
	{Name: "finer times", File: planHead + "007,1,saw,0,2\n007,2,drill,2.25,5.25\nB,1,saw,2,6\n", Want: "007/1 saw 0-2, 007/2 drill 2.25-5.25, B/1 saw 2-6"},
	{Name: "lacks one", File: planHead + "007,1,saw,0,2\nB,1,saw,2,6\n", Want: `error: lacks job "007", step 2`},
	{Name: "twice", File: planJSON("", plannedB+", "+plannedB), Want: "error: line 3 … twice"},
	{Name: "unknown job", File: planHead + "C,1,saw,0,2\n", Want: `error: line 2 … no job "C"`},
	{Name: "unknown machine", File: planJSON("", strings.Replace(plannedB, `"machine": 0`, `"machine": 2`, 1)), Want: "error: no machine 2"},
	{Name: "another operation", File: "job,step,operation,machine,start,end\n007,1,bore,saw,0,2\n", Want: `error: is "cut" in the shop`},
	{Name: "no end", File: planJSON("", `{"job": 1, "operation": 0, "machine": 0, "start": 2}`), Want: `error: "end"`},
	{Name: "newer", File: `{"version": 2, "operations": []}`, Want: "error: newer"},
	{Name: "a shop", File: `{"version": 1, "machines": [], "jobs": []}`, Want: "error: a shop, not a schedule"},
	{Name: "no rows", File: planHead, Want: "error: no operations"},
}

func TestReadSchedule(t *testing.T) {
	shop := formattest.MustRead(t, plannedShop, monday)
	for _, r := range scheduleReadings {
		t.Run(r.Name, func(t *testing.T) {
			var notes string
			doc, err := format.ReadSchedule(strings.NewReader(r.File), shop, format.WithNotes(func(note string) { notes += note }))
			if words, fails := strings.CutPrefix(r.Want, "error: "); fails {
				formattest.WantError(t, err, strings.Split(words, " … ")...)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(formattest.Slots(doc.Schedule), ", "); got != r.Want || !strings.Contains(notes, r.Note) {
				t.Errorf("got %s, with notes %q", got, notes)
			}
			if diff := formattest.Diff(shop, doc.Schedule.Shop()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReplanFromAnOldSchedule(t *testing.T) {
	edited := formattest.MustRead(t, "job,step,operation,machine,duration (min)\nrush,1,,drill,1\n007,1,cut,saw,2\n007,2,bore,drill,3\n")
	file := planHead + "007,1,saw,0.5,2.5\n007,2,drill,2.5,5.5\ncancelled,1,lathe,0,6\n"
	current, old, err := format.ReadOldSchedule(strings.NewReader(file), edited)
	if err != nil {
		t.Fatal(err)
	}
	now, err := format.ParseTime("1", current.Units())
	if err != nil {
		t.Fatal(err)
	}
	result, err := jobshop.Replan(t.Context(), current, old, now, dispatch.Optimizer{}, jobshop.WithIterationLimit(5))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]string{"rush/1 drill 1-2", "007/1 saw 0.5-2.5", "007/2 drill 2.5-5.5", "cancelled/1 lathe 0-6"}, formattest.Slots(result.Schedule)); diff != "" {
		t.Error(diff)
	}
}

func TestNamesAreNeverFormulas(t *testing.T) {
	shop := formattest.MustRead(t, head+"=1+1,1,@saw,2\n")
	var file strings.Builder
	if err := format.WriteSchedule(&file, format.Document{Result: jobshop.Result{Schedule: formattest.Schedule(t, shop)}}, format.CSV); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(planHead+"'=1+1,1,'@saw,0,2\n", file.String()); diff != "" {
		t.Error(diff)
	}
}

func TestWriteScheduleRefuses(t *testing.T) {
	var file strings.Builder
	formattest.WantError(t, format.WriteSchedule(&file, format.Document{}, format.JSON), "no schedule")
	doc := format.Document{Result: jobshop.Result{Schedule: formattest.Schedule(t, formattest.MustRead(t, clean))}}
	formattest.WantError(t, format.WriteSchedule(&file, doc, format.Standard), "standard")
	doc.Schedule.Set(1, 0, jobshop.Slot{Machine: -1})
	formattest.WantError(t, format.WriteSchedule(&file, doc, format.CSV), `job "B", step 1`)
}

func FuzzSchedule(f *testing.F) {
	formattest.Seed(f, scheduleReadings, "../../testdata/v1/schedule.json", "../../testdata/v1/schedule.csv")
	shop := formattest.MustRead(f, plannedShop, monday)
	f.Fuzz(func(t *testing.T, data []byte) {
		if doc, err := format.ReadSchedule(bytes.NewReader(data), shop); err != nil {
			formattest.WantError(t, err)
		} else if err := format.WriteSchedule(io.Discard, doc, format.CSV); err != nil {
			t.Error(err)
		}
		if current, old, err := format.ReadOldSchedule(bytes.NewReader(data), shop); err != nil {
			formattest.WantError(t, err)
		} else if a, b := current.Units(), old.Shop().Units(); a.Decimals != b.Decimals || a.Unit != b.Unit {
			t.Errorf("the shop is in %+v and the schedule in %+v", a, b)
		}
	})
}

var monday = format.WithOrigin(formattest.Monday)

const head = "job,step,machine,duration\n"

const clean = "job,step,machine,duration\nA,1,Säge,1.5\nA,2,Drill,2\nB,1,Drill,3\n"
