// Package anyplan draws schedules for tests of what shows, stores or sends them.
package anyplan

import (
	"errors"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/jobshoptest"
)

// Planned holds the features of which a plan, an order of operations with their modes, tells all.
const Planned = jobshoptest.Keep - 1

// Shop draws a shop with any of the rules.
func Shop(t *rapid.T) *jobshop.Shop {
	return jobshoptest.Shops(jobshoptest.Config{With: jobshoptest.AllFeatures}).Draw(t, "shop")
}

// Of draws a schedule of a shop. It may break hard limits, and no other rule.
func Of(t *rapid.T, shop *jobshop.Shop) *jobshop.Timetable {
	s := jobshop.NewTimetable(shop)
	if (jobshop.SemiActive{}).Decode(s, jobshoptest.Encodings(shop).Draw(t, "encoding")) == nil && rapid.Bool().Draw(t, "decoded") {
		return s
	}
	res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithEvaluationLimit(1))
	if broken, ok := errors.AsType[*jobshop.LimitError](err); ok {
		return broken.Schedule
	} else if err != nil {
		t.Fatal(err)
	}
	return res.Schedule
}
