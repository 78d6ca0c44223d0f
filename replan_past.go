package jobshop

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// removedSteps ends the name of the job that holds the started steps which a job no longer has.
// In their own job they would shift the positions by which the caller knows the others.
const removedSteps = " (removed steps)"

// withPast returns the matching of a shop that has the machines and operations of all work that has
// started. Work that an earlier replanning fixed is unfixed in it, unless it is over.
func (m *matching) withPast(now int64) (*matching, error) {
	was := m.before.times()
	removed := slices.DeleteFunc(m.unmatched(), func(op int32) bool { return was.Start[op] >= now })
	var machines []Machine
	for machine := range m.f.Machines {
		machines = append(machines, m.shop.Machine(machine))
	}
	numbers := slices.Clone(m.machines)
	for op, machine := range was.Machine {
		if slot := m.before.slot(int32(op)); placed(slot) && slot.Start < now && numbers[machine] < 0 {
			numbers[machine], machines = len(machines), append(machines, m.before.shop.Machine(int(machine)))
		}
	}
	loose := func(op int32) bool {
		// A copy of a replanned shop's jobs has lost the marks, but a file's schedule has no shop to copy.
		return m.keptBefore(op) && (m.f.Kept(op) || !m.before.shop.flat().Outline) && m.shop.fixedSlot(op).End > now && !m.f.Removed(int(m.f.Job[op]))
	}
	if len(removed) == 0 && len(machines) == m.f.Machines && !slices.ContainsFunc(m.f.Fixed, func(x flat.Fixed) bool { return loose(x.Op) }) {
		return m, nil
	}

	jobs := make([]Job, m.f.Jobs)
	for j := range jobs {
		jobs[j] = m.shop.Job(j)
		for op := m.f.Open[j] - 1; op >= m.f.First[j] && loose(op); op-- {
			jobs[j].Operations[op-m.f.First[j]].Fixed = nil
		}
	}
	jobs, sources := m.addRemoved(jobs, removed, numbers, now)
	shop, err := NewShop(machines, jobs)
	if err != nil {
		return nil, err
	}
	shop.name, shop.units = m.shop.name, m.shop.units
	whole := &matching{shop: shop, f: shop.flat(), before: m.before, old: NewTimetable(shop), machines: numbers, given: m.f}
	whole.source = slices.Concat(m.source, sources)
	for op, source := range whole.source {
		slot := Slot{-1, flat.MaxTime, flat.MaxTime}
		if source >= 0 {
			slot = m.before.slot(source)
			slot.Machine = numbers[slot.Machine]
		}
		whole.old.put(int32(op), slot)
	}
	return whole, nil
}

// keptBefore reports whether a fixed operation is one that an earlier replanning fixed.
func (m *matching) keptBefore(op int32) bool {
	source := m.source[op]
	return source >= 0 && m.old.slot(op) == m.shop.fixedSlot(op) &&
		(int(op) >= m.given.Ops || m.given.Kept(op) || m.before.shop.flat().Kept(source))
}

// addRemoved appends jobs for old operations, and returns their old numbers in their new order.
func (m *matching) addRemoved(jobs []Job, removed []int32, machines []int, now int64) (_ []Job, sources []int32) {
	before, was := m.before.shop, m.before.shop.flat()
	given := make(map[string]int, len(jobs))
	for j := range jobs {
		given[jobs[j].Name] = j + 1
	}
	var names []string
	steps := map[string][]int32{}
	for _, op := range removed {
		name := before.jobNames[was.Job[op]]
		for given[name] > 0 {
			name += removedSteps
		}
		if steps[name] = append(steps[name], op); len(steps[name]) == 1 {
			names = append(names, name)
		}
	}
	families := m.oldFamilies(removed)
	for _, name := range names {
		ops := steps[name]
		flat.SortByKey(ops, m.before.times().End)
		flat.SortByKey(ops, m.before.times().Start)
		job := Job{Name: name, Weight: new(int64(0))}
		for _, op := range ops {
			slot := m.before.slot(op)
			slot.Machine = machines[slot.Machine]
			job.Operations = append(job.Operations, Operation{
				Name: labelOf(before.opNames, op), Step: labelOf(before.opSteps, op), Labels: before.opLabels.of(int(op)),
				Family: families[op], Modes: []Mode{{Machine: slot.Machine, Duration: slot.End - slot.Start}}, Fixed: &slot,
			})
		}
		// A job cannot go on while a step of it is running.
		if j := given[strings.TrimSuffix(name, removedSteps)] - 1; j >= 0 && m.before.slot(ops[len(ops)-1]).End > now {
			jobs[j].After = append(jobs[j].After, len(jobs))
		}
		jobs, sources = append(jobs, job), append(sources, ops...)
	}
	return jobs, sources
}

// oldFamilies returns the families of removed operations. Where a file has not told one, and no setup
// names the job, the machine is taken to be set up as it was for the operation before.
func (m *matching) oldFamilies(removed []int32) map[int32]string {
	families, before := make(map[int32]string, len(removed)), m.before.shop
	for _, op := range removed {
		families[op] = before.familyOf(op)
	}
	if !before.flat().Outline || !m.f.Has.Setups {
		return families
	}
	known, named := make([]string, before.NumOperations()), map[string]bool{}
	for op, source := range m.source {
		if source >= 0 {
			known[source] = m.shop.familyOf(int32(op))
		}
	}
	for _, machine := range m.shop.machines {
		for _, setup := range machine.Setups {
			named[setup.From] = true
		}
	}
	for _, queue := range m.before.times().Queues() {
		last := ""
		for _, op := range queue {
			if family, ok := families[op]; ok && !named[family] && labelOf(before.opFamilies, op) == "" {
				families[op] = cmp.Or(last, family)
			}
			last = cmp.Or(known[op], families[op])
		}
	}
	return families
}

func (s *Shop) familyOf(op int32) string {
	return cmp.Or(labelOf(s.opFamilies, op), s.jobNames[s.flat().Job[op]])
}

// history returns what the replanned shop has to know of the old schedule.
func (r *replanner) history() *flat.History {
	h := &flat.History{Now: r.now, Opened: r.opened(), Ops: r.records()}
	was, oldSetups := r.before.shop.flat(), r.before.times().SetupTimes()
	for op := range int32(r.f.Ops) {
		if !r.pinned(op) || r.f.IsFixed(op) && !r.keptBefore(op) {
			continue
		}
		record, source := &h.Ops[op], r.source[op]
		record.Kept, record.Removed = true, int(op) >= r.given.Ops || r.given.Removed(int(r.f.Job[op]))
		switch {
		case was.Kept(source):
			record.Setup = was.History.Ops[source].Setup
		case was.Outline:
			record.Setup = flat.UnknownSetup
		default:
			record.Setup = oldSetups[source]
		}
	}
	return h
}

// opened returns when each machine was first ready. A later ready time is an edit, and leaves the
// past as it was.
func (r *replanner) opened() []int64 {
	opened := make([]int64, r.f.Machines)
	for m := range opened {
		if opened[m] = r.shop.machines[m].Ready; m < r.given.Machines {
			first, _ := r.given.Unready(m, opened[m])
			opened[m] = first.End
		}
	}
	was := r.before.shop.flat()
	for oldM, queue := range r.before.times().Queues() {
		m := r.machines[oldM]
		// An outline has no ready times, so only its work can show that one has been raised.
		if m >= 0 && (!was.Outline || len(queue) > 0 && r.before.times().Start[queue[0]] < opened[m]) {
			first, _ := was.Unready(oldM, r.before.shop.machines[oldM].Ready)
			opened[m] = min(opened[m], first.End)
		}
	}
	return opened
}
