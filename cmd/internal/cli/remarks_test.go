package cli

import (
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// orders returns a schedule in hours on one saw: the chair from 0 to 2, and the table, which is due
// at 5, from 2 to 6.
func orders(t *testing.T, weight int64, labels ...jobshop.Label) *jobshop.Timetable {
	t.Helper()
	cut := func(hours int64) []jobshop.Operation {
		return []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: hours}}}}
	}
	table := jobshop.Job{Name: "table", Operations: cut(4), Due: new(int64(5)), Weight: &weight, Labels: labels}
	if labels != nil {
		table.Operations[0].Step, table.Operations[0].Labels = "20", []jobshop.Label{{Name: "Drawing", Value: "D-7"}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "saw"}}, []jobshop.Job{{Name: "chair", Operations: cut(2)}, table})
	if err != nil {
		t.Fatal(err)
	}
	s := jobshop.NewTimetable(shop.WithUnits(jobshop.Units{Unit: time.Hour}))
	s.Set(0, 0, jobshop.Slot{End: 2})
	s.Set(1, 0, jobshop.Slot{Start: 2, End: 6})
	return s
}

// summaryOf returns the summary of a run that ended with a schedule and a bound.
func summaryOf(t *testing.T, s *jobshop.Timetable, objective string, bound int64) string {
	t.Helper()
	o, err := jobshop.ParseObjective(objective)
	if err != nil {
		t.Fatal(err)
	}
	result := jobshop.Result{Schedule: s, Objective: o, Cost: o.Cost(s), LowerBound: bound, Reason: jobshop.ReasonTime, Seed: 1}
	if result.Cost == bound {
		result.Reason = jobshop.ReasonOptimal
	}
	return written(func(w io.Writer) { writeSummary(w, format.Document{Result: result, Algorithm: "auto"}, "", briefRows) })
}

func written(write func(io.Writer)) string {
	var text strings.Builder
	write(&text)
	return text.String()
}

func TestOptimalSummaryOwnsUpToLateJobs(t *testing.T) {
	// Down to the bottleneck, these are the rows that scripts know.
	const want = `instance     2 jobs, 1 machine, 2 operations, times in hours
algorithm    auto, seed 1
makespan     6
lower bound  6
gap          0.00 %
stopped      proven optimal after 0.000 s, 0 iterations, 0 evaluations
late         1 of 2 jobs, the latest table by 1
bottleneck   saw, in use for 100 % of its working time
proven       optimal for the time to complete all work, 6 hours
worst        table is 1 hour past due
advice       this objective ignores due dates: --objective tardiness aims at the least time past due, --objective tardy at the fewest jobs
`
	if diff := cmp.Diff(want, summaryOf(t, orders(t, 1), "makespan", 6)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestRemarks(t *testing.T) {
	figure := regexp.MustCompile(`makespan|tard|flowtime|setup|cost|lower bound|gap|late|stopped|instance|algorithm|bottleneck`)
	flag := regexp.MustCompile(`--objective \w+`)
	for _, c := range []struct {
		objective     string
		weight, bound int64
		want          []string
	}{
		{"tardiness", 1, 0, []string{"minimised the total time past due, 1 hour", "the bound is weak for", "--objective tardy", "(--time)"}},
		{"tardiness", 3, 3, []string{"optimal for the weighted time past due, 3 (each job's hours × its weight)"}},
		{"tardy", 3, 0, []string{"the weighted number of jobs past due, 3 caution", "advice --objective tardiness"}},
		{"maxtardiness", 3, 1, []string{"the longest time past due, 1 hour"}},
		{"flowtime", 1, 8, []string{"the total time in the shop, 8 hours", "ignores due dates"}},
		{"makespan", 1, 3, []string{"the bound is weak, or the search was short"}},
		{"makespan,tardiness=10", 2, 25, []string{
			"the sum time to complete all work + 10 × weighted time past due, with times in hours worst", "only a part",
		}},
	} {
		_, remarks, _ := strings.Cut(summaryOf(t, orders(t, c.weight), c.objective, c.bound), "working time\n")
		contains(t, remarks, c.want...)
		if word := figure.FindString(flag.ReplaceAllString(remarks, "")); word != "" {
			t.Errorf("a script that greps for %q also finds:\n%s", word, remarks)
		}
	}
}

func TestCheckGivesUnitsAndWeights(t *testing.T) {
	inFolder(t)
	run(t, "solve workshop-50-1 -a dispatch -o plan.json")
	contains(t, run(t, "check workshop-50-1 plan.json --objective tardiness"), "lengths of time are in minutes", "× its weight", "the bound is weak")
}

func TestProgressDoubtsAFarBound(t *testing.T) {
	for bound, want := range map[int64]bool{1: true, 95: false} {
		if line := describeProgress(jobshop.Progress{Cost: 100, LowerBound: bound}, jobshop.Units{}); strings.Contains(line, "weak") != want {
			t.Errorf("with the bound %d: %s", bound, line)
		}
	}
}

func TestStepsAndLabelsAreShownAsText(t *testing.T) {
	s := orders(t, 1, jobshop.Label{Name: "Customer", Value: "Ac\x1b[2Jme"}, jobshop.Label{Name: "Note"})
	contains(t, summaryOf(t, s, "makespan", 6), `worst table (Customer: Ac�[2Jme) is 1 hour past due`)
	const want = `
job    start  completion  due  lateness  Customer  Note
chair      0           2
table      2           6    5         1  Ac�[2Jme

machine  busy  setup  idle  closed  in use
saw         6      0     0       0   100 %

critical block  start  end  operations (job/step)
saw                 0    6  chair/1 table/20

critical operation  machine  Drawing
table/20            saw      D-7
`
	if diff := cmp.Diff(want, written(func(w io.Writer) { writeExplanation(w, s, allRows) })); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
