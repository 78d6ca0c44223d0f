package jobshoptest

import (
	"errors"
	"slices"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
)

// addRules gives a drawn shop the features that a Config has to ask for.
func (d *drawer) addRules(jobs []jobshop.Job) {
	for m := range d.machines {
		if d.sometimes(Ovens) {
			d.machines[m].Batch = int64(d.between(2, 4))
		}
	}
	helpers := d.addHelpers()
	for j := range jobs {
		job, work := &jobs[j], jobs[j].Release
		for k := range job.Operations {
			o := &job.Operations[k]
			d.staff(o, helpers)
			d.limit(o, work)
			work += o.Modes[0].Duration + o.Lag
		}
		for k := range job.Operations {
			if d.sometimes(Lots) && !slices.ContainsFunc(job.Operations[k:min(k+2, len(job.Operations))], d.baked) {
				job.Operations[k].Lots = d.between(1, 4)
			}
		}
		if d.sometimes(Deadlines) {
			job.Deadline = new(work + d.time(0, 60))
		}
	}
}

func (d *drawer) baked(o jobshop.Operation) bool {
	return slices.ContainsFunc(o.Modes, func(m jobshop.Mode) bool { return d.machines[m.Machine].Batch > 0 })
}

// addHelpers adds people, and returns them with some of the machines that could help too.
func (d *drawer) addHelpers() (helpers []int) {
	if !d.has(Helpers) {
		return nil
	}
	for m := range d.machines {
		if machine := &d.machines[m]; machine.Batch == 0 && len(machine.Setups) == 0 && d.chance(4) {
			helpers = append(helpers, m)
		}
	}
	for range d.between(1, 3) {
		person := d.machine()
		person.Setups = nil
		helpers, d.machines = append(helpers, len(d.machines)), append(d.machines, person)
	}
	return helpers
}

func (d *drawer) staff(o *jobshop.Operation, helpers []int) {
	if (d.has(Helpers) || d.has(Prices)) && d.chance(4) {
		o.Modes = append(o.Modes, jobshop.Mode{Machine: o.Modes[0].Machine, Duration: d.time(1, longestWork)})
		if d.chance(3) {
			o.Modes[len(o.Modes)-1].Duration = o.Modes[0].Duration
		}
	}
	for i := range o.Modes {
		mode := &o.Modes[i]
		if d.sometimes(Prices) {
			mode.Price = d.time(0, 9)
		}
		if machine := &d.machines[mode.Machine]; machine.Batch > 0 {
			if mode.Duration = min(mode.Duration, longestWork*d.unit); len(machine.Setups) > 0 && o.Family == "" || d.chance(4) {
				o.Family = family(d.between(1, 2))
			}
			continue
		}
		for len(helpers) > 0 && len(mode.Needs) < 2 && d.chance(2+len(mode.Needs)) {
			need := jobshop.Need{Among: rapid.Permutation(helpers).Draw(d.t, "helpers")[:d.between(1, min(2, len(helpers)))]}
			if d.chance(3) {
				need.For = d.time(1, 5)
			}
			mode.Needs = append(mode.Needs, need)
		}
	}
	if d.baked(*o) && d.chance(2) {
		o.Size = new(int64(2 - d.between(0, 2)))
	}
	if o.Fixed != nil && d.sometimes(Helpers) {
		o.FixedHelpers = helpers[len(helpers)-1:]
	}
}

// limit gives windows, waits and blocking to an operation that has so much work of its job before it.
func (d *drawer) limit(o *jobshop.Operation, work int64) {
	if d.has(EarliestStarts) && d.chance(3) {
		o.Earliest = d.time(0, 25)
	}
	if d.has(LatestStarts) && d.chance(4) {
		o.Latest = new(max(o.Earliest, work) + d.time(0, 40))
	}
	if d.sometimes(LongestWaits) {
		o.MaxWait = new(o.Lag + d.time(0, 5))
	}
	o.Blocking = d.sometimes(Blocking)
}

// build drops the needs of any operation whose helpers can never work with its machines.
func (d *drawer) build(jobs []jobshop.Job) *jobshop.Shop {
	for {
		shop, err := jobshop.NewShop(d.machines, jobs)
		if err == nil {
			return shop
		}
		var modes []jobshop.Mode
		if e, ok := errors.AsType[*jobshop.InstanceError](err); ok && e.Operation >= 0 {
			modes = jobs[e.Job].Operations[e.Operation].Modes
		}
		i := slices.IndexFunc(modes, func(m jobshop.Mode) bool { return len(m.Needs) > 0 })
		if i < 0 {
			d.t.Fatalf("generated an invalid shop: %v", err)
		}
		modes[i].Needs = modes[i].Needs[:len(modes[i].Needs)-1]
	}
}
