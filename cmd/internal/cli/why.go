package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// Why returns the command that tells where a job's time goes.
func Why() *cobra.Command {
	c := &why{}
	cmd := &cobra.Command{
		Use:     "why INSTANCE PLAN JOB",
		Short:   "Show where a job's time goes, what it waits for, and what would help",
		Long:    instanceHelp + ".\nPLAN is a schedule of it, and JOB is a job's name.",
		Example: Examples(`jobshop why orders.xlsx plan.xlsx "Flange 412"`),
		RunE:    Action(c.run),
	}
	c.reader.define(cmd.Flags())
	return cmd
}

type why struct{ reader readerFlags }

func (c *why) run(ctx context.Context, env *Env, args []string) error {
	if args[0] == stdin && args[1] == stdin {
		return Usagef("the instance and the plan cannot both come from standard input")
	}
	shop, err := c.reader.readShop(ctx, env, args[0])
	if err != nil {
		return err
	}
	doc, err := withSchedule(ctx, env, &c.reader, args[1], func(r io.Reader, options ...format.Option) (format.Document, error) {
		return format.ReadSchedule(r, shop, options...)
	})
	if err != nil {
		return err
	}
	if err := jobshop.Validate(doc.Schedule); err != nil && !onlyLimits(err) {
		return fmt.Errorf("the schedule is infeasible: %w", err)
	}
	jobs, err := findJobs(doc.Schedule.Shop(), args[2:])
	if err != nil {
		return err
	}
	return buffered(env.Stdout, func(w io.Writer) error {
		writeAccount(w, doc.Schedule, jobs[0])
		return nil
	})
}

// findJobs returns the positions of jobs by their names.
func findJobs(shop *jobshop.Shop, wanted []string) (jobs []int, _ error) {
	names := make([]string, shop.NumJobs())
	for j := range names {
		names[j] = shop.Job(j).Name
	}
	for _, name := range wanted {
		j := slices.Index(names, name)
		if j >= 0 {
			jobs = append(jobs, j)
			continue
		}
		if closest := suggest.Closest(name, names); closest != "" {
			return nil, fmt.Errorf("the shop has no job %q: did you mean %q?", name, closest)
		}
		return nil, fmt.Errorf("the shop has no job %q", name)
	}
	return jobs, nil
}

// describeLength writes a length of time, in hours too where the unit is shorter.
func describeLength(ticks int64, units jobshop.Units) string {
	length := units.Duration(ticks)
	if units.Unit >= time.Hour || length < time.Hour {
		return units.Format(ticks)
	}
	return fmt.Sprintf("%s (%.1f h)", units.Format(ticks), length.Hours())
}

// describeCompletion says when a job is complete, and how that compares with its due date.
func describeCompletion(job jobshop.Job, completion int64, units jobshop.Units) string {
	text := format.FormatTime(completion, units)
	switch {
	case job.Due == nil:
		return text
	case completion > *job.Due:
		return text + ", late by " + describeLength(completion-*job.Due, units)
	}
	return text + ", on time"
}

func writeAccount(w io.Writer, s *jobshop.Timetable, j int) {
	const mostShares = 5
	shop, account := s.Shop(), jobshop.Why(s).Job(j)
	job, units := shop.Job(j), shop.Units()
	head := table{align: "ll"}
	head.add("job", job.Name)
	if s.Declined(j) {
		head.add("declined", "the plan pays its penalty and leaves it out")
		head.write(w)
		return
	}
	head.add("released", format.FormatTime(job.Release, units))
	head.add("complete", describeCompletion(job, s.Completion(j), units))
	head.add("flow time", describeLength(account.FlowTime, units))
	if unit := unitName(units); unit != "" {
		head.add("units", "lengths of time are in "+unit)
	}

	parts, behind, remedies := table{align: "lrrl"}, table{align: "ll"}, table{align: "l"}
	parts.add("spent on", "time", "share", "")
	behind.add("waits behind", "in", "for")
	remedies.add("would help most", "waits")
	for _, part := range account.Parts {
		parts.add(part.Cause.String(), units.Format(part.Time), fmt.Sprintf("%.0f %%", 100*float64(part.Time)/float64(account.FlowTime)), part.Describe(shop))
		for _, share := range part.Jobs[:min(len(part.Jobs), mostShares)] {
			behind.add(shop.Job(share.Position).Name, part.Cause.String(), units.Format(share.Time))
		}
	}
	for _, remedy := range account.Remedies[:min(len(account.Remedies), mostShares)] {
		remedies.add(remedy.Describe(shop), units.Format(remedy.Time))
	}
	head.write(w)
	for _, t := range []*table{&parts, &behind, &remedies} {
		if len(t.rows) > 1 {
			fmt.Fprintln(w)
			t.write(w)
		}
	}
}
