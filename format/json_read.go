package format

import (
	"bytes"
	"errors"

	"github.com/jobshop/jobshop"
)

func readJSON(src *source, c *config) (*jobshop.Shop, error) {
	if bytes.Count(src.data, []byte(`"modes":`)) > jobshop.MaxOperations {
		return nil, overLimit(jobshop.MaxOperations, "operations")
	}
	cur, err := newCursor(src)
	if err != nil {
		return nil, err
	}
	if cur.peek() == '[' {
		return readRecords(*cur, nil, c)
	}
	start, offsets := cur.at, cur.index()
	if offsets["data"] > 0 && offsets["version"] == 0 {
		return readRecords(*cur, offsets, c)
	}
	if offsets["operations"] > 0 && offsets["jobs"] == 0 {
		return nil, invalidf("this is a schedule, not a shop")
	}
	declared := cur.header(offsets)
	if cur.err != nil {
		return nil, cur.err
	}
	units, err := startUnits(declared, c)
	if err != nil {
		return nil, err
	}
	var r nativeReader
	units, err = fit(units, func(s *scale) error {
		r = nativeReader{cursor: cursor{src: src, at: start}, scale: s, machineNumbers: map[string]int{}}
		r.readShop(offsets["machines"])
		return r.err
	})
	if err != nil {
		return nil, err
	}
	shop, err := jobshop.NewShop(r.machines, r.jobs)
	if err != nil {
		return nil, r.locate(err)
	}
	return shop.WithName(r.name).WithUnits(units), nil
}

// nativeReader reads the native layout.
type nativeReader struct {
	cursor
	scale *scale

	name             string
	machines         []jobshop.Machine
	jobs             []jobshop.Job
	machineNumbers   map[string]int
	machineAt, jobAt []int
	after            []afterName
	operations       int
}

// afterName is a job's name that can only be looked up once all jobs are read.
type afterName struct {
	job, at int
	name    string
}

func (r *nativeReader) readShop(machinesAt int) {
	start := r.at
	if machinesAt == 0 {
		r.failf(start, `the field "machines" is missing`)
	}
	r.at = machinesAt
	for at := range r.items() {
		if len(r.machines) == jobshop.MaxMachines {
			r.fail(at, overLimit(jobshop.MaxMachines, "machines"))
		}
		machine := r.readMachine()
		r.machineNumbers[machine.Name] = len(r.machines)
		r.machines, r.machineAt = append(r.machines, machine), append(r.machineAt, at)
	}
	r.at = start
	for field := range r.fields("version", "name", "unit", "origin", "decimals", "machines", "jobs") {
		switch field {
		case "name":
			r.name = r.text()
		case "jobs":
			for at := range r.items() {
				r.jobs, r.jobAt = append(r.jobs, r.readJob()), append(r.jobAt, at)
			}
		default:
			r.skip()
		}
	}
	r.linkJobs()
}

func (r *nativeReader) readMachine() (machine jobshop.Machine) {
	at := r.at
	for field := range r.fields("name", "ready", "downtime", "shifts", "setups") {
		switch field {
		case "name":
			machine.Name = r.text()
		case "ready":
			machine.Ready = r.ticks(r.scale)
		case "downtime":
			machine.Downtime = r.readIntervals()
		case "shifts":
			machine.Shifts = r.readShifts()
		case "setups":
			for range r.items() {
				machine.Setups = append(machine.Setups, r.readSetup())
			}
		}
	}
	if machine.Name == "" {
		r.failf(at, "the machine has no name")
	}
	return machine
}

func (r *nativeReader) readShifts() (shifts jobshop.Shifts) {
	at := r.at
	for field := range r.fields("period", "open") {
		if field == "period" {
			shifts.Period = r.ticks(r.scale)
		} else {
			shifts.Open = r.readIntervals()
		}
	}
	if shifts.Period == 0 {
		r.failf(at, `shifts need a "period" above 0`)
	}
	return shifts
}

func (r *nativeReader) readIntervals() (intervals []jobshop.Interval) {
	for at := range r.items() {
		var ends [2]int64
		n := 0
		for range r.items() {
			ends[n%2] = r.ticks(r.scale)
			n++
		}
		if n != 2 {
			r.failf(at, "an interval is two numbers: [start, end]")
		}
		intervals = append(intervals, jobshop.Interval{Start: ends[0], End: ends[1]})
	}
	return intervals
}

func (r *nativeReader) readSetup() (setup jobshop.Setup) {
	at, timed := r.at, false
	for field := range r.fields("from", "to", "duration") {
		switch field {
		case "from":
			setup.From = r.text()
		case "to":
			setup.To = r.text()
		case "duration":
			setup.Duration, timed = r.ticks(r.scale), true
		}
	}
	if !timed || setup.To == "" {
		r.failf(at, `a setup needs "to" and "duration"`)
	}
	return setup
}

func (r *nativeReader) readJob() (job jobshop.Job) {
	at := r.at
	for field := range r.fields("name", "release", "due", "weight", "after", "operations") {
		switch field {
		case "name":
			job.Name = r.text()
		case "release":
			job.Release = r.ticks(r.scale)
		case "due":
			job.Due = new(r.ticks(r.scale))
		case "weight":
			job.Weight = new(r.whole())
		case "after":
			for at := range r.items() {
				r.after = append(r.after, afterName{len(r.jobs), at, r.text()})
			}
		case "operations":
			for range r.items() {
				job.Operations = append(job.Operations, r.readOperation())
			}
		}
	}
	if job.Name == "" {
		r.failf(at, "the job has no name")
	} else if len(job.Operations) == 0 {
		r.failf(at, "job %s has no operations", quote(job.Name))
	}
	return job
}

func (r *nativeReader) readOperation() (op jobshop.Operation) {
	at := r.at
	if r.operations++; r.operations > jobshop.MaxOperations {
		r.fail(at, overLimit(jobshop.MaxOperations, "operations"))
	}
	for field := range r.fields("modes", "name", "family", "lag", "resumable", "fixed") {
		switch field {
		case "name":
			op.Name = r.text()
		case "family":
			op.Family = r.text()
		case "lag":
			op.Lag = r.ticks(r.scale)
		case "resumable":
			op.Resumable = r.boolean()
		case "modes":
			for range r.items() {
				op.Modes = append(op.Modes, r.readMode())
			}
		case "fixed":
			op.Fixed = new(r.readSlot())
		}
	}
	if len(op.Modes) == 0 {
		r.failf(at, `the operation has no "modes", so no machine can do it`)
	}
	return op
}

func (r *nativeReader) readMode() (mode jobshop.Mode) {
	at, given := r.at, 0
	for field := range r.fields("machine", "duration") {
		if given++; field == "machine" {
			mode.Machine = r.readMachineName()
		} else {
			mode.Duration = r.ticks(r.scale)
		}
	}
	if given < 2 {
		r.failf(at, `a mode needs "machine" and "duration"`)
	}
	return mode
}

func (r *nativeReader) readSlot() (slot jobshop.Slot) {
	at, given := r.at, 0
	for field := range r.fields("machine", "start", "end") {
		switch given++; field {
		case "machine":
			slot.Machine = r.readMachineName()
		case "start":
			slot.Start = r.ticks(r.scale)
		case "end":
			slot.End = r.ticks(r.scale)
		}
	}
	if given < 3 {
		r.failf(at, `"fixed" needs "machine", "start" and "end"`)
	}
	return slot
}

func (r *nativeReader) readMachineName() int {
	at := r.at
	name := r.bytes()
	m, ok := r.machineNumbers[string(name)]
	if !ok && r.err == nil {
		var names []string
		for _, machine := range r.machines {
			names = append(names, machine.Name)
		}
		r.failf(at, "unknown machine %s: the machines are %s", quote(name), list(names))
	}
	return m
}

func (r *nativeReader) linkJobs() {
	if len(r.after) == 0 || r.err != nil {
		return
	}
	numbers := make(map[string]int, len(r.jobs))
	for j, job := range r.jobs {
		numbers[job.Name] = j
	}
	for _, after := range r.after {
		job := &r.jobs[after.job]
		j, ok := numbers[after.name]
		if !ok {
			r.failf(after.at, "job %s comes after unknown job %s", quote(job.Name), quote(after.name))
		}
		job.After = append(job.After, j)
	}
}

// locate gives an error from NewShop the place of its machine, job or operation.
func (r *nativeReader) locate(err error) error {
	fault, ok := errors.AsType[*jobshop.InstanceError](err)
	switch {
	case ok && fault.Job >= 0:
		r.at = r.jobAt[fault.Job]
		if fault.Operation >= 0 {
			r.at = r.index()["operations"]
			r.token()
			for range fault.Operation {
				r.skip()
			}
		}
		return r.src.at(r.at).wrap(err)
	case ok && fault.Machine >= 0:
		return r.src.at(r.machineAt[fault.Machine]).wrap(err)
	}
	return err
}
