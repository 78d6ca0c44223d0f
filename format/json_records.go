package format

import (
	"cmp"
	"maps"
	"slices"

	"github.com/jobshop/jobshop"
)

// record is one mode in ScheduleOpt's layout, which numbers everything.
type record struct {
	at                      int
	job, operation, machine int
	duration                int64
}

// readRecords reads {"jobs": 6, "machines": 6, "data": [records]}, or the bare array.
func readRecords(start cursor, offsets map[string]int, c *config) (*jobshop.Shop, error) {
	units, err := startUnits(jobshop.Units{}, c)
	if err != nil {
		return nil, err
	}
	cur, name, jobCount, machineCount := start, "", 0, 0
	var unused []string
	for _, field := range slices.Sorted(maps.Keys(offsets)) {
		switch cur.at = offsets[field]; field {
		case "instance":
			name = cur.text()
		case "jobs":
			jobCount = cur.position()
		case "machines":
			machineCount = cur.position()
		case "data":
			start.at = cur.at
		case "family", "family_long", "year": // where the instance comes from
		default:
			if cur.peek() == '[' || cur.peek() == '{' {
				cur.fail(cur.at, unsupportedf("the field %s may hold rules, and cannot be read", quote(field)))
			}
			unused = append(unused, field)
		}
	}
	if cur.err != nil {
		return nil, cur.err
	}
	var records []record
	units, err = fit(units, func(s *scale) error {
		cur = start
		records = cur.records(s)
		return cur.err
	})
	if err != nil {
		return nil, err
	}
	if len(unused) > 0 {
		cur.src.notef(c, "fields not used: %s", list(unused))
	}
	shop, err := shopOfRecords(cur.src, records, jobCount, machineCount)
	if err != nil {
		return nil, err
	}
	return shop.WithName(name).WithUnits(units), nil
}

func (c *cursor) records(s *scale) (records []record) {
	for at := range c.items() {
		r, given := record{at: at}, 0
		for field := range c.fields("job", "operation", "machine", "duration") {
			switch given++; field {
			case "job":
				r.job = c.position()
			case "operation":
				r.operation = c.position()
			case "machine":
				r.machine = c.position()
			case "duration":
				if r.duration = c.ticks(s); r.duration < 0 {
					c.failf(at, "the duration is negative")
				}
			}
		}
		if given < 4 {
			c.failf(at, `a record needs "job", "operation", "machine" and "duration"`)
		}
		records = append(records, r)
	}
	return records
}

// shopOfRecords checks the records against the counts, which are 0 if the file gives none.
func shopOfRecords(src *source, records []record, jobCount, machineCount int) (*jobshop.Shop, error) {
	if len(records) == 0 {
		return nil, invalidf("the shop has no jobs")
	}
	byMachine := func(a, b record) int { return cmp.Compare(a.machine, b.machine) }
	lowest, highest, first := slices.MinFunc(records, byMachine), slices.MaxFunc(records, byMachine), 0
	if lowest.machine > 0 && highest.machine == machineCount {
		first = 1
	}
	switch machineCount = cmp.Or(machineCount, highest.machine+1); {
	case machineCount > jobshop.MaxMachines:
		return nil, overLimit(jobshop.MaxMachines, "machines")
	case highest.machine-first >= machineCount:
		return nil, src.at(highest.at).errorf("unknown machine %d: the file gives %d machines", highest.machine, machineCount)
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
		return nil, invalidf("the file gives %d jobs, but has records of %d", jobCount, len(jobs))
	}
	return jobshop.NewShop(make([]jobshop.Machine, machineCount), jobs)
}
