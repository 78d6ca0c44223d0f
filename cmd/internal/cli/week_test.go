package cli

import (
	"encoding/csv"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestEveryEventOfTheWeekIsPlannedFor(t *testing.T) {
	list := testkit.Shared(t, "week/expected.csv")
	rows, err := csv.NewReader(strings.NewReader(get(t, list))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Dir(list))
	for _, row := range rows[1:] {
		t.Run(row[4], func(t *testing.T) {
			line := fmt.Sprintf("solve %s %s --evaluations 20000 --json", row[0], strings.ReplaceAll(row[1], `"`, "'"))
			if cost := decode(t, run(t, line)).Cost; fmt.Sprint(cost) != row[2] {
				t.Errorf("the cost is %v, want %s", cost, row[2])
			}
		})
	}
}

const (
	mondayShop = "Job,Step,Machine,Quantity,Cycle time (h),Due (h)\nA,10,Saw,40,0.1,8\nA,20,Mill,40,0.1,\nB,10,Saw,10,0.3,20\nB,20,Mill,10,0.2,\n"
	mondayPlan = "Job,Step,Machine,Start,End\nA,1,Saw,0,4\nA,2,Mill,4,8\nB,1,Saw,4,7\nB,2,Mill,8,10\n"
	quick      = " --evaluations 2000 "
)

func onMonday(t *testing.T) {
	t.Helper()
	inFolder(t)
	put(t, "shop.csv", mondayShop)
	put(t, "plan.csv", mondayPlan)
}

func TestProgressAsPeopleWriteIt(t *testing.T) {
	onMonday(t)
	for table, want := range map[string]string{
		"Order;Op No;State;Time left (min)\nA;0010;In progress;150\n": "makespan 10.5",
		"Job,Step,Quantity done\nA,10,25%\n":                          "makespan 11",
		"Job,Step,Pieces left\nA,10,30\n":                             "makespan 11",
		"Job,Machine,Qty completed\nA,Saw,1 of 4\n":                   "makespan 11",
		"Job,Step,Start,End\nA,10,0,1.5\nB,10,,\n":                    "makespan 8",
		"Job,Step,Status\nA,10,Not started\nOld,10,done\n":            "makespan 12",
		"Job,Step,Status\nA,1,done\n":                                 `line 2, column 2: job "A" has no step "1"`,
		"Job,Step,Status\nA,10,maybe\n":                               "not done, running or not started",
		"Job,Step,Status\nOld,10,running\n":                           `no job "Old"`,
		"Job,Status\nA,running\n":                                     "several steps",
	} {
		put(t, "progress.csv", table)
		o := execute(t.Context(), Jobshop(), "", "solve shop.csv --start plan.csv --now 2 --progress progress.csv"+quick)
		contains(t, o.stdout+o.stderr, want)
	}
	put(t, "progress.csv", "Job,Step,Remaining (h)\nA,10,2\n")
	contains(t, run(t, "solve shop.csv --start plan.csv --now 5 --progress progress.csv"+quick), "not started", "makespan 13")
	contains(t, run(t, "solve shop.csv --now 5 --progress progress.csv"+quick), "makespan 13")
	contains(t, execute(t.Context(), Jobshop(), "", "solve shop.csv --start plan.csv --progress progress.csv").stderr, "--now")
}

// fillIn types into a row of a sheet, under a header.
func fillIn(t *testing.T, path, sheet, header string, line int, value any) {
	t.Helper()
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, _ := book.GetRows(sheet)
	for i, text := range rows[0] {
		if cell, _ := excelize.CoordinatesToCellName(i+1, line); text == header && book.SetCellValue(sheet, cell, value) == nil && book.Save() == nil {
			return
		}
	}
	t.Fatalf("cannot fill in %q among %q", header, rows[0])
}

func TestProgressOnThePlanItself(t *testing.T) {
	onMonday(t)
	for _, edit := range []struct {
		sheet, header string
		value         any
	}{{"Work list", "Remaining (h)", 3}, {"Work list", "Quantity done", 10}, {"Work list", "End (h)", 5}, {"Operations", "End (h)", 5}} {
		run(t, "solve shop.csv --start plan.csv -o plan.xlsx"+quick)
		fillIn(t, "plan.xlsx", edit.sheet, edit.header, 2, edit.value)
		contains(t, run(t, "solve shop.csv --start plan.xlsx --now 2 -o plan.xlsx"+quick), "makespan 11")
		contains(t, run(t, "solve shop.csv --start plan.xlsx --now 3"+quick), "makespan 11")
	}
	fillIn(t, "plan.xlsx", "Work list", "Status", 2, "done")
	contains(t, failing(t, "solve shop.csv -o plan.xlsx").stderr, "would erase the progress")
	put(t, "marked.csv", "Job,Step,Machine,Start,End,Status\nA,1,Saw,0,4,not started\nA,2,Mill,4,8,\nB,1,Saw,4,7,\nB,2,Mill,8,10,\n")
	contains(t, run(t, "solve shop.csv --start marked.csv --now 2"+quick), "makespan 12")
	contains(t, execute(t.Context(), Jobshop(), "", "solve shop.csv --start marked.csv").stderr, "--now")
}

func TestAPlanRemembersItsObjectiveAndOrigin(t *testing.T) {
	onMonday(t)
	const first, later = "shop.csv --origin '2027-03-01 08:00' ", "shop.csv --origin '2027-03-01 10:00' "
	for _, plan := range []string{"first.csv", "first.xlsx", "first.json"} {
		run(t, "solve "+first+"--objective flowtime -o "+plan+quick)
		next := "next" + filepath.Ext(plan)
		contains(t, run(t, "solve "+later+"--now '2027-03-01 12:00' --start "+plan+" -o "+next+quick), "flowtime 16", "at 2027-03-01 12:00", "moved 0 of")
		contains(t, run(t, "check "+later+next), "schedule feasible")
		contains(t, run(t, "diff "+later+plan+" "+next), "moved 0 of")
		contains(t, run(t, "solve "+later+"--start "+next+quick), "flowtime 16", "at 2027-03-01 12:00")
		contains(t, run(t, "solve "+first+"--objective makespan --start "+plan+quick), "makespan 10")
	}
}

func TestDiffComparesTwoVersionsOfAShop(t *testing.T) {
	onMonday(t)
	put(t, "second.csv", strings.ReplaceAll(mondayShop, "Saw", "Saw|New saw"))
	run(t, "solve second.csv --objective makespan -o second.xlsx"+quick)
	contains(t, run(t, "diff second.csv plan.csv second.xlsx"), "makespan 10 9 -1", "New saw")
	contains(t, run(t, "diff shop.csv second.xlsx plan.csv"), "makespan 9 10 +1", "New saw")
}
