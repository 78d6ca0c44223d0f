package draft

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// draft is a shop while its tables are read.
type draft struct {
	*cell.Reader
	book   *book
	survey survey

	machines []jobshop.Machine
	jobs     []*draftJob

	machineNames, jobNames, families label.Roster
	declared                         int // machines that were listed before the operations
	machineAt                        []report.Place
	modes, calendarEntries           int
}

type draftJob struct {
	jobshop.Job
	at    report.Place
	steps []draftStep
	// stated holds where each of the job's own fields was given.
	stated   map[field.ID]report.Place
	after    string
	family   string
	quantity *measure.Amount
}

// draftStep is one row's share of an operation.
type draftStep struct {
	jobshop.Operation
	stated [field.NumFields]bool // the stored fields that it gives; a flag's no counts
	order  float64
	line   int
}

func (d *draft) build() {
	b := d.book
	if b.base != nil {
		d.adopt(b.base)
	}
	if t := b.side[field.Machines]; t != nil {
		d.readMachines(t)
	}
	if t := b.side[field.Jobs]; t != nil && t.Has(field.Job) {
		d.readJobs(t)
	}
	listed := len(d.jobs)
	switch {
	case b.operations != nil:
		d.readOperations(b.operations)
	case b.times != nil:
		d.readMatrices(b.times, b.routes)
	}
	if t := b.side[field.Jobs]; t != nil && !t.Has(field.Job) {
		d.readUnheadedJobs(t)
	}
	d.finishJobs(listed)
	if b.base == nil {
		d.noteLookalikes("machines", d.machineNames.Names)
		d.noteLookalikes("jobs", d.jobNames.Names)
	}
	for _, kind := range []field.Table{field.Setups, field.Downtime, field.Shifts} {
		if t := b.side[kind]; t != nil && d.Err == nil {
			map[field.Table]func(*table.Table){field.Setups: d.readSetups, field.Downtime: d.readDowntime, field.Shifts: d.readShifts}[kind](t)
		}
	}
}

func (d *draft) adopt(shop *jobshop.Shop) {
	machines, jobs, err := parts.Rescaled(shop, d.Scale)
	d.Fail(report.Place{}, err)
	d.machines, d.declared, d.machineAt = machines, len(machines), make([]report.Place, len(machines))
	for _, machine := range machines {
		d.machineNames.Add(machine.Name)
	}
	for _, job := range jobs {
		d.jobNames.Add(job.Name)
		d.jobs = append(d.jobs, &draftJob{Job: job})
	}
}

// machine returns a machine's number, and adds it if it is new.
func (d *draft) machine(name string, at report.Place) int {
	m, ok := d.machineNames.Lookup(name)
	if ok {
		return m
	}
	if len(d.machines) == jobshop.MaxMachines {
		d.Fail(at, report.OverLimit(jobshop.MaxMachines, "machines"))
	}
	d.machines, d.machineAt = append(d.machines, jobshop.Machine{Name: strings.Clone(name)}), append(d.machineAt, at)
	return d.machineNames.Add(name)
}

func (d *draft) job(name string, at report.Place) *draftJob {
	j, ok := d.jobNames.Lookup(name)
	if !ok {
		j, d.jobs = d.jobNames.Add(name), append(d.jobs, &draftJob{Job: jobshop.Job{Name: strings.Clone(name)}, at: at})
	}
	return d.jobs[j]
}

func unknown(what, name string, known []string) error {
	if len(known) <= 1000 {
		if closest := suggest.Closest(name[:min(len(name), 100)], known); closest != "" {
			return report.Invalidf("unknown %s %s: did you mean %s?", what, report.Quote(name), report.Quote(closest))
		}
	}
	return report.Invalidf("unknown %s %s: the %ss are %s", what, report.Quote(name), what, report.List(known))
}

// finishJobs turns steps into operations, and names into numbers. The first few jobs were listed
// before the operations were read.
func (d *draft) finishJobs(listed int) {
	if len(d.jobs) == 0 {
		main := cmp.Or(d.book.operations, d.book.times)
		d.Fail(main.At(main.Header, 0), report.Invalidf("there are no operations below the header"))
	}
	for _, job := range d.jobs {
		d.families.Add(job.Name)
	}
	if d.book.base == nil && listed > 0 && listed < len(d.jobs) {
		job := d.jobs[listed]
		d.Note("unlisted", job.at, "job %s is not in the table of jobs (%d are not)", report.Quote(job.Name), len(d.jobs)-listed)
	}
	for _, job := range d.jobs {
		if d.Err != nil {
			return
		}
		if d.mergeSteps(job); len(job.Operations) == 0 {
			var others []string
			for _, other := range d.jobs[listed:] {
				others = append(others, other.Name)
			}
			if d.book.base != nil {
				others = d.jobNames.Names[:d.book.base.NumJobs()]
			}
			if len(others) > 0 {
				d.Fail(job.at, unknown("job", job.Name, others))
			}
			d.Fail(job.at, report.Invalidf("job %s has no operations", report.Quote(job.Name)))
		}
		for k := range job.Operations {
			if op := &job.Operations[k]; cmp.Or(op.Family, job.family) != "" {
				op.Family = d.families.Spelling(cmp.Or(op.Family, job.family))
			}
		}
		if job.after == "" {
			continue
		}
		for _, name := range label.SplitNames(job.after, &d.jobNames) {
			j, ok := d.jobNames.Lookup(name)
			if !ok && d.Err == nil {
				d.Fail(job.stated[field.After], unknown("job", name, d.jobNames.Names))
			}
			job.After = append(job.After, j)
		}
	}
}

// noteLookalikes points out names like "Lathe 1" and "Lathe1", which may be a slip.
func (d *draft) noteLookalikes(what string, names []string) {
	seen := make(map[string]string, len(names))
	for _, name := range names {
		key := field.HeaderKey(name)
		if other, ok := seen[key]; ok && key != "" && strings.Trim(key, "0123456789") != "" {
			d.Note(what, report.Place{File: d.book.grids[0].File}, "%s and %s are read as two %s", report.Quote(other), report.Quote(name), what)
			return
		}
		seen[key] = name
	}
}

func (d *draft) sortMachines(jobs []jobshop.Job) {
	position, machines, places := make([]int, len(d.machines)), slices.Clone(d.machines), slices.Clone(d.machineAt)
	for m, was := range parts.ImpliedOrder(machines, jobs) {
		position[was], d.machines[m], d.machineAt[m] = m, machines[was], places[was]
	}
	parts.EachMachine(jobs, func(m *int) { *m = position[*m] })
}

func (d *draft) shop() (*jobshop.Shop, error) {
	jobs := make([]jobshop.Job, len(d.jobs))
	for j, job := range d.jobs {
		jobs[j] = job.Job
	}
	if d.declared == 0 {
		d.sortMachines(jobs)
	}
	shop, err := jobshop.NewShop(d.machines, jobs)
	fault, ok := errors.AsType[*jobshop.InstanceError](err)
	switch {
	case !ok || d.book.base != nil:
	case fault.Job >= 0 && fault.Operation >= 0:
		err = cmp.Or(d.book.operations, d.book.times).At(d.jobs[fault.Job].steps[fault.Operation].line, 0).Wrap(err)
	case fault.Job >= 0:
		err = d.jobs[fault.Job].at.Wrap(err)
	case fault.Machine >= 0:
		err = d.machineAt[fault.Machine].Wrap(err)
	}
	return shop, err
}
