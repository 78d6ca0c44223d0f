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

// at returns a placement with helpers.
func at(machine int, start, end int64, helpers ...int) jobshop.Placement {
	return jobshop.Placement{Slot: slot(machine, start, end), Helpers: helpers}
}

func placed(t *testing.T, shop *jobshop.Shop, placements ...jobshop.Placement) *jobshop.Timetable {
	t.Helper()
	s := jobshop.NewTimetable(shop)
	for op, p := range placements {
		s.Place(shop.Ref(op).Job, shop.Ref(op).Operation, p)
	}
	if err := jobshop.Validate(s); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestExplainFollowsMaterialsCapacitiesSettersAndLinks(t *testing.T) {
	const room, press, lathe, setter = 0, 1, 2, 3
	setups := []jobshop.Setup{{To: "die", Duration: 2}}
	machines := []jobshop.Machine{{Capacity: 2}, {Name: "press", Setups: setups, Setters: []int{setter}}, {Name: "lathe"}, {}}
	dry, wet, help, stamp, turn, spare := op(room, 4), op(room, 2), op(setter, 1), op(press, 3), op(lathe, 1), op(lathe, 9)
	dry.Takes, wet.Size, stamp.Family = []jobshop.Quantity{{Amount: 3}}, new(int64(2)), "die"
	turn.After, turn.Route, spare.Route = []jobshop.Ref{{Job: 2}}, "quick", "slow"
	extra := job("extra", op(lathe, 50))
	extra.Penalty = new(int64(7))
	shop, err := jobshop.NewShopWith(machines, []jobshop.Job{job("A", dry), job("B", wet, help), job("C", stamp), job("D", turn, spare), extra}, jobshop.Logistics{
		Materials: []jobshop.Material{{Name: "brass", Stock: 1, Deliveries: []jobshop.Delivery{{Time: 5, Amount: 4}}}},
		Travel:    []jobshop.Trip{{From: "press", To: "lathe", Duration: 2}},
	})
	if err != nil {
		t.Fatal(err)
	}
	set, absent := at(press, 14, 17), at(jobshop.Absent, 0, 0)
	set.Setter = new(setter)
	s := placed(t, shop, at(room, 5, 9), at(room, 9, 11), at(setter, 11, 12), set, at(lathe, 19, 20), absent, absent)
	e := jobshop.Explain(s)
	want := []any{
		[]jobshop.Ref{{Job: 0}, {Job: 1}, {Job: 1, Operation: 1}, {Job: 2}, {Job: 3}},
		[]jobshop.Ref(nil),
		[]jobshop.JobOutcome{{Start: 19, Completion: 20, Route: "quick"}, {Declined: true}},
		jobshop.MachineUse{Busy: 4, Idle: 16, Peak: 2},
		jobshop.MachineUse{Busy: 3, Helping: 2, Idle: 17},
		new(0),
		[]jobshop.Shortage{{Amount: 2, Arrives: 5}},
		[]jobshop.LoadStep{{Level: 2}, {Time: 5, Load: 1, Level: 2}, {Time: 9, Load: 2, Level: 2}, {Time: 11, Level: 2}, {Time: 20, Level: 2}},
		[][]jobshop.StockStep{{{Stock: 1}, {Time: 5, Stock: 2}}},
		[]int64{20, 27},
	}
	got := []any{
		jobshop.CriticalPath(s), jobshop.CriticalPathTo(s, 4), e.Jobs[3:], e.Machines[room], e.Machines[setter], e.Scarce, e.Shortages,
		jobshop.LoadCurves(s)[room], jobshop.StockCurves(s), []int64{jobshop.Makespan(s), jobshop.Objective{}.Cost(s)},
	}
	if d := diff(want, got); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}

func TestExplainTellsWhereAHandoverWouldHelp(t *testing.T) {
	const mill, early, late = 0, 1, 2
	shift := func(from, to int64) jobshop.Machine {
		return jobshop.Machine{Shifts: jobshop.Shifts{Period: 24, Open: []jobshop.Interval{span(from, to)}}}
	}
	machines, long := []jobshop.Machine{{}, shift(0, 8), shift(8, 16)}, op(mill, 12)
	long.Resumable, long.Modes[0].Needs = true, []jobshop.Need{{Among: []int{early, late}}}
	waits := jobshop.Explain(placed(t, newShop(t, machines, job("A", long)), at(mill, 0, 28, early)))

	long.Modes[0].Needs[0].Handover = true
	relieved := at(mill, 0, 12, early)
	relieved.Handovers = []jobshop.Handover{{At: 8, To: late}}
	s := placed(t, newShop(t, machines, job("A", long)), relieved)
	passes := jobshop.Explain(s)
	want := []any{[]jobshop.Pause{{Helper: early, Lost: 8}}, []jobshop.Pause(nil), int64(8), int64(4), relieved}
	if d := diff(want, []any{waits.Pauses, passes.Pauses, passes.Machines[early].Busy, passes.Machines[late].Busy, s.Placement(0, 0)}); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}
