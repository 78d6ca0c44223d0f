package xlsx_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/xlsx"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// The files in testdata/v1-factory hold capacities, materials, setters, handovers and routes. Never change them.
func TestVersion1FilesOfAFactory(t *testing.T) {
	const want = `press at hall set by early >red=1
crew capacity 5 every 24 0-8×5 8-24×3 away 30-40×2
early every 24 0-8
late every 24 8-16
steel 2.5 +4 at 16
blank 0
hall>tank=1
tank>hall=1
drum: press=12+early/late relieved+crew×2 as red -2 steel +1 blank, tank=2 keeping apart, crew=2 size 3 after drum/1 -1 steel -1 blank
lid: crew=30 via by hand, tank=1 after drum/1 via dipped
spare penalty 5: press=40`
	const plan = "[drum/1 press 1-13 with early with crew drum/2 tank 15-17 drum/3 crew 17-19 lid/1  0-0 lid/2 tank 14-15 spare/1  0-0] " +
		"set by 3, relieved by 4 at 8, makespan then flowtime"
	for _, file := range []string{"shop.json", "shop.xlsx"} {
		shop, err := format.ReadFile("../testdata/v1-factory/"+file, xlsx.Workbooks())
		must(t, err)
		if diff := cmp.Diff(want, formattest.Describe(shop)); diff != "" {
			t.Errorf("%s: %s", file, diff)
		}
		for _, file := range []string{"schedule.json", "schedule.csv", "schedule.xlsx", "replanned.json", "replanned.csv"} {
			doc, err := format.ReadScheduleFile("../testdata/v1-factory/"+file, shop, xlsx.Workbooks())
			must(t, err)
			must(t, jobshop.Validate(doc.Schedule))
			first := doc.Schedule.Placement(0, 0)
			got := fmt.Sprint(formattest.Slots(doc.Schedule), " set by ", *first.Setter, ", relieved by ", first.Handovers[0].To, " at ", first.Handovers[0].At, ", ", doc.Objective)
			if diff := cmp.Diff(plan, got); diff != "" || !doc.Schedule.Declined(2) {
				t.Errorf("%s: %s", file, diff)
			}
		}
	}
}

// Write reads back what it has written, and refuses it if anything has changed.
func TestAWorkbookHoldsEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0), MaxOperations: 8}).Draw(t, "shop")
		if err := format.Write(io.Discard, shop, format.XLSX, xlsx.Workbooks()); err != nil && !formattest.RepeatsMachine(shop) {
			t.Fatalf("%v\n%s", err, formattest.Describe(shop))
		}
	})
	shop, err := benchmark.Generate("factory-300-1")
	must(t, err)
	var file bytes.Buffer
	must(t, format.Write(&file, shop, format.XLSX, xlsx.Workbooks()))
}
