package jsonfile

import (
	"bytes"
	"errors"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func Read(src *stream.Source, c *option.Set) (*jobshop.Shop, error) {
	if bytes.Count(src.Data, []byte(`"modes":`)) > jobshop.MaxOperations {
		return nil, report.OverLimit(jobshop.MaxOperations, "operations")
	}
	cur, err := NewCursor(src)
	if err != nil {
		return nil, err
	}
	if cur.peek() == '[' {
		return readRecords(cur, nil, c)
	}
	start, offsets := cur.At(), cur.Index()
	if offsets["data"] > 0 && offsets["version"] == 0 {
		return readRecords(cur, offsets, c)
	}
	if offsets["operations"] > 0 && offsets["jobs"] == 0 {
		return nil, report.Invalidf("this is a schedule, not a shop")
	}
	declared := cur.Header(offsets)
	if cur.Err != nil {
		return nil, cur.Err
	}
	units, err := measure.StartUnits(declared, c)
	if err != nil {
		return nil, err
	}
	var r nativeReader
	units, err = measure.Fit(units, func(s *measure.Scale) error {
		r = nativeReader{Cursor: CursorAt(src, start), scale: s, machineNumbers: map[string]int{}}
		r.readShop(offsets["machines"])
		return r.Err
	})
	if err != nil {
		return nil, err
	}
	var history *flat.History
	if r.replanned {
		r.padHistory(r.operations)
		history = &r.history
	}
	shop, err := parts.Resume(r.machines, r.jobs, history, false)
	if err != nil {
		return nil, r.locate(err)
	}
	return shop.WithName(r.name).WithUnits(units), nil
}

// nativeReader reads the native layout.
type nativeReader struct {
	*Cursor
	scale *measure.Scale

	name             string
	machines         []jobshop.Machine
	jobs             []jobshop.Job
	machineNumbers   map[string]int
	machineAt, jobAt []int
	after            []afterName
	operations       int
	history          flat.History
	replanned        bool

	spareOperations []jobshop.Operation
	spareModes      []jobshop.Mode
}

// afterName is a job's name that can only be looked up once all jobs are read.
type afterName struct {
	job, at int
	name    string
}

// keysOf lists an object's keys: the first, those of its stored fields, and the rest.
func keysOf(first string, of field.Owner, rest ...string) []string {
	keys := []string{first}
	for _, f := range field.Stored[of] {
		keys = append(keys, f.Spec().Key)
	}
	return append(keys, rest...)
}

var (
	machineKeys, jobKeys    = keysOf("name", field.OfMachine, "downtime", "shifts", "setups", "opened"), keysOf("name", field.OfJob, "after", "labels", "operations")
	operationKeys, modeKeys = keysOf("modes", field.OfOperation, "fixed", "labels", "history"), keysOf("machine", field.OfMode, "needs")
)

// readStored reads the stored field that has a key into a part.
func (r *nativeReader) readStored(of field.Owner, part any, key string) field.ID {
	f := field.Stored[of][slices.IndexFunc(field.Stored[of], func(f field.ID) bool { return f.Spec().Key == key })]
	v, at := field.Value{}, r.At()
	switch f.Spec().Kind {
	case field.Label:
		v.Text = r.Text()
	case field.Flag:
		if r.boolean() {
			v.N = 1
		}
	case field.Whole:
		v.N = r.Whole()
		if f == field.Batch && v.N == 0 || f == field.Lots && v.N == 0 {
			r.Failf(at, "%s must be at least 1", report.Quote(key))
		}
	case field.Money:
		var err error
		v.N, err = r.scale.Price(r.Amount())
		r.Fail(at, err)
	default:
		v.N = r.ticks(r.scale)
	}
	f.Put(part, v)
	return f
}

func (r *nativeReader) readShop(machinesAt int) {
	start := r.At()
	if machinesAt == 0 {
		r.Failf(start, `the field "machines" is missing`)
	}
	r.Seek(machinesAt)
	for at := range r.Items() {
		if len(r.machines) == jobshop.MaxMachines {
			r.Fail(at, report.OverLimit(jobshop.MaxMachines, "machines"))
		}
		machine := r.readMachine()
		r.machineNumbers[machine.Name] = len(r.machines)
		r.machines, r.machineAt = append(r.machines, machine), append(r.machineAt, at)
	}
	r.Seek(start)
	for key := range r.Fields("version", "name", "unit", "origin", "zone", "decimals", "now", "machines", "jobs") {
		switch key {
		case "name":
			r.name = r.Text()
		case "now":
			r.history.Now, r.replanned = r.ticks(r.scale), true
		case "jobs":
			for at := range r.Items() {
				r.jobs, r.jobAt = append(r.jobs, r.readJob()), append(r.jobAt, at)
			}
		default:
			r.Skip()
		}
	}
	r.linkJobs()
}

func (r *nativeReader) readMachine() (machine jobshop.Machine) {
	at, opened := r.At(), &machine.Ready
	for key := range r.Fields(machineKeys...) {
		switch key {
		case "opened":
			opened = new(r.ticks(r.scale))
		case "name":
			machine.Name = r.Text()
		case "downtime":
			machine.Downtime = r.readIntervals()
		case "shifts":
			machine.Shifts = r.readShifts()
		case "setups":
			for range r.Items() {
				machine.Setups = append(machine.Setups, r.readSetup())
			}
		default:
			r.readStored(field.OfMachine, &machine, key)
		}
	}
	if machine.Name == "" {
		r.Failf(at, "the machine has no name")
	}
	r.history.Opened = append(r.history.Opened, *opened)
	return machine
}

func (r *nativeReader) readShifts() (shifts jobshop.Shifts) {
	at := r.At()
	for key := range r.Fields("period", "open", "once") {
		switch key {
		case "period":
			shifts.Period = r.ticks(r.scale)
		case "once":
			shifts.Once = r.boolean()
		default:
			shifts.Open = r.readIntervals()
		}
	}
	if shifts.Period == 0 {
		r.Failf(at, `shifts need a "period" above 0`)
	}
	return shifts
}

func (r *nativeReader) readIntervals() (intervals []jobshop.Interval) {
	for at := range r.Items() {
		var ends [2]int64
		n := 0
		for range r.Items() {
			ends[n%2] = r.ticks(r.scale)
			n++
		}
		if n != 2 {
			r.Failf(at, "an interval is two numbers: [start, end]")
		}
		intervals = append(intervals, jobshop.Interval{Start: ends[0], End: ends[1]})
	}
	return intervals
}

func (r *nativeReader) readSetup() (setup jobshop.Setup) {
	at, timed := r.At(), false
	for key := range r.Fields("from", "to", "duration") {
		switch key {
		case "from":
			setup.From = r.Text()
		case "to":
			setup.To = r.Text()
		case "duration":
			setup.Duration, timed = r.ticks(r.scale), true
		}
	}
	if !timed || setup.To == "" {
		r.Failf(at, `a setup needs "to" and "duration"`)
	}
	return setup
}

func (r *nativeReader) readJob() (job jobshop.Job) {
	at := r.At()
	for key := range r.Fields(jobKeys...) {
		switch key {
		case "name":
			job.Name = r.Text()
		case "after":
			for at := range r.Items() {
				r.after = append(r.after, afterName{len(r.jobs), at, r.Text()})
			}
		case "labels":
			job.Labels = r.readLabels()
		case "operations":
			job.Operations = readAll(r, &r.spareOperations, r.readOperation)
		default:
			r.readStored(field.OfJob, &job, key)
		}
	}
	if job.Name == "" {
		r.Failf(at, "the job has no name")
	} else if len(job.Operations) == 0 {
		r.Failf(at, "job %s has no operations", report.Quote(job.Name))
	}
	return job
}

func (r *nativeReader) linkJobs() {
	if len(r.after) == 0 || r.Err != nil {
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
			r.Failf(after.at, "job %s comes after unknown job %s", report.Quote(job.Name), report.Quote(after.name))
		}
		job.After = append(job.After, j)
	}
}

// locate gives an error from NewShop the place of its machine, job or operation.
func (r *nativeReader) locate(err error) error {
	fault, ok := errors.AsType[*jobshop.InstanceError](err)
	switch {
	case ok && fault.Job >= 0:
		r.Seek(r.jobAt[fault.Job])
		if fault.Operation >= 0 {
			r.Seek(r.Index()["operations"])
			r.bracket()
			for range fault.Operation {
				r.Skip()
			}
		}
		return r.src.At(r.At()).Wrap(err)
	case ok && fault.Machine >= 0:
		return r.src.At(r.machineAt[fault.Machine]).Wrap(err)
	}
	return err
}
