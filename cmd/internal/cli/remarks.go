package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Remarks are the rows below a summary's figures that say in words what those mean. Scripts pick
// the figures out with grep, so a remark keeps clear of the figures' labels, unless it names a flag.

const (
	weakGap  = 0.1 // above it, the bound says little about the schedule
	emptyGap = 0.5 // above it, the bound is less than half the cost, and no gap is shown
)

// measure is a term of the objective, in words.
type measure struct {
	what     string
	weighted string // what it is if jobs have weights, where that differs
	isTime   bool
}

var measures = map[string]measure{
	"makespan":     {"time to complete all work", "", true},
	"tardiness":    {"total time past due", "weighted time past due", true},
	"tardy":        {"number of jobs past due", "weighted number of jobs past due", false},
	"maxtardiness": {"longest time past due", "", true},
	"flowtime":     {"total time in the shop", "weighted time in the shop", true},
	"setup":        {"total changeover time", "", true},
	"price":        {"total price", "", false},
	"earliness":    {"total time before due", "weighted time before due", true},
	"declined":     {"total penalty of the jobs left out", "", false},
	"moved":        {"number of operations that move", "", false},
}

func hasWeights(shop *jobshop.Shop) bool {
	return slices.ContainsFunc(flat.Of(shop).Weight, func(weight int64) bool { return weight != 1 })
}

// describeCosts says what each rank is and costs, from the first.
func describeCosts(result jobshop.Result) (ranks []string) {
	for rank := &result.Objective; rank != nil; rank = rank.Then {
		ranks = append(ranks, describeCost(result.Schedule.Shop(), firstRank(*rank).String(), rank.Cost(result.Schedule)))
	}
	return ranks
}

// describeCost says what the cost of one rank is, as in "the total time past due, 95 minutes".
func describeCost(shop *jobshop.Shop, objective string, ticks int64) string {
	units, weights := shop.Units(), hasWeights(shop)
	var terms []string
	for term := range strings.SplitSeq(objective, ",") {
		name, factor, _ := strings.Cut(term, "=")
		what := cmp.Or(measures[name].what, name)
		if weights {
			what = cmp.Or(measures[name].weighted, what)
		}
		if factor != "" {
			what = factor + " × " + what
		}
		terms = append(terms, what)
	}
	what, cost, unit := strings.Join(terms, " + "), units.Format(ticks), unitName(units)
	switch m, sum := measures[objective], strings.ContainsAny(objective, ",="); {
	case sum && unit != "":
		return fmt.Sprintf("the sum %s, with times in %s", what, unit)
	case sum:
		return "the sum " + what
	case m.isTime && weights && m.weighted != "":
		return fmt.Sprintf("the %s, %s (each job's %s × its weight)", what, cost, cmp.Or(unit, "time"))
	case m.isTime:
		cost = withUnit(ticks, units)
	}
	return fmt.Sprintf("the %s, %s", what, cost)
}

// withUnit writes a length of time, with its unit if that is known.
func withUnit(ticks int64, units jobshop.Units) string {
	unit := unitName(units)
	if several, found := strings.CutPrefix(unit, "units of "); found {
		unit = "× " + several
	} else if ticks == units.Ticks() {
		unit = strings.TrimSuffix(unit, "s")
	}
	return strings.TrimSpace(units.Format(ticks) + " " + unit)
}

// addAim says what the search minimised, and what is proven of it. A bare makespan needs no words.
func addAim(t *table, result jobshop.Result) {
	ranks := describeCosts(result)
	switch {
	case result.Reason == jobshop.ReasonOptimal:
		t.add("proven", "optimal for "+strings.Join(ranks, "; then for "))
	case len(ranks) > 1 && result.Gap() == 0:
		t.add("proven", "no schedule does better on "+ranks[0])
		t.add("minimised", "after that, "+strings.Join(ranks[1:], "; then "))
	case result.Objective.String() != "makespan" || result.Schedule.Shop().Units().Unit != 0:
		t.add("minimised", strings.Join(ranks, "; then "))
	}
}

// addUnits says what the figures of check are in.
func addUnits(t *table, shop *jobshop.Shop) {
	if unit := unitName(shop.Units()); unit != "" {
		t.add("units", "lengths of time are in "+unit)
	}
	if hasWeights(shop) {
		t.add("weighted", "the time past due, the number of jobs past due and the time in the shop count each job × its weight")
	}
}

// addWeakBound keeps a large gap from passing for a poor schedule. Only the makespan's bound is
// often so close that the search may be to blame.
func addWeakBound(t *table, result jobshop.Result) {
	switch {
	case result.Gap() <= weakGap:
	case firstRank(result.Objective).String() == "makespan":
		t.add("caution", "the bound is weak, or the search was short: the best schedule may lie anywhere between the two")
	default:
		t.add("caution", "the bound is weak for this objective: even the best schedule may lie far above it")
	}
}

// addWorstJob names the job that is furthest past its due date, if the row for late jobs leaves
// something out.
func addWorstJob(t *table, shop *jobshop.Shop, e jobshop.Explanation) {
	late, worst := lateJobs(e)
	if late == 0 {
		return
	}
	job := shop.Job(worst)
	if name := job.Name + describeLabels(job.Labels); name != job.Name || shop.Units().Unit != 0 {
		t.add("worst", fmt.Sprintf("%s is %s past due", name, withUnit(e.Jobs[worst].Lateness, shop.Units())))
	}
}

// describeLabels returns the first few labels in brackets, after a space, or "" if none has a value.
func describeLabels(labels []jobshop.Label) string {
	const most = 3
	var parts []string
	for _, l := range labels {
		if l.Value != "" && len(parts) < most {
			parts = append(parts, brief(l.Name)+": "+brief(l.Value))
		}
	}
	if parts == nil {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// addAdvice names the flag that would help with late jobs.
func addAdvice(t *table, result jobshop.Result, e jobshop.Explanation) {
	late, _ := lateJobs(e)
	if late == 0 {
		return
	}
	o := firstRank(result.Objective)
	later := anyRank(result.Objective.Then, func(rank *jobshop.Objective) bool { return rank.Tardiness+rank.Tardy+rank.MaxTardiness > 0 })
	byDueDates := jobshop.Objective{Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness}
	const least, fewest = "--objective tardiness aims at the least time past due", "--objective tardy aims at the fewest jobs past due"
	longer := "; a longer search (--time) may do better"
	if result.Gap() == 0 || result.Reason == jobshop.ReasonFinished {
		longer = ""
	}
	switch {
	case o.Tardiness == 0 && o.Tardy == 0 && o.MaxTardiness == 0 && later:
		t.add("advice", "due dates only break ties in this objective: "+least)
	case o.Tardiness == 0 && o.Tardy == 0 && o.MaxTardiness == 0 && o.Earliness > 0:
		t.add("advice", "this objective lets jobs be late for nothing: --objective earliness,tardiness aims at just in time")
	case o.Tardiness == 0 && o.Tardy == 0 && o.MaxTardiness == 0:
		t.add("advice", "this objective ignores due dates: "+least+", --objective tardy at the fewest jobs")
	case byDueDates.String() != o.String():
		t.add("advice", "due dates are only a part of this objective: "+least)
	case o.Tardy == 0:
		t.add("advice", fewest+longer)
	default:
		t.add("advice", least+longer)
	}
}
