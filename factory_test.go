package jobshop_test

import (
	"errors"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
)

// factory makes small shops that mix the rules of resources and routes with the others.
type factory struct {
	*rand.Rand

	choices bool // routes, penalties, handovers, gifts of material and hard limits
}

// The machines of a factory's shop.
const (
	lathe, mill, kiln, room = 0, 1, 2, 3
	ann, bob, gang          = 4, 5, 6
)

func (f factory) often() bool        { return f.IntN(3) == 0 }
func (f factory) upTo(n int64) int64 { return f.Int64N(n + 1) }

func (f factory) machines() []jobshop.Machine {
	machines := make([]jobshop.Machine, gang+1)
	for m := range machines {
		machine := &machines[m]
		machine.Site = []string{"east", "west"}[m%2]
		if f.often() {
			machine.Shifts = jobshop.Shifts{Period: 24, Open: []jobshop.Interval{span(f.upTo(3), 12), span(12+f.upTo(2), 20+f.upTo(4))}}
		}
		if from := f.upTo(15); f.often() {
			machine.Downtime = []jobshop.Interval{span(from, from+f.upTo(5))}
		}
		if m <= kiln && f.IntN(2) == 0 {
			machine.Setups = []jobshop.Setup{{To: "a", Duration: f.upTo(2)}, {From: "a", To: "b", Duration: 2}, {From: "b", To: "a", Duration: 1}}
			machine.Setters = [][]int{nil, {ann}, {bob, gang}, {gang}}[f.IntN(4)]
		}
		if m != room && m != gang {
			continue
		}
		machine.Capacity, machine.Ready = 2+f.upTo(2), f.upTo(1)
		if machine.Shifts.Period > 0 {
			machine.Shifts.Levels = []int64{2 + f.upTo(3), f.upTo(3)}
		}
		if from := f.upTo(10); f.often() {
			machine.Away = []jobshop.Absence{{Start: from, End: from + f.upTo(9), Amount: f.upTo(2)}}
		}
	}
	machines[kiln].Batch = 3
	return machines
}

func (f factory) operation(inKiln bool) jobshop.Operation {
	o := jobshop.Operation{Family: []string{"a", "b"}[f.IntN(2)], Resumable: f.often(), Size: new(1 + f.upTo(1)), Parallel: f.IntN(4) == 0}
	for range 1 + f.IntN(2) {
		mode := jobshop.Mode{Machine: []int{lathe, mill, room}[f.IntN(3)], Duration: f.upTo(4), Price: f.upTo(1)}
		if inKiln && f.often() {
			mode.Machine = kiln
		} else if f.often() {
			need := jobshop.Need{Among: [][]int{{ann}, {ann, bob}, {gang}, {bob, gang}}[f.IntN(4)], Amount: f.upTo(2), For: f.upTo(1)}
			need.Handover = f.choices && need.For == 0
			mode.Needs = []jobshop.Need{need}
		}
		o.Modes = append(o.Modes, mode)
	}
	if f.often() {
		o.Lag = f.upTo(2)
	}
	if f.often() {
		o.Takes = []jobshop.Quantity{{Amount: f.upTo(2)}}
	}
	if !inKiln && f.often() {
		o.Lots = 2
	}
	if !f.choices {
		return o
	}
	o.Route, o.Keep, o.Blocking = []string{"", "", "x", "y"}[f.IntN(4)], f.IntN(8) == 0, f.IntN(8) == 0
	if f.often() {
		o.Gives = []jobshop.Quantity{{Amount: 1}}
	}
	if f.IntN(8) == 0 {
		o.MaxWait = new(o.Lag + f.upTo(6))
	}
	return o
}

func (f factory) shop(t *testing.T) *jobshop.Shop {
	jobs := make([]jobshop.Job, 2+f.IntN(3))
	for j := range jobs {
		job, inKiln := &jobs[j], f.often()
		job.Release, job.Due = f.upTo(2), new(f.upTo(15))
		for k := range 1 + f.IntN(3) {
			o := f.operation(inKiln)
			if other := f.IntN(j + 1); f.often() && len(jobs[other].Operations) > 0 {
				o.After = []jobshop.Ref{{Job: other, Operation: f.IntN(len(jobs[other].Operations))}}
			}
			if start := f.upTo(3); (k == 0 || o.Parallel && o.Route == "") && f.IntN(6) == 0 {
				o.Fixed = new(slot(o.Modes[0].Machine, start, start+o.Modes[0].Duration))
			}
			job.Operations = append(job.Operations, o)
		}
		if j > 0 && f.often() {
			job.After = []int{f.IntN(j)}
		}
		if f.choices && f.often() {
			job.Penalty = new(f.upTo(9))
		}
	}
	shop, err := jobshop.NewShopWith(f.machines(), jobs, jobshop.Logistics{
		Materials: []jobshop.Material{{Stock: f.upTo(2), Deliveries: []jobshop.Delivery{{Time: f.upTo(9), Amount: 2}, {Time: f.upTo(20), Amount: 24}}}},
		Travel:    []jobshop.Trip{{From: "east", To: "west", Duration: f.upTo(2)}, {From: "west", To: "east", Duration: f.upTo(1)}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// eachFactory runs a test on many shops.
func eachFactory(t *testing.T, choices bool, test func(t *testing.T, f factory, shop *jobshop.Shop)) {
	for seed := range uint64(300) {
		f := factory{rand.New(rand.NewPCG(seed, 0)), choices}
		if !t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) { test(t, f, f.shop(t)) }) {
			return
		}
	}
}

func (f factory) decode(t *testing.T, shop *jobshop.Shop, decoder jobshop.Decoder) *jobshop.Timetable {
	s := jobshop.NewTimetable(shop)
	for range 2 { // the second finds the first's memory
		e := jobshop.Encoding{Order: f.Perm(shop.NumOperations())}
		for range e.Order {
			e.Machines = append(e.Machines, f.IntN(room+1))
		}
		if err := decoder.Decode(s, e); err != nil {
			t.Fatalf("%T: %v", decoder, err)
		}
	}
	return s
}

func wantAboveBounds(t *testing.T, s *jobshop.Timetable) {
	t.Helper()
	for _, o := range []jobshop.Objective{{}, {Tardiness: 1, Tardy: 2}, {MaxTardiness: 1}, {FlowTime: 1, Price: 1}} {
		if bound, err := jobshop.LowerBound(s.Shop(), o); err != nil || bound > o.Cost(s) {
			t.Fatalf("under %v the bound is %d and a schedule costs %d: %v", o, bound, o.Cost(s), err)
		}
	}
}

func TestDecodersKeepTheRulesOfAFactory(t *testing.T) {
	eachFactory(t, false, func(t *testing.T, f factory, shop *jobshop.Shop) {
		built := jobshop.NewTimetable(shop)
		b := jobshop.NewBuilder(built)
		for c := b.Candidates(); len(c) > 0; c = b.Candidates() {
			b.Place(c[f.IntN(len(c))])
		}
		if err := b.Finish(); err != nil {
			t.Fatal(err)
		}
		for i, s := range []*jobshop.Timetable{
			built, f.decode(t, shop, jobshop.SemiActive{}), f.decode(t, shop, jobshop.GapFilling{}), f.decode(t, shop, jobshop.GifflerThompson{}),
		} {
			if err := jobshop.Validate(s); err != nil {
				t.Fatalf("schedule %d: %v", i, err)
			}
			wantAboveBounds(t, s)
		}
	})
}

func TestDecodersRefuseTheChoicesOfAFactory(t *testing.T) {
	left, right := op(0, 1), op(0, 2)
	left.Route, right.Route = "left", "right"
	s := jobshop.NewTimetable(newShop(t, make([]jobshop.Machine, 1), job("A", left, right)))
	for _, err := range []error{jobshop.SemiActive{}.Decode(s, s.Encoding()), jobshop.NewBuilder(s).Finish()} {
		if !errors.Is(err, jobshop.ErrUnsupported) {
			t.Errorf("got %v, want ErrUnsupported", err)
		}
	}
}

// change gives one of a job's operations a random placement, or the job another route or none.
func (f factory) change(s *jobshop.Timetable, job jobshop.Job, at jobshop.Ref) {
	whole, route, declined := f.IntN(6) == 0, []string{"x", "y"}[f.IntN(2)], job.Penalty != nil && f.IntN(9) == 0
	for k, o := range job.Operations {
		mode, start := o.Modes[f.IntN(len(o.Modes))], f.upTo(8+f.upTo(60))
		p := jobshop.Placement{Slot: slot(mode.Machine, start, start+mode.Duration+f.upTo(1)*f.upTo(1)*f.upTo(6))}
		for _, need := range mode.Needs[:min(int(mode.Duration), len(mode.Needs))] {
			p.Helpers = append(p.Helpers, need.Among[f.IntN(len(need.Among))])
			if p.End > start+1 && f.often() {
				p.Handovers = []jobshop.Handover{{At: start + 1 + f.upTo(p.End-start-2), To: need.Among[f.IntN(len(need.Among))]}}
			}
		}
		if setters := s.Shop().Machine(mode.Machine).Setters; setters != nil && mode.Duration > 0 && !f.often() {
			p.Setter = &setters[f.IntN(len(setters))]
		}
		switch {
		case o.Fixed != nil:
			s.Set(at.Job, k, *o.Fixed)
		case whole && (declined || o.Route != "" && o.Route != route):
			s.Place(at.Job, k, jobshop.Placement{Slot: jobshop.Slot{Machine: jobshop.Absent}})
		case k == at.Operation || whole && s.Slot(at.Job, k).Machine == jobshop.Absent:
			s.Place(at.Job, k, p)
		}
	}
}

// wander changes a schedule at random towards fewer faults, and shows each attempt with its faults.
func (f factory) wander(shop *jobshop.Shop, steps int, visit func(*jobshop.Timetable, []*jobshop.Violation)) {
	current, faults := jobshop.NewTimetable(shop), []*jobshop.Violation(nil)
	for step := range steps {
		s, at := current.Clone(), shop.Ref(f.IntN(shop.NumOperations()))
		if len(faults) > 0 && !f.often() {
			fault := faults[f.IntN(len(faults))]
			at = jobshop.Ref{Job: fault.Job, Operation: fault.Operation}
		}
		f.change(s, shop.Job(at.Job), at)
		var own []*jobshop.Violation
		if v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(s)); ok {
			own = v.All()
		}
		visit(s, own)
		if step == 0 || len(own) <= len(faults) {
			current, faults = s, own
		}
	}
}

func TestBoundsAndBreachesAgreeWithValidateInAFactory(t *testing.T) {
	feasible := 0
	eachFactory(t, true, func(t *testing.T, f factory, shop *jobshop.Shop) {
		var best *jobshop.Timetable
		f.wander(shop, 200, func(s *jobshop.Timetable, faults []*jobshop.Violation) {
			if f.IntN(20) == 0 && len(jobshop.Explain(s).Jobs) != shop.NumJobs() {
				t.Fatal("a job is not explained")
			}
			if len(faults) > 0 && !faults[0].IsLimit() {
				return
			}
			if breaches := jobshop.Breaches(s); len(breaches) > 0 != (len(faults) > 0) {
				t.Fatalf("the breaches are %v, and the faults %v", breaches, faults)
			}
			if len(faults) == 0 && (best == nil || jobshop.Makespan(s) < jobshop.Makespan(best)) {
				best = s
			}
		})
		if best != nil {
			feasible++
			wantAboveBounds(t, best)
		}
	})
	if feasible < 100 {
		t.Errorf("only %d shops had a schedule", feasible)
	}
}

func TestAFactoryThatCannotWorkIsRefusedByName(t *testing.T) {
	type parts struct {
		machines  []jobshop.Machine
		ops       []jobshop.Operation
		logistics jobshop.Logistics
	}
	brass := func(n int64) []jobshop.Quantity { return []jobshop.Quantity{{Amount: n}} }
	for want, spoil := range map[string]func(p *parts){
		"the orders need 7 brass, and 5 ever come": func(p *parts) {
			p.ops[0].Takes, p.ops[1].Takes, p.ops[2].Takes, p.ops[1].Route, p.ops[2].Route = brass(4), brass(9), brass(3), "x", "y"
		},
		`steps wait for each other: job "A", step 1 after job "A", step 3 after job "A", step 2 after job "A", step 1`: func(p *parts) {
			p.ops[0].After = []jobshop.Ref{{Operation: 2}}
		},
		`step 1: it comes after step 4 of job "A", which has 3`: func(p *parts) { p.ops[0].After = []jobshop.Ref{{Operation: 3}} },
		"step 2: it takes unknown material 1":                   func(p *parts) { p.ops[1].Takes = []jobshop.Quantity{{Material: 1}} },
		`its size is 4, and "room" holds 3`:                     func(p *parts) { p.ops[0].Size = new(int64(4)) },
		`"room" never has a level of 1 for long enough`: func(p *parts) {
			p.machines[0].Shifts = jobshop.Shifts{Period: 9, Open: []jobshop.Interval{span(0, 1), span(1, 9)}, Levels: []int64{1, 0}}
		},
		`it needs 5 of "room"`: func(p *parts) {
			p.ops[0].Modes[0] = jobshop.Mode{Machine: 1, Duration: 1, Needs: []jobshop.Need{{Among: []int{0}, Amount: 5}}}
		},
		"cannot also be an oven":            func(p *parts) { p.machines[0].Batch = 2 },
		`no machine stands at "annex"`:      func(p *parts) { p.logistics.Travel = []jobshop.Trip{{From: "room", To: "annex"}} },
		"among its setters: unknown helper": func(p *parts) { p.machines[1].Setters = []int{2} },
		"step 2: it is fixed, and so is a step of another route": func(p *parts) {
			p.ops[0].Route, p.ops[0].Fixed, p.ops[1].Route, p.ops[1].Fixed = "x", new(slot(0, 0, 2)), "y", new(slot(0, 2, 4))
		},
	} {
		p := parts{[]jobshop.Machine{{Name: "room", Capacity: 3}, {}}, []jobshop.Operation{op(0, 2), op(0, 2), op(0, 2)}, jobshop.Logistics{
			Materials: []jobshop.Material{{Name: "brass", Stock: 2, Deliveries: []jobshop.Delivery{{Time: 9, Amount: 3}}}},
		}}
		spoil(&p)
		_, err := jobshop.NewShopWith(p.machines, []jobshop.Job{job("A", p.ops...)}, p.logistics)
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASlotStandsForNoModeThatItsHelperCanNeverBear(t *testing.T) {
	const bench, expert, trainees = 0, 1, 2
	fit := jobshop.Operation{Modes: []jobshop.Mode{
		{Machine: bench, Duration: 2, Needs: []jobshop.Need{{Among: []int{expert, trainees}, Amount: 3}}},
		{Machine: bench, Duration: 2, Needs: []jobshop.Need{{Among: []int{expert}}}},
	}}
	s := placed(t, newShop(t, []jobshop.Machine{{}, {Capacity: 1}, {Capacity: 3}}, job("A", fit)), at(bench, 0, 2, expert))
	if mode := s.Placement(0, 0).Mode; mode != 1 {
		t.Errorf("the slot stands for mode %d, want 1", mode)
	}
}
