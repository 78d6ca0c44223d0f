package promise

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// An offer of an infeasible schedule would be dropped in silence, so this looks at what is built.
func TestInsertionKeepsEveryRuleButHardLimits(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0)}).Draw(t, "shop")
		f, jobs := flat.Of(shop), shop.NumJobs()
		q := &question{shop: shop, f: f, old: jobshop.NewTimetable(shop), asked: make([]bool, jobs), planned: make([]bool, jobs), declined: make([]bool, jobs)}
		new(flat.Builder).Reset(flat.TimesOf(q.old)) // places the fixed work
		build := func(gives policy) *jobshop.Timetable {
			in := q.newInserter(1)
			s := in.start
			if !in.build(t.Context(), flat.TimesOf(s), gives, make([]int64, f.Ops)) {
				return nil
			}
			if v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(s)); ok && !v.IsLimit() {
				t.Fatalf("with policy %d: %v", gives, v)
			}
			return s
		}
		plan := build(none)
		if plan == nil {
			return // the stock or the shifts run out in this order
		}
		awaited := slices.Repeat([]bool{true}, jobs)
		awaited[jobs-1] = false
		if q.addParts(awaited); awaited[jobs-1] {
			return // planned work cannot have waited for a new job
		}
		q.old = plan
		for j := range jobs {
			q.asked[j], q.planned[j] = j == jobs-1, j < jobs-1
		}
		build(inTurn)
		build(toGaps)
	})
}
