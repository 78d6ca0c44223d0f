package jsonfile

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/report"
)

func (r *nativeReader) readOperation(op *jobshop.Operation) {
	at := r.At()
	if r.operations++; r.operations > jobshop.MaxOperations {
		r.Fail(at, report.OverLimit(jobshop.MaxOperations, "operations"))
	}
	for key := range r.Fields(operationKeys...) {
		switch key {
		case "modes":
			op.Modes = readAll(r, &r.spareModes, r.readMode)
		case "after":
			r.readLinks()
		case "takes":
			op.Takes = r.readQuantities()
		case "gives":
			op.Gives = r.readQuantities()
		case "history":
			r.readHistory()
		case "labels":
			op.Labels = r.readLabels()
		case "fixed":
			r.readFixed(op)
		default:
			r.readStored(field.OfOperation, op, key)
		}
	}
	if len(op.Modes) == 0 {
		r.Failf(at, `the operation has no "modes", so no machine can do it`)
	}
}

// readAll reads an array into a slice of just its size, by way of a spare one.
func readAll[T any](r *nativeReader, spare *[]T, read func(*T)) []T {
	items := (*spare)[:0]
	for range r.Items() {
		items = append(items, *new(T))
		read(&items[len(items)-1])
	}
	*spare = items
	return slices.Clone(items)
}

// readLabels reads an object of names and texts, in its order.
func (r *nativeReader) readLabels() (labels []jobshop.Label) {
	for name := range r.Fields() {
		labels = append(labels, jobshop.Label{Name: name, Value: r.Text()})
	}
	return labels
}

func (r *nativeReader) readMode(mode *jobshop.Mode) {
	at, given := r.At(), 0
	for key := range r.Fields(modeKeys...) {
		if key == "machine" {
			mode.Machine, given = r.readMachineName(), given+1
		} else if key == "needs" {
			for range r.Items() {
				mode.Needs = append(mode.Needs, r.readNeed())
			}
		} else if r.readStored(field.OfMode, mode, key).Spec().Required {
			given++
		}
	}
	if given < 2 {
		r.Failf(at, `a mode needs "machine" and "duration"`)
	}
}

func (r *nativeReader) readNeed() (need jobshop.Need) {
	at := r.At()
	for key := range r.Fields("among", "for", "amount", "handover") {
		switch at := r.At(); key {
		case "among":
			need.Among = r.readMachineNames()
		case "amount":
			need.Amount = r.positiveLoad(key)
		case "handover":
			need.Handover = r.boolean()
		case "for":
			if need.For = r.ticks(r.scale); need.For <= 0 {
				r.Failf(at, `"for" must be above 0: without it, the helper is held until the end`)
			}
		}
	}
	if len(need.Among) == 0 {
		r.Failf(at, `a need has nobody "among" whom to choose`)
	}
	return need
}

func (r *nativeReader) readFixed(op *jobshop.Operation) {
	at, given := r.At(), 0
	op.Fixed = &jobshop.Slot{}
	for key := range r.Fields("machine", "start", "end", "with") {
		switch key {
		case "machine":
			op.Fixed.Machine, given = r.readMachineName(), given+1
		case "start":
			op.Fixed.Start, given = r.ticks(r.scale), given+1
		case "end":
			op.Fixed.End, given = r.ticks(r.scale), given+1
		case "with":
			op.FixedHelpers = r.readMachineNames()
		}
	}
	if given < 3 {
		r.Failf(at, `"fixed" needs "machine", "start" and "end"`)
	}
}

func (r *nativeReader) readMachineNames() (machines []int) {
	for range r.Items() {
		machines = append(machines, r.readMachineName())
	}
	return machines
}

func (r *nativeReader) readMachineName() int {
	at := r.At()
	name := r.bytes()
	m, ok := r.machineNumbers[string(name)]
	if !ok && r.Err == nil {
		var names []string
		for _, machine := range r.machines {
			names = append(names, machine.Name)
		}
		r.Failf(at, "unknown machine %s: the machines are %s", report.Quote(name), report.List(names))
	}
	return m
}
