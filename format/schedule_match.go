package format

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
)

// plan is a schedule as a file gives it, before it is matched to a shop.
type plan struct {
	file    string
	config  *config
	shop    *jobshop.Shop
	doc     Document
	entries []entry
	locate  func(at int) place
	// claims holds the makespan and the cost that the file states.
	claims map[string]int64
}

// entry is one operation's slot. A position that the file does not give is -1.
type entry struct {
	at                           int
	job, operation, machine      int
	jobName, opName, machineName string
	start, end                   int64
}

func (p *plan) add(e entry) error {
	if len(p.entries) == jobshop.MaxOperations {
		return overLimit(jobshop.MaxOperations, "operations")
	}
	p.entries = append(p.entries, e)
	return nil
}

// spell returns the shop's name for what the file means, or the file's if the shop has none.
func spell(what string, known *roster, name string, position int) (string, error) {
	i, err := find(what, known, name, position)
	if err == nil {
		return known.names[i], nil
	}
	if name != "" {
		return name, nil
	}
	return "", err
}

// find goes by the name, or by the position if there is no name.
func find(what string, known *roster, name string, position int) (int, error) {
	if name == "" {
		if position < 0 || position >= len(known.names) {
			return 0, invalidf("the shop has no %s %d: they go from 0 to %d", what, position, len(known.names)-1)
		}
		return position, nil
	}
	if i, ok := known.lookup(name); ok {
		return i, nil
	}
	if i, ok := known.lookupNumber(name); ok {
		return i, nil
	}
	return 0, invalidf("the shop has no %s %s", what, quote(name))
}

func (p *plan) rosters() (jobs, machines *roster) {
	jobs, machines = &roster{}, &roster{}
	for j := range p.shop.NumJobs() {
		jobs.add(p.shop.Job(j).Name)
	}
	for _, name := range machineNames(p.shop) {
		machines.add(name)
	}
	return jobs, machines
}

// document matches each entry to one operation of the shop.
func (p *plan) document() (Document, error) {
	jobs, machines := p.rosters()
	timetable, seen := jobshop.NewTimetable(p.shop), make([]bool, p.shop.NumOperations())
	named := make([][]jobshop.Operation, p.shop.NumJobs())
	for _, e := range p.entries {
		j, jobErr := find("job", jobs, e.jobName, e.job)
		m, machineErr := find("machine", machines, e.machineName, e.machine)
		if err := cmp.Or(jobErr, machineErr); err != nil {
			return Document{}, p.locate(e.at).wrap(err)
		}
		op := p.shop.Number(j, e.operation)
		if op < 0 {
			return Document{}, p.locate(e.at).errorf("job %s has no step %d", quote(jobs.names[j]), e.operation+1)
		}
		if seen[op] {
			return Document{}, p.locate(e.at).errorf("job %s, step %d appears twice", quote(jobs.names[j]), e.operation+1)
		}
		if e.opName != "" && named[j] == nil {
			named[j] = p.shop.Job(j).Operations
		}
		if e.opName != "" && named[j][e.operation].Name != "" && !sameName(e.opName, named[j][e.operation].Name) {
			return Document{}, p.locate(e.at).errorf("job %s, step %d is %s in the shop, not %s",
				quote(jobs.names[j]), e.operation+1, quote(named[j][e.operation].Name), quote(e.opName))
		}
		seen[op] = true
		timetable.Set(j, e.operation, jobshop.Slot{Machine: m, Start: e.start, End: e.end})
	}
	if op := slices.Index(seen, false); op >= 0 {
		ref := p.shop.Ref(op)
		return Document{}, place{file: p.file}.errorf("the schedule lacks job %s, step %d", quote(jobs.names[ref.Job]), ref.Operation+1)
	}
	doc := p.doc
	doc.Schedule, doc.Cost = timetable, doc.Objective.Cost(timetable)
	p.checkClaim("makespan", jobshop.Makespan(timetable))
	p.checkClaim("cost", doc.Cost)
	return doc, nil
}

func (p *plan) checkClaim(what string, actual int64) {
	if claimed, ok := p.claims[what]; ok && claimed != actual {
		units := p.shop.Units()
		place{file: p.file}.notef(p.config, "the %s is given as %s, and is %s", what, units.Format(claimed), units.Format(actual))
	}
}

// standalone returns the entries as a schedule of a shop that holds just them.
func (p *plan) standalone() (*jobshop.Timetable, error) {
	knownJobs, knownMachines := p.rosters()
	var jobs []jobshop.Job
	var machines []jobshop.Machine
	jobNumbers, machineNumbers := map[string]int{}, map[string]int{}
	entries := slices.Clone(p.entries)
	for i := range entries {
		e := &entries[i]
		job, jobErr := spell("job", knownJobs, e.jobName, e.job)
		machine, machineErr := spell("machine", knownMachines, e.machineName, e.machine)
		if err := cmp.Or(jobErr, machineErr); err != nil {
			return nil, p.locate(e.at).wrap(err)
		}
		if e.start < 0 {
			return nil, p.locate(e.at).errorf("the operation starts before time 0: keep the --origin that the schedule was made with")
		}
		if e.end < e.start {
			return nil, p.locate(e.at).errorf("the operation ends before it starts")
		}
		var ok bool
		if e.job, ok = jobNumbers[job]; !ok {
			e.job, jobNumbers[job], jobs = len(jobs), len(jobs), append(jobs, jobshop.Job{Name: job})
		}
		if e.machine, ok = machineNumbers[machine]; !ok {
			e.machine, machineNumbers[machine], machines = len(machines), len(machines), append(machines, jobshop.Machine{Name: machine})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.operation, b.operation) })
	for _, e := range entries {
		job := &jobs[e.job]
		if next := len(job.Operations); e.operation < next {
			return nil, p.locate(e.at).errorf("job %s, step %d appears twice", quote(job.Name), e.operation+1)
		} else if e.operation > next {
			return nil, p.locate(e.at).errorf("the schedule lacks job %s, step %d", quote(job.Name), next+1)
		}
		modes := []jobshop.Mode{{Machine: e.machine, Duration: e.end - e.start}}
		job.Operations = append(job.Operations, jobshop.Operation{Name: e.opName, Modes: modes})
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		return nil, place{file: p.file}.wrap(err)
	}
	timetable := jobshop.NewTimetable(shop.WithName(p.shop.Name()).WithUnits(p.shop.Units()))
	for _, e := range entries {
		timetable.Set(e.job, e.operation, jobshop.Slot{Machine: e.machine, Start: e.start, End: e.end})
	}
	return timetable, nil
}
