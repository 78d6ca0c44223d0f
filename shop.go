package jobshop

import (
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/internal/flat"
)

// The largest shop that NewShop accepts.
const (
	MaxOperations = 5_000_000
	MaxModes      = 20_000_000
	MaxMachines   = 1_000_000
)

type shopHandle = flat.ShopHandle

// Shop is an [Instance] that has been checked: every order of its operations has a feasible
// timing. It never changes, and is safe for concurrent use.
//
// A Shop also numbers its operations from 0, job by job. An [Encoding] holds these numbers.
type Shop struct {
	_ extensible
	shopHandle

	name  string
	units Units

	// What the flat arrays leave out, kept so that Job and Machine return what was given.
	machines   []Machine
	jobNames   []string
	after      [][]int
	opNames    []string // by operation; shorter than that when the last ones have none
	opFamilies []string // likewise
	givenModes map[int32][]Mode
	fixed      map[int32]Slot
}

// NewShop checks and copies the machines and jobs. Its error is an [*InstanceError].
func NewShop(machines []Machine, jobs []Job) (*Shop, error) {
	return ShopOf(lists{machines, jobs})
}

// ShopOf checks and copies any instance. A *Shop is returned as it is.
// Its error is an [*InstanceError].
func ShopOf(instance Instance) (*Shop, error) {
	if shop, ok := instance.(*Shop); ok && shop.NumJobs() > 0 {
		return shop, nil
	}
	return compile(instance)
}

type lists struct {
	machines []Machine
	jobs     []Job
}

func (l lists) NumJobs() int          { return len(l.jobs) }
func (l lists) NumMachines() int      { return len(l.machines) }
func (l lists) Job(j int) Job         { return l.jobs[j] }
func (l lists) Machine(m int) Machine { return l.machines[m] }

func (s *Shop) flat() *flat.Shop {
	if s == nil {
		return &flat.Shop{}
	}
	return flat.Of(s)
}

// Name returns the shop's name, which is only ever shown to people.
func (s *Shop) Name() string { return s.name }

// WithName returns the same shop under another name.
func (s *Shop) WithName(name string) *Shop {
	named := *s
	named.name = name
	return &named
}

// Units returns what the shop's ticks mean.
func (s *Shop) Units() Units { return s.units }

// WithUnits returns the same shop, with the same ticks, in other units.
func (s *Shop) WithUnits(units Units) *Shop {
	scaled := *s
	scaled.units = units
	scaled.units.Decimals = min(max(units.Decimals, 0), MaxDecimals)
	return &scaled
}

// NumJobs returns the number of jobs.
func (s *Shop) NumJobs() int { return s.flat().Jobs }

// NumMachines returns the number of machines.
func (s *Shop) NumMachines() int { return s.flat().Machines }

// NumOperations returns the number of operations in all jobs.
func (s *Shop) NumOperations() int { return s.flat().Ops }

// Number returns the number of a job's operation, or -1 if there is no such operation.
func (s *Shop) Number(job, operation int) int {
	f := s.flat()
	if job < 0 || job >= f.Jobs || operation < 0 || operation >= int(f.First[job+1]-f.First[job]) {
		return -1
	}
	return int(f.First[job]) + operation
}

// Ref returns the operation with the given number, or Ref{-1, -1} if there is none.
func (s *Shop) Ref(number int) Ref {
	f := s.flat()
	if number < 0 || number >= f.Ops {
		return Ref{-1, -1}
	}
	return Ref{int(f.Job[number]), number - int(f.First[f.Job[number]])}
}

// Machine returns a copy of machine m with its name filled in, or the zero value if there is none.
func (s *Shop) Machine(m int) Machine {
	if m < 0 || m >= s.NumMachines() {
		return Machine{}
	}
	return cloneMachine(s.machines[m])
}

func cloneMachine(m Machine) Machine {
	m.Downtime, m.Shifts.Open, m.Setups = slices.Clone(m.Downtime), slices.Clone(m.Shifts.Open), slices.Clone(m.Setups)
	return m
}

// Job returns a copy of job j with its name filled in, or the zero value if there is none.
// A weight of 1 comes back as nil.
func (s *Shop) Job(j int) Job {
	f := s.flat()
	if j < 0 || j >= f.Jobs {
		return Job{}
	}
	job := Job{Name: s.jobNames[j], Release: f.Release[j], After: slices.Clone(s.after[j])}
	if f.Due[j] != flat.NoDue {
		job.Due = new(f.Due[j])
	}
	if f.Weight[j] != 1 {
		job.Weight = new(f.Weight[j])
	}
	first, limit := f.First[j], f.First[j+1]
	job.Operations = make([]Operation, limit-first)
	modes := make([]Mode, 0, f.ModeAt[limit]-f.ModeAt[first])
	for op := first; op < limit; op++ {
		from := len(modes)
		if given, ok := s.givenModes[op]; ok {
			modes = append(modes, given...)
		} else {
			for _, m := range f.ModesOf(op) {
				modes = append(modes, Mode{Machine: int(m.Machine), Duration: m.Duration})
			}
		}
		o := &job.Operations[op-first]
		o.Modes, o.Lag, o.Resumable = slices.Clip(modes[from:]), f.Lag[op], f.Resumable[op]
		o.Name, o.Family = labelOf(s.opNames, op), labelOf(s.opFamilies, op)
		if op < f.Open[j] {
			o.Fixed = new(s.fixed[op])
		}
	}
	return job
}

func labelOf(labels []string, op int32) string {
	if int(op) < len(labels) {
		return labels[op]
	}
	return ""
}

// withLabel records an operation's label, and spends no memory on a shop that has none.
func withLabel(labels []string, op int32, label string) []string {
	if label == "" {
		return labels
	}
	return append(append(labels, make([]string, int(op)-len(labels))...), label)
}

func jobName(name string, j int) string {
	if name == "" {
		return "J" + strconv.Itoa(j+1)
	}
	return name
}

func machineName(name string, m int) string {
	if name == "" {
		return "M" + strconv.Itoa(m)
	}
	return name
}
