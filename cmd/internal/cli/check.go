package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// Check returns the command that verifies and explains a schedule.
func Check() *cobra.Command {
	c := &check{}
	cmd := &cobra.Command{
		Use:   "check INSTANCE SCHEDULE",
		Short: "Verify a schedule, and show its objectives and critical blocks",
		Long: instanceHelp + ".\nSCHEDULE is a file that solve wrote, perhaps edited since, or - for standard input.\n" +
			"The exit status is 1 if the schedule breaks a rule; --gantt then marks its faults.",
		Example: Examples("jobshop check orders.xlsx plan.xlsx", "jobshop check ta41 plan.json --gantt plan.html"),
		RunE:    Action(c.run),
	}
	c.define(cmd.Flags())
	return cmd
}

type check struct {
	reader                     readerFlags
	charts                     chartFlags
	objective                  *jobshop.Objective
	outs                       []string
	explain, quiet, bestEffort bool
}

func (c *check) define(flags *pflag.FlagSet) {
	flags.Var(objectiveValue(&c.objective), "objective", "show the cost under this `LIST` of NAME[=WEIGHT] (default the schedule's own)")
	flags.StringArrayVarP(&c.outs, "out", "o", nil, outHelp)
	flags.BoolVar(&c.explain, "explain", false, fmt.Sprintf("show every job, machine and critical block, and not just %d of each", briefRows))
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "print nothing if the schedule is feasible")
	defineBestEffort(flags, &c.bestEffort)
	c.charts.defineGantt(flags)
	c.charts.defineLook(flags)
	c.reader.define(flags)
}

func (c *check) run(ctx context.Context, env *Env, args []string) error {
	if err := errors.Join(checkScheduleNames(c.outs), c.charts.check()); err != nil {
		return err
	}
	if args[0] == stdin && args[1] == stdin {
		return Usagef("the instance and the schedule cannot both come from standard input")
	}
	if err := checkOutputs(slices.Concat(c.outs, c.charts.paths()), append(c.reader.files(), args...)...); err != nil {
		return err
	}
	c.reader.objective = c.objective
	shop, err := c.reader.readShop(ctx, env, args[0])
	if err != nil {
		return err
	}
	if err := checkAdditions(c.outs, args[1], shop); err != nil {
		return err
	}
	doc, err := withSchedule(ctx, env, &c.reader, args[1], func(r io.Reader, options ...format.Option) (format.Document, error) {
		return format.ReadSchedule(r, shop, options...)
	})
	if err != nil {
		return err
	}
	if err := c.charts.readTimes(shop.Units(), doc.Schedule.Shop().Units()); err != nil {
		return err
	}
	broken := jobshop.Validate(doc.Schedule)
	if onlyLimits(broken) {
		if broken = infeasible(doc.Schedule, c.bestEffort); !c.bestEffort {
			return broken
		}
	} else if broken != nil {
		c.charts.gantt.Faults = true
		return errors.Join(listFaults(broken), c.charts.writeGantts(doc.Result))
	}
	if c.objective != nil && c.objective.String() != doc.Objective.String() {
		// What the file says about its run holds for its own objective alone.
		doc = format.Document{Result: jobshop.Result{Schedule: doc.Schedule, Objective: *c.objective}}
	}
	if doc.LowerBound, err = jobshop.LowerBound(doc.Schedule.Shop(), doc.Objective); err != nil {
		return err
	}
	doc.Cost = doc.Objective.Cost(doc.Schedule)
	return errors.Join(broken, writeSchedules(env, c.outs, doc), c.charts.writeGantts(doc.Result), c.print(env, doc.Result))
}

// listFaults is the error for a schedule that breaks rules, with a line for each fault.
func listFaults(broken error) error {
	violation, ok := errors.AsType[*jobshop.Violation](broken)
	if !ok || len(violation.All()) == 1 {
		return fmt.Errorf("the schedule is infeasible: %w", broken)
	}
	faults := violation.All()
	lines := []string{"the schedule is infeasible: it has " + count(len(faults), "fault")}
	for _, fault := range faults {
		lines = append(lines, fault.Error())
	}
	return errors.New(strings.Join(lines, "\n  "))
}

func (c *check) print(env *Env, result jobshop.Result) error {
	if c.quiet {
		return nil
	}
	shop, measures := result.Schedule.Shop(), jobshop.Measure(result.Schedule)
	units, t := shop.Units(), table{align: "ll"}
	addDeclined(&t, result.Schedule, rowsFor(c.explain))
	t.add("instance", describeShop(shop))
	breaches, cost := jobshop.Breaches(result.Schedule), fmt.Sprintf("%s (%s)", units.Format(result.Cost), result.Objective)
	if addBreaches(&t, shop, breaches, rowsFor(c.explain)); breaches == nil {
		t.add("schedule", "feasible")
		cost += ", lower bound " + units.Format(result.LowerBound)
		if gap := describeGap(result); gap != "" {
			cost += ", gap " + gap
		}
	}
	t.add("cost", cost)
	t.add("makespan", describeMakespan(measures.Makespan, units))
	t.add("tardiness", units.Format(measures.Tardiness))
	t.add("tardy", fmt.Sprint(measures.Tardy))
	t.add("maxtardiness", units.Format(measures.MaxTardiness))
	t.add("flowtime", units.Format(measures.FlowTime))
	t.add("setup", units.Format(measures.Setup))
	addExtras(&t, result, "")
	e := jobshop.Explain(result.Schedule)
	addFindings(&t, shop, e, rowsFor(c.explain))
	addUnits(&t, shop)
	if breaches == nil {
		addWeakBound(&t, result)
	}
	addWorstJob(&t, shop, e)
	return buffered(env.Stdout, func(w io.Writer) error {
		t.write(w)
		writeExplanation(w, result.Schedule, rowsFor(c.explain))
		return nil
	})
}
