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

func TestMeasure(t *testing.T) {
	want := jobshop.Measures{Makespan: 29, Tardiness: 6, Tardy: 3, MaxTardiness: 2, FlowTime: 25 + 3*6 + 29, Setup: 9, Earliness: 1}
	if d := diff(want, jobshop.Measure(everyRule(t))); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}

func TestCostIsTheWeightedSum(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s, o := drawSchedule(t, jobshoptest.Config{}), jobshoptest.Objectives().Draw(t, "objective")
		m := jobshop.Measure(s)
		want := o.Makespan*m.Makespan + o.Tardiness*m.Tardiness + o.Tardy*m.Tardy + o.MaxTardiness*m.MaxTardiness + o.FlowTime*m.FlowTime +
			o.Setup*m.Setup + o.Price*m.Price + o.Earliness*m.Earliness
		if got := o.Cost(s); got != want {
			t.Fatalf("%v of %+v is %d, want %d", o, m, got, want)
		}
	})
}

func TestTardyJobCountsAsOneUnit(t *testing.T) {
	s := everyRule(t)
	inHundredths := timetable(s.Shop().WithUnits(jobshop.Units{Decimals: 2}), slotsOf(s)...)
	if got := (jobshop.Objective{Tardy: 1}).Cost(inHundredths); got != 300 {
		t.Errorf("a late job of weight 3 costs %d ticks, want 300", got)
	}
}

func TestObjectiveTextRoundTrips(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		want := jobshoptest.Objectives().Draw(t, "objective")
		got, err := jobshop.ParseObjective(" " + strings.ToUpper(want.String()))
		if d := diff(want, got); err != nil || d != "" {
			t.Fatalf("%v: error %v (-want +got):\n%s", want, err, d)
		}
	})
}

func TestParseObjectiveRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":              "unknown objective",
		"lateness":      `unknown objective "lateness"`,
		"tardy=0.5":     "whole numbers",
		"tardy=-1":      "whole numbers",
		"tardy,tardy=2": "given twice",
		"setup=0":       "no weight above 0",
	} {
		if _, err := jobshop.ParseObjective(text); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestObjectiveThatCouldOverflowIsRefused(t *testing.T) {
	for want, objective := range map[string]jobshop.Objective{
		"setup is negative": {Setup: -1}, "could overflow": {FlowTime: math.MaxInt64 / 100}, "under tardy=": {Tardy: math.MaxInt64 / 2},
	} {
		if _, err := jobshop.LowerBound(everyRule(t).Shop(), objective); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", objective, err, want)
		}
	}
}
