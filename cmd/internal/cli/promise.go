package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/promise"
)

// termNames are the values of --terms, by promise.Terms.
var termNames = []string{"unmoved", "none-late", "earliest"}

// Promise returns the command that tells when new jobs can be done.
func Promise() *cobra.Command {
	c := &promising{}
	cmd := &cobra.Command{
		Use:   "promise INSTANCE PLAN JOB...",
		Short: "Tell when jobs that the plan lacks can be done, and who pays for that",
		Long: instanceHelp + ".\nIt has the new jobs, and PLAN is a schedule from before they came. There are three answers: with\n" +
			"nothing moved, with no other order late, and at the earliest.",
		Example: Examples(
			`jobshop promise orders.xlsx plan.xlsx "Shaft 431" --now "2027-03-02 09:00"`,
			`jobshop promise orders.xlsx plan.xlsx "Shaft 431" --terms none-late --out plan.xlsx`,
		),
		RunE: Action(c.run),
	}
	flags := cmd.Flags()
	flags.Var(nonEmpty(&c.now), "now", "keep what has started before this `TIME`, a number or a date (default the plan's own)")
	flags.VarP(timeLimit(&c.budget.Time), "time", "t", "search for this `TIME` in all (default 1s)")
	flags.Var(wholeNumber(&c.budget.Evaluations, 1, math.MaxInt64), "evaluations", "stop each search after `N` evaluations; the answers are then always the same")
	flags.StringArrayVarP(&c.outs, "out", "o", nil, outHelp)
	flags.Var(&parsed{choices: termNames, set: func(text string) error {
		c.terms = promise.Terms(slices.Index(termNames, text))
		return oneOf(text, termNames...)
	}}, "terms", "the answer that --out writes, by `NAME`: unmoved (default), none-late or earliest")
	c.reader.define(flags)
	return cmd
}

type promising struct {
	reader readerFlags
	now    string
	budget jobshop.Budget
	outs   []string
	terms  promise.Terms
}

func (c *promising) run(ctx context.Context, env *Env, args []string) error {
	if args[0] == stdin && args[1] == stdin {
		return Usagef("the instance and the plan cannot both come from standard input")
	}
	if err := errors.Join(checkScheduleNames(c.outs), checkOutputs(c.outs, append(c.reader.files(), args[0])...)); err != nil {
		return err
	}
	shop, err := c.reader.readShop(ctx, env, args[0])
	if err != nil {
		return err
	}
	request := promise.Request{Budget: c.budget}
	if request.Jobs, err = findJobs(shop, args[2:]); err != nil {
		return err
	}
	old, err := withSchedule(ctx, env, &c.reader, args[1], func(r io.Reader, options ...format.Option) (start, error) {
		return readOld(r, shop, options)
	})
	if err != nil {
		return err
	}
	if request.Now, err = parseTime("--now", c.now, shop.Units(), old.shop.Units()); err != nil {
		return err
	}
	if c.now == "" {
		request.Now = old.schedule.Shop().Now()
	}
	answers, err := promise.Ask(ctx, old.shop, old.schedule, request)
	if answers == nil {
		return err
	}
	if answers[promise.Earliest].Schedule == nil {
		return errors.New("no plan was found that has these jobs and keeps the hard limits: solve --start shows which are in the way")
	}
	err = buffered(env.Stdout, func(w io.Writer) error {
		writePromises(w, answers, request.Jobs)
		return nil
	})
	return errors.Join(err, c.write(env, answers[c.terms].Schedule))
}

func (c *promising) write(env *Env, s *jobshop.Timetable) error {
	if len(c.outs) == 0 {
		return nil
	}
	if s == nil {
		return fmt.Errorf("there is no plan with %s to write: choose other --terms", c.terms)
	}
	objective, _ := s.Objective()
	result := jobshop.Result{Schedule: s, Objective: objective, Cost: objective.Cost(s)}
	return writeSchedules(env, c.outs, format.Document{Result: result})
}

func writePromises(w io.Writer, answers []promise.Answer, jobs []int) {
	shop := answers[promise.Earliest].Schedule.Shop()
	units, head := shop.Units(), table{align: "ll"}
	head.add("instance", describeShop(shop))
	head.add("from", format.FormatTime(shop.Now(), units))
	if unit := unitName(units); unit != "" {
		head.add("units", "lengths of time are in "+unit)
	}
	dates, payers := table{align: "llll"}, table{align: "lrrrl"}
	dates.add("terms", "job", "complete", "the rest of the plan")
	for terms, answer := range answers {
		name, effect := promise.Terms(terms).String(), describeEffect(answer)
		if answer.Schedule == nil {
			dates.add(name, "", "none found", "")
			continue
		}
		for _, j := range jobs {
			dates.add(name, shop.Job(j).Name, describeCompletion(shop.Job(j), answer.Schedule.Completion(j), units), effect)
			name, effect = "", ""
		}
	}
	payers.add("who pays for the earliest", "was complete", "delay", "past due", "complete")
	delays := answers[promise.Earliest].Delays
	for _, d := range delays[:min(len(delays), briefRows)] {
		job := shop.Job(d.Job)
		payers.add(job.Name, format.FormatTime(d.Before, units), signed(d.After-d.Before, units), signed(d.Loss, units), describeCompletion(job, d.After, units))
	}
	head.write(w)
	fmt.Fprintln(w)
	dates.write(w)
	if len(delays) > 0 {
		fmt.Fprintln(w)
		payers.write(w)
	}
	if len(delays) > briefRows {
		fmt.Fprintf(w, "and %s; diff lists all for a plan from --out.\n", count(len(delays)-briefRows, "other job"))
	}
}

// describeEffect says what an answer does to the planned work.
func describeEffect(answer promise.Answer) string {
	if answer.Moved == 0 {
		return "stays as it is"
	}
	losers := 0
	for _, d := range answer.Delays {
		if d.Loss > 0 {
			losers++
		}
	}
	return fmt.Sprintf("%s changed, %s delayed, %d of them past due", count(answer.Moved, "operation"), count(len(answer.Delays), "job"), losers)
}
