package format

import "github.com/jobshop/jobshop"

// eachTime visits every time in a shop.
func eachTime(machines []jobshop.Machine, jobs []jobshop.Job, visit func(*int64)) {
	for m := range machines {
		machine := &machines[m]
		visit(&machine.Ready)
		visit(&machine.Shifts.Period)
		for _, intervals := range [][]jobshop.Interval{machine.Downtime, machine.Shifts.Open} {
			for i := range intervals {
				visit(&intervals[i].Start)
				visit(&intervals[i].End)
			}
		}
		for i := range machine.Setups {
			visit(&machine.Setups[i].Duration)
		}
	}
	for j := range jobs {
		job := &jobs[j]
		if visit(&job.Release); job.Due != nil {
			visit(job.Due)
		}
		for k := range job.Operations {
			op := &job.Operations[k]
			if visit(&op.Lag); op.Fixed != nil {
				visit(&op.Fixed.Start)
				visit(&op.Fixed.End)
			}
			for i := range op.Modes {
				visit(&op.Modes[i].Duration)
			}
		}
	}
}

func partsOf(shop *jobshop.Shop) (machines []jobshop.Machine, jobs []jobshop.Job) {
	for m := range shop.NumMachines() {
		machines = append(machines, shop.Machine(m))
	}
	for j := range shop.NumJobs() {
		jobs = append(jobs, shop.Job(j))
	}
	return machines, jobs
}

// rescaled returns a shop's parts in the scale's units.
func rescaled(shop *jobshop.Shop, s *scale) (machines []jobshop.Machine, jobs []jobshop.Job, err error) {
	was := shop.Units()
	machines, jobs = partsOf(shop)
	eachTime(machines, jobs, func(t *int64) {
		if err == nil {
			*t, err = s.ticks(amount{*t, was.Decimals, was.Unit}.reduced())
		}
	})
	return machines, jobs, err
}

// refine returns the shop in the scale's units.
func refine(shop *jobshop.Shop, s *scale) (*jobshop.Shop, error) {
	if was := shop.Units(); was.Decimals == s.units.Decimals && was.Unit == s.units.Unit {
		return shop, nil
	}
	machines, jobs, err := rescaled(shop, s)
	if err != nil {
		return nil, err
	}
	refined, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		return nil, err
	}
	return refined.WithName(shop.Name()).WithUnits(s.units), nil
}
