package schedule

import (
	"cmp"
	"maps"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/jsonfile"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// replannedAt heads the column of a table that marks the rows which replanning kept.
const replannedAt = "Replanned at"

// asReported heads the column that marks those of them whose times the floor has told.
const asReported = "As reported"

func (s *scheduleSheets) toldMark(op int) sheet.Cell {
	f := s.times.Shop
	return tabulate.When(f.Kept(int32(op)) && f.History.Ops[op].Told, tabulate.TextCell("yes"))
}

func (s *scheduleSheets) keptMark(op int) sheet.Cell {
	if !s.times.Shop.Kept(int32(op)) {
		return sheet.Cell{}
	}
	return s.Moment(s.shop.Now())
}

// takeMoments is takeColumn for times, which share the shop's unit if that is not known.
func takeMoments(t *table.Table, r *cell.Reader, header string) int {
	column := takeColumn(t, header)
	if column >= 0 && r.Scale.Units.Unit == 0 {
		t.Headings[column].Unit = 0
	}
	return column
}

func (p *Plan) readMark(row *cell.Row, column, told int, e *entry) {
	if column < 0 || !row.Given(column) {
		return
	}
	now := row.Moment(column, false)
	if p.now != nil && *p.now != now {
		row.FailAt(column, "the time of replanning differs from that of the rows above")
	}
	p.now, e.past = &now, new(past)
	e.past.Record.Record = flat.Record{Kept: true, Told: row.Flag(told) > 0, Setup: flat.UnknownSetup, Machine: flat.NewOperation}
}

// past is what a replanned schedule says of an entry.
type past struct {
	jsonfile.Record
	family string
}

func (e *entry) kept() bool { return e.past != nil && e.past.Kept }

func (e *entry) record() jsonfile.Record {
	if e.past == nil {
		return jsonfile.Record{Record: flat.Record{Machine: flat.NewOperation}}
	}
	return e.past.Record
}

// staff returns all who serve an entry.
func (e *entry) staff() []helper {
	all := slices.Clone(e.with)
	if e.setter != nil {
		all = append(all, *e.setter)
	}
	for _, h := range e.handovers {
		all = append(all, h.to)
	}
	return all
}

// keepStaff gives the record of a kept entry the setter and the handovers of its placement.
func keepStaff(record *flat.Record, p jobshop.Placement) {
	record.Setter, record.Handovers = nil, nil
	if p.Setter != nil {
		record.Setter = new(int32(*p.Setter))
	}
	for _, h := range p.Handovers {
		record.Handovers = append(record.Handovers, flat.Handover{Need: int32(h.Need), To: int32(h.To), At: h.At})
	}
	slices.SortStableFunc(record.Handovers, func(a, b flat.Handover) int { return cmp.Compare(a.At, b.At) })
}

// withKeptStaff returns the times with the setters and handovers that the history holds.
func withKeptStaff(t *flat.Times) *flat.Times {
	if t.Shop.History == nil {
		return t
	}
	all := *t
	all.Setter, all.Handovers = make([]int32, t.Shop.Ops), maps.Clone(t.Handovers)
	for op := range int32(t.Shop.Ops) {
		all.Setter[op] = t.SetterOf(op)
		if record := &t.Shop.History.Ops[op]; t.Shop.Kept(op) {
			all.Setter[op] = *cmp.Or(record.Setter, new(int32(flat.Nobody)))
			all.SetHandovers(op, record.Handovers)
		}
	}
	return &all
}

// reachBack counts the plan's times from the earliest of them, if that lies before the shop's origin.
// It returns by how many ticks they have grown.
func (p *Plan) reachBack() (ticks int64) {
	if p.Shop.Units().Origin.IsZero() {
		return 0
	}
	for _, e := range p.entries {
		ticks = max(ticks, -e.start)
	}
	if p.now != nil {
		ticks = max(ticks, -*p.now)
		*p.now += ticks
	}
	for i := range p.entries {
		e := &p.entries[i]
		e.start, e.end = e.start+ticks, e.end+ticks
		for k := range e.handovers {
			e.handovers[k].at += ticks
		}
	}
	return ticks
}

// resume turns the plan's shop into the one that replanning made of it: the kept entries are fixed,
// with the jobs and machines that only they need. It leaves all other faults for Match to name.
func (p *Plan) resume() error {
	if p.now == nil {
		return nil
	}
	earlier, err := p.Shop.WithEarlierOrigin(p.reachBack())
	if err != nil {
		return err
	}
	if earlier != p.Shop { // the file's figures count from an origin of its own
		p.Shop, p.claims = earlier, nil
	}
	given := flat.Of(p.Shop)
	if given.History != nil && given.Now == *p.now {
		return nil
	}
	machines, jobs := parts.Of(p.Shop)
	h := &flat.History{Now: *p.now}
	for m := range machines {
		first, _ := given.Unready(m, machines[m].Ready)
		h.Opened = append(h.Opened, first.End)
	}
	jobNames, machineNames := rostersOf(p.Shop)
	entries := slices.Clone(p.entries)
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.operation, b.operation) })
	records := map[jobshop.Ref]flat.Record{}
	addMachine := func(name string) int {
		machines, h.Opened = append(machines, jobshop.Machine{Name: name}), append(h.Opened, 0)
		return machineNames.Add(name)
	}
	for _, e := range entries {
		j, jobErr := find("job", jobNames, e.jobName, e.job)
		m, machineErr := find("machine", machineNames, e.machineName, e.machine)
		if jobErr != nil && (!e.kept() || e.jobName == "" || e.operation > 0) || machineErr != nil && (!e.kept() || e.machineName == "") {
			continue
		}
		if jobErr != nil {
			j, jobs = jobNames.Add(e.jobName), append(jobs, jobshop.Job{Name: e.jobName, Weight: new(int64(0))})
		}
		if machineErr != nil {
			m = addMachine(e.machineName)
		}
		for _, helper := range e.staff() {
			if _, err := find("helper", machineNames, helper.name, helper.position); err != nil && e.kept() && helper.name != "" {
				addMachine(helper.name)
			}
		}
		with, _ := e.findHelpers(machineNames)
		record, ops := e.record().Resolve(machineNames.Lookup), &jobs[j].Operations
		if record.Removed = j >= given.Jobs; record.Removed && e.kept() && e.operation == len(*ops) {
			*ops = append(*ops, jobshop.Operation{Name: e.opName, Step: e.step, Family: e.past.family, Modes: []jobshop.Mode{{Machine: m, Duration: e.end - e.start}}})
		}
		if e.kept() && e.operation < len(*ops) && (*ops)[e.operation].Fixed == nil {
			(*ops)[e.operation].Fixed = &jobshop.Slot{Machine: m, Start: e.start, End: e.end}
			(*ops)[e.operation].FixedHelpers = with
			for _, used := range append([]int{m}, with...) {
				if e.start < min(e.end, h.Opened[used]) { // its ready time has been raised since
					h.Opened[used] = 0
				}
			}
		}
		lookUp := func(what, name string, position int) (int, error) { return find(what, machineNames, name, position) }
		if placement, err := e.placement(lookUp); e.kept() && err == nil {
			keepStaff(&record, placement)
		}
		records[jobshop.Ref{Job: j, Operation: e.operation}] = record
	}
	for j, job := range jobs {
		for k := range job.Operations {
			record, ok := records[jobshop.Ref{Job: j, Operation: k}]
			if !ok && !mayBeAbsent(&job, k) {
				return nil
			} else if !ok {
				record.Machine = flat.NewOperation
			}
			h.Ops = append(h.Ops, record)
		}
	}
	shop, err := parts.Resume(machines, jobs, p.Shop.Logistics(), h, false)
	if err != nil {
		return report.Place{File: p.file}.Wrap(err)
	}
	p.Shop = shop.WithName(p.Shop.Name()).WithUnits(p.Shop.Units())
	return nil
}
