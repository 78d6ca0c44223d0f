package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/model/flat"
)

var reasonText = map[jobshop.Reason]string{
	jobshop.ReasonOptimal:     "proven optimal",
	jobshop.ReasonTime:        "time limit reached",
	jobshop.ReasonIterations:  "iteration limit reached",
	jobshop.ReasonEvaluations: "evaluation limit reached",
	jobshop.ReasonTarget:      "target reached",
	jobshop.ReasonInterrupted: "interrupted",
	jobshop.ReasonFinished:    "nothing left to try",
}

// writeSummary writes what a person wants to know first about a result. Replanned may be empty.
// Scripts read the rows of figures, so those never change; what they leave unsaid is a remark.
func writeSummary(w io.Writer, result format.Document, replanned string, rows int) {
	shop, objective := result.Schedule.Shop(), firstRank(result.Objective).String()
	units, t := shop.Units(), table{align: "ll"}
	addDeclined(&t, result.Schedule, rows)
	t.add("instance", describeShop(shop))
	t.add("algorithm", fmt.Sprintf("%s, seed %d", result.Algorithm, result.Seed))
	if replanned != "" {
		t.add("replanned", replanned)
	}
	addUnstarted(&t, shop, result.Unstarted, rows)
	breaches := jobshop.Breaches(result.Schedule)
	addBreaches(&t, shop, breaches, rows)
	if strings.ContainsAny(objective, ",=") {
		t.add("cost", fmt.Sprintf("%s (%s)", units.Format(result.Cost), objective))
	} else if objective != "makespan" {
		t.add(objective, units.Format(result.Cost))
	} else {
		t.add("makespan", describeMakespan(result.Cost, units))
	}
	if breaches == nil { // the bound holds only for schedules that keep the limits
		t.add("lower bound", units.Format(result.LowerBound))
		if gap := describeGap(result.Result); gap != "" {
			t.add("gap", gap)
		}
	}
	t.add("stopped", fmt.Sprintf("%s after %s, %s, %s", cmp.Or(reasonText[result.Reason], string(result.Reason)),
		seconds(result.Elapsed), count(result.Iterations, "iteration"), count(result.Evaluations, "evaluation")))
	if objective != "makespan" {
		t.add("makespan", describeMakespan(jobshop.Makespan(result.Schedule), units))
	}
	e := jobshop.Explain(result.Schedule)
	addExtras(&t, result.Result, objective)
	addFindings(&t, shop, e, rows)
	if breaches == nil {
		addAim(&t, result.Result)
		addWeakBound(&t, result.Result)
	}
	addWorstJob(&t, shop, e)
	addAdvice(&t, result.Result, e)
	t.write(w)
}

// addUnstarted lists the work that the old plan had begun by now, and that the facts rule out.
func addUnstarted(t *table, shop *jobshop.Shop, all []jobshop.Unstarted, limit int) {
	for _, u := range all[:min(len(all), limit)] {
		t.add("not started", stepName(shop.Job(u.Job), u.Operation)+": "+u.Why)
	}
	if len(all) > limit {
		t.add("not started", fmt.Sprintf("%d more, which --explain lists", len(all)-limit))
	}
}

// describeGap returns "" where the gap says more about the bound than about the schedule.
func describeGap(result jobshop.Result) string {
	if result.Gap() > emptyGap {
		return ""
	}
	return fmt.Sprintf("%.2f %%", 100*result.Gap())
}

func describeShop(shop *jobshop.Shop) string {
	size := fmt.Sprintf("%s, %s, %s",
		count(shop.NumJobs(), "job"), count(shop.NumMachines(), "machine"), count(shop.NumOperations(), "operation"))
	if unit := unitName(shop.Units()); unit != "" {
		size += ", times in " + unit
	}
	if shop.Name() == "" {
		return size
	}
	return shop.Name() + ": " + size
}

func describeMakespan(makespan int64, units jobshop.Units) string {
	if units.Origin.IsZero() {
		return units.Format(makespan)
	}
	return fmt.Sprintf("%s (%s)", units.Format(makespan), format.FormatTime(makespan, units))
}

// addExtras adds the price, if there is one, and the earliness, if it counts. It leaves out the
// measure that is shown already.
func addExtras(t *table, result jobshop.Result, shown string) {
	m, units := jobshop.Measure(result.Schedule), result.Schedule.Shop().Units()
	priced := anyRank(&result.Objective, func(rank *jobshop.Objective) bool { return rank.Price > 0 })
	timed := anyRank(&result.Objective, func(rank *jobshop.Objective) bool { return rank.Earliness > 0 })
	if (m.Price > 0 || priced) && shown != "price" {
		t.add("price", units.Format(m.Price))
	}
	if timed && shown != "earliness" {
		t.add("earliness", units.Format(m.Earliness))
	}
}

// lateJobs returns how many jobs are late, and the latest.
func lateJobs(e jobshop.Explanation) (late, latest int) {
	for j, job := range e.Jobs {
		if job.Lateness > 0 {
			late++
		}
		if job.Lateness > e.Jobs[latest].Lateness {
			latest = j
		}
	}
	return late, latest
}

// addFindings adds the rows for late jobs, where any job has a due date, and for what holds the work up.
func addFindings(t *table, shop *jobshop.Shop, e jobshop.Explanation, limit int) {
	if late, latest := lateJobs(e); late > 0 {
		t.add("late", fmt.Sprintf("%d of %s, the latest %s by %s",
			late, count(len(e.Jobs), "job"), shop.Job(latest).Name, shop.Units().Format(e.Jobs[latest].Lateness)))
	} else if hasDueDates(shop) {
		t.add("late", "no job")
	}
	addBottleneck(t, shop, e)
	addShortages(t, shop, e.Shortages, limit)
	addPauses(t, shop, e.Pauses)
}

func hasDueDates(shop *jobshop.Shop) bool { return flat.Of(shop).Has.Due }

// load returns the share of a machine's working time that work and setups take.
func load(use jobshop.MachineUse) float64 {
	return float64(use.Busy+use.Setup) / float64(max(1, use.Busy+use.Setup+use.Blocked+use.Idle))
}
