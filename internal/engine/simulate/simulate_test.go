package simulate_test

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func TestAnInterruptedRunCanBeFinishedOrRepeated(t *testing.T) {
	shop, err := benchmark.Workshop(20_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	timetable, stop := jobshop.NewTimetable(shop), true
	s := simulate.Simulator{Stopped: func() bool { return stop }}
	policy := simulate.Policy{Key: func(op, _ int32, _ int64) float64 { return float64(op) }}
	check := func(when string) {
		if err := jobshop.Validate(timetable); err != nil || len(s.Plan.Order) != shop.NumOperations() {
			t.Fatalf("%s: %d operations are placed, error %v", when, len(s.Plan.Order), err)
		}
	}
	if s.Run(flat.TimesOf(timetable), policy) {
		t.Fatal("the run did not give up")
	}
	s.Finish()
	check("finished")
	if stop = false; !s.Run(flat.TimesOf(timetable), policy) {
		t.Fatal("the run gave up")
	}
	check("repeated")
}
