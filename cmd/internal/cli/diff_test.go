package cli

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
)

func TestDiff(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json -o old.csv")
	contains(t, run(t, "diff two.json old.csv old.csv"), "moved 0 of 4 open operations", "makespan 9 9 0")
	put(t, "two.json", strings.Replace(twoJobs, `{"name": "saw"}`, `{"name": "saw", "downtime": [[3, 5.5]]}`, 1))
	o := execute(t.Context(), Jobshop(), "", "solve two.json --start old.csv --now 3 --objective tardiness,moved -o new.json --iterations 2")
	contains(t, o.stdout, "not started table/1")
	contains(t, o.stdout, "replanned at 3, with 2 operations fixed; moved 0 of 2 open operations")
	contains(t, run(t, "diff two.json old.csv new.json --all"), "replanned at 3", "restarted 1 operation", "tardiness 2 5.5 +3.5",
		"table 9 12.5 +3.5 still late by 5.5", "table/1 restarted saw 2 saw 5.5", "table/2 time paint 6 paint 9.5")
}

func TestAReplannedScheduleOutlastsItsFile(t *testing.T) {
	inFolder(t)
	for _, name := range []string{"new.json", "new.csv", "new.xlsx"} {
		run(t, "solve two.json -o old.json")
		// The chair and the saw are gone, and the table is still being cut.
		put(t, "one.json", `{"version": 1, "machines": [{"name": "paint"}], "jobs": [
			{"name": "table", "operations": [{"modes": [{"machine": "paint", "duration": 9}]}, {"modes": [{"machine": "paint", "duration": 3}]}]}]}`)
		o := execute(t.Context(), Jobshop(), "", "solve one.json --start old.json --now 3 --freeze 1 --iterations 2 -o "+name)
		contains(t, o.stderr, `keeps 2 operations that had started and that the shop no longer has, the first as job "chair"`)
		contains(t, run(t, "check one.json "+name), "feasible", "makespan 9", "saw 6 0 3 0")
		contains(t, run(t, "solve one.json --iterations 2 --start "+name), "replanned at 3, with 3 operations fixed")
		contains(t, run(t, "diff one.json old.json "+name), "moved 0 of 1 open operation", "chair 6 removed")
	}
}

func TestCheckHoldsFrozenWorkToTheRules(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json -o old.json")
	run(t, "solve two.json --start old.json --now 1 --freeze 99 -o new.csv")
	put(t, "new.csv", strings.Replace(get(t, "new.csv"), "saw,2,6", "saw,1,5", 1))
	contains(t, execute(t.Context(), Jobshop(), "", "check two.json new.csv").stderr, "breaks the overlap rule")
}

func TestReplanningFlagsNeedTheirInput(t *testing.T) {
	inFolder(t)
	run(t, "solve two.json -o old.json")
	for line, want := range map[string]string{
		"solve two.json --freeze 2":                   "--freeze needs --start",
		"solve two.json --objective moved":            "moved needs --start",
		"solve two.json --start old.json --freeze -1": "must be a number from 0",
		"solve two.json --start old.json --freeze 2h": "no unit",
		"diff two.json - -":                           "only one",
	} {
		if o := execute(t.Context(), Jobshop(), "", line); o.status != exitUsage || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: exit status %d, with %s", line, o.status, o.stderr)
		}
	}
}

func TestFreezeIsRoundedUp(t *testing.T) {
	for text, want := range map[string]int64{"1.51": 91, "1h30m": 90, "61s": 2, "2d": 2880, "": 0} {
		if got, err := parseLength("--freeze", text, jobshop.Units{Unit: time.Hour}, jobshop.Units{Unit: time.Minute}); got != want || err != nil {
			t.Errorf("%q is %d minutes, with the error %v; want %d", text, got, err, want)
		}
	}
}

func TestABreakdownMovesFewOperations(t *testing.T) {
	inFolder(t)
	run(t, "convert workshop-200-1 shop.json")
	run(t, "solve shop.json --objective tardiness --evaluations 200000 -q -o old.json")
	put(t, "shop.json", strings.Replace(get(t, "shop.json"), `"name": "C2a",`, `"name": "C2a", "downtime": [[720, 2160]],`, 1))
	summary := run(t, "solve shop.json --start old.json --now 720 --objective tardiness,moved=300 --evaluations 200000")
	var moved, open int
	if _, err := fmt.Sscanf(summary[strings.Index(summary, "; moved"):], "; moved %d of %d", &moved, &open); err != nil || moved == 0 || 4*moved >= open {
		t.Errorf("want some moved, and under a quarter:\n%s", summary)
	}
}
