package jsonfile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// record is one mode in ScheduleOpt's layout, which numbers everything.
type record struct {
	at                      int
	job, operation, machine int
	duration                int64
}

// readRecords reads {"jobs": 6, "machines": 6, "data": [records]}, or the bare array.
func readRecords(cur *Cursor, offsets map[string]int, c *option.Set) (*jobshop.Shop, error) {
	units, err := measure.StartUnits(jobshop.Units{}, c)
	if err != nil {
		return nil, err
	}
	start, name, jobCount, machineCount := 0, "", 0, 0
	var unused []string
	for _, key := range slices.Sorted(maps.Keys(offsets)) {
		cur.Seek(offsets[key])
		switch key {
		case "instance":
			name = cur.Text()
		case "jobs":
			jobCount = cur.Position()
		case "machines":
			machineCount = cur.Position()
		case "data":
			start = offsets[key]
		case "family", "family_long", "year": // where the instance comes from
		default:
			if cur.peek() == '[' || cur.peek() == '{' {
				cur.Fail(cur.At(), report.Unsupportedf("the field %s may hold rules, and cannot be read", report.Quote(key)))
			}
			unused = append(unused, key)
		}
	}
	if cur.Err != nil {
		return nil, cur.Err
	}
	var records []record
	units, err = measure.Fit(units, func(s *measure.Scale) error {
		cur = CursorAt(cur.src, start)
		records = cur.records(s)
		return cur.Err
	})
	if err != nil {
		return nil, err
	}
	if len(unused) > 0 {
		cur.src.Notef(c, "fields not used: %s", report.List(unused))
	}
	shop, err := shopOfRecords(cur.src, records, jobCount, machineCount)
	if err != nil {
		return nil, err
	}
	return shop.WithName(name).WithUnits(units), nil
}

func (c *Cursor) records(s *measure.Scale) (records []record) {
	for at := range c.Items() {
		r, given := record{at: at}, 0
		for key := range c.Fields("job", "operation", "machine", "duration") {
			switch given++; key {
			case "job":
				r.job = c.Position()
			case "operation":
				r.operation = c.Position()
			case "machine":
				r.machine = c.Position()
			case "duration":
				if r.duration = c.ticks(s); r.duration < 0 {
					c.Failf(at, "the duration is negative")
				}
			}
		}
		if given < 4 {
			c.Failf(at, `a record needs "job", "operation", "machine" and "duration"`)
		}
		records = append(records, r)
	}
	return records
}

// shopOfRecords checks the records against the counts, which are 0 if the file gives none.
func shopOfRecords(src *stream.Source, records []record, jobCount, machineCount int) (*jobshop.Shop, error) {
	if len(records) == 0 {
		return nil, report.Invalidf("the shop has no jobs")
	}
	byMachine := func(a, b record) int { return cmp.Compare(a.machine, b.machine) }
	lowest, highest, first := slices.MinFunc(records, byMachine), slices.MaxFunc(records, byMachine), 0
	if lowest.machine > 0 && highest.machine == machineCount {
		first = 1
	}
	switch machineCount = cmp.Or(machineCount, highest.machine+1); {
	case machineCount > jobshop.MaxMachines:
		return nil, report.OverLimit(jobshop.MaxMachines, "machines")
	case highest.machine-first >= machineCount:
		return nil, src.At(highest.at).Errorf("unknown machine %d: the file gives %d machines", highest.machine, machineCount)
	}
	slices.SortStableFunc(records, func(a, b record) int {
		return cmp.Or(cmp.Compare(a.job, b.job), cmp.Compare(a.operation, b.operation))
	})
	var jobs []jobshop.Job
	for i, r := range records {
		newJob := i == 0 || r.job != records[i-1].job
		if newJob {
			jobs = append(jobs, jobshop.Job{})
		}
		job := &jobs[len(jobs)-1]
		if newJob || r.operation != records[i-1].operation {
			job.Operations = append(job.Operations, jobshop.Operation{})
		}
		op := &job.Operations[len(job.Operations)-1]
		op.Modes = append(op.Modes, jobshop.Mode{Machine: r.machine - first, Duration: r.duration})
	}
	if jobCount > 0 && jobCount != len(jobs) {
		return nil, report.Invalidf("the file gives %d jobs, but has records of %d", jobCount, len(jobs))
	}
	return jobshop.NewShop(make([]jobshop.Machine, machineCount), jobs)
}
