package replan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// removedSteps ends the name of the job that holds the started steps which a job no longer has.
// In their own job they would shift the positions by which the caller knows the others.
const removedSteps = " (removed steps)"

// withPast returns the matching of a shop that has the machines, helpers and operations of all work that has
// started. Work that an earlier replanning fixed is unfixed in it, unless it is over and its job
// has no report.
func (m *Matching) withPast(now int64, reports []Report) (*Matching, error) {
	reported := map[int32]bool{}
	for _, report := range reports {
		reported[m.f.Job[report.Op]] = true
	}
	was := m.before
	removed := slices.DeleteFunc(m.Unmatched(), func(op int32) bool { return was.Start[op] >= now })
	machines, numbers := slices.Clone(m.shop.Machines), slices.Clone(m.machines)
	recall := func(machine int32) {
		if numbers[machine] < 0 {
			gone := m.before.Shop.Machines[machine]
			gone.Setters = nil
			numbers[machine], machines = len(machines), append(machines, gone)
		}
	}
	for op, machine := range was.Machine {
		if slot := m.before.slot(int32(op)); placed(slot) && slot.Start < now {
			recall(machine)
			for _, helper := range was.Helpers(int32(op)) {
				recall(helper)
			}
			for _, h := range spec.PlacementOf(was.Times, int32(op)).Handovers {
				if h.At < now {
					recall(int32(h.To))
				}
			}
		}
	}
	loose := func(op int32) bool {
		// A copy of a replanned shop's jobs has lost the marks, but a file's schedule has no shop to copy.
		return m.keptBefore(op) && (m.f.Kept(op) || !m.before.Shop.Flat.Outline) &&
			(m.shop.FixedSlot(op).End > now || m.shop.FixedSlot(op).Start >= m.f.Now && m.f.Kept(op) || reported[m.f.Job[op]]) && !m.f.Removed(int(m.f.Job[op]))
	}
	if len(removed) == 0 && len(machines) == m.f.Machines && !slices.ContainsFunc(m.f.Fixed, func(x flat.Fixed) bool { return loose(x.Op) }) {
		return m, nil
	}

	jobs := make([]spec.Job, m.f.Jobs)
	for j := range jobs {
		jobs[j] = new(spec.Buffer).Read(m.shop, j)
		held := false // by a later step of its chain that stays fixed
		for op := m.f.Last(int32(j)); op >= m.f.First[j]; op-- {
			o := &jobs[j].Operations[op-m.f.First[j]]
			if o.Fixed != nil && !held && loose(op) {
				o.Fixed, o.FixedHelpers = nil, nil
			}
			held = (held || o.Fixed != nil) && !o.Parallel
		}
	}
	jobs, sources := m.addRemoved(jobs, removed, numbers, now)
	shop, err := spec.Compile(spec.Lists{Machines: machines, Jobs: jobs}, m.shop.Logistics)
	if err != nil {
		return nil, err
	}
	shop.Clock = m.shop.Clock
	whole := &Matching{shop: shop, f: shop.Flat, before: m.before, machines: numbers, given: m.f, Source: slices.Concat(m.Source, sources)}
	whole.Jobs = m.Jobs
	whole.layOver()
	return whole, nil
}

// keptBefore reports whether a fixed operation is one that an earlier replanning fixed.
func (m *Matching) keptBefore(op int32) bool {
	source := m.Source[op]
	return source >= 0 && m.Old.slot(op) == m.shop.FixedSlot(op) &&
		(int(op) >= m.given.Ops || m.given.Kept(op) || m.before.Shop.Flat.Kept(source))
}

// addRemoved appends jobs for old operations, and returns their old numbers in their new order.
func (m *Matching) addRemoved(jobs []spec.Job, removed []int32, machines []int, now int64) (_ []spec.Job, sources []int32) {
	before, was := m.before.Shop, m.before.Shop.Flat
	given := make(map[string]int, len(jobs))
	for j := range jobs {
		given[jobs[j].Name] = j + 1
	}
	var names []string
	steps := map[string][]int32{}
	for _, op := range removed {
		name := before.JobNames[was.Job[op]]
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
		flat.SortByKey(ops, m.before.End)
		flat.SortByKey(ops, m.before.Start)
		job := spec.Job{Name: name, Weight: new(int64(0))}
		for _, op := range ops {
			o := m.asItWas(op, machines)
			o.Family = families[op]
			job.Operations = append(job.Operations, o)
		}
		// A job cannot go on while a step of it is running.
		if j := given[strings.TrimSuffix(name, removedSteps)] - 1; j >= 0 && m.before.slot(ops[len(ops)-1]).End > now {
			jobs[j].After = append(jobs[j].After, len(jobs))
		}
		jobs, sources = append(jobs, job), append(sources, ops...)
	}
	return jobs, sources
}

// asItWas returns an old operation, fixed in its slot and with that as its one mode.
func (m *Matching) asItWas(op int32, machines []int) spec.Operation {
	o, slot := m.before.Shop.Text(op), m.before.slot(op)
	slot.Machine = machines[slot.Machine]
	mode := spec.Mode{Machine: slot.Machine, Duration: slot.End - slot.Start}
	for i, helper := range m.before.Helpers(op) {
		need := spec.Need{Among: []int{machines[helper]}}
		if until := m.before.HeldUntil(op, i); until < slot.End {
			need.For = until - slot.Start
		}
		mode.Needs, o.FixedHelpers = append(mode.Needs, need), append(o.FixedHelpers, machines[helper])
	}
	if slot.Machine < m.f.Machines && m.f.IsOven(int32(slot.Machine)) {
		mode.Needs = nil // it has become an oven since
	}
	o.Modes, o.Fixed = []spec.Mode{mode}, &slot
	return o
}

// oldFamilies returns the families of removed operations. Where a file has not told one, and no setup
// names the job, the machine is taken to be set up as it was for the operation before.
func (m *Matching) oldFamilies(removed []int32) map[int32]string {
	families, before := make(map[int32]string, len(removed)), m.before.Shop
	for _, op := range removed {
		families[op] = before.FamilyOf(op)
	}
	if !before.Flat.Outline || !m.f.Has.Setups {
		return families
	}
	known, named := make([]string, before.Flat.Ops), map[string]bool{}
	for op, source := range m.Source {
		if source >= 0 {
			known[source] = m.shop.FamilyOf(int32(op))
		}
	}
	for _, machine := range m.shop.Machines {
		for _, setup := range machine.Setups {
			named[setup.From] = true
		}
	}
	for _, queue := range m.before.Queues() {
		last := ""
		for _, op := range queue {
			if family, ok := families[op]; ok && !named[family] && before.Text(op).Family == "" {
				families[op] = cmp.Or(last, family)
			}
			last = cmp.Or(known[op], families[op])
		}
	}
	return families
}

// history returns what the replanned shop has to know of the old schedule.
func (r *replanner) history() *flat.History {
	h := &flat.History{Now: r.Now, Opened: r.opened(), Ops: r.Records()}
	was, oldSetups := r.before.Shop.Flat, r.before.SetupTimes()
	for op := range int32(r.f.Ops) {
		if !r.pinned[op] || r.f.IsFixed(op) && !r.keptBefore(op) {
			continue
		}
		record, source := &h.Ops[op], r.Source[op]
		record.Kept, record.Removed = true, int(op) >= r.given.Ops || r.given.Removed(int(r.f.Job[op]))
		record.Told = r.told[op] || r.f.IsFixed(op) && r.wasTold(op)
		r.noteStaff(record, op)
		switch {
		case source < 0 || r.slots.Machine[op] != r.Old.Machine[op]:
			record.Setup = flat.UnknownSetup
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

// noteStaff gives the record of a pinned operation its setter, and the handovers that lie within its slot.
func (r *replanner) noteStaff(record *flat.Record, op int32) {
	p := r.placement(op)
	record.Setter, record.Handovers = nil, nil
	if p.Setter != nil {
		record.Setter = new(int32(*p.Setter))
	}
	for _, h := range p.Handovers {
		if p.Start < h.At && h.At < p.End && h.Need < len(p.Helpers) {
			record.Handovers = append(record.Handovers, flat.Handover{Need: int32(h.Need), To: int32(h.To), At: h.At})
		}
	}
}

// opened returns when each machine was first ready. A later ready time is an edit, and leaves the
// past as it was.
func (r *replanner) opened() []int64 {
	opened := make([]int64, r.f.Machines)
	for m := range opened {
		if opened[m] = r.shop.Machines[m].Ready; m < r.given.Machines {
			first, _ := r.given.Unready(m, opened[m])
			opened[m] = first.End
		}
	}
	was := r.before.Shop.Flat
	for oldM, queue := range r.before.Queues() {
		m := r.machines[oldM]
		// An outline has no ready times, so only its work can show that one has been raised.
		if m >= 0 && (!was.Outline || len(queue) > 0 && r.before.Start[queue[0]] < opened[m]) {
			first, _ := was.Unready(oldM, r.before.Shop.Machines[oldM].Ready)
			opened[m] = min(opened[m], first.End)
		}
	}
	return opened
}
