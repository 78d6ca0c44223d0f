package anyplan

import (
	"errors"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/jobshoptest"
)

// OrSkip is [Of] for a shop that may have no schedule, as when its stock runs out. It skips such a case.
func OrSkip(t *rapid.T, shop *jobshop.Shop) *jobshop.Timetable {
	s := jobshop.NewTimetable(shop)
	if (jobshop.SemiActive{}).Decode(s, jobshoptest.Encodings(shop).Draw(t, "encoding")) == nil {
		return s
	}
	res, err := jobshop.Solve(t.Context(), shop, dispatch.Optimizer{}, jobshop.WithIterationLimit(1))
	if broken, ok := errors.AsType[*jobshop.LimitError](err); ok {
		return broken.Schedule
	} else if err != nil {
		t.Skip(err)
	}
	return res.Schedule
}
