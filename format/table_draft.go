package format

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// draft is a shop while its tables are read.
type draft struct {
	*reader
	book   *book
	survey survey

	machines []jobshop.Machine
	jobs     []*draftJob

	machineNames, jobNames, families roster
	declared                         int // machines that were listed before the operations
	machineAt                        []place
	modes, calendarEntries           int
}

type draftJob struct {
	jobshop.Job
	at    place
	steps []draftStep
	// stated holds where each of the job's own fields was given.
	stated   map[field]place
	after    string
	family   string
	quantity *amount
}

// draftStep is one row's share of an operation.
type draftStep struct {
	jobshop.Operation
	pausing string // the cell that Resumable was read from
	order   float64
	line    int
}

func (d *draft) build() {
	b := d.book
	if b.base != nil {
		d.adopt(b.base)
	}
	if t := b.side[Machines]; t != nil {
		d.readMachines(t)
	}
	if t := b.side[Jobs]; t != nil && t.has(fieldJob) {
		d.readJobs(t)
	}
	listed := len(d.jobs)
	switch {
	case b.operations != nil:
		d.readOperations(b.operations)
	case b.times != nil:
		d.readMatrices(b.times, b.routes)
	}
	if t := b.side[Jobs]; t != nil && !t.has(fieldJob) {
		d.readUnheadedJobs(t)
	}
	d.finishJobs(listed)
	if b.base == nil {
		d.noteLookalikes("machines", d.machineNames.names)
		d.noteLookalikes("jobs", d.jobNames.names)
	}
	for _, kind := range []Table{Setups, Downtime, Shifts} {
		if t := b.side[kind]; t != nil && d.err == nil {
			map[Table]func(*table){Setups: d.readSetups, Downtime: d.readDowntime, Shifts: d.readShifts}[kind](t)
		}
	}
}

func (d *draft) adopt(shop *jobshop.Shop) {
	machines, jobs, err := rescaled(shop, d.scale)
	d.fail(place{}, err)
	d.machines, d.declared, d.machineAt = machines, len(machines), make([]place, len(machines))
	for _, machine := range machines {
		d.machineNames.add(machine.Name)
	}
	for _, job := range jobs {
		d.jobNames.add(job.Name)
		d.jobs = append(d.jobs, &draftJob{Job: job})
	}
}

// machine returns a machine's number, and adds it if it is new.
func (d *draft) machine(name string, at place) int {
	m, ok := d.machineNames.lookup(name)
	if ok {
		return m
	}
	if len(d.machines) == jobshop.MaxMachines {
		d.fail(at, overLimit(jobshop.MaxMachines, "machines"))
	}
	d.machines, d.machineAt = append(d.machines, jobshop.Machine{Name: strings.Clone(name)}), append(d.machineAt, at)
	return d.machineNames.add(name)
}

func (d *draft) job(name string, at place) *draftJob {
	j, ok := d.jobNames.lookup(name)
	if !ok {
		j, d.jobs = d.jobNames.add(name), append(d.jobs, &draftJob{Job: jobshop.Job{Name: strings.Clone(name)}, at: at})
	}
	return d.jobs[j]
}

// splitNames reads a cell that may list several names. A known name is never split.
func splitNames(text string, known *roster) []string {
	if !strings.ContainsAny(text, ",;|") {
		return []string{text}
	}
	if _, ok := known.lookup(text); ok {
		return []string{text}
	}
	separators := ",;"
	if strings.Contains(text, "|") {
		separators = "|"
	}
	var names []string
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if name = strings.TrimSpace(name); name != "" && len(names) <= jobshop.MaxMachines {
			names = append(names, name)
		}
	}
	return names
}

func unknown(what, name string, known []string) error {
	if len(known) <= 1000 {
		if closest := suggest.Closest(name[:min(len(name), 100)], known); closest != "" {
			return invalidf("unknown %s %s: did you mean %s?", what, quote(name), quote(closest))
		}
	}
	return invalidf("unknown %s %s: the %ss are %s", what, quote(name), what, list(known))
}

// finishJobs turns steps into operations, and names into numbers. The first few jobs were listed
// before the operations were read.
func (d *draft) finishJobs(listed int) {
	if len(d.jobs) == 0 {
		main := cmp.Or(d.book.operations, d.book.times)
		d.fail(main.at(main.header, 0), invalidf("there are no operations below the header"))
	}
	for _, job := range d.jobs {
		d.families.add(job.Name)
	}
	if d.book.base == nil && listed > 0 && listed < len(d.jobs) {
		job := d.jobs[listed]
		d.note("unlisted", job.at, "job %s is not in the table of jobs (%d are not)", quote(job.Name), len(d.jobs)-listed)
	}
	for _, job := range d.jobs {
		if d.err != nil {
			return
		}
		if d.mergeSteps(job); len(job.Operations) == 0 {
			var others []string
			for _, other := range d.jobs[listed:] {
				others = append(others, other.Name)
			}
			if d.book.base != nil {
				others = d.jobNames.names[:d.book.base.NumJobs()]
			}
			if len(others) > 0 {
				d.fail(job.at, unknown("job", job.Name, others))
			}
			d.fail(job.at, invalidf("job %s has no operations", quote(job.Name)))
		}
		for k := range job.Operations {
			if op := &job.Operations[k]; cmp.Or(op.Family, job.family) != "" {
				op.Family = d.families.spelling(cmp.Or(op.Family, job.family))
			}
		}
		if job.after == "" {
			continue
		}
		for _, name := range splitNames(job.after, &d.jobNames) {
			j, ok := d.jobNames.lookup(name)
			if !ok && d.err == nil {
				d.fail(job.stated[fieldAfter], unknown("job", name, d.jobNames.names))
			}
			job.After = append(job.After, j)
		}
	}
}

// noteLookalikes points out names like "Lathe 1" and "Lathe1", which may be a slip.
func (d *draft) noteLookalikes(what string, names []string) {
	seen := make(map[string]string, len(names))
	for _, name := range names {
		key := headerKey(name)
		if other, ok := seen[key]; ok && key != "" && strings.Trim(key, "0123456789") != "" {
			d.note(what, place{file: d.book.grids[0].file}, "%s and %s are read as two %s", quote(other), quote(name), what)
			return
		}
		seen[key] = name
	}
}

// splitNumber cuts a name like "M12" or "Op 10" before its digits.
func splitNumber(name string) (prefix, digits string) {
	prefix = strings.TrimRight(name, "0123456789")
	return prefix, name[len(prefix):]
}

// eachMachine visits every machine number in the jobs, in order.
func eachMachine(jobs []jobshop.Job, visit func(*int)) {
	for _, job := range jobs {
		for _, op := range job.Operations {
			for i := range op.Modes {
				visit(&op.Modes[i].Machine)
			}
			if op.Fixed != nil {
				visit(&op.Fixed.Machine)
			}
		}
	}
}

// impliedOrder returns the machines that the jobs use, in the order that they get when no table
// lists them: by number if they are numbered, and otherwise by first use.
func impliedOrder(machines []jobshop.Machine, jobs []jobshop.Job) (order []int) {
	seen := make([]bool, len(machines))
	eachMachine(jobs, func(m *int) {
		if !seen[*m] {
			seen[*m], order = true, append(order, *m)
		}
	})
	series, _ := splitNumber(fold(machines[0].Name))
	digits := make([]string, len(machines))
	for m, machine := range machines {
		var prefix string
		if prefix, digits[m] = splitNumber(fold(machine.Name)); prefix != series || digits[m] == "" {
			return order
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return compareDigits(digits[a], digits[b]) })
	return order
}

func (d *draft) sortMachines(jobs []jobshop.Job) {
	position, machines, places := make([]int, len(d.machines)), slices.Clone(d.machines), slices.Clone(d.machineAt)
	for m, was := range impliedOrder(machines, jobs) {
		position[was], d.machines[m], d.machineAt[m] = m, machines[was], places[was]
	}
	eachMachine(jobs, func(m *int) { *m = position[*m] })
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
		err = cmp.Or(d.book.operations, d.book.times).at(d.jobs[fault.Job].steps[fault.Operation].line, 0).wrap(err)
	case fault.Job >= 0:
		err = d.jobs[fault.Job].at.wrap(err)
	case fault.Machine >= 0:
		err = d.machineAt[fault.Machine].wrap(err)
	}
	return shop, err
}
