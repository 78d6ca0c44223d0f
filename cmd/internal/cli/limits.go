package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
)

func defineBestEffort(flags *pflag.FlagSet, on *bool) {
	flags.BoolVar(on, "best-effort", false, "report and write a schedule that breaks hard limits, marked as such; the exit status is still 1")
}

// onlyLimits reports whether an error of [jobshop.Validate] is for hard limits alone.
func onlyLimits(err error) bool {
	violation, ok := errors.AsType[*jobshop.Violation](err)
	return ok && violation.IsLimit()
}

// adviseOnLimits adds to a search's error what a planner can do about it.
func adviseOnLimits(err error, broken *jobshop.LimitError, bestEffort bool) error {
	if !broken.Proven {
		err = fmt.Errorf("%w\nA longer search (--time) may find one", err)
	}
	if !bestEffort {
		err = fmt.Errorf("%w\nNo schedule is written: --best-effort writes the one that breaks the limits least", err)
	}
	return err
}

// addBreaches adds a row for each hard limit that a schedule breaks, up to a number of them.
func addBreaches(t *table, shop *jobshop.Shop, breaches []jobshop.Breach, limit int) {
	if len(breaches) > 0 {
		t.add("schedule", "BEST EFFORT: it breaks "+count(len(breaches), "hard limit"))
	}
	for _, b := range breaches[:min(len(breaches), limit)] {
		t.add("broken", b.Describe(shop))
	}
	if len(breaches) > limit {
		t.add("broken", fmt.Sprintf("and %d more", len(breaches)-limit))
	}
}

// infeasible is the error for a schedule that breaks hard limits alone, and names each.
func infeasible(s *jobshop.Timetable, bestEffort bool) error {
	breaches := jobshop.Breaches(s)
	text := "the schedule is infeasible: it breaks " + count(len(breaches), "hard limit")
	if bestEffort {
		return errors.New(text)
	}
	for _, b := range breaches {
		text += "\n  " + b.Describe(s.Shop())
	}
	return errors.New(text + "\nIt keeps every other rule: --best-effort reports on it and writes it all the same")
}
