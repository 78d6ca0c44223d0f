package cli

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const twoJobsPlan = `{"version": 1, "operations": [
 {"job": 0, "operation": 0, "machine": 0, "start": 0, "end": 2}, {"job": 0, "operation": 1, "machine": 1, "start": 2, "end": 6},
 {"job": 1, "operation": 0, "machine": 0, "start": 2, "end": 6}, {"job": 1, "operation": 1, "machine": 1, "start": 7, "end": 10}]}`

func TestCheck(t *testing.T) {
	inFolder(t)
	want := outcome{stdout: `instance      two: 2 jobs, 2 machines, 4 operations
schedule      feasible
cost          10 (makespan), lower bound 9, gap 10.00 %
makespan      10
tardiness     3
tardy         1
maxtardiness  3
flowtime      16
setup         0
late          1 of 2 jobs, the latest table by 3
bottleneck    paint, in use for 70 % of its working time

job    start  completion  due  lateness
chair      0           6    9        -3
table      2          10    7         3

machine  busy  setup  idle  closed  in use
saw         6      0     4       0    60 %
paint       7      0     3       0    70 %

critical block  start  end  operations (job/step)
paint               7   10  table/2
`}
	got := execute(t.Context(), Jobshop(), twoJobsPlan, "check two.json -")
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(outcome{})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestCheckNamesTheBrokenRule(t *testing.T) {
	inFolder(t)
	put(t, "plan.json", strings.Replace(twoJobsPlan, `"machine": 0, "start": 2, "end": 6`, `"machine": 0, "start": 1, "end": 5`, 1))
	o := execute(t.Context(), Jobshop(), "", "check two.json plan.json --quiet --gantt plan.svg")
	if o.status != exitFailed || o.stdout != "" {
		t.Errorf("got %+v", o)
	}
	contains(t, get(t, "plan.svg"), "INFEASIBLE: has 1 fault", "Breaks a rule")
	contains(t, o.stderr, "infeasible", "table", "chair", "saw")
}

func TestCheckWritesOtherForms(t *testing.T) {
	inFolder(t)
	put(t, "plan.json", twoJobsPlan)
	if out := run(t, "check two.json plan.json -q --objective flowtime=2 -o plan.csv -o other.json --gantt plan.svg"); out != "" {
		t.Errorf("--quiet printed %q", out)
	}
	contains(t, run(t, "check two.json plan.csv"), "makespan 10")
	contains(t, run(t, "check two.json other.json"), "cost 32 (flowtime=2)")
	contains(t, get(t, "plan.svg"), "<svg")
}

func TestCheckShortensLongTables(t *testing.T) {
	inFolder(t)
	run(t, "solve random-50x2-1 -a dispatch -o plan.json")
	contains(t, run(t, "check random-50x2-1 plan.json"), "--explain adds the other 30 jobs", " more")
	if all := run(t, "check random-50x2-1 plan.json --explain"); strings.Contains(all, "--explain") || strings.Count(all, "\nJ") != 50 {
		t.Errorf("--explain printed:\n%s", all)
	}
}
