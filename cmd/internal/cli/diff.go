package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
)

// Diff returns the command that compares two schedules.
func Diff() *cobra.Command {
	d := &diff{}
	cmd := &cobra.Command{
		Use:     "diff INSTANCE OLD NEW",
		Short:   "Show what moved between two schedules, and what that does to the jobs",
		Long:    instanceHelp + ".\nNEW is a schedule of it, and OLD may be one from before it was edited. One of the three may be -.",
		Example: Examples("jobshop diff orders.xlsx monday.xlsx tuesday.xlsx"),
		RunE:    Action(d.run),
	}
	flags := cmd.Flags()
	flags.BoolVar(&d.all, "all", false, "also list the operations that only start or end at another time")
	d.reader.define(flags)
	return cmd
}

type diff struct {
	reader readerFlags
	all    bool

	old, later *jobshop.Timetable
}

func (d *diff) run(ctx context.Context, env *Env, args []string) error {
	if i := slices.Index(args, stdin); i >= 0 && slices.Contains(args[i+1:], stdin) {
		return Usagef("only one of the three can come from standard input")
	}
	shop, err := d.reader.readShop(ctx, env, args[0])
	if err != nil {
		return err
	}
	read, err := withSchedule(ctx, env, &d.reader, args[2], func(r io.Reader, options ...format.Option) ([2]*jobshop.Timetable, error) {
		return readBoth(r, shop, options, func(shop *jobshop.Shop) (start, error) {
			return withSchedule(ctx, env, &d.reader, args[1], func(r io.Reader, options ...format.Option) (start, error) {
				return readOld(r, shop, options)
			})
		})
	})
	if err != nil {
		return err
	}
	d.old, d.later = read[0], read[1]
	if err := jobshop.Validate(d.later); err != nil && !onlyLimits(err) {
		env.Notef("note: the new schedule is infeasible: %v", err)
	}
	difference, err := jobshop.Diff(d.old, d.later)
	if err != nil {
		return err
	}
	return buffered(env.Stdout, func(w io.Writer) error {
		for i, t := range []*table{d.summary(difference), d.measures(difference), d.jobs(difference.Jobs), d.operations(difference.Operations)} {
			if i > 0 && len(t.rows) > 1 {
				fmt.Fprintln(w)
			}
			if len(t.rows) > 1 {
				t.write(w)
			}
		}
		return nil
	})
}

// readBoth returns the old and the new schedule in the same units, which either may have made finer.
func readBoth(r io.Reader, shop *jobshop.Shop, options []format.Option, old func(*jobshop.Shop) (start, error)) (both [2]*jobshop.Timetable, _ error) {
	again, err := rereadable(r)
	if err != nil {
		return both, err
	}
	doc, err := format.ReadSchedule(again, shop, options...)
	if err != nil {
		return both, err
	}
	begin, err := old(doc.Schedule.Shop())
	if err == nil && begin.shop != doc.Schedule.Shop() {
		if _, err = again.Seek(0, io.SeekStart); err == nil {
			doc, err = format.ReadSchedule(again, begin.shop, options...)
		}
	}
	return [2]*jobshop.Timetable{begin.schedule, doc.Schedule}, err
}

func (d *diff) summary(difference jobshop.Difference) *table {
	shop, kinds, t := d.later.Shop(), map[string]int{}, &table{align: "ll"}
	for _, c := range difference.Operations {
		kinds[d.kindOf(c)]++
	}
	addDeclined(t, d.later, briefRows)
	t.add("instance", describeShop(shop))
	if shop.Now() > 0 {
		t.add("replanned", "at "+format.FormatTime(shop.Now(), shop.Units()))
	}
	addBreaches(t, shop, jobshop.Breaches(d.later), briefRows)
	t.add("moved", describeMoved(difference))
	for _, row := range [][2]string{{"restarted", "restarted"}, {"helpers", "other helpers"}, {"time", "only retimed"}, {"added", "added"}, {"removed", "removed"}, {leftOut, leftOut}} {
		if n := kinds[row[0]]; n > 0 {
			t.add(row[1], count(n, "operation"))
		}
	}
	return t
}

const leftOut = "left out"

// kindOf tells an operation that is not done from one that has left the shop.
func (d *diff) kindOf(c jobshop.Change) string {
	if d.later.Slot(c.New.Job, c.New.Operation).Machine == jobshop.Absent {
		return leftOut
	}
	return c.Kind
}

func describeMoved(d jobshop.Difference) string {
	return fmt.Sprintf("%d of %s", d.After.Moved, count(d.Open, "open operation"))
}

// signed writes a change in units.
func signed(change int64, units jobshop.Units) string {
	if change > 0 {
		return "+" + units.Format(change)
	}
	return units.Format(change)
}

func (d *diff) measures(difference jobshop.Difference) *table {
	before, after, units, t := difference.Before, difference.After, d.later.Shop().Units(), &table{align: "l"}
	row := func(name string, was, is int64, units jobshop.Units) {
		t.add(name, units.Format(was), units.Format(is), signed(is-was, units))
	}
	t.add("measure", "old", "new", "change")
	row("makespan", before.Makespan, after.Makespan, units)
	row("tardiness", before.Tardiness, after.Tardiness, units)
	row("tardy", before.Tardy, after.Tardy, jobshop.Units{})
	row("maxtardiness", before.MaxTardiness, after.MaxTardiness, units)
	row("flowtime", before.FlowTime, after.FlowTime, units)
	row("setup", before.Setup, after.Setup, units)
	if before.Price > 0 || after.Price > 0 {
		row("price", before.Price, after.Price, units)
	}
	if before.Declined > 0 || after.Declined > 0 {
		row("declined", before.Declined, after.Declined, units)
	}
	if hasDueDates(d.later.Shop()) {
		row("earliness", before.Earliness, after.Earliness, units)
	}
	return t
}

func (d *diff) jobs(changes []jobshop.JobChange) *table {
	units, t := d.later.Shop().Units(), &table{align: "lrrrl"}
	t.add("job", "old completion", "new completion", "change", "")
	for _, c := range changes {
		was, is := format.FormatTime(c.Before, units), format.FormatTime(c.After, units)
		if c.New < 0 {
			t.add(d.old.Shop().Job(c.Old).Name, was, "", "", "removed")
			continue
		}
		job, remark := d.later.Shop().Job(c.New), ""
		if d.later.Declined(c.New) {
			if c.Old < 0 {
				was = ""
			}
			t.add(job.Name, was, "", "declined")
			continue
		}
		switch wasLate := c.Old >= 0 && job.Due != nil && c.Before > *job.Due; {
		case job.Due != nil && c.After > *job.Due:
			remark = map[bool]string{true: "still", false: "now"}[wasLate] + " late by " + units.Format(c.After-*job.Due)
		case wasLate:
			remark = "now on time"
		}
		if c.Old < 0 {
			t.add(job.Name, "", is, "added", remark)
		} else if d.old.Declined(c.Old) {
			t.add(job.Name, "", is, "accepted", remark)
		} else {
			t.add(job.Name, was, is, signed(c.After-c.Before, units), remark)
		}
	}
	return t
}

func (d *diff) operations(changes []jobshop.Change) *table {
	t := &table{align: "lllrlr"}
	t.add("operation (job/step)", "change", "old machine", "old start", "new machine", "new start")
	before, after := placeIn(d.old), placeIn(d.later)
	for _, c := range changes {
		if c.Kind != "time" || d.all {
			oldName, oldMachine, oldStart := before(c.Old)
			name, machine, start := after(c.New)
			t.add(cmp.Or(name, oldName), d.kindOf(c), oldMachine, oldStart, machine, start)
		}
	}
	return t
}

// placeIn returns the function that describes an operation of a schedule, or nothing for a missing one.
func placeIn(s *jobshop.Timetable) func(jobshop.Ref) (name, machine, start string) {
	shop, jobs, machines := s.Shop(), map[int]jobshop.Job{}, map[int]string{}
	return func(ref jobshop.Ref) (name, machine, start string) {
		if ref.Job < 0 {
			return "", "", ""
		}
		slot := s.Slot(ref.Job, ref.Operation)
		if _, ok := jobs[ref.Job]; !ok {
			jobs[ref.Job] = shop.Job(ref.Job)
		}
		if _, ok := machines[slot.Machine]; !ok {
			machines[slot.Machine] = shop.Machine(slot.Machine).Name
		}
		job := jobs[ref.Job]
		name = fmt.Sprintf("%s/%s", job.Name, cmp.Or(job.Operations[ref.Operation].Step, fmt.Sprint(ref.Operation+1)))
		if own := job.Operations[ref.Operation].Name; own != "" && own != job.Operations[ref.Operation].Step {
			name += " " + own
		}
		if slot.Machine == jobshop.Absent {
			return name, "", ""
		}
		machine = machines[slot.Machine]
		for i, helper := range s.Helpers(ref.Job, ref.Operation) {
			machine += []string{" with ", ", "}[min(i, 1)] + shop.Machine(helper).Name
		}
		return name, machine, format.FormatTime(slot.Start, shop.Units())
	}
}
