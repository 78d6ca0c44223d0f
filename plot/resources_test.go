package plot

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

// foundry has a capacity, a material, a setter, a relief, routes, a part and a declined job:
//
//	Mill    shaft 0-4, Sam's setup 4-6, pump 6-14 with Ann, and from 10 with Bo
//	Plater  room for 3, and for 2 from 10: shaft 4-8 and gear 2-12 (size 2)
//	Bench   gear 12-13, pump 14-16, which is 2 late and waits for the gear
//	brass   2, less 2 at 0, plus 3 at 5, less 1 at 6
func foundry() *jobshop.Timetable {
	const mill, plater, bench, sam, ann, bo = 0, 1, 2, 3, 4, 5
	hours := func(from, to int64) jobshop.Shifts {
		return jobshop.Shifts{Period: 24, Open: []jobshop.Interval{{Start: from, End: to}}}
	}
	machines := []jobshop.Machine{
		{Name: "Mill", Setups: []jobshop.Setup{{From: "shaft", To: "pump", Duration: 2}}, Setters: []int{sam}},
		{Name: "Plater", Capacity: 3, Away: []jobshop.Absence{{Start: 10, End: 20, Amount: 1}}},
		{Name: "Bench"}, {Name: "Sam"}, {Name: "Ann", Shifts: hours(0, 10)}, {Name: "Bo", Shifts: hours(10, 20)},
	}
	turn, bore, fit := op("turn", mill, 4), op("bore", mill, 8), op("fit", bench, 2)
	plate, paint := op("plate", plater, 10), op("paint", bench, 20)
	turn.Takes, bore.Takes = []jobshop.Quantity{{Amount: 2}}, []jobshop.Quantity{{Amount: 1}}
	bore.Modes[0].Needs = []jobshop.Need{{Among: []int{ann, bo}, Handover: true}}
	fit.After = []jobshop.Ref{{Job: 2, Operation: 2}}
	plate.Size, plate.Route, paint.Route = new(int64(2)), "plated", "painted"
	t := jobshop.NewTimetable(must(jobshop.NewShopWith(machines, []jobshop.Job{
		{Name: "shaft", Operations: []jobshop.Operation{turn, op("plate", plater, 4)}},
		{Name: "pump", Due: new(int64(14)), Operations: []jobshop.Operation{bore, fit}},
		{Name: "gear", Operations: []jobshop.Operation{plate, paint, op("check", bench, 1)}},
		{Name: "valve", Due: new(int64(1)), Penalty: new(int64(5)), Operations: []jobshop.Operation{op("", mill, 30)}},
	}, jobshop.Logistics{Materials: []jobshop.Material{{Name: "brass", Stock: 2, Deliveries: []jobshop.Delivery{{Time: 5, Amount: 3}}}}})))
	for number, s := range [][3]int64{{mill, 0, 4}, {plater, 4, 8}, {mill, 6, 14}, {bench, 14, 16}, {plater, 2, 12}, {jobshop.Absent}, {bench, 12, 13}, {jobshop.Absent}} {
		ref := t.Shop().Ref(number)
		t.Set(ref.Job, ref.Operation, jobshop.Slot{Machine: int(s[0]), Start: s[1], End: s[2]})
	}
	t.Place(1, 0, jobshop.Placement{Slot: t.Slot(1, 0), Helpers: []int{ann}, Setter: new(sam), Handovers: []jobshop.Handover{{To: bo, At: 10}}})
	return t
}

// faultyFoundry overloads the plater, leaves too little time for the setup, and has two jobs on the bench at once.
func faultyFoundry() *jobshop.Timetable {
	t := foundry()
	t.Set(0, 0, jobshop.Slot{Machine: 0, Start: 1, End: 5})
	t.Set(0, 1, jobshop.Slot{Machine: 1, Start: 8, End: 12})
	t.Set(2, 2, jobshop.Slot{Machine: 2, Start: 15, End: 16})
	return t
}

func TestTextShowsResourcesAndRoutes(t *testing.T) {
	want := `Schedule
1 job declined (valve), 4 jobs, 6 operations,
makespan 16, 1 job late
        0     2     4     6     8     10    12    14
Mill   |aaaaaaaaaaaa~~~~~~bbbbbbbbbbbbbbbbbbbbbbbb......|
Plater |000000666666999999999999666666666666000000000000|
Plater |......cccccccccccccccccccccccccccccc............|
Plater |............aaaaaaaaaaaa........................|
Bench  |....................................ccc...bbbbbb|
Sam    |............~~~~~~..............................|
Ann    |..................bbbbbbbbbbbb                  |
Bo     |                              bbbbbbbbbbbb......|
brass  |000000000000000999666666666666666666666666666666|
a=shaft  b=pump (late by 2)
c=gear (delays pump, late by 2)  d=valve (declined)
~ setup  . idle  blank: closed
0-9 load or stock, in ninths
`
	if diff := cmp.Diff(want, render(t, Gantt{Width: 57, Objective: jobshop.Objective{Setup: 1}}, Text, foundry())); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestPictureShowsResourcesAndRoutes(t *testing.T) {
	svg := render(t, Gantt{}, SVG, foundry())
	wantAll(t, svg, "Set up by Sam", "With Ann, Bo from 10", "Route: plated", "Left out: paint")
	texts := parseSVG(t, svg).Texts
	for _, want := range []string{"load up to 3 of 3", "stock 0 to 3", "declined", "delays pump, late by 2", setterKey, reliefKey, capacityKey, limitKey, stockKey} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
	if slices.Contains(texts, excessKey) {
		t.Error("a feasible schedule has an overload")
	}
	b := newBoard(Gantt{Colour: ByLateness}, foundry())
	if gear, pump := b.scheme.of(&b.jobs[2].bars[0]), b.scheme.of(&b.jobs[1].bars[0]); gear != pump {
		t.Errorf("the gear is coloured as %q, and the pump that it delays as %q", gear.text, pump.text)
	}
	if got, want := b.lanes[1].use, float64(4+2*10)/(3*10+2*6); got != want {
		t.Errorf("the plater is busy for %v, want %v", got, want)
	}
}

func TestAPartThatComesInTimeIsNotLate(t *testing.T) {
	s := foundry()
	s.Set(2, 0, jobshop.Slot{Machine: 1, Start: 0, End: 10})
	s.Set(2, 2, jobshop.Slot{Machine: 2, Start: 11, End: 12}) // the pump's last step could start at 12
	if b := newBoard(Gantt{}, s); b.verdict(&b.jobs[2]) != "" {
		t.Errorf("the gear %s", b.verdict(&b.jobs[2]))
	}
}

func TestEveryFormatMarksFaults(t *testing.T) {
	for _, f := range []Format{SVG, HTML, Text} {
		wantAll(t, render(t, Gantt{Faults: true}, f, faultyFoundry()), "INFEASIBLE: has 4 faults", "Fault: ")
	}
	wantAll(t, render(t, Gantt{Faults: true}, SVG, faultyFoundry()), faultKey, excessKey)
	b := newBoard(Gantt{}, faultyFoundry(), &jobshop.Violation{})
	if fit, check := b.jobs[1].bars[1].lane, b.jobs[2].bars[1].lane; fit == check {
		t.Error("work that overlaps shares a lane")
	}
}

func TestAnySlotsCanBeDrawnWithTheirFaults(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := foundry()
		if rapid.Bool().Draw(t, "generated") {
			s = anyplan.OrSkip(t, jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Draw(t, "shop"))
		}
		times := rapid.OneOf(rapid.Int64Range(-5, 60), rapid.Int64())
		for _, number := range rapid.SliceOf(rapid.IntRange(0, s.Shop().NumOperations()-1)).Draw(t, "edits") {
			ref := s.Shop().Ref(number)
			s.Set(ref.Job, ref.Operation, jobshop.Slot{Machine: rapid.IntRange(-2, 5).Draw(t, "machine"), Start: times.Draw(t, "start"), End: times.Draw(t, "end")})
		}
		for _, f := range []Format{SVG, HTML, Text} {
			if err := (Gantt{Faults: true}).Write(io.Discard, f, s); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// testResourcesOnPage is a part of the test in the browser.
func testResourcesOnPage(b *browser) {
	tip := func(row int, time float64) string {
		at := evaluate[[4]float64](b, `(r => [r.x + area.left, area.right - area.left, r.y + area.top, area.rowHeight])(canvas.getBoundingClientRect())`)
		b.hover(canvas.Pt(at[0]+at[1]*time/16, at[2]+at[3]*(float64(row)+0.5)))
		return b.text("#tip")
	}
	b.run("capacities, stocks, setters and routes", render(b.t, Gantt{}, HTML, foundry()), func(t *testing.T) {
		if header, list := b.text("header p"), b.text("#jobs"); !strings.HasPrefix(header, "1 job declined (valve)") || !strings.HasPrefix(list, "valve\ndeclined") {
			t.Errorf("the page begins with %q and %q", header, list)
		}
		wantAll(t, tip(0, 8), "pump", "Set up by\nSam", "With\nAnn until 10, Bo from 10")
		wantAll(t, tip(1, 5.5), "Plater", "Load\n3", "Limit\n3")
		wantAll(t, tip(2, 11.5), "Plater", "Load\n2", "Limit\n2")
		wantAll(t, tip(3, 5.5), "gear", "delays pump, late by 2", "Route\nplated", "Left out\npaint")
		wantAll(t, tip(4, 5.5), "shaft", "plate")
		wantAll(t, tip(6, 5), "pump", "Set up by\nSam")
		wantAll(t, tip(8, 12), "pump", "Bo from 10")
		wantAll(t, tip(10, 5.5), "brass", "Stock\n3")
		wantAll(t, b.text("footer"), setterKey, reliefKey, capacityKey, stockKey)
		if !slices.Contains(b.written(), "57%") {
			t.Errorf("the plater is not busy for 57%% in %q", b.written())
		}
		b.click(b.middle("#jobs button"))
		wantAll(t, b.text("#why"), "valve is declined")
	})
	b.run("faults", render(b.t, Gantt{Faults: true}, HTML, faultyFoundry()), func(t *testing.T) {
		wantAll(t, b.text("header"), "INFEASIBLE")
		wantAll(t, b.text("footer"), faultKey, excessKey, "Fault: ")
		wantAll(t, b.text("#jobs"), "breaks a rule")
	})
}
