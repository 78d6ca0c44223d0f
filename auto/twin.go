package auto

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// twin is a shop that stands for the run's, with its machines and some or all of its operations.
type twin struct {
	shop *jobshop.Shop
	of   *jobshop.Shop
	ops  []int32 // by its own operations, those that they stand for
}

// newTwin returns the shop of the operations that it keeps, with each job changed; or nil if that is no shop.
// It must keep something of each job that another waits for.
func newTwin(shop *jobshop.Shop, keeps func(op int32) bool, edit func(*jobshop.Job)) *twin {
	t := &twin{of: shop}
	var jobs []jobshop.Job
	places, refs := make([]int, shop.NumJobs()), make([]jobshop.Ref, shop.NumOperations()) // in the twin
	for j := range places {
		job := shop.Job(j)
		all := job.Operations
		places[j], job.Operations = len(jobs), nil
		for k, o := range all {
			if op := int32(shop.Number(j, k)); keeps(op) {
				refs[op] = jobshop.Ref{Job: len(jobs), Operation: len(job.Operations)}
				job.Operations, t.ops = append(job.Operations, o), append(t.ops, op)
			}
		}
		if job.Operations != nil {
			jobs = append(jobs, job)
		}
	}
	for j := range jobs {
		job := &jobs[j]
		job.After = renumbered(job.After, func(other int) (int, bool) { return places[other], true })
		for k := range job.Operations {
			job.Operations[k].After = renumbered(job.Operations[k].After, func(ref jobshop.Ref) (jobshop.Ref, bool) {
				op := shop.Number(ref.Job, ref.Operation)
				return refs[op], keeps(int32(op))
			})
		}
		edit(job)
	}
	machines := make([]jobshop.Machine, shop.NumMachines())
	for m := range machines {
		machines[m] = shop.Machine(m)
	}
	made, err := jobshop.NewShopWith(machines, jobs, shop.Logistics())
	if err != nil {
		return nil
	}
	t.shop = made.WithUnits(shop.Units())
	return t
}

func renumbered[T any](old []T, renumber func(T) (_ T, stays bool)) (list []T) {
	for _, item := range old {
		if item, stays := renumber(item); stays {
			list = append(list, item)
		}
	}
	return list
}

// inward returns a schedule that does the twin's work as one of the twin's own.
func (t *twin) inward(s *jobshop.Timetable) *jobshop.Timetable {
	own := jobshop.NewTimetable(t.shop)
	for op, other := range t.ops {
		flat.TimesOf(own).CopyOperation(int32(op), flat.TimesOf(s), other)
	}
	return own
}

// outward is the opposite of inward.
func (t *twin) outward(own *jobshop.Timetable) *jobshop.Timetable {
	s := jobshop.NewTimetable(t.of)
	for op := range int32(t.of.NumOperations()) {
		flat.TimesOf(s).Omit(op)
	}
	for op, other := range t.ops {
		flat.TimesOf(s).CopyOperation(other, flat.TimesOf(own), int32(op))
	}
	return s
}

// from returns the options for a search of the twin that begins at a schedule of the run, and offers it what it finds.
func (t *twin) from(run *jobshop.Run, start *jobshop.Timetable) []jobshop.Option {
	return []jobshop.Option{jobshop.WithStart(t.inward(start)), offering(run, t.outward)}
}

// offering makes a search of another problem offer its schedules to a run.
func offering(run *jobshop.Run, outward func(*jobshop.Timetable) *jobshop.Timetable) jobshop.Option {
	return jobshop.WithHooks(jobshop.Hooks{OnImprove: func(_ jobshop.Progress, s jobshop.Schedule) {
		if theirs, err := jobshop.TimetableOf(s); err == nil {
			run.Offer(outward(theirs))
		}
	}})
}
