package jobshop

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/spec"
)

// mirror is an instance in the terms of package spec. Each job reuses the memory of the one before.
type mirror struct {
	instance   Instance
	operations []spec.Operation
	modes      []spec.Mode
	needs      []spec.Need
	labels     []spec.Label
}

func (m *mirror) NumJobs() int     { return m.instance.NumJobs() }
func (m *mirror) NumMachines() int { return m.instance.NumMachines() }

func (m *mirror) Job(j int) spec.Job {
	job := m.instance.Job(j)
	m.operations, m.modes, m.needs, m.labels = m.operations[:0], m.modes[:0], m.needs[:0], m.labels[:0]
	label := func(l *Label) spec.Label { return spec.Label(*l) }
	need := func(n *Need) spec.Need { return spec.Need{Among: n.Among, For: n.For} }
	mode := func(x *Mode) spec.Mode {
		return spec.Mode{Machine: x.Machine, Duration: x.Duration, Price: x.Price, Needs: into(&m.needs, x.Needs, need)}
	}
	operation := func(o *Operation) spec.Operation {
		return spec.Operation{
			Name: o.Name, Family: o.Family, Step: o.Step, Modes: into(&m.modes, o.Modes, mode), Lag: o.Lag, Resumable: o.Resumable,
			Fixed: (*spec.Slot)(o.Fixed), Labels: into(&m.labels, o.Labels, label), Extras: spec.Extras{
				FixedHelpers: o.FixedHelpers, Lots: o.Lots, Size: o.Size, Latest: o.Latest, MaxWait: o.MaxWait, Earliest: o.Earliest, Blocking: o.Blocking,
			},
		}
	}
	return spec.Job{
		Name: job.Name, Operations: into(&m.operations, job.Operations, operation), Release: job.Release,
		Due: job.Due, Deadline: job.Deadline, Weight: job.Weight, After: job.After, Labels: into(&m.labels, job.Labels, label),
	}
}

func (m *mirror) Machine(machine int) spec.Machine {
	x, interval := m.instance.Machine(machine), func(i *Interval) spec.Interval { return spec.Interval(*i) }
	return spec.Machine{
		Name: x.Name, Ready: x.Ready, Batch: x.Batch, Downtime: each(x.Downtime, interval),
		Shifts: spec.Shifts{Period: x.Shifts.Period, Open: each(x.Shifts.Open, interval), Once: x.Shifts.Once},
		Setups: each(x.Setups, func(s *Setup) spec.Setup { return spec.Setup{From: s.From, To: s.To, Duration: s.Duration} }),
	}
}

// publicJob returns a copy of a job from a new spec.Buffer, which shares nothing with the shop.
func publicJob(job spec.Job) Job {
	modes, label := make([]Mode, 0, len(job.Operations)*len(job.Operations[0].Modes)), func(l *spec.Label) Label { return Label(*l) }
	need := func(n *spec.Need) Need { return Need{Among: slices.Clone(n.Among), For: n.For} }
	mode := func(m *spec.Mode) Mode {
		return Mode{Machine: m.Machine, Duration: m.Duration, Price: m.Price, Needs: each(m.Needs, need)}
	}
	operation := func(o *spec.Operation) Operation {
		return Operation{
			Name: o.Name, Family: o.Family, Step: o.Step, Modes: into(&modes, o.Modes, mode), Lag: o.Lag, Resumable: o.Resumable,
			Fixed: (*Slot)(o.Fixed), Labels: each(o.Labels, label), FixedHelpers: slices.Clone(o.FixedHelpers), Lots: o.Lots, Earliest: o.Earliest,
			Size: spec.ClonePointer(o.Size), Latest: spec.ClonePointer(o.Latest), MaxWait: spec.ClonePointer(o.MaxWait), Blocking: o.Blocking,
		}
	}
	return Job{
		Name: job.Name, Operations: each(job.Operations, operation), Release: job.Release,
		Due: job.Due, Deadline: job.Deadline, Weight: job.Weight, After: slices.Clone(job.After), Labels: each(job.Labels, label),
	}
}

func publicMachine(m *spec.Machine) Machine {
	interval := func(i *spec.Interval) Interval { return Interval(*i) }
	return Machine{
		Name: m.Name, Ready: m.Ready, Batch: m.Batch, Downtime: each(m.Downtime, interval),
		Shifts: Shifts{Period: m.Shifts.Period, Open: each(m.Shifts.Open, interval), Once: m.Shifts.Once},
		Setups: each(m.Setups, func(s *spec.Setup) Setup { return Setup{From: s.From, To: s.To, Duration: s.Duration} }),
	}
}

// each converts a list, and keeps nil as nil.
func each[From, To any](list []From, convert func(*From) To) []To {
	if list == nil {
		return nil
	}
	converted := make([]To, 0, len(list))
	return into(&converted, list, convert)
}

// into is each with the memory at the end of a buffer.
func into[From, To any](buffer *[]To, list []From, convert func(*From) To) []To {
	from := len(*buffer)
	for i := range list {
		*buffer = append(*buffer, convert(&list[i]))
	}
	return slices.Clip((*buffer)[from:])
}
