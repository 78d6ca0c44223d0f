package cli

import (
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/catalog"
)

// The makespan is 11 if the long job has the saw first, which makes the rush job late. With that on
// time it is 13, or 17 if the filler, which no due date hurries, goes before the long job.
const rushed = "Job,Machine,Duration,Due\nrush,saw,2,2\nfiller,saw,4,\nlong,saw,1,\nlong,paint,10,\n"

func TestDueDatesComeBeforeTheMakespan(t *testing.T) {
	inFolder(t)
	put(t, "rushed.csv", rushed)
	for flags, want := range map[string]document{
		"":                                      {Objective: "tardiness then makespan", Cost: 0, Makespan: 13},
		"--objective tardy,then,makespan":       {Objective: "tardy then makespan", Cost: 0, Makespan: 13},
		"--objective 'makespan then tardiness'": {Objective: "makespan then tardiness", Cost: 11, Makespan: 11},
		"--objective makespan":                  {Objective: "makespan", Cost: 11, Makespan: 11},
	} {
		got := decode(t, run(t, "solve rushed.csv --iterations 20 --json "+flags))
		if got.Objective != want.Objective || got.Cost != want.Cost || got.Makespan != want.Makespan {
			t.Errorf("%q gave %s with the cost %v and the makespan %v, want %+v", flags, got.Objective, got.Cost, got.Makespan, want)
		}
	}
	contains(t, run(t, "solve rushed.csv --iterations 20 -o plan.json"), "tardiness 0 lower bound 0", "makespan 13", "time to complete all work, 13")
	contains(t, run(t, "check rushed.csv plan.json"), "cost 0 (tardiness then makespan)")
	run(t, "solve rushed.csv --iterations 20 --objective makespan -o plan.json")
	contains(t, run(t, "check rushed.csv plan.json"), "cost 11 (makespan)")
	if got := decode(t, run(t, "solve ta01 -a dispatch --json")).Objective; got != "makespan" {
		t.Errorf("a shop without due dates was solved for %s", got)
	}
}

func TestEveryAlgorithmTakesTheDefaultObjective(t *testing.T) {
	inFolder(t)
	put(t, "rushed.csv", rushed)
	for _, name := range catalog.Names() {
		run(t, "solve rushed.csv --iterations 2 -a "+name)
	}
}

func TestMovesCountInALowerRank(t *testing.T) {
	inFolder(t)
	contains(t, execute(t.Context(), Jobshop(), "", "solve two.json --objective tardiness,then,moved").stderr, "needs --start")
	run(t, "solve two.json --iterations 5 -o plan.json")
	contains(t, run(t, "solve two.json --iterations 5 --start plan.json --objective tardiness,then,moved"), "replanned", "operations that move, 0")
}

func TestGapIsShownOnlyWhereItSaysSomething(t *testing.T) {
	for bound, want := range map[int64]bool{0: false, 2: false, 3: true, 6: true} {
		summary := summaryOf(t, orders(t, 1), "makespan", bound)
		progress := describeProgress(jobshop.Progress{Cost: 6, LowerBound: bound}, jobshop.Units{})
		if strings.Contains(summary, "gap") != want || strings.Contains(progress, "gap") != want {
			t.Errorf("with the bound %d:\n%s%s", bound, summary, progress)
		}
	}
}
