package textfile

import (
	"errors"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// project is what PSPLIB's and Patterson's files hold, while one is read.
type project struct {
	reading
	available  []int64 // by resource: first the renewable ones
	renewable  int
	release    int64
	activities []activity
}

type activity struct {
	at         int
	modes      []activityMode
	successors []int
}

type activityMode struct {
	duration int64
	demands  []int64 // by resource
}

func newProject(src *stream.Source, layout string) *project {
	return &project{reading: reading{src: src, words: words{data: src.Data}, layout: layout}}
}

// whole reads a whole number within limits.
func (p *project) whole(what string, least, most int64) int64 {
	a := p.number(what)
	if a.Decimals > 0 || a.Digits < least || a.Digits > most {
		p.failf("%s must be a whole number from %d to %d", what, least, most)
		return least
	}
	return a.Digits
}

func (p *project) amounts(what string, n int) (amounts []int64) {
	for len(amounts) < n && p.err == nil {
		amounts = append(amounts, p.whole(what, 0, jobshop.MaxAmount))
	}
	return amounts
}

func (p *project) readMode(resources int) activityMode {
	return activityMode{p.whole("a duration", 0, jobshop.MaxAmount), p.amounts("a demand", resources)}
}

func (p *project) readSuccessors() (successors []int) {
	for n := p.whole("the number of successors", 0, int64(p.jobs)); n > 0 && p.err == nil; n-- {
		successors = append(successors, int(p.whole("a successor", 1, int64(p.jobs))-1))
	}
	return successors
}

// readPatterson reads the numbers of activities and resources, the capacities, and for each activity
// its duration, demands and successors. Line ends do not count.
func readPatterson(src *stream.Source, part section) *project {
	p := newProject(src, option.Patterson)
	p.words = words{data: src.Data[:part.end], at: part.Start, wrapped: true}
	p.jobs = int(p.whole("the number of activities", 1, jobshop.MaxOperations))
	p.renewable = int(p.whole("the number of resources", 0, jobshop.MaxMachines-1))
	p.available = p.amounts("a capacity", p.renewable)
	for len(p.activities) < p.jobs && p.err == nil {
		if !p.seek() {
			p.failf("the first line gives %d activities, but only %d follow", p.jobs, len(p.activities))
		}
		a := activity{at: p.at}
		a.modes = []activityMode{p.readMode(p.renewable)}
		a.successors = p.readSuccessors()
		p.activities = append(p.activities, a)
	}
	if p.seek() {
		p.wordAt = p.at
		p.failf("the first line gives %d activities, but more follows them", p.jobs)
	}
	return p
}

// shop makes a job of each activity, a capacity of each renewable resource and a material of each other.
func (p *project) shop(c *option.Set) (*jobshop.Shop, error) {
	if p.err != nil {
		return nil, p.err
	}
	units, err := measure.StartUnits(jobshop.Units{}, c)
	if err != nil {
		return nil, err
	}
	var machines []jobshop.Machine
	var logistics jobshop.Logistics
	for r, amount := range p.available {
		if r < p.renewable {
			machines = append(machines, jobshop.Machine{Name: "R" + strconv.Itoa(r+1), Capacity: amount})
		} else {
			logistics.Materials = append(logistics.Materials, jobshop.Material{Name: "N" + strconv.Itoa(r-p.renewable+1), Stock: amount})
		}
	}
	machines = append(machines, jobshop.Machine{Name: "no resource", Capacity: int64(p.jobs)})
	jobs := make([]jobshop.Job, p.jobs)
	for j, a := range p.activities {
		jobs[j].Release, jobs[j].Operations = p.release, p.operationsOf(a)
		if jobs[j].Operations == nil {
			return nil, p.src.At(a.at).Wrap(report.Invalidf("activity %d demands more of a resource than there is", j+1))
		}
		for _, successor := range a.successors {
			jobs[successor].After = append(jobs[successor].After, j)
		}
	}
	shop, err := jobshop.NewShopWith(machines, jobs, logistics)
	if fault, ok := errors.AsType[*jobshop.InstanceError](err); ok && fault.Job >= 0 {
		return nil, p.src.At(p.activities[fault.Job].at).Wrap(err)
	} else if err != nil {
		return nil, err
	}
	return shop.WithUnits(units), nil
}

// operationsOf returns an operation for each mode that the capacities can bear. Several modes are
// routes, since each takes materials of its own.
func (p *project) operationsOf(a activity) (ops []jobshop.Operation) {
	for i, mode := range a.modes {
		fits := func(demand, capacity int64) bool { return demand <= capacity || mode.duration == 0 }
		if !slices.EqualFunc(mode.demands[:p.renewable], p.available[:p.renewable], fits) {
			continue
		}
		op := p.operationOf(mode)
		if len(a.modes) > 1 {
			op.Route = "mode " + strconv.Itoa(i+1)
		}
		ops = append(ops, op)
	}
	return ops
}

// operationOf runs a mode on the first resource that it demands, with the others as its helpers.
func (p *project) operationOf(given activityMode) (op jobshop.Operation) {
	mode := jobshop.Mode{Machine: p.renewable, Duration: given.duration}
	for r, demand := range given.demands {
		switch {
		case demand == 0:
		case r >= p.renewable:
			op.Takes = append(op.Takes, jobshop.Quantity{Material: r - p.renewable, Amount: demand})
		case given.duration == 0:
		case op.Size == nil:
			mode.Machine, op.Size = r, new(demand)
		default:
			mode.Needs = append(mode.Needs, jobshop.Need{Among: []int{r}, Amount: demand})
		}
	}
	op.Modes = []jobshop.Mode{mode}
	return op
}
