package jobshop_test

import (
	"context"
	"errors"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

// failer is what *testing.T, *testing.B and *rapid.T have in common.
type failer interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

// op returns an operation with one mode.
func op(machine int, duration int64) jobshop.Operation {
	return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}
}

func job(name string, operations ...jobshop.Operation) jobshop.Job {
	return jobshop.Job{Name: name, Operations: operations}
}

func slot(machine int, start, end int64) jobshop.Slot {
	return jobshop.Slot{Machine: machine, Start: start, End: end}
}

func span(start, end int64) jobshop.Interval { return jobshop.Interval{Start: start, End: end} }

func newShop(t failer, machines []jobshop.Machine, jobs ...jobshop.Job) *jobshop.Shop {
	t.Helper()
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// classic returns a square shop. At size 8 its optimum lies above its bound, so no run ends early.
func classic(t failer, size int) *jobshop.Shop {
	t.Helper()
	shop, err := jobshoptest.Classic(size, size, 1)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// partsOf returns copies of what a shop is built from.
func partsOf(shop jobshop.Instance) (machines []jobshop.Machine, jobs []jobshop.Job) {
	for m := range shop.NumMachines() {
		machines = append(machines, shop.Machine(m))
	}
	for j := range shop.NumJobs() {
		jobs = append(jobs, shop.Job(j))
	}
	return machines, jobs
}

// timetable gives the operations their slots, by number.
func timetable(shop *jobshop.Shop, slots ...jobshop.Slot) *jobshop.Timetable {
	t := jobshop.NewTimetable(shop)
	for number, s := range slots {
		ref := shop.Ref(number)
		t.Set(ref.Job, ref.Operation, s)
	}
	return t
}

func slotsOf(t *jobshop.Timetable) []jobshop.Slot {
	slots := make([]jobshop.Slot, t.Shop().NumOperations())
	for number := range slots {
		ref := t.Shop().Ref(number)
		slots[number] = t.Slot(ref.Job, ref.Operation)
	}
	return slots
}

func decode(t failer, decoder jobshop.Decoder, shop *jobshop.Shop, e jobshop.Encoding) *jobshop.Timetable {
	t.Helper()
	dst := jobshop.NewTimetable(shop)
	if err := decoder.Decode(dst, e); err != nil {
		t.Fatal(err)
	}
	return dst
}

// inOrder returns the encoding that takes the jobs one after another.
func inOrder(shop *jobshop.Shop) jobshop.Encoding {
	e := jobshop.Encoding{Order: make([]int, shop.NumOperations())}
	for i := range e.Order {
		e.Order[i] = i
	}
	return e
}

var decoders = []struct {
	name string
	jobshop.Decoder
}{
	{"SemiActive", jobshop.SemiActive{}},
	{"GapFilling", jobshop.GapFilling{}},
	{"Active", jobshop.GifflerThompson{}},
	{"Hybrid", jobshop.GifflerThompson{NonDelay: 0.5}},
	{"NonDelay", jobshop.GifflerThompson{NonDelay: 1}},
}

// drawDecoded draws a shop and an encoding, and decodes it.
func drawDecoded(t *rapid.T, decoder jobshop.Decoder, c jobshoptest.Config) *jobshop.Timetable {
	shop := jobshoptest.Shops(c).Draw(t, "shop")
	return decode(t, decoder, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"))
}

// drawSchedule draws a semi-active schedule from any of the decoders.
func drawSchedule(t *rapid.T, c jobshoptest.Config) *jobshop.Timetable {
	decoded := drawDecoded(t, decoders[rapid.IntRange(0, len(decoders)-1).Draw(t, "decoder")], c)
	return decode(t, jobshop.SemiActive{}, decoded.Shop(), decoded.Encoding())
}

// shuffler decodes one random order an iteration, 50 unless it is told otherwise.
type shuffler struct{}

func (shuffler) Optimize(_ context.Context, run *jobshop.Run) error {
	run.DefaultBudget(jobshop.Budget{Iterations: 50})
	t := jobshop.NewTimetable(run.Shop())
	for run.Next() {
		if err := (jobshop.SemiActive{}).Decode(t, jobshop.Encoding{Order: run.Rand().Perm(run.Shop().NumOperations())}); !timed(err) {
			return err
		}
		run.Count(1)
		run.Offer(t)
	}
	return nil
}

// timed reports whether a decoder has filled its timetable, be it against hard limits.
func timed(err error) bool {
	v, _ := errors.AsType[*jobshop.Violation](err)
	return err == nil || v != nil && v.IsLimit()
}

// idle offers nothing, so the result is the starting schedule.
var idle = jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error { return nil })

func solve(t failer, shop jobshop.Instance, optimizer jobshop.Optimizer, options ...jobshop.Option) jobshop.Result {
	t.Helper()
	res, err := jobshop.Solve(context.Background(), shop, optimizer, options...)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// diff is cmp.Diff, blind to the unnamed field that keeps the package's structs extensible.
func diff(want, got any) string {
	unnamed := func(p cmp.Path) bool { return p.Last().String() == "._" }
	return cmp.Diff(want, got, cmp.FilterPath(unnamed, cmp.Ignore()))
}
