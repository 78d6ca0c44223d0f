package jobshoptest

import (
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
)

// draft is a copy of a shop's parts.
type draft struct {
	machines []jobshop.Machine
	jobs     []jobshop.Job
	jobshop.Logistics
}

func draftOf(shop *jobshop.Shop) *draft {
	s := &draft{Logistics: shop.Logistics()}
	for m := range shop.NumMachines() {
		s.machines = append(s.machines, shop.Machine(m))
	}
	for j := range shop.NumJobs() {
		s.jobs = append(s.jobs, shop.Job(j))
	}
	return s
}

// operations yields every operation of the draft.
func (s *draft) operations(yield func(*jobshop.Operation) bool) {
	for _, job := range s.jobs {
		for k := range job.Operations {
			if !yield(&job.Operations[k]) {
				return
			}
		}
	}
}

// amend adds the features from Keep on, for one machine or job at a time. A change that would make the
// shop invalid, such as a link that closes a circle, is left out.
func (d *drawer) amend(shop *jobshop.Shop) *jobshop.Shop {
	machines, jobs := shop.NumMachines(), shop.NumJobs()
	for _, rule := range []struct {
		feature Feature
		count   int
		change  func(s *draft, i int)
	}{
		{Keep, jobs, d.keep}, {Capacities, machines, d.capacity},
		{Setters, machines, d.setters}, {Handovers, jobs, d.handovers}, {Parallel, jobs, d.parallel},
		{Routes, jobs, d.routes}, {Links, jobs, d.links}, {Travel, 1, d.travel}, {Penalties, jobs, d.penalty},
		{Materials, 2, d.material}, {Labels, jobs, d.labels},
	} {
		for i := 0; i < rule.count && d.has(rule.feature); i++ {
			s := draftOf(shop)
			rule.change(s, i)
			if amended, err := jobshop.NewShopWith(s.machines, s.jobs, s.Logistics); err == nil {
				shop = amended
			}
		}
	}
	return shop
}

func (d *drawer) amount(lo, hi int) int64 { return int64(d.between(lo, hi)) }

func (d *drawer) keep(s *draft, j int) {
	for k := range s.jobs[j].Operations {
		s.jobs[j].Operations[k].Keep = d.chance(2)
	}
}

func (d *drawer) capacity(s *draft, m int) {
	machine := &s.machines[m]
	if machine.Batch > 0 || !d.chance(2) {
		return
	}
	whole := d.between(1, 4)
	machine.Capacity, machine.Setups = int64(whole), nil
	for len(machine.Away) < 2 && d.chance(3) {
		start := d.time(0, 20)
		machine.Away = append(machine.Away, jobshop.Absence{Start: start, End: start + d.time(1, 10), Amount: d.amount(1, whole)})
	}
	most := whole // of one load
	if d.chance(2) {
		lowest := d.levels(machine)
		if !d.scarce {
			most = int(lowest)
		}
	}
	for o := range s.operations {
		for _, mode := range o.Modes {
			if mode.Machine == m && !d.baked(*o) && d.chance(2) {
				o.Size = new(int64(most - d.between(0, most)))
			}
			for i, need := range mode.Needs {
				if slices.Contains(need.Among, m) && d.chance(2) {
					mode.Needs[i].Amount = d.amount(1, most)
				}
			}
		}
	}
}

// levels gives each shift of a capacity its own level, and returns the lowest. One without shifts gets a
// day and a night.
func (d *drawer) levels(machine *jobshop.Machine) int64 {
	shifts := &machine.Shifts
	if shifts.Period == 0 {
		day := d.time(longestWork, 14)
		shifts.Period = day + d.time(1, 9)
		shifts.Open = []jobshop.Interval{{End: day}, {Start: day, End: shifts.Period}}
	}
	for range shifts.Open {
		level := machine.Capacity - d.amount(0, int(machine.Capacity))
		if !d.scarce {
			level = max(1, level)
		}
		shifts.Levels = append(shifts.Levels, level)
	}
	return slices.Min(shifts.Levels)
}

// setters has a machine set up by new people, or by others that could help.
func (d *drawer) setters(s *draft, m int) {
	if len(s.machines[m].Setups) == 0 || d.chance(4) {
		return
	}
	var setters []int
	for h, helper := range s.machines {
		if len(helper.Setups) == 0 && helper.Batch == 0 && (d.scarce || helper.Shifts.Period == 0) && len(setters) < 2 && !d.chance(3) {
			setters = append(setters, h)
		}
	}
	if len(setters) == 0 {
		person := d.machine()
		person.Setups = nil
		if !d.scarce {
			person.Shifts = jobshop.Shifts{}
		}
		setters, s.machines = []int{len(s.machines)}, append(s.machines, person)
	}
	if d.scarce || s.machines[m].Shifts.Period == 0 {
		s.machines[m].Setters = setters
	}
}

func (d *drawer) handovers(s *draft, j int) {
	for _, o := range s.jobs[j].Operations {
		for _, mode := range o.Modes {
			for i, need := range mode.Needs {
				mode.Needs[i].Handover = need.For == 0 && !d.chance(4)
			}
		}
	}
}

func (d *drawer) parallel(s *draft, j int) {
	for k := 1; k < len(s.jobs[j].Operations); k++ {
		o := &s.jobs[j].Operations[k]
		o.Parallel = d.chance(2)
		if o.Parallel && o.Fixed == nil && d.has(FixedWork) && d.chance(4) {
			start := d.time(0, 4)
			o.Fixed = &jobshop.Slot{Machine: o.Modes[0].Machine, Start: start, End: start + d.time(0, 6)}
		}
	}
}

// routes may interleave the steps of a job's routes with each other and with those that name none.
func (d *drawer) routes(s *draft, j int) {
	first := d.between(0, 2)
	for k := range s.jobs[j].Operations {
		o := &s.jobs[j].Operations[k]
		o.Route = []string{"a", "b", "", "c"}[(first+k+d.between(0, 1))%4]
		if o.Fixed != nil && o.Route != "" {
			o.Route = "a"
		}
	}
}

func (d *drawer) links(s *draft, j int) {
	for k := range s.jobs[j].Operations {
		o := &s.jobs[j].Operations[k]
		for len(o.After) < 2 && d.chance(3) {
			ref := jobshop.Ref{Job: d.between(0, len(s.jobs)-1)}
			if ref.Job != j {
				ref.Operation = d.between(0, len(s.jobs[ref.Job].Operations)-1)
			} else if k > 0 {
				ref.Operation = d.between(0, k-1)
			} else {
				break
			}
			o.After = append(o.After, ref)
		}
	}
}

func (d *drawer) travel(s *draft, _ int) {
	var sites []string
	for m := range s.machines {
		site := s.machines[m].Name
		if d.chance(2) {
			site = "hall " + strconv.Itoa(d.between(1, 2))
			s.machines[m].Site = site
		}
		if !slices.Contains(sites, site) {
			sites = append(sites, site)
		}
	}
	for _, from := range sites {
		for _, to := range sites {
			if from != to && !d.chance(3) || d.chance(6) {
				s.Travel = append(s.Travel, jobshop.Trip{From: from, To: to, Duration: d.time(0, 5)})
			}
		}
	}
	for o := range s.operations {
		if o.MaxWait != nil && d.chance(2) {
			o.MaxWait = new(*o.MaxWait + d.time(0, 5))
		}
	}
}

func (d *drawer) penalty(s *draft, j int) {
	if !d.chance(3) {
		s.jobs[j].Penalty = new(d.time(0, 30))
	}
}

// material adds one whose total supply covers all that is taken. Only in a scarce shop does what
// operations give count towards that.
func (d *drawer) material(s *draft, _ int) {
	var material jobshop.Material
	var lacking int64
	for o := range s.operations {
		if d.chance(3) {
			q := jobshop.Quantity{Material: len(s.Materials), Amount: d.amount(1, 3)}
			o.Takes, lacking = append(o.Takes, q), lacking+q.Amount
		}
		if d.chance(4) {
			q := jobshop.Quantity{Material: len(s.Materials), Amount: d.amount(1, 3)}
			o.Gives = append(o.Gives, q)
			if d.scarce && !d.chance(3) {
				lacking -= q.Amount
			}
		}
	}
	material.Stock = d.amount(0, 3)
	for lacking -= material.Stock; lacking > 0 || d.chance(6); {
		delivery := jobshop.Delivery{Time: d.time(0, 30), Amount: d.amount(1, 4)}
		material.Deliveries, lacking = append(material.Deliveries, delivery), lacking-delivery.Amount
	}
	if d.has(Labels) {
		material.Name = "part " + strconv.Itoa(len(s.Materials)+1)
		material.Decimals = d.between(0, 2)
	}
	s.Materials = append(s.Materials, material)
}

func (d *drawer) labels(s *draft, j int) {
	job := &s.jobs[j]
	job.Name = "order " + strconv.Itoa(j+1)
	if d.chance(2) {
		job.Labels = []jobshop.Label{{Name: "Customer", Value: "customer " + strconv.Itoa(d.between(1, 3))}}
	}
	for k := range job.Operations {
		o := &job.Operations[k]
		o.Name, o.Step = "task "+strconv.Itoa(k+1), strconv.Itoa(10*(k+1))
		if d.chance(3) {
			o.Labels = []jobshop.Label{{Name: "Drawing", Value: "sheet " + strconv.Itoa(d.between(1, 3))}}
		}
	}
}
