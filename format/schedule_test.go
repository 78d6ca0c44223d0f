package format_test

import (
	"strings"
	"testing"
	"time"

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

var scheduleReadings = []reading{
	{name: "by position", file: planJSON("", plannedB), want: planned},
	{name: "names before positions", want: planned,
		file: planJSON("", `{"job": 5, "operation": 0, "machine": 1, "start": 2, "end": 6, "jobName": "b", "machineName": "saw"}`)},
	{name: "other units and origin", file: planJSON(`"unit": "h", "origin": "2027-03-01 08:30", `, plannedB), want: "007/1 saw 30-150, 007/2 drill 150-330, B/1 saw 150-390"},
	{name: "false claim", file: planJSON(`"makespan": 5, `, plannedB), want: planned, note: "makespan is given as 5, and is 6"},
	{name: "saved again by a spreadsheet", want: planned,
		file: "Job;Step;Machine;Start;End\nB;1;SAW;01.03.2027 08:02;01.03.2027 08:06\n7;2;drill;01.03.2027 08:02;01.03.2027 08:05\n7;1;saw;01.03.2027 08:00;01.03.2027 08:02\n"},
	{name: "steps in tens", file: planHead + "007,20,drill,2,5\n007,10,saw,0,2\nB,10,saw,2,6\n", want: planned},
	{name: "no steps", file: "job,machine,start,end\n007,drill,2,5\n007,saw,0,2\nB,saw,2,6\n", want: planned},
	{name: "finer times", file: planHead + "007,1,saw,0,2\n007,2,drill,2.25,5.25\nB,1,saw,2,6\n", want: "007/1 saw 0-2, 007/2 drill 2.25-5.25, B/1 saw 2-6"},
	{name: "lacks one", file: planHead + "007,1,saw,0,2\nB,1,saw,2,6\n", want: `error: lacks job "007", step 2`},
	{name: "twice", file: planJSON("", plannedB+", "+plannedB), want: "error: line 3 … twice"},
	{name: "unknown job", file: planHead + "C,1,saw,0,2\n", want: `error: line 2 … no job "C"`},
	{name: "unknown machine", file: planJSON("", strings.Replace(plannedB, `"machine": 0`, `"machine": 2`, 1)), want: "error: no machine 2"},
	{name: "another operation", file: "job,step,operation,machine,start,end\n007,1,bore,saw,0,2\n", want: `error: is "cut" in the shop`},
	{name: "no end", file: planJSON("", `{"job": 1, "operation": 0, "machine": 0, "start": 2}`), want: `error: "end"`},
	{name: "newer", file: `{"version": 2, "operations": []}`, want: "error: newer"},
	{name: "a shop", file: native(sawing), want: "error: a shop, not a schedule"},
	{name: "no rows", file: planHead, want: "error: no operations"},
}

func TestReadSchedule(t *testing.T) {
	shop := mustRead(t, plannedShop, monday)
	for _, r := range scheduleReadings {
		t.Run(r.name, func(t *testing.T) {
			var notes string
			doc, err := format.ReadSchedule(strings.NewReader(r.file), shop, format.WithNotes(func(note string) { notes += note }))
			if words, fails := strings.CutPrefix(r.want, "error: "); fails {
				formattest.WantError(t, err, strings.Split(words, " … ")...)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(formattest.Slots(doc.Schedule), ", "); got != r.want || !strings.Contains(notes, r.note) {
				t.Errorf("got %s, with notes %q", got, notes)
			}
			if diff := formattest.Diff(shop, doc.Schedule.Shop()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReplanFromAnOldSchedule(t *testing.T) {
	edited := mustRead(t, "job,step,operation,machine,duration (min)\nrush,1,,drill,1\n007,1,cut,saw,2\n007,2,bore,drill,3\n")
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
	if diff := cmp.Diff([]string{"rush/1 drill 1-2", "007/1 saw 0.5-2.5", "007/2 drill 2.5-5.5"}, formattest.Slots(result.Schedule)); diff != "" {
		t.Error(diff)
	}
}

func TestNamesAreNeverFormulas(t *testing.T) {
	shop := mustRead(t, head+"=1+1,1,@saw,2\n")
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
	doc := format.Document{Result: jobshop.Result{Schedule: formattest.Schedule(t, mustRead(t, clean))}}
	formattest.WantError(t, format.WriteSchedule(&file, doc, format.Standard), "standard")
	doc.Schedule.Set(1, 0, jobshop.Slot{Machine: -1})
	formattest.WantError(t, format.WriteSchedule(&file, doc, format.CSV), `job "B", step 1`)
}

func TestParseTime(t *testing.T) {
	units := jobshop.Units{Decimals: 1, Unit: time.Hour, Origin: formattest.Monday}
	for text, want := range map[string]int64{"1.5": 15, "-2": -20, "2027-03-01 08:30": 5, "2027-03-02T08:00:00": 240, "2027-03-01": -80} {
		if got, err := format.ParseTime(text, units); got != want || err != nil {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
		if got, err := format.ParseTime(format.FormatTime(want, units), units); got != want || err != nil {
			t.Errorf("%d came back as %d, %v", want, got, err)
		}
	}
	for text, word := range map[string]string{"1.25": "steps of 0.1 h", "2027-03-01 08:20": "finer", "soon": "neither", "2999-01-01": "290 years"} {
		_, err := format.ParseTime(text, units)
		formattest.WantError(t, err, word)
	}
	_, err := format.ParseTime("2027-03-01", jobshop.Units{})
	formattest.WantError(t, err, "--origin")
}
