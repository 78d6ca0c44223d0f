package draft

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// draft is a shop while its tables are read.
type draft struct {
	logistics jobshop.Logistics

	*cell.Reader
	book   *book
	survey *survey

	machines  []jobshop.Machine
	jobs      []*draftJob
	unordered []*draftJob // routings that no order takes
	begun     *draftJob   // the latest to get its first step
	// lines holds the jobs that the table of jobs makes of one name, and routed those that take the
	// operations of one name. The names are folded.
	lines, routed map[string][]*draftJob

	machineNames, jobNames, families label.Roster
	declared                         int // machines that were listed before the operations
	machineAt                        []report.Place
	groups                           map[string][]int // by folded name
	groupNames                       []string
	listed                           *speller         // of the declared machines and the groups
	operators                        map[int]bool     // the machines that a column of people names
	roster                           *table.Table     // of shifts, by person
	hasWeeks                         bool             // some machine has shifts that repeat
	efficiencies                     map[int]*big.Rat // by machine
	people                           []int            // listed on a sheet of their own
	rates                            map[int]rate     // by machine
	rotas                            map[int]*rota    // by machine

	setters     map[int]bool
	setterCells []setterCell // of the tables of machines
	hiring      bool         // the names that are resolved are those of setters
	routeNames  label.Roster
	waits       []wait
	stock       stock

	machineLists                           map[string]lists.List // by cell
	crews                                  map[crewCell][][]int
	steps, modes, choices, calendarEntries int
}

type draftJob struct {
	jobshop.Job
	at    report.Place
	steps []draftStep
	// stated holds where each of the job's own fields was given.
	stated          map[field.ID]report.Place
	after           string
	family, product string
	quantity        *measure.Amount
	quantities      bool        // its rows give different ones
	continued       bool        // some of its rows leave its name out
	linked          bool        // its steps wait only for those that they name
	operationAt     map[int]int // by line, in a shop with links
}

// draftStep is one row's share of an operation.
type draftStep struct {
	jobshop.Operation
	stated  [field.NumFields]bool // the stored fields that it gives; a flag's no counts
	order   float64
	number  string // the order as it is written
	line    int
	id      string // what other rows call it, folded
	product string
	due     *int64 // if the job's rows give several
	// With a transfer quantity, that as a share of the quantity, and the most that a setup is of a duration.
	firstLot, setupShare *big.Rat
	links                string // the cell that names the operations before it, or after it
	takes, gives         []component
	lock                 *lock
	apart                bool // it is no alternative to the other rows of its step
}

func (d *draft) build() {
	b := d.book
	d.lines, d.routed, d.groups, d.rates = map[string][]*draftJob{}, map[string][]*draftJob{}, map[string][]int{}, map[int]rate{}
	d.machineLists, d.crews, d.rotas = map[string]lists.List{}, map[crewCell][][]int{}, map[int]*rota{}
	d.setters = map[int]bool{}
	d.operators, d.efficiencies = map[int]bool{}, map[int]*big.Rat{}
	if b.base != nil {
		d.adopt(b.base)
	}
	for _, t := range b.side[field.Machines] {
		d.readMachines(t)
	}
	d.readStock()
	jobs := b.jobs()
	if jobs != nil && jobs.Has(field.Job) {
		d.readJobs(jobs)
	}
	listed := len(d.jobs)
	switch {
	case b.operations != nil:
		d.readOperations(b.operations)
	case b.times != nil:
		d.readMatrices(b.times, b.routes)
	}
	if jobs != nil && !jobs.Has(field.Job) {
		d.readUnheadedJobs(jobs)
	}
	d.findSetters()
	d.checkPeople()
	d.checkIdle()
	d.finishJobs(listed)
	d.finishMaterials()
	d.checkPriorities()
	if b.base == nil {
		d.noteLookalikes("machines", d.machineNames.Names)
		d.noteLookalikes("jobs", d.jobNames.Names)
	}
	d.applyRates()
	d.readEach(field.Setups, d.readSetups)
	d.readEach(field.Downtime, d.readDowntime)
	d.readEach(field.Shifts, d.readShifts)
	d.finishShifts()
	d.finishCapacities()
	d.finishLocks()
	d.readTravel()
}

// readEach reads the tables of a kind whose rows apply to machines.
func (d *draft) readEach(kind field.Table, read func(*table.Table, *subjects)) {
	for _, t := range d.book.side[kind] {
		if d.Err == nil {
			s := d.subjectsOf(t)
			read(t, s)
			s.finish()
		}
	}
}

// plainJobs returns the jobs as they stand. They share their operations with the draft.
func (d *draft) plainJobs() []jobshop.Job {
	jobs := make([]jobshop.Job, len(d.jobs))
	for j, job := range d.jobs {
		jobs[j] = job.Job
	}
	return jobs
}

func (d *draft) adopt(shop *jobshop.Shop) {
	machines, jobs, logistics, err := parts.Rescaled(shop, d.Scale)
	d.Fail(report.Place{}, err)
	d.machines, d.declared, d.machineAt = machines, len(machines), make([]report.Place, len(machines))
	for _, machine := range machines {
		d.machineNames.Add(machine.Name)
	}
	d.logistics = logistics
	parts.EachPrice(jobs, func(price *int64) { *price = cmp.Or(*price, unpriced) })
	for _, job := range jobs {
		d.jobNames.Add(job.Name)
		d.jobs = append(d.jobs, &draftJob{Job: job})
	}
}

// machine returns a machine's number, and adds it if it is new.
func (d *draft) machine(name string, at report.Place) int {
	m, ok := d.machineNames.Lookup(name)
	if ok {
		return m
	}
	if len(d.machines) == jobshop.MaxMachines {
		d.Fail(at, report.OverLimit(jobshop.MaxMachines, "machines"))
	}
	d.machines, d.machineAt = append(d.machines, jobshop.Machine{Name: strings.Clone(name)}), append(d.machineAt, at)
	return d.machineNames.Add(name)
}

func (d *draft) job(name string, at report.Place) *draftJob {
	j, ok := d.jobNames.Lookup(name)
	if !ok {
		j, d.jobs = d.jobNames.Add(name), append(d.jobs, &draftJob{Job: jobshop.Job{Name: strings.Clone(name)}, at: at})
	}
	return d.jobs[j]
}

func (d *draft) sortMachines(jobs []jobshop.Job) {
	position, machines, places := make([]int, len(d.machines)), slices.Clone(d.machines), slices.Clone(d.machineAt)
	order, used := parts.ImpliedOrder(machines, jobs), make([]bool, len(machines))
	for _, m := range order {
		used[m] = true
	}
	for m := range machines { // those of a product that nobody has ordered
		if !used[m] {
			order = append(order, m)
		}
	}
	for m, was := range order {
		position[was], d.machines[m], d.machineAt[m] = m, machines[was], places[was]
	}
	parts.EachMachine(jobs, func(m *int) { *m = position[*m] })
	for _, machine := range d.machines {
		for i, setter := range machine.Setters {
			machine.Setters[i] = position[setter]
		}
	}
}

func (d *draft) shop() (*jobshop.Shop, error) {
	jobs := d.plainJobs()
	if d.declared == 0 {
		d.sortMachines(jobs)
	}
	shop, err := jobshop.NewShopWith(d.machines, jobs, d.logistics)
	fault, ok := errors.AsType[*jobshop.InstanceError](err)
	switch {
	case !ok || d.book.base != nil:
	case fault.Job >= 0 && fault.Operation >= 0:
		err = d.locate(&d.jobs[fault.Job].steps[fault.Operation], err)
	case fault.Job >= 0:
		err = d.jobs[fault.Job].at.Wrap(err)
	case fault.Machine >= 0:
		err = d.machineAt[fault.Machine].Wrap(err)
	}
	return shop, err
}

// locate gives what NewShop says of an operation its line, and a way out if it is too long for a shift.
func (d *draft) locate(step *draftStep, err error) error {
	if message := err.Error(); !step.Resumable && strings.Contains(message, "working time") && !strings.Contains(message, "oven") {
		err = fmt.Errorf(`%w; if it may pause until the next shift, put yes in a column "Can pause", or give --pause for all work`, err)
	}
	return d.book.main().At(step.line, 0).Wrap(err)
}
