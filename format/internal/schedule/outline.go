package schedule

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// outline is a shop that holds just a plan's entries, while it is gathered.
type outline struct {
	*Plan
	knownJobs, knownMachines   *label.Roster
	jobNumbers, machineNumbers map[string]int

	machines []jobshop.Machine
	jobs     []jobshop.Job
	steps    [][]outlineStep // by job
}

// outlineStep is an entry with the outline's numbers. An absent operation has no entry.
type outlineStep struct {
	entry     *entry
	placement jobshop.Placement
}

// Standalone returns the entries as a schedule of a shop that holds just them.
func (p *Plan) Standalone() (*jobshop.Timetable, error) {
	o := outline{Plan: p, jobNumbers: map[string]int{}, machineNumbers: map[string]int{}}
	o.knownJobs, o.knownMachines = rostersOf(p.Shop)
	units := p.Shop.Units()
	if ticks := p.reachBack(); ticks > 0 {
		units.Origin = units.Time(-ticks)
	}
	for i := range p.entries {
		if err := o.addEntry(&p.entries[i]); err != nil {
			return nil, p.locate(p.entries[i].at).Wrap(err)
		}
	}
	for _, name := range p.declined {
		if j, known := o.knownJobs.Lookup(name); known {
			o.job(o.knownJobs.Names[j])
		}
	}
	if len(o.jobs) == 0 { // all were declined, and the file does not name them
		for _, name := range o.knownJobs.Names {
			o.job(name)
		}
	}
	if len(o.machines) == 0 {
		o.machines = []jobshop.Machine{{Name: o.knownMachines.Names[0]}}
	}
	for j := range o.jobs {
		if err := o.finishJob(j); err != nil {
			return nil, err
		}
	}
	shop, err := parts.Resume(o.machines, o.jobs, jobshop.Logistics{}, o.history(), true)
	if err != nil {
		return nil, report.Place{File: p.file}.Wrap(err)
	}
	timetable := jobshop.NewTimetable(shop.WithName(p.Shop.Name()).WithUnits(units))
	if p.hasObjective {
		timetable.SetObjective(p.doc.Objective)
	}
	for j, steps := range o.steps {
		for k := range steps {
			timetable.Place(j, k, steps[k].placement)
		}
	}
	return timetable, nil
}

// spell returns the shop's name for what the file means, or the file's if the shop has none.
func spell(what string, known *label.Roster, name string, position int) (string, error) {
	i, err := find(what, known, name, position)
	if err == nil {
		return known.Names[i], nil
	}
	if name != "" {
		return name, nil
	}
	return "", err
}

// job returns a job's number, and adds it if it is new.
func (o *outline) job(name string) int {
	if _, ok := o.jobNumbers[name]; !ok {
		o.jobNumbers[name] = len(o.jobs)
		o.jobs, o.steps = append(o.jobs, jobshop.Job{Name: name}), append(o.steps, nil)
	}
	return o.jobNumbers[name]
}

// machine returns a machine's number, and adds it if it is new.
func (o *outline) machine(what, name string, position int) (int, error) {
	name, err := spell(what, o.knownMachines, name, position)
	if _, ok := o.machineNumbers[name]; !ok && err == nil {
		o.machineNumbers[name] = len(o.machines)
		o.machines = append(o.machines, jobshop.Machine{Name: name})
	}
	return o.machineNumbers[name], err
}

func (o *outline) addEntry(e *entry) error {
	name, jobErr := spell("job", o.knownJobs, e.jobName, e.job)
	placement, machineErr := e.placement(o.machine)
	switch err := cmp.Or(jobErr, machineErr); {
	case err != nil:
		return err
	case e.start < 0:
		return report.Invalidf("the operation starts before time 0")
	case e.end < e.start:
		return report.Invalidf("the operation ends before it starts")
	}
	j := o.job(name)
	o.steps[j] = append(o.steps[j], outlineStep{e, placement})
	return nil
}

// finishJob puts a job's steps in order and makes its operations. The shop's job of that name tells
// which steps may be absent, and whether they form a chain. One that has left the shop may lack any.
func (o *outline) finishJob(j int) error {
	job, given := &o.jobs[j], o.steps[j]
	var known []jobshop.Operation
	if position, ok := o.knownJobs.Lookup(job.Name); ok {
		known = o.Shop.Job(position).Operations
	}
	routed := slices.ContainsFunc(known, func(op jobshop.Operation) bool { return op.Route != "" })
	branches := routed || slices.ContainsFunc(known, func(op jobshop.Operation) bool { return op.Parallel })
	if len(given) == 0 {
		job.Penalty = new(int64(0))
	}
	var steps []outlineStep
	add := func(op jobshop.Operation, step outlineStep) {
		op.Parallel = branches && len(steps) > 0
		job.Operations, steps = append(job.Operations, op), append(steps, step)
	}
	omit := func() {
		op := jobshop.Operation{Name: known[len(steps)].Name, Step: known[len(steps)].Step, Modes: []jobshop.Mode{{}}}
		add(op, outlineStep{placement: jobshop.Placement{Slot: jobshop.Slot{Machine: jobshop.Absent}}})
	}
	slices.SortStableFunc(given, func(a, b outlineStep) int { return cmp.Compare(a.entry.operation, b.entry.operation) })
	for i, step := range given {
		e := step.entry
		for routed && len(steps) < min(e.operation, len(known)) {
			omit()
		}
		if i > 0 && e.operation == given[i-1].entry.operation {
			return o.locate(e.at).Errorf("job %s, step %d appears twice", report.Quote(job.Name), e.operation+1)
		}
		if e.operation > len(steps) && known != nil {
			return o.locate(e.at).Errorf("the schedule lacks job %s, step %d", report.Quote(job.Name), len(steps)+1)
		}
		add(jobshop.Operation{Name: e.opName, Step: e.step, Modes: outlineMode(step.placement.Machine, e.end-e.start, step.placement.Helpers)}, step)
	}
	for len(steps) < len(known) && (len(given) == 0 || known[len(steps)].Route != "") {
		omit()
	}
	o.steps[j] = steps
	return nil
}

// history fixes what replanning kept, and returns nil for a plan that was not replanned.
func (o *outline) history() *flat.History {
	if o.now == nil {
		return nil
	}
	h := &flat.History{Now: *o.now, Opened: make([]int64, len(o.machines))}
	for j, steps := range o.steps {
		first := len(h.Ops)
		h.Ops = append(h.Ops, slices.Repeat([]flat.Record{{Machine: flat.NewOperation}}, len(steps))...)
		fixed := false // those before a kept one in its chain were fixed in the shop itself
		for k, step := range slices.Backward(steps) {
			op, e := &o.jobs[j].Operations[k], step.entry
			if e != nil && e.kept() {
				fixed, op.Family = true, e.past.family
				h.Ops[first+k] = e.past.Record.Record
				h.Ops[first+k].Machine = flat.NewOperation
				keepStaff(&h.Ops[first+k], step.placement)
			}
			if fixed {
				op.Fixed, op.FixedHelpers = new(step.placement.Slot), step.placement.Helpers
			}
			fixed = fixed && !op.Parallel
		}
	}
	return h
}
