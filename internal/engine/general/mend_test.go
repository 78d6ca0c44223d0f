package general_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// awkward returns a shop of about so many operations, with the features that a shape joins by "+".
func awkward(t *testing.T, shape string, operations int) *jobshop.Shop {
	t.Helper()
	const numMachines, people, families = 20, 8, 5
	rng := rand.New(rand.NewPCG(1, 1))
	has := func(feature string) bool { return strings.Contains(shape, feature) }
	machines, steps := make([]jobshop.Machine, numMachines+people), 10
	if has("onejob") {
		steps = operations
	} else if has("short") {
		steps = 4
	} else if has("fan") {
		steps = 1
	}
	for m := range numMachines {
		if has("shifts") {
			machines[m].Shifts = jobshop.Shifts{Period: 1440, Open: []jobshop.Interval{{Start: 480, End: 960}}}
		}
		for pair := 0; has("setups") && pair < families*families; pair++ {
			setup := jobshop.Setup{From: strconv.Itoa(pair / families), To: strconv.Itoa(pair % families), Duration: 1 + rng.Int64N(30)}
			machines[m].Setups = append(machines[m].Setups, setup)
		}
	}
	jobs := make([]jobshop.Job, operations/steps)
	for j := range jobs {
		for range steps {
			op := jobshop.Operation{Modes: []jobshop.Mode{{Machine: rng.IntN(numMachines), Duration: 1 + rng.Int64N(99)}}}
			op.Family, op.Blocking = strconv.Itoa(rng.IntN(families)), has("blocking")
			if has("nowait") {
				op.MaxWait = new(int64(0))
			} else if has("maxwait") {
				op.MaxWait = new(int64(100))
			}
			if has("for") {
				op.Modes[0].Needs = []jobshop.Need{{Among: []int{numMachines + j%people, numMachines + (j+1)%people}, For: 5}}
			}
			jobs[j].Operations = append(jobs[j].Operations, op)
		}
		if has("deadline") {
			jobs[j].Deadline = new(int64(operations) + rng.Int64N(5*int64(operations)))
		}
		if has("fan") && j > 0 {
			jobs[0].After = append(jobs[0].After, j)
		}
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// A run that ends during the first timing must wait for it, so its effort may grow only as the shop does.
func TestAwkwardShopsAreTimedSoonOnceStopped(t *testing.T) {
	const operations, effortEach = 4000, 300
	for shape, keepable := range map[string]bool{
		"fan+deadline": true, "nowait+for": true, "maxwait": true, "blocking+setups": true, "onejob+blocking+shifts": true,
		"nowait+for+setups": false, "nowait+shifts": false, "onejob+nowait+shifts": false,
	} {
		for _, after := range []int64{0, 20 * operations} {
			shop := awkward(t, shape, operations)
			times, search := drive.Unplanned(flat.Of(shop)), general.New(flat.Of(shop), flat.Weights{Makespan: 1})
			window := drive.Whole(times, nil)
			window.Hurry = func() bool { return search.Effort() >= after }
			if !search.Time(window) {
				t.Fatalf("%s has no timing", shape)
			}
			search.Store(times)
			if err := faultOf(shop, flat.Weights{}, times, nil, !keepable); err != nil {
				t.Errorf("%s: %.200v", shape, err)
			}
			if each := (search.Effort() - after) / operations; each > effortEach {
				t.Errorf("%s, stopped after an effort of %d, takes %d more for each operation", shape, after, each)
			}
		}
	}
}

func TestCouplingsThatWereLeftOutAreBroughtIn(t *testing.T) {
	shop := awkward(t, "nowait+short", 200)
	for _, w := range []flat.Weights{{Makespan: 1}, {FlowTime: 1}} {
		search := general.New(flat.Of(shop), w)
		window := drive.Whole(drive.Unplanned(flat.Of(shop)), nil)
		window.Loose = true
		if !search.Load(window, nil, 0, 1) || !search.Lax() {
			t.Fatalf("%+v: the timing is not a lax one", w)
		}
		_, first := search.Best()
		search.Heat(0, 1, 0.02)
		search.Run(2e7, math.MaxInt64, flat.MaxTime, func() bool { return false })
		best, last := search.Best()
		if err := faultOf(shop, w, best, &last, false); err != nil || first.Excess == 0 || last.Excess > 0 {
			t.Errorf("%+v: the excess went from %d to %d: %.200v", w, first.Excess, last.Excess, err)
		}
	}
}
