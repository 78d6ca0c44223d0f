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

// roster finds jobs or machines by name: exactly, or else ignoring case and spaces.
type roster struct {
	what          string
	names         []string
	exact, folded map[string]int
}

func newRoster(what string, n int, name func(int) string) *roster {
	r := &roster{what: what, exact: make(map[string]int, n)}
	for i := range n {
		r.names = append(r.names, name(i))
		r.exact[r.names[i]] = i
	}
	return r
}

func (r *roster) lookup(name string) (int, bool) {
	if i, ok := r.exact[name]; ok {
		return i, true
	}
	if r.folded == nil {
		r.folded = map[string]int{}
		for i, name := range r.names {
			if _, twice := r.folded[fold(name)]; twice {
				i = -1
			}
			r.folded[fold(name)] = i
		}
	}
	i, ok := r.folded[fold(name)]
	return i, ok && i >= 0
}

// find goes by the name, or by the position if there is no name.
func (r *roster) find(name string, position int) (int, error) {
	if name == "" {
		if position < 0 || position >= len(r.names) {
			return 0, invalidf("the shop has no %s %d: they go from 0 to %d", r.what, position, len(r.names)-1)
		}
		return position, nil
	}
	if i, ok := r.lookup(name); ok {
		return i, nil
	}
	return 0, invalidf("the shop has no %s %s", r.what, quote(name))
}

// spell returns the shop's name for what the file means, or the file's if the shop has none.
func (r *roster) spell(name string, position int) (string, error) {
	i, err := r.find(name, position)
	if err == nil {
		return r.names[i], nil
	}
	if name != "" {
		return name, nil
	}
	return "", err
}

func (p *plan) rosters() (jobs, machines *roster) {
	return newRoster("job", p.shop.NumJobs(), func(j int) string { return p.shop.Job(j).Name }),
		newRoster("machine", p.shop.NumMachines(), func(m int) string { return p.shop.Machine(m).Name })
}

// document matches each entry to one operation of the shop.
func (p *plan) document() (Document, error) {
	jobs, machines := p.rosters()
	timetable, seen := jobshop.NewTimetable(p.shop), make([]bool, p.shop.NumOperations())
	for _, e := range p.entries {
		j, jobErr := jobs.find(e.jobName, e.job)
		m, machineErr := machines.find(e.machineName, e.machine)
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
		job, jobErr := knownJobs.spell(e.jobName, e.job)
		machine, machineErr := knownMachines.spell(e.machineName, e.machine)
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
