package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
)

// build turns a model into positions and ticks. It is the [jobshop.Instance] that the shop is copied from, one
// job at a time, so a large model is never held as structs.
type build struct {
	model   *Model
	units   jobshop.Units
	groups  map[string][]int // each machine is a group too
	weeks   map[string]jobshop.Shifts
	reports []jobshop.Report

	item   item        // what is being built
	at     jobshop.Ref // the same, if it is a step
	faults []error
	more   int
	told   map[string]bool // the causes of the faults

	// Memory that each job reuses.
	operations []jobshop.Operation
	modes      []jobshop.Mode
	plainMode  []*Step // by machine, the last step with a mode on it that has no needs or price
}

// item names what a fault belongs to.
type item struct {
	kind, name string
	step       *Step
}

func newBuild(m *Model) *build {
	b := &build{model: m, groups: map[string][]int{}, weeks: map[string]jobshop.Shifts{}, told: map[string]bool{}}
	b.units = jobshop.Units{Unit: cmp.Or(max(m.Tick, 0), time.Minute), Origin: m.Start}
	b.plainMode = make([]*Step, len(m.resources.all))
	if m.Tick < 0 {
		b.item = item{kind: "the model"}
		b.failf("its Tick is negative")
	}
	for i, r := range m.resources.all {
		b.groups[r.name] = []int{i}
	}
	for i, r := range m.resources.all {
		b.item = item{kind: "machine", name: r.name}
		for _, group := range r.groups {
			members := b.groups[group]
			if _, taken := m.resources.position[group]; taken {
				b.failf("its group or skill %q has the name of a machine or a person", group)
			} else if len(members) == 0 || members[len(members)-1] != i {
				b.groups[group] = append(members, i)
			}
		}
	}
	return b
}

func (b *build) shop() (*jobshop.Shop, error) {
	shop, err := jobshop.ShopOf(b)
	if err != nil { // it has stopped at the first fault, which may only follow from an unknown name
		clear(b.plainMode)
		for m := range b.NumMachines() {
			b.Machine(m)
		}
		for j := range b.NumJobs() {
			b.Job(j)
		}
	}
	if b.more > 0 {
		b.faults = append(b.faults, errors.New("and more"))
	}
	if err = cmp.Or(errors.Join(b.faults...), err); err != nil {
		return nil, err
	}
	return shop.WithUnits(b.units), nil
}

// fault is an error of a model.
type fault string

func (f fault) Error() string { return string(f) }
func (fault) Unwrap() error   { return jobshop.ErrInvalid }

// failf notes a fault of the item.
func (b *build) failf(format string, args ...any) {
	place := b.item.kind
	if b.item.name != "" {
		place += fmt.Sprintf(" %q", b.item.name)
	}
	if step := b.item.step; step != nil && step.name != "" {
		place += fmt.Sprintf(", step %q", step.name)
	} else if step != nil {
		place += fmt.Sprintf(", step %d", b.at.Operation+1)
	}
	const most = 20
	message := place + ": " + fmt.Sprintf(format, args...)
	switch {
	case b.told[message]:
	case len(b.faults) == most:
		b.more++
	default:
		b.told[message] = true
		b.faults = append(b.faults, fault(message))
	}
}

// failOncef is failf for a fault with one remedy, however many items have it.
func (b *build) failOncef(cause, format string, args ...any) {
	if !b.told[cause] {
		b.told[cause] = true
		b.failf(format, args...)
	}
}

// begin turns to an item that must have a name.
func (b *build) begin(kind, name string) {
	b.item = item{kind: kind, name: name}
	if name == "" {
		b.item.kind = "a " + kind
		b.failf("its name is empty")
	}
}

func (b *build) NumJobs() int     { return len(b.model.jobs.all) }
func (b *build) NumMachines() int { return len(b.model.resources.all) }

func (b *build) Machine(m int) jobshop.Machine {
	r := b.model.resources.all[m]
	b.begin("machine", r.name)
	machine := jobshop.Machine{Name: r.name}
	for _, edit := range r.edits {
		edit(b, &machine)
	}
	machine.Shifts = b.shifts(r, machine.Capacity)
	return machine
}

func (b *build) Logistics() (logistics jobshop.Logistics) {
	for _, m := range b.model.materials.all {
		material := m.fields
		b.begin("material", material.Name)
		for _, d := range m.deliveries {
			material.Deliveries = append(material.Deliveries, jobshop.Delivery{Time: b.from(d.at), Amount: d.amount})
		}
		logistics.Materials = append(logistics.Materials, material)
	}
	for _, t := range b.model.trips {
		b.item = item{kind: "travel from", name: t.from}
		logistics.Travel = append(logistics.Travel, jobshop.Trip{From: t.from, To: t.to, Duration: b.length(t.takes)})
	}
	return logistics
}

// Job returns a job whose operations and modes hold until the next call.
func (b *build) Job(j int) jobshop.Job {
	given := b.model.jobs.all[j]
	b.begin("job", given.name)
	b.operations = slices.Grow(b.operations[:0], len(given.steps))[:len(given.steps)]
	b.modes = b.modes[:0]
	job := jobshop.Job{Name: given.name, Operations: b.operations}
	for _, edit := range given.edits {
		edit(b, &job)
	}
	clear(b.operations)
	for k, step := range given.steps {
		b.item.step, b.at = step, jobshop.Ref{Job: j, Operation: k}
		op := &b.operations[k]
		op.Name, op.Modes = step.name, b.modesOf(step)
		for _, edit := range step.edits {
			edit(b, op)
		}
	}
	return job
}

func (b *build) modesOf(step *Step) []jobshop.Mode {
	if len(step.modes) == 0 {
		b.failf("it has no machine: give it one with On")
	}
	first := len(b.modes)
	for _, given := range step.modes {
		mode := jobshop.Mode{Duration: b.length(given.Takes), Price: given.Price}
		for _, need := range given.Needs {
			mode.Needs = append(mode.Needs, b.need(need))
		}
		for _, mode.Machine = range b.members(given.On) {
			b.modes = append(b.modes, mode)
			if mode.Needs != nil || mode.Price != 0 {
				continue
			}
			if b.plainMode[mode.Machine] == step {
				b.failf("it is on %q twice: if the work is done twice, give each step a name of its own", b.model.resources.all[mode.Machine].name)
			}
			b.plainMode[mode.Machine] = step
		}
	}
	return b.modes[first:]
}

func (b *build) need(n Need) jobshop.Need {
	return jobshop.Need{Among: b.members(n.Of), For: b.length(n.For), Amount: n.Amount, Handover: n.Handover}
}

func (b *build) quantity(material string, amount int64) jobshop.Quantity {
	return jobshop.Quantity{Material: b.lookUp("material", material, b.model.materials.position), Amount: amount}
}

// members returns the machines that a name stands for.
func (b *build) members(name string) []int {
	members, ok := b.groups[name]
	if !ok {
		b.unknown("machine, person, group or skill", name)
	}
	return members
}

func (b *build) resource(name string) int {
	return b.lookUp("machine or person", name, b.model.resources.position)
}

func (b *build) resourceList(names []string) (positions []int) {
	for _, name := range names {
		positions = append(positions, b.resource(name))
	}
	return positions
}

func (b *build) ref(job, step string) jobshop.Ref {
	j := b.lookUp("job", job, b.model.jobs.position)
	if j < 0 {
		return jobshop.Ref{}
	}
	k := b.model.jobs.all[j].find(step)
	if k < 0 {
		b.failf("job %q has no step %q", job, step)
	}
	return jobshop.Ref{Job: j, Operation: k}
}

// lookUp returns the position of a name, or -1.
func (b *build) lookUp(kind, name string, positions map[string]int) int {
	if i, ok := positions[name]; ok {
		return i
	}
	b.unknown(kind, name)
	return -1
}

func (b *build) unknown(kind, name string) { b.failOncef(kind+name, "there is no %s %q", kind, name) }
