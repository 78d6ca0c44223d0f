package jobshop

import (
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// The largest shop that NewShop accepts.
const (
	MaxOperations = 5_000_000
	MaxModes      = 20_000_000
	MaxMachines   = 1_000_000
	// MaxAmount limits a capacity, each load on one, and each amount of a material.
	MaxAmount = 1_000_000_000_000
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
	given *spec.Given
}

// NewShop checks and copies the machines and jobs. Its error is an [*InstanceError].
func NewShop(machines []Machine, jobs []Job) (*Shop, error) {
	return NewShopWith(machines, jobs, Logistics{})
}

// NewShopWith is [NewShop] for a shop with materials or travel times.
func NewShopWith(machines []Machine, jobs []Job, logistics Logistics) (*Shop, error) {
	return ShopOf(lists{machines, jobs, logistics})
}

// ShopOf checks and copies any instance. A *Shop is returned as it is.
// Its error is an [*InstanceError].
func ShopOf(instance Instance) (*Shop, error) {
	if shop, ok := instance.(*Shop); ok && shop.NumJobs() > 0 {
		return shop, nil
	}
	if instance == nil {
		instance = lists{}
	}
	var logistics Logistics
	if has, ok := instance.(interface{ Logistics() Logistics }); ok {
		logistics = has.Logistics()
	}
	compiled, err := spec.Compile(specInstance{instance}, recast[spec.Logistics](logistics))
	if err != nil {
		return nil, public(err)
	}
	return shopFrom(compiled), nil
}

func shopFrom(compiled spec.Shop) *Shop {
	shop := &Shop{given: compiled.Given}
	*shop.flat() = *compiled.Flat
	return shop
}

type lists struct {
	machines  []Machine
	jobs      []Job
	logistics Logistics
}

func (l lists) NumJobs() int          { return len(l.jobs) }
func (l lists) NumMachines() int      { return len(l.machines) }
func (l lists) Job(j int) Job         { return l.jobs[j] }
func (l lists) Machine(m int) Machine { return l.machines[m] }
func (l lists) Logistics() Logistics  { return l.logistics }

// orZero lets a nil Shop act as an empty one.
func (s *Shop) orZero() *Shop {
	if s == nil {
		return new(Shop)
	}
	return s
}

func (s *Shop) flat() *flat.Shop { return flat.Of(s.orZero()) }

func (s *Shop) spec() spec.Shop {
	return spec.Shop{Given: s.given, Flat: s.flat(), Clock: (*clock)(&s.units)}
}

// describe names the operation with the given number.
func (s *Shop) describe(op int) string { return s.spec().Describe(int32(op)) }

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
	return recast[Machine](s.given.Machines[m].Clone())
}

// Job returns a copy of job j with its name filled in, or the zero value if there is none.
// A weight of 1 comes back as nil.
func (s *Shop) Job(j int) Job {
	if j < 0 || j >= s.NumJobs() {
		return Job{}
	}
	return recast[Job](new(spec.Buffer).Read(s.spec(), j).Clone())
}

// Logistics returns a copy of the materials, with their names filled in, and of the travel times.
func (s *Shop) Logistics() Logistics {
	if s.NumJobs() == 0 {
		return Logistics{}
	}
	return recast[Logistics](s.given.Logistics.Clone())
}
