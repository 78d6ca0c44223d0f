// Package plantest draws the flat problems on which the annealers are tested.
package plantest

import (
	"math"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/jobshoptest"
)

// PlanOf decodes an encoding, and returns the schedule and its plan.
func PlanOf(t rapid.TB, shop *jobshop.Shop, e jobshop.Encoding) (*jobshop.Timetable, flat.Plan) {
	timetable := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(timetable, e); err != nil {
		t.Fatal(err)
	}
	return timetable, flat.TimesOf(timetable).Plan(0)
}

// DrawWeights draws an objective.
func DrawWeights(t *rapid.T) flat.Weights {
	o := jobshoptest.Objectives().Filter(func(o jobshop.Objective) bool {
		return o.Makespan+o.Tardiness+o.Tardy+o.MaxTardiness+o.FlowTime+o.Setup > 0
	}).Draw(t, "objective")
	return flat.Weights{Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness, FlowTime: o.FlowTime, Setup: o.Setup}
}

// Replan makes a shop look as if it had been following a schedule that lacked some operations.
func Replan(t *rapid.T, shop *jobshop.Shop) {
	f := flat.Of(shop)
	old, _ := PlanOf(t, shop, jobshoptest.Encodings(shop).Draw(t, "old"))
	records := make([]flat.Record, f.Ops)
	for op := range records {
		if times := flat.TimesOf(old); rapid.IntRange(0, 4).Draw(t, "new") == 4 {
			records[op].Machine = flat.NewOperation
		} else if records[op].Machine = times.Machine[op]; times.Busy(int32(op)) {
			records[op].Turn = 1 + times.Start[op]
		}
	}
	f.Was = f.Places(records)
}

// Near reports whether two energies differ only by rounding.
func Near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*(1+math.Abs(a)+math.Abs(b)) }
