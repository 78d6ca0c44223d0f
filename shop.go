package jobshop

import (
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// The largest shop that NewShop accepts.
const (
	MaxOperations = 5_000_000
	MaxModes      = 20_000_000
	MaxMachines   = 1_000_000
)

type shopHandle = flat.ShopHandle //nolint:unused // the alias keeps the embedded field unexported

// Shop is an [Instance] that has been checked: every order of its operations has a timing
// that keeps all rules but the hard limits. It never changes, and is safe for concurrent use.
//
// A Shop also numbers its operations from 0, job by job. An [Encoding] holds these numbers.
type Shop struct {
	_          extensible
	shopHandle //nolint:unused // read through flat.Of

	name  string
	units Units

	// What the flat arrays leave out, kept so that Job and Machine return what was given.
	machines   []Machine
	jobNames   []string
	after      [][]int
	opNames    []string // by operation; shorter than that when the last ones have none
	opFamilies []string // likewise
	opSteps    []string // likewise
	opLabels   labelLists
	jobLabels  labelLists
	givenModes map[int32][]Mode // by operation, where they differ from the flat ones
	needs      [][]Need         // by crew
	extras     []extras         // by operation; shorter than that when the last ones have none
	deadlines  map[int]int64    // by job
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

// orZero lets a nil Shop act as an empty one.
func (s *Shop) orZero() *Shop {
	if s == nil {
		return new(Shop)
	}
	return s
}

func (s *Shop) flat() *flat.Shop { return flat.Of(s.orZero()) }

// Name returns the shop's name, which is only ever shown to people.
func (s *Shop) Name() string { return s.orZero().name }

// WithName returns the same shop under another name.
func (s *Shop) WithName(name string) *Shop {
	named := *s.orZero()
	named.name = name
	return &named
}

// Units returns what the shop's ticks mean.
func (s *Shop) Units() Units { return s.orZero().units }

// WithUnits returns the same shop, with the same ticks, in other units.
func (s *Shop) WithUnits(units Units) *Shop {
	scaled := *s.orZero()
	scaled.units = units
	scaled.units.Decimals = min(max(units.Decimals, 0), MaxDecimals)
	return &scaled
}

// Now returns the time at which [Replan] made the shop, or 0. No unfixed operation or its setup
// starts before it.
func (s *Shop) Now() int64 { return s.flat().Now }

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
	if j < 0 || j >= s.NumJobs() {
		return Job{}
	}
	job := new(jobBuffer).read(s, j)
	for k := range job.Operations {
		o := &job.Operations[k]
		o.FixedHelpers, o.Size, o.Latest, o.MaxWait = slices.Clone(o.FixedHelpers), clonePointer(o.Size), clonePointer(o.Latest), clonePointer(o.MaxWait)
		for i := range o.Modes {
			o.Modes[i].Needs = cloneNeeds(o.Modes[i].Needs)
		}
	}
	return job
}

// jobBuffer lets a loop over a shop's jobs reuse the memory of one.
type jobBuffer struct {
	operations []Operation
	modes      []Mode
	fixed      []Slot
	labels     []Label
}

// read returns job j, which is good until the next call and must not be changed.
func (b *jobBuffer) read(s *Shop, j int) Job {
	f := s.flat()
	first, limit := f.First[j], f.First[j+1]
	b.operations = slices.Grow(b.operations[:0], int(limit-first))
	b.modes = slices.Grow(b.modes[:0], int(f.ModeAt[limit]-f.ModeAt[first]))
	b.fixed = slices.Grow(b.fixed[:0], int(f.Open[j]-first))
	b.labels = b.labels[:0]
	for op := first; op < limit; op++ {
		from := len(b.modes)
		if given, ok := s.givenModes[op]; ok {
			b.modes = append(b.modes, given...)
		} else {
			for k := f.ModeAt[op]; k < f.ModeAt[op+1]; k++ {
				m := Mode{Machine: int(f.Modes[k].Machine), Duration: f.Modes[k].Duration}
				if f.Has.Helpers {
					m.Needs = s.needs[f.Crew[k]]
				}
				if f.Has.Prices {
					m.Price = f.Price[k]
				}
				b.modes = append(b.modes, m)
			}
		}
		o := Operation{
			Name: labelOf(s.opNames, op), Family: labelOf(s.opFamilies, op),
			Modes: slices.Clip(b.modes[from:]), Lag: f.Lag[op], Resumable: f.Resumable[op],
			Step: labelOf(s.opSteps, op), Labels: b.copyLabels(s.opLabels.of(int(op))),
		}
		if int(op) < len(s.extras) {
			x := &s.extras[op]
			o.FixedHelpers, o.Lots, o.Size, o.Earliest = x.fixedHelpers, x.lots, x.size, x.earliest
			o.Latest, o.MaxWait, o.Blocking = x.latest, x.maxWait, x.blocking
		}
		if op < f.Open[j] {
			b.fixed = append(b.fixed, s.fixedSlot(op))
			o.Fixed = &b.fixed[op-first]
		}
		b.operations = append(b.operations, o)
	}
	job := Job{Name: s.jobNames[j], Operations: b.operations, Release: f.Release[j], After: slices.Clone(s.after[j])}
	job.Labels = b.copyLabels(s.jobLabels.of(j))
	if f.Due[j] != flat.NoDue {
		job.Due = new(f.Due[j])
	}
	if deadline, ok := s.deadlines[j]; ok {
		job.Deadline = new(deadline)
	}
	if f.Weight[j] != 1 {
		job.Weight = new(f.Weight[j])
	}
	return job
}

func (s *Shop) fixedSlot(op int32) Slot {
	fixed := s.flat().FixedOf(op)
	return Slot{int(fixed.Machine), fixed.Start, fixed.End}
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
