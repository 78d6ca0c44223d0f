package jobshop_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestExplain(t *testing.T) {
	want := jobshop.Explanation{
		Jobs: []jobshop.JobOutcome{{Completion: 25}, {Start: 1, Completion: 7, Lateness: 2}, {Start: 26, Completion: 29, Lateness: -1}},
		Machines: []jobshop.MachineUse{
			saw: {Busy: 5, Idle: 23, Closed: 1}, oven: {Busy: 11, Idle: 9, Closed: 9}, booth: {Busy: 5, Setup: 9, Idle: 15},
		},
		Bottleneck: oven,
	}
	if d := diff(want, jobshop.Explain(everyRule(t))); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}

func TestMachineTimeAddsUpToTheMakespan(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := drawSchedule(t, jobshoptest.Config{})
		var setup int64
		for m, use := range jobshop.Explain(s).Machines {
			if min(use.Busy, use.Setup, use.Idle, use.Closed) < 0 || use.Busy+use.Setup+use.Idle+use.Closed != jobshop.Makespan(s) {
				t.Fatalf("machine %d: %+v, with a makespan of %d", m, use, jobshop.Makespan(s))
			}
			setup += use.Setup
		}
		if setup != jobshop.Measure(s).Setup {
			t.Fatalf("the machines have %d of setup, and the schedule %d", setup, jobshop.Measure(s).Setup)
		}
	})
}
