// Package schedule reads and writes schedules as JSON and tables, and matches them to a shop.
package schedule

import (
	"cmp"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Document is the content of a format.Document.
type Document struct {
	jobshop.Result
	Algorithm string
}

// Plan is a schedule as a file gives it, before it is matched to a shop.
type Plan struct {
	file         string
	config       *option.Set
	Shop         *jobshop.Shop
	doc          Document
	hasObjective bool
	entries      []entry
	locate       func(at int) report.Place
	// claims holds the makespan and the cost that the file states.
	claims   map[string]int64
	declined []string // the jobs that the file names as such
	now      *int64   // when it was replanned
}

// entry is one operation's slot. A position that the file does not give is -1.
type entry struct {
	at                           int
	job, operation, machine      int
	jobName, opName, machineName string
	step                         string // the planner's own
	start, end                   int64
	with                         []helper
	setter                       *helper
	handovers                    []handover
	past                         *past
}

func (p *Plan) add(e entry) error {
	if len(p.entries) == jobshop.MaxOperations {
		return report.OverLimit(jobshop.MaxOperations, "operations")
	}
	p.entries = append(p.entries, e)
	return nil
}

// find goes by the name, or by the position if there is no name.
func find(what string, known *label.Roster, name string, position int) (int, error) {
	if name == "" {
		if position < 0 || position >= len(known.Names) {
			return 0, report.Invalidf("the shop has no %s %d: they go from 0 to %d", what, position, len(known.Names)-1)
		}
		return position, nil
	}
	if i, ok := known.Lookup(name); ok {
		return i, nil
	}
	if i, ok := known.LookupNumber(name); ok {
		return i, nil
	}
	return 0, report.Invalidf("the shop has no %s %s", what, report.Quote(name))
}

func rostersOf(shop *jobshop.Shop) (jobs, machines *label.Roster) {
	jobs, machines = &label.Roster{}, &label.Roster{}
	for j := range shop.NumJobs() {
		jobs.Add(shop.Job(j).Name)
	}
	for _, name := range machineNames(shop) {
		machines.Add(name)
	}
	return jobs, machines
}

// Match ties each entry to one operation of the shop.
func (p *Plan) Match() (Document, error) {
	if err := p.resume(); err != nil {
		return Document{}, err
	}
	jobs, machines := rostersOf(p.Shop)
	timetable, seen := jobshop.NewTimetable(p.Shop), make([]bool, p.Shop.NumOperations())
	named := make([][]jobshop.Operation, p.Shop.NumJobs())
	for _, e := range p.entries {
		j, jobErr := find("job", jobs, e.jobName, e.job)
		placement, placeErr := e.placement(func(what, name string, position int) (int, error) { return find(what, machines, name, position) })
		if err := cmp.Or(jobErr, placeErr); err != nil {
			return Document{}, p.locate(e.at).Wrap(err)
		}
		op := p.Shop.Number(j, e.operation)
		if op < 0 {
			return Document{}, p.locate(e.at).Errorf("job %s has no step %d", report.Quote(jobs.Names[j]), e.operation+1)
		}
		if seen[op] {
			return Document{}, p.locate(e.at).Errorf("job %s, step %d appears twice", report.Quote(jobs.Names[j]), e.operation+1)
		}
		if e.opName != "" && named[j] == nil {
			named[j] = p.Shop.Job(j).Operations
		}
		if e.opName != "" && named[j][e.operation].Name != "" && !label.SameName(e.opName, named[j][e.operation].Name) {
			return Document{}, p.locate(e.at).Errorf("job %s, step %d is %s in the shop, not %s",
				report.Quote(jobs.Names[j]), e.operation+1, report.Quote(named[j][e.operation].Name), report.Quote(e.opName))
		}
		seen[op] = true
		timetable.Place(j, e.operation, placement)
	}
	if err := p.omitUnseen(timetable, seen); err != nil {
		return Document{}, err
	}
	doc := p.doc
	if p.hasObjective {
		timetable.SetObjective(doc.Objective)
	}
	doc.Schedule, doc.Cost = timetable, doc.Objective.Cost(timetable)
	p.checkClaim("makespan", jobshop.Makespan(timetable))
	p.checkClaim("cost", doc.Cost)
	return doc, nil
}

// mayBeAbsent reports whether a schedule can leave an operation out. Validate tells whether it rightly does.
func mayBeAbsent(job *jobshop.Job, operation int) bool {
	return job.Penalty != nil || job.Operations[operation].Route != ""
}

// omitUnseen marks the operations that the file leaves out as absent.
func (p *Plan) omitUnseen(timetable *jobshop.Timetable, seen []bool) error {
	var job jobshop.Job
	loaded := -1
	for op := range seen {
		if seen[op] {
			continue
		}
		ref := p.Shop.Ref(op)
		if ref.Job != loaded {
			job, loaded = p.Shop.Job(ref.Job), ref.Job
		}
		if !mayBeAbsent(&job, ref.Operation) {
			return report.Place{File: p.file}.Errorf("the schedule lacks job %s, step %s", report.Quote(job.Name),
				cmp.Or(job.Operations[ref.Operation].Step, strconv.Itoa(ref.Operation+1)))
		}
		timetable.Set(ref.Job, ref.Operation, jobshop.Slot{Machine: jobshop.Absent})
	}
	return nil
}

func (p *Plan) checkClaim(what string, actual int64) {
	if claimed, ok := p.claims[what]; ok && claimed != actual {
		units := p.Shop.Units()
		report.Place{File: p.file}.Notef(p.config, "the %s is given as %s, and is %s", what, units.Format(claimed), units.Format(actual))
	}
}

// Read reads a schedule in any layout, in units that are fine enough for it and for the shop.
func Read(src *stream.Source, shop *jobshop.Shop, c *option.Set) (p *Plan, err error) {
	var read func(*Plan, *measure.Scale) error
	if src.IsJSON() {
		read, err = scheduleFromJSON(src, shop.Units())
	} else {
		read, err = scheduleFromTable(src, shop, c)
	}
	if err != nil {
		return nil, src.Whole().Wrap(err)
	}
	_, err = measure.Fit(shop.Units(), func(s *measure.Scale) (err error) {
		p = &Plan{file: src.File, config: c}
		if err = read(p, s); err == nil && !s.Coarse() {
			p.Shop, err = parts.Refine(shop, s)
		}
		return err
	})
	if err == nil && len(p.entries) == 0 && !flat.Of(shop).Has.Penalties {
		err = report.Invalidf("the schedule has no operations")
	}
	return p, src.Whole().Wrap(err)
}
