package format_test

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestAReplannedShopAndScheduleSurviveTheirFiles(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		must := func(err error) {
			if t.Helper(); err != nil {
				t.Fatal(err)
			}
		}
		drawn := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			s := jobshop.NewTimetable(run.Shop())
			defer run.Offer(s)
			return jobshop.SemiActive{}.Decode(s, jobshoptest.Encodings(run.Shop()).Draw(t, "encoding"))
		})
		shop := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop")
		old, err := jobshop.Solve(t.Context(), shop, drawn)
		must(err)
		res, err := jobshop.Replan(t.Context(), shop, old.Schedule, old.Cost*rapid.Int64Range(0, 8).Draw(t, "now")/8, drawn,
			jobshop.WithFreeze(old.Cost/8), jobshop.WithObjective(jobshop.Objective{FlowTime: 9, Moved: 1}))
		must(err)
		facts := func(s *jobshop.Timetable) any {
			return []any{s.Shop().Now(), jobshop.Measure(s), jobshop.Explain(s), jobshop.Validate(s)}
		}
		var instance, plan bytes.Buffer
		must(format.Write(&instance, res.Schedule.Shop(), format.JSON))
		must(format.WriteSchedule(&plan, format.Document{Result: res}, format.JSON))
		stored, err := format.Read(&instance)
		must(err)
		for _, shop := range []*jobshop.Shop{shop, stored} {
			doc, err := format.ReadSchedule(bytes.NewReader(plan.Bytes()), shop)
			must(err)
			unnamed := cmp.FilterPath(func(p cmp.Path) bool { return p.Last().String() == "._" }, cmp.Ignore())
			if d := cmp.Diff(facts(res.Schedule), facts(doc.Schedule), unnamed); d != "" {
				t.Fatalf("(-written +read):\n%s", d)
			}
		}
	})
}

func TestAScheduleWithACustomCostIsReadBack(t *testing.T) {
	shop, err := jobshoptest.Classic(2, 2, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, tardy := range []int64{0, 3} {
		objective := jobshop.Objective{Tardy: tardy, Custom: func(jobshop.Schedule) int64 { return -7 }}
		var file strings.Builder
		doc := format.Document{Result: jobshop.Result{Schedule: jobshop.NewTimetable(shop), Objective: objective}}
		if err := format.WriteSchedule(&file, doc, format.JSON); err != nil {
			t.Fatal(err)
		}
		if doc, err = format.ReadSchedule(strings.NewReader(file.String()), shop); err != nil || doc.Objective.Tardy != tardy {
			t.Errorf("got %v, with the error %v", doc.Objective, err)
		}
	}
}
